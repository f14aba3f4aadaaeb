"""The wind climate as a windIO energy resource."""

import json
from collections.abc import Iterable

from weibull_core.climate.sector_laws import sector_laws
from weibull_core.climate.turbulence import LOWEST_SPEED, Turbulence
from weibull_core.energy.gross import law_power
from weibull_core.notices import Effect, Notice
from weibull_core.render.handing_on import even_sectors, title_of_export
from weibull_core.study.analysis import Analysis
from weibull_core.study.conditions import turbulence
from weibull_core.study.support import why_no_energy

WARNED_ENERGY = 2  # percent


def windio_yaml(analysis: Analysis) -> bytes:
    """At the result height. The format has no key for a position, so the name carries it."""
    study, site, sectors = analysis.study, analysis.site, even_sectors(analysis, "A windIO file")
    assert study.sample
    shares, laws = sector_laws(sectors, study.sample)
    height = site.result_height or site.measured_height
    place = " (latitude {:.5f}, longitude {:.5f})".format(*study.position) if study.position else ""
    by_sector = {
        "sector_probability": list(shares),
        "weibull_a": [law.c * site.factor for law in laws],
        "weibull_k": [law.k for law in laws],
    }
    lines = [
        "# Together the sectors have the measured mean and power density, calms included.",
        *(["# The height is assumed."] if not site.result_height else []),
        f"name: {json.dumps(title_of_export(study) + place, ensure_ascii=False)}",
        "wind_resource:",
        f"  reference_height: {height:g}",
        f"  wind_direction: {_list(sector.centre for sector in sectors)}",
    ]
    if isinstance(turbulent := turbulence(study), Turbulence):
        by_sector["turbulence_intensity"] = _intensities(turbulent, len(sectors))
        lines.insert(1, f"# The turbulence intensity is the mean from {LOWEST_SPEED:g} m/s, at the cup's height.")
    for name, values in by_sector.items():
        lines += [f"  {name}:", f"    data: {_list(values)}", "    dims: [wind_direction]"]
    lines += ["  density:", f"    data: {site.density:.5f}", "    dims: []"]
    return "".join(f"{line}\n" for line in lines).encode()


def windio_notices(analysis: Analysis) -> list[Notice]:
    """Laws that keep the power density need not keep the yield, since a turbine spills the strongest winds."""
    sample, measured = analysis.study.sample, analysis.observed_yield
    if not (sample and measured and measured.annual_energy) or why_no_energy(analysis):
        return []
    shares, laws = sector_laws(analysis.sectors, sample)
    power = shares @ [law_power(analysis.curve, law, analysis.site.factor) for law in laws]
    gap = 100 * (power / analysis.curve.rated_power / measured.capacity_factor - 1)
    if abs(gap) <= WARNED_ENERGY:
        return []
    message = (
        f"The windIO file's sector Weibulls give the {analysis.turbine.name} {abs(gap):.1f}% "
        f"{'more' if gap > 0 else 'less'} energy than the readings do. Take only the wake loss from the wake model, "
        "or hand on the .tab file."
    )
    return [Notice("windio_energy_moved", message, effect=Effect(0.0, 0.0, float(gap)))]


def _intensities(turbulent: Turbulence, count: int) -> list[float]:
    """A sector without readings takes the mean of all."""
    means = {round(one.centre * count / 360): one.mean for one in turbulent.by_sector(count)}
    return [means.get(number, float(turbulent.intensities.mean())) for number in range(count)]


def _list(numbers: Iterable[float]) -> str:
    """Without exponents, which older YAML readers take for text."""
    return "[" + ", ".join(f"{number:.8f}".rstrip("0").removesuffix(".") for number in numbers) + "]"
