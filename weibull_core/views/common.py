"""Columns, colours and curves that several views share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from weibull_core.arrays import Floats, Times
from weibull_core.climate.scaling import WATER_ROUGHNESS
from weibull_core.energy.turbines import Turbine
from weibull_core.fitting.censored import AboveCalms
from weibull_core.fitting.fits import Fit
from weibull_core.fitting.laws import Law
from weibull_core.fitting.measures import MEASURES
from weibull_core.fitting.registry import REGISTRY
from weibull_core.study.analysis import Analysis
from weibull_core.study.settings import DENSITY_FROM_FILE, MEASURED_SHEAR
from weibull_core.views.model import MEASURED_COLOUR as MEASURED_COLOUR
from weibull_core.views.model import Dash, Field, Trace

# From Paul Tol's colour-blind-safe schemes: those that show on both white and near-black.
PALETTE = ("#0077BB", "#EE7733", "#999933", "#CC3311", "#AA4499", "#33BBEE", "#009988", "#DDAA33", "#EE3377")
ORDERED_PALETTE = ("#FDE725", "#7AD151", "#22A884", "#2A788E", "#414487", "#8A3FA0")
BEST_COLOUR = "#0B7FD0"
_DASHES: tuple[Dash, ...] = ("solid", "dash", "dot")
CURVE_POINTS = 100
MOST_NAMED_CURVES = 8
SMALL_TURBINE = 100  # kW; its yield is shown in kWh

ESTIMATOR = Field("Estimator")
LETTERS = Field("Short", help="The usual abbreviation, which heads the tables by period.")
MEASURED = "Measured data"
NEEDS_DATA = "This view needs readings or a frequency table, and summary input has neither."
SHAPE = Field(
    "k", ".3f", help="Shape: the higher, the steadier the wind. It is the cup's, and is kept at every height."
)
SCALE = Field("c", ".3f", "m/s", "Scale: 63% of the non-calm speeds lie below it.")
_FOR_EXPORT = "For software without a calm share: the pair that has the measured mean and power density."
EXPORT_SHAPE = Field("k with calms", ".3f", help=_FOR_EXPORT)
EXPORT_SCALE = Field("c with calms", ".3f", "m/s", _FOR_EXPORT)
READINGS = Field("Readings", ",.0f")
QUANTITIES = {
    "mean": Field("Mean", ".2f", "m/s", "The mean speed, calms included."),
    "sd": Field("SD", ".2f", "m/s", "The standard deviation, calms included."),
    "most_frequent_speed": Field("Most frequent", ".2f", "m/s", "The non-calm speed that blows most often."),
    "energetic_speed": Field("Most energetic", ".2f", "m/s", "The speed that carries the most energy."),
    "power_density": Field("Power density", ",.1f", "W/m²", "The mean power in the wind, ½ρv³, calms included.", 3),
    "betz_power_density": Field(
        "Betz limit", ",.1f", "W/m²", "16/27 of the power density: the most a rotor can take.", 3
    ),
    "energy_density": Field("Energy", ",.0f", "kWh/m²/yr", "8,760 hours times the power density.", 3),
    "rotor_power": Field("Through the rotor", ",.0f", "W", "The rotor's area times the power density.", 3),
}
PATTERN_FACTOR = Field("Pattern factor", ".3f", help="Energy pattern factor: the mean of v³ over the cube of the mean.")
ANNUAL_ENERGY = Field("Gross energy", ",.1f", "MWh a year", "Before wakes, availability and electrical losses.", 3)
ENERGY_ERROR = Field("Energy error", "+.1f", "%", "The fit's energy against that of the readings.")


@dataclass(frozen=True)
class EnergyUnit:
    name: str
    per_mwh: float

    @classmethod
    def of(cls, turbine: Turbine) -> "EnergyUnit":
        return cls("kWh", 1000) if turbine.rated_power <= SMALL_TURBINE else cls("MWh", 1)

    @property
    def gross(self) -> Field:
        return replace(ANNUAL_ENERGY, unit=f"{self.name} a year")

    def text(self, mwh: float) -> str:
        return ANNUAL_ENERGY.text(self.per_mwh * mwh)


def measure_field(measure_id: str) -> Field:
    measure = MEASURES[measure_id]
    return Field(measure.name, measure.digits, measure.unit, measure.help)


def series_style(index: int) -> tuple[str, Dash]:
    return PALETTE[index % len(PALETTE)], _DASHES[index // len(PALETTE) % len(_DASHES)]


def estimator_style(estimator_id: str) -> tuple[str, Dash]:
    """Each estimator keeps one colour and dash everywhere."""
    index = list(REGISTRY).index(estimator_id) if estimator_id in REGISTRY else 0
    colours = PALETTE[1:]  # blue is the best fit's
    return colours[index % len(colours)], _DASHES[index // len(colours) % len(_DASHES)]


def at_height(analysis: Analysis) -> str:
    height = analysis.site.result_height
    return f"at {height:g} m" if height else "at the measured height"


def is_carried(analysis: Analysis) -> bool:
    return analysis.site.hub_height not in (None, analysis.site.measured_height)


def data_name(analysis: Analysis) -> str:
    return f"Data carried to {analysis.site.hub_height:g} m" if is_carried(analysis) else MEASURED


def basis(analysis: Analysis) -> str:
    """What the figures stand for, as an ending for a title."""
    return "".join(f", {label}" for label in analysis.study.basis)


def shear_text(analysis: Analysis) -> str:
    shear = analysis.site.shear
    if (roughness := analysis.site.roughness) is not None:
        return f"{shear:.3f} (the log law for a roughness of {roughness or WATER_ROUGHNESS:g} m)"
    return f"{shear:.3f} (measured)" if analysis.settings.shear == MEASURED_SHEAR else f"{shear:g}"


def density_text(analysis: Analysis) -> str:
    settings, origin = analysis.settings, ""
    if settings.elevation is not None:
        origin = f" (for ground at {settings.elevation:g} m)"
    elif settings.density == DENSITY_FROM_FILE:
        origin = " (measured)"
    return f"{analysis.site.density:.3f} kg/m³{origin}"


def speed_label(analysis: Analysis) -> str:
    return f"Wind speed {at_height(analysis)} (m/s)"


def symbol(parameter: str) -> str:
    return {"lambda": "λ", "sigma": "σ"}.get(parameter, parameter)


def parameter_text(law: Law) -> str:
    # A search that ends on the bound of 0 leaves rounding error there.
    values = ((name, round(value, 6) if name == "location" else value) for name, value in law.parameters().items())
    return ", ".join(f"{symbol(name)} {value:{'.2f' if value >= 0.1 else '.3g'}}" for name, value in values)


def leading_fits(analysis: Analysis) -> list[Fit]:
    return analysis.ordered[:3]


def speed_grid(analysis: Analysis) -> Floats:
    """Speeds at the result height, over the range that is worth drawing."""
    sample = analysis.study.sample
    if sample:
        edges = sample.classes.edges
        top = min(edges[-1], 1.3 * float(sample.quantiles(np.array([0.999]))[0]))
    else:
        top = 2 * analysis.best.law.moment(6) ** (1 / 6)
    # A density with k near 1 rises almost at once, and at 0 itself it may be infinite.
    return top * analysis.site.factor * np.append([1e-5, 0.002], np.linspace(0, 1, CURVE_POINTS + 1)[1:])


def percent_density(fit: Fit, speeds: Floats, factor: float) -> Floats:
    """Percent of all the time, per m/s."""
    return 100 * (1 - fit.calm_share) * fit.law.scaled(factor).pdf(speeds)


def non_calm_density(fit: Fit, speeds: Floats, factor: float) -> Floats:
    """The fit's density [per m/s] on the scale of the non-calm readings."""
    density = fit.law.scaled(factor).pdf(speeds)
    return density / (1 - fit.non_calm_law.calm_share) if isinstance(fit.non_calm_law, AboveCalms) else density


def fit_traces(
    analysis: Analysis,
    x: Floats,
    curve: Callable[[Fit], Floats],
    fits: Sequence[Fit] | None = None,
    label: Callable[[Fit], str] | None = None,
) -> list[Trace]:
    """A line for each fit. Among many the best is strong, and the rest are faint under one entry of the legend."""
    shown = fits or analysis.ordered
    quiet = [fit for fit in shown if fit is not analysis.best] if len(shown) > MOST_NAMED_CURVES else []
    traces = []
    for fit in shown:
        colour, dash = estimator_style(fit.estimator.id)
        detail = label(fit) if label else parameter_text(fit.law.scaled(analysis.site.factor))
        trace = Trace(f"{fit.estimator.title}: {detail}", x, curve(fit), colour, dash=dash)
        if fit is analysis.best:
            trace = replace(trace, colour=BEST_COLOUR, dash="solid", kind="strong line" if quiet else "line")
        traces.append(replace(trace, faint=True, in_legend=False) if fit in quiet else trace)
    if quiet:
        traces.append(Trace(f"{len(quiet)} other estimators", x[:1], np.array([np.nan]), MEASURED_COLOUR, faint=True))
    return traces


def class_bars(name: str, edges: Floats, heights: Floats) -> Trace:
    return Trace(name, (edges[1:] + edges[:-1]) / 2, heights, MEASURED_COLOUR, "bars", widths=np.diff(edges))


def thinned(count: int, most: int = 400) -> np.ndarray:
    """Positions at which to draw a long ordered series, denser towards both ends. Only drawing is thinned."""
    if count <= most:
        return np.arange(count)
    ends = np.geomspace(1, count / 2, most // 4).astype(int) - 1
    return np.unique(np.concatenate([ends, count - 1 - ends, np.linspace(0, count - 1, most // 2).astype(int)]))


def time_texts(times: Times) -> list[str]:
    return ["" if text == "NaT" else text.replace("T", " ") for text in np.datetime_as_string(times, "m").tolist()]
