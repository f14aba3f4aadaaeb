"""Find the vanes, and how each writes its directions."""

import math
import re

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import evidence
from weibull_core.io.columns.naming import Column, Role
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.compass import compass_points
from weibull_core.io.grids.numbers import distinct_cells
from weibull_core.io.series.coding import Coding
from weibull_core.notices import Notice

_TENS_CODES = (88, 99)  # variable, or no data
FOLLOWS_THE_SPEED = 0.6  # correlation; a turbine's power has more


def named_vanes(sheet: Sheet, taken: list[Column]) -> list[Column]:
    return [c for c in sheet.columns if c.role is Role.DIRECTION and c not in taken and not _is_of_gust(sheet, c)]


def unnamed_vanes(sheet: Sheet, taken: list[Column], speeds: Floats) -> list[Column]:
    """Compass points, or numbers that fill a circle or are wind in degrees, and that do not follow the speed."""
    found = []
    for column in sheet.columns[:200]:
        if column.role is not Role.UNKNOWN or column in taken or words.OTHER_QUANTITY.search(column.words):
            continue
        if column.dimension not in (None, "angle"):
            continue
        numbers = sheet.sampled(column)
        if np.isnan(numbers).mean() > 0.5:
            cells = sheet.layout.cells(column.index)
            points = compass_points(list(set(cells)))
            is_vane = len(set(points.values())) > 3 and 2 * sum(cell in points for cell in cells) > len(cells)
        else:
            is_wind_in_degrees = column.dimension and words.names_wind(column.words) and evidence.is_angle(numbers)
            is_round = is_wind_in_degrees or evidence.fills_circle(numbers)
            is_vane = is_round and abs(evidence.correlation(numbers, speeds)) < FOLLOWS_THE_SPEED
        if is_vane:
            found.append(column)
    return found


def direction_coding(sheet: Sheet, column: Column, speeds: Floats, is_chosen: bool) -> Coding | str:
    """Or why the column cannot be used, completing the sentence "its values …". `speeds` are of the sample."""
    numbers, name = sheet.sampled(column), quoted(column.label)
    values = evidence.known(numbers)

    def coding(assumption: str = "", factor: float = 1, lowest: float = 0, codes: tuple[float, ...] = ()) -> Coding:
        notices = (
            (Notice("direction_assumed", f"The directions in {name} {assumption}.", factor == 1),) if assumption else ()
        )
        points = (
            compass_points(distinct_cells(sheet.sample.columns[column.index])[0][:200])
            if len(values) < len(numbers)
            else {}
        )
        return Coding(column, (lowest, 360.001), factor, 0, codes, points, is_circular=True, notices=notices)

    plain, text = coding(), column.description.lower()
    if plain.words or not len(values):
        return plain if plain.words else "are not directions"
    small = values[~np.isin(values, _TENS_CODES)]
    is_whole, is_many = bool((values % 1 == 0).all()), len(values) >= evidence.ENOUGH
    top, negatives = small.max(initial=0), values[(values < 0) & (values >= -180)]
    if np.abs(values).max() <= 2 * math.pi + 0.01 and not is_whole and (len(values) >= 50 or re.search(r"\brad", text)):
        return coding("are read as radians", 180 / math.pi, -180)
    if len(np.unique(negatives)) > 2 and values.max() <= 180:
        if len(values) >= 500 and np.mean(np.abs(values) < 30) > 0.85 and not is_chosen:
            return "stay near 0, like an angle to a turbine's nacelle"
        return coding("run from −180° to 180°, and are read with 0° as north", lowest=-180)
    if top <= 36 and is_whole and re.search(r"(?<!\d)10 ?'?s|tens|decenas|dizaines", text):
        return coding(factor=10, codes=(0,) * bool(top == 36))
    if 0 < top <= 36 and is_whole and is_many and len(np.unique(small)) > 2 and not re.search("°|deg", text):
        # Codes for 8, 16 or 32 points never reach 36, as a long record in tens of degrees does.
        if top <= 16 or (top <= 32 and len(values) > 500):
            return "look like codes for compass points"
        return coding("never pass 36, so they are read as tens of degrees", 10, codes=(0,) * bool(top == 36))
    if top <= 36 and len(values) > 500 and not is_chosen and not evidence.is_constant(values):
        return "never pass 36°"
    if np.mean((values < 0) | ((values > 360) & (values != 990))) > 0.5 and len(np.unique(values[values > 360])) > 5:
        return "are mostly outside 0° to 360°"
    if _zero_is_variable(sheet, numbers[speeds > 0]):
        return coding("have 0 for a variable wind, which is given no direction", codes=(0,))
    return plain


def _zero_is_variable(sheet: Sheet, moving: Floats) -> bool:
    """Weather stations write north as 360. Unknown ones show it by far more zeros than their neighbours have."""
    values = moving[(moving >= 0) & (moving <= 360)]
    zeros = np.count_nonzero(values == 0)
    if sheet.format.zero_is_variable:
        return bool(zeros)
    neighbours = np.count_nonzero(np.isin(values, (10, 20, 340, 350))) / 4
    is_station = bool((values % 10 == 0).all() and (values == 360).any()) and len(np.unique(values)) > 12
    return is_station and bool(zeros > max(3 * neighbours, 10))


def _is_of_gust(sheet: Sheet, column: Column) -> bool:
    """A bare "Dir" between a gust and its time of day."""
    if not 0 < column.index < len(sheet.columns) - 1:
        return False
    before, after = sheet.columns[column.index - 1], sheet.columns[column.index + 1]
    return bool(words.GUST.search(before.words) and words.TIME_PARTS["hour"].fullmatch(words.normalised(after.name)))
