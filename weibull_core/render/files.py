"""Reports, charts and tables as files. The drawing libraries are slow to import, so each loads when it is needed."""

import json

from weibull_core.errors import require_choice
from weibull_core.render.latex import table_latex
from weibull_core.render.plain_data import Json, as_plain_data
from weibull_core.render.plain_text import table_csv
from weibull_core.study.analysis import Analysis
from weibull_core.views.model import Chart, Table
from weibull_core.views.report import Report, make_report

REPORT_FORMATS = ("html", "pdf", "docx", "xlsx", "json")
CHART_FORMATS = ("svg", "png")
TABLE_FORMATS = ("csv", "tex", "xlsx")


def json_text(data: Json) -> str:
    return json.dumps(data, indent=2, allow_nan=False)


def report_file(analysis: Analysis, file_format: str) -> bytes:
    """A full report always has the periods and the other laws, and the intervals if the analysis has them."""
    require_choice("report format", file_format, REPORT_FORMATS)
    analysis = (
        analysis if analysis.settings.brief and file_format != "json" else analysis.using(periods=True, other_laws=True)
    )
    if file_format == "json":
        return json_text(as_plain_data(analysis)).encode()
    return rendered(make_report(analysis, file_format), file_format)


def rendered(report: Report, file_format: str) -> bytes:
    """As "html", "pdf", "docx" or "xlsx", or its tables alone as "tex"."""
    if file_format == "tex":
        return "\n".join(map(table_latex, report.tables())).encode()
    if file_format == "xlsx":
        from weibull_core.render.workbook import report_workbook as render
    elif file_format == "docx":
        from weibull_core.render.word import report_docx as render
    elif file_format == "pdf":
        from weibull_core.render.typeset import report_pdf as render
    else:
        from weibull_core.render.html import report_html as render
    return render(report)


def item_file(item: Chart | Table, file_format: str) -> bytes:
    if isinstance(item, Table):
        require_choice("table format", file_format, TABLE_FORMATS)
        if file_format == "xlsx":
            from weibull_core.render.workbook import tables_workbook

            return tables_workbook([item])
        return table_csv(item) if file_format == "csv" else table_latex(item).encode()
    require_choice("chart format", file_format, CHART_FORMATS)
    if file_format == "png":
        from weibull_core.render.typeset import chart_png

        return chart_png(item)
    from weibull_core.render.svg import chart_svg

    return chart_svg(item, with_title=True).encode()
