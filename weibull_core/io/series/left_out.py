"""The rows of a series that hold no reading, by reason."""

import re

import numpy as np
import pyarrow.compute as pc

from weibull_core.arrays import Integers, Mask
from weibull_core.errors import quoted
from weibull_core.io.columns import screening
from weibull_core.io.columns.cups import Cup
from weibull_core.io.columns.naming import Role, role_of
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.grids.cells import is_marker, is_summary_label
from weibull_core.io.grids.grid import Body
from weibull_core.io.grids.numbers import distinct_cells, to_numpy
from weibull_core.io.series.speeds import CupValues
from weibull_core.io.series.times import Timeline
from weibull_core.notices import Notice
from weibull_core.record import LeftOut

FOOTER_ROWS = 12


def summary_rows(body: Body, label_indices: set[int], timeline: Timeline | None, width: int, speed: int) -> Mask:
    """Totals, means and comments. A row with a readable time is never one. `speed` is the speed's column."""
    is_summary = np.zeros(body.length, dtype=bool)
    undated = np.flatnonzero(np.isnat(timeline.times)) if timeline else np.arange(body.length)
    if not len(undated):
        return is_summary
    has_words = np.zeros(body.length, dtype=bool)
    for index in label_indices:
        cells = body.texts(index, undated)
        worded = undated[to_numpy(pc.match_substring_regex(cells, r"^\s*[\pL#]"), False)]
        texts, positions = distinct_cells(body.texts(index, worded))
        labelled = worded[np.array([is_summary_label(text) for text in texts], dtype=bool)[positions]]
        if index > speed:  # further up, such a word labels a side table
            labelled = labelled[labelled >= body.length - FOOTER_ROWS]
        if 2 * len(labelled) < body.length:  # otherwise the word describes every reading
            is_summary[labelled] = True
        if 2 * len(worded) < body.length:
            has_words[worded[np.array([not is_marker(text) for text in texts], dtype=bool)[positions]]] = True
    if width == 1:  # the value of a total stands on the next line
        tail = is_summary[-FOOTER_ROWS:]
        tail[1:] |= tail[:-1].copy()
    elif timeline and len(undated) < body.length:
        # Whatever is labelled in words after the last dated row is a footer, in any language.
        last_dated = body.length - 1 - int(np.argmin(np.isnat(timeline.times[::-1])))
        if body.length - last_dated <= FOOTER_ROWS:
            is_summary[last_dated + 1 :] |= has_words[last_dated + 1 :]
    return is_summary


def left_out_rows(
    sheet: Sheet, body: Body, cup: Cup, values: CupValues, is_summary: Mask, within: Mask
) -> list[LeftOut]:
    pending, index = np.isnan(values.speeds) & within, cup.column.index
    groups = []

    def add(reason: str, positions: Integers) -> None:
        positions = positions[pending[positions]]
        if len(positions):
            pending[positions] = False
            texts = (
                [body.malformed[at] for at in positions]
                if reason == screening.MALFORMED
                else body.texts(index, positions)
            )
            groups.append(LeftOut(reason, sheet.grid.row_numbers(positions + sheet.layout.data_start), texts))

    add(screening.MALFORMED, np.array(list(body.malformed), dtype=np.int64))
    add(screening.SUMMARY, np.flatnonzero(is_summary))
    for reason, mask in values.rejected.items():
        add(reason, np.flatnonzero(mask))
    gaps = np.flatnonzero(pending)
    if not len(gaps):
        return groups
    # An empty line is no reading, except between the readings of a single column.
    is_empty = np.logical_and.reduce([to_numpy(c.take(gaps).is_null(), True) for c in body.columns.values()])
    if len(body.columns) == 1 and not pending.all() and 3 * is_empty.sum() < body.length:
        is_empty &= gaps > body.length - 1 - np.argmin(pending[::-1])
    gaps = gaps[~is_empty]
    texts, positions = distinct_cells(body.texts(index, gaps))
    reasons = np.array([_reason(text.strip(), cup) for text in texts], dtype=object)
    for reason in dict.fromkeys(reasons):
        add(reason, gaps[(reasons == reason)[positions]])
    return groups


def _reason(text: str, cup: Cup) -> str:
    if not text or (cup.northward and re.fullmatch(r"[-+\d.,e]+", text)):
        return screening.BLANK
    if text == cup.column.name or is_summary_label(text):
        return screening.SUMMARY
    return screening.MARKER if is_marker(text) else screening.UNREADABLE


def second_header_notices(cup: Cup, left_out: list[LeftOut]) -> list[Notice]:
    for group in left_out:
        for text in map(str, group.cells[:50] if group.reason == screening.UNREADABLE else []):
            if len(text) > 3 and role_of(text, text) in (Role.SPEED, Role.DIRECTION, Role.TEMPERATURE, Role.PRESSURE):
                message = (
                    f"Below its header, {quoted(cup.label)} has another heading, {quoted(text)}. "
                    "If the rows after it hold other data, split the file there."
                )
                return [Notice("second_header", message)]
    return []
