"""Whether a Weibull suits the data, by the largest gap between the measured and the fitted CDF."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from weibull_core.certainty.dependence import Dependence
from weibull_core.fitting.fits import Fits
from weibull_core.fitting.sample import Sample

Suitability = Literal["good", "fair", "poor", "undecided"]

GOOD_GAP, POOR_GAP = 0.02, 0.05
STEP_SHARE, COARSE_SHARE = 0.02, 0.25  # of the readings: on one value, and on all such values together
# Chance alone gives a gap above this over √n in one Weibull sample of twenty, when k and c are fitted.
CHANCE_GAP = 0.89
# The same over √(effective size), for correlated readings. It is set by simulation: see the benchmarks.
CORRELATED_CHANCE_GAP = 0.33


def judge_weibull(fits: Fits, sample: Sample | None, by_chance: Callable[[], float]) -> tuple[Suitability, str]:
    """`by_chance` gives the gap that chance allows. It is slow on a long record, and asked only of a doubtful fit."""
    closest = fits.closest("ks_d")
    gap = closest.scores["ks_d"] if closest else 1.0
    within = f"the closest one is at most {100 * gap:.1f} percentage points from the measured cumulative distribution"
    if gap <= GOOD_GAP:
        return "good", f"A Weibull suits this site: {within}."
    if gap <= by_chance():
        return (
            "undecided",
            f"These readings cannot tell whether a Weibull suits this site: {within}, which chance allows.",
        )
    if sample and (between := _gap_between_steps(sample)) <= POOR_GAP and between < gap / 2:
        steps = f"between their recording steps, one is at most {100 * between:.1f} percentage points from them"
        if between <= GOOD_GAP:
            return "undecided", f"These readings are too coarse to tell whether a Weibull suits this site: {steps}."
        return "fair", f"A Weibull describes these coarse readings only roughly: {steps}."
    if gap <= POOR_GAP:
        return "fair", f"A Weibull describes this site only roughly: {within}."
    return "poor", f"A Weibull does not suit these data: even the closest is {100 * gap:.1f} percentage points off."


def _gap_between_steps(sample: Sample) -> float:
    """The gap halfway between the values that hold much of the time, where their rounding cannot make one."""
    steps = sample.speeds[is_step := sample.weights >= STEP_SHARE]
    if sample.is_table or len(steps) < 2 or sample.weights[is_step].sum() < COARSE_SHARE:
        return 1.0
    edges, gaps = (steps[1:] + steps[:-1]) / 2, []
    moving = sample.cumulative[np.searchsorted(sample.speeds, edges, side="right") - 1]
    if len(edges) < 2:
        return 0.0
    for below in (moving, sample.calm_share + (1 - sample.calm_share) * moving):  # calms may be rounded light wind
        line = np.polyfit(np.log(edges), np.log(-np.log1p(-below)), 1, w=(below - 1) * np.log1p(-below))
        gaps.append(float(np.abs(-np.expm1(-np.exp(np.polyval(line, np.log(edges)))) - below).max()))
    return min(gaps)


def chance_gap(count: float | None, dependence: Dependence | None) -> float:
    """`count` is the number of non-calm readings, where it is known."""
    if not count:
        return 0.0
    correlated = CORRELATED_CHANCE_GAP / math.sqrt(dependence.effective_size) if dependence else 0.0
    return max(CHANCE_GAP / math.sqrt(count), correlated)
