"""Which rows of each channel are flagged, which of them are removed, and what stands in for those."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weibull_core.arrays import Floats, Integers, Mask
from weibull_core.channels import Channels, Sensor
from weibull_core.levels import is_same_level
from weibull_core.preparation.comparisons import Comparison, Hours, compare_cups, compare_vanes
from weibull_core.preparation.disagreements import Disagreement, find_disagreements
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.preparation.grouping import wrapped
from weibull_core.preparation.suspects import (
    CLIPPED,
    DISAGREES,
    HELD,
    LOGGED,
    NOISE,
    PROVEN,
    REASONS,
    STUCK,
    Suspect,
    find_suspects,
    nearest,
)
from weibull_core.preparation.timing import time_step

CLEANINGS = ("none", "proven", "all")
FEWEST_COMMON = 30  # readings, from which a stand-in is matched to the sensor that it replaces


@dataclass(frozen=True, eq=False)
class Flag:
    sensor: Sensor
    reason: str
    rows: Integers  # of the channels. Each row of a sensor has one reason at most
    removed: bool


@dataclass(frozen=True, eq=False)
class Cleaning:
    channels: Channels
    flags: tuple[Flag, ...]
    comparisons: tuple[Comparison, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()

    def of(self, sensor: Sensor | None) -> list[Flag]:
        return [flag for flag in self.flags if flag.sensor == sensor]

    def at_level(self, level: str) -> "Cleaning":
        return replace(self, flags=tuple(replace(flag, removed=_is_removed(flag.reason, level)) for flag in self.flags))

    def values(self, sensor: Sensor, also: Sequence[str] = ()) -> Floats:
        """Without the removed rows, and those flagged for the reasons in `also`. An sd goes with its cup."""
        values = self.channels[sensor]
        own = [flag for flag in self.flags if flag.sensor == sensor or flag.sensor.label == sensor.of]
        if gone := [flag.rows for flag in own if flag.removed or flag.reason in also]:
            values = values.copy()
            values[np.concatenate(gone)] = np.nan
        return values

    def speeds(self, cup: Sensor) -> Floats:
        """The cup's, with its partner standing in where it was removed for disagreeing. The partner is scaled to it."""
        speeds = self.values(cup)
        for flag in (flag for flag in self.of(cup) if flag.reason == DISAGREES and flag.removed):
            if partner := self.partner(cup):
                own, sound = (self.values(each, also=REASONS) for each in (cup, partner))
                if (common := (own > 0) & (sound > 0)).sum() >= FEWEST_COMMON:
                    speeds[flag.rows] = (sound[flag.rows] * (own[common].mean() / sound[common].mean())).round(4)
        return speeds

    def partner(self, cup: Sensor) -> Sensor | None:
        return next(
            (other for other in nearest(cup, self.channels.all("speed")) if is_same_level(other.height, cup.height)),
            None,
        )

    def directions(self, vane: Sensor) -> tuple[Floats, dict[Sensor, int]]:
        """The vane's, with the nearest live vanes standing in for its removed rows; and how often each did.

        Each is first turned to agree with the vane.
        """
        if vane not in self._directions:
            self._directions[vane] = self._with_stand_ins(vane)
        return self._directions[vane]

    @cached_property
    def _directions(self) -> dict[Sensor, tuple[Floats, dict[Sensor, int]]]:
        return {}

    def _with_stand_ins(self, vane: Sensor) -> tuple[Floats, dict[Sensor, int]]:
        directions, stand_ins = self.values(vane), {}
        if gone := [flag.rows for flag in self.of(vane) if flag.removed]:
            rows = np.concatenate(gone)
            for other in nearest(vane, self.channels.all("direction")):
                sound = self.values(other, also=[STUCK, DISAGREES, HELD, NOISE, CLIPPED])
                directions[rows] = (sound[rows] + _turn(self.values(vane, also=REASONS), sound)) % 360
                if count := int((filled := ~np.isnan(directions[rows])).sum()):
                    stand_ins[other] = count
                rows = rows[~filled]
        return directions, stand_ins


def clean(channels: Channels, level: str, log: Sequence[Exclusion] = (), within: Mask | None = None) -> Cleaning:
    """The whole record is searched, but only the rows `within` the dates are flagged."""
    suspects = [*_logged(channels, log), *(found for found in find_suspects(channels) if found[2].any())]
    comparisons, disagreements = _compared(channels, suspects)
    if (times := channels.times) is not None:
        suspects += [(one.sensor, DISAGREES, one.rows(times)) for one in disagreements]
    return Cleaning(channels, _flags(channels, suspects, level, within), comparisons, disagreements)


def _flags(channels: Channels, suspects: list[Suspect], level: str, within: Mask | None) -> tuple[Flag, ...]:
    """A row keeps the first reason that is given for it."""
    masks: dict[Sensor, dict[str, Mask]] = {sensor: {} for sensor in channels.sensors}
    for sensor, reason, mask in suspects:
        masks[sensor][reason] = masks[sensor][reason] | mask if reason in masks[sensor] else mask
    result = []
    for sensor in filter(masks.get, masks):
        free = ~np.isnan(channels[sensor]) if within is None else ~np.isnan(channels[sensor]) & within
        for reason, mask in masks[sensor].items():
            if len(rows := np.flatnonzero(mask & free)):
                free[rows] = False
                result.append(Flag(sensor, reason, rows, _is_removed(reason, level)))
    return tuple(result)


def _is_removed(reason: str, level: str) -> bool:
    return reason == LOGGED or level == "all" or (level == "proven" and reason in PROVEN)


def _logged(channels: Channels, log: Sequence[Exclusion]) -> Iterator[Suspect]:
    for entry in (entry for entry in log if not entry.corrects):
        mask = np.zeros(channels.length, dtype=bool)
        mask[entry.rows(channels.times)] = True
        named = entry.among(channels.sensors)
        # A cup's sd and availability follow it, and are listed only where the log names them alone.
        labels = {sensor.label for sensor in named}
        yield from ((sensor, LOGGED, mask) for sensor in named if sensor.of not in labels)


def _compared(channels: Channels, suspects: list[Suspect]) -> tuple[tuple[Comparison, ...], tuple[Disagreement, ...]]:
    cups, vanes = channels.all("speed"), channels.all("direction")
    if channels.times is None or max(len(cups), len(vanes)) < 2 or not (step := time_step(channels.times)):
        return (), ()

    def sound(sensor: Sensor, rows: Integers) -> Floats:
        values = channels[sensor][rows].astype(float)
        for mask in (mask for own, _, mask in suspects if own == sensor):
            values[mask[rows]] = np.nan
        return values

    hours = Hours.of(channels.times, step, sound)
    groups = [
        compare_cups(hours, cups, channels.used.get("direction")),
        compare_vanes(hours, vanes, channels.used["speed"]),
    ]
    return (*groups[0], *groups[1]), tuple(one for group in groups for one in find_disagreements(group, hours))


def _turn(vane: Floats, stand_in: Floats) -> float:
    """Their median difference."""
    gaps = (vane - stand_in)[~np.isnan(vane + stand_in)].astype(float)
    if len(gaps) < FEWEST_COMMON:
        return 0.0
    gaps = gaps[:: len(gaps) // 5_000 + 1]
    centre = float(np.angle(np.exp(1j * np.radians(gaps)).sum(), deg=True))
    return round(centre + float(np.median(wrapped(gaps - centre))), 1)
