"""Thermometers and barometers that fail. Each rule takes readings in time order, and gives a mask of them."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from weibull_core.arrays import Floats, Integers, Mask
from weibull_core.preparation.flags import find_runs
from weibull_core.preparation.timing import DAY, YEAR

WEEK, FEWEST_FOR_SEASONS = 7, 60  # days
SOUND_SHARE, ROUNDS = 0.55, 10  # the seasons are fitted to so many of the days, the closest ones
STUCK_DAYS = 3  # on one value, for each step of 0.25 or less in which it is recorded
FINE_STEP = 0.25


@dataclass(frozen=True)
class Limits:
    """Departures that no weather makes."""

    week: float  # of a week from the record's own seasons
    fading: float  # a bad spell reaches as far as its days depart by this much
    reading: float  # of one reading from its week


TEMPERATURE = Limits(30, 6, 35)  # °C
PRESSURE = Limits(45, 15, 85)  # hPa


def bad_spells(values: Floats, days: Integers, step: float, limits: Limits) -> Mask:
    known = ~np.isnan(values)
    counts = np.bincount(days[known], minlength=1)
    if not len(filled := np.flatnonzero(counts)):
        return known
    means = np.bincount(days[known], values[known])[filled] / counts[filled]
    is_steady = np.ptp(means) < limits.week  # then no week can be so far off
    departures = means - (np.median(means) if is_steady else _seasons(filled, means))
    weekly = ndimage.median_filter(departures, WEEK, mode="mirror")
    spells = ndimage.label(np.abs(weekly) > limits.fading)[0]
    is_bad = np.isin(spells, spells[np.abs(weekly) > limits.week])
    # The day on which it failed is partly sound.
    is_bad |= ndimage.maximum_filter1d(is_bad, 3) & (np.abs(departures) > limits.fading / 2)
    bad_days, usual = np.zeros(days[-1] + 1, dtype=bool), np.zeros(days[-1] + 1)
    bad_days[filled], usual[filled] = is_bad, means - departures + weekly
    return bad_days[days] | (np.abs(values - usual[days]) > limits.reading) | _stuck(values, step)


def _seasons(days: Integers, means: Floats) -> Floats:
    """A yearly wave through most of the days. Starting level too keeps a long fault from passing for a winter."""
    level = np.full(len(means), np.median(means))
    if len(means) < FEWEST_FOR_SEASONS:
        return level
    angles = 2 * np.pi * DAY / YEAR * days
    terms, kept = np.column_stack([np.ones(len(days)), np.sin(angles), np.cos(angles)]), round(SOUND_SHARE * len(days))
    wave = terms @ np.linalg.lstsq(terms, means)[0]
    tried = []
    for fitted in (level, wave):
        for _ in range(ROUNDS):
            closest = np.argpartition(np.abs(means - fitted), kept)[:kept]
            fitted = terms @ np.linalg.lstsq(terms[closest], means[closest])[0]
        tried.append((float(np.abs(means - fitted)[closest].mean()), fitted))
    return min(tried, key=lambda pair: pair[0])[1]


def _stuck(values: Floats, step: float) -> Mask:
    """A column that never changes is a typed constant, and no sensor."""
    if not (runs := find_runs(values)) or not runs.spacing:
        return np.zeros(len(values), dtype=bool)
    least = max(STUCK_DAYS * max(runs.spacing / FINE_STEP, 1) * DAY / step, runs.by_chance)
    return runs.mask(np.flatnonzero(runs.lengths >= least), values)
