"""The kinds of value that a setting can have. Each checks a value, and returns it in its one standard form."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

from weibull_core.energy.losses import Percents, percents
from weibull_core.errors import WindfitError, quoted, require_choice, require_range
from weibull_core.fitting.lookup import find_estimator


class Kind(ABC):
    @abstractmethod
    def checked(self, noun: str, value: Any) -> Any:
        """`noun` is what an error calls the setting."""


@dataclass(frozen=True)
class Number(Kind):
    low: float
    high: float
    unit: str = ""
    is_whole: bool = False
    word: str | None = None  # which may stand in place of a number

    def checked(self, noun: str, value: Any) -> float | str:
        if self.word and isinstance(value, str):
            require_choice(f"{noun}, if not a number,", value, [self.word])
            return value
        require_range(noun, value, self.low, self.high, self.unit)
        return round(value) if self.is_whole else float(value)


@dataclass(frozen=True)
class Numbers(Kind):
    low: float
    high: float
    most: int
    unit: str = ""

    def checked(self, noun: str, value: Any) -> tuple[float, ...]:
        numbers = tuple(map(_number_or_text, _items(value) if isinstance(value, Iterable) else [value]))
        if len(numbers) > self.most:
            raise WindfitError(f"Up to {self.most} numbers can be given for the {noun}, not {len(numbers)}.")
        for number in numbers:
            require_range(noun, "nothing" if number is None else number, self.low, self.high, self.unit)
        return tuple(map(float, numbers))


@dataclass(frozen=True)
class Choice(Kind):
    options: Collection[str] | Collection[int]

    def checked(self, noun: str, value: Any) -> str | int:
        by_name: dict[str, str | int] = {str(option): option for option in self.options}
        require_choice(noun, str(value), by_name)
        return by_name[str(value)]


@dataclass(frozen=True)
class Choices(Kind):
    options: Collection[str]

    def checked(self, noun: str, value: Iterable[str]) -> tuple[str, ...]:
        chosen = tuple(map(str, _items(value)))
        for name in chosen:
            require_choice(noun, name, self.options)
        return chosen


class Estimators(Choices):
    def checked(self, noun: str, value: Iterable[str]) -> tuple[str, ...]:
        if not (chosen := tuple(dict.fromkeys(find_estimator(str(name)) for name in _items(value)))):
            raise WindfitError("No estimator is chosen. Name at least one, or leave the choice out for all.")
        return chosen


def _items(value: Iterable[Any]) -> Iterable[Any]:
    """A text lists them between commas."""
    return filter(None, map(str.strip, value.replace(";", ",").split(","))) if isinstance(value, str) else value


def _number_or_text(item: Any) -> Any:
    with suppress(ValueError):
        return float(item.removesuffix("m")) if isinstance(item, str) else item
    return item


class Switch(Kind):
    def checked(self, noun: str, value: Any) -> bool:
        return bool(value)


@dataclass(frozen=True)
class Words(Kind):
    longest: int

    def checked(self, noun: str, value: Any) -> str:
        if not isinstance(value, str) or len(value) > self.longest:
            raise WindfitError(f"The {noun} must be text of up to {self.longest:,} characters.")
        return value


class Day(Kind):
    def checked(self, noun: str, value: Any) -> date:
        try:
            return date.fromisoformat(str(value)[:10])
        except ValueError:
            raise WindfitError(f"{quoted(str(value))} is not a date. Write it like 2024-01-31.") from None


class NamedPercents(Kind):
    def checked(self, noun: str, value: Any) -> Percents:
        return percents(value, noun)


class Changes(Kind):
    """Pairs of a setting's name and its value."""

    def checked(self, noun: str, value: Iterable[tuple[str, str | bool]]) -> tuple[tuple[str, str | bool], ...]:
        return tuple((str(name), each if isinstance(each, bool) else str(each)) for name, each in value)


class Loaded(Kind):
    """Read from a file, and checked by its reader. The command line and projects each treat these by name."""

    def checked(self, noun: str, value: Any) -> Any:
        return value
