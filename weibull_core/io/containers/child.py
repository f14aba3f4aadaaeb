"""Run a parser in a child process with a memory cap.

A small binary file can ask a native library for more memory than there is, or crash it. That must not reach the server.
"""

import marshal
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

from weibull_core.errors import LimitError, WindfitError

SECONDS = 600
PAST_LIMIT = 3  # the exit status by which a worker says that a limit is passed
# Native code aborts when it gets no memory, and the system kills what takes too much. The last is Windows' abort.
OUT_OF_MEMORY = (-signal.SIGABRT, -9, 0xC0000409)

# The worker is a script that imports nothing of Windfit, so that it starts quickly.
_START = """
import marshal, runpy, sys
if sys.platform != "win32":
    import resource
    try:
        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[2]),) * 2)
    except (ValueError, OSError):  # a lower cap is already in force, or the system has none
        pass
work = runpy.run_path(sys.argv[1])["work"]
try:
    marshal.dump(work(*marshal.load(sys.stdin.buffer)), sys.stdout.buffer)
except MemoryError:
    sys.exit(3)
"""
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "HDF5_PLUGIN_PRELOAD": "::",
}


def in_child(worker: str, arguments: tuple[Any, ...], memory: int, too_large: str, damaged: str) -> Any:
    """What `work(*arguments)` of the named script beside this file returns. The last two are the error messages."""
    command = [sys.executable, "-P", "-c", _START, str(Path(__file__).with_name(worker)), str(memory)]
    try:
        run = subprocess.run(
            command, input=marshal.dumps(arguments), capture_output=True, timeout=SECONDS, env=os.environ | _ENVIRONMENT
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"The file did not open within {SECONDS} s. Save the data as CSV.") from None
    if run.returncode == PAST_LIMIT or run.returncode in OUT_OF_MEMORY:
        raise LimitError(too_large)
    if run.returncode:
        raise WindfitError(damaged)
    return marshal.loads(run.stdout)
