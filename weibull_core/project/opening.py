"""Open a saved project: a zip of the original files, and JSON of every correction and setting.

Members are looked up in the archive by the numbers that the JSON gives. No name is ever used as a path.
"""

import io
import json
import zipfile
import zlib
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from weibull_core import limits
from weibull_core.energy.library import library
from weibull_core.errors import LimitError, WindfitError, quoted
from weibull_core.io.containers.unpacking import source_of_bytes, source_of_files
from weibull_core.io.given import PASTED, TYPED
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.project.stored import Project, StoredSite, plain_settings
from weibull_core.record import Source, Summary
from weibull_core.study.settings import Settings
from weibull_core.workspace.choices import require_valid, stored_options
from weibull_core.workspace.inputs import CurveFile, Input, Saved
from weibull_core.workspace.model import AS_MEASURED

MANIFEST = "windfit-project.json"
VERSION = 3
MANIFEST_BYTES = 2**23


def member_name(number: int) -> str:
    return f"files/{number}"


def is_project(source: Source) -> bool:
    """The manifest is the first member, so that even a file that is cut short is known for what it is."""
    if not source.content.startswith(b"PK\x03\x04"):
        return False
    with suppress(zipfile.BadZipFile, ValueError, OSError, RuntimeError):
        return MANIFEST in zipfile.ZipFile(io.BytesIO(source.content)).namelist()
    return source.content.startswith(MANIFEST.encode(), 30)


def read_project(source: Source) -> Project:
    """It is only taken apart here, so that a fault in its data is never blamed on the project file."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.content))
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise _too_large()
        manifest = _migrated(json.loads(_member(archive, MANIFEST, MANIFEST_BYTES)))
        files = _Files(archive, source.path)
        sites = [_site(files, entry) for entry in manifest["sites"]]
        curve = CurveFile(files.source(manifest["curve"])) if manifest["curve"] else None
        return Project(sites, range(len(sites)).index(manifest["shown"]), bool(manifest["is_hub_automatic"]), curve)
    except WindfitError:
        raise
    except (
        KeyError,
        TypeError,
        ValueError,
        AttributeError,
        OSError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        raise WindfitError(
            f"The project {quoted(source.name)} is damaged or cut short. Save it again, or open the original files."
        ) from None


def _migrated(manifest: dict[str, Any]) -> dict[str, Any]:
    if manifest["version"] > VERSION:
        raise WindfitError(
            f"The project is of version {manifest['version']}, from a newer Windfit. Upgrade Windfit to open it."
        )
    if manifest["version"] == 1:  # it has neither choices nor figures
        entries = {key: manifest[key] and manifest[key] | {"choices": {}} for key in ("data", "reference")}
        manifest = manifest | entries | {"figures": {}, "version": 2}
    if manifest["version"] == 2:  # it is one site
        site: dict[str, Any] = manifest | {"unmeasured": [], "heights_aside": []}
        manifest = {"version": 3, "sites": [site], "shown": 0, "is_hub_automatic": False, "curve": None}
    if manifest["version"] != VERSION:
        raise ValueError
    return manifest


def _too_large() -> LimitError:
    return LimitError(
        f"The project is past the limit of {limits.FILE_BYTES / 2**30:g} GB for a file, or "
        f"{limits.UNPACKED_BYTES / 2**30:g} GB in all. Open the original files, and save it again with fewer."
    )


def _member(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError  # Python unpacks the other methods without a bound on memory
    if member.file_size > most:
        raise _too_large()
    return archive.open(member).read(member.file_size)


class _Files:
    """Each member is unpacked once, however many sites use it."""

    def __init__(self, archive: zipfile.ZipFile, path: Path | None) -> None:
        self._archive, self._path = archive, path
        self._unpacked: dict[int, Source] = {}

    def source(self, entry: dict[str, Any]) -> Source:
        return source_of_files(list(map(self._file, entry["files"])))

    def _file(self, entry: dict[str, Any]) -> Source:
        if (number := int(entry["member"])) not in self._unpacked:
            content = _member(self._archive, member_name(number), limits.FILE_BYTES)
            is_file = bool(entry.get("is_file", entry["name"] not in (TYPED, PASTED)))
            self._unpacked[number] = replace(source_of_bytes(content, entry["name"], is_file), path=self._path)
        if self._unpacked[number].digest != entry["sha256"]:
            raise ValueError
        return self._unpacked[number]


def _site(files: _Files, entry: dict[str, Any]) -> StoredSite:
    turbine = entry["turbine"]
    if not AS_MEASURED.keys() >= set(entry["unmeasured"]):
        raise ValueError
    return StoredSite(
        _input(files, entry["data"]),
        None if entry["reference"] is None else _input(files, entry["reference"]),
        str(library()[turbine].id) if isinstance(turbine, str) else CurveFile(files.source(turbine)),
        _settings(entry["settings"]),
        {str(name): float(value) for name, value in entry["figures"].items()},
        tuple(entry["unmeasured"]),
        {stated: float(typed) for stated, typed in entry["heights_aside"]},
    )


def _input(files: _Files, entry: dict[str, Any]) -> Input:
    options = stored_options(entry["options"])
    if "summary" not in entry:
        return Input(files.source(entry), options, Saved(require_valid(entry["choices"])))
    summary = Summary(**entry["summary"])
    if not all(value is None or 1e-9 < value < 1e12 for value in vars(summary).values()):
        raise ValueError
    if not (summary.mean or (summary.k and summary.c and 0.1 <= summary.k <= 100)):
        raise ValueError
    return Input(summary, options)


def _settings(stored: dict[str, Any]) -> dict[str, Any]:
    """A setting that a project lacks came later, and keeps its default."""
    log = tuple(map(_log_entry, stored["exclusions"]))
    try:
        return plain_settings(replace(Settings(**stored), exclusions=log))
    except WindfitError as failure:
        raise ValueError from failure


def _log_entry(stored: dict[str, Any]) -> Exclusion:
    start, stop = (
        datetime.fromisoformat(stored[end]).replace(tzinfo=None) if stored[end] else None for end in ("start", "stop")
    )
    return Exclusion(stored["sensor"], start, stop, str(stored["reason"]), stored.get("factor"), stored.get("offset"))
