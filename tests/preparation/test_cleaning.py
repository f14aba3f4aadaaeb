import numpy as np
import pandas as pd
import pytest

from benchmarks.winds import correlated_weibull
from tests.helpers import SAMPLES, codes, hourly, lines, read_text, result
from weibull_core import WindfitError, read

ROWS = 6_000
TOP, LOW = "Speed 80 m (m/s)", "Speed 60 m (m/s)"
RNG = np.random.default_rng(0)
WIND = (3.5 + correlated_weibull(RNG, ROWS, 0.95, c=5)).round(2)
VANE = (np.cumsum(RNG.normal(0, 15, ROWS)) % 360).round(1)
FAULT = slice(1_000, 1_400)
MAST = pd.read_csv(SAMPLES / "mast.csv.gz", skiprows=[1])


def spoiled(values, value, rows=FAULT):
    values = np.array(values, dtype=float)
    values[rows] = value
    return values


def mast(top, **others):
    return read_text(hourly(top, step="10min", name=TOP, **others))


def flags(data):
    return {(flag["column"], flag["reason"]): (flag["rows"], flag["removed"]) for flag in data["cleaning"]}


def message(data, code):
    return " ".join(warning["message"] for warning in data["warnings"] if warning["code"] == code)


@pytest.mark.parametrize("value", [0, 0.21, 6.5])
def test_a_cup_that_another_proves_dead_is_removed_and_the_effect_is_said(value):
    top = spoiled(WIND, value)
    record = mast(top, **{LOW: (0.95 * WIND).round(2)})
    data, alive = result(record, column=TOP), np.delete(WIND, FAULT).mean()
    assert flags(data) == {(TOP, "dead_sensor"): (400, True)}
    assert data["observed"]["mean"] == pytest.approx(alive)
    assert f"changes the mean by {alive / top.mean() - 1:+.1%}" in message(data, "dead_sensor")
    assert result(record, column=TOP, clean="none")["observed"]["mean"] == pytest.approx(top.mean())


@pytest.mark.parametrize(("value", "reason"), [(0, "outage"), (6.5, "stuck_sensor")])
def test_without_a_witness_it_stays_until_asked(value, reason):
    top = spoiled(WIND, value)
    data = result(mast(top))
    assert flags(data) == {(TOP, reason): (400, False)}
    assert data["observed"]["mean"] == pytest.approx(top.mean())
    assert f"would change the mean by {np.delete(WIND, FAULT).mean() / top.mean() - 1:+.1%}" in message(
        data, "stuck_sensor"
    )
    assert "censored_recommended" not in codes(data)
    assert result(mast(top), clean="all")["observed"]["mean"] == pytest.approx(np.delete(WIND, FAULT).mean())


@pytest.mark.parametrize("idle", [0, 0.37])
def test_cups_that_idle_together_are_in_a_calm(idle):
    wind = spoiled(WIND, idle, slice(1_000, 1_100))
    data = result(mast(wind, **{LOW: spoiled((0.95 * WIND).round(2), idle, slice(1_000, 1_100))}), clean="all")
    assert (data["cleaning"], data["input"]["n_valid"]) == ([], ROWS)


def test_whole_numbers_and_tens_of_degrees_repeat_naturally():
    wind = correlated_weibull(np.random.default_rng(1), ROWS, 0.998, c=5)
    vane = spoiled(VANE.round(-1), 270)
    data = result(mast(wind.round(), **{LOW: (0.95 * wind).round(), "Direction": vane}))
    assert data["input"]["n_valid"] == ROWS
    assert not any(removed for _, removed in flags(data).values())


@pytest.mark.parametrize(("direction", "is_dead"), [(270, False), (247.5, False), (203.7, True)])
def test_one_round_direction_throughout_may_be_a_steady_wind(direction, is_dead):
    data = result(mast(WIND[:600], Direction=np.full(600, direction)))
    assert ("dead_sensor" in codes(data)) == is_dead


def test_a_live_vane_stands_in_for_a_dead_one():
    record = mast(WIND, **{"Direction 78 m": spoiled(VANE, 200.5, slice(1_000, 4_000)), "Direction 38 m": VANE})
    data = result(record, direction_column="Direction 78 m")
    assert [sector["share"] for sector in data["sectors"]] == pytest.approx(
        np.bincount(((VANE + 15) // 30 % 12).astype(int)) / ROWS
    )
    assert "Direction 38 m" in message(data, "dead_sensor")
    assert data["input"]["n_valid"] == ROWS


def test_ice_is_flagged_with_two_hours_to_each_side():
    iced = slice(2_000, 2_030)
    channels = {
        "Direction": VANE,
        "Direction Std": spoiled(RNG.uniform(4, 12, ROWS).round(1), RNG.uniform(0.1, 0.8, 30).round(2), iced),
        "Temperature (°C)": spoiled((8 + 3 * np.sin(np.arange(ROWS) / 23)).round(1), -1, slice(1_900, 2_100)),
    }
    data = result(mast(WIND, **channels))
    assert flags(data)[TOP, "ice"] == (30 + 2 * 12, False)
    assert "ice" in codes(data)
    assert result(mast(WIND, **channels), clean="all")["input"]["n_valid"] == ROWS - 54


def test_a_lidar_s_sparse_rows_are_flagged():
    record = mast(WIND, **{"Data Availability 80 m (%)": spoiled(RNG.integers(80, 101, ROWS), 55)})
    assert flags(result(record)) == {(TOP, "low_availability"): (400, False)}
    assert result(record, clean="all")["observed"]["mean"] == pytest.approx(np.delete(WIND, FAULT).mean())


def test_a_log_removes_periods_by_the_start_of_a_name(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(
        lines(
            "Sensor,Start,Stop,Reason",
            "All,2021-01-01 00:00,2021-01-02 00:00,Installation",
            "Speed 6,2021-01-05 00:00,2021-01-09 00:00,Bearing",
            "Spd,2021-01-10 00:00,2021-01-11 00:00,Mistyped",
        )
    )
    record = mast(WIND, **{LOW: (0.95 * WIND).round(2)})
    data = result(record, exclude=log, clean="none")
    assert flags(data) == {(TOP, "logged"): (144, True), (LOW, "logged"): (5 * 144, True)}
    assert data["observed"]["mean"] == pytest.approx(WIND[144:].mean())
    assert "Spd" in message(data, "log_unmatched")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2", "needs a header"),
        ("Sensor,Start,Stop\nAll,soon,2021-01-02", "Row 2.*soon"),
        ("Sensor,Start,Stop\nAll,2021-01-01,2021-01-02\nAll,2021-01-09,2021-01-02", "Row 3"),
        ("Sensor,Start,Stop\nAll,03/04/2021,05/06/2021", "day first or month first"),
        ("Sensor,Start,Stop\nAll,2020-01-01,2022-01-01", "(?i)clean|log"),
    ],
)
def test_a_faulty_log_is_refused(tmp_path, text, cause):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(WindfitError, match=cause):
        result(mast(WIND), exclude=tmp_path / "log.csv")


def test_merged_booms_undo_the_tower_s_shadows():
    def behind(direction):
        return (WIND * np.where(np.abs((VANE - direction + 180) % 360 - 180) < 5, 0.8, 1)).round(2)

    record = read_text(hourly(behind(180), step="10min", name="Spd80mN", Spd80mS=behind(0), Dir78m=VANE))
    assert result(record, column="Spd80mN")["observed"]["mean"] < WIND.mean() - 0.02
    assert result(record, column="Spd80mN", merge_booms=True)["observed"]["mean"] == pytest.approx(WIND.mean())


def test_a_dead_partner_that_is_merged_in_gets_a_warning_with_its_size():
    partner = spoiled(WIND, 0)
    record = read_text(hourly(WIND, step="10min", name="Spd80mN", Spd80mS=partner))
    kept, removed = (
        next(
            warning
            for warning in result(record, column="Spd80mN", merge_booms=True, clean=level)["warnings"]
            if warning["code"] == "dead_sensor"
        )
        for level in ("none", "proven")
    )
    assert kept["effect"]["mean"] == pytest.approx(100 * (WIND.mean() / ((WIND + partner) / 2).mean() - 1), abs=0.01)
    assert (kept["minor"], kept["remedy"], removed["minor"]) == (False, {"clean": "proven"}, False)
    assert removed["effect"] == pytest.approx(kept["effect"])


def test_the_demonstration_mast_s_dead_cup_and_vane():
    record = read(SAMPLES / "mast.csv.gz", column="Spd80mS", direction_column="Dir78mS")
    data, raw = result(record), result(record, clean="none")
    assert flags(data)["Spd80mS", "dead_sensor"] == (11_583, True)
    assert flags(data)["Dir78mS", "dead_sensor"] == (pytest.approx(15_029, abs=1), True)
    assert (raw["observed"]["mean"], data["observed"]["mean"]) == pytest.approx((6.47, 7.37), abs=0.005)
    north = [result(record, column="Spd80mN", clean=level)["sectors"][7]["share"] for level in ("none", "proven")]
    assert north == pytest.approx([0.314, 0.19], abs=0.003)


def test_the_demonstration_mast_s_shear_rests_on_cleaned_merged_cups():
    # Each pair's mean while all six cups live, which has the tower's shadows in it but little of their net effect.
    alive = MAST[MAST["Spd80mS"] > 0].query("Spd80mN > 3 and Spd40mN > 3")
    means = [alive[[f"Spd{height}mN", f"Spd{height}mS"]].mean().mean() for height in (40, 60, 80)]
    expected = np.polyfit(np.log([40, 60, 80]), np.log(means), 1)[0]
    assert result(SAMPLES / "mast.csv.gz")["measured_shear"]["exponent"] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("stem", "sd"), [("Speed 80m", "Std"), ("Windgeschwindigkeit 80m", "Stdabw"), ("Velocidad 80m", "Std")]
)
def test_the_sound_cup_of_a_pair_is_chosen_and_keeps_its_sd_to_itself(stem, sd):
    north, south = f"{stem} N", f"{stem} S"
    others = {f"{north} {sd}": (0.1 * WIND).round(2), north: WIND}
    record = read_text(
        hourly(spoiled((0.99 * WIND).round(2), 0, slice(2_500, None)), step="10min", name=south, **others)
    )
    data = result(record)
    assert data["observed"]["mean"] == pytest.approx(WIND.mean())
    assert data["turbulence"]["bins"][3]["mean"] == pytest.approx(0.1, abs=1e-3)
    assert result(record, column=south)["turbulence"] is None
