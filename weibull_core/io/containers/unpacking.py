"""Open a file and whatever it is packed in, within the limits."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path, PurePosixPath
from typing import IO

import numpy as np

from weibull_core import limits
from weibull_core.errors import LimitError, WindfitError, quoted
from weibull_core.io.containers.binary_tables import TABLE_MARKS, binary_table_text, table_kind
from weibull_core.io.containers.encoding import to_utf8
from weibull_core.io.containers.json_tables import is_json, json_text, starts_like_json
from weibull_core.io.containers.netcdf import NETCDF_MARKS, netcdf_parts
from weibull_core.io.containers.parts import Part, Text
from weibull_core.io.containers.workbook import read_sheets
from weibull_core.record import Source

_GZIP, _ZIP, _OLE = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XZ, _LZMA = b"\xfd7zXZ\x00", b"\x5d\x00\x00"  # a Windcube's .sta.7z is a bare LZMA stream
_BZIP2 = tuple(b"BZh%d1AY&SY" % level for level in range(1, 10))
_STREAMS = (_GZIP, _XZ, _LZMA, *_BZIP2)
_DEEPEST = 3
LZMA_MEMORY = 2**28  # bytes


def source_of_path(path: Path) -> Source:
    try:
        require_file_size(path.stat().st_size)
        with path.open("rb") as file:
            # A pipe or a device reports no size.
            content = file.read() if path.is_file() else file.read(limits.FILE_BYTES + 1)
    except OSError as failure:
        raise WindfitError(f"{quoted(str(path), 200)} cannot be opened: {failure.strerror}. Check the path.") from None
    return replace(source_of_bytes(content, path.name), path=path.absolute())


def source_of_bytes(content: bytes, name: str, is_file: bool = True) -> Source:
    require_file_size(len(content))
    printable = "".join(letter if letter.isprintable() else "\ufffd" for letter in name)
    return Source(printable, content, is_file=is_file)


def source_of_files(files: Sequence[Source]) -> Source:
    """Files that are read together. The limits hold for all of them as one."""
    if not files:
        raise WindfitError("No file is given. Name at least one.")
    if len(files) == 1:
        return files[0]
    require_file_size(sum(len(file.content) for file in files))
    _require_parts(len(files))
    ordered = sorted(files, key=lambda file: file.name)
    return Source(f"{ordered[0].name} and {len(files) - 1:,} more", files=tuple(ordered))


def parts_of(source: Source, point: tuple[float, float] | None = None) -> list[Part]:
    """The file itself, or its sheets or members. `point` picks the node of gridded data."""
    state = _Unpacking()
    parts = []
    for file in source.each_file:
        parts += _parts(file.content, file.name, file.name if source.files else "", state, 0)
        _require_parts(len(parts))
    parts += netcdf_parts(state.gridded, point)
    if not parts:
        raise WindfitError("The file is empty: it has no sheet or member with data. Check that it was saved whole.")
    return parts


class _Unpacking:
    """What a file may still unpack to, across all its members and layers, and what has been set aside."""

    def __init__(self) -> None:
        self.bytes = limits.UNPACKED_BYTES
        self.gridded: list[tuple[str, bytes]] = []  # NetCDF files, set aside so that one child process opens them all

    def require(self, size: int) -> None:
        if size > self.bytes:
            raise LimitError(
                f"The file unpacks to more than the limit of {limits.UNPACKED_BYTES / 2**30:g} GB. "
                "Split it, or keep only the columns that you need."
            )

    def spend(self, size: int) -> None:
        self.require(size)
        self.bytes -= size


def _parts(content: bytes, file_name: str, label: str, state: _Unpacking, depth: int) -> list[Part]:
    if content.startswith(NETCDF_MARKS):
        state.gridded.append((label, content))
        _require_parts(len(state.gridded))
        return []
    if kind := table_kind(content):
        return [Part(label, len(content), cache(partial(binary_table_text, kind, content)))]
    if not content.startswith((*_STREAMS, _ZIP, _OLE)):
        return [Part(label, len(content), partial(_text, lambda: content, file_name))]
    if depth == _DEEPEST:
        raise WindfitError("The file is packed in too many layers. Unpack it and open the data file.")
    if content.startswith(_OLE):
        return _sheets(content, label, len(content))
    with _unpacking():
        if content.startswith(_STREAMS):
            size = _measured(_stream(content), state)
            return _parts(_stream(content).read(size), file_name, label, state, depth + 1)
        archive = zipfile.ZipFile(io.BytesIO(content))
        size = sum(member.file_size for member in archive.infolist())
        state.spend(size)
        if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
            return _sheets(content, label, size)
        return _members(archive, label, state, depth)


def _stream(content: bytes) -> io.BufferedIOBase:
    if content.startswith(_GZIP):
        return gzip.GzipFile(fileobj=io.BytesIO(content))
    if content.startswith(_BZIP2):
        return bz2.BZ2File(io.BytesIO(content))
    lzma.LZMADecompressor(memlimit=LZMA_MEMORY).decompress(content[:4096], 1)  # its header may ask for gigabytes
    return lzma.LZMAFile(io.BytesIO(content))


def _members(archive: zipfile.ZipFile, label: str, state: _Unpacking, depth: int) -> list[Part]:
    members = [
        member
        for member in archive.infolist()
        if member.file_size and not PurePosixPath(member.filename).name.startswith(".")
    ]
    _require_parts(len(members))

    def unpacked(member: zipfile.ZipInfo) -> bytes:
        with _unpacking():
            _measured(archive.open(member), _Unpacking())
            return archive.open(member).read(member.file_size)

    parts = []
    for member in members:
        name = f"{label}/{member.filename}".lstrip("/")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods without a bound on memory.
            raise WindfitError("The archive uses an unusual compression method. Unpack it and open the data file.")
        if archive.open(member).read(16).startswith((*_STREAMS, _ZIP, _OLE, *NETCDF_MARKS, *TABLE_MARKS)):
            parts += _parts(unpacked(member), name, name, state, depth + 1)
            _require_parts(len(parts))
        else:
            parts.append(Part(name, member.file_size, partial(_text, partial(unpacked, member), name)))
    return parts


def _sheets(content: bytes, label: str, unpacked_size: int) -> list[Part]:
    return [
        Part(f"{label}/{name}" if label else name, len(text), partial(Text, text, container="Workbook"), hidden)
        for name, hidden, text in read_sheets(content, unpacked_size)
    ]


def _text(load: Callable[[], bytes], name: str) -> Text:
    content = load()
    if len(content) > limits.ROWS:
        require_rows(count_of(content, b"\n") or count_of(content, b"\r"))
    text = Text(*to_utf8(content, name))
    return json_text(text.content) if is_json(text.content) else text


def count_of(content: bytes | memoryview, byte: bytes) -> int:
    """Several times faster than `bytes.count`."""
    numbers = np.frombuffer(content, np.uint8)
    return sum(int(np.count_nonzero(numbers[at : at + 2**18] == byte[0])) for at in range(0, len(numbers), 2**18))


def _measured(stream: IO[bytes] | io.BufferedIOBase, state: _Unpacking) -> int:
    """Unpack once without keeping anything, so that a bomb is refused before it costs memory."""
    size = rows = 0
    has_lines = True
    while chunk := stream.read(2 * limits.LINE_BYTES):
        has_lines = has_lines and (
            size > 0 or not (chunk.startswith((*NETCDF_MARKS, *TABLE_MARKS)) or starts_like_json(chunk))
        )
        ends = (chunk.count(b"\n") or chunk.count(b"\r")) if has_lines else 0
        if has_lines and not ends and len(chunk) > limits.LINE_BYTES:
            raise line_too_long()
        size, rows = size + len(chunk), rows + ends
        state.require(size)
        require_rows(rows)
    state.spend(size)
    return size


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except WindfitError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as failure:
        raise WindfitError(
            "The file cannot be unpacked: it is cut short, damaged or protected by a password. "
            "Download or save it again."
        ) from failure


def line_too_long() -> LimitError:
    return LimitError(
        f"A line is longer than the limit of {limits.LINE_BYTES / 2**20:g} MB. Save the data with one reading a line."
    )


def require_file_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise LimitError(
            f"The file is larger than the limit of {limits.FILE_BYTES / 2**30:g} GB. "
            "Compress it with gzip or zip, or keep only the columns that you need."
        )


def _require_parts(count: int) -> None:
    if count > limits.PARTS:
        raise LimitError(f"There are more than the limit of {limits.PARTS:,} files or sheets. Read fewer at a time.")


def require_rows(rows: int) -> None:
    # A few lines are allowed for the header.
    if rows > limits.ROWS + 100:
        raise LimitError(f"The file has more than the limit of {limits.ROWS:,} rows. Split it, or average it first.")
