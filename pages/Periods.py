"""The papers' study: estimators by year, month, season or hour, or by the columns of a table, at several heights."""

import streamlit as st

from pages.components.display import escaped, progress_bar, show, show_tabs
from pages.components.frame import open_data_page
from pages.components.reports import study_buttons
from pages.components.state import act, bound, kept, setting
from pages.components.study import estimator_choice, height_choice
from weibull_core.actions.changes import change
from weibull_core.climate.periods import GROUPINGS
from weibull_core.fitting.measures import MEASURES
from weibull_core.study.breakdown import available_groupings, periods
from weibull_core.views import period_tables as tables
from weibull_core.views.estimators import letters_sentence
from weibull_core.views.periods import MOST_HISTOGRAMS, NEEDS_TIMES, by_period, default_estimator, heat_map, histograms

analysis = open_data_page("Periods")
groupings = available_groupings(analysis.study)
if not groupings:
    st.info(NEEDS_TIMES)
    st.stop()
grouping = next(key for key in (analysis.settings.group_by, "month", *groupings) if key in groupings)


def measures() -> None:
    names = {key: measure.name for key, measure in MEASURES.items()}
    st.multiselect("Measures of fit", names, format_func=names.__getitem__, **setting("period_measures", "default"))
    show(tables.measure_tables(analysis, grouping))


def small_histograms() -> None:
    labels, step = [part.label for part in periods(analysis.study, grouping)], MOST_HISTOGRAMS - 1
    starts = range(0, len(labels), step)
    first = st.selectbox("From", starts, format_func=labels.__getitem__, width=200) if len(starts) > 1 else 0
    show(histograms(analysis, grouping, first))


def overview() -> None:
    found = analysis.study.fits.found
    names = {key: fit.estimator.title for key, fit in found.items() if fit.estimator.family == "weibull"}
    names = names or {analysis.best.estimator.id: analysis.best.estimator.title}
    usual = list(names).index(default_estimator(analysis))
    key = st.selectbox(
        "k and c by", names, usual, names.__getitem__, width=280, **kept(f"period estimator {list(names)}")
    )
    show([*by_period(analysis, grouping, key), *heat_map(analysis)])


with st.container(horizontal=True, vertical_alignment="bottom"):
    estimator_choice()
    height_choice()
with st.container(horizontal=True, vertical_alignment="bottom"):
    grouped = bound("group_by", grouping, lambda key: act(change, {"group_by": key}))
    st.segmented_control(
        "Group by", groupings, default=grouping, required=True, format_func=GROUPINGS.__getitem__, wrap=True, **grouped
    )
    st.space("stretch")
    study_buttons(grouping)
with progress_bar("Fitting each period…") as progress:
    periods(analysis.study, grouping, progress)
views = {
    "k and c": lambda: show(tables.parameter_tables(analysis, grouping)),
    "Measures": measures,
    "Ranks": lambda: show(tables.rank_views(analysis, grouping)),
    "Speeds and power": lambda: show(tables.quantity_tables(analysis, grouping)),
    "Histograms": small_histograms,
    "Curves and course": overview,
}
if analysis.settings.heights:
    views["Heights"] = lambda: show(
        [*tables.height_table(analysis), *tables.height_table_by_period(analysis, grouping)]
    )
show_tabs(views, "period view")
st.caption(escaped(letters_sentence(analysis.study.fits.found)))
if analysis.study.span:
    st.caption("To limit the dates, open More settings in the sidebar. The range applies to every page.")
