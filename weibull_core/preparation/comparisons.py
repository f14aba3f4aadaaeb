"""Two cups, or two vanes, against each other from day to day."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise, product

import numpy as np
from scipy import ndimage

from weibull_core.arrays import Floats, Integers, Mask, Times
from weibull_core.channels import Sensor
from weibull_core.levels import by_level
from weibull_core.preparation.flags import recording_step
from weibull_core.preparation.grouping import sector_numbers, wrapped
from weibull_core.preparation.timing import DAY, HOUR

LOWEST_SPEED = 4.0  # m/s
LOWEST_HEIGHT = 20.0  # m; nearer the ground, the ratio of two levels moves with the seasons
FEWEST_IN_DAY = 3  # windy hours
WINDOW, SHORT_WINDOW, SHORT_RECORD = 15, 7, 60  # days; ice and single storms pass within half a window
MOST_AT_A_LEVEL = 3
# How far a sound pair's running median stays from its usual value.
SAME_LEVEL_TOLERANCE, ADJACENT_TOLERANCE = 0.04, 0.075  # in ln(ratio)
ROUNDING_TOLERANCE = 0.06  # for each m/s of the recording step; it adds in squares
ADJACENT_SPAN = math.log(1.5)  # of the heights; over a wider one the tolerance grows in step
VANE_TOLERANCE, VANE_SPAN = 10.0, 40.0  # degrees, and the metres of height up to which that holds
# What a sound pair shows, and the scatter of that among masts.
USUAL_SHEAR, SHEAR_SCATTER, CUP_SCATTER, VANE_SCATTER = 0.15, 0.2, 0.02, 30.0
FIRST_CREDIT, SHARE_CREDIT = 1.0, 3.0  # in log-likelihood; sensors start sound, and mostly stay so
DIRECTION_BIN, FEWEST_IN_BIN = 10, 5  # degrees, hours
FEWEST_BINS, SHADOW_DEPTHS = 12, (0.04, 0.35)  # in ln(ratio)


@dataclass(frozen=True, eq=False)
class Comparison:
    """The second sensor against the first: ln of their ratio for cups, and their difference in degrees for vanes."""

    sensors: tuple[Sensor, Sensor]
    days: Integers  # since 1970, those with wind
    daily: Floats
    running: Floats  # the median of a window of those days
    usual: float  # while both are sound
    tolerance: float

    @property
    def departures(self) -> Floats:
        gaps = self.running - self.usual
        return wrapped(gaps) if self.sensors[0].quantity == "direction" else gaps


@dataclass(frozen=True, eq=False)
class Hours:
    """About one row an hour, which is all that a daily figure needs."""

    days: Integers
    values: Callable[[Sensor], Floats]  # in those rows, without what is already flagged

    @classmethod
    def of(cls, times: Times, step: float, values: Callable[[Sensor, Integers], Floats]) -> "Hours":
        stride = max(int(HOUR // step), 1)
        rows = np.flatnonzero(~np.isnat(times))[::stride]
        return cls(times[rows].view(np.int64) // DAY, cache(lambda sensor: values(sensor, rows)))


def compare_cups(hours: Hours, cups: Sequence[Sensor], vane: Sensor | None) -> list[Comparison]:
    """Those at one level, and at adjacent ones."""
    levels = {height: own[:MOST_AT_A_LEVEL] for height, own in by_level(cups).items()}
    pairs = [(first, second, 0.0) for own in levels.values() for first, second in combinations(own, 2)]
    for low, high in pairwise(height for height in levels if height >= LOWEST_HEIGHT):
        pairs += [(first, second, math.log(high / low)) for first, second in product(levels[low], levels[high])]
    bins = sector_numbers(hours.values(vane), 360 // DIRECTION_BIN) if vane and pairs else None
    return [found for pair in pairs if (found := _of_cups(hours, *pair, bins))]


def _of_cups(hours: Hours, first: Sensor, second: Sensor, span: float, bins: Integers | None) -> Comparison | None:
    x, y = hours.values(first), hours.values(second)
    rows = np.flatnonzero((x + y > 2 * LOWEST_SPEED) & (x > 0) & (y > 0))
    if bins is not None:
        rows = rows[~_may_be_shaded(x[rows], y[rows], bins[rows])]
    x, y, when = x[rows], y[rows], hours.days[rows]
    days, daily = _ratios_by(when, x, y, FEWEST_IN_DAY)
    window = SHORT_WINDOW if bins is not None and len(days) < SHORT_RECORD else WINDOW
    if len(days) <= window:
        return None
    step = max(recording_step(x), recording_step(y))
    if bins is not None:
        # The shear differs by direction too, so what the direction explains is taken out.
        slow = np.interp(np.arange(when.min(), when.max() + 1), days, _running(daily, 2 * WINDOW + 1))
        by_bin = np.zeros(360 // DIRECTION_BIN + 2)
        filled, ratios = _ratios_by(bins[rows], x * np.exp(slow)[when - when.min()], y, FEWEST_IN_BIN)
        by_bin[filled] = ratios
        daily = _ratios_by(when, x * np.exp(by_bin)[bins[rows]], y, FEWEST_IN_DAY)[1]
    tolerance = ADJACENT_TOLERANCE * max(span / ADJACENT_SPAN, 1) if span else SAME_LEVEL_TOLERANCE
    tolerance = math.hypot(tolerance, ROUNDING_TOLERANCE * step)
    running = _running(daily, window)
    usual = _usual(running, USUAL_SHEAR * span, CUP_SCATTER + SHEAR_SCATTER * span, tolerance)
    return Comparison((first, second), days, daily, running, usual, tolerance)


def _ratios_by(keys: Integers, x: Floats, y: Floats, fewest: int) -> tuple[Integers, Floats]:
    """The keys that have enough rows, and ln(Σy/Σx) of each. A median of ratios would snap to 1, 0.9 or 0.86."""
    if not len(keys):
        return keys, x
    places = keys - (first := keys.min())
    filled = np.flatnonzero(np.bincount(places) >= fewest)
    return filled + first, np.log(np.bincount(places, y)[filled] / np.bincount(places, x)[filled])


def _may_be_shaded(x: Floats, y: Floats, bins: Integers) -> Mask:
    """Around the directions of the lowest and the highest ratio. A season of wind through the tower is no fault."""
    filled, ratios = _ratios_by(bins, x, y, FEWEST_IN_BIN)
    filled, ratios = filled[filled >= 0], ratios[filled >= 0]
    if len(filled) < FEWEST_BINS:
        return np.zeros(len(bins), dtype=bool)
    depths = np.abs(ratios - np.median(ratios))
    centres = [
        filled[at] for at in (ratios.argmin(), ratios.argmax()) if SHADOW_DEPTHS[0] < depths[at] < SHADOW_DEPTHS[1]
    ]
    is_shaded = np.zeros(360 // DIRECTION_BIN + 1, dtype=bool)
    is_shaded[[(centre + side) % (360 // DIRECTION_BIN) for centre in centres for side in (-1, 0, 1)]] = True
    return is_shaded[bins]


def compare_vanes(hours: Hours, vanes: Sequence[Sensor], cup: Sensor) -> list[Comparison]:
    """Each with the next one or two above it."""
    ordered = sorted((vane for vane in vanes if (vane.height or 0) >= LOWEST_HEIGHT), key=lambda vane: vane.height or 0)
    pairs = [*pairwise(ordered), *zip(ordered, ordered[2:], strict=False)]
    return [found for pair in pairs if (found := _of_vanes(hours, *pair, cup))]


def _of_vanes(hours: Hours, first: Sensor, second: Sensor, cup: Sensor) -> Comparison | None:
    gaps = hours.values(second) - hours.values(first)
    windy = (hours.values(cup) > LOWEST_SPEED) & ~np.isnan(gaps)
    days, which, counts = np.unique(hours.days[windy], return_inverse=True, return_counts=True)
    if (is_filled := counts >= FEWEST_IN_DAY).sum() <= WINDOW:
        return None
    east, north = (np.bincount(which, part(np.radians(gaps[windy])))[is_filled] for part in (np.sin, np.cos))
    # The circle is cut where it is emptiest, so that a difference near 180° does not jump about.
    daily = np.degrees(np.arctan2(east, north))
    around = np.sort(daily)
    daily = np.where(daily > around[np.argmax(np.diff(around, append=around[0] + 360))], daily - 360, daily)
    tolerance = VANE_TOLERANCE * max(((second.height or 0) - (first.height or 0)) / VANE_SPAN, 1)
    step = max(recording_step(hours.values(vane)[windy]) for vane in (first, second))
    tolerance = math.hypot(tolerance, step / 2)  # two vanes may round one direction to neighbouring points
    running = _running(daily, WINDOW)
    usual = _usual(running, 0, VANE_SCATTER, tolerance)
    return Comparison((first, second), days[is_filled], daily, running, usual, tolerance)


def _running(daily: Floats, window: int) -> Floats:
    running: Floats = ndimage.median_filter(daily, window, mode="mirror")
    return running


def _usual(running: Floats, expected: float, scatter: float, tolerance: float) -> float:
    """Of the values at the start, mostly and at the end, the one that is likeliest to be the sound one."""

    def likelihood(value: float) -> float:
        share = float(np.mean(np.abs(running - value) < tolerance / 2))
        is_first = abs(value - float(running[0])) < tolerance / 2
        return (
            FIRST_CREDIT * is_first
            + SHARE_CREDIT * share
            - math.pow(((value - expected + 180) % 360 - 180) / scatter, 2) / 2
        )

    best = max((np.sort(running)[len(running) // 2], running[0], running[-1]), key=likelihood)
    return float(np.median(running[np.abs(running - best) < tolerance / 2]))
