"""The main page: the best fit, every estimator's curve, the tables and the report."""

from dataclasses import replace

import streamlit as st

from pages.components.display import escaped, show, show_figures, show_notes, show_tabs, show_warnings
from pages.components.frame import describe, open_data_page
from pages.components.reports import report_buttons
from pages.components.settings import kept
from pages.components.sites import show_sites
from weibull_core.fitting.measures import MEASURES, RANKING_MEASURES
from weibull_core.study.bootstrap import is_resampled
from weibull_core.study.verdict import best_fit_sentence
from weibull_core.views import results

analysis = open_data_page("Results")
with st.container():
    show_sites(analysis)
analysis = replace(analysis, with_intervals=is_resampled(analysis.study))
found = analysis.study.fits.found

with st.container(gap="xsmall"):
    st.subheader(escaped(best_fit_sentence(analysis)), anchor=False)
    st.caption(describe(analysis))
    show_figures(results.headline(analysis))
    st.markdown(escaped(results.context_sentence(analysis)))
show_warnings(analysis.notices)
correction = st.empty()
if any(notice.code.endswith("_assumed") for notice in analysis.study.record.notices):
    correction.page_link("pages/Data.py", label="Correct what was assumed", icon=":material/edit:")

with st.container(horizontal=True, vertical_alignment="bottom"):
    st.selectbox(
        "Rank by",
        RANKING_MEASURES,
        format_func=lambda key: MEASURES[key].name,
        help=MEASURES[analysis.measure].help,
        width=190,
        **kept("measure"),
    )
    chosen = st.multiselect(
        "Highlight",
        list(found),
        format_func=lambda key: found[key].estimator.name,
        placeholder="The best three",
        width=270,
        **kept("highlighted"),
    )
    view = st.segmented_control("Show", ("Histogram", "Residuals"), default="Histogram", required=True, **kept("view"))
    report_buttons(analysis)

chart = results.overlay if view == "Histogram" else results.residuals
show([chart(analysis, [found[key] for key in chosen])])
show_notes(analysis.notices)
tables = {
    "Parameters": lambda: show([results.parameter_table(analysis)]),
    "Measures of fit": lambda: show([results.measure_table(analysis)]),
    "Speeds and power": lambda: show([results.quantity_table(analysis)]),
}
show_tabs(tables, "results table")
