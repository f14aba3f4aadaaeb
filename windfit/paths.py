"""What a POSIX shell does to a path, and Windows leaves to the program."""

import glob
import os
from pathlib import Path

from weibull_core import WindfitError
from weibull_core.errors import quoted


def from_home(text: str) -> str:
    return text if os.path.lexists(text) else os.path.expanduser(text)  # noqa: PTH111 (Path's raises for "~$a.xlsx")


def path_of(text: str) -> Path:
    return Path(from_home(text))


def expanded(paths: list[Path]) -> list[Path]:
    """Only * and ? are wildcards, as names on Windows often hold brackets."""
    found = []
    for path in paths:
        if os.path.lexists(path) or not set("*?") & set(str(path)):
            found.append(path)
        elif matches := glob.glob(str(path).replace("[", "[[]")):  # noqa: PTH207 (Path's takes no absolute pattern)
            found += sorted(Path(match) for match in matches if not Path(match).name.startswith("~$"))
        else:
            raise WindfitError(f"No file matches {quoted(str(path), 200)}. Check the folder and the ending.")
    return found
