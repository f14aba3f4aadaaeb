"""The units of temperature and pressure, from their names and their values."""

import re

import numpy as np

from weibull_core import air
from weibull_core.errors import quoted
from weibull_core.io.columns import evidence
from weibull_core.io.columns.naming import Column, Role
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.grids.legends import elevation_of, site_facts
from weibull_core.io.series.coding import Coding
from weibull_core.notices import Notice

_HECTOPASCALS = {"hPa": 1.0, "Pa": 0.01, "kPa": 10.0, "atm": 1013.25, "inHg": 33.8639, "0.1 hPa": 0.1}
_MMHG = 1.33322  # hPa
HIGHEST_HUMIDITY, LOWEST_USUAL_HUMIDITY = 105, 5  # percent
SITE_DENSITIES = (0.6, 1.6)  # kg/m³
LOWLAND_MMHG = (730, 785)  # as hPa, these would be 2,100 to 2,700 m up


def temperature_coding(sheet: Sheet, column: Column) -> Coding | str:
    """Or why the column cannot be used, completing the sentence "its values …"."""
    values, text = evidence.known(sheet.sampled(column)), column.description.lower()
    if not len(values):
        return "are not numbers"
    factor, offset, assumed = 1.0, 0.0, ""
    is_celsius = re.search(r"\b(?:c|degc|celsius)\b", column.words) or "℃" in text
    if re.search(r"(?<![\d.])0[.,]1 ?(?:°|deg|gra|c\b)|tenths", text):
        factor = 0.1
    elif np.median(values) > 180:
        offset = -air.ZERO_CELSIUS
    elif re.search(r"\b(?:f|degf|fahrenheit)\b", column.words) or "℉" in text:
        factor, offset = 1 / 1.8, -32 / 1.8
    elif not is_celsius and (np.median(values) > 42 or np.quantile(values, 0.95) > 55 or _has_inches(sheet)):
        factor, offset, assumed = 1 / 1.8, -32 / 1.8, "°F"
    low, high = np.quantile(values, [0.1, 0.9]) * factor + offset
    if low < air.TEMPERATURE_RANGE[0] or high > 50:
        return "are not air temperatures in °C, °F or K"
    return Coding(
        column, air.TEMPERATURE_RANGE, factor, offset, (99.9, 99.99) * (factor == 1), notices=_assumed(column, assumed)
    )


def pressure_coding(sheet: Sheet, column: Column, is_chosen: bool) -> Coding | str:
    """Station pressures in the usual units do not overlap, except mmHg with hPa, so their size gives the unit."""
    numbers = evidence.known(Coding(column, (0, 0)).numbers(sheet.sample.columns[column.index]))
    is_grouped = "atm" not in column.words.split() and not ((numbers > 0.1) & (numbers < 1)).any()
    values = evidence.known(Coding(column, (0, 0), is_grouped=is_grouped).numbers(sheet.sample.columns[column.index]))
    values = values[(values > 0) & ~np.isin(values, (9999, 9999.9, 99999, 999999))]
    if not len(values):
        return "are not pressures"
    median, assumed = float(np.median(values)), ""
    elevation = elevation_of(site_facts(sheet.layout.preamble))
    expected = None if elevation is None else air.pressure_at_elevation(elevation)
    factor = next(
        (f for f in _HECTOPASCALS.values() if air.PRESSURE_RANGE[0] <= median * f <= air.PRESSURE_RANGE[1]), 0
    )
    if re.search(r"mm ?hg|torr|мм", column.words):
        factor = _MMHG
    elif factor == 1 and median < 810 and not re.search(r"hpa|mb|гпа", column.words):
        is_lowland = LOWLAND_MMHG[0] < median < LOWLAND_MMHG[1]
        is_mercury = abs(median * _MMHG - expected) < abs(median - expected) if expected else is_lowland
        factor, assumed = (_MMHG, "mmHg") if is_mercury else (1, "hPa")
    if not air.PRESSURE_RANGE[0] <= median * factor <= air.PRESSURE_RANGE[1]:
        return "are not air pressures in any usual unit"
    if expected and not is_chosen and median * factor > max(expected + 30, 995):
        return f"are those of sea level, not of a station at {elevation:g} m"
    codes = (9999, 9999.9, 99999) if factor != 0.01 else (99999,)
    return Coding(
        column, air.PRESSURE_RANGE, factor, codes=codes, is_grouped=is_grouped, notices=_assumed(column, assumed)
    )


def _has_inches(sheet: Sheet) -> bool:
    """Whoever gives pressure in inches of mercury gives temperature in °F."""
    pressures = (evidence.known(sheet.sampled(column)) for column in sheet.columns if column.role is Role.PRESSURE)
    return any(len(values) and 18 < np.median(values) < 32 for values in pressures)


def _assumed(column: Column, unit: str) -> tuple[Notice, ...]:
    """Minor until the air density is taken from the file."""
    message = f"The file gives no unit for {quoted(column.label)}; by its values it is read in {unit}."
    return (Notice("air_unit_assumed", message, minor=True),) if unit else ()


def humidity_coding(sheet: Sheet, column: Column) -> Coding | str:
    values = evidence.known(sheet.sampled(column))
    if not len(values) or not 0 < np.median(values) <= HIGHEST_HUMIDITY:
        return "are not relative humidities"
    is_fraction = np.quantile(values, 0.99) <= evidence.HIGHEST_FRACTION
    if np.median(values) * (100 if is_fraction else 1) < LOWEST_USUAL_HUMIDITY:  # such as grams to the kilogram
        return "are not relative humidities"
    return Coding(column, (0, HIGHEST_HUMIDITY), 100 if is_fraction else 1)


def density_coding(sheet: Sheet, column: Column) -> Coding | str:
    values = evidence.known(sheet.sampled(column))
    low, high = SITE_DENSITIES
    factor = next((f for f in (1, 0.001) if len(values) and low <= f * np.median(values) <= high), None)
    return Coding(column, air.DENSITY_RANGE, factor) if factor else "are not air densities in kg/m³"
