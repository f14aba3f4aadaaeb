"""Every sensor that a file has, row by row. A channel is parsed when it is first asked for."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from weibull_core.arrays import Floats, Times

Quantity = Literal[
    "speed",
    "direction",
    "sd",
    "direction sd",
    "temperature",
    "pressure",
    "humidity",
    "density",
    "availability",
    "hourly maximum",
    "hourly minimum",
]


@dataclass(frozen=True)
class Sensor:
    """Values are in m/s, degrees, °C, hPa, kg/m³ or percent, with NaN where there is none."""

    label: str
    quantity: Quantity
    height: float | None = None  # m
    of: str | None = None  # the cup or vane that a statistic or an availability belongs to


Loader = Callable[[list[Sensor]], dict[Sensor, Floats]]


@dataclass(frozen=True, eq=False)
class Channels:
    length: int
    times: Times | None
    sensors: tuple[Sensor, ...]
    used: Mapping[str, Sensor]  # by quantity, those that the readings are made from
    loaded: dict[Sensor, Floats] = field(repr=False)
    loader: Loader | None = field(default=None, repr=False)

    def __getitem__(self, sensor: Sensor) -> Floats:
        return self.load([sensor])[0]

    def load(self, sensors: Iterable[Sensor]) -> list[Floats]:
        """Several channels cost one pass through the file."""
        wanted = list(sensors)
        if self.loader and (missing := [sensor for sensor in dict.fromkeys(wanted) if sensor not in self.loaded]):
            self.loaded.update(self.loader(missing))
        return [self.loaded[sensor] for sensor in wanted]

    def all(self, quantity: Quantity) -> list[Sensor]:
        return [sensor for sensor in self.sensors if sensor.quantity == quantity]

    def beside(self, sensor: Sensor, quantity: Quantity) -> Sensor | None:
        """The sd or the availability of a cup or a vane."""
        return next((other for other in self.all(quantity) if other.of == sensor.label), None)
