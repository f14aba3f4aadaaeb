"""An analysis's net energy, with the uncertainties that its record supports."""

import math

from weibull_core.climate.shear import ASSUMED_SD
from weibull_core.energy.exceedance import ASSUMED, SET, NetEnergy, Term
from weibull_core.energy.losses import LOSSES
from weibull_core.energy.turbines import Turbine
from weibull_core.preparation.timing import YEAR
from weibull_core.preparation.years import FEWEST_YEARS, interannual_variability
from weibull_core.study.analysis import Analysis
from weibull_core.study.conditions import dated_years
from weibull_core.study.site_notices import bounded_shear

SAME_EXPONENT = 0.005  # a typed exponent so close to the measured one is as good
NORMAL_95 = 1.96


def net_energy(analysis: Analysis, turbine: Turbine | None = None) -> NetEnergy:
    curve = turbine.at_density(analysis.site.density) if turbine else analysis.curve
    settings = analysis.settings
    losses = {name: Term(percent, ASSUMED) for name, percent in LOSSES.items()}
    losses |= {name: Term(percent, SET) for name, percent in settings.loss}
    uncertainties = default_uncertainties(analysis) | {
        name: Term(percent, SET) for name, percent in settings.uncertainty
    }
    return NetEnergy(curve, analysis.wind, analysis.site.factor, losses, uncertainties)


def is_shear_measured(analysis: Analysis) -> bool:
    return bool(analysis.file_shear and abs(analysis.file_shear.exponent - analysis.site.shear) <= SAME_EXPONENT)


def default_uncertainties(analysis: Analysis) -> dict[str, Term]:
    study, site = analysis.study, analysis.site
    dated = dated_years(study)
    own_years = study.once("yearly means", lambda: dated[2].means(dated[1]) if dated else {})
    years = own_years if len(own_years) >= FEWEST_YEARS or not study.long_term else study.long_term.years
    basis = f"Measured over {len(years)} years" if len(years) >= FEWEST_YEARS else ASSUMED
    variability = Term(
        dict(analysis.settings.uncertainty).get("variability", 100 * interannual_variability(years)), basis
    )
    reach = abs(math.log((site.hub_height or site.measured_height) / site.measured_height))
    shear, is_measured = analysis.file_shear, is_shear_measured(analysis)
    sd = math.hypot(shear.sd if shear and is_measured else ASSUMED_SD, site.shear - bounded_shear(analysis))
    height = f"From {site.measured_height:g} m, with {'a measured' if is_measured else 'an assumed'} shear"
    return {
        "sensor": Term(2.0, ASSUMED),
        "climate": _climate(analysis, variability.percent),
        "height": Term(100 * reach * sd, height if reach else "Nothing is extrapolated"),
        "variability": variability,
        "power_curve": Term(3.0, ASSUMED),
        "losses": Term(2.0, ASSUMED),
    }


def _climate(analysis: Analysis, variability: float) -> Term:
    """How far the period that the figures stand for may lie from the site's climate."""
    study, replicates = analysis.study, analysis.replicates if analysis.study.long_term else None
    if study.long_term and replicates:
        high = analysis.observed_intervals(replicates)["mean"][1]
        years = len(study.long_term.years)
        percent = math.hypot(100 * (high / analysis.mean - 1) / NORMAL_95, variability / math.sqrt(years))
        return Term(percent, f"Long-term interval; {years} years of reference")
    if study.prepared and (spacing := study.prepared.spacing):
        measured = spacing.covered / YEAR
        return Term(variability / math.sqrt(measured), f"{measured:.2f} years measured; not corrected to the long term")
    return Term(variability, "Assumed: one year, as the data have no dates")
