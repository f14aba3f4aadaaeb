from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.helpers import KNOT, codes, lines, read_text
from weibull_core import WindfitError, analyse

SPEEDS = [3.7, 12.2, 4.2, 0.0, 2.8, 6.1, 9.5, 5.5]
TIMES = [datetime(2020, 3, 12, 19) + timedelta(hours=hour) for hour in range(8)]


def text(header="Time,Wind speed (m/s)", row="{t:%Y-%m-%d %H:%M},{v}", comma=False, above=(), below=()):
    values = [str(v).replace(".", ",") if comma else v for v in SPEEDS]
    rows = [row.format(t=t, v=v, i=i + 1) for i, (t, v) in enumerate(zip(TIMES, values, strict=True))]
    return lines(*above, *([header] if header else []), *rows, *below)


def assert_read(record, factor=1.0, dated=True):
    assert record.data.speeds == pytest.approx(np.array(SPEEDS) * factor)
    if dated:
        assert record.data.times.tolist() == TIMES


LAYOUTS = {
    "semicolons and decimal commas": text("Zeit;Windgeschwindigkeit (m/s)", "{t:%d.%m.%Y %H:%M};{v}", comma=True),
    "quoted decimal commas": text(row='{t},"{v}"', comma=True),
    "tabs": text("Time\tSpeed", "{t}\t{v}"),
    "tabs that only align": text("Date\t\tTime\tSpeed", "{t:%Y-%m-%d}\t{t:%H:%M}\t{v}"),
    "bars": text("Time | Speed", "{t} | {v}"),
    "spaces": text("Date Time Speed Dir", "{t:%Y-%m-%d %H:%M}   {v}  270"),
    "spaces with one name for the time": text("Timestamp   Wind speed (m/s)", "{t}   {v}"),
    "spaces and decimal commas": text("Datum Zeit WG", "{t:%d.%m.%Y %H:%M} {v}", comma=True),
    "bare CR": text().replace("\n", "\r"),
    "CRLF and blank rows": text().replace("\n", "\r\n\r\n"),
    "a title": text(above=["Wind speed at the airport, 2020", ""]),
    "keys and values above": text(above=["Site,Hill", "Elevation,120", "Latitude,54.2"]),
    "a stray quote above": text(above=['"6 inch mast']),
    "a separator hint": text("Time;Speed", "{t};{v}", above=["sep=;"]),
    "a unit row": text("Time,Speed\n,m/s"),
    "a ruled header": text("Time,Speed\n----,-----"),
    "a wrapped name": text('Time,"Wind speed\n(m/s)"'),
    "totals": text(below=["", "Total,44", "Mean,5.5"]),
    "a footer in an unknown language": text(below=["Keskiarvo,5.5"]),
    "a ragged footer": text(below=["End of data, exported by the logger, version 2"]),
    "no header": text(""),
    "no header and date parts": text("", "{t:%Y %m %d %H} {v}"),
    "trailing separators": text(row="{t},{v},"),
    "an empty first column": text(",Time,Speed", ",{t},{v}"),
    "row numbers without a name": text("Time,Speed", "{i},{t},{v}"),
    "units in the cells": text("Time,Wind", "{t},{v} m/s"),
    "a stray quote in a remark": text("Time,Speed,Note", "{t},{v},").replace("12.2,", '12.2,"iced'),
    "a merged heading": text(",Wind speed (m/s),\nTime,Mean,Max", "{t},{v},20"),
    "names over two rows": text(
        "\t\tHi\tWind\tWind\nDate\tTime\tSpeed\tSpeed\tDir", "{t:%m/%d/%y\t%I:%M %p}\t2{i}\t{v}\tN"
    ),
    "a repeated header": text().replace("\n2020-03-13 00", "\nTime,Wind speed (m/s)\n2020-03-13 00"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert_read(read_text(LAYOUTS[name]))


UNDATED = {
    "one column": text("Speed", "{v}"),
    "one column without a header": text("", "{v}"),
    "one column of decimal commas": text("Speed", "{v}", comma=True),
    "a unit after a comma": text("Скорость ветра, м/с", "{v}", comma=True),
    "decimal commas without a header": text("", "{v}", comma=True),
    "a counter without a header": text("", "{i},{v}"),
    "hours": text("Hour,Speed", "{i},{v}"),
    "a total without times": text("No,Speed", "{i},{v}", below=["Average,5.5"]),
    "a total below one column": text("Speed", "{v}", below=["Total", "44"]),
    "one line": ", ".join(map(str, SPEEDS)),
    "sideways": lines("Hour,1,2,3,4,5,6,7,8", "Speed," + ",".join(map(str, SPEEDS))),
    "the word calm": text("Speed", "{v}").replace("0.0", "Calm"),
    "hours after the speed": text("Speed,Hours", "{v},{i}"),
    "a probability of something else": text("Speed,Precipitation probability", "{v},{i}0"),
    "a class beside each reading": text("Speed,Class", "{v},{i}-1{i}"),
}


@pytest.mark.parametrize("name", UNDATED)
def test_layouts_without_times(name):
    assert_read(read_text(UNDATED[name]), dated=False)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Wind speed (m/s)", "utf-8-sig"),
        ("Wind speed (m/s)", "utf-16"),
        ("Wind speed (m/s)", "utf-16-be"),
        ("Vitesse du vent à 10 m", "cp1252"),
        ("Rüzgar Hızı", "cp1254"),
        ("Prędkość wiatru", "cp1250"),
        ("Скорость ветра", "cp1251"),
        ("Скорость ветра", "koi8_r"),
        ("平均风速", "gbk"),
        ("平均風速", "big5"),
        ("平均風速(m/s)", "shift_jis"),
        ("풍속(m/s)", "euc_kr"),
        ("Velocidad del viento", "ascii"),
        ("سرعة الرياح", "cp1256"),
    ],
)
def test_languages_and_encodings(name, encoding):
    record = read_text(text(f"Time;X;{name}", "{t};1{i}.5;{v}"), encoding)
    assert_read(record)
    assert record.column == name


@pytest.mark.parametrize(
    "decoy",
    [
        "Wind gust (m/s)",
        "WS_Max",
        "SPD80MNSTD",
        "Wind speed min",
        "Speed SD",
        "Wind chill",
        "Wind speed flag",
        "Vertical wind speed",
        "Rotor speed",
        "Windböe (m/s)",
        "最大風速",
        "Velocidad máxima",
    ],
)
def test_decoys_are_passed_over(decoy):
    assert_read(read_text(text(f"Time,{decoy},Wind speed 10 min mean", "{t},1{i}.5,{v}")))


@pytest.mark.parametrize(
    ("header", "above", "factor", "height"),
    [
        ("Speed at 80 m (km/h)", [], 1 / 3.6, 80),
        ("WS_40m_kts", [], KNOT, 40),
        ("WindSpeedMPH", [], 0.44704, None),
        ("Speed at 33 ft [m s-1]", [], 1, 10.0584),
        ("Ch1_Anem_60.00m_S_Avg_mph", [], 0.44704, 60),
        ("Speed 80 m S", ["Speeds in knots"], KNOT, 80),
        ("WS1_ms_Avg", [], 1, None),
        ("Speed 2 mast (m/s)", [], 1, None),
        ("Speed at 50 meters (m per s)", [], 1, 50),
        ("Spd60mS\n,knots", [], KNOT, 60),
        ("Speed\n,mph\nHeight,25", [], 0.44704, 25),
        ("FG", ["FG = Daily mean wind speed (in 0.1 m/s)"], 0.1, None),
        ("Speed", ["All speeds in knots", "Anemometer height: 12 m"], KNOT, 12),
        ("Speed (m/s)", ["Station height: 71 m", "Elevation = 30 m"], 1, None),
    ],
)
def test_unit_and_height(header, above, factor, height):
    record = read_text(text(f"Time,{header}", above=above))
    assert_read(record, factor)
    assert record.height == pytest.approx(height)
    assert "unit_assumed" not in codes(record)


def test_a_missing_unit_is_assumed_aloud_until_it_is_given():
    assert "unit_assumed" in codes(read_text(text("Time,Speed")))
    assert "unit_assumed" in codes(read_text(text("Time,Speed", above=["Jackson MS station KT"])))
    record = read_text(text("Time,Speed"), unit="knots")
    assert_read(record, KNOT)
    assert "unit_assumed" not in codes(record)


def test_the_highest_well_filled_height_is_the_default():
    content = text("Time,WS 40m,WS 80m,WS 100m,WS 120m", "{t},1.{i},{v},,0.35").replace("3.7,,", "3.7,4.0,")
    assert read_text(content).column == "WS 80m"
    assert read_text(content, column=" ws 40M ").data.speeds[0] == 1.1


def test_an_unknown_column_lists_the_known_ones():
    with pytest.raises(WindfitError, match=r'no column "x".*"Wind speed \(m/s\)"'):
        read_text(text(), column="x")


def test_unnamed_columns_are_not_guessed_between():
    with pytest.raises(WindfitError, match=r'Choose the column.*"A", "B"'):
        read_text(text("Time,A,B", "{t},{v},1.{i}"))


def test_components_give_speed_and_direction():
    record = read_text(lines("time,u100,v100", "2020-01-01,-3,-4", "2020-01-02,5,0", "2020-01-03,0,2"), column="u100")
    assert record.data.speeds.tolist() == [5, 5, 2]
    assert record.data.directions == pytest.approx([36.87, 270, 180], abs=0.01)
    assert record.height == 100


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Time", "{t:%Y-%m-%dT%H:%M:%S}Z"),
        ("Time", "{t:%Y-%m-%d %H:%M:%S}.000+05:30"),
        ("Time", "{t:%d/%m/%Y %H:%M}"),
        ("Time", "{t.month}/{t.day}/{t.year} {t.hour}:00"),
        ("Time", "{t:%m/%d/%y %I:%M %p}"),
        ("Time", "{t:%d-%b-%Y %H:%M}"),
        ("Time", '"{t:%a, %B %d, %Y %H:%M}"'),
        ("Time", "{t:%Y%m%d%H}"),
        ("Time", "{t:%Y%m%d:%H%M}"),
        ("Time", "{t:%d %m %Y %H:%M}"),
        ("日時", "{t.year}年{t.month}月{t.day}日 {t.hour}時"),
        ("Date,Time", "{t:%d.%m.%Y,%H:%M}"),
        ("Date,Hour", "{t:%Y%m%d,%H}"),
        ("Date,Time", "{t:%Y-%m-%d,%H%M}"),
        ("YEAR,MO,DY,HR", "{t:%Y,%m,%d,%H}"),
        ("YY,MM,DD,hh,mm", "{t:%y,%m,%d,%H,%M}"),
        ("Year,DOY,Hour", "{t:%Y,%j,%H}"),
        ("Jahr,Monat,Tag,Stunde", "{t:%Y,%b,%d,%H}"),
    ],
)
def test_time_spellings(header, stamp):
    record = read_text(text(f"{header},Speed", stamp + ",{v}"))
    assert_read(record)
    assert "date_order_assumed" not in codes(record)


def test_serial_times():
    for stamps in (["43902.5", "43902.75"], ["1584014400", "1584036000"]):
        times = read_text(lines("Time,Speed", *(f"{stamp},3" for stamp in stamps))).data.times
        assert times.tolist() == [datetime(2020, 3, 12, 12), datetime(2020, 3, 12, 18)]


def test_midnight_as_24():
    assert_read(read_text(text().replace("2020-03-13 00:00", "2020-03-12 24:00")))


def test_newest_first():
    header, *rows = text(row="{t:%m/%d/%Y %H:%M},{v}").splitlines()
    assert [time.item() for time in read_text(lines(header, *rows[::-1])).span] == [TIMES[0], TIMES[-1]]


def test_the_sequence_settles_day_or_month_first():
    stamps = ["01/02/2020 22:00", "01/02/2020 23:00", "01/03/2020 00:00", "01/03/2020 01:00"]
    record = read_text(lines("Time,Speed", *(f"{stamp},3" for stamp in stamps)))
    assert record.data.times[-1].item() == datetime(2020, 1, 3, 1)
    assert "date_order_assumed" not in codes(record)


def test_an_open_date_order_warns_and_can_be_set():
    content = lines("Time,Speed", "01/02/2020 10:00,3", "01/02/2020 11:00,4")
    assert "date_order_assumed" in codes(read_text(content))
    assert read_text(content, date_order="mdy").data.times[0].item() == datetime(2020, 1, 2, 10)


def test_repeated_timestamps_are_kept_and_reported():
    record = read_text(text(below=["2020-03-13 02:00,7"]))
    assert len(record.data.speeds) == 9
    assert "repeated_timestamps" in codes(record)


def test_a_clock_change_is_no_repeat():
    content = lines("Time,Speed", "2020-10-25 02:00+02:00,3", "2020-10-25 02:00+01:00,4")
    assert "repeated_timestamps" not in codes(read_text(content))


@pytest.mark.parametrize("stamp", ["2020-03-12 19:00", "2020-03-12 22:00"])
def test_an_unreadable_time_costs_no_reading(stamp):
    record = read_text(text().replace(stamp, "clock fault"))
    assert_read(record, dated=False)
    assert np.isnat(record.data.times).sum() == 1
    assert "times_unreadable" in codes(record)


def test_missing_values_are_counted_by_reason_and_row():
    cells = ["", "NaN", "n/a", "99.0", "999.9", "9999", "-999", "-1.5", "iced", "400"]
    record = read_text(text(below=[f"2020-03-14 0{hour}:00,{cell}" for hour, cell in enumerate(cells)]))
    assert_read(record)
    assert {group.reason: group.rows.tolist() for group in record.left_out} == {
        "blank": [10],
        "marked as missing": [11, 12],
        "missing-value code": [13, 14, 15, 16],
        "negative speed": [17],
        "not a number": [18],
        "above 150 m/s": [19],
    }


@pytest.mark.parametrize(
    ("unit", "others", "kept"),
    [("0.1 m/s", [40, 60, 70], True), ("km/h", [92, 95, 104], True), ("km/h", [12, 20, 31], False)],
)
def test_99_is_a_speed_where_it_can_be_one(unit, others, kept):
    assert len(read_text(lines(f"Speed ({unit})", *map(str, [*others, 99]))).data.speeds) == 3 + kept


def test_a_shifted_row_is_left_out():
    record = read_text(text("Time,Speed,Dir", "{t},{v},270", below=["2020-03-14 00:00,3,5,270"]))
    assert_read(record)
    assert record.left_out[0].reason == "wrong number of cells"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Time,Speed\n", "no numbers"),
        (text(row="{t},"), "empty"),
        (text(row="{t},{v}", comma=True), "decimal mark"),
        (text("Time,Wind speed (Beaufort)"), "Beaufort"),
        (text("Time,Rainfall (mm)"), "No column"),
        (text(row="{t},-{i}"), "negative|no valid"),
        (text("Time,Wind", "{t},{v} m/s").replace("4.2 m/s", "4.2 mph"), "several units"),
    ],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(WindfitError, match=cause):
        read_text(content)


def test_density_follows_the_units_of_temperature_and_pressure():
    grouped = [("Temp,Pressure (hPa)", f'15,"1{mark}013"') for mark in ",. "]
    for header, cells in [*grouped, ("Temp (°C),Pressure (hPa)", "15,1013.25"), ("Temp (°F),Pressure", "59,29.921")]:
        record = read_text(text(f"Time,Speed,Dew point temp,{header}", "{t},{v},3," + cells))
        assert record.data.densities == pytest.approx(1.225, abs=1e-3)
    assert read_text(text("Time,Speed,Temp,Sea level pressure", "{t},{v},15,1013")).data.densities is None


def test_compass_directions():
    record = read_text(lines("Speed,Direction", "3,N", "4,SSW", "5,VRB", "2,E"))
    assert record.data.directions == pytest.approx([0, 202.5, np.nan, 90], nan_ok=True)


def hourly(speeds, step=timedelta(hours=1)):
    return read_text(lines("Time,Speed (m/s)", *(f"{TIMES[0] + i * step},{v:.2f}" for i, v in enumerate(speeds))))


def test_doubts_are_raised_only_when_due():
    year = 6 * np.random.default_rng(0).weibull(2, 8760)
    assert codes(hourly(year)) == set()
    assert codes(hourly(year[:4000])) == {"short_record"}
    assert codes(hourly(3.6 * year)) >= {"implausible_speeds"}
    assert codes(hourly(year[:400], timedelta(days=1))) == {"averaged_readings"}


def test_pooled_stations_and_second_headers_are_reported():
    assert "several_stations" in codes(read_text(text("Station,Time,Speed", "S{i},{t},{v}")))
    assert "second_header" in codes(read_text(text(below=["Time,Temperature", "2020-03-12 19:00,12"])))


@pytest.mark.parametrize(
    ("header", "early", "late", "cause"),
    [
        ("Speed", "{} m/s", "{} knots", "several units"),
        ("Speed (m/s)", "{}", "{} knots", "say knots"),
        ("Speed", "{}", "{}mph", "say mph"),
        ("Speed (m/s)", "{} knots", "{} knots", "say knots"),
    ],
)
def test_another_unit_is_refused_however_far_down(header, early, late, cause):
    with pytest.raises(WindfitError, match=cause):
        read_text(lines(header, *map(early.format, SPEEDS * 500), *map(late.format, SPEEDS)))


def test_setting_the_unit_settles_a_header_against_its_cells():
    assert_read(read_text(text(row="{t:%Y-%m-%d %H:%M},{v} knots"), unit="knots"), KNOT)


def test_the_word_calm_is_converted_openly():
    record = read_text(lines("Speed (m/s)", "3.5", "Calm", "4.1", "calm", "6.2"))
    assert record.data.speeds.tolist() == [3.5, 0, 4.1, 0, 6.2]
    assert "2 rows" in next(notice.message for notice in record.notices if notice.code == "calm_words")


@pytest.mark.parametrize("count", [400, 401])
def test_speed_columns_that_were_not_compared_give_a_warning(count):
    header = ",".join(f"Speed {index + 10}m" for index in range(count))
    record = read_text(lines(header, *(",".join([str(speed)] * count) for speed in SPEEDS)))
    assert ("columns_not_compared" in codes(record)) == (count > 400)


@pytest.mark.parametrize("exponent", [-12, -120, -320])
def test_vanishing_speeds_are_refused(exponent):
    with pytest.raises(WindfitError, match="too small to be wind"):
        analyse(read_text(lines("Speed", *(f"{speed}e{exponent}" for speed in SPEEDS))))


@pytest.mark.parametrize("note", ["{} Sensor serviced", "2019-03-01 visit {}: checked", "{},Channel,cup", "{},80,1,0"])
def test_hundreds_of_numbered_notes_above_a_large_file_are_no_readings(note):
    rows = [
        f"{TIMES[0] + timedelta(hours=hour):%Y-%m-%d %H:%M},{SPEEDS[hour % 8]},{hour % 360}" for hour in range(56_000)
    ]
    record = read_text(lines(*map(note.format, range(500)), "Time,Wind speed (m/s),Direction", *rows))
    assert record.column == "Wind speed (m/s)"
    assert analyse(record).to_dict()["observed"]["mean"] == pytest.approx(np.mean(SPEEDS))
