"""Decide whether a sheet is a frequency table, and which columns play which part in it."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np

from weibull_core import limits
from weibull_core.arrays import Floats
from weibull_core.errors import WindfitError, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns.naming import SPEEDS, Column, Role
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.compass import compass_points
from weibull_core.io.grids.cells import is_summary_label
from weibull_core.io.grids.class_labels import CALM, ClassLabel, parse_class_label, ranges_in_date
from weibull_core.io.grids.dates import ISO_TIME
from weibull_core.io.grids.numbers import parse_frequencies, parse_number
from weibull_core.io.series.times import find_time_columns, has_dates
from weibull_core.notices import Notice


@dataclass(frozen=True)
class TableShape:
    labels: Column  # classes, or their lower edges
    frequencies: list[Column]
    upper_edges: Column | None = None
    directions: Column | None = None  # for long rows of speed, direction and frequency


def find_table(sheet: Sheet, notices: list[Notice]) -> TableShape | None:
    if sheet.options.kind == "series":
        return None
    shape = _by_ranges(sheet) or _by_edges(sheet) or _by_single_labels(sheet, notices)
    if shape is None and sheet.options.kind == "table":
        raise WindfitError("A table needs a column of speed classes and a column of frequencies. Check the header row.")
    return shape


def restored_ranges(cells: list[str]) -> dict[str, ClassLabel]:
    """The classes behind the dates in a column, if they join up with each other and with the remaining ranges."""
    intact = [label for cell in cells if (label := parse_class_label(cell))]
    dated = [options for cell in cells if not parse_class_label(cell) and (options := (cell, ranges_in_date(cell)))[1]]
    if not dated or len(dated) > 31 or len(dated) + len(intact) < 3:
        return {}
    restored = {cell: min(options, key=lambda label: label.upper - label.lower) for cell, options in dated}
    chain = sorted({*restored.values(), *intact} - {CALM}, key=lambda label: label.lower)
    gaps = [later.lower - earlier.upper for earlier, later in pairwise(chain)]
    return restored if len(restored) == len(dated) and gaps and all(0 <= gap <= 1 for gap in gaps) else {}


def sector_centres(names: list[str]) -> dict[str, float]:
    """The names that are directions, in degrees, if together they go round the compass in even steps."""
    centres = compass_points(names)
    if len(centres) < 4:
        centres = {name: degrees for name in names if not math.isnan(degrees := sector_degrees(name))}
    ordered = np.sort(np.array(list(centres.values())) % 360)
    if not 4 <= len(ordered) <= 72 or not np.allclose(
        np.diff(ordered, append=ordered[0] + 360), 360 / len(ordered), atol=1.1
    ):
        return {}
    return {name: degrees % 360 for name, degrees in centres.items()}


def sector_degrees(name: str) -> float:
    text = re.sub(r"°|deg\w*|^\D+", "", name.lower()).strip()
    if (label := parse_class_label(text)) and math.isfinite(label.upper):
        return (label.lower + (label.upper - label.lower) % 360 / 2) % 360
    return parse_number(text)


def _by_ranges(sheet: Sheet) -> TableShape | None:
    for column in sheet.columns[:6]:
        cells = sheet.layout.cells(column.index)
        if (len(cells) > 100 and all(map(ISO_TIME.fullmatch, cells[:100]))) or len(sheet.first_numbers(column)):
            continue
        restored = restored_ranges(cells) if len(cells) <= 100 else {}
        labels = [label for cell in cells[:100] if (label := restored.get(cell) or parse_class_label(cell))]
        ranges = {label for label in labels if label != CALM}
        if not ranges or 2 * len(labels) < len(cells[:100]) or max(label.lower for label in ranges) > 1800:
            continue
        is_named = column.role in SPEEDS or words.CLASS.search(column.words)
        is_sector = column.role is Role.DIRECTION and max(label.lower for label in ranges) >= 180
        if is_sector or (not is_named and (_is_time(column) or sector_centres(list(set(cells))))):
            continue  # hours such as 0-1, or sectors
        if not restored and has_dates(find_time_columns(sheet)) and sheet.options.kind != "table":
            return None  # a class beside each reading
        frequencies = _frequency_columns(sheet, [column])
        if frequencies and (is_named or not _has_readings(sheet, column) or _is_amount(frequencies[0])):
            return TableShape(column, frequencies, directions=_directions(sheet, column))
        if not _has_readings(sheet, column):
            raise WindfitError("The file has speed classes but no frequencies. Add a column of counts or percent.")
    return None


def _by_edges(sheet: Sheet) -> TableShape | None:
    for lower, upper in pairwise(sheet.columns[:6]):
        low, high = sheet.first_numbers(lower), sheet.first_numbers(upper)
        count = min(len(low), len(high))
        widths = high[:count] - low[:count]
        if count < 3 or _is_time(lower) or (widths < 0).any() or np.count_nonzero(widths == 0) > 1:
            continue
        gaps = low[1:count] - high[: count - 1]
        is_named = words.LOWER_EDGE.search(lower.words) and words.UPPER_EDGE.search(upper.words)
        joins = (gaps == 0).mean() > 0.8 or (is_named and ((gaps >= 0) & (gaps <= 1)).mean() > 0.8)
        if joins and not _has_readings(sheet, lower, upper) and (found := _frequency_columns(sheet, [lower, upper])):
            return TableShape(lower, found, upper, _directions(sheet, lower))
    return None


def _by_single_labels(sheet: Sheet, notices: list[Notice]) -> TableShape | None:
    forced = sheet.options.kind == "table"
    if not forced and _has_times(sheet):
        return None
    if len(numeric := [column for column in sheet.columns if len(sheet.first_numbers(column))]) < 2:
        return None
    named = [c for c in numeric if (c.role in SPEEDS or words.CLASS.search(c.words)) and not _is_frequency(c)]
    named.sort(key=lambda column: column.role not in SPEEDS)
    labels = (named or numeric)[0]
    frequencies = _frequency_columns(sheet, [labels])
    if not forced and (_is_time(labels) or words.INDEX.search(labels.words)):
        return None
    speeds, directions = sheet.first_numbers(labels), _directions(sheet, labels)
    if not frequencies and _are_classes(speeds) and (humps := _humps(sheet, numeric, labels)):
        message = f"By its values, {quoted(humps[0].label)} holds frequencies, so this is read as a table."
        notices.append(Notice("kind_assumed", message))
        return TableShape(labels, humps)
    if not frequencies:
        if named and not directions and len(speeds) > 4 and _are_classes(speeds):
            raise WindfitError(
                "The speeds run in even steps like classes, but no column holds frequencies; cumulative ones and a "
                "power curve will not do. Add a frequency column, or set the kind to series."
            )
        return _long_rows(sheet, numeric, notices)
    shape = TableShape(labels, frequencies, directions=directions)
    if forced:
        return shape
    if named and _is_frequency(frequencies[0]):
        if len(set(speeds)) > 2 and not _are_classes(np.unique(speeds)):
            message = "The speeds are not even classes, but a column gives frequencies, so this is read as a table."
            notices.append(Notice("kind_assumed", message))
        return shape
    if not _are_classes(speeds):
        is_counted = named and frequencies[0].words in ("count", "counts", "n") and _are_classes(np.unique(speeds))
        is_counted = is_counted and len(numeric) == 2 + bool(directions)
        return _long_rows(sheet, numeric, notices) or (shape if is_counted else None)
    if not sheet.grid.is_short:
        return None
    if named or _is_amount(frequencies[0]) or sector_centres([column.name for column in frequencies]):
        return shape
    if _has_readings(sheet, labels):
        return None
    is_table = any(_look_like_frequencies(sheet.first_numbers(column)) for column in frequencies)
    if speeds[-1] <= 60:
        what = "speed classes and their frequencies" if is_table else "a counter and single readings"
        message = f"No header says what the columns are, so they are read as {what}. Set series or table if not."
        notices.append(Notice("kind_assumed", message))
    return shape if is_table else None


def _humps(sheet: Sheet, numeric: list[Column], labels: Column) -> list[Column]:
    """Columns under a bare letter, such as P, whose values are frequencies. A power curve has a flat top."""
    lettered = {c: sheet.first_numbers(c) for c in numeric if c != labels and len(c.words) == 1 and not c.dimension}
    return [
        column
        for column, numbers in lettered.items()
        if _look_like_frequencies(numbers) and np.count_nonzero(numbers == numbers.max()) <= 2
    ]


def _long_rows(sheet: Sheet, numeric: list[Column], notices: list[Notice]) -> TableShape | None:
    """Rows that give each pair of a few speeds and a few directions once."""
    if len(numeric) > 4:
        return None
    for speeds, directions in permutations(numeric, 2):
        if directions.role in SPEEDS or speeds.role is Role.DIRECTION:
            continue
        first, second = sheet.first_numbers(speeds), sheet.first_numbers(directions)
        if len(first) != len(second) or len(first) < 12 or first.max() > limits.SPEED:
            continue
        is_crossed = len(set(zip(first, second, strict=True))) == len(first) > 0.7 * len(set(first)) * len(set(second))
        is_direction = directions.role is Role.DIRECTION or 180 <= second.max() <= 360
        frequencies = _frequency_columns(sheet, [speeds, directions])
        frequencies = frequencies or [column for column in numeric if column not in (speeds, directions)]
        if is_crossed and is_direction and frequencies and min(len(set(first)), len(set(second))) > 1:
            if not _is_amount(frequencies[0]):
                message = "The rows are read as speed, direction and frequency. Set series or table if they are not."
                notices.append(Notice("kind_assumed", message))
            return TableShape(speeds, frequencies, directions=directions)
    return None


def _frequency_columns(sheet: Sheet, taken: list[Column]) -> list[Column]:
    """Columns that could hold frequencies, the likeliest first."""
    found = []
    for column in sheet.columns:
        if column in taken or not _may_be_frequencies(column):
            continue
        is_sector = bool(compass_points([column.name])) or not math.isnan(sector_degrees(column.name))
        cells = [
            row[column.index] for row in sheet.layout.sample if not is_summary_label(row[taken[0].index] or row[0])
        ]
        numbers = parse_frequencies(cells)[0]
        numbers = numbers[~np.isnan(numbers)]
        if (len(numbers) or is_sector) and (_is_amount(column) or not _only_rises(numbers)):
            found.append(column)
    return sorted(found, key=lambda column: (not words.WHOLE_PERIOD.search(column.words), not _is_amount(column)))


def _may_be_frequencies(column: Column) -> bool:
    if compass_points([column.name]) or words.AMOUNT.fullmatch(column.words):
        return True  # other vocabulary also claims "W" and "Count"
    if words.DERIVED.search(column.words):
        return False
    if _is_frequency(column):
        return True
    is_unclaimed = column.role is Role.UNKNOWN or (column.role is Role.PASSED_OVER and _is_amount(column))
    return is_unclaimed and not (words.MIDPOINT.search(column.words) or words.INDEX.search(column.words))


def _directions(sheet: Sheet, labels: Column) -> Column | None:
    """A column of directions, as opposed to the column of one sector or a corner such as "Speed/Direction"."""
    found = (column for column in sheet.columns if column.role is Role.DIRECTION and column != labels)
    return next((column for column in found if not re.search(r"\d\s*$|\d°", column.name)), None)


def _is_frequency(column: Column) -> bool:
    return bool(words.FREQUENCY.search(column.words)) and not re.search(
        r"\b(?:hz|grid)\b|precip|rain|snow", column.words
    )


def _is_amount(column: Column) -> bool:
    text = re.sub(r"\bkm h\b", "", column.words)
    return _is_frequency(column) or (bool(words.AMOUNT.search(text)) and column.role not in SPEEDS)


def _is_time(column: Column) -> bool:
    name = column.words
    return bool(words.TIME.search(name)) or any(pattern.fullmatch(name) for pattern in words.TIME_PARTS.values())


def _has_times(sheet: Sheet) -> bool:
    parts = find_time_columns(sheet)
    return has_dates(parts) or "clock" in parts


def _has_readings(sheet: Sheet, *labels: Column) -> bool:
    """Whether another column is named as a speed and goes up and down like readings."""
    others = [c for c in sheet.columns if c.role in SPEEDS and c not in labels and not _is_frequency(c)]
    return any((np.diff(sheet.first_numbers(column)) < 0).any() for column in others)


def _are_classes(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    if len(steps) < 2 or not ((steps > 0).all() or (steps < 0).all()):
        return False
    return bool(np.isclose(steps, np.median(steps), rtol=0.05).mean() >= 0.5)


def _only_rises(numbers: Floats) -> bool:
    """Midpoints, counters and cumulative frequencies."""
    steps = np.diff(numbers)
    return len(steps) >= 4 and bool((steps >= 0).all() and (steps > 0).sum() >= 4)


def _look_like_frequencies(numbers: Floats) -> bool:
    if len(numbers) < 3:
        return False
    if any(math.isclose(numbers.sum(), whole, rel_tol=0.01) for whole in (1, 100, 1000)):
        return True
    # One hump that dies away, where readings would wander.
    wander = np.abs(np.diff(numbers, prepend=0, append=0)).sum()
    return bool(wander < 2.6 * numbers.max() and numbers[-1] < 0.2 * numbers.max())
