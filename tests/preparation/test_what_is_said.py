"""When a finding is a warning and when a note, and the counts and sizes in its words."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from benchmarks.winds import correlated_weibull
from tests.helpers import codes, result, warning
from weibull_core import read
from weibull_core.preparation import suspects
from weibull_core.preparation.cleaning import Cleaning, Flag, _turn
from weibull_core.preparation.cleaning_notices import cleaning_notices
from weibull_core.preparation.disagreements import Disagreement
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.preparation.log_notices import log_notices
from weibull_core.preparation.months import month_weighted, tally_months, unweighted_notices
from weibull_core.record import Readings

RNG = np.random.default_rng(8)
TIMES = pd.date_range("2021", periods=1_000, freq="10min")
MAST = pd.DataFrame(
    {
        "Speed 80m (m/s)": (wind := np.tile([5.0, 6, 7, 8, 9], 200)),
        "Speed 80m SD": wind / 10,
        "Speed 40m (m/s)": 0.9 * wind,
        "Direction 78m": RNG.uniform(0, 360, 1_000),
        "Temperature (°C)": RNG.normal(10, 2, 1_000),
    },
    TIMES,
)
CHANNELS = read(MAST).channels
CUP, VANE, SD, AIR = (CHANNELS.used[name] for name in ("speed", "direction", "sd", "temperature"))


def said(sensor, reason, count, removed=False, disagreements=()):
    (notice,) = cleaning_notices(
        Cleaning(CHANNELS, (Flag(sensor, reason, np.arange(count), removed),), (), disagreements), None
    )
    return notice


@pytest.mark.parametrize(
    ("sensor", "reason", "removed", "limit"),
    [
        (CUP, suspects.STUCK, False, 20),
        (VANE, suspects.STUCK, False, 20),
        (VANE, suspects.DEAD, True, 20),
        (AIR, suspects.AIR, True, 20),
        (SD, suspects.DEAD, True, 500),
    ],
)
def test_a_few_false_readings_are_only_a_note(sensor, reason, removed, limit):
    assert said(sensor, reason, limit - 1, removed).minor
    assert not said(sensor, reason, limit, removed).minor


@pytest.mark.parametrize(("factor", "words"), [(1.25, "25% high"), (0.6, "40% low")])
def test_a_disagreement_is_told_by_its_longest_period(factor, words):
    other = next(cup for cup in CHANNELS.all("speed") if cup != CUP)
    long = Disagreement(sensor=CUP, others=(other,), first=18_628, last=18_650, size=np.log(factor), is_guess=False)
    short = replace(long, first=18_700, last=18_705, size=2)
    message = said(CUP, suspects.DISAGREES, 100, disagreements=(short, long, short)).message
    assert f"reads {words}" in message
    assert "from 2021-01-01 to 2021-01-23, and in 2 other periods" in message
    assert "other period" not in said(CUP, suspects.DISAGREES, 100, disagreements=(long,)).message


@pytest.mark.parametrize("turn", [-25, 40, 179])
def test_a_stand_in_is_turned_by_the_median_difference(turn):
    directions = RNG.uniform(0, 360, 301)
    noise = np.append(np.linspace(-4, 12, 200) ** 3 / 100, np.linspace(-6, 0, 101))
    found = _turn((directions + turn + noise) % 360, directions)
    assert (found - turn - np.median(noise) + 180) % 360 == pytest.approx(180, abs=0.06)
    assert _turn(directions[:29] + turn, directions[:29]) == 0


def test_a_stand_in_gives_what_the_vane_would_have():
    channels = read(MAST.assign(**{"Direction 38m": (MAST["Direction 78m"] - 20) % 360})).channels
    vane = channels.used["direction"]
    directions, stand_ins = Cleaning(channels, (Flag(vane, suspects.DEAD, np.arange(100), True),)).directions(vane)
    assert directions == pytest.approx(MAST["Direction 78m"].to_numpy(), abs=1e-3)
    assert list(stand_ins.values()) == [100]


@pytest.mark.parametrize(
    ("start", "stop", "is_outside"),
    [((2020, 1, 1), (2021, 1, 1), True), ((2020, 1, 1), (2021, 1, 2), False), ((2021, 1, 8), (2022, 1, 1), True)],
)
def test_a_logged_period_outside_the_record(start, stop, is_outside):
    notices = log_notices([Exclusion("All", datetime(*start), datetime(*stop))], CHANNELS)
    assert [notice.code for notice in notices] == ["log_outside_record"] * is_outside


@pytest.mark.parametrize(("count", "end"), [(3, "× 3."), (6, "× 4, and 2 more.")])
def test_four_corrections_are_listed(count, end):
    log = [Exclusion("Speed 80m", None, None, factor=factor) for factor in range(1, count + 1)]
    assert log_notices(log, CHANNELS)[0].message.endswith(end)


def readings_at(times, speeds=None, weights=None):
    speeds = 3 + np.arange(len(times)) % 7.0 if speeds is None else speeds
    return Readings(speeds, times.as_unit("s").to_numpy(), weights=weights)


@pytest.mark.parametrize(("days", "is_said"), [(360, True), (359, False)])
def test_a_month_is_missed_only_in_a_record_of_a_year(days, is_said):
    times = pd.date_range("2021", periods=days, freq="D")
    notices = unweighted_notices(tally_months(readings_at(times[times.month != 6])))
    assert [notice.code for notice in notices] == ["missing_months"] * is_said


@pytest.mark.parametrize(("days", "expected"), [(6, ["thin_months"]), (7, [])])
def test_a_thin_month_and_undated_readings(days, expected):
    times = pd.date_range("2021", "2022", freq="6h", inclusive="left")
    readings = readings_at(times[(times.month != 6) | (times.day <= days)].append(pd.DatetimeIndex([None] * 3)))
    _, notices = month_weighted(readings, tally_months(readings))
    assert [notice.code for notice in notices[1:]] == ["undated_left_out", *expected]
    assert notices[1].message.endswith(": 3 readings.")


def test_month_weights_keep_the_time_for_which_each_reading_stands():
    times = pd.date_range("2021", "2022", freq="h", inclusive="left")
    is_long = times.hour == 0
    readings = readings_at(times, np.where(is_long, 10.0, 4), np.where(is_long, 7_200.0, 3_600))
    months = tally_months(readings)
    assert months.counts[0] == 31 * 25
    assert (months.mean, months.mean_cube) == pytest.approx(((20 + 23 * 4) / 25, (2_000 + 23 * 64) / 25))
    assert month_weighted(readings, months)[0].moments == pytest.approx((months.mean, months.mean_cube))


@pytest.mark.parametrize(("windier", "is_said"), [(1.01, False), (1.05, True)])
def test_uneven_months_are_noted_where_they_move_the_power(windier, is_said):
    times = pd.date_range("2021", "2022-02", freq="D", inclusive="left")
    notices = unweighted_notices(tally_months(readings_at(times, np.where(times.month == 1, 6 * windier, 6))))
    assert bool(notices) == is_said


@pytest.fixture(scope="module")
def reference():
    times = pd.date_range("2018", "2021", freq="h", inclusive="left")
    return pd.Series(correlated_weibull(np.random.default_rng(1), len(times), 0.9), times)


@pytest.mark.parametrize(("highest", "share"), [(0.97, "2.0%"), (0.85, "10.0%")])
def test_the_speeds_that_a_campaign_never_saw(reference, highest, share):
    site = reference["2020"][reference["2020"] < reference.quantile(highest)]
    data = result(site, reference=reference, estimators=["mom"])
    assert f"speed classes that hold {share} of" in warning(data, "unseen_conditions")["message"]
    assert "unseen_conditions" not in codes(result(reference["2020"], reference=reference, estimators=["mom"]))


def test_a_change_of_clock_is_told_with_its_size(reference):
    site = pd.concat([reference.shift(2)["2020-01":"2020-03"], reference.shift(7)["2020-04":"2020-08"]])
    data = result(site + RNG.uniform(0, 0.5, len(site)), reference=reference, estimators=["mom"])
    assert "moves by +5 h around 2020-0" in warning(data, "clock_changed")["message"]
    assert data["long_term"]["r"] > 0.99


def test_the_long_term_keeps_the_time_for_which_each_reading_stands(reference):
    """Half of the year is logged six times as often, at a cup that then reads 2 m/s more."""
    year = reference["2020"]
    often = year[:"2020-06"].resample("10min").ffill() + 2
    data = result(pd.concat([often, year["2020-07":]]), reference=reference, weighting="time", estimators=["mom"])
    assert data["observed"]["mean"] == pytest.approx(reference.mean() + 1, abs=0.05)
