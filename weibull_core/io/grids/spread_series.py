"""Read one series that is spread over a column for each hour of the day, or for each month."""

import calendar
import re
from datetime import datetime, timedelta
from itertools import pairwise

from weibull_core.io import vocabulary as words
from weibull_core.io.grids.calendars import MOST_BYTES, TOP_ROWS, YEAR, month_columns, rows_of, series_grid
from weibull_core.io.grids.cells import Kind, kind_of
from weibull_core.io.grids.dates import nominal_year, split_timestamp
from weibull_core.io.grids.grid import Grid

FEWEST_HOURS, WIDEST = 3, 60  # columns
FEWEST_READINGS, MOST_CLASSES = 28, 100  # rows; a table of means has fewer, and one of speed classes no more
MINUTES_A_DAY = 1_440
_HOUR = re.compile(r"(?i)(?P<stem>[^\W\d]{1,8}[ _]?)?(?P<hour>\d\d?)(?P<clock>:?00(?::00)?)? ?(?P<mark>h|z|utc|lst)?")
_WORD = re.compile(r"[^\W\d_]+")


def stacked(grid: Grid, chosen: str | None) -> Grid | None:
    """The grid with one reading a row. None if it is no such grid, or if one of its columns is `chosen`."""
    if len(grid.content) > MOST_BYTES:
        return None
    for start, row in enumerate(grid.head[:TOP_ROWS]):
        if not FEWEST_HOURS < len(row) <= WIDEST or kind_of(row[0]) is Kind.TIME:
            continue
        hours = _hour_columns(row)
        months = {} if hours else month_columns([_month_in(cell) for cell in row])
        if any(row[column] == chosen for column in hours or months):
            return None
        if hours and (series := _stacked_hours(grid, start, hours)):
            return series
        if months:
            return _stacked_months(grid, start, months)
    return None


def _hour_columns(row: list[str]) -> dict[int, int]:
    """Hour by column. Bare numbers could be heights or classes, so they must go evenly round the clock."""
    labels = {column: label for column, cell in enumerate(row) if (label := _HOUR.fullmatch(cell))}
    hours = {column: int(label["hour"]) for column, label in labels.items()}
    stems = {(label["stem"] or "").strip(" _").lower() for label in labels.values()}
    if len(hours) < FEWEST_HOURS or min(hours) == 0 or max(hours.values()) > 24 or len(stems) > 1:
        return {}
    steps = {(later - earlier) % 24 for earlier, later in pairwise(hours.values())}
    is_round = len(steps) == 1 and min(steps) * len(hours) == 24
    stem = stems.pop()
    if stem and not words.TIME_PARTS["hour"].fullmatch(stem):
        return hours if is_round and 0 in hours.values() else {}  # no sensor stands at 0 m
    is_clock = all(label["clock"] or label["mark"] for label in labels.values())
    is_padded = any(re.fullmatch(r"0\d", label["hour"]) for label in labels.values())
    is_spelled = is_clock or (is_padded and len(steps) == 1 and min(steps) > 1)
    return hours if is_round or (is_spelled and len(set(hours.values())) == len(hours)) else {}


def _date_of(cells: list[str], parts: dict[str, int]) -> str | None:
    if date := next((cell for cell in cells if kind_of(cell) is Kind.TIME), None):
        return split_timestamp(date)[0]
    numbers = [cells[column] for column in parts.values()]
    return "-".join(numbers) if len(numbers) == 3 and YEAR.fullmatch(numbers[0]) else None


def _stacked_hours(grid: Grid, start: int, hours: dict[int, int]) -> Grid | None:
    row, first = grid.head[start], min(hours)
    parts = {
        part: column
        for part in ("year", "month", "day")
        for column in range(first)
        if words.TIME_PARTS[part].fullmatch(words.normalised(row[column]))
    }
    stamps = [cell for cells in grid.head[start + 1 :] for cell in cells[:first] if kind_of(cell) is Kind.TIME]
    if len({split_timestamp(stamp)[1] for stamp in stamps}) > 1:  # the rows have their own hours
        return None
    days = {}
    for index, cells in enumerate(rows_of(grid)[start + 1 :], start + 2):
        cells = cells + [""] * len(row)
        if date := _date_of(cells[:first], parts):
            days[index] = date, cells
    # Where a date has several rows, the cells before the hours say what each one holds.
    has_repeats = len({date for date, _ in days.values()}) < len(days)
    others = [column for column in range(first) if has_repeats and column not in parts.values()]
    distinct = {column: {cells[column] for _, cells in days.values()} for column in others}
    keys = [column for column, own in distinct.items() if len(own) > 1 and Kind.TIME not in map(kind_of, own)]

    hours = hours | {max(hours): hours[max(hours)] or 24}
    message = "The file has a column for each hour; they are read as one series."
    if list(hours.values()) != sorted(hours.values()):
        message += " The hours pass midnight, and all are placed on the date of their row."
    lines = [
        [f"{date} {hours[column]:02}:00", *(cells[key] for key in keys), cells[column]]
        for date, cells in days.values()
        for column in sorted(hours, key=hours.__getitem__)
    ]
    names = [*(row[key] for key in keys), "Grid cells" if keys else ""]
    origins = [index for index in days for _ in hours]
    corner = " ".join([row[0], re.sub(r"\d.*", "", row[first])]).strip()
    return series_grid(grid.head[:start], corner, names, lines, origins, message) if lines else None


def _month_in(cell: str) -> str:
    return next((word for word in _WORD.findall(cell) if words.month_number(word)), cell)


def _stacked_months(grid: Grid, start: int, months: dict[int, int]) -> Grid | None:
    header, first = grid.head[start], min(months)
    rows = [cells + [""] * len(header) for cells in rows_of(grid)[start + 1 :]]
    if not _are_readings(header[:first], [cells[:first] for cells in rows if any(cells)]):
        return None
    columns = {column: [cells[column] for cells in rows] for column in months}
    for cells in columns.values():
        while cells and not cells[-1]:
            cells.pop()
    title = " ".join(cell for cells in grid.head[:start] for cell in cells)
    stamps = _stamps(months, {column: len(cells) for column, cells in columns.items()}, header, title)
    message = "The file has a column for each month; they are read as one series. "
    if stamps:
        message += f"Each fills its month, so the readings are dated in even steps from {stamps[0]}."
    else:
        message += "They do not fill their months evenly, so the readings have no times."
    lines = [[cell] for cells in columns.values() for cell in cells]
    lines = [[stamp, *line] for stamp, line in zip(stamps, lines, strict=True)] if stamps else lines
    origins = [start + 2 + index for cells in columns.values() for index in range(len(cells))]
    corner = header[first].replace(_month_in(header[first]), "").strip(" _")
    return series_grid(grid.head[:start], corner, [""], lines, origins, message) if lines else None


def _are_readings(names: list[str], keys: list[list[str]]) -> bool:
    """From the columns before the months. Months also head frequency tables and calendars, which need such a key."""
    if not names:
        return len(keys) >= FEWEST_READINGS
    corner = words.normalised(" ".join(names))
    is_keyed = any(pattern.search(corner) for pattern in (words.CLASS, words.SPEED, words.TIME_PARTS["year"]))
    if is_keyed or len(keys) <= MOST_CLASSES:
        return False
    return len(set(map(tuple, keys))) == len(keys) and not any(YEAR.fullmatch(cell) for cell in keys[0])


def _stamps(months: dict[int, int], counts: dict[int, int], header: list[str], title: str) -> list[str]:
    """Times for the readings, if every month has the same whole number of them a day."""
    first = min(months)
    a_day = round(counts[first] / calendar.monthrange(2001, months[first])[1]) or 1
    has_leap_day = any(month == 2 and counts[column] == 29 * a_day for column, month in months.items())
    years = set(YEAR.findall(header[first]) or YEAR.findall(title))
    year = int(years.pop()) if len(years) == 1 else nominal_year(has_leap_day)
    stamps = []
    for column, month in months.items():
        if month == 1 and column != first:
            year += 1
        if MINUTES_A_DAY % a_day or counts[column] != a_day * calendar.monthrange(year, month)[1]:
            return []
        opening, step = datetime(year, month, 1), timedelta(minutes=MINUTES_A_DAY // a_day)
        stamps += [f"{opening + number * step:%Y-%m-%d %H:%M}" for number in range(counts[column])]
    return stamps
