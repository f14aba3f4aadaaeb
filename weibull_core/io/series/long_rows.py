"""Give each height or quantity a column, where a file gives each a row. The key is found by its values."""

import io
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from weibull_core import limits
from weibull_core.arrays import Floats, Integers
from weibull_core.errors import WindfitError, counted, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import evidence
from weibull_core.io.columns.naming import SPEEDS, Column, Role, role_of
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.grids import header_facts
from weibull_core.io.grids.cells import is_summary_label
from weibull_core.io.grids.grid import Body, Grid
from weibull_core.io.grids.header_facts import is_unit
from weibull_core.io.grids.legends import lines_of, place_key
from weibull_core.io.grids.numbers import distinct_cells, parse_number
from weibull_core.notices import Notice

MOST_KEYS = 400
FEWEST_ROWS = 2  # for each key
MOST_CELLS = 100_000_000
REPEATED = 0.1  # of the rows; the times must repeat so often, and so rarely under one key
KEYED = 0.5  # of the rows; a key stands in so many at least, and a few cells of workings do not
CYCLIC = 0.8  # of the rows; where there are no times, the keys must follow one another so regularly
RISING = 0.8  # correlation of the mean speed with ln(key), above which unnamed numbers are heights
HIGHEST_GATE = 20_000  # m
_WINDS = (*SPEEDS, Role.EASTWARD, Role.NORTHWARD)


@dataclass(frozen=True, eq=False)
class _Key:
    column: Column
    names: list[str]
    of_row: Integers  # a position in `names`

    @classmethod
    def of(cls, column: Column, body: Body) -> "_Key":
        return cls(column, *distinct_cells(pc.utf8_trim_whitespace(body.texts(column.index))))

    @cached_property
    def numbers(self) -> Floats:
        return np.array([header_facts.height(name) or parse_number(name) for name in self.names])

    @property
    def is_numeric(self) -> bool:
        return bool(np.mean(np.isnan(self.numbers)[self.of_row]) < 0.5)


def widened(sheet: Sheet, time_columns: list[Column]) -> Grid | None:
    """None if every row is of one series, or if only stations tell them apart."""
    if not _may_repeat(sheet, time_columns):
        return None
    free = [column for column in sheet.columns if column not in time_columns]
    stations = [column for column in free if words.STATION.search(column.words) or place_key(column.name) == "site"]
    for column in free:
        if column in stations or not _may_be_key(sheet, column):
            continue
        key = _Key.of(column, sheet.sample)
        values = [c for c in free if c != column and c not in stations and _holds_numbers(sheet, c)]
        kind = "height" if _is_height(sheet, key, values) else "quantity" if _is_quantity(sheet, key, values) else None
        if kind and (grid := _split(sheet, column, kind, time_columns, stations, values)):
            return grid
    return None


def _may_repeat(sheet: Sheet, time_columns: list[Column]) -> bool:
    """Times that only ever rise, all through the file, are one series'."""
    if len(time_columns) != 1:
        return True
    cells = sheet.sample.columns[time_columns[0].index]
    return not pc.all(pc.greater(cells[1:], cells[:-1])).as_py()


def _may_be_key(sheet: Sheet, column: Column) -> bool:
    if column.role not in (Role.UNKNOWN, Role.PASSED_OVER) or words.DEVIATION.search(column.words):
        return False
    cells = sheet.sample.columns[column.index]
    fullest = max(len(each) - each.null_count for each in sheet.sample.columns.values())
    if len(cells) - cells.null_count < KEYED * fullest:
        return False
    return 2 <= len(cells.unique()) <= min(MOST_KEYS, sheet.sample.length / FEWEST_ROWS)


def _holds_numbers(sheet: Sheet, column: Column) -> bool:
    return column.role is Role.DIRECTION or bool(len(evidence.known(sheet.sampled(column))))


def _is_height(sheet: Sheet, key: _Key, values: list[Column]) -> bool:
    is_named = words.HEIGHT_KEY.search(key.column.words)
    if not (is_named or _is_cyclic(key.of_row)):
        return False
    if not key.is_numeric or not values or not 0 <= np.nanmin(key.numbers) < np.nanmax(key.numbers) <= HIGHEST_GATE:
        return False
    if is_named:
        return not (
            words.FOREIGN.search(key.column.words)
            or (place_key(key.column.name) == "elevation" and _has_station(sheet))
        )
    if _are_counted(key.numbers) or not np.nanmin(key.numbers):
        return False
    speed = next((column for column in values if column.role in SPEEDS), None)
    for column in [speed] if speed else values:
        numbers = sheet.sampled(column)
        known = ~np.isnan(numbers + key.numbers[key.of_row])
        counts = np.bincount(key.of_row[known], minlength=len(key.names))
        means = np.bincount(key.of_row[known], numbers[known], len(key.names))[counts > 0] / counts[counts > 0]
        if len(means) > 2 and np.ptp(means) and np.corrcoef(np.log(key.numbers[counts > 0]), means)[0, 1] > RISING:
            return True
    return False


def _has_station(sheet: Sheet) -> bool:
    return any(words.STATION.search(c.words) and len(set(sheet.layout.cells(c.index))) > 1 for c in sheet.columns)


def _are_counted(numbers: Floats) -> bool:
    """1, 2, 3 number gates, turbines or hours, and are no metres."""
    return bool((np.diff(np.sort(evidence.known(numbers))) == 1).all())


def _is_cyclic(keys: Integers) -> bool:
    """Whether each key is mostly followed by one other."""
    size = int(keys.max()) + 1
    following = np.bincount(keys[:-1].astype(np.int64) * size + keys[1:], minlength=size * size).reshape(size, size)
    np.fill_diagonal(following, 0)
    return bool(following.max(axis=1).sum() >= CYCLIC * (len(keys) - 1))


def _is_quantity(sheet: Sheet, key: _Key, values: list[Column]) -> bool:
    """The other columns' names must leave the quantity open. Then the key's names or its groups' values tell."""
    if not values or any(column.role in _WINDS for column in values) or all(map(is_unit, filter(None, key.names))):
        return False
    if words.QUANTITY_KEY.search(key.column.words):
        return True
    roles = {role_of(name, name) for name in key.names}
    if (roles & set(_WINDS) and len(roles) > 1) or roles <= set(SPEEDS):
        return True
    numbers = sheet.sampled(_value_column(sheet, values))
    groups = [numbers[key.of_row == index] for index in range(len(key.names))]
    doubted = [bool(evidence.doubt_of_speed(own)) for own in groups if len(evidence.known(own)) >= evidence.ENOUGH]
    return any(doubted) and not all(doubted)


def _value_column(sheet: Sheet, values: list[Column]) -> Column:
    """Flags and codes have fewer distinct values."""
    return max(values, key=lambda column: len(sheet.sample.columns[column.index].unique()))


def _split(
    sheet: Sheet, column: Column, kind: str, time_columns: list[Column], stations: list[Column], values: list[Column]
) -> Grid | None:
    units = [c for c in sheet.columns if c != column and any(map(is_unit, set(sheet.layout.cells(c.index)[:50])))]
    values = values if kind == "height" else [_value_column(sheet, values)]
    labels = [*time_columns, *stations]
    body = sheet.body(c.index for c in (column, *labels, *values, *units[:1]))
    key = _Key.of(column, body)
    if len(key.names) > MOST_KEYS:
        return None
    is_named = np.array([bool(name) and name != column.name and not is_summary_label(name) for name in key.names])
    rows = np.flatnonzero((~np.isnan(key.numbers) if kind == "height" else is_named)[key.of_row])
    if len(rows) < 2 or (groups := _groups(body, labels if time_columns else [], rows, key.of_row[rows])) is None:
        return None
    present = np.unique(key.of_row[rows]).tolist()
    count = int(groups.max()) + 1
    if len(present) * len(values) > limits.COLUMNS or count * len(present) * len(values) > MOST_CELLS:
        raise WindfitError(
            f"The rows are of {len(present)} different values of {quoted(column.label)}, too many to give each its "
            "columns. Keep only the rows and columns that you need."
        )
    firsts = rows[np.unique(groups, return_index=True)[1]]
    names = [c.name for c in labels]
    details = [" ".join(row[c.index] for row in sheet.layout.details) for c in labels]
    cells = [body.texts(c.index, firsts) for c in labels]
    for index in present:
        own = key.of_row[rows] == index
        positions = np.full(count, -1)
        positions[groups[own][::-1]] = rows[own][::-1]
        for value in values:
            names.append(key.names[index] if kind == "quantity" else _at_height(value, key, index))
            unit = body.texts(units[0].index, rows[own][:1])[0].as_py() if units else None
            details.append(
                unit or value.unit or "" if kind == "quantity" else value.description.removeprefix(value.name)
            )
            cells.append(body.texts(value.index).take(pa.array(positions, mask=positions < 0)))
    message = (
        f"The file has a row for each {kind}, under {quoted(column.label)}. "
        f"Each of the {len(present)} is read as a series of its own."
    )
    if rest := len(rows) - len(np.unique(groups.astype(np.int64) * len(key.names) + key.of_row[rows])):
        message += f" Left out, as they repeat a time and a {kind}: {counted(rest, 'row')}."
    return _grid(sheet, names, details, cells, firsts, Notice("rows_split", message, minor=not rest))


def _at_height(value: Column, key: _Key, index: int) -> str:
    number = key.numbers[index]
    if _are_counted(key.numbers):
        return f"{value.label} (level {number:g})"
    is_in_feet = bool({"ft", "feet"} & set(key.column.words.split()))
    return f"{value.label} at {number:g} {'ft' if is_in_feet else 'm'}"


def _groups(body: Body, labels: list[Column], rows: Integers, keys: Integers) -> Integers | None:
    """The new row of each old one. None if the key does not explain why the times repeat."""
    if not labels:
        return _cycles(keys)
    moments = np.zeros(len(rows), dtype=np.int64)
    for column in labels:
        texts, positions = distinct_cells(body.texts(column.index, rows))
        moments = np.unique(moments * len(texts) + positions, return_inverse=True)[1]
    _, firsts, moments = np.unique(moments, return_index=True, return_inverse=True)
    pairs = len(np.unique(moments * (int(keys.max()) + 1) + keys))
    if len(firsts) > (1 - REPEATED) * len(rows) or pairs < (1 - REPEATED) * len(rows):
        return None
    groups: Integers = np.argsort(np.argsort(firsts))[moments]
    return groups


def _cycles(keys: Integers) -> Integers | None:
    """Without times, a new row starts where the keys start again, or each key's rows are counted off."""
    if _is_cyclic(keys):
        return np.append(0, np.cumsum(keys[1:] <= keys[:-1]))
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    if len(starts) > len(np.unique(keys)):
        return None
    return np.concatenate([np.arange(stop - start) for start, stop in pairwise([*starts, len(keys)])])


def _grid(
    sheet: Sheet, names: list[str], details: list[str], cells: list[pa.ChunkedArray], firsts: Integers, notice: Notice
) -> Grid:
    top = [*([line] for line in lines_of(sheet.layout.preamble)), names, *([details] * any(map(str.strip, details)))]
    output = io.BytesIO()
    output.write(Grid.of_rows(top, notice, None).content + b"\n")
    table = pa.table(
        [pc.replace_substring_regex(each, '[\\t\\r\\n"]', " ") for each in cells], list(map(str, range(len(cells))))
    )
    pyarrow.csv.write_csv(
        table, output, pyarrow.csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
    )
    origins = np.append(np.zeros(len(top), dtype=np.int64), sheet.grid.row_numbers(firsts + sheet.layout.data_start))
    return Grid(output.getvalue(), notices=(*sheet.grid.notices, notice), origin_rows=origins)
