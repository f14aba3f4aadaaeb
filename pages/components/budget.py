"""The editable tables of losses and uncertainties."""

from functools import partial

import pandas as pd
import streamlit as st

from pages.components.state import act, session, workspace
from weibull_core.actions.changes import change
from weibull_core.energy.exceedance import Term
from weibull_core.energy.losses import LOSSES, SPEED_UNCERTAINTIES, title_of
from weibull_core.study.analysis import Analysis
from weibull_core.study.net_energy import net_energy


def edit_budget(analysis: Analysis) -> None:
    net, (left, right) = net_energy(analysis), st.columns([2, 3])
    with left:
        _editor("loss", "Losses", net.losses)
    with right:
        _editor("uncertainty", "Uncertainties", net.uncertainties)
    st.caption(
        "Assumed values are planning defaults, not findings about this site. Double-click a figure to replace it, "
        "and clear it to get the default back. Add a row for another loss."
    )


def _editor(setting: str, title: str, terms: dict[str, Term]) -> None:
    st.markdown(f"**{title}**")
    is_loss = setting == "loss"
    names = [
        title_of(name) + ("" if is_loss else " (of speed)" if name in SPEED_UNCERTAINTIES else " (of energy)")
        for name in terms
    ]
    frame = pd.DataFrame(
        {"Item": names, "%": [t.percent for t in terms.values()], "Basis": [t.basis for t in terms.values()]}
    )
    key = f"{setting} {session().done}"
    st.data_editor(
        frame,
        hide_index=True,
        num_rows="dynamic" if is_loss else "fixed",
        disabled=["Basis"] if is_loss else ["Item", "Basis"],
        column_config={"%": st.column_config.NumberColumn(min_value=0, max_value=99, format="%.1f")},
        row_height=28,
        key=key,
        on_change=partial(_take_edits, setting, key, list(terms)),
    )


def _take_edits(setting: str, key: str, names: list[str]) -> None:
    edits, chosen = st.session_state[key], dict(workspace().site.own.get(setting, ()))
    if any(not row.get("Item") or row.get("%") is None for row in edits["added_rows"]):
        return  # the new row is still being typed
    for row, changes in edits["edited_rows"].items():
        name = names[int(row)]
        percent = changes.get("%", chosen.get(name, LOSSES.get(name)))
        chosen.pop(name, None)
        if changes.get("Item") and name in LOSSES:
            chosen[name] = 0
        if percent is not None:
            chosen[changes.get("Item") or name] = percent
    chosen |= {row["Item"]: row["%"] for row in edits["added_rows"]}
    for name in (names[row] for row in edits["deleted_rows"]):
        chosen = (
            chosen | {name: 0} if name in LOSSES else {other: value for other, value in chosen.items() if other != name}
        )
    act(change, {setting: chosen})
