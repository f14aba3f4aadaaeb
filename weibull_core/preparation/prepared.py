"""A record's channels, cleaned and merged into the readings that stand for the site."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.channels import Channels
from weibull_core.errors import WindfitError, quoted
from weibull_core.notices import Notice, Remedy
from weibull_core.preparation.booms import Booms, find_booms
from weibull_core.preparation.cleaning import Cleaning, clean
from weibull_core.preparation.cleaning_notices import cleaning_notices
from weibull_core.preparation.exclusions import Exclusion, corrected
from weibull_core.preparation.log_notices import log_notices
from weibull_core.preparation.spacing import Spacing, spacing_of
from weibull_core.preparation.suspects import CODE, DISAGREES, SPIKE
from weibull_core.record import Readings


@dataclass(frozen=True, eq=False)
class Prepared:
    cleaning: Cleaning
    booms: Booms | None  # of the fitted cup, merged or not
    is_merged: bool
    within: Mask | None  # the rows of the date range

    @cached_property
    def speeds(self) -> Floats:
        """In every row, with NaN in those that are not fitted."""
        cup = self.cleaning.channels.used["speed"]
        speeds = self.booms.merged if self.booms and self.is_merged else self.cleaning.speeds(cup)
        return speeds if self.within is None else np.where(self.within, speeds, np.nan)

    @cached_property
    def readings(self) -> Readings:
        """Unweighted, and with their extremes."""
        cleaning, used = self.cleaning, self.cleaning.channels.used
        changed = {name: cleaning.values(sensor) for name, sensor in used.items() if cleaning.of(sensor)}
        if "direction" in changed:
            changed["direction"] = cleaning.directions(used["direction"])[0]
        return Readings.of(cleaning.channels, changed | {"speed": self.speeds})

    def otherwise(self, level: str | None, is_merged: bool) -> "Prepared":
        """With another level of cleaning, or the same, and without searching again."""
        if level is None:
            return replace(self, is_merged=is_merged)
        cleaning = self.cleaning.at_level(level)
        booms = find_booms(cleaning, cleaning.channels.used["speed"]) if is_merged else None
        return Prepared(cleaning, booms, is_merged, self.within)

    @cached_property
    def spacing(self) -> Spacing | None:
        return spacing_of(self.readings.times)

    @cached_property
    def without_spikes(self) -> Readings:
        cups = self.booms.cups if self.booms else (self.cleaning.channels.used["speed"],)
        spikes = [flag.rows for cup in cups for flag in self.cleaning.of(cup) if flag.reason in (SPIKE, CODE)]
        if not spikes:
            return self.readings
        rows = np.arange(len(self.readings.speeds)) if self.readings.rows is None else self.readings.rows
        return self.readings.where(~np.isin(rows, np.concatenate(spikes)))


def rows_within(channels: Channels, start: date | None, end: date | None) -> Mask | None:
    """None for all of them."""
    if not (start or end):
        return None
    if channels.times is None:
        raise WindfitError("A date range needs timestamps, and these readings have none. Clear the date range.")
    first, last = np.datetime64(start or date.min, "D"), np.datetime64(end or date.max, "D")
    return (channels.times >= first) & (channels.times < last + np.timedelta64(1, "D"))


def prepare(
    channels: Channels, level: str, exclusions: Sequence[Exclusion], merge_booms: bool, within: Mask | None
) -> Prepared:
    channels = corrected(channels, exclusions)
    cleaning, cup = clean(channels, level, exclusions, within), channels.used["speed"]
    prepared = Prepared(cleaning, find_booms(cleaning, cup), merge_booms, within)
    if np.isnan(prepared.speeds).all():
        if within is not None and np.isnan(channels[cup][within]).all():
            raise WindfitError("No reading lies in the date range. Widen it.")
        raise WindfitError(
            f"Cleaning removes every reading of {quoted(cup.label)}. Choose another column, or clean less."
        )
    return prepared


def preparation_notices(prepared: Prepared, exclusions: Sequence[Exclusion]) -> list[Notice]:
    cleaning, booms = prepared.cleaning, prepared.booms
    notices = cleaning_notices(cleaning, booms.cups[1] if booms and prepared.is_merged else None)
    notices += log_notices(exclusions, cleaning.channels)
    if booms and prepared.is_merged:
        notices.append(_merged_notice(booms))
    elif booms and not booms.is_copy:
        notices.append(_unmerged_notice(booms))
    elif prepared.is_merged:
        message = f"No booms are merged: {quoted(cleaning.channels.used['speed'].label)} has no partner at its height."
        notices.append(Notice("setting_unused", message))
    return notices


def _names(booms: Booms) -> str:
    return " and ".join(quoted(cup.label) for cup in booms.cups)


def _unmerged_notice(booms: Booms) -> Notice:
    """Merging is never advised with a faulty cup left in."""
    is_faulty = any(
        flag.reason == DISAGREES and not flag.removed for cup in booms.cups for flag in booms.cleaning.of(cup)
    )
    how = " without the flagged readings" if is_faulty else ""
    message = f"{_names(booms)} are at one height, and can be merged{how} to avoid the tower's shadow."
    remedy: Remedy = {"merge_booms": True, **({"clean": "all"} if is_faulty else {})}
    return Notice("booms_unmerged", message, True, "tower shadow", remedy=remedy, trial=remedy)


def _merged_notice(booms: Booms) -> Notice:
    shadows = [
        f"{quoted(cup.label)} is shaded from {shadow:g}°"
        for cup, shadow in zip(booms.cups, booms.shadows, strict=True)
        if shadow is not None
    ]
    found = f"{' and '.join(shadows)}; there the other is used" if shadows else "no tower shadow is found"
    return Notice(
        "booms_merged",
        f"The speed is the mean of {_names(booms)}: {found}.",
        True,
        is_mended=True,
        trial={"merge_booms": False},
    )
