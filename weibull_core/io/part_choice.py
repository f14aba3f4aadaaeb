"""From the sheets, members or files of a source to one record: choose the best, and join those that continue it."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from weibull_core.arrays import Progress
from weibull_core.errors import WindfitError, listed, quoted
from weibull_core.io.alike_parts import read_alike
from weibull_core.io.columns.cups import LONGEST_WORKINGS, SMALL_PART
from weibull_core.io.containers.parts import Part
from weibull_core.io.containers.unpacking import require_rows
from weibull_core.io.grids.separators import split_line
from weibull_core.io.part_reading import ReadError, is_named, read_part
from weibull_core.io.series.joining import joined, sensor_key, why_not_joined
from weibull_core.io.side_by_side import Outcomes, with_neighbours
from weibull_core.notices import Notice
from weibull_core.preparation.timing import seconds_in
from weibull_core.record import Detection, Readings, ReadOptions, Record

TABLE_ROWS = 50  # the readings that a frequency table counts for
KEY_BYTES, KEY_PARTS = 2**15, 6  # a legend is among the smallest few parts


def read_parts(parts: list[Part], options: ReadOptions, are_files: bool, progress: Progress) -> Record:
    """Files that the user named together, unlike the sheets of a workbook, are all meant to be used."""
    names = tuple(part.name for part in parts if part.name)
    key = _key_rows(parts)
    if options.sheet is not None:
        parts = [part for part in parts if part.name.strip().casefold() == options.sheet.strip().casefold()]
        if not parts:
            remedy = f"Choose from {listed(names)}." if names else "The file has no sheets."
            raise ReadError(f"There is no sheet {quoted(options.sheet)}. {remedy}", Detection(sheets=names))
    elif options.parts:
        parts = [part for part in parts if part.name in options.parts] or parts
    if len(parts) == 1:
        return read_part(parts[0], names, options, key)

    def attempt(part: Part, **changes: Any) -> Record | ReadError:
        try:
            return read_part(part, names, replace(options, **changes), key)
        except ReadError as failure:
            return failure

    outcomes = _read_all(sorted(parts, key=lambda part: (part.hidden, -part.size)), attempt, options, progress)
    outcomes = with_neighbours(outcomes, attempt, options)
    records = {part: outcome for part, outcome in outcomes.items() if isinstance(outcome, Record)}
    failures = {part: outcome for part, outcome in outcomes.items() if isinstance(outcome, ReadError)}
    if not records:
        raise next(iter(failures.values()))
    longest = max((_length(record) for part, record in records.items() if not part.hidden), default=0)
    lead, *others = sorted(records, key=lambda part: _merit(records[part], part, longest), reverse=True)
    group, apart = [records[lead]], {}
    for part in others:
        if not (reason := "is hidden" if part.hidden else why_not_joined(records[part], group)):
            group.append(records[part])
        elif are_files or _is_rival(records[part], records[lead]):
            apart[part.name] = reason
    reasons = "; ".join(f"{quoted(name)} {reason}" for name, reason in list(apart.items())[:3])
    is_alone = len(group) == 1 and not group[0].detection.joined
    if are_files and is_alone and apart:
        raise ReadError(
            f"The files cannot be joined with {quoted(lead.name)}: {reasons}. Fit each alone, or compare them as "
            "sites (`windfit batch` on the command line)."
        )
    record = joined(group) if len(group) > 1 else group[0]
    notices = []
    if is_alone:
        also = f" There are wind data in {listed(apart, 4)} too, which are not joined: {reasons}." if apart else ""
        notices.append(Notice("sheet_chosen", f"{quoted(lead.name)} is read.{also}", minor=not apart))
    elif apart:
        notices.append(Notice("parts_not_joined", f"Wind data in {len(apart):,} more are not joined: {reasons}."))
    if failures and (are_files or not is_alone):
        message = (
            f"No wind data could be read from {listed((part.name for part in failures), 3)}. "
            f"{next(iter(failures.values()))}"
        )
        is_alike = any(failure.detection.names == record.detection.names for failure in failures.values())
        notices.append(Notice("parts_unread", message, minor=not (are_files or is_alike)))
    return replace(record, notices=(*notices, *record.notices))


def _key_rows(parts: list[Part]) -> list[list[str]]:
    """The rows of the parts that hold words rather than readings."""
    rows = []
    for part in sorted(parts, key=lambda part: part.size)[:KEY_PARTS] if len(parts) > 1 else ():
        with suppress(WindfitError):
            lines = part.load().content.decode(errors="replace").splitlines() if part.size <= KEY_BYTES else []
            text = "".join(lines)
            if sum(map(str.isalpha, text)) > sum(map(str.isdigit, text)):
                rows += [split_line(line, max("\t;,", key=text.count)) for line in lines]
    return rows


def _read_all(
    parts: list[Part], attempt: Callable[..., Record | ReadError], options: ReadOptions, progress: Progress
) -> Outcomes:
    """Read every part, and then again those that chose another column or date order than the rest."""
    outcomes: Outcomes = {}
    rest = parts
    while together := read_alike(rest, attempt, progress):
        first, record, rest = together
        outcomes[first] = record
    rows = sum(map(_length, outcomes.values()))
    for done, part in enumerate(rest, 1):
        outcomes[part] = attempt(part)
        require_rows(rows := rows + _length(outcomes[part]))
        progress(done / len(rest))
    dated = [outcome for outcome in outcomes.values() if isinstance(outcome, Record) and outcome.span]
    if len(dated) < 2:
        return outcomes
    key = Counter(sensor_key(str(record.column)) for record in dated).most_common(1)[0][0]
    changes: dict[Part, dict[str, str]] = {part: {} for part in parts}
    for part, outcome in outcomes.items():
        label = next((label for label in outcome.detection.columns if sensor_key(label) == key), None)
        if (
            label
            and not (options.column or outcome.detection.joined)
            and (isinstance(outcome, ReadError) or outcome.column != label)
        ):
            changes[part] = {"column": label}
            outcomes[part] = attempt(part, column=label)

    def is_open(outcome: Record | ReadError) -> bool:
        return (
            isinstance(outcome, Record) and bool(outcome.detection.date_order) and _has(outcome, "date_order_assumed")
        )

    proven = Counter(record.detection.date_order for record in dated if _shows_an_order(record) and not is_open(record))
    if unsettled := [part for part, outcome in outcomes.items() if is_open(outcome)]:
        # One day's file cannot tell 3 April from 4 March, but its neighbours can.
        orders = [str(order) for order, _ in proven.most_common(1)] or ["dmy", "mdy"]
        trials = [outcomes | {p: attempt(p, date_order=order, **changes[p]) for p in unsettled} for order in orders]
        if proven or _extent(trials[0]) != _extent(trials[1]):
            return min(trials, key=_extent)
    return outcomes


def _length(outcome: Record | ReadError) -> int:
    return outcome.channels.length if isinstance(outcome, Record) and outcome.channels else 0


def _shows_an_order(record: Record) -> bool:
    """The file of 3 March reads alike in both, and so proves neither."""
    days = [str(end)[:10].split("-") for end in record.span or ()]
    return bool(record.detection.date_order) and any(day[1] != day[2] for day in days)


def _extent(outcomes: Outcomes) -> float:
    spans = [outcome.span for outcome in outcomes.values() if isinstance(outcome, Record) and outcome.span]
    return seconds_in((min(span[0] for span in spans), max(span[1] for span in spans))) if spans else 0.0


def _has(record: Record, *codes: str) -> bool:
    return any(notice.code in codes for notice in record.notices)


def _is_rival(record: Record, lead: Record) -> bool:
    """Whether the user may have meant it."""
    is_same_sensor = sensor_key(str(record.column)) == sensor_key(str(lead.column))
    return is_named(record) or is_same_sensor or _length(record) > max(_length(lead), LONGEST_WORKINGS)


def _merit(record: Record, part: Part, longest: int) -> tuple[bool, bool, bool, int]:
    """Readings beat a few rows of workings, a named speed a guessed one, a visible sheet a hidden one, then size."""
    is_workings = 0 < _length(record) < min(SMALL_PART * longest, LONGEST_WORKINGS)
    size = len(record.data.speeds) if isinstance(record.data, Readings) else TABLE_ROWS
    return not is_workings, is_named(record), not part.hidden, size
