"""Wind by direction: the rose, a fit for each sector, and the WAsP .tab export."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from weibull_core import limits
from weibull_core.arrays import Floats, Integers
from weibull_core.errors import WindfitError
from weibull_core.fitting.sample import Sample, calm_limit
from weibull_core.record import FrequencyTable
from weibull_core.study.periods import Period, fit_part, series_sample, table_sample
from weibull_core.study.site import Site
from weibull_core.study.study import Study

SECTOR_COUNT = 12
TAB_TOLERANCE = 0.002  # of the mean


@dataclass(frozen=True, eq=False)
class Sector:
    centre: float  # degrees
    share: float  # of all the time; calms belong to no sector
    speeds: Floats  # distinct or class midpoints, at the measured height
    weights: Floats  # shares of all the time
    part: Period


def sectors(study: Study) -> list[Sector]:
    """Readings without a direction are taken to be spread like those with one."""
    return study.once("sectors", lambda: _sectors(study))


def undirected_share(study: Study) -> float:
    """The share of the non-calm readings that have no direction."""
    if not study.readings or study.readings.directions is None:
        return 0.0
    moving = study.readings.speeds > calm_limit(study.options.calm_threshold)
    return float(np.isnan(study.readings.directions[moving]).mean())


def sector_of(directions: Floats) -> Integers:
    """Sectors are centred on north, so 0° and 360° are one."""
    return (np.floor(directions * SECTOR_COUNT / 360 + 0.5) % SECTOR_COUNT).astype(np.int8)


def wasp_tab(study: Study, site: Site) -> str:
    """The observed wind climate at the result height. Calms are shared out in proportion to the sectors."""
    found, sample = sectors(study), study.sample
    if not found or not sample:
        raise WindfitError("A WAsP .tab file needs wind directions, and these data have none.")
    if not np.allclose(np.diff([sector.centre for sector in found]), 360 / len(found), atol=0.5):
        raise WindfitError("A WAsP .tab file needs evenly spaced sectors, and this table's are not.")
    edges = _tab_edges(sample, site.factor)
    totals = _binned(edges, sample.all_speeds * site.factor, sample.all_weights)
    by_sector = np.array([_binned(edges, sector.speeds * site.factor, sector.weights) for sector in found]).T
    # Every class keeps its whole frequency, with or without directions, so the mean is the record's.
    by_sector[by_sector.sum(axis=1) == 0] = [sector.share for sector in found]
    shares = by_sector / by_sector.sum(axis=1, keepdims=True) * totals[:, None]
    sector_shares = shares.sum(axis=0)
    per_mille = 1000 * shares / np.where(sector_shares > 0, sector_shares, 1)
    lines = [
        f"Windfit: {study.record.name} (position not set)",
        f"0.00 0.00 {site.result_height or site.measured_height:.2f}",
        f"{len(found)} 1.00 {found[0].centre:.2f}",
        " " * 8 + "".join(f"{100 * share:9.3f}" for share in sector_shares),
        *(
            f"{edge:8.3f}" + "".join(f"{value:9.3f}" for value in row)
            for edge, row in zip(edges[1:], per_mille, strict=True)
        ),
    ]
    return "\r\n".join(lines) + "\r\n"


def _sectors(study: Study) -> list[Sector]:
    """The raw sectors hold frequencies on any scale; these hold shares of all the time."""
    raw = [*_series_sectors(study), *_table_sectors(study)]
    total = sum(sector.share for sector in raw)
    if not total or not study.sample:
        return []
    scale = (1 - study.sample.calm_share) / total
    return [replace(sector, share=scale * sector.share, weights=scale * sector.weights) for sector in raw]


def _series_sectors(study: Study) -> Iterator[Sector]:
    readings = study.readings
    if not readings or readings.directions is None:
        return
    usable = (readings.speeds > calm_limit(study.options.calm_threshold)) & ~np.isnan(readings.directions)
    speeds, indices = readings.speeds[usable], sector_of(readings.directions[usable])
    for index in range(SECTOR_COUNT):
        centre, group = index * 360 / SECTOR_COUNT, speeds[indices == index]
        distinct, counts = np.unique(group, return_counts=True)
        part = fit_part(study, f"{centre:g}°", len(group), partial(series_sample, study, group))
        yield Sector(centre, len(group), distinct, counts.astype(float), part)


def _table_sectors(study: Study) -> Iterator[Sector]:
    data = study.record.data
    if not isinstance(data, FrequencyTable) or not study.sample:
        return
    usable = np.isin(data.midpoints, study.sample.speeds)
    for centre, frequencies in sorted(data.by_direction.items()):
        table = replace(data, frequencies=frequencies * usable, calms=0.0)
        part = fit_part(study, f"{centre:g}°", table.count, partial(table_sample, study, table))
        yield Sector(centre, table.total, data.midpoints[usable], frequencies[usable], part)


def _binned(edges: Floats, speeds: Floats, weights: Floats) -> Floats:
    return np.histogram(speeds, edges, weights=weights)[0].astype(float)


def _tab_edges(sample: Sample, factor: float) -> Floats:
    """Classes of 1 m/s if their midpoints keep the mean; else a narrow class for the calms, then finer ones."""
    speeds, mean = sample.all_speeds * factor, sample.observed.mean * factor
    if sample.is_table:
        options = [np.union1d([0, *calm], np.round(sample.edges * factor, 3)) for calm in ([], [0.001])]
    else:
        options = [
            np.union1d([0, *calm], np.round(width * np.arange(shift, int(speeds[-1] / width) + 2), 3))
            for width in (1, 0.5, 0.25, 0.1, 0.05, 0.02)
            if speeds[-1] / width < limits.CLASSES - 2
            for shift in (0, 0.5)
            for calm in ([], [0.01], [0.001])
        ]
    errors = [abs(_binned(e, speeds, sample.all_weights) @ (e[1:] + e[:-1]) / 2 / mean - 1) for e in options]
    if not options or min(errors) > 2 * TAB_TOLERANCE:
        raise WindfitError("No classes of a .tab file would keep the mean of these data. Check the calm threshold.")
    return next(edges for edges, error in zip(options, errors, strict=True) if error <= max(TAB_TOLERANCE, min(errors)))
