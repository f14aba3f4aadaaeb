"""Two sensors, or a site and its reference, side by side: against pandas and made-up faults of known size."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.winds import correlated_weibull
from tests.helpers import KNOT, codes, result, warning
from weibull_core import read
from weibull_core.channels import Sensor
from weibull_core.preparation import clocks, comparisons, long_term_notices
from weibull_core.preparation.alignment import Series, Steps, steps_over
from weibull_core.preparation.disagreements import find_disagreements
from weibull_core.preparation.time_weights import step_text
from weibull_core.preparation.years import find_years
from weibull_core.record import Readings

RNG = np.random.default_rng(4)
DAYS = np.repeat(np.arange(18_000, 18_240), 24)
WIND = 1 + correlated_weibull(RNG, len(DAYS), 0.8)
TURNING = RNG.normal(0, 25, len(DAYS)).cumsum() % 360
FAULT = (DAYS >= 18_100) & (DAYS < 18_150)
VANE = Sensor("vane", "direction", 80)


def cups(*heights):
    return [Sensor(f"cup {number}", "speed", height) for number, height in enumerate(heights)]


def hours(values):
    return comparisons.Hours(DAYS, (values | {VANE: values.get(VANE, TURNING)}).__getitem__)


def test_a_pair_of_cups_is_compared_by_the_sums_of_each_windy_day():
    low, high = cups(40, 90)
    frame = pd.DataFrame({"x": WIND.round(), "y": (1.1 * WIND * RNG.lognormal(0, 0.03, len(WIND))).round()})
    (pair,) = comparisons.compare_cups(hours({low: frame.x.to_numpy(), high: frame.y.to_numpy()}), [low, high], None)
    windy = frame[frame.x + frame.y > 8].groupby(DAYS[frame.x + frame.y > 8])
    daily = np.log(windy.y.sum() / windy.x.sum())[windy.size() >= 3]
    assert (pair.days.tolist(), pair.daily) == (daily.index.tolist(), pytest.approx(daily.to_numpy()))
    assert pair.running[7:-7] == pytest.approx(daily.rolling(15).median().to_numpy()[14:])
    assert (pair.usual, pair.tolerance) == (
        pytest.approx(math.log(1.1), abs=0.005),
        pytest.approx(math.hypot(0.15, 0.06)),
    )


def test_what_the_direction_explains_is_taken_out_of_a_pair():
    low, high = cups(40, 60)
    by_direction = np.exp(0.03 * np.sin(np.radians(TURNING)))
    values = {low: WIND, high: WIND * by_direction * np.where(FAULT, 0.8, 1.06)}
    (pair,) = comparisons.compare_cups(hours(values), [low, high], VANE)
    expected = np.where((pair.days >= 18_100) & (pair.days < 18_150), math.log(0.8), math.log(1.06))
    assert pair.daily == pytest.approx(expected, abs=0.012)


@pytest.mark.parametrize(("depth", "is_shadow"), [(0.8, True), (0.98, False), (0.6, False)])
def test_the_towers_shadow_is_left_out_with_a_bin_on_each_side(depth, is_shadow):
    bins = np.arange(3_600) % 36
    shaded = comparisons._may_be_shaded(np.ones(3_600), 1.1 * np.where(bins == 35, depth, 1), bins)
    assert set(bins[shaded]) == ({34, 35, 0} if is_shadow else set())


@pytest.mark.parametrize(
    ("first", "rest", "share", "usual"),
    [
        (0.3, 0.1, 0.5, 0.1),
        (0.1, 0.3, 0.1, 0.1),
        (0.08, 0.12, 0.4, 0.08),
        (0.08, 0.12, 0.25, 0.12),
        (0.1, 0.14, 0.25, 0.14),
    ],
)
def test_the_sound_ratio_is_the_first_the_commonest_or_the_expected_one(first, rest, share, usual):
    running = np.where(np.arange(100) < 100 * share, first, rest)
    assert comparisons._usual(running, 0.1, 0.05, 0.06) == pytest.approx(usual)


@pytest.mark.parametrize(("factor", "unit"), [(0.8, None), (1 / KNOT, "knots"), (3.6, "km/h")])
@pytest.mark.parametrize(("heights", "faulty"), [((80, 80), 0), ((80, 80), 1), ((40, 60, 80), 1), ((80, 80, 60), 0)])
def test_a_faulty_cup_has_its_days_its_size_and_its_unit(heights, faulty, factor, unit):
    sensors = cups(*heights)
    values = {cup: WIND * (cup.height / 80) ** 0.15 for cup in sensors}
    values[sensors[faulty]] = values[sensors[faulty]] * np.where(FAULT, factor, 1)
    (found,) = find_disagreements(comparisons.compare_cups(hours(values), sensors, VANE), hours(values))
    assert (found.sensor, found.unit, found.is_guess) == (sensors[faulty], unit, len(heights) == 2)
    assert (found.first, found.last, found.size) == (18_099, 18_150, pytest.approx(math.log(factor), abs=0.005))
    assert (found.rows((86_400 * DAYS).astype("datetime64[s]")) == ((DAYS >= 18_099) & (DAYS <= 18_150))).all()


def test_two_cups_that_changed_places_are_both_named():
    sensors = cups(20, 40, 80, 160)
    lowest, low, high, top = (WIND * (cup.height / 80) ** 0.2 for cup in sensors)
    values = dict(zip(sensors, [lowest, np.where(FAULT, high, low), np.where(FAULT, low, high), top], strict=True))
    found = find_disagreements(comparisons.compare_cups(hours(values), sensors, None), hours(values))
    assert [one.sensor for one in found] == sensors[1:3]


@pytest.mark.parametrize("turn", [40, -40, 175])
@pytest.mark.parametrize("faulty", [0, 1])
def test_of_two_vanes_the_one_that_leapt_is_blamed(turn, faulty):
    vanes, cup = [Sensor("low", "direction", 20), VANE], cups(80)[0]
    slowly = RNG.normal(0, 4, len(DAYS)).cumsum()
    values = {
        vane: ((slowly + 12 * number + turn * FAULT * (number == faulty)) % 360).round(1)
        for number, vane in enumerate(vanes)
    }
    both = hours(values | {cup: WIND + 3})
    (pair,) = comparisons.compare_vanes(both, vanes, cup)
    (found,) = find_disagreements([pair], both)
    assert (pair.usual % 360, pair.tolerance) == pytest.approx((12, 15), abs=0.1)
    assert (found.sensor, found.size, found.is_guess) == (vanes[faulty], pytest.approx(turn, abs=0.1), True)


def test_vanes_in_compass_points_may_differ_by_half_a_point_more():
    vanes, cup = [Sensor("low", "direction", 60), VANE], cups(80)[0]
    values = dict.fromkeys(vanes, 22.5 * (TURNING / 22.5).round())
    assert comparisons.compare_vanes(hours(values | {cup: WIND}), vanes, cup)[0].tolerance == pytest.approx(
        math.hypot(10, 11.25)
    )


def series_of(speeds, directions=None):
    return Series.of(Readings(speeds.to_numpy(), speeds.index.to_numpy().astype("datetime64[s]"), directions))


def test_means_and_mean_vectors_over_the_common_step():
    times = pd.date_range("2021", periods=120, freq="10min")
    frame = pd.DataFrame({"v": WIND[:120], "d": TURNING[:120]}, times).drop(times[[20, 70, 71]])
    series, steps = series_of(frame.v, frame.d.to_numpy()), Steps(int(times[0].timestamp()), 3_600, 21)
    hourly = frame.assign(
        east=frame.v * np.sin(np.radians(frame.d)), north=frame.v * np.cos(np.radians(frame.d))
    ).resample("h")
    means = hourly.mean()
    assert steps.means(series, 3_600) == pytest.approx([np.nan, *means.v.where(hourly.size() == 6)], nan_ok=True)
    assert steps.directions(series, 3_600)[1:] == pytest.approx(
        np.degrees(np.arctan2(means.east, means.north)).to_numpy() % 360, abs=1e-3
    )
    room = steps_over(series, 3_600)
    assert (room.first, room.count) == (steps.first - 15 * 3_600, 50)


def test_a_sparse_reading_stands_for_several_steps():
    times = pd.date_range("2021", periods=30, freq="3h")
    steps = Steps(int(times[0].timestamp()), 3_600, 8)
    assert steps.spans(series_of(pd.Series(WIND[:30], times)), 3_600).tolist() == [1, 3, 1, 1, 3, 1, 1, 3]


def test_the_correlation_from_sums():
    x, y = WIND[:50], WIND[1:51]
    sums = np.array([50, x.sum(), y.sum(), x @ x, y @ y, x @ y])
    assert clocks._correlations(sums) == pytest.approx(stats.pearsonr(x, y).statistic)


@pytest.mark.parametrize(
    ("early", "late", "day", "expected"),
    [
        (-14, -14, 50, [-14]),
        (14, 14, 50, [14]),
        (2, 6, 50, [2, 6]),
        (5, -1, 22, [5, -1]),
        (2, 4, 70, [2]),
        (2, 8, 92, [2]),
    ],
)
def test_a_change_of_clock_needs_three_hours_and_three_weeks(early, late, day, expected):
    reference = pd.Series(WIND, pd.date_range("2021", periods=len(WIND), freq="h"))
    at = np.arange(240, 240 + 2_400)
    site = pd.Series(
        WIND[at - np.where(at < 240 + 24 * day, early, late)] + RNG.normal(0, 0.5, 2_400), reference.index[at]
    )
    overall, stretches = clocks.clock_shifts(series_of(site), series_of(reference), 3_600)
    assert ([one.hours for one in stretches], overall.pairs) == (expected, 2_400)
    assert all(abs(one.start - reference.index[240 + 24 * day].timestamp()) <= 86_400 for one in stretches[1:])


@pytest.mark.parametrize(
    ("slope", "scatter"), [(0.03, 0.05), (-0.03, 0.12), (0.03, 0.19), (0.03, 0.21), (0.005, 0.001)]
)
def test_a_trend_must_be_significant_and_over_two_percent_a_decade(slope, scatter):
    years = np.arange(2000, 2012)
    means = 6 + slope * (years - 2005.5) + scatter * np.array([1, -1, -1, 1] * 3) * 0.75
    line, said = stats.linregress(years, means), long_term_notices._trend(dict(zip(years.tolist(), means, strict=True)))
    assert bool(said) == (line.pvalue < 0.05 and abs(slope) > 0.012)
    assert not said or f"{10 * slope / 6:+.1%} a decade" in said


def test_what_the_reference_does_not_cover_is_counted():
    reference = pd.Series(correlated_weibull(RNG, 1_096 * 4, 0.8), pd.date_range("2018", periods=1_096 * 4, freq="6h"))
    site = pd.concat([0.9 * reference[-400:], reference[:120].set_axis(pd.date_range("2021", periods=120, freq="6h"))])
    data = result(site, reference=reference, estimators=["mom"])
    assert "120 readings" in warning(data, "long_term")["message"]
    assert "overlaps 100 days" in warning(data, "short_overlap")["message"]
    assert not {"weak_correlation", "uneven_weights", "reference_covers_little"} & codes(data)


@pytest.mark.parametrize(("noise", "is_harmful"), [(0.1, False), (4, True)])
def test_a_reference_that_covers_little_harms_only_if_it_is_poor_too(noise, is_harmful):
    times = pd.date_range("2008", "2021", freq="6h", inclusive="left")
    wind = pd.Series(correlated_weibull(RNG, len(times), 0.8), times)
    site = (wind["2018":] + RNG.normal(0, noise, len(wind["2018":]))).abs()
    data = result(site, reference=read(wind[:"2018"]), estimators=["mom"])
    assert ("reference_covers_little" in codes(data)) == is_harmful
    assert not is_harmful or "only 33%" in warning(data, "reference_covers_little")["message"]


def test_years_may_start_with_the_record():
    times = pd.date_range("2019-07", "2021-08", freq="D")
    years = find_years(times.as_unit("s").asi8)
    assert ([years.label(year) for year in years.whole], years.incomplete) == (["2019/20", "2020/21"], [2021])
    assert years.means(np.arange(len(times), dtype=float)) == {2019: 182.5, 2020: 548}


def test_steps_in_words():
    assert [step_text(seconds) for seconds in (90, 600, 5_400)] == ["1.5 min", "10 min", "1.5 h"]
