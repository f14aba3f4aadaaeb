import numpy as np
import pandas as pd
import pytest

from scripts.fuzz_seeds import zipped
from tests.helpers import KNOT, codes, hourly, lines, read_text, weibull, workbook_bytes
from weibull_core import WindfitError, analyse, read

DAYS = pd.date_range("2021-03-01", periods=60, name="Date")
MONTHS = [f"{month:%b}" for month in pd.date_range("2021", periods=12, freq="MS")]
WIND = weibull(2, 7, 8_760).round(1)


@pytest.mark.parametrize(
    ("labels", "hours"),
    [
        (["0", "6", "12", "18"], [0, 6, 12, 18]),
        (["07", "14", "21"], [7, 14, 21]),
        (["07:00", "13:00", "18:00"], [7, 13, 18]),
        (["0600", "1200", "1800", "0000"], [6, 12, 18, 24]),
        (["ff00", "ff08", "ff16"], [0, 8, 16]),
        (["18Z", "00Z", "06Z", "12Z"], [18, 0, 6, 12]),
    ],
)
def test_hours_across_are_one_series(labels, hours):
    frame = pd.DataFrame(WIND[: 60 * len(hours)].reshape(60, -1), DAYS, labels)
    expected = pd.Series(
        {day + pd.Timedelta(hours=h): frame[label][day] for day in DAYS for label, h in zip(labels, hours, strict=True)}
    ).sort_index()
    in_parts = frame.set_index([DAYS.year.rename("Year"), DAYS.month.rename("Month"), DAYS.day.rename("Day")])
    for record in (read_text(frame.to_csv()), read_text(in_parts.to_csv())):
        assert (record.data.times == expected.index).all()
        assert record.data.speeds == pytest.approx(expected.to_numpy())
    assert read_text(frame.to_csv(), column=labels[1]).data.speeds == pytest.approx(frame[labels[1]].to_numpy())


@pytest.mark.parametrize("labels", [["WS8", "WS16", "WS24"], ["10", "15", "20"]])
def test_heights_across_are_no_hours(labels):
    frame = pd.DataFrame(np.outer(WIND[:60], [1, 1.1, 1.15]).round(2), DAYS, labels)
    assert len(read_text(frame.to_csv()).data.speeds) == 60


def by_month(speeds, names=MONTHS):
    return pd.DataFrame(
        {
            name: own.reset_index(drop=True)
            for name, (_, own) in zip(names, speeds.groupby(speeds.index.month), strict=True)
        }
    )


def test_months_across_are_one_series():
    series = pd.Series(WIND, pd.date_range("2021", periods=len(WIND), freq="h"))
    for text in (
        "Wind speed (knots) 2021\n" + by_month(series).to_csv(index=False),
        by_month(series, [f"{name} 2021 wind (knots)" for name in MONTHS]).to_csv(index_label="No"),
    ):
        record = read_text(text)
        assert record.data.speeds == pytest.approx(KNOT * WIND)
        assert (record.data.times == series.index).all()
    uneven = read_text(by_month(series.drop(series.index[5])).to_csv(index=False))
    assert (uneven.data.times, uneven.data.speeds) == (None, pytest.approx(np.delete(WIND, 5)))
    assert read_text(by_month(series).to_csv(index=False), column="Feb").data.speeds == pytest.approx(WIND[744:1416])


REPORTS = ["27012KT", "VRB03KT", "00000KT", "AUTO 09010G22KT", "/////KT", "18005MPS", *["36008KT"] * 4]


@pytest.mark.parametrize(
    "form",
    ["{:%Y%m%d%H%M} METAR {}=", "LEMD,{:%Y-%m-%d %H:%M},{}", "{:%Y/%m/%d %H:%M}\n{}\n"],
    ids=["prefix", "csv", "above"],
)
def test_metar(form):
    times = pd.date_range("2021-03-31 20:00", periods=len(REPORTS), freq="h")
    rows = [
        form.format(t, f"LEMD {t:%d%H%M}Z {wind} 9999 FEW040 11/04 Q1013")
        for t, wind in zip(times, REPORTS, strict=True)
    ]
    record = read_text(lines(*rows, "202104010500 TAF LEMD 010500Z 0106/0212 24030KT"))
    assert record.data.speeds == pytest.approx([12 * KNOT, 3 * KNOT, 0, 10 * KNOT, 5, *[8 * KNOT] * 4], abs=1e-4)
    assert record.data.directions[[0, 1, 3, 4]] == pytest.approx([270, np.nan, 90, 180], nan_ok=True)
    assert (record.height, record.span[1], len(record.left_out[0].rows)) == (10, times[-1], 1)


def test_a_decoded_speed_outranks_the_report_beside_it():
    text = hourly(WIND[:50], metar=["LEMD 010000Z 27012KT 9999"] * 50)
    assert read_text(text).data.speeds == pytest.approx(WIND[:50])


def quantities(place=52.2, start="2021-03-01"):
    def file(**columns):
        return pd.DataFrame(
            columns | {"latitude": place, "longitude": 4.5},
            pd.date_range(start, periods=300, freq="h", name="valid_time"),
        )

    swing = np.resize([-1, 0, 1], 300)
    return {
        "u.csv": file(u10=np.cos(np.arange(300)) * WIND[:300]).to_csv(),
        "v.csv": file(v10=np.sin(np.arange(300)) * WIND[:300]).to_csv(),
        "t.csv": file(t2m=280 + swing)[::-1].to_csv(sep=";"),
        "p.csv": file(sp=95_000 + swing).to_csv(),
    }


def test_other_quantities_of_one_place_are_joined_by_time():
    later = {f"later {name}": text for name, text in quantities(start="2021-06-01").items()}
    outcome = analyse(read(zipped(quantities() | later)), density="file")
    for data in (outcome.to_dict(), analyse(read(outcome.project())).to_dict()):
        assert data["observed"]["mean"] == pytest.approx(WIND[:300].mean())
        assert data["settings"]["density"] == pytest.approx(95_000 / 287.05 / 280, rel=1e-3)
        assert len(data["input"]["parts"]) == 8


@pytest.mark.parametrize("other", [{"place": 48.0}, {"start": "2020-03-01"}])
def test_the_air_of_another_place_or_time_is_not_joined(other):
    air = {name: quantities(**other)[name] for name in ("t.csv", "p.csv")}
    with pytest.raises(WindfitError, match="no usable density"):
        analyse(read(zipped(quantities() | air)), density="file")


def test_a_few_named_rows_lose_to_a_sheet_of_readings():
    sheets = {"Notes": [["Wind speed"], *[[v] for v in WIND[:12]]], "Data": [[v] for v in WIND[:2_000]]}
    record = read(workbook_bytes(**sheets))
    assert (len(record.data.speeds), "sheet_chosen" in codes(record)) == (2_000, True)
