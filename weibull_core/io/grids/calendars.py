"""Read the calendar grids that weather offices hand out as one series."""

import calendar
import re
from itertools import pairwise

from weibull_core.errors import WindfitError
from weibull_core.io import vocabulary as words
from weibull_core.io.grids.cells import Kind, kind_of
from weibull_core.io.grids.dates import nominal_year, split_timestamp
from weibull_core.io.grids.grid import Grid
from weibull_core.io.grids.numbers import parse_number
from weibull_core.io.grids.separators import logical_lines, split_line
from weibull_core.notices import Notice

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
YEAR = re.compile(r"(?<![\d.,])(?:1[89]|20)\d\d(?!\d|[.,]\d)")
_HOUR = re.compile(r"[Hh]?(\d\d?)(?::00(?::00)?|h)?")
_DAY_OF_HOURS = (list(range(24)), list(range(1, 25)))
TOP_ROWS = 100
MOST_BYTES = 2**24

# By (year or 0, month, day): the row, and the cell of each quantity in the grid.
_Cells = dict[tuple[int, int, int], tuple[int, dict[str, str]]]


def melted(grid: Grid, name: str) -> Grid | None:
    """The grid with one reading a row, or None if it is no calendar. Its sheet's `name` may give the month."""
    return _melted_days(grid, name) or _melted_calendar(grid)


def rows_of(grid: Grid) -> list[list[str]]:
    if grid.is_short:
        return grid.head
    return [split_line(line.decode(errors="replace"), grid.separator) for line in logical_lines(grid.content)]


def month_columns(row: list[str]) -> dict[int, int]:
    """Month by column, if the row heads the months in order."""
    if len(row) < 4 or (kind_of(row[0]) is Kind.TIME and kind_of(row[2]) is Kind.NUMBER):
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
    top = grid.head[:TOP_ROWS]
    start = next((index for index, row in enumerate(top) if month_columns(row) or _day_columns(row)), None)
    if start is None or len(grid.content) > MOST_BYTES or not _rows_are_dates(top[start], top[start + 1 :]):
        return None
    cells = _calendar_cells(rows_of(grid), start)
    if len(cells) < 12:
        return None
    default_year = nominal_year(any(map(_is_reading, cells.get((0, 2, 29), (0, {}))[1].values())))
    message = "The file is a calendar grid; its cells are read as one series."
    if not all(year for year, _, _ in cells):
        message += f" Dates without a year are placed in {default_year}."
    series = list(dict.fromkeys(name for _, values in cells.values() for name in values))
    lines, origins = [], []
    for (year, month, day), (origin, values) in sorted(cells.items()):
        year = year or default_year
        # 30 February holds filler. A reading there is kept, and is reported for its unreadable date.
        if day <= calendar.monthrange(year, month)[1] or any(map(_is_reading, values.values())):
            lines.append([f"{year}-{month:02}-{day:02}", *(values.get(name, "") for name in series)])
            origins.append(origin + 1)
    return series_grid(top[:start], top[start][0], series, lines, origins, message)


def _rows_are_dates(header: list[str], rows: list[list[str]]) -> bool:
    """Months also head frequency tables, whose classes 1, 2, 3 look like days."""
    corner = words.normalised(" ".join(header[: min(month_columns(header) or [1])]))
    patterns = (words.TIME, *(words.TIME_PARTS[part] for part in ("year", "month", "day")))
    if any(pattern.search(corner) for pattern in patterns):
        return not words.CLASS.search(corner)
    has_years = any(YEAR.fullmatch(row[0]) for row in rows)
    has_short_months = any(row[0] == "31" and not parse_number("".join(row[2:3])) >= 0 for row in rows)
    return has_years or has_short_months or any(words.month_number(row[0]) for row in rows)


def _is_reading(cell: str) -> bool:
    return 0 < parse_number(cell) < 90


def _calendar_cells(rows: list[list[str]], start: int) -> _Cells:
    cells: _Cells = {}
    year, months, days = 0, dict[int, int](), dict[int, int]()
    for index, row in enumerate(rows):
        is_header = bool(month_columns(row) or _day_columns(row))
        if is_header:
            months, days = month_columns(row), _day_columns(row)
        first = min(months or days or [0])
        keys = row[:first]
        is_data = index > start and not is_header and sum(kind_of(cell) is Kind.NUMBER for cell in row[first:]) > 0
        years = set(YEAR.findall(" ".join(keys if is_data else row)))
        year = int(years.pop()) if len(years) == 1 else year
        if not is_data:
            continue
        numbers = [int(key) for key in keys if key.isdecimal() and len(key) <= 2]
        named_month = next(filter(None, map(words.month_number, keys)), None)
        position = named_month or (numbers[-1] if numbers else None)
        has_own_year = any(map(YEAR.fullmatch, keys))
        if not position and not (months and has_own_year):
            continue  # a total
        if not 1 <= (position or 1) <= (31 if months else 12):
            return {}
        name = next((key for key in keys if kind_of(key) is Kind.TEXT and not words.month_number(key)), "")
        for column, across in (months or days).items():
            date = (year, across, position or 1) if months else (year, position or 1, across)
            values = cells.setdefault(date, (index, {}))[1]
            if name in values and any(map(_is_reading, row[first:])):
                raise WindfitError(
                    f"Row {index + 1} of the grid repeats a date. Put the year above each block, or in a column."
                )
            values[name] = row[column] if column < len(row) else ""
    return cells


def _melted_days(grid: Grid, name: str) -> Grid | None:
    """The 24 hours down, and the days of a month or whole dates across."""
    if not grid.is_short:
        return None
    hours = [int(m[1]) if (m := _HOUR.fullmatch(row[0])) else -1 for row in grid.head[: TOP_ROWS + 24]]
    start = next((at for at in range(1, len(hours)) if hours[at : at + 24] in _DAY_OF_HOURS), None)
    if start is None or any(hour >= 0 for hour in hours[start + 24 :]):
        return None
    header = grid.head[start - 1]
    dates = {
        column: split_timestamp(cell)[0] for column, cell in enumerate(header) if column and kind_of(cell) is Kind.TIME
    }
    days = {c: int(m[1]) for c, cell in enumerate(header) if c and (m := re.fullmatch(r"\D{0,5}?(\d\d?)", cell))}
    is_month = len(days) >= 28 and list(days.values()) == list(range(1, len(days) + 1))
    if not (is_month or len(dates) >= 5) or words.CLASS.search(corner := words.normalised(header[0])):
        return None
    if words.SPEED.search(corner) and not words.TIME_PARTS["hour"].search(corner):
        return None
    message = "The file has a row for each hour and a column for each day; they are read as one series."
    if is_month:
        title = " ".join([name, *(cell for row in grid.head[:start] for cell in row)])
        months = set(filter(None, map(words.month_number, re.findall(r"[^\W\d_]+", title))))
        years = set(YEAR.findall(title))
        year, month = int(years.pop()) if len(years) == 1 else None, months.pop() if len(months) == 1 else None
        if not (year and month):
            year, month = year or nominal_year(len(days) == 29), month or 1
            message += f" It does not name both month and year, so the days are placed in {year}-{month:02}."
        dates = {column: f"{year}-{month:02}-{day:02}" for column, day in days.items()}
    rows = range(start, start + 24)
    lines = [
        [f"{date} {hours[at]:02}:00", "".join(grid.head[at][c : c + 1])] for c, date in dates.items() for at in rows
    ]
    return series_grid(grid.head[: start - 1], header[0], [""], lines, [at + 1 for at in rows] * len(dates), message)


def series_grid(
    preamble: list[list[str]], corner: str, names: list[str], lines: list[list[str]], origins: list[int], message: str
) -> Grid:
    """Each of the `lines` has a cell for each of the `names`, after its date if it has one."""
    titles = [[" ".join(cell for cell in row if cell)] for row in [*preamble, [corner]] if any(row)]
    is_wind = any(words.SPEED.search(text := words.normalised(title)) or words.WIND.search(text) for (title,) in titles)
    if len(names) == 1 and not words.SPEED.search(words.normalised(names[0])):
        names = ["Wind speed" if is_wind else "Grid cells"]
    notice = Notice("calendar_grid", message, minor=True)
    header = ["Date", *names] if lines and len(lines[0]) > len(names) else names
    return Grid.of_rows([*titles, header, *lines], notice, [0] * (len(titles) + 1) + origins)
