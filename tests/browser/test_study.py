import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.helpers import SAMPLES, word_tables
from tests.io.test_parameters import atlas_text, moment


def test_six_estimators_by_month_at_three_heights_in_one_download(visitor):
    visitor.go("Periods")
    by_letters = {"MLM": "MLM: Max", "MMLM": "MMLM"}
    visitor.pick(by_letters | {"energy pattern": "EPF: Power", "EMJ": "EMJ", "graph": "GM", "MOM": "MOM: "})
    heights = visitor.page.get_by_role("textbox", name="Heights")
    heights.fill("10 50, 80")
    heights.press("Enter")
    expect(visitor.page.get_by_role("tab", name="Heights")).to_be_visible()
    tables = word_tables(visitor.download("The study in Word"))
    letters = ["MLM", "MMLM", "EPF", "EMJ", "GM", "MOM"]
    for title in ("Shape k", "RMSE", "R²", "Reduced χ²"):
        assert (tables[f"{title} by month"][0], len(tables[f"{title} by month"])) == (["Month", *letters], 14)
    assert len(tables["Scale c (m/s) by month"]) == 1 + 13 * 3
    january = pd.read_csv(SAMPLES / "sand-point.csv").filter(like="speed").squeeze()[:744].mean()
    means = [float(row[2]) for row in tables["Mean speed (m/s) by month"][1:4]]
    assert means == pytest.approx([january * (height / 10) ** 0.143 for height in (10, 50, 80)], abs=0.005)
    visitor.go("Results")
    expect(visitor.main).to_contain_text("6 estimators")
    expect(visitor.main.locator(".legend .traces")).to_have_count(1 + 6)


def test_the_page_asks_about_an_atlas_and_offers_small_turbines(visitor, tmp_path):
    (tmp_path / "place.lib").write_text(atlas_text())
    visitor.upload(tmp_path / "place.lib")
    visitor.choose("Roughness of the ground", "Hedges")
    visitor.click("Open the atlas")
    expect(visitor.figure("Mean")).to_contain_text(f"data: {0.9 * 1.05 * moment(1):.2f}")
    expect(visitor.main).to_contain_text("flat, even ground")

    visitor.choose("sample site", "Sand Point")
    visitor.fill("Hub height", "18")
    visitor.choose("Usual shear by terrain", "Small town")
    expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("around the cup")
    visitor.go("Energy")
    expect(visitor.main).to_contain_text("would reach the ground")
    visitor.click("m rotor)")
    expect(visitor.metric("P50")).to_contain_text("kWh")
