"""Columns that may be a mean wind speed, and what their values say of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import evidence
from weibull_core.io.columns.naming import Column, Role
from weibull_core.io.columns.screening import CODE, screen
from weibull_core.io.columns.sheet import Sheet
from weibull_core.levels import is_same_level, nearest_height
from weibull_core.notices import Effect, Notice
from weibull_core.record import Candidate

MOST_PICTURED, PICTURE_BARS = 10, 16
MOST_SIBLINGS = 12  # that are compared each with each
SMALL_PART, LONGEST_WORKINGS = 0.1, 400  # of the fullest column, and in cells; a year's daily means are fewer
# A speed that follows none of the others, where most follow one another; by correlation, over enough readings.
FOLLOWS_CLOSELY, FOLLOWS_NOT, FEWEST_TO_FOLLOW = 0.9, 0.2, 100
ABOVE, FAR_ABOVE = 1.15, 1.25  # the ratio of a maximum to its mean, with and without a minimum beside them
WELL_FILLED = 0.8  # of the best-filled column
DEAD_REPEATS = 0.25  # of the readings; a cup that repeats itself so much more than its partner is often dead
ONE_SPEED, ROUNDING = 0.99, 0.05  # the correlation of one speed in two units, and how far their ratio is from 1


@dataclass(frozen=True)
class Cup:
    """A speed column, or an eastward component with its northward partner."""

    column: Column
    northward: Column | None = None

    @property
    def label(self) -> str:
        return f"{self.column.label} + {self.northward.label}" if self.northward else self.column.label

    @property
    def columns(self) -> list[Column]:
        return [self.column, self.northward] if self.northward else [self.column]


@dataclass(frozen=True)
class SpeedChoice:
    chosen: Cup
    cups: list[Cup]  # every mean speed of the file, the chosen one included
    notices: list[Notice]
    heights: tuple[float, ...] = ()  # among which a hub height would choose
    candidates: tuple[Candidate, ...] = ()  # where the choice is a guess


Speeds = dict[Cup, Floats]  # the sample of each, in m/s


def sampled_speeds(sheet: Sheet, cups: list[Cup]) -> Speeds:
    def of(column: Column) -> Floats:
        numbers, factor = sheet.sampled(column), sheet.factor_of(column)
        return np.where(screen(numbers, factor, signed=True).get(CODE, False), np.nan, numbers) * factor

    return {cup: np.hypot(of(cup.column), of(cup.northward)) if cup.northward else of(cup.column) for cup in cups}


def find_vetoes(sheet: Sheet, speeds: Speeds) -> dict[Cup, str]:
    """The named columns whose values are not wind, and why. A name without a plain word or a unit needs more proof."""
    vetoes = {}
    for cup, values in speeds.items():
        is_vague = cup.column.role is Role.LIKELY_SPEED and not (cup.column.unit or sheet.options.unit)
        if reason := (evidence.doubt_of_speed if is_vague and len(sheet.columns) > 1 else evidence.why_no_speed)(
            values
        ):
            vetoes[cup] = reason
    rest = [cup for cup in speeds if cup not in vetoes]
    faint = [cup for cup in rest if len(known := evidence.known(speeds[cup])) >= evidence.ENOUGH and known.max() <= 1]
    if any(_fill(speeds[cup]) > 1 for cup in rest if cup not in faint):
        vetoes |= dict.fromkeys(faint, "never pass 1 m/s")
    rest = [cup for cup in rest if cup not in vetoes and _fill(speeds[cup]) > FEWEST_TO_FOLLOW][:MOST_SIBLINGS]
    closest = {
        cup: max((evidence.correlation(speeds[cup], speeds[o]) for o in rest if o != cup), default=1) for cup in rest
    }
    if sum(value > FOLLOWS_CLOSELY for value in closest.values()) > len(rest) / 2:
        vetoes |= {cup: "do not follow the other speeds" for cup, value in closest.items() if 0 != value < FOLLOWS_NOT}
    return vetoes


def veto_sentence(cup: Cup, reason: str) -> str:
    return f"{quoted(cup.label)} is not taken for the wind speed: its values {reason}."


def means_among(speeds: Speeds) -> Speeds:
    """Without the deviations, maxima and minima of other columns at the same height."""
    levels: dict[object, list[Cup]] = {}
    for cup in speeds:
        levels.setdefault(cup.column.place, []).append(cup)
    siblings = [pair for level in levels.values() for pair in permutations(level[:MOST_SIBLINGS], 2)]
    deviations = {a for a, b in siblings if evidence.is_deviation_of(speeds[a], speeds[b])}
    siblings = [(a, b) for a, b in siblings if not deviations & {a, b}]
    siblings = [(a, b) for a, b in siblings if not (a.column.height and evidence.agree_in_wind(speeds[a], speeds[b]))]
    above = {(a, b) for a, b in siblings if evidence.is_above(speeds[a], speeds[b], ABOVE)}
    maxima = {a for a, _ in above} - {b for _, b in above}
    minima = {b for a, b in above if a not in maxima}
    if not minima:  # two heights could differ by as little
        maxima = {a for a, b in above if evidence.ratio(speeds[a], speeds[b]) >= FAR_ABOVE}
    others = {cup for cup in deviations | maxima | minima if not words.MEAN.search(cup.column.words)}
    return {cup: values for cup, values in speeds.items() if cup not in others} or speeds


def without_workings(speeds: Speeds) -> Speeds:
    """A short column without a height, beside far longer ones, is a side table and no sensor."""
    counts = {cup: len(evidence.known(values)) for cup, values in speeds.items()}
    least = min(SMALL_PART * max(counts.values(), default=0), LONGEST_WORKINGS)
    return {cup: values for cup, values in speeds.items() if cup.column.height or not 0 < counts[cup] < least}


def _fill(speeds: Floats) -> int:
    """The number of valid readings. A dead sensor, which always gives one value, counts as almost empty."""
    values = speeds[speeds >= 0]
    return min(len(values), 1) if evidence.is_constant(values) else len(values)


def _repeats(speeds: Floats) -> float:
    return np.count_nonzero(speeds[1:] == speeds[:-1]) / max(len(speeds), 1)


def well_filled(speeds: Speeds) -> list[Cup]:
    fills = {cup: _fill(values) for cup, values in speeds.items()}
    return [cup for cup, fill in fills.items() if fill >= WELL_FILLED * max(fills.values())]


def heights_of(cups: list[Cup]) -> tuple[float, ...]:
    return tuple(sorted({cup.column.height for cup in cups if cup.column.height}))


def best_placed(speeds: Speeds, hub_height: float | None = None) -> Cup:
    """The well-filled cup nearest the hub, or else the highest."""
    cups = well_filled(speeds)
    if not (heights := heights_of(cups)):
        return cups[0]
    height = nearest_height(heights, hub_height)
    level = sorted((c for c in cups if is_same_level(c.column.height, height)), key=lambda c: c.column.height != height)
    repeats = {cup: _repeats(speeds[cup]) for cup in level}
    return next(cup for cup, share in repeats.items() if share <= min(repeats.values()) + DEAD_REPEATS)


def choice_notices(chosen: Cup, speeds: Speeds) -> list[Notice]:
    if level := chosen.column.pressure_level:
        message = (
            f"{quoted(chosen.label)} is used: the wind at {level:g} hPa, which has no fixed height and may lie below "
            "the ground. Wind at a height, such as ERA5's at 100 m, suits a site better."
        )
        return [Notice("column_chosen", message, subject="pressure level")]
    if len(filled := [cup for cup, values in speeds.items() if _fill(values)]) < 2:
        return []
    opening = f"Of {len(filled)} speed columns, {quoted(chosen.label)} is used"
    if chosen.column.height and len({cup.column.height for cup in filled}) > 1:
        is_top = is_same_level(chosen.column.height, max(heights_of(well_filled(speeds)), default=None))
        reason = "the highest" if is_top else "the nearest to the hub"
        return [Notice("column_chosen", f"{opening}: {reason} that is well filled.", minor=True)]
    message, effects = f"{opening}: the first that is well filled.", {}
    for rival in (cup for cup in filled if cup != chosen):
        both = (speeds[chosen] >= 0) & (speeds[rival] >= 0)
        if effect := Effect.between(speeds[chosen][both], speeds[rival][both]):
            effects[rival] = effect
    if not effects:
        return [Notice("column_chosen", message)]
    rival = max(effects, key=lambda cup: abs(effects[cup].power_density))
    is_one_speed = all(effect.is_small or _are_forms_of_one(chosen, cup, speeds) for cup, effect in effects.items())
    message += f" {quoted(rival.label)} could be used in its place."
    remedy = {"column": rival.label}
    return [Notice("column_chosen", message, is_one_speed, "choice of column", effects[rival], remedy, trial=remedy)]


def _are_forms_of_one(first: Cup, second: Cup, speeds: Speeds) -> bool:
    """One speed in two units, each rounded in its own."""
    units = {first.column.unit, second.column.unit}
    follows = evidence.correlation(speeds[first], speeds[second]) > ONE_SPEED
    return follows and len(units - {None}) == 2 and abs(evidence.ratio(speeds[first], speeds[second]) - 1) < ROUNDING


def pictured(speeds: Speeds, doubts: Mapping[Cup, str | None]) -> tuple[Candidate, ...]:
    """For a user to choose from: those that nothing speaks against first, and the most wind-like first of those."""
    known = {cup: values for cup, values in speeds.items() if len(evidence.known(values))}

    def rank(cup: Cup) -> tuple[bool, float]:
        is_judged = (
            not doubts.get(cup)
            and _fill(known[cup]) >= evidence.ENOUGH
            and not evidence.is_constant(evidence.known(known[cup]))
        )
        return bool(doubts.get(cup)), -evidence.likeness(known[cup]) if is_judged else math.inf

    found = []
    for cup in sorted(known, key=rank)[:MOST_PICTURED]:
        values = evidence.known(known[cup])
        low, high = min(float(values.min()), 0), float(np.quantile(values, 0.995))
        counts = np.histogram(values, PICTURE_BARS, (low, max(high, low + 1e-3) + 1e-3))[0]
        found.append(
            Candidate(cup.label, float(values.mean()), (low, high), tuple(counts.tolist()), doubts.get(cup) or "")
        )
    return tuple(found)
