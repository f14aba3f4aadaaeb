"""A sound record as a cruder logger would have kept it, and what the recommended settings then do to it."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weibull_core import analyse, read
from weibull_core.preparation.suspects import DEAD, REASONS, STUCK
from weibull_core.units import SPEED_UNITS

STEPS = (("m/s", 1), ("m/s", 0.5), ("knots", 1), ("km/h", 1), ("mph", 1), ("knots", 2))
ALARMS = {*REASONS, "cups_disagree", "vanes_disagree"}
GAPS, LONGEST_GAP = 6, 0.04  # of the record


@dataclass(frozen=True)
class Harm:
    removed: float  # percent of the valid readings
    alarms: set[str]


def coarsened(frame: pd.DataFrame, unit: str, step: float, seed: int) -> pd.DataFrame:
    """Speeds and their sds in steps of another unit, directions in whole or tens of degrees, and gaps."""
    rng, columns = np.random.default_rng(seed), {}
    turn = rng.choice([1, 10])
    for name, values in frame.items():
        label = str(name)
        if re.search(r"(?i)dir", label):
            columns[label] = values if re.search(r"(?i)std|sd", label) else (values / turn).round() * turn
        elif re.search(r"(?i)speed|spd|^v\d|^ws", label):
            columns[f"{label.removesuffix(' (m/s)')} ({unit})"] = (values / SPEED_UNITS[unit] / step).round() * step
        else:
            columns[label] = values
    is_kept = np.ones(len(frame), dtype=bool)
    for start in rng.integers(len(frame), size=GAPS):
        is_kept[start : start + rng.integers(int(LONGEST_GAP * len(frame)))] = False
    return pd.DataFrame(columns)[is_kept]


def harm_of(frame: pd.DataFrame) -> Harm:
    record = read(frame.to_csv(index=False).encode())
    valid = analyse(record, estimators=["mom"], clean="none").to_dict()["input"]["n_valid"]
    data = analyse(record, estimators=["mom"], recommended=True).to_dict()
    # Coarse steps can leave a dead cup unproven, and it is then called stuck.
    codes = {DEAD if one["code"] == STUCK else one["code"] for one in data["warnings"]}
    return Harm(100 * (1 - data["input"]["n_valid"] / valid), ALARMS & codes)
