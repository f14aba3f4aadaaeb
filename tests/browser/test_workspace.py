import csv
import io

import pytest
from playwright.sync_api import expect

from tests.helpers import KNOT
from tests.workspace.test_random_visits import DAYS, TEXTS, WIND


@pytest.fixture
def files(tmp_path):
    for name, text in TEXTS.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def comparison(visitor):
    visitor.main.get_by_role("button", name="Save").first.click()
    rows = list(csv.DictReader(io.StringIO(visitor.download("CSV").decode("utf-8-sig"))))
    visitor.page.keyboard.press("Escape")
    visitor.settle()
    return {row["Site"]: (float(row["Figures at (m)"]), float(row["Mean (m/s)"])) for row in rows}


def test_showing_a_site_changes_no_figure_and_a_project_keeps_them_all(visitor, files):
    visitor.upload(files / "long.csv", files / "mast.csv")
    visitor.choose("Site shown below", "long")
    visitor.fill("Measurement height", "25")
    before = comparison(visitor)
    assert before["long"] == pytest.approx((100, DAYS.mean() * 4**0.143))
    visitor.choose("Site shown below", "mast")
    expect(visitor.page.get_by_role("spinbutton", name="Measurement height")).to_have_value("90")
    assert comparison(visitor) == before
    (files / "both.windfit").write_bytes(visitor.download("Save project (2 sites)"))
    visitor.choose("sample site", "Tetouan")
    expect(visitor.main).to_contain_text("Sample data")
    visitor.upload(files / "both.windfit")
    assert comparison(visitor) == before

    visitor.click("Set for all sites")
    visitor.choose("Unit", "knots")
    visitor.page.get_by_role("spinbutton", name="Measured at").fill("100")
    visitor.click("Over the common period")
    after = comparison(visitor)
    assert [after[name][1] / KNOT for name in after] == pytest.approx([DAYS[1_096:1_196].mean(), WIND.mean()])
    visitor.click("as the reference of mast")
    expect(visitor.main).to_contain_text("Long-term")
    expect(visitor.main).not_to_contain_text("Sites side by side")


def test_after_a_refused_reference_or_log_the_next_is_taken(visitor, files):
    visitor.upload(files / "mast.csv")
    visitor.go("Long term")
    visitor.upload(files / "words.txt")
    expect(visitor.main).to_contain_text("The reference cannot be used")
    visitor.upload(files / "long.csv")
    expect(visitor.main).to_contain_text("Long-term figures")
    visitor.go("Data")
    visitor.tab("Time and cleaning")
    visitor.upload(files / "words.txt", label="cleaning log")
    expect(visitor.main).to_contain_text("The cleaning log cannot be used")
    visitor.upload(files / "log.csv", label="cleaning log")
    expect(visitor.main).to_contain_text("388 readings")
    expect(visitor.main).not_to_contain_text("cannot be used")


def test_a_table_s_toolbar_leaves_its_save_button_free(visitor):
    grid = visitor.main.get_by_test_id("stDataFrame").last
    grid.hover()
    toolbar = grid.get_by_test_id("stElementToolbarButtonContainer").bounding_box()
    assert toolbar["x"] + toolbar["width"] < visitor.main.get_by_role("button", name="Save").last.bounding_box()["x"]
