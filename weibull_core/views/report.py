"""The content of a report, which every format renders."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from weibull_core.climate.periods import GROUPINGS
from weibull_core.energy.losses import title_of
from weibull_core.samples import credit_for
from weibull_core.study.analysis import Analysis
from weibull_core.study.breakdown import available_groupings
from weibull_core.study.doubts import doubts
from weibull_core.study.net_energy import net_energy
from weibull_core.study.sampling import suitability
from weibull_core.study.support import unsupported, why_no_energy
from weibull_core.study.verdict import verdict, verdict_sentences
from weibull_core.version import __version__
from weibull_core.views import (
    certainty,
    cleaning,
    conditions,
    diagnostics,
    energy,
    long_term,
    period_tables,
    periods,
    results,
    source,
)
from weibull_core.views import net_energy as net_views
from weibull_core.views.agreement import agreement_charts
from weibull_core.views.command import reproduction
from weibull_core.views.common import EnergyUnit
from weibull_core.views.diagnostics import View
from weibull_core.views.direction import by_direction, roses
from weibull_core.views.doubts import doubt_chart, notice_table
from weibull_core.views.estimators import letters_sentence
from weibull_core.views.methods import formula_sections
from weibull_core.views.model import Chart, Code, Figures, Item, Section, Table
from weibull_core.views.turbines import turbines_for_a_report

MOST_NOTICES = 12  # in a brief report
MOST_PARAGRAPHS = 6
USUAL_GROUPINGS = ("year", "month", "column", "period")
OF_A_STUDY = ("data", "fits", "periods", "formulas")  # the sections that a paper draws on


@dataclass(frozen=True)
class Report:
    title: str
    subject: str
    sections: list[Section]  # the first is the summary
    author: str = ""
    is_brief: bool = False

    def for_paper(self) -> "Report":
        sections = [
            Section(
                section.title, [part for i in section.items for part in (i.in_parts() if isinstance(i, Table) else [i])]
            )
            for section in self.sections
        ]
        return replace(self, sections=sections)

    def tables(self) -> list[Table]:
        return [item for section in self.sections for item in section.items if isinstance(item, Table)]


def make_report(analysis: Analysis, file_format: str = "html") -> Report:
    settings = analysis.settings
    if settings.brief:
        sections = _brief(analysis)
    else:
        sections = [Section("Summary", _answer(analysis, verdict_sentences(analysis)))]
        for key, make in (_SECTIONS | {"periods": partial(_periods, is_workbook=file_format == "xlsx")}).items():
            sections += [section for section in make(analysis) if section.items] if key in settings.sections else []
    command, *remarks = reproduction(analysis, file_format)
    sections.append(Section("To reproduce", [*remarks, Code(command) if command.startswith("windfit") else command]))
    subject = f"{'Brief wind' if settings.brief else 'Wind'} analysis by Windfit {__version__}"
    title = f"Wind report: {settings.site_name.strip() or analysis.study.record.name}"
    if credit_for(analysis.study.record.source):
        title += " (sample data)"
    return Report(title, subject, sections, settings.author.strip(), settings.brief)


def _answer(analysis: Analysis, sentences: list[str]) -> list[Item]:
    settings = analysis.settings
    lines = [line for line in settings.notes.splitlines() if line.strip()]
    items: list[Item] = [*(lines if len(lines) <= MOST_PARAGRAPHS else [" ".join(lines)])]
    items += [_fit_figures(analysis), results.context_sentence(analysis), *sentences]
    if settings.brief:
        items += [net] if isinstance(net := net_views.net_figures(analysis), Figures) else []
        return [*items, results.overlay(analysis), doubt_chart(analysis)]
    warnings = [notice for notice in doubts(analysis) if not notice.minor]
    return [
        *items,
        results.overlay(analysis),
        *([notice_table(warnings, "Warnings")] if warnings else []),
        doubt_chart(analysis),
    ]


def _fit_figures(analysis: Analysis) -> Figures:
    """A report also gives the readings' own mean and power density, with other intervals."""
    headline, names = results.headline(analysis), {"Mean": "Fit's mean", "Power density": "Fit's power density"}
    figures = [
        replace(one, field=replace(one.field, name=names.get(one.field.name, one.field.name)))
        for one in headline.figures
    ]
    return replace(headline, figures=figures)


def _brief(analysis: Analysis) -> list[Section]:
    """Only the best fit is resampled, and no period or other law is fitted."""
    plain = analysis.using(intervals=False, other_laws=False)
    judged = verdict(plain)
    sentences = [judged.sentences[0], suitability(analysis.study)[1]] if judged else verdict_sentences(plain)
    notices = doubts(analysis)
    shown = [replace(notice, message=textwrap.shorten(notice.message, 330)) for notice in notices[:MOST_NOTICES]]
    more = f"{len(notices) - MOST_NOTICES} more are in the full report." if len(notices) > MOST_NOTICES else ""
    basis: list[Item] = [
        source.basis_table(analysis),
        *([replace(notice_table(shown), note=more)] if shown else []),
    ]
    net = net_energy(analysis)
    losses = ", ".join(
        f"{title_of(name).lower()} {term.percent:g}%" for name, term in net.losses.items() if term.percent
    )
    assumed = "planning defaults" if not analysis.settings.loss else "as set"
    unit, reasons = EnergyUnit.of(analysis.turbine), unsupported(analysis)
    yields = f"Gross energy with the {analysis.turbine.name} is {unit.text(net.gross)} {unit.name} a year. "
    yields += reasons.get("net_energy", f"The losses are {assumed}: {losses or 'none'}.")
    sections = [
        Section("Summary", [*_answer(analysis, sentences), results.estimator_table(analysis)]),
        Section("What was assumed, removed and weighted", basis),
        Section("Direction", [replace(rose, height=0.7) for rose in roses(analysis) if isinstance(rose, Chart)]),
        Section("Long term", long_term.overview(analysis)[:2]),
        Section("Yield", [reasons.get("energy", yields), conditions.class_sentence(analysis)]),
    ]
    return [section for section in sections if section.items]


def _data(analysis: Analysis) -> list[Section]:
    items: list[Item] = [source.detection_table(analysis), source.settings_table(analysis)]
    notes = [notice for notice in doubts(analysis) if notice.minor]
    items += [notice_table(notes, "Notes")] if notes else []
    record = analysis.study.record
    return [Section("Data and settings", items + ([source.left_out_table(record)] if record.left_out else []))]


def _cleaning(analysis: Analysis) -> list[Section]:
    if not analysis.study.prepared:
        return []
    views = (cleaning.time_plots, cleaning.flag_table, cleaning.recovery, agreement_charts, cleaning.boom_charts)
    log = [cleaning.log_table(analysis.settings.exclusions)] if analysis.settings.exclusions else []
    return [Section("Readings and cleaning", [*(item for view in views for item in view(analysis)), *log])]


def _fits(analysis: Analysis) -> list[Section]:
    tables = [results.parameter_table(analysis), results.quantity_table(analysis)]
    tables += [results.measure_table(analysis)] if analysis.study.observed else []
    return [Section("Fits", [*tables, *period_tables.height_table(analysis)])]


def _of_views(title: str, *views: View, needs_sample: bool = False) -> Callable[[Analysis], list[Section]]:
    def make(analysis: Analysis) -> list[Section]:
        if needs_sample and not analysis.study.sample:
            return []
        return [Section(title, [item for view in views for item in view(analysis)])]

    return make


def _net_energy(analysis: Analysis) -> list[Item]:
    if why_no_energy(analysis):  # which the turbine's yield says
        return []
    return [net_views.net_figures(analysis), *net_views.net_charts(analysis), net_views.assumption_table(analysis)]


def _periods(analysis: Analysis, is_workbook: bool) -> list[Section]:
    """A workbook has every grouping in full. A document has the one that is chosen, or else the months and years."""
    study, groupings = analysis.study, available_groupings(analysis.study)
    if study.span and len({time.astype("datetime64[Y]") for time in study.span}) == 1:
        repeats = {"year_month", "year"} - {analysis.settings.group_by}  # of the months, and of the whole
    else:
        repeats = set()
    chosen = analysis.settings.group_by if analysis.settings.group_by in groupings else None
    in_full = groupings if is_workbook else [chosen] if chosen else [key for key in groupings if key in USUAL_GROUPINGS]
    in_full = [key for key in in_full if key not in repeats]
    sections = [
        Section(f"Estimators by {GROUPINGS[key].lower()}", _study_by(analysis, key, is_workbook)) for key in in_full
    ]
    overview = [] if chosen and not is_workbook else periods.heat_map(analysis)
    for key in in_full if chosen and not is_workbook else groupings:
        overview += [] if key == "year_month" and key in repeats else periods.by_period(analysis, key)
    long = [period_tables.long_table(analysis)] if is_workbook and groupings else []
    return [*sections, Section("Periods", [*overview, *long])]


def _study_by(analysis: Analysis, grouping: str, is_workbook: bool) -> list[Item]:
    views = [
        period_tables.parameter_tables,
        period_tables.measure_tables,
        period_tables.rank_views,
        period_tables.quantity_tables,
        period_tables.height_table_by_period,
    ]
    items = [
        letters_sentence(analysis.study.fits.found),
        *(item for view in views for item in view(analysis, grouping)),
    ]
    return items if is_workbook else [*items, *periods.histograms(analysis, grouping)]


def _formulas(analysis: Analysis) -> list[Section]:
    return formula_sections(analysis.settings.estimators, analysis.settings.sections)


_SECTIONS: dict[str, Callable[[Analysis], list[Section]]] = {
    "data": _data,
    "cleaning": _cleaning,
    "fits": _fits,
    "certainty": _of_views(
        "Certainty",
        certainty.interval_charts,
        certainty.error_chart,
        certainty.intervals,
        certainty.other_laws,
        needs_sample=True,
    ),
    "long-term": _of_views("Long term", long_term.overview, long_term.scatters, long_term.cross_check_table),
    "energy": _of_views("Energy", _net_energy, energy.turbine_yield, turbines_for_a_report, energy.height_and_shear),
    "site": _of_views(
        "Site",
        by_direction,
        energy.measured_profile,
        conditions.turbulence_view,
        conditions.extreme_view,
        conditions.class_view,
    ),
    "periods": partial(_periods, is_workbook=False),
    "diagnostics": _of_views("Diagnostics", *diagnostics.VIEWS.values(), needs_sample=True),
    "formulas": _formulas,
}
