"""What is kept of each site for a comparison, and the table of all of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.fitting.fits import Fit
from weibull_core.fitting.measures import MEASURES
from weibull_core.io.vocabulary import month_in
from weibull_core.project.stored import StoredSite
from weibull_core.study.analysis import Analysis
from weibull_core.study.breakdown import available_groupings, periods
from weibull_core.study.doubts import doubts
from weibull_core.views.common import (
    ANNUAL_ENERGY,
    EXPORT_SCALE,
    EXPORT_SHAPE,
    QUANTITIES,
    READINGS,
    SCALE,
    SHAPE,
    percent_density,
    speed_grid,
)
from weibull_core.views.energy import CAPACITY_FACTOR
from weibull_core.views.model import Cell, Field, Table

SiteRow = dict[str, Cell]

FIELDS = {
    "file": Field("File"),
    "station": Field("Station"),
    "height": Field("Figures at", "g", "m"),
    "mean": QUANTITIES["mean"],
    "power_density": QUANTITIES["power_density"],
    "k": SHAPE,
    "c": SCALE,
    "best": Field("Best fit"),
    "export_k": EXPORT_SHAPE,
    "export_c": EXPORT_SCALE,
    "annual_energy": ANNUAL_ENERGY,
    "capacity_factor": CAPACITY_FACTOR,
    "wind_power_class": Field("Power class", ".0f"),
    "weighting": Field("Weighting"),
    "measured_height": Field("Measured at", "g", "m"),
    "shear": Field("Shear", ".3f"),
    "density": Field("Air density", ".3f", "kg/m³"),
    "column": Field("Column"),
    "unit": Field("Unit"),
    "n_valid": READINGS,
    "start": Field("Start"),
    "end": Field("End"),
    "warnings": Field("Warnings"),
    "error": Field("Error"),
}


@dataclass(frozen=True, eq=False)
class ComparedSite:
    """Small enough to be sent from a worker. A site that failed has only its row."""

    row: SiteRow
    warnings: tuple[str, ...] = ()
    curve: tuple[Floats, Floats] | None = None  # the best fit's speeds, and its percent of all the time per m/s
    monthly_means: Floats | None = None  # from January, with NaN for a month that is not well covered
    ranks: dict[str, int] = field(default_factory=dict)  # by the estimator's id
    measure: str = ""  # which ranks them
    turbine: str = ""
    fits: dict[str, dict[str, float]] = field(default_factory=dict)  # each estimator's parameters and measures
    stored: StoredSite | None = None  # where a project is to be saved


def compared_site(analysis: Analysis, row: SiteRow) -> ComparedSite:
    best, speeds, measure = analysis.best, speed_grid(analysis), analysis.ranking_measure
    return ComparedSite(
        row,
        tuple(notice.message for notice in doubts(analysis) if not notice.minor),
        (speeds, percent_density(best, speeds, analysis.site.factor)),
        _monthly_means(analysis),
        {fit.estimator.id: rank for rank, fit in enumerate(analysis.ranked, 1)},
        MEASURES[measure].name if measure else "",
        analysis.turbine.name,
        {key: _figures(analysis, fit) for key, fit in analysis.study.fits.found.items()},
    )


def _figures(analysis: Analysis, fit: Fit) -> dict[str, float]:
    scores = {key: fit.scores[key] for key in analysis.settings.period_measures if key in fit.scores}
    return fit.law.scaled(analysis.site.factor).parameters() | scores


def _monthly_means(analysis: Analysis) -> Floats | None:
    """A table has them if its columns are months."""
    means = np.full(12, np.nan)
    for grouping in {"month", "column", "period"}.intersection(available_groupings(analysis.study)):
        for part in periods(analysis.study, grouping):
            if part.observed and not part.mark and (month := month_in(part.label)):
                means[month - 1] = part.observed.mean * analysis.site.factor
    return None if np.isnan(means).all() else means


def site_row(result: dict[str, Any]) -> SiteRow:
    """One site's row, from the plain data of its analysis."""
    source, settings, observed = result["input"], result["settings"], result["observed"]
    best = result["fits"][result["best"]]
    energy = {} if "energy" in result["unsupported"] else observed.get("energy", {})
    weighting = {"none": "", "long_term": "long-term"}.get(settings["weighting"], settings["weighting"])
    return failed_row(source["file"], None) | {
        "height": settings["hub_height"] or settings["height"],
        "weighting": ", ".join(filter(None, (weighting, "modelled hours" * settings["spread_days"]))) or None,
        "measured_height": settings["height"],
        "shear": settings["shear"] if settings["hub_height"] else None,
        "density": settings["density"],
        "best": best["name"],
        "annual_energy": energy.get("annual_energy"),
        "capacity_factor": 100 * energy["capacity_factor"] if energy else None,
        "wind_power_class": (result["wind_power_class"] or {}).get("class"),
        "warnings": " ".join(warning["message"] for warning in result["warnings"] if not warning["minor"]),
        **{key: observed[key] or best[key] for key in ("mean", "power_density")},
        **{key: best.get(key) for key in ("k", "c")},
        **{f"export_{key}": value for key, value in (result["export"] or {}).items() if source["calm_share"]},
        **{key: source[key] for key in ("station", "column", "unit", "n_valid", "start", "end")},
    }


def failed_row(name: str, reason: str | None) -> SiteRow:
    return dict.fromkeys(FIELDS) | {"file": name, "error": reason}


def comparison_table(rows: Sequence[SiteRow]) -> Table:
    note = "Mean, power density and energy are from the readings; k and c are from each site's best fit."
    return Table("Sites", list(FIELDS.values()), [[row[key] for key in FIELDS] for row in rows], note)
