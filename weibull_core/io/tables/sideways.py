"""Turn data that run across the page into columns."""

from itertools import zip_longest

from weibull_core.io import vocabulary as words
from weibull_core.io.compass import compass_points
from weibull_core.io.grids.cells import VALUES, kind_of
from weibull_core.io.grids.class_labels import CALM, parse_class_label
from weibull_core.io.grids.grid import Grid
from weibull_core.io.grids.header_facts import is_speed_unit
from weibull_core.io.tables.shape import restored_ranges, sector_centres
from weibull_core.notices import Notice

MOST_ROWS = 100
MOST_STATISTICS = 8


def turned(grid: Grid) -> Grid | None:
    """The grid with rows and columns exchanged, or None if it already runs down the page."""
    filled = [index for index, row in enumerate(grid.head) if any(row)]
    if not grid.is_short or not filled or len(filled) > MOST_ROWS:
        return None
    start = next((index for index in filled if _lies_sideways(grid.head, index, filled)), None)
    if start is None:
        return None
    titles = [[" ".join(cell for cell in row if cell)] for row in grid.head[:start] if any(row)]
    columns = list(zip_longest(*(grid.head[index] for index in filled if index >= start), fillvalue=""))
    notice = Notice("sideways", "The data run across the page, so rows and columns are exchanged.", minor=True)
    return Grid.of_rows([*titles, *columns], notice, None)


def _lies_sideways(rows: list[list[str]], index: int, filled: list[int]) -> bool:
    cells = [cell for cell in rows[index] if cell]
    if len(cells) < 4 or any(kind_of(rows[i][0]) in VALUES for i in filled if i < index):
        return False
    if _has_statistics_in_rows([rows[i] for i in filled if i > index]):
        return True
    labels = {parse_class_label(cell) for cell in cells} - {None, CALM}
    below = [rows[i] for i in filled if i > index]
    are_ranges = len(labels) + len(restored_ranges(cells[:100])) >= max(3, len(cells) / 2)
    if are_ranges and not sector_centres(cells) and not any(label and label.lower > 1800 for label in labels):
        # Columns for hours or periods beside a column of classes are not classes themselves.
        return sum(bool(parse_class_label(row[0])) for row in below) < 3 or bool(sector_centres([r[0] for r in below]))
    if sum(kind_of(cell) in VALUES for cell in cells[1:]) < max(4, 0.8 * (len(cells) - 1)):
        return False
    if len(filled) == 1:
        return True
    names = [row[0] for row in [rows[index], *below]]
    if any(kind_of(name) in VALUES for name in names[1:]) or len(names) >= 2 * len(cells):
        return False
    plain = [words.normalised(name) for name in names]
    is_named = any(words.SPEED.search(n) or words.BARE_SPEED.fullmatch(n.split(" ")[0]) for n in plain)
    is_named = is_named or any(map(is_speed_unit, names)) or bool(compass_points(names[1:]))
    return is_named and all(sum(kind_of(cell) in VALUES for cell in row) >= 3 for row in below[:2])


def _has_statistics_in_rows(below: list[list[str]]) -> bool:
    """Such as rows for A and k under sectors, or for the mean and the sd under months."""
    if len(below) < 2 or not all(sum(kind_of(cell) in VALUES for cell in row) >= 3 for row in below[:2]):
        return False
    names = [words.normalised(row[0]) for row in below]
    has_spread = any(p.search(name) for name in names for p in (words.SHAPE, words.DEVIATION, words.POWER_DENSITY))
    return has_spread and len(below) <= MOST_STATISTICS and not any(kind_of(row[0]) in VALUES for row in below)
