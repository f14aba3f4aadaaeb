"""Gross and net energy, the turbines compared, and the effect of hub height and shear."""

import streamlit as st

from pages.components.budget import edit_budget
from pages.components.display import show, show_tabs
from pages.components.frame import open_data_page
from pages.components.state import kept, workspace
from pages.components.turbine import choose_turbine
from weibull_core.views import energy, net_energy
from weibull_core.views.turbines import ALL_SIZES, SIZES, turbines_of_size

analysis = open_data_page("Energy")
choose_turbine()


def net() -> None:
    charts = net_energy.net_charts(analysis)
    show([net_energy.net_figures(analysis), *charts[:2]])
    if charts:
        edit_budget(analysis)
    show(charts[2:])


def compared() -> None:
    size = st.segmented_control("Size", SIZES, default=ALL_SIZES, required=True, **kept("turbine size"))
    curve = workspace().curve
    show(turbines_of_size(analysis, size, curve.turbine if curve else None))


views = {
    "Net energy": net,
    "Turbine yield": lambda: show(energy.turbine_yield(analysis)),
    "Turbines compared": compared,
    "Height and shear": lambda: show(energy.height_and_shear(analysis)),
}
show_tabs(views, "energy view")
