"""The PDF report and PNG charts, through Typst, which needs neither a browser nor a network."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal

import matplotlib
import typst

from weibull_core.errors import printable
from weibull_core.render.svg import chart_svg, formula_svg
from weibull_core.views.model import Chart, Code, Figures, Item, Method, Table, side_by_side
from weibull_core.views.report import Report

DPI = 300
_PICTURE = b'#set page(width: auto, height: auto, margin: 4pt)\n#image(bytes(sys.inputs.svg), format: "svg")'


def report_pdf(report: Report) -> bytes:
    sections = [
        {"title": section.title, "items": list(map(_row, side_by_side(section.items)))}
        for section in report.for_paper().sections
    ]
    content = json.dumps(
        {
            "title": printable(report.title),
            "subject": report.subject,
            "author": printable(report.author),
            "brief": report.is_brief,
            "sections": sections,
        }
    )
    return _compile((files("weibull_core.render") / "report.typ").read_bytes(), {"report": content}, "pdf")


def chart_png(chart: Chart) -> bytes:
    return png_of(chart_svg(chart, with_title=True))


def png_of(svg: str) -> bytes:
    return _compile(_PICTURE, {"svg": svg}, "png")


@cache
def _fonts() -> typst.Fonts:
    """DejaVu comes with Matplotlib. The system's fonts supply the scripts that it lacks."""
    return typst.Fonts(font_paths=[Path(matplotlib.get_data_path()) / "fonts" / "ttf"])


def _compile(source: bytes, inputs: dict[str, str], kind: Literal["pdf", "png"]) -> bytes:
    output = typst.compile(source, font_paths=_fonts(), sys_inputs=inputs, format=kind, ppi=DPI)
    assert isinstance(output, bytes), "a PDF or a single picture"
    return output


def _row(items: list[Item]) -> dict[str, Any]:
    is_pair = isinstance(items[0], Chart) and items[0].is_half
    return {"kind": "pair", "items": list(map(_item, items))} if is_pair else _item(items[0])


def _item(item: Item) -> dict[str, Any]:
    match item:
        case Table():
            return {
                "kind": "table",
                "title": item.title,
                "headings": [f"{field.name}\n({field.unit})" if field.unit else field.name for field in item.fields],
                "numeric": [bool(field.digits) for field in item.fields],
                "rows": [list(map(printable, row)) for row in item.texts()],
                "note": item.note,
            }
        case Chart():
            return {"kind": "chart", "title": item.title, "svg": chart_svg(item), "note": item.note}
        case Figures():
            figures = [
                {"heading": one.field.heading, "value": one.field.text(one.value), "detail": "\n".join(one.details)}
                for one in item.figures
            ]
            return {"kind": "figures", "title": printable(item.title), "figures": figures}
        case Method():
            formulas = list(map(formula_svg, item.formulas))
            return {"kind": "method", "title": item.name, "formulas": formulas, "note": item.description}
        case Code():
            return {"kind": "code", "text": printable(item.text)}
    return {"kind": "text", "text": printable(item)}
