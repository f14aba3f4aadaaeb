"""Fits for sites that are not Weibull. Each maximises the likelihood of the class counts, which AIC and BIC use."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from scipy import optimize

from weibull_core.arrays import Floats
from weibull_core.errors import CannotFit
from weibull_core.fitting.laws import Gamma, Law, Lognormal, ShiftedWeibull, WeibullMixture
from weibull_core.fitting.measures import log_class_probabilities
from weibull_core.fitting.moment_methods import justus
from weibull_core.fitting.sample import Sample
from weibull_core.fitting.solvers import not_converged

L = TypeVar("L", bound=Law)

# Each law is searched for speeds divided by their mean, so one set of ranges serves every site.
SHAPES = (0.5, 15.0)
SCALES = (0.02, 10.0)
SMALLEST_COMPONENT = 0.02


def shifted_weibull(sample: Sample) -> ShiftedWeibull:
    classes, mean, k = sample.classes, sample.moments.mean, justus(sample.moments).k
    # Below 0 the law would give negative speeds; above this, the lowest readings could not occur.
    highest = 0.999 * classes.edges[1:][classes.shares > 0][0] / mean
    starts = [(k, max(1.1 - share * highest, 0.1), share * highest) for share in (0.05, 0.6)]
    return _fit(sample, ShiftedWeibull, starts, [SHAPES, SCALES, (0, highest)])


def weibull_mixture(sample: Sample) -> WeibullMixture:
    starts = []
    for weight in (0.25, 0.5, 0.75):
        low, high = sample.quantiles(np.array([0.6 * weight, weight + 0.6 * (1 - weight)])) / sample.moments.mean
        starts += [(weight, 2.0, low, 3.5, high), (weight, 4.0, low, 2.0, high)]
    bounds = [(SMALLEST_COMPONENT, 1 - SMALLEST_COMPONENT), SHAPES, SCALES, SHAPES, SCALES]
    law = _fit(sample, WeibullMixture, starts, bounds)
    return law if law.c1 <= law.c2 else WeibullMixture(1 - law.weight, law.k2, law.c2, law.k1, law.c1)


def gamma(sample: Sample) -> Gamma:
    spread = sample.moments.variation**2
    # Shape and mean are nearly independent, where shape and scale lie along a narrow ridge.
    return _fit(sample, lambda shape, mean: Gamma(shape, mean / shape), [(1 / spread, 1)], [(0.05, 1e4), SCALES])


def lognormal(sample: Sample) -> Lognormal:
    return _fit(sample, Lognormal, [(sample.sd_of(sample.log_speeds), 0.9)], [(0.005, 5), SCALES])


def _fit(
    sample: Sample, build: Callable[..., L], starts: Sequence[Sequence[float]], bounds: Sequence[tuple[float, float]]
) -> L:
    classes, mean = sample.classes, sample.moments.mean
    occupied = classes.shares > 0
    if occupied.sum() < len(bounds) + 2:
        raise CannotFit(f"Its {len(bounds)} parameters need at least {len(bounds) + 2} occupied classes.")
    edges, shares = classes.edges / mean, classes.shares[occupied]

    def cost(parameters: Floats) -> float:
        logs = log_class_probabilities(build(*parameters), edges)[occupied]
        return -float(shares @ np.maximum(logs, -1e4))

    lower, upper = np.transpose(bounds)
    options = {"ftol": 1e-12, "maxiter": 500}
    searches = [
        optimize.minimize(cost, np.clip(start, lower, upper), method="SLSQP", bounds=bounds, options=options)
        for start in starts
    ]
    converged = [search for search in searches if search.success and math.isfinite(search.fun)]
    if not converged:
        raise not_converged()
    return build(*map(float, min(converged, key=lambda search: search.fun).x)).scaled(mean)
