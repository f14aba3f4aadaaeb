"""Gross and net energy, the turbines compared, and the effect of hub height and shear."""

import streamlit as st

from pages.components.budget import edit_budget
from pages.components.display import escaped, show, show_tabs
from pages.components.frame import open_data_page
from pages.components.state import kept, workspace
from pages.components.turbine import choose_turbine, offer_turbines_that_fit
from weibull_core.study.support import why_no_energy
from weibull_core.views import energy, net_energy
from weibull_core.views.turbines import ALL_SIZES, SIZES, turbines_of_size

analysis = open_data_page("Energy")
choose_turbine()
if (reason := why_no_energy(analysis)) and analysis.site.hub_height:
    st.info(escaped(reason))
    offer_turbines_that_fit(analysis.site.hub_height)
else:
    st.caption("The figures hold where the wind was measured, not at a more sheltered or more exposed place.")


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
if reason:
    del views["Net energy"], views["Turbine yield"]
show_tabs(views, f"energy view {len(views)}")
