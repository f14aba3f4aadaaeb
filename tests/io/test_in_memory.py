import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr

from tests.helpers import KNOT, SAMPLES, codes, result, weibull
from weibull_core import WindfitError, analyse, read

TIMES = pd.date_range("2021-03-01", periods=400, freq="h")
WIND = weibull(2, 7, len(TIMES)).round(2)
MAST = SAMPLES / "mast.csv.gz"


@pytest.mark.filterwarnings("ignore::pandas.errors.DtypeWarning")  # its row of units mixes text with numbers
def test_a_frame_gives_what_its_file_gives():
    settings = {"hub_height": 90, "shear": "measured", "density": "file"}
    of_file = result(MAST, **settings)
    for frame in (pd.read_csv(MAST), pd.read_csv(MAST, index_col=0, parse_dates=True)):
        of_frame = result(frame, **settings)
        assert read(frame).detection.roles == read(MAST).detection.roles
        assert of_frame["sectors"]
        assert {key for key in of_file if of_frame[key] != of_file[key]} <= {"input", "command"}


def test_a_column_of_a_frame_keeps_its_height_and_its_vane():
    frame = pd.DataFrame({"Spd80m": WIND, "Spd40m (knots)": WIND, "Dir": np.arange(400) * 37 % 360}, TIMES)
    record = read(frame, column="Spd40m (knots)")
    assert (record.height, record.data.speeds) == (40, pytest.approx(KNOT * WIND))
    assert record.data.directions == pytest.approx(frame["Dir"])


def test_frames_of_other_shapes():
    table = pd.DataFrame({"Class (m/s)": ["0-2", "2-4", "4-6", "6-8"], "Count": [10, 50, 30, 10]})
    assert result(table)["observed"]["mean"] == pytest.approx(3.8)
    assert read(pd.DataFrame(WIND)).data.speeds == pytest.approx(WIND)
    assert result(pd.DataFrame({10: WIND / 2, 80: WIND}), column=80)["observed"]["mean"] == pytest.approx(WIND.mean())
    assert read(pa.table({"time": TIMES, "speed": WIND})).data.times[-1] == TIMES[-1]
    levels = pd.DataFrame({("speed", "80 m"): WIND, ("note", ""): [1, 'a,"b"\nc'] * 200}, TIMES)
    assert (read(levels).height, read(levels).data.speeds) == (80, pytest.approx(WIND))


def test_a_frame_is_saved_in_its_project():
    again = read(analyse(pd.DataFrame({"speed": WIND}, TIMES)).project())
    assert again.data.speeds == pytest.approx(WIND)


@pytest.mark.parametrize(
    "index",
    [
        TIMES,
        TIMES.tz_localize("Asia/Tokyo"),
        TIMES.to_period("h"),
        TIMES.strftime("%d/%m/%Y %H:%M"),
        pd.Index(TIMES.to_pydatetime(), dtype=object),
        pd.MultiIndex.from_arrays([["A"] * len(TIMES), TIMES], names=["station", "time"]),
        pd.Index(TIMES.as_unit("s").asi8, name="time"),
    ],
    ids=["times", "zone", "periods", "text", "objects", "levels", "epoch"],
)
def test_a_series_keeps_its_times_and_its_unit(index):
    series = pd.Series(WIND, index, name="wind_speed_50m_knots")
    for record in (read(series), read(series.to_frame())):
        assert (record.data.times == TIMES).all()
        assert (record.height, record.data.speeds) == (50, pytest.approx(KNOT * WIND))


def test_attributes_give_the_unit_and_the_height():
    array = xr.DataArray(WIND, {"time": TIMES, "height": 100}, "time", attrs={"units": "km h-1"})
    record = read(array)
    assert (record.height, record.data.speeds) == (100, pytest.approx(WIND / 3.6))
    assert record.data.times[0] == TIMES[0]
    assert "unit_overridden" in codes(read(array, unit="m/s"))
    with pytest.raises(WindfitError, match="not one of speed"):
        read(array.assign_attrs(units="degC"))
    with pytest.raises(WindfitError, match="Beaufort"):
        read(pd.Series(WIND.round(), name="wind (Bft)"))


def test_a_dataset_is_read_at_the_point():
    values = WIND[:, None, None] * np.array([[1, 2], [3, 4]])
    parts = {
        name: (("time", "lat", "lon"), share * values, {"units": "m s-1"})
        for name, share in [("u10", 0.3), ("v10", 0.4)]
    }
    record = read(xr.Dataset(parts, {"time": TIMES, "lat": [50.0, 51.0], "lon": [5.0, 6.0]}), point=(50.1, 5.9))
    assert (record.height, record.data.speeds) == (10, pytest.approx(WIND, abs=1e-4))
