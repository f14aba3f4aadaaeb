"""Filters from a series in time order to a mask of suspect rows. Values have NaN in their gaps; steps are seconds."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from weibull_core.arrays import Floats, Integers, Mask, Times
from weibull_core.preparation.timing import DAY, HOUR

WIND = 3.0  # m/s; above it every working cup and vane moves
COARSE_SPEED, COARSE_DIRECTION = 0.25, 5.0  # steps at which readings repeat naturally
STEADY_STEPS = 3  # of the recording; a witness that moves no more shows no changing wind
COARSE_DEVIATION = 0.2  # m/s
LOWEST_AVAILABILITY = 80  # percent
SPIKE_QUANTILE, ABOVE_QUANTILE, ABOVE_NEIGHBOURS = 0.999, 1.5, 2.0
LOWEST_CODE, CODE_RATIO = 20.0, 1.5  # m/s, and times the next value
FEWEST_CODES, MOST_CODES, FEWEST_BESIDE_A_CODE = 3, 4, 50  # repeats, distinct codes, other readings
FREEZING, STILL_VANE, TURNING_CUP, ICE_MARGIN = 2.0, 1.0, 2.0, 2 * HOUR  # °C, degrees, m/s, s


@dataclass(frozen=True, eq=False)
class Runs:
    """Where a series repeats one value. A gap does not end a run."""

    starts: Integers
    stops: Integers  # one past the last row
    lengths: Integers  # readings
    values: Floats
    by_chance: float  # the length that chance would not reach, given how often short repeats occur
    spacing: float  # of the values that the sensor records

    def mask(self, chosen: Iterable[Any], series: Floats) -> Mask:
        mask = np.zeros(len(series), dtype=bool)
        for index in chosen:
            rows = slice(self.starts[index], self.stops[index])
            mask[rows] = ~np.isnan(series[rows])
        return mask


def find_runs(series: Floats) -> Runs | None:
    """None if no run is long enough for any rule."""
    gaps = np.isnan(series)
    rows = np.flatnonzero(~gaps) if gaps.any() else None
    values = series if rows is None else series[rows]
    repeats = np.flatnonzero(values[1:] == values[:-1])
    firsts = np.flatnonzero(np.diff(repeats, prepend=-2) > 1)
    starts, lengths = repeats[firsts], np.diff(firsts, append=len(repeats)) + 1
    if not (long := lengths >= 6).any():
        return None
    chance = (lengths[(lengths < 12) & (values[starts] > 0)] - 1).sum() / max(np.count_nonzero(values), 1)
    by_chance = math.log(1e-6 / len(values)) / math.log(min(max(chance, 0.01), 0.9))
    starts, lengths = starts[long], lengths[long]
    first, last = (ends if rows is None else rows[ends] for ends in (starts, starts + lengths - 1))
    return Runs(first, last + 1, lengths, values[starts], by_chance, recording_step(values))


def recording_step(values: Floats) -> float:
    """The median step between the recorded values, by how often each occurs."""
    distinct, counts = np.unique(values[:: max(len(values) // 5_000, 1)], return_counts=True)
    common = distinct[counts >= counts.mean() / 4]
    return float(np.median(np.diff(common if len(common) > 4 else distinct))) if len(distinct) > 4 else 0.0


def dead_cup(speeds: Floats, runs: Runs, witnesses: Sequence[Floats], step: float) -> Mask:
    """One value for six hours, while another cup shows changing wind. Whole numbers must last a day."""
    hours = 24 if runs.spacing >= COARSE_SPEED else 6
    long = np.flatnonzero(runs.lengths >= np.maximum(hours * HOUR / step, runs.by_chance * (runs.values > 0)))
    is_alive, least_change = (speeds > 1) & ~runs.mask(long, speeds), max(1, STEADY_STEPS * runs.spacing)
    dead: set[Any] = set()
    for witness in witnesses:
        spans = {index: witness[runs.starts[index] : runs.stops[index]] for index in long if index not in dead}
        if spans := {index: seen for index, seen in spans.items() if _is_changing_wind(seen, least_change)}:
            # A cup near the ground can be still while a high one has wind, so the witness is scaled down to it.
            both = is_alive & (witness > 1)
            scale = min(float(speeds[both].mean() / witness[both].mean()), 1) if both.any() else 1
            dead |= {index for index, seen in spans.items() if _is_changing_wind(scale * seen, least_change)}
    return runs.mask(list(dead), speeds)


def dead_vane(directions: Floats, runs: Runs, cups: Sequence[Floats], step: float) -> Mask:
    """The same with a cup as the witness. Compass points and tens of degrees can hold for days, and are never dead."""
    least = max(6 * HOUR / step, 2 * runs.by_chance) if not _is_coarse_vane(directions, runs) else math.inf
    long = np.flatnonzero(runs.lengths >= least)
    dead = [i for i in long if any(_is_changing_wind(cup[runs.starts[i] : runs.stops[i]], 1) for cup in cups)]
    return runs.mask(dead, directions)


def _is_coarse_vane(directions: Floats, runs: Runs) -> bool:
    """With too few values to show a spacing, round ones suggest it. Zeros alone are a vane that is not connected."""
    if runs.spacing:
        return runs.spacing >= COARSE_DIRECTION
    known = directions[~np.isnan(directions)]
    return bool(known.any() and ((known % 10 == 0) | (known % 22.5 == 0)).all())


def _is_changing_wind(speeds: Floats, least_change: float) -> bool:
    known = speeds[~np.isnan(speeds)]
    return len(known) >= 6 and float(np.mean(known > WIND)) > 0.5 and float(np.ptp(known)) > least_change


def outage(speeds: Floats, runs: Runs, step: float) -> Mask:
    """Zeros for a day that begin and end abruptly in wind, where a real calm would die down and pick up."""
    reach, wind = max(round(HOUR / step), 1), WIND if runs.spacing >= COARSE_SPEED else TURNING_CUP

    def is_abrupt(index: Any) -> bool:
        start, stop = runs.starts[index], runs.stops[index]
        sides = [side[~np.isnan(side)] for side in (speeds[max(start - reach, 0) : start], speeds[stop : stop + reach])]
        return any(map(len, sides)) and all(side.min() > wind for side in sides if len(side))

    long = np.flatnonzero((runs.values == 0) & (runs.lengths >= DAY / step))
    return runs.mask([index for index in long if is_abrupt(index)], speeds)


def stuck_cup(speeds: Floats, runs: Runs, others: Sequence[Floats], step: float) -> Mask:
    """A run that is too long for chance, with nothing to prove it false. Cups that idle together are in a calm."""
    least = np.where(runs.values > 0, max(12, runs.by_chance, 4 * HOUR / step), max(24, 3 * DAY / step))

    def is_calm(index: Any) -> bool:
        if runs.values[index] >= 1 or runs.lengths[index] >= 3 * DAY / step or not others:
            return False
        return not any((other[runs.starts[index] : runs.stops[index]] > WIND).mean() > 0.5 for other in others)

    def is_steady_wind(index: Any) -> bool:
        """In coarse steps a cup may hold one value for hours, and then another hardly moves either."""
        if runs.spacing < COARSE_SPEED or runs.lengths[index] >= DAY / step:
            return False
        seen = (other[runs.starts[index] : runs.stops[index]] for other in others)
        return any(np.fmax.reduce(one) - np.fmin.reduce(one) <= STEADY_STEPS * runs.spacing for one in seen)

    long = np.flatnonzero(runs.lengths >= least)
    return runs.mask([index for index in long if not (is_calm(index) or is_steady_wind(index))], speeds)


def stuck_vane(directions: Floats, runs: Runs, step: float) -> Mask:
    return runs.mask(np.flatnonzero(runs.lengths >= max(14 * DAY / step, 4 * runs.by_chance)), directions)


def ice(times: Times, temperatures: Floats, vane_sd: Floats, fastest: Floats) -> Mask:
    """Cold, with a vane that stands still in wind for three steps; widened, as ice grows and thaws slowly."""
    frozen = (temperatures < FREEZING) & (vane_sd < STILL_VANE) & (fastest > TURNING_CUP)
    centres = np.flatnonzero(frozen[2:] & frozen[1:-1] & frozen[:-2])
    margin, changes = np.timedelta64(ICE_MARGIN, "s"), np.zeros(len(times) + 1, dtype=np.int32)
    np.add.at(changes, np.searchsorted(times, times[centres] - margin), 1)
    np.add.at(changes, np.searchsorted(times, times[centres + 2] + margin, side="right"), -1)
    return np.cumsum(changes[:-1]) > 0


def low_availability(availability: Floats) -> Mask:
    return availability < LOWEST_AVAILABILITY


def spikes(speeds: Floats, witnesses: Sequence[Floats]) -> Mask:
    """Single readings far above the record and above both their neighbours, unless another cup has the same."""
    known = speeds[gapless] if not (gapless := ~np.isnan(speeds)).all() else speeds
    mask = np.zeros(len(speeds), dtype=bool)
    # Most records have no reading that is so far above even a fair share of the others.
    if (
        len(known) < 3
        or np.count_nonzero(known > known.max() / ABOVE_QUANTILE) > 2 * (1 - SPIKE_QUANTILE) * len(known) + 2
    ):
        return mask
    high = np.flatnonzero(known > ABOVE_QUANTILE * np.quantile(known, SPIKE_QUANTILE))
    padded = np.pad(known, 1)
    rows = np.flatnonzero(gapless)[high[known[high] > ABOVE_NEIGHBOURS * np.maximum(padded[high], padded[high + 2])]]
    mask[rows] = True
    for witness in witnesses:
        mask[rows] &= ~(ABOVE_QUANTILE * witness[rows] > speeds[rows])
    return mask


def error_codes(speeds: Floats) -> Mask:
    """One value far beyond all the rest that recurs. A storm passes through the speeds below its peak."""
    mask, rest = np.zeros(len(speeds), dtype=bool), speeds
    for _ in range(MOST_CODES if len(speeds) >= FEWEST_BESIDE_A_CODE else 0):
        if not (top := np.fmax.reduce(rest)) >= LOWEST_CODE:
            break
        is_top = rest == top
        rest = np.where(is_top, np.nan, rest)
        if not top > CODE_RATIO * np.fmax.reduce(rest):
            break
        if np.count_nonzero(is_top) >= FEWEST_CODES:
            mask |= is_top
    return mask if np.count_nonzero(rest > 0) >= FEWEST_BESIDE_A_CODE else np.zeros_like(mask)


def dead_deviation(deviations: Floats, speeds: Floats) -> Mask:
    """An sd of 0 in wind. A few may be rounding."""
    mask: Mask = (deviations == 0) & (speeds > WIND)
    if mask.sum() < 6:
        return np.zeros_like(mask)
    # In coarse steps a small sd rounds to 0 as a rule, and only one that logs nothing else is dead.
    is_coarse = recording_step(deviations[~np.isnan(deviations)]) >= COARSE_DEVIATION or _takes_few_values(deviations)
    return np.zeros_like(mask) if is_coarse else mask


def _takes_few_values(values: Floats) -> bool:
    return 1 < len(np.unique(values[values >= 0])) <= 4


def is_dead_when_warm(vane_sd: Floats, temperatures: Floats, speeds: Floats) -> bool:
    """A vane's sd that is mostly 0 in warm wind too says nothing of ice."""
    warm = vane_sd[(temperatures >= FREEZING) & (speeds > WIND) & ~np.isnan(vane_sd)]
    return bool(2 * np.count_nonzero(warm == 0) > len(warm))
