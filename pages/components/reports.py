"""The buttons for reports and for the project file."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.components.display import download
from pages.components.state import plain_analysis, session, setting, workspace
from weibull_core.project.saving import workspace_file
from weibull_core.render.files import report_file
from weibull_core.render.series import series_csv
from weibull_core.study.analysis import Analysis
from weibull_core.study.sampling import why_no_intervals
from weibull_core.study.settings import LONGEST_NAME, LONGEST_NOTES, SECTIONS
from weibull_core.views.command import file_name
from weibull_core.views.report import OF_A_STUDY


def report_buttons(analysis: Analysis) -> None:
    def button(label: str, file_format: str, brief: bool, primary: bool = False) -> None:
        def make(latest: Analysis) -> bytes:
            return report_file(latest.using(brief=brief, intervals=not why_no_intervals(latest.study)), file_format)

        name = file_name(analysis.study.record, f"{'-brief' * brief}.{file_format}")
        download(label, _of_latest(make), name, primary)

    button("Download report", "pdf", brief=True, primary=True)
    menu = st.popover("Other formats", key="report menu", on_change="rerun")
    if not menu.open:
        return
    with menu:
        with st.container(horizontal=True):
            st.text_input("Site name", max_chars=LONGEST_NAME, **setting("site_name"))
            st.text_input("Author", max_chars=LONGEST_NAME, **setting("author"))
        st.text_area("Notes", height=68, max_chars=LONGEST_NOTES, **setting("notes"))
        st.pills(
            "Sections of the full report",
            SECTIONS,
            selection_mode="multi",
            format_func=str.capitalize,
            **setting("sections", "default"),
        )
        with st.container(horizontal=True):
            button("Full PDF report", "pdf", brief=False)
            button("Word report", "docx", brief=False)
            button("Full HTML report", "html", brief=False)
            button("Brief HTML report", "html", brief=True)
            button("Excel workbook", "xlsx", brief=False)
            button("JSON result", "json", brief=False)
            series_button(analysis)


def study_buttons(grouping: str) -> None:
    def make(file_format: str, latest: Analysis) -> bytes:
        return report_file(latest.using(sections=OF_A_STUDY, group_by=grouping), file_format)

    record = workspace().analysis.study.record
    download("The study in Word", _of_latest(partial(make, "docx")), file_name(record, "-study.docx"), primary=True)
    download("In Excel", _of_latest(partial(make, "xlsx")), file_name(record, "-study.xlsx"))


def series_button(analysis: Analysis) -> None:
    if analysis.study.readings:
        download("Fitted readings", _of_latest(series_csv), file_name(analysis.study.record, "-series.csv"))


def save_button() -> None:
    current, count = session(), len(workspace().sites)
    name = file_name(workspace().analysis.study.record, ".windfit") if count == 1 else "windfit-sites.windfit"
    download(
        "Save project" + (f" ({count} sites)" if count > 1 else ""), lambda: workspace_file(current.workspace), name
    )


def _of_latest(make: Callable[[Analysis], bytes]) -> Callable[[], bytes]:
    """A slider step redraws only part of the page, so a button must not keep the analysis that it was drawn with."""
    current = session()
    return lambda: make(plain_analysis(current.workspace))
