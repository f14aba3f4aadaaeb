"""The choice of turbine."""

import streamlit as st

from pages.components.display import escaped
from pages.components.intake import uploader
from pages.components.state import act, choice, workspace
from weibull_core.actions.changes import change
from weibull_core.actions.side_files import add_curve
from weibull_core.energy.library import CREDIT, library, reference_turbines, turbines_for
from weibull_core.energy.turbines import Turbine

OWN = "own"


def choose_turbine() -> None:
    curve = workspace().curve
    known = ({OWN: curve.turbine} if curve else {}) | library()
    labels = {key: _label(turbine) for key, turbine in known.items()}
    left, right = st.columns(2)
    chosen = choice("turbine", list(known), workspace().analysis.turbine.id or OWN, take_turbine)
    left.selectbox(
        "Turbine", format_func=labels.__getitem__, help=f"Type to search by maker or model. {CREDIT}", **chosen
    )
    with right:
        hint = 'A .wtg or .pow file, or columns named like "Wind speed (m/s)" and "Power (kW)".'
        uploader("Or upload a power curve", add_curve, max_upload_size=1, help=hint)


def offer_turbines_that_fit(hub_height: float) -> None:
    with st.container(horizontal=True):
        for turbine in turbines_for(hub_height):
            st.button(escaped(_label(turbine)), on_click=take_turbine, args=(turbine.id,))


def take_turbine(key: str) -> None:
    act(change, {"turbine": workspace().curve if key == OWN else library()[key]})


def _label(turbine: Turbine) -> str:
    if turbine.source or turbine.id in reference_turbines():
        return turbine.name
    return f"{turbine.name} ({turbine.rated_power:,g} kW, {turbine.rotor_diameter:g} m rotor)"
