"""Recognise a flow model's wind climate file, and make a record of it."""

from itertools import islice

import numpy as np

from weibull_core.errors import WindfitError
from weibull_core.io.containers.xml import xml_root
from weibull_core.io.grids.separators import raw_lines
from weibull_core.io.tables.atlas import read_atlas
from weibull_core.io.tables.class_edges import require_class_limits
from weibull_core.io.tables.reading import ALL_DIRECTIONS, table_notices
from weibull_core.io.tables.wasp import read_owc, read_tab
from weibull_core.io.tables.windsim import read_wws
from weibull_core.record import HEIGHT_RANGE, Detection, FrequencyTable, ReadOptions, Record
from weibull_core.units import SPEED_UNITS


def read_wind_climate(content: bytes, options: ReadOptions) -> Record | None:
    """None if the text is none of these formats."""
    if atlas := read_atlas(content):
        return atlas
    root = xml_root(content)
    if not (climate := read_owc(root) if root is not None else read_tab(content) or read_wws(content)):
        return None
    unit = options.unit or "m/s"
    edges = climate.edges * SPEED_UNITS[unit]
    if not (np.diff(edges) > 1e-9).all() or climate.shares.min() < 0 or climate.rows.min() < 0:
        raise WindfitError(
            f"In a {climate.format} file the upper edges must rise from above 0, and nothing may be negative."
        )
    require_class_limits(edges)
    totals = climate.rows.sum(axis=0)
    weighted = climate.rows / np.where(totals > 1e-12, totals, 1) * climate.shares
    by_direction = dict(zip((climate.centres % 360).tolist(), weighted.T, strict=True))
    table = FrequencyTable(edges, weighted.sum(axis=1), by_direction=by_direction if len(by_direction) >= 4 else {})
    height = options.height or (climate.height if HEIGHT_RANGE[0] <= climate.height <= HEIGHT_RANGE[1] else None)
    lines = islice(raw_lines(content[:20_000]), 20) if root is None else ()
    preview = tuple(tuple(line.decode(errors="replace").split()) for line in lines)
    detection = Detection(climate.format, columns=(ALL_DIRECTIONS,), preview=preview, position=climate.position)
    return Record(
        table, ALL_DIRECTIONS, unit, height, (*climate.notices, *table_notices(table, unit)), detection=detection
    )
