import csv
import io
import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

from scripts.dashboard_driver import Visitor
from tests.helpers import DATA, KNOT, hourly, lines, pdf_pages, weibull, workbook_bytes

SPEEDS = weibull(2.3, 7, 3_000).round(2) + 0.01


def write(path, header="Wind speed at 20 m (m/s)", speeds=SPEEDS):
    path.write_text(lines(header, *(f"{speed:.2f}" for speed in speeds)))
    return path


def shows_measured_mean(visitor, mean):
    expect(visitor.figure("Mean")).to_contain_text(f"data: {mean:.2f}")


def test_upload_move_the_slider_and_download_a_report(visitor, browser, tmp_path):
    visitor.upload(write(tmp_path / "site.csv"))
    k, c = visitor.number("Shape k"), visitor.number("Scale c")
    assert (k, c) == pytest.approx((2.3, 7 * 4**0.143), rel=0.04)
    for _ in range(20):
        visitor.page.get_by_role("slider", name="Shear").press("ArrowRight")
    expect(visitor.main).to_contain_text("shear exponent of 0.163")
    visitor.settle()
    assert visitor.number("Shape k") == k
    moved = visitor.number("Scale c")
    assert moved == pytest.approx(c * 4**0.02, abs=0.011)

    pages = pdf_pages(visitor.download("Download report"))
    assert len(pages) <= 4
    assert re.search(rf"site.csv.*{k:.2f}.*{moved:.2f}", pages[0])

    visitor.click("Other formats")
    visitor.page.get_by_role("textbox", name="Site name").fill("<b>Hill</b>")
    visitor.page.keyboard.press("Enter")
    visitor.settle()
    (tmp_path / "report.html").write_bytes(visitor.download("Full HTML report"))
    visitor.page.keyboard.press("Escape")
    report = browser.new_context(offline=True).new_page()
    report.goto((tmp_path / "report.html").as_uri())
    expect(report.locator(".figures").first).to_contain_text(re.compile(rf"{k:.2f}.*{moved:.2f}"))
    expect(report.locator("h1")).to_contain_text("<b>Hill</b>")
    report.context.close()

    visitor.main.get_by_role("button", name="Save").last.click()
    rows = csv.DictReader(io.StringIO(visitor.download("CSV").decode("utf-8-sig")))
    likelihood = next(row for row in rows if row["Estimator"] == "Maximum likelihood")
    assert float(likelihood["c at 20 m (m/s)"]) == pytest.approx(stats.weibull_min.fit(SPEEDS, floc=0)[2], rel=1e-4)


def test_data_and_settings_survive_a_page_switch(visitor, tmp_path):
    visitor.upload(write(tmp_path / "site.csv"))
    visitor.fill("Hub height", "120")
    visitor.choose("Air density", "From elevation")
    visitor.fill("Ground elevation", "880")
    visitor.choose("Rank by", "KS D")
    visitor.page.get_by_text("More settings", exact=True).click()
    visitor.fill("Calm threshold", "1")
    visitor.page.get_by_text("More settings", exact=True).click()
    for page in ("Methods", "Periods", "Results"):
        visitor.go(page)
    expect(visitor.main).to_contain_text("Best Weibull fit by KS D")
    visitor.click("Other formats")
    data = json.loads(visitor.download("JSON result"))
    assert (data["input"]["file"], data["input"]["n_calm"]) == ("site.csv", (SPEEDS <= 1).sum())
    assert data["observed"]["power_density"] == pytest.approx(
        1.1116 / 2 * (SPEEDS**3).mean() * 6 ** (3 * 0.143), rel=1e-4
    )


def test_a_wrong_guess_is_corrected_and_the_results_follow(visitor, tmp_path):
    visitor.upload(write(tmp_path / "knots.csv", "Speed"))
    expect(visitor.main).to_contain_text("m/s is assumed")
    expect(visitor.main).to_contain_text("10 m is assumed")
    visitor.go("Data")
    visitor.choose("Unit", "knots")
    visitor.fill("Measurement height", "80")
    visitor.go("Results")
    shows_measured_mean(visitor, SPEEDS.mean() * KNOT)
    expect(visitor.main).not_to_contain_text("assumed")


def test_a_failed_upload_leaves_the_earlier_results_and_can_be_corrected(visitor, tmp_path):
    before = visitor.number("Scale c")
    rows = [["A", "B"], *([speed + 3, speed] for speed in SPEEDS[:200])]
    (tmp_path / "=1+1 <b>x_y_.xlsx").write_bytes(workbook_bytes(Wind=rows))
    visitor.upload(tmp_path / "=1+1 <b>x_y_.xlsx")
    expect(visitor.main.get_by_role("alert")).to_contain_text(
        re.compile(r"=1\+1 <b>x_y_.xlsx cannot.*earlier data, sand-point", re.S)
    )
    assert visitor.number("Scale c") == before
    visitor.go("Data")
    visitor.choose("Column", "B")
    visitor.go("Results")
    shows_measured_mean(visitor, SPEEDS[:200].mean() * 8**0.143)


def test_a_setting_that_allows_no_fit_is_refused_and_a_hidden_one_is_named(visitor, tmp_path):
    before = visitor.number("Scale c")
    visitor.page.get_by_text("More settings", exact=True).click()
    visitor.fill("Calm threshold", "50")
    expect(visitor.main).to_contain_text("All readings are calm")
    expect(visitor.page.get_by_role("spinbutton", name="Calm threshold")).to_have_value("0.00")
    assert visitor.number("Scale c") == before
    visitor.fill("Calm threshold", "2")
    expect(visitor.main).to_contain_text("Calms up to 2 m/s")
    visitor.fill("Hub height", "")
    visitor.upload(write(tmp_path / "site.csv"))
    expect(visitor.page.get_by_role("spinbutton", name="Calm threshold")).to_have_value("0.00")
    shows_measured_mean(visitor, SPEEDS.mean())


def type_frequency(visitor, row, text):
    grid = visitor.page.get_by_role("dialog").get_by_test_id("stDataFrame")
    grid.click(position={"x": 100, "y": 49})
    visitor.settle()
    grid.dblclick(position={"x": 330, "y": 49 + 28 * row})
    visitor.page.locator(".gdg-input").fill(text)
    visitor.page.keyboard.press("Enter")
    visitor.settle()


def test_a_table_typed_in_knots_keeps_its_cells_and_its_height_and_is_converted_once(visitor):
    visitor.fill("Measurement height", "80")
    visitor.click("Type or paste")
    visitor.click("Use this table")
    expect(visitor.page.get_by_role("dialog").get_by_role("alert")).to_be_visible()
    for row, percent in ((3, "20"), (4, "50"), (5, "30")):
        type_frequency(visitor, row, percent)
    visitor.choose("Unit of the classes", "knots")
    visitor.tab("Paste cells")
    visitor.tab("Type a table")
    for _ in range(2):
        visitor.click("Use this table")
        expect(visitor.page.get_by_role("dialog")).to_have_count(0)
        shows_measured_mean(visitor, (0.2 * 3.5 + 0.5 * 4.5 + 0.3 * 5.5) * KNOT)
        visitor.click("Type or paste")


def test_pasted_cells_and_summary_figures(visitor):
    visitor.fill("Hub height", "10")
    visitor.go("Data")
    visitor.click("Type or paste")
    visitor.tab("Paste cells")
    visitor.page.get_by_role("textbox", name="Cells copied").fill("Speed (m/s)\tHours\n0-2\t60\n2-4\t30\n4-6\t10")
    visitor.click("Use the pasted cells")
    shows_measured_mean(visitor, (60 * 1 + 30 * 3 + 10 * 5) / 100)

    visitor.click("Type or paste")
    visitor.tab("Summary figures")
    visitor.page.get_by_text("k and c", exact=True).click()
    visitor.fill("Shape k", "3")
    visitor.fill("Scale c", "10")
    visitor.click("Use these figures")
    for page in ("Verdict", "Energy", "Site", "Long term", "Diagnostics", "Periods", "Results"):
        visitor.go(page)
    expect(visitor.metric("Power density")).to_contain_text("612")


def test_several_files_give_one_comparison(visitor, tmp_path):
    visitor.upload(write(tmp_path / "a.csv"), write(tmp_path / "stuck.csv", speeds=[4] * 30), DATA / "tetouan.csv")
    expect(visitor.main.get_by_role("alert").first).to_contain_text("stuck: The speed is constant")
    visitor.choose("Site shown below", "tetouan")
    expect(visitor.main).to_contain_text("2010-2012")
    expect(visitor.main.get_by_role("alert").nth(1)).to_contain_text("tetouan: The data give no measurement height")
    for tab, title in {"Monthly means": "Monthly means", "Estimators": "Mean rank of each"}.items():
        visitor.tab(tab)
        expect(visitor.main.get_by_role("tabpanel").first).to_contain_text(title)
    first_page = pdf_pages(visitor.download("Comparison report"))[0]
    assert "2 sites compared" in first_page and f"{SPEEDS.mean() * 4**0.143:.2f}" in first_page
    visitor.tab("Every figure")
    visitor.main.get_by_role("tabpanel").get_by_role("button", name="Save").first.click()
    rows = {row["File"]: row for row in csv.DictReader(io.StringIO(visitor.download("CSV").decode("utf-8-sig")))}
    assert float(rows["a.csv"]["Mean (m/s)"]) == pytest.approx(SPEEDS.mean() * 4**0.143)
    assert "constant" in rows["stuck.csv"]["Error"]
    assert len(rows) == 3


@pytest.mark.usefixtures("tab")
def test_ten_sessions_each_see_their_own_file(browser, server):
    visitors = [Visitor(browser, f"{server.url}/Data", 700, 300) for _ in range(10)]
    for index, visitor in enumerate(visitors):
        # One name for all and one size, with a difference in so few cells that a sampled hash would miss it.
        content = lines(
            "Speed at 80 m (m/s)",
            *["1", "2", "3"] * 10_000,
            *["0"] * (10 + index),
            *["2"] * (10 - index),
            *["1", "2", "3"] * 10_000,
        )
        upload = {"name": "site.csv", "mimeType": "text/csv", "buffer": content.encode()}
        visitor.page.locator("input[type=file]").set_input_files(upload)
    for index, visitor in enumerate(visitors):
        expect(visitor.main).to_contain_text(f"of which {10 + index} calm")
    for visitor in visitors:
        visitor.close()


def test_one_click_in_the_warning_weights_the_months(visitor, tmp_path):
    speeds = np.append(SPEEDS[:365], 2 * SPEEDS[365:455])
    (tmp_path / "uneven.csv").write_text(hourly(speeds, step="D", name="Wind speed at 80 m (m/s)"))
    visitor.upload(tmp_path / "uneven.csv")
    visitor.click("Weight the months")
    expect(visitor.main).not_to_contain_text("Some months have more readings")
    weights = np.where((np.arange(455) < 90) | (np.arange(455) >= 365), 0.5, 1)
    shown = float(re.search(r"data: ([\d.]+)", visitor.main.inner_text())[1])
    assert shown == pytest.approx(np.average(speeds, weights=weights) * 1.25**0.143, abs=0.01)


def test_a_slider_step_brings_and_removes_a_warning_and_reaches_the_saved_table(visitor):
    visitor.choose("sample site", "Synthetic")
    visitor.fill("Hub height", "200")
    expect(visitor.main.get_by_role("button", name="Apply the recommended")).to_have_count(0)
    visitor.page.get_by_role("slider").press("Home")
    expect(visitor.main).to_contain_text("shear exponent of 0,")
    expect(visitor.main.get_by_role("button", name="Apply the recommended")).to_have_count(1)
    visitor.main.get_by_role("button", name="Save").last.click()
    best = next(csv.DictReader(io.StringIO(visitor.download("CSV").decode("utf-8-sig"))))
    measured, at_hub = (value for name, value in best.items() if name.startswith("c at"))
    assert measured == at_hub
    visitor.page.keyboard.press("Escape")
    visitor.click("Use the measured")
    expect(visitor.main.get_by_role("button", name="Apply the recommended")).to_have_count(0)


@pytest.mark.parametrize("route", [("Energy",), ("Methods", "Energy")])
def test_the_first_click_may_be_another_page(visitor, route):
    for page in route:
        visitor.go(page)
    expect(visitor.page.get_by_role("spinbutton", name="Measurement height")).to_have_value("10")
    expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("0.143")
    expect(visitor.main).to_contain_text("reference turbine at 80 m")


def test_the_long_term_survives_a_page_switch_straight_after_loading(visitor):
    visitor.choose("sample site", "Demonstration")
    visitor.go("Energy")
    expect(visitor.main).to_contain_text("at 100 m, long-term")


def test_figures_that_stay_outdated_are_dimmed(visitor):
    figure = visitor.main.get_by_test_id("stElementContainer").filter(has_text="Shape k")
    expect(figure).to_have_css("opacity", "1")
    # The marks of a run that takes its time. The driver waits on the same two.
    visitor.page.locator("[data-test-script-state]").evaluate("app => app.dataset.testScriptState = 'running'")
    figure.evaluate("element => element.dataset.stale = 'true'")
    expect(figure).to_have_css("opacity", "0.33")


def test_a_figure_explains_itself_to_the_keyboard(visitor):
    hint = visitor.figure("Scale c").get_by_role("img", name="63% of the non-calm speeds")
    shown_text = "hint => getComputedStyle(hint, '::after').content"
    assert hint.evaluate(shown_text) == "none"
    visitor.figure("Shape k").get_by_role("img").press("Tab")
    assert "63% of the non-calm speeds" in hint.evaluate(shown_text)


def test_the_uploader_keeps_to_one_line_in_a_small_window(visitor):
    visitor.page.set_viewport_size({"width": 1100, "height": 700})
    visitor.settle()
    zone = visitor.main.get_by_test_id("stFileUploaderDropzone")
    assert zone.bounding_box()["height"] < 1.2 * zone.get_by_role("button").last.bounding_box()["height"]
