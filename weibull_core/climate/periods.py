"""The same fits for each year, month, season or hour."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

from weibull_core.arrays import Floats, Integers, Times
from weibull_core.climate.parts import FittedPart, Fitter
from weibull_core.preparation.long_term import LongTerm
from weibull_core.preparation.timing import DAY, MONTH_NAMES, months_of
from weibull_core.record import Readings

GROUPINGS = {
    "year": "Year",
    "month": "Month",
    "year_month": "Year × month",
    "season": "Season",
    "hour": "Hour of day",
    "column": "Column",
    "period": "Period",  # the rows of a table of means
}
SEASON_NAMES = ("Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov")
_NOMINAL_DAYS = {"year": 365, "year_month": 30, "month": 30, "season": 90}
PARTIAL_BELOW = 0.75


def by_time(
    readings: Readings, grouping: str, fitter: Fitter, durations: Floats, factors: Mapping[int, float]
) -> Iterator[Callable[[], FittedPart]]:
    """A task for each period, so that the caller can show progress.

    `durations` are the seconds for which the readings stand, and `factors` scale the speeds of a period, by its key.
    """
    assert readings.times is not None
    dated = np.flatnonzero(~np.isnat(readings.times))
    keys = period_keys(readings.times[dated], grouping).astype(np.int16)
    tally = np.bincount(keys.astype(np.intp) - (first := int(keys.min())))
    distinct, counts = first + np.flatnonzero(tally), tally[tally > 0]
    groups = np.split(dated[np.argsort(keys, kind="stable")], np.cumsum(counts)[:-1])

    def fitted(key: int, group: Integers) -> FittedPart:
        is_partial = durations[group].sum() < PARTIAL_BELOW * _NOMINAL_DAYS.get(grouping, 0) * DAY
        weights = None if readings.weights is None else readings.weights[group]
        mark = "partly covered" if is_partial else ""
        part = fitter.of_readings(_label(key, grouping), len(group), readings.speeds[group], weights, mark)
        return part.scaled(factors[key]) if key in factors else part

    for key, group in zip(distinct.tolist(), groups, strict=True):
        yield partial(fitted, key, group)


def long_term_factors(long_term: LongTerm, grouping: str) -> dict[int, float]:
    """For each month or season, the reference's mean over all its years, over its mean beside the readings."""
    assert long_term.readings.times is not None
    always, beside = period_keys(long_term.times, grouping), period_keys(long_term.readings.times, grouping)
    weights, factors = long_term.time_weights, {}
    for key in np.intersect1d(always, beside).tolist():
        own = beside == key
        if then := np.average(long_term.beside[own], weights=None if weights is None else weights[own]):
            factors[key] = float(long_term.speeds[always == key].mean() / then)
    return factors


def means_by_month_and_hour(readings: Readings, factors: Mapping[int, float]) -> Floats:
    """With a row for each month, scaled by its factor, and a column for each hour. NaN where there is no reading."""
    assert readings.times is not None
    dated = readings.where(~np.isnat(readings.times))
    assert dated.times is not None
    cells = 24 * period_keys(dated.times, "month") + period_keys(dated.times, "hour")
    weights = np.ones(len(cells)) if dated.weights is None else dated.weights
    sums, totals = (np.bincount(cells, each, 288) for each in (weights * dated.speeds, weights))
    means = (sums / np.where(totals > 0, totals, np.nan)).reshape(12, 24)
    return np.array([row * factors.get(month, 1) for month, row in enumerate(means)])


def period_keys(times: Times, grouping: str) -> Integers:
    if grouping == "hour":
        return times.astype("datetime64[h]").astype(np.int64) % 24
    months = months_of(times)
    return {"year": months // 12, "month": months % 12, "year_month": months, "season": (months + 1) % 12 // 3}[
        grouping
    ]


def _label(key: int, grouping: str) -> str:
    match grouping:
        case "year":
            return str(1970 + key)
        case "month":
            return MONTH_NAMES[key]
        case "year_month":
            return str(np.datetime64(key, "M"))
        case "season":
            return SEASON_NAMES[key]
    return f"{key:02}:00"
