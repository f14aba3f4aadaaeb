"""The recommended settings leave sound readings alone, and name each fault for what it is."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from benchmarks.coarse import STEPS, coarsened, harm_of
from benchmarks.winds import correlated_weibull
from tests.helpers import SAMPLES, codes, hourly, read_text, result, warning

RNG = np.random.default_rng(0)
HOURS = 24 * 365
DAYS = np.arange(HOURS) // 24
WIND = (1 + correlated_weibull(RNG, HOURS, 0.92, c=6)).round(2)
VANE = (np.cumsum(RNG.normal(0, 12, HOURS)) % 360).round(1)
SUMMER = (DAYS >= 150) & (DAYS < 240)
TOP, LOW, DIRECTION = "Speed 80 m (m/s)", "Speed 60 m (m/s)", "Direction 78 m (deg)"
HEAT, PRESSURE = "Temperature (C)", "Pressure (hPa)"
TROPICS = (26 + 3 * np.sin(2 * np.pi * np.arange(HOURS) / 24) + RNG.normal(0, 1, HOURS)).round(1)
BAROMETER = (1005 + 6 * np.sin(np.arange(HOURS) / 50)).round(1)


@cache
def sound(name):
    frame = pd.read_csv(SAMPLES / name, skiprows=[1] if name == "mast.csv.gz" else None).iloc[:20_000]
    return frame, harm_of(frame)


def record(top=WIND, **others):
    return read_text(hourly(top, name=TOP, **others))


def flagged(data):
    return {(flag["column"], flag["reason"]): flag["rows"] for flag in data["cleaning"]}


@settings(max_examples=15)
@given(
    st.sampled_from(["mast.csv.gz", "synthetic-mast.csv", "sand-point.csv"]),
    st.sampled_from(STEPS),
    st.integers(0, 1_000),
)
@example("mast.csv.gz", ("m/s", 1), 0)
def test_a_cruder_logger_costs_no_readings_and_raises_no_alarm(name, step, seed):
    frame, before = sound(name)
    after = harm_of(coarsened(frame, *step, seed))
    assert after.removed - before.removed < 1
    assert after.alarms <= before.alarms


@pytest.mark.parametrize("factor", [0.75, 1.944])
def test_a_cup_s_fault_is_still_named_in_whole_metres_a_second(factor):
    cups = {"Spd80mN": np.where(DAYS < 240, factor, 1), "Spd80mS": 1, "Spd60mN": 0.95, "Spd40mN": 0.88}
    frame = {name: (WIND * share * RNG.normal(1, 0.01, HOURS)).round() for name, share in cups.items()}
    data = result(read_text(hourly(frame.pop("Spd80mN"), name="Spd80mN", **frame)))
    assert set(flagged(data)) == {("Spd80mN", "disagrees")}


@pytest.mark.parametrize("code", [100, 63.5, 74.97])
def test_a_value_far_beyond_the_rest_that_recurs_is_a_code_in_every_cup(code):
    is_code = RNG.random(HOURS) < 0.01
    data = result(record(np.where(is_code, code, WIND), **{LOW: np.where(is_code, code, (0.95 * WIND).round(2))}))
    assert data["observed"]["power_density"] == pytest.approx(0.6125 * np.mean(WIND[~is_code] ** 3))
    assert data["extreme_wind"]["speed"] < 35


def test_one_storm_that_another_cup_confirms_is_no_doubt_to_mend():
    storm = WIND.copy()
    storm[3_000:3_012] = [19, 24, 28, 31, 33, 35, 34, 32, 29, 26, 22, 18]
    alone, witnessed = result(record(storm)), result(record(storm, **{LOW: (0.95 * storm).round(2)}))
    assert warning(alone, "extreme_readings")["remedy"] == {"remove_extremes": True}
    assert [warning(witnessed, "extreme_readings")[key] for key in ("minor", "remedy")] == [True, None]
    assert not flagged(witnessed)


@pytest.mark.parametrize(
    ("reason", "faulty"),
    [
        ("vane_noise", RNG.uniform(0, 360, HOURS)),
        ("vane_held", 357 + RNG.normal(0, 1, HOURS)),
        ("vane_clipped", np.minimum(VANE, 250.3)),
    ],
)
def test_a_vane_s_fault_is_named_and_leaves_the_rose(reason, faulty):
    readings = np.where(SUMMER, faulty % 360, VANE).round(1)
    data = result(record(**{DIRECTION: readings}), recommended=True)
    wrong = np.count_nonzero(readings != VANE)
    assert flagged(data) == {(DIRECTION, reason): pytest.approx(wrong, rel=0.1)}
    assert reason in codes(data)
    assert data["input"]["n_valid"] == HOURS


def test_a_trade_wind_is_no_held_vane():
    steady = (70 + 8 * np.sin(np.arange(HOURS) / 90) + RNG.normal(0, 5, HOURS)).round(1)
    assert not flagged(result(record(**{DIRECTION: steady})))


def density_of(temperatures, pressures, rows=slice(None)):
    return np.average((100 * pressures / 287.05 / (temperatures + 273.15))[rows], weights=WIND[rows] ** 3)


@pytest.mark.parametrize(("column", "offset"), [(HEAT, -50), (PRESSURE, -90)])
def test_months_of_a_failed_thermometer_or_barometer_stay_out_of_the_density(column, offset):
    air, failed = {HEAT: TROPICS, PRESSURE: BAROMETER}, (DAYS >= 100) & (DAYS < 250)
    data = result(record(**air | {column: air[column] + offset * failed}), density="file")
    assert data["settings"]["density"] == pytest.approx(density_of(TROPICS, BAROMETER, ~failed), rel=2e-4)
    assert not warning(data, "air_suspect")["minor"]


def test_a_siberian_winter_is_weather():
    seasons = -8 - 30 * np.cos(2 * np.pi * DAYS / 365) + 8 * np.sin(DAYS / 3) + TROPICS - 26
    data = result(record(**{HEAT: seasons.round(1), PRESSURE: BAROMETER}), density="file")
    assert data["settings"]["density"] == pytest.approx(density_of(seasons.round(1), BAROMETER))


def test_humidity_makes_the_air_lighter():
    air = {HEAT: TROPICS, PRESSURE: BAROMETER, "Relative humidity (%)": 85 + RNG.integers(-5, 6, HOURS)}
    # Buck's (1981) saturation pressure, which is not the formula in use.
    vapour = air["Relative humidity (%)"] / 100 * 6.1121 * np.exp(17.502 * TROPICS / (240.97 + TROPICS))
    expected = density_of(TROPICS, BAROMETER - 0.378 * vapour)
    assert result(record(**air), density="file")["settings"]["density"] == pytest.approx(expected, rel=1e-3)


def test_a_column_of_densities_gives_the_mean_of_half_rho_v_cubed():
    densities = (0.95 + WIND / 100).round(3)
    data = result(record(**{"Air density (kg/m3)": densities}), recommended=True)
    assert data["observed"]["power_density"] == pytest.approx(np.mean(densities * WIND**3) / 2)
