"""What `analyse` returns."""

from collections.abc import Sequence
from typing import Any

from weibull_core.notices import Notice
from weibull_core.project.saving import project_file
from weibull_core.render.files import item_file, report_file
from weibull_core.render.plain_data import as_plain_data
from weibull_core.render.terminal import terminal_text
from weibull_core.render.wasp_tab import wasp_tab
from weibull_core.study.analysis import Analysis
from weibull_core.views.model import Chart, Table
from weibull_core.views.report import make_report


class Result:
    """What `analyse` returns."""

    def __init__(self, analysis: Analysis, _of_exports: Sequence[Notice] = ()) -> None:
        self._analysis, self._of_exports = analysis, _of_exports

    def __str__(self) -> str:
        """The main tables, as `windfit fit` prints them."""
        return terminal_text(self._analysis)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `windfit fit --json` prints it."""
        return as_plain_data(self._analysis, self._of_exports)

    def report(self, file_format: str = "html", *, brief: bool | None = None) -> bytes:
        """The report as "html", "pdf", "docx", "xlsx" or "json". `brief` overrides what `analyse` was given."""
        return report_file(self._analysis if brief is None else self._analysis.using(brief=brief), file_format)

    def project(self) -> bytes:
        """A .windfit file of the data and every setting, which `read` and `analyse` open."""
        return project_file(self._analysis)

    def tables(self, file_format: str = "csv") -> dict[str, bytes]:
        """Each table of the report by its title, as "csv", "tex" or "xlsx"."""
        return self._files(Table, file_format)

    def charts(self, file_format: str = "svg") -> dict[str, bytes]:
        """Each chart of the report by its title, as "svg" or "png"."""
        return self._files(Chart, file_format)

    def wasp_tab(self) -> str:
        """The observed wind climate at the hub height, as a WAsP .tab file."""
        return wasp_tab(self._analysis)

    def _files(self, kind: type[Table | Chart], file_format: str) -> dict[str, bytes]:
        items = [item for section in make_report(self._analysis.using(brief=False)).sections for item in section.items]
        return {item.title: item_file(item, file_format) for item in items if isinstance(item, kind)}
