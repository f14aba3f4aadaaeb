"""The library's turbines, compared at a site."""

import math
from dataclasses import replace

import numpy as np

from weibull_core.energy.exceedance import HORIZON
from weibull_core.energy.library import CREDIT, library, reference_turbines
from weibull_core.energy.turbines import USUAL_CUT_OUT, Turbine
from weibull_core.notices import signed
from weibull_core.study.analysis import Analysis
from weibull_core.study.net_energy import net_energy
from weibull_core.study.site_notices import gain_to_usual_cut_out, reaches_the_ground
from weibull_core.study.support import why_too_little_data
from weibull_core.views import common
from weibull_core.views.common import MEASURED_COLOUR, PALETTE, EnergyUnit
from weibull_core.views.energy import CAPACITY_FACTOR
from weibull_core.views.model import Cell, Chart, Field, Item, Table, Trace
from weibull_core.views.net_energy import NET_CAPACITY_FACTOR, level_field

ALL_SIZES = "All"
SIZES = {  # kW: above the first, and up to the second
    ALL_SIZES: (0, math.inf),
    "Up to 100 kW": (0, 100),
    "0.1 to 2 MW": (100, 2_000),
    "2 to 4 MW": (2_000, 4_000),
    "Over 4 MW": (4_000, math.inf),
}
NEIGHBOURS_IN_A_REPORT = 10
NOTABLE_PEAK = 1.1  # of the rated power
WIDE_RANGE = 20  # of the rated powers, from which the axis is logarithmic
RATED, ROTOR, CONTROL = Field("Rated", ",g", "kW"), Field("Rotor", "g", "m"), Field("Control")


def library_table() -> Table:
    rows = [[key, one.name, one.rated_power, one.rotor_diameter, one.control] for key, one in library().items()]
    return Table("Turbines", [Field("Id"), Field("Turbine"), RATED, ROTOR, CONTROL], rows, CREDIT)


def turbines_of_size(analysis: Analysis, size: str, own: Turbine | None = None) -> list[Item]:
    """The chosen turbine is always among them."""
    low, high = SIZES[size]
    turbines = [one for one in (*library().values(), *filter(None, [own])) if low < one.rated_power <= high]
    factors = _capacity_factors(analysis, turbines)
    table = _table(
        analysis, dict(sorted(factors.items(), key=lambda item: (not _has_energy(analysis, item[0]), -item[1])))
    )
    # With both capacity factors, the remarks would be off the screen.
    return [_chart(analysis, factors), table.only([one.name for one in table.fields if one is not NET_CAPACITY_FACTOR])]


def turbines_for_a_report(analysis: Analysis) -> list[Item]:
    """All are drawn, but only the reference turbines and the chosen one's neighbours in size are listed."""
    factors, chosen = _capacity_factors(analysis, list(library().values())), analysis.turbine
    by_size = sorted(factors, key=lambda one: (abs(math.log(one.rated_power / chosen.rated_power)), -factors[one]))
    listed = [*reference_turbines().values(), chosen, *by_size[: NEIGHBOURS_IN_A_REPORT + 1]]
    return [_chart(analysis, factors), _table(analysis, {one: factors[one] for one in listed})]


def _capacity_factors(analysis: Analysis, turbines: list[Turbine]) -> dict[Turbine, float]:
    density = analysis.site.density
    return {
        one: 100 * analysis.gross_yield(one.at_density(density)).capacity_factor
        for one in (*turbines, analysis.turbine)
    }


def _chart(analysis: Analysis, factors: dict[Turbine, float]) -> Chart:
    def points(name: str, colour: str, turbines: list[Turbine]) -> Trace:
        x, y = np.array([one.rated_power for one in turbines]), np.array([factors[one] for one in turbines])
        return Trace(name, x, y, colour, "points", names=[one.name for one in turbines])

    chosen, rated = analysis.turbine, [one.rated_power for one in factors]
    others = [one for one in factors if one is not chosen]
    too_large = [one for one in others if reaches_the_ground(one, analysis.site)]
    cut_short = [one for one in others if one.may_be_cut_short and one not in too_large]
    traces = [
        points("Rotor too large for this height", MEASURED_COLOUR, too_large),
        points("Turbines", PALETTE[0], [one for one in others if one not in too_large + cut_short]),
        points("Curve ends early", PALETTE[2], cut_short),
        replace(points(f"Chosen: {chosen.name}", PALETTE[1], [chosen]), kind="marked point"),
    ]
    return Chart(
        "Capacity factor against rated power",
        "Rated power (kW)",
        "Capacity factor, before losses (%)",
        [trace for trace in traces if len(trace.y)],
        f"{_where(analysis)} A large rotor for its rating gives a high factor, but may not suit the site's class.",
        log_x=max(rated) > WIDE_RANGE * min(rated),
    )


def _table(analysis: Analysis, factors: dict[Turbine, float]) -> Table:
    shared, rows = net_energy(analysis), list[list[Cell]]()
    unit = EnergyUnit.of(max(factors, key=lambda one: one.rated_power * _has_energy(analysis, one)))
    for turbine, factor in factors.items():
        net = replace(shared, curve=turbine.at_density(analysis.site.density))
        marks = {" †": turbine.may_be_cut_short, " (chosen)": turbine is analysis.turbine}
        name = turbine.name + "".join(mark for mark, holds in marks.items() if holds)
        levels = net.levels(HORIZON)
        figures: list[Cell] = [unit.per_mwh * mwh for mwh in (net.gross, levels["p50"], levels["p90"])]
        figures += [100 * net.capacity_factor, factor]
        if not _has_energy(analysis, turbine):
            figures = [None] * 5
        elif why_too_little_data(analysis.study):
            figures[1:4] = [None] * 3
        facts: list[Cell] = [turbine.rotor_diameter, _remark(analysis, turbine), turbine.control]
        rows.append([name, turbine.rated_power, *figures, *facts])
    fields = [
        Field("Turbine"),
        RATED,
        unit.gross,
        level_field("p50", unit),
        level_field("p90", unit),
        NET_CAPACITY_FACTOR,
    ]
    fields += [replace(CAPACITY_FACTOR, name="Gross capacity factor"), ROTOR, Field("Remark"), CONTROL]
    cut_short = (
        "† The curve ends early, so the energy may be too low. " if any(one.may_be_cut_short for one in factors) else ""
    )
    note = f"{_where(analysis)} The losses are the same for all. {cut_short}{CREDIT}"
    return Table("Turbines compared", fields, rows, note).without_empty_columns()


def _has_energy(analysis: Analysis, turbine: Turbine) -> bool:
    return not (analysis.site.hub_height and reaches_the_ground(turbine, analysis.site))


def _where(analysis: Analysis) -> str:
    return f"All {common.at_height(analysis)}{common.basis(analysis)}, whatever tower each would really have."


def _remark(analysis: Analysis, turbine: Turbine) -> str:
    codes, peak = {notice.code for notice in turbine.notices}, turbine.powers.max() / turbine.rated_power
    remarks = {
        "needs a higher hub": reaches_the_ground(turbine, analysis.site),
        "curve extended": "curve_extended" in codes,
        f"peaks at {peak:.1f} × rated": peak > NOTABLE_PEAK,
    }
    if turbine.may_be_cut_short:
        gain = signed(gain_to_usual_cut_out(analysis, turbine))
        remarks[f"curve ends at {turbine.speeds[-1]:g} m/s ({gain} if it runs to {USUAL_CUT_OUT:g})"] = True
    return "; ".join(text for text, holds in remarks.items() if holds)
