"""Join the sheets or files of one place that have the same times and other quantities."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weibull_core.arrays import Times
from weibull_core.errors import LimitError, WindfitError, listed, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import evidence
from weibull_core.io.columns.naming import SPEEDS, Column
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.containers.parts import Part, Text
from weibull_core.io.grids.grid import Body
from weibull_core.io.part_reading import ReadError, grid_of
from weibull_core.io.series.joining import is_elsewhere
from weibull_core.io.series.reading import site_of
from weibull_core.io.series.times import find_time_columns, has_dates, read_times
from weibull_core.notices import Notice
from weibull_core.record import Detection, ReadOptions, Record

Outcomes = dict[Part, Record | ReadError]
MOST_PARTS = 200
SAME_TIMES = 0.9  # of the wind's times, which the other quantities must have too


@dataclass(frozen=True, eq=False)
class _Table:
    part: Part
    text: Text
    sheet: Sheet
    body: Body
    times: Times
    quantities: list[Column]
    place: Detection

    @property
    def has_wind(self) -> bool:
        """A "v" that is often negative is the other half of some "u"."""
        speeds = [column for column in self.quantities if column.role in SPEEDS]
        is_eastward = any(words.EASTWARD.search(column.words) for column in self.quantities)
        return is_eastward or not all(evidence.why_no_speed(self.sheet.sampled(column)) for column in speeds)


def with_neighbours(outcomes: Outcomes, read: Callable[[Part], Record | ReadError], options: ReadOptions) -> Outcomes:
    """A part without wind is joined to one with it, if that gives the wind a role that it lacked."""
    if len(outcomes) > MOST_PARTS:
        return outcomes
    failed = [part for part, outcome in outcomes.items() if isinstance(outcome, ReadError) and not part.hidden]
    tables = {part: _table(part, options) for part in failed}
    sides = [table for table in tables.values() if table and not table.has_wind and not _may_be_wind(outcomes, table)]
    joined, used = dict(outcomes), set[Part]()
    for part, outcome in outcomes.items() if sides else ():
        lead = tables[part] if part in tables else _table(part, options)
        if not lead or outcome.detection.joined or not (lead.has_wind or isinstance(outcome, Record)):
            continue
        if not (own := [side for side in sides if _lies_beside(side, lead)]):
            continue
        text = _merged(lead, own)
        record = read(replace(part, load=lambda text=text: text))  # type: ignore[misc]
        if isinstance(record, Record) and _gains(record, outcome):
            own = [side for side in own if _serves(side, lead, record.detection)]
            joined[part] = _described(record, outcome.detection, [part.name, *(side.part.name for side in own)])
            used |= {side.part for side in own}
    return {part: outcome for part, outcome in joined.items() if part not in used}


def _table(part: Part, options: ReadOptions) -> _Table | None:
    """None unless the part has named columns, and a time in each row."""
    options = ReadOptions(date_order=options.date_order)
    try:
        grid, known = grid_of(text := part.load(), part.name, options)
        sheet = Sheet.of(grid, known, options, text.legend)
        time_columns = find_time_columns(sheet)
        if sheet.layout.names_row is None or sheet.grid.origin_rows is not None or not has_dates(time_columns):
            return None
        body = sheet.body(range(sheet.layout.width))
        timeline = read_times(sheet, time_columns, body)
    except LimitError:
        raise
    except WindfitError:
        return None
    quantities = [column for column in sheet.columns if column.name and column not in time_columns.values()]
    place = Detection(site=tuple(fact for fact in site_of(sheet) if fact[0] != "title"), node=text.node)
    return _Table(part, text, sheet, body, timeline.times, quantities, place) if timeline else None


def _may_be_wind(outcomes: Mapping[Part, Record | ReadError], table: _Table) -> bool:
    """Then it is another station's file, whose speed column is still to be chosen."""
    return any(not candidate.doubt for candidate in outcomes[table.part].detection.candidates)


def _lies_beside(side: _Table, lead: _Table) -> bool:
    times, own = lead.times[~np.isnat(lead.times)], side.times[~np.isnat(side.times)]
    if is_elsewhere(side.place, lead.place) or not len(times) or len(np.unique(own)) < SAME_TIMES * len(own):
        return False
    return bool(np.isin(times.view(np.int64), own.view(np.int64)).mean() >= SAME_TIMES)


def _merged(lead: _Table, sides: list[_Table]) -> Text:
    """The lead's own rows, each with the other parts' cells of its time."""
    layout, legend = lead.sheet.layout, dict(lead.text.legend)
    cells, names = [lead.body.texts(index) for index in range(layout.width)], list(layout.names)
    for side in sides:
        rows = pc.index_in(pa.array(lead.times, from_pandas=True), pa.array(side.times), skip_nulls=True)
        for column in side.quantities:
            if column.name not in names:
                cells.append(side.body.texts(column.index).take(rows))
                names.append(column.name)
                if column.description != column.name:
                    legend[column.name] = column.description
    top = list(lead.sheet.grid.head[: layout.data_start])
    assert layout.names_row is not None
    top[layout.names_row] = (top[layout.names_row] + [""] * layout.width)[: layout.width] + names[layout.width :]
    plain = [pc.replace_substring_regex(column.fill_null(""), r'[\t\r\n"]', " ") for column in cells]
    lines = ["\t".join(" ".join(cell.replace('"', " ").split()) for cell in row).encode() for row in top]
    lines += pc.binary_join_element_wise(*plain, "\t").cast(pa.binary()).to_pylist()
    return replace(lead.text, content=b"\n".join(lines), encoding=None, legend=legend)


def _gains(record: Record, alone: Record | ReadError) -> bool:
    if isinstance(alone, ReadError):
        return True
    return record.column == alone.column and set(alone.detection.roles) < set(record.detection.roles)


def _serves(side: _Table, lead: _Table, found: Detection) -> bool:
    in_use = {name for name, role in zip(found.names, found.column_roles, strict=False) if role}
    return any(column.name in in_use and column.name not in lead.sheet.layout.names for column in side.quantities)


def _described(record: Record, alone: Detection, names: list[str]) -> Record:
    message = f"The columns of {listed(names[1:], 3)} are joined to {quoted(names[0])} by their times."
    return replace(
        record,
        notices=(Notice("parts_joined", message, minor=True), *record.notices),
        left_out=tuple(replace(rows, part=names[0]) for rows in record.left_out),
        detection=replace(
            record.detection, sheet=None, joined=tuple(names), encoding=alone.encoding, separator=alone.separator
        ),
    )
