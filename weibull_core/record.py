"""What a reader hands to the analysis: speeds in m/s, with everything known about their origin."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from weibull_core.air import air_densities
from weibull_core.arrays import Floats, Integers, Mask, Times
from weibull_core.channels import Channels
from weibull_core.errors import WindfitError, require_choice, require_range
from weibull_core.notices import Notice, mean_and_cube
from weibull_core.units import SPEED_UNITS

DATE_ORDERS = ("dmy", "mdy", "ymd")
KINDS = ("series", "table")
CLASS_LABELS = ("midpoints", "upper", "lower")
ROLES = ("time", "direction", "temperature", "pressure", "sd")  # each has an option that names its column
OF_THE_AIR = ("temperature", "pressure", "humidity", "density")
NO_COLUMN = "none"
HEIGHT_RANGE = (0.1, 1000.0)  # m

Span = tuple[np.datetime64, np.datetime64]  # the earliest and the latest time


@dataclass(frozen=True)
class ReadOptions:
    """Corrections to the reader's guesses. None leaves a guess to the reader."""

    column: str | None = None
    unit: str | None = None
    height: float | None = None
    sheet: str | None = None
    header_row: int | None = None  # counted from 1; 0 says that there is none
    date_order: str | None = None
    kind: str | None = None
    class_labels: str | None = None
    station: str | None = None
    point: tuple[float, float] | None = None  # latitude and longitude [°]
    time_column: str | None = None  # this and the following may also be "none"
    direction_column: str | None = None
    temperature_column: str | None = None
    pressure_column: str | None = None
    sd_column: str | None = None
    parts: tuple[str, ...] = ()  # those that a project was saved with
    hub_height: float | None = None  # without a column, the cup nearest it is read

    def __post_init__(self) -> None:
        if self.point is not None:
            if not isinstance(self.point, Sequence) or len(self.point) != 2 or None in self.point:
                raise WindfitError("The point must be a latitude and a longitude, in degrees.")
            require_range("latitude", self.point[0], -90, 90, "degrees")
            require_range("longitude", self.point[1], -180, 360, "degrees")
            object.__setattr__(self, "point", tuple(self.point))
        if self.station is not None:
            object.__setattr__(self, "station", str(self.station))
        require_choice("unit", self.unit, SPEED_UNITS)
        require_range("measurement height", self.height, *HEIGHT_RANGE, "m")
        require_range("header row", self.header_row, 0, 2000)
        require_choice("date order", self.date_order, DATE_ORDERS)
        require_choice("kind", self.kind, KINDS)
        require_choice("meaning of the class labels", self.class_labels, CLASS_LABELS)

    def given(self) -> dict[str, Any]:
        return {name: value for name in CORRECTIONS if (value := getattr(self, name)) is not None}


# Those that a user gives.
CORRECTIONS = tuple(option.name for option in fields(ReadOptions) if option.name not in ("parts", "hub_height"))


@dataclass(frozen=True, eq=False)
class Source:
    """A file's bytes, or several files, kept so that a wrong guess can be corrected."""

    name: str
    content: bytes = field(default=b"", repr=False)
    files: tuple["Source", ...] = ()
    is_file: bool = True  # not so for samples and typed or pasted cells, which no command could name
    path: Path | None = None  # from which it was read, so that no output overwrites it

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Source) and (self.name, self.digest) == (other.name, other.digest))

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def each_file(self) -> tuple["Source", ...]:
        return self.files or (self,)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the file. For several, of their digests in sorted order."""
        content = "".join(sorted(file.digest for file in self.files)).encode() if self.files else self.content
        return hashlib.sha256(content).hexdigest()


@dataclass(frozen=True, eq=False)
class Readings:
    """Valid speeds [m/s] in file order. Every other array runs beside them, with NaN or NaT in its gaps."""

    speeds: Floats
    times: Times | None = None
    directions: Floats | None = None  # degrees
    densities: Floats | None = None  # kg/m³
    rows: Integers | None = None  # of the record's channels; None is all of them
    weights: Floats | None = None  # positive, on any scale; None counts every reading alike

    @classmethod
    def of(cls, channels: Channels, changed: Mapping[str, Floats] | None = None) -> "Readings":
        """The rows with a speed. `changed` holds values, by quantity, that replace the file's."""
        quantities = [name for name in ("speed", "direction", *OF_THE_AIR) if name in channels.used]
        values = dict(zip(quantities, channels.load(channels.used[name] for name in quantities), strict=True))
        values |= changed or {}
        densities = values.get("density")
        if densities is None and "temperature" in values and "pressure" in values:
            densities = air_densities(values["temperature"], values["pressure"], values.get("humidity")).astype(
                np.float32
            )
        return cls(values["speed"], channels.times, values.get("direction"), densities).where(
            ~np.isnan(values["speed"])
        )

    def beside(self, values: Floats) -> Floats:
        """A channel's values in the rows of these readings."""
        return values if self.rows is None else values[self.rows]

    @property
    def moments(self) -> tuple[float, float]:
        """The means of v and of v³, by weight."""
        return mean_and_cube(self.speeds, self.weights)

    def where(self, keep: Mask) -> "Readings":
        return self if keep.all() else self.at(np.flatnonzero(keep))

    def at(self, positions: Integers) -> "Readings":
        return Readings(
            self.speeds[positions],
            None if self.times is None else self.times[positions],
            None if self.directions is None else self.directions[positions],
            None if self.densities is None else self.densities[positions],
            positions if self.rows is None else self.rows[positions],
            None if self.weights is None else self.weights[positions],
        )


def span_of(times: Times | None) -> Span | None:
    if times is None or (undated := np.isnat(times)).all():
        return None
    seconds = (times[~undated] if undated.any() else times).view(np.int64)  # several times faster than as times
    first, last = np.array([seconds.min(), seconds.max()]).view(times.dtype)
    return first, last


@dataclass(frozen=True, eq=False)
class FrequencyTable:
    """Frequencies, on any scale, of the classes between `edges` [m/s]."""

    edges: Floats
    frequencies: Floats
    calms: float = 0.0
    are_counts: bool = False
    open_ended: bool = False  # the last class had no upper edge, and was given one
    by_direction: Mapping[float, Floats] = field(default_factory=dict)  # the frequencies, by sector centre [°]
    columns: Mapping[str, "FrequencyTable"] = field(default_factory=dict)  # where the file has several
    is_modelled: bool = False  # from Weibulls, so its top class was never measured
    total_column: str | None = None  # the one of those that holds all the others

    @property
    def total(self) -> float:
        return float(self.frequencies.sum()) + self.calms

    @property
    def count(self) -> int | None:
        """The number of readings, where it is known."""
        return round(self.total) if self.are_counts else None

    @property
    def midpoints(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2


@dataclass(frozen=True)
class Summary:
    """Statistics given in place of data: moments of the speed [m/s], or Weibull parameters."""

    mean: float | None = None
    sd: float | None = None
    mean_cube: float | None = None
    k: float | None = None
    c: float | None = None


@dataclass(frozen=True)
class PeriodSummaries(Summary):
    """The pooled statistics of a table of periods, with each period's own."""

    periods: tuple[tuple[str, Summary], ...] = ()


@dataclass(frozen=True, eq=False)
class Atlas:
    """A generalised wind climate: each sector's share, A and k, for flat ground of each roughness, at each height."""

    roughnesses: Floats  # m
    heights: Floats  # m
    shares: Floats  # by roughness and sector
    scales: Floats  # m/s, by roughness, height and sector
    shapes: Floats


@dataclass(frozen=True, eq=False)
class LeftOut:
    """The rows that one reason kept out of the fit."""

    reason: str
    rows: Integers  # counted from 1, as an editor or a spreadsheet shows them
    cells: Sequence[Any] | Floats
    part: str = ""  # the sheet or file, where several are joined


def count_by_reason(left_out: Iterable[LeftOut]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for group in left_out:
        counts[group.reason] = counts.get(group.reason, 0) + len(group.rows)
    return counts


@dataclass(frozen=True)
class Candidate:
    """A column that could be the speed, with a picture of its values [m/s]."""

    label: str
    mean: float
    span: tuple[float, float]  # of the bars
    bars: tuple[int, ...]
    doubt: str  # it completes the sentence "its values …"


@dataclass(frozen=True)
class Detection:
    """How a file was understood."""

    format: str = "Delimited text"
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    header_row: int | None = None
    columns: tuple[str, ...] = ()  # those that `column` can choose
    roles: tuple[tuple[str, str], ...] = ()  # (role, column name) of the other columns in use
    date_order: str | None = None
    class_labels: str | None = None
    preview: tuple[tuple[str, ...], ...] = ()
    preview_start: int = 1
    names: tuple[str, ...] = ()  # of every column, in file order
    column_roles: tuple[str, ...] = ()  # what each of them is taken for
    stations: tuple[str, ...] = ()  # where the file has several
    site: tuple[tuple[str, str], ...] = ()  # what the file says of its place
    node: tuple[float, float] | None = None  # of a grid
    position: tuple[float, float] | None = None  # degrees north and east, as the file states it
    joined: tuple[str, ...] = ()  # the sheets or files that were joined
    cup_heights: tuple[float, ...] = ()  # of the well-filled cups, where the reader chose among them
    candidates: tuple[Candidate, ...] = ()  # where the speed column is a guess, or is asked for
    header_lines: int | None = None  # of a series that has only plain rows below them


@dataclass(frozen=True, eq=False)
class Record:
    """Wind data ready to analyse. `unit` is the file's; the data are already in m/s."""

    data: Readings | FrequencyTable | Summary
    column: str | None = None
    unit: str = "m/s"
    height: float | None = None
    notices: tuple[Notice, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    detection: Detection = Detection()
    span: Span | None = None  # of all rows, with or without a valid speed
    source: Source | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    channels: Channels | None = None  # of a series
    atlas: Atlas | None = None  # from which the settings pick `data`
    saved: Mapping[str, Any] = field(default_factory=dict)  # the settings of the project that it came from
    saved_figures: Mapping[str, float] = field(default_factory=dict)  # what those settings gave then

    @property
    def kind(self) -> str:
        return {Readings: "series", FrequencyTable: "table"}.get(type(self.data), "summary")

    @property
    def is_pooled(self) -> bool:
        return bool(self.detection.stations and not self.options.station)

    @property
    def station_count(self) -> int:
        return len(self.detection.stations) if self.is_pooled else 1

    @property
    def name(self) -> str:
        return self.source.name if self.source else self.column or f"Wind {self.kind}"
