import csv
import io
import re
import socket
import sys

import psutil
import pytest
from playwright.sync_api import expect

from pages.components.frame import PAGES
from scripts.dashboard_driver import serve
from tests.helpers import lines, read_text, result

SITES = ("Sand Point", "Tetouan", "Demonstration mast")
# What each tab must show for an hourly series, a table and a mast. None where it is not visited.
VIEWS = {
    "Results": {
        "Parameters": ("Modified Weibull at 10 m", "Modified Weibull at 10 m", None),
        "Measures of fit": ("only indicative", "need the number of readings", None),
        "Speeds and power": ("Speeds and power at 80 m", "Speeds and power at 80 m", "Speeds and power at 100 m"),
    },
    "Data": {
        "Detected": ("8,760, of which 669 calm", "read as a table", "Spd80mNStd"),
        "Time and cleaning": ("Recovery by month", "need readings with timestamps", "Dead sensor: Spd80mS (removed)"),
        "Booms": (None, None, "Spd60mN shaded"),
        "Sensors compared": (None, None, "Vanes against each other"),
        "Left out": ("No row was left out", "No row was left out", "left out"),
    },
    "Verdict": {
        "Overview": ("effective sample size", "need the number of readings", "Power density with 95% intervals"),
        "Intervals": ("95% intervals at 80 m", "need the number of readings", "leave out each month"),
        "Other laws": ("Two-Weibull mixture: weight",) * 2 + (None,),
    },
    "Long term": {
        "": ("Latitude", "needs readings with timestamps", "Long-term figures at 100 m"),
        "Correlation": (None, None, "r = 0.87"),
        "Cross-checks": (None, None, "Variance ratio by sector"),
    },
    "Energy": {
        "Net energy": ("From gross to net",) * 3,
        "Turbine yield": ("Power curve",) * 3,
        "Turbines compared": ("Chosen: IEA 3.4 MW",) * 3,
        "Height and shear": ("Shear 0.143 (chosen)",) * 2 + ("(chosen)",),
    },
    "Site": {
        "Direction": ("Calms (7.6%) are in no sector", "needs wind directions", "Energy rose"),
        "Profile": ("heights", "heights", "Measured profile"),
        "Turbulence": ("standard deviation", "standard deviation", "IEC A+"),
        "50-year wind": ("1-hour mean", "no averaging time", "10-minute mean"),
        "IEC class": ("no turbulence category", "no turbulence category", "II A, decided by the mean speed"),
    },
    "Diagnostics": {
        "CDF and residuals": ("Class residuals",) * 3,
        "Probability and Q-Q plots": ("Weibull probability plot",) * 2 + (None,),
        "Energy and load": ("Wind power distribution",) * 2 + (None,),
        "Extreme readings": ("6 readings, kept", "Extreme classes", "fence"),
        "Modified Weibull": ("Weibull against modified Weibull",) * 2 + (None,),
    },
    "Periods": {
        "k and c": ("Shape k by month", "Shape k by column", "by month at 100 m, long-term"),
        "Ranks": ("Mean rank by month", None, None),
        "Histograms": (None, "Histogram of 2011", None),
        "Curves and course": ("Mean speed by month and hour", "2011 (%): k 2.02", "and hour at 100 m, long-term"),
    },
    "Simulation": {"": ("Ratios at n", None, None)},
    "Methods": {
        "Estimators": ("Christofferson and Gillette (1987)", None, None),
        "Site quantities": ("Air density", None, None),
    },
}


@pytest.mark.parametrize("index", range(3), ids=SITES)
def test_every_page_on_a_series_a_table_and_a_mast(visitor, index):
    assert VIEWS.keys() == PAGES.keys()
    visitor.choose("sample site", SITES[index])
    for page, tabs in VIEWS.items():
        if shown := {tab: texts[index] for tab, texts in tabs.items() if texts[index]}:
            visitor.go(page)
        for tab, text in shown.items():
            if tab:
                visitor.tab(tab)
            expect(visitor.main).to_contain_text(text)
            expect(visitor.page.locator(".katex-error")).to_have_count(0)


def opens_directly(tab, server, page):
    tab.open(f"{server.url}/{page.replace(' ', '_')}")
    expect(tab.main.get_by_role("heading", name=page, exact=True)).to_be_visible()
    expect(tab.main).to_contain_text(next(iter(VIEWS[page].values()))[0])


@pytest.mark.parametrize("page", ["Data", "Site", "Methods"])  # one for each way in which a page starts
def test_a_deep_link_starts_a_session(tab, server, page):
    opens_directly(tab, server, page)


def test_a_deep_link_can_be_a_server_s_first_request(tab):
    with serve() as server:
        opens_directly(tab, server, "Long term")


def test_intervals_reach_the_main_page_and_a_table_gets_them_with_n(visitor):
    visitor.choose("sample site", "Tetouan")
    visitor.go("Verdict")
    visitor.page.get_by_text("More settings", exact=True).click()
    visitor.fill("Number of readings", "17520")
    expect(visitor.main).to_contain_text("17,520 readings, assumed independent")
    expect(visitor.main).to_contain_text("tied with it")
    visitor.go("Results")
    expect(visitor.main).to_contain_text(re.compile(r"95%: \d\.\d+ to \d\.\d+"))


def test_measured_shear_an_own_power_curve_and_the_wasp_file(visitor, tmp_path):
    visitor.choose("sample site", "Synthetic")
    expect(visitor.main).to_contain_text("shear exponent of 0.200 (measured)")
    mean = float(re.search(r"data: ([\d.]+)", visitor.main.inner_text())[1])
    visitor.go("Energy")
    (tmp_path / "flat.csv").write_text(lines("Wind speed (m/s),Power (kW)", "0,100", "30,100", "60,100"))
    visitor.upload(tmp_path / "flat.csv")
    visitor.tab("Turbine yield")
    expect(visitor.metric("Gross energy")).to_contain_text("876")
    visitor.tab("Turbines compared")
    expect(visitor.main).to_contain_text("Chosen: flat.csv")
    visitor.go("Site")
    again = result(read_text(visitor.download("WAsP .tab").decode()))
    assert (again["observed"]["mean"], again["input"]["height"]) == (pytest.approx(mean, rel=0.005), 100)


def test_removing_extremes_reaches_every_page(visitor):
    visitor.go("Diagnostics")
    visitor.tab("Extreme readings")
    visitor.page.get_by_text("Remove the extreme readings").click()
    expect(visitor.main).to_contain_text("6 readings, removed")
    visitor.go("Results")
    expect(visitor.main).to_contain_text("8,754 readings")
    visitor.main.get_by_role("button", name="Save").first.click()
    assert visitor.download("PNG").startswith(b"\x89PNG")


def test_periods_say_when_they_need_timestamps(visitor, tmp_path):
    (tmp_path / "plain.csv").write_text(lines("Speed", *map(str, range(1, 12))))
    visitor.upload(tmp_path / "plain.csv")
    visitor.go("Periods")
    expect(visitor.main).to_contain_text("needs timestamps")


def test_the_default_simulation(visitor):
    visitor.go("Simulation")
    rows = list(csv.DictReader(io.StringIO(visitor.download("Download CSV").decode("utf-8-sig"))))
    assert len(rows) == 7 * 4 * 7
    last = next(row for row in reversed(rows) if row["Estimator"] == "Power density")
    assert float(last["k ratio"]) == pytest.approx(3.42 / 4, abs=0.002)


def test_the_server_listens_on_loopback_only(server):
    listening = [c.laddr.ip for c in psutil.Process(server.pid).net_connections() if c.status == psutil.CONN_LISTEN]
    assert listening == [socket.gethostbyname("localhost")]


WATCHED = """
import runpy, sys
def watch(event, arguments):
    if event == "tempfile.mkstemp" or (event == "open" and isinstance(arguments[2], int) and arguments[2] & 3):
        print(arguments[0], file=LOG, flush=True)
LOG = open(sys.argv.pop(1), "w")
sys.dont_write_bytecode = True
sys.addaudithook(watch)
runpy.run_module("streamlit", run_name="__main__")
"""


def test_an_upload_is_not_written_to_disk(tab, tmp_path):
    log, path = tmp_path / "opened-for-writing", tmp_path / "long.csv"
    path.write_text(lines("Speed", *["3.25", "4.75", "6.5"] * 200_000))
    with serve([sys.executable, "-c", WATCHED, str(log), "run", "app.py"]) as server:
        tab.open(server.url)
        before = log.read_text()
        tab.upload(path)
        expect(tab.main).to_contain_text("600,000 readings")
    assert log.read_text() == before
