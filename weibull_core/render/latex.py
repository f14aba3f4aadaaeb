"""Tables as LaTeX that needs only booktabs, and fits the page of a plain article.

A table that is too wide is split into parts that repeat its first column, and one that is too long into pages.
"""

import math
import re
import unicodedata
from collections.abc import Sequence

from weibull_core.errors import printable
from weibull_core.views.model import Field, Table

TEXT_WIDTH = 340  # pt; an article has 345
COLUMN_GAP = 7  # pt
WIDEST_NAME, WIDEST_TEXT = 125, 205  # pt
LINES_A_PAGE = 40

_SYMBOLS = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    **{letter: f"$\\{unicodedata.name(letter).split()[-1].lower()}$" for letter in "αβγδθμπρσχ"},
    "λ": r"$\lambda$",
    "Δ": r"$\Delta$",
    **{letter: f"$^{digit}$" for digit, letter in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{letter: f"$_{digit}$" for digit, letter in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "½": r"$\frac{1}{2}$",
    "°": r"$^\circ$",
    "×": r"$\times$",
    "±": r"$\pm$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "·": r"$\cdot$",
    "©": r"\copyright{}",
    "†": r"\dag{}",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "…": r"\ldots{}",
    "’": "'",
    **{letter: letter for letter in "ßøØæÆœłŁı"},
}
_ACCENTS = set("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0306\u0327")  # those that the default fonts have


def table_latex(table: Table) -> str:
    texts = table.texts()
    widths = [_column_width(field, [row[i] for row in texts], i) for i, field in enumerate(table.fields)]
    pieces = [(columns, rows) for columns in _column_groups(widths) for rows in _pages(texts, columns, widths)]
    floats = []
    for number, (columns, rows) in enumerate(pieces):
        caption = f"{table.title}, continued" if number else table.title
        note = table.note if number == len(pieces) - 1 else ""
        cells = [[row[i] for i in columns] for row in rows]
        floats.append(_float(caption, [table.fields[i] for i in columns], [widths[i] for i in columns], cells, note))
        if number % 8 == 7:  # LaTeX holds only so many floats
            floats.append("\\clearpage\n")
    return "% Needs \\usepackage{booktabs}\n" + "".join(floats)


def _float(caption: str, fields: list[Field], widths: list[int], rows: list[list[str]], note: str) -> str:
    layout = ["r" if field.digits else "l" for field in fields]

    def heading(field: Field, width: int) -> str:
        if _width(field.heading) <= width:
            return _escaped(field.heading)
        ragged = "raggedleft" if field.digits else "raggedright"
        return rf"\parbox[b]{{{width}pt}}{{\{ragged} {_escaped(field.heading)}\strut}}"

    def line(row: list[str]) -> str:
        cells = (
            rf"\parbox[t]{{{width}pt}}{{\raggedright {_escaped(cell)}\strut}}"
            if _width(cell) > width
            else _escaped(cell)
            for cell, width in zip(row, widths, strict=True)
        )
        return "    " + " & ".join(cells) + r" \\"

    lines = [
        r"\begin{table}[htbp]",
        rf"  \caption{{{_escaped(caption)}}}",
        rf"  \centering\footnotesize\setlength{{\tabcolsep}}{{{COLUMN_GAP / 2}pt}}",
        rf"  \begin{{tabular}}{{{''.join(layout)}}}",
        r"    \toprule",
        "    " + " & ".join(map(heading, fields, widths)) + r" \\",
        r"    \midrule",
        *map(line, rows),
        r"    \bottomrule",
        r"  \end{tabular}",
        *[rf"  \par\smallskip\raggedright {_escaped(note)}"] * bool(note),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _width(text: str) -> float:
    """In pt, a little more than Computer Modern takes at 8 pt."""

    def of(letter: str) -> float:
        if letter in " .,:;'il()!ftjr-":
            return 3.4
        if letter in "%mwMW&@":
            return 8.8 if letter.isupper() else 7.1
        if not (letter.isascii() or letter in _SYMBOLS or _is_latin(letter)):
            return 45.0
        return 4.3 if letter.isdigit() else 4.8 if letter.islower() else 7.0

    return sum(map(of, text))


def _column_width(field: Field, cells: list[str], index: int) -> int:
    widest = max(map(_width, cells), default=0)
    if not field.digits:
        widest = min(widest, WIDEST_TEXT if index else WIDEST_NAME)
    # A heading wraps between its words, unless it is short.
    heading = _width(field.heading) if len(field.heading) <= 11 else max(map(_width, field.heading.split()))
    return math.ceil(min(max(widest, heading), WIDEST_TEXT))


def _column_groups(widths: list[int]) -> list[list[int]]:
    groups = [[0]]
    for index in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[i] + COLUMN_GAP for i in (*groups[-1], index)) > TEXT_WIDTH:
            groups.append([0])
        groups[-1].append(index)
    return groups if widths else []


def _pages(rows: list[list[str]], columns: Sequence[int], widths: list[int]) -> list[list[list[str]]]:
    pages: list[list[list[str]]] = [[]]
    lines = 0
    for row in rows:
        height = max(math.ceil(_width(row[i]) / max(widths[i], 1)) for i in columns) or 1
        height += height > 1  # wrapping wastes some of each line
        if pages[-1] and lines + height > LINES_A_PAGE:
            pages, lines = [*pages, []], 0
        pages[-1].append(row)
        lines += height
    return pages


def _is_latin(letter: str) -> bool:
    parts = unicodedata.normalize("NFD", letter)
    return parts[0].isascii() and parts[1:] in _ACCENTS and ord(letter) < 0x180


def _escaped(text: str) -> str:
    def of(letter: str) -> str:
        if letter == "\n":
            return r"\allowbreak{}"
        if letter in _SYMBOLS or letter.isascii() or _is_latin(letter):
            return _SYMBOLS.get(letter, letter)
        # pdfLaTeX stops at a script that it has no font for, so there it prints the code point.
        return rf"\ifdefined\Umathchar {letter}\else(U+{ord(letter):04X})\fi\allowbreak{{}}"

    breakable = re.sub(r"\S{20,}", lambda word: re.sub(r"(.{8})", "\\1\n", word[0]), printable(text))
    return "".join(map(of, breakable))
