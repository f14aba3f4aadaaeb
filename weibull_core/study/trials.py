"""What a remedy does to the figures, found by running the readings again with it and without it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from weibull_core.errors import WindfitError
from weibull_core.fitting.sample import sample_of_series
from weibull_core.notices import Effect, Notice, mean_and_cube
from weibull_core.preparation.daily_means import spread
from weibull_core.preparation.fence import find_fence
from weibull_core.preparation.prepared import Prepared, prepare
from weibull_core.record import Record
from weibull_core.study.settings import Settings
from weibull_core.study.weighing import weigh

# A note of any other kind becomes a warning if its effect is not small.
_NOTES_ALWAYS = (
    "periods_excluded",
    "readings_corrected",
    "booms_merged",
    "time_weighted",
    "months_weighted",
    "column_chosen",
    "extreme_readings",
)


@dataclass(frozen=True)
class Run:
    moments: tuple[float, float]  # the means of v and of v³
    count: int  # of the readings, before any weights

    @classmethod
    def of(cls, record: Record, prepared: Prepared, options: Settings) -> "Run":
        count = int(np.count_nonzero(~np.isnan(prepared.speeds)))
        is_weighted = options.weighting != "none" or options.reference
        if not (count and (is_weighted or options.remove_extremes or options.spread_days)):
            return cls(mean_and_cube(prepared.speeds), count)
        readings = prepared.readings
        if options.remove_extremes and (fence := find_fence(sample_of_series(readings.speeds, options.calm_threshold))):
            readings = readings.where(~fence.among(readings.speeds))
        readings = weigh(readings, record, prepared, options).readings if is_weighted else readings
        readings = spread(readings, prepared.cleaning.channels)[0] if options.spread_days else readings
        return cls(readings.moments, count)


def sized(notices: Sequence[Notice], record: Record, prepared: Prepared, options: Settings, now: Run) -> list[Notice]:
    """Notices that one setting mends together get one size, which the largest of them carries."""
    by_trial: dict[str, list[int]] = {}
    for index, notice in enumerate(notices):
        if notice.trial:
            by_trial.setdefault(repr(notice.trial), []).append(index)
    result = [replace(notice, effect=None, trial={}) if notice.trial else notice for notice in notices]
    for alike in by_trial.values():
        index = max(alike, key=lambda at: abs(guess.power_density) if (guess := notices[at].effect) else 0)
        with suppress(WindfitError):  # the remedy would leave nothing to fit
            other = _run_with(notices[index].trial, record, prepared, options)
            result[index] = _with_size(result[index], now, other, is_joint=len(alike) > 1)
    return result


def _run_with(trial: Mapping[str, Any], record: Record, prepared: Prepared, options: Settings) -> Run:
    channels, changes = record.channels, dict(trial)
    assert channels
    if part := changes.pop("without_log", None):
        changes["exclusions"] = tuple(one for one in options.exclusions if one.corrects != (part == "corrections"))
    column = changes.pop("column", None)
    other = replace(options, **changes)
    if column or part:
        cup = next((cup for cup in channels.all("speed") if cup.label == column), channels.used["speed"])
        used = {name: sensor for name, sensor in channels.used.items() if not column or not sensor.of} | {"speed": cup}
        prepared = prepare(
            replace(channels, used=used), other.clean, other.exclusions, other.merge_booms, prepared.within
        )
    elif changes.keys() & {"clean", "merge_booms"}:
        prepared = prepared.otherwise(changes.get("clean"), other.merge_booms)
    return Run.of(record, prepared, other)


def _with_size(notice: Notice, now: Run, other: Run, is_joint: bool) -> Notice:
    before, after = (other, now) if notice.is_mended else (now, other)
    if not (effect := Effect.of_moments(before.moments, after.moments)):
        return notice
    opening = "With the other flagged readings, that" if is_joint else "That"
    sentence = f"{opening} {'changes' if notice.is_mended else 'would change'} {effect}."
    return replace(
        notice,
        message=f"{notice.message} {sentence}" if effect.power_density or not notice.is_mended else notice.message,
        effect=effect,
        minor=notice.minor and (effect.is_small or notice.code in _NOTES_ALWAYS),
        removes=max(1 - after.count / before.count, 0) if "clean" in notice.remedy else None,
    )
