"""Run the filters over every channel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from weibull_core.arrays import Floats, Integers, Mask, Times
from weibull_core.channels import Channels, Sensor
from weibull_core.preparation import air_faults, flags, vane_faults
from weibull_core.preparation.timing import DAY, HOUR, time_step

DEAD, OUTAGE, STUCK, ICE, SPARSE, LOGGED = "dead_sensor", "outage", "stuck_sensor", "ice", "low_availability", "logged"
SPIKE, DISAGREES, CODE, AIR = "spike", "disagrees", "error_code", "air_suspect"
HELD, NOISE, CLIPPED = "vane_held", "vane_noise", "vane_clipped"
PROVEN = (DEAD, CODE, AIR, CLIPPED)
REASON_NAMES = {
    DEAD: "Dead sensor",
    OUTAGE: "Outage logged as zero",
    STUCK: "Stuck",
    ICE: "Ice",
    SPARSE: "Low availability",
    SPIKE: "Spike",
    DISAGREES: "Disagrees with the others",
    LOGGED: "Excluded by the user",
    CODE: "Error code",
    AIR: "Suspect air",
    HELD: "Held in a narrow arc",
    NOISE: "Noise",
    CLIPPED: "Clipped",
}
Suspect = tuple[Sensor, str, Mask]
REASONS = tuple(REASON_NAMES)
MOST_WITNESSES, MOST_JUDGED_VANES = 4, 12


def nearest(sensor: Sensor, among: Sequence[Sensor]) -> list[Sensor]:
    others = [other for other in among if other != sensor]
    return sorted(others, key=lambda other: abs((other.height or 0) - (sensor.height or 0)))


def find_suspects(channels: Channels) -> Iterator[Suspect]:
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

    codes = {cup: flags.error_codes(channels[cup]) for cup in cups}
    yield from ((cup, CODE, mask) for cup, mask in codes.items())
    is_dead: dict[str | None, Mask] = {}
    repeating = []
    for sensor in (*cups, *vanes):
        if not (runs := flags.find_runs(values := series(sensor))):
            continue
        witnesses = [series(cup) for cup in nearest(sensor, cups)[:MOST_WITNESSES]]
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
        repeating += [(sensor, reason, mask) for reason, mask in masks.items()]
    is_dated = times is not None and not np.isnat(times).all() and _is_in_order(times[order])
    by_day = list(_by_day(channels, order, step, is_dead)) if step and is_dated else []
    # A vane that clips holds one value too, so that reason goes before the others.
    for sensor, reason, mask in sorted([*repeating, *by_day], key=lambda found: found[1] != CLIPPED):
        yield sensor, reason, in_file_order(mask)
    for cup in cups:
        witnesses = [series(other) for other in nearest(cup, cups)[:MOST_WITNESSES]]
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


def _is_in_order(times: Times) -> bool:
    dated = times[~np.isnat(times)] if np.isnat(times[-1]) else times
    return bool((dated[1:] >= dated[:-1]).all())


def _by_day(
    channels: Channels, order: Integers | slice, step: float, is_dead: dict[str | None, Mask]
) -> Iterator[Suspect]:
    """The rules that need dates. Their masks are in time order, in which the undated rows come last."""
    assert channels.times is not None
    rules = {"temperature": air_faults.TEMPERATURE, "pressure": air_faults.PRESSURE}
    air = {channels.used[name]: limits for name, limits in rules.items() if name in channels.used}
    vane = channels.used.get("direction") if step <= 3 * HOUR else None
    vanes = [vane, *nearest(vane, channels.all("direction"))][:MOST_JUDGED_VANES] if vane else []
    if not (air or vanes):
        return
    times = channels.times[order]
    days = times[~np.isnat(times)].view(np.int64) // DAY
    days -= days[0]

    def dated(sensor: Sensor) -> Floats:
        values = channels[sensor][order]
        return (np.where(is_dead[sensor.label], np.nan, values) if sensor.label in is_dead else values)[: len(days)]

    def whole(mask: Mask) -> Mask:
        return np.append(mask, np.zeros(len(times) - len(days), dtype=bool))

    for sensor, limits in air.items():
        yield sensor, AIR, whole(air_faults.bad_spells(dated(sensor), days, step, limits))
    stride = max(int(HOUR // step), 1)  # one reading an hour is enough to judge a day
    speeds = dated(channels.used["speed"])
    hourly = {vane: vane_faults.Vane(dated(vane)[::stride], speeds[::stride], days[::stride]) for vane in vanes}
    is_noise = {vane: vane_faults.noise(own) for vane, own in hourly.items()}
    for vane, own in hourly.items():
        witnesses = [hourly[other] for other in nearest(vane, vanes)[:1] if not is_noise[other].any()]
        for reason, mask in ((HELD, vane_faults.held(own, witnesses)), (NOISE, is_noise[vane])):
            if mask.any():
                yield vane, reason, whole(np.isin(days, own.days[mask]))
        logged = channels[vane][order][: len(days)]
        own = replace(own, directions=logged[::stride]) if np.any(is_dead.get(vane.label, False)) else own
        if (mask := vane_faults.clipped(own)).any():
            yield vane, CLIPPED, whole(np.isin(logged, own.directions[mask]) & np.isin(days, own.days[mask]))


def _time_order(channels: Channels) -> Integers | slice:
    """Pooled stations, whose times repeat, stay in file order."""
    times = channels.times
    if times is None or (times[1:] >= times[:-1]).all():
        return slice(None)
    order = np.argsort(times, kind="stable")
    return order if np.mean(times[order][1:] == times[order][:-1]) < 0.2 else slice(None)
