"""What there is to show, apart from how it is drawn. All text is plain: each renderer escapes it."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from weibull_core.arrays import Floats, Times

Cell = str | float | None
Dash = Literal["solid", "dash", "dot"]
MEASURED_COLOUR = "#8A94A0"
MOST_COLUMNS = 9  # on a sheet of paper, beside the keys


@dataclass(frozen=True)
class Field:
    name: str
    digits: str = ""  # a format specification; none for text
    unit: str = ""
    help: str = ""
    significant: int = 0  # the digits that are known, where that is fewer than `digits` would show

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def text(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ("–" if self.digits else "")
        # A tiny negative error would print as -0.00.
        return re.sub(r"^[-+](?=[0.]+$)", "", format(self.rounded(cell), self._digits_for(cell)))

    def rounded(self, number: float) -> float:
        """As it is shown. Files keep the number itself."""
        return float(f"{number:.{self.significant}g}") if self.significant else number

    def _digits_for(self, number: float) -> str:
        if not self.significant or not 0 < abs(self.rounded(number)) < math.inf:
            return self.digits
        return f",.{min(max(self.significant - 1 - math.floor(math.log10(abs(self.rounded(number)))), 0), 4)}f"


@dataclass(frozen=True)
class Table:
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    keys: int = 1  # the first so many columns say what a row is

    @property
    def is_wide(self) -> bool:
        return len(self.fields) - self.keys > MOST_COLUMNS

    def in_parts(self) -> list["Table"]:
        """A wide table as two that fit a sheet of paper, each with the keys."""
        if not self.is_wide:
            return [self]
        names = [field.name for field in self.fields]
        middle = (len(names) + self.keys) // 2
        second = replace(self.only([*names[: self.keys], *names[middle:]]), title=f"{self.title}, continued")
        return [replace(self.only(names[:middle]), note=""), second]

    def only(self, names: Collection[str]) -> "Table":
        kept = [index for index, field in enumerate(self.fields) if field.name in names]
        return replace(self, fields=[self.fields[i] for i in kept], rows=[[row[i] for i in kept] for row in self.rows])

    def without_empty_columns(self) -> "Table":
        return self.only(
            [f.name for i, f in enumerate(self.fields) if any(row[i] not in (None, "") for row in self.rows)]
        )

    def texts(self) -> list[list[str]]:
        return [[field.text(cell) for field, cell in zip(self.fields, row, strict=True)] for row in self.rows]


@dataclass(frozen=True, eq=False)
class Trace:
    name: str
    x: Floats | Times | Sequence[str]
    y: Floats
    colour: str
    kind: Literal[
        "line", "strong line", "thin line", "points", "marked point", "cloud", "line and points", "bars", "heat"
    ] = "line"
    dash: Dash = "solid"
    faint: bool = False
    widths: Floats | None = None  # of bars
    bases: Floats | None = None  # where bars start, if not at 0
    spans: tuple[Floats, Floats] | None = None  # an interval along x for each point
    labels: Sequence[str] = ()  # written beside each point or bar
    names: Sequence[str] = ()  # of the points, shown on pointing at one
    z: Floats | None = None  # of a heat map, with a row for each y
    in_legend: bool = True

    @property
    def layer(self) -> int:
        """Higher layers are drawn on top."""
        if self.kind == "points" and self.colour == MEASURED_COLOUR:
            return 2  # so many may lie along a curve that they would hide it
        layers = {"heat": 0, "bars": 0, "cloud": 1, "strong line": 3, "points": 4, "marked point": 5}
        return 1 if self.faint else layers.get(self.kind, 2)

    @property
    def is_solid(self) -> bool:
        """Bars that are the subject, rather than a histogram behind curves."""
        return self.widths is None and self.colour != MEASURED_COLOUR


@dataclass(frozen=True, eq=False)
class Bands:
    """Shaded stretches of the x axis."""

    name: str
    colour: str
    starts: Floats | Times
    stops: Floats | Times


@dataclass(frozen=True)
class Chart:
    """On a rose, x is the direction in degrees and the bars are stacked."""

    title: str
    x_label: str
    y_label: str
    traces: Sequence[Trace]
    note: str = ""
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    log_x: bool = False
    x_ticks: Sequence[float] = ()  # of a logarithmic axis, if not the powers of ten
    log_y: bool = False
    is_rose: bool = False
    rows: Sequence[str] = ()  # names for y = 0, 1, 2 …, from the top down
    bands: Sequence[Bands] = ()
    is_half: bool = False  # it stands beside its neighbour
    z_range: tuple[float, float] | None = None
    height: float = 1.0  # relative to the usual

    @property
    def legend(self) -> list[Trace | Bands]:
        entries: list[Trace | Bands] = [*(trace for trace in self.traces if trace.in_legend), *self.bands]
        return entries if len(entries) > 1 or self.bands else []


@dataclass(frozen=True)
class Figure:
    """One headline number."""

    field: Field
    value: Cell
    detail: str = ""
    interval: str = ""

    @property
    def details(self) -> list[str]:
        return [text for text in (self.detail, self.interval) if text]


@dataclass(frozen=True)
class Figures:
    title: str
    figures: Sequence[Figure]


@dataclass(frozen=True)
class Method:
    name: str
    formulas: Sequence[str]  # LaTeX
    remark: str
    source: str = ""

    @property
    def description(self) -> str:
        return f"{self.remark} Source: {self.source.rstrip('.')}." if self.source else self.remark


@dataclass(frozen=True)
class Code:
    """A command, to be copied as it is."""

    text: str


Item = Code | str | Table | Chart | Figures | Method


@dataclass(frozen=True)
class Section:
    title: str
    items: Sequence[Item]


def side_by_side(items: Iterable[Item]) -> list[list[Item]]:
    """The items in rows, with neighbouring half-width charts in pairs."""
    rows: list[list[Item]] = []
    for item in items:
        pair = [*rows[-1], item] if rows else []
        if len(pair) == 2 and all(isinstance(one, Chart) and one.is_half for one in pair):
            rows[-1] = pair
        else:
            rows.append([item])
    return rows


def file_stem(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")[:80] or "windfit"
