"""Give each column beside the speeds its role: vanes, deviations, availability, temperature and pressure."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import partial

import numpy as np

from weibull_core import limits
from weibull_core.arrays import Floats
from weibull_core.channels import Quantity, Sensor
from weibull_core.errors import WindfitError, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import evidence
from weibull_core.io.columns.cups import Cup, SpeedChoice
from weibull_core.io.columns.naming import Column, Role, named
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.series.air_columns import density_coding, humidity_coding, pressure_coding, temperature_coding
from weibull_core.io.series.coding import Coding
from weibull_core.io.series.directions import direction_coding, named_vanes, unnamed_vanes
from weibull_core.notices import Notice
from weibull_core.record import NO_COLUMN

MOST_PER_ROLE = 400
DISPLACED_UP_TO, NOTABLE_DISPLACEMENT = 10, 1.0  # m


@dataclass(frozen=True)
class Sensors:
    sources: dict[Sensor, Cup | Coding]
    used: dict[str, Sensor]
    notices: list[Notice]


def find_sensors(sheet: Sheet, choice: SpeedChoice, time_columns: list[Column]) -> Sensors:
    cups = {Sensor(cup.label, "speed", cup.column.height): cup for cup in choice.cups}
    speed = next(sensor for sensor, cup in cups.items() if cup == choice.chosen)
    sources: dict[Sensor, Cup | Coding] = dict(cups)
    sources |= {replace(sensor, quantity="direction"): cup for sensor, cup in cups.items() if cup.northward}
    used, notices = {"speed": speed}, list[Notice]()
    taken = [*time_columns, *(column for cup in choice.cups for column in cup.columns)]
    for found in (_vanes(sheet, choice.chosen, taken), *_air(sheet, choice.chosen, taken)):
        sources, used, notices = sources | found.sources, used | found.used, notices + found.notices
    if choice.chosen.northward and not sheet.options.direction_column:
        used["direction"] = replace(speed, quantity="direction")
    sources |= _statistics(sheet, sources, speed)
    sources |= _hourly_extremes(sheet, choice.chosen, speed)
    used |= {sensor.quantity: sensor for sensor in sources if sensor.of == speed.label}
    return Sensors(sources, used, notices + _displacement_notices(sheet, choice))


def _displacement_notices(sheet: Sheet, choice: SpeedChoice) -> list[Notice]:
    """MERRA-2 gives its 2 and 10 m winds above the displacement height, and its 50 m wind above the ground."""
    stated = [evidence.known(sheet.sampled(c)) for c in sheet.columns if words.DISPLACEMENT.search(c.words)]
    low = [height for cup in choice.cups if (height := cup.column.height) and height <= DISPLACED_UP_TO]
    if not (low and stated and len(stated[0]) and (size := float(stated[0].mean())) >= NOTABLE_DISPLACEMENT):
        return []
    message = (
        f"The file's wind at {max(low):g} m lies that far above a displacement height of {size:.3g} m, so about "
        f"{max(low) + size:.3g} m above the ground. Figures and a shear that take it for {max(low):g} m are wrong: "
        "choose the column at 50 m and type an exponent, or set the measurement height."
    )
    return [Notice("displacement_height", message, minor=choice.chosen.column.height not in low)]


def _vanes(sheet: Sheet, cup: Cup, taken: list[Column]) -> Sensors:
    speeds, wanted = np.abs(sheet.sampled(cup.column)), sheet.options.direction_column
    coding = partial(direction_coding, sheet, speeds=speeds, is_chosen=bool(wanted))
    found = _nearest_usable(sheet, "direction", named_vanes(sheet, taken), coding, cup.column, wanted)
    if found.used or wanted or cup.northward:
        return found
    guessed = _nearest_usable(sheet, "direction", unnamed_vanes(sheet, taken, speeds), coding, cup.column, None)
    if not guessed.used:
        return found
    message = (
        f"No name says direction, but the values of {quoted(guessed.used['direction'].label)} do, so it gives the rose."
    )
    return replace(guessed, notices=[*found.notices, Notice("direction_assumed", message), *guessed.notices])


def _air(sheet: Sheet, cup: Cup, taken: list[Column]) -> Iterator[Sensors]:
    def of_role(role: Role) -> list[Column]:
        return [column for column in sheet.columns if column.role is role and column not in taken]

    options, coding = sheet.options, partial(temperature_coding, sheet)
    yield _nearest_usable(
        sheet, "temperature", of_role(Role.TEMPERATURE), coding, cup.column, options.temperature_column
    )
    coding = partial(pressure_coding, sheet, is_chosen=bool(options.pressure_column))
    found = _nearest_usable(sheet, "pressure", of_role(Role.PRESSURE), coding, cup.column, options.pressure_column)
    reduced = [
        c for c in of_role(Role.PASSED_OVER) if words.SEA_LEVEL.search(c.words) and re.search("pres|slp|msl", c.words)
    ]
    if reduced and not (found.used or options.pressure_column):
        message = f"{quoted(reduced[0].label)} is reduced to sea level, so it gives no air density."
        found.notices.append(Notice("column_unusable", message, minor=True))
    yield found
    free = [column for column in sheet.columns if column not in taken and not words.NOT_THE_MEAN.search(column.words)]
    if found.used:
        hygrometers = [c for c in free if words.HUMIDITY.search(c.words) and not words.NOT_RELATIVE.search(c.words)]
        yield _nearest_usable(sheet, "humidity", hygrometers, partial(humidity_coding, sheet), cup.column, None)
    if not (options.temperature_column or options.pressure_column):  # which ask for the density from those, or for none
        stated = [c for c in free if words.AIR_DENSITY.search(c.words) and not words.NOT_AIR_DENSITY.search(c.words)]
        yield _nearest_usable(sheet, "density", stated, partial(density_coding, sheet), cup.column, None)


def _nearest_usable(
    sheet: Sheet,
    quantity: Quantity,
    columns: list[Column],
    coding_of: Callable[[Column], Coding | str],
    speed: Column,
    wanted: str | None,
) -> Sensors:
    """Every usable column of one quantity. The one in use is the user's, or the well-filled one nearest the speed."""
    if wanted and wanted.strip().lower() == NO_COLUMN:
        return Sensors({}, {}, [])
    chosen = named(sheet.columns, wanted)[:1] if wanted else []
    outcomes = {column: coding_of(column) for column in dict.fromkeys(chosen + columns[:MOST_PER_ROLE])}
    if chosen and isinstance(reason := outcomes[chosen[0]], str):
        raise WindfitError(
            f"{quoted(chosen[0].label)} cannot be the {quantity}: its values {reason}. Choose another column, or none."
        )
    codings = {column: coding for column, coding in outcomes.items() if isinstance(coding, Coding)}
    fills = {c: _fill(coding.read(sheet.sample.columns[c.index]), quantity) for c, coding in codings.items()}
    sensors = {
        column: Sensor(column.label, quantity, column.height)
        for column, fill in fills.items()
        if fill or column in chosen
    }
    if not sensors:
        seen = [(c, why) for c, why in outcomes.items() if isinstance(why, str) and sheet.layout.cells(c.index)]
        messages = [
            f"{quoted(column.label)} is not used as the {quantity}: its values {why}." for column, why in seen[:1]
        ]
        return Sensors(
            {}, {}, [Notice("column_unusable", message, minor=quantity != "direction") for message in messages]
        )

    def distance(column: Column) -> tuple[bool, bool, float, float]:
        kinship = SequenceMatcher(None, column.name.lower(), speed.name.lower()).ratio() if len(sensors) > 1 else 0
        return (
            2 * fills[column] < max(fills.values()),
            quantity == "temperature" and not words.AIR.search(column.words),
            abs((column.height or 0) - (speed.height or 0)),
            -round(kinship, 1),
        )

    best = chosen[0] if chosen else min(sensors, key=distance)
    return Sensors({sensors[c]: codings[c] for c in sensors}, {quantity: sensors[best]}, list(codings[best].notices))


def _fill(values: Floats, quantity: Quantity) -> int:
    """A vane that never moves counts as almost empty."""
    known = evidence.known(values)
    return min(len(known), 1) if quantity == "direction" and evidence.is_constant(known) else len(known)


def _statistics(sheet: Sheet, sources: dict[Sensor, Cup | Coding], speed: Sensor) -> dict[Sensor, Cup | Coding]:
    """The sd of each cup and vane, and the availability of each height of a lidar or sodar."""
    deviations = [
        column
        for column in sheet.columns
        if words.DEVIATION.search(column.words) and column.dimension in (None, "angle")
    ]
    shares = [column for column in sheet.columns if _is_availability(column)]
    owners = {
        s: source.column
        for s, source in sources.items()
        if s.quantity in ("speed", "direction") and not _is_pair(source)
    }
    wanted = sheet.options.sd_column
    found: dict[Sensor, Cup | Coding] = {}
    for sensor, column in owners.items():
        is_cup = sensor.quantity == "speed"
        deviation = _deviation_of(sheet, column, is_cup, deviations, list(owners.values()))
        if sensor == speed and wanted:
            deviation = None if wanted.strip().lower() == NO_COLUMN else named(sheet.columns, wanted)[0]
        if deviation and (wanted or not (is_cup and deviation.dimension)):
            factor = sheet.factor_of(deviation if deviation.unit else column) if is_cup else 1
            coding = Coding(deviation, (0, limits.SPEED / 5 if is_cup else 180), factor, codes=(99, 99.9, 99.99))
            found[Sensor(deviation.label, "sd" if is_cup else "direction sd", sensor.height, sensor.label)] = coding
        own = [share for share in shares if share.height == column.height or len(shares) == 1]
        if is_cup and own and len(values := evidence.known(sheet.sampled(own[0]))):
            coding = Coding(own[0], (0, 100.5), 100 if values.max() <= 1 and "%" not in own[0].words else 1)
            found[Sensor(own[0].label, "availability", sensor.height, sensor.label)] = coding
    return found


def _is_availability(column: Column) -> bool:
    """A sodar calls it quality."""
    return bool(words.AVAILABILITY.search(column.words) or re.search(r"\bquality\b.*%", column.words))


def _hourly_extremes(sheet: Sheet, cup: Cup, speed: Sensor) -> dict[Sensor, Cup | Coding]:
    """A day's highest and lowest hourly mean, where the format, a legend or the name says that they are such."""
    declared = [
        column
        for column in sheet.columns
        if words.HOURLY_MEAN.search(column.words)
        and words.SPEED.search(column.words)
        and not (words.GUST.search(column.words) or column.dimension)
        and column.height in (None, speed.height)
    ]
    ends: dict[Quantity, re.Pattern[str]] = {"hourly maximum": words.HIGHEST, "hourly minimum": words.LOWEST}
    found: dict[Sensor, Cup | Coding] = {}
    for quantity, pattern in ends.items():
        if column := next((column for column in declared if pattern.search(column.words)), None):
            factor = sheet.factor_of(column if column.unit else cup.column)
            found[Sensor(column.label, quantity, speed.height, speed.label)] = Coding(column, (0, limits.SPEED), factor)
    return found


def _is_pair(source: Cup | Coding) -> bool:
    return isinstance(source, Cup) and source.northward is not None


def _deviation_of(
    sheet: Sheet, column: Column, is_cup: bool, deviations: list[Column], owners: list[Column]
) -> Column | None:
    """By the same name, or else the only one of its kind at that height or just after the column."""
    found = [other for other in deviations if other.height == column.height and other.stem == column.stem]
    if not found:
        stems = {owner.stem for owner in owners}
        twins = [owner for owner in owners if (owner.role, owner.height) == (column.role, column.height)]
        is_other = re.compile(r"temp|pres|humid|vert|\b[zwuv]\b|cnr")
        kin = [
            other
            for other in deviations
            if other.stem not in stems
            and bool(words.DIRECTION.search(other.words)) != is_cup
            and not is_other.search(other.words)
            and (_names(other, column) or not any(_names(other, twin) for twin in twins))
        ]
        following = min((owner.index for owner in owners if owner.index > column.index), default=len(sheet.columns))
        found = [
            other
            for other in kin
            if column.index < other.index < min(following, column.index + 5) and other.height in (None, column.height)
        ]
        found = found or [other for other in kin if other.height == column.height and (column.height or len(kin) == 1)]
    if found and is_cup and not evidence.ratio(sheet.sampled(found[0]), sheet.sampled(column)) < 0.7:
        return None
    return found[0] if found else None


def _names(deviation: Column, owner: Column) -> bool:
    return f" {owner.words} " in f" {deviation.words} "
