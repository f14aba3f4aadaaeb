"""Speeds, power, air, months and net energy, from pandas and the formulas in the manual."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from benchmarks.winds import correlated_weibull
from tests.helpers import codes, result, warning, weibull
from weibull_core import read
from weibull_core.api import analysis_of
from weibull_core.climate.density import MeasuredAir
from weibull_core.climate.periods import long_term_factors, means_by_month_and_hour
from weibull_core.climate.scaling import log_law_exponent
from weibull_core.climate.shear import Exponent
from weibull_core.energy.library import library
from weibull_core.preparation.daily_means import hours_of
from weibull_core.study.net_energy import net_energy
from weibull_core.study.sensitivities import sensitivities

RNG = np.random.default_rng(2)
TIMES = pd.date_range("2021", "2022-04", freq="h", inclusive="left")
WIND = pd.Series(correlated_weibull(RNG, len(TIMES), 0.9, c=5) * np.where(TIMES.month < 4, 1.3, 1), TIMES).round(2)
HUB = {"height": 40, "hub_height": 100, "shear": 0.2, "estimators": ["mlm"]}
FACTOR, CURVE = 2.5**0.2, library()["iea-3.4mw"]


def energy(speeds, curve=CURVE):
    return 8.76 * np.interp(speeds, curve.speeds, curve.powers, left=0, right=0).mean()


@pytest.fixture(scope="module")
def data():
    return result(WIND, rotor_diameter=80, density=1.225, class_width=0.5, intervals=True, resamples=100, **HUB)


def test_the_measured_quantities(data):
    speeds = FACTOR * WIND
    power = 0.6125 * (speeds**3).mean()
    midpoints = (FACTOR * (WIND // 0.5 * 0.5 + 0.25))[WIND > 0].value_counts()
    expected = {
        "mean": speeds.mean(),
        "sd": speeds.std(),
        "variance": speeds.var(),
        "energy_pattern_factor": (speeds**3).mean() / speeds.mean() ** 3,
        "power_density": power,
        "betz_power_density": power * 16 / 27,
        "energy_density": power * 8.76,
        "rotor_power": power * math.pi * 1_600,
        "most_frequent_speed": midpoints.idxmax(),
        "energetic_speed": (midpoints * midpoints.index**3).idxmax(),
    }
    assert {name: data["observed"][name] for name in expected} == pytest.approx(expected)


def test_a_fits_quantities(data):
    fit, moving = data["fits"]["mlm"], (WIND > 0).mean()
    law, grid = stats.weibull_min(fit["k"], scale=fit["c"]), np.arange(0.0005, 40, 0.001)
    mean, gross = moving * law.mean(), 8.76 * moving * 0.001 * law.pdf(grid) @ CURVE.power(grid)
    expected = {
        "mean": mean,
        "sd": math.sqrt(moving * law.moment(2) - mean**2),
        "power_density": 0.6125 * moving * law.moment(3),
        "most_frequent_speed": grid[law.pdf(grid).argmax()],
        "energetic_speed": grid[(grid**3 * law.pdf(grid)).argmax()],
    }
    assert {name: fit[name] for name in expected} == pytest.approx(expected, rel=2e-4)
    error = 100 * (gross / energy(FACTOR * WIND) - 1)
    yields = {"annual_energy": gross, "capacity_factor": gross / 8.76 / CURVE.rated_power, "error": error}
    assert fit["energy"] == pytest.approx(yields, rel=1e-3)


def test_the_month_weighted_figures(data):
    days = [31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    mean, cube = (np.average(((FACTOR * WIND) ** power).groupby(TIMES.month).mean(), weights=days) for power in (1, 3))
    assert data["seasonal"] == pytest.approx({"mean": mean, "power_density": 0.6125 * cube})
    effect = analysis_of(WIND, **HUB).study.months.effect
    ratios = mean / data["observed"]["mean"], 0.6125 * cube / data["observed"]["power_density"]
    assert (effect.mean, effect.power_density) == pytest.approx([100 * (ratio - 1) for ratio in ratios])


@pytest.mark.parametrize("k", [2, 12])
def test_the_fence_is_three_interquartile_ranges_beyond_the_quartiles(k):
    speeds = np.append(weibull(k, 8, 2_000), [0, 0.5, 40])
    data = result(speeds, **HUB | {"estimators": ["mepf"]})
    first, third = stats.weibull_min.ppf([0.25, 0.75], data["fits"]["mepf"]["k"], scale=data["fits"]["mepf"]["c"])
    low, high = 4 * first - 3 * third, 4 * third - 3 * first
    count = np.count_nonzero((FACTOR * speeds > high) | ((FACTOR * speeds < low) & (speeds > 0)))
    assert data["extremes"] == {
        "fence": pytest.approx([low, high]),
        "count": count,
        "share": pytest.approx(count / 2_003),
        "removed": False,
    }


@pytest.mark.parametrize("years", [1, 10])
def test_net_energy(years):
    analysis = analysis_of(WIND, loss={"wakes": 10}, **HUB)
    net, gross = net_energy(analysis), energy(FACTOR * WIND)
    p50 = gross * 0.9 * 0.96 * 0.98 * 0.98 * 0.99
    of_speed = {
        "sensor": 2,
        "climate": 6 / math.sqrt(len(WIND) / 8_766),
        "height": 7 * math.log(2.5),
        "variability": 6 / math.sqrt(years),
    }
    sd = math.hypot(*of_speed.values()) / 100

    def gap(z):
        return 100 * abs(energy(FACTOR * WIND * math.exp(-z * sd)) / gross - 1)

    assert (net.gross, net.p50, net.capacity_factor) == pytest.approx((gross, p50, p50 / 8.76 / CURVE.rated_power))
    assert net.sensitivity == pytest.approx((energy(1.01 * FACTOR * WIND) - energy(0.99 * FACTOR * WIND)) / gross * 50)
    for z in (1.282, 2.326, -1):
        assert net.exceeded(z, years) == pytest.approx(p50 * (1 - np.sign(z) * math.hypot(gap(z), 3 * z, 2 * z) / 100))
    in_energy = {name: percent * gap(1.282) / 128.2 / sd for name, percent in of_speed.items()}
    assert net.in_energy(years) == pytest.approx(in_energy | {"power_curve": 3, "losses": 2})
    assert net.uncertainty(years) == pytest.approx(100 * (1 - net.exceeded(1.282, years) / p50) / 1.282)


def test_what_could_move_the_power_density():
    analysis = analysis_of(WIND, **HUB | {"shear": 0.25, "estimators": ["mlm", "mom", "lsm"]})
    powers = [fit.moment(3) for fit in analysis.from_best]
    expected = {
        "calibration of the cup": 6,
        "climate of the period": 18 / math.sqrt(len(WIND) / 8_766),
        "shear of 0.20 to 0.30": 100 * (2.5**0.15 - 1),
        "estimators close to the best": 50 * np.ptp(powers) / powers[0],
    }
    assert {one.subject: one.high for one in sensitivities(analysis) if one.is_two_sided} == pytest.approx(expected)


def test_an_unusual_shear_widens_the_height_and_a_measured_one_narrows_it():
    terms = result(WIND, **HUB | {"shear": 0.5})["net_energy"]["uncertainties"]
    assert terms["height"] == pytest.approx(100 * math.log(2.5) * math.hypot(0.07, 0.15))
    assert Exponent(0.2, (40, 80)).sd == pytest.approx(math.hypot(0.03, 0.028 / math.log(2)))
    assert log_law_exponent(0.1, 10, None) == pytest.approx(log_law_exponent(0.1, 10, 10.0001), rel=1e-4)


def test_air_is_carried_as_in_the_standard_atmosphere():
    """Its table has 1.2133 kg/m³ and 14.35 °C at 100 m, and 1.1117 kg/m³ at 1,000 m."""
    assert MeasuredAir(1.2133, 1.2133, (), 14.35, 100, 100, 1).density_at(1_000) == pytest.approx(1.1117, abs=1e-4)
    apart = 101_325 / 287.05 / 287.5  # the pressure of 0 m, with the temperature of 100 m
    assert MeasuredAir(apart, apart, (), 14.35, 100, 0, 1).density_at(1_000) == pytest.approx(1.1117, abs=1e-4)


def test_the_density_is_weighted_by_energy_and_by_month():
    frame = pd.DataFrame({"Speed": WIND, "Air density (kg/m3)": (1.1 + WIND / 100).round(3)})
    weights = np.array([0, 31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])[TIMES.month] / WIND.groupby(
        TIMES.month
    ).transform("size")
    density = np.average(frame.iloc[:, 1], weights=weights * WIND**3)
    assert result(frame, density="file", weighting="months")["settings"]["density"] == pytest.approx(density)
    effect = warning(result(frame, weighting="months"), "density_assumed")["effect"]
    assert effect["power_density"] == pytest.approx(100 * (density / 1.225 - 1))


@pytest.mark.parametrize("is_pitched", [True, False])
def test_a_curve_in_thin_air(is_pitched):
    curve = next(one for one in library().values() if one.is_pitched == is_pitched)
    speeds = np.array([5.3, 7.1, 9.4])
    expected = curve.power(speeds * 0.8 ** (1 / 3)) if is_pitched else 0.8 * curve.power(speeds)
    assert curve.at_density(0.98).power(speeds) == pytest.approx(expected)


def test_months_of_the_long_term():
    times = pd.date_range("2018", "2022-04", freq="h", inclusive="left")
    reference = pd.Series(correlated_weibull(RNG, len(times), 0.9), times).round(2)
    site = (0.9 * reference["2021":]).round(2)
    study = analysis_of(site, reference=reference, estimators=["mom"]).study
    always, beside = (each.groupby(each.index.month - 1).mean() for each in (reference[:"2021"], reference["2021":]))
    factors = long_term_factors(study.long_term, "month")
    assert factors == pytest.approx((always / beside).to_dict())
    weights, keys = pd.Series(study.readings.weights, site.index), [site.index.month - 1, site.index.hour]
    means = ((site * weights).groupby(keys).sum() / weights.groupby(keys).sum()).unstack().mul(always / beside, axis=0)
    assert means_by_month_and_hour(study.readings, factors) == pytest.approx(means.to_numpy())


def test_periods_have_their_labels_and_marks():
    periods = result(WIND[:"2022-03-20"], periods=True, estimators=["mom"])["periods"]
    assert [(one["label"], one["mark"]) for one in periods["year"]] == [("2021", None), ("2022", "partly covered")]
    assert [one["mark"] for one in periods["year_month"][-2:]] == [None, "partly covered"]
    winter = WIND[:"2022-03-20"][lambda wind: wind.index.month.isin([12, 1, 2])]
    assert (periods["season"][0]["label"], periods["season"][0]["mean"]) == ("Dec–Feb", pytest.approx(winter.mean()))


def test_compass_points_are_spread_over_the_sectors_that_they_straddle():
    directions = 22.5 * RNG.integers(0, 16, 500)
    speeds = np.append(np.zeros(50), weibull(2, 7, 450))
    sectors = result(pd.DataFrame({"Speed": speeds, "Direction": directions}), estimators=["mom"])["sectors"]
    finely = (directions[50:, None] + np.arange(-11.125, 11.25, 0.25) + 15) // 30 % 12
    shares = np.array([(finely == sector).mean(axis=1) for sector in range(12)])
    assert [one["share"] for one in sectors] == pytest.approx(shares.sum(axis=1) / 500)
    assert [one["mean"] for one in sectors] == pytest.approx(shares @ speeds[50:] / shares.sum(axis=1))


def test_a_days_hours_are_quantiles_of_a_gamma_law():
    means, ranges = np.array([4.0, 8.0]), np.array([np.nan, 6.0])
    for hours, mean, variance in zip(hours_of(means, ranges), means, [0.097 * 6 * 4, 0.088 * 36], strict=True):
        quantiles = stats.gamma.ppf(np.arange(0.5, 24) / 24, mean**2 / variance)
        assert hours == pytest.approx(mean * quantiles / quantiles.mean(), abs=0.02)


def test_what_daily_and_monthly_means_hide():
    days = WIND.resample("D").mean().round(2)
    hours, said = hours_of(days.to_numpy(), None), warning(result(days, **HUB), "averaged_readings")
    ratios = np.mean(hours**3) / np.mean(days**3), energy(FACTOR * hours) / energy(FACTOR * days)
    assert (said["effect"]["power_density"], said["effect"]["annual_energy"]) == pytest.approx(
        [100 * (ratio - 1) for ratio in ratios]
    )
    mixed = pd.concat([days[:"2021-03"], WIND["2021-04":]])
    assert "for 20% of the time" in warning(result(mixed, **HUB), "averaged_readings")["message"]
    monthly = warning(result(WIND.resample("MS").mean()), "averaged_readings")
    assert monthly["effect"]["power_density"] == pytest.approx(75.4, abs=0.05)


@pytest.mark.parametrize(("mean_cube", "expected"), [(199, 1), (201, 2), (799, 6), (801, 7)])
def test_the_wind_power_class_at_50_m(mean_cube, expected):
    speeds = WIND * (mean_cube / 0.6125 / (WIND**3).mean()) ** (1 / 3) / 1.25**0.2
    assert result(speeds, **HUB | {"hub_height": 23})["wind_power_class"] == {"class": expected, "height": 50}


def test_the_export_keeps_the_mean_and_the_power_density(data):
    k, c = data["export"]["k"], data["export"]["c"]
    assert c * special.gamma(1 + 1 / k) == pytest.approx(data["observed"]["mean"])
    assert 0.6125 * c**3 * special.gamma(1 + 3 / k) == pytest.approx(data["observed"]["power_density"])


def test_the_yields_interval_is_as_wide_as_independent_readings_make_it():
    speeds = weibull(2, 5, 3_000)
    intervals = result(speeds, intervals=True, **HUB)["observed"]["intervals"]
    for name, values in (
        ("mean", FACTOR * speeds),
        ("power_density", 0.6125 * (FACTOR * speeds) ** 3),
        ("annual_energy", 8.76 * CURVE.power(FACTOR * speeds)),
    ):
        assert intervals[name] == pytest.approx(
            stats.norm.interval(0.95, values.mean(), stats.sem(values)), abs=0.4 * stats.sem(values)
        )


@pytest.mark.parametrize(
    ("days", "kept", "expected"),
    [(360, 1, set()), (359, 1, {"short_record"}), (400, 0.74, {"low_coverage"}), (400, 0.76, set())],
)
def test_length_and_coverage(days, kept, expected):
    wind = WIND[: 24 * days]
    wind = wind.drop(wind.index[100 : 100 + round((1 - kept) * len(wind))])
    assert codes(read(wind)) == expected
