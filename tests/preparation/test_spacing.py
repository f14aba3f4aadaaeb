"""The step of a record and the time for which each reading stands, in patterns whose answer is plain."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import lines, read_text
from weibull_core.preparation.daily_means import averaged_rows, daily_ranges
from weibull_core.preparation.spacing import spacing_of
from weibull_core.preparation.timing import time_step

HOUR, DAY = 3_600, 86_400


def times_after(*gaps):
    return np.datetime64("2021", "s") + np.cumsum(np.concatenate([[0], *gaps])).astype("timedelta64[s]")


@pytest.mark.parametrize(
    ("gaps", "step"), [([60, 600, 600, 600], 600), ([600, 60, 600], 600), ([60, 60, 300, 600, 600], 300)]
)
def test_the_usual_step_in_any_order(gaps, step):
    times = times_after(gaps)
    assert time_step(times) == time_step(np.append(times[::-1], times[:2])) == step


def test_a_long_records_step_is_not_that_of_a_daily_gap():
    assert time_step(times_after(np.tile([13 * HOUR, *[HOUR] * 11], 3_000))) == HOUR


@pytest.mark.parametrize(("length", "stands_for"), [(3, HOUR), (4, 3 * HOUR)])
def test_four_longer_gaps_in_a_row_are_a_step(length, stands_for):
    spacing = spacing_of(times_after([HOUR] * 500, [3 * HOUR] * length, [HOUR] * 500))
    assert spacing.durations[500 : 500 + length].tolist() == [stands_for] * length
    assert spacing.covered == 1_001 * HOUR + length * stands_for


@pytest.mark.parametrize(("length", "step"), [(6, HOUR), (12, 600)])
def test_twelve_shorter_gaps_in_a_row_are_a_step(length, step):
    spacing = spacing_of(times_after([HOUR] * 500, [600] * length, [HOUR] * 500))
    assert (spacing.steps[502], spacing.durations[502], spacing.is_uneven) == (step, 600, False)


@pytest.mark.parametrize(("length", "is_uneven"), [(6, False), (8, True)])
def test_steps_are_uneven_from_a_fiftieth_of_the_time(length, is_uneven):
    spacing = spacing_of(times_after([HOUR] * 500, [3 * HOUR] * length, [HOUR] * 500))
    assert (spacing.is_uneven, spacing.coarsest(0.02)) == (is_uneven, 3 * HOUR if is_uneven else HOUR)


def test_readings_at_one_time_share_it():
    times = times_after([HOUR] * 9)
    spacing = spacing_of(np.append(times, [times[3], np.datetime64("NaT")]))
    assert spacing.durations[[2, 3, 10, 11]].tolist() == [HOUR, HOUR / 2, HOUR / 2, HOUR]


@pytest.mark.parametrize("kept", [0.8, 0.45])
def test_readings_lost_at_random_leave_the_step(kept):
    times = times_after([600] * 6_000)
    spacing = spacing_of(times[np.random.default_rng(0).random(len(times)) < kept])
    assert np.mean(spacing.steps == 600) > 0.9


def test_extra_reports_leave_the_routine_step():
    rng, routine = np.random.default_rng(0), times_after([HOUR] * 2_000)
    extra = rng.choice(routine[:-1], 600, replace=False) + np.timedelta64(1_200, "s")
    spacing = spacing_of(np.sort(np.append(routine, extra)))
    assert (np.median(spacing.steps), spacing.covered) == (HOUR, pytest.approx(2_001 * HOUR, rel=1e-3))


def test_times_on_no_lattice_take_the_gap_that_holds_half_the_time():
    gaps = np.random.default_rng(0).permutation(np.arange(101, 301))
    assert set(spacing_of(times_after(gaps)).steps) == {211}  # 101 + … + 211 first passes half of 101 + … + 280


@pytest.mark.parametrize(
    ("hours", "days", "count"), [(1_000, 10, 10), (1_000, 9, 0), (13_000, 10, 0), (11_000, 10, 10)]
)
def test_a_daily_part_needs_ten_days_and_a_fiftieth_of_the_time(hours, days, count):
    assert averaged_rows(spacing_of(times_after([DAY] * days, [HOUR] * hours))).sum() == count


@pytest.mark.parametrize(("stations", "is_daily"), [(1, False), (3, True)])
def test_many_readings_under_one_date_are_daily_only_if_of_as_many_stations(stations, is_daily):
    assert averaged_rows(spacing_of(np.repeat(times_after([DAY] * 30), 3)), stations).all() == is_daily


def test_a_days_extremes_must_hold_its_mean_but_for_rounding():
    days = pd.DataFrame(
        {"wind_speed_10m_mean (m/s)": 6.0, "wind_speed_10m_max (m/s)": 9.0, "wind_speed_10m_min (m/s)": 2.0},
        pd.date_range("2021", periods=20, name="time"),
    )
    days.iloc[:4, 0] = [1.6, 1.4, 9.4, 9.6]
    record = read_text(lines("latitude,longitude,elevation,utc_offset_seconds", "52.5,13.4,38,0", "") + days.to_csv())
    assert daily_ranges(record.data, record.channels)[:5] == pytest.approx([7, np.nan, 7, np.nan, 7], nan_ok=True)
