"""The report as a Word document: real tables, numbered captions, and pictures fit for print."""

import io
import struct
from collections import Counter
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Inches, Mm, Pt, RGBColor

from weibull_core.errors import printable
from weibull_core.render.svg import chart_svg, formula_svg
from weibull_core.render.typeset import DPI, png_of
from weibull_core.views.model import Chart, Code, Field, Figures, Item, Method, Table, side_by_side
from weibull_core.views.report import Report

PAGE, MARGIN = (Mm(210), Mm(297)), Mm(18)
TEXT_WIDTH = Emu(PAGE[0] - 2 * MARGIN)
LETTER_WIDTH, CELL_MARGINS = 88, 150  # twentieths of a point, at the tables' size
LONGEST_LINE = 45  # letters; a cell with more wraps
KEPT_TOGETHER = 22  # rows; a longer table may break across pages
_W = nsdecls("w")
_RULE = 'w:val="single" w:sz="6" w:space="0" w:color="000000"'


def report_docx(report: Report) -> bytes:
    writer = _Writer()
    document, facts = writer.document, writer.document.core_properties
    facts.title, facts.subject, facts.author, facts.comments = (
        printable(report.title),
        report.subject,
        printable(report.author),
        "",
    )
    facts.last_modified_by = ""
    writer.paragraph(report.title, "Title")
    writer.note(" · ".join(filter(None, (report.author, report.subject))))
    for section in report.for_paper().sections:
        writer.paragraph(section.title, "Heading 1")
        for row in side_by_side(section.items):
            writer.add(row)
    output = io.BytesIO()
    document.save(output)
    return output.getvalue()


class _Writer:
    def __init__(self) -> None:
        self.document: Any = docx.Document()
        self._numbers = Counter[str]()
        page = self.document.sections[0]
        page.page_width, page.page_height = PAGE
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = MARGIN
        footer = page.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
        footer._p.append(_field("PAGE", 1))
        self._style("Normal", 9.5, before=5, after=3)
        self._style("Title", 20, after=4)
        self._style("Caption", 9, before=10, after=3).font.color.rgb = RGBColor(0, 0, 0)
        self._style("Note", 8, before=3, after=8).font.color.rgb = RGBColor(0x44, 0x44, 0x44)
        self._style("Cell", 8, before=1, after=1)
        self._style("Command", 8.5).font.name = "Courier New"

    def _style(self, name: str, size: float, before: float = 0, after: float = 0) -> Any:
        styles = self.document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.font.size, spacing = Pt(size), style.paragraph_format
        style.font.name = "Arial"
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
        return style

    def paragraph(self, text: str, style: str | None = None, place: Any = None) -> Any:
        return (place or self.document).add_paragraph(printable(text), style)

    def note(self, text: str, place: Any = None) -> None:
        if text:
            self.paragraph(text, "Note", place)

    def _caption(self, kind: str, title: str, place: Any = None) -> Any:
        """Word renumbers its fields when a table or a figure is moved or deleted."""
        self._numbers[kind] += 1
        caption = self.paragraph(f"{kind} ", "Caption", place)
        caption._p.append(_field(rf"SEQ {kind} \* ARABIC", self._numbers[kind]))
        caption.add_run(f". {printable(title)}")
        return caption

    def add(self, row: Sequence[Item]) -> None:
        match row[0]:
            case Chart() if len(row) == 2:
                pair = self.document.add_table(1, 2)
                pair.rows[0]._tr.get_or_add_trPr().append(parse_xml(f"<w:cantSplit {_W}/>"))
                for cell, chart in zip(pair.rows[0].cells, row, strict=True):
                    assert isinstance(chart, Chart)
                    self._chart(chart, cell.paragraphs[0], cell, TEXT_WIDTH // 2 - Mm(4))
            case Chart() as chart:
                self._chart(chart, self.paragraph(""), None, TEXT_WIDTH)
            case Table() as table:
                self._table(table)
            case Figures() as figures:
                rows = [
                    [one.field.heading, one.field.text(one.value), "; ".join(one.details)] for one in figures.figures
                ]
                fields = [Field("Figure"), Field("Value", "g"), Field("Beside it")]
                self._table(Table(figures.title, fields, rows).without_empty_columns())
            case Method() as method:
                self.paragraph(method.name, "Heading 3")
                if method.formulas:
                    self._formulas(method.formulas)
                self.note(method.description)
            case Code() as code:
                self.paragraph(code.text, "Command")
            case str() as text:
                self.paragraph(text)

    def _formulas(self, formulas: Sequence[str]) -> None:
        line = self.paragraph("")
        line.paragraph_format.keep_with_next = True
        for formula in formulas:
            _picture(line, formula_svg(formula), formula, TEXT_WIDTH)
            line.add_run(" " * 8)

    def _chart(self, chart: Chart, line: Any, place: Any, widest: int) -> None:
        line.paragraph_format.keep_with_next, line.paragraph_format.space_before = True, Pt(8)
        line.paragraph_format.space_after = 0
        _picture(line, chart_svg(chart), chart.title, widest)
        caption = self._caption("Figure", chart.title, place)
        caption.paragraph_format.space_before, caption.paragraph_format.keep_with_next = 0, bool(chart.note)
        self.note(chart.note, place)

    def _table(self, table: Table) -> None:
        self._caption("Table", table.title).paragraph_format.keep_with_next = True
        self.document.element.body.sectPr.addprevious(parse_xml(_table_xml(table)))
        self.note(table.note)


def _field(instruction: str, shown: int) -> Any:
    return parse_xml(f'<w:fldSimple {_W} w:instr="{instruction}"><w:r><w:t>{shown}</w:t></w:r></w:fldSimple>')


def _picture(line: Any, svg: str, description: str, widest: int) -> None:
    png = png_of(svg)
    (pixels,) = struct.unpack_from(">I", png, 16)
    picture = line.add_run().add_picture(io.BytesIO(png), min(Inches(pixels / DPI), widest))
    picture._inline.docPr.set("descr", printable(description))


def _table_xml(table: Table) -> str:
    """As XML, because python-docx searches the whole table for each cell that it fills."""
    headings, rows = [field.heading for field in table.fields], table.texts()
    widths = _widths(headings, rows)

    def row_xml(cells: list[str], is_heading: bool, is_kept: bool) -> str:
        parts = []
        for text, field, width in zip(cells, table.fields, widths, strict=True):
            rule = f'<w:tcBorders><w:bottom {_RULE}/></w:tcBorders><w:vAlign w:val="bottom"/>' if is_heading else ""
            look = ("<w:keepNext/>" if is_kept else "") + f'<w:jc w:val="{"right" if field.digits else "left"}"/>'
            run = f"<w:r>{'<w:rPr><w:b/></w:rPr>' if is_heading else ''}<w:t>{escape(printable(text))}</w:t></w:r>"
            parts.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{rule}</w:tcPr>'
                f'<w:p><w:pPr><w:pStyle w:val="Cell"/>{look}</w:pPr>{run}</w:p></w:tc>'
            )
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if is_heading else ''}</w:trPr>{''.join(parts)}</w:tr>"

    def is_kept(index: int) -> bool:
        return bool(table.note) if index == len(rows) - 1 else len(rows) <= KEPT_TOGETHER or index < 2

    body = "".join(row_xml(row, False, is_kept(index)) for index, row in enumerate(rows))
    margins = "".join(f'<w:{side} w:w="{CELL_MARGINS // 3}" w:type="dxa"/>' for side in ("left", "right"))
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {_W}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
        f"<w:tblGrid>{columns}</w:tblGrid>{row_xml(headings, True, True)}{body}</w:tbl>"
    )


def _widths(headings: list[str], rows: list[list[str]]) -> list[int]:
    """Numbers and single words get all that they need, and longer texts share what is left."""
    wanted, needed = [], []
    for heading, *cells in zip(headings, *rows, strict=True):
        words = [len(word) for text in (heading, *cells) for word in text.split()]
        needed.append(CELL_MARGINS + LETTER_WIDTH * min(max(words, default=1), LONGEST_LINE // 2))
        wanted.append(max(needed[-1], CELL_MARGINS + LETTER_WIDTH * max(map(len, cells), default=0)))
    spare, asked = TEXT_WIDTH.twips - sum(needed), sum(wanted) - sum(needed)
    if spare <= 0:
        return [width * TEXT_WIDTH.twips // sum(needed) for width in needed]
    if asked <= spare:
        return [width + min((spare - asked) // len(wanted), 2 * CELL_MARGINS) for width in wanted]
    return [least + (most - least) * spare // asked for least, most in zip(needed, wanted, strict=True)]
