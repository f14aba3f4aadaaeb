"""From a caller's arguments to a record and the settings: the files that they name are read here."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from weibull_core.energy.library import find_turbine, nearest_turbines, reference_turbines
from weibull_core.energy.losses import percents
from weibull_core.energy.turbines import Turbine
from weibull_core.errors import WindfitError, quoted
from weibull_core.io.cleaning_log import read_log
from weibull_core.io.in_memory import is_gridded, record_in_memory
from weibull_core.io.reader import read_source, source_of
from weibull_core.io.turbines.power_curve import read_power_curve
from weibull_core.project.stored import StoredSite
from weibull_core.reading import open_source
from weibull_core.record import ReadOptions, Record
from weibull_core.study.settings import Settings

_NONE = "none"  # in place of a file, it drops the one that a project has


def settings_of(record: Record, options: ReadOptions, given: dict[str, Any]) -> Settings:
    """What is `given` overrides what the record's project holds."""
    saved, values = record.saved, dict(given)
    if options.height:
        values["height"] = options.height
    if values.get("elevation") is not None and "density" in values:
        raise WindfitError("The density and the elevation each set the air density. Give only one.")
    if values.get("roughness") is not None and "shear" in values:
        raise WindfitError(
            "The shear exponent and the roughness each say how the wind grows with height. Give only one."
        )
    if "shear" in values:
        values["roughness"] = None
    if "density" in values:
        values |= {"elevation": None, "air_state": ()}
    if "turbine" in values:
        values["turbine"] = _turbine(values["turbine"])
    if "exclude" in values:
        values |= _log(values.pop("exclude"), record.detection.date_order)
    column = values.pop("reference_column", None)
    if "reference" in values or column:
        reference = values.get("reference", saved.get("reference"))
        if column and _is_none(reference):
            raise WindfitError("A reference column needs a reference. Give the reference file too.")
        values["reference"] = None if _is_none(reference) else _reference(reference, column, options.point)
        values["long_term"] = True
    for name in ("loss", "uncertainty"):
        values[name] = (*percents(saved.get(name), name), *percents(values.get(name), name))
    return Settings(**{**saved, **values})


def _log(path: Any, date_order: str | None) -> dict[str, Any]:
    if _is_none(path):
        return {"exclusions": ()}
    log = source_of(path)
    return {"exclusions": read_log(log, date_order), "log_name": log.name}


def _is_none(file: Any) -> bool:
    return file is None or (isinstance(file, str | os.PathLike) and str(file) == _NONE and not Path(file).exists())


def record_of(source: Any, options: ReadOptions) -> Record:
    if isinstance(source, StoredSite):
        return source.record(options)
    paths = source if isinstance(source, list | tuple) and source else [source]
    if all(isinstance(path, str | os.PathLike) for path in paths) and (paths is not source or Path(paths[0]).exists()):
        return open_source(source_of(source), options)
    if not isinstance(source, Record):
        return record_in_memory(source, options)
    changes = options.given()
    if all(getattr(source.options, name) == value for name, value in changes.items() if name != "height"):
        return source
    if source.source is None:
        raise WindfitError("Summary input is in m/s and has no columns. Leave out the column and the unit.")
    return replace(read_source(source.source, replace(source.options, **changes)), saved=source.saved)


def _reference(source: Any, column: str | None, point: tuple[float, float] | None) -> Record:
    try:
        has_nodes = isinstance(source, str | os.PathLike | list | tuple) or is_gridded(source)
        return record_of(source, ReadOptions(column, point=point if has_nodes else None))
    except WindfitError as failure:
        raise WindfitError(f"The reference cannot be used. {failure}") from None


def _turbine(choice: str | os.PathLike[str]) -> Turbine:
    if isinstance(choice, str) and choice in reference_turbines():
        return reference_turbines()[choice]
    if os.path.isfile(choice):  # noqa: PTH113 (Path.is_file raises for a very long name)
        return read_power_curve(source_of(choice))
    if turbine := find_turbine(str(choice)):
        return turbine
    nearest = nearest_turbines(str(choice))
    advice = f"The nearest are {', '.join(nearest)}." if nearest else f"Try one of {', '.join(reference_turbines())}."
    raise WindfitError(
        f"The turbine {quoted(str(choice))} is neither a power curve file nor in the library. {advice} "
        "`windfit turbines` lists them all."
    )


def paths_in(argument: Any) -> list[Path]:
    """The files behind a path, a record, or a list of paths."""
    if isinstance(argument, Record):
        return [file.path for file in (argument.source.each_file if argument.source else ()) if file.path]
    each = argument if isinstance(argument, list | tuple) else [argument]
    return [Path(path) for path in each if isinstance(path, str | os.PathLike)]


def side_files(given: dict[str, Any]) -> list[Path]:
    return [path for name in ("reference", "exclude", "turbine") for path in paths_in(given.get(name))]
