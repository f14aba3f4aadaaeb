"""A grid together with what has been found out about it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weibull_core.arrays import Floats
from weibull_core.errors import WindfitError, quoted
from weibull_core.io.columns.formats import GENERAL, Format, by_header, by_outline
from weibull_core.io.columns.naming import Column, describe_columns
from weibull_core.io.columns.screening import is_large_code
from weibull_core.io.grids.grid import SAMPLE_BYTES, Body, Grid
from weibull_core.io.grids.header_facts import is_beaufort
from weibull_core.io.grids.layout import Layout, find_layout
from weibull_core.io.grids.numbers import parse_column, parse_number
from weibull_core.notices import Effect, Notice
from weibull_core.record import ReadOptions
from weibull_core.units import SPEED_UNITS


@dataclass(frozen=True, eq=False)
class Sheet:
    grid: Grid
    format: Format
    layout: Layout
    columns: list[Column]
    options: ReadOptions

    @classmethod
    def of(
        cls,
        grid: Grid,
        known: Format | None,
        options: ReadOptions,
        legend: Mapping[str, str] | None = None,
        key: Sequence[list[str]] = (),
    ) -> "Sheet":
        """Without a `known` format, the file's own top decides."""
        outlined = known or by_outline(grid.head)
        grid, layout = find_layout(grid, options.header_row, outlined.names, outlined.height_row)
        known = known or (by_header(layout.names, layout.preamble) if outlined is GENERAL else outlined)
        return cls(grid, known, layout, describe_columns(layout, known, legend or {}, key), options)

    @cached_property
    def sample(self) -> Body:
        """Every column as text, in rows from all over the file."""
        return self.grid.sample(self.layout.data_start).body(0, self.layout.width, range(self.layout.width))

    @cached_property
    def _numbers(self) -> dict[tuple[int, str], Floats]:
        return {}

    def sampled(self, column: Column) -> Floats:
        """The sample's numbers, with NaN for anything else and for missing-value codes."""
        if (key := (column.index, "sample")) not in self._numbers:
            numbers = np.clip(parse_column(self.sample.columns[column.index]), -1e15, 1e15)
            self._numbers[key] = np.where(is_large_code(numbers), np.nan, numbers)
        return self._numbers[key]

    def body(self, indices: Iterable[int], typed: Iterable[int] = ()) -> Body:
        """Those of the columns that are `typed` come as numbers or times, where the file allows it."""
        if len(self.grid.content) <= SAMPLE_BYTES:
            return replace(self.sample, columns={index: self.sample.columns[index] for index in sorted(set(indices))})
        types = {index: kind for index in typed if (kind := self._plain_type(index))}
        return self.grid.body(self.layout.data_start, self.layout.width, indices, types)

    def _plain_type(self, index: int) -> pa.DataType | None:
        cells = pc.ascii_trim_whitespace(self.sample.columns[index])
        for kind in (pa.float64(), pa.timestamp("s")):
            with suppress(pa.ArrowInvalid):
                cells[:20].cast(kind)  # a cast that fails is slow on many cells
                cells.cast(kind)
                return kind
        return None

    def row_number(self, position: int) -> int:
        """The file's row number of a position in the body."""
        return int(self.grid.row_numbers(np.array([self.layout.data_start + position]))[0])

    def first_numbers(self, column: Column) -> Floats:
        """The numbers among a column's first cells, or none if most of those cells are something else."""
        if (key := (column.index, "first")) not in self._numbers:
            cells = self.layout.cells(column.index)
            numbers = [number for number in map(parse_number, cells) if not math.isnan(number)]
            # They serve only guesses, whose sums must not overflow.
            self._numbers[key] = np.clip(numbers if 2 * len(numbers) >= len(cells) else [], -1e15, 1e15)
        return self._numbers[key]

    def unit_of(self, column: Column) -> tuple[str, list[Notice]]:
        """The unit to read the column in, with a notice where it is assumed or overruled."""
        chosen, name = self.options.unit, quoted(column.label)
        if chosen and column.unit and chosen != column.unit:
            return chosen, [overridden_notice(column.label, column.unit, chosen)]
        if unit := chosen or column.unit:
            return unit, []
        if is_beaufort(column.description):
            raise WindfitError(beaufort_refusal(column.label))
        message = f"The file gives no unit for {name}, so m/s is assumed. Set the unit if it is not."
        return "m/s", [Notice("unit_assumed", message)]

    def factor_of(self, column: Column) -> float:
        return SPEED_UNITS[self.options.unit or column.unit or "m/s"]

    def height_of(self, column: Column) -> tuple[float | None, list[Notice]]:
        if self.options.height or not column.height:
            return self.options.height, []
        if column.height_is_guess:
            message = f"The number in {quoted(column.label)} is taken for a measurement height of {column.height:g} m."
            return column.height, [Notice("height_from_name", message)]
        message = f"The measurement height of {column.height:g} m is the format's usual one; the station's may differ."
        return column.height, [Notice("height_from_format", message, minor=True)] * (
            column.height == self.format.height
        )


def beaufort_refusal(label: str) -> str:
    return (
        f"{quoted(label)} is in Beaufort forces, which are not speeds. Choose a speed column, "
        "or enter the forces as a table of speed classes."
    )


def overridden_notice(label: str, stated: str, chosen: str) -> Notice:
    effect = Effect.of_factor(SPEED_UNITS[stated] / SPEED_UNITS[chosen])
    message = (
        f"The file gives {stated} for {quoted(label)}, but it is read in {chosen}, as set. "
        f"The file's unit would change {effect}."
    )
    return Notice("unit_overridden", message, effect=effect, remedy={"unit": stated})
