"""Find the wind speed by its values, where no name says it or none that does is borne out. When unsure, ask."""

import re
from itertools import permutations

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import WindfitError, counted, listed, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import evidence
from weibull_core.io.columns.cups import (
    LONGEST_WORKINGS,
    SMALL_PART,
    Cup,
    SpeedChoice,
    Speeds,
    best_placed,
    heights_of,
    means_among,
    pictured,
    sampled_speeds,
    veto_sentence,
    well_filled,
    without_workings,
)
from weibull_core.io.columns.naming import Column, Role
from weibull_core.io.columns.sheet import Sheet, beaufort_refusal
from weibull_core.io.grids.header_facts import is_beaufort
from weibull_core.io.grids.legends import lines_of
from weibull_core.notices import Notice
from weibull_core.record import Candidate

MOST_JUDGED = 200
CLEAR_LEAD = 1.0  # in likeness
# Another cup of the same mast: its correlation, the logarithm of the ratio of k, and the ratio of the speeds.
FOLLOWS_CLOSELY, ALIKE_SHAPES, PROPORTIONS = 0.8, 0.2, (0.6, 1.6)
# Among more columns than these, something always looks like wind.
MOST_NAMELESS, MOST_UNKNOWN = 15, 30
STRAY_CELLS = 3  # so few, beside a far fuller column, are a remark
_NAMELESS = re.compile(r"(?:col(?:umn)?|ch(?:annel)?|var|field|unnamed|[vx])? ?\d*")


class UnsureError(WindfitError):
    """No column is clearly the speed."""

    def __init__(self, message: str, candidates: tuple[Candidate, ...]) -> None:
        super().__init__(message)
        self.candidates = candidates


def by_values(sheet: Sheet, taken: list[Column], vetoes: dict[Cup, str]) -> SpeedChoice:
    if not vetoes:
        _refuse_raw_signals(sheet)
    free = _without_stray_cells(sheet, [column for column in sheet.columns if column not in taken])
    unnamed = [Cup(column) for column in free if _may_be_speed(column) and Cup(column) not in vetoes]
    everything = sampled_speeds(sheet, unnamed[:MOST_JUDGED])
    extremes = _extremes_beside_a_mean(everything)
    speeds = {
        cup: values
        for cup, values in everything.items()
        if cup not in extremes and _is_plausible(sheet, cup, values, len(free) == 1)
    }
    speeds = without_workings(speeds)
    is_judged = all(len(evidence.known(values)) >= evidence.ENOUGH for values in speeds.values())
    means = means_among(speeds) if is_judged else speeds
    cups = _likeliest(means) if len(means) > 1 and is_judged else list(means)[: len(means) == 1]
    why = " ".join(veto_sentence(*veto) for veto in list(vetoes.items())[:2])
    candidates = _candidates(sheet, free, everything, vetoes | extremes)
    if not cups or _are_too_many(everything):
        raise UnsureError(_question(sheet, why, list(means), _are_too_many(everything)), candidates)
    chosen = best_placed({cup: means[cup] for cup in cups}, sheet.options.hub_height)
    if len(free) == 1 and not taken and not chosen.column.name:
        return SpeedChoice(chosen, cups, [])
    rivals = [cup.label for cup in speeds if cup != chosen]
    reason = (
        f"its values look most like it, ahead of {listed(rivals, 3)}" if rivals else "it is the only plausible column"
    )
    if doubt := evidence.doubt_of_speed(means[chosen]):
        reason = f"it is the only column, though its values {doubt}"
    notice = Notice("column_assumed", f"{why or 'No name says wind speed.'} {quoted(chosen.label)} is used: {reason}.")
    return SpeedChoice(chosen, cups, [notice], heights_of(well_filled({cup: means[cup] for cup in cups})), candidates)


def _question(sheet: Sheet, why: str, plausible: list[Cup], are_too_many: bool) -> str:
    choices = listed([cup.label for cup in plausible] or [column.label for column in sheet.columns])
    choose = f"the column (--column on the command line) from {choices}."
    if why:
        return f"{why} Set the unit, or choose {choose}"
    if forces := [column.label for column in sheet.columns if is_beaufort(column.description)]:
        return f"{beaufort_refusal(forces[0])} The columns are {choices}."
    if are_too_many:
        return (
            "The file has many columns, and no name says wind speed. If it holds a logger's raw counts, "
            "export it again "
            f"with the calibration applied. Otherwise choose {choose}"
        )
    winds = [c.label for c in sheet.columns if words.NOT_THE_MEAN.search(c.words) and _names_wind(c)]
    if winds and not plausible:
        return (
            f"No column is recognisable as a mean wind speed: {quoted(winds[0])} is named as an extreme or another "
            f"statistic. Download the mean speed, or choose {choose}"
        )
    return f"No column is recognisable as a mean wind speed. Choose {choose}"


def _names_wind(column: Column) -> bool:
    return words.names_wind(column.words) or bool(words.GUST.search(column.words))


def _candidates(sheet: Sheet, free: list[Column], speeds: Speeds, doubts: dict[Cup, str]) -> tuple[Candidate, ...]:
    """Every doubt completes the sentence "its values …"."""
    named = [Cup(column) for column in free if Cup(column) not in speeds and _names_wind(column)]
    shown = speeds | sampled_speeds(sheet, [*doubts, *named][:MOST_JUDGED])
    by_name = dict.fromkeys(named, "are named as something else")
    return pictured(shown, {cup: evidence.doubt_of_speed(values) for cup, values in shown.items()} | by_name | doubts)


def _without_stray_cells(sheet: Sheet, columns: list[Column]) -> list[Column]:
    """Such as an average that someone typed beside the readings, and the empty columns before it."""
    cells = sheet.sample.columns
    fills = {column: len(cells[column.index]) - cells[column.index].null_count for column in columns}
    least = min(STRAY_CELLS + 1, SMALL_PART * max(fills.values(), default=0))
    return [column for column, fill in fills.items() if fill >= least]


def _are_too_many(speeds: Speeds) -> bool:
    numeric = [cup.column for cup, values in speeds.items() if 2 * len(evidence.known(values)) > len(values)]
    measured = [column for column in numeric if not evidence.is_switch(speeds[Cup(column)])]
    return len(measured) > MOST_UNKNOWN or sum(bool(_NAMELESS.fullmatch(c.words)) for c in numeric) > MOST_NAMELESS


def _extremes_beside_a_mean(speeds: Speeds) -> dict[Cup, str]:
    """Of three neighbours that are always in one order, the middle one is the mean. The lowest may be all calms."""
    highs, lows, middles, cups = dict[Cup, str](), dict[Cup, str](), set[Cup](), list(speeds)
    for three in zip(cups, cups[1:], cups[2:], strict=False):
        for high, mean, low in permutations(three):
            if evidence.lies_between(speeds[mean], speeds[low], speeds[high]):
                highs[high] = f"are always above {quoted(mean.label)}"
                lows[low] = f"are always below {quoted(mean.label)}"
                middles.add(mean)
    return {cup: reason for cup, reason in highs.items() if cup not in middles} | lows


def _may_be_speed(column: Column) -> bool:
    is_open = column.role in (Role.UNKNOWN, Role.LIKELY_SPEED, Role.EASTWARD, Role.NORTHWARD)
    return is_open and not (
        column.dimension or words.OTHER_QUANTITY.search(column.words) or words.RAW_SIGNAL.search(column.words)
    )


def _is_plausible(sheet: Sheet, cup: Cup, speeds: Floats, is_alone: bool) -> bool:
    values = evidence.known(speeds)
    if not len(sheet.first_numbers(cup.column)) and len(values) < len(speeds) / 2:
        return False
    if is_alone or not len(values):
        return bool(len(values)) and not evidence.why_no_speed(speeds)
    if len(values) >= evidence.ENOUGH:
        return not evidence.doubt_of_speed(speeds)
    is_counter = len(values) > 3 and np.mean(np.diff(values) == 1) > 0.8
    return bool(
        0 <= np.median(values) < evidence.HIGHEST_MEAN and (len(values) < 2 or np.ptp(values)) and not is_counter
    )


def _likeliest(speeds: Speeds) -> list[Cup]:
    """The column most like wind, with those that follow it in proportion. None if another is too close to call."""
    scores = {cup: evidence.likeness(values) for cup, values in speeds.items()}
    leader = max(scores, key=scores.__getitem__)
    followers, rivals = [], []
    for cup, values in speeds.items():
        follows = evidence.correlation(values, speeds[leader]) > FOLLOWS_CLOSELY
        shapes = [evidence.shape_of(evidence.known(speeds[each])) for each in (cup, leader)]
        is_alike = abs(np.log(shapes[0] / shapes[1])) < ALIKE_SHAPES
        is_in_proportion = PROPORTIONS[0] < evidence.ratio(values, speeds[leader]) < PROPORTIONS[1]
        if cup == leader or (follows and is_alike and is_in_proportion):
            followers.append(cup)
        elif scores[leader] - scores[cup] < CLEAR_LEAD * (2 if follows else 1):
            rivals.append(cup)
    return [] if rivals else followers


def refuse_small_part(sheet: Sheet, chosen: Cup, speeds: Floats, taken: list[Column]) -> None:
    """A name does not make a few cells of workings the readings, beside a long column that looks like wind."""
    count = len(evidence.known(speeds))
    if count > LONGEST_WORKINGS or count >= SMALL_PART * sheet.sample.length:
        return
    free = [column for column in sheet.columns if column not in taken]
    others = sampled_speeds(sheet, [Cup(column) for column in free if _may_be_speed(column)][:MOST_JUDGED])
    for cup, values in others.items():
        if count < SMALL_PART * len(evidence.known(values)) and not evidence.doubt_of_speed(values):
            raise UnsureError(
                f"{quoted(chosen.label)} is named as the speed but holds only {counted(count, 'value')}, and "
                f"{quoted(cup.label)} holds many more that look like wind. Choose the column (--column on the "
                "command line).",
                pictured({cup: values, chosen: speeds}, {}),
            )


def _refuse_raw_signals(sheet: Sheet) -> None:
    raw = [
        column.label for column in sheet.columns if words.RAW_SIGNAL.search(column.words) and "batt" not in column.words
    ]
    is_anemometer = any(words.names_wind(column.words) for column in sheet.columns if column.label in raw)
    notes = words.normalised(" ".join(lines_of(sheet.layout.preamble[:20])))
    others = [column for column in sheet.columns if _may_be_speed(column) and len(sheet.first_numbers(column))]
    if is_anemometer or (raw and not others) or "raw count" in notes:
        raise WindfitError(
            f"The file holds an anemometer's raw counts or signal{f' ({listed(raw, 3)})' if raw else ''}, not wind "
            "speeds. Export it again with the calibration's slope and offset applied."
        )
