"""On real hourly records: long-term months, daily means restored, and the 50-year wind of a few years."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.findings import Finding
from benchmarks.sites import PAIRS, STATIONS, cut, years_between
from weibull_core import analyse, read

HOURLY = (*STATIONS, "haute-borne-era5", "haute-borne-merra2", "mast-merra2")
# RMS errors [%] of the monthly mean and power density by an independent implementation, in the order of PAIRS.
MONTHS_BY_TRIAL = ((4.6, 18), (6.1, 19), (7.4, 24), (2.8, 12))
LENGTHS = (1, 2, 5)  # years
MONTHS_MISSING = (2, 4, 6)


def months(folder: Path) -> Iterator[Finding]:
    for (site, other, first, _), expected in zip(PAIRS, MONTHS_BY_TRIAL, strict=True):
        record, reference = read(folder / f"{site}.csv.gz"), cut(folder / f"{other}.csv.gz", first)
        truth = _by_month(record, **years_between(first, first + 19))
        spans = [years_between(year, year) for year in range(first, first + 20)]
        raw = np.array([_by_month(record, **span) for span in spans])
        corrected = np.array([_by_month(record, reference=reference, **span) for span in spans])
        before, after = (100 * np.sqrt(((each / truth - 1) ** 2).mean(axis=(0, 1))) for each in (raw, corrected))
        for name, plain, error, bound in zip(("mean", "power density"), before, after, expected, strict=True):
            name = f"{site} by {other}, RMS error of the monthly {name} (%)"
            yield Finding(name, error, round(1.1 * bound, 2), detail=f"as measured {plain:.1f}")
        raised = sum(
            one["code"] == "clock_changed"
            for span in spans
            for one in _result(record, reference=reference, **span)["warnings"]
        )
        yield Finding(f"{site} by {other}, years with a false change of clock", raised, 0)


def _by_month(record: object, **options: Any) -> np.ndarray:
    found = _result(record, periods=True, **options)["periods"]["month"]
    return np.array([(month["mean"], month["power_density"]) for month in found])


def daily_means(folder: Path) -> Iterator[Finding]:
    for site in HOURLY:
        frame = pd.read_csv(folder / f"{site}.csv.gz", index_col=0, parse_dates=True)
        hourly = frame[read(folder / f"{site}.csv.gz").column]
        days = hourly.resample("D").agg(["mean", "max", "min"]).round(2)
        days.columns = [f"{name} wind speed (m/s)" for name in ("Mean", "Maximum hourly", "Minimum hourly")]
        record, truth = read(days.to_csv().encode()), _figures(_result(hourly))
        (k, power, energy), plain = (
            100 * (_figures(_result(record, spread_days=each)) / truth - 1) for each in (True, False)
        )
        detail = f"k {k:+.1f}, yield {energy:+.1f}; as daily means k {plain[0]:+.0f}, power density {plain[1]:+.0f}"
        yield Finding(f"{site}, days spread: error in power density (%)", power, 3, -3, detail)


def _figures(data: dict[str, Any]) -> np.ndarray:
    observed = data["observed"]
    return np.array([data["export"]["k"], observed["power_density"], observed["energy"]["annual_energy"]])


def fifty_year_winds(folder: Path) -> Iterator[Finding]:
    """Each stretch of years against the whole record's Gumbel value."""
    records = {site: read(folder / f"{site}.csv.gz") for site in HOURLY}
    truths = {site: _result(record)["extreme_wind"]["speed"] for site, record in records.items()}
    alone: list[tuple[str, str | None, int, int]] = [(site, None, 1996, 2024) for site in STATIONS]
    alone += [(site, None, 2000, 2016) for site in HOURLY[4:]]
    paired = [(site, other, first, first + 19) for site, other, first, _ in PAIRS]
    for method, cases in (("storm peaks", alone), ("with a reference", paired)):
        for length in LENGTHS:
            found = []
            for site, other, first, last in cases:
                for year in range(first, last - length + 2, length):
                    span = years_between(year, year + length - 1)
                    extreme = _result(records[site], reference=other and records[other], **span)["extreme_wind"]
                    found.append((extreme["speed"] / truths[site] - 1, extreme["standard_error"] / truths[site]))
            yield _coverage(f"{method}, {length}-year record", found)


def with_months_missing(folder: Path) -> Iterator[Finding]:
    """Each year with a run of months cut out, against the whole record's Gumbel value."""
    rng, found = np.random.default_rng(0), dict[int, list[tuple[float, float]]]()
    for site in HOURLY:
        frame = pd.read_csv(folder / f"{site}.csv.gz", index_col=0, parse_dates=True)
        speeds = frame[read(folder / f"{site}.csv.gz").column]
        truth = _result(speeds)["extreme_wind"]["speed"]
        for year, missing in product(range(2000, 2017), MONTHS_MISSING):
            own = speeds.loc[str(year)]
            extreme = _result(own[(own.index.month - rng.integers(12)) % 12 >= missing])["extreme_wind"]
            found.setdefault(missing, []).append((extreme["speed"] / truth - 1, extreme["standard_error"] / truth))
    for missing, cases in found.items():
        yield _coverage(f"a year with {missing} months missing", cases)


def _coverage(case: str, found: list[tuple[float, float]]) -> Finding:
    errors, stated = 100 * np.array(found).T
    detail = f"bias {errors.mean():+.1f}, RMS error {np.sqrt((errors**2).mean()):.1f}, {len(errors)} cases"
    coverage = 100 * np.mean(np.abs(errors) <= 1.96 * stated)
    return Finding(f"50-year wind, {case}: coverage (%)", coverage, at_least=90, detail=detail)


def _result(source: object, **options: Any) -> dict[str, Any]:
    return analyse(source, estimators=["mom"], **options).to_dict()
