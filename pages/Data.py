"""What was detected, its correction, cleaning, and data entered by hand."""

from collections.abc import Callable
from functools import partial

from pages.components.cleaning import has_booms, show_booms, show_cleaning
from pages.components.corrections import show_corrections
from pages.components.display import download, show, show_tabs
from pages.components.frame import open_data_page
from pages.components.notices import show_notes
from weibull_core.render.plain_text import csv_bytes
from weibull_core.study.doubts import doubts
from weibull_core.views import source
from weibull_core.views.agreement import agreement_charts

analysis = open_data_page("Data")
record = analysis.study.record


def detected() -> None:
    show_corrections(record)
    show([source.detection_table(analysis)])
    show_notes(doubts(analysis))


def left_out() -> None:
    show([source.left_out_table(record)])
    if record.left_out:
        download(
            "Every row left out",
            lambda: csv_bytes(source.LEFT_OUT_FIELDS, source.left_out_rows(record)),
            "left-out.csv",
        )


is_compared = analysis.study.prepared and analysis.study.prepared.cleaning.comparisons
views: dict[str, Callable[[], object]] = {
    "Detected": detected,
    "Time and cleaning": partial(show_cleaning, analysis),
    **({"Booms": partial(show_booms, analysis)} if has_booms(analysis) else {}),
    **({"Sensors compared": lambda: show(agreement_charts(analysis))} if is_compared else {}),
    "Left out": left_out,
}
show_tabs(views, "data view")
