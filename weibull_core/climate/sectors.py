"""Wind by direction: the rose, and a fit for each sector."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from weibull_core.arrays import Floats, Integers
from weibull_core.climate.parts import FittedPart, Fitter
from weibull_core.fitting.sample import Sample, calm_limit, tallied
from weibull_core.preparation.grouping import sector_numbers, wrapped
from weibull_core.record import FrequencyTable, Readings

SECTOR_COUNTS = (12, 16, 36)
FEWEST_POINTS = 6  # fewer distinct directions may lie on a compass by chance


@dataclass(frozen=True, eq=False)
class Sector:
    centre: float  # degrees
    share: float  # of all the time; calms belong to no sector
    speeds: Floats  # distinct or class midpoints, at the measured height
    weights: Floats  # shares of all the time
    part: FittedPart

    @property
    def cube_sum(self) -> float:
        """Its part of the mean of v³."""
        return float(self.weights @ self.speeds**3)


def series_sectors(readings: Readings, count: int, fitter: Fitter) -> list[Sector]:
    """Readings without a direction are taken to be spread like those with one."""
    return _as_shares(list(_series_sectors(readings, count, fitter)), fitter.whole)


def table_sectors(table: FrequencyTable, fitter: Fitter) -> list[Sector]:
    return _as_shares(list(_table_sectors(table, fitter)), fitter.whole)


def undirected_share(readings: Readings, calm_threshold: float) -> float:
    """The share of the non-calm readings that have no direction."""
    if readings.directions is None:
        return 0.0
    return float(np.isnan(readings.directions[readings.speeds > calm_limit(calm_threshold)]).mean())


def _as_shares(raw: list[Sector], whole: Sample) -> list[Sector]:
    """The raw sectors hold frequencies on any scale; these hold shares of all the time."""
    total = sum(sector.share for sector in raw)
    if not total:
        return []
    scale = (1 - whole.calm_share) / total
    return [replace(sector, share=scale * sector.share, weights=scale * sector.weights) for sector in raw]


def _series_sectors(readings: Readings, count: int, fitter: Fitter) -> Iterator[Sector]:
    if readings.directions is None:
        return
    usable = (readings.speeds > calm_limit(fitter.whole.calm_threshold)) & ~np.isnan(readings.directions)
    positions = np.flatnonzero(usable)
    directions = readings.directions[positions].astype(float)
    weights = np.ones(len(positions)) if readings.weights is None else readings.weights[positions]
    for index, (inside, own) in enumerate(_members(directions, count)):
        centre, group = index * 360 / count, positions[inside]
        is_plain = readings.weights is None and (own == 1).all()
        in_sector = None if is_plain else own * weights[inside]
        members = readings.speeds[group]
        part = fitter.of_readings(f"{centre:g}°", round(own.sum()), members, in_sector)
        speeds, counts = tallied(members)
        frequencies = (
            counts.astype(float)
            if in_sector is None
            else np.bincount(np.searchsorted(speeds, members), in_sector).astype(float)
        )
        yield Sector(centre, float(frequencies.sum()), speeds, frequencies, part)


def _members(directions: Floats, count: int) -> Iterator[tuple[Integers, Floats]]:
    """The positions in each sector, and their shares. A compass point stands for its width, which may straddle two."""
    step, width = _compass_step(directions), 360 / count
    points = np.rint(directions / step).astype(np.int64) if step else sector_numbers(directions, count)
    if not step:
        order = np.argsort(points.astype(np.uint8), kind="stable")
        for inside in np.split(order, np.cumsum(np.bincount(points, minlength=count))[:-1]):
            yield inside, np.ones(len(inside))
        return
    for index in range(count):
        away = np.abs(wrapped(step * np.arange(points.max() + 1) - index * width))
        shares = np.clip(((width + step) / 2 - away) / step, 0, min(1, width / step))
        inside = np.flatnonzero((shares > 1e-9)[points])
        yield inside, shares[points[inside]]


def _compass_step(directions: Floats) -> float | None:
    def lie_on(step: float, values: Floats) -> bool:
        return bool(np.abs(values - step * np.rint(values / step)).max(initial=0) <= 0.5)

    steps = (step for step in (45, 22.5, 10) if lie_on(step, directions[:100]) and lie_on(step, directions))
    step = next(steps, None)
    return step if step and len(np.unique(directions)) >= FEWEST_POINTS else None


def _table_sectors(data: FrequencyTable, fitter: Fitter) -> Iterator[Sector]:
    usable = np.isin(data.midpoints, fitter.whole.speeds)
    for centre, frequencies in sorted(data.by_direction.items()):
        table = replace(data, frequencies=frequencies * usable, calms=0.0)
        part = fitter.of_table(f"{centre:g}°", table)
        yield Sector(centre, table.total, data.midpoints[usable], frequencies[usable], part)
