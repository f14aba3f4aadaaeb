"""Where and how the fits miss the data."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import WindfitError
from weibull_core.fitting.classes import Classes
from weibull_core.fitting.fits import Fit
from weibull_core.fitting.laws import Weibull
from weibull_core.fitting.moment_methods import modified_pattern_factor
from weibull_core.fitting.regression_methods import log_hazard, plot_points
from weibull_core.fitting.sample import Sample
from weibull_core.preparation.fence import Fence
from weibull_core.study.analysis import Analysis
from weibull_core.units import HOURS_PER_YEAR
from weibull_core.views import common, results
from weibull_core.views.common import ESTIMATOR, MEASURED_COLOUR, PALETTE, at_height, speed_label
from weibull_core.views.model import Cell, Chart, Field, Item, Table, Trace

View = Callable[[Analysis], list[Item]]
MOST_LISTED = 2_000


def needs_sample(view: Callable[[Analysis, Sample], list[Item]]) -> View:
    @wraps(view)
    def guarded(analysis: Analysis) -> list[Item]:
        return view(analysis, analysis.study.sample) if analysis.study.sample else [common.NEEDS_DATA]

    return guarded


@needs_sample
def cumulative(analysis: Analysis, sample: Sample) -> list[Item]:
    factor, grid = analysis.site.factor, common.speed_grid(analysis)
    intervals = sample.recording_intervals
    speeds, shares = (intervals.edges, intervals.cumulative) if intervals else (sample.speeds, sample.cumulative)
    drawn = common.thinned(len(speeds), 160)
    traces = [Trace(common.data_name(analysis), speeds[drawn] * factor, 100 * shares[drawn], MEASURED_COLOUR, "points")]
    traces += common.fit_traces(analysis, grid, lambda fit: -100 * np.expm1(-fit.non_calm_law.hazard(grid / factor)))
    label = "Non-calm time below the speed (%)"
    chart = Chart("Cumulative distribution", speed_label(analysis), label, traces, x_range=(0, float(grid[-1])))
    return [chart, results.residuals(analysis)]


@needs_sample
def probability_plot(analysis: Analysis, sample: Sample) -> list[Item]:
    try:
        points, factor = plot_points(sample), analysis.site.factor
    except WindfitError as reason:
        return [str(reason)]
    speeds = np.geomspace(points.speeds[0], points.speeds[-1], 40)
    drawn = common.thinned(len(points.speeds))
    scores = analysis.study.once("plot", lambda: {fit: points.r_squared(fit.non_calm_law) for fit in analysis.ordered})
    traces = [
        Trace(
            common.data_name(analysis),
            np.log(points.speeds[drawn] * factor),
            points.log_hazards[drawn],
            MEASURED_COLOUR,
            "points",
        )
    ]
    traces += common.fit_traces(
        analysis,
        np.log(speeds * factor),
        lambda fit: log_hazard(fit.non_calm_law, speeds),
        label=lambda fit: f"R² {scores[fit]:.4f}",
    )
    note = "Weibull data lie on a straight line of slope k. R² here is of this plot, not of the histogram."
    is_bent = sample.calm_share and "censored" in analysis.study.fits.found
    note += " Censored likelihood bends because its calms are left out." if is_bent else ""
    span = float(points.log_hazards[0]) - 0.5, float(points.log_hazards[-1]) + 0.5
    x_label = f"ln(speed {at_height(analysis)} in m/s)"
    chart = Chart("Weibull probability plot", x_label, "ln(−ln(1 − F))", traces, note, y_range=span)
    rows: list[list[Cell]] = [[fit.estimator.title, score] for fit, score in scores.items()]
    items: list[Item] = [chart]
    if isinstance(best := analysis.best.law, Weibull):
        below = sample.calm_share if analysis.best.estimator.models_calms else 0.0
        items.append(_quantile_plot(analysis, sample, best, f"Q-Q plot: {analysis.best.estimator.title}", below))
    return [*items, Table("R² of the probability plot", [ESTIMATOR, Field("R²", ".4f")], rows)]


@needs_sample
def energy_and_load(analysis: Analysis, sample: Sample) -> list[Item]:
    site, grid, classes = analysis.site, common.speed_grid(analysis), sample.classes
    edges, leading = classes.edges * site.factor, common.leading_fits(analysis)
    to_energy = site.density / 2 * HOURS_PER_YEAR / 1000
    cubes = Classes.of(sample.edges, sample.speeds, sample.weights * sample.speeds**3).shares
    energies = to_energy * (1 - sample.calm_share) * cubes * site.factor**3

    def energy_curve(fit: Fit) -> Floats:
        return to_energy * (1 - fit.calm_share) * grid**3 * fit.law.scaled(site.factor).pdf(grid)

    traces = [
        common.class_bars(common.data_name(analysis), edges, energies / np.diff(edges)),
        *common.fit_traces(analysis, grid, energy_curve, leading),
    ]
    chart = Chart("Energy by speed class", speed_label(analysis), "kWh/m² a year, per m/s", traces)
    shares = 100 * (1 - sample.calm_share) * classes.shares
    fields = [Field("From", ".2f", "m/s"), Field("To", ".2f", "m/s"), Field("Time", ".2f", "%")]
    fields += [Field("Hours a year", ",.0f"), Field("Energy a year", ",.1f", "kWh/m²"), Field("Energy", ".2f", "%")]
    rows = np.column_stack(
        [edges[:-1], edges[1:], shares, shares * HOURS_PER_YEAR / 100, energies, 100 * energies / energies.sum()]
    )
    table = Table(f"Speed classes {at_height(analysis)}", fields, rows.tolist(), "Calms are in no class.")
    return [chart, table, _power_chart(analysis, sample, 2), _power_chart(analysis, sample, 3), _power_table(analysis)]


@needs_sample
def extreme_readings(analysis: Analysis, sample: Sample) -> list[Item]:
    study, factor = analysis.study, analysis.site.factor
    if not (extremes := study.fence):
        return ["The fence rests on the modified energy pattern factor fit, which has no answer for these data."]
    fate = "removed from every result" if study.options.remove_extremes else "kept in every result"
    items: list[Item] = [
        f"The fence lies three interquartile ranges outside the quartiles of the modified energy pattern factor fit: "
        f"{max(extremes.low, 0):.2f} to {extremes.high:.2f} m/s as measured ({extremes.high * factor:.2f} m/s "
        f"{at_height(analysis)}). Outside it: " + (f"{extremes.amount}, {fate}." if extremes.share else "nothing."),
        _quantile_plot(analysis, extremes.sample, extremes.law, "Q-Q plot with the extreme readings"),
    ]
    if extremes.share:
        with suppress(WindfitError):  # too little may be left to fit
            rest = study.once("without extremes", lambda: extremes.removed_from(extremes.sample))
            items.append(_quantile_plot(analysis, rest, modified_pattern_factor(rest.moments), "Q-Q plot without them"))
        items.append(_extreme_table(analysis, extremes))
    return items


@needs_sample
def modified_weibull(analysis: Analysis, sample: Sample) -> list[Item]:
    fits = analysis.study.fits
    if "mwd" not in fits.found:
        return [
            f"The modified Weibull has no fit. {fits.unavailable.get('mwd', 'It is not among the chosen estimators.')}"
        ]
    same_points = fits.found.get("lsm_binned" if sample.is_table else "lsm", analysis.best)
    pair = list(dict.fromkeys([same_points, fits.found["mwd"], analysis.best]))
    measures = ("rmse", "relative_rmse", "r2", "ks_d", "aic", "power_density_error")
    rows = [
        [
            fit.estimator.title,
            common.parameter_text(fit.law.scaled(analysis.site.factor)),
            *map(fit.scores.get, measures),
        ]
        for fit in pair
    ]
    fields = [ESTIMATOR, Field(f"Parameters {at_height(analysis)}"), *map(common.measure_field, measures)]
    note = " ".join(
        [f"{same_points.estimator.title} fits a plain Weibull to the same points.", *fits.found["mwd"].notes]
    )
    title = "Weibull against modified Weibull"
    return [results.overlay(analysis, pair, title), Table(title, fields, rows, note).without_empty_columns()]


def _quantile_plot(analysis: Analysis, sample: Sample, law: Weibull, title: str, calm_share: float = 0.0) -> Chart:
    factor = analysis.site.factor
    drawn = common.thinned(len(sample.speeds))
    shares = np.minimum(sample.cumulative[drawn] - sample.weights[drawn] / 2, 1 - 1e-12)
    fitted, measured = law.quantile(calm_share + (1 - calm_share) * shares) * factor, sample.speeds[drawn] * factor
    ends = np.array([0, fitted[-1]])
    traces = [
        Trace("Perfect fit", ends, ends, MEASURED_COLOUR, dash="dash"),
        Trace(f"Data against {common.parameter_text(law.scaled(factor))}", fitted, measured, PALETTE[0], "points"),
    ]
    return Chart(title, f"Fitted quantile {at_height(analysis)} (m/s)", "Measured quantile (m/s)", traces)


def _power_chart(analysis: Analysis, sample: Sample, order: int) -> Chart:
    site, classes = analysis.site, sample.classes
    name, unit = ("Wind load", "Pa") if order == 2 else ("Wind power", "W/m²")
    speeds = common.speed_grid(analysis)
    values, edges = (site.density / 2 * each**order for each in (speeds, classes.edges * site.factor))

    def curve(fit: Fit) -> Floats:
        return 100 * common.non_calm_density(fit, speeds, site.factor) * speeds / (order * values)

    def label(fit: Fit) -> str:
        law = fit.law.scaled(site.factor)
        return (
            common.parameter_text(law.of_power(order, site.density)) if isinstance(law, Weibull) else "from the speeds"
        )

    heights = 100 * classes.shares / np.diff(edges)
    curves = common.fit_traces(analysis, values, curve, common.leading_fits(analysis), label=label)
    shown = heights[(heights > 0) & (edges[:-1] < values[-1])]
    return Chart(
        f"{name} distribution",
        f"{name} {at_height(analysis)} ({unit})",
        f"Frequency (% per {unit})",
        [common.class_bars(common.data_name(analysis), edges, heights), *curves],
        x_range=(0, float(values[-1])),
        y_range=(float(shown.min()) / 2, float(shown.max()) * 2),
        log_y=True,
    )


def _power_table(analysis: Analysis) -> Table:
    site = analysis.site
    fields = [ESTIMATOR, Field("Load k", ".3f"), Field("Load c", ",.2f", "Pa")]
    fields += [Field("Power k", ".3f"), Field("Power c", ",.1f", "W/m²")]
    rows: list[list[Cell]] = []
    for fit in analysis.ordered:
        if isinstance(law := fit.law.scaled(site.factor), Weibull):
            load, power = law.of_power(2, site.density), law.of_power(3, site.density)
            rows.append([fit.estimator.title, load.k, load.c, power.k, power.c])
    note = "Where speed is Weibull, so are the load ½ρv² and the power ½ρv³."
    return Table(f"Wind load and wind power {at_height(analysis)}", fields, rows, note)


def _extreme_table(analysis: Analysis, extremes: Fence) -> Table:
    study, speed = analysis.study, Field("Speed as measured", ".2f", "m/s")
    if not study.prepared:
        outside = extremes.among(extremes.sample.all_speeds)
        shares = np.column_stack([extremes.sample.all_speeds[outside], 100 * extremes.sample.all_weights[outside]])
        return Table("Extreme classes", [speed, Field("Time", ".3f", "%")], shares.tolist())
    readings = study.prepared.readings
    positions = np.flatnonzero(extremes.among(readings.speeds))
    listed = positions[np.argsort(-readings.speeds[positions], kind="stable")][:MOST_LISTED]
    times = [None] * len(listed) if readings.times is None else common.time_texts(readings.times[listed])
    rows = [[float(value), time] for value, time in zip(readings.speeds[listed], times, strict=True)]
    note = f"The highest {MOST_LISTED:,} of {len(positions):,} are listed." if len(positions) > MOST_LISTED else ""
    return Table("Extreme readings", [speed, Field("Time")], rows, note).without_empty_columns()


VIEWS: dict[str, View] = {
    "CDF and residuals": cumulative,
    "Probability and Q-Q plots": probability_plot,
    "Energy and load": energy_and_load,
    "Extreme readings": extreme_readings,
    "Modified Weibull": modified_weibull,
}
