"""Tell apart the files that were dropped together."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from weibull_core.arrays import Progress
from weibull_core.errors import WindfitError
from weibull_core.io.cleaning_log import is_log
from weibull_core.io.containers.netcdf import NETCDF_MARKS
from weibull_core.io.containers.unpacking import parts_of, source_of_files
from weibull_core.io.turbines.power_curve import is_power_curve
from weibull_core.preparation.timing import DAY, YEAR, seconds_in
from weibull_core.record import Record, Source
from weibull_core.workspace.inputs import Input

LARGEST_SIDE_FILE = 2**19  # bytes
SHORTEST_REFERENCE, SHORTEST_OVERLAP = 3 * YEAR, 30 * DAY
LONGER_BY = 2  # times the span of the record that it would correct


@dataclass
class Sorted:
    winds: list[Source] = field(default_factory=list)
    logs: list[Source] = field(default_factory=list)
    curves: list[Source] = field(default_factory=list)


def sort_files(files: Sequence[Source]) -> Sorted:
    found = Sorted()
    for file in dict.fromkeys(files):
        pile = found.winds
        if len(file.content) <= LARGEST_SIDE_FILE and not file.content.startswith(NETCDF_MARKS):
            with suppress(WindfitError):  # the reader of wind data will say what is wrong
                text = parts_of(file)[0].load()
                pile = found.logs if is_log(text) else found.curves if is_power_curve(text) else pile
        pile.append(file)
    return found


def into_sites(files: Sequence[Source], progress: Progress) -> list[Input]:
    """Files that continue one another are one site, and the rest are a site each."""
    whole = Input(source_of_files(files))
    if len(files) == 1 or _is_joined(whole, progress, but_for_strays=False):
        return [whole]
    alike: dict[tuple[str, ...], list[Input]] = {}
    for done, file in enumerate(whole.source.files if whole.source else (), 1):
        alone = Input(file)
        alike.setdefault(alone.outcome().detection.names, []).append(alone)
        progress(done / len(files))
    sites = []
    for group in alike.values():
        sources = [one.source for one in group if one.source]
        together = whole if len(alike) == 1 else Input(source_of_files(sources))
        sites += [together] if len(group) > 1 and _is_joined(together, progress, but_for_strays=False) else group
    if _is_joined(whole, progress, but_for_strays=True) and not reference_offers(sites):
        return [whole]
    return sorted(sites, key=lambda one: one.name)


def _is_joined(data: Input, progress: Progress, but_for_strays: bool) -> bool:
    """Most of the files are. Strays hold wind data that do not join, which a warning names."""
    if not isinstance(record := data.outcome(progress), Record) or not record.source:
        return False
    has_strays = any(notice.code == "parts_not_joined" for notice in record.notices)
    return 2 * len(record.detection.joined) > len(record.source.files) and (but_for_strays or not has_strays)


def reference_offers(inputs: Sequence[Input]) -> list[tuple[int, int]]:
    """The positions of each long record, and of a short one that it overlaps."""
    records = {index: one.outcome() for index, one in enumerate(inputs)}
    spans = {index: record.span for index, record in records.items() if isinstance(record, Record) and record.span}
    return [
        (long, short)
        for long, wide in spans.items()
        for short, narrow in spans.items()
        if seconds_in(wide) >= max(SHORTEST_REFERENCE, LONGER_BY * seconds_in(narrow))
        and seconds_in((max(wide[0], narrow[0]), min(wide[1], narrow[1]))) >= SHORTEST_OVERLAP
    ]
