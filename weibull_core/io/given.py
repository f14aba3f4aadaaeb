"""Records from what a program or a person hands over directly: an array, a typed table or summary statistics."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from weibull_core import air, limits
from weibull_core.arrays import Floats, Times
from weibull_core.channels import Channels, Sensor
from weibull_core.errors import WindfitError, require_range
from weibull_core.fitting.solvers import HIGHEST_SHAPE, LOWEST_SHAPE
from weibull_core.io.columns import screening
from weibull_core.io.containers.unpacking import source_of_bytes
from weibull_core.io.series.quality import repeated_time_notices, series_notices
from weibull_core.record import FrequencyTable, LeftOut, Readings, ReadOptions, Record, Source, Summary, span_of
from weibull_core.units import SPEED_UNITS

TYPED, PASTED = "Typed table", "Pasted cells"


def record_of_array(source: Any, options: ReadOptions) -> Record:
    """Speeds in `options.unit`, or in m/s. A pandas Series also gives its name and its times."""
    numbers = _numbers(source)
    unit = options.unit or "m/s"
    rejected = {screening.BLANK: np.isnan(numbers)} | screening.screen(numbers, SPEED_UNITS[unit])
    left_out = [LeftOut(why, np.flatnonzero(mask) + 1, numbers[mask]) for why, mask in rejected.items() if mask.any()]
    valid = ~np.logical_or.reduce(list(rejected.values()))
    screening.require_readings(left_out, int(valid.sum()), "The series")
    times = _times(source)
    name = getattr(source, "name", None)
    column = None if name is None else str(name)
    cup, speeds = Sensor(column or "Wind speed", "speed", options.height), numbers * SPEED_UNITS[unit]
    speeds[~valid] = np.nan
    channels = Channels(len(speeds), times, (cup,), {"speed": cup}, {cup: speeds})
    readings = Readings.of(channels)
    notices = screening.left_out_notices(left_out, len(readings.speeds)) + series_notices(readings, unit)
    if readings.times is not None:
        notices += repeated_time_notices(readings.times, readings.speeds)
    return Record(
        readings, column, unit, options.height, tuple(notices), tuple(left_out), span=span_of(times), channels=channels
    )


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


def _numbers(source: Any) -> Floats:
    try:
        if hasattr(source, "to_numpy") and hasattr(source, "index"):
            source = source.to_numpy(na_value=np.nan) if source.isna().any(axis=None) else source.to_numpy()
        if np.asarray(source[:1]).dtype.kind in "mMbc":
            raise TypeError
        numbers: Floats = np.ma.filled(np.ma.asarray(source, dtype=float), np.nan)
    except (TypeError, ValueError, KeyError, IndexError):
        raise WindfitError(
            "The speeds must be numbers in an array, a list or a Series. Open a file with read()."
        ) from None
    if numbers.ndim != 1:
        raise WindfitError(f"The speeds must be one column, not an array of shape {numbers.shape}. Pick the column.")
    return numbers


def _times(source: Any) -> Times | None:
    index = getattr(source, "index", None)
    if index is None or not hasattr(index, "tz_localize"):
        return None
    return np.asarray(index.tz_localize(None), dtype="datetime64[s]")
