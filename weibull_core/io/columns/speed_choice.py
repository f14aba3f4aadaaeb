"""Choose the wind speed. Names propose columns, and values confirm or veto them."""

from weibull_core.errors import quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import evidence
from weibull_core.io.columns.cups import (
    Cup,
    SpeedChoice,
    best_placed,
    choice_notices,
    find_vetoes,
    heights_of,
    means_among,
    pictured,
    sampled_speeds,
    veto_sentence,
    well_filled,
    without_workings,
)
from weibull_core.io.columns.guessing import by_values, refuse_small_part
from weibull_core.io.columns.naming import SPEEDS, Column, Role, named
from weibull_core.io.columns.sheet import Sheet
from weibull_core.notices import Notice

MOST_CANDIDATES = 400


def selectable(sheet: Sheet) -> tuple[str, ...]:
    """Labels to offer as the speed column, the likely ones first."""
    labels = [cup.label for cup in _by_name(sheet) + _pairs(sheet)]
    return tuple(dict.fromkeys(labels + [column.label for column in sheet.columns]))


def choose_speed(sheet: Sheet, taken: list[Column]) -> SpeedChoice:
    """`taken` are the columns that have another role."""
    proposed = [cup for cup in _by_name(sheet) if cup.column not in taken]
    speeds = sampled_speeds(sheet, proposed[:MOST_CANDIDATES])
    # A "w" may as well be a west boom, or the start of WSpd.
    speeds = {cup: v for cup, v in speeds.items() if not ("w" in cup.column.words.split() and evidence.is_vertical(v))}
    vetoes = find_vetoes(sheet, speeds)
    cups = means_among(without_workings({cup: values for cup, values in speeds.items() if cup not in vetoes}))
    if sheet.options.column:
        return _as_chosen(sheet, sheet.options.column, list(cups))
    notices = []
    if len(proposed) > MOST_CANDIDATES:
        message = f"Only the first {MOST_CANDIDATES} of {len(proposed)} speed columns are compared. Any can be chosen."
        notices.append(Notice("columns_not_compared", message))
    if cups:
        chosen = best_placed(cups, sheet.options.hub_height)
        refuse_small_part(sheet, chosen, cups[chosen], taken)
        said = choice_notices(chosen, cups)
        outranking = [cup for cup in vetoes if (cup.column.height or 0) >= (chosen.column.height or 0)]
        passed = [Notice("column_vetoed", veto_sentence(cup, vetoes[cup]), minor=True) for cup in outranking[:2]]
        return SpeedChoice(
            chosen,
            list(cups),
            notices + passed + said,
            heights_of(well_filled(cups)),
            pictured(speeds, vetoes) if any(not one.minor for one in said) else (),
        )
    return by_values(sheet, taken, vetoes)


def _by_name(sheet: Sheet) -> list[Cup]:
    cups = [Cup(column) for column in sheet.columns if column.role is Role.SPEED]
    # A unit or a bare word counts only where no name is plain.
    cups = cups or [Cup(column) for column in sheet.columns if column.role is Role.LIKELY_SPEED]
    windy = [cup for cup in cups if words.WIND.search(cup.column.words)]
    cups = [cup for cup in cups if cup in windy or cup.column.height or not windy]
    places = {cup.column.place for cup in cups}
    cups += [pair for pair in _pairs(sheet) if pair.column.place not in places]
    near_ground = [cup for cup in cups if not cup.column.pressure_level]
    return near_ground or sorted(cups, key=lambda cup: -(cup.column.pressure_level or 0))


def _pairs(sheet: Sheet) -> list[Cup]:
    pairs: list[Cup] = []
    for place in dict.fromkeys(column.place for column in sheet.columns if column.role is Role.EASTWARD):
        east, north = (
            [c for c in sheet.columns if (c.role, c.place) == (r, place)] for r in (Role.EASTWARD, Role.NORTHWARD)
        )
        pairs += map(Cup, east, north)
    return pairs


def _as_chosen(sheet: Sheet, wanted: str, cups: list[Cup]) -> SpeedChoice:
    pairs = _pairs(sheet)
    found = [pair for pair in pairs if pair.label.casefold() == wanted.strip().casefold()]
    if not found:
        columns = named(sheet.columns, wanted)
        found = [next((pair for pair in pairs if column in pair.columns), Cup(column)) for column in columns]
        if found[0].northward and evidence.why_no_speed(sampled_speeds(sheet, found)[found[0]]):
            found = [Cup(columns[0])]
        if columns[0].role not in (*SPEEDS, Role.UNKNOWN, Role.EASTWARD, Role.NORTHWARD):
            message = f"By its name, {quoted(columns[0].label)} is not a mean wind speed. It is fitted as chosen."
            return SpeedChoice(found[0], found[:1], [Notice("not_mean_speed", message)])
    speeds = sampled_speeds(sheet, found)
    chosen = best_placed(speeds)
    notices = choice_notices(chosen, speeds)
    return SpeedChoice(chosen, list(dict.fromkeys([*cups, chosen])), notices)
