"""Weights that make each reading count for the time that it stands for."""

from dataclasses import replace

import numpy as np

from weibull_core.errors import WindfitError
from weibull_core.notices import Notice
from weibull_core.preparation.spacing import Spacing
from weibull_core.preparation.timing import HOUR
from weibull_core.record import Readings

WEIGHTINGS = ("none", "time", "months")  # each does all that those before it do


def time_weighted(readings: Readings, spacing: Spacing | None) -> tuple[Readings, list[Notice]]:
    if spacing is None:
        raise WindfitError("Weights need timestamps, and these readings have none. Set the weighting to none.")
    if spacing.weights is None:
        return readings, []
    message = "Each reading is weighted by the time that it stands for."
    notice = Notice("time_weighted", message, minor=True, is_mended=True, trial={"weighting": "none"})
    return replace(readings, weights=spacing.weights), [notice]


def uneven_step_notices(spacing: Spacing | None) -> list[Notice]:
    if not (spacing and spacing.is_uneven):
        return []
    short, long = (step_text(seconds) for seconds in np.quantile(spacing.durations, [0.01, 0.99]))
    span = f", from {short} to {long} apart" if short != long else ""
    message, remedy = (
        f"The readings are unevenly spaced{span}, but all count alike. They can be weighted by time.",
        {"weighting": "time"},
    )
    return [Notice("uneven_steps", message, minor=True, remedy=remedy, trial=remedy)]


def step_text(seconds: float) -> str:
    return f"{seconds / HOUR:.3g} h" if seconds >= HOUR else f"{seconds / 60:.3g} min"
