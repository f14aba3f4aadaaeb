"""The report buttons."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

from pages.components.display import download, download_menu
from weibull_core.render.files import report_file
from weibull_core.study.analysis import Analysis
from weibull_core.study.bootstrap import why_no_intervals
from weibull_core.views.model import file_stem


def report_name(analysis: Analysis, ending: str) -> str:
    return f"windfit-{file_stem(PurePath(analysis.study.record.name).stem)}.{ending}"


def report_buttons(analysis: Analysis) -> None:
    full = replace(analysis, with_intervals=not why_no_intervals(analysis.study))
    download("Download report", partial(report_file, full, "html"), report_name(analysis, "html"), primary=True)
    formats = {"PDF report": "pdf", "Excel workbook": "xlsx", "JSON result": "json"}
    files = {label: (partial(report_file, full, end), report_name(analysis, end)) for label, end in formats.items()}
    download_menu("Other formats", files)
