"""The choices of a study, which several pages offer: its estimators and its heights."""

import streamlit as st

from pages.components.state import act, bound, workspace
from weibull_core.actions.changes import change
from weibull_core.fitting.lookup import search_label
from weibull_core.fitting.registry import WEIBULL_ESTIMATORS


def estimator_choice() -> None:
    chosen = workspace().analysis.settings.estimators
    shown = [] if chosen == WEIBULL_ESTIMATORS else list(chosen)
    st.multiselect(
        "Estimators",
        WEIBULL_ESTIMATORS,
        shown,
        search_label,
        placeholder=f"All {len(WEIBULL_ESTIMATORS)}",
        filter_mode="contains",
        wrap=True,
        help="Type a name or its letters. The choice holds for every table, chart, ranking and report.",
        **bound("estimators", shown, lambda keys: act(change, {"estimators": keys or None})),
    )


def height_choice() -> None:
    text = ", ".join(f"{height:g}" for height in workspace().analysis.settings.heights)
    st.text_input(
        "Heights (m)",
        text,
        placeholder="10, 50, 80",
        help="Each follows the rules of the hub: the nearest cup, the shear and the air.",
        width=170,
        **bound("heights", text, lambda new: act(change, {"heights": ",".join(new.split())})),
    )
