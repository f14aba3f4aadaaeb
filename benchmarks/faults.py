"""Faults put into real masts and lidars, which must be named; and the sound records, on which nothing may be."""

import re
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coarse import STEPS, coarsened, harm_of
from benchmarks.findings import Finding
from weibull_core import analyse, read
from weibull_core.arrays import Floats

CODES = (
    "cups_disagree",
    "vanes_disagree",
    "spike",
    "uneven_steps",
    "error_code",
    "vane_held",
    "vane_noise",
    "vane_clipped",
)
SMALL_FAULTS = ("10%", "15%")  # which whole m/s may hide
CUPS = {
    "mast": ("Spd80mN", "Spd60mS", "Spd40mN"),
    "breeze": ("v1_40m_avg", "v2_30m_avg", "v3_20m_avg"),
    "lidar-1": ("Wind speed 142.5 m (m/s)", "Wind speed 97.5 m (m/s)"),
    "lidar-2": ("Wind speed 40 m (m/s)", "Wind speed 99 m (m/s)"),
    "lidar-3": ("Wind speed 140 m (m/s)", "Wind speed 60 m (m/s)"),
}
SWAPS = {"mast": ("Spd80mN", "Spd40mN"), "lidar-2": ("Wind speed 153 m (m/s)", "Wind speed 59 m (m/s)")}
VANES = {"mast": "Dir38mS", "breeze": "dir1_40m_avg"}
# The factor on the readings, by their place in the record from 0 to 1.
FAULTS: dict[str, Callable[[Floats], Floats]] = {
    "knots from the middle": lambda at: np.where(at > 0.5, 1.944, 1),
    "knots until the last third": lambda at: np.where(at < 0.67, 1.944, 1),
    "40% low for a third": lambda at: np.where((at > 0.3) & (at < 0.63), 0.6, 1),
    "10% low for a third": lambda at: np.where((at > 0.3) & (at < 0.63), 0.9, 1),
    "10% high in the last third": lambda at: np.where(at > 0.67, 1.1, 1),
    "decay to 15% low": lambda at: 1 - 0.15 * np.clip(2 * at - 0.7, 0, 1),
}


def run(folder: Path) -> Iterator[Finding]:
    raised = [
        f"{path.name}: {one['code']}"
        for path in sorted(folder.glob("*.csv.gz"))
        for one in _result(path)["warnings"]
        if one["code"] in CODES
    ]
    yield Finding("warnings of faults on the sound records", len(raised), 0, detail=", ".join(raised))
    yield from _injected(folder, decimals=2)
    yield from _injected(folder, decimals=0)
    yield from _coarsened(folder)
    yield from _spikes(folder)


def _injected(folder: Path, decimals: int) -> Iterator[Finding]:
    missed, blamed, count = [], [], 0
    for site in CUPS:
        for name, frame, faulty in _spoiled(site, pd.read_csv(folder / f"{site}.csv.gz")):
            if decimals or not any(size in name for size in SMALL_FAULTS):
                data = _result(read((frame if decimals else frame.round()).to_csv(index=False).encode()))
                named = {flag["column"] for flag in data["cleaning"] if flag["reason"] == "disagrees"}
                count += 1
                missed += [f"{site}, {name}"] * (not faulty <= named)
                blamed += [f"{site}, {name}: {', '.join(named - faulty)}"] * bool(named - faulty)
    steps = "as logged" if decimals else "in whole m/s"
    yield Finding(f"of {count} injected faults {steps}, not named", len(missed), 0, detail="; ".join(missed))
    yield Finding("of those, with a sound sensor named too", len(blamed), detail="; ".join(blamed))


def _coarsened(folder: Path) -> Iterator[Finding]:
    losses, alarms = {}, []
    for path in sorted(folder.glob("*.csv.gz")):
        frame = pd.read_csv(path)
        before = harm_of(frame)
        for seed, (unit, step) in enumerate(STEPS):
            after = harm_of(coarsened(frame, unit, step, seed))
            losses[f"{path.name} in {step:g} {unit}"] = after.removed - before.removed
            alarms += [f"{path.name} in {step:g} {unit}: {code}" for code in after.alarms - before.alarms]
    worst = max(losses, key=losses.__getitem__)
    yield Finding(f"of {len(losses)} coarser copies, most that is removed on top (%)", losses[worst], 1, detail=worst)
    yield Finding("of those, new warnings of a sensor", len(alarms), 0, detail="; ".join(alarms))


def _spoiled(site: str, frame: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, set[str]]]:
    at = np.linspace(0, 1, len(frame))
    for cup, (name, factors) in product(CUPS[site], FAULTS.items()):
        yield f"{cup} {name}", frame.assign(**{cup: (frame[cup] * factors(at)).round(2)}), {cup}
    if pair := SWAPS.get(site):
        swapped = {own: frame[own].where(at < 0.6, frame[other]) for own, other in (pair, pair[::-1])}
        yield "swapped cups", frame.assign(**swapped), set(pair)
    for turn in (30, 180) if (vane := VANES.get(site)) else ():
        turned = frame[vane].where((at < 0.3) | (at > 0.6), (frame[vane] + turn) % 360)
        yield f"vane turned by {turn}°", frame.assign(**{str(vane): turned}), {str(vane)}


def _spikes(folder: Path) -> Iterator[Finding]:
    changes = []
    for station in ("de-kooy", "eelde", "maastricht", "de-bilt"):
        frame = pd.read_csv(folder / f"{station}.csv.gz")
        cup = next(name for name in frame if re.search("speed", name))
        spoiled = frame.assign(**{cup: frame[cup].where(frame.index != 100_000, 45)})
        sound, spiked = (_result(read(each.to_csv(index=False).encode())) for each in (frame, spoiled))
        changes.append(abs(spiked["extreme_wind"]["speed"] / sound["extreme_wind"]["speed"] - 1))
    yield Finding("a false 45 m/s at four stations: worst change of the 50-year wind (%)", 100 * max(changes), 0.1)


def _result(source: object) -> dict[str, Any]:
    return analyse(source, estimators=["mom"]).to_dict()
