"""Read WAsP's observed wind climates: .tab, and the XML of .owc and .omwc."""

import math
import re
from itertools import islice
from xml.etree.ElementTree import Element

import numpy as np

from weibull_core import limits
from weibull_core.errors import WindfitError
from weibull_core.io.containers.xml import xml_number
from weibull_core.io.grids.numbers import parse_number
from weibull_core.io.grids.position import on_earth, position_of
from weibull_core.io.grids.separators import raw_lines
from weibull_core.io.tables.class_edges import require_class_limits, too_many_classes
from weibull_core.io.tables.climate import Climate
from weibull_core.io.tables.reading import sum_notices
from weibull_core.notices import Effect, Notice


def read_tab(content: bytes) -> Climate | None:
    """None if the text is not laid out as a .tab file."""
    top = [numbers_in(line) for line in islice(raw_lines(content), 10)]
    start = next((index for index in range(len(top) - 3) if _starts_tab(top[index : index + 4])), None)
    if start is None:
        return None
    (north, east, height), (sector_count, factor, offset, *_), shares = top[start : start + 3]
    has_shares = len(shares) == sector_count  # without them, the rows are counts
    rows = _class_rows(content, start + 2 + has_shares, int(sector_count) + 1)
    totals, notices = rows[:, 1:].sum(axis=0), []
    if has_shares:
        notices += sum_notices(sum(shares), 100, "sector frequencies")
        if any(
            share and not math.isclose(total, 1000, rel_tol=0.02) for share, total in zip(shares, totals, strict=True)
        ):
            message = "Some sectors do not sum to 1,000 per mille. Each is scaled to fit; check that the file is whole."
            notices.append(Notice("percent_sum", message))
    if factor != 1:
        message = (
            f"The file's speed factor is {factor:g}, and the speeds are multiplied by it. Some programs ignore it."
        )
        notices.append(Notice("speed_factor", message, effect=Effect.of_factor(1 / factor)))
    centres = offset + 360 * np.arange(sector_count) / sector_count
    edges = np.append(0, rows[:, 0]) * factor
    return Climate(
        "WAsP .tab",
        edges,
        centres,
        np.array(shares) if has_shares else totals,
        rows[:, 1:],
        height,
        notices,
        on_earth(north, east),
    )


def numbers_in(line: bytes) -> list[float]:
    text = line[:20_000].decode(errors="replace").replace('"', "").strip().strip(",;")
    cells = re.split(r"[\s;]+", text)
    if len(cells) == 1 or ", " in text:
        cells = re.split(r"[\s,]+", text)
    return [parse_number(cell) for cell in cells if cell]


def _starts_tab(lines: list[list[float]]) -> bool:
    place, sectors, shares, first_class = lines
    if (
        len(place) != 3
        or len(sectors) not in (3, 4)
        or not all(abs(number) < 1e12 for line in lines for number in line)
    ):
        return False
    is_counted = len(shares) == len(first_class) > 4 and 0 < shares[0] < first_class[0]
    return sectors[0] == len(shares) - is_counted == len(first_class) - 1 and sectors[1] > 0


def _class_rows(content: bytes, start: int, width: int) -> np.ndarray:
    rows = []
    for number, line in enumerate(islice(raw_lines(content), start, None), start + 1):
        if not (row := numbers_in(line)):
            continue
        if len(row) != width or not all(abs(value) < 1e12 for value in row):
            raise WindfitError(f"Line {number} of the .tab file should hold an upper edge and {width - 1} frequencies.")
        rows.append(row)
        if len(rows) > limits.CLASSES:
            raise too_many_classes(content.count(b"\n") - start)
    return np.array(rows)


def read_owc(root: Element) -> Climate:
    winds = list(root.iter("ObservedWind"))
    if not winds:
        if root.tag == "WindTurbineGenerator":
            raise WindfitError("The file is a WAsP power curve, not wind data. Give it as the turbine.")
        if "WindClimate" in root.tag or "Atlas" in root.tag:
            raise WindfitError(
                "The file is a WAsP wind atlas in XML. Export it as .lib, or open the observed wind climate."
            )
        raise WindfitError("The file is XML, but no WAsP wind climate. Open it in a spreadsheet and save it as CSV.")
    bins = [[one for one in wind.iter() if "UpperSpeedBound" in one.attrib] for wind in winds]
    uppers = [[xml_number(one, "UpperSpeedBound") for one in sector] for sector in bins]
    longest = max(uppers, key=len)
    if not longest or len(winds) > 360 or any(own != longest[: len(own)] for own in uppers):
        raise WindfitError("The sectors of the wind climate do not share one set of speed classes. Export it as .tab.")
    require_class_limits(np.array([0, *longest]))
    rows = np.zeros((len(longest), len(winds)))
    for index, sector in enumerate(bins):
        rows[: len(sector), index] = [xml_number(one, "Frequency") for one in sector]
    centres, shares = (
        np.array([xml_number(wind, name) for wind in winds]) for name in ("CentreAngleDegrees", "SectorFrequency")
    )
    height = next((xml_number(one, "HeightAGL") for one in root.iter() if "HeightAGL" in one.attrib), 0)
    notices = sum_notices(float(shares.sum()), 1 if shares.sum() < 10 else 100, "sector frequencies")
    places = (position_of({name.lower(): value for name, value in one.attrib.items()}) for one in root.iter())
    edges, position = np.array([0, *longest]), next(filter(None, places), None)
    return Climate("WAsP observed wind climate", edges, centres, shares, rows, height, notices, position)
