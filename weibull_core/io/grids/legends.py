"""What the lines above and below the data say: of the columns, and of the site."""

import re
from collections.abc import Sequence

from weibull_core.io import vocabulary as words
from weibull_core.io.grids.header_facts import is_unit
from weibull_core.io.grids.numbers import parse_number

Rows = list[list[str]]

_NUMBERED = re.compile(
    r"[#%!\s]*(?:(?:data )?(?:field|col(?:umn|onne|umna)?|spalte|campo|kolom)s?\.? ?(\d[\d ,-]*)[:=.)\s]"
    r"|(\d{1,3}) ?[:=.)-] )\s*-?\s*([^\W\d].*)",
    re.IGNORECASE,
)
_COORDINATE = re.compile(
    r"(?i)\b((?:lat(?:itude)?|lon(?:g|gitude)?)\b(?: ?\([^)]*\))?)[\":= ]+"
    r"((?:[NSEW] ?)?-?\d(?:[\d.°º'′\"″:]|,(?=\d)| (?=\d))*(?: ?(?:deg\w* ?)?[NSEW](?:orth|outh|ast|est)?\b)?)"
)
_PLACE_KEYS = {
    "latitude": r"lat(?:itude?)?|breite",
    "longitude": r"lon(?:g|gitude?)?|lange",
    "site": r"(?:site|station|location|mast|tower|wmo|estacion|estacao|standort)s?"
    r"(?: ?(?:id|name|number|no|code|description))?"
    r"|stn|num poste|siteid|indicativo|id wmo",
    "elevation": r"(?:site |station )?(?:elevation|elev|altitude?|stationshohe)|station height",
}


def lines_of(rows: Rows) -> list[str]:
    return [" ".join(cell for cell in row if cell) for row in rows]


def named_legend(lines: list[str], names: list[str]) -> dict[str, str]:
    """Lines that start with a column's name and explain it, by that name in lower case."""
    wanted = {name.lower().lstrip("# ") for name in names}
    legend = {}
    for line in lines:
        match = re.match(r"[#\s]*(?:\d\d-\d\d\s+)?([^\s:=]+)(?:\s*[:=]|\s+-\s|\s{2,}|(?<=[A-Z\d])\s)[\s-]*(\S.*)", line)
        if match and match[1].lower() in wanted:
            legend[match[1].lower()] = match[2]
        elif (match := re.match(r"[#\s]*([^:=]{1,80}?)(?:\s*[:=]|\s+-\s)[\s-]*(\S.*)", line)) and match[
            1
        ].lower() in wanted:
            legend[match[1].lower()] = match[2]  # a name of several words needs a plain separator
    return legend


def sheet_legend(rows: Sequence[list[str]], names: list[str]) -> dict[str, str]:
    """Rows of another sheet that start with a column's name, perhaps after a number, and explain it."""
    wanted, legend = {name.lower() for name in names if name}, {}
    for row in rows:
        cells = [cell for cell in row if cell]
        keys = [cell.lower().strip(" :=-") for cell in cells]
        if sum(key in wanted for key in keys) == 1 and (at := [key in wanted for key in keys].index(True)) < 2:
            legend[keys[at]] = " ".join(f"({cell})" if is_unit(cell) else cell for cell in cells[at + 1 :])
    return named_legend(lines_of([row for row in rows if sum(map(bool, row)) == 1]), names) | legend


def channel_legend(rows: Rows, names: list[str]) -> dict[str, str]:
    """Blocks of keys and values that describe a logger's channels, for names like CH1Avg or Ch402_Avg_m/s."""
    channels: dict[int, list[str]] = {}
    facts: list[str] = []
    for line in lines_of(rows):
        if opening := re.fullmatch(r"(?i)\[?channel[ #:=]*(\d{1,4})\]?", line):
            facts = channels[int(opening[1])] = []
        elif fact := re.fullmatch(r"(?i)(description|height|units?)[ :=]+(.*)", line):
            value = " ".join(fact[2].split())
            if fact[1].lower().startswith("unit"):
                facts.append(f"({value})")
            elif fact[1].lower() == "height" and re.fullmatch(r"[\d.,]+", value):
                facts.append(f"{value} m")
            else:  # a sensor's make may be "Maximum #40", which says nothing of the column's statistic
                facts.append(re.sub(r"(?i)\b(?:max\w*|std|standard)\b", "", value))
    numbered = {name: re.match(r"(?i)ch(?:annel)?[ _]?(\d{1,4})(?!\d)", name) for name in names}
    return {name.lower(): " ".join(channels[int(m[1])]) for name, m in numbered.items() if m and int(m[1]) in channels}


def is_numbered_entry(row: list[str]) -> bool:
    return bool(_NUMBERED.fullmatch(lines_of([row])[0][:300]))


def numbered_legend(rows: Rows, width: int) -> dict[int, str]:
    """Names by position, from lines like "Column 3: Speed". An entry for several columns runs through the levels."""
    lines = lines_of(rows)
    names = {}
    for entry in filter(None, (_NUMBERED.fullmatch(line[:300]) for line in lines)):
        spans = re.findall(r"(\d{1,4})(?: ?- ?(\d{1,4}))?", entry[1] or entry[2])
        columns = [number - 1 for low, high in spans for number in range(int(low), int(high or low) + 1)]
        heights = _levels(lines, len(columns))
        for position, column in enumerate(columns):
            names[column] = f"{entry[3]} at {heights[position]:g} m" if heights else entry[3]
    return names if len(names) > 1 and min(names) == 0 and max(names) <= width else {}


def _levels(lines: list[str], count: int) -> list[float]:
    text = "\n".join(lines).lower()
    ends = [re.search(rf"{word} (?:level|height)[^=:\n]*[=:] ?(\d{{1,4}})", text) for word in ("lowest", "highest")]
    if count < 2 or not (ends[0] and ends[1]):
        return []
    low, high = float(ends[0][1]), float(ends[1][1])
    interval = re.search(r"interval ?\(m\)[^=:\n]*[=:] ?(\d{1,4})", text)
    step = (high - low) / (count - 1)
    return [] if interval and float(interval[1]) != step else [low + step * level for level in range(count)]


def place_key(name: str) -> str | None:
    """Which fact about a site the name stands for."""
    plain = words.normalised(re.sub(r"[(\[].*", "", name))
    return next((key for key, pattern in _PLACE_KEYS.items() if re.fullmatch(pattern, plain)), None)


def site_facts(rows: Rows) -> dict[str, str]:
    """The site's name, position and elevation: from keys beside their values, or from a row of keys above them."""
    pairs: list[tuple[str, str]] = []
    for row, below in zip(rows[:200], [*rows[1:200], []], strict=False):
        cells = [cell for cell in row if cell]
        if (
            len(cells) > 2
            and len(below) >= len(row) - row.count("")
            and sum(bool(place_key(cell)) for cell in cells) > 1
        ):
            pairs += zip(row, below, strict=False)
        elif len(cells) > 1 and place_key(cells[0]):
            pairs.append((cells[0], " ".join(cells[1:])))
        else:
            line = " ".join(cells)[:300]
            pairs += _COORDINATE.findall(line)
            pairs += re.findall(r"^\W*([^:=]+)[:=]\s*(.+)", line)
    facts: dict[str, str] = {}
    for name, value in pairs:
        if (key := place_key(name)) and (value := re.sub(r"^[ :]*(?:-+(?![\d.]) *)?", "", value).rstrip(" :-")):
            facts.setdefault(key, with_side(name, value))
    return facts


def with_side(name: str, value: str) -> str:
    """Under a name like "Longitude (°W)", a positive number lies to the west."""
    side = re.search(r"(?i)[(\[](?:°|deg\w*)?[ _]?([SW])(?:outh|est)?[)\]]", name)
    return f"{value} {side[1].upper()}" if side and value[-1:].isdigit() else value


def elevation_of(facts: dict[str, str]) -> float | None:
    """In m."""
    match = re.match(r"(-?\d[\d.,]*) ?(ft|feet)?", facts.get("elevation", ""))
    elevation = parse_number(match[1]) * (0.3048 if match[2] else 1) if match else None
    return elevation if elevation is not None and -450 < elevation < 6000 else None
