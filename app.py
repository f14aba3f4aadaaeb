"""The main page: the best fit, every estimator's curve, the tables and the report."""

from dataclasses import replace
from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.asking import ask_about_guesses
from pages.components.display import (
    bars_body,
    chart_body,
    escaped,
    figures_body,
    show,
    table_body,
)
from pages.components.frame import describe, open_frame
from pages.components.live import LiveParts
from pages.components.notices import recommend_button, show_notes, show_warnings
from pages.components.reports import report_buttons
from pages.components.sites import several_sites_row, show_sites
from pages.components.state import chosen_setting, kept, plain_analysis, workspace
from pages.components.study import estimator_choice, height_choice
from weibull_core.fitting.measures import MEASURES, RANKING_MEASURES
from weibull_core.samples import credit_for
from weibull_core.study.analysis import Analysis
from weibull_core.study.doubts import doubts
from weibull_core.study.sampling import is_resampled
from weibull_core.study.verdict import best_fit_sentence, passed_over_sentence
from weibull_core.views import results
from weibull_core.views.common import NEEDS_DATA
from weibull_core.views.doubts import doubt_chart
from weibull_core.views.model import Chart
from weibull_core.views.period_tables import height_table

CHART_HEIGHT = 0.85  # of the usual, so that all of it is on a laptop's first screen


def with_known_intervals(analysis: Analysis) -> Analysis:
    return analysis.using(intervals=is_resampled(analysis.study, analysis.settings.resamples))


def show_answer(live: LiveParts) -> None:
    with (place := st.container(gap="xxsmall")):
        with st.container(horizontal=True, vertical_alignment="center"):
            mark = ":orange-badge[Sample data] " if credit_for(live.analysis.study.record.source) else ""
            st.subheader(mark + escaped(best_fit_sentence(live.analysis)), anchor=False, width="stretch")
            report_buttons(live.analysis)
        st.caption(describe(live.analysis))
    live.add(lambda analysis: figures_body(results.headline(analysis)), place)


def show_caveats(live: LiveParts, column: DeltaGenerator) -> None:
    """They stand beside the chart, so that no number of them can push it off the screen."""
    study = live.analysis.study

    def advice_and_context(analysis: Analysis) -> None:
        recommend_button(analysis)
        if any(notice.code.endswith("_assumed") and not notice.minor for notice in study.record.notices):
            st.page_link("pages/Data.py", label="Correct what was assumed", icon=":material/edit:")
        sentences = (*results.context_sentences(analysis), passed_over_sentence(analysis))
        st.html("".join(f"<p>{escape(sentence)}</p>" for sentence in sentences if sentence))

    with column:
        with st.container():
            several_sites_row()
        live.add(lambda analysis: show_warnings(doubts(analysis)))
        ask_about_guesses(study)
    live.add(advice_and_context, column)


def show_chart(live: LiveParts) -> None:
    place = st.container(gap="xxsmall")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Rank by",
            format_func=lambda key: MEASURES[key].name,
            help=MEASURES[live.analysis.settings.measure].help,
            width=170,
            **chosen_setting("measure", RANKING_MEASURES),
        )
        estimator_choice()
        view = st.segmented_control(
            "Show", ("Histogram", "Residuals"), default="Histogram", required=True, **kept("view")
        )

    def chart(analysis: Analysis) -> Chart:
        return replace((results.overlay if view == "Histogram" else results.residuals)(analysis), height=CHART_HEIGHT)

    if view == "Histogram" or live.analysis.study.sample:
        live.add_titled(chart, chart_body, place)
    else:
        with place:
            show([NEEDS_DATA])


def show_heights(live: LiveParts) -> None:
    height_choice()
    live.add(lambda analysis: show(height_table(analysis)))


def show_results() -> None:
    shear_place = open_frame("Results")
    live = LiveParts(with_known_intervals, plain_analysis(workspace()))
    if len(workspace().sites) > 1:
        live.add(lambda _: show_sites())
    show_answer(live)
    words, picture = st.columns([1, 2], gap="medium")
    show_caveats(live, words)
    with picture:
        show_chart(live)
    sizes, notes = st.columns(2, gap="medium")
    with sizes:
        live.add_titled(doubt_chart, bars_body)
    live.add(lambda analysis: show_notes(doubts(analysis)), notes)
    tables = {
        "Parameters": lambda: live.add_titled(results.parameter_table, table_body),
        "Measures of fit": lambda: show([results.measure_table(live.analysis)]),
        "Speeds and power": lambda: live.add_titled(results.quantity_table, table_body),
        "By height": lambda: show_heights(live),
    }
    # Tabs would search the table for controls at every slider step.
    shown = st.segmented_control(
        "Table", tables, default="Parameters", required=True, label_visibility="collapsed", key="results table"
    )
    tables[shown]()
    live.follow_slider(shear_place)


show_results()
