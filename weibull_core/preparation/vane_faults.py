"""Vanes that move, but not with the wind. Each rule takes a vane's readings in time order, and gives a mask of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from weibull_core.arrays import Floats, Integers, Mask
from weibull_core.preparation.flags import COARSE_DIRECTION, WIND, recording_step
from weibull_core.preparation.grouping import medians_by, wrapped

FEWEST_IN_DAY = 6  # readings with wind
WEEK, MONTH = 7, 31  # days with wind
STILL = 1.5  # degrees, a day's median distance from its centre; the steadiest trade wind wanders more
CHANGING_WIND = 0.65  # the lowest tenth of the speeds over the highest; a steadier flow may hold its direction too
NARROW_WEEK, NARROW_MONTH = 12.0, 8.0  # degrees of circular sd: beside a vane that turns, and alone
WIDER_BY = 4  # times that sd, in the other vane or in the other months
NOISY_STEP, PERSISTENT_WIND = 50.0, 0.7  # degrees from one reading to the next; the speeds' lag-1 correlation
PILE_SHARE, PILE_HEIGHT = 0.02, 8  # of the readings on one value, and times those on each of its neighbours
NEIGHBOURHOOD, EMPTY_SIDE = 20.0, 0.05  # degrees; readings on one side of a clipped value, over those on the other


@dataclass(frozen=True, eq=False)
class Vane:
    directions: Floats
    speeds: Floats  # of the nearest cup
    days: Integers  # from 0

    @cached_property
    def windy(self) -> Integers:
        return np.flatnonzero((self.speeds > WIND) & ~np.isnan(self.directions))

    @cached_property
    def is_coarse(self) -> bool:
        """Compass points and tens of degrees hold, and pile up, by nature."""
        values = self.directions[self.windy]
        return recording_step(values) >= COARSE_DIRECTION or bool(((values % 5 == 0) | (values % 22.5 == 0)).all())

    @cached_property
    def sums(self) -> Floats:
        """For every day: the number of readings with wind, and the sums of their eastward and northward parts."""
        days, angles, count = self.days[self.windy], np.radians(self.directions[self.windy]), self.days[-1] + 1
        return np.array(
            [np.bincount(days, part, count) for part in (None, np.sin(angles), np.cos(angles))], dtype=float
        )

    @cached_property
    def filled(self) -> Integers:
        return np.flatnonzero(self.sums[0] >= FEWEST_IN_DAY)

    def spread(self, days: Integers, window: int) -> Floats:
        """The circular sd [°] over a running window of these days."""
        count, east, north = (ndimage.uniform_filter1d(each[days].astype(float), window) for each in self.sums)
        length = np.clip(np.hypot(east, north) / np.maximum(count, 1e-9), 1e-9, 1)
        return np.where(count >= FEWEST_IN_DAY, np.degrees(np.sqrt(-2 * np.log(length))), np.nan)

    def rows_of(self, is_faulty: Mask) -> Mask:
        """From a verdict on each filled day. A calm day between two faulty ones is faulty too."""
        by_day: Mask = np.interp(np.arange(self.days[-1] + 1), self.filled, is_faulty) == 1
        return np.take(by_day, self.days)


def _mostly(holds: Mask) -> Mask:
    """On most days of the week around each."""
    return np.asarray(ndimage.median_filter(holds, WEEK, mode="mirror"))


def held(vane: Vane, others: Sequence[Vane]) -> Mask:
    """Within a narrow arc: almost still while the wind changes, or far steadier than another vane or other months."""
    days, rows = vane.filled, vane.windy
    if len(days) < WEEK or vane.is_coarse:
        return np.zeros(len(vane.days), dtype=bool)
    centres = np.degrees(np.arctan2(*vane.sums[1:]))
    distances = np.abs(wrapped(vane.directions[rows] - centres[vane.days[rows]]))
    is_held = _mostly(medians_by(vane.days[rows], distances, FEWEST_IN_DAY)[1] <= STILL)
    for (spell,) in ndimage.find_objects(ndimage.label(is_held)[0]):
        low, high = np.nanquantile(
            vane.speeds[(vane.days >= days[spell][0]) & (vane.days <= days[spell][-1])], [0.1, 0.9]
        )
        is_held[spell] = low < CHANGING_WIND * high
    weekly, monthly = vane.spread(days, WEEK), vane.spread(days, MONTH)
    for other in others:
        is_narrow = (weekly <= NARROW_WEEK) & (other.spread(days, WEEK) > WIDER_BY * np.maximum(weekly, NARROW_MONTH))
        is_held |= ndimage.maximum_filter1d(is_narrow, WEEK)
    if len(days) > 2 * MONTH and not others and np.quantile(monthly, 0.75) > 2 * WIDER_BY * NARROW_MONTH:
        is_held |= ndimage.maximum_filter1d(monthly <= NARROW_MONTH, MONTH)
    return vane.rows_of(is_held)


def noise(vane: Vane) -> Mask:
    """It leaps at random from each reading to the next, in wind that does not."""
    if len(vane.filled) < WEEK:
        return np.zeros(len(vane.days), dtype=bool)
    rows = vane.windy
    steps = np.abs(wrapped(np.diff(vane.directions[rows], append=vane.directions[rows[-2]])))
    leaps = np.bincount(vane.days[rows], steps > NOISY_STEP)[vane.filled] / vane.sums[0][vane.filled]
    is_noise = _mostly(leaps > 0.5)
    if is_noise.any():
        speeds = vane.speeds[~np.isnan(vane.speeds)]
        is_noise &= bool(
            np.ptp(speeds[1:]) and np.ptp(speeds[:-1]) and np.corrcoef(speeds[1:], speeds[:-1])[0, 1] > PERSISTENT_WIND
        )
    return vane.rows_of(is_noise)


def clipped(vane: Vane) -> Mask:
    """One value takes the place of a whole arc: readings pile up on it, and none lie beyond it."""
    mask = np.zeros(len(vane.days), dtype=bool)
    if len(vane.filled) < WEEK or vane.is_coarse:
        return mask
    directions, days = vane.directions[vane.windy], vane.days[vane.windy]
    values, counts = np.unique(directions, return_counts=True)
    for value in values[counts >= max(PILE_SHARE * len(directions), 5 * FEWEST_IN_DAY)]:
        piled_on = np.flatnonzero(np.bincount(days[directions == value]) >= FEWEST_IN_DAY / 2)
        if len(piled_on) < WEEK:
            continue
        away = wrapped(directions[(days > piled_on[0]) & (days < piled_on[-1])] - value)
        near = away[(away != 0) & (np.abs(away) <= NEIGHBOURHOOD)]
        fewer, more = sorted((np.count_nonzero(near < 0), np.count_nonzero(near > 0)))
        neighbours = len(np.unique(near))
        if (
            neighbours >= 5
            and fewer < EMPTY_SIDE * more
            and np.count_nonzero(away == 0) > PILE_HEIGHT * more / neighbours
        ):
            mask |= (vane.directions == value) & (vane.days >= piled_on[0]) & (vane.days <= piled_on[-1])
    return mask
