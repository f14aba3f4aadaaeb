"""Read one sheet or file: as a wind climate format, or through grid and columns as a table or a series."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from weibull_core.errors import LimitError, WindfitError, counted, quoted
from weibull_core.io.columns import formats
from weibull_core.io.columns.cups import LONGEST_WORKINGS, SMALL_PART
from weibull_core.io.columns.guessing import UnsureError
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.columns.speed_choice import selectable
from weibull_core.io.containers.parts import Part, Text
from weibull_core.io.grids.calendars import melted
from weibull_core.io.grids.grid import Grid
from weibull_core.io.grids.position import on_earth
from weibull_core.io.grids.side_tables import without_side_tables
from weibull_core.io.grids.spread_series import stacked
from weibull_core.io.series.isd import ISD, isd_grid
from weibull_core.io.series.long_rows import widened
from weibull_core.io.series.metar import METAR, metar_grid
from weibull_core.io.series.reading import read_series
from weibull_core.io.series.scintec import SCINTEC, scintec_grid
from weibull_core.io.series.times import find_time_columns
from weibull_core.io.tables.parameters import read_parameters
from weibull_core.io.tables.reading import read_table
from weibull_core.io.tables.shape import find_table
from weibull_core.io.tables.sideways import turned
from weibull_core.io.tables.wind_climates import read_wind_climate
from weibull_core.notices import Notice
from weibull_core.record import Detection, Readings, ReadOptions, Record

PREVIEW_ROWS = 14
PREVIEW_COLUMNS = 60
_FOR_SERIES = ("station", "time_column", "direction_column", "temperature_column", "pressure_column", "sd_column")


class ReadError(WindfitError):
    """A file could not be read. `detection` holds what was found first, from which to correct the guesses."""

    def __init__(self, message: str, detection: Detection | None = None) -> None:
        super().__init__(message)
        self.detection = detection or Detection()


def read_part(part: Part, names: tuple[str, ...], options: ReadOptions, key: Sequence[list[str]] = ()) -> Record:
    """`names` are those of all the file's parts, and `key` the rows of those that may explain its columns."""
    try:
        outcome: Record | ReadError = _read_as_it_stands(part, names, options, key)
    except ReadError as failure:
        outcome = failure
    if _may_be_a_side_table(outcome) and options.kind != "table":
        with suppress(WindfitError):
            if text := without_side_tables(part.load()):
                readings = _read_as_it_stands(replace(part, load=lambda: text), names, options, key)
                outcome = _fuller(outcome, readings)
    if isinstance(outcome, ReadError):
        raise outcome
    return outcome


def is_named(record: Record) -> bool:
    """Whether the file says that this is the wind, rather than its values."""
    is_guessed = any(notice.code in ("column_assumed", "kind_assumed") for notice in record.notices)
    return not is_guessed and not str(record.column).startswith("Column ")


def _kept(outcome: Record | ReadError) -> int:
    return len(outcome.data.speeds) if isinstance(outcome, Record) and isinstance(outcome.data, Readings) else 0


def _may_be_a_side_table(outcome: Record | ReadError) -> bool:
    if isinstance(outcome, ReadError) or outcome.kind != "series":
        return True
    return _kept(outcome) <= LONGEST_WORKINGS and bool(outcome.left_out)


def _fuller(outcome: Record | ReadError, readings: Record) -> Record | ReadError:
    """What keeps a small part of the numbers loses to the readings beside it, but a guess settles no question."""
    is_question = isinstance(outcome, ReadError) and outcome.detection.candidates
    if _kept(outcome) >= SMALL_PART * _kept(readings) or (is_question and not is_named(readings)):
        return outcome
    message = "The short columns beside the readings are not used."
    notice = Notice("column_unused", message, True, "side table")
    if isinstance(outcome, Record) and outcome.column and is_named(outcome) and outcome.column != readings.column:
        message += f" Choose {quoted(outcome.column)} as the column to fit that instead (--column on the command line)."
        notice = replace(notice, message=message, minor=is_named(readings), remedy={"column": outcome.column})
    found = replace(readings.detection, encoding=outcome.detection.encoding, separator=outcome.detection.separator)
    return replace(readings, notices=(notice, *readings.notices), detection=found)


def _read_as_it_stands(part: Part, names: tuple[str, ...], options: ReadOptions, key: Sequence[list[str]]) -> Record:
    found = Detection(sheet=part.name or None, sheets=names)
    try:
        text = part.load()
        found = replace(found, encoding=text.encoding, node=text.node, position=text.node and on_earth(*text.node))
        if record := read_wind_climate(text.content, options):
            found = replace(record.detection, sheet=found.sheet, sheets=names)
            return replace(record, detection=found, notices=(*record.notices, *_unused(record, text, options)))
        grid, known = grid_of(text, part.name, options)
        found = replace(found, separator=grid.separator_name, preview=_preview(grid, 0))
        sheet = Sheet.of(grid, known, options, text.legend, key)
        is_general = sheet.format is formats.GENERAL
        found = _with_layout(replace(found, format=(is_general and text.container) or sheet.format.name), sheet)
        notices: list[Notice] = []
        if stated := read_parameters(sheet):
            record = stated
        elif shape := find_table(sheet, notices):
            record, notices = read_table(sheet, shape, notices), []
        else:
            times = find_time_columns(sheet)
            # A row may be for a quantity at a height.
            for _ in ("quantity", "height"):
                if not (wide := widened(sheet, list(times.values()))):
                    break
                grid, sheet = wide, Sheet.of(wide, sheet.format, replace(options, header_row=None), text.legend, key)
                found = replace(_with_layout(found, sheet), header_row=found.header_row)
                times = find_time_columns(sheet)
            record = read_series(sheet, times)
            is_plain = (
                sheet.grid is grid
                and grid.origin_rows is None
                and not grid.notices
                and sheet.layout.names_row is not None
            )
            found = replace(found, header_lines=sheet.layout.data_start if is_plain else None)
    except LimitError:
        raise
    except WindfitError as failure:
        found = replace(found, candidates=failure.candidates) if isinstance(failure, UnsureError) else found
        raise ReadError(f"In {quoted(part.name)}: {failure}" if len(names) > 1 else str(failure), found) from None
    if footer := sheet.layout.footer:
        notices.append(
            Notice("footer", f"Read as notes, not data: {counted(len(footer), 'line')} at the end.", minor=True)
        )
    own = {name: value for name, value in vars(record.detection).items() if value != getattr(Detection(), name)}
    notices = [*text.notices, *grid.notices, *notices, *record.notices, *_unused(record, text, options)]
    return replace(record, detection=replace(found, **own), notices=tuple(notices), options=options)


def grid_of(text: Text, name: str, options: ReadOptions) -> tuple[Grid, formats.Format | None]:
    if unpacked := isd_grid(text.content):
        return unpacked, ISD
    if unpacked := scintec_grid(text.content):
        return unpacked, SCINTEC
    if unpacked := metar_grid(text.content):
        return unpacked, METAR
    grid = Grid.of_text(text)
    if text.container == "NetCDF":  # its own attributes say more than a format could
        return grid, formats.GENERAL
    calendar = (stacked(grid, options.column) or melted(grid, name)) if options.kind != "table" else None
    return calendar or turned(grid) or grid, None


def _with_layout(found: Detection, sheet: Sheet) -> Detection:
    names_row = sheet.layout.names_row
    start = max((sheet.layout.data_start if names_row is None else names_row) - 3, 0)
    return replace(
        found,
        header_row=0 if names_row is None else names_row + 1,
        columns=selectable(sheet),
        names=tuple(column.label for column in sheet.columns),
        preview=_preview(sheet.grid, start),
        preview_start=start + 1,
    )


def _unused(record: Record, text: Text, options: ReadOptions) -> list[Notice]:
    unused = [name for name in _FOR_SERIES if getattr(options, name) and record.kind != "series"]
    messages = {name: f"The {name.replace('_', ' ')} does not apply to this file, and is not used." for name in unused}
    if options.point and text.container != "NetCDF" and record.detection.position:
        messages["point"] = "The file states its own position, so the exports carry that and not the point."
    return [Notice("setting_unused", message, subject=name) for name, message in messages.items()]


def _preview(grid: Grid, start: int) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(cell[:80] for cell in row[:PREVIEW_COLUMNS]) for row in grid.head[start : start + PREVIEW_ROWS])
