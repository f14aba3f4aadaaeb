"""Parquet and MATLAB files, as rows and columns for the general reader."""

from typing import Any

from weibull_core import limits
from weibull_core.errors import WindfitError, listed
from weibull_core.io import vocabulary as words
from weibull_core.io.containers.child import in_child
from weibull_core.io.containers.parts import Text
from weibull_core.notices import Notice

PARQUET, MATLAB = "Parquet", "MATLAB"
TABLE_MARKS = (b"PAR1", b"MATLAB ")
MOST_CELLS = 100_000_000
MEMORY = 2**32  # bytes of address space, of which Arrow reserves much that it never uses
SMALL_PART = 0.01
_OBJECTS = "#objects"  # as the worker names them
_NO_OBJECTS = "MATLAB's datetimes and tables cannot be read. Save the times as datenum, or use writetable."

Table = dict[str, Any]


def table_kind(content: bytes) -> str | None:
    if content.startswith(b"PAR1") and content.endswith(b"\x00PAR1"):
        return PARQUET
    return (
        MATLAB
        if content.startswith(b"MATLAB ") and content[124:128] in (b"\x00\x01IM", b"\x01\x00MI", b"\x00\x02IM")
        else None
    )


def binary_table_text(kind: str, content: bytes) -> Text:
    result = in_child(
        "binary_table_worker.py",
        (kind, content, limits.ROWS, limits.COLUMNS, MOST_CELLS),
        MEMORY + 3 * len(content),
        f"The {kind} file is past the limit of {limits.ROWS:,} rows, {limits.COLUMNS:,} columns or {MOST_CELLS:,} "
        "cells, or needs too much memory. Keep only the columns that you need.",
        f"The {kind} file is cut short or damaged. Save it again, or as CSV.",
    )
    if not result["tables"]:
        raise WindfitError(f"The {kind} file holds no columns of numbers.{' ' + _NO_OBJECTS if kind == MATLAB else ''}")
    table, notices = _of_readings(result["tables"]), []
    if unread := [name for name in result["variables"] if name not in (*table["variables"], _OBJECTS)]:
        message = f"Not read, as they are no plain columns of that table: {listed(unread, 5)}."
        notices.append(Notice("variables_unread", message, minor=True))
    if _OBJECTS in result["variables"]:
        notices.append(Notice("column_unused", _NO_OBJECTS, subject="MATLAB objects"))
    if result["in_utc"]:
        message = f"The time zone of {listed(result['in_utc'], 3)} is not known here, so the times are read in UTC."
        notices.append(Notice("zone_unknown", message))
    return Text(table["text"], None, kind, notices=tuple(notices))


def _of_readings(tables: list[Table]) -> Table:
    """A saved workspace holds plots and workings too. A variable named as a speed wins, unless it is a small part."""
    tables = [table for table in tables if table["wanders"]] or tables
    longest = max(table["rows"] for table in tables)

    def merit(table: Table) -> tuple[bool, int]:
        names = [words.normalised(name) for name in table["variables"]]
        is_named = any(words.SPEED.search(name) and not words.NOT_THE_MEAN.search(name) for name in names)
        return is_named and table["rows"] >= SMALL_PART * longest, table["rows"]

    return max(tables, key=merit)
