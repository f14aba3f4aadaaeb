"""Tables as CSV and LaTeX."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from weibull_core.errors import printable
from weibull_core.views.model import Cell, Field, Table

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "²": "$^2$",
    "³": "$^3$",
    "½": r"$\frac{1}{2}$",
    "°": r"$^\circ$",
    "χ": r"$\chi$",
    "λ": r"$\lambda$",
    "ρ": r"$\rho$",
    "Δ": r"$\Delta$",
    "×": r"$\times$",
    "−": "$-$",
    "–": "--",
} | {letter: f"\\{letter}" for letter in "&%$#_{}"}


def csv_bytes(fields: Sequence[Field], rows: Iterable[Sequence[Cell]]) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8. Numbers keep their full precision."""
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(_inert(field.heading) for field in fields)
    writer.writerows([_inert(cell) for cell in row] for row in rows)
    return output.getvalue().encode("utf-8-sig")


def table_csv(table: Table) -> bytes:
    return csv_bytes(table.fields, table.rows)


def table_latex(table: Table) -> str:
    """A table for the booktabs package."""

    def line(cells: Iterable[str]) -> str:
        return "    " + " & ".join(map(_latex, cells)) + r" \\"

    return "\n".join(
        [
            r"\begin{table}",
            r"  \centering",
            rf"  \caption{{{_latex(f'{table.title}. {table.note}'.strip())}}}",
            rf"  \begin{{tabular}}{{{''.join('r' if field.digits else 'l' for field in table.fields)}}}",
            r"    \toprule",
            line(field.heading for field in table.fields),
            r"    \midrule",
            *map(line, table.texts()),
            r"    \bottomrule",
            r"  \end{tabular}",
            r"\end{table}",
            "",
        ]
    )


def _inert(cell: Cell) -> Cell:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    is_live = isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) and not re.fullmatch(r"-?[\d.]+", cell)
    return f"'{cell}" if is_live else cell


def _latex(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in printable(text))
