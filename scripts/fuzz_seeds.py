"""Small invented files of each container, for the fuzzer and the tests."""

import bz2
import io
import json
import lzma
import zipfile
from collections.abc import Mapping
from typing import Any

import h5netcdf
import numpy as np
import pyarrow as pa
import pyarrow.parquet
from scipy.io import netcdf_file, savemat

Variables = Mapping[str, tuple[tuple[str, ...], Any, Mapping[str, Any]]]  # dimensions, values and attributes


def netcdf_bytes(variables: Variables, version: int = 4) -> bytes:
    output = io.BytesIO()
    sizes = {
        name: size for dims, values, _ in variables.values() for name, size in zip(dims, np.shape(values), strict=True)
    }
    if version == 4:
        with h5netcdf.File(output, "w") as file:
            file.dimensions = sizes
            for name, (dimensions, values, attributes) in variables.items():
                file.create_variable(name, dimensions, data=np.asarray(values)).attrs.update(attributes)
        return output.getvalue()
    with netcdf_file(output, "w") as file:
        for name, size in sizes.items():
            file.createDimension(name, size)
        for name, (dimensions, values, attributes) in variables.items():
            variable = file.createVariable(name, np.asarray(values).dtype, dimensions)
            variable[:] = values
            variable._attributes.update(attributes)
        file.flush()
        return output.getvalue()


def matlab_bytes(variables: Mapping[str, Any]) -> bytes:
    savemat(output := io.BytesIO(), variables)
    return output.getvalue()


def zipped(members: Mapping[str, str | bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def logger_days() -> list[bytes]:
    speeds = (7 * np.random.default_rng(0).weibull(2, (3, 24))).round(1)
    return [
        "\n".join(
            ["Time,Speed 40 m (m/s),Dir", *(f"2021-03-0{day} {h:02}:00,{v},{h * 37 % 360}" for h, v in enumerate(row))]
        ).encode()
        for day, row in enumerate(speeds, 1)
    ]


def text_seeds() -> list[bytes]:
    speeds = (7 * np.random.default_rng(0).weibull(2, 24)).round(1).tolist()
    times = [f"2021-03-01T{hour:02}:00" for hour in range(24)]
    trees = [
        {"hourly_units": {"wind_speed_10m": "km/h"}, "hourly": {"time": times, "wind_speed_10m": speeds}},
        {"list": [{"time": time, "wind": {"speed": v, "deg": 20 * v}} for time, v in zip(times, speeds, strict=True)]},
        {"parameter": {"WS10M": {f"20210301{hour:02}": v for hour, v in enumerate(speeds)}}},
    ]
    bins = "".join(f'<SpeedBin UpperSpeedBound="{edge}" Frequency="0.{edge}"/>' for edge in range(1, 5))
    winds = "".join(
        f'<ObservedWind CentreAngleDegrees="{90 * i}" SectorFrequency="0.25">{bins}</ObservedWind>' for i in range(4)
    )
    points = "".join(f'<DataPoint WindSpeed="{v}" PowerOutput="{v}000"/>' for v in range(4, 26, 3))
    classes = "\n".join(f"{i + 1} {i}.0 - {i + 1}.0 0.1 0.15" for i in range(4))
    others = [
        f"<RveaObservedWindClimate>{winds}</RveaObservedWindClimate>",
        f'<WindTurbineGenerator><PerformanceTable AirDensity="1.2">{points}</PerformanceTable></WindTurbineGenerator>',
        f"measurement height : 40\nnumber of sectors : 2\nnumber of bins : 4\n0.4 0.6\n{classes}",
        "\n".join(["Name", "80", "0", "25", "3", *(str(min(90 * v, 1_500)) for v in range(1, 26))]),
        "\n".join(
            ["Time,z,Speed", *(f"{t},{z},{v + z / 40}" for t, v in zip(times, speeds, strict=True) for z in (40, 80))]
        ),
        "\n".join(
            [
                "Time,Parameter,Value",
                *(f"{t},{name},{v}" for t, v in zip(times, speeds, strict=True) for name in ("ws", "wd")),
            ]
        ),
        "FORMAT-1\n2021-03-01 00:00:00 0\nspeed # v # m/s # G # 0 # 99.99\n"
        + "".join(
            f"{t.replace('T', ' ')}:00 01:00:00\n# z v\n40 {v}\n80 {v + 1}\n"
            for t, v in zip(times, speeds, strict=True)
        ),
        "\n".join(
            [
                "Altitudes(m)=\t40",
                "Date\tVhm1\tAzim1",
                *(f"{t}\t{v}\t{20 * v}" for t, v in zip(times, speeds, strict=True)),
            ]
        ),
    ]
    return [text.encode() for text in (*map(json.dumps, trees), *others, *_unusual_forms(speeds))] + logger_days()[:1]


def _unusual_forms(speeds: list[float]) -> list[str]:
    numbered, months = list(enumerate(speeds)), ["Jan", "Feb", "Mar", "Apr"]
    tables = [
        ["Date,18,00,06,12", *(f"2021-03-{day + 1:02},{v},{v / 2},{speeds[-day]},3" for day, v in numbered)],
        [",".join(months), *(f"{v},{v / 2},{speeds[-row]},{v + 1}" for row, v in 2 * numbered)],
        [f"20210301{h:02}00 METAR LEMD 01{h:02}00Z {h + 10}0{v:02.0f}KT 9999 11/04 Q1013=" for h, v in numbered],
        ["When,Speed,X [°]", *(f"2021 03 01 {hour:02},{v},{9 * v}" for hour, v in numbered)],
        ["Month,Mean speed,SD", *(f"{month},{5 + v / 9},3" for month, v in zip(months, speeds, strict=False))],
        ["Sector,Frequency,A,k", *(f"{90 * sector},25,{6 + sector},2.1" for sector in range(4))],
        ["Atlas", "2 2 4", "0.0 0.1", "10 100", *2 * ["25 25 25 25", "5 6 7 6", "2 2 2 2", "7 8 9 8", "2 2 2 2"]],
    ]
    return ["\n".join(table) for table in tables]


def binary_seeds() -> list[bytes]:
    wind = np.random.default_rng(0).normal(3, 4, (2, 24, 2, 2)).astype(np.float32)
    variables: Variables = {
        "time": (("time",), np.arange(24.0), {"units": "hours since 2021-03-01"}),
        "lat": (("lat",), [50.0, 51.0], {}),
        "lon": (("lon",), [5.0, 6.0], {}),
        **{
            name: (("time", "lat", "lon"), values, {"units": "m s-1"})
            for name, values in zip(("u10", "v10"), wind, strict=True)
        },
    }
    speeds, day = np.abs(wind[0, :, 0, 0]), logger_days()[0]
    columns = {
        "time": pa.array(3_600 * np.arange(24), pa.timestamp("s", "UTC")),
        "speed": speeds,
        "raw": [b"\xff"] * 24,
    }
    pyarrow.parquet.write_table(pa.table(columns), parquet := io.BytesIO())
    air = day.replace(b"Speed 40 m (m/s),Dir", "Temperature (°C),Count".encode())
    streams = [bz2.compress(day), lzma.compress(day), lzma.compress(day, lzma.FORMAT_ALONE)]
    return [
        netcdf_bytes(variables, 3),
        netcdf_bytes(variables, 4),
        parquet.getvalue(),
        matlab_bytes({"speed": speeds, "time": 738_216 + np.arange(24) / 24, "v": np.arange(50.0)}),
        matlab_bytes({"speed": speeds, "time": [(2021, 3, 1, hour, 0, 0) for hour in range(24)]}),
        zipped({"wind.csv": day, "air.csv": air}, zipfile.ZIP_STORED),
        *streams,
    ]
