"""Two cups at one height: where the tower shades each, and their merged speed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.channels import Sensor
from weibull_core.levels import is_same_level
from weibull_core.preparation.cleaning import Cleaning
from weibull_core.preparation.grouping import medians_by, sector_numbers
from weibull_core.preparation.suspects import DISAGREES, OUTAGE, STUCK

BIN = 10  # degrees
SHADOW = 30  # degrees to each side
LOWEST_SPEED = 4.0  # m/s
FEWEST_IN_BIN = 10
_DOUBTED = (STUCK, OUTAGE, DISAGREES)
COPIED = 0.95  # of the windy readings; a corrected copy equals its original in more, and no second cup does
FAINTEST_SHADOW = 0.01  # of the usual ratio


@dataclass(frozen=True, eq=False)
class Booms:
    cups: tuple[Sensor, Sensor]
    ratios: Floats  # the median of the first over the second, around 0°, 10° and so on
    shadows: tuple[float | None, float | None]  # the direction from which each is shaded
    shaded: tuple[Mask, Mask]  # the rows in which each is
    cleaning: Cleaning
    is_copy: bool

    @cached_property
    def merged(self) -> Floats:
        first, second = map(self.cleaning.values, self.cups)
        merged: Floats = (first.astype(float) + second) / 2
        for shaded, free in zip(self.shaded, (second, first), strict=True):
            np.copyto(merged, free, where=shaded)
        np.copyto(merged, first, where=np.isnan(second))
        np.copyto(merged, second, where=np.isnan(first))
        merged.round(4, out=merged)
        return merged


def find_booms(cleaning: Cleaning, cup: Sensor) -> Booms | None:
    """None if the cup has no partner that measures the same wind."""
    channels = cleaning.channels
    partners = [other for other in channels.all("speed") if other != cup and is_same_level(other.height, cup.height)]
    for partner in partners:
        first, second = cleaning.values(cup), cleaning.values(partner)
        windy = np.flatnonzero(np.minimum(*(cleaning.values(each, _DOUBTED) for each in (cup, partner))) > LOWEST_SPEED)
        ratios = first[windy] / second[windy]
        if len(ratios) < FEWEST_IN_BIN or np.median(np.abs(ratios[:: len(ratios) // 5_000 + 1] - 1)) > 0.1:
            continue
        vanes = sorted(channels.all("direction"), key=lambda vane: abs((vane.height or 0) - (cup.height or 0)))
        directions = cleaning.directions(vanes[0])[0] if vanes else np.full(len(first), np.nan)
        medians = _medians_by_direction(ratios, directions[windy])
        shadows = _shadows(medians)
        shaded = _is_shaded(directions, shadows[0]), _is_shaded(directions, shadows[1])
        is_copy = bool(np.mean(np.isclose(ratios, 1)) > COPIED)
        return Booms((cup, partner), medians, shadows, shaded, cleaning, is_copy)
    return None


def _medians_by_direction(ratios: Floats, directions: Floats) -> Floats:
    bins, medians = medians_by(sector_numbers(directions, 360 // BIN), ratios.astype(float), FEWEST_IN_BIN)
    by_bin = np.full(360 // BIN, np.nan)
    by_bin[bins[bins >= 0]] = medians[bins >= 0]
    return by_bin


def _shadows(medians: Floats) -> tuple[float | None, float | None]:
    """The dip is the first cup's shadow, and the peak the second's."""
    if np.count_nonzero(~np.isnan(medians)) < 6:
        return None, None
    relative = medians / np.nanmedian(medians) - 1
    dip, peak = int(np.nanargmin(relative)), int(np.nanargmax(relative))
    first = BIN * dip if relative[dip] < -FAINTEST_SHADOW else None
    return first, BIN * peak if relative[peak] > FAINTEST_SHADOW else None


def _is_shaded(directions: Floats, shadow: float | None) -> Mask:
    away: Floats = np.abs(directions - (np.nan if shadow is None else shadow))
    return (away <= SHADOW) | (away >= 360 - SHADOW)
