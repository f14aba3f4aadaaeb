"""Hub height, shear and air density, applied as arithmetic to fitted parameters and measured moments."""

import math
from bisect import bisect_right
from dataclasses import dataclass, replace

import numpy as np

from weibull_core import air
from weibull_core.errors import WindfitError
from weibull_core.fitting.classes import Classes
from weibull_core.fitting.fits import Fit
from weibull_core.fitting.sample import Moments
from weibull_core.units import HOURS_PER_YEAR

DEFAULT_HEIGHT = 10.0  # m
DEFAULT_SHEAR = 0.143
SHEAR_RANGE = (-0.5, 1.0)
WATER_ROUGHNESS = 0.0002  # m; a wind atlas writes it as 0
BETZ_LIMIT = 16 / 27
POWER_CLASS_LIMITS = {10: (100, 150, 200, 250, 300, 400), 50: (200, 300, 400, 500, 600, 800)}  # W/m², by height

Quantities = dict[str, float]


@dataclass(frozen=True)
class Site:
    height: float | None = None  # of the measurement [m]
    hub_height: float | None = None  # m
    shear: float = DEFAULT_SHEAR
    density: float = air.STANDARD_DENSITY  # kg/m³
    rotor_diameter: float | None = None  # m
    roughness: float | None = None  # m; with it, `shear` is the exponent that equals the log law up to the hub

    @property
    def measured_height(self) -> float:
        return self.height or DEFAULT_HEIGHT

    @property
    def result_height(self) -> float | None:
        return self.hub_height or self.height

    @property
    def factor(self) -> float:
        """s = (z₂/z₁)^α, which multiplies every speed."""
        return float((self.hub_height / self.measured_height) ** self.shear) if self.hub_height else 1.0

    def at(self, height: float) -> "Site":
        """With another hub, under the same law."""
        shear = self.shear if self.roughness is None else log_law_exponent(self.roughness, self.measured_height, height)
        return replace(self, hub_height=height, shear=shear)

    def power_density(self, mean_cube: float) -> float:
        """½ρ(sv)³ [W/m²] from the mean of v³ at the measured height."""
        return self.density / 2 * mean_cube * self.factor**3


def log_law_exponent(roughness: float, height: float, hub_height: float | None) -> float:
    """ln(ln(hub/z₀) / ln(z/z₀)) / ln(hub/z), or its limit where the hub is at the measured height."""
    length, hub = roughness or WATER_ROUGHNESS, hub_height or height
    for name, level in (("measurement", height), ("hub", hub)):
        if length >= level:
            raise WindfitError(
                f"A roughness length of {length:g} m is not below the {name} height of {level:g} m, so the log law "
                "gives "
                "no wind there. It is about 0.03 m for open farmland and 1.5 m for woods: check both, in metres."
            )
    if math.isclose(hub, height):
        return 1 / math.log(height / length)
    return math.log(math.log(hub / length) / math.log(height / length)) / math.log(hub / height)


def fit_quantities(fit: Fit, site: Site) -> Quantities:
    law, mean = fit.law.scaled(site.factor), fit.moment(1)
    moments = Moments(mean, math.sqrt(max(fit.moment(2) - mean**2, 0)), fit.moment(3))
    return _quantities(moments, site) | {"most_frequent_speed": law.peak(0), "energetic_speed": law.peak(3)}


def observed_quantities(moments: Moments, classes: Classes | None, site: Site) -> Quantities:
    quantities = _quantities(moments, site)
    if classes:
        midpoints, densities = classes.midpoints * site.factor, classes.densities
        quantities["most_frequent_speed"] = float(midpoints[np.argmax(densities)])
        quantities["energetic_speed"] = float(midpoints[np.argmax(densities * midpoints**3)])
    return quantities


def power_class(mean_cube: float, site: Site) -> tuple[int, int] | None:
    """The wind power class, 1 to 7, and the height [m] at which it is defined: the nearer of 10 and 50 m.

    Without a hub height nothing is extrapolated, so only a measurement at one of those heights has a class.
    """
    if not site.hub_height and site.height not in POWER_CLASS_LIMITS:
        return None
    height = min(POWER_CLASS_LIMITS, key=lambda height: abs(math.log(height / (site.result_height or 1))))
    if (site.roughness or 0) >= height:
        return None
    power_density = site.at(height).power_density(mean_cube)
    return 1 + bisect_right(POWER_CLASS_LIMITS[height], power_density), height


def _quantities(moments: Moments, site: Site) -> Quantities:
    quantities = {"mean": moments.mean * site.factor}
    if moments.sd is not None:
        quantities |= {"sd": moments.sd * site.factor, "variance": (moments.sd * site.factor) ** 2}
    if moments.mean_cube is not None:
        power_density = site.power_density(moments.mean_cube)
        quantities |= {
            "energy_pattern_factor": moments.pattern_factor,
            "power_density": power_density,
            "betz_power_density": BETZ_LIMIT * power_density,
            "energy_density": power_density * HOURS_PER_YEAR / 1000,  # kWh/m² a year
        }
        if site.rotor_diameter:
            quantities["rotor_power"] = power_density * math.pi * site.rotor_diameter**2 / 4  # W
    return quantities
