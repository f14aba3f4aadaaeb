"""From pairs of sensors that drift apart, to the sensor that is at fault and the period."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from weibull_core.arrays import Floats, Integers, Mask, Times
from weibull_core.channels import Sensor
from weibull_core.preparation.comparisons import Comparison, Hours
from weibull_core.preparation.grouping import wrapped
from weibull_core.preparation.timing import DAY
from weibull_core.units import SPEED_UNITS

OTHER_UNITS = ("knots", "mph", "km/h")
UNIT_MATCH = 0.02  # in ln(ratio)
FOLLOWING = 0.5  # a pair follows if it moves by this share of the sensor's most moved pair
FADING = 0.5  # of the tolerance; a period reaches as far as the departure stays above it
FEWEST_DAYS = 5
REACH = 7  # days over which a pair is still taken to hold, without wind to compare it in


@dataclass(frozen=True)
class Disagreement:
    sensor: Sensor
    others: tuple[Sensor, ...]
    first: int  # days since 1970
    last: int
    size: float  # ln of the ratio to what it should read, or degrees
    is_guess: bool  # no third sensor tells which of two is wrong

    def rows(self, times: Times) -> Mask:
        days = times.view(np.int64) // DAY
        return (days >= self.first) & (days <= self.last)

    @property
    def unit(self) -> str | None:
        return _unit_of(self.size) if self.sensor.quantity == "speed" else None


def _unit_of(size: float) -> str | None:
    """The unit in which a cup would read so much too high."""
    return next((unit for unit in OTHER_UNITS if abs(size + math.log(SPEED_UNITS[unit])) < UNIT_MATCH), None)


@dataclass(frozen=True, eq=False)
class _Case:
    """One sensor against each of its neighbours, a row for each, on every day of the record."""

    others: list[Sensor]
    departures: Floats  # NaN where the pair is not known
    excess: Floats  # their size in tolerances
    is_suspect: Mask  # for each pair, whether this sensor is the likelier one of the two

    @property
    def witnesses(self) -> Integers:
        return np.asarray(np.count_nonzero(~np.isnan(self.departures), axis=0))

    def moves_alone(self, level: float) -> Mask:
        """The days on which it moves against all its neighbours, and past this share of the tolerance against one."""
        sizes = np.abs(self.departures)
        largest = np.take_along_axis(self.departures, np.nan_to_num(sizes).argmax(axis=0)[None], axis=0)
        is_half_turn = sizes > 90  # whose sign means nothing
        follows = (self.departures * np.sign(largest) >= FOLLOWING * np.abs(largest)) | is_half_turn
        return np.asarray((follows.sum(axis=0) == self.witnesses) & (self.excess > level).any(axis=0))

    @property
    def blame(self) -> Floats:
        """More witnesses outweigh any guess."""
        guess = (self.is_suspect[:, None] & (self.excess > 1)).any(axis=0)
        return np.where(self.moves_alone(1), self.witnesses + 0.5 * guess, 0)


def find_disagreements(comparisons: Sequence[Comparison], hours: Hours) -> list[Disagreement]:
    """The comparisons are all of cups, or all of vanes."""
    if not any((np.abs(pair.departures) > pair.tolerance).any() for pair in comparisons):
        return []
    days = np.arange(hours.days.min(), hours.days.max() + 1)
    sensors = dict.fromkeys(sensor for pair in comparisons for sensor in pair.sensors)
    cases = {sensor: _case(sensor, comparisons, days, hours) for sensor in sensors}
    blames = {sensor: case.blame for sensor, case in cases.items()}
    swaps = {sensor: _is_swapped(sensor, comparisons, cases, days) for sensor in sensors}
    found = []
    for sensor, case in cases.items():
        rivals = np.max([blames[other] for other in case.others], axis=0)
        is_blamed = (blames[sensor] > 0) & (blames[sensor] >= rivals)
        is_blamed &= ~np.all([swaps[other] for other in case.others], axis=0)  # it only seems to move against those
        is_blamed |= swaps[sensor] & (rivals > 0)
        periods = ndimage.find_objects(ndimage.label(is_blamed | case.moves_alone(FADING))[0])
        for (period,) in periods:
            if is_blamed[period].sum() >= FEWEST_DAYS:
                is_guess = np.median(rivals[period][is_blamed[period]]) >= 1 and blames[sensor][period].max() < 2
                found.append(_disagreement(sensor, comparisons, hours, days[period], is_blamed[period], bool(is_guess)))
    return found


def _case(sensor: Sensor, comparisons: Sequence[Comparison], days: Integers, hours: Hours) -> _Case:
    pairs = [pair for pair in comparisons if sensor in pair.sensors]
    departures = np.array([_daily(pair, days) * (1 if sensor == pair.sensors[1] else -1) for pair in pairs])
    return _Case(
        [pair.sensors[sensor == pair.sensors[0]] for pair in pairs],
        departures,
        np.abs(departures) / np.array([[pair.tolerance] for pair in pairs]),
        np.array([_suspect(pair, hours) == sensor for pair in pairs]),
    )


def _daily(pair: Comparison, days: Integers) -> Floats:
    """A fault may begin on any day after the last sound one, so the days between take the larger departure."""
    after = np.minimum(np.searchsorted(pair.days, days, side="right"), len(pair.days) - 1)
    before = np.maximum(np.searchsorted(pair.days, days) - 1, 0)
    nearby = np.array([before, np.minimum(before + 1, after), after])
    values = np.where(np.abs(pair.days[nearby] - days) <= REACH, pair.departures[nearby], np.nan)
    largest: Floats = np.take_along_axis(values, np.nan_to_num(np.abs(values), nan=-1).argmax(axis=0)[None], axis=0)[0]
    return largest


def _suspect(pair: Comparison, hours: Hours) -> Sensor | None:
    """With no third sensor: the cup that fell, as wear slows one, or the vane that leapt."""
    if not (apart := np.abs(pair.departures) > pair.tolerance).any():
        return None
    if pair.sensors[0].quantity == "speed":
        size = float(np.median(pair.departures[apart]))
        return pair.sensors[(size > 0) == bool(_unit_of(abs(size)))]
    return pair.sensors[int(np.argmax(_jumps(pair, apart, hours)))]


def _jumps(pair: Comparison, apart: Mask, hours: Hours) -> Floats:
    """How far each vane leapt in the hours at which their difference did."""
    values = np.array([hours.values(vane) for vane in pair.sensors])
    known = np.flatnonzero(~np.isnan(values.sum(axis=0)))
    known = known[np.argsort(hours.days[known], kind="stable")]
    jumps = np.zeros(2)
    for at in np.flatnonzero(np.diff(apart)):
        near = values[:, known[np.abs(hours.days[known] - pair.days[at]) <= REACH]]
        gaps = np.exp(1j * np.radians(near[1] - near[0]))
        change = min(int(np.abs(np.cumsum(gaps - gaps.mean())).argmax()), len(gaps) - 2)
        jumps += np.abs(wrapped(near[:, change + 1] - near[:, change]))
    return jumps


def _is_swapped(sensor: Sensor, comparisons: Sequence[Comparison], cases: dict[Sensor, _Case], days: Integers) -> Mask:
    """Two cups that changed places have their ratio upside down, and each explains only half of that."""
    is_swapped = np.zeros(len(days), dtype=bool)
    for pair in comparisons:
        if sensor in pair.sensors and sensor.quantity == "speed" and pair.usual > pair.tolerance / 2:
            departure, other = _daily(pair, days), cases[pair.sensors[sensor == pair.sensors[0]]]
            least = np.fmin.reduce(np.abs(other.departures), axis=0)
            is_inverted = np.abs(departure + 2 * pair.usual) < pair.usual / 2
            is_swapped |= is_inverted & (np.abs(np.abs(departure) / 2 - least) < pair.usual / 3)
    return is_swapped


def _disagreement(
    sensor: Sensor, comparisons: Sequence[Comparison], hours: Hours, days: Integers, is_blamed: Mask, is_guess: bool
) -> Disagreement:
    """Its size is that of the readings themselves. A running median would thin a short fault with the days around."""
    sizes, inside = {}, np.isin(hours.days, days[is_blamed][1:-1])  # the end days are partly sound
    for pair in (pair for pair in comparisons if sensor in pair.sensors):
        x, y = (hours.values(each)[inside] for each in pair.sensors)
        if not (both := (x > 0) & (y > 0)).any():
            continue
        if sensor.quantity == "speed":
            size = math.log(y[both].sum() / x[both].sum()) - pair.usual
        else:
            size = float(np.angle(np.exp(1j * np.radians(y - x - pair.usual))[both].sum(), deg=True))
        is_second = sensor == pair.sensors[1]
        sizes[pair.sensors[not is_second]] = size if is_second else -size
    middle = sorted(sizes.values())[len(sizes) // 2] if sizes else 0.0
    return Disagreement(sensor, tuple(sizes), int(days[0]), int(days[-1]), middle, is_guess)
