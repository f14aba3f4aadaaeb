"""Net energy: the waterfall of losses, the exceedance levels, and what the uncertainty is made of."""

from dataclasses import replace

import numpy as np
from scipy import special

from weibull_core.energy.exceedance import HORIZON, HORIZONS, LEVELS, NetEnergy
from weibull_core.energy.losses import SPEED_UNCERTAINTIES, title_of
from weibull_core.study.analysis import Analysis
from weibull_core.study.net_energy import is_shear_measured, net_energy
from weibull_core.study.support import unsupported
from weibull_core.views import common
from weibull_core.views.common import ANNUAL_ENERGY, BEST_COLOUR, PALETTE, EnergyUnit
from weibull_core.views.energy import CAPACITY_FACTOR
from weibull_core.views.model import Cell, Chart, Field, Figure, Figures, Item, Table, Trace

UNCERTAINTY = Field("Uncertainty", ".1f", "%", "One standard deviation of the mean energy over the years of operation.")
NET_CAPACITY_FACTOR = replace(CAPACITY_FACTOR, name="Net capacity factor", help="P50 over the rated power.")
ROUGH_ABOVE = 25  # percent; beyond it a normal law, which reaches below zero, no longer describes the energy
_REMEDIES = {
    "sensor": "a calibrated, well-mounted cup",
    "climate": "a longer campaign, or a long-term reference",
    "height": "a taller mast, or a measured shear",
    "variability": "nothing but more years of operation",
    "power_curve": "a warranted, measured power curve",
    "losses": "a study of the losses",
}


def level_field(name: str, unit: EnergyUnit) -> Field:
    return replace(
        ANNUAL_ENERGY,
        name=name.upper(),
        unit=unit.name,
        help=f"Net energy a year, exceeded with a probability of {name[1:]}%.",
    )


def net_figures(analysis: Analysis) -> Figures | str:
    if reason := unsupported(analysis).get("net_energy"):
        return reason
    net = net_energy(analysis)
    unit = EnergyUnit.of(net.curve)
    figures = [Figure(level_field(name, unit), unit.per_mwh * value) for name, value in net.levels(HORIZON).items()]
    caution = "P90 and P99 are rough" * (net.uncertainty(HORIZON) > ROUGH_ABOVE)
    figures += [
        Figure(UNCERTAINTY, net.uncertainty(HORIZON), caution),
        Figure(NET_CAPACITY_FACTOR, 100 * net.capacity_factor),
    ]
    where = f"{common.at_height(analysis)}{common.basis(analysis)}"
    return Figures(f"Net energy a year over {HORIZON} years: {analysis.turbine.name} {where}", figures)


def net_charts(analysis: Analysis) -> list[Item]:
    if "net_energy" in unsupported(analysis):
        return []
    net = net_energy(analysis)
    if net.gross <= 0:
        return ["The turbine yields nothing in this wind, so there is no net energy to show."]
    return [waterfall(net), _exceedance(net), uncertainty_shares(net, _remedies(analysis)), levels_table(net)]


def _remedies(analysis: Analysis) -> dict[str, str]:
    """Without those that are in use already."""
    remedies = dict(_REMEDIES)
    if analysis.settings.reference:
        remedies["climate"] = "a longer campaign" if analysis.study.long_term else "switching on Long-term"
    if is_shear_measured(analysis):
        remedies["height"] = "a taller mast or a lidar"
    return remedies


def waterfall(net: NetEnergy) -> Chart:
    losses = {name: term.percent for name, term in net.losses.items() if term.percent}
    unit = EnergyUnit.of(net.curve)
    remaining = unit.per_mwh * net.gross * np.cumprod([1, *(1 - percent / 100 for percent in losses.values())])
    rows = ["Gross", *map(title_of, losses), "Net, P50"]
    ends, steps = remaining[[0, -1]], np.arange(1.0, len(losses) + 1)
    traces = [
        Trace(
            "Energy",
            ends,
            np.array([0.0, len(rows) - 1]),
            BEST_COLOUR,
            "bars",
            labels=list(map(ANNUAL_ENERGY.text, ends)),
            in_legend=False,
        ),
        Trace(
            "Loss",
            -np.diff(remaining),
            steps,
            PALETTE[1],
            "bars",
            bases=remaining[1:],
            labels=[f"−{p:g}%" for p in losses.values()],
            in_legend=False,
        ),
    ]
    return Chart(
        "From gross to net",
        f"{unit.name} a year",
        "",
        traces,
        x_range=(0, 1.2 * remaining[0]),
        rows=rows,
        is_half=True,
        height=0.8,
    )


def _exceedance(net: NetEnergy) -> Chart:
    chances, unit = np.linspace(0.01, 0.99, 50), EnergyUnit.of(net.curve)
    traces = []
    for years, colour in zip(HORIZONS, (PALETTE[1], BEST_COLOUR, PALETTE[6]), strict=True):
        energies = unit.per_mwh * np.array([net.exceeded(z, years) for z in special.ndtri(chances)])
        name = f"{years} year" + "s" * (years > 1)
        traces.append(
            Trace(
                name,
                energies,
                100 * chances,
                colour,
                "strong line" if years == HORIZON else "line",
                "solid" if years == HORIZON else "dash",
            )
        )
    levels = net.levels(HORIZON)
    marks = unit.per_mwh * np.array(list(levels.values())), np.array([float(name[1:]) for name in levels])
    traces.append(
        Trace("Levels", *marks, BEST_COLOUR, "points", labels=[name.upper() for name in levels], in_legend=False)
    )
    return Chart(
        "Exceedance",
        f"Net energy ({unit.name} a year)",
        "Chance of more (%)",
        traces,
        y_range=(0, 112),
        is_half=True,
        height=0.8,
    )


def uncertainty_shares(net: NetEnergy, remedies: dict[str, str]) -> Chart:
    parts = dict(sorted(net.in_energy(HORIZON).items(), key=lambda pair: -pair[1]))
    shares = 100 * np.array(list(parts.values())) ** 2 / max(net.uncertainty(HORIZON) ** 2, 1e-12)
    largest, gains = next(iter(parts)), {}
    for name, term in net.uncertainties.items():
        without = replace(net, uncertainties=net.uncertainties | {name: replace(term, percent=0)})
        gains[name] = 100 * (without.levels(HORIZON)["p90"] / max(net.levels(HORIZON)["p90"], 1e-9) - 1)
    labels = [
        f"±{percent:.1f}%" + f"; P90 {gains[name]:+.1f}% without it" * (0.05 < gains[name] < 1000)
        for name, percent in parts.items()
    ]
    trace = Trace("Share", shares, np.arange(float(len(parts))), PALETTE[6], "bars", labels=labels, in_legend=False)
    note = f"The largest is {title_of(largest).lower()}, which {remedies[largest]} would reduce."
    rows = list(map(title_of, parts))
    return Chart(
        "What the uncertainty is made of",
        "Share of the variance (%)",
        "",
        [trace],
        note,
        (0, 1.5 * shares.max() + 5),
        rows=rows,
        height=0.7,
    )


def levels_table(net: NetEnergy) -> Table:
    unit = EnergyUnit.of(net.curve)
    fields = [Field("Years of operation", ".0f"), *(level_field(name, unit) for name in LEVELS), UNCERTAINTY]
    rows = [
        [years, *(unit.per_mwh * mwh for mwh in net.levels(years).values()), net.uncertainty(years)]
        for years in HORIZONS
    ]
    return Table(
        "Net energy a year", fields, rows, f"A change of 1% in speed changes the energy by {net.sensitivity:.1f}%."
    )


def assumption_table(analysis: Analysis) -> Table:
    net = net_energy(analysis)
    rows: list[list[Cell]] = [
        [f"Loss: {title_of(name).lower()}", term.percent, "energy", term.basis] for name, term in net.losses.items()
    ]
    rows += [
        [
            f"Uncertainty: {title_of(name).lower()}",
            term.percent,
            "speed" if name in SPEED_UNCERTAINTIES else "energy",
            term.basis,
        ]
        for name, term in net.uncertainties.items()
    ]
    note = "Assumed values are planning defaults, not findings about this site."
    return Table(
        "Losses and uncertainties", [Field("Item"), Field("Size", ".1f", "%"), Field("Of"), Field("Basis")], rows, note
    )
