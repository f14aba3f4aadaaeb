"""Many sites in one table."""

import inspect
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, as_completed
from pathlib import Path
from typing import Any

from weibull_core.api import analyse
from weibull_core.arrays import Progress
from weibull_core.errors import WindfitError
from weibull_core.views.comparison import SiteRow, failed_row, site_row


def compare(
    paths: Iterable[str | os.PathLike[str]],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> list[SiteRow]:
    """A row for each file, in the order given. A file that fails has its reason under "error", and stops nothing.

    `options` are those of `analyse`. Without an executor, the files are read one after another.
    """
    inspect.signature(analyse).bind(None, **options)  # a misspelt option is the caller's fault, not every file's
    files = [Path(path) for path in paths]
    rows: dict[int, SiteRow] = {}
    for index, row in _finished(files, executor, options):
        rows[index] = row
        if progress:
            progress(len(rows) / len(files))
    return [rows[index] for index in range(len(files))]


def _finished(
    files: Sequence[Path], executor: Executor | None, options: dict[str, Any]
) -> Iterable[tuple[int, SiteRow]]:
    if executor is None:
        yield from enumerate(_row(path, options) for path in files)
        return
    futures = {executor.submit(_row, path, options): index for index, path in enumerate(files)}
    for future in as_completed(futures):
        index, failure = futures[future], future.exception()
        yield index, failed_row(files[index].name, f"The worker stopped: {failure!r}") if failure else future.result()


def _row(path: Path, options: dict[str, Any]) -> SiteRow:
    try:
        return site_row(analyse(path, **options).to_dict())
    except WindfitError as failure:
        return failed_row(path.name, str(failure))
