"""Tables as an Excel workbook, with real numbers and a sheet for each."""

import io
import math
import re
from collections.abc import Sequence
from itertools import chain, count
from typing import Any

import xlsxwriter

from weibull_core.errors import printable
from weibull_core.views.model import Cell, Code, Field, Figures, Method, Table
from weibull_core.views.report import Report

MEASURED_ROWS = 500  # for a column's width


def report_workbook(report: Report) -> bytes:
    items = [item for section in report.sections for item in section.items]
    summary: list[list[Cell]] = [[text, None] for text in (report.title, report.author, report.subject) if text]
    for item in items:
        if isinstance(item, Figures):
            summary += [[item.title, None], *([figure.field.heading, figure.value] for figure in item.figures)]
        elif isinstance(item, Code):
            summary.append([item.text, None])
        elif isinstance(item, str) and [item, None] not in summary:
            summary.append([item, None])
    methods = [[m.name, " ; ".join(m.formulas), m.description] for m in items if isinstance(m, Method)]
    return tables_workbook(
        [
            Table("Summary", [Field("Summary"), Field("Value", ",.3f")], summary),
            *report.tables(),
            Table("Formulas", [Field("Method"), Field("Formula (LaTeX)"), Field("Remark")], methods),
        ]
    )


def tables_workbook(tables: Sequence[Table]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        taken: set[str] = set()
        for table in tables:
            _write(workbook, workbook.add_worksheet(name := _sheet_name(table.title, taken)), table)
            taken.add(name.casefold())
    return output.getvalue()


def _sheet_name(title: str, taken: set[str]) -> str:
    """A height or a unit does not fit in a sheet's 31 characters, and a fixed name is easier to refer to."""
    short = re.sub(
        r" at (?:[\d.]+ m|the ).*$| \([^)]*\)(?= by )|(?<=Most frequent) speed|(?<=Most energetic) speed", "", title
    )
    name = re.sub(r"[\[\]:*?/\\']", " ", short)
    options = chain([name[:31].strip()], (f"{name[:27]} {number}" for number in count(2)))
    return next(option for option in options if option.casefold() not in taken)


def _write(workbook: Any, sheet: Any, table: Table) -> None:
    heading = workbook.add_format({"bold": True, "bg_color": "#eef4f9", "text_wrap": True, "valign": "top"})
    for column, field in enumerate(table.fields):
        style = workbook.add_format(
            {"num_format": _number_format(field.digits), "text_wrap": not field.digits, "valign": "top"}
        )
        longest = max((len(field.text(row[column])) for row in table.rows[:MEASURED_ROWS]), default=0)
        sheet.set_column(column, column, min(max(longest + 2, len(field.heading) / 2 + 4, 10), 90))
        sheet.write_string(0, column, field.heading, heading)
        for index, row in enumerate(table.rows, 1):
            cell = row[column]
            if isinstance(cell, str):
                sheet.write_string(index, column, printable(cell), style)  # never a formula or a link
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(index, column, cell, style)
    sheet.freeze_panes(1, table.keys)
    if table.note or " at " in table.title:
        sheet.write_string(len(table.rows) + 2, 0, printable(f"{table.title}. {table.note}"))


def _number_format(digits: str) -> str:
    if not (match := re.fullmatch(r"\+?(,?)\.(\d)([fe])", digits)):
        return "General"
    decimals = f".{'0' * int(match[2])}".rstrip(".")
    return ("#,##0" if match[1] else "0") + decimals + ("E+00" if match[3] == "e" else "")
