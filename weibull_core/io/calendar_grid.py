"""Read the calendar grids that weather offices hand out as one series."""

import math
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from weibull_core.errors import Notice, WindfitError
from weibull_core.io import vocabulary as words
from weibull_core.io.cells import Kind, kind_of
from weibull_core.io.dates import epoch_days, split_timestamp
from weibull_core.io.grid import Grid
from weibull_core.io.numbers import parse_number
from weibull_core.io.separators import logical_lines, split_line
from weibull_core.io.times import nominal_year

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_YEAR = re.compile(r"(?<![\d.,])(?:1[89]|20)\d\d(?!\d|[.,]\d)")
_TOP_ROWS = 100


def melted(grid: Grid) -> Grid | None:
    """The grid with one reading a row, or None if it is no calendar."""
    return _melted_calendar(grid) or _melted_hours(grid)


def _rows_of(grid: Grid) -> list[list[str]]:
    if grid.is_short:
        return grid.head
    return [split_line(line.decode(errors="replace"), grid.separator) for line in logical_lines(grid.content)]


def _month_columns(row: list[str]) -> dict[int, int]:
    """Month by column, if the row heads the months in order."""
    if len(row) < 4:
        return {}
    named = {column: month for column, cell in enumerate(row) if cell and (month := words.month_number(cell))}
    corner = words.normalised(row[0])
    if len(named) < 3 and (words.TIME_PARTS["day"].search(corner) or words.TIME_PARTS["year"].search(corner)):
        for spelling in (_ROMAN, [str(month) for month in range(1, 13)]):
            named = {
                column: spelling.index(text) + 1
                for column, cell in enumerate(row)
                if (text := cell.lower().lstrip("0")) in spelling
            }
            if len(named) == 12 and "13" not in row:
                break
        else:
            return {}
    in_order = all((later - earlier) % 12 == 1 for earlier, later in pairwise(named.values()))
    return named if len(named) >= 3 and in_order else {}


def _day_columns(row: list[str]) -> dict[int, int]:
    if not 32 <= len(row) <= 45:
        return {}
    days = {column: int(m[1]) for column, cell in enumerate(row) if (m := re.fullmatch(r"\D{0,5}?(\d\d?)", cell))}
    return days if list(days.values()) == list(range(1, 32)) and min(days) > 0 else {}


def _melted_calendar(grid: Grid) -> Grid | None:
    """Days down and months across, months down and days across, or years down and months across."""
    top = grid.head[:_TOP_ROWS]
    start = next((index for index, row in enumerate(top) if _month_columns(row) or _day_columns(row)), None)
    if start is None or len(grid.content) > 2**24:
        return None
    corner = words.normalised(" ".join(top[start][:1]))
    # Under "Wind speed", 1 to 31 are days only if the short months have gaps in the last row.
    has_gaps = any(row[0] == "31" and not parse_number("".join(row[2:3])) >= 0 for row in top)
    is_of_speeds = words.SPEED.search(corner) and not words.TIME_PARTS["day"].search(corner)
    if words.CLASS.search(corner) or (is_of_speeds and not (has_gaps and any(row[0] == "1" for row in top))):
        return None  # a frequency table by month
    rows = _rows_of(grid)
    cells = _calendar_cells(rows, start)
    if len(cells) < 12:
        return None
    notice = Notice("calendar_grid", "The file is a calendar grid; its cells are read as one series.", minor=True)
    if any(year is None for year, _, _ in cells):
        has_leap_day = any(
            (month, day) == (2, 29) and any(map(_is_number, v.values())) for (_, month, day), (_, v) in cells.items()
        )
        notice = replace(notice, message=f"{notice.message} It gives no year, so one is made up.")
    else:
        has_leap_day = False
    series = list(dict.fromkeys(name for _, values in cells.values() for name in values))
    lines, origins = [], []
    for (year, month, day), (origin, values) in sorted(cells.items(), key=lambda item: (item[0][0] or 0, *item[0][1:])):
        year = year or nominal_year(has_leap_day)
        exists = not math.isnan(epoch_days(*np.array([[year], [month], [day]], dtype=float))[0])
        if exists:  # whatever stands at 30 February is filler
            lines.append([f"{year}-{month:02}-{day:02}", *(values.get(name, "") for name in series)])
            origins.append(origin + 1)
    return _series_grid(top[:start], top[start][0], series, lines, origins, notice)


def _is_number(cell: str) -> bool:
    return parse_number(cell) > 0


_Cells = dict[tuple[int | None, int, int], tuple[int, dict[str, str]]]


def _calendar_cells(rows: list[list[str]], start: int) -> _Cells:
    """By (year, month, day): the row, and the cell of each quantity in the grid."""
    cells: _Cells = {}
    year, months, days = None, dict[int, int](), dict[int, int]()
    for index, row in enumerate(rows):
        is_header = bool(_month_columns(row) or _day_columns(row))
        if is_header:
            months, days = _month_columns(row), _day_columns(row)
        first = min(months or days or [0])
        keys = row[:first]
        is_data = index > start and not is_header and sum(kind_of(cell) is Kind.NUMBER for cell in row[first:]) > 0
        years = set(_YEAR.findall(" ".join(keys if is_data else row)))
        year = int(years.pop()) if len(years) == 1 else year
        if not is_data:
            continue
        numbers = [int(key) for key in keys if key.isdecimal() and len(key) <= 2]
        named_month = next(filter(None, map(words.month_number, keys)), None)
        position = named_month or (numbers[-1] if numbers else None)
        has_own_year = any(map(_YEAR.fullmatch, keys))
        if not position and not (months and has_own_year):
            continue  # a total
        if not 1 <= (position or 1) <= (31 if months else 12):
            return {}
        name = next((key for key in keys if kind_of(key) is Kind.TEXT and not words.month_number(key)), "")
        for column, across in (months or days).items():
            date = (year, across, position or 1) if months else (year, position or 1, across)
            values = cells.setdefault(date, (index, {}))[1]
            if name in values and any(map(_is_number, row[first:])):
                raise WindfitError(
                    f"Row {index + 1} of the grid repeats a date. Put the year above each block, or in a column."
                )
            values[name] = row[column] if column < len(row) else ""
    return cells


def _melted_hours(grid: Grid) -> Grid | None:
    """Dates down and the 24 hours across."""
    for start, row in enumerate(grid.head[:_TOP_ROWS]):
        if not 25 <= len(row) <= 35:
            continue
        hours = {
            c: int(m[1]) for c, cell in enumerate(row) if (m := re.fullmatch(r"[Hh]?(\d\d?)(?::00(?::00)?|h)?", cell))
        }
        if list(hours.values()) not in (list(range(24)), list(range(1, 25))) or len(grid.content) > 2**24:
            continue
        lines, origins = [], []
        for index, cells in enumerate(_rows_of(grid)[start + 1 :], start + 2):
            if date := next((cell for cell in cells[: min(hours)] if kind_of(cell) is Kind.TIME), None):
                date = split_timestamp(date)[0]
                lines += [
                    [f"{date} {hour:02}:00", "".join(cells[column : column + 1])] for column, hour in hours.items()
                ]
                origins += [index] * 24
        notice = Notice(
            "calendar_grid", "The file has a column for each hour; they are read as one series.", minor=True
        )
        return _series_grid(grid.head[:start], row[0], [""], lines, origins, notice) if lines else None
    return None


def _series_grid(
    preamble: list[list[str]], corner: str, names: list[str], lines: list[list[str]], origins: list[int], notice: Notice
) -> Grid:
    titles = [[" ".join(cell for cell in row if cell)] for row in [*preamble, [corner]] if any(row)]
    is_wind = any(words.SPEED.search(text := words.normalised(title)) or words.WIND.search(text) for (title,) in titles)
    if len(names) == 1 and not words.SPEED.search(words.normalised(names[0])):
        names = ["Wind speed" if is_wind else "Grid cells"]
    return Grid.of_rows([*titles, ["Date", *names], *lines], notice, [0] * (len(titles) + 1) + origins)
