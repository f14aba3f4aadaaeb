"""Fitting, reading and intervals, each beside its peer."""

import gzip
import math
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.csv
from scipy import stats

import weibull_core
from benchmarks.findings import Finding, seconds, time_ratio
from benchmarks.winds import TWENTY_YEARS, correlated_weibull, write_mast
from weibull_core import analyse, read
from weibull_core.arrays import Floats
from weibull_core.samples import SAMPLE_SITES

RESAMPLES = 1_000


def run() -> Iterator[Finding]:
    rng = np.random.default_rng(0)
    distinct = correlated_weibull(rng, TWENTY_YEARS, 0.98)
    rounded = np.maximum(distinct.round(2), 0.01)  # SciPy cannot take a calm
    for name, speeds, target in (("at 0.01 m/s", rounded, 0.1), ("all distinct", distinct, 1)):
        yield time_ratio(f"analyse / SciPy fit, {name}", partial(_analyse, speeds), partial(_scipy_fit, speeds), target)

    dated = pd.Series(rounded, pd.date_range("2000", periods=len(rounded), freq="10min"))
    by_period = partial(_analyse, dated, periods=True)
    yield time_ratio("every period with all measures / SciPy fit", by_period, partial(_scipy_fit, rounded), 1.5)
    with tempfile.TemporaryDirectory() as folder:
        for name, time_format in (("ISO times", "%Y-%m-%d %H:%M:%S"), ("day-first times", "%d/%m/%Y %H:%M")):
            path = write_mast(Path(folder) / "mast.csv", TWENTY_YEARS, time_format=time_format)
            plain = partial(pd.read_csv, path, parse_dates=["Time"], **({} if "ISO" in name else {"dayfirst": True}))
            yield time_ratio(f"read / pandas.read_csv, {name}", partial(read, path), plain, 1.0)
            formats = pyarrow.csv.ConvertOptions(timestamp_parsers=[pyarrow.csv.ISO8601, time_format])
            limit = partial(pyarrow.csv.read_csv, path, convert_options=formats)
            yield time_ratio(f"read / pyarrow.csv.read_csv, {name}", partial(read, path), limit, math.inf)
            yield time_ratio(
                f"read with every channel / pandas.read_csv, {name}", partial(_read_all, path), plain, math.inf
            )

    year = rounded[: TWENTY_YEARS // 20]
    own = seconds(lambda: analyse(year, estimators=["mlm"], intervals=True, resamples=RESAMPLES).to_dict())
    other = seconds(lambda: [_scipy_fit(rng.choice(year, len(year))) for _ in range(RESAMPLES)])
    yield Finding("mlm intervals / 1,000 SciPy fits", own / other, 0.02, detail=f"{own:.2f} s beside {other:.1f} s")
    everything = partial(_analyse, year, intervals=True)
    yield time_ratio("intervals of all estimators / SciPy fit", everything, partial(_scipy_fit, year), 15)
    yield from _mast()
    yield from _files()


def _mast() -> Iterator[Finding]:
    site = next(site for site in SAMPLE_SITES.values() if site.reference)
    files = [Path(weibull_core.__file__).parent / "data" / str(name) for name in (site.file, site.reference)]
    mast, reference = map(read, files)
    peer = partial(_scipy_fit, pd.read_csv(files[0], skiprows=[1])["Spd80mN"].dropna().to_numpy())
    options: dict[str, Any] = {"clean": "all", "merge_booms": True, "intervals": True}
    name = "the mast cleaned and corrected, with intervals"
    yield time_ratio(f"{name} / SciPy fit", partial(_analyse, mast, reference=reference, **options), peer, 30)
    yield time_ratio(
        f"{name}, from its files / SciPy fit", partial(_analyse, files[0], reference=files[1], **options), peer, 30
    )
    reported = {
        "mast": {"source": mast, "reference": reference},
        "Sand Point": {"source": read(files[0].with_name("sand-point.csv"))},
    }
    for name, arguments in reported.items():
        brief, full = (partial(_report, is_brief, arguments) for is_brief in (True, False))
        yield time_ratio(f"brief / full PDF report, {name}", brief, full, 1 / 3)


def real_mast(sites: Path) -> Iterator[Finding]:
    yield _from_path("the real mast", gzip.decompress((sites / "mast.csv.gz").read_bytes()), 3)


def _from_path(name: str, content: bytes, at_most: float) -> Finding:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "mast.csv").write_bytes(content)
        ours, peer = partial(_analyse, path), partial(pd.read_csv, path, parse_dates=[0])
        return time_ratio(f"{name} from its path to to_dict() / pandas.read_csv", ours, peer, at_most, runs=40)


def _files() -> Iterator[Finding]:
    site = next(site for site in SAMPLE_SITES.values() if site.reference)
    header, _, *rows = gzip.decompress(site.source().content).splitlines(keepends=True)
    with tempfile.TemporaryDirectory() as folder:
        yield _from_path("the sample mast", b"".join([header, *rows]), math.inf)
        days = [Path(folder) / f"day-{number:03}.csv" for number in range(365)]
        for number, day in enumerate(days):
            day.write_bytes(b"".join([header, *rows[144 * number : 144 * (number + 1)]]))

        def joined_by_pandas() -> object:
            return pd.concat([pd.read_csv(day, parse_dates=[0]) for day in days])

        def joined_as_text() -> object:
            return pd.concat([pd.read_csv(day) for day in days])

        yield time_ratio("365 daily files / read_csv and concat", partial(read, days), joined_by_pandas, 3)
        yield time_ratio("365 daily files / the same without dates", partial(read, days), joined_as_text, 3)


def _report(brief: bool, arguments: dict[str, Any]) -> bytes:
    return analyse(**arguments, intervals=True).report("pdf", brief=brief)


def _analyse(source: object, **options: Any) -> object:
    return analyse(source, **options).to_dict()


def _read_all(path: Path) -> object:
    channels = read(path).channels
    return channels and channels.load(channels.sensors)


def _scipy_fit(speeds: Floats) -> object:
    return stats.weibull_min.fit(speeds, floc=0)
