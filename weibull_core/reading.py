"""`read`: a wind file or a project."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from weibull_core.errors import WindfitError
from weibull_core.io.in_memory import is_in_memory, record_in_memory
from weibull_core.io.reader import File, read_source, source_of
from weibull_core.project.opening import is_project, read_project
from weibull_core.project.stored import Project
from weibull_core.record import ReadOptions, Record, Source


def read(
    path: File | Sequence[File] | Any,
    *,
    name: str | None = None,
    column: str | None = None,
    unit: str | None = None,
    height: float | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    date_order: str | None = None,
    kind: str | None = None,
    class_labels: str | None = None,
    station: str | None = None,
    point: tuple[float, float] | None = None,
    time_column: str | None = None,
    direction_column: str | None = None,
    temperature_column: str | None = None,
    pressure_column: str | None = None,
    sd_column: str | None = None,
) -> Record:
    """Read a wind file or a saved project from a path, bytes or a binary stream, or join a list of files.

    A DataFrame, a Series or an xarray object is read as the same table would be from a file.

    Every option corrects a guess.

    column: the speed column of a series, or the frequency column of a table.
    unit: "m/s", "km/h", "knots" or "mph".
    height: of the measurement [m].
    sheet: of a workbook, or the member of an archive.
    header_row: counted from 1, or 0 for none.
    date_order: "dmy", "mdy" or "ymd".
    kind: "series" or "table".
    class_labels: whether single numbers are "midpoints", or "upper" or "lower" edges.
    station: one of a file's several stations or turbines.
    point: the latitude and longitude [°] of the site, for the exports and for the nearest node of NetCDF.
    time_column, direction_column, temperature_column, pressure_column, sd_column: a name, or "none".
    name: what reports call bytes or a stream.
    """
    roles = time_column, direction_column, temperature_column, pressure_column, sd_column
    options = ReadOptions(
        column, unit, height, sheet, header_row, date_order, kind, class_labels, station, point, *roles
    )
    if is_in_memory(path):
        return record_in_memory(path, options, name)
    return open_source(source_of(path, name), options)


def open_source(source: Source, options: ReadOptions) -> Record:
    return project.record(options) if (project := project_in(source)) else read_source(source, options)


def project_in(source: Source) -> Project | None:
    if any(map(is_project, source.files)):
        raise WindfitError("A project cannot be joined with other files. Open it alone.")
    return read_project(source) if is_project(source) else None


def sites_in(path: Path) -> int:
    """0 for a file that is no project."""
    with suppress(WindfitError):
        return len(project.sites) if (project := project_in(source_of(path))) else 0
    return 0
