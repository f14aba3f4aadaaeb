import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.winds import correlated_weibull
from tests.helpers import codes, hourly, lines, read_text, result
from weibull_core import WindfitError, read

RNG = np.random.default_rng(0)
WIND = correlated_weibull(RNG, 240, 0.8, c=7).round(2)
VANE = RNG.integers(0, 360, 240)
HUMIDITY = RNG.uniform(60, 92, 240).round()


def decoys(wind, rng):
    count = len(wind)
    return {
        "Relative humidity (%)": np.clip(rng.normal(76, 12, count), 20, 100).round(),
        "Power (kW)": (2_000 * np.clip((wind**3 - 27) / 1_300, 0, 1)).round(1),
        "Power (MW)": (3.4 * np.clip((wind**3 - 27) / 1_000, 0, 1)).round(3),
        "Wind gust (m/s)": (wind * rng.uniform(1.25, 1.7, count) + 0.3).round(1),
        "Albedo": rng.uniform(0.15, 0.75, count).round(2),
        "Direction": rng.integers(0, 360, count),
        "Record": np.arange(count),
        "Speed SD": (wind * rng.uniform(0.08, 0.16, count)).round(2),
    }


@settings(max_examples=120)
@given(st.integers(0, 10**6), st.sampled_from(["named", "unnamed", "no header", "speed unnamed"]), st.booleans())
def test_shuffled_columns_and_decoys_give_the_right_speed_or_a_named_doubt(seed, naming, is_dated):
    rng = np.random.default_rng(seed)
    wind = correlated_weibull(rng, 300, rng.choice([0, 0.9]), rng.uniform(1.6, 3), rng.uniform(4, 10)).round(2)
    columns = {name: values for name, values in decoys(wind, rng).items() if rng.random() < 0.6}
    columns["Xq" if naming == "speed unnamed" else "Wind speed (m/s)"] = wind
    frame = pd.DataFrame(columns, pd.date_range("2021", periods=300, freq="h", name="Time"))[
        rng.permutation(list(columns))
    ]
    if naming == "unnamed":
        frame.columns = [f"c{letter}" for letter in "abcdefghi"[: frame.shape[1]]]
    record = read_text(frame.to_csv(header=naming != "no header", index=is_dated))
    if not np.array_equal(record.data.speeds, wind):
        assert naming != "named"
        doubt = next(notice.message for notice in record.notices if notice.code == "column_assumed")
        assert "ahead of" in doubt


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("Wind speed", HUMIDITY, "mean of 7[56]"),
        ("Wind speed", RNG.uniform(0.69, 0.77, 240).round(2), "hardly vary"),
        ("U", HUMIDITY / 2, None),
        ("Wind", np.clip(WIND**3 / 200, 0, 3.4).round(3), "turbine's power"),
    ],
)
def test_values_veto_a_name(name, values, cause):
    record = read_text(hourly(values, name=name, Ff=WIND))
    assert record.column == "Ff"
    if cause:
        with pytest.raises(WindfitError, match=cause):
            read_text(hourly(values, name=name))
    assert read_text(hourly(values, name=name, Ff=WIND), column=name).column == name


def test_a_mean_lies_between_its_minimum_and_maximum_whatever_they_are_called():
    spread = RNG.uniform(1.2, 1.6, 240)
    siblings = {"Speed i": WIND / spread, "Speed x": WIND * spread, "Speed s": WIND * (spread - 1) / 3, "Speed a": WIND}
    assert read_text(pd.DataFrame(siblings).round(2).to_csv(index=False)).column == "Speed a"


def test_a_cup_that_does_not_follow_the_others_is_passed_over():
    cups = {"WS 40m": WIND * 0.9, "WS 60m": WIND, "WS 80m": RNG.permutation(WIND)}
    assert read_text(pd.DataFrame(cups).to_csv(index=False)).column == "WS 60m"


def rows(template):
    times = pd.date_range("2021-03-01", periods=240, freq="h")
    return [template.format(t=t, v=v, low=round(0.9 * v, 2), d=d) for t, v, d in zip(times, WIND, VANE, strict=True)]


LAYOUTS = {
    "keys and values above the header": (
        ["Source,Latitude,Time Zone,Temperature Units,Wind Direction Units,Wind Speed Units", "X,35,-7,c,Degrees,m/s"],
        ["Year,Month,Day,Hour,Wind Speed,Albedo", *rows("{t:%Y,%m,%d,%H},{v},0.7")],
        None,
    ),
    "a JSON comment": (
        ['# {"units": {"time": "UTC", "wind_speed": "m/s"}, "params": {"date": "2021", "height": "80", "a": 1}}'],
        ["time,wind_speed", *rows("{t},{v}")],
        80,
    ),
    "a numbered legend": (
        ["Column 1: Time", "Column 2: Battery", "Column 3: Speed at 30 m (m/s)"],
        rows("{t},12,{v}"),
        30,
    ),
    "a legend over levels": (
        ["Lowest level(m)=50", "Highest level(m)=70", "Field 1: Time", "Field 2,3: Speed m/s"],
        rows("{t},{low},{v}"),
        70,
    ),
    "a legend below": (["t,a1,a2", *rows("{t},{low},{v}")], ["", "a1: gust (m/s)", "a2: wind speed at 25 m (m/s)"], 25),
    "a channel legend": (
        [
            "Channel:\t7",
            "Units:\tm/s",
            "Height:\t20",
            "Channel:\t9",
            "Description:\tMaximum 40",
            "Units:\tm/s",
            "Height:\t45",
        ],
        ["Timestamp\tCh7_Avg\tCh9_Min\tCh9_Avg", *rows("{t}\t{low}\t{low}\t{v}")],
        45,
    ),
    "a long footer": (
        ["Time,A;wind_speed;Avg (m/s)", *rows("{t},{v}")],
        ["[Channel 1]", "slope=1.0", "port=A1"] * 200,
        None,
    ),
    "a height after a mast's number": ([], ["Time,M1~ws40~Mean (m/s)", *rows("{t},{v}")], 40),
    "a height before other words": (
        ["Lat=1.0  Hub-Height=100  Timezone=0"],
        ["Time,Speed (m/s)", *rows("{t},{v}")],
        100,
    ),
    "fixed width with unnamed counts": (
        ["DATE        TIME    TEMP      WDSP(m/s)   GUST   SNOW"],
        rows("{t:%Y-%m-%d  %H:%M}   10.0 24   {v:6.2f} 24   45.0    0.0"),
        None,
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_headers_and_legends(name):
    above, below, height = LAYOUTS[name]
    record = read_text(lines(*above, *below))
    assert record.data.speeds == pytest.approx(WIND)
    assert (record.height, str(record.span[1]), record.left_out) == (height, "2021-03-10T23:00:00", ())
    assert "unit_assumed" not in codes(record)


def test_hours_down_and_days_across():
    grid = pd.DataFrame(np.resize(WIND, (28, 24)).T, columns=[f"dia {day}" for day in range(1, 29)])
    record = read_text("Viento febrero 2019\n" + grid.rename_axis("hora").to_csv())
    assert record.data.speeds == pytest.approx(np.resize(WIND, 28 * 24))
    assert str(record.span[1]) == "2019-02-28T23:00:00"


def test_a_unit_after_each_class_in_spaced_text():
    record = read_text(lines("Class Number Share (in %)", "0-9 km/h 20 25", "9-18 km/h 40 50", "18-27 km/h 20 25"))
    assert record.data.edges == pytest.approx([0, 2.5, 5, 7.5])


TENS = VANE // 10 * 10 + 10
POINTS = {
    0: ("North", "С", "北", "Norte"),
    135: ("south-east", "ЮВ", "南東", "Sureste"),
    292.5: ("West-northwest", "ЗСЗ", "西北西", "Oeste-noroeste"),
}


@pytest.mark.parametrize(
    ("name", "cells", "degrees", "code"),
    [
        ("Direction", (VANE + 180) % 360 - 180, VANE, "direction_assumed"),
        ("Direction", np.where(VANE % 7, TENS // 10, 99), np.where(VANE % 7, TENS % 360, np.nan), "direction_assumed"),
        ("Direction", np.radians(VANE), VANE, "direction_assumed"),
        ("Direction", np.where(VANE % 3, TENS, 0), np.where(VANE % 3, TENS % 360, np.nan), "directions_missing"),
        ("Dir110S", VANE, VANE, None),
        ("Zz", VANE, VANE, "direction_assumed"),
        *(
            ("Direction", np.resize([p[i] for p in POINTS.values()], 240), np.resize(list(POINTS), 240), None)
            for i in range(4)
        ),
    ],
)
def test_direction_spellings(name, cells, degrees, code):
    record = read_text(hourly(WIND, **{name: cells}))
    assert record.data.directions == pytest.approx(degrees, nan_ok=True, abs=1e-3)
    assert code in codes(record) if code else codes(record) == {"short_record"}


def test_directions_that_cannot_be_used_are_named():
    record = read_text(hourly(WIND, Direction=VANE % 16 + 1))
    assert (record.data.directions, "column_unusable" in codes(record)) == (None, True)


@pytest.mark.parametrize("points", [8, 16])
def test_compass_points_are_spread_over_their_width(points):
    sectors = result(read_text(hourly(WIND, Direction=np.arange(240) % points * 360 / points)))["sectors"]
    assert [sector["share"] for sector in sectors] == pytest.approx([1 / 12] * 12)


def test_the_gust_s_direction_and_clock_are_not_the_reading_s():
    clocks = [f"{hour % 24:02}:{hour % 60:02}" for hour in VANE]
    for others in (
        {"Direction of max gust": VANE, "Time of max gust": clocks},
        {"Racha": 2 * WIND, "Dir": VANE, "Hora": clocks},
    ):
        record = read_text(hourly(WIND, step="D", **others))
        assert (record.data.directions, str(record.span[0])) == (None, "2021-01-01T00:00:00")


def test_days_that_a_spreadsheet_swapped_with_their_months_are_swapped_back():
    times = pd.date_range("2022-01-01", periods=240, freq="8h")
    stamps = [f"{t:%Y-%d-%m %H:%M}" if t.day <= 12 else f"{t:%d/%m/%Y %H:%M}" for t in times]
    record = read_text(lines("Time,Speed", *map("{},{}".format, stamps, WIND)))
    assert record.data.times.tolist() == times.to_pydatetime().tolist()
    assert "date_order_assumed" in codes(record)


def test_a_typical_year_is_known_by_its_months():
    times = pd.date_range("2001", periods=8_760, freq="h")
    stamps = [f"{2005 + t.month * 5 % 11}{t:%m%d:%H%M}" for t in times]
    record = read_text(lines("Time,Speed", *map("{},{}".format, stamps, np.resize(WIND, 8_760))))
    assert record.data.times.tolist() == times.to_pydatetime().tolist()


@pytest.mark.parametrize(
    ("above", "temperature", "pressure", "density"),
    [
        ("", 59, 1013.25, 1.225),
        ("", 32, 29.921, 1.292),
        ("", 15, 760, 1.225),
        ("Elevation: 2400 m\n", 15, 760, 0.919),
        ("Elevation: 900 m\n", 15, 1013, None),
    ],
)
def test_air_units_and_sea_level_pressure_by_their_values(above, temperature, pressure, density):
    data = result(read_text(above + hourly(WIND, Temperature=temperature, Pressure=pressure)))
    assert data["measured_density"] == (density and pytest.approx(density, abs=1e-3))
    assert codes(data) & {"air_unit_assumed", "column_unusable"}


MAST = hourly(
    WIND,
    name="Spd80mN",
    Spd80mNStd=WIND / 8,
    Spd40m=WIND * 0.9,
    Dir78m=VANE,
    Dir38m=(VANE + 9) % 360,
    T=5,
    P=990,
    Other=WIND / 7,
)


def test_every_channel_is_kept_and_parsed_only_when_asked_for():
    channels = read_text(MAST).channels
    assert {s.label: s.quantity for s in channels.sensors if s not in channels.loaded} == {
        "Spd40m": "speed",
        "Dir38m": "direction",
        "Spd80mNStd": "sd",
    }
    assert channels[channels.used["sd"]] == pytest.approx(WIND / 8)


def test_every_role_can_be_corrected():
    roles = {
        "speed": "Spd80mN",
        "time": "Time",
        "direction": "Dir78m",
        "temperature": "T",
        "pressure": "P",
        "sd": "Spd80mNStd",
    }
    assert result(read_text(MAST))["input"]["roles"] == roles
    changes = {"direction": "Dir38m", "sd": "Other", "time": None, "temperature": None, "pressure": None}
    data = result(read_text(MAST), **{f"{role}_column": name or "none" for role, name in changes.items()})
    assert (data["input"]["roles"], data["input"]["start"], data["measured_density"]) == (roles | changes, None, None)
    local = hourly(WIND, Local=pd.date_range("2021-01-01 05:00", periods=240, freq="h"))
    assert str(read_text(local, time_column="local").span[0]) == "2021-01-01T05:00:00"
    with pytest.raises(WindfitError, match="No date can be read"):
        read_text(MAST, time_column="Spd40m")
    with pytest.raises(WindfitError, match="cannot be the pressure"):
        read_text(MAST, pressure_column="Dir38m")


def test_a_large_file_is_judged_on_rows_from_all_over_it():
    wind = np.resize(WIND, 60_000)
    top, lower = np.where(np.arange(60_000) < 20_000, wind * 1.1, np.nan), wind.astype(object)
    lower[50_001] = "iced"
    record = read(io.BytesIO(hourly(top, name="WS 80m", **{"WS 60m": lower}).encode()))
    assert (record.column, len(record.data.speeds), record.left_out[0].rows.tolist()) == ("WS 60m", 59_999, [50_003])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (hourly(WIND * 13, name="Anemometer (Hz)"), "raw counts"),
        (hourly((WIND * 800).round(), name="Pulses"), "raw counts"),
    ],
)
def test_what_holds_no_speeds_is_refused_for_what_it_is(content, cause):
    with pytest.raises(WindfitError, match=cause) as refusal:
        read_text(content)
    assert "column" not in str(refusal.value)
