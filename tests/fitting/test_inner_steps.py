"""Steps that a fit may survive being wrong in, against finite differences and SciPy."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from tests.helpers import weibull
from weibull_core.fitting.censored import _Likelihood, censored_likelihood, starting_range
from weibull_core.fitting.classes import automatic_edges
from weibull_core.fitting.resolution import Resolution, find_resolution
from weibull_core.fitting.sample import Moments, sample_of_series

EDGES, SHARES = np.array([0, 1.5, 4, 7, 12]), np.array([0.1, 0.2, 0.25, 0.15])
EXACT = np.array([3.0, 6, 9])


def test_the_likelihood_and_its_derivatives():
    likelihood = _Likelihood(EDGES[:-1], EDGES[1:], SHARES, np.log(EXACT), np.full(3, 0.1))

    def expected(point):
        law = stats.weibull_min(point[0], scale=math.exp(-point[1] / point[0]))
        return SHARES @ np.log(np.diff(law.cdf(EDGES))) + 0.1 * np.sum(law.logpdf(EXACT) + np.log(EXACT))

    point = np.array([1.7, -3.3])
    value, gradient, hessian = likelihood.at(point)
    assert value == pytest.approx(expected(point))
    assert gradient == pytest.approx(optimize.approx_fprime(point, expected), abs=1e-6)
    assert hessian == pytest.approx(optimize.approx_fprime(point, lambda at: likelihood.at(at)[1]), abs=1e-5)


def test_newtons_method_ends_on_the_maximum():
    speeds = weibull(2.4, 7, 500).round().clip(1)
    law = censored_likelihood(sample_of_series(speeds))

    def cost(point):
        law = stats.weibull_min(point[0], scale=point[1])
        return -np.log(law.cdf(speeds + 0.5) - law.cdf(speeds - 0.5)).sum()

    best = optimize.minimize(cost, [2, 7], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12}).x
    assert [law.k, law.c] == pytest.approx(best, rel=2e-7)


@pytest.mark.parametrize(("calms", "high"), [(150, 0.85), (230, 1.05), (900, 1.65)])
def test_calms_are_pooled_with_half_as_many_readings_up_to_three_knots(calms, high):
    speeds = np.append(np.zeros(calms), np.repeat(np.arange(5, 55) / 10, 20))
    assert starting_range(sample_of_series(speeds)) == pytest.approx((0.45, high))


def test_moments_scale_with_their_order():
    assert Moments(5, 2, 200).scaled(3) == Moments(15, 6, 5_400)


def test_edges_lie_halfway_between_recordable_speeds():
    assert Resolution(0.5, 0.1).edges(2.35, 2) == pytest.approx([0.35, 1.35, 2.35, 3.35])


@pytest.mark.parametrize(("offset", "origin"), [(0.1, 0.1), (0.6, -0.165)])
def test_a_calibrated_cup_has_a_step_and_an_origin(offset, origin):
    found = find_resolution(offset + 0.765 * np.arange(1, 15), np.ones(14))
    assert (found.step, found.origin) == pytest.approx((0.765, origin))


@pytest.mark.parametrize(("count", "span", "width"), [(27, 12, 2), (1_000, 10, 0.5), (100_000, 24, 1), (1_000, 4, 0.2)])
def test_a_histogram_has_about_twice_the_cube_root_of_n_classes(count, span, width):
    edges = automatic_edges(np.linspace(span, 2 * span, count), np.ones(count), Resolution())
    assert np.diff(edges) == pytest.approx(width)
