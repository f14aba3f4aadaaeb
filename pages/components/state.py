"""One visitor's workspace, and how a widget shows and changes it. No cache is shared between visitors."""

import gc
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from inspect import signature
from typing import Any

import streamlit as st

from pages.components.display import escaped, progress_bar
from weibull_core.actions.arrivals import open_sample
from weibull_core.actions.changes import change
from weibull_core.samples import SAMPLE_SITES
from weibull_core.study.analysis import Analysis
from weibull_core.study.settings import DEFAULTS
from weibull_core.workspace.model import Workspace

Action = Callable[..., Workspace]


@dataclass
class Session:
    workspace: Workspace
    waiting: list[tuple[Action, tuple[Any, ...]]] = field(default_factory=list)  # until the page can show progress
    page: str = ""
    done: int = 0  # actions, so that a form can start afresh after one
    versions: Counter[str] = field(default_factory=Counter)  # of the widgets' keys


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session(open_sample(Workspace(), next(iter(SAMPLE_SITES))))
    current: Session = st.session_state["session"]
    return current


def workspace() -> Workspace:
    return session().workspace


def plain_analysis(of: Workspace) -> Analysis:
    """A project may ask for slower results or a brief report, but each page asks for what it shows."""
    return of.analysis.once(
        "plain", lambda: of.analysis.using(intervals=False, periods=False, other_laws=False, brief=False)
    )


def act(action: Action, *arguments: Any) -> None:
    session().waiting.append((action, arguments))


def catch_up() -> None:
    """Carry out the actions. One that a click interrupts is carried out by the next run."""
    current = session()
    while current.waiting:
        action, arguments = current.waiting[0]
        with st.spinner("Working…", show_time=True), progress_bar("Reading…") as progress:
            extras = {"progress": progress} if "progress" in signature(action).parameters else {}
            current.workspace = action(current.workspace, *arguments, **extras)
            del current.waiting[0]
            current.done += 1
        gc.collect()  # earlier runs of a page hold earlier data in reference cycles
        if (refusal := current.workspace.refusal) and not refusal.site:
            st.toast(escaped(refusal.title), icon=":material/error:")  # the reason may be scrolled out of sight


def bound(name: str, value: Any, take: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments for a widget that is drawn with `value`. If it holds another, a new key replaces it.

    Streamlit keeps every callback for the whole session, so `take` must hold no data.
    """
    versions, name = session().versions, f"{session().page} {name}"
    if not _is_same(st.session_state.get(f"{name} {versions[name]}", value), value):
        versions[name] += 1
    key = f"{name} {versions[name]}"
    return {"key": key, "on_change": lambda: take(st.session_state[key])}


def clearable(name: str, value: Any, take: Callable[[Any], None]) -> dict[str, Any]:
    """The same with the value, for a box that may be left blank. Streamlit allows that only if it starts so."""
    arguments = bound(name, value, take)
    st.session_state.setdefault(arguments["key"], value)
    return {"value": None} | arguments


def _is_same(held: Any, value: Any) -> bool:
    return (
        math.isclose(held, value, abs_tol=1e-12)
        if isinstance(held, float) and isinstance(value, float)
        else held == value
    )


def setting(name: str, argument: str = "value") -> dict[str, Any]:
    """Arguments for the widget of a setting. `argument` is the one by which that widget takes its value."""
    value = getattr(workspace().analysis.settings, name)
    value = list(value) if isinstance(value, tuple) else value

    def take(new: Any) -> None:
        act(change, {name: new})

    return clearable(name, value, take) if DEFAULTS[name] is None else {argument: value} | bound(name, value, take)


def choice(name: str, options: list[Any], value: Any, take: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments for a select box."""
    value = value if value in options else None
    return {"options": options, "index": None if value is None else options.index(value)} | bound(
        name, value, lambda new: None if new is None else take(new)
    )


def chosen_setting(name: str, options: Any) -> dict[str, Any]:
    return choice(
        name, list(options), getattr(workspace().analysis.settings, name), lambda new: act(change, {name: new})
    )


def kept(key: str) -> dict[str, Any]:
    """Arguments for a widget that moves no figure, such as the choice of a view. It survives a page switch."""
    return {"key": key, "persist_state": "session"}
