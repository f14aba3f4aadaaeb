"""Blank the short tables of workings that people put beside their readings."""

from dataclasses import replace

from weibull_core.io.containers.parts import Text
from weibull_core.io.grids.calendars import MOST_BYTES, rows_of
from weibull_core.io.grids.grid import Grid, tab_separated

FEWEST_ROWS = 100


def without_side_tables(text: Text) -> Text | None:
    """The same rows, without the columns that end in the upper half. None if there are no such columns."""
    if len(text.content) > MOST_BYTES or len((grid := Grid.of_text(text)).head) < FEWEST_ROWS:
        return None
    middle = len(grid.head) // 2
    upper, lower = (_filled_columns(rows) for rows in (grid.head[:middle], grid.head[middle:]))
    if not (short := upper - lower):
        return None
    rows = []
    for row in rows_of(grid):
        is_title = not any(row[1:])
        rows.append(row if is_title else ["" if column in short else cell for column, cell in enumerate(row)])
    return replace(text, content=tab_separated(rows), encoding=None)


def _filled_columns(rows: list[list[str]]) -> set[int]:
    return {column for row in rows for column, cell in enumerate(row) if cell}
