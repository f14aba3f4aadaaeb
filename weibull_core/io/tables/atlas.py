"""Read a WAsP or Global Wind Atlas .lib, and pick its climate for a roughness and a height."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.climate.scaling import WATER_ROUGHNESS
from weibull_core.errors import WindfitError
from weibull_core.io.grids.position import on_earth
from weibull_core.io.grids.separators import raw_lines
from weibull_core.io.tables.reading import ALL_DIRECTIONS
from weibull_core.io.tables.sector_weibulls import mixture_table
from weibull_core.io.tables.wasp import numbers_in
from weibull_core.notices import Notice
from weibull_core.record import Atlas, Detection, Record

FORMAT = "WAsP .lib wind atlas"
MOST_LINES = 2_000
ROUGHEST_FIRST_CLASS = 5  # m


def read_atlas(content: bytes) -> Record | None:
    """It counts its roughness classes, heights and sectors, and then lists that many of each."""
    top = list(map(numbers_in, islice(raw_lines(content), 7)))
    start = next((index for index in range(min(3, len(top) - 3)) if _starts_atlas(*top[index : index + 4])), None)
    if start is None:
        return None
    classes, levels, sectors = map(int, top[start])
    numbers = np.array([n for line in islice(raw_lines(content), start + 1, MOST_LINES) for n in numbers_in(line)])
    roughnesses, heights, rest = np.split(numbers, [classes, classes + levels])
    if len(rest) != classes * (1 + 2 * levels) * sectors or not (abs(numbers) < 1e9).all():
        raise WindfitError(f"The {FORMAT} is cut short or damaged. Download it again.")
    roughnesses = np.where(roughnesses == 0, WATER_ROUGHNESS, roughnesses)
    if not all((np.diff(each, prepend=0) > 0).all() for each in (roughnesses, heights)):
        raise WindfitError(f"In a {FORMAT} the roughness lengths and the heights must rise. Download it again.")
    blocks = rest.reshape(classes, -1, sectors)
    atlas = Atlas(roughnesses, heights, blocks[:, 0], blocks[:, 1::2], blocks[:, 2::2])
    place = re.search(rb"<coordinates>(-?\d+\.?\d*),(-?\d+\.?\d*)", content[:1_000])
    position = on_earth(float(place[2]), float(place[1])) if place else None
    table = mixture_table(_centres(atlas), atlas.shares[0], atlas.scales[0, 0], atlas.shapes[0, 0])
    return Record(
        table, ALL_DIRECTIONS, detection=Detection(FORMAT, columns=(ALL_DIRECTIONS,), position=position), atlas=atlas
    )


def _starts_atlas(counts: list[float], roughnesses: list[float], heights: list[float], shares: list[float]) -> bool:
    if len(counts) != 3 or counts != [len(roughnesses), len(heights), len(shares)]:
        return False
    return len(shares) >= 4 and len(heights) > 0 and len(roughnesses) > 0 and roughnesses[0] < ROUGHEST_FIRST_CLASS


def _centres(atlas: Atlas) -> Floats:
    return np.linspace(0, 360, atlas.shares.shape[1], endpoint=False)


def climate_at(record: Record, roughness: float | None, hub_height: float | None, height: float | None) -> Record:
    """Between the atlas's classes and heights, each figure is linear in the logarithm of the length."""
    atlas = record.atlas
    assert atlas
    lengths = f"{atlas.roughnesses[0]:g} to {atlas.roughnesses[-1]:g} m"
    levels = f"{atlas.heights[0]:g} to {atlas.heights[-1]:g} m"
    if roughness is None or hub_height is None:
        raise WindfitError(
            f"The file is a {FORMAT}, which holds the wind over flat ground of several kinds. Give the site's "
            "roughness "
            f"length ({lengths}) and a hub height ({levels}): --roughness and --hub-height on the command line."
        )
    if height:
        raise WindfitError("A wind atlas has no measurement height. Leave it out, and set the hub height.")
    length = roughness or WATER_ROUGHNESS
    if not (
        atlas.roughnesses[0] <= length <= atlas.roughnesses[-1] and atlas.heights[0] <= hub_height <= atlas.heights[-1]
    ):
        raise WindfitError(
            f"The atlas covers roughness lengths of {lengths} and heights of {levels}. Choose within those."
        )
    by_class, by_level = _weights(atlas.roughnesses, length), _weights(atlas.heights, hub_height)
    scales, shapes = (np.einsum("r,h,rhs->s", by_class, by_level, each) for each in (atlas.scales, atlas.shapes))
    message = (
        f"The atlas gives the wind over flat, even ground with a roughness of {length:g} m. It is a model, not a "
        "measurement: hills, coasts and obstacles at the site can change it greatly."
    )
    notices = (*(one for one in record.notices if one.code != "flat_ground"), Notice("flat_ground", message))
    table = mixture_table(_centres(atlas), by_class @ atlas.shares, scales, shapes)
    return replace(record, data=table, height=hub_height, notices=notices)


def _weights(lengths: Floats, wanted: float) -> Floats:
    return np.array([np.interp(np.log(wanted), np.log(lengths), unit) for unit in np.eye(len(lengths))])
