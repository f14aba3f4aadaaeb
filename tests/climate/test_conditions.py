import math

import numpy as np
import pandas as pd
import pytest

from benchmarks.winds import correlated_weibull
from tests.helpers import SAMPLES, hourly, read_text, result, warning, weibull
from weibull_core import analyse, from_summary, read


def years(count, extra_hours=0):
    times = pd.date_range("2001", pd.Timestamp(str(2001 + count)) + pd.Timedelta(hours=extra_hours), freq="h")[:-1]
    return pd.Series(correlated_weibull(np.random.default_rng(count), len(times), 0.95).round(2), times)


def extreme(source, **options):
    return result(source, estimators=["mlm"], **options)["extreme_wind"]


def test_turbulence_at_15_m_s_is_brightwind_s():
    found = result(read(SAMPLES / "mast.csv.gz", column="Spd80mN"), hub_height=120)["turbulence"]
    at_15 = next(one for one in found["bins"] if one["speed"] == 15)
    assert (at_15["mean"], at_15["representative"]) == pytest.approx((0.1224, 0.1616), abs=3e-4)
    assert at_15["count"] == pytest.approx(1_933, rel=0.01)
    assert (found["height"], found["bins"][0]["speed"]) == (80, 3)


def turbulent(intensity, step="10min", **others):
    speeds = weibull(2, 7.5, 30_000).round(2)
    return read_text(
        hourly(speeds, step=step, name="Spd80m", Spd80mStd=(intensity(speeds) * speeds).round(3), **others)
    )


@pytest.mark.parametrize(("reference", "category"), [(0.11, "C"), (0.13, "B"), (0.15, "A"), (0.17, "A+"), (0.2, "S")])
def test_the_category_is_the_lowest_curve_above_the_site(reference, category):
    data = result(turbulent(lambda speeds: reference * (0.75 + 5.6 / np.maximum(speeds, 3))))
    assert data["turbulence"]["category"] == category
    assert (data["iec_class"]["decided_by"] == ["turbulence"]) == (category == "S")


def test_a_bin_below_15_m_s_can_decide_the_category():
    assert (
        result(turbulent(lambda speeds: np.where(np.floor(speeds + 0.5) == 10, 0.2, 0.08)))["turbulence"]["category"]
        == "A"
    )


def test_turbulence_by_sector():
    directions = np.resize([88.0, 91, 268, 273], 30_000)
    record = turbulent(lambda _: np.where(directions > 180, 0.2, 0.1), Dir78m=directions)
    sectors = {one["centre"]: one["mean"] for one in result(record, sectors=16)["turbulence"]["sectors"]}
    assert sectors == pytest.approx({90: 0.1, 270: 0.2}, abs=1e-4)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (SAMPLES / "sand-point.csv", "standard deviation"),
        (SAMPLES / "tetouan.csv", "standard deviation"),
        (turbulent(lambda _: 0.1, step="h"), "ten.minute"),
    ],
    ids=["no sd", "table", "hourly"],
)
def test_turbulence_says_what_is_missing(source, cause):
    data = result(source)
    assert data["turbulence"] is None
    assert pd.Series([data["missing"]["turbulence"]]).str.contains(cause).all()


def test_ten_years_give_a_gumbel_by_moments_without_the_incomplete_year():
    wind = years(12, extra_hours=5)
    maxima = wind[:"2012"].groupby(lambda time: time.year).max()
    found = extreme(wind, height=10, hub_height=80, shear=0.1)
    error = maxima.std() / math.sqrt(12) * math.sqrt(1 + 1.14 * 2.592 + 1.1 * 2.592**2)
    assert found["speed"] == pytest.approx((maxima.mean() + 2.592 * maxima.std()) * 8**0.1, rel=1e-4)
    assert found["standard_error"] == pytest.approx(error * 8**0.1, rel=1e-3)
    assert [found[key] for key in ("method", "years", "step_minutes")] == ["annual_maxima", 12, 60]
    assert found["years_left_out"] == ["2013"]


def test_one_year_gives_squared_storm_peaks_48_hours_apart():
    wind, peaks = years(1).clip(upper=15), 18 + np.arange(21) ** 1.5 / 12
    for index, peak in enumerate(peaks):
        wind.iloc[[400 * index + 100, 400 * index + 130]] = peak, peak - 0.1  # one storm, twice
    storms_in_50_years = 50 * 20 * 365.25 / 365
    found, expected = extreme(wind), math.sqrt(18**2 + (np.mean(peaks[1:] ** 2) - 18**2) * math.log(storms_in_50_years))
    assert (found["method"], found["speed"]) == ("storm_peaks", pytest.approx(expected))


def test_a_reference_gives_its_own_gumbel_times_the_ratio_of_the_storms():
    reference = years(12)
    maxima, found = (
        reference.groupby(reference.index.year).max(),
        extreme(1.25 * reference["2012"], reference=reference),
    )
    assert found["method"] == "reference_peaks"
    assert found["speed"] == pytest.approx(1.25 * (maxima.mean() + 2.592 * maxima.std()), rel=1e-4)


@pytest.mark.parametrize("count", [0.5, 3, 12])
def test_a_spike_is_flagged_and_never_reaches_the_50_year_wind(count):
    wind = years(12)[: round(8_766 * count)]
    spiked = wind.copy()
    spiked.iloc[2_000] = 58
    data = result(spiked, estimators=["mom"])
    assert warning(data, "spike")["remedy"] == {"clean": "all"}
    assert data["extreme_wind"] == result(wind.drop(wind.index[2_000]), estimators=["mom"])["extreme_wind"]


def test_the_class_gets_ten_minute_means():
    data = result(years(3))
    assert data["iec_class"]["fifty_year_wind"] == pytest.approx(1.1 * data["extreme_wind"]["speed"])
    times = pd.date_range("2001", "2002", freq="5min", inclusive="left")
    fast = pd.Series(weibull(2, 7, len(times)).round(2), times)
    data, averaged = result(fast, estimators=["mom"]), result(fast.resample("10min").mean(), estimators=["mom"])
    assert data["iec_class"]["fifty_year_wind"] == pytest.approx(averaged["extreme_wind"]["speed"])


def test_a_short_record_gives_the_weibull_s_tail():
    found = result(from_summary(k=2, c=8))["extreme_wind"]
    assert found["method"] == "weibull"
    assert found["speed"] == pytest.approx(8 * math.sqrt(-math.log(1 - 0.98 ** (1 / 23_037))))


@pytest.mark.parametrize("count", [1, 3])
def test_neither_weights_nor_the_fence_move_the_50_year_wind(count):
    wind = years(count, extra_hours=2_000)
    wind.iloc[5_000:5_002] = 38
    assert extreme(wind, remove_extremes=True, weighting="months") == extreme(wind)


def test_daily_means_give_no_50_year_wind():
    data = result(read_text(hourly(years(3).resample("D").mean().round(2).values, step="D")))
    assert data["extreme_wind"] is None
    assert "daily" in data["missing"]["extreme_wind"]


@pytest.mark.parametrize(
    ("k", "mean", "name", "decided_by"),
    [
        (2, 7, "III", ["mean", "extreme_wind"]),
        (3, 8, "II", ["mean"]),
        (1.4, 6.5, "I", ["extreme_wind"]),  # its 50-year wind is 46.9 m/s
        (3, 10.5, "S", ["mean"]),
    ],
)
def test_the_class_and_what_decides_it(k, mean, name, decided_by):
    judged = result(from_summary(k=k, c=mean / math.gamma(1 + 1 / k)))["iec_class"]
    assert (judged["name"], judged["decided_by"]) == (name, decided_by)


@pytest.mark.parametrize("count", [12, 16, 36])
def test_a_choice_of_sectors(count):
    directions = np.random.default_rng(0).vonmises(1, 1, 5_000).round(4) * 180 / np.pi % 360
    data = result(read_text(hourly(weibull(2, 7, 5_000).round(2) + 1, Direction=directions)), sectors=count)
    counts = np.histogram((directions + 180 / count) % 360, count, (0, 360))[0]
    assert [sector["share"] for sector in data["sectors"]] == pytest.approx(counts / 5_000)


def test_a_50_year_wind_that_the_data_have_passed_is_doubted():
    outcome = analyse(SAMPLES / "tetouan.csv")
    found = outcome.to_dict()["extreme_wind"]
    assert found["speed"] < found["highest_reading"] == 19
    assert b"The data reach 19.0 m/s, above the estimated 50-year wind" in outcome.report(brief=True)
