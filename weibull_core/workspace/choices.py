"""What the reader chose for a file. A project keeps it, so that a later release's guesses cannot change saved work."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from weibull_core.errors import WindfitError, listed, quoted
from weibull_core.io.reader import read_source
from weibull_core.notices import Notice
from weibull_core.record import KINDS, NO_COLUMN, ROLES, ReadOptions, Record, Source

Choices = dict[str, Any]
# An earlier choice can change those after it, so they are restored in this order.
_ORDER = (
    "parts",
    "kind",
    "header_row",
    "column",
    "unit",
    "class_labels",
    "date_order",
    *(f"{role}_column" for role in ROLES),
)


def choices_of(record: Record) -> Choices:
    """By the names of the reader's options."""
    if record.atlas:  # the settings choose all that there is to choose
        return {"kind": record.kind}
    found, roles = record.detection, dict(record.detection.roles)
    choices: Choices = {
        "parts": list(found.joined or filter(None, [found.sheet])),
        "kind": record.kind if record.kind in KINDS else None,
        "header_row": found.header_row,
        "column": record.column,
        "unit": record.unit,
        "class_labels": found.class_labels,
        "date_order": found.date_order,
        "height": record.height,
    }
    return choices | {f"{role}_column": roles.get(role, NO_COLUMN) for role in ROLES if record.kind == "series"}


def require_valid(choices: Choices) -> Choices:
    stored_options(choices)
    if not all(isinstance(name, str) for name in choices.get("parts", ())):
        raise TypeError
    return choices


def stored_options(stored: dict[str, Any]) -> ReadOptions:
    texts = [value for name, value in stored.items() if name not in ("height", "header_row", "point", "parts")]
    if not all(isinstance(text, str | None) for text in texts):
        raise TypeError
    return ReadOptions(**stored)


def read_as_saved(source: Source, options: ReadOptions, saved: Choices) -> Record:
    """A choice is imposed only where the reader now differs, so what it had to assume is still said."""
    record, imposed = _first_reading(source, options, saved)
    for name in _ORDER:
        if saved.get(name) is not None and (guess := choices_of(record).get(name)) != saved[name]:
            # If the reader cannot follow, the saved figures show what that changes.
            with suppress(WindfitError):
                record = read_source(source, replace(record.options, **{name: _option(name, saved)}))
                imposed[name] = guess
    if record.height != saved.get("height", record.height):
        imposed["height"], record = record.height, replace(record, height=saved["height"])
    return replace(record, notices=(*_kept_notices(imposed, saved), *record.notices))


def _first_reading(source: Source, options: ReadOptions, saved: Choices) -> tuple[Record, Choices]:
    """And the guesses that have been overruled so far."""
    try:
        return read_source(source, options), {}
    except WindfitError:
        if not saved:
            raise
    imposed = {name: _option(name, saved) for name in ("parts", "header_row", "column") if saved.get(name)}
    return read_source(source, replace(options, **imposed)), {"column": None}


def _option(name: str, saved: Choices) -> Any:
    return tuple(saved[name]) if name == "parts" else saved[name]


def _kept_notices(guesses: Choices, saved: Choices) -> list[Notice]:
    def text(value: Any) -> str:
        return listed(value, 3) if isinstance(value, list) else "none" if value is None else quoted(str(value))

    changes = [
        f"the {name.replace('_', ' ')} {text(saved[name])}, not {text(guess)}" for name, guess in guesses.items()
    ]
    message = (
        f"The project keeps what it was saved with, where this release would choose otherwise: {'; '.join(changes)}."
    )
    return [Notice("choices_kept", message)] if changes else []
