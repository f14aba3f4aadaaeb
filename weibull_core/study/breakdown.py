"""A study by period and by sector."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from weibull_core.arrays import Floats, Progress
from weibull_core.climate.parts import FittedPart, Fitter
from weibull_core.climate.periods import by_time, long_term_factors, means_by_month_and_hour
from weibull_core.climate.sectors import Sector, series_sectors, table_sectors
from weibull_core.fitting.fits import fit_moments
from weibull_core.fitting.sample import Moments
from weibull_core.io.vocabulary import month_in
from weibull_core.preparation.months import MONTH_DAYS
from weibull_core.preparation.spacing import spacing_of
from weibull_core.preparation.timing import DAY, time_step
from weibull_core.record import FrequencyTable, PeriodSummaries, Readings, Summary
from weibull_core.study.study import Study

WHOLE_RECORD = "Whole record"


def available_groupings(study: Study) -> list[str]:
    if isinstance(study.record.data, FrequencyTable):
        return ["column"] if study.record.data.columns else []
    if isinstance(study.record.data, PeriodSummaries):
        return ["period"]
    if not study.readings or study.readings.times is None:
        return []
    has_hours = (time_step(study.readings.times) or DAY) < DAY
    return ["year", "month", "year_month", "season"] + ["hour"] * has_hours


def periods(study: Study, grouping: str, progress: Progress | None = None) -> list[FittedPart]:
    def compute() -> list[FittedPart]:
        tasks, results = _tasks(study, grouping), []
        for task in tasks:
            results.append(task())
            if progress:
                progress(len(results) / len(tasks))
        return results

    return study.once(("periods", grouping), compute)


def _tasks(study: Study, grouping: str) -> list[Callable[[], FittedPart]]:
    if isinstance(data := study.record.data, PeriodSummaries):
        return [partial(_of_summary, label, one, study.options.estimators) for label, one in data.periods]
    fitter = _fitter(study)
    if isinstance(data, FrequencyTable):
        return [partial(fitter.of_table, label, table) for label, table in data.columns.items()]
    readings, factors = _readings_for(study, grouping)
    is_as_prepared = study.prepared and readings.times is study.prepared.readings.times
    spacing = study.prepared.spacing if study.prepared and is_as_prepared else spacing_of(readings.times)
    durations = spacing.durations if spacing else np.zeros(len(readings.speeds))
    return list(by_time(readings, grouping, fitter, durations, factors))


def _of_summary(label: str, summary: Summary, estimators: tuple[str, ...]) -> FittedPart:
    moments = Moments(summary.mean or 0.0, summary.sd, summary.mean_cube)
    return FittedPart(label, None, moments, fit_moments(moments, estimators))


def whole_record(study: Study) -> FittedPart:
    """For a table's columns, the one that holds the others, or else all of them pooled."""
    if isinstance(table := study.record.data, FrequencyTable) and table.columns:
        if table.total_column:
            return next(part for part in periods(study, "column") if part.label == table.total_column)
        return study.once("all columns", lambda: _fitter(study).of_table("All columns", _pooled(table.columns)))
    return as_part(study)


def as_part(study: Study) -> FittedPart:
    label = ", ".join([WHOLE_RECORD, *study.basis])
    return FittedPart(
        label, study.sample.n_valid if study.sample else None, study.observed, study.fits, "", study.sample
    )


def _pooled(columns: Mapping[str, FrequencyTable]) -> FrequencyTable:
    """Counts add up. Of shares, a month weighs its days, and any other column as much as the next."""
    tables, months = list(columns.values()), list(map(month_in, columns))
    are_counts, weights = all(table.are_counts for table in tables), np.ones(len(tables))
    if not are_counts:
        days = MONTH_DAYS[np.array(months) - 1] if all(months) else weights
        weights = days / np.array([table.total or np.inf for table in tables])
    frequencies = weights @ np.array([table.frequencies for table in tables])
    calms = float(weights @ np.array([table.calms for table in tables]))
    return replace(tables[0], frequencies=frequencies, calms=calms, are_counts=are_counts, by_direction={})


def is_as_measured(study: Study, grouping: str) -> bool:
    """A single year or month has no long term."""
    return bool(study.long_term) and grouping in ("year", "year_month")


def _readings_for(study: Study, grouping: str) -> tuple[Readings, dict[int, float]]:
    """The long-term weights correct the year as a whole, and leave each month as it was. So months get factors."""
    assert study.readings
    if not (long_term := study.long_term) or grouping == "hour":
        return study.readings, {}
    assert study.campaign
    if is_as_measured(study, grouping):
        return study.campaign, {}
    weights = None if long_term.time_weights is None else np.repeat(long_term.time_weights, study.per_reading)
    return replace(study.readings, weights=weights), long_term_factors(long_term, grouping)


def month_hour_means(study: Study) -> Floats | None:
    def compute() -> Floats | None:
        return means_by_month_and_hour(*_readings_for(study, "month")) if "hour" in available_groupings(study) else None

    return study.once("month and hour", compute)


def sectors(study: Study, count: int) -> list[Sector]:
    """A table keeps its own."""

    def compute() -> list[Sector]:
        if isinstance(study.record.data, FrequencyTable):
            return table_sectors(study.record.data, _fitter(study))
        if not (study.readings and study.sample):
            return []
        return series_sectors(study.readings, count, replace(_fitter(study), resolution=study.sample.resolution))

    return study.once(("sectors", count), compute)


def _fitter(study: Study) -> Fitter:
    assert study.sample
    options = study.options
    return Fitter(
        study.sample,
        options.estimators,
        options.class_width,
        study.fence if options.remove_extremes else None,
        study.per_reading,
    )
