"""The air density that a file's own thermometer and barometer give, at their height and at the hub."""

from dataclasses import dataclass

from weibull_core.air import DRY_AIR_CONSTANT, ZERO_CELSIUS

SCREEN_HEIGHT = 2.0  # m; of a sensor whose height is not stated
LAPSE_RATE = 0.0065  # K/m
STANDARD_TEMPERATURE = 15.0  # °C; it serves to carry a density without a thermometer
GRAVITY = 9.80665  # m/s²


@dataclass(frozen=True)
class MeasuredAir:
    density: float  # kg/m³, the plain mean at the sensors
    by_energy: float  # Σρv³ / Σv³, with which the power density is the mean of ½ρv³
    columns: tuple[str, ...]
    temperature: float  # °C, the mean
    thermometer_height: float  # m
    barometer_height: float
    share: float  # of the readings that have both

    def density_at(self, height: float | None) -> float:
        """In hydrostatic balance, with the standard lapse rate. Without a height, as measured."""
        if height is None:
            return self.by_energy

        def kelvin(at: float) -> float:
            return self.temperature + ZERO_CELSIUS - LAPSE_RATE * (at - self.thermometer_height)

        pressure_ratio = (kelvin(height) / kelvin(self.barometer_height)) ** (GRAVITY / DRY_AIR_CONSTANT / LAPSE_RATE)
        return self.by_energy * float(pressure_ratio) * kelvin(self.thermometer_height) / kelvin(height)
