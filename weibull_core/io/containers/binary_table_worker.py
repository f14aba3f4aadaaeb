"""Turn a Parquet or MATLAB file into tab-separated text. It runs in a child process."""

import io
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

PAST_LIMIT = 3  # exit status
DATENUMS = (675_000, 770_000)  # MATLAB's days, from 1848 to 2108
DATENUM_OF_1970 = 719_529
DATE_VECTOR = np.array([(1800, 2200), (1, 12), (1, 31), (0, 24), (0, 60), (0, 61)])  # the range of each part
DEEPEST = 3  # structs within structs
MOST_TABLES = 8
FEW_TURNS = 6  # a curve with three humps has no more
OBJECTS = "#objects"  # stands for the file's datetimes, tables and other objects
PERIOD_UNITS = {"s": "s", "S": "s", "min": "m", "T": "m", "h": "h", "H": "h", "D": "D", "M": "M", "Y-DEC": "Y"}
Columns = dict[str, Any]
Require = Callable[[int, int], None]  # stops the process if so many rows and columns pass a limit


def work(kind: str, content: bytes, most_rows: int, most_columns: int, most_cells: int) -> dict[str, Any]:
    """The file's `tables`, the names of all its `variables`, and which of them have times that are left `in_utc`."""

    def require(rows: int, columns: int) -> None:
        if rows > most_rows or columns > most_columns or rows * columns > most_cells:
            sys.exit(PAST_LIMIT)

    return (_of_parquet if kind == "Parquet" else _of_matlab)(content, require)


def _table(columns: Columns, variables: list[str], wanders: bool = True) -> dict[str, Any]:
    names = [" ".join(name.replace('"', "'").split()) for name in columns]
    output = io.BytesIO()
    output.write("\t".join(names).encode(errors="replace") + b"\n")
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
    pyarrow.csv.write_csv(table := pa.table(list(columns.values()), names), output, options)
    return {"text": output.getvalue(), "variables": variables, "rows": table.num_rows, "wanders": wanders}


def _writable(column: Any) -> Any:
    if pa.types.is_timestamp(column.type):
        local = pc.local_timestamp(column) if column.type.tz else column
        return pc.round_temporal(local, unit="second").cast(pa.timestamp("s"), safe=False)
    if pa.types.is_floating(column.type) or pa.types.is_integer(column.type):
        return column.cast(pa.float32()) if pa.types.is_float16(column.type) else column
    return pc.replace_substring_regex(column.cast(pa.string()), r'[\t\r\n"]', " ")


def _of_parquet(content: bytes, require: Require) -> dict[str, Any]:
    file = pyarrow.parquet.ParquetFile(pa.BufferReader(content))
    require(file.metadata.num_rows, file.metadata.num_columns)
    table = file.read(use_threads=False).flatten()
    names = ["index" if name.startswith("__index_level") else name for name in table.column_names]
    columns, in_utc = {}, []
    for name, field, column in zip(names, table.schema, table.columns, strict=True):
        if getattr(column.type, "tz", None) and not _is_known_zone(column.type.tz):
            column = column.cast(pa.timestamp(column.type.unit))
            in_utc.append(name)
        with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError, pa.ArrowTypeError, KeyError):
            columns[name] = _writable(_periods_as_times(field, column))
    return {"tables": [_table(columns, list(columns))] if columns else [], "variables": names, "in_utc": in_utc}


def _is_known_zone(zone: str) -> bool:
    try:
        pc.local_timestamp(pa.array([0], pa.timestamp("s", zone)))
    except pa.ArrowInvalid:
        return False
    return True


def _periods_as_times(field: Any, column: Any) -> Any:
    """pandas stores a period as the number of its units since 1970."""
    metadata = field.metadata or {}
    if metadata.get(b"ARROW:extension:name") == b"pandas.period":
        frequency = json.loads(metadata[b"ARROW:extension:metadata"])["freq"]
    elif not (frequency := getattr(field.type, "freq", None)):
        return column
    unit = PERIOD_UNITS[frequency.lstrip("0123456789")]
    numbers = pa.chunked_array([getattr(chunk, "storage", chunk) for chunk in column.chunks], pa.int64())
    times = numbers.fill_null(np.iinfo(np.int64).min).to_numpy().astype(f"datetime64[{unit}]")
    return pa.array(times.astype("datetime64[s]"), from_pandas=True)


def _of_matlab(content: bytes, require: Require) -> dict[str, Any]:
    """A table for each length among the arrays. A matrix has its readings along its longer side."""
    arrays = dict(_hdf5_arrays(content, require) if content[124:126] == b"\x00\x02" else _classic_arrays(content))
    lengths = {name: max(array.shape) for name, array in arrays.items() if array.ndim in (1, 2) and array.size > 1}
    tables = []
    for length in sorted(set(lengths.values()), reverse=True)[:MOST_TABLES]:
        columns: Columns = {}
        names = [name for name in lengths if lengths[name] == length]
        for name in names:
            rows = np.atleast_2d(arrays[name] if arrays[name].shape[-1] == length else arrays[name].T)
            require(length, len(columns) + len(rows))
            vectors = [_date_vectors(rows)] if _are_date_vectors(rows) else list(map(_vector, rows))
            for number, vector in enumerate(vectors, 1):
                columns[name if len(vectors) == 1 else f"{name} (column {number})"] = _writable(vector)
        tables.append(_table(columns, names, any(map(_wanders, columns.values()))))
    return {"tables": tables, "variables": list(arrays), "in_utc": []}


def _wanders(column: Any) -> bool:
    """Readings go up and down, as the axis of a plot and the curve over it do not."""
    if not pa.types.is_floating(column.type):
        return False
    steps = np.diff(column.drop_null().to_numpy().clip(-1e15, 1e15))
    return bool(np.count_nonzero(np.diff(np.sign(steps[steps != 0]))) > FEW_TURNS)


def _vector(values: np.ndarray) -> Any:
    if values.dtype.kind == "U":
        return pa.array(values)
    values = values.astype(float)
    is_date = (values > DATENUMS[0]) & (values < DATENUMS[1])
    if not is_date.any() or (~is_date & (values != 0) & ~np.isnan(values)).any():
        return pa.array(values.round(9), from_pandas=True)
    seconds = np.rint(86_400 * (np.where(is_date, values, DATENUM_OF_1970) - DATENUM_OF_1970))
    return pa.array(seconds.astype(np.int64), pa.timestamp("s"), mask=~is_date)


def _are_date_vectors(rows: np.ndarray) -> bool:
    if len(rows) != len(DATE_VECTOR) or rows.dtype.kind == "U":
        return False
    known = rows[:, ~np.isnan(rows).any(axis=0)]
    return bool(known.size and ((known >= DATE_VECTOR[:, :1]) & (known <= DATE_VECTOR[:, 1:])).all())


def _date_vectors(rows: np.ndarray) -> Any:
    year, month, day, hour, minute, second = np.nan_to_num(rows.astype(float), nan=1)
    months = (12 * (year - 1970) + month - 1).astype(np.int64).astype("datetime64[M]")
    seconds = np.rint(86_400 * (day - 1) + 3_600 * hour + 60 * minute + second).astype(np.int64)
    return pa.array(months.astype("datetime64[s]") + seconds, mask=np.isnan(rows).any(axis=0))


def _classic_arrays(content: bytes) -> Iterator[tuple[str, np.ndarray]]:
    from scipy.io import loadmat

    def within(variables: dict[str, Any], depth: int) -> Iterator[tuple[str, np.ndarray]]:
        for name, value in variables.items():
            if isinstance(value, dict) and depth < DEEPEST:
                yield from ((f"{name}.{own}", array) for own, array in within(value, depth + 1))
            elif name == "__function_workspace__":
                yield OBJECTS, np.empty(0)
            elif isinstance(value, np.ndarray) and not name.startswith("__"):
                is_text = value.ndim == 1 and all(isinstance(cell, str) for cell in value)
                yield name, value if value.dtype.kind in "fiu" else value.astype(str) if is_text else np.empty(0)

    return within(loadmat(io.BytesIO(content), simplify_cells=True), 0)


def _hdf5_arrays(content: bytes, require: Require) -> Iterator[tuple[str, np.ndarray]]:
    """Version 7.3. Links are not followed, nor data that lie in other files."""
    import h5py

    with h5py.File(io.BytesIO(content), "r") as file:
        names: list[str] = []
        file.visit(names.append)
        if "#subsystem#" in names:
            yield OBJECTS, np.empty(0)
        for name in (name for name in names if not name.startswith("#")):
            item = file[name]
            if not isinstance(item, h5py.Dataset) or item.external or item.is_virtual or item.dtype.kind not in "fiu":
                continue
            if item.ndim and item.attrs.get("MATLAB_class", b"double").startswith(
                (b"double", b"single", b"int", b"uint")
            ):
                require(max(item.shape), item.size // max(*item.shape, 1))
                yield name.replace("/", "."), item[()].squeeze()
