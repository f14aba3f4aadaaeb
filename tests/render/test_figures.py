from xml.etree import ElementTree

from weibull_core.render.figures import figures_html
from weibull_core.views.model import Field, Figure, Figures

MARKUP = '<b>"Hill" & dale</b>'


def parsed(figure):
    return ElementTree.fromstring(figures_html(Figures("Title", [figure])))


def test_text_in_a_figure_stays_text():
    box = parsed(Figure(Field(MARKUP, ".1f", "m/s", MARKUP), 7.26, detail=MARKUP, interval="95%: 7 to 8"))
    assert box.find(".//dt").text == box.find(".//span").get("aria-label") == MARKUP
    assert [line.text for line in box.iter("dd")] == ["7.3 m/s", "95%: 7 to 8", MARKUP]


def test_a_missing_figure_has_no_unit():
    assert "m/s" not in "".join(parsed(Figure(Field("Scale", ".1f", "m/s"), None)).itertext())
