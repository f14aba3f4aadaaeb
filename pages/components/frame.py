"""What every page starts with. Each page calls it, so each works as a deep link."""

from collections.abc import Collection

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.asking import show_candidates
from pages.components.display import escaped
from pages.components.intake import several_sites_row, source_row, take_in
from pages.components.notices import show_warnings
from pages.components.reports import save_button
from pages.components.settings import (
    carry_settings_to,
    current_analysis,
    draw_settings,
    draw_shear,
    follow_measured_shear,
)
from pages.components.state import session
from pages.components.style import STYLE
from weibull_core import WindfitError
from weibull_core.samples import credit_for
from weibull_core.study.analysis import Analysis
from weibull_core.study.doubts import doubts
from weibull_core.study.settings import DEFAULTS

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
    carry_settings_to(title)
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
    analysis = analysis_with_shear(open_frame(title))
    st.caption(describe(analysis))
    with st.container():  # a fixed place, so that nothing below is rebuilt when warnings come or go
        show_warnings([notice for notice in doubts(analysis) if notice.code not in shown_apart], folded=title != "Data")
    return analysis


def open_frame(title: str) -> DeltaGenerator:
    """All that the shear slider does not change. Returns the slider's place."""
    open_page(title)
    with st.container():  # a fixed place for progress and errors, so that nothing below is rebuilt when they go
        take_in()
        current = session()
        assert current.study
        record = current.study.record
        if title in ("Results", "Data"):
            source_row(with_column=title == "Results")
        if title == "Data":
            several_sites_row()
        if failure := current.failure:
            remedy = (
                " A wrong guess can be corrected on the Data page."
                if failure.detection.preview and not failure.detection.candidates
                else ""
            )
            st.error(
                f"**{escaped(failure.name)} cannot be used.** {escaped(failure.message)}{remedy}\n\n"
                f"The results shown are still those of the earlier data, **{escaped(record.name)}**."
            )
            if failure.detection.candidates:
                st.markdown("**Which is the wind speed?**")
                show_candidates(failure.detection.candidates, of_failure=True)
            st.button("Keep the earlier data", on_click=_dismiss_failure)
    shear_place = draw_settings(current.study)
    with st.sidebar:
        save_button()
    return shear_place


def analysis_with_shear(place: DeltaGenerator) -> Analysis:
    """Draw the slider and apply every setting. The page stops here if the settings allow no fit."""
    study = session().study
    assert study
    with place:
        draw_shear(study)
    try:
        return current_analysis()
    except WindfitError as error:
        st.error(f"These settings allow no fit. {escaped(str(error))}")
        st.button("Reset the calm threshold, class width, dates, cleaning and weighting", on_click=_reset_fit_settings)
        st.stop()


def analysis_before_shear(place: DeltaGenerator) -> Analysis:
    """The same, for a page that draws the slider last."""
    study = session().study
    assert study
    follow_measured_shear(study)
    try:
        return current_analysis()
    except WindfitError:
        return analysis_with_shear(place)  # which says why, and stops


def describe(analysis: Analysis) -> str:
    record, sample = analysis.study.record, analysis.study.sample
    count = sample and sample.n_valid and f"{sample.n_valid:,} readings"
    facts = [
        record.column and f"{record.column}, read in {record.unit}",
        count,
        record.source and credit_for(record.source),
    ]
    badge = "".join(f":blue-badge[{label.capitalize()}] " for label in analysis.study.basis)
    if analysis.settings.reference and not analysis.study.long_term:
        badge += ":gray-badge[Measured period] "
    return badge + " · ".join([f"**{escaped(record.name)}**", *(escaped(fact) for fact in facts if fact)])


def _dismiss_failure() -> None:
    current = session()
    current.failure, current.revision = None, current.revision + 1


def _reset_fit_settings() -> None:
    names = (
        "calm_threshold",
        "class_width",
        "start",
        "end",
        "remove_extremes",
        "weighting",
        "clean",
        "exclusions",
        "spread_days",
    )
    session().pending |= {name: DEFAULTS[name] for name in names} | {"long_term": False}
