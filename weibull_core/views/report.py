"""The content of a report, which every format renders."""

from dataclasses import dataclass

from weibull_core.study.analysis import Analysis
from weibull_core.study.periods import available_groupings
from weibull_core.study.verdict import verdict_sentences
from weibull_core.version import __version__
from weibull_core.views import certainty, diagnostics, energy, periods, results, source
from weibull_core.views.direction import by_direction
from weibull_core.views.methods import method_sections
from weibull_core.views.model import Item, Section, Table


@dataclass(frozen=True)
class Report:
    title: str
    subject: str
    sections: list[Section]  # the first is the summary

    def for_paper(self) -> "Report":
        sections = [
            Section(
                section.title, [part for i in section.items for part in (i.in_parts() if isinstance(i, Table) else [i])]
            )
            for section in self.sections
        ]
        return Report(self.title, self.subject, sections)

    def tables(self) -> list[Table]:
        return [item for section in self.sections for item in section.items if isinstance(item, Table)]


def make_report(analysis: Analysis) -> Report:
    study, notices = analysis.study, analysis.notices
    warnings = [notice for notice in notices if not notice.minor]
    summary: list[Item] = [results.headline(analysis), results.context_sentence(analysis)]
    summary += verdict_sentences(analysis)
    summary += [f"Warning: {notice.message}" for notice in warnings]
    summary.append(results.overlay(analysis))
    data: list[Item] = [source.detection_table(analysis), source.settings_table(analysis)]
    data += [source.notice_table(notices)] if notices else []
    data += source.over_time(analysis) if study.readings else []
    fits = [results.parameter_table(analysis), results.quantity_table(analysis)]
    fits += [results.measure_table(analysis)] if study.observed else []
    sections = [Section("Summary", summary), Section("Data and settings", data), Section("Fits", fits)]
    if study.sample:
        sections += [
            Section("Certainty", certainty.intervals(analysis) + certainty.other_laws(analysis)),
            Section("Diagnostics", [item for view in diagnostics.VIEWS.values() for item in view(analysis)]),
        ]
    sections.append(Section("Energy", energy.turbine_yield(analysis) + energy.height_and_shear(analysis)))
    if len(direction := by_direction(analysis)) > 1:
        sections.append(Section("Direction", direction))
    if groupings := available_groupings(study):
        if study.span and len({time.astype("datetime64[Y]") for time in study.span}) == 1:
            groupings.remove("year_month")  # it would repeat the months
        sections.append(Section("Periods", [item for key in groupings for item in periods.by_period(analysis, key)]))
    if study.record.left_out:
        sections.append(Section("Rows left out", [source.left_out_table(study.record)]))
    sections += [Section(f"Formulas: {section.title.lower()}", section.items) for section in method_sections()]
    return Report(f"Wind report: {study.record.name}", f"Weibull analysis by Windfit {__version__}", sections)
