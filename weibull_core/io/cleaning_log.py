"""Read a cleaning log: rows of sensor, start, stop and reason, and perhaps a factor and an offset."""

import math
import re
from datetime import datetime, timedelta

import numpy as np

from weibull_core.errors import WindfitError, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.containers.parts import Text
from weibull_core.io.containers.unpacking import parts_of
from weibull_core.io.grids import dates
from weibull_core.io.grids.grid import Grid
from weibull_core.io.grids.numbers import parse_number
from weibull_core.io.series.times import EXCEL_EPOCH
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.preparation.timing import DAY
from weibull_core.record import Source

_NAMES = {
    "sensor": r"sensor|channel|column|signal",
    "start": r"start|from|begin",
    "stop": r"stop|\bend|\bto\b|until",
    "reason": r"reason|flag|comment|note",
    "factor": r"factor|slope|scale|multiplier",
    "offset": r"offset",
    "day": r"^(?:date|day)$",  # for a start and a stop that are only clocks
}
_VALUES = r"speed|wind|value|mean|avg|\bws\b|m s"
FIRST_HEADER_WITHIN = 10  # rows, for a file that may be anything
SERIALS = (20_000, 70_000)  # a spreadsheet's days, from 1954 to 2091
Positions = dict[str, list[int]]


def is_log(text: Text) -> bool:
    """Readings in long rows may have a sensor, a start and an end too, but then also a column of values."""
    header = next(filter(_is_header, _grid(text).head[:FIRST_HEADER_WITHIN]), None)
    return header is not None and not any(re.search(_VALUES, words.normalised(cell)) for cell in header)


def _grid(text: Text) -> Grid:
    header = next(
        (line for line in text.content[:9999].decode(errors="replace").splitlines() if _positions([line])), ""
    )
    return Grid(text.content, max("\t;,|", key=header.count))


def read_log(source: Source, date_order: str | None = None) -> tuple[Exclusion, ...]:
    """`date_order` is that of the readings, which settles dates like 03/04/2021."""
    grid = _grid(parts_of(source)[0].load())
    if not grid.is_short:
        raise WindfitError("A cleaning log has up to 2,500 rows. Merge neighbouring periods.")
    start = next((index for index, row in enumerate(grid.head) if _is_header(row)), None)
    if start is None:
        raise WindfitError("A cleaning log needs a header with the columns Sensor, Start, Stop, Reason.")
    positions = _positions(grid.head[start])
    rows = {number: _cells(row, positions) for number, row in enumerate(grid.head[start + 1 :], start + 2) if any(row)}
    times = _times([row[end] for row in rows.values() for end in ("start", "stop") if row[end]], date_order)
    log = []
    for number, row in rows.items():
        try:
            log.append(_entry(row, times))
        except WindfitError as failure:
            raise WindfitError(f"Row {number} of the cleaning log: {failure}") from None
    return tuple(log)


def _entry(row: dict[str, str], times: dict[str, datetime]) -> Exclusion:
    if unread := [row[end] for end in ("start", "stop") if row[end] and row[end] not in times]:
        raise WindfitError(f"{quoted(unread[0])} is not a time. Write it like 2024-01-31 14:00.")
    numbers = {name: parse_number(row[name]) for name in ("factor", "offset") if row[name]}
    if unread := [row[name] for name, number in numbers.items() if math.isnan(number)]:
        raise WindfitError(
            f"{quoted(unread[0])} is not a number. Give one, or leave the cell empty to exclude the period."
        )
    sensor, reason = _as_typed(row["sensor"]), _as_typed(row["reason"])
    return Exclusion(sensor, times.get(row["start"]), times.get(row["stop"]), reason, **numbers)


def _as_typed(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return re.sub(r"^'(?=\s*[=+\-@])", "", cell)


def _positions(row: list[str]) -> Positions:
    """The columns under each name. Empty if the row lacks a sensor, a start or a stop."""
    names = [words.normalised(cell) for cell in row]
    found = {key: [at for at, name in enumerate(names) if re.search(pattern, name)] for key, pattern in _NAMES.items()}
    return found if found["sensor"] and found["start"] and found["stop"] else {}


def _is_header(row: list[str]) -> bool:
    found = _positions(row)
    return bool(found) and len({found[key][0] for key in ("sensor", "start", "stop")}) == 3


def _cells(row: list[str], positions: Positions) -> dict[str, str]:
    filled = {
        key: [row[at].strip() for at in own if at < len(row) and row[at].strip()] for key, own in positions.items()
    }
    cells = {key: "".join(own[:1]) for key, own in filled.items()}
    return cells | {end: _stamp(filled[end], cells["day"]) for end in ("start", "stop")}


def _stamp(cells: list[str], day: str) -> str:
    """One text from a date and a clock in either order, each of which may be a spreadsheet's serial number."""
    texts = [_from_serial(cell) for cell in cells]
    clocks = [text for text in texts if dates.is_clock(text)]
    date = next((text for text in texts if text not in clocks), _from_serial(day) if clocks else "")
    return f"{dates.split_timestamp(date)[0]} {clocks[0]}" if date and clocks else date or "".join(clocks[:1])


def _from_serial(cell: str) -> str:
    number = parse_number(cell)
    if not (0 <= number < 1 or SERIALS[0] < number < SERIALS[1]):
        return cell
    time = datetime(1970, 1, 1) + timedelta(seconds=60 * round((number - EXCEL_EPOCH) * DAY / 60))
    return f"{time:%H:%M}" if number < 1 else f"{time:%Y-%m-%d %H:%M}"


def _times(cells: list[str], date_order: str | None) -> dict[str, datetime]:
    if not cells:
        return {}
    days, clocks = zip(*map(dates.split_timestamp, cells), strict=True)
    candidates = dates.days_by_order(list(days))
    fewest = min(int(np.isnan(each).sum()) for each in candidates.values())
    possible = {order: each for order, each in candidates.items() if np.isnan(each).sum() == fewest}
    chosen = possible.get(date_order or "", next(iter(possible.values())))
    if date_order not in possible and not all(
        np.array_equal(each, chosen, equal_nan=True) for each in possible.values()
    ):
        raise WindfitError("The cleaning log's dates could be day first or month first. Write them like 2024-01-31.")
    seconds = chosen * DAY + [dates.clock_seconds(clock) for clock in clocks]
    return {
        cell: datetime(1970, 1, 1) + timedelta(seconds=at)
        for cell, at in zip(cells, seconds, strict=True)
        if not math.isnan(at)
    }
