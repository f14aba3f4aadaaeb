"""The rows of a cleaning log: periods that a user excludes or corrects, sensor by sensor."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from weibull_core.arrays import Floats, Mask, Times
from weibull_core.channels import Channels, Sensor
from weibull_core.errors import WindfitError, listed, quoted, require_range

EVERY_SENSOR = "All"
FACTORS, LARGEST_OFFSET = (0.001, 1_000.0), 1_000


@dataclass(frozen=True)
class Exclusion:
    """From `start` up to, but not including, `stop`. None leaves that end open.

    With a factor or an offset, the readings are not removed but become factor × reading + offset.
    """

    sensor: str  # "All", or a column's name or the start of it
    start: datetime | None
    stop: datetime | None
    reason: str = ""
    factor: float | None = None
    offset: float | None = None  # in m/s, degrees, °C or hPa

    def __post_init__(self) -> None:
        if not self.sensor.strip():
            raise WindfitError('An excluded period needs a sensor: "All", or the start of a column\'s name.')
        if self.start and self.stop and self.stop <= self.start:
            raise WindfitError(f"The period for {quoted(self.sensor)} must stop after its start, {self.start}.")
        require_range("factor", self.factor, *FACTORS)
        require_range("offset", self.offset, -LARGEST_OFFSET, LARGEST_OFFSET)

    @property
    def corrects(self) -> bool:
        return self.factor is not None or self.offset is not None

    def among(self, sensors: Sequence[Sensor]) -> list[Sensor]:
        """The exact name wins, and then a start that does not cut a number in two: WS_1 is not WS_10."""
        wanted = self.sensor.strip().casefold()
        if wanted == EVERY_SENSOR.casefold():
            return list(sensors)
        rests = {s: s.label.casefold().removeprefix(wanted) for s in sensors if s.label.casefold().startswith(wanted)}
        exact = [sensor for sensor, rest in rests.items() if not rest]
        whole = [sensor for sensor, rest in rests.items() if not (wanted[-1].isdigit() and rest[:1].isdigit())]
        return exact or whole or list(rests)

    def rows(self, times: Times | None) -> Mask | slice:
        if not (self.start or self.stop):
            return slice(None)
        if times is None:
            raise WindfitError("Excluding periods needs timestamps, and these readings have none. Remove the log.")
        first, last = (np.datetime64(end, "s") for end in (self.start or datetime.min, self.stop or datetime.max))
        return (times >= first) & (times < last)


def corrected(channels: Channels, log: Sequence[Exclusion]) -> Channels:
    """With the log's factors and offsets applied, in its order. A cup's statistics follow it, but for the
    periods in which the log corrects them by name.
    """
    entries = {entry: _corrected_by(entry, channels) for entry in log if entry.corrects}

    def load(sensors: list[Sensor]) -> dict[Sensor, Floats]:
        loaded = dict(zip(sensors, channels.load(sensors), strict=True))
        for entry, targets in entries.items():
            for sensor in sensors:
                if sensor in targets:
                    loaded[sensor] = _applied(entry, sensor, loaded[sensor], channels.times)
                elif any(sensor.of == target.label for target in targets):
                    followed = _applied(entry, sensor, loaded[sensor], channels.times)
                    for own in (own for own, named in entries.items() if sensor in named):
                        followed[own.rows(channels.times)] = loaded[sensor][own.rows(channels.times)]
                    loaded[sensor] = followed
        return loaded

    return replace(channels, loaded={}, loader=load) if entries else channels


def _corrected_by(entry: Exclusion, channels: Channels) -> list[Sensor]:
    found = entry.among(channels.sensors)
    found = [sensor for sensor in found if not sensor.of] or found
    if len({sensor.quantity for sensor in found}) > 1:
        raise WindfitError(
            f"The correction for {quoted(entry.sensor)} would apply to several quantities "
            f"({listed((sensor.label for sensor in found), 4)}). Name one sensor, or sensors of one kind."
        )
    return found


def _applied(entry: Exclusion, sensor: Sensor, values: Floats, times: Times | None) -> Floats:
    if sensor.quantity == "availability":
        return values.copy()
    values, rows = values.copy(), entry.rows(times)
    is_spread = sensor.quantity in ("sd", "direction sd")
    changed = values[rows] * (entry.factor or 1) + (0 if is_spread else entry.offset or 0)
    if sensor.quantity == "direction":
        changed %= 360
    elif sensor.quantity != "temperature":
        changed = np.maximum(changed, 0)
    values[rows] = changed.round(6)
    return values
