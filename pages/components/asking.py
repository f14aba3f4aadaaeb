"""Where the reader is unsure, it asks with a picture, and one click settles it."""

from collections.abc import Sequence

import streamlit as st

from pages.components.display import escaped
from pages.components.intake import corrector
from pages.components.state import act
from weibull_core.actions.arrivals import place_atlas
from weibull_core.actions.outcomes import dismiss
from weibull_core.climate.shear import ROUGHNESSES
from weibull_core.record import HEIGHT_RANGE, Candidate
from weibull_core.render.bars import histogram_html
from weibull_core.study.study import Study
from weibull_core.units import SPEED_UNITS, USUAL_UNITS
from weibull_core.views.common import BEST_COLOUR
from weibull_core.views.model import MEASURED_COLOUR, Field
from weibull_core.workspace.model import Refusal

CARD_WIDTH = 160  # px
_NUMBER = Field("", ",.1f", significant=3)


def show_candidates(candidates: Sequence[Candidate], is_refused: bool, chosen: str | None = None) -> None:
    with st.container(horizontal=True, gap="xsmall", key=f"candidates {is_refused}"):
        for index, one in enumerate(candidates):
            with st.container(border=True, width=CARD_WIDTH, gap="xxsmall"):
                st.button(
                    escaped(one.label),
                    f"candidate {is_refused} {index}",
                    on_click=corrector("column", is_refused),
                    args=(one.label,),
                    type="primary" if one.label == chosen else "secondary",
                    width="stretch",
                )
                st.html(histogram_html(one.bars, MEASURED_COLOUR if one.doubt else BEST_COLOUR))
                doubt = f"Its values {one.doubt}." if one.doubt else "It could be wind."
                st.caption(escaped(f"Mean {_NUMBER.text(one.mean)}, up to {_NUMBER.text(one.span[1])}. {doubt}"))


def ask_about_guesses(study: Study) -> None:
    """Below the warnings on an assumed column or unit."""
    record, place = study.record, st.container(gap="xsmall")
    if not record.source:
        return
    is_open = any(one.code in ("column_assumed", "column_chosen") and not one.minor for one in study.notices)
    if is_open and len(record.detection.candidates) > 1:
        with place.popover("See the other columns", icon=":material/bar_chart:"):
            st.caption("Click the wind speed.")
            show_candidates(record.detection.candidates, False, record.column)
    if any(notice.code == "unit_assumed" for notice in record.notices) and (
        moments := study.measured or study.observed
    ):
        place.caption("The mean, if the file is in:")
        with place.container(horizontal=True, gap="xxsmall"):
            for unit in USUAL_UNITS:
                st.button(
                    f"{unit}: {moments.mean * SPEED_UNITS[unit]:.1f} m/s", on_click=corrector("unit"), args=(unit,)
                )


def ask_about_atlas(refusal: Refusal) -> None:
    assert refusal.site
    with st.form("atlas"):
        st.markdown(f"**{escaped(refusal.site.data.name)} is a wind atlas. For which ground and height?**")
        if "roughness" in refusal.site.own:
            st.error(escaped(refusal.message))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names = {length: f"{name}: {length:g} m" for name, length in ROUGHNESSES.items()}
            roughness = st.selectbox("Roughness of the ground", names, 1, names.__getitem__, width=280)
            hub = st.number_input("Hub height over that ground (m)", *HEIGHT_RANGE, 100.0, 10.0, "%g", width=220)
            if st.form_submit_button("Open the atlas", type="primary"):
                act(place_atlas, roughness, hub)
                st.rerun()
            st.form_submit_button("Keep the earlier data", on_click=act, args=(dismiss,))
