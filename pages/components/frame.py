"""What every page starts with. Each page calls it, so each works as a deep link."""

from collections.abc import Collection

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.asking import ask_about_atlas, show_candidates
from pages.components.display import escaped
from pages.components.intake import source_row
from pages.components.notices import show_warnings, undo_button
from pages.components.reports import save_button
from pages.components.settings import draw_settings, draw_shear
from pages.components.sites import several_sites_row, site_choice
from pages.components.state import act, catch_up, plain_analysis, session, workspace
from pages.components.style import STYLE
from weibull_core.actions.outcomes import dismiss
from weibull_core.record import Record
from weibull_core.samples import credit_for
from weibull_core.study.analysis import Analysis
from weibull_core.study.doubts import doubts
from weibull_core.views.source import settings_out_of_sight
from weibull_core.workspace.model import Refusal

GROUPS = {
    "The fit": {
        "Results": ("app.py", "air"),
        "Verdict": ("pages/Verdict.py", "balance"),
        "Periods": ("pages/Periods.py", "calendar_month"),
        "Diagnostics": ("pages/Diagnostics.py", "troubleshoot"),
    },
    "From record to site": {
        "Data": ("pages/Data.py", "table_view"),
        "Long term": ("pages/Long_term.py", "history"),
        "Energy": ("pages/Energy.py", "wind_power"),
        "Site": ("pages/Site.py", "explore"),
    },
    "Background": {
        "Simulation": ("pages/Simulation.py", "casino"),
        "Methods": ("pages/Methods.py", "function"),
    },
}
PAGES = {label: page for pages in GROUPS.values() for label, page in pages.items()}


def open_page(title: str) -> None:
    st.set_page_config(f"{title} · Windfit", "💨", layout="wide", initial_sidebar_state=300)
    st.html(STYLE)
    with st.sidebar.container(gap=None, key="navigation"):  # a grid, in which a title has a row of its own
        st.header("Windfit", anchor=False, width="content")
        for group, pages in GROUPS.items():
            st.caption(group, width="content")
            for label, (path, icon) in pages.items():
                st.page_link(path, label=label, icon=f":material/{icon}:", width="stretch")
    if title != "Results":
        st.title(title, anchor=False)


def open_data_page(title: str, shown_apart: Collection[str] = ()) -> Analysis:
    """The frame, the settings, and the current analysis with its source and warnings.

    `shown_apart` are the codes of the warnings that the page shows itself.
    """
    with open_frame(title):
        draw_shear(analysis := plain_analysis(workspace()))
    with st.container():
        if credit_for(analysis.study.record.source):
            st.info("**These are sample data, not yours.** Upload your own on Results.", icon=":material/science:")
        if len(workspace().sites) > 1:
            site_choice()
        st.caption(describe(analysis))
    with st.container():  # a fixed place, so that nothing below is rebuilt when warnings come or go
        show_warnings([notice for notice in doubts(analysis) if notice.code not in shown_apart], folded=title != "Data")
        undo_button()
    return analysis


def open_frame(title: str) -> DeltaGenerator:
    """All that the shear slider does not change. Returns the slider's place."""
    open_page(title)
    session().page = title
    with st.container():  # a fixed place for progress and errors, so that nothing below is rebuilt when they go
        catch_up()
        if title in ("Results", "Data"):
            source_row(with_column=title == "Results")
        if title == "Data":
            several_sites_row()
        if refusal := workspace().refusal:
            _show_refusal(refusal)
        if remark := workspace().remark:
            st.success(escaped(remark))
    with st.sidebar:
        shear_place = draw_settings(workspace().analysis)
        save_button()
    return shear_place


def _show_refusal(refusal: Refusal) -> None:
    message, found = f"**{escaped(refusal.title)}** {escaped(refusal.message)}", refusal.detection
    if not refusal.site:
        st.error(message)
        return
    if isinstance(record := refusal.site.data.outcome(), Record) and record.atlas:
        ask_about_atlas(refusal)
        return
    if found.preview and not found.candidates:
        message += " A wrong guess can be corrected on the Data page."
    earlier = escaped(workspace().site.data.name)
    st.error(f"{message}\n\nThe results shown are still those of the earlier data, **{earlier}**.")
    if found.candidates:
        st.markdown("**Which is the wind speed?**")
        show_candidates(found.candidates, is_refused=True)
    st.button("Keep the earlier data", on_click=act, args=(dismiss,))


def describe(analysis: Analysis) -> str:
    record, sample = analysis.study.record, analysis.study.sample
    count = sample and sample.n_valid and f"{sample.n_valid:,} readings"
    facts = [record.column and f"{record.column}, read in {record.unit}", count, credit_for(record.source)]
    badges = [f":blue-badge[{label.capitalize()}]" for label in analysis.study.basis]
    if analysis.settings.reference and not analysis.study.long_term:
        badges.append(":gray-badge[Measured period]")
    badges += [f":violet-badge[{escaped(text)}]" for text in settings_out_of_sight(analysis)]
    words = " · ".join([f"**{escaped(record.name)}**", *(escaped(fact) for fact in facts if fact)])
    return " ".join([*badges, words])
