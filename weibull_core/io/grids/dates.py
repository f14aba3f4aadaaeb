"""Dates and clock times as text, and the order of day and month."""

import math
import re

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.io import vocabulary as words
from weibull_core.preparation.timing import DAY

ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_CLOCK = re.compile(
    r"(?P<early>[ap]m|午前|午後|오전|오후|上午|下午)? ?(?P<hour>\d{1,2})"
    r"(?:[:h时時](?P<minute>\d\d?)?分?(?::(?P<second>\d\d)(?:[.,]\d+)?)?|"
    r"[._ ](?P<dotted>\d\d)(?:[.]\d\d)?|(?P<tight>\d\d)(?:\d\d)?)?"
    r" ?(?P<half>[ap](?:\.? ?m\.?)?)? ?(?:z|utc|gmt|[a-z]{1,3}t|uhr)? ?"
    r"(?:(?P<sign>[-+])(?P<offset>\d{1,2}):?(?P<offset_minutes>\d\d)?)?"
)
_HALVES = {"午前": "a", "午後": "p", "오전": "a", "오후": "p", "上午": "a", "下午": "p"}
# These are also run by Arrow's regular expressions, so they keep to their syntax.
_DATE_THEN_CLOCK = (
    r"^\s*(?P<date>[0-9]{8}|[^:]*?[0-9日일.])(?:[ T_,:]+|$)"
    r"(?P<clock>(?:(?:[AaPp][Mm]|午前|午後|오전|오후|上午|下午) ?)?[0-9]{1,2}[:h时時].*|[0-9]{1,2} ?[AaPp][Mm].*|)$"
)
_DATE_THEN_BARE_CLOCK = r"^\s*(?P<date>[0-9]{8}|[0-9]+[-/.][0-9]+[-/.][0-9]+)[ T_:]+(?P<clock>[0-9].*)$"
# With any separator, only a year of four digits tells this from a version or an address.
_YEAR, _NUMBER, _MONTH = "(?:1[89]|20)[0-9]{2}", "[0-9]{1,2}", "(?:[0-9]{1,2}|[A-Za-z]{3,9})"
_DATE_THEN_HOUR = (
    rf"^\s*(?P<date>{_YEAR}[0-9]{{4}}|{_YEAR}[-/._ ]{_MONTH}[-/._ ]{_NUMBER}|{_MONTH}[-/._ ]{_MONTH}[-/._ ]{_YEAR})"
    rf"[-/._ ,;:|T]+(?P<clock>{_NUMBER}(?:[:hHzZ].*|[._ ]?[0-9]{{2}}| ?UTC)?)$"
)
SPLITS = (_DATE_THEN_BARE_CLOCK, _DATE_THEN_HOUR, _DATE_THEN_CLOCK)
ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[ T](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_DATE_SHAPE = re.compile(
    r"\d{1,4}(?: ?[-/.年月년월] ?\d{1,4}){2}[日일.]?|\d{4} ?[-/年] ?\d\d?月?|\d\d?/\d{4}|"
    r"\d\d?[ _]\d\d?[ _](?:1[89]|20)\d\d|(?:1[89]|20)\d\d[ _]\d\d?[ _]\d\d?"
)


def split_timestamp(cell: str) -> tuple[str, str]:
    match = next(filter(None, (re.match(pattern, cell) for pattern in SPLITS)), None)
    return (match["date"], match["clock"]) if match else (cell, "")


def looks_like_time(cell: str) -> bool:
    if ISO_TIME.fullmatch(cell) or is_clock(cell):
        return True
    date, clock = split_timestamp(cell)
    if clock:
        return date_fields(date) is not None and not math.isnan(clock_seconds(clock))
    return not date.isdecimal() and date_fields(date) is not None


def is_clock(cell: str) -> bool:
    return bool(re.search(r"^\D{0,3}\d\d?(?:[:h时時]| ?[AaPp]\.?[Mm])", cell)) and not math.isnan(clock_seconds(cell))


def clock_seconds(cell: str) -> float:
    """Seconds after midnight on the file's own clock; 24:00 is the next midnight. NaN if unreadable."""
    text = " ".join(words.folded(cell).split())
    if not text:
        return 0.0
    if not (match := _CLOCK.fullmatch(text)):
        return math.nan
    hour, minute = int(match["hour"]), int(match["minute"] or match["dotted"] or match["tight"] or 0)
    if half := match["half"] or match["early"]:
        hour = hour % 12 + (12 if _HALVES.get(half, half[0]) == "p" else 0)
    seconds = 3600 * hour + 60 * minute + int(match["second"] or 0)
    return seconds if minute < 60 and seconds <= DAY else math.nan


def utc_offset(cell: str) -> float:
    """The seconds by which the clock is ahead of UTC, or 0 where it does not say."""
    match = re.search(r"([-+])(\d\d):?(\d\d)?$", cell.strip())
    return int(f"{match[1]}1") * (3600 * int(match[2]) + 60 * int(match[3] or 0)) if match else 0


def date_fields(cell: str) -> tuple[int, int, int, tuple[str, ...]] | None:
    """A date's three numbers as written, and the orders that its spelling allows."""
    text = _WEEKDAY.sub("", words.folded(cell).strip())
    if re.fullmatch(r"(?:1[89]|20)\d{6}", text):
        return int(text[:4]), int(text[4:6]), int(text[6:]), ("ymd",)
    tokens = [token for token in re.findall(r"\d{1,5}|[a-zа-я]+", text) if token not in ("st", "nd", "rd", "th", "de")]
    named = [index for index, token in enumerate(tokens) if not token.isdecimal()]
    if named:
        if len(named) > 1 or len(tokens) not in (2, 3) or not (month := words.month_number(tokens[named[0]])):
            return None
        tokens[named[0]] = str(month)
    elif not _DATE_SHAPE.fullmatch(text):
        return None
    if len(tokens) == 2:  # a month of a year
        year, month_text = sorted(tokens, key=len, reverse=True)
        return (int(year), int(month_text), 1, ("ymd",)) if len(year) == 4 and int(month_text) <= 12 else None
    if len(tokens[0]) == 4:
        orders: tuple[str, ...] = ("ymd",)
    elif named:
        orders = ("mdy",) if named[0] == 0 else ("dmy",)
    else:
        orders = ("dmy", "mdy") if len(tokens[2]) == 4 else ("dmy", "mdy", "ymd")
    return int(tokens[0]), int(tokens[1]), int(tokens[2]), orders


def epoch_days(years: Floats, months: Floats, days: Floats) -> Floats:
    """Days since 1970, with NaN for a date that does not exist. Two-digit years run from 1950 to 2049."""
    years = np.where(years < 100, np.where(years < 50, 2000, 1900) + years, years)
    valid = (years >= 1700) & (years <= 2200) & (months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)
    month = np.where(valid, (years - 1970) * 12 + months - 1, 0).astype(np.int64)
    earliest = month.min(initial=0)
    starts = np.arange(earliest, month.max(initial=0) + 2).astype("datetime64[M]").astype("datetime64[D]").astype(float)
    result = starts[month - earliest] + days - 1
    return np.where(valid & (result < starts[month - earliest + 1]), result, np.nan)


def days_by_order(dates: list[str]) -> dict[str, Floats]:
    """The days since 1970 under each order that the spellings leave open."""
    fields = [date_fields(date) or (0, 0, 0, ("ymd",)) for date in dates]
    numbers = np.array([field[:3] for field in fields], dtype=float).reshape(-1, 3)
    open_orders = {order for field in fields if len(field[3]) > 1 for order in field[3]}
    results = {}
    for order in [order for order in ORDER_NAMES if order in open_orders] or [""]:
        chosen = [order if order in field[3] else field[3][0] for field in fields]
        positions = np.array([[each.index(part) for part in "ymd"] for each in chosen]).reshape(-1, 3)
        results[order] = epoch_days(*np.take_along_axis(numbers, positions, axis=1).T)
    return results


def settle_order(candidates: dict[str, Floats], has_clock: bool) -> tuple[str, bool]:
    """The order under which most dates exist and follow one another, and whether the dates prove it."""
    invalid = {order: int(np.isnan(days).sum()) for order, days in candidates.items()}
    possible = [order for order in candidates if invalid[order] == min(invalid.values())]

    def roughness(order: str) -> float:
        steps = np.abs(np.diff(candidates[order][~np.isnan(candidates[order])]))
        # Readings within the day should go on to the next day; others only need an even step.
        return float(steps.mean() / (1 if has_clock else max(np.median(steps), 1))) if len(steps) else 0.0

    smoothest = min(map(roughness, possible))
    close = [order for order in possible if roughness(order) <= 2 * smoothest]
    agree = all(np.array_equal(candidates[order], candidates[close[0]], equal_nan=True) for order in close)
    return close[0], agree


def nominal_year(has_leap_day: bool) -> int:
    return 2000 if has_leap_day else 2001
