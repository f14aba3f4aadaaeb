"""Correct the readings to the long term of a reference."""

from dataclasses import replace
from datetime import date
from typing import Any

import streamlit as st

from pages.components.display import escaped, show, show_tabs
from pages.components.frame import open_data_page
from pages.components.intake import correct, release
from pages.components.notices import show_warnings
from pages.components.settings import change_settings
from pages.components.state import session
from weibull_core import WindfitError
from weibull_core.io.containers.unpacking import source_of_bytes, source_of_files
from weibull_core.preparation.long_term_notices import DOUBTS
from weibull_core.reading import open_source
from weibull_core.record import ReadOptions, Record, Source
from weibull_core.study.doubts import doubts
from weibull_core.views import long_term

analysis = open_data_page("Long term", shown_apart=DOUBTS)
if not analysis.study.span:
    st.info("Long-term correction needs readings with timestamps, and these data have none.")
    st.stop()


def use(source: Source, options: ReadOptions) -> None:
    with st.spinner("Aligning the reference…"):
        record = open_source(source, options)
        if record.detection.stations and not options.station:
            record = open_source(source, replace(options, station=record.detection.stations[0]))
    change_settings(reference=record, long_term=True)


def upload_reference() -> None:
    hint = "A reanalysis or a nearby station, in any format that Windfit reads, at a step from ten minutes to a day."
    key = f"reference {session().uploads}"
    if files := st.file_uploader("Upload a reference", accept_multiple_files=True, key=key, help=hint):
        sources = [source_of_bytes(file.getvalue(), file.name) for file in files]
        session().uploads += 1
        release(files)
        use(source_of_files(sources), ReadOptions())


def correct_reference(reference: Record) -> None:
    found, source, revision = reference.detection, reference.source, session().revision
    assert source
    for name, choices, chosen in (
        ("column", found.columns, reference.column),
        ("station", found.stations, reference.options.station),
    ):
        if chosen in choices:
            wanted = st.selectbox(
                f"Reference {name}", choices, choices.index(chosen), key=f"reference {name} {revision}", width=220
            )
            if wanted != chosen:
                use(
                    source,
                    replace(reference.options, column=wanted)
                    if name == "column"
                    else replace(reference.options, station=wanted),
                )
    if st.button("Remove the reference"):
        change_settings(reference=None)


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
                on_click=correct,
                args=({"point": (latitude, longitude)}, False),
            )
        if (
            reference
            and reference.source
            and reference.detection.node
            and st.button("Use the reference's nearest node")
        ):
            use(reference.source, replace(reference.options, point=(latitude, longitude)))
    for service, links in long_term.download_links(latitude, longitude, date.today()).items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{service}**", width=220)
            for years, url in links.items():
                st.link_button(years, url, icon=":material/open_in_new:")
    st.caption("Your browser downloads from these services, under their terms. Windfit itself contacts no one.")


controls, errors = st.container(horizontal=True, vertical_alignment="bottom"), st.container()
try:
    with controls:
        upload_reference()
        if analysis.settings.reference:
            correct_reference(analysis.settings.reference)
except WindfitError as error:
    errors.error(f"**The reference cannot be used.** {escaped(str(error))}")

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
