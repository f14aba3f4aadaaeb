"""The shear exponent that speeds at several heights give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from weibull_core.arrays import Floats

FEWEST_CONCURRENT = 10
ASSUMED_SD = 0.07  # of an exponent that is not measured
USUAL_EXPONENTS = (0.0, 0.35)  # beyond them a profile seldom holds above the mast
ASSUMED_RANGE, TERRAIN_MARGIN = (0.08, 0.30), 0.05  # of an exponent that is not measured, and around a terrain's
PROFILE_SD = 0.03  # for a profile that is no exact power law
CUPS_SD = 0.028  # of the ratio of two cups, each good to 2%
# Patel, Wind and Solar Power Systems, Table 4-3.
TERRAINS = {"Water": 0.10, "Grass": 0.15, "Crops and hedges": 0.20, "Woods": 0.25, "Small town": 0.30}
# m; the roughness classes of the European Wind Atlas (Troen and Petersen 1989), and the Global Wind Atlas's fifth.
ROUGHNESSES = {
    "Water": 0.0002,
    "Open farmland": 0.03,
    "Hedges, some houses": 0.1,
    "Many trees, villages": 0.4,
    "Forest, city": 1.5,
}


@dataclass(frozen=True)
class Exponent:
    """A measured one, with the lowest and the highest level [m] that it rests on."""

    exponent: float
    heights: tuple[float, float]

    @property
    def sd(self) -> float:
        return math.hypot(PROFILE_SD, CUPS_SD / math.log(self.heights[1] / self.heights[0]))


@dataclass(frozen=True)
class MeasuredShear:
    exponent: float
    heights: tuple[float, ...]  # m
    means: tuple[float, ...]  # m/s
    concurrent: int

    def towards(self, hub_height: float | None) -> Exponent:
        """That of the two levels that bracket the hub, or else the slope over all of them."""
        for (low, slow), (high, fast) in pairwise(zip(self.heights, self.means, strict=True)):
            if hub_height and low <= hub_height <= high:
                return Exponent(math.log(fast / slow) / math.log(high / low), (low, high))
        return Exponent(self.exponent, (self.heights[0], self.heights[-1]))


def measure_shear(profile: Mapping[float, Floats]) -> MeasuredShear | None:
    """The slope of ln(mean speed) on ln(height), over the times at which every height has wind."""
    if len(profile) < 2:
        return None
    concurrent = np.logical_and.reduce([speeds > 0 for speeds in profile.values()])
    if concurrent.sum() < FEWEST_CONCURRENT:
        return None
    means = tuple(float(speeds[concurrent].mean(dtype=float)) for speeds in profile.values())
    exponent = float(np.polyfit(np.log(list(profile)), np.log(means), 1)[0])
    return MeasuredShear(exponent, tuple(profile), means, int(concurrent.sum()))
