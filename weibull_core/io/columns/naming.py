"""Work out what each column holds, from its name, its unit row, the legend and the format."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

from weibull_core.errors import WindfitError, listed, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns.declared import Dimension, declared_dimension
from weibull_core.io.columns.formats import Format
from weibull_core.io.grids import header_facts
from weibull_core.io.grids.class_labels import label_unit
from weibull_core.io.grids.layout import Layout
from weibull_core.io.grids.legends import channel_legend, lines_of, named_legend, sheet_legend
from weibull_core.io.grids.numbers import unit_suffix

_STATISTIC = re.compile(r"st?d(?:dev|ev)?|standard|deviation|dispersion|sig(?:ma)?|avg|average|mean|ms$|mps$|deg$")
_CHANNEL = re.compile(r"(?i)ch(?:annel)?[ _]?\d")


class Role(Enum):
    SPEED = "speed"
    LIKELY_SPEED = "likely speed"  # only a unit, or a bare word such as "wind", says so
    EASTWARD = "eastward"
    NORTHWARD = "northward"
    DIRECTION = "direction"
    TEMPERATURE = "temperature"
    PRESSURE = "pressure"
    PASSED_OVER = "passed over"  # gusts, extremes, deviations, flags
    UNKNOWN = "unknown"


SPEEDS = (Role.SPEED, Role.LIKELY_SPEED)
# The units that each role other than wind may declare. Degrees alone may be of temperature.
_DIMENSIONS = {Role.DIRECTION: ("angle",), Role.TEMPERATURE: ("temperature", "angle"), Role.PRESSURE: ("pressure",)}
HEIGHT_IN_NAME = r"(\d{1,3}(?:[.,]\d)?)"


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # as the file spells it
    label: str  # unique within the file
    description: str  # all that the file says of it
    role: Role
    unit: str | None
    height: float | None
    height_is_guess: bool = False
    dimension: Dimension | None = None  # what its unit declares, if that is no speed
    pressure_level: float | None = None  # hPa, in place of a height

    @property
    def place(self) -> tuple[float | None, float | None]:
        return self.height, self.pressure_level

    @cached_property
    def stem(self) -> str:
        """The name without its statistic and unit, which a sensor's mean and sd have in common."""
        return _STATISTIC.sub("", words.normalised(re.sub(r"[(\[](?!\D*\d).*?[)\]]", "", self.name)).replace(" ", ""))

    @cached_property
    def words(self) -> str:
        return words.normalised(self.description)


def describe_columns(
    layout: Layout, known: Format, given_legend: Mapping[str, str], key: Sequence[list[str]] = ()
) -> list[Column]:
    """`key` are the rows of other sheets, which may explain these columns."""
    notes = [*layout.preamble, *layout.footer]
    lines = lines_of(notes)
    legend = sheet_legend(key, layout.names) | named_legend(lines, layout.names) | channel_legend(notes, layout.names)
    legend |= {name.lower(): about for name, about in given_legend.items()}
    free_lines = [line for line in lines if not any(entry and line.endswith(entry) for entry in legend.values())]
    names = {name.lower() for name in layout.names}
    file_unit = known.unit or header_facts.speed_unit_in_prose(free_lines)
    file_height = header_facts.sensor_height(free_lines) or known.height
    columns = []
    for index, name in enumerate(layout.names):
        details = [_detail(row[index]) for row in layout.details if row[index]]
        details += _upper_half(layout, index)
        meaning = known.meaning(name, lines)
        entry = legend.get(name.lower().lstrip("# "), "")
        description = " ".join([name, *details, entry] if meaning is None else [meaning, *details]).strip()
        cell_units = {unit_suffix(cell) or label_unit(cell) for cell in layout.cells(index)[:20]} - {""}
        unit = header_facts.speed_unit(description) or header_facts.speed_unit(" ".join(sorted(cell_units)))
        unit = unit or (header_facts.speed_unit(entry) if meaning else None)
        level = _pressure_level(description)
        height = header_facts.height(name) or header_facts.height(description) or header_facts.height(entry)
        guess = None if height or level or meaning is not None else _bare_height(name)
        dimension = None if unit or meaning else declared_dimension(name, details, entry)
        is_hidden = meaning == "" or _is_minimum(name, names)
        role = Role.PASSED_OVER if is_hidden else role_of(description, meaning or name, bool(unit))
        if meaning is None:
            role = _as_declared(role, description, entry, dimension, bool(unit))
        columns.append(
            Column(
                index,
                name,
                name or " ".join(details) or f"Column {index + 1}",
                " ".join([description, *sorted(cell_units)]).strip(),
                Role.PASSED_OVER if level and role in (Role.TEMPERATURE, Role.PRESSURE) else role,
                unit or (None if header_facts.is_beaufort(description) else file_unit),
                height or guess or (None if level else file_height),
                bool(guess),
                dimension,
                level,
            )
        )
    return _uniquely_labelled(_with_paired_components(_with_sibling_heights(_with_group_heading(columns, layout))))


def _as_declared(role: Role, description: str, legend: str, dimension: Dimension | None, has_speed_unit: bool) -> Role:
    """A legend or a unit vetoes the role that the name suggests, and gives one to a logger's numbered channel."""
    if role is Role.UNKNOWN and _CHANNEL.match(description) and not words.NOT_AIR.search(words.normalised(description)):
        return {"temperature": Role.TEMPERATURE, "pressure": Role.PRESSURE}.get(dimension or "", role)
    if role in (Role.UNKNOWN, Role.PASSED_OVER):
        return role
    if legend and (told := role_of(legend, legend, has_speed_unit)) in _DIMENSIONS:
        role = told
    elif legend and told is Role.UNKNOWN and words.FOREIGN.search(words.normalised(legend)):
        return Role.PASSED_OVER
    if dimension is None or dimension in _DIMENSIONS.get(role, ()):
        return role
    # A sensor's name, such as WS600, may stand before what it measures.
    rest = words.DIRECTION.sub("", words.SPEED.sub("", words.normalised(description)))
    other = role_of(rest, rest)
    return other if other is Role.UNKNOWN or dimension in _DIMENSIONS.get(other, ()) else Role.PASSED_OVER


def _pressure_level(description: str) -> float | None:
    match = re.search(r"(?i)(?<![\d.,])(\d{2,4})[ _]?(?:hpa|mb)\b", description)
    return float(match[1]) if match and 50 <= int(match[1]) <= 1_000 else None


def role_of(description: str, name: str, has_speed_unit: bool = False) -> Role:
    """Names are matched split at their capitals, and if that finds nothing, whole."""
    role = _role_of(description, name, has_speed_unit)
    if role is Role.UNKNOWN and not description.islower():
        return _role_of(description.lower(), name.lower(), has_speed_unit)
    return role


def _role_of(description: str, name: str, has_speed_unit: bool) -> Role:
    # "10 min" is an averaging time, not a minimum.
    text = re.sub(r"\b(?:[1235]|10|15|[236]0|ten) min\w*\b|\b\d+ minutes?\b", "", words.normalised(description))
    bare_name = " ".join(words.AVERAGE.sub("", re.sub(r"\d", "", words.normalised(name))).split())
    short_name = words.normalised(re.sub(r"[(\[].*", "", name))
    is_speed = bool(words.SPEED.search(text))
    is_direction = bool(words.DIRECTION.search(text)) and not has_speed_unit
    if words.NOT_THE_MEAN.search(text):
        return Role.PASSED_OVER
    for pattern, role in ((words.EASTWARD, Role.EASTWARD), (words.NORTHWARD, Role.NORTHWARD)):
        if pattern.search(short_name) or pattern.search(text):
            return Role.PASSED_OVER if words.NOT_WIND_COMPONENT.search(text) else role
    if is_direction and not re.search(
        r"irrad|normal|solar|sun|wave|current|swell|nacelle|yaw|relative|\Brad\b|\bdir rad\b", text
    ):
        return Role.DIRECTION
    if is_speed or has_speed_unit or words.BARE_SPEED.fullmatch(bare_name):
        if words.NOT_WIND_SPEED.search(text) or (words.RAW_SIGNAL.search(text) and not has_speed_unit):
            return Role.PASSED_OVER
        return Role.SPEED if is_speed else Role.LIKELY_SPEED
    for pattern, role in ((words.TEMPERATURE, Role.TEMPERATURE), (words.PRESSURE, Role.PRESSURE)):
        if pattern.search(text) or pattern.search(short_name):
            return Role.PASSED_OVER if words.NOT_AIR.search(text) else role
    return Role.UNKNOWN


def named(columns: list[Column], wanted: str) -> list[Column]:
    """The columns that a user's name picks, ignoring case and outer spaces."""

    def key(text: str) -> str:
        return " ".join(words.folded(text).split())

    for spelling in (str.strip, str.casefold, key):
        target = spelling(wanted.strip())
        if found := [column for column in columns if target in (spelling(column.label), spelling(column.name))]:
            return found
    raise WindfitError(f"There is no column {quoted(wanted)}. Choose from {listed(c.label for c in columns)}.")


def _is_minimum(name: str, names: set[str]) -> bool:
    """In "WS1_Min" and "WS_10_Min" the number may be no averaging time: a sibling maximum or mean tells."""
    return "min" in name.lower() and any(
        name.lower().replace("min", other) in names for other in ("max", "avg", "mean")
    )


def _upper_half(layout: Layout, index: int) -> list[str]:
    """Where a name is repeated, the row above may complete it, as "Wind" and "Hi" do above "Speed"."""
    above = layout.preamble[-1] if layout.preamble else []
    is_full = len(above) >= layout.width and 2 * sum(map(bool, above)) > layout.width
    return [above[index]] if is_full and above[index] and layout.names.count(layout.names[index]) > 1 else []


def _detail(cell: str) -> str:
    """A bare number below a name is a height."""
    return f"{cell} m" if re.fullmatch(r"\d+(?:[.,]\d+)?", cell) else cell


def _bare_height(name: str) -> float | None:
    """The round number in a name like "WS_80"."""
    number = r"(\d{1,2}[05])(?![\d.]|[ _]?mi?n)"
    match = re.search(rf"^(?!ch)[^\d(]*{number}", name.lower()) or re.search(
        rf"(?:ws|wd|spd|speed|dir)[ _]?{number}", name.lower()
    )
    return float(match[1]) if match and 10 <= int(match[1]) <= 300 else None


def _with_sibling_heights(columns: list[Column]) -> list[Column]:
    """A number in the place where other columns of that kind have their heights is a height, round or not."""

    def opening(column: Column) -> tuple[str, float] | None:
        match = re.match(rf"(\D*){HEIGHT_IN_NAME}(?![\d.]|[ _]?mi?n)", column.name.lower())
        return (match[1], float(match[2].replace(",", "."))) if match else None

    openings = {column: found for column in columns if (found := opening(column))}
    # By the words before the number: whether its being a height is only a guess there too.
    guessed: dict[tuple[str, Role], bool] = {}
    for column, (start, number) in openings.items():
        if column.height == number:
            guessed[start, column.role] = guessed.get((start, column.role), True) and column.height_is_guess

    def settled(column: Column) -> Column:
        if column.height or column.pressure_level or column not in openings:
            return column
        start, number = openings[column]
        is_guess = guessed.get((start, column.role))
        # Beside WS_10, WS_1 is more likely a channel than a height.
        if (
            is_guess is None
            or not (10 if is_guess else 2) <= number <= 300
            or (is_guess and _are_numbered(start, openings))
        ):
            return column
        return replace(column, height=number, height_is_guess=True)

    return [settled(column) for column in columns]


def _are_numbered(start: str, openings: Mapping[Column, tuple[str, float]]) -> bool:
    numbers = {number for other, number in openings.values() if other == start}
    return any(number + 1 in numbers for number in numbers)


def _with_paired_components(columns: list[Column]) -> list[Column]:
    """A lone "U" or "V" is a speed; only a pair at one height are components."""
    components = {(column.role, column.place) for column in columns}
    partners = {Role.EASTWARD: Role.NORTHWARD, Role.NORTHWARD: Role.EASTWARD}

    def settled(column: Column) -> Column:
        if column.role not in partners or (partners[column.role], column.place) in components:
            return column
        is_component = re.search("comp|ward|zonal|meridional|wnd|grd", column.words)
        return replace(column, role=Role.PASSED_OVER if is_component else Role.LIKELY_SPEED)

    return [settled(column) for column in columns]


def _with_group_heading(columns: list[Column], layout: Layout) -> list[Column]:
    """Where no name says "speed", a merged heading above the names may."""
    if not layout.preamble or any(column.role in (*SPEEDS, Role.EASTWARD) for column in columns):
        return columns
    headings, heading, result = layout.preamble[-1], "", []
    if sum(map(bool, headings)) < 2 and headings[0]:  # a title
        return columns
    for column in columns:
        heading = (headings[column.index] if column.index < len(headings) else "") or heading
        description = f"{heading} {column.description}"
        if column.role is Role.UNKNOWN and role_of(description, heading) is Role.SPEED:
            unit, height = header_facts.speed_unit(heading), column.height or header_facts.height(heading)
            column = replace(column, description=description, role=Role.SPEED, unit=unit, height=height)
        result.append(column)
    return result


def _uniquely_labelled(columns: list[Column]) -> list[Column]:
    """Tell repeated names apart by their heights, or else by their positions."""
    names = Counter(column.label.casefold() for column in columns)
    places = Counter((column.label.casefold(), column.height) for column in columns)

    def labelled(column: Column) -> Column:
        if names[column.label.casefold()] == 1:
            return column
        by_height = column.height and places[column.label.casefold(), column.height] == 1
        suffix = f"{column.height:g} m" if by_height else f"column {column.index + 1}"
        return replace(column, label=f"{column.label} ({suffix})")

    return [labelled(column) for column in columns]
