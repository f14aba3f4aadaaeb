"""Each rule of cleaning, on made-up readings just within and just beyond the limits that the manual gives."""

import math

import numpy as np
import pytest
from scipy import signal

from benchmarks.winds import correlated_weibull
from weibull_core.preparation import air_faults, flags, vane_faults

RNG = np.random.default_rng(3)
WIND = 4 + correlated_weibull(RNG, 2_000, 0.7, c=6)
TEN_MINUTES, HOUR = 600, 3_600


def with_run(values, value, length, start=500):
    values = values.copy()
    values[start : start + length] = value
    return values


def rows(mask):
    return np.flatnonzero(mask).tolist()


def run_if(holds, length, start=500):
    return list(range(start, start + length)) if holds else []


def test_runs_reach_over_gaps():
    values = with_run(WIND, 5, 9)
    values[[3, 504]] = np.nan
    runs = flags.find_runs(values)
    assert (runs.starts.tolist(), runs.stops.tolist(), runs.lengths.tolist()) == ([500], [509], [8])
    assert flags.find_runs(with_run(WIND, 5, 5)) is None


def test_the_run_that_chance_would_not_reach():
    """A third of the readings repeat the one before. Long runs and calms say nothing of chance."""
    values = np.concatenate([np.repeat(WIND[:600], np.tile([1, 2], 300)), np.zeros(8), np.full(20, 7.0)])
    by_chance = flags.find_runs(values).by_chance
    assert len(values) * (300 / 920) ** by_chance == pytest.approx(1e-6)


def test_the_recording_step_ignores_rare_values():
    assert flags.recording_step(np.append(np.tile(np.arange(0, 6, 0.5), 400), np.arange(0.01, 0.3, 0.01))) == 0.5


@pytest.mark.parametrize(
    ("digits", "length", "is_dead"), [(2, 36, True), (2, 35, False), (0, 144, True), (0, 140, False)]
)
def test_a_dead_cup_needs_six_hours_or_a_day_in_whole_numbers(digits, length, is_dead):
    speeds = with_run(WIND.round(digits), 1, length)
    assert rows(flags.dead_cup(speeds, flags.find_runs(speeds), [WIND], TEN_MINUTES)) == run_if(is_dead, length)


@pytest.mark.parametrize(("share", "swing", "is_dead"), [(1, 2, True), (1, 0.8, False), (0.45, 3, False)])
def test_a_witness_must_show_changing_wind_at_the_cups_own_height(share, swing, is_dead):
    witness = with_run(WIND, 5 + swing * np.linspace(-0.5, 0.5, 40), 40)
    speeds = with_run(share * WIND, 0.4, 40)
    assert rows(flags.dead_cup(speeds, flags.find_runs(speeds), [witness], TEN_MINUTES)) == run_if(is_dead, 40)


@pytest.mark.parametrize(("step", "length", "is_dead"), [(0.1, 36, True), (0.1, 35, False), (10, 200, False)])
def test_a_dead_vane(step, length, is_dead):
    directions = with_run((RNG.uniform(0, 360, 2_000) / step).round() * step, 120, length)
    assert rows(flags.dead_vane(directions, flags.find_runs(directions), [WIND], TEN_MINUTES)) == run_if(
        is_dead, length
    )


def test_an_hourly_vane_must_hold_twice_as_long_as_chance_allows():
    for length, is_dead in ((9, False), (10, True)):  # 2 ln(10⁻⁶/2000) / ln 0.01 is 9.3
        directions = with_run(RNG.uniform(0, 360, 2_000), 120, length)
        assert flags.dead_vane(directions, flags.find_runs(directions), [WIND], HOUR).any() == is_dead


@pytest.mark.parametrize(
    ("length", "calm_at", "is_outage"),
    [(144, 0, True), (143, 0, False), (144, 494, False), (144, 493, True), (144, 649, False), (144, 650, True)],
)
def test_an_outage_lasts_a_day_with_wind_in_the_hour_on_each_side(length, calm_at, is_outage):
    speeds = with_run(with_run(WIND, 0, length), 1.5, 1, calm_at)
    assert rows(flags.outage(speeds, flags.find_runs(speeds), TEN_MINUTES)) == run_if(is_outage, length)


@pytest.mark.parametrize(("digits", "is_outage"), [(2, True), (0, False)])
def test_coarse_steps_need_more_wind_beside_an_outage(digits, is_outage):
    speeds = with_run(with_run(WIND.round(digits), 0, 144), 3, 1, 499)
    assert flags.outage(speeds, flags.find_runs(speeds), TEN_MINUTES).any() == is_outage


@pytest.mark.parametrize(
    ("value", "length", "beside", "is_stuck"),
    [
        (5.5, 24, None, True),
        (5.5, 23, None, False),
        (0, 432, None, True),
        (0, 431, None, False),
        (0.4, 100, 0.5, False),
        (0.4, 100, 6, True),
        (0.4, 432, 0.5, True),
        (1.2, 100, 0.5, True),
    ],
)
def test_a_stuck_cup(value, length, beside, is_stuck):
    speeds, others = with_run(WIND, value, length), [with_run(WIND, beside, length)] if beside else []
    assert rows(flags.stuck_cup(speeds, flags.find_runs(speeds), others, TEN_MINUTES)) == run_if(is_stuck, length)


@pytest.mark.parametrize(("length", "swing", "is_stuck"), [(60, 1.4, False), (60, 1.6, True), (144, 1, True)])
def test_coarse_cups_may_hold_in_steady_wind(length, swing, is_stuck):
    speeds = with_run((2 * WIND).round() / 2, 30, length)
    other = with_run(WIND, 30 + swing * np.linspace(0, 1, length), length)
    assert rows(flags.stuck_cup(speeds, flags.find_runs(speeds), [other], TEN_MINUTES)) == run_if(is_stuck, length)


@pytest.mark.parametrize(
    ("celsius", "sd", "speed", "length"), [(1, 0.5, 3, 3), (3, 0.5, 3, 3), (1, 2, 3, 3), (1, 0.5, 1, 3), (1, 0.5, 3, 2)]
)
def test_ice_reaches_two_hours_beyond_three_frozen_steps(celsius, sd, speed, length):
    times = np.datetime64("2021", "s") + np.timedelta64(600, "s") * np.arange(2_000)
    found = flags.ice(times, np.full(2_000, celsius), with_run(WIND, sd, length), np.full(2_000, speed))
    assert rows(found) == run_if((celsius, sd, speed, length) == (1, 0.5, 3, 3), 27, 488)


@pytest.mark.parametrize(
    ("peak", "neighbour", "witness", "is_spike"),
    [(16, 7.9, 5, True), (14.9, 5, 5, False), (16, 8.1, 5, False), (16, 5, 10.7, False), (16, 5, 10.6, True)],
)
@pytest.mark.parametrize("side", [-1, 1])
def test_a_spike(peak, neighbour, witness, is_spike, side):
    speeds = np.tile([10.0, 5, 5, 5, 5], 800)
    speeds[[502, 502 + side]] = peak, neighbour
    assert rows(flags.spikes(speeds, [np.full(4_000, witness)])) == run_if(is_spike, 1, 502)


@pytest.mark.parametrize(("code", "count", "is_code"), [(31, 3, True), (31, 2, False), (29, 3, False)])
def test_an_error_code(code, count, is_code):
    assert rows(flags.error_codes(with_run(np.linspace(1, 20, 600), code, count))) == run_if(is_code, count)
    assert not flags.error_codes(with_run(np.linspace(1, 5, 600), 19, 3)).any()


@pytest.mark.parametrize(("step", "count", "is_dead"), [(0.01, 6, True), (0.01, 5, False), (0.25, 50, False)])
def test_a_dead_deviation(step, count, is_dead):
    deviations = with_run((WIND / 5 / step).round() * step, 0, count)
    assert rows(flags.dead_deviation(deviations, WIND)) == run_if(is_dead, count)
    assert not flags.dead_deviation(deviations, np.full(2_000, 2.0)).any()


@pytest.mark.parametrize(("zeros", "is_dead"), [(501, True), (499, False)])
def test_a_vanes_sd_that_is_mostly_zero_in_warm_wind(zeros, is_dead):
    warmth = with_run(np.full(2_000, -5.0), 10, 1_000)
    assert flags.is_dead_when_warm(with_run(WIND, 0, zeros), warmth, WIND) == is_dead


DAYS = np.repeat(np.arange(730), 4)
SEASONS = 5 + 25 * np.sin(DAYS * math.tau / 365.25) + RNG.normal(0, 0.3, len(DAYS))


@pytest.mark.parametrize(("drop", "is_bad"), [(32, True), (28, False)])
def test_a_thermometer_against_its_own_seasons(drop, is_bad):
    """The failure falls in summer, and reads no lower than a winter does. It fades in, and ends within a day."""
    values = (
        SEASONS
        - drop * ((DAYS >= 60) & (DAYS < 120))
        - 8 * ((DAYS >= 50) & (DAYS < 60))
        - 4 * (DAYS == 120)
        - 2 * (DAYS == 49)
    )
    assert rows(air_faults.bad_spells(values, DAYS, 6 * HOUR, air_faults.TEMPERATURE)) == run_if(is_bad, 284, 200)


@pytest.mark.parametrize(("leap", "is_bad"), [(37, True), (33, False)])
def test_one_reading_against_its_week(leap, is_bad):
    values = SEASONS - 12 * (DAYS // 20 == 6)
    values[500] += leap
    assert rows(air_faults.bad_spells(values, DAYS, 6 * HOUR, air_faults.TEMPERATURE)) == run_if(is_bad, 1)


@pytest.mark.parametrize(
    ("step", "length", "is_stuck"), [(0.1, 72, True), (0.1, 71, False), (1, 288, True), (1, 287, False)]
)
def test_a_stuck_thermometer_holds_three_days_for_each_quarter_degree(step, length, is_stuck):
    values = with_run((RNG.normal(10, 3, 2_000) / step).round() * step, 21, length)
    assert rows(air_faults.bad_spells(values, np.arange(2_000) // 24, HOUR, air_faults.TEMPERATURE)) == run_if(
        is_stuck, length
    )


HOURS = np.arange(24 * 200)
BREEZE = 3.1 + correlated_weibull(RNG, len(HOURS), 0.95)
TURNING = signal.lfilter([1], [1, -1], RNG.normal(0, 15, len(HOURS))) % 360
SPELL = (HOURS >= 24 * 80) & (HOURS < 24 * 130)


def vane(directions, speeds=BREEZE):
    return vane_faults.Vane(directions, speeds, HOURS // 24)


def covers_the_spell(mask):
    return bool(mask[SPELL].mean() > 0.75 and mask[~SPELL].mean() < 0.05)


def test_a_vanes_spread_is_its_circular_sd():
    assert vane(np.where(HOURS % 2, 350.0, 30)).spread(np.arange(200), 7) == pytest.approx(
        math.degrees(math.sqrt(-2 * math.log(math.cos(math.radians(20)))))
    )


@pytest.mark.parametrize(
    ("sd", "has_neighbour", "is_held"), [(7, False, True), (9, False, False), (10, True, True), (15, True, False)]
)
def test_a_vane_held_in_an_arc(sd, has_neighbour, is_held):
    found = vane_faults.held(
        vane(np.where(SPELL, RNG.normal(200, sd, len(HOURS)), TURNING)), [vane(2 * TURNING % 360)] * has_neighbour
    )
    assert covers_the_spell(found) if is_held else not found.any()


def test_a_steady_trade_wind_holds_no_vane():
    trade = RNG.normal(70, 7, len(HOURS))
    assert not vane_faults.held(vane(np.where(SPELL, trade, RNG.normal(70, 40, len(HOURS)))), []).any()
    assert not vane_faults.held(vane(trade), [vane(RNG.normal(70, 25, len(HOURS)))]).any()


@pytest.mark.parametrize(("speeds", "is_held"), [(BREEZE, True), (RNG.uniform(8, 11, len(HOURS)), False)])
def test_a_still_vane_is_held_only_in_changing_wind(speeds, is_held):
    short = (HOURS >= 24 * 80) & (HOURS < 24 * 90)
    found = vane_faults.held(vane(np.where(short, RNG.normal(200, 1, len(HOURS)), TURNING), speeds), [])
    assert rows(found) == run_if(is_held, 240, 24 * 80)


@pytest.mark.parametrize(("speeds", "is_noise"), [(BREEZE, True), (RNG.permutation(BREEZE), False)])
def test_a_vane_is_noise_only_in_wind_that_persists(speeds, is_noise):
    found = vane_faults.noise(vane(np.where(SPELL, RNG.uniform(0, 360, len(HOURS)), TURNING), speeds))
    assert covers_the_spell(found) if is_noise else not found.any()


@pytest.mark.parametrize(("arc", "is_clipped"), [((240, 360), True), ((120, 240), True), ((290, 360), False)])
def test_a_clipped_vane_has_nothing_on_one_side(arc, is_clipped):
    directions = RNG.uniform(0, 360, len(HOURS)).round()
    is_lost = SPELL & (directions >= arc[0]) & (directions <= arc[1])
    found = vane_faults.clipped(vane(np.where(is_lost, 240.5, directions)))
    assert (found[is_lost].mean() > 0.95 and not found[~is_lost].any()) if is_clipped else not found.any()


@pytest.mark.parametrize(("length", "is_stuck"), [(336, True), (335, False)])
def test_a_vane_is_stuck_after_two_weeks(length, is_stuck):
    directions = with_run(RNG.uniform(0, 360, 2_000), 120, length)
    assert rows(flags.stuck_vane(directions, flags.find_runs(directions), HOUR)) == run_if(is_stuck, length)


@pytest.mark.parametrize("changes_within", [True, False])
def test_the_wind_must_change_while_the_vane_is_still(changes_within):
    short = (HOURS >= 24 * 80) & (HOURS < 24 * 90)
    speeds = (
        np.where((HOURS < 24 * 89) & (HOURS >= 24 * 81), BREEZE, 9) if changes_within else np.where(short, 9, BREEZE)
    )
    found = vane_faults.held(vane(np.where(short, RNG.normal(200, 1, len(HOURS)), TURNING), speeds), [])
    assert found.any() == changes_within
