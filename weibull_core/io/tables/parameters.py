"""Tables that hold statistics in place of frequencies: a Weibull for each sector, or moments for each period."""

import math
import re
from dataclasses import dataclass

import numpy as np
from scipy import special

from weibull_core import air, limits
from weibull_core.arrays import Floats
from weibull_core.errors import WindfitError, listed, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns.naming import SPEEDS, Column, Role, named
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.grids.cells import is_summary_label
from weibull_core.io.grids.numbers import parse_number
from weibull_core.io.series.quality import plausibility_notices
from weibull_core.io.tables.reading import ALL_DIRECTIONS, sum_notices
from weibull_core.io.tables.row_labels import Period, periods_of, sectors_of
from weibull_core.io.tables.sector_weibulls import SHAPES, mixture_table
from weibull_core.notices import Notice
from weibull_core.record import Detection, PeriodSummaries, Record, Summary
from weibull_core.units import SPEED_UNITS

_SIGMA = re.compile(r"^σ\b")
_NOT_OF_THE_SPEED = (words.DIRECTION, words.TEMPERATURE, words.PRESSURE)
MOST_ROWS = 1_000
LEAST_VARIATION = 0.2  # sd over mean; a smaller sd is that of daily or yearly means, not of the readings


@dataclass(frozen=True)
class _Statistics:
    """The columns that are named as each."""

    means: list[Column]
    sds: list[Column]
    powers: list[Column]
    shapes: list[Column]
    scales: list[Column]
    shares: list[Column]

    @classmethod
    def of(cls, sheet: Sheet) -> "_Statistics":
        free = [column for column in sheet.columns if len(sheet.first_numbers(column))]

        def take(*patterns: re.Pattern[str]) -> list[Column]:
            found = [c for c in free if any(p.search(c.words) or p.search(words.normalised(c.name)) for p in patterns)]
            free[:] = [column for column in free if column not in found]
            return found

        shapes, scales, powers, sds = (
            take(words.SHAPE),
            take(words.SCALE),
            take(words.POWER_DENSITY),
            take(words.DEVIATION, _SIGMA),
        )
        means = [c for c in free if c.role in SPEEDS or (c.role is Role.UNKNOWN and words.MEAN.fullmatch(c.words))]
        means.sort(key=lambda column: not words.MEAN.search(column.words))
        free[:] = [column for column in free if column not in means and column.role is not Role.DIRECTION]
        sds = [c for c in sds if not (c.dimension or any(p.search(c.words) for p in _NOT_OF_THE_SPEED))]
        return cls(means, sds, powers, shapes, scales, take(words.FREQUENCY) or take(words.AMOUNT))


def read_parameters(sheet: Sheet) -> Record | None:
    """None if the sheet is neither."""
    if sheet.options.kind == "series" or not sheet.grid.is_short or len(sheet.grid.head) > MOST_ROWS:
        return None
    found = _Statistics.of(sheet)
    has_weibulls = bool(found.shapes and (found.scales or found.means))
    if not (has_weibulls or (found.means and (found.sds or found.powers or found.shares))):
        return None
    body = sheet.body(range(sheet.layout.width))
    cells = zip(
        *([(cell or "").strip() for cell in column.to_pylist()] for column in body.columns.values()), strict=True
    )
    rows = [row for row in cells if any(row[1:]) and not _is_total(row[0])]
    if periods := periods_of(sheet.columns, rows):
        return _of_periods(sheet, found, rows, periods)
    if not found.shares or (centres := sectors_of(sheet.columns, rows, may_be_numbered=has_weibulls)) is None:
        return None
    if not has_weibulls and not found.sds:
        raise WindfitError(
            "The table gives a mean speed for each sector, and a mean holds no k: it does not say how the wind varies. "
            "Give A and k for each sector, a frequency table, or the readings."
        )
    return _of_sectors(sheet, found, rows, centres) if has_weibulls else None


def _is_total(label: str) -> bool:
    return is_summary_label(label) or bool(
        re.fullmatch(r"(?:annual|anual|annuel|year|yearly|omni)\b\D*", words.normalised(label))
    )


def _numbers(rows: list[tuple[str, ...]], column: Column) -> Floats:
    return np.array([parse_number(row[column.index].removesuffix("%")) for row in rows])


def _lead(sheet: Sheet, columns: list[Column]) -> tuple[Column, list[Notice]]:
    """The one that the user chose, or else the first."""
    if sheet.options.column not in (None, ALL_DIRECTIONS):
        return named(columns, str(sheet.options.column))[0], []
    message = f"Of {len(columns)} columns of speeds, {quoted(columns[0].label)} is used."
    return columns[0], [Notice("column_chosen", message, minor=True)] if len(columns) > 1 else []


def _beside(lead: Column, leads: list[Column], columns: list[Column]) -> Column | None:
    """The one at the lead's height, or in the lead's place among columns that repeat."""
    if same := [column for column in columns if column.height and column.height == lead.height]:
        return same[0]
    if len(columns) == len(leads):
        return columns[leads.index(lead)]
    return next((column for column in columns if lead == leads[0] and not (column.height and lead.height)), None)


def _of_sectors(sheet: Sheet, found: _Statistics, rows: list[tuple[str, ...]], centres: Floats) -> Record:
    leads = found.scales or found.means
    lead, notices = _lead(sheet, leads)
    (unit, of_unit), (height, of_height) = sheet.unit_of(lead), sheet.height_of(lead)
    shape, share = (_beside(lead, leads, columns) or columns[0] for columns in (found.shapes, found.shares))
    shapes, shares, scales = _numbers(rows, shape), _numbers(rows, share), _numbers(rows, lead) * SPEED_UNITS[unit]
    if not found.scales:
        scales /= special.gamma(1 + 1 / shapes.clip(*SHAPES))
    table = mixture_table(centres, shares, scales, shapes)
    if not words.COUNT.search(share.words):
        whole = min((1, 100, 1000), key=lambda whole: abs(math.log(shares.sum() / whole)))
        notices += sum_notices(float(shares.sum()), whole, "sector frequencies")
    message = (
        f"The table gives a Weibull for each of {len(centres)} sectors. Their mixture is fitted, in narrow classes."
    )
    notices += [*of_unit, *of_height, Notice("sector_weibulls", message, minor=True)]
    detection = Detection(columns=tuple(one.label for one in leads), roles=(("k", shape.label), ("share", share.label)))
    return Record(table, lead.label, unit, height, tuple(notices), detection=detection)


def _of_periods(sheet: Sheet, found: _Statistics, rows: list[tuple[str, ...]], periods: list[Period]) -> Record | None:
    leads = found.means or found.scales
    lead, notices = _lead(sheet, leads)
    sd, power, shape = (_beside(lead, leads, columns) for columns in (found.sds, found.powers, found.shapes))
    (unit, of_unit), (height, of_height) = sheet.unit_of(lead), sheet.height_of(lead)
    means = _numbers(rows, lead) * SPEED_UNITS[unit]
    sds = _numbers(rows, sd) * SPEED_UNITS[unit] if sd else None
    if sds is not None and 2 * np.count_nonzero(sds < LEAST_VARIATION * means) > len(rows):
        sd = sds = None
    cubes = 2 * _numbers(rows, power) / air.STANDARD_DENSITY if power else None
    if shape and not (found.means and (sd or power)):
        gamma = [special.gamma(1 + order / _numbers(rows, shape).clip(0.1, 100)) for order in range(4)]
        scales = means / gamma[1] if found.means else means
        means, sds, cubes = scales * gamma[1], scales * np.sqrt(gamma[2] - gamma[1] ** 2), scales**3 * gamma[3]
        used = [("k", shape)]
    else:
        used = [(role, column) for role, column in (("sd", sd), ("power density", power)) if column]
    if not used:
        return None
    if ("power density", power) in used:
        message = f"The power densities are taken to hold in air of {air.STANDARD_DENSITY} kg/m³, with no Betz factor."
        notices.append(Notice("stated_density_assumed", message))
    summaries = {}
    for index, period in enumerate(periods):
        values = [None if each is None else float(each[index]) for each in (means, sds, cubes)]
        if summary := _checked(period.label, *values):
            summaries[period] = summary
    if len(summaries) < 2:
        return None
    if blank := [period.label for period in periods if period not in summaries]:
        notices.append(Notice("readings_left_out", f"Left out for a blank cell: {listed(blank)}."))
    pooled = _pooled(summaries)
    message = (
        f"The table gives statistics for {len(summaries)} periods. Each is fitted, and they are pooled by their days."
    )
    notices += [
        *of_unit,
        *of_height,
        *plausibility_notices(pooled.mean or 0, 0, unit),
        Notice("periods_pooled", message, True),
    ]
    detection = Detection(
        columns=tuple(one.label for one in leads), roles=tuple((role, one.label) for role, one in used)
    )
    return Record(pooled, lead.label, unit, height, tuple(notices), detection=detection)


def _checked(label: str, mean: float | None, sd: float | None, mean_cube: float | None) -> Summary | None:
    """None for a period with a blank."""
    given = [value for value in (mean, sd, mean_cube) if value is not None]
    if mean is None or any(map(math.isnan, given)):
        return None
    if min(given) < 1e-3 or max(mean, sd or 0) > limits.SPEED or (mean_cube or 0) > limits.SPEED**3:
        raise WindfitError(f"The figures for {quoted(label)} are no wind's. Correct them, or leave the cells blank.")
    if mean_cube and mean_cube <= mean**3:
        raise WindfitError(
            f"For {quoted(label)}, a mean of {mean:.3g} m/s carries more power than the table gives, so that is not "
            "the "
            "wind's power density. Check the unit, the height and the air density, or remove that column."
        )
    return Summary(mean, sd, mean_cube)


def _pooled(summaries: dict[Period, Summary]) -> PeriodSummaries:
    """The variance is that within the periods plus that between them."""
    days = np.array([period.days for period in summaries])
    weights = days / days.sum()
    means, sds, cubes = np.array([(one.mean, one.sd, one.mean_cube) for one in summaries.values()], dtype=float).T
    mean = float(weights @ means)
    sd, cube = math.sqrt(weights @ (sds**2 + (means - mean) ** 2)), float(weights @ cubes)
    periods = tuple((period.label, summary) for period, summary in summaries.items())
    return PeriodSummaries(mean, None if math.isnan(sd) else sd, None if math.isnan(cube) else cube, periods=periods)
