"""The main results: headline figures, the overlay, and the tables of parameters, measures and site quantities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.fitting.censored import AboveCalms
from weibull_core.fitting.fits import POWER_TOLERANCE, Fit
from weibull_core.fitting.laws import ModifiedWeibull, Weibull
from weibull_core.fitting.measures import MEASURES, P_VALUE_CAVEAT, log_class_probabilities
from weibull_core.fitting.registry import REGISTRY
from weibull_core.fitting.sample import Sample
from weibull_core.study.analysis import Analysis
from weibull_core.views import common
from weibull_core.views.common import ESTIMATOR, QUANTITIES, SCALE, SHAPE, at_height
from weibull_core.views.model import Cell, Chart, Field, Figure, Figures, Table, Trace

_CLASS_NAMES = ("poor", "marginal", "fair", "good", "excellent", "outstanding", "superb")
MAIN_MEASURES = ("rmse", "r2", "ks_d", "mean_error", "power_density_error")
VISIBLE_CALMS = 0.001  # of the time; fewer change no figure that is shown
CALM_COLOUR = "#DDAA33"
OPEN_CLASS = "The measured mean and power density rest on the edge given to the open top class."
RANK = Field("Rank", ".0f")
ZERO_BY_CONSTRUCTION = Field("By construction", help="Errors that the method sets to zero, or nearly.")


def headline(analysis: Analysis) -> Figures:
    best, replicates = analysis.best, analysis.replicates
    values = best.law.scaled(analysis.site.factor).parameters() | analysis.quantities(best)
    intervals = replicates.fit_intervals(best, analysis.site) if replicates else {}
    fields = {"k": replace(SHAPE, name="Shape k", digits=".2f"), "c": replace(SCALE, name="Scale c", digits=".2f")} | {
        key: QUANTITIES[key] for key in ("mean", "power_density")
    }
    fields |= {key: replace(QUANTITIES[key], digits=".1f") for key in ("most_frequent_speed", "energetic_speed")}
    figures = []
    for key, field in fields.items():
        mark = "*" * (key in ("mean", "power_density") and not analysis.study.fits.moments_are_known)
        measured = f"data: {field.text(analysis.observed[key])}{mark}" if key in analysis.observed else ""
        bounds = "95%: {} to {}".format(*map(field.text, intervals[key])) if key in intervals else ""
        figures.append(Figure(field, values.get(key), measured, bounds))
    return Figures(f"{best.estimator.title}, {at_height(analysis)}{common.basis(analysis)}", figures)


def export_sentence(analysis: Analysis) -> str:
    sample, export = analysis.study.sample, analysis.export
    if not (sample and sample.calm_share >= VISIBLE_CALMS and export):
        return ""
    return (
        f"For software without a calm share, such as WAsP or HOMER, use k {export.k:.2f} and c {export.c:.2f} m/s: "
        "they give the data's mean and power density with the calms included."
    )


def context_sentence(analysis: Analysis) -> str:
    return " ".join(context_sentences(analysis))


def context_sentences(analysis: Analysis) -> list[str]:
    """In short paragraphs."""
    site, sample = analysis.site, analysis.study.sample
    parts = [f"Figures hold {at_height(analysis)}{common.basis(analysis)}"]
    if common.is_carried(analysis):
        parts[0] = f"Figures are carried to {site.hub_height:g} m{common.basis(analysis)}"
        parts[0] += f", from {site.measured_height:g} m with a shear exponent of {common.shear_text(analysis)}"
    parts[0] += f", in air of {common.density_text(analysis)}." + " k is the cup's." * common.is_carried(analysis)
    if power_class := analysis.power_class:
        number, height = power_class
        parts[0] += f" Wind power class {number} of 7 ({_CLASS_NAMES[number - 1]}) at {height} m."
    if sample and sample.calm_share >= VISIBLE_CALMS:
        treatment = ", which this fit takes for light wind" if analysis.best.estimator.models_calms else ""
        parts.append(
            f"{sample.calm_share:.1%} of the time is logged as calm{treatment}. {export_sentence(analysis)}".strip()
        )
    if not analysis.study.fits.moments_are_known:
        parts.append(f"* {OPEN_CLASS}")
    return parts


def overlay(analysis: Analysis, fits: Sequence[Fit] = (), title: str = "") -> Chart:
    sample, factor, speeds = analysis.study.sample, analysis.site.factor, common.speed_grid(analysis)
    traces = common.fit_traces(analysis, speeds, lambda fit: common.percent_density(fit, speeds, factor), fits)
    top = max(float(np.nanmax(trace.y[5:], initial=0)) for trace in traces)
    notes = []
    if sample:
        classes = sample.classes
        traces.insert(
            0,
            common.class_bars(
                common.data_name(analysis),
                classes.edges * factor,
                100 * (1 - sample.calm_share) * classes.densities / factor,
            ),
        )
        tallest = float(traces[0].y.max())
        top = min(max(top, tallest), 1.5 * tallest)
        if sample.calm_share >= VISIBLE_CALMS and isinstance(law := analysis.best.non_calm_law, AboveCalms):
            traces.insert(1, calms := _calm_bars(sample, law, factor))
            top = max(top, float((calms.y + (0 if calms.bases is None else calms.bases)).max()))
            notes.append(
                f"The best fit takes the calms for wind under {law.high * factor:.1f} m/s, and they are drawn so."
            )
        elif sample.calm_share >= VISIBLE_CALMS:
            notes.append(f"Calms, {sample.calm_share:.1%} of the time, are in neither the bars nor the best curve.")
        if classes.edges[-2] * factor > speeds[-1]:
            notes.append(f"The data reach {sample.speeds[-1] * factor:.1f} m/s, beyond the axis.")
    return Chart(
        title or ("Histogram and fitted curves" if sample else "Fitted curves"),
        common.speed_label(analysis),
        f"Frequency (% per m/s){common.basis(analysis)}",
        traces,
        " ".join(notes),
        (0, float(speeds[-1])),
        (0, 1.06 * top),
    )


def _calm_bars(sample: Sample, fitted: AboveCalms, factor: float) -> Trace:
    """Stacked where the law has more light wind than was recorded. Their area is the calms' share."""
    edges, shares = sample.classes.edges, (1 - sample.calm_share) * sample.classes.shares
    if edges[0] > 0:
        edges, shares = np.append(0, edges), np.append(0, shares)
    count = int(np.clip(np.searchsorted(edges, fitted.high * (1 - 1e-9)), 1, len(shares)))
    edges, shares = edges[: count + 1], shares[:count]
    lacking = np.maximum(np.diff(-np.exp(-fitted.law.hazard(edges))) - shares, 1e-9)
    percent = 100 / np.diff(edges * factor)
    bars = common.class_bars(
        f"Calms: {sample.calm_share:.1%} of the time",
        edges * factor,
        percent * sample.calm_share * lacking / lacking.sum(),
    )
    return replace(bars, colour=CALM_COLOUR, bases=percent * shares)


def residuals(analysis: Analysis) -> Chart:
    assert analysis.study.sample
    classes = analysis.study.sample.classes

    def gaps(fit: Fit) -> Floats:
        return 100 * (np.exp(log_class_probabilities(fit.non_calm_law, classes.edges)) - classes.shares)

    return Chart(
        "Class residuals",
        common.speed_label(analysis),
        "Fit minus data (percentage points)",
        common.fit_traces(analysis, classes.midpoints * analysis.site.factor, gaps),
        "Above zero, the fit puts more of the time in the class than the data do.",
        (0, float(common.speed_grid(analysis)[-1])),
    )


def parameter_table(analysis: Analysis) -> Table:
    site, ranks = analysis.site, _ranks(analysis)
    measured = f"at {site.measured_height:g} m" if site.result_height else "as measured"
    is_scaled = bool(site.hub_height) and site.hub_height != site.measured_height
    fields = [ESTIMATOR, RANK, SHAPE, Field(f"c {measured}", ".3f", "m/s", SCALE.help)]
    fields += [
        Field(f"c {at_height(analysis)}" if is_scaled else "", ".3f", "m/s", SCALE.help),
        common.LETTERS,
        Field("Remark"),
    ]
    rows: list[list[Cell]] = []
    notes = []
    for fit in analysis.ordered:
        law = fit.law
        if isinstance(law, ModifiedWeibull):
            notes.append(f"{fit.estimator.title} {measured}: {_modified_text(law)}.")
            notes += [f"The same {at_height(analysis)}: {_modified_text(law.scaled(site.factor))}."] * is_scaled
            law = law.as_weibull() or law
        values: list[Cell] = [None] * 3
        if isinstance(law, Weibull):
            values = [law.k, law.c, law.c * site.factor if is_scaled else None]
        remark = " ".join(fit.notes) or ("" if values[0] else "Three parameters: see below.")
        if values[0] and ranks.get(fit, len(ranks)) < ranks.get(analysis.best, 0):
            remark = f"Passed over: power density {fit.scores['power_density_error']:+.1f}%. {remark}".strip()
        rows.append([fit.estimator.title, ranks.get(fit), *values, fit.estimator.short, remark])
    if (export := analysis.export) and export_sentence(analysis):
        scales = [export.c / site.factor, export.c if is_scaled else None]
        rows.insert(
            1, ["For other software", None, export.k, *scales, None, "Calms included: use it with no calm share."]
        )
    rows += [
        [REGISTRY[key].title, *[None] * 4, REGISTRY[key].short, f"No fit. {why}"]
        for key, why in analysis.study.fits.unavailable.items()
    ]
    return Table("Parameters", fields, rows, " ".join(notes)).without_empty_columns()


def measure_table(analysis: Analysis) -> Table:
    ranks, sample = _ranks(analysis), analysis.study.sample
    rest = [key for key in MEASURES if key not in MAIN_MEASURES]
    fields = [ESTIMATOR, RANK, *map(common.measure_field, MAIN_MEASURES), ZERO_BY_CONSTRUCTION]
    fields += map(common.measure_field, rest)
    short_names = {"mean_error": "mean", "power_density_error": "power"}
    rows = [
        [
            fit.estimator.title,
            ranks.get(fit),
            *map(fit.scores.get, MAIN_MEASURES),
            ", ".join(short_names[key] for key in fit.estimator.by_construction if key in fit.scores),
            *map(fit.scores.get, rest),
        ]
        for fit in analysis.ordered
    ]
    note = "Errors that are zero by construction, or nearly, win no ranking."
    if sample:
        counted = P_VALUE_CAVEAT if sample.count else "χ², the p-values, AIC and BIC need the number of readings."
        note = f"Scored on {len(sample.classes.shares)} classes at the measured height. {note} {counted}"
        note += f" {OPEN_CLASS} The errors in them rank nothing." * sample.rests_on_open_class
    return Table("Measures of fit", fields, rows, note).without_empty_columns()


def quantity_table(analysis: Analysis) -> Table:
    entries = [(common.data_name(analysis) + common.basis(analysis), analysis.observed)] * bool(analysis.observed)
    entries += [(fit.estimator.title, analysis.quantities(fit)) for fit in analysis.ordered]
    rows = [[name, *map(quantities.get, QUANTITIES)] for name, quantities in entries]
    note = "The data's most frequent and most energetic speeds are class midpoints." if analysis.study.sample else ""
    note += f" {OPEN_CLASS}" * (not analysis.study.fits.moments_are_known)
    if analysis.study.weighting == "none" and (seasonal := analysis.seasonal):
        rows.insert(1, ["The same, months weighted", *map(seasonal.get, QUANTITIES)])
    title = f"Speeds and power {at_height(analysis)}"
    return Table(title, [ESTIMATOR, *QUANTITIES.values()], rows, note).without_empty_columns()


def estimator_table(analysis: Analysis) -> Table:
    """The parameters and the main measures together, for a short report."""
    ranks, factor, measure = _ranks(analysis), analysis.site.factor, analysis.ranking_measure or "rmse"
    measures = list(dict.fromkeys([measure, "power_density_error"]))
    quantities = ("mean", "power_density")
    fields = [
        ESTIMATOR,
        RANK,
        SHAPE,
        SCALE,
        *(QUANTITIES[key] for key in quantities),
        *map(common.measure_field, measures),
    ]
    rows: list[list[Cell]] = []
    if analysis.observed:
        rows.append(
            [
                common.data_name(analysis),
                None,
                None,
                None,
                *map(analysis.observed.get, quantities),
                *[None] * len(measures),
            ]
        )
    for fit in analysis.ordered:
        values = fit.law.scaled(factor).parameters() | analysis.quantities(fit)
        rows.append(
            [
                fit.estimator.title,
                ranks.get(fit),
                *map(values.get, ("k", "c", *quantities)),
                *map(fit.scores.get, measures),
            ]
        )
    return Table(
        f"Estimators {at_height(analysis)}{common.basis(analysis)}", fields, rows, _why_not_first(analysis)
    ).without_empty_columns()


def _why_not_first(analysis: Analysis) -> str:
    if (rank := _ranks(analysis).get(analysis.best, 1)) == 1:
        return ""
    return (
        f"The best fit stands first although it ranks {rank}: each fit ranked above it misses the power density by "
        f"over {POWER_TOLERANCE:g}%, or has no k and c."
    )


def _ranks(analysis: Analysis) -> dict[Fit, int]:
    return {fit: rank for rank, fit in enumerate(analysis.ranked, 1)}


def _modified_text(law: ModifiedWeibull) -> str:
    return f"a = {law.a:.5g}, b = {law.b:.4f}, λ = {law.lambda_:.4g} s/m"
