"""The reader's stages in order."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, cast

from weibull_core.arrays import Progress
from weibull_core.errors import LimitError
from weibull_core.io.containers.unpacking import (
    parts_of,
    require_file_size,
    source_of_bytes,
    source_of_files,
    source_of_path,
)
from weibull_core.io.part_choice import read_parts
from weibull_core.levels import is_same_level, nearest_height
from weibull_core.record import ReadOptions, Record, Source

File = str | os.PathLike[str] | bytes | IO[bytes]
HASHED_ASIDE = 2**20  # bytes


def source_of(path: File | Sequence[File], name: str | None = None) -> Source:
    if isinstance(path, str | os.PathLike):
        return source_of_path(Path(path))
    if isinstance(path, bytes):
        return source_of_bytes(path, name or "Wind data", is_file=bool(name))
    if not isinstance(path, Sequence):
        return source_of(path.read(), name)
    files, size = [], 0
    for number, file in enumerate(cast(Sequence[File], path), 1):
        one = source_of(file, f"{name or 'Wind data'} {number}")
        files.append(replace(one, is_file=one.path is not None))
        require_file_size(size := size + len(files[-1].content))
    return source_of_files(files)


def read_source(source: Source, options: ReadOptions, progress: Progress = lambda _: None) -> Record:
    """Bytes become parts, each part a grid of cells, the cells columns with roles, and those a record."""
    try:
        with ThreadPoolExecutor(1) as pool:
            if len(source.content) > HASHED_ASIDE:
                with suppress(RuntimeError):  # no thread can be started; it is then hashed when needed
                    pool.submit(lambda: source.digest)
            record = read_parts(parts_of(source, options.point), options, bool(source.files), progress)
    except MemoryError:
        raise LimitError("There is not enough memory for this file. Keep only the columns that you need.") from None
    return replace(record, source=source, options=options)


def for_hub(record: Record, hub_height: float | None) -> Record:
    """The same file with the cup nearest the hub, unless the user has chosen a column or given its height."""
    heights, options = record.detection.cup_heights, record.options
    if not (record.source and heights) or options.column or options.height:
        return record
    if is_same_level(nearest_height(heights, hub_height), nearest_height(heights, options.hub_height)):
        return record
    return read_source(record.source, replace(options, hub_height=hub_height))
