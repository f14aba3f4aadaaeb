"""Where and how the fits miss the data."""

from functools import partial

import streamlit as st

from pages.components.display import show, show_tabs
from pages.components.frame import open_data_page
from pages.components.state import setting
from weibull_core.views import diagnostics

analysis = open_data_page("Diagnostics")


def draw(view: diagnostics.View) -> None:
    if view is diagnostics.extreme_readings and analysis.study.sample:
        st.toggle("Remove the extreme readings from every result", **setting("remove_extremes"))
    with st.spinner("Drawing…"):
        items = view(analysis)
    show(items)


show_tabs({name: partial(draw, view) for name, view in diagnostics.VIEWS.items()}, "diagnostics view")
