"""Air density."""

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import require_range

STANDARD_DENSITY = 1.225  # kg/m³
DRY_AIR_CONSTANT = 287.05  # J/(kg K)
VAPOUR_CONSTANT = 461.5
ZERO_CELSIUS = 273.15  # K

DENSITY_RANGE = (0.4, 1.8)  # kg/m³
ELEVATION_RANGE = (-450.0, 6000.0)  # m
TEMPERATURE_RANGE = (-90.0, 60.0)  # °C
PRESSURE_RANGE = (450.0, 1100.0)  # hPa


def density_at_elevation(elevation: float) -> float:
    """The standard atmosphere's ρ = 1.225 (1 − 2.25577·10⁻⁵ z)^4.2559 [kg/m³] at z [m] above sea level."""
    require_range("elevation", elevation, *ELEVATION_RANGE, "m")
    return standard_density(elevation)


def standard_density(elevation: float) -> float:
    return STANDARD_DENSITY * float((1 - 2.25577e-5 * elevation) ** 4.2559)


def density_of_air(temperature: float, pressure: float) -> float:
    """ρ = p/(287.05 T) [kg/m³] of dry air, from temperature [°C] and station pressure [hPa]."""
    require_range("temperature", temperature, *TEMPERATURE_RANGE, "°C")
    require_range("pressure", pressure, *PRESSURE_RANGE, "hPa")
    return 100 * pressure / (DRY_AIR_CONSTANT * (temperature + ZERO_CELSIUS))


def air_densities(temperatures: Floats, pressures: Floats, humidities: Floats | None) -> Floats:
    """The same for readings, and with the relative humidity [%] as in IEC 61400-12-1. A gap in it takes its mean."""
    kelvins, dry = temperatures + ZERO_CELSIUS, 100 * pressures / DRY_AIR_CONSTANT
    if humidities is None or (gaps := np.isnan(humidities)).all():
        return dry / kelvins
    shares = np.where(gaps, humidities[~gaps].mean(), humidities) / 100
    vapour = 0.0000205 * np.exp(0.0631846 * kelvins)  # Pa
    densities: Floats = (dry - shares * vapour * (1 / DRY_AIR_CONSTANT - 1 / VAPOUR_CONSTANT)) / kelvins
    return densities


def pressure_at_elevation(elevation: float) -> float:
    """The standard atmosphere's [hPa]."""
    return 1013.25 * float((1 - 2.25577e-5 * elevation) ** 5.2559)
