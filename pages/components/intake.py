"""How files and samples arrive, and how their reading is corrected."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.components.entry import entry_dialog
from pages.components.state import Action, act, choice, session, workspace
from weibull_core import limits
from weibull_core.actions.arrivals import add_files, correct_refused, open_sample
from weibull_core.actions.changes import correct
from weibull_core.io.containers.unpacking import source_of_bytes
from weibull_core.samples import SAMPLE_SITES

AUTOMATIC = ""

# Streamlit's server would otherwise buffer any upload over 1 MB in a temporary file.
MultiPartParser.spool_max_size = 2 * limits.FILE_BYTES


def uploader(label: str, action: Action, **options: Any) -> None:
    """It hands its files to the action, and is then replaced by an empty one, whatever became of them."""
    key = f"{label} {session().versions[label]}"

    def take() -> None:
        if not (held := st.session_state[key]):
            return
        files = held if isinstance(held, list) else [held]
        sources = [source_of_bytes(file.getvalue(), file.name) for file in files]
        act(action, sources if isinstance(held, list) else sources[0])
        session().versions[label] += 1
        # Streamlit keeps an upload until the session ends, unless the visitor removes it by hand.
        if (context := get_script_run_ctx()) and (remove := getattr(context.uploaded_file_mgr, "remove_file", None)):
            for file in files:
                remove(context.session_id, file.file_id)

    st.file_uploader(label, key=key, on_change=take, **options)


def source_row(with_column: bool) -> None:
    record, refusal = workspace().analysis.study.record, workspace().refusal
    with st.container(horizontal=True, vertical_alignment="bottom", key="source"):
        uploader(
            "Upload wind data or a project",
            add_files,
            accept_multiple_files=True,
            help="Readings or a frequency table: text, a logger export, Excel, NetCDF, JSON, Parquet, MATLAB, WAsP or "
            "an archive. Drop several files to join a logger's downloads, or to compare sites. A cleaning log, a "
            "power curve or a reference may come with them.",
        )
        is_entering = st.button("Type or paste a table", icon=":material/keyboard:", key="entry")
        shown = next((name for name, site in SAMPLE_SITES.items() if site.is_source_of(record.source)), None)
        samples = choice("sample", list(SAMPLE_SITES), shown, partial(act, open_sample))
        st.selectbox("Or pick a sample site", placeholder="Choose a sample", **samples)
        if with_column and refusal and refusal.site and refusal.detection.columns:
            column_choice(refusal.detection.columns, refusal.site.data.options.column, is_refused=True)
        elif with_column and record.source:
            column_choice(record.detection.columns, record.column, is_refused=False)
    if is_entering:
        entry_dialog()


def column_choice(columns: Iterable[str], chosen: str | None, is_refused: bool) -> None:
    hint = "The wind speed of a series, or the frequencies of a table."
    st.selectbox("Column", help=hint, **choice("column", list(columns), chosen, corrector("column", is_refused)))


def corrector(option: str, is_refused: bool = False) -> Callable[[Any], None]:
    """It sets a reading option, of the data that were refused or of those in use."""
    return lambda value: act(
        correct_refused if is_refused else correct, {option: None if value == AUTOMATIC else value}
    )
