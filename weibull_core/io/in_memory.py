"""Records from what a program holds: an array, a Series, a data frame or an xarray object.

Objects are known by their attributes, so that neither pandas nor xarray is imported for those who have none.
"""

import csv
import io
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from weibull_core.arrays import Floats, Times
from weibull_core.channels import Channels, Sensor
from weibull_core.errors import WindfitError, quoted
from weibull_core.io.columns import screening
from weibull_core.io.columns.declared import declared_dimension
from weibull_core.io.columns.sheet import beaufort_refusal, overridden_notice
from weibull_core.io.containers.unpacking import source_of_bytes
from weibull_core.io.grids import header_facts
from weibull_core.io.reader import read_source
from weibull_core.io.series.quality import repeated_time_notices, series_notices
from weibull_core.notices import Notice
from weibull_core.record import LeftOut, Readings, ReadOptions, Record, span_of
from weibull_core.units import SPEED_UNITS

UNNAMED = "Wind speed"


def is_in_memory(data: Any) -> bool:
    return hasattr(data, "__array__") or hasattr(data, "columns") or is_gridded(data)


def is_gridded(data: Any) -> bool:
    return hasattr(data, "data_vars") or len(getattr(data, "dims", ())) > 1


def record_in_memory(data: Any, options: ReadOptions, name: str | None = None) -> Record:
    """A table or a grid is written out, and read as the file would be."""
    if is_gridded(data):
        return read_source(source_of_bytes(_as_netcdf(data), name or "Dataset", is_file=False), options)
    if hasattr(data, "columns"):
        frame = data if hasattr(data, "iloc") else pa.table(data).to_pandas()
        if options.column is None or isinstance(options.column, str):
            return _record_of_frame(frame, options, name or "Data frame")
        if options.column not in frame.columns:
            raise WindfitError(f"The data have no column {quoted(str(options.column))}. Leave the column out.")
        data = frame[options.column]
    if for_tables := options.given().keys() - {"column", "unit", "height"}:
        raise WindfitError(f"An array has no {min(for_tables).replace('_', ' ')}. Leave it out, or give a file.")
    if options.column not in (None, getattr(data, "name", None)):
        raise WindfitError(f"The data have no column {quoted(str(options.column))}. Leave the column out.")
    return record_of_array(data, options)


def record_of_array(data: Any, options: ReadOptions) -> Record:
    """Speeds in `options.unit`, or in that of their name or attributes, or in m/s."""
    name = getattr(data, "name", None)
    column = None if name is None else str(name)
    attributes = getattr(data, "attrs", {})
    unit, notices = _unit(column or UNNAMED, str(attributes.get("units") or attributes.get("unit") or ""), options.unit)
    height = options.height or header_facts.height(f"{column} {attributes.get('long_name')}") or _own_height(data)
    data = data.to_series() if hasattr(data, "to_series") and len(getattr(data, "dims", ())) == 1 else data
    numbers, times = _numbers(data), _times(data)
    if times is None and hasattr(data, "iloc") and _says_more_than_the_row(data.index):
        frame = data.astype(float).to_frame(column or UNNAMED)
        options = ReadOptions(column or UNNAMED, options.unit or unit, height, kind="series")
        return _record_of_frame(frame, options, column or "Wind series")

    rejected = {screening.BLANK: np.isnan(numbers)} | screening.screen(numbers, SPEED_UNITS[unit])
    left_out = [LeftOut(why, np.flatnonzero(mask) + 1, numbers[mask]) for why, mask in rejected.items() if mask.any()]
    valid = ~np.logical_or.reduce(list(rejected.values()))
    screening.require_readings(left_out, int(valid.sum()), "The series")
    cup, speeds = Sensor(column or UNNAMED, "speed", height), numbers * SPEED_UNITS[unit]
    speeds[~valid] = np.nan
    channels = Channels(len(speeds), times, (cup,), {"speed": cup}, {cup: speeds})
    readings = Readings.of(channels)
    notices += screening.left_out_notices(left_out, len(readings.speeds)) + series_notices(readings, unit)
    if readings.times is not None:
        notices += repeated_time_notices(readings.times, readings.speeds)
    return Record(
        readings, column, unit, height, tuple(notices), tuple(left_out), span=span_of(times), channels=channels
    )


def _unit(name: str, attribute: str, chosen: str | None) -> tuple[str, list[Notice]]:
    stated = header_facts.speed_unit(attribute) or header_facts.speed_unit(name)
    if chosen:
        return chosen, [overridden_notice(name, stated, chosen)] if stated and stated != chosen else []
    if not stated and header_facts.is_beaufort(f"{name} {attribute}"):
        raise WindfitError(beaufort_refusal(name))
    if not stated and (attribute or declared_dimension(name, [], "")):
        raise WindfitError(f"The unit of {quoted(name)} is not one of speed. Give the speeds, or set their unit.")
    return stated or "m/s", []


def _own_height(data: Any) -> float | None:
    """The scalar coordinate that CF gives a variable near the ground, and that selecting one level leaves."""
    coordinate = getattr(data, "coords", {}).get("height")
    if coordinate is None or coordinate.ndim:
        return None
    return header_facts.height(f"{coordinate.item()} {coordinate.attrs.get('units', 'm')}")


def _numbers(data: Any) -> Floats:
    try:
        if hasattr(data, "to_numpy") and hasattr(data, "index"):
            data = data.to_numpy(na_value=np.nan) if data.isna().any(axis=None) else data.to_numpy()
        if np.asarray(data[:1]).dtype.kind in "mMbc":
            raise TypeError
        numbers: Floats = np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
    except (TypeError, ValueError, KeyError, IndexError):
        raise WindfitError(
            "The speeds must be numbers in an array, a list or a Series. Open a file with read()."
        ) from None
    if numbers.ndim != 1:
        raise WindfitError(f"The speeds must be one column, not an array of shape {numbers.shape}. Pick the column.")
    return numbers


def _times(data: Any) -> Times | None:
    index = getattr(data, "index", None)
    if index is None or not hasattr(index, "tz_localize"):
        return None
    return np.asarray(index.tz_localize(None), dtype="datetime64[s]")


def _says_more_than_the_row(index: Any) -> bool:
    return index.dtype.kind not in "iuf" or index.name is not None


def _record_of_frame(frame: Any, options: ReadOptions, name: str) -> Record:
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    columns = [frame.iloc[:, position] for position in range(len(names))]
    if _says_more_than_the_row(frame.index) or frame.index.dtype.kind == "f":
        names = [str(name or "") for name in frame.index.names] + names
        columns = [frame.index.get_level_values(level).to_series() for level in range(frame.index.nlevels)] + columns
    header, output = io.StringIO(), io.BytesIO()
    has_names = list(frame.columns) != list(range(frame.shape[1]))
    if has_names:
        csv.writer(header, lineterminator="\n").writerow(names)
        output.write(header.getvalue().encode(errors="replace"))
    if has_names and not options.header_row and not any(letter.isalpha() for letter in "".join(names)):
        options = replace(options, header_row=1)
    table = pa.table([_cells(column) for column in columns], names)
    pyarrow.csv.write_csv(table, output, pyarrow.csv.WriteOptions(include_header=False))
    return read_source(source_of_bytes(output.getvalue(), name, is_file=False), options)


def _cells(column: Any) -> Any:
    if str(column.dtype).startswith("period"):
        column = column.dt.to_timestamp()
    with suppress(pa.ArrowException, OverflowError):
        if column.dtype.kind in "iuf":
            return pa.array(column, from_pandas=True)
        if column.dtype.kind == "M":
            times = pa.array(column)
            return times.cast(pa.timestamp("s", times.type.tz), safe=False).cast(pa.string())
    return pa.array(column.astype(object).map(str, na_action="ignore"), pa.string(), from_pandas=True)


def _as_netcdf(data: Any) -> bytes:
    dataset = data if hasattr(data, "data_vars") else data.to_dataset(name=data.name or "wind_speed")
    try:
        return bytes(dataset.drop_encoding().to_netcdf())
    except (TypeError, ValueError, NotImplementedError) as failure:
        raise WindfitError(
            f"The dataset cannot be written as NetCDF: {failure} Give its to_dataframe() in its place."
        ) from None
