"""Files with the way to read them. They compare by value, and keep what was worked out from them while they live."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from weibull_core.arrays import Progress
from weibull_core.energy.turbines import Turbine
from weibull_core.errors import WindfitError, quoted
from weibull_core.io.part_reading import ReadError
from weibull_core.io.reader import for_hub, read_source
from weibull_core.io.turbines.power_curve import read_power_curve
from weibull_core.record import ROLES, Detection, ReadOptions, Record, Source, Summary
from weibull_core.study.heights import place_of, placed
from weibull_core.study.making import make_study
from weibull_core.study.settings import Settings
from weibull_core.study.study import Study
from weibull_core.workspace.choices import Choices, choices_of, read_as_saved

_OTHER_DATA = {"sheet", "header_row", "kind", "column"}  # options to which the saved roles and unit do not apply


@dataclass(frozen=True)
class Saved:
    """What a project recorded of its data, so that a later release reads them alike, or says what has moved."""

    choices: Choices = field(default_factory=dict)
    cup_target: float | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    figures: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Unreadable:
    """An error without its traceback, which would keep the reader's arrays alive."""

    message: str
    detection: Detection


@dataclass(frozen=True)
class Input:
    """A site's data or its reference."""

    content: Source | Summary
    options: ReadOptions = field(default_factory=ReadOptions)
    saved: Saved = field(default_factory=Saved, compare=False)

    @classmethod
    def to_save(cls, record: Record) -> "Input":
        """With the reader's choices, and without the readings."""
        content = record.source or (record.data if isinstance(record.data, Summary) else None)
        if not content:
            raise WindfitError(f"A project holds files, and {quoted(record.name)} is an array. Save it as CSV first.")
        return cls(content, ReadOptions(**record.options.given()), Saved(choices_of(record) if record.source else {}))

    @property
    def source(self) -> Source | None:
        return self.content if isinstance(self.content, Source) else None

    @property
    def name(self) -> str:
        return self.source.name if self.source else "Wind summary"

    def overridden(self, changes: Mapping[str, Any]) -> "Input":
        kept = {name: value for name, value in self.saved.choices.items() if name not in changes}
        saved = Saved({} if changes.keys() & _OTHER_DATA else kept, self.saved.cup_target, self.saved.settings)
        return Input(self.content, replace(self.options, **changes), saved) if changes else self

    def corrected(self, changes: Mapping[str, Any]) -> "Input":
        """Another sheet, header or kind brings other columns, so the choices among the old ones go."""
        changed = {name: value for name, value in changes.items() if value != getattr(self.options, name)}
        outdated: list[str] = []
        if "sheet" in changed:
            outdated = list(self.options.given())
        elif changed.keys() & {"header_row", "kind"}:
            outdated = ["column", *(f"{role}_column" for role in ROLES)]
        return self.overridden(dict.fromkeys(outdated) | {**changes} if outdated else changed)

    @cached_property
    def _kept(self) -> dict[str, Any]:
        return {}

    def outcome(self, progress: Progress = lambda _: None) -> Record | Unreadable:
        if "outcome" not in self._kept:
            try:
                self._kept["outcome"] = self._read(progress)
            except WindfitError as failure:
                found = failure.detection if isinstance(failure, ReadError) else Detection()
                self._kept["outcome"] = Unreadable(str(failure), found)
        outcome: Record | Unreadable = self._kept["outcome"]
        return outcome

    def _read(self, progress: Progress) -> Record:
        saved, options = self.saved, replace(self.options, hub_height=self.saved.cup_target)
        if isinstance(self.content, Summary):
            record = Record(self.content, height=options.height, options=options)
        elif saved.choices:
            record = read_as_saved(self.content, options, saved.choices)
        else:
            record = read_source(self.content, options, progress)
        return replace(record, saved=saved.settings, saved_figures=saved.figures)

    @property
    def record(self) -> Record:
        if isinstance(outcome := self.outcome(), Unreadable):
            raise ReadError(outcome.message, outcome.detection)
        return outcome

    def record_for(self, settings: Settings) -> Record:
        """What the file holds for the hub. Only the latest is kept."""
        if self._kept.get("place") != (place := place_of(self.record, settings)):
            self._kept.update(placed=placed(self.record, settings), place=place)
        record: Record = self._kept["placed"]
        return record

    @property
    def first_choice(self) -> Record:
        """With the cup that is read when no hub asks for another."""
        return for_hub(self.record, None)

    def study(self, settings: Settings) -> Study:
        """The data are fitted again only for a setting that changes the fits."""
        task = self.record_for(settings), settings.fit_options
        latest: Study | None = self._kept.get("study")
        if latest and (latest.record, latest.options) == task:
            return latest
        if self._kept.get("refused") != task:
            try:
                study = self._kept["study"] = make_study(*task)
            except WindfitError as failure:
                self._kept.update(refused=task, reason=str(failure))
            else:
                return study
        raise WindfitError(self._kept["reason"])


@dataclass(frozen=True)
class CurveFile:
    """A power curve that is not the library's."""

    source: Source

    @cached_property
    def turbine(self) -> Turbine:
        return read_power_curve(self.source)
