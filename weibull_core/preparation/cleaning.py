"""Run the filters over every channel, and decide which flagged rows are removed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from weibull_core.arrays import Floats, Integers, Mask
from weibull_core.channels import Channels, Sensor
from weibull_core.levels import is_same_level
from weibull_core.preparation import flags
from weibull_core.preparation.comparisons import Comparison, Hours, compare_cups, compare_vanes
from weibull_core.preparation.disagreements import Disagreement, find_disagreements
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.preparation.grouping import wrapped
from weibull_core.preparation.timing import HOUR, time_step

CLEANINGS = ("none", "proven", "all")
DEAD, OUTAGE, STUCK, ICE, SPARSE, LOGGED = "dead_sensor", "outage", "stuck_sensor", "ice", "low_availability", "logged"
SPIKE, DISAGREES = "spike", "disagrees"
REASON_NAMES = {
    DEAD: "Dead sensor",
    OUTAGE: "Outage logged as zero",
    STUCK: "Stuck",
    ICE: "Ice",
    SPARSE: "Low availability",
    SPIKE: "Spike",
    DISAGREES: "Disagrees with the others",
    LOGGED: "Excluded by the user",
}
Suspect = tuple[Sensor, str, Mask]
REASONS = tuple(REASON_NAMES)
MOST_WITNESSES = 4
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

    def with_fate(self, reason: str, removed: bool) -> "Cleaning":
        """As it would be if the rows flagged for this reason were removed, or kept."""
        flags = (replace(flag, removed=removed) if flag.reason == reason else flag for flag in self.flags)
        return replace(self, flags=tuple(flags))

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
            (other for other in _nearest(cup, self.channels.all("speed")) if is_same_level(other.height, cup.height)),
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
            for other in _nearest(vane, self.channels.all("direction")):
                sound = self.values(other, also=[STUCK, DISAGREES])
                directions[rows] = (sound[rows] + _turn(self.values(vane, also=REASONS), sound)) % 360
                if count := int((filled := ~np.isnan(directions[rows])).sum()):
                    stand_ins[other] = count
                rows = rows[~filled]
        return directions, stand_ins


def clean(channels: Channels, level: str, log: Sequence[Exclusion] = (), within: Mask | None = None) -> Cleaning:
    """The whole record is searched, but only the rows `within` the dates are flagged."""
    suspects = [*_logged(channels, log), *(found for found in _suspects(channels) if found[2].any())]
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
                removed = reason == LOGGED or level == "all" or (reason, level) == (DEAD, "proven")
                result.append(Flag(sensor, reason, rows, removed))
    return tuple(result)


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


def _nearest(sensor: Sensor, among: Sequence[Sensor]) -> list[Sensor]:
    others = [other for other in among if other != sensor]
    return sorted(others, key=lambda other: abs((other.height or 0) - (sensor.height or 0)))


def _suspects(channels: Channels) -> Iterator[Suspect]:
    """The surest reason comes first."""
    cups, vanes, times = channels.all("speed"), channels.all("direction"), channels.times
    thermometer = channels.used.get("temperature") if times is not None else None
    vane_sds = channels.all("direction sd") if thermometer else []
    deviation = channels.used.get("sd")
    channels.load([*cups, *vanes, *vane_sds, *channels.all("availability"), *filter(None, [deviation])])
    order = _time_order(channels)
    step = None if times is None else time_step(times)

    def series(sensor: Sensor) -> Floats:
        return channels[sensor][order]

    def in_file_order(mask: Mask) -> Mask:
        if isinstance(order, slice):
            return mask
        restored = np.empty_like(mask)
        restored[order] = mask
        return restored

    is_dead: dict[str | None, Mask] = {}
    for sensor in (*cups, *vanes):
        if not (runs := flags.find_runs(values := series(sensor))):
            continue
        witnesses = [series(cup) for cup in _nearest(sensor, cups)[:MOST_WITNESSES]]
        # Without times, removal assumes the shortest usual step, and a mere warning the commonest.
        if sensor.quantity == "speed":
            masks = {
                DEAD: flags.dead_cup(values, runs, witnesses, step or 600),
                OUTAGE: flags.outage(values, runs, step or HOUR),
                STUCK: flags.stuck_cup(values, runs, witnesses, step or HOUR),
            }
        else:
            masks = {
                DEAD: flags.dead_vane(values, runs, witnesses, step or 600),
                STUCK: flags.stuck_vane(values, runs, step or HOUR),
            }
            is_dead[sensor.label] = masks[DEAD] | masks[STUCK]
        yield from ((sensor, reason, in_file_order(mask)) for reason, mask in masks.items())
    for cup in cups:
        witnesses = [series(other) for other in _nearest(cup, cups)[:MOST_WITNESSES]]
        yield cup, SPIKE, in_file_order(flags.spikes(series(cup), witnesses))
    if deviation:
        yield deviation, DEAD, flags.dead_deviation(channels[deviation], channels[channels.used["speed"]])
    if thermometer and vane_sds and times is not None:
        fastest = reduce(np.fmax, map(series, cups))
        live = [np.where(is_dead.get(sd.of, False), np.nan, series(sd)) for sd in vane_sds]
        live = [np.where(flags.is_dead_when_warm(sd, series(thermometer), fastest), np.nan, sd) for sd in live]
        iced = in_file_order(flags.ice(times[order], series(thermometer), reduce(np.fmin, live), fastest))
        yield from ((sensor, ICE, iced) for sensor in (*cups, *vanes))
    for share in channels.all("availability"):
        own = (
            sensor
            for sensor in (*cups, *vanes)
            if sensor.label == share.of or (sensor in vanes and sensor.height == share.height)
        )
        yield from ((sensor, SPARSE, flags.low_availability(channels[share])) for sensor in own)


def _time_order(channels: Channels) -> Integers | slice:
    """Pooled stations, whose times repeat, stay in file order."""
    times = channels.times
    if times is None or (times[1:] >= times[:-1]).all():
        return slice(None)
    order = np.argsort(times, kind="stable")
    return order if np.mean(times[order][1:] == times[order][:-1]) < 0.2 else slice(None)
