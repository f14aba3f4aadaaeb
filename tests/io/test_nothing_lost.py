import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.winds import correlated_weibull
from scripts.fuzz_seeds import matlab_bytes, netcdf_bytes
from tests.helpers import codes, hourly, lines, read_text, result, weibull
from weibull_core import WindfitError, read
from weibull_core.errors import LimitError
from weibull_core.io.containers.child import in_child

TIMES = pd.date_range("2021-03-01", periods=600, freq="h")
RNG = np.random.default_rng(0)
WIND = weibull(2, 7, len(TIMES)).round(2)
VANE = RNG.uniform(0, 360, len(TIMES)).round()
DATENUMS = 738_216 + np.arange(len(TIMES)) / 24


def unused(record):
    return {
        key: value
        for notice in record.notices
        if notice.code == "column_unused"
        for key, value in notice.remedy.items()
    }


def test_a_column_that_is_left_names_the_option_that_uses_it():
    text = hourly(
        WIND, **{"X7 [°]": VANE / 3, "Y [°C]": RNG.normal(10, 3, 600).round(1), "Z": RNG.normal(990, 5, 600).round()}
    )
    remedy = unused(read_text(text))
    assert remedy == {"direction_column": "X7 [°]", "temperature_column": "Y [°C]", "pressure_column": "Z"}
    mended = read_text(text, **remedy)
    assert (unused(mended), mended.data.directions) == ({}, pytest.approx(VANE / 3))
    undated = pd.DataFrame({"X1": TIMES.as_unit("s").asi8, "speed": WIND}).to_csv(index=False)
    assert (read_text(undated, **unused(read_text(undated))).data.times == TIMES).all()


def test_what_is_plainly_something_else_is_not_offered():
    others = {
        "mslp": RNG.normal(1013, 5, 600).round(),
        "Soil (°C)": WIND,
        "Wave direction (°)": VANE,
        "Gust (m/s)": 1.5 * WIND,
    }
    assert not unused(read_text(hourly(WIND, **others)))


def test_a_unit_outranks_a_name():
    vanes = read_text(hourly(WIND, **{"78m WV [°]": VANE / 3}))
    assert vanes.data.directions == pytest.approx(VANE / 3)
    logger = hourly(WIND + 9, name="Ch13_WS600_80.00m_N_Avg_C", **{"Ch1_Anem_60.00m_N_Avg_m/s": WIND})
    assert read_text(logger).data.speeds == pytest.approx(WIND)


def test_a_whole_time_needs_no_other_column():
    record = read_text(pd.DataFrame({"TM": TIMES, "WS": WIND, "SS": VANE % 2}).to_csv(index=False))
    assert dict(record.detection.roles)["time"] == "TM"


@pytest.mark.parametrize(
    "form", ["%Y %m %d %H", "%Y-%m-%d-%H", "%d.%m.%Y.%H", "%Y_%m_%d_%H", "%Y%m%d/%H", "%d-%b-%Y %H"]
)
def test_a_date_with_a_bare_hour(form):
    text = pd.DataFrame({"when": TIMES.strftime(form), "speed": WIND}).to_csv(index=False)
    assert (read_text(text).data.times == TIMES).all()


@pytest.mark.parametrize(
    ("meaning", "is_bad"),
    [
        *(
            (meaning, True)
            for meaning in ("sensor_nonfunctional", "outside_valid_range", "Not_Good", "bad_not_corrected")
        ),
        *((meaning, False) for meaning in ("error_free", "no_errors", "missing_value_filled", "quality_good")),
    ],
)
def test_flags_go_by_their_meaning(meaning, is_bad):
    flags = {"flag_values": np.array([0, 1], np.int8), "flag_meanings": f"plain {meaning}"}
    variables = {
        "time": (("time",), np.arange(600.0), {"units": "hours since 2021-03-01"}),
        "wind_speed": (("time",), WIND, {"units": "m s-1", "ancillary_variables": "q"}),
        "q": (("time",), (np.arange(600) < 20).astype(np.int8), flags),
    }
    assert read(netcdf_bytes(variables, 3)).data.speeds == pytest.approx(WIND[20 if is_bad else 0 :])


@pytest.mark.parametrize(
    "others",
    [
        {"t": np.where(np.arange(600) == 7, np.nan, DATENUMS)},
        {"t": np.array([time.timetuple()[:6] for time in TIMES], float)},
        {"t": DATENUMS, "v": np.linspace(0, 25, 2_501), "simulated": weibull(2, 3, 5_000)},
    ],
    ids=["gap", "vectors", "workspace"],
)
def test_matlab_keeps_its_times_and_its_speed(others):
    record = read(matlab_bytes({"speed": WIND, **others}))
    assert (record.data.speeds, record.span[1]) == (pytest.approx(WIND), TIMES[-1])


def test_parquet_skips_what_it_cannot_use():
    table = pa.Table.from_pandas(pd.DataFrame({"speed": WIND}, TIMES.to_period("h")))
    table = table.append_column("raw", pa.array([b"\xff"] * 600, pa.large_binary()))
    table = table.append_column("sent", pa.array(range(600), pa.timestamp("s", "Mars/Olympus")))
    pyarrow.parquet.write_table(table, content := io.BytesIO())
    record = read(content.getvalue())
    assert (record.data.speeds, record.span[1]) == (pytest.approx(WIND), TIMES[-1])
    assert {"variables_unread", "zone_unknown"} <= codes(record)


@pytest.mark.parametrize(("failure", "said"), [("ValueError('memory')", "damaged"), ("MemoryError()", "large")])
def test_a_child_says_what_went_wrong_by_its_status(tmp_path, monkeypatch, failure, said):
    (tmp_path / "worker.py").write_text(f"def work():\n    raise {failure}\n")
    monkeypatch.setattr("weibull_core.io.containers.child.__file__", str(tmp_path / "child.py"))
    with pytest.raises(WindfitError, match=said) as caught:
        in_child("worker.py", (), 2**31, "large", "damaged")
    assert isinstance(caught.value, LimitError) == (said == "large")


def test_a_sodar_is_judged_on_all_its_heights():
    heights = {f"Speed {z} m (m/s)": (WIND * (z / 100) ** 0.1).round(2) for z in range(20, 320, 5)}
    record = read_text(pd.DataFrame(heights, TIMES).to_csv())
    assert (record.height, "columns_not_compared" in codes(record)) == (315, False)


def test_daily_extremes_of_open_meteo_spread_the_days():
    hours = correlated_weibull(np.random.default_rng(0), len(TIMES), 0.95)
    days = pd.Series(hours, TIMES).resample("D").agg(["mean", "max", "min"]).round(2)
    days.columns = [f"wind_speed_10m_{name} (m/s)" for name in days]
    text = lines("latitude,longitude,elevation,utc_offset_seconds", "52.5,13.4,38,0", "") + days.to_csv(
        index_label="time"
    )
    power = result(read_text(text), spread_days=True)["observed"]["power_density"]
    assert power == pytest.approx(1.225 / 2 * np.mean(hours**3), rel=0.05)


def test_a_refusal_names_its_cause():
    with pytest.raises(WindfitError, match="Beaufort forces"):
        read_text(hourly((WIND / 2).round(), name="beaufort"))
    with pytest.raises(WindfitError, match="at 4 has no width"):
        read_text(lines("From,To,Count", "0,2,5", "2,4,9", "4,4,7", "4,6,3"))


GOOD = {
    "named": [["Time", "Wind speed (m/s)", "Direction"], *zip(TIMES, WIND, VANE, strict=True)],
    "vague": [["Time", "V"], *zip(TIMES, WIND, strict=True)],
    "undated": [["Speed"], *zip(WIND, strict=True)],
    "bare": list(zip(WIND, strict=True)),
}
SIDES = {
    "statistics": [["mean", 6.2], ["sd", 3.2], ["k", 2.01], ["c", 7.0], ["n", 600], ["max", 19.1], ["min", 0.2]],
    "histogram": [["Speed (m/s)", "Frequency"], *enumerate(np.bincount(WIND.astype(int)), 1)],
    "classes": [
        ["Class", "Count"],
        *((f"{2 * i}-{2 * i + 2}", n) for i, n in enumerate(np.bincount(WIND.astype(int) // 2))),
    ],
    "months": [
        ["Month", "Mean wind speed"],
        *zip(pd.date_range("2021", periods=12, freq="MS").strftime("%b"), WIND[:12], strict=True),
    ],
    "block means": [["Average"], *zip(WIND.reshape(25, -1).mean(1).round(2), strict=True)],
    "curve": [["v", "pdf"], *((v / 2, round(v / 49 * np.exp(-((v / 14) ** 2)), 4)) for v in range(50))],
    "counter": [["No"], *zip(range(1, 600), strict=True)],
    "remarks": [["Remarks"], [""], ["cup changed"], [""], ["ice?"]],
    "note": [["Measured by the department, see report 12"]],
}


@settings(max_examples=100)
@given(
    st.sampled_from(list(GOOD)),
    st.sampled_from(list(SIDES)),
    st.sampled_from([0, 1, 4]),
    st.integers(0, 2),
    st.booleans(),
)
def test_something_beside_the_readings_gives_the_same_result_or_a_question(good, side, down, apart, has_title):
    rows = [list(row) for row in GOOD[good]]
    for row, cells in zip(rows[down:], SIDES[side], strict=False):
        row += [""] * apart + list(cells)
    width = max(map(len, rows))
    frame = pd.DataFrame(
        [row + [""] * (width - len(row)) for row in [["Station 7, as received"]] * has_title + rows], dtype=object
    )
    try:
        record = read_text(frame.to_csv(header=False, index=False))
    except WindfitError as question:
        assert "--column" in str(question)
    else:
        assert record.kind == "series"
        assert record.data.speeds == pytest.approx(WIND)
