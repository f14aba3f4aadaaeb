"""Intervals, and the comparison with laws other than the Weibull."""

from dataclasses import replace

import numpy as np

from weibull_core.certainty.bootstrap import Resampling
from weibull_core.certainty.dependence import is_whole_year
from weibull_core.certainty.replicates import Interval
from weibull_core.fitting.fits import Fit
from weibull_core.fitting.registry import REGISTRY
from weibull_core.preparation.timing import DAY, time_step
from weibull_core.study.analysis import Analysis
from weibull_core.study.sampling import law_comparison, why_no_intervals
from weibull_core.study.support import why_no_energy
from weibull_core.study.verdict import Verdict, verdict
from weibull_core.views import common, results
from weibull_core.views.common import ESTIMATOR, QUANTITIES, SCALE, SHAPE
from weibull_core.views.model import MEASURED_COLOUR, Bands, Cell, Chart, Field, Item, Table, Trace

LEFT_OUT = (
    "The intervals show sampling error only. They leave out the change of climate from year to year, the sensor's "
    "error and the error of the shear exponent, which together are often larger."
)
LONG_TERM_METHOD = (
    "The long-term intervals leave out each month of the campaign in turn, and add an allowance for drift between site "
    "and reference. That allowance was tuned on eight pairs of real records: held out, the intervals covered 89% of "
    "cases, and 72% on the worst pair. They leave out the sensor's error and the shear's."
)
_BOUNDED = {"k": SHAPE, "c": SCALE, "mean": QUANTITIES["mean"], "power_density": QUANTITIES["power_density"]}


def intervals(analysis: Analysis) -> list[Item]:
    if not (resampling := analysis.replicates):
        return [why_no_intervals(analysis.study) or "Intervals and ties were not asked for, so they are not computed."]
    resampling.prepare(analysis.ordered)
    site = analysis.site
    fields = [ESTIMATOR]
    for field in _BOUNDED.values():
        fields += [field, *(replace(field, name=f"{field.name.split()[0]} {end}", unit="") for end in ("low", "high"))]
    observed = analysis.observed_intervals(resampling)
    rows, notes = [_interval_row(common.data_name(analysis), analysis.observed, observed)], []
    for fit in analysis.ordered:
        parameters, bounds = fit.law.scaled(site.factor).parameters(), resampling.fit_intervals(fit, site)
        rows.append(_interval_row(fit.estimator.title, parameters | analysis.quantities(fit), bounds))
        others = [
            f"{common.symbol(key)} {bounds[key][0]:.3g} to {bounds[key][1]:.3g}"
            for key in parameters
            if key in bounds.keys() - _BOUNDED
        ]
        notes += [f"{fit.estimator.title}: {', '.join(others)}."] if others else []
        notes += [] if bounds else [f"{fit.estimator.title} failed on too many resamples to have intervals."]
    if (energy := observed.get("annual_energy")) and not why_no_energy(analysis):
        unit = common.EnergyUnit.of(analysis.turbine)
        notes.append("Gross energy from the readings: {} to {} {} a year.".format(*map(unit.text, energy), unit.name))
    table = Table(f"95% intervals {common.at_height(analysis)}", fields, rows, " ".join(notes))
    return [method_sentence(analysis), table]


def method_sentence(analysis: Analysis) -> str:
    if analysis.study.long_term:
        return LONG_TERM_METHOD
    return f"{_method(analysis, analysis.resampling)} {LEFT_OUT}" if analysis.resampling else ""


def interval_charts(analysis: Analysis) -> list[Item]:
    """Each estimator's interval beside the measured value, with the ties marked."""
    if not (replicates := analysis.replicates) or not (judged := verdict(analysis)):
        return []
    replicates.prepare(fits := analysis.ordered)
    bounds = [replicates.fit_intervals(fit, analysis.site) for fit in fits]
    values = [fit.law.scaled(analysis.site.factor).parameters() | analysis.quantities(fit) for fit in fits]
    measured = analysis.observed_intervals(replicates)
    charts: list[Item] = []
    for key in ("power_density", "k"):
        traces = []
        for name, colour, members in _tie_groups(fits, judged):
            if rows := [row for row, fit in enumerate(fits) if fit in members and key in values[row]]:
                centres = np.array([values[row][key] for row in rows])
                low, high = np.array([bounds[row].get(key, (values[row][key],) * 2) for row in rows]).T
                traces.append(Trace(name, centres, np.array(rows, dtype=float), colour, "points", spans=(low, high)))
        bands = []
        if key in measured:
            line = np.full(2, analysis.observed[key]), np.array([-0.6, len(fits) - 0.4])
            traces.append(Trace(common.data_name(analysis), *line, MEASURED_COLOUR, dash="dash"))
            bands.append(Bands("Its interval", MEASURED_COLOUR, *np.array(measured[key])[:, None]))
        title, names = (
            f"{_BOUNDED[key].name if key != 'k' else 'Shape k'} with 95% intervals",
            [fit.estimator.title for fit in fits],
        )
        label = f"{_BOUNDED[key].heading} {common.at_height(analysis)}" if key != "k" else "k"
        charts.append(
            Chart(title, label, "", traces, rows=names, bands=bands, is_half=True, height=0.4 + 0.05 * len(fits))
        )
    return charts


def error_chart(analysis: Analysis) -> list[Item]:
    judged, measure = verdict(analysis), analysis.ranking_measure
    fits = [fit for fit in analysis.ordered if measure in fit.scores and analysis.yield_of(fit).error is not None]
    if not (judged and measure) or len(fits) < 3 or why_no_energy(analysis):
        return []
    x, y = np.array([(fit.scores[measure], analysis.yield_of(fit).error) for fit in fits]).T
    # Names would pile up in the cluster of sound fits, so a point is named only where it has room.
    places, named = np.column_stack([(x - x.min()) / (np.ptp(x) or 1), (y - y.min()) / (np.ptp(y) or 1)]), list[int]()
    for index, place in enumerate(places):
        named += [index] * all((np.abs(place - places[other]) > (0.22, 0.1)).any() for other in named)
    traces = [
        Trace(
            "No error",
            np.array([x.min(), x.max()]),
            np.zeros(2),
            MEASURED_COLOUR,
            dash="dash",
            faint=True,
            in_legend=False,
        )
    ]
    for name, colour, members in _tie_groups(fits, judged):
        for index in (index for index, fit in enumerate(fits) if fit in members):
            own = fits[index].estimator.title
            point = Trace(own, x[index : index + 1], y[index : index + 1], colour, "points", in_legend=False)
            traces.append(replace(point, labels=[own] * (index in named)))
        traces += [Trace(name, x[:1], np.array([np.nan]), colour, "points")] * bool(members)
    note = "A fit can follow the histogram and still miss the energy. The best are near zero on both."
    margins = [0.12 * (np.ptp(each) or abs(each[0]) or 1) for each in (x, np.append(y, 0))]
    ranges = (x.min() - margins[0], x.max() + margins[0]), (min(y.min(), 0) - margins[1], max(y.max(), 0) + margins[1])
    return [
        Chart(
            "Shape error against energy error",
            common.measure_field(measure).heading,
            common.ENERGY_ERROR.heading,
            traces,
            note,
            *ranges,
        )
    ]


def _tie_groups(fits: list[Fit], judged: Verdict) -> list[tuple[str, str, list[Fit]]]:
    best = [fit for fit in fits if fit.estimator.id == judged.best_for_shape]
    tied = [fit for fit in fits if fit.estimator.id in (judged.tied_for_shape or ())]
    rest = "Others" if judged.tied_for_shape is None else "Not tied"
    return [
        ("Best", common.BEST_COLOUR, best),
        ("Tied with it", "#009988", tied),
        (rest, "#EE7733", [fit for fit in fits if fit not in best + tied]),
    ]


def other_laws(analysis: Analysis) -> list[Item]:
    study = analysis.study
    if not study.sample or not (contenders := law_comparison(study)):
        return [common.NEEDS_DATA]
    fits = [one.fit for one in contenders]

    def leads(scores: list[float | None]) -> list[Cell]:
        lowest = min((score for score in scores if score is not None), default=0)
        return [None if score is None else score - lowest for score in scores]

    criteria = [leads([one.aic for one in contenders]), leads([one.bic for one in contenders])]
    criteria.append(leads([fit.scores.get("bic") if study.readings else None for fit in fits]))
    rows = [
        [
            _law_name(fit),
            *(column[index] for column in criteria),
            *map(fit.scores.get, ("rmse", "ks_d")),
            analysis.yield_of(fit).error,
            common.parameter_text(fit.law.scaled(analysis.site.factor)),
        ]
        for index, fit in enumerate(fits)
    ]
    behind = "How far the law is behind the best, which has 0. Above 10 is strong evidence against it."
    fields = [Field("Law"), Field("ΔAIC", ",.1f", help=behind), Field("ΔBIC", ",.1f", help=behind)]
    fields.append(Field("ΔBIC if independent", ",.1f", help="Plain BIC, which overrates correlated readings."))
    fields += [
        *map(common.measure_field, ("rmse", "ks_d")),
        common.ENERGY_ERROR,
        Field(f"Parameters {common.at_height(analysis)}"),
    ]
    notes = [
        f"Ordered by BIC. {behind}"
        if study.sample.count
        else "AIC and BIC need the number of readings; ordered by KS D."
    ]
    notes += ["ΔAIC and ΔBIC allow for serial correlation."] if study.readings else []
    notes += [f"{fit.estimator.title}: {note}" for fit in fits for note in fit.notes]
    notes += [f"{REGISTRY[key].title}: no fit. {why}" for key, why in study.other_laws().unavailable.items()]
    table = Table("Other laws", fields, rows, " ".join(notes)).without_empty_columns()
    return [table, results.overlay(analysis, fits, "The Weibull and other laws")]


def _law_name(fit: Fit) -> str:
    return f"Weibull ({fit.estimator.title})" if fit.estimator.family == "weibull" else fit.estimator.title


def _interval_row(name: str, values: dict[str, float], bounds: dict[str, Interval]) -> list[Cell]:
    return [name, *(cell for key in _BOUNDED for cell in (values.get(key), *bounds.get(key, (None, None))))]


def _method(analysis: Analysis, resampling: Resampling) -> str:
    study, dependence = analysis.study, resampling.dependence
    count = study.sample.n_valid if study.sample else 0
    if not dependence:
        return (
            f"{analysis.settings.resamples:,} resamples of the table's {count:,} readings, assumed independent. "
            "Consecutive "
            "wind readings are not, so the true intervals of hourly data are several times wider."
        )
    times = study.readings.times if study.readings else None
    step = None if times is None else time_step(times)
    length = f"{dependence.block_length * step / DAY:.1f} days" if step else f"{dependence.block_length:.0f} readings"
    has_seasons = study.readings and is_whole_year(study.readings)
    seasons = " The seasons are resampled as if they were chance, which widens the intervals." if has_seasons else ""
    return (
        f"{analysis.settings.resamples:,} resamples of {dependence.block_count} blocks of {length}. The effective "
        "sample size "
        f"is {dependence.effective_size:,.0f}: that many independent readings would fix the mean as well as "
        f"these {count:,}.{seasons}"
    )
