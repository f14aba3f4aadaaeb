"""Power curves, and the mean power that a turbine draws from readings or from a law."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weibull_core.air import STANDARD_DENSITY
from weibull_core.arrays import Floats
from weibull_core.notices import Notice
from weibull_core.record import Source

LOWEST_CUT_OUT = 20  # m/s; a curve that ends below it at full power may just be cut short
USUAL_CUT_OUT = 25.0  # m/s


@dataclass(frozen=True, eq=False)
class Turbine:
    """Power [kW] at rising speeds [m/s]: linear between the points, and 0 outside them."""

    name: str
    speeds: Floats
    powers: Floats
    rated_power: float
    is_pitched: bool = True
    notices: tuple[Notice, ...] = ()
    density: float = STANDARD_DENSITY  # kg/m³, at which the curve holds
    alternatives: tuple["Turbine", ...] = ()  # the maker's curves for other densities
    id: str | None = None  # in the library
    source: Source | None = None  # of any other
    rotor_diameter: float | None = None  # m
    control: str | None = None  # as published; `is_pitched` says how the curve follows the density

    def published_for(self, density: float) -> "Turbine":
        return min((self, *self.alternatives), key=lambda curve: abs(curve.density - density))

    def at_density(self, density: float) -> "Turbine":
        """The nearest published curve, corrected as in IEC 61400-12-1. The cut-out speed stays."""
        if (nearest := self.published_for(density)) is not self:
            return replace(nearest, rated_power=self.rated_power).at_density(density)
        ratio = density / self.density
        speeds, powers = self.speeds, self.powers * ratio
        if self.is_pitched:
            shifted, cut_out = self.speeds / ratio ** (1 / 3), self.speeds[self.powers > 0][-1]
            running = self.speeds <= cut_out
            speeds = np.concatenate([shifted[running & (shifted < cut_out)], self.speeds[self.speeds >= cut_out]])
            powers = np.where(speeds <= cut_out, np.interp(speeds, shifted[running], self.powers[running]), 0)
        return Turbine(self.name, speeds, powers, self.rated_power, self.is_pitched, density=density)

    @property
    def may_be_cut_short(self) -> bool:
        return any(notice.code == "cut_out_assumed" for notice in self.notices)

    def held_to(self, cut_out: float) -> "Turbine":
        return replace(self, speeds=np.append(self.speeds, cut_out), powers=np.append(self.powers, self.powers[-1]))

    def power(self, speeds: Floats) -> Floats:
        return np.interp(speeds, self.speeds, self.powers, left=0, right=0)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """Speeds and weights for which the mean power is Σ weight × P(v > speed): integration by parts."""
        knots = np.union1d(self.speeds, np.arange(np.ceil(self.speeds[0]), self.speeds[-1], 1.0))
        points, weights = np.polynomial.legendre.leggauss(3)
        nodes = knots[:-1, None] + np.diff(knots)[:, None] * (points + 1) / 2
        rises = np.diff(self.power(knots))[:, None] * weights / 2
        return np.append(nodes, self.speeds[[0, -1]]), np.append(rises, [self.powers[0], -self.powers[-1]])


def cut_out_notices(speeds: Floats, powers: Floats) -> list[Notice]:
    if speeds[-1] >= LOWEST_CUT_OUT or powers[-1] <= 0:
        return []
    return [
        Notice("cut_out_assumed", f"The power curve ends at {speeds[-1]:g} m/s, which is taken for the cut-out speed.")
    ]
