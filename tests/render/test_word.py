import io
import re

import docx
import pytest

from tests.helpers import SAMPLES, hourly, weibull, word_tables
from weibull_core import analyse
from weibull_core.api import analysis_of
from weibull_core.render.svg import chart_svg
from weibull_core.views.results import overlay
from windfit.cli import main

ESTIMATORS = ["MMLM", "GM", "MOM", "Method 5"]


@pytest.fixture(scope="module")
def tetouan_study():
    options = {"estimators": ESTIMATORS, "sections": ["periods", "formulas"], "site_name": "<b>R&D</b>"}
    return analyse(SAMPLES / "tetouan.csv", **options).report("docx")


def test_one_download_holds_the_tables_of_mouradi_et_al(tetouan_study):
    tables = {title.split(" by column")[0]: rows for title, rows in word_tables(tetouan_study).items()}

    def of_2010(title, heading):
        header, first, *_ = tables[title]
        assert first[0] == "2010 (%)"
        return float(first[header.index(heading)])

    assert (of_2010("Shape k", "MMLM"), of_2010("Scale c (m/s)", "MMLM")) == pytest.approx((2.08, 3.41), abs=0.005)
    assert of_2010("Mean speed (m/s)", "Data") == pytest.approx(3.03, abs=0.01)
    assert of_2010("Standard deviation (m/s)", "Data") == pytest.approx(1.49, abs=0.04)
    assert [of_2010(f"Most {name} speed (m/s)", "Data") for name in ("frequent", "energetic")] == [2.5, 4.5]
    for title in ("RMSE", "R²", "Reduced χ²"):
        assert tables[title][0] == ["Column", "MMLM", "GM", "MOM", "CG"]
        assert [row[0][:9] for row in tables[title][1:]] == ["2010 (%)", "2011 (%)", "2012 (%)", "2010-2012"]


def test_captions_are_numbered_pictures_have_300_dpi_and_formulas_their_sources(tetouan_study):
    document = docx.Document(io.BytesIO(tetouan_study))
    body = document.element.body
    texts = ["".join(p.xpath(".//w:t/text()")) for p in body.xpath(".//w:p")]
    for kind in ("Table", "Figure"):
        numbers = [int(found[1]) for text in texts if (found := re.match(rf"{kind} (\d+)\. ", text))]
        assert numbers == list(range(1, len(body.xpath(f".//w:fldSimple[contains(@w:instr, 'SEQ {kind}')]")) + 1))
    assert sum("Histogram of 201" in text for text in texts) == 4
    for shape in document.inline_shapes:
        image = document.part.related_parts[shape._inline.graphic.graphicData.pic.blipFill.blip.embed].image
        assert image.px_width / shape.width.inches >= 299.9
    whole = " ".join(texts)
    assert "<b>R&D</b>" in whole and "Seguro and Lambert (2000)" in whole and "Hosking" not in whole


def test_chosen_curves_differ_without_their_colours():
    chart = overlay(analysis_of(SAMPLES / "tetouan.csv", estimators=ESTIMATORS))
    assert {trace.kind for trace in chart.traces[1:]} == {"line"}
    filled_marks = re.findall(r'<path id="m\w+" d="([^"]+z\s*)"', chart_svg(chart))
    assert len(set(filled_marks)) == len(ESTIMATORS)


def test_a_batch_in_word_has_each_estimator_by_site(tmp_path):
    for name, scale in (("hill", 9), ("vale", 5)):
        (tmp_path / f"{name}.csv").write_text(hourly(weibull(2, scale, 2_000).round(2)))
    assert main(["batch", str(tmp_path), "--estimators", "ray", "--output", str(tmp_path / "sites.docx")]) == 0
    header, hill, vale = word_tables((tmp_path / "sites.docx").read_bytes())["c (m/s) by site"]
    assert (header, float(hill[1]) / float(vale[1])) == (["Site", "RAY"], pytest.approx(9 / 5, rel=1e-3))
