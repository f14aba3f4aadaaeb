"""Intervals, criteria and cross-checks, against plain loops, pandas and SciPy."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from benchmarks.winds import correlated_weibull
from tests.helpers import result, weibull
from weibull_core import read, simulate
from weibull_core.api import analysis_of
from weibull_core.certainty import dependence, law_comparison, suitability
from weibull_core.certainty.bootstrap import Resampling, bootstrap, close_in_power
from weibull_core.certainty.cross_checks import cross_checks, pairs_by_step
from weibull_core.certainty.jackknife import Jackknife
from weibull_core.certainty.replicates import pooled
from weibull_core.energy.library import library
from weibull_core.fitting.fits import fit_sample
from weibull_core.fitting.measures import MEASURES
from weibull_core.fitting.sample import sample_of_series
from weibull_core.record import Readings

RNG = np.random.default_rng(0)
TIMES = pd.date_range("2012", "2022", freq="h", inclusive="left")
CLIMATE = pd.DataFrame(
    {
        "Speed": correlated_weibull(RNG, len(TIMES), 0.95).round(2) + 0.1,
        "Direction": RNG.normal(0, 15, len(TIMES)).cumsum().round() % 360,
    },
    TIMES,
)
DURING = CLIMATE["2021-01-01":"2021-06-10 23:00"]
CAMPAIGN = (DURING.Speed * np.where(DURING.Direction < 180, 0.7, 0.9) + RNG.uniform(0, 2, len(DURING))).round(2)
SPEEDS = np.where((own := weibull(2, 6, 800).round(1)) < 1, 0, own)
SAMPLE = sample_of_series(SPEEDS)


def politis_and_white(series):
    n, x = len(series), series - series.mean()
    rho = [x[: n - lag] @ x[lag:] / (x @ x) for lag in range(n // 4 + 1)]
    noise, ahead = 2 * math.sqrt(math.log10(n) / n), round(2 * n ** (1 / 3))
    last = next(lag for lag in range(len(rho)) if max(rho[lag], np.mean(rho[lag : lag + ahead])) < noise) - 1
    window = min(2 * last + 1, len(rho))
    windowed = [rho[lag] * min(1, 2 - 2 * lag / window) for lag in range(window)]
    time = 1 + 2 * sum(windowed[1:])
    reach = 2 * sum(lag * value for lag, value in enumerate(windowed)) / time
    return n / time, 1.5 * (reach * reach * n) ** (1 / 3)


@pytest.mark.parametrize(("count", "cycle"), [(3_000, 0), (3_000, 3), (400, 0)])
def test_the_effective_size_and_the_blocks(count, cycle):
    series = CLIMATE.Speed.to_numpy()[:count] + cycle * np.sin(np.arange(count) * math.tau / 24)
    size, length = politis_and_white(series)
    found, blocks = dependence.measure_dependence(series), max(int(count / length), 12)
    assert (found.effective_size, found.block_length) == pytest.approx((size, count / blocks))
    assert found.is_too_short == (count / length < 12) == (count == 400)


@pytest.mark.parametrize(("days", "is_whole"), [(360, True), (359, False)])
def test_a_year_counts_its_last_step(days, is_whole):
    times = np.datetime64("2021", "s") + np.timedelta64(86_400, "s") * np.arange(days)
    assert dependence.is_whole_year(Readings(np.ones(days), times)) == is_whole


def test_percentile_bounds_are_widened_for_few_blocks():
    values, blocks = RNG.normal(size=4_000), dependence.Dependence(50, 12, 10, False)
    tail = stats.norm.cdf(-math.sqrt(12 / 11) * stats.t.isf(0.025, 11))
    assert Resampling(SAMPLE, values, blocks).bounds(values) == pytest.approx(np.quantile(values, [tail, 1 - tail]))
    failing = Resampling(SAMPLE, values, None)
    assert failing.bounds(np.append(values, [np.nan] * 80)) == pytest.approx(np.quantile(values, [0.025, 0.975]))
    assert failing.bounds(np.append(values, [np.nan] * 120)) is None


def test_a_resample_has_as_many_readings_as_the_record():
    weights, blocks = RNG.uniform(2, 6, 800), dependence.Dependence(800, 20, 40, False)
    readings = Readings(np.repeat(SPEEDS, 2), weights=np.repeat(weights, 2))
    sample = sample_of_series(readings.speeds, weights=readings.weights, per_reading=2)
    frequencies = bootstrap(sample, 400, readings, blocks).frequencies
    assert frequencies.sum(axis=1).mean() == pytest.approx(800, rel=0.01)
    assert frequencies.mean(axis=0) @ sample.all_speeds / 800 == pytest.approx(
        np.average(SPEEDS, weights=weights), rel=0.01
    )


@pytest.mark.parametrize("measure", ["rmse", "mean_error", "power_density_error", "ks_d"])
def test_ties_are_those_of_resamples_fitted_one_by_one(measure):
    keys = ["mlm", "mom", "lsm", "mmlm", "pdm", "mepf", "rayleigh"]
    sample = sample_of_series(SPEEDS.clip(max=12))  # so that no resample lacks the top class
    resampling, loss = bootstrap(sample, 40, None, None), MEASURES[measure].loss
    ranked = fit_sample(sample, keys).ranked(measure)
    refits = [fit_sample(sample.reweighted(row), keys).found for row in resampling.frequencies]
    tied = []
    for fit in ranked[1:]:
        own = [each[fit.estimator.id].scores[measure] for each in refits]
        assert resampling._scores(fit, measure) == pytest.approx(own, abs=1e-6)
        gaps = loss(np.array(own)) - loss(np.array([each[ranked[0].estimator.id].scores[measure] for each in refits]))
        low, high = np.quantile(gaps, [0.025, 0.975])
        gap = loss(fit.scores[measure]) - loss(ranked[0].scores[measure])
        if abs(fit.moment(3) / ranked[0].moment(3) - 1) <= 0.075 and (low <= 0 or 2 * gap <= high):
            tied.append(fit.estimator.id)
    assert resampling.shape_ties(ranked, measure) == tied


@pytest.mark.parametrize(
    ("gap", "low", "high", "is_tied"), [(1, 0.5, 2.1, True), (1, 0.5, 1.9, False), (3, -0.1, 4, True)]
)
def test_a_gap_within_its_own_scatter_is_a_tie(gap, low, high, is_tied):
    ranked, best = list(fit_sample(SAMPLE, ["mlm", "mom"]).found.values()), np.full(100, 7.0)
    resampled = [best, best + np.repeat([low, high], 50)]
    assert bool(Resampling(SAMPLE, best, None)._ties(ranked, [5, 5 + gap], resampled)) == is_tied
    assert close_in_power(ranked) == ranked


def test_energy_ties_compare_each_refit_with_its_own_resample(monkeypatch):
    resampling, curve = bootstrap(SAMPLE, 5, None, None), library()["iea-3.4mw"]
    ranked = list(fit_sample(SAMPLE, ["mlm", "mom", "lsm"]).found.values())
    monkeypatch.setattr(Resampling, "_ties", lambda _, fits, losses, resampled: (losses, resampled))
    losses, resampled = resampling.energy_ties(
        ranked, [-3.0, -1.5, 1.0], curve, 1.2, curve.power(1.2 * SAMPLE.all_speeds)
    )
    speeds, grid = np.repeat(SAMPLE.all_speeds, resampling.frequencies[0].astype(int)), np.arange(0.001, 26, 0.002)
    k, _, c = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
    power = np.mean(speeds > 0) * 0.002 * stats.weibull_min.pdf(grid, k, scale=1.2 * c) @ curve.power(grid)
    assert losses == [3, 1.5]
    assert resampled[0][0] == pytest.approx(100 * abs(power / curve.power(1.2 * speeds).mean() - 1), abs=0.02)


def test_pooling_keeps_the_mean_and_moves_no_speed_far():
    speeds = np.append(weibull(2, 6, 8_000), np.zeros(50))
    sample, positions = pooled(sample_of_series(speeds), speeds)
    assert len(sample.all_speeds) < 2_500
    assert sample.all_speeds[positions] == pytest.approx(speeds, rel=0.002)
    assert (sample.observed.mean, sample.n_calm) == (pytest.approx(speeds.mean()), 50)


def test_the_jackknife_interval_adds_the_drift():
    values = np.array([400.0, 410, 395, 420, 402, 391])
    error = stats.t.isf(0.025, 5) * math.sqrt(5 / 6 * np.sum((values - values.mean()) ** 2))
    half = math.sqrt(error**2 + (1.96 * 1.5 * 0.05 * 403) ** 2)
    assert Jackknife(SAMPLE, values, 0.05).interval("power_density", 403, values) == pytest.approx(
        (403 - half, 403 + half)
    )


@pytest.fixture(scope="module")
def corrected():
    return analysis_of(read(CAMPAIGN), reference=read(CLIMATE), height=50, hub_height=100, shear=0.2)


def test_each_replicate_is_the_campaign_without_a_month(corrected):
    replicates = corrected.replicates
    without_may = analysis_of(read(CAMPAIGN[CAMPAIGN.index.month != 5]), reference=corrected.settings.reference)
    assert replicates.frequencies.sum(axis=1) == pytest.approx([len(CAMPAIGN)] * 6)
    assert replicates.weights[4] @ replicates.sample.all_speeds == pytest.approx(without_may.mean, rel=1e-6)


def test_the_long_term_uncertainty_and_what_the_weights_are_worth(corrected):
    data, weights = (
        result(corrected.study.record, reference=corrected.settings.reference),
        corrected.study.readings.weights,
    )
    years = CLIMATE.Speed.groupby(TIMES.year).mean()
    variability, (low, high) = 100 * years.std() / years.mean(), data["long_term"]["intervals"]["mean"]
    climate = math.hypot(100 * (high - low) / 2 / data["observed"]["mean"] / 1.96, variability / math.sqrt(10))
    terms = data["net_energy"]["uncertainties"]
    assert (terms["climate"], terms["variability"]) == pytest.approx((climate, variability))
    assert data["long_term"]["effective_readings"] == pytest.approx(weights.sum() ** 2 / (weights**2).sum())
    assert data["long_term"]["r"] == pytest.approx(CAMPAIGN.corr(DURING.Speed))


def test_cross_checks(corrected):
    long_term = corrected.study.long_term
    pairs, both = pairs_by_step(long_term), pd.DataFrame({"x": DURING.Speed, "y": CAMPAIGN})
    for name, means in (
        ("Hourly", both),
        ("Daily", both.resample("D").mean()),
        ("Monthly", both.resample("MS").mean()[:5]),
    ):
        assert (pairs[name].reference, pairs[name].site) == (
            pytest.approx(means.x.to_numpy()),
            pytest.approx(means.y.to_numpy()),
        )

    def predicted(rows, speeds):
        return (rows.y.mean() + rows.y.std() / rows.x.std() * (speeds - rows.x.mean())).clip(0)

    sectors = (CLIMATE.Direction + 15) // 30 % 12
    by_sector = pd.concat(
        predicted(both[sectors[both.index] == sector], own) for sector, own in CLIMATE.Speed.groupby(sectors)
    )
    line = stats.linregress(both.x, both.y)
    means = [
        predicted(both, CLIMATE.Speed).mean(),
        by_sector.mean(),
        line.intercept + line.slope * CLIMATE.Speed.mean(),
    ]
    checks = cross_checks(long_term, pairs["Hourly"])
    assert [check.mean for check in checks] == pytest.approx(means)
    assert checks[1].mean_cube == pytest.approx((by_sector**3).mean())


@pytest.mark.parametrize("worth", [1, 0.25])
def test_information_criteria(monkeypatch, worth):
    fits = fit_sample(SAMPLE, ["mmlm", "mixture"]).found
    monkeypatch.setattr(
        law_comparison, "measure_dependence", lambda leads: dependence.Dependence(worth * len(leads), 12, 1, False)
    )
    contenders = law_comparison.compare_laws(SAMPLE, fits["mmlm"], [fits["mixture"]], Readings(SPEEDS))
    mixture = next(one for one in contenders if one.fit is fits["mixture"])
    lead = worth * (fits["mixture"].scores["log_likelihood"] - fits["mmlm"].scores["log_likelihood"])
    assert (mixture.aic, mixture.bic) == pytest.approx(
        (6 - 2 * lead, 3 * math.log(worth * np.count_nonzero(SPEEDS)) - 2 * lead)
    )


def test_a_laws_lead_is_judged_reading_by_reading(monkeypatch):
    sample, seen = sample_of_series(SPEEDS, class_width=1), []
    fits = fit_sample(sample, ["mmlm", "lognormal"]).found
    monkeypatch.setattr(
        law_comparison, "measure_dependence", lambda leads: seen.append(leads) or dependence.Dependence(1, 1, 1, False)
    )
    law_comparison.compare_laws(sample, fits["mmlm"], [fits["lognormal"]], Readings(SPEEDS))
    ours, theirs = fits["lognormal"].law.parameters(), fits["mmlm"].weibull
    laws = stats.lognorm(ours["sigma"], scale=ours["median"]), stats.weibull_min(theirs.k, scale=theirs.c)
    low = np.floor(SPEEDS[SPEEDS > 0])
    first, second = (np.log(law.cdf(low + 1) - law.cdf(low)) for law in laws)
    inner = (low > 1) & (low < low.max())
    assert seen[0][inner] == pytest.approx((first - second)[inner])


def test_the_gap_that_chance_allows():
    assert suitability.chance_gap(400, None) == pytest.approx(0.89 / 20)
    assert suitability.chance_gap(400, dependence.Dependence(9, 12, 1, False)) == pytest.approx(0.11)


@pytest.mark.parametrize("calms_are_light_wind", [True, False])
def test_a_rounded_weibull_has_no_gap_between_its_steps(calms_are_light_wind):
    speeds = 2 * np.rint(stats.weibull_min.ppf(np.arange(0.5, 20_000) / 20_000, 2, scale=4) / 2)
    speeds = speeds if calms_are_light_wind else np.append(speeds.clip(2), np.zeros(5_000))
    assert suitability._gap_between_steps(sample_of_series(speeds)) < 1e-4


def test_simulated_figures_are_those_of_scipys_fits():
    (row,) = simulate(
        shapes=[2], scales=[7], sizes=[30], repeats=6, estimators=["mlm"], rounding=0.2, calm_below=1.4, seed=3
    )
    rng, fits = np.random.default_rng([3, 2_000, 7_000, 30]), []
    for _ in range(6):
        speeds = (stats.weibull_min.ppf(rng.random(30), 2, scale=7) * 5).round() / 5
        k, _, c = stats.weibull_min.fit(speeds[speeds >= 1.4], floc=0)
        fits.append((k, c, np.mean(speeds >= 1.4) * c**3 * special.gamma(1 + 3 / k)))
    k, c, cube = np.array(fits).T
    expected = {"k_ratio": k.mean() / 2, "c_ratio": c.mean() / 7, "k_bias": k.mean() - 2, "c_bias": c.mean() - 7}
    expected |= {"k_rmse": np.sqrt(np.mean((k - 2) ** 2)), "c_rmse": np.sqrt(np.mean((c - 7) ** 2))}
    expected["power_density_error"] = 100 * np.mean(np.abs(cube / (343 * special.gamma(2.5)) - 1))
    assert {name: getattr(row, name) for name in expected} == pytest.approx(expected, rel=2e-3)


def test_a_simulations_progress_rises_to_one():
    seen = []
    simulate(shapes=[1, 2], scales=[5, 7], sizes=[100, 9_400], repeats=3, estimators=["mom"], progress=seen.append)
    assert (seen[0], seen[-1]) == pytest.approx((1 / 60, 1))
