"""What a study's own file says of shear and air density."""

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.channels import Sensor
from weibull_core.climate.density import SCREEN_HEIGHT, STANDARD_TEMPERATURE, MeasuredAir
from weibull_core.climate.scaling import SHEAR_RANGE
from weibull_core.climate.shear import Exponent, MeasuredShear, measure_shear
from weibull_core.levels import by_level
from weibull_core.preparation.booms import Booms, find_booms
from weibull_core.record import OF_THE_AIR
from weibull_core.study.study import Study


def measured_shear(study: Study) -> MeasuredShear | None:
    return study.once("shear", lambda: measure_shear(_profile(study)))


def shear_towards(study: Study, hub_height: float | None) -> Exponent | None:
    """None also where the cups give an exponent that no site has."""
    found = shear.towards(hub_height) if (shear := measured_shear(study)) else None
    return found if found and SHEAR_RANGE[0] <= found.exponent <= SHEAR_RANGE[1] else None


def why_no_shear(study: Study, hub_height: float | None) -> str:
    if shear := measured_shear(study):
        return f"The cups give an exponent of {shear.towards(hub_height).exponent:.2f}, so a cup or a height is wrong."
    return "A measured shear exponent needs concurrent speeds at two or more heights, and these data have none."


def booms_at(study: Study, cup: Sensor) -> Booms | None:
    if not (prepared := study.prepared):
        return None
    if cup == prepared.cleaning.channels.used["speed"]:
        return prepared.booms
    return study.once(("booms", cup), lambda: find_booms(prepared.cleaning, cup))


def cups_by_height(study: Study) -> dict[float, list[Sensor]]:
    """The fitted cup is the first of its level."""
    if not (channels := study.record.channels):
        return {}
    levels = by_level(channels.all("speed"))
    return {height: sorted(cups, key=lambda cup: cup != channels.used["speed"]) for height, cups in levels.items()}


def _profile(study: Study) -> dict[float, Floats]:
    """At each level, the merged booms or else the best-filled cup, cleaned, in the rows that were fitted."""
    prepared, readings, levels = study.prepared, study.readings, cups_by_height(study)
    if not (prepared and readings) or len(levels) < 2:
        return {}
    profile = {}
    for height, cups in levels.items():
        booms = booms_at(study, cups[0])
        candidates = [booms.merged] if booms else map(prepared.cleaning.values, cups)
        speeds = max(map(readings.beside, candidates), key=lambda values: np.count_nonzero(values > 0))
        is_filled = 2 * np.count_nonzero(speeds > 0) >= np.count_nonzero(readings.speeds)
        if is_filled and np.nanmax(speeds) > np.nanmin(speeds):
            profile[height] = speeds
    return profile


def measured_air(study: Study) -> MeasuredAir | None:
    return study.once("air", lambda: _measured_air(study))


def _measured_air(study: Study) -> MeasuredAir | None:
    readings, prepared = study.readings, study.prepared
    if not (readings and prepared) or readings.densities is None:
        return None
    known = readings.densities > 0
    speeds, densities = readings.speeds[known].astype(float), readings.densities[known].astype(float)
    energies = speeds * speeds * speeds * (1 if readings.weights is None else readings.weights[known])
    if not energies.any():
        return None
    used, temperature = prepared.cleaning.channels.used, STANDARD_TEMPERATURE
    if "density" in used:
        sensors = [used["density"]]
        heights = [used["density"].height or used["speed"].height or SCREEN_HEIGHT] * 2
    else:
        sensors = [used[name] for name in OF_THE_AIR if name in used]
        heights = [sensor.height or SCREEN_HEIGHT for sensor in sensors[:2]]
        temperature = float(readings.beside(prepared.cleaning.channels[sensors[0]])[known].mean(dtype=float))
    return MeasuredAir(
        density=float(densities.mean()),
        by_energy=float(energies @ densities / energies.sum()),
        columns=tuple(sensor.label for sensor in sensors),
        temperature=temperature,
        thermometer_height=heights[0],
        barometer_height=heights[1],
        share=float(known.mean()),
    )
