"""Records from what a person types: a table or summary statistics."""

import math
from collections.abc import Iterable

from weibull_core import air, limits
from weibull_core.errors import WindfitError, require_range
from weibull_core.fitting.solvers import HIGHEST_SHAPE, LOWEST_SHAPE
from weibull_core.io.containers.unpacking import source_of_bytes
from weibull_core.record import FrequencyTable, ReadOptions, Record, Source, Summary

TYPED, PASTED = "Typed table", "Pasted cells"


def from_summary(
    *,
    mean: float | None = None,
    sd: float | None = None,
    power_density: float | None = None,
    energy_pattern_factor: float | None = None,
    k: float | None = None,
    c: float | None = None,
    density: float = air.STANDARD_DENSITY,
    height: float | None = None,
) -> Record:
    """A record from a mean [m/s] with an sd [m/s], a power density [W/m²], a pattern factor or k; or from k and c.

    `density` [kg/m³] is the one at which `power_density` was stated.
    """
    for name, speed in (("mean speed", mean), ("standard deviation", sd), ("scale c", c)):
        require_range(name, speed, 0.001, limits.SPEED, "m/s")
    require_range("shape k", k, LOWEST_SHAPE, HIGHEST_SHAPE)
    require_range("power density", power_density, 1e-6, 1e7, "W/m²")
    require_range("energy pattern factor", energy_pattern_factor, 1, 1e4)
    require_range("air density", density, *air.DENSITY_RANGE, "kg/m³")
    options = ReadOptions(height=height)
    if k and bool(c) != bool(mean) and not (sd or power_density or energy_pattern_factor):
        scale = mean / math.gamma(1 + 1 / k) if mean else c
        return Record(Summary(mean, k=k, c=scale), height=height, options=options)
    if not mean or k or c or (power_density and energy_pattern_factor):
        raise WindfitError(
            "Give k with c or with a mean, or a mean with any of the sd and either the power density or the pattern "
            "factor."
        )
    mean_cube = 2 * power_density / density if power_density else (energy_pattern_factor or 0) * mean**3
    if mean_cube and mean_cube <= mean**3:
        raise WindfitError(
            f"A mean of {mean:g} m/s carries at least {density / 2 * mean**3:.4g} W/m², a pattern factor of 1. "
            "Check that both figures hold at one height, and that no Betz factor was applied."
        )
    return Record(Summary(mean, sd, mean_cube or None), height=height, options=options)


def source_of_pasted_cells(text: str) -> Source:
    return source_of_bytes(text.encode(errors="replace"), PASTED, is_file=False)


def source_of_typed_table(rows: Iterable[tuple[str, float]], unit: str, are_counts: bool) -> Source:
    """Rows of class label and frequency. They go through the reader, so they are checked as a file would be."""
    lines = [f"Wind speed class ({unit})\t{'Count' if are_counts else 'Frequency (%)'}"]
    lines += [f"{' '.join(label.split())}\t{'' if math.isnan(number) else repr(number)}" for label, number in rows]
    return source_of_bytes("\n".join(lines).encode(errors="replace"), TYPED, is_file=False)


def editable_rows(table: FrequencyTable) -> list[tuple[str, float]]:
    """A table as rows for `source_of_typed_table`, in m/s, and in percent unless it holds counts."""
    scale = 1 if table.are_counts else 100 / table.total
    labels = [f"{low:.6g}-{high:.6g}" for low, high in zip(table.edges[:-1], table.edges[1:], strict=True)]
    if table.open_ended:
        labels[-1] = f">{table.edges[-2]:.6g}"
    rows = [("Calm", table.calms)] * bool(table.calms) + list(zip(labels, table.frequencies.tolist(), strict=True))
    return [(label, round(scale * frequency, 6)) for label, frequency in rows]
