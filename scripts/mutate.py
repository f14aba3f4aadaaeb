"""Swap one operator at a time in the core's arithmetic, and count the swaps that the tests catch.

mutmut and Cosmic Ray make other kinds of change too, or start pytest anew for each. Here the tests are collected once,
and each swap runs in a fork against the tests that reach its line.
"""

import argparse
import os
import random
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from ctypes import c_int
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from multiprocessing.sharedctypes import RawValue
from pathlib import Path
from typing import Any

import coverage
import pytest
from _pytest.runner import runtestprotocol

from scripts.swaps import CORE, FOLDERS, Swap, all_swaps

TARGET = 0.9
LONGEST_TEST = 90  # s, after which a swap is taken to loop for ever
MOST_MEMORY = 8 * 2**30  # bytes; a swap may ask for an array of any size
_TESTS: list[pytest.Item] = []  # forks inherit them, as they cannot be pickled


@dataclass(frozen=True)
class Run:
    """Of one test on the sound code."""

    number: int
    seconds: float
    lines: dict[str, frozenset[int]]


def _passes(test: pytest.Item) -> bool:
    return not any(report.failed for report in runtestprotocol(test, log=False))


def _sound_run(number: int) -> Run:
    tracer = coverage.Coverage(data_file=None, include=[f"{CORE / folder}/*" for folder in FOLDERS])
    tracer.set_option("run:disable_warnings", ["no-data-collected"])
    start = time.perf_counter()
    with tracer.collect():
        if not _passes(_TESTS[number]):
            raise RuntimeError(f"{_TESTS[number].nodeid} fails without a swap.")
    seconds, data = time.perf_counter() - start, tracer.get_data()
    return Run(number, seconds, {path: frozenset(data.lines(path) or ()) for path in data.measured_files()})


def _likeliest_first(swap: Swap, runs: list[Run]) -> list[int]:
    def order(run: Run) -> tuple[bool, bool, float]:
        folder = _TESTS[run.number].path.parent.name
        return folder not in (swap.path.parent.name, "figures"), folder == "io", run.seconds

    return [run.number for run in sorted(runs, key=order) if swap.line in run.lines.get(str(swap.path), ())]


def _first_failure(swap: Swap | None, tests: list[int], seconds: float) -> int | None:
    running = RawValue(c_int)
    if child := os.fork():
        return running.value if os.waitpid(child, 0)[1] else None
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    if swap:
        swap.apply()
    end = time.monotonic() + seconds
    for running.value in tests:
        signal.alarm(LONGEST_TEST)
        if not _passes(_TESTS[running.value]):
            os._exit(1)
        if time.monotonic() > end:
            break
    os._exit(0)


def _is_caught(swap: Swap, tests: list[int], seconds: float) -> bool:
    """Only by a test that passes in such a fork without the swap."""
    failed = _first_failure(swap, tests, seconds)
    return failed is not None and _first_failure(None, [failed], seconds) is None


def _on_every_core(work: Callable[..., Any], *arguments: Iterable[Any]) -> Iterator[Any]:
    with ProcessPoolExecutor(mp_context=get_context("fork")) as pool:
        yield from pool.map(work, *arguments)


@dataclass
class Trial:
    """A pytest plugin."""

    swaps: list[Swap]
    seconds: float
    caught: int = 0

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        _TESTS.extend(session.items)
        runs = list(_on_every_core(_sound_run, range(len(_TESTS))))
        tests = [_likeliest_first(swap, runs) for swap in self.swaps]
        outcomes = _on_every_core(partial(_is_caught, seconds=self.seconds), self.swaps, tests)
        for swap, own, is_caught in zip(self.swaps, tests, outcomes, strict=True):
            self.caught += is_caught
            if not is_caught:
                print(f"{'survived' if own else 'never run'}  {swap}", flush=True)
        return True


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run mutate")
    parser.add_argument("files", nargs="*", type=Path, help="only within these files or folders")
    parser.add_argument("--count", type=int, default=200, help="the size of the random sample")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--seconds", type=float, default=60, help="of tests, after which a swap has survived")
    arguments = parser.parse_args()
    places = [path.resolve() for path in arguments.files] or [CORE]
    swaps = [swap for swap in all_swaps() if any(map(swap.path.is_relative_to, places))]
    sample = random.Random(arguments.seed).sample(swaps, min(arguments.count, len(swaps)))
    trial = Trial(sorted(sample, key=swaps.index), arguments.seconds)
    if pytest.main(["--quiet", "--capture=sys", "--ignore=tests/browser", "-p", "no:xdist"], [trial]):
        return 2
    print(f"Caught {trial.caught} of {len(sample)} swaps, drawn from {len(swaps):,} with seed {arguments.seed}.")
    return int(trial.caught < TARGET * len(sample))


if __name__ == "__main__":
    sys.exit(main())
