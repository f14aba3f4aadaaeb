"""Rows and columns of text: the top of a file as lists, and any column of its body through Arrow."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.csv

from weibull_core import limits
from weibull_core.arrays import Integers
from weibull_core.errors import LimitError, WindfitError
from weibull_core.io.containers.parts import Text
from weibull_core.io.containers.unpacking import count_of
from weibull_core.io.grids.separators import (
    NONE,
    SEPARATOR_NAMES,
    SPACES,
    find_separator,
    logical_lines,
    require_width,
    spaces_to_tabs,
    split_line,
)
from weibull_core.notices import Notice

HEAD_LINES = 2_500
HEAD_BYTES = 2**19
PLAIN_LINES = 450  # of a large file, once nearly all of them are rows of data
MIDDLE_BYTES = 2**12  # of such a file, which show what its rows look like
SAMPLE_BYTES = 2**20
SAMPLE_RUNS = 64
LARGE_BYTES = 2**24  # from here on, memory matters more than the time to ask the system for it again
Types = Mapping[int, pa.DataType]
_INTERVAL = re.compile(rb"([\[(][\d.]{1,12}), ?((?:[\d.]{1,12}|inf)[\])])")


@dataclass(frozen=True, eq=False)
class Body:
    """Some columns of the rows below the header. Rows with the wrong number of cells are empty here."""

    columns: dict[int, pa.ChunkedArray]
    length: int
    malformed: dict[int, str]

    def texts(self, index: int, positions: Integers | None = None) -> pa.ChunkedArray:
        """Cells as text, also of a column that was parsed as numbers or times."""
        cells = self.columns[index]
        return (cells if positions is None else cells.take(positions)).cast(pa.string())

    def release(self) -> None:
        """Give the cells back to the system. Arrow would otherwise hold the memory for later use."""
        is_large = sum(column.nbytes for column in self.columns.values()) > LARGE_BYTES
        self.columns.clear()
        if is_large:
            pa.default_memory_pool().release_unused()


@dataclass(frozen=True, eq=False)
class Grid:
    content: bytes = field(repr=False)
    separator: str = "\t"
    separator_name: str | None = None
    notices: tuple[Notice, ...] = ()
    origin_rows: Sequence[int] | Integers | None = None  # the file's own rows, where the cells have been rearranged

    @classmethod
    def of_text(cls, text: Text) -> "Grid":
        if not text.content or text.content.isspace():
            raise WindfitError("The file is empty. Check that it was saved whole.")
        if text.encoding is None:
            return cls(text.content)
        content = text.content
        if len(content) < HEAD_BYTES:  # an unquoted [2,3) would fall apart at its comma
            content = _INTERVAL.sub(rb"\1-\2", content)
        lines = [line.decode(errors="replace") for line in _head_lines(content)]
        separator = find_separator(lines)
        name = SEPARATOR_NAMES[separator]
        if separator == SPACES:
            require_width(max(len(line.split()) for line in lines[-3:]))
            return cls(spaces_to_tabs(content, lines), "\t", name)
        return cls(content, separator, name)

    @classmethod
    def of_rows(cls, rows: Iterable[Sequence[str]], notice: Notice, origin_rows: Sequence[int] | None) -> "Grid":
        return cls(tab_separated(rows), notices=(notice,), origin_rows=origin_rows)

    @cached_property
    def _lines(self) -> list[bytes]:
        return _head_lines(self.content)

    @cached_property
    def head(self) -> list[list[str]]:
        rows = [split_line(line.decode(errors="replace"), self.separator) for line in self._lines]
        require_width(max((len(row) - row.count("") for row in rows), default=0))
        for row in rows:
            del row[limits.COLUMNS + 1 :]
        return rows

    @property
    def is_short(self) -> bool:
        """Whether the head is the whole file."""
        return sum(map(len, self._lines)) == len(self.content)

    @property
    def is_one_column(self) -> bool:
        return self.separator == NONE

    def row_numbers(self, indices: Integers) -> Integers:
        """Rows as an editor or a spreadsheet counts them."""
        return indices + 1 if self.origin_rows is None else np.asarray(self.origin_rows)[indices]

    def tail(self) -> list[bytes]:
        """The last lines."""
        if self.is_short:
            return self._lines
        return self.content[-HEAD_BYTES // 4 :].splitlines(keepends=True)[1:][-HEAD_LINES:]

    def sample(self, start: int) -> "Grid":
        """The rows from `start` on: all of a small file, and evenly spread runs of a large one."""
        offset = sum(map(len, self._lines[:start]))
        size = len(self.content) - offset
        if size <= SAMPLE_BYTES:
            return replace(self, content=self.content[offset:])
        length = max(2_000, 22 * len(self._lines[-1]))
        starts = np.linspace(
            offset,
            max(len(self.content) - length, offset),
            min(SAMPLE_RUNS, size // length + 1, 4 * SAMPLE_BYTES // length + 2),
        ).astype(int)
        runs = (self.content[at : at + length].splitlines(keepends=True)[1:-1] for at in starts)
        return replace(self, content=b"".join([self._lines[start], *(line for run in runs for line in run)]))

    def body(self, start: int, width: int, wanted: Iterable[int], types: Types | None = None) -> Body:
        """The `wanted` columns from row `start` on, where a row has `width` cells.

        Columns are parsed straight to their `types` if every cell allows it, and are otherwise text.
        """
        require_width(width)
        offset = sum(map(len, self._lines[:start])) if start else 0
        columns = sorted(set(wanted))
        has_quotes = self.content.find(b'"', offset) >= 0
        lines = self._count_lines(offset) if has_quotes or width > 12 else None
        if lines and lines * width > max(4 * len(self.content), 5_000_000):
            raise LimitError("The file is mostly empty lines below a wide header. Remove the empty lines.")
        for attempt in [types, {}] if types else [{}]:
            with suppress(pa.ArrowInvalid):
                table = self._parse(pa.py_buffer(self.content)[offset:], width, columns, attempt)
                # A stray quote makes Arrow swallow the lines after it.
                if not has_quotes or table.num_rows == lines:
                    return Body(dict(zip(columns, table.columns, strict=True)), table.num_rows, {})
        mended, malformed = self._mended(offset, width)
        try:
            table = self._parse(pa.py_buffer(mended), width, columns, {})
        except pa.ArrowInvalid as failure:
            raise WindfitError("The rows cannot be split into columns. Save the file again as CSV.") from failure
        return Body(dict(zip(columns, table.columns, strict=True)), table.num_rows, malformed)

    def _count_lines(self, offset: int) -> int:
        body = memoryview(self.content)[offset:]
        ends = max(count_of(body, end) for end in (b"\n", b"\r") if end == b"\n" or self.content.find(end, offset) >= 0)
        return ends + (not self.content.endswith((b"\n", b"\r")))

    def _parse(self, buffer: pa.Buffer, width: int, columns: list[int], types: Types) -> pa.Table:
        names = [str(index) for index in range(width)]
        table = pyarrow.csv.read_csv(
            pa.BufferReader(buffer),
            pyarrow.csv.ReadOptions(
                column_names=names, block_size=limits.LINE_BYTES, use_threads=buffer.size > SAMPLE_BYTES
            ),
            pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                include_columns=[names[index] for index in columns],
                column_types={name: types.get(index, pa.string()) for index, name in enumerate(names)},
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
        if buffer.size > LARGE_BYTES:
            pa.default_memory_pool().release_unused()  # the parser's own buffers
        return table

    def _mended(self, offset: int, width: int) -> tuple[bytes, dict[int, str]]:
        """Give every row `width` cells. Where that could shift a value into another column, empty the row."""
        separator = self.separator.encode()
        mended, malformed = io.BytesIO(), {}
        for index, line in enumerate(logical_lines(self.content, offset)):
            if line.count(separator) == width - 1 and b'"' not in line:
                mended.write(line.rstrip(b"\r\n") + b"\n")
                continue
            text = line.decode(errors="replace").strip("\r\n")
            cells = split_line(text, self.separator)
            is_shifted = any(cells[width:]) and self.separator in (",", NONE)
            if is_shifted or (self.separator_name == "spaces" and any(cells) and len(cells) != width):
                malformed[index], cells = text[:200], []
            row = io.StringIO()
            csv.writer(row, delimiter=self.separator, lineterminator="\n").writerow((cells + [""] * width)[:width])
            mended.write(row.getvalue().encode())
        return mended.getvalue(), malformed


def _head_lines(content: bytes) -> list[bytes]:
    lines: list[bytes] = []
    size = 0
    for line in logical_lines(content):
        lines.append(line)
        size += len(line)
        if len(lines) == HEAD_LINES or size > (HEAD_BYTES if len(lines) > 30 else 8 * HEAD_BYTES):
            break
        if len(lines) == PLAIN_LINES and len(content) > SAMPLE_BYTES and _end_in_rows(lines, content):
            break
    return lines


def _end_in_rows(head: list[bytes], content: bytes) -> bool:
    """Whether the later lines have the width and the characters of the file's middle, as a long preamble has not."""
    lines, at = head[len(head) // 3 :], len(content) // 2
    middle = content[at : at + MIDDLE_BYTES].splitlines(keepends=True)[1:-1]
    widths = {(line.count(b","), line.count(b";"), line.count(b"\t")) for line in (*lines, *middle)}
    strange = b"".join(lines).translate(None, b"".join([b"0123456789-", *middle]))
    return len(widths) == 1 and not strange and all(line.lstrip(b'" ')[:1].isdigit() for line in lines)


def tab_separated(rows: Iterable[Sequence[str]]) -> bytes:
    return "\n".join("\t".join(re.sub(r'[\t"]', " ", cell) for cell in row) for row in rows).encode()
