"""How data arrive: uploads and sample sites."""

from dataclasses import replace
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from pages.components.display import escaped, progress_bar
from pages.components.settings import follow_hub, start_settings
from pages.components.state import Failure, adopt, restore, session, try_reading
from weibull_core import WindfitError, limits
from weibull_core.io.containers.unpacking import source_of_bytes, source_of_files
from weibull_core.record import ROLES, ReadOptions, Source
from weibull_core.samples import SAMPLE_SITES
from weibull_core.study.study import Study

AUTOMATIC = ""
JOINED, COMPARED = "Joined into one site", "Compared as sites"
MOST_COMPARED = 50

# Streamlit's server would otherwise buffer any upload over 1 MB in a temporary file.
MultiPartParser.spool_max_size = 2 * limits.FILE_BYTES


def take_in() -> None:
    """Read whatever the visitor has just handed over. It runs before the widgets that new data reset."""
    current = session()
    if current.study is None:
        start_settings()
        adopt(try_reading(next(iter(SAMPLE_SITES.values())).source(), ReadOptions()))
    if files := st.session_state.get(_uploader_key()):
        current.uploads += 1
        _take_uploads(files)
        release(files)
    if readings := current.comparison:
        current.comparison = []
        compare(readings)
    if current.arrival:
        adopt(current.arrival)
        current.arrival = None
    if current.request:
        with st.spinner("Reading…"):
            source, options = current.request
            is_new = current.study is None or current.study.record.source is not source
            sample = next((site for site in SAMPLE_SITES.values() if is_new and site.is_source_of(source)), None)
            outcome = try_reading(source, options, sample.reference_source() if sample else None)
            current.request = None
            adopt(outcome)
    if current.pending:
        restore(current.pending)
        current.pending, current.revision = {}, current.revision + 1
    follow_hub()


def release(files: list[UploadedFile]) -> None:
    """Streamlit keeps an upload until the session ends, unless the visitor removes it by hand."""
    if (context := get_script_run_ctx()) and (remove := getattr(context.uploaded_file_mgr, "remove_file", None)):
        for file in files:
            remove(context.session_id, file.file_id)


def source_row(with_column: bool) -> None:
    current = session()
    assert current.study
    record = current.study.record
    row = st.container(horizontal=True, key="source")
    row.file_uploader(
        "Upload wind data or a project",
        accept_multiple_files=True,
        key=_uploader_key(),
        help="Readings or a frequency table: text, a logger export, Excel, NetCDF, JSON, Parquet, MATLAB, WAsP or "
        "an archive. Drop several files to join a logger's downloads, or to compare sites.",
    )
    names = list(SAMPLE_SITES)
    shown = [name for name, site in SAMPLE_SITES.items() if record.source and site.is_source_of(record.source)]
    key = f"sample {current.revision}"
    row.selectbox(
        "Or pick a sample site",
        names,
        names.index(shown[0]) if shown else None,
        key=key,
        placeholder="Choose a sample",
        on_change=_open_sample,
        args=(key,),
    )
    if with_column:
        with row:
            if current.failure and current.failure.detection.columns:
                column_choice(current.failure.detection.columns, None, of_failure=True)
            elif record.source:
                column_choice(record.detection.columns, record.column, of_failure=False)


def column_choice(columns: tuple[str, ...], chosen: str | None, of_failure: bool) -> None:
    st.selectbox(
        "Column",
        columns,
        columns.index(chosen) if chosen in columns else None,
        help="The wind speed of a series, or the frequencies of a table.",
        **correcting("column", of_failure),
    )


def correcting(option: str, of_failure: bool) -> dict[str, Any]:
    """Arguments for a widget that sets a reading option, of the file that failed or of the one in use."""
    key = f"{option} {session().revision}"
    # Streamlit keeps every callback for the whole session, so one must never hold a file.
    return {"key": key, "on_change": _correct, "args": (option, key, of_failure)}


def _correct(option: str, key: str, of_failure: bool) -> None:
    value = st.session_state[key]
    correct({option: None if value == AUTOMATIC else value}, of_failure)


def correct(changes: dict[str, Any], of_failure: bool) -> None:
    """Read the file that failed, or the one in use, again with these options."""
    current = session()
    subject = current.failure if of_failure else current.study and current.study.record
    if not subject or not subject.source:
        return
    if changes.keys() & {"header_row", "kind"}:  # these bring other columns
        changes = changes | dict.fromkeys(["column", *(f"{role}_column" for role in ROLES)])
    request(subject.source, replace(ReadOptions() if "sheet" in changes else subject.options, **changes))


def request(source: Source, options: ReadOptions) -> None:
    session().request = source, options


def _open_sample(key: str) -> None:
    if name := st.session_state[key]:
        request(SAMPLE_SITES[name].source(), ReadOptions())


def _uploader_key() -> str:
    return f"upload {session().uploads}"


def _take_uploads(files: list[UploadedFile]) -> None:
    """Several files are joined if most of them continue one another, and are otherwise compared."""
    try:
        source = source_of_files([source_of_bytes(file.getvalue(), file.name) for file in files])
    except WindfitError as error:
        adopt(Failure(files[0].name, str(error)))
        return
    with st.spinner(f"Reading {escaped(source.name)}…", show_time=True):
        outcome = try_reading(source, ReadOptions())
    if source.files and not (isinstance(outcome, Study) and 2 * len(outcome.record.detection.joined) > len(files)):
        compare([(file, ReadOptions()) for file in source.files])
    else:
        adopt(outcome)
    if source.files:
        session().files = source


def compare(readings: list[tuple[Source, ReadOptions]]) -> None:
    with progress_bar("Reading each site…") as progress:
        outcomes = []
        for reading in readings:
            outcomes.append(try_reading(*reading))
            progress(len(outcomes) / len(readings))
    session().sites = outcomes
    adopt(next((outcome for outcome in outcomes if isinstance(outcome, Study)), outcomes[0]))


def several_sites_row() -> None:
    """The choice between joining and comparing files, or among a file's stations."""
    current = session()
    assert current.study
    record, key = current.study.record, f"joining {current.revision}"
    if not (current.files or record.detection.stations):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if current.files:
            label, mode = (
                f"The {len(current.files.files):,} files are",
                JOINED if record.source is current.files else COMPARED,
            )
            st.segmented_control(
                label, (JOINED, COMPARED), default=mode, required=True, key=key, on_change=_switch, args=(key,)
            )
        if stations := record.detection.stations:
            chosen = record.options.station
            st.selectbox(
                "Station",
                stations,
                stations.index(chosen) if chosen in stations else None,
                placeholder="All, pooled",
                width=260,
                **correcting("station", of_failure=False),
            )
            label = "Compare the stations" if len(stations) <= MOST_COMPARED else f"Compare the first {MOST_COMPARED}"
            st.button(label, on_click=_compare_stations)


def _switch(key: str) -> None:
    current = session()
    if current.files and st.session_state[key] == JOINED:
        request(current.files, ReadOptions())
    elif current.files:
        current.comparison = [(file, ReadOptions()) for file in current.files.files]


def _compare_stations() -> None:
    current = session()
    if current.study and (record := current.study.record).source:
        stations = record.detection.stations[:MOST_COMPARED]
        current.comparison = [(record.source, replace(record.options, station=name)) for name in stations]
