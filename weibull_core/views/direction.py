"""The wind rose, the energy rose and the fits by sector."""

import math
from itertools import pairwise

import numpy as np

from weibull_core.climate.sectors import undirected_share
from weibull_core.study.analysis import Analysis
from weibull_core.views import common
from weibull_core.views.model import Cell, Chart, Field, Item, Table, Trace
from weibull_core.views.periods import MARK, PART_FIELDS, part_cells

NEEDS_DIRECTIONS = "This view needs wind directions, and these data have none."


def roses(analysis: Analysis) -> list[Item]:
    study, factor = analysis.study, analysis.site.factor
    if not study.sample or not (found := analysis.sectors):
        return []
    step = max(round(study.sample.moments.mean * factor / 2.2), 1)
    centres, widths = np.array([sector.centre for sector in found]), np.full(len(found), 360 / len(found))
    bands = pairwise([*range(0, step * len(common.ORDERED_PALETTE), step), math.inf])
    times, energies, total = [], [], sum(sector.cube_sum for sector in found)
    for (low, high), colour in zip(bands, common.ORDERED_PALETTE, strict=True):
        inside = [s.weights * ((s.speeds * factor >= low) & (s.speeds * factor < high)) for s in found]
        name = f"{low}–{high} m/s" if math.isfinite(high) else f"{low}+ m/s"
        times.append(
            Trace(name, centres, 100 * np.array([each.sum() for each in inside]), colour, "bars", widths=widths)
        )
        cubes = np.array([each @ sector.speeds**3 for each, sector in zip(inside, found, strict=True)])
        energies.append(Trace(name, centres, 100 * cubes / total, colour, "bars", widths=widths))
    note = "Where the wind comes from, in percent of the time."
    if study.sample.calm_share >= 0.0005:
        note += f" Calms ({study.sample.calm_share:.1%}) are in no sector."
    if study.readings and (missing := undirected_share(study.readings, study.sample.calm_threshold)) >= 0.0005:
        note += f" {missing:.1%} of the other readings have no direction, and are taken to be spread like the rest."
    where = common.at_height(analysis) + common.basis(analysis)
    energy_note = "Where the wind's energy, ½ρv³, comes from, in percent of it."
    return [
        Chart(f"Wind rose {where}", "Direction", "Time (%)", times, note, is_rose=True, is_half=True),
        Chart(f"Energy rose {where}", "Direction", "Energy (%)", energies, energy_note, is_rose=True, is_half=True),
    ]


def by_direction(analysis: Analysis) -> list[Item]:
    if not (found := analysis.sectors):
        return [NEEDS_DIRECTIONS]
    rows: list[list[Cell]] = []
    total = sum(sector.cube_sum for sector in found)
    for sector in found:
        part = sector.part
        best = part.fits.best(analysis.ranking_measure or "rmse")
        cells = part_cells(analysis, part, best.estimator.id if best else "")
        rows.append(
            [
                part.label,
                100 * sector.share,
                100 * sector.cube_sum / total,
                *cells,
                best.estimator.title if best else None,
                part.mark,
            ]
        )
    fields = [
        Field("Sector"),
        Field("Time", ".1f", "%"),
        Field("Energy", ".1f", "%"),
        *PART_FIELDS,
        Field("Best fit"),
        MARK,
    ]
    source = (
        "k and c are from each sector's best fit. All figures hold "
        f"{common.at_height(analysis)}{common.basis(analysis)}."
    )
    table = Table("By direction", fields, rows, source).without_empty_columns()
    return [*roses(analysis), table.only([field.name for field in fields if field is not common.PATTERN_FACTOR])]
