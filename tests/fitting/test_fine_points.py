"""Scores, samples and recording steps in the cases that ordinary data seldom reach."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from tests.helpers import KNOT, read_text, weibull
from weibull_core.errors import LimitError, WindfitError
from weibull_core.fitting.censored import AboveCalms, censored_likelihood
from weibull_core.fitting.classes import Classes, fixed_edges
from weibull_core.fitting.energy_methods import _padded_to_zero, wasp
from weibull_core.fitting.fits import _notes, fit_sample
from weibull_core.fitting.laws import ShiftedWeibull, Weibull
from weibull_core.fitting.regression_methods import modified_weibull, plot_points
from weibull_core.fitting.resolution import Resolution, find_resolution
from weibull_core.fitting.sample import sample_of_series, sample_of_table, tallied


def quantiles(count, k=2, c=7):
    return stats.weibull_min.ppf(np.arange(0.5, count) / count, k, scale=c)


def test_a_law_above_its_calms_is_the_conditional_one():
    law, speeds = stats.weibull_min(1.8, scale=5), np.array([0.2, 0.75, 1.0, 3, 9])
    hazards = AboveCalms(Weibull(1.8, 5), 0.04, 0.5, 1.0).hazard(speeds)
    conditional = -np.log(law.sf(speeds) / 0.96)
    assert hazards == pytest.approx([0, conditional[2] / 2, *conditional[2:]])


def test_the_censored_fit_of_exact_readings_above_calms():
    speeds = np.where((own := weibull(2, 5, 2_000)) < 1.7, 0, own)
    found, moving = censored_likelihood(sample_of_series(speeds)), np.sort(speeds[speeds > 0])

    def cost(point):
        law = stats.weibull_min(point[0], scale=point[1])
        return -law.logpdf(moving[1:]).sum() - (2_001 - len(moving)) * law.logcdf(moving[0])

    best = optimize.minimize(cost, [2, 5], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12}).x
    assert [found.k, found.c] == pytest.approx(best, rel=1e-6)


def test_the_censored_fit_leaves_an_open_class_open():
    table = read_text("Speed (m/s),Hours\n0-2,90\n2-4,240\n4-6,260\n6-8,200\n>8,210\n").data
    found = censored_likelihood(sample_of_table(table))

    def cost(point):
        return -table.frequencies @ np.log(
            np.diff(stats.weibull_min.cdf([0, 2, 4, 6, 8, np.inf], point[0], 0, point[1]))
        )

    best = optimize.minimize(cost, [2, 6], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12}).x
    assert [found.k, found.c] == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_largest_gap_of_many_distinct_readings(seed):
    speeds = weibull(2, 7, 30_000, seed)
    fit = fit_sample(sample_of_series(speeds), ["rayleigh"]).found["rayleigh"]
    assert fit.scores["ks_d"] == pytest.approx(stats.kstest(speeds, "weibull_min", (2, 0, fit.law.c)).statistic)


def test_the_plots_line_explains_what_a_regression_does():
    speeds = np.sort(weibull(2, 7, 60))
    line = stats.linregress(np.log(speeds), np.log(-np.log(1 - (np.arange(1, 61) - 0.3) / 60.4)))
    law = Weibull(line.slope, math.exp(-line.intercept / line.slope))
    assert plot_points(sample_of_series(speeds)).r_squared(law) == pytest.approx(line.rvalue**2)


@pytest.mark.parametrize(
    "law", [stats.norm(7, 2), stats.lognorm(0.5, scale=6), stats.gumbel_l(9, 0.5), stats.beta(1, 0.25, 1, 8)]
)
def test_the_modified_weibull_is_the_bounded_least_squares_line(law):
    speeds = law.ppf(np.arange(0.5, 300) / 300)
    law = modified_weibull(sample_of_series(speeds))
    heights = np.log(-np.log(1 - (np.arange(1, 301) - 0.3) / 300.4))
    design = np.column_stack([np.ones(300), np.log(speeds), speeds])
    best = optimize.lsq_linear(design, heights, ([-np.inf, 0, 0], np.inf), method="bvls").x
    assert [math.log(law.a), law.b, law.lambda_] == pytest.approx(best, abs=1e-7)


def test_wasp_keeps_the_share_above_the_mean_of_rounded_readings():
    speeds = quantiles(5_000).round().clip(1)
    law, mean = wasp(sample_of_series(speeds)), speeds.mean()
    above = np.mean(np.clip(speeds + 0.5 - mean, 0, 1))
    assert stats.weibull_min.sf(mean, law.k, scale=law.c) == pytest.approx(above)


def test_a_table_that_starts_above_zero_gets_empty_classes_of_its_own_width():
    padded = _padded_to_zero(Classes(np.array([6.0, 8, 10]), np.array([0.4, 0.6])))
    assert (padded.edges.tolist(), padded.shares.tolist()) == ([0, 2, 4, 6, 8, 10], [0, 0, 0, 0.4, 0.6])


def test_a_speed_on_an_edge_is_in_the_class_above():
    speeds = np.array([0.1, 0.3, 0.6, 0.7])
    edges = fixed_edges(0.1, 0.7)
    assert np.flatnonzero(Classes.of(edges, speeds, np.full(4, 0.25)).shares).tolist() == [1, 3, 6, 7]
    by_step = Classes.of_steps(Resolution(0.2), speeds, np.full(4, 0.25))
    assert by_step.shares.tolist() == [0.25, 0.25, 0.25, 0.25]


def test_the_width_that_a_refusal_advises_is_taken():
    with pytest.raises(LimitError) as refusal:
        fixed_edges(1e-6, 30)
    assert fixed_edges(float(str(refusal.value).split()[-2]), 30)[-1] == pytest.approx(30, rel=0.01)


@pytest.mark.parametrize("digits", [1, 2, 3])
def test_tallies(digits):
    speeds = np.append(np.arange(20.0), weibull(2, 7, 3_000).round(digits))
    assert [own.tolist() for own in tallied(speeds)] == [own.tolist() for own in np.unique(speeds, return_counts=True)]


def test_modelled_hours_count_as_their_day():
    speeds = np.append(np.zeros(48), weibull(2, 7, 192))
    for weights in (None, np.full(240, 3.0)):
        sample = sample_of_series(speeds, weights=weights, per_reading=24)
        assert (sample.n_valid, sample.n_calm, sample.count) == (10, 2, pytest.approx(8))


def test_weights_must_leave_some_wind():
    with pytest.raises(WindfitError, match="almost no wind"):
        sample_of_series(np.arange(10.0), weights=np.append(100, np.ones(9)))


def test_a_speed_at_the_calm_threshold_is_calm_in_single_precision_too():
    speeds = np.append(np.float32([0.3, 0.3]), np.arange(1, 9))
    assert sample_of_series(speeds, 0.3).n_calm == 2


def test_a_table_in_percent_takes_a_number_of_readings():
    table = read_text("Speed (m/s),Frequency (%)\n0-2,10\n2-4,30\n4-6,40\n6-8,20\n").data
    assert sample_of_table(table, readings=50).frequencies == pytest.approx([5, 15, 20, 10])


@pytest.mark.parametrize(("unit", "digits"), [(KNOT, 1), (0.44704, 1), (KNOT * 1.37, 3), (0.91, 3)])
def test_whole_units_keep_their_step_when_converted_and_rounded(unit, digits):
    speeds = (np.rint(quantiles(5_000) / unit).clip(1) * unit).round(digits)
    speeds[::50] += 10.0**-digits
    step = find_resolution(*np.unique(speeds.round(digits), return_counts=True)).step
    assert step == pytest.approx(unit, rel=0.002)


@pytest.mark.parametrize(("share", "step"), [(0.7, 1), (0.4, 0.1)])
def test_a_step_must_hold_most_of_the_readings(share, step):
    speeds = np.append(quantiles(round(5_000 * share)).round(), quantiles(round(5_000 * (1 - share))).round(1))
    assert find_resolution(*np.unique(speeds[speeds > 0], return_counts=True)).step == step


def test_a_few_readings_may_lie_near_whole_numbers_by_chance():
    assert find_resolution(np.array([2.0, 3.1, 5, 6, 8, 9]), np.ones(6)).step == 0.1


@pytest.mark.parametrize(("shape", "is_noted"), [(0.5, True), (0.6, False), (14, False), (15, True)])
def test_a_shape_at_the_end_of_its_range_is_noted(shape, is_noted):
    assert bool(_notes(None, ShiftedWeibull(shape, 7, 0.5), None)) == is_noted


@pytest.mark.parametrize(("classes", "is_fitted"), [(3, False), (4, True)])
def test_another_law_needs_two_more_classes_than_parameters(classes, is_fitted):
    sample = sample_of_series(np.repeat(np.arange(classes) + 2.5, [10, 30, 20, 5][:classes]), class_width=1)
    assert ("lognormal" in fit_sample(sample, ["lognormal"]).found) == is_fitted
