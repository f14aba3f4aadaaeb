"""The report buttons."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from pages.components.display import download
from weibull_core.render.files import report_file
from weibull_core.study.analysis import Analysis
from weibull_core.study.bootstrap import why_no_intervals
from weibull_core.views.model import file_stem


def report_name(analysis: Analysis, ending: str) -> str:
    return f"windfit-{file_stem(PurePath(analysis.study.record.name).stem)}.{ending}"


def report_buttons(analysis: Analysis) -> None:
    full = replace(analysis, with_intervals=not why_no_intervals(analysis.study))
    download("Download report", partial(report_file, full, "html"), report_name(analysis, "html"), primary=True)
    with st.popover("Other formats"):
        for ending, label in (("pdf", "PDF report"), ("xlsx", "Excel workbook"), ("json", "JSON result")):
            download(label, partial(report_file, full, ending), report_name(analysis, ending))
