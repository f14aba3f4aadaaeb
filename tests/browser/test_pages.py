import csv
import io
import re
import socket
import sys

import psutil
import pytest
from playwright.sync_api import expect

from pages.components.frame import PAGES
from scripts.dashboard_driver import Visitor, serve
from tests.helpers import lines, read_text, result

# What each tab must show for the series, and for the table.
VIEWS = {
    "Results": {
        "Parameters": ("Modified Weibull at 10 m",) * 2,
        "Measures of fit": ("only indicative", "need the number of readings"),
        "Speeds and power": ("Speeds and power at 80 m",) * 2,
    },
    "Data": {
        "Detected": ("8,760, of which 669 calm", "read as a table"),
        "Time and coverage": ("Coverage by month", "need readings with timestamps"),
        "Left out": ("No row was left out",) * 2,
    },
    "Verdict": {
        "Intervals": ("effective sample size", "need the number of readings"),
        "Other laws": ("Two-Weibull mixture: weight",) * 2,
    },
    "Energy": {
        "Turbine yield": ("Power curve",) * 2,
        "Height and shear": ("Shear 0.143 (chosen)",) * 2,
        "Direction": ("Calms (7.6%) are in no sector", "needs wind directions"),
    },
    "Diagnostics": {
        "CDF and residuals": ("Class residuals",) * 2,
        "Probability and Q-Q plots": ("Graphical: R² 0.9",) * 2,
        "Energy and load": ("Wind power distribution",) * 2,
        "Extreme readings": ("6 readings, kept", "Extreme classes"),
        "Modified Weibull": ("Weibull against modified Weibull",) * 2,
    },
    "Periods": {"": ("Power density by month", "2011 (%): k 2.02")},
    "Simulation": {"": ("Run the simulation",) * 2},
    "Methods": {"Estimators": ("Christofferson and Gillette (1987)",) * 2, "Site quantities": ("Air density",) * 2},
}


@pytest.mark.parametrize(("index", "site"), [(0, "Sand Point"), (1, "Tetouan")])
def test_every_page_on_a_series_and_on_a_table(visitor, index, site):
    assert VIEWS.keys() == PAGES.keys()
    visitor.choose("sample site", site)
    for page, tabs in VIEWS.items():
        visitor.go(page)
        for tab, texts in tabs.items():
            if tab:
                visitor.tab(tab)
            expect(visitor.main).to_contain_text(texts[index])
            expect(visitor.page.locator(".katex-error")).to_have_count(0)


@pytest.mark.parametrize("page", list(PAGES)[1:])
def test_a_deep_link_on_a_fresh_server(browser, page):
    with serve() as server:
        visitor = Visitor(browser, f"{server.url}/{page}")
        expect(visitor.main.get_by_role("heading", name=page, exact=True)).to_be_visible()
        expect(visitor.main).to_contain_text(next(iter(VIEWS[page].values()))[0])
        visitor.close()


def test_intervals_reach_the_main_page_and_a_table_gets_them_with_n(visitor):
    visitor.choose("sample site", "Tetouan")
    visitor.go("Verdict")
    visitor.page.get_by_text("More settings", exact=True).click()
    visitor.fill("Number of readings", "17520")
    expect(visitor.main).to_contain_text("17,520 readings, assumed independent")
    expect(visitor.main).to_contain_text("tied with it")
    visitor.go("Results")
    expect(visitor.main.get_by_test_id("stMetric").first).to_contain_text(re.compile(r"95%: \d\.\d+ to \d\.\d+"))


def test_measured_shear_an_own_power_curve_and_the_wasp_file(visitor, tmp_path):
    visitor.choose("sample site", "Synthetic")
    visitor.click("Use the measured 0.200")
    expect(visitor.main).to_contain_text("shear exponent of 0.2,")
    mean = float(re.search(r"data: ([\d.]+)", visitor.main.inner_text())[1])
    visitor.go("Energy")
    (tmp_path / "flat.csv").write_text(lines("Wind speed (m/s),Power (kW)", "0,100", "30,100", "60,100"))
    visitor.upload(tmp_path / "flat.csv")
    expect(visitor.metric("Gross energy")).to_contain_text("876.0")
    visitor.tab("Direction")
    again = result(read_text(visitor.download("WAsP .tab").decode()))
    assert (again["observed"]["mean"], again["input"]["height"]) == (pytest.approx(mean, rel=0.005), 100)


def test_removing_extremes_reaches_every_page(visitor):
    visitor.go("Diagnostics")
    visitor.tab("Extreme readings")
    visitor.page.get_by_text("Remove the extreme readings").click()
    expect(visitor.main).to_contain_text("6 readings, removed")
    visitor.go("Results")
    expect(visitor.main).to_contain_text("8,754 readings")
    visitor.click("Save")
    assert visitor.download("PNG").startswith(b"\x89PNG")


def test_periods_say_when_they_need_timestamps(visitor, tmp_path):
    (tmp_path / "plain.csv").write_text(lines("Speed", *map(str, range(1, 12))))
    visitor.upload(tmp_path / "plain.csv")
    visitor.go("Periods")
    expect(visitor.main).to_contain_text("needs timestamps")


def test_the_default_simulation(visitor):
    visitor.go("Simulation")
    visitor.click("Run the simulation")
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


def test_an_upload_is_not_written_to_disk(browser, tmp_path):
    log, path = tmp_path / "opened-for-writing", tmp_path / "long.csv"
    path.write_text(lines("Speed", *["3.25", "4.75", "6.5"] * 200_000))
    with serve([sys.executable, "-c", WATCHED, str(log), "run", "app.py"]) as server:
        visitor = Visitor(browser, server.url)
        before = log.read_text()
        visitor.upload(path)
        expect(visitor.main).to_contain_text("600,000 readings")
        visitor.close()
    assert log.read_text() == before
