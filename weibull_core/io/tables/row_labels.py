"""Whether the rows of a table stand for periods or for sectors, and for which."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.io import vocabulary as words
from weibull_core.io.columns.naming import Column
from weibull_core.io.tables.shape import sector_centres
from weibull_core.preparation.months import MONTH_DAYS
from weibull_core.preparation.timing import MONTH_NAMES

Rows = Sequence[Sequence[str]]

LABEL_COLUMNS = 3  # labels stand among the first so many
SECTOR_COUNTS = (8, 12, 16, 18, 24, 36)
_YEAR = r"(?:19|20)\d\d"


@dataclass(frozen=True)
class Period:
    label: str
    days: float


def periods_of(columns: list[Column], rows: Rows) -> list[Period] | None:
    """Months, years or seasons, each of which has one row."""
    first = columns[:LABEL_COLUMNS]
    if len(rows) < 2:
        return None
    cells = {column: [row[column.index] for row in rows] for column in first}
    years = next((own for own in cells.values() if all(re.fullmatch(_YEAR, cell) for cell in own)), None)
    periods = None
    for column, own in cells.items():
        months = [_month(cell, bool(words.TIME_PARTS["month"].fullmatch(column.words))) for cell in own]
        if all(months):
            dated = [
                (int(years[row]) if years else year, month) for row, (year, month) in enumerate(filter(None, months))
            ]
            periods = [_of_month(*pair) for pair in dated]
            break
        if all(words.SEASON.search(words.normalised(cell)) for cell in own):
            periods = [Period(f"{years[row]} {cell}" if years else cell, 1) for row, cell in enumerate(own)]
            break
    if periods is None and years:
        periods = [Period(year, 365 + calendar.isleap(int(year))) for year in years]
    return periods if periods and len(set(periods)) == len(periods) else None


def _month(cell: str, is_named: bool) -> tuple[int | None, int] | None:
    """Its year, if it has one, and its number. A spreadsheet writes a month as its first day."""
    text = re.sub(r"(?<=\d{4}-\d\d)-01(?:[ T]00:00(?::00)?)?$", "", cell)
    year = re.search(rf"(?<!\d){_YEAR}(?!\d)", text)
    rest = (text.replace(year[0], "", 1) if year else text).strip(" -/.,")
    number = int(rest) if (year or is_named) and re.fullmatch(r"0?[1-9]|1[0-2]", rest) else words.month_number(rest)
    return (int(year[0]) if year else None, number) if number else None


def _of_month(year: int | None, month: int) -> Period:
    if year:
        return Period(f"{year}-{month:02}", calendar.monthrange(year, month)[1])
    return Period(MONTH_NAMES[month - 1], float(MONTH_DAYS[month - 1]))


def sectors_of(columns: list[Column], rows: Rows, may_be_numbered: bool) -> Floats | None:
    """The centres [°] of even sectors, each of which has one row. Numbered ones start at north."""
    cells = [[row[column.index] for row in rows] for column in columns[:LABEL_COLUMNS]]
    for own in cells:
        if len(centres := sector_centres(own)) == len(rows) > 0:
            return np.array([centres[cell] for cell in own])
    counters = [[str(number) for number in range(start, start + len(rows))] for start in (0, 1)]
    if may_be_numbered and len(rows) in SECTOR_COUNTS and cells[0] in counters:
        return np.linspace(0, 360, len(rows), endpoint=False)
    return None
