"""What an analyst checks in a long-term correction, and where to get a reference."""

from dataclasses import replace
from datetime import date, timedelta
from urllib.parse import urlencode

import numpy as np

from weibull_core.certainty.cross_checks import Pairs, cross_checks, pairs_by_step
from weibull_core.fitting.classes import Classes
from weibull_core.preparation.long_term import LongTerm
from weibull_core.study.analysis import Analysis
from weibull_core.study.support import why_no_energy
from weibull_core.views import common
from weibull_core.views.certainty import LONG_TERM_METHOD
from weibull_core.views.common import ANNUAL_ENERGY, BEST_COLOUR, PALETTE, QUANTITIES, SCALE, SHAPE, EnergyUnit
from weibull_core.views.model import MEASURED_COLOUR, Bands, Cell, Chart, Field, Figure, Figures, Item, Table, Trace

MOST_POINTS = 2_500
REFERENCE_YEARS = 20
YEARS_IN_A_LINK = 5  # NASA POWER refuses much longer requests
SERVICE_DELAY = timedelta(days=10)
NASA_POWER = "https://power.larc.nasa.gov/api/temporal/hourly/point"
OPEN_METEO = "https://archive-api.open-meteo.com/v1/archive"
_COMPARED = {
    "mean": replace(QUANTITIES["mean"], name="Readings' mean"),
    "k": replace(SHAPE, name="Shape k", digits=".2f"),
    "c": replace(SCALE, name="Scale c", digits=".2f"),
    "power_density": replace(QUANTITIES["power_density"], name="Readings' power density"),
}


def download_links(latitude: float, longitude: float, today: date) -> dict[str, dict[str, str]]:
    """For each service, its links by their years: hourly CSV for twenty whole years and the present one."""
    first, last = date(today.year - REFERENCE_YEARS, 1, 1), today - SERVICE_DELAY
    place = {"latitude": f"{latitude:.4f}", "longitude": f"{longitude:.4f}"}
    power = {"parameters": "WS50M,WD50M", "community": "RE", **place, "format": "CSV", "time-standard": "UTC"}
    pieces = {}
    for year in range(first.year, last.year + 1, YEARS_IN_A_LINK):
        end = min(date(year + YEARS_IN_A_LINK - 1, 12, 31), last)
        query = urlencode(power | {"start": f"{year}0101", "end": f"{end:%Y%m%d}"}, safe=",")
        pieces[f"{year}–{end.year}" if end.year > year else str(year)] = f"{NASA_POWER}?{query}"
    meteo = place | {"start_date": str(first), "end_date": str(last), "hourly": "wind_speed_100m,wind_direction_100m"}
    meteo |= {"wind_speed_unit": "ms", "models": "era5", "format": "csv"}
    return {
        "NASA POWER (MERRA-2, 50 m)": pieces,
        "Open-Meteo (ERA5, 100 m)": {f"{first.year}–{last.year}": f"{OPEN_METEO}?{urlencode(meteo, safe=',')}"},
    }


def _compared(analysis: Analysis, estimator_id: str) -> dict[str, float]:
    fit = analysis.study.fits.found.get(estimator_id, analysis.best)
    energy = {
        "annual_energy": EnergyUnit.of(analysis.turbine).per_mwh * analysis.gross_yield(analysis.curve).annual_energy
    }
    return fit.law.scaled(analysis.site.factor).parameters() | analysis.observed | energy


def before_and_after(analysis: Analysis) -> Figures:
    before, after = (_compared(each, analysis.best.estimator.id) for each in (analysis.uncorrected, analysis))
    intervals, figures = analysis.long_term_intervals, []
    fields, unit = dict(_COMPARED), EnergyUnit.of(analysis.turbine)
    if not why_no_energy(analysis):
        fields["annual_energy"] = replace(ANNUAL_ENERGY, unit=unit.name)
    for key, field in fields.items():
        text = unit.text if key == "annual_energy" else field.text
        bounds = "95%: {} to {}".format(*map(text, intervals[key])) if key in intervals else ""
        figures.append(Figure(field, after.get(key), f"uncorrected: {field.text(before.get(key))}", bounds))
    return Figures(f"Long-term figures {common.at_height(analysis)}", figures)


def summary_sentence(analysis: Analysis, long_term: LongTerm) -> str:
    reference, years = analysis.settings.reference, long_term.years
    assert reference
    clock = f", with its clock moved by {long_term.shift_hours:+} h" if long_term.shift_hours else ""
    return (
        f"The reference is {reference.column} of {reference.name}, with {len(years)} whole years from {min(years)} to "
        f"{max(years)}. It follows the site with r = {long_term.r:.2f}{clock}. The {len(long_term.cells):,} concurrent "
        f"readings, weighted, are worth {long_term.effective_share * len(long_term.cells):,.0f} unweighted ones. "
        f"k and c are by {analysis.best.estimator.title}."
    )


def overview(analysis: Analysis) -> list[Item]:
    if not (long_term := analysis.study.long_term):
        return []
    return [
        before_and_after(analysis),
        summary_sentence(analysis, long_term),
        _yearly_means(long_term),
        _histograms(analysis),
    ]


def _yearly_means(long_term: LongTerm) -> Chart:
    years, means = np.array(list(long_term.years), dtype=float), np.array(list(long_term.years.values()))
    ends = 1970 + np.array([long_term.site.seconds.min(), long_term.site.seconds.max()]) / 31_556_952
    traces = [
        Trace("Yearly mean", years + 0.5, means, BEST_COLOUR, "line and points"),
        Trace(
            "All years",
            np.array([years[0], years[-1] + 1]),
            np.full(2, long_term.speeds.mean()),
            MEASURED_COLOUR,
            dash="dash",
        ),
    ]
    bands = [Bands("Campaign", PALETTE[1], ends[:1], ends[1:])]
    return Chart(
        "The reference by year", "Year", "Reference speed (m/s)", traces, bands=bands, is_half=True, height=0.8
    )


def _histograms(analysis: Analysis) -> Chart:
    before, after, factor = analysis.uncorrected.study.sample, analysis.study.sample, analysis.site.factor
    assert before and after
    measured = before.classes
    weighted = Classes.of(measured.edges, after.speeds, after.weights)
    traces = [
        replace(
            common.class_bars(common.data_name(analysis), measured.edges * factor, 100 * measured.densities / factor),
            name="Measured period",
        ),
        Trace(
            "Long-term", weighted.midpoints * factor, 100 * weighted.densities / factor, BEST_COLOUR, "line and points"
        ),
    ]
    reach = 0, float(common.speed_grid(analysis)[-1])
    return Chart(
        "Measured against long-term",
        common.speed_label(analysis),
        "Frequency (% per m/s)",
        traces,
        x_range=reach,
        is_half=True,
        height=0.8,
    )


def pairs_of(analysis: Analysis) -> dict[str, Pairs]:
    long_term = analysis.study.long_term
    return analysis.study.once("pairs", lambda: pairs_by_step(long_term)) if long_term else {}


def scatters(analysis: Analysis) -> list[Item]:
    charts: list[Item] = []
    for name, pairs in pairs_of(analysis).items():
        if pairs.r is None:
            continue
        stride = -(-len(pairs.site) // MOST_POINTS)
        ends = np.array([pairs.reference.min(), pairs.reference.max()])
        line = pairs.site.mean() + pairs.site.std() / pairs.reference.std() * (ends - pairs.reference.mean())
        traces = [
            Trace(
                "Concurrent means",
                pairs.reference[::stride],
                pairs.site[::stride],
                BEST_COLOUR,
                "cloud" if len(pairs.site) > 100 else "points",
            ),
            Trace("Variance ratio", ends, line, PALETTE[1]),
        ]
        note = f"r = {pairs.r:.3f}, from {len(pairs.site):,} pairs." + f" One in {stride} is drawn." * (stride > 1)
        charts.append(
            Chart(f"{name} means", "Reference (m/s)", "Site, as measured (m/s)", traces, note, is_half=True, height=0.8)
        )
    return charts


def cross_check_table(analysis: Analysis) -> list[Item]:
    if not (long_term := analysis.study.long_term):
        return []
    site, checks = (
        analysis.site,
        analysis.study.once("cross-checks", lambda: cross_checks(long_term, next(iter(pairs_of(analysis).values())))),
    )
    rows: list[list[Cell]] = []
    for name, each in (("No correction", analysis.uncorrected), ("Reweighting (used)", analysis)):
        pair = each.export.parameters() if each.export else {}
        rows.append([name, each.mean, pair.get("k"), pair.get("c"), each.observed["power_density"]])
    for check in checks:
        pair = check.law.scaled(site.factor).parameters() if check.law else {}
        rows.append(
            [
                check.name,
                check.mean * site.factor,
                pair.get("k"),
                pair.get("c"),
                check.mean_cube and site.power_density(check.mean_cube),
            ]
        )
    fields = [Field("Method"), *((_COMPARED | QUANTITIES)[key] for key in ("mean", "k", "c", "power_density"))]
    note = (
        "k and c match each row's mean and power density. The lines work on means over the common step, which smooths "
        "the wind. Least squares shrinks the spread, so it gives only the mean."
    )
    return [Table(f"Cross-checks {common.at_height(analysis)}", fields, rows, note), LONG_TERM_METHOD]
