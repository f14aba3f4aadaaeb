"""What a column or a NetCDF variable declares outranks its name."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.winds import correlated_weibull
from scripts.fuzz_seeds import netcdf_bytes, zipped
from tests.helpers import KNOT, codes, hourly, lines, read_text, result, workbook_bytes
from weibull_core import WindfitError, read

RNG = np.random.default_rng(0)
COUNT = 120
WIND = (1 + correlated_weibull(RNG, COUNT, 0.8)).round(2)
VANE = RNG.uniform(0, 360, COUNT).round()
TIMES = pd.date_range("2021-01-01", periods=COUNT, freq="h")
WINDY_NAMES = (
    "WS600",
    "WS 90m Avg",
    "Wind speed 120 m",
    "smd_wd",
    "Wind direction",
    "Dir_90m",
    "Spd100",
    "Speed SD",
    "Vane",
)
OTHER_UNITS = ("°C", "degC", "mm", "%", "hPa", "W/m2", "kW", "mV", "rpm", "mm/h")


def roles(record):
    return {sensor.label: sensor.quantity for sensor in record.channels.sensors}


@settings(max_examples=25)
@given(
    decoys=st.dictionaries(st.sampled_from(WINDY_NAMES), st.sampled_from(OTHER_UNITS), min_size=1, max_size=4),
    place=st.sampled_from(["name", "row", "legend", "sheet"]),
    order=st.randoms(),
)
def test_a_wind_like_name_with_another_unit_gets_no_role(decoys, place, order):
    columns = [("Cup speed", "m/s", WIND)]
    columns += [
        (name, unit, VANE if "ir" in name or "wd" in name else WIND * (0.1 if "SD" in name else 1.2))
        for name, unit in decoys.items()
    ]
    order.shuffle(columns)
    header = ["Time", *(f"{name} ({unit})" if place == "name" else name for name, unit, _ in columns)]
    rows = [[str(time), *(round(float(values[at]), 2) for *_, values in columns)] for at, time in enumerate(TIMES)]
    legend = [[f"{name}:", f"as logged ({unit})"] for name, unit, _ in columns]
    if place == "sheet":
        record = read(
            zipped(
                {
                    "key.txt": lines(*map("\t".join, legend)),
                    "data.csv": lines(*(",".join(map(str, row)) for row in [header, *rows])),
                }
            )
        )
    else:
        above = [[" ".join(entry)] for entry in legend] * (place == "legend")
        units = [["", *(unit for _, unit, _ in columns)]] * (place == "row")
        record = read_text(lines(*(",".join(map(str, row)) for row in [*above, header, *units, *rows])))
    assert list(roles(record).values()) == ["speed"]
    assert record.data.speeds == pytest.approx(WIND)


def test_a_legend_on_another_sheet_gives_unit_and_height():
    rows = [["Time", "ch_a"], *([time.to_pydatetime(), speed] for time, speed in zip(TIMES, WIND, strict=True))]
    record = read(
        workbook_bytes(Key=[["No.", "Name", "Meaning", "Unit"], [1, "ch_a", "wind speed at 42 m", "knots"]], Data=rows)
    )
    assert (record.data.speeds, record.height) == (pytest.approx(KNOT * WIND), 42)


@pytest.mark.parametrize("name", ["AirTC_Avg", "airtemp", "WS600_AirTemp (°C)", "Met Air Temp. (C)"])
def test_the_thermometer_that_says_air_wins(name):
    others = {"Upper Temp. (C)": 26 + WIND, name: 4 + WIND}
    assert dict(read_text(hourly(WIND, **others)).detection.roles)["temperature"] == name


def test_a_w_is_vertical_only_if_its_values_are():
    assert read_text(hourly(WIND, name="WSpd")).column == "WSpd"
    columns = {"Speed 80 m W": 0.98 * WIND, "W speed 100 m": RNG.normal(0.2, 0.2, COUNT).round(2)}
    assert list(roles(read_text(hourly(WIND, name="Speed 80 m E", **columns)))) == ["Speed 80 m E", "Speed 80 m W"]


@pytest.mark.parametrize(
    ("names", "heights"),
    [
        (("Spd_40m", "Spd_62"), [40, 62]),
        (("WS_40", "WS_123"), [40, 123]),
        (("WS_1", "WS_10"), [None, 10]),
        (("WS_10", "WS_11"), [10, None]),
    ],
)
def test_a_number_where_siblings_have_heights_is_a_height(names, heights):
    record = read_text(hourly(WIND, name=names[0], **{names[1]: (1.1 * WIND).round(2)}))
    assert [sensor.height for sensor in record.channels.sensors] == heights


@pytest.mark.parametrize(
    "name", ["Høyeste middelvind", "Högsta vindhastighet", "Velocidad más alta", "Najwyższa prędkość"]
)
def test_a_highest_wind_is_no_mean(name):
    with pytest.raises(WindfitError, match="Download the mean speed"):
        read_text(hourly(WIND, name=name))


@pytest.mark.parametrize("names", [("High", "Avg", "Low"), ("x", "y", "z1")])
def test_of_three_in_order_the_middle_is_the_mean(names):
    columns = dict(zip(names, ((1.5 * WIND + RNG.uniform(2, 6, COUNT)).round(), WIND, 0 * WIND), strict=True))
    assert read_text(pd.DataFrame(columns, TIMES).to_csv()).column == names[1]


def test_among_many_nameless_columns_it_asks_with_pictures():
    table = np.column_stack([*(RNG.normal(900, 5, COUNT) for _ in range(18)), WIND])
    with pytest.raises(WindfitError, match="many columns") as refusal:
        read_text(pd.DataFrame(table.round(2)).to_csv(header=False, index=False))
    first, second, *_ = refusal.value.detection.candidates
    assert (first.label, first.mean, first.doubt) == ("Column 19", pytest.approx(WIND.mean()), "")
    assert f"mean of {table[:, 0].mean():.0f}" in second.doubt


def test_a_stray_cell_is_no_rival():
    rows = [[speed, None, WIND.mean() if at == 1 else None] for at, speed in enumerate(WIND)]
    assert read(workbook_bytes(Sheet=rows)).data.speeds == pytest.approx(WIND)


def netcdf(version=4, **variables):
    clock = {"time": (("time",), np.arange(float(COUNT)), {"units": "hours since 2021-01-01"})}
    own = {name: parts if len(parts) == 3 else (("time",), *parts) for name, parts in variables.items()}
    return read(netcdf_bytes((clock if "Times" not in own else {}) | own, version))


def test_cf_flags_ranges_fills_units_and_directions():
    packed, flags = np.rint(WIND * 100).astype(np.int16), np.ones(COUNT, dtype=np.int8)
    packed[:5], packed[5:8], flags[8:20], flags[20:30] = -32_767, 9_000, 4, 2
    record = netcdf(
        s=(
            packed,
            {
                "standard_name": "wind_speed",
                "units": "cm s**-1",
                "valid_max": np.int16(8_000),
                "ancillary_variables": "q",
            },
        ),
        q=(flags, {"flag_values": np.array([1, 2, 4], np.int8), "flag_meanings": "good_data not_bad bad_data"}),
        dd=(VANE, {"standard_name": "wind_to_direction", "units": "degree"}),
        speed=(WIND + 1, {"standard_name": "platform_speed_wrt_ground", "units": "m s-1"}),
    )
    assert record.data.speeds == pytest.approx(WIND[20:])
    assert record.data.directions == pytest.approx((VANE[20:] + 180) % 360)
    assert {"direction_turned", "flagged_in_file"} <= codes(record)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        ("m.s^-1", 1),
        ("meter second-1", 1),
        ("km h**-1", 1 / 3.6),
        ("nautical_mile/hour", KNOT),
        ("ft s-1", 0.3048),
        ("0.1 m s-1", 0.1),
    ],
)
def test_udunits_spellings(unit, factor):
    record = read_text(hourly(WIND, name=f"Wind speed ({unit})"))
    assert (record.data.speeds, "unit_assumed" in codes(record)) == (pytest.approx(factor * WIND), False)


def test_pressure_levels_are_no_heights():
    def named(meaning, values):
        return values, {"long_name": meaning, "units": "Pa" if "pressure" in meaning else "m s-1"}

    high = {"U250": named("eastward_wind_at_250_hPa", 3 * WIND), "V250": named("northward_wind_at_250_hPa", 0 * WIND)}
    low = {"U50M": named("eastward_wind_at_50_meters", WIND), "V50M": named("northward_wind_at_50_meters", 0 * WIND)}
    record = netcdf(**high, **low, CLDPRS=named("cloud_top_pressure", 60_000 + WIND))
    assert (record.height, set(roles(record))) == (50, {"U50M + V50M"})
    levels = {
        name: (("time", "level"), np.outer(WIND, own), {"units": "m s-1"})
        for name, own in (("u", [3, 1]), ("v", [0, 0]))
    }
    record = netcdf(level=(("level",), [500.0, 950.0], {"units": "hPa"}), **levels)
    assert (record.height, record.data.speeds, "column_chosen" in codes(record)) == (None, pytest.approx(WIND), True)


def test_wrf_s_times_and_rotation():
    stamps = np.array([list(f"{time:%Y-%m-%d_%H:%M:%S}") for time in TIMES], dtype="S1")
    turn = np.radians(30)  # a west wind, as a grid that is turned by 30° sees it
    fields = {
        "U10": WIND * np.cos(turn),
        "V10": -WIND * np.sin(turn),
        "SINALPHA": np.sin(turn) + 0 * WIND,
        "COSALPHA": np.cos(turn) + 0 * WIND,
    }
    variables = {
        name: (values, {"description": f"{name[0]} at 10 M", "units": "m s-1"}) for name, values in fields.items()
    }
    record = netcdf(3, Times=(("time", "letters"), stamps, {}), **variables)
    assert (record.data.directions, str(record.span[1])) == (pytest.approx(270, abs=0.01), "2021-01-05T23:00:00")


def test_a_sodar_s_quality_is_its_availability():
    rows = (f"{time},{speed},{3 if at < 10 else 99}" for at, (time, speed) in enumerate(zip(TIMES, WIND, strict=True)))
    data = result(read_text(lines("Time,80m Wind Speed,Quality (80m)", ",m/s,%", *rows)), clean="all")
    assert data["observed"]["mean"] == pytest.approx(WIND[10:].mean())
