from datetime import date, datetime, timedelta

import numpy as np
import pytest

from tests.helpers import KNOT, codes, lines, read_text, result, workbook_bytes
from weibull_core import WindfitError, read

SHARES = [10, 30, 35, 20, 5]
MEAN = 2.3  # of the midpoints 0.5 … 4.5


def table(label="{a}-{b}", header="Wind speed (m/s),Frequency (%)", cell="{f}", separator=",", below=()):
    rows = [
        f"{label}{separator}{cell}".format(a=a, b=a + 1, m=a + 0.5, f=f, c=sum(SHARES[: a + 1]))
        for a, f in enumerate(SHARES)
    ]
    return lines(*([header] if header else []), *rows, *below)


def assert_table(record):
    assert record.kind == "table"
    assert record.data.edges.tolist() == [0, 1, 2, 3, 4, 5]
    assert 100 * record.data.frequencies / record.data.total == pytest.approx(SHARES)


SPELLINGS = {
    "hyphen": table(),
    "en dash": table("{a} – {b}"),
    "to": table("{a} to {b}"),
    "interval": table("[{a},{b})"),
    "quoted interval": table('"({a}, {b}]"'),
    "inequality": table("{a} ≤ v < {b}"),
    "unit in the label": table("{a}-{b} m/s", "Class,Share"),
    "decimal commas": table("{a},0-{b},0", "Klasse;Häufigkeit", "{f},0", ";"),
    "open ends": table().replace("0-1", "<1").replace("4-5", ">4"),
    "plus": table().replace("4-5", "4+"),
    "percent signs": table(cell="{f}%"),
    "from and to": table("{a},{b}", "From,To,Hours"),
    "min and max": table("{a},{b}", "Min speed (m/s),Max speed (m/s),Count"),
    "open from and to": table("{a},{b}", "From,To,Hours").replace("4,5,5", "4,,5"),
    "no header": table(header=""),
    "spaces": table("{a} - {b}", "Speed Frequency", separator=" "),
    "total": table(below=["Total,100"]),
    "unlabelled total": table(below=[",100"]),
    "helper columns": table("{b},{a}-{b},{m}", "No,Class,Midpoint,Cumulative %,Frequency", "{c},{f}"),
    "newest first": lines("Speed,Count", *table(header="").splitlines()[::-1]),
    "years before the classes": lines("2010 (%),2011,Speed", *(f"{f},7,{a}-{a + 1}" for a, f in enumerate(SHARES))),
    "years as names": table(header="Speed,2010,2011", cell="{f},7"),
    "midpoints": table("{m}", "Midpoint (m/s),Frequency"),
    "symbols as names": table("{m}", "v (m/s),P(v)"),
    "upper edges": table("{b}", "Upper edge (m/s),Count"),
    "sideways": lines("Site A", "Speed,0-1,1-2,2-3,3-4,4-5,Total", "Frequency,10,30,35,20,5,100"),
    "sideways midpoints": lines("Wind speed,0.5,1.5,2.5,3.5,4.5", "Hours,10,30,35,20,5"),
    "dates for ranges": table()
    .replace("1-2", "02-Jan")
    .replace("2-3", "03-Feb")
    .replace("3-4", "04-Mar")
    .replace("4-5", "05-Apr"),
    "by month with single labels": table("{m}", "m/s,Jan,Feb,Mar,Annual", "1,2,3,{f}"),
    "by month with upper edges": table("{b}", ",Jan,Feb,Mar,Annual", "1,2,3,{f}"),
    "by month": table(header="Speed class,Jan,Feb,Mar,Annual", cell="1,2,3,{f}"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_tables_as_typed(name):
    assert_table(read_text(SPELLINGS[name]))


@pytest.mark.parametrize("day_first", [True, False])
def test_ranges_that_a_workbook_holds_as_dates(day_first):
    dates = [date(2024, a + 1, a) if day_first else date(2024, a, a + 1) for a in range(1, 5)]
    record = read(workbook_bytes(Table=[["Class", "Count"], *zip(["0-1", *dates], SHARES, strict=True)]))
    assert_table(record)
    assert "dates_as_classes" in codes(record)


@pytest.mark.parametrize(("meaning", "mean"), [("upper", MEAN), ("midpoints", MEAN + 0.5), ("lower", MEAN + 1)])
def test_single_labels_warn_until_their_meaning_is_set(meaning, mean):
    content = table("{b}")
    assert "class_labels_assumed" in codes(read_text(content))
    record = read_text(content, class_labels=meaning)
    assert "class_labels_assumed" not in codes(record)
    assert result(record)["observed"]["mean"] == pytest.approx(mean)


def test_inclusive_classes_meet_halfway():
    record = read_text(lines("Speed (knots),Count", "Calm,4", "1-3,10", "4-6,20", "7-10,8", ">10,1"))
    assert record.data.edges / KNOT == pytest.approx([0.5, 3.5, 6.5, 10.5, 14.5])
    assert record.data.calms == 4
    assert {"class_gaps_closed", "open_class_closed"} <= codes(record)


def test_a_skipped_class_is_empty():
    record = read_text(lines("Speed,Count", "0-1,1", "1-2,5", "2-3,4", "4-5,2"))
    assert record.data.frequencies.tolist() == [1, 5, 4, 0, 2]


def test_counts_give_n_and_percent_do_not():
    assert result(read_text(table(header="Speed,Count")))["input"]["n_valid"] == 100
    assert result(read_text(table()))["input"]["n_valid"] is None


def test_percent_that_do_not_add_up():
    assert "percent_sum" not in codes(read_text(table()))
    assert "percent_sum" in codes(read_text(table().replace("35", "22")))


@pytest.mark.parametrize("mark", [".", ",", " "])
def test_thousands_in_counts(mark):
    record = read_text(lines("Speed;Hours", "0-1;420", f"1-2;1{mark}250", f"2-3;2{mark}004", "3-4;87"))
    assert record.data.frequencies.tolist() == [420, 1250, 2004, 87]


def test_a_frequency_column_can_be_chosen(tetouan):
    assert list(tetouan.data.columns) == ["2010-2012 (%)", "2010 (%)", "2011 (%)", "2012 (%)"]
    assert read(tetouan.source.content, column="2011 (%)").data.frequencies[0] == 7.39


@pytest.mark.parametrize("sectors", ["N,E,S,W", "0,90,180,270", "315-45,45-135,135-225,225-315", "N,O,S,W"])
@pytest.mark.parametrize("corner", ["Speed (m/s)", ""])
def test_speed_by_direction_grid(sectors, corner):
    rows = [f"{a}-{a + 1},{f * 0.4},{f * 0.3},{f * 0.2},{f * 0.1},{f}" for a, f in enumerate(SHARES)]
    record = read_text(lines(f"{corner},{sectors},Total", *rows))
    assert_table(record)
    assert {k: v.sum() for k, v in record.data.by_direction.items()} == pytest.approx({0: 40, 90: 30, 180: 20, 270: 10})


def test_direction_by_speed_grid():
    rows = [f"{point}," + ",".join(str(f / 4) for f in SHARES) for point in "NESW"]
    assert_table(read_text(lines("Direction,0-1,1-2,2-3,3-4,4-5", *rows)))


def test_a_grid_normalised_by_sector_is_refused():
    with pytest.raises(WindfitError, match="share of each direction"):
        read_text(table(header="Speed,N,E,S,W", cell="{f},{f},{f},{f}"))


@pytest.mark.parametrize("header", ["ws,wd,freq", "speed,direction,probability", "speed,dir,count", "ws,wd,p", ""])
def test_long_rows_never_pass_for_a_series(header):
    rows = [f"{a + 0.5},{d},{f / 400}" for d in (0, 90, 180, 270) for a, f in enumerate(SHARES)]
    assert_table(read_text(lines(header, *rows)))


def test_series_or_table_can_be_set():
    content = lines("1,3", "2,6", "3,9", "4,4", "5,1")
    assert "kind_assumed" in codes(read_text(content))
    assert read_text(content, kind="series").data.speeds.tolist() == [3, 6, 9, 4, 1]
    assert read_text(content, kind="table").data.frequencies.tolist() == [3, 6, 9, 4, 1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table().replace("2-3", "1.5-3"), "overlap"),
        (table().replace("2-3", "3-2"), "backwards"),
        (table().replace("2-3", "2-3x"), r'Row 4: "2-3x"'),
        (table().replace("35", "-35"), r'Row 4.*"-35"'),
        (table().replace("35", "many"), r'Row 4.*"many"'),
        (table("{b}", "Speed,Cumulative (%)", "{c}"), "cumulative"),
        (table(below=["5-200,1"]), "150 m/s"),
        (lines("Speed,Count", *(f"{i / 10}-{(i + 1) / 10},1" for i in range(1100))), "1,000"),
        (lines("Speed (m/s),Power (kW)", "3,0", "4,50", "5,150", "6,300", "7,500", "8,700"), "power curve"),
    ],
)
def test_faults_are_named(content, cause):
    with pytest.raises(WindfitError, match=cause):
        read_text(content)


TAB = lines("A site", "55.0 8.0 60", "4 {factor} 0", "40 30 20 10", "1 500 0 0 100", "2 500 500 0 0", "4 0 500 1000 0")


def test_wasp_normalises_each_sector_and_then_weights_it():
    record = read_text(TAB.format(factor=1))
    assert record.data.edges.tolist() == [0, 1, 2, 4]
    assert record.data.frequencies == pytest.approx([20 + 10, 20 + 15, 15 + 20])
    assert (record.height, codes(record)) == (60, {"percent_sum"})


def test_wasp_speed_factor_warns():
    record = read_text(TAB.format(factor=0.5))
    assert record.data.edges[-1] == 2
    assert "speed_factor" in codes(record)


def test_a_cut_wasp_row_is_refused():
    with pytest.raises(WindfitError, match="Line 8"):
        read_text(TAB.format(factor=1) + "5 0 0")


def reading(year, month, day):
    try:
        return f"{date(year, month, day).toordinal() % 97 / 10}"
    except ValueError:
        return "-"


def expected_days(years):
    days = [datetime(years[0], 1, 1) + timedelta(n) for n in range(800)]
    return [day for day in days if day.year in years]


MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def days_down(year, key=""):
    return [f"{key}{d}," + ",".join(reading(year, m, d) for m in range(1, 13)) for d in range(1, 32)]


CALENDARS = {
    "a block for each year": [
        row for y in (2019, 2020) for row in [f"Wind speed {y}", f"Day,{MONTHS}", *days_down(y), "Mean" + ",5" * 12]
    ],
    "a year column": [f"Year,Day,{MONTHS}", *days_down(2019, "2019,"), *days_down(2020, "2020,")],
    "numbered months": [
        r for y in (2019, 2020) for r in [f"Yıl: {y}", "Gün/Ay,1,2,3,4,5,6,7,8,9,10,11,12", *days_down(y)]
    ],
    "days across": ["Year,Month," + ",".join(map(str, range(1, 32)))]
    + [f"{y},{m}," + ",".join(reading(y, m, d) for d in range(1, 32)) for y in (2019, 2020) for m in range(1, 13)],
}


@pytest.mark.parametrize("name", CALENDARS)
def test_calendar_grids(name):
    record, days = read_text(lines(*CALENDARS[name])), expected_days((2019, 2020))
    assert record.data.times.tolist() == days
    assert record.data.speeds.tolist() == [float(reading(day.year, day.month, day.day)) for day in days]
    assert "averaged_readings" in codes(record)


def test_a_calendar_titled_in_its_corner_is_no_table():
    record = read_text(lines(f"Wind speed (km/h),{MONTHS}", *days_down(2001)))
    assert (record.kind, len(record.data.speeds), record.unit) == ("series", 365, "km/h")


def test_years_by_months_with_several_quantities():
    rows = [f"{name},{year}" + f",{value}" * 13 for name, value in (("T2M", 20), ("WS10M", 4)) for year in (2019, 2020)]
    record = read_text(lines(f"PARAMETER,YEAR,{MONTHS},ANN", *rows))
    assert record.data.speeds.tolist() == [4] * 24


def test_days_by_hours():
    hours = ",".join(map(str, range(24)))
    record = read_text(lines("Wind speed (m/s)", f"Date,{hours}", f"2020-01-01,{hours}", f"2020-01-02,{hours}"))
    assert record.data.speeds.tolist() == list(range(24)) * 2
    assert (np.diff(record.data.times) == np.timedelta64(1, "h")).all()


@pytest.mark.parametrize(("name", "is_doubted"), [("Frequency", True), ("Count", False), ("Frequency (%)", False)])
def test_whole_numbers_near_100_may_be_rounded_percentages(name, is_doubted):
    record = read_text(lines(f"Speed (m/s),{name}", "0-2,10", "2-4,30", "4-6,39", "6-8,20"))
    assert ("counts_assumed" in codes(record)) == is_doubted


@pytest.mark.parametrize("readings", [100, 500])
def test_overruling_a_tables_own_count_gives_a_warning(readings):
    data = result(read_text(table(header="Wind speed (m/s),Count")), readings=readings)
    assert data["input"]["n_valid"] == readings
    assert ("readings_overridden" in codes(data)) == (readings != sum(SHARES))


@pytest.mark.filterwarnings("error")
def test_a_huge_number_does_not_overflow_the_search_for_a_table():
    with pytest.raises(WindfitError):
        read_text(lines("0.5,10", "1.5,1e308", "2.5,35", "3.5,20", "4.5,5"))
