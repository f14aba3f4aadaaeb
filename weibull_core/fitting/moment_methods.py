"""Estimators that match moments. The registry holds their formulas and sources."""

import math

from numpy.polynomial.polynomial import polyval

from weibull_core.fitting.laws import Weibull
from weibull_core.fitting.sample import Moments, Sample
from weibull_core.fitting.solvers import checked_shape, solve_shape

MEPF_NUMERATOR = (-0.2204, 3.2753, -5.7896, 2.1514, 0.5904)
MEPF_DENOMINATOR = (-1.2728, 3.6912, -2.6097, -0.8005, 0.9920)


def with_mean(k: float, moments: Moments) -> Weibull:
    """The Weibull of shape k that has the sample's mean."""
    return Weibull(checked_shape(k), moments.mean / math.gamma(1 + 1 / k))


def exact_moments(moments: Moments) -> Weibull:
    target = math.log1p(moments.variation**2)
    return with_mean(solve_shape(lambda k: math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) - target), moments)


def closed_form_moments(moments: Moments) -> Weibull:
    return with_mean((0.9874 / moments.variation) ** 1.0983, moments)


def justus(moments: Moments) -> Weibull:
    return with_mean(moments.variation**-1.086, moments)


def lysen(moments: Moments) -> Weibull:
    k = justus(moments).k
    return Weibull(k, moments.mean * (0.568 + 0.433 / k) ** (-1 / k))


def power_density(moments: Moments) -> Weibull:
    return with_mean(1 + 3.69 / moments.pattern_factor**2, moments)


def exact_pattern_factor(moments: Moments) -> Weibull:
    target = math.log(moments.pattern_factor)
    return with_mean(solve_shape(lambda k: math.lgamma(1 + 3 / k) - 3 * math.lgamma(1 + 1 / k) - target), moments)


def modified_pattern_factor(moments: Moments) -> Weibull:
    factor = moments.pattern_factor
    return with_mean(float(polyval(factor, MEPF_NUMERATOR) / polyval(factor, MEPF_DENOMINATOR)), moments)


def rayleigh(moments: Moments) -> Weibull:
    return with_mean(2.0, moments)


def l_moments(sample: Sample) -> Weibull:
    # 2F − 1 at the middle of each run of ties gives the same sum as ranking the ties one by one.
    centred_ranks = 2 * sample.cumulative - sample.weights - 1
    second = sample.bessel * float((sample.weights * sample.speeds) @ centred_ranks)
    return with_mean(-math.log(2) / math.log1p(-second / sample.moments.mean), sample.moments)
