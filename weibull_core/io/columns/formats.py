"""Known formats, as data: how to recognise each, and what its header leaves unsaid."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from weibull_core.notices import Notice


@dataclass(frozen=True)
class Format:
    name: str
    # Patterns for lower-case lines whose cells are joined by commas. Anyone can write anything above a header,
    # so a banner alone never makes a format.
    header: str = ""  # for the row of names
    banner: str = ""  # for the lines above it
    outline: str = ""  # for the top of a file whose layout cannot be found without knowing its format
    # What a column is, in words that the general reader knows, by a pattern for its lower-case name.
    # An empty meaning hides the column. \1 stands for a group of the pattern.
    meanings: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None  # where the format fixes it
    height: float | None = None
    names: Mapping[int, str] = field(default_factory=dict)  # for a format without a header, by position
    height_row: bool = False  # the last header row holds bare numbers, which are heights
    typical_year: bool = False  # each month comes from another year
    zero_is_variable: bool = False  # north is 360, and a direction of 0 is calm or variable
    notices: tuple[Notice, ...] = ()
    levels: str = ""  # finds the line that lists the heights, for which "level 1" and so on stand in a meaning

    def meaning(self, name: str, lines: Sequence[str]) -> str | None:
        for pattern, meaning in self.meanings.items():
            if match := re.fullmatch(pattern, name.lower().lstrip("# ")):
                return self._at_height(match.expand(meaning), lines)
        return None

    def _at_height(self, meaning: str, lines: Sequence[str]) -> str:
        if not self.levels:
            return meaning
        line = next((line for line in lines if re.match(self.levels, line.lower())), "")
        heights = {str(number): height for number, height in enumerate(re.findall(r"\d[\d.]*", line), 1)}
        return re.sub(
            r"level (\d+)", lambda found: f"{heights[found[1]]} m" if found[1] in heights else found[0], meaning
        )


def _names(*names: str) -> dict[int, str]:
    return dict(enumerate(names))


GENERAL = Format("Delimited text")
_SEA_LEVEL, _FAHRENHEIT = "sea level pressure", "temperature (°F)"
_DIRECTION, _CELSIUS, _HECTOPASCAL = "wind direction", "temperature (°C)", "pressure (hPa)"
_NASA_POWER = {
    r"ws(\d+)m_(max|min)": r"\2imum hourly mean wind speed at \1 m (m/s)",
    r"ws(\d+)m": r"wind speed at \1 m (m/s)",
    "ps": "pressure (kPa)",
    "wsc": "wind speed (m/s)",
}

_UNWEIGHTED = Notice("weights_unused", "The column of weights is not used: every reading counts alike.", minor=True)

FORMATS = (
    Format(
        "Windfit series", r"^time,speed,direction,weight$", meanings={"weight": ""}, unit="m/s", notices=(_UNWEIGHTED,)
    ),
    Format("Campbell TOA5", r"^(?:ti?me?stamp|record),", r"\Atoa5,", meanings={"ptemp.*|record": ""}),
    Format("Windographer export", r"^(?:date.?time|time ?stamp),", r"^\W*created .*\bwindographer"),
    Format("NRG text export", r",ch(?:annel)? ?\d", r"nrg export|symphonie|^sdr,|nrg logger"),
    Format(
        "Windcube lidar",
        r",vhm1,",
        meanings={
            r"vhm(\d+)": r"wind speed at level \1 (m/s)",
            r"dvh(\d+)": r"wind speed sd at level \1 (m/s)",
            r"azim(\d+)": r"wind direction at level \1",
            r"avail\.?(\d+)": r"availability at level \1 (%)",
            r"tm|(?:[uvw]m|d[uvw]|vhmax|vhmin)\d+": "",
        },
        levels=r"altitudes",
    ),
    Format("Windcube lidar", r",\d+m wind speed", r"^headersize=|windcube"),
    Format("ZX lidar", r"horizontal wind speed \(m/s\) at \d+ ?m", meanings={"met wind speed.*": ""}),
    Format(
        "EnergyPlus weather (EPW)",
        outline=r"\Alocation,(?s:.*)^data periods,.*\n(?:\d+,){5}",
        names=_names("Year", "Month", "Day", "Hour")
        | {6: "Temperature (°C)", 9: "Pressure (Pa)", 20: "Wind direction", 21: "Wind speed"},
        unit="m/s",
        height=10,
        typical_year=True,
    ),
    Format("TMY3", r"^date \(mm/dd/yyyy\),time \(hh:mm\),etr", height=10, typical_year=True),
    Format(
        "SAM wind resource (.srw)",
        outline=r"^(?:(?:temperature|pressure|speed|direction|dir),){3,}\w+\n.*m/s.*\n(?:\d+,){3}",
        height_row=True,
    ),
    Format("SAM or NSRDB weather", r"^year,month,day,hour", r"^source,.*latitude.*\nnsrdb,", unit="m/s", height=2),
    Format("SAM or NSRDB weather", r"^year,month,day,hour", r"^source,.*latitude", unit="m/s"),
    Format("NREL WIND Toolkit", r"^year,month,day,hour", r"^siteid,.*timezone", unit="m/s"),
    Format("NASA POWER", r"^(?:lat,lon,)?year,(?:mo,dy|doy),.*\bws\d+m\b", meanings=_NASA_POWER),
    Format("NASA POWER", r"\bws(?:\d+m|c)\b", r"nasa/power", meanings=_NASA_POWER),
    Format(
        "MERRA-2",
        r"^(?=.*\bu(?:2|10|50)m\b)(?=.*\b[uvt](?:250|500|850)\b)",
        meanings={r"[uvt](?:250|500|850)": ""},  # hPa
    ),
    Format("PVGIS", r"^time(?:\(utc\))?,.*\bws10m\b", meanings={"sp": "pressure (Pa)"}, unit="m/s"),
    Format(
        "Open-Meteo",
        r"\bwind_?speed_\d+m|\bwind_speed",
        r"^latitude\b(?s:.*)\butc_offset_seconds",
        meanings={r"wind_?speed_(\d+)m_(max|min)\b(.*)": r"\2imum hourly mean wind speed at \1 m\3"},
    ),
    Format(
        "ERA5",
        r"^(?=.*\bu(10|100)\b)(?=.*\bv\1\b)(?=.*\b(?:valid_time|time|latitude|t2m)\b)",
        meanings={r"u(10|100)": r"eastward at \1 m", r"v(10|100)": r"northward at \1 m", "sp": "pressure (Pa)"},
        unit="m/s",
    ),
    Format(
        "ASOS (Iowa Environmental Mesonet)",
        r"^station,(?:station_name,)?valid.*\b(?:sknt|sped)\b",
        meanings={"sknt": "wind speed (knots)", "sped": "wind speed (mph)", "tmpf": _FAHRENHEIT, "tmpc": _CELSIUS},
        height=10,
        zero_is_variable=True,
    ),
    Format(
        "NOAA ISD-Lite",
        outline=r"\A(?=(?s:.*)-9999)(?:(?:19|20)\d\d(?:,\d\d){3}(?:,-?\d+){8}\n){2}",
        names=_names("Year", "Month", "Day", "Hour") | {7: "Wind direction", 8: "Wind speed"},
        unit="0.1 m/s",
        height=10,
    ),
    Format(
        "NOAA GSOD", r"\bwdsp\b.*\bmxspd\b", meanings={"mxspd|stp": "", "temp": _FAHRENHEIT}, unit="knots", height=10
    ),
    Format("NOAA LCD", r"\bhourlywindspeed\b", meanings={"(?:daily|monthly|short).*": ""}, zero_is_variable=True),
    Format(
        "NDBC",
        r"^#?y{2,4},mm,dd,hh,(?:mm,)?(?:wdir|wd|dir),(?:wspd|spd)\b",
        meanings={"bar|baro|pres": _SEA_LEVEL, "gsp|gdr|gtime|mwd": ""},
        unit="m/s",
    ),
    Format(
        "DWD",
        r"^stations_id,mess_datum",
        meanings={
            "f|ff|ff_10|fm": "wind speed (m/s)",
            "fk|mo_fk|fk_ter": "wind speed (Beaufort)",
            "d|dd|dd_10": _DIRECTION,
            "tmk": _CELSIUS,
            "pm": _HECTOPASCAL,
        },
    ),
    Format(
        "KNMI",
        r"^#? ?stn,yyyymmdd",
        meanings={
            "fg|fh|ff": "wind speed (0.1 m/s)",
            "fhx": "maximum hourly mean wind speed (0.1 m/s)",
            "fhn": "minimum hourly mean wind speed (0.1 m/s)",
            "dd|ddvec": _DIRECTION,
            "hh?": "hour",
            "p|pg": _SEA_LEVEL,
            "u|t|tg": "",
        },
        zero_is_variable=True,
    ),
    Format(
        "Météo-France",
        r"^num_poste,.*(?:aaaammjj|\bffm?\b)",
        meanings={"ffm?": "wind speed (m/s)", "dd": _DIRECTION, "pstat": _HECTOPASCAL, "q.+|[fd]x.*|hx.*|u": ""},
        height=10,
    ),
    Format(
        "MeteoSwiss",
        r"\b(?:fkl|fu3)010[zhdm]0\b",
        meanings={"fkl010.0": "wind speed (m/s)", "fu3010.0": "wind speed (km/h)", "dkl010.0": _DIRECTION},
    ),
    Format(
        "Vortex", r"^yyyymmdd,hhmm,m\(m/s\),d\(deg\)", meanings={r"d\(deg\)": _DIRECTION, r"pre\(hpa\)": _HECTOPASCAL}
    ),
    Format(
        "Meteostat",
        r"\bwspd,(?:wspd_source|wpgt)\b|\b(?:prcp|rhum|tavg)\b.*,wspd\b.*\b(?:pres|tsun|coco)\b",
        meanings={"pres": _SEA_LEVEL},
        unit="km/h",
    ),
    Format(
        "rp5",
        r",t,po?0?,p,(?:pa,)?u,dd,ff,",
        meanings={"ff": "wind speed (m/s)", "p[o0]": "pressure (mmHg)", "p": _SEA_LEVEL, "u|pa|vv|ff\\d+": ""},
    ),
    Format("BMKG", r"\bff_avg\b", meanings={"ff_avg": "wind speed (m/s)", "ff_x|ddd_x": ""}),
    Format(
        "Ammonit Meteo",
        r"^date,time,.*\bs1a,",
        meanings={r"s\d+a": "wind speed (m/s)", r"s\d+s": "speed sd", r"d\d+a": _DIRECTION, r"[sd]\d+[xi]": ""},
    ),
)


def by_outline(head: list[list[str]]) -> Format:
    top = _joined(head)
    return next((known for known in FORMATS if known.outline and re.search(known.outline, top, re.MULTILINE)), GENERAL)


def by_header(names: list[str], preamble: list[list[str]]) -> Format:
    header, banner = _joined([names]), _joined(preamble)
    candidates = (known for known in FORMATS if known.header and re.search(known.header, header))
    return next((known for known in candidates if re.search(known.banner, banner, re.MULTILINE)), GENERAL)


def _joined(rows: list[list[str]]) -> str:
    return "\n".join(",".join(row[:200]).rstrip(",").lower()[:4000] for row in rows[:120])
