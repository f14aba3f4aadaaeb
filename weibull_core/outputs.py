"""Every file that Windfit writes goes through here: never over an input, and whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path

from weibull_core.errors import WindfitError, quoted


def require_ending(path: Path, endings: Sequence[str]) -> str:
    """The one that the name has, without its dot."""
    ending = path.suffix.lower().removeprefix(".")
    if ending not in endings:
        raise WindfitError(f"The name {quoted(path.name)} must end in .{', .'.join(endings)}.")
    return ending


def is_same_file(first: Path, second: Path) -> bool:
    """Links, and another letter case on Windows or macOS, give one file several names."""
    try:
        return first.samefile(second)
    except OSError:
        return False


def require_no_overwriting(targets: Sequence[Path], inputs: Iterable[Path]) -> None:
    for path in inputs:
        for target in targets:
            if is_same_file(target, path):
                raise WindfitError(
                    f"Writing {quoted(str(target), 200)} would overwrite the input {quoted(path.name)}. "
                    "Choose another name."
                )
    for first, second in combinations(targets, 2):
        # Files that do not exist yet can be told apart only by name.
        if is_same_file(first, second) or os.path.realpath(first).casefold() == os.path.realpath(second).casefold():
            raise WindfitError(f"Two outputs would be written to {quoted(str(first), 200)}. Give each its own name.")


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Each is written beside its place, and none takes its place until all are whole."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            with _writing(path):
                if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                    path.write_bytes(content)
                    continue
                drafts[path] = Path(os.path.realpath(path)).with_name(f".windfit-{uuid.uuid4().hex}")
                drafts[path].write_bytes(content)
                if path.exists():
                    path.open("ab").close()  # it fails for a file that is read-only, or open in Excel
                    shutil.copymode(path, drafts[path])
        for path, draft in drafts.items():
            with _writing(path):
                draft.replace(os.path.realpath(path))
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        raise WindfitError(
            f"{quoted(str(path), 200)} cannot be written: {failure.strerror}. "
            "Check the path, and close any program that has the file open."
        ) from None
