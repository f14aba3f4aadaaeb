"""Warnings and notes. A warning carries the button that mends it, where there is one."""

from contextlib import nullcontext
from html import escape

import streamlit as st

from pages.components.display import escaped
from pages.components.state import act, plain_analysis, workspace
from weibull_core.actions.changes import apply_remedy, recommend, undo_remedies
from weibull_core.notices import Notice, Remedy
from weibull_core.study.analysis import Analysis
from weibull_core.study.recommended import recommended_changes, removed_share
from weibull_core.study.remedies import remedy_label


def show_warnings(notices: list[Notice], folded: bool = False, key: str = "warnings") -> None:
    if not (warnings := [notice for notice in notices if not notice.minor]):
        return
    offered: list[Remedy] = []
    title = f"Warnings on these data ({len(warnings)})"
    with (
        st.expander(title, icon=":material/warning:") if folded else nullcontext(),
        st.container(gap="xsmall", key=key),
    ):
        for index, notice in enumerate(warnings):
            with st.container(gap="xxsmall"):
                st.warning(escaped(notice.message))
                if notice.remedy and notice.remedy not in offered:
                    offered.append(notice.remedy)
                    st.button(
                        escaped(remedy_label(notice.remedy)) + _cost(plain_analysis(workspace()), notice.remedy),
                        f"{key} {index}",
                        on_click=act,
                        args=(apply_remedy, notice.remedy),
                    )


def show_notes(notices: list[Notice]) -> None:
    """As HTML, since one note may change with the slider, and so long a list is slow to parse as Markdown."""
    if notes := "".join(f"<li>{escape(notice.message)}</li>" for notice in notices if notice.minor):
        st.html(f'<ul class="note">{notes}</ul>')


def _cost(analysis: Analysis, remedy: Remedy) -> str:
    if (share := removed_share(analysis, remedy)) is None:
        return ""
    amount = "none" if not share else "under 0.1%" if share < 0.001 else f"{share:.1%}"
    return f" (removes {amount} of the fitted readings)"


def recommend_button(analysis: Analysis) -> None:
    if changes := recommended_changes(analysis):
        steps = "; ".join(remedy_label({name: value}).lower() for name, value in changes.items())
        label, icon = f"Apply the recommended settings{_cost(analysis, changes)}", ":material/auto_fix_high:"
        st.button(label, help=f"{steps.capitalize()}.", icon=icon, on_click=act, args=(recommend,))
    undo_button()


def undo_button() -> None:
    if workspace().site.undo:
        st.button("Undo the remedies", icon=":material/undo:", on_click=act, args=(undo_remedies,))
