import argparse
import os
import platform
from importlib.metadata import version

from benchmarks import accuracy, memory, slider, speed

SUITES = {"speed": speed.run, "slider": slider.run, "memory": memory.run, "accuracy": accuracy.run}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)}; default: all")
    names = parser.parse_args().suites or list(SUITES)
    if not SUITES.keys() >= set(names):
        parser.error(f"choose from {', '.join(SUITES)}")
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "pyarrow", "streamlit"))
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {packages}")
    missed = 0
    for name in names:
        for finding in SUITES[name]():
            print(finding, flush=True)
            missed += not finding.is_met
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
