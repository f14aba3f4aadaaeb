import argparse
import os
import platform
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path

from benchmarks import accuracy, extremes, faults, heights, memory, periods, sites, slider, speed
from benchmarks.findings import Finding

SUITES = {
    "speed": speed.run,
    "slider": slider.run,
    "memory": memory.run,
    "accuracy": accuracy.run,
    "extremes": extremes.run,
}
REAL_SUITES = {
    "speed": speed.real_mast,
    "long-term": sites.run,
    "heights": heights.run,
    "faults": faults.run,
    "months": periods.months,
    "daily": periods.daily_means,
    "storms": periods.fifty_year_winds,
    "gaps": periods.with_months_missing,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)}; default: all")
    parser.add_argument("--sites", type=Path, metavar="FOLDER", help=f"real records, for: {', '.join(REAL_SUITES)}")
    arguments = parser.parse_args()
    known: dict[str, Callable[[], Iterator[Finding]]] = dict(SUITES)
    if arguments.sites:
        known = {name: partial(suite, arguments.sites) for name, suite in REAL_SUITES.items()}
    if not known.keys() >= set(arguments.suites):
        parser.error(f"choose from {', '.join(known)}")
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "pyarrow", "streamlit"))
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {packages}")
    missed = 0
    for name in arguments.suites or known:
        for finding in known[name]():
            print(finding, flush=True)
            missed += not finding.is_met
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
