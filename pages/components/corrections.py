"""Widgets that correct the reader's guesses."""

from collections.abc import Mapping

import numpy as np
import streamlit as st

from pages.components.display import escaped, show
from pages.components.intake import AUTOMATIC, column_choice, corrector
from pages.components.state import choice, clearable, workspace
from weibull_core.io.grids.dates import ORDER_NAMES
from weibull_core.io.tables.class_edges import LABEL_MEANINGS
from weibull_core.record import KINDS, NO_COLUMN, ROLES, Record
from weibull_core.units import SPEED_UNITS
from weibull_core.views.source import preview_table

ROLE_LABELS = {"sd": "Speed's sd"}


def show_corrections(record: Record) -> None:
    """For the file that was just refused, if there is one, and otherwise for the file in use."""
    refusal = workspace().refusal
    refused = refusal.site if refusal else None
    data, used = (refused or workspace().site).data, None if refused else record
    found = (used or data.outcome()).detection
    if data.source is None:
        return
    options = data.options

    def choose(label: str, name: str, choices: Mapping[str, str], guess: str | None) -> None:
        value = getattr(options, name)
        names = {
            AUTOMATIC: f"Automatic ({choices[guess]})" if guess and guess in choices and not value else "Automatic",
            **choices,
        }
        chosen = choice(name, list(names), value if value in names else AUTOMATIC, corrector(name, not used))
        st.selectbox(label, format_func=names.__getitem__, width=200, **chosen)

    st.subheader(f"Correct a guess about {escaped(data.name)}", anchor=False)
    with st.container(horizontal=True):
        if len(found.sheets) > 1:
            choose("Sheet", "sheet", {sheet: sheet for sheet in found.sheets}, found.sheet)
        with st.container(width=300):
            column_choice(found.columns, used.column if used else options.column, not used)
        choose("Unit", "unit", {unit: unit for unit in SPEED_UNITS}, used.unit if used else None)
        choose("Series or table", "kind", {kind: kind for kind in KINDS}, used.kind if used else None)
        st.number_input(
            "Header row",
            0,
            2000,
            placeholder="Automatic" + (f" ({found.header_row or 'none'})" if found.header_row is not None else ""),
            help="The row with the column names, as numbered in the preview. 0 says that there is none.",
            width=200,
            **clearable("header_row", options.header_row, corrector("header_row", not used)),
        )
        if found.date_order or options.date_order:
            choose("Date order", "date_order", ORDER_NAMES, found.date_order)
        if found.class_labels or options.class_labels:
            choose("Class labels are", "class_labels", LABEL_MEANINGS, found.class_labels)
    if found.names and (not used or used.kind == "series"):
        with st.container(horizontal=True):
            guesses = dict.fromkeys(ROLES, NO_COLUMN) | dict(found.roles) if used else {}
            for role in ROLES:
                names = {name: name for name in (NO_COLUMN, *found.names, guesses.get(role, NO_COLUMN))}
                choose(ROLE_LABELS.get(role, role.capitalize()), f"{role}_column", names, guesses.get(role))
    if found.node:
        _choose_point(options.point or found.node, not used)
    st.caption("The measurement height is set in the sidebar.")
    if found.preview:
        show([preview_table(found)])


def _choose_point(point: tuple[float, float], is_refused: bool) -> None:
    with st.form("point", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        latitude = st.number_input("Latitude", -90.0, 90.0, float(np.clip(point[0], -90, 90)), format="%g", width=200)
        longitude = st.number_input(
            "Longitude", -180.0, 360.0, float(np.clip(point[1], -180, 360)), format="%g", width=200
        )
        if st.form_submit_button("Read the nearest node"):
            corrector("point", is_refused)((latitude, longitude))
            st.rerun()
