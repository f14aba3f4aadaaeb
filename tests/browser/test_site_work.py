import json
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from ruamel.yaml import YAML

from benchmarks.winds import correlated_weibull
from tests.helpers import SAMPLES, hourly, lines, read_text, result, weibull
from weibull_core import read
from weibull_core.energy.library import library

RNG = np.random.default_rng(0)
TIMES = pd.date_range("2011", "2022", freq="h", inclusive="left")
CLIMATE = correlated_weibull(RNG, len(TIMES), 0.9, c=6) * np.where(TIMES.year == 2021, 1.15, 1)
VANE = (np.cumsum(RNG.normal(0, 25, len(TIMES))) % 360).round(1)
TRUTH = (2 + 1.2 * CLIMATE).round(2)


def json_result(visitor):
    visitor.go("Results")
    visitor.click("Other formats")
    data = json.loads(visitor.download("JSON result"))
    visitor.page.keyboard.press("Escape")
    return data


def test_from_an_upload_through_cleaning_and_a_reference_to_the_tab_file_and_a_project(visitor, tmp_path):
    top, low = TRUTH[-8_760:].copy(), (0.95 * TRUTH[-8_760:]).round(2)
    top[2_000:2_500] = 0
    top[4_344:4_368] *= 2  # 1 July, which the user excludes
    others = {"Speed 60 m (m/s)": low, "Direction": VANE[-8_760:]}
    (tmp_path / "mast.csv").write_text(hourly(top, name="Speed 80 m (m/s)", **others))
    (tmp_path / "node.csv").write_text(hourly(CLIMATE.round(2), "2011", Direction=VANE))
    (tmp_path / "log.csv").write_text(lines("Sensor,Start,Stop,Reason", "Speed 8,2021-12-30,2021-12-31,Visit"))
    visitor.upload(tmp_path / "mast.csv")
    expect(visitor.main).to_contain_text("is dead for 500 readings")
    visitor.fill("Hub height", "80")

    visitor.go("Data")
    visitor.tab("Time and cleaning")
    visitor.page.get_by_role("textbox", name="Start").fill("2021-07-01 00:00")
    visitor.page.get_by_role("textbox", name="Stop").fill("2021-07-02 00:00")
    visitor.click("Exclude")
    expect(visitor.main).to_contain_text("8,236 readings")
    visitor.upload(tmp_path / "log.csv", label="cleaning log")
    expect(visitor.main).to_contain_text("8,212 readings")
    assert len(visitor.download("Download the log").splitlines()) == 3

    visitor.go("Long term")
    visitor.upload(tmp_path / "node.csv")
    assert visitor.number("Mean") == pytest.approx(TRUTH.mean(), rel=0.01)
    visitor.go("Site")
    again = result(read_text(visitor.download("WAsP .tab").decode()))
    assert again["observed"]["mean"] == pytest.approx(TRUTH.mean(), rel=0.01)

    visitor.page.get_by_role("slider", name="Shear").press("ArrowRight")
    visitor.settle()
    before = json_result(visitor)
    (tmp_path / "site.windfit").write_bytes(visitor.download("Save project"))
    visitor.page.reload()
    expect(visitor.main).to_contain_text("sand-point.csv")
    visitor.settle()
    visitor.upload(tmp_path / "site.windfit")
    assert json_result(visitor) == before
    assert before["settings"]["shear"] == pytest.approx(round(np.log(0.95) / np.log(0.75), 3) + 0.001)
    assert result(tmp_path / "site.windfit")["net_energy"] == before["net_energy"]

    visitor.page.get_by_test_id("stSidebar").get_by_text("Long-term", exact=True).click()
    kept = np.delete(top, np.r_[2_000:2_500, 4_344:4_368, 8_712:8_736])
    expect(visitor.main).to_contain_text(f"data: {kept.mean():.2f}")
    expect(visitor.main).to_contain_text("Measured period")


def test_a_warning_removes_what_is_flagged_in_one_click_and_dragging_zooms(visitor, tmp_path):
    speeds = TRUTH[:3_000].copy()
    speeds[500:700] = 7.77
    (tmp_path / "stuck.csv").write_text(hourly(speeds))
    visitor.upload(tmp_path / "stuck.csv")
    visitor.click("Remove all flagged readings (removes 6.7% of the fitted readings)")
    expect(visitor.main).to_contain_text("2,800 readings")
    visitor.click("Undo the remedies")
    expect(visitor.main).to_contain_text("3,000 readings")
    visitor.click("Remove all flagged readings")
    visitor.go("Data")
    visitor.tab("Time and cleaning")
    expect(visitor.main).to_contain_text("lowest and highest of every 4 readings")
    plot = visitor.main.locator(".nsewdrag").first
    plot.scroll_into_view_if_needed()
    box, mouse = plot.bounding_box(), visitor.page.mouse
    mouse.move(box["x"] + 400, box["y"] + 60)
    mouse.down()
    mouse.move(box["x"] + 440, box["y"] + 60, steps=5)
    mouse.up()
    expect(visitor.main).not_to_contain_text("lowest and highest")
    visitor.click("Whole record")
    expect(visitor.main).to_contain_text("lowest and highest")


def test_an_edited_loss_and_the_slider_move_the_p50(visitor):
    visitor.go("Energy")
    before = visitor.number("P50")
    grid = visitor.main.get_by_test_id("stDataFrame").first
    grid.dblclick(position={"x": 0.62 * grid.bounding_box()["width"], "y": 35 + 28 * 4.5})
    visitor.page.locator(".gdg-input").fill("20")
    visitor.page.keyboard.press("Enter")
    expect(visitor.main).to_contain_text("−20%")
    visitor.settle()
    assert visitor.number("P50") == pytest.approx(0.8 * before, rel=0.01)
    visitor.page.get_by_role("slider", name="Shear").press("Home")
    expect(visitor.metric("P50")).to_have_text(re.compile(r"^[1-6],\d{3} "))


@pytest.mark.parametrize("site", ["Sand Point", "Demonstration mast", "many warnings"])
def test_the_first_screen_of_a_laptop_holds_the_answer(visitor, tmp_path, site):
    visitor.page.set_viewport_size({"width": 1366, "height": 768})
    if site == "many warnings":
        speeds = np.append(weibull(2, 7, 60).round(1), [5.5] * 30)
        (tmp_path / "bare.csv").write_text(lines("Speed", *map(str, speeds), "-3", "n/a"))
        visitor.upload(tmp_path / "bare.csv")
        assert visitor.main.get_by_role("alert").count() >= 3
    else:
        visitor.choose("sample site", site)
    for part in (
        visitor.metric("Most energetic"),
        visitor.main.locator(".js-plotly-plot"),
        visitor.page.get_by_test_id("stSlider"),
        visitor.page.get_by_role("button", name="Download report"),
    ):
        expect(part).to_be_in_viewport(ratio=0.999)


def test_a_sized_warning_leads_through_its_button_to_the_changed_figure(visitor, tmp_path):
    wind = TRUTH[:3_000]
    others = {"Speed 60 m S (m/s)": (1.06 * wind).round(2), "Speed 30 m (m/s)": (0.85 * wind).round(2)}
    (tmp_path / "mast.csv").write_text(hourly(wind, name="Speed 60 m N (m/s)", **others))
    visitor.upload(tmp_path / "mast.csv")
    sidebar, exponent = visitor.page.get_by_test_id("stSidebar"), np.log2(1.03 / 0.85)
    expect(sidebar).to_contain_text("Measured between 30 and 60 m")
    expect(visitor.main.get_by_role("alert").first).to_contain_text("the power density by +9.3%")
    expect(visitor.main.locator(".labelled-bars")).to_contain_text(re.compile(r"Tower shadow\s*\+9\.3%"))
    visitor.click("Merge the booms")
    expect(visitor.main).to_contain_text(f"data: {1.03 * wind.mean() * (80 / 60) ** exponent:.2f}")

    visitor.fill("Hub height", "30")
    expect(visitor.main).to_contain_text(f"data: {0.85 * wind.mean():.2f}")
    expect(sidebar).to_contain_text("the wind was measured at the hub height")

    visitor.fill("Hub height", "100")
    visitor.page.get_by_role("slider", name="Shear").press("Home")
    expect(visitor.main).to_contain_text(f"data: {1.03 * wind.mean():.2f}")
    visitor.click("Apply the recommended settings")
    expect(visitor.main).to_contain_text("Applied as recommended: the measured shear")
    expect(visitor.main).to_contain_text(f"data: {1.03 * wind.mean() * (100 / 60) ** exponent:.2f}")

    visitor.choose("sample site", "Sand Point")
    visitor.choose("Usual shear by terrain", "Woods")
    expect(visitor.main).to_contain_text("a shear exponent of 0.25")


def test_a_faulty_cup_is_named_drawn_and_corrected_and_daily_means_are_spread(visitor, tmp_path):
    wind = TRUTH[:3_600]
    faulty = (wind * np.where(np.arange(3_600) < 2_160, 1, 1.94384)).round(2)
    (tmp_path / "mast.csv").write_text(hourly(faulty, name="Speed 80 m N (m/s)", **{"Speed 80 m S (m/s)": wind}))
    visitor.upload(tmp_path / "mast.csv")
    visitor.fill("Hub height", "80")
    expect(visitor.main.get_by_role("alert").first).to_contain_text("reads 94% high")
    visitor.go("Data")
    visitor.tab("Sensors compared")
    expect(visitor.main).to_contain_text("Speed 80 m N (m/s) disagrees")
    visitor.tab("Time and cleaning")
    visitor.choose("Sensor", "Speed 80 m N")
    visitor.page.get_by_role("textbox", name="Start").fill("2021-04-01 00:00")
    visitor.page.get_by_role("textbox", name="Stop").fill("")
    visitor.page.get_by_role("spinbutton", name="Factor").fill("0.514444")
    visitor.click("Correct")
    visitor.go("Results")
    expect(visitor.main).to_contain_text(f"data: {wind.mean():.2f}")

    days = pd.Series(TRUTH[:8_760], TIMES[:8_760]).resample("D").agg(["mean", "max", "min"]).round(2)
    rows = (f"{day:%Y,%m,%d},{mean},{high},{low}" for day, mean, high, low in days.itertuples())
    (tmp_path / "days.csv").write_text(lines("YEAR,MO,DY,WS80M,WS80M_MAX,WS80M_MIN", *rows))
    visitor.upload(tmp_path / "days.csv")
    expect(visitor.main).to_contain_text("look like daily means")
    visitor.click("Model the hours")
    expect(visitor.main).to_contain_text("Modelled hours")
    assert visitor.number("Power density") == pytest.approx(0.6125 * (TRUTH[:8_760] ** 3).mean(), rel=0.05)


def test_a_commercial_turbine_is_searched_for_and_the_wind_is_handed_on(visitor):
    expected = result(SAMPLES / "sand-point.csv", hub_height=80, density="file", turbine="E-82/2300")["observed"]
    visitor.go("Energy")
    box = visitor.main.get_by_role("combobox").first
    box.click()
    box.fill("e-82/23")
    visitor.page.get_by_role("option", name="Enercon E-82/2300").click()
    visitor.tab("Turbine yield")
    assert visitor.number("Capacity factor") == pytest.approx(100 * expected["energy"]["capacity_factor"], abs=0.05)
    visitor.tab("Turbines compared")
    visitor.main.get_by_text("Over 4 MW").click()
    expect(visitor.main.locator(".scatterlayer .point")).to_have_count(
        1 + sum(one.rated_power > 4000 for one in library().values())
    )
    expect(visitor.main).to_contain_text("Chosen: Enercon E-82/2300")
    visitor.go("Site")
    assert result(read(visitor.download("Fitted readings")))["observed"]["mean"] == pytest.approx(expected["mean"])
    wind = YAML(typ="safe").load(visitor.download("windIO resource"))["wind_resource"]
    assert (wind["reference_height"], len(wind["weibull_k"]["data"])) == (80, 12)


def test_a_typed_position_reaches_the_exports_and_the_project(visitor, tmp_path):
    (tmp_path / "mast.csv").write_text(hourly(TRUTH[:500], Direction=VANE[:500]))
    visitor.upload(tmp_path / "mast.csv")
    visitor.fill("Hub height", "120")
    visitor.go("Long term")
    visitor.fill("Latitude", "55.5")
    visitor.fill("Longitude", "-8.25")
    visitor.click("Keep as the site's position")
    expect(visitor.main.get_by_role("button", name="Keep as the site's position")).to_have_count(0)
    (tmp_path / "site.windfit").write_bytes(visitor.download("Save project"))
    assert read(tmp_path / "site.windfit").options.point == (55.5, -8.25)
    visitor.go("Site")
    assert visitor.download("WAsP .tab").decode().splitlines()[1] == "55.50000 -8.25000 120.00"
