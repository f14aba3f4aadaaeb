"""Correct the readings to the long term of a reference."""

from collections.abc import Callable
from datetime import date
from typing import Any

import streamlit as st

from pages.components.display import show, show_tabs
from pages.components.frame import open_data_page
from pages.components.intake import corrector, uploader
from pages.components.notices import show_warnings
from pages.components.state import act, choice
from weibull_core.actions.changes import change
from weibull_core.actions.side_files import add_reference, correct_reference
from weibull_core.preparation.long_term_notices import DOUBTS
from weibull_core.record import Record
from weibull_core.study.doubts import doubts
from weibull_core.views import long_term

analysis = open_data_page("Long term", shown_apart=DOUBTS)
if not analysis.study.span:
    st.info("Long-term correction needs readings with timestamps, and these data have none.")
    st.stop()


def correcting(option: str) -> Callable[[Any], None]:
    return lambda value: act(correct_reference, {option: value})


def reference_controls(reference: Record) -> None:
    for name, choices, chosen in (
        ("column", reference.detection.columns, reference.column),
        ("station", reference.detection.stations, reference.options.station),
    ):
        if chosen in choices:
            st.selectbox(
                f"Reference {name}", width=220, **choice(f"reference {name}", list(choices), chosen, correcting(name))
            )
    st.button("Remove the reference", on_click=act, args=(change, {"reference": None}))


def find_reference() -> None:
    st.markdown(
        "Give the site's position for links to twenty years of free hourly wind. Download one service's files, and "
        "upload them together above."
    )
    north, east = analysis.study.position or (None, None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shared: dict[str, Any] = {"format": "%g", "width": 170}
        latitude = st.number_input("Latitude", -90.0, 90.0, north, placeholder="North is positive", **shared)
        longitude = st.number_input("Longitude", -180.0, 180.0, east, placeholder="East is positive", **shared)
        if latitude is None or longitude is None:
            return
        record, reference = analysis.study.record, analysis.settings.reference
        if record.source and not record.detection.position and (latitude, longitude) != (north, east):
            st.button(
                "Keep as the site's position",
                help="The WAsP and windIO files and the project then carry it.",
                on_click=corrector("point"),
                args=((latitude, longitude),),
            )
        if reference and reference.detection.node:
            arguments = correct_reference, {"point": (latitude, longitude)}
            st.button("Use the reference's nearest node", on_click=act, args=arguments)
    for service, links in long_term.download_links(latitude, longitude, date.today()).items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{service}**", width=220)
            for years, url in links.items():
                st.link_button(years, url, icon=":material/open_in_new:")
            if service.startswith("Open-Meteo"):
                st.caption("Its free service is for non-commercial use.", width="content")
    st.caption("Your browser downloads from these services, under their terms. Windfit itself contacts no one.")


with st.container(horizontal=True, vertical_alignment="bottom"):
    hint = "A reanalysis or a nearby station, in any format that Windfit reads, at a step from ten minutes to a day."
    uploader("Upload a reference", add_reference, accept_multiple_files=True, help=hint)
    if analysis.settings.reference:
        reference_controls(analysis.settings.reference)
if analysis.study.long_term:
    show_warnings([notice for notice in doubts(analysis) if notice.code in DOUBTS], key="warnings of the reference")
    views = {
        "Result": lambda: show(long_term.overview(analysis)),
        "Correlation": lambda: show(long_term.scatters(analysis)),
        "Cross-checks": lambda: show(long_term.cross_check_table(analysis)),
        "Find another reference": find_reference,
    }
    show_tabs(views, "long-term view")
elif analysis.settings.reference:
    st.info("Every page shows the measured period. Switch on Long-term, in the sidebar, to use the reference.")
else:
    st.markdown(
        "One year's power density is often 15% from its site's long term. A long record nearby corrects for that."
    )
    find_reference()
