"""The turbines that come with Windfit."""

import difflib
import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from weibull_core.energy.turbines import Turbine, cut_out_notices
from weibull_core.notices import Notice

DEFAULT_TURBINE = "iea-3.4mw"
CREDIT = (
    "Power curves are from the Open Energy Platform's wind turbine library (© Reiner Lemoine Institut), under the "
    "Open Database License, and from NREL's turbine-models."
)
MOST_SUGGESTED, MOST_OFFERED = 5, 4
WIDEST_ROTOR = 1.2  # times the hub height, which leaves the tips well clear of the ground
NEXT_ROTOR = 0.65


@cache
def reference_turbines() -> dict[str, Turbine]:
    return _load("turbines.json")


@cache
def library() -> dict[str, Turbine]:
    """By id: the reference turbines, and then the rest by name."""
    products = _load("turbines-oep.json") | _load("turbines-nrel.json")
    return reference_turbines() | dict(sorted(products.items(), key=lambda item: _in_name_order(item[1].name)))


def find_turbine(name: str) -> Turbine | None:
    """With or without its maker, whatever the letter case, spaces and hyphens."""
    return _by_spelling().get(_spelling(name))


def turbines_for(hub_height: float) -> list[Turbine]:
    """A few that such a tower could carry: the largest, and then ever smaller ones."""
    found: list[Turbine] = []
    widest = WIDEST_ROTOR * hub_height
    for turbine in sorted(library().values(), key=lambda one: -(one.rotor_diameter or 0)):
        if turbine.rotor_diameter and turbine.rotor_diameter <= widest and len(found) < MOST_OFFERED:
            found.append(turbine)
            widest = NEXT_ROTOR * turbine.rotor_diameter
    return found


def nearest_turbines(name: str) -> list[str]:
    """Ids that contain the name, and then those that resemble it."""
    known, wanted = _by_spelling(), _spelling(name)
    close = difflib.get_close_matches(wanted, known, 3 * MOST_SUGGESTED, cutoff=0.5)
    matches = [*(spelling for spelling in known if wanted and wanted in spelling), *close]
    return list(dict.fromkeys(str(known[spelling].id) for spelling in matches))[:MOST_SUGGESTED]


@cache
def _by_spelling() -> dict[str, Turbine]:
    known: dict[str, Turbine] = {}
    for key, turbine in library().items():
        for name in (key, turbine.name, turbine.name.partition(" (")[0]):
            known[_spelling(name)] = turbine
    return known


def _spelling(name: str) -> str:
    return re.sub(r"[\W_]+", "", name[:200].casefold())


def _in_name_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(5), name.casefold().replace("-", ""))


def _load(file: str) -> dict[str, Turbine]:
    entries = json.loads((files("weibull_core") / "data" / file).read_text(encoding="utf-8"))["turbines"]
    return {key: _turbine(key, **entry) for key, entry in entries.items()}


def _turbine(key: str, speeds: list[float], powers: list[float], cut_out: float | None = None, **facts: Any) -> Turbine:
    """A measured curve ends where its test did. IEC 61400-12-1 holds the last power from there to the cut-out."""
    notices = [] if cut_out else cut_out_notices(np.array(speeds), np.array(powers))
    if cut_out and cut_out > speeds[-1]:
        message = f"The power curve ends at {speeds[-1]:g} m/s. Its last power is held to the cut-out, {cut_out:g} m/s."
        notices.append(Notice("curve_extended", message, minor=True))
        speeds, powers = [*speeds, cut_out], [*powers, powers[-1]]
    return Turbine(id=key, speeds=np.array(speeds), powers=np.array(powers), notices=tuple(notices), **facts)
