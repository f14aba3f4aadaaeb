"""Month weights, which make an uneven record count each calendar month for its share of the year."""

from dataclasses import dataclass, replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import WindfitError, counted
from weibull_core.notices import Effect, Notice
from weibull_core.preparation.grouping import sums_by
from weibull_core.preparation.timing import DAY, MONTH_NAMES, WHOLE_YEAR, months_of, seconds_in, time_step
from weibull_core.record import Readings, span_of

MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
NOTABLE_POWER = 0.5  # percent; leap days and a few gaps move the power density by less
THIN_DAYS = 7


@dataclass(frozen=True, eq=False)
class Months:
    """For each calendar month, over all years: the number of readings, and their sums of v and v³, by weight."""

    counts: Floats
    sums: Floats
    cube_sums: Floats
    step: float  # s
    spans_a_year: bool

    @property
    def missing(self) -> list[str]:
        return [name for name, count in zip(MONTH_NAMES, self.counts, strict=True) if not count]

    @property
    def weights(self) -> Floats:
        """Of one reading in each month. They sum to 1 over the record."""
        weights: Floats = MONTH_DAYS / MONTH_DAYS.sum() / self.counts
        return weights

    @property
    def mean(self) -> float:
        return float(self.weights @ self.sums)

    @property
    def mean_cube(self) -> float:
        return float(self.weights @ self.cube_sums)

    @property
    def effect(self) -> Effect:
        """Of the weights."""
        count = self.counts.sum()
        return Effect(
            100 * (self.mean * count / self.sums.sum() - 1), 100 * (self.mean_cube * count / self.cube_sums.sum() - 1)
        )


def tally_months(readings: Readings) -> Months | None:
    """None without dated wind."""
    if readings.times is None or not (span := span_of(readings.times)):
        return None
    dated = ~np.isnat(readings.times)
    kept = slice(None) if dated.all() else dated
    speeds, times = readings.speeds[kept], readings.times[kept]
    months, step = months_of(times) % 12, time_step(times) or 0.0
    weights = None if readings.weights is None else readings.weights[kept] / (step or 1)
    weighted = speeds if weights is None else weights * speeds
    counts, sums, cubes = (sums_by(months, values, 12) for values in (weights, weighted, weighted * speeds * speeds))
    return Months(counts, sums, cubes, step, seconds_in(span) + step >= WHOLE_YEAR) if cubes.any() else None


def month_weighted(readings: Readings, months: Months | None) -> tuple[Readings, list[Notice]]:
    if months is None or readings.times is None:
        raise WindfitError("Month weights need timestamps, and these readings have none. Set the weighting to none.")
    if months.missing:
        raise WindfitError(
            f"Month weights need all twelve months, and there is no reading in {', '.join(months.missing)}. "
            "Set the weighting to none, or correct to the long term with a reference."
        )
    dated = readings.where(~np.isnat(readings.times))
    assert dated.times is not None
    message = "Each calendar month is weighted by its length."
    notices = [Notice("months_weighted", message, minor=True, is_mended=True, trial={"weighting": "time"})]
    if undated := len(readings.speeds) - len(dated.speeds):
        notices.append(Notice("undated_left_out", f"Left out for want of a month: {counted(undated, 'reading')}."))
    if thin := _thin_months(months):
        notices.append(Notice("thin_months", thin))
    weights = months.weights[months_of(dated.times) % 12]
    return replace(dated, weights=weights if dated.weights is None else weights * dated.weights), notices


def unweighted_notices(months: Months | None) -> list[Notice]:
    """What the raw figures of an uneven record get wrong."""
    if months is None:
        return []
    if months.missing:
        message = (
            f"The record spans a year or more but has no reading in {', '.join(months.missing)}, so it does not "
            "describe the whole year. A missing windy or quiet season can move the power density by 10% or more."
        )
        return [Notice("missing_months", message)] * months.spans_a_year
    if abs((effect := months.effect).power_density) < NOTABLE_POWER and effect.is_small:
        return []
    message = " ".join(
        filter(
            None, ["Some months have more readings than others.", _thin_months(months), "They can be weighted evenly."]
        )
    )
    remedy = {"weighting": "months"}
    return [Notice("uneven_months", message, minor=True, remedy=remedy, trial=remedy)]


def _thin_months(months: Months) -> str:
    thin = [
        name for name, count in zip(MONTH_NAMES, months.counts, strict=True) if count * months.step < THIN_DAYS * DAY
    ]
    return f"Under a week of readings must then stand for {', '.join(thin)}." if thin else ""
