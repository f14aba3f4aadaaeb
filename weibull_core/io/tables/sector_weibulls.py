"""A climate that is handed on as a share, A and k for each sector."""

import math

import numpy as np

from weibull_core import limits
from weibull_core.arrays import Floats
from weibull_core.errors import WindfitError
from weibull_core.record import FrequencyTable

CLASS_WIDTH = 0.25  # m/s; the midpoints then keep the mixture's power density within 0.1% from a mean of 3 m/s
TAIL = 1e-7  # the share of a sector's time that lies above the last class
SHAPES, SCALES = (0.5, 20.0), (0.1, 50.0)


def mixture_table(centres: Floats, shares: Floats, scales: Floats, shapes: Floats) -> FrequencyTable:
    """The classes of each sector's Weibull [m/s], and of their mixture."""
    used = shares > 0
    in_range = (SHAPES[0] <= shapes) & (shapes <= SHAPES[1]) & (SCALES[0] <= scales) & (scales <= SCALES[1])
    if faulty := centres[~((shares >= 0) & (shares < 1e15)) | (used & ~in_range)].tolist():
        raise WindfitError(
            f"The sector at {faulty[0]:g}° needs a share of 0 or more, a k from {SHAPES[0]:g} to {SHAPES[1]:g} and an "
            f"A from {SCALES[0]:g} to {SCALES[1]:g} m/s. Check its cells, and the unit."
        )
    if not used.any():
        raise WindfitError("Every sector's share is 0. Give the share of the time for each.")
    scales, shapes = np.where(used, scales, 1.0), np.where(used, shapes, 2.0)
    top = min(float((scales * (-math.log(TAIL)) ** (1 / shapes)).max()), limits.SPEED)
    edges = CLASS_WIDTH * np.arange(math.ceil(top / CLASS_WIDTH) + 1)
    rows = -np.diff(np.exp(-((edges / scales[:, None]) ** shapes[:, None]))) * (shares / shares.sum())[:, None]
    return FrequencyTable(
        edges, rows.sum(axis=0), is_modelled=True, by_direction=dict(zip((centres % 360).tolist(), rows, strict=True))
    )
