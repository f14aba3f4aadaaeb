"""Data entered on the page: pasted cells, a typed table, or summary statistics."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from pages.components.display import escaped
from pages.components.settings import HEIGHT_INPUT
from pages.components.state import kept, session, workspace
from weibull_core import WindfitError, air, density_at_elevation, from_summary
from weibull_core.actions.arrivals import enter, set_for_entry
from weibull_core.io.given import editable_rows, source_of_pasted_cells, source_of_typed_table
from weibull_core.record import FrequencyTable, ReadOptions
from weibull_core.units import USUAL_UNITS
from weibull_core.workspace.inputs import Input

_SUMMARIES = {
    "Mean and standard deviation": ("mean", "sd"),
    "Mean and power density": ("mean", "power_density"),
    "Mean and energy pattern factor": ("mean", "energy_pattern_factor"),
    "Mean and k": ("mean", "k"),
    "k and c": ("k", "c"),
}
_SUMMARY_LABELS = {
    "mean": "Mean speed (m/s)",
    "sd": "Standard deviation (m/s)",
    "power_density": "Power density (W/m²)",
    "energy_pattern_factor": "Energy pattern factor",
    "k": "Shape k",
    "c": "Scale c (m/s)",
}
_COLUMNS, _FREQUENCIES = ["Speed class", "Frequency"], ("percent", "counts")


@dataclass
class Draft:
    """The cells as they were typed, in their own unit. They move no figure until they are used."""

    cells: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame([(f"{n}-{n + 1}", 0.0) for n in range(12)], columns=_COLUMNS)
    )
    drawn_with: pd.DataFrame | None = None  # the editor holds its edits to these


@st.dialog("Type or paste data", width="medium", on_dismiss="rerun")
def entry_dialog() -> None:
    hint = "Blank, it is taken from the header, or else assumed to be 10 m."
    typed = workspace().site.own.get("height")
    height = st.number_input("Measured at (m)", value=typed, help=hint, width=200, **HEIGHT_INPUT)
    forms = {"Type a table": _type_table, "Paste cells": _paste_cells, "Summary figures": _enter_summary}
    for tab, form in zip(st.tabs(list(forms)), forms.values(), strict=True):
        with tab:
            form(height)


def _paste_cells(height: float | None) -> None:
    text = st.text_area("Cells copied from a spreadsheet or a paper, with their header", height=240, **kept("pasted"))
    if st.button("Use the pasted cells", type="primary"):
        _use(lambda: Input(source_of_pasted_cells(text or "")), height)


def _type_table(height: float | None) -> None:
    draft: Draft = st.session_state.setdefault("draft", Draft())
    key = f"editor {session().versions['editor']}"
    if key not in st.session_state:
        draft.drawn_with = draft.cells
    with st.container(horizontal=True):
        cells = st.data_editor(
            draft.drawn_with, num_rows="dynamic", hide_index=True, width=400, height=330, row_height=28, key=key
        )
        draft.cells = cells.reset_index(drop=True)
        with st.container(width=250):
            unit = st.selectbox("Unit of the classes", USUAL_UNITS, **kept("typed unit"))
            kind = st.selectbox("Frequencies are", _FREQUENCIES, **kept("typed kind"))
            st.caption("Write classes like 2-3, <1, >20 or Calm. Add rows at the bottom.")
            is_used = st.button("Use this table", type="primary")
            if isinstance(workspace().analysis.study.record.data, FrequencyTable):
                st.button("Start from the table in use", on_click=_copy_table_in_use)
    if is_used and not cells[_COLUMNS[1]].any():
        st.error("Every frequency is 0. Double-click a cell to type one.")
    elif is_used:
        rows = zip(cells[_COLUMNS[0]].fillna(""), cells[_COLUMNS[1]].astype(float).tolist(), strict=True)
        _use(lambda: Input(source_of_typed_table(rows, unit, kind == "counts"), ReadOptions(kind="table")), height)


def _copy_table_in_use() -> None:
    if isinstance(table := workspace().analysis.study.record.data, FrequencyTable):
        st.session_state["draft"] = Draft(pd.DataFrame(editable_rows(table), columns=_COLUMNS))
        st.session_state.update({"typed unit": "m/s", "typed kind": _FREQUENCIES[table.are_counts]})
        session().versions["editor"] += 1


def _enter_summary(height: float | None) -> None:
    names = _SUMMARIES[st.radio("What is known", list(_SUMMARIES), horizontal=True, **kept("summary_kind"))]
    with st.container(horizontal=True):
        values = {
            name: st.number_input(_SUMMARY_LABELS[name], value=None, format="%g", width=220, **kept(f"summary_{name}"))
            for name in names
        }
    density = _density_of_entry()
    if "power_density" in names:
        st.caption(f"It is taken to hold in air of {density:.3f} kg/m³. For another, set the air density first.")
    if not st.button("Use these figures", type="primary"):
        return
    if None in values.values():
        st.error("Fill in both figures.")
    else:
        _use(lambda: Input.to_save(from_summary(density=density, **values)), height)


def _density_of_entry() -> float:
    values = set_for_entry(workspace())
    if values["elevation"] is not None:
        return density_at_elevation(values["elevation"])
    return air.STANDARD_DENSITY if isinstance(values["density"], str) else float(values["density"])


def _use(make: Callable[[], Input], height: float | None) -> None:
    """An error is shown beside what was typed. But the page can ask which column is meant."""
    try:
        outcome = enter(workspace(), make(), height)
    except WindfitError as error:
        st.error(escaped(str(error)))
        return
    if outcome.refusal and not outcome.refusal.detection.candidates:
        st.error(escaped(outcome.refusal.message))
    else:
        session().workspace = outcome
        st.switch_page("app.py")
