"""Find the columns that give the time, and read them."""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weibull_core.arrays import Floats, Times
from weibull_core.errors import WindfitError, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns.naming import SPEEDS, Column, Role, named
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.grids import dates
from weibull_core.io.grids.dates import nominal_year
from weibull_core.io.grids.grid import Body
from weibull_core.io.grids.numbers import distinct_cells, map_distinct, parse_column, parse_number, to_numpy
from weibull_core.io.series.time_repairs import mended_times
from weibull_core.notices import Notice
from weibull_core.preparation.timing import DAY
from weibull_core.record import NO_COLUMN

EXCEL_EPOCH, MATLAB_EPOCH = 25_569, 719_529  # their serial numbers of 1 January 1970
FARTHEST_YEAR = 8  # columns from the left, where no name says which it is
_COMPACT = re.compile(r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])(?:[0-3]\d(?:[0-2]\d(?:[0-5]\d){0,2})?)?")
_SERIAL = re.compile(r"(?:[2-6]|7[0-5])\d{4}(?:[.,]\d+)?|[1-9]\d{8,9}(?:000|\.\d+)?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?")
_DECIMAL = re.compile(r"-?\d+(?:\.\d+)?")
_CLOCKS = ("clock", "hour")
_PART_RANGES = {"year": (1700, 2200), "month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59)}


@dataclass(frozen=True, eq=False)
class Timeline:
    times: Times  # on the file's own clock
    offsets: Floats | float = 0.0  # seconds ahead of UTC
    order: str | None = None
    notices: list[Notice] = field(default_factory=list)


def find_time_columns(sheet: Sheet) -> dict[str, Column]:
    """Columns by the part of the time that each gives: "date" (perhaps with a clock), "year", "hour" and so on."""
    wanted = (sheet.options.time_column or "").strip()
    if wanted.lower() == NO_COLUMN:
        return {}
    found = _parts_among(sheet, [column for column in sheet.columns if not _is_time_of_an_extreme(column)])
    found = found or _unnamed_parts(sheet)
    if wanted:
        return _chosen_parts(sheet, wanted, found)
    return {
        part: column
        for part, column in found.items()
        if part not in _CLOCKS or not _is_stray_clock(sheet, found, column)
    }


def _parts_among(sheet: Sheet, columns: list[Column]) -> dict[str, Column]:
    found: dict[str, Column] = {}
    for column in columns:
        cells = sheet.layout.cells(column.index)[:30]
        if cells and (part := _part_by_values(column, cells) or _part_by_name(column, cells, found)):
            found.setdefault(part, column)
    return found


def _chosen_parts(sheet: Sheet, wanted: str, found: dict[str, Column]) -> dict[str, Column]:
    """One column, or several joined by " + ". A date keeps the clock that was found beside it, and a clock its date."""
    is_one = any(column.label.casefold() == wanted.casefold() for column in sheet.columns)
    columns = [named(sheet.columns, name)[0] for name in ([wanted] if is_one else wanted.split(" + "))]
    parts = as_time(sheet, columns)
    if parts and len(columns) == 1:
        kept = (*_CLOCKS, "minute", "second") if has_dates(parts) else found.keys() - _CLOCKS
        parts = {part: column for part, column in found.items() if part in kept} | parts
    if not has_dates(parts):
        raise WindfitError(f"No date can be read from {quoted(wanted)}. Choose another time column, or none.")
    return parts


def _is_time_of_an_extreme(column: Column) -> bool:
    name = words.normalised(column.name)
    is_worded = bool(words.TIME.search(name) or words.TIME_PARTS["hour"].search(name))
    return is_worded and bool(words.GUST.search(name) or re.search(r"\b(?:max\w*|minim\w*|highest|lowest)\b", name))


def _is_stray_clock(sheet: Sheet, found: dict[str, Column], clock: Column) -> bool:
    """Beside one row a day, a clock that jumps about is the time of some event, not of the reading."""
    columns = [column.index for part, column in found.items() if part not in (*_CLOCKS, "minute", "second")]
    days = [tuple(row[index] for index in columns) for row in sheet.layout.sample]
    is_daily = has_dates(found) and len(days) >= 10 and len(set(days)) == len(days)
    return is_daily and len(set(sheet.layout.cells(clock.index))) > max(4, len(days) / 30)


def needed_parts(sheet: Sheet, parts: dict[str, Column]) -> dict[str, Column]:
    """A date needs no year, month or day beside it, and one that has its time of day needs no clock."""
    if not (whole := parts.keys() & {"date", "serial"}):
        return parts
    part = min(whole)
    stamps = sheet.layout.cells(parts[part].index)
    has_clock = part == "date" and any(dates.clock_seconds(dates.split_timestamp(cell)[1]) > 0 for cell in stamps)
    kept = (part,) if has_clock else (part, *_CLOCKS, "minute", "second")
    return {part: column for part, column in parts.items() if part in kept}


def as_time(sheet: Sheet, columns: list[Column]) -> dict[str, Column]:
    """The parts that these columns give, if they are known to be times."""
    parts = _parts_among(sheet, [replace(c, role=Role.UNKNOWN, description=f"{c.description} time") for c in columns])
    return {part: sheet.columns[column.index] for part, column in parts.items()}


def has_dates(parts: dict[str, Column]) -> bool:
    has_year = "year" in parts and ("month" in parts or "day of year" in parts)
    return has_year or "date" in parts or "serial" in parts or {"month", "day"} <= parts.keys()


def read_times(sheet: Sheet, parts: dict[str, Column], body: Body) -> Timeline | None:
    if not has_dates(parts):
        return None
    cells = {part: body.columns[column.index] for part, column in parts.items()}
    notices: list[Notice] = []
    order = None
    offsets: Floats | float = 0.0
    if "date" in cells and pa.types.is_timestamp(cells["date"].type):
        seconds = to_numpy(cells["date"].cast(pa.int64()), 2**40).astype(float)
    elif "date" in cells:
        seconds, offsets, order = _read_stamps(sheet, parts, cells["date"], notices)
    elif "serial" in cells:
        seconds = _read_serials(parse_column(cells["serial"]))
    else:
        seconds = DAY * _read_date_parts(cells, notices)
    if {"clock", "hour"} & cells.keys() and not np.nansum(seconds[:1000] % DAY):
        clock = _read_time_of_day(cells)
        if np.isnan(clock).mean() > 0.5:
            notices.append(Notice("times_unreadable", "The time of day cannot be read, so only the dates are used."))
        else:
            seconds += clock
    unreadable = ~(np.abs(seconds) < 9e9)
    seconds[unreadable] = 0
    times = seconds.astype(np.int64).view("datetime64[s]")
    times[unreadable] = np.datetime64("NaT", "s")
    times, mended = mended_times(times, sheet.format.typical_year, may_swap=not sheet.options.date_order)
    return Timeline(times, offsets, order, notices + mended)


def typed_time_columns(parts: dict[str, Column], sheet: Sheet) -> list[int]:
    """ISO times are parsed as the file is split. Every other spelling needs its text."""
    date = parts.get("date")
    return [date.index] if date and all(_ISO.fullmatch(cell) for cell in sheet.layout.cells(date.index)) else []


def _mostly(flags: list[bool]) -> bool:
    return 2 * sum(flags) > len(flags)


def _part_by_values(column: Column, cells: list[str]) -> str | None:
    if column.role is not Role.UNKNOWN and not words.TIME.search(column.words):
        return "date" if _mostly([bool(_ISO.match(cell)) for cell in cells]) and column.role not in SPEEDS else None
    is_decimal = all(_DECIMAL.fullmatch(cell) for cell in cells)
    if not is_decimal and _mostly([dates.is_clock(cell) for cell in cells]):
        return "clock"
    if not is_decimal and _mostly([len(cell) < 50 and dates.looks_like_time(cell) for cell in cells]):
        return "date"
    is_named = bool(words.TIME.search(column.words)) or column.words == "dt"
    is_compact = _mostly([bool(_COMPACT.fullmatch(cell)) and (is_named or len(cell) > 6) for cell in cells])
    if is_compact and (is_named or len(set(cells)) > 1 or "mm" in column.words):
        return "date"
    if is_named and _mostly([bool(_SERIAL.fullmatch(cell)) for cell in cells]):
        return "serial"
    return None


def _part_by_name(column: Column, cells: list[str], found: dict[str, Column]) -> str | None:
    name = words.normalised(re.sub(r"[(\[].*|\b(?:UTC|utc|LST)\b", "", column.name)) or column.words
    for part, pattern in words.TIME_PARTS.items():
        if pattern.fullmatch(name) or pattern.fullmatch(column.words):
            if part == "month" and "month" in found and "hour" in found:  # MM, and then mm
                return "minute"
            if part == "day" and ("date" in found or words.DIRECTION.search(column.words.removeprefix(name))):
                return None  # dd is a direction too
            # A minimum, or sunshine.
            is_late = (part == "minute" and "hour" not in found) or (part == "second" and "minute" not in found)
            is_direction = part == "day" and any(cell.isdecimal() and int(cell[:4]) > 31 for cell in cells)
            if is_direction and name != "dd" and "year" in found and "month" not in found:
                return "day of year"
            return None if is_late or is_direction else part
    if not (has_dates(found) and words.TIME.fullmatch(name)):
        return None
    return "hour" if _mostly([bool(re.fullmatch(r"\d{1,4}(?: ?UTC|Z)?", cell)) for cell in cells]) else None


def _unnamed_parts(sheet: Sheet) -> dict[str, Column]:
    """Neighbouring columns of whole numbers that run year, month, day, hour, minute."""
    for first in range(min(FARTHEST_YEAR, len(sheet.columns))):
        found = {}
        for column, (part, (low, high)) in zip(sheet.columns[first:-1], _PART_RANGES.items(), strict=False):
            cells = sheet.layout.cells(column.index)
            is_open = bool(cells) and column.role is Role.UNKNOWN
            if not (is_open and all(cell.isdecimal() and low <= int(cell[:5]) <= high for cell in cells)):
                break
            if part == "minute" and any(int(cell) % 5 for cell in cells):
                break
            found[part] = column
        if len(found) >= 3:
            return found
    return {}


def _read_stamps(
    sheet: Sheet, parts: dict[str, Column], cells: pa.ChunkedArray, notices: list[Notice]
) -> tuple[Floats, Floats | float, str | None]:
    first_cells = sheet.layout.cells(parts["date"].index)
    if all(_ISO.fullmatch(cell) for cell in first_cells):
        try:
            stamps = pc.cast(pc.cast(cells, pa.timestamp("s")), pa.int64())
            return to_numpy(pc.cast(stamps, pa.float64()), math.nan).copy(), 0.0, None
        except pa.ArrowInvalid:
            pass
    date_cells, clock_cells = _split_stamps(cells, first_cells)
    clocks, clock_positions = distinct_cells(clock_cells)
    spellings, positions = distinct_cells(date_cells)
    candidates = dates.days_by_order(spellings)
    order = sheet.options.date_order if sheet.options.date_order in candidates else None
    if order is None:
        has_clock = len(clocks) > 1 or len(cells) > 2 * len(spellings)
        order, is_certain = dates.settle_order(candidates, has_clock)
        hinted = _order_in_header(parts["date"])
        if not is_certain and hinted in candidates:
            order = hinted
        elif not is_certain:
            message = (
                f"The dates could be read in more than one order; {dates.ORDER_NAMES[order]} is assumed. "
                "This affects only the views by time. Set the date order if it is wrong."
            )
            notices.append(Notice("date_order_assumed", message))
    seconds = (DAY * candidates[order])[positions]
    seconds += np.array([dates.clock_seconds(clock) for clock in clocks])[clock_positions]
    offsets = np.array([dates.utc_offset(clock) for clock in clocks], dtype=float)
    return seconds, offsets[clock_positions] if np.ptp(offsets) else 0.0, order or None


def _split_stamps(cells: pa.ChunkedArray, first_cells: list[str]) -> tuple[pa.ChunkedArray, pa.ChunkedArray]:
    """Dates and clocks apart. Each then has few distinct values, however long the file."""
    cells = pc.ascii_trim_whitespace(cells)
    if _mostly([bool(_COMPACT.fullmatch(cell)) for cell in first_cells]):
        if _mostly([len(cell) == 6 for cell in first_cells]):  # months
            cells = pc.binary_join_element_wise(cells, "01", "")
        return pc.utf8_slice_codeunits(cells, 0, 8), pc.utf8_slice_codeunits(cells, 8, 14)
    splits = [dates.split_timestamp(cell) for cell in first_cells]
    cut = len(splits[0][0])
    if all(
        len(date) == cut and cell[cut + 1 :] == clock for cell, (date, clock) in zip(first_cells, splits, strict=True)
    ):
        lengths = pc.min_max(pc.binary_length(cells)).as_py()
        if lengths["min"] == lengths["max"]:
            return pc.utf8_slice_codeunits(cells, 0, cut), pc.utf8_slice_codeunits(cells, cut + 1, 60)
    pieces = pc.extract_regex(cells, dates.SPLITS[0])
    for pattern in dates.SPLITS[1:]:
        if pieces.null_count:
            pieces = pc.coalesce(pieces, pc.extract_regex(cells, pattern))
    return pc.coalesce(pc.struct_field(pieces, "date"), cells), pc.struct_field(pieces, "clock")


def _order_in_header(column: Column) -> str:
    text = column.description.lower()
    patterns = {"mdy": r"mm\W?dd\W?yy", "dmy": r"(?:dd|tt|jj)\W?mm\W?(?:yy|jj|aa)", "ymd": r"yy\W?mm\W?dd"}
    return next((order for order, pattern in patterns.items() if re.search(pattern, text)), "none")


def _read_serials(numbers: Floats) -> Floats:
    """Spreadsheet days, MATLAB's days, Unix seconds or Unix milliseconds, told apart by their size."""
    with np.errstate(over="ignore"):
        days = numbers - np.where(numbers < 1e5, EXCEL_EPOCH, MATLAB_EPOCH)
        seconds: Floats = np.where(numbers < 1e6, days * DAY, np.where(numbers > 1e11, numbers / 1000, numbers))
    return np.rint(seconds)


def _read_date_parts(cells: dict[str, pa.ChunkedArray], notices: list[Notice]) -> Floats:
    if "month" not in cells:
        years, day = parse_column(cells["year"]), parse_column(cells["day of year"])
        new_year = dates.epoch_days(years, np.ones(len(years)), np.ones(len(years)))
        return new_year + np.where((day >= 1) & (day < 367), day - 1, np.nan)
    months = map_distinct(cells["month"], _month)
    days = parse_column(cells["day"]) if "day" in cells else np.ones(len(months))
    if "year" in cells:
        return dates.epoch_days(parse_column(cells["year"]), months, days)
    year = nominal_year(bool(((months == 2) & (days == 29)).any()))
    notices.append(Notice("nominal_year", f"The file gives no year, so its dates are placed in {year}.", minor=True))
    return dates.epoch_days(np.full(len(months), float(year)), months, days)


def _month(cell: str) -> float:
    return words.month_number(cell) or (float(cell) if re.fullmatch(r"\s*\d\d?(?:\.0*)?\s*", cell) else math.nan)


def _read_time_of_day(cells: dict[str, pa.ChunkedArray]) -> Floats:
    if "clock" in cells:
        return map_distinct(cells["clock"], dates.clock_seconds)
    hours = map_distinct(cells["hour"], lambda cell: parse_number(re.sub("UTC|Z", "", cell)))
    if (hours > 24).sum() > 0.3 * len(hours):  # written as hhmm
        hours = hours // 100 + hours % 100 / 60
    seconds: Floats = np.rint(3600 * np.where((hours >= 0) & (hours <= 24), hours, np.nan))
    for part, factor in (("minute", 60), ("second", 1)):
        if part in cells:
            numbers = parse_column(cells[part])
            seconds += factor * np.where((numbers >= 0) & (numbers <= 60), numbers, np.nan)
    return seconds
