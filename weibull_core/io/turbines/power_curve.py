"""Read a turbine's power curve, from columns or from a WAsP .wtg file."""

import math
import re
from dataclasses import dataclass, replace
from itertools import takewhile
from xml.etree.ElementTree import Element

import numpy as np

from weibull_core import air, limits
from weibull_core.arrays import Floats
from weibull_core.energy.turbines import Turbine, cut_out_notices
from weibull_core.errors import WindfitError, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns.formats import GENERAL
from weibull_core.io.columns.naming import SPEEDS, Column
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.containers.parts import Text
from weibull_core.io.containers.unpacking import parts_of
from weibull_core.io.containers.xml import xml_number, xml_root
from weibull_core.io.grids.cells import is_marker
from weibull_core.io.grids.grid import Grid
from weibull_core.io.grids.legends import lines_of
from weibull_core.io.grids.numbers import as_thousands, parse_frequencies, parse_number, thousands_notice
from weibull_core.io.tables.sideways import turned
from weibull_core.notices import Notice
from weibull_core.record import ReadOptions, Source
from weibull_core.units import SPEED_UNITS

FEWEST_IN_POW = 15  # powers
HEADER_BYTES = 4_000
LARGEST_TURBINE = 40_000  # kW
_KILOWATTS = {"kw": 1.0, "mw": 1000.0, "w": 0.001, "watts": 0.001}
_POWER = re.compile(r"power|leistung|puissance|potenc|output|\b(?:p|kw|mw|w)\b")
_TURBINE_POWER = re.compile(r"power|leistung|puissance|potenc|output|\b[km] ?w\b")  # a bare P may be a probability
_PER_AREA = re.compile(r"w m ?2|power density")
_NOT_POWER = re.compile(r"coef|thrust|sound|noise|\b(?:c ?p|c ?t|db)\b")
_DENSITY = r"(?<![\d.,])([01][.,]\d{1,3})(?![\d.,])"


@dataclass(frozen=True, eq=False)
class _Points:
    """One curve as the file has it."""

    places: list[str]  # how an error names each point
    speeds: Floats  # m/s
    powers: Floats  # kW; NaN for a blank
    density: float | None
    is_pitched: bool = True


def is_power_curve(text: Text) -> bool:
    """For a file that may be anything: rising speeds beside a turbine's power, and no frequencies or times."""
    if (root := xml_root(text.content)) is not None:
        return root.find(".//PerformanceTable") is not None
    if points := _of_pow(text.content):  # a bare column of speeds has that layout too
        return points.powers[0] == 0 and bool((np.diff(points.powers[: points.powers.argmax()]) >= 0).all())
    if not _POWER.search(words.normalised(text.content[:HEADER_BYTES].decode(errors="replace"))):
        return False
    sheet = _sheet(text)
    speed, powers = _curve_columns(sheet)
    numeric = [column for column in sheet.columns if column != speed and len(sheet.first_numbers(column))]
    others = [column for column in numeric if column not in powers and not _NOT_POWER.search(column.words)]
    is_named = all(_TURBINE_POWER.search(column.words) and not _PER_AREA.search(column.words) for column in powers)
    return is_named and not others and bool((np.diff(sheet.first_numbers(speed)) >= 0).all())


def _sheet(text: Text) -> Sheet:
    grid = Grid.of_text(text)
    return Sheet.of(turned(grid) or grid, GENERAL, ReadOptions(), text.legend)


def read_power_curve(source: Source) -> Turbine:
    """With every curve that the file has, each for its air density."""
    text = parts_of(source)[0].load()
    if (root := xml_root(text.content)) is not None:
        curves, notices = _of_wtg(root), list[Notice]()
    elif points := _of_pow(text.content):
        curves, notices = [points], []
    else:
        curves, notices = _of_sheet(_sheet(text))
    by_density: dict[float, Turbine] = {}
    for points in curves:
        by_density.setdefault(points.density or air.STANDARD_DENSITY, _turbine(source.name, points))
    main, *others = sorted(by_density.values(), key=lambda curve: abs(curve.density - air.STANDARD_DENSITY))
    if len(curves) > len(by_density):
        notices.append(
            Notice("curve_chosen", "The file has several power curves for one air density. The first is used.")
        )
    if others or main.density != air.STANDARD_DENSITY:
        densities = ", ".join(f"{density:g}" for density in sorted(by_density))
        message = f"The power curve is given for {densities} kg/m³. The nearest is corrected to the site's air."
        notices.append(Notice("curve_density", message, minor=True))
    return replace(main, notices=(*notices, *main.notices), alternatives=tuple(others), source=source)


def _of_pow(content: bytes) -> _Points | None:
    """A line each: the name, the diameter, a 0, the cut-out and cut-in speeds, and kW from 1 m/s up. Notes follow."""
    lines = [line.strip().strip('"') for line in content[:20_000].decode(errors="replace").splitlines()]
    numbers = list(takewhile(math.isfinite, map(parse_number, lines[1:])))
    if len(numbers) < 4 + FEWEST_IN_POW or not (numbers[0] > 0 and numbers[2] > numbers[3] >= 0 and numbers[2] >= 10):
        return None
    speeds, powers = np.arange(1.0, len(numbers) - 3), np.array(numbers[4:])
    running = speeds <= numbers[2]
    return _Points([f"Line {5 + speed:.0f}" for speed in speeds[running]], speeds[running], powers[running], None)


def _of_wtg(root: Element) -> list[_Points]:
    controls = (element.get("ControlSystem", "").lower() for element in root.iter())
    stalls = any("stall" in control and "active" not in control for control in controls)
    curves = []
    for number, table in enumerate(root.iter("PerformanceTable"), 1):
        points = list(table.iter("DataPoint"))
        speeds, watts = (np.array([xml_number(one, name) for one in points]) for name in ("WindSpeed", "PowerOutput"))
        strategy = next(table.iter("StartStopStrategy"), Element(""))
        low, high = (parse_number(strategy.get(name, "")) for name in ("LowSpeedCutIn", "HighSpeedCutOut"))
        if len(speeds) > 1 and (np.diff(speeds) > 0).all():
            ends = [end for end in (low, high) if speeds[0] < end < speeds[-1]]
            running = np.union1d(speeds[~(speeds < low) & ~(speeds > high)], ends)
            speeds, watts = running, np.interp(running, speeds, watts)
        places = [f"Point {index + 1} of table {number}" for index in range(len(speeds))]
        density = xml_number(table, "AirDensity") if "AirDensity" in table.attrib else None
        curves.append(_Points(places, speeds, watts / 1000, density, not stalls))
    if not curves:
        raise WindfitError("The XML holds no WAsP power curve. Give a .wtg file, or two columns of speed and power.")
    return curves


def _of_sheet(sheet: Sheet) -> tuple[list[_Points], list[Notice]]:
    speed, powers = _curve_columns(sheet)
    body = sheet.body([speed.index, *(column.index for column in powers)])
    if body.length > limits.CLASSES:
        raise WindfitError(f"A power curve has up to {limits.CLASSES:,} rows, each with a speed and a power.")
    if body.malformed:
        raise WindfitError(
            f"Row {sheet.row_number(min(body.malformed))} of the power curve has the wrong number of cells."
        )
    cells = {index: [(cell or "").strip() for cell in column.to_pylist()] for index, column in body.columns.items()}
    rows = [row for row in range(body.length) if any(column[row] for column in cells.values())]
    places = [f"Row {sheet.row_number(row)}" for row in rows]
    unit, notices = sheet.unit_of(speed)
    speeds = np.array([parse_number(cells[speed.index][row]) for row in rows]) * SPEED_UNITS[unit]
    notes = " ".join(lines_of([*sheet.layout.preamble, *sheet.layout.footer])).lower()
    stated = re.search(rf"(?:density|dichte|densi[td]|rho|ρ)\D{{0,20}}{_DENSITY}", notes)
    curves = []
    for column in powers:
        texts = [cells[column.index][row] for row in rows]
        numbers, has_thousands = _powers(texts)
        for place, text, number in zip(places, texts, numbers, strict=True):
            if text and not is_marker(text) and not abs(number) < 1e12:
                raise WindfitError(f"{place} of the power curve: {quoted(text)} is not a power. Give a number.")
        factor, said = _power_unit(column, notes, float(np.nanmax(numbers, initial=0)))
        notices += said + [thousands_notice(column.label)] * has_thousands
        density = _density(column) or (parse_number(stated[1]) if stated and len(powers) == 1 else None)
        curves.append(_Points(places, speeds, numbers * factor, density))
    return curves, list({notice.code: notice for notice in notices}.values())


def _powers(texts: list[str]) -> tuple[Floats, bool]:
    """And whether "1,500" was taken for thousands, as it is where it follows powers in the hundreds."""
    numbers, has_thousands = parse_frequencies(texts)
    whole = np.array([as_thousands(text) for text in texts])
    grouped = np.flatnonzero(~np.isnan(whole))
    if has_thousands or not len(grouped):
        return numbers, has_thousands
    before = numbers[: grouped[0]]
    if (before >= 100).any() and not (numbers[grouped] >= 100).any():
        return np.where(np.isnan(whole), numbers, whole), True
    return numbers, False


def _curve_columns(sheet: Sheet) -> tuple[Column, list[Column]]:
    numeric = [column for column in sheet.columns if len(sheet.first_numbers(column))]
    speeds = [column for column in numeric if column.role in SPEEDS] or numeric[:1]
    others = [column for column in numeric if column not in speeds[:1] and not _NOT_POWER.search(column.words)]
    powers = [column for column in others if _POWER.search(column.words) or _density(column)]
    if not others:  # powers like "2 000" are not numbers to the sheet
        powers = [column for column in sheet.columns if column not in numeric and _POWER.search(column.words)][:1]
    if not speeds or not (powers or len(others) == 1):
        raise WindfitError('A power curve needs two columns, named like "Wind speed (m/s)" and "Power (kW)".')
    return speeds[0], powers or others


def _density(column: Column) -> float | None:
    match = re.search(_DENSITY + r"(?! ?[mk]w)", column.description.lower())
    return density if match and 0.7 <= (density := parse_number(match[1])) <= 1.5 else None


def _power_unit(column: Column, notes: str, highest: float) -> tuple[float, list[Notice]]:
    parts = re.sub(r"\b([km]) w\b", r"\1w", column.words).split()
    in_notes = re.search(r"[(\[]([km]?w)[)\]]", notes)
    unit = next((word for word in parts if word in _KILOWATTS), in_notes[1] if in_notes else None)
    factor = _KILOWATTS[unit or "kw"]
    if highest * factor > LARGEST_TURBINE:
        factor, name = (1.0, "kW") if highest <= LARGEST_TURBINE else (0.001, "W")
        message = (
            f"In {'MW' if unit == 'mw' else 'kW'} the power curve would be larger than any turbine, so it is read "
            f"in {name}."
        )
        return factor, [Notice("power_unit_assumed", message)]
    return factor, [Notice("power_unit_assumed", "The power curve gives no unit of power, so kW is assumed.")] * (
        not unit
    )


def _turbine(name: str, points: _Points) -> Turbine:
    speeds, powers, notices = points.speeds.copy(), points.powers, []
    for index, (place, speed) in enumerate(zip(points.places, points.speeds, strict=True)):
        if not 0 <= speed <= limits.SPEED:
            raise WindfitError(f"{place} of the power curve needs a speed between 0 and {limits.SPEED:g} m/s.")
        before = points.speeds[index - 1] if index else -math.inf
        if speed == before and speeds[index - 1] == before and 0 in powers[index - 1 : index + 1]:
            speeds[index] += 1e-6  # a step at cut-in or cut-out
        elif speed <= before:
            raise WindfitError(f"{place} of the power curve: {speed:g} m/s follows {before:g}. Give rising speeds.")
    known = ~np.isnan(powers)
    if blanks := [place for place, is_known in zip(points.places, known, strict=True) if not is_known]:
        message = (
            f"The power curve has no power in {', '.join(blanks[:5]).lower()}. Between known points it is "
            "interpolated, and outside them it is 0."
        )
        notices.append(Notice("curve_gaps", message))
    speeds, powers = speeds[known], powers[known]
    if len(speeds) < 3 or not 0 < powers.max() <= 10 * LARGEST_TURBINE:
        raise WindfitError("A power curve needs three or more rows of rising speeds, each with a turbine's power.")
    density = points.density or air.STANDARD_DENSITY
    if not air.DENSITY_RANGE[0] <= density <= air.DENSITY_RANGE[1]:
        raise WindfitError(f"The power curve's air density of {density:g} kg/m³ is impossible. Correct it.")
    notices += cut_out_notices(speeds, powers)
    return Turbine(
        name, speeds, powers, float(powers.max()), points.is_pitched, notices=tuple(notices), density=density
    )
