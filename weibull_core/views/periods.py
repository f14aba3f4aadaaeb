"""Tables and charts by period."""

from dataclasses import replace
from typing import Literal

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.climate.parts import FEW_READINGS, FittedPart
from weibull_core.climate.periods import GROUPINGS
from weibull_core.fitting.fits import export_law
from weibull_core.fitting.measures import MEASURES
from weibull_core.fitting.registry import REGISTRY
from weibull_core.preparation.timing import MONTH_NAMES
from weibull_core.study.analysis import Analysis
from weibull_core.study.breakdown import is_as_measured, month_hour_means, periods
from weibull_core.study.cases import Case, cases_at_the_hub
from weibull_core.views import common
from weibull_core.views.common import MEASURED_COLOUR, PALETTE, QUANTITIES, READINGS
from weibull_core.views.model import Cell, Chart, Field, Item, Table, Trace

NEEDS_TIMES = "This view needs timestamps, or a table with several frequency columns. These data have neither."
FIT_ERROR = Field("Fit's power error", "+.1f", "%", "The power density of this k and c against the measured one.")
# A part of a record fixes fewer digits than the whole.
SHAPE, SCALE, PATTERN_FACTOR, EXPORT_SHAPE, EXPORT_SCALE = (
    replace(field, digits=".2f")
    for field in (common.SHAPE, common.SCALE, common.PATTERN_FACTOR, common.EXPORT_SHAPE, common.EXPORT_SCALE)
)
PART_FIELDS = (READINGS, SHAPE, SCALE, QUANTITIES["mean"], PATTERN_FACTOR, QUANTITIES["power_density"], FIT_ERROR)
MARK = Field(
    "Caution", help=f"Too few readings: under {FEW_READINGS} non-calm. Partly covered: under 75% of the period."
)
MARKED = "* Too few readings, or only partly covered."
MOST_OVERLAID = 27
MOST_HISTOGRAMS = 37  # three years of months, and the whole


def default_estimator(analysis: Analysis) -> str:
    """One method for every period, so that differences between periods are the wind's."""
    found = analysis.study.fits.found
    return next((key for key in ("mlm", "mmlm", "mom") if key in found), analysis.best.estimator.id)


def part_cells(analysis: Analysis, part: FittedPart, estimator_id: str) -> list[Cell]:
    """The cells under PART_FIELDS."""
    site, observed, fit = analysis.site, part.observed, part.fits.found.get(estimator_id)
    parameters = fit.law.scaled(site.factor).parameters() if fit else {}
    error = fit.scores.get("power_density_error") if fit else None
    measured: list[Cell] = [None] * 3
    if observed:
        measured[0] = observed.mean * site.factor
    if observed and observed.mean_cube:
        measured[1:] = observed.pattern_factor, site.power_density(observed.mean_cube)
    return [part.n_valid, parameters.get("k"), parameters.get("c"), *measured, error]


def by_period(analysis: Analysis, grouping: str, estimator_id: str | None = None) -> list[Item]:
    estimator_id, measure = estimator_id or default_estimator(analysis), analysis.ranking_measure or "rmse"
    parts, name, height = periods(analysis.study, grouping), GROUPINGS[grouping], common.at_height(analysis)
    basis = ", as measured" if is_as_measured(analysis.study, grouping) else common.basis(analysis)
    rows = []
    for part in parts:
        best = part.fits.best(measure) if part.sample else None
        export = export_law(part.observed) if part.calm_share else None
        pair: list[Cell] = [export.k, export.c * analysis.site.factor] if export else [None, None]
        cells = part_cells(analysis, part, estimator_id)
        rows.append([part.label, *cells, *pair, best.estimator.title if best else None, part.mark])
    best_field = Field(f"Best by {MEASURES[measure].name}", help="Among the fits within 5% of the power density.")
    fields = [Field(name), *PART_FIELDS, EXPORT_SHAPE, EXPORT_SCALE, best_field, MARK]
    note = (
        f"k and c are by {REGISTRY[estimator_id].title}; the other figures are from the readings. All hold "
        f"{height}{basis}."
    )
    if analysis.study.long_term and grouping in ("month", "season"):
        note += (
            f" Each {name.lower()} is scaled by the reference's long-term mean for it, over its mean in the campaign."
        )
    items: list[Item] = [Table(f"By {name.lower()}", fields, rows, note).without_empty_columns()]
    if len(parts) < 3:  # two points say no more than the table
        return items + [_densities(analysis, parts, estimator_id, name)] * (len(parts) == 2)
    kind: Literal["points", "line and points"] = "points" if grouping in ("season", "column") else "line and points"
    labels = [part.label + " *" * bool(part.mark) for part in parts]
    marked = MARKED if any(part.mark for part in parts) else ""

    def column(field: Field) -> Floats:
        return np.array([row[fields.index(field)] for row in rows], dtype=float)

    speeds = [
        Trace(field.heading, labels, column(field), colour, kind)
        for field, colour in zip((SCALE, QUANTITIES["mean"], SHAPE, PATTERN_FACTOR), PALETTE, strict=False)
    ]
    power = [Trace("Power density", labels, column(QUANTITIES["power_density"]), MEASURED_COLOUR, "bars")]
    items += [
        Chart(
            f"Speed by {name.lower()}",
            name,
            f"Speed {height}{basis} (m/s)",
            speeds[:2],
            marked,
            is_half=True,
            height=0.8,
        ),
        Chart(
            f"Power density by {name.lower()}", name, f"Power density {height} (W/m²)", power, is_half=True, height=0.8
        ),
        Chart(f"Shape by {name.lower()}", name, "Dimensionless", speeds[2:], is_half=True, height=0.8),
    ]
    if grouping != "hour" and len(parts) <= MOST_OVERLAID:
        items.append(_densities(analysis, parts, estimator_id, name))
    return [
        item for item in items if not isinstance(item, Chart) or any(np.isfinite(one.y).any() for one in item.traces)
    ]


def histograms(analysis: Analysis, grouping: str, first: int = 0) -> list[Item]:
    """The whole record's, and then each period's from that one on."""
    *of_periods, whole = cases_at_the_hub(analysis, grouping)
    shown, speeds = [whole, *of_periods[first : first + MOST_HISTOGRAMS - 1]], common.speed_grid(analysis)
    charts = [_histogram(case, speeds) for case in shown if case.part.fits.found]
    top = max((chart.y_range[1] for chart in charts if chart.y_range), default=1)
    more = [f"{len(shown) - 1} of the {len(of_periods)} periods are drawn."] if len(shown) <= len(of_periods) else []
    return [*more, *(replace(chart, y_range=(0, top)) for chart in charts)]


def _histogram(case: Case, speeds: Floats) -> Chart:
    """Among many estimators, only the period's best is named."""
    analysis, part, factor = case.analysis, case.part, case.analysis.site.factor
    traces, fits = [], list(part.fits.found.values())
    for fit in fits:
        colour, dash = common.estimator_style(fit.estimator.id)
        trace = Trace(fit.estimator.letters, speeds, common.percent_density(fit, speeds, factor), colour, dash=dash)
        if len(fits) > common.MOST_NAMED_CURVES:
            is_best = fit is (case.best or fits[0])
            trace = (
                replace(trace, colour=common.BEST_COLOUR, dash="solid")
                if is_best
                else replace(trace, faint=True, in_legend=False)
            )
        traces.append(trace)
    top = max(float(np.nanmax(trace.y[5:], initial=0)) for trace in traces)
    if classes := part.classes:
        bars = common.class_bars(
            common.data_name(analysis), classes.edges * factor, 100 * (1 - part.calm_share) * classes.densities / factor
        )
        traces.insert(0, replace(bars, name="Data"))
        top = min(max(top, float(bars.y.max())), 1.5 * float(bars.y.max()))
    title = f"{'Histogram' if classes else 'Curves'} of {part.label}" + (f" ({part.mark})" if part.mark else "")
    labels = common.speed_label(analysis), "Frequency (% per m/s)"
    return Chart(title, *labels, traces, "", (0, float(speeds[-1])), (0, 1.06 * top), is_half=True, height=0.7)


def heat_map(analysis: Analysis) -> list[Item]:
    if (means := month_hour_means(analysis.study)) is None:
        return []
    hours, label = [f"{hour:02}" for hour in range(24)], "Mean (m/s)"
    trace = Trace(label, hours, np.arange(12.0), "", "heat", z=means * analysis.site.factor)
    title = f"Mean speed by month and hour {common.at_height(analysis)}{common.basis(analysis)}"
    return [Chart(title, "Hour of day, on the file's clock", "", [trace], rows=MONTH_NAMES, height=0.9)]


def _densities(analysis: Analysis, parts: list[FittedPart], estimator_id: str, name: str) -> Chart:
    speeds, factor = common.speed_grid(analysis), analysis.site.factor
    traces = []
    for index, part in enumerate(parts):
        if fit := part.fits.found.get(estimator_id):
            law, (colour, dash) = fit.law.scaled(factor), common.series_style(index)
            label = f"{part.label}: {common.parameter_text(law)}"
            traces.append(
                Trace(
                    label, speeds, common.percent_density(fit, speeds, factor), colour, dash=dash, faint=bool(part.mark)
                )
            )
    return Chart(
        f"Densities by {name.lower()}",
        common.speed_label(analysis),
        "Frequency (% per m/s)",
        traces,
        f"By {REGISTRY[estimator_id].title}.",
        is_half=len(parts) in range(3, 7),
        height=0.8,
    )
