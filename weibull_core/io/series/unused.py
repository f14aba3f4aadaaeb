"""Once the roles are given, name a column that is left although its unit or its values offer an empty role."""

from collections.abc import Callable, Collection

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import evidence
from weibull_core.io.columns.cups import Cup, sampled_speeds
from weibull_core.io.columns.naming import SPEEDS, Column, Role
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.grids.legends import place_key
from weibull_core.io.series.air_columns import pressure_coding, temperature_coding
from weibull_core.io.series.coding import Coding
from weibull_core.io.series.directions import direction_coding
from weibull_core.io.series.times import as_time
from weibull_core.notices import Notice

MOST_JUDGED = 200
IN_ORDER = 0.95  # of the steps of a time
KELVINS, HECTOPASCALS = (230, 320), (850, 1_060)  # which few other quantities keep within


def unused_notices(sheet: Sheet, free: list[Column], cup: Cup, filled: Collection[str]) -> list[Notice]:
    """`free` are the columns without a role, and `filled` the roles that have a column."""
    free = [column for column in free[:MOST_JUDGED] if not place_key(column.name)]
    notices = []
    for role, (could_be, loss) in _ROLES.items():
        option = f"{role}_column"
        if role in filled or getattr(sheet.options, option):
            continue
        if column := next((column for column in free if could_be(sheet, column)), None):
            message = f"{quoted(column.label)} is not used, but could be the {role}{loss}. "
            message += f"Choose it as such if it is (--{role}-column on the command line)."
            notices.append(Notice("column_unused", message, not loss, f"unused {role}", remedy={option: column.label}))
    others = [Cup(column) for column in free if column.role in SPEEDS and column.unit and not column.pressure_level]
    chosen = sampled_speeds(sheet, [cup])[cup] if others else np.empty(0)
    for other, speeds in sampled_speeds(sheet, others).items():
        if _is_other_wind(speeds, chosen):
            message = (
                f"{quoted(other.label)} is not used, but could be a wind speed too. "
                "Choose it as the column to fit it (--column on the command line)."
            )
            return [*notices, Notice("column_unused", message, True, "unused speed", remedy={"column": other.label})]
    return notices


def _is_other_wind(speeds: Floats, chosen: Floats) -> bool:
    """Rather than the chosen cup's maximum, minimum or sd."""
    if len(evidence.known(speeds)) < max(evidence.ENOUGH, len(evidence.known(chosen)) / 2):
        return False
    return not (evidence.doubt_of_speed(speeds) or evidence.is_deviation_of(speeds, chosen))


def _could_be_time(sheet: Sheet, column: Column) -> bool:
    if column.role is not Role.UNKNOWN or words.INDEX.search(column.words):
        return False
    if not as_time(sheet, [column]).keys() & {"date", "serial"}:
        return False
    steps = np.diff(sheet.first_numbers(column))
    return len(steps) > 0 and bool(np.mean(steps > 0) >= IN_ORDER)


def _could_be_direction(sheet: Sheet, column: Column) -> bool:
    is_named = words.DIRECTION.search(column.words) and not column.dimension
    is_other = words.DEVIATION.search(column.words) or words.NOT_A_VANE.search(column.words)
    if is_other or not (is_named or column.dimension == "angle") or not evidence.is_angle(sheet.sampled(column)):
        return False
    return isinstance(direction_coding(sheet, column, np.ones(sheet.sample.length), is_chosen=True), Coding)


def _could_be_temperature(sheet: Sheet, column: Column) -> bool:
    return _is_air(sheet, column, "temperature", KELVINS) and isinstance(temperature_coding(sheet, column), Coding)


def _could_be_pressure(sheet: Sheet, column: Column) -> bool:
    is_air = _is_air(sheet, column, "pressure", HECTOPASCALS, 100)
    return is_air and isinstance(pressure_coding(sheet, column, is_chosen=False), Coding)


def _is_air(sheet: Sheet, column: Column, dimension: str, usual: tuple[float, float], factor: float = 1) -> bool:
    """By its unit, or by values in the usual range or `factor` times that."""
    if column.role is not Role.UNKNOWN or words.NOT_AIR.search(column.words) or column.pressure_level:
        return False
    if column.dimension or len(values := sheet.first_numbers(column)) < evidence.ENOUGH:
        return column.dimension == dimension
    low, high = np.quantile(values, [0.1, 0.9])
    is_usual = any(usual[0] * each < low < high < usual[1] * each for each in (1, factor))
    return is_usual and not evidence.is_counter(values)


# With what is lost without each. Air moves no figure until its density is asked for, so it is only a note.
_ROLES: dict[str, tuple[Callable[[Sheet, Column], bool], str]] = {
    "time": (_could_be_time, ", which the views by time need"),
    "direction": (_could_be_direction, ", which the rose needs"),
    "temperature": (_could_be_temperature, ""),
    "pressure": (_could_be_pressure, ""),
}
