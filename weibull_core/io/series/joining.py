"""Join the sheets or files that hold one sensor at different times."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from weibull_core.arrays import Floats, Integers, Times
from weibull_core.channels import Channels, Sensor
from weibull_core.errors import counted, listed
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import screening
from weibull_core.io.containers.unpacking import require_rows
from weibull_core.io.grids.header_facts import is_unit
from weibull_core.io.grids.numbers import parse_number
from weibull_core.io.series.quality import SERIES_CODES, repeated_time_notices, series_notices
from weibull_core.notices import Notice
from weibull_core.preparation.timing import time_step
from weibull_core.record import Detection, Readings, Record, span_of

CONVERSION_ERROR = 0.06  # m/s; the same reading, rounded in two units


def sensor_key(label: str) -> str:
    """A column's name without its unit, which may differ from part to part."""
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda unit: "" if is_unit(unit[0]) else unit[0], label)
    return re.sub(r"(?: (?:in )?(?:m s|km h|kmh|kph|mph|mps|knots|kts?))$", "", words.normalised(bare))


def why_not_joined(record: Record, group: list[Record]) -> str | None:
    """It completes the sentence "it …". The group's first record leads."""
    lead = group[0]
    if not (record.span and lead.span):
        return "has no dated readings"
    if sensor_key(record.column or "") != sensor_key(lead.column or "") or record.height != lead.height:
        return "holds another sensor"
    if is_elsewhere(record.detection, lead.detection):
        return "names another site"
    for other in group:
        if (
            other.span
            and record.span[0] <= other.span[1]
            and other.span[0] <= record.span[1]
            and _disagree(record, other)
        ):
            return "has other values at the same times"
    steps = [time_step(_dated(each)[0]) for each in (record, lead)]
    if steps[0] and steps[1] and len(_dated(record)[0]) > 4 and not 1 / 20 < steps[0] / steps[1] < 20:
        return "has a very different time step"
    return None


def is_elsewhere(found: Detection, lead: Detection) -> bool:
    ours, theirs = dict(found.site), dict(lead.site)

    def differ(key: str) -> bool:
        gap = abs(parse_number(ours[key]) - parse_number(theirs[key]))
        # A logger's GPS wanders a little.
        return (
            gap > 0.005
            if key in ("latitude", "longitude") and gap == gap
            else ours[key].casefold() != theirs[key].casefold()
        )

    here, there = found.node, lead.node
    return any(map(differ, ours.keys() & theirs.keys())) or bool(
        here and there and not np.allclose(here, there, atol=1e-3)
    )


def _dated(record: Record) -> tuple[Times, Floats]:
    assert isinstance(record.data, Readings) and record.data.times is not None
    dated = ~np.isnat(record.data.times)
    return record.data.times[dated], record.data.speeds[dated]


def _disagree(record: Record, other: Record) -> bool:
    (times, speeds), (other_times, other_speeds) = _dated(record), _dated(other)
    common, here, there = np.intersect1d(times, other_times, return_indices=True)
    if not len(common):  # readings that alternate in time are two sensors', unless one part fills a gap in the other
        order = np.argsort(np.concatenate([times, other_times]), kind="stable") < len(times)
        return bool(np.count_nonzero(np.diff(order)) > max(4, min(len(times), len(other_times)) / 2))
    tolerance = 1e-6 if record.unit == other.unit else CONVERSION_ERROR
    return bool((np.abs(speeds[here] - other_speeds[there]) > tolerance).any())


Identity = tuple[str, str, float | None, int]


def _by_identity(part: Channels) -> dict[Identity, Sensor]:
    """Sensors that differ only in their unit are numbered, the one in use first."""
    seen, identities = Counter[tuple[str, str, float | None]](), {}
    for sensor in sorted(part.sensors, key=lambda sensor: sensor not in part.used.values()):
        key = sensor_key(sensor.label), sensor.quantity, sensor.height
        identities[sensor] = (*key, seen[key])
        seen[key] += 1
    return {identities[sensor]: sensor for sensor in part.sensors}


@dataclass(frozen=True, eq=False)
class _Loader:
    parts: list[Channels]
    order: Integers
    identities: dict[Sensor, Identity]

    def __call__(self, sensors: list[Sensor]) -> dict[Sensor, Floats]:
        pieces: dict[Sensor, list[Floats]] = {sensor: [] for sensor in sensors}
        wanted = {sensor: self.identities[sensor] for sensor in sensors}
        for part in self.parts:
            own = _by_identity(part)
            matches = {sensor: own[identity] for sensor, identity in wanted.items() if identity in own}
            values = dict(zip(matches, part.load(matches.values()), strict=True))
            for sensor, found in pieces.items():
                found.append(values.get(sensor, np.full(part.length, np.nan, dtype=np.float32)))
        return {sensor: np.concatenate(found)[self.order] for sensor, found in pieces.items()}


def _joined_channels(parts: list[Channels], times: Times, order: Integers) -> Channels:
    sensors: dict[Identity, Sensor] = {}
    used: dict[str, Sensor] = {}
    for part in parts:
        for identity, sensor in _by_identity(part).items():
            if identity not in sensors:
                is_taken = sensor in sensors.values()
                sensors[identity] = (
                    replace(sensor, label=f"{sensor.label} ({identity[-1] + 1})") if is_taken else sensor
                )
            if sensor in part.used.values():
                used.setdefault(sensor.quantity, sensors[identity])
    identities = {sensor: identity for identity, sensor in sensors.items()}
    return Channels(len(order), times[order], tuple(identities), used, {}, _Loader(parts, order, identities))


def joined(group: list[Record], origin: Integers | None = None) -> Record:
    """One record in time order. A time that an earlier part has counts once.

    `origin` numbers the part of each row, where several were read as one record.
    """
    lead, parts = group[0], [record.channels for record in group if record.channels]
    require_rows(sum(part.length for part in parts))
    times = np.concatenate([part.times for part in parts if part.times is not None])
    missing = np.concatenate([np.isnan(part[part.used["speed"]]) for part in parts])
    if origin is None:
        origin = np.repeat(np.arange(len(parts)), [part.length for part in parts])
    order = np.lexsort((origin, missing, times))
    opens_time = np.append(True, times[order][1:] != times[order][:-1])
    is_kept = origin[order] == origin[order][opens_time][np.cumsum(opens_time) - 1]
    repeats, order = int((~is_kept & ~missing[order]).sum()), order[is_kept]

    channels = _joined_channels(parts, times, order)
    readings = Readings.of(channels)

    ordered_group = sorted(group, key=lambda record: str(record.span))
    names = [name for record in ordered_group for name in record.detection.joined or [str(record.detection.sheet)]]
    left_out = [
        replace(rows, part=rows.part or str(record.detection.sheet)) for record in group for rows in record.left_out
    ]
    once = f" {counted(repeats, 'row')} that stood in more than one part count once." if repeats else ""
    units = sorted({record.unit for record in group})
    each = f" Each is read in its own unit ({', '.join(units)})." if len(units) > 1 else ""
    message = f"{len(names):,} parts are joined in time order: {listed(names, 3)}.{once}{each}"
    own = {notice.code: notice for record in reversed(group) for notice in record.notices}
    notices = [
        Notice("parts_joined", message, minor=len(units) == 1),
        *(notice for code, notice in own.items() if code not in (*SERIES_CODES, "readings_left_out", "parts_joined")),
        *screening.left_out_notices(left_out, len(readings.speeds)),
        *repeated_time_notices(times[order][~missing[order]], readings.speeds),
        *series_notices(readings, lead.unit, lead.station_count),
    ]
    adds_nothing = len(order) == parts[0].length and not lead.detection.joined
    detection = replace(lead.detection, sheet=lead.detection.sheet if adds_nothing else None, joined=tuple(names))
    return replace(
        lead,
        data=readings,
        notices=tuple(notices),
        left_out=tuple(left_out),
        detection=detection,
        span=span_of(channels.times),
        channels=channels,
    )
