"""Turbine yield, and how it depends on hub height and shear."""

from dataclasses import replace

import numpy as np

from weibull_core.energy.gross import FittedWind, yield_from
from weibull_core.study.analysis import Analysis
from weibull_core.study.measured import measured_shear, why_no_shear
from weibull_core.study.support import why_no_energy
from weibull_core.views import common
from weibull_core.views.common import (
    ENERGY_ERROR,
    ESTIMATOR,
    MEASURED,
    MEASURED_COLOUR,
    PALETTE,
    EnergyUnit,
)
from weibull_core.views.model import Cell, Chart, Field, Figure, Figures, Item, Table, Trace

CAPACITY_FACTOR = Field("Capacity factor", ".1f", "%", "Mean power over rated power, before losses.")
_OTHER_SHEARS = (0.1, 0.2, 0.3)


def turbine_yield(analysis: Analysis) -> list[Item]:
    if reason := why_no_energy(analysis):
        return [reason]
    turbine, observed, unit = analysis.turbine, analysis.observed_yield, EnergyUnit.of(analysis.turbine)
    fits = analysis.ranked_by_energy or analysis.ordered
    yields = [(common.data_name(analysis), observed)] if observed else []
    yields += [(fit.estimator.title, analysis.yield_of(fit)) for fit in fits]
    rows: list[list[Cell]] = [
        [name, unit.per_mwh * one.annual_energy, 100 * one.capacity_factor, one.error] for name, one in yields
    ]
    title = f"{turbine.name} {common.at_height(analysis)}{common.basis(analysis)}"
    source = "from the readings" if observed else f"from {yields[0][0]}"
    figures = [Figure(unit.gross, rows[0][1], source), Figure(CAPACITY_FACTOR, rows[0][2], source)]
    if analysis.ranked_by_energy:
        figures.append(
            Figure(replace(ENERGY_ERROR, name="Error of the closest fit"), rows[1][3], fits[0].estimator.title)
        )
    note = "Gross: before wakes, availability and electrical losses. The power curve is corrected to the air density."
    if analysis.study.sample and analysis.study.sample.is_table:
        note += " A table's classes are spread as its best fit does, so errors under about 1% mean little."
    fields = [ESTIMATOR, unit.gross, CAPACITY_FACTOR, ENERGY_ERROR]
    published = turbine.published_for(analysis.site.density)
    curves = [
        Trace(
            f"As published, for {published.density:g} kg/m³",
            published.speeds,
            published.powers,
            MEASURED_COLOUR,
            dash="dash",
        ),
        Trace(f"At {analysis.site.density:.3f} kg/m³", analysis.curve.speeds, analysis.curve.powers, PALETTE[0]),
    ]
    return [
        Figures(title, figures),
        Table("Annual energy", fields, rows, f"{title}. {note}").without_empty_columns(),
        Chart("Power curve", "Wind speed (m/s)", "Power (kW)", curves),
    ]


def height_and_shear(analysis: Analysis) -> list[Item]:
    site, best = analysis.site, analysis.best
    heights = np.linspace(
        min(site.measured_height, max(10, 2 * (site.roughness or 0))), max(160, 1.25 * (site.result_height or 0)), 30
    ).clip(max=1000)
    power, energy, unit = [], [], EnergyUnit.of(analysis.turbine)
    clears_the_ground = heights > (analysis.turbine.rotor_diameter or 0) / 2
    for index, shear in enumerate([site.shear, *(s for s in _OTHER_SHEARS if abs(s - site.shear) > 0.005)]):
        law = replace(site, shear=shear, roughness=None) if index else site
        sites = [law.at(float(height)) for height in heights]
        densities = np.array([each.power_density(best.moment(3)) for each in sites])
        energies = np.array([yield_from(analysis.curve, FittedWind(best), each.factor).annual_energy for each in sites])
        name = f"Shear {shear:.3g}" + " (chosen)" * (index == 0)
        line = Trace(name, heights, densities, PALETTE[index], dash="dash" if index else "solid")
        power.append(line)
        energy.append(replace(line, y=np.where(clears_the_ground, unit.per_mwh * energies, np.nan)))
    note = f"From {best.estimator.title} at {site.measured_height:g} m."
    return [
        Chart("Power density against hub height", "Hub height (m)", "Power density (W/m²)", power, note, is_half=True),
        Chart(
            "Energy against hub height",
            "Hub height (m)",
            unit.gross.heading,
            energy,
            f"{analysis.turbine.name}.",
            is_half=True,
        ),
    ]


def measured_profile(analysis: Analysis) -> list[Item]:
    if not (shear := measured_shear(analysis.study)):
        return [why_no_shear(analysis.study, None)]
    heights, means = np.array(shear.heights), np.array(shear.means)
    line = np.linspace(heights[0], heights[-1], 40)
    fitted = np.exp(np.log(means).mean() + shear.exponent * (np.log(line) - np.log(heights).mean()))
    traces = [
        Trace(f"Power law, exponent {shear.exponent:.3f}", fitted, line, PALETTE[0]),
        Trace(MEASURED, means, heights, MEASURED_COLOUR, "points"),
    ]
    note = f"The measured shear exponent is {shear.exponent:.3f}, from {shear.concurrent:,} concurrent readings."
    if (local := analysis.file_shear) and local.exponent != shear.exponent:
        note += " Between {:g} and {:g} m, which bracket the hub, it is {:.3f}.".format(*local.heights, local.exponent)
    note += " Cups are cleaned, and two at one height are merged."
    fields = [Field("Height", "g", "m"), Field("Mean of concurrent readings", ".3f", "m/s")]
    return [
        Chart("Measured profile", "Mean speed (m/s)", "Height (m)", traces),
        Table("Measured shear", fields, np.column_stack([heights, means]).tolist(), note),
    ]
