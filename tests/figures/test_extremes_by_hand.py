"""The 50-year wind and the turbulence, from the formulas in the manual."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.winds import correlated_weibull
from tests.helpers import result, weibull
from weibull_core import read
from weibull_core.climate import fifty_year_wind as fifty
from weibull_core.climate.turbulence import measure_turbulence
from weibull_core.preparation.alignment import Series

RNG = np.random.default_rng(1)
TIMES = pd.date_range("2005", "2017", freq="h", inclusive="left")
WIND = pd.Series(correlated_weibull(RNG, len(TIMES), 0.95), TIMES)


def seconds(series):
    return series.index.as_unit("s").asi8


def storms(series, count):
    return series[series == series.rolling(97, center=True, min_periods=1).max()].nlargest(count).to_numpy()[::-1]


def gumbel_of(maxima):
    scale = maxima.std() * math.sqrt(6) / math.pi
    speed = stats.gumbel_r.isf(1 / 50, maxima.mean() - np.euler_gamma * scale, scale)
    factor = (speed - maxima.mean()) / maxima.std()
    return speed, maxima.std() * math.sqrt((1 + 1.14 * factor + 1.1 * factor**2) / len(maxima))


def test_yearly_maxima():
    maxima = WIND.groupby(TIMES.year).max()
    found = fifty.gumbel(maxima.to_numpy())
    assert (found.speed, found.standard_error) == pytest.approx(gumbel_of(maxima))
    assert 1 - 1 / found.periods == pytest.approx(stats.mstats.plotting_positions(found.peaks, 0.44, 0.44).data)


@pytest.mark.parametrize("years", [0.75, 2])
def test_storm_peaks(years):
    wind, count = WIND[: round(8_766 * years)], round(20 * years)
    threshold, *peaks = storms(wind, count + 1)
    law = stats.expon(threshold**2, np.mean(np.square(peaks)) - threshold**2)
    speeds = np.sqrt(law.isf(1 / (20 * np.array([10, 50]))))
    error = math.sqrt(0.07**2 + 0.09**2 / years + (0.35 * max(1 - years, 0)) ** 2)
    found = fifty.storm_peaks(seconds(wind), wind.to_numpy(), years)
    at = found.at(np.array([10, 50]))
    assert (at[0], at[1]) == (pytest.approx(speeds), pytest.approx(error * speeds * [math.log(200, 1_000), 1]))
    assert 1 - 1 / (20 * found.periods) == pytest.approx(stats.mstats.plotting_positions(peaks, 0.44, 0.44).data)


def test_a_storm_has_one_peak_even_if_it_repeats():
    speeds = np.ones(200)
    speeds[[10, 50, 99]] = 9, 9, 8
    assert fifty.highest_peaks(10**9 + 3_600 * np.arange(200), speeds, 2).tolist() == [8, 9]


def test_peaks_scaled_from_a_reference():
    site = (0.8 * WIND * RNG.lognormal(0, 0.1, len(WIND)))["2015":"2016"]
    ratio = storms(site, 24).mean() / storms(WIND["2015":"2016"], 24).mean()
    maxima = WIND.groupby(TIMES.year).max()
    speed, error = ratio * np.array(gumbel_of(maxima))
    error = math.sqrt(error**2 + speed**2 * 0.04**2 * (1 + 365.25 / 731))
    found = fifty.from_reference(seconds(site), site.to_numpy(), Series.of(read(WIND).data))
    assert (found.speed, found.standard_error) == pytest.approx((speed, error))
    assert found.peaks == pytest.approx(ratio * np.sort(maxima))


def test_the_tail_of_a_weibull_with_calms():
    data = result(
        np.append(weibull(2, 7, 800), np.zeros(200)), height=10, hub_height=40, shear=0.25, estimators=["mlm"]
    )
    fit = data["fits"]["mlm"]
    speed = stats.weibull_min.isf((1 - 0.98 ** (1 / 23_037)) / 0.8, fit["k"], scale=fit["c"])
    assert (data["extreme_wind"]["speed"], data["extreme_wind"]["standard_error"]) == pytest.approx(
        (speed, 0.15 * speed)
    )
    assert data["iec_class"]["fifty_year_wind"] == pytest.approx(speed)


def test_the_class_rests_on_ten_minute_means_at_the_hub():
    data = result(WIND[:8_766], height=10, hub_height=40, shear=0.25, estimators=["mom"])
    assert data["extreme_wind"]["highest_reading"] == pytest.approx(math.sqrt(2) * WIND[:8_766].max())
    assert data["iec_class"]["fifty_year_wind"] == pytest.approx(
        1.1 * max(data["extreme_wind"][name] for name in ("speed", "highest_reading"))
    )


def test_fast_readings_are_averaged_where_half_are_there():
    fast = pd.Series(weibull(2, 7, 60), pd.date_range("2021", periods=60, freq="min")).iloc[
        [*range(35), *range(40, 54)]
    ]
    starts, means = fifty.ten_minute_means(seconds(fast), fast.to_numpy())
    expected = fast.resample("10min").mean()[:5]
    assert (starts.tolist(), means) == (seconds(expected).tolist(), pytest.approx(expected.to_numpy()))


def test_turbulence_by_speed_and_by_sector():
    frame = pd.DataFrame({"v": RNG.uniform(0, 20, 900), "sd": RNG.uniform(0.3, 2, 900), "d": RNG.uniform(0, 360, 900)})
    found, windy = measure_turbulence(*frame.to_numpy().T, 600), frame[frame.v >= 3]
    for keys, own in ((windy.v.round(), found.bins), ((windy.d + 15) // 30 % 12 * 30, found.by_sector(12))):
        groups = (windy.sd / windy.v).groupby(keys)
        expected = np.column_stack(
            [groups.mean().index, groups.size(), groups.mean(), groups.mean() + 1.28 * groups.std()]
        )
        assert np.array([list(vars(one).values()) for one in own]) == pytest.approx(expected)


@pytest.mark.parametrize(("reference", "category"), [(0.119, "C"), (0.121, "B"), (0.159, "A"), (0.181, "S")])
def test_the_turbulence_category_is_judged_from_the_class_mean_to_twice_it(reference, category):
    speeds = np.repeat([7.0, 15, 16], 40)
    deviations = np.repeat([0.3, reference, 0.3], 40) * (0.75 * speeds + 5.6)
    assert measure_turbulence(speeds, deviations, None, 600).category(7.5) == category
