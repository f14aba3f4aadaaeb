"""The fits by year, month, season and hour, or by the columns of a table."""

import streamlit as st

from pages.components.display import progress_bar, show
from pages.components.frame import open_data_page
from pages.components.state import kept
from weibull_core.climate.periods import GROUPINGS
from weibull_core.study.breakdown import available_groupings, periods
from weibull_core.views.periods import NEEDS_TIMES, by_period, default_estimator, heat_map

analysis = open_data_page("Periods")
groupings = available_groupings(analysis.study)
if not groupings:
    st.info(NEEDS_TIMES)
    st.stop()

show(heat_map(analysis))
fits = {key: fit for key, fit in analysis.study.fits.found.items() if fit.estimator.family == "weibull"}
with st.container(horizontal=True, vertical_alignment="bottom"):
    grouping = st.segmented_control(
        "Group by",
        groupings,
        default="month" if "month" in groupings else groupings[0],
        required=True,
        format_func=GROUPINGS.__getitem__,
        wrap=True,
        **kept(f"grouping {groupings}"),
    )
    estimator = st.selectbox(
        "k and c by",
        fits,
        list(fits).index(default_estimator(analysis)),
        lambda key: fits[key].estimator.name,
        width=280,
        **kept(f"period estimator {list(fits)}"),
    )
if analysis.study.span:
    st.caption("To limit the dates, open More settings in the sidebar. The range applies to every page.")
with progress_bar("Fitting each period…") as progress:
    periods(analysis.study, grouping, progress)
show(by_period(analysis, grouping, estimator))
