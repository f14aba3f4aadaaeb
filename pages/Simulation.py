"""How well each estimator recovers known parameters."""

from typing import Any

import streamlit as st

from pages.components.display import download, escaped, progress_bar, show
from pages.components.frame import open_page
from pages.components.state import kept
from weibull_core import WindfitError, simulate
from weibull_core.certainty.simulation import CLASSIC_ESTIMATORS, SCALES, SHAPES, SIZES, default_simulation
from weibull_core.fitting.lookup import search_label
from weibull_core.fitting.registry import TWO_PARAMETER_ESTIMATORS
from weibull_core.render.plain_text import table_csv
from weibull_core.units import KMH, KNOT
from weibull_core.views.simulation import simulation_charts, simulation_table

ROUNDINGS = {"None": 0.0, "0.1 m/s": 0.1, "1 km/h": KMH, "1 knot": KNOT, "1 m/s": 1.0}

open_page("Simulation")
st.caption("Samples are drawn from known Weibull laws and fitted, many times over. Your own data play no part here.")

with st.expander("Change the simulation"), st.form("simulation", border=False):
    left, right = st.columns(2)
    choices: dict[str, Any] = {
        "shapes": left.multiselect("True k", SHAPES, SHAPES, "{:g}".format, **kept("shapes")),
        "scales": right.multiselect("True c (m/s)", SCALES, [8.0], "{:g}".format, **kept("scales")),
        "sizes": st.multiselect("Sample sizes", SIZES, SIZES, "{:,}".format, **kept("sizes")),
        "estimators": st.multiselect(
            "Estimators",
            TWO_PARAMETER_ESTIMATORS,
            CLASSIC_ESTIMATORS,
            search_label,
            wrap=True,
            **kept("simulated"),
        ),
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choices["repeats"] = st.number_input("Repeats", 1, 10_000, 20, width=140, **kept("repeats"))
        choices["rounding"] = ROUNDINGS[st.selectbox("Round readings to", ROUNDINGS, width=160, **kept("rounding"))]
        choices["calm_below"] = st.number_input(
            "Log as calm below (m/s)", 0.0, 10.0, 0.0, 0.1, width=180, **kept("calm_below")
        )
        choices["seed"] = st.number_input("Seed", 0, 10**6, 0, width=120, **kept("seed"))
        is_started = st.form_submit_button("Run the simulation", type="primary")

if is_started:
    try:
        with progress_bar("Fitting samples…") as progress:
            st.session_state["simulation rows"] = simulate(**choices, progress=progress)
    except WindfitError as error:
        st.error(escaped(str(error)))

if "simulation rows" not in st.session_state:
    with st.spinner("Running the default simulation…"):
        st.session_state["simulation rows"] = default_simulation()

if rows := st.session_state["simulation rows"]:
    table = simulation_table(rows)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = st.selectbox(
            "Ratios at n", sorted({row.n for row in rows}, reverse=True), format_func="{:,}".format, width=160
        )
        shapes = sorted({row.k for row in rows})
        shape = st.selectbox("Errors at k", shapes, len(shapes) // 2, "{:g}".format, width=160)
        download("Download CSV", lambda: table_csv(table), "windfit-simulation.csv")
    show([*simulation_charts(rows, size, shape), table])
