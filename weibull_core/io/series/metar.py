"""Unpack the wind group of METAR reports, as airports' archives hand them out."""

import io
import re

from weibull_core.io import vocabulary as words
from weibull_core.io.columns.formats import GENERAL, Format, by_header
from weibull_core.io.grids.grid import Grid
from weibull_core.io.grids.separators import raw_lines
from weibull_core.units import SPEED_UNITS

METAR = Format("METAR", height=10, zero_is_variable=True)
TOP_BYTES = 2**15
FEWEST_REPORTS = 0.25  # of the lines; a report may be wrapped, and have its date and a blank line above it

_UNITS = {"KT": "knots", "MPS": "m/s", "KMH": "km/h"}
_REPORT = re.compile(
    r"\b(?P<station>[A-Z][A-Z0-9]{3}) \d{6}Z (?:(?:AUTO|COR|CC[A-Z]|RTD) )*"
    r"(?:(?P<direction>\d{3}|VRB|///)P?(?P<speed>\d{2,3}|//)(?:GP?\d{2,3})?(?P<unit>KT|MPS|KMH)\b)?"
)
_FORECAST = re.compile(r"\bTAF\b|\dZ \d{4}/\d{4} ")
# A report gives only the day and the hour. The archive writes the whole time before it, or on the line above.
_STAMP = re.compile(r"(?:19|20)\d{10}|(?:\d{4}[-/]\d\d[-/]\d\d|\d\d/\d\d/\d{4})[ T]\d\d:\d\d")


def metar_grid(content: bytes) -> Grid | None:
    """Station, time, direction and speed as ordinary columns, or None if the text is not METAR."""
    if not re.search(rb"\dZ ", top := content[:TOP_BYTES]):
        return None
    lines = top.decode(errors="replace").splitlines()
    units = [report["unit"] for line in lines if (report := _REPORT.search(line)) and report["unit"]]
    if len(units) < FEWEST_REPORTS * len(lines) or not units or _has_decoded_speed(lines):
        return None
    unit = _UNITS[max(units, key=units.count)]
    converted, origins, stamp = io.BytesIO(), [0], None
    converted.write(f"Station\tTime\tWind direction\tWind speed ({unit})\n".encode())
    for number, line in enumerate((raw.decode(errors="replace") for raw in raw_lines(content)), 1):
        report = _REPORT.search(line)
        stamp = _STAMP.search(line[: report.start()] if report else line) or stamp
        if not report:
            continue
        if not _FORECAST.search(line):
            cells = report["station"], stamp[0] if stamp else "", *_wind(report, unit)
            converted.write("\t".join(cells).encode() + b"\n")
            origins.append(number)
        stamp = None
    return Grid(converted.getvalue(), origin_rows=[number - 1 for number in origins])


def _has_decoded_speed(lines: list[str]) -> bool:
    """Some archives keep the report in a column, beside the values from it."""
    headers = [names for line in lines[:20] if len(names := re.split(r"[,;\t]", line.replace('"', ""))) > 2]
    return any(
        words.SPEED.search(words.normalised(" ".join(names))) or by_header(names, []) is not GENERAL
        for names in headers
        if not _REPORT.search(" ".join(names))
    )


def _wind(report: re.Match[str], unit: str) -> tuple[str, str]:
    if not (report["speed"] or "").isdecimal():
        return "", ""
    speed = int(report["speed"]) * SPEED_UNITS[_UNITS[report["unit"]]] / SPEED_UNITS[unit]
    return report["direction"] if report["direction"].isdecimal() else "", f"{speed:g}"
