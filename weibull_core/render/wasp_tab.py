"""The observed wind climate as a WAsP .tab file."""

from collections.abc import Iterator

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.climate.sectors import Sector
from weibull_core.fitting.sample import Sample
from weibull_core.notices import Notice
from weibull_core.render.handing_on import even_sectors, title_of_export
from weibull_core.study.analysis import Analysis

MOST_CLASSES = 50  # the format's limit
KEPT_MEAN, KEPT_POWER = 0.002, 0.02  # relative errors that need no finer classes
WARNED_MEAN = 0.005


def wasp_tab(analysis: Analysis) -> str:
    """At the result height. Calms are shared out in proportion to the sectors, so the shares are the rose's."""
    study, site = analysis.study, analysis.site
    found, sample = even_sectors(analysis, "A WAsP .tab file"), study.sample
    assert sample
    edges = _classes(sample, site.factor)[0]
    shares = _shares(edges, sample, found, site.factor)
    sector_shares = shares.sum(axis=0)
    per_mille = 1000 * shares / np.where(sector_shares > 0, sector_shares, 1)
    place = "{:.5f} {:.5f}".format(*study.position) if study.position else "0.00 0.00"
    unknown = {"height assumed": not site.height, "position not set": not study.position}
    lines = [
        " ".join([title_of_export(study), *(f"({remark})" for remark, holds in unknown.items() if holds)]),
        f"{place} {site.result_height or site.measured_height:.2f}",
        f"{len(found)} 1.00 {found[0].centre:.2f}",
        " " * 8 + "".join(f"{100 * share:9.3f}" for share in sector_shares),
        *(
            f"{edge:8.3f}" + "".join(f"{value:9.3f}" for value in row)
            for edge, row in zip(edges[1:], per_mille, strict=True)
        ),
    ]
    return "\r\n".join(lines) + "\r\n"


def tab_notices(analysis: Analysis) -> list[Notice]:
    sample, factor = analysis.study.sample, analysis.site.factor
    if not (sample and analysis.sectors) or abs(error := _classes(sample, factor)[1]) <= WARNED_MEAN:
        return []
    message = f"The {MOST_CLASSES} classes that a WAsP .tab file allows move the mean in that file by {error:+.1%}."
    return [Notice("tab_mean_moved", message)]


def _shares(edges: Floats, sample: Sample, found: list[Sector], factor: float) -> Floats:
    """Shares of all the time, with a row for each class and a column for each sector."""
    rose = np.array([sector.share for sector in found])
    moving = (1 - sample.calm_share) * _binned(edges, sample.speeds * factor, sample.weights)
    shares = np.array([_binned(edges, sector.speeds * factor, sector.weights) for sector in found]).T
    # Readings without a direction must keep both their class, for the mean, and the rose's shares.
    shares += 1e-6 * np.outer(moving, rose)
    for _ in range(100):
        shares *= (moving / np.maximum(shares.sum(axis=1), 1e-300))[:, None]
        shares *= rose / np.maximum(shares.sum(axis=0), 1e-300)
    calm = slice(len(sample.all_speeds) - len(sample.speeds))
    calms = _binned(edges, sample.all_speeds[calm] * factor, sample.all_weights[calm])
    shares += np.outer(calms, rose / rose.sum())
    return shares


def _binned(edges: Floats, speeds: Floats, weights: Floats) -> Floats:
    """The speeds ascend."""
    return np.diff(np.append(0, np.cumsum(weights))[np.searchsorted(speeds, edges)])


def _classes(sample: Sample, factor: float) -> tuple[Floats, float]:
    """The plainest edges whose midpoints keep the mean and the power density, and their error in the mean."""
    speeds, below = sample.all_speeds * factor, np.append(0, np.cumsum(sample.all_weights))
    mean, mean_cube = sample.observed.mean * factor, (sample.observed.mean_cube or 0) * factor**3
    tried = []
    for edges in _candidates(sample, factor):
        shares, midpoints = np.diff(below[np.searchsorted(speeds, edges)]), (edges[1:] + edges[:-1]) / 2
        error = float(shares @ midpoints) / mean - 1
        power_error = float(shares @ midpoints**3) / mean_cube - 1
        tried.append(
            (abs(error) > WARNED_MEAN, max(abs(error) / KEPT_MEAN, abs(power_error) / KEPT_POWER), edges, error)
        )
        if tried[-1][1] <= 1:
            break
    return min(tried, key=lambda option: option[:2])[2:]


def _candidates(sample: Sample, factor: float) -> Iterator[Floats]:
    """Even classes first, then the same with a narrow class for the calms."""
    top = float(sample.all_speeds[-1]) * factor + 0.001
    if sample.is_table:
        own = sample.classes.edges * factor
        strides = range(1, len(own) // MOST_CLASSES + 3)
        grids = [np.append(own[start:-1:stride], own[-1]) for stride in strides for start in range(min(stride, 2))]
    else:
        step = sample.resolution.step * factor
        widths = [
            width for width in (1, 0.5, step, 0.25, 2 * step, 0.1, 2, top / 47) if 2 * MOST_CLASSES * width > top / 4
        ]
        grids = [width * np.arange(shift, int(top / width) + 2) for width in widths for shift in (0, 0.5)]
    for grid in grids:
        for calm in ([], [0.01], [0.001]):
            edges = np.union1d([0, *calm], np.round(grid, 3))
            # A few stray high readings share the last class, rather than coarsen all the others.
            yield np.append(edges[:MOST_CLASSES], edges[-1]) if len(edges) > MOST_CLASSES + 1 else edges
