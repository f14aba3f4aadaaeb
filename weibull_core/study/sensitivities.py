"""Every doubt and assumption that has a size, in percent of the power density."""

from dataclasses import dataclass, replace

from weibull_core.certainty.bootstrap import close_in_power
from weibull_core.climate.shear import ASSUMED_RANGE, TERRAIN_MARGIN
from weibull_core.energy.exceedance import SET
from weibull_core.notices import Effect
from weibull_core.study.analysis import Analysis
from weibull_core.study.doubts import doubts
from weibull_core.study.net_energy import is_shear_measured, net_energy
from weibull_core.study.site_notices import is_by_terrain

# By the uncertainties of speed. The power density goes with its cube.
_SUBJECTS = {
    "height": "uncertainty of the shear",
    "climate": "climate of the period",
    "sensor": "calibration of the cup",
}


@dataclass(frozen=True)
class Sensitivity:
    subject: str
    low: float  # percent; one of the two is 0 for a doubt that can be mended
    high: float
    is_two_sided: bool = True  # an uncertainty, which could go either way

    @property
    def percent(self) -> float:
        return max(self.low, self.high, key=abs)


def sensitivities(analysis: Analysis) -> list[Sensitivity]:
    """The largest first."""
    found = [
        Sensitivity(notice.subject, min(size, 0), max(size, 0), is_two_sided=False)
        for notice in doubts(analysis)
        if notice.effect and not notice.is_mended and (size := notice.effect.power_density)
    ]
    terms = net_energy(analysis).uncertainties
    for name, subject in _SUBJECTS.items():
        if name == "height" and terms[name].percent and terms[name].basis != SET and not is_shear_measured(analysis):
            found.append(_assumed_shear(analysis))
        elif size := 3 * terms[name].percent:
            found.append(Sensitivity(subject, -size, size))
    return sorted([*found, *_estimators(analysis)], key=lambda one: -abs(one.percent))


def _assumed_shear(analysis: Analysis) -> Sensitivity:
    """At real masts the wind mostly rises faster than the default says, so the range is lopsided."""
    site = analysis.site
    ends = (site.shear - TERRAIN_MARGIN, site.shear + TERRAIN_MARGIN) if is_by_terrain(analysis) else ASSUMED_RANGE
    low, high = min(ends[0], site.shear), max(ends[1], site.shear)
    sizes = [Effect.of_factor(replace(site, shear=end).factor / site.factor).power_density for end in (low, high)]
    return Sensitivity(f"shear of {low:.2f} to {high:.2f}", min(sizes), max(sizes))


def _estimators(analysis: Analysis) -> list[Sensitivity]:
    """Ties need every estimator refitted to the resamples. Until then, all that could tie give the bound."""
    fits, subject = close_in_power(analysis.from_best), "estimators close to the best"
    resampling, measure = analysis.resampling, analysis.ranking_measure
    if resampling and measure and resampling.has_refitted(fits):
        tied = resampling.shape_ties(fits, measure)
        fits, subject = [fit for fit in fits if fit is analysis.best or fit.estimator.id in tied], "tied estimators"
    powers = [fit.moment(3) for fit in fits]
    half = 50 * (max(powers) - min(powers)) / powers[0]
    return [Sensitivity(subject, -half, half)] if measure else []
