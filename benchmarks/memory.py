"""Growth with the length of the record, and the server's memory over many uploads."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.findings import Finding
from benchmarks.winds import TWENTY_YEARS, write_mast
from scripts.dashboard_driver import Visitor, chromium, serve

UPLOADS = 50
# A process of its own, so that the peak is this file's. Linux alone reports a peak that a child does not inherit.
_MEASURE = """
import json, re, sys, time
import pandas, weibull_core
def status(name):
    return 1024 * int(re.search(name + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
idle, start = status("VmRSS"), time.perf_counter()
weibull_core.analyse(weibull_core.read(sys.argv[1])).to_dict()
print(json.dumps([time.perf_counter() - start, status("VmHWM") - idle]))
"""


def run() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mast.csv"
        (time, peak, size), (long_time, long_peak, long_size) = (_measured(path, n * TWENTY_YEARS) for n in (1, 10))
        yield Finding("time, 10 N / N", long_time / time, 12, detail=f"{long_time:.1f} s beside {time:.2f} s")
        yield Finding("peak memory, 10 N / N", long_peak / peak, 12, detail=_megabytes(long_peak, peak))
        yield Finding("peak memory / file size, N", peak / size, 5, detail=_megabytes(peak, size))
        yield Finding(
            "peak memory / file size, 10 N", long_peak / long_size, 5, detail=_megabytes(long_peak, long_size)
        )
        yield _uploads(path)


def _measured(path: Path, rows: int) -> tuple[float, float, float]:
    command = [sys.executable, "-c", _MEASURE, str(write_mast(path, rows))]
    runs = [json.loads(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(3)]
    time, peak = (sorted(values)[1] for values in zip(*runs, strict=True))
    return time, peak, path.stat().st_size


def _uploads(path: Path) -> Finding:
    sizes = []
    with chromium() as browser, serve() as server:
        visitor = Visitor(browser, server.url)
        for seed in range(UPLOADS):
            visitor.upload(write_mast(path, 200_000, seed))
            sizes.append(psutil.Process(server.pid).memory_info().rss)
    late, early = max(sizes[-10:]), max(sizes[10:20])
    detail = f"{_megabytes(late, early)}, with files of {path.stat().st_size / 1e6:.0f} MB"
    return Finding("server memory, uploads 41–50 / 11–20", late / early, 1.1, detail=detail)


def _megabytes(first: float, second: float) -> str:
    return f"{first / 1e6:,.0f} MB beside {second / 1e6:,.0f} MB"
