"""From a record and the settings that change a fit, to a study."""

from weibull_core.errors import WindfitError
from weibull_core.fitting.fits import Fits, fit_moments, fit_sample, given_parameters
from weibull_core.fitting.laws import Weibull
from weibull_core.fitting.sample import Moments, Sample, sample_of_series, sample_of_table
from weibull_core.notices import Notice
from weibull_core.preparation.daily_means import HOURS, averaged_rows, spread
from weibull_core.preparation.fence import Fence, find_fence
from weibull_core.preparation.months import tally_months
from weibull_core.preparation.prepared import Prepared, preparation_notices, prepare, rows_within
from weibull_core.preparation.spacing import MONTHLY
from weibull_core.record import FrequencyTable, Record, Summary, span_of
from weibull_core.study.settings import Settings
from weibull_core.study.study import Study
from weibull_core.study.study_notices import (
    extremes_notice,
    record_notices,
    sample_notices,
    unused_settings,
)
from weibull_core.study.trials import Run, sized
from weibull_core.study.weighing import weigh


def make_study(record: Record, options: Settings) -> Study:
    if options.reference and record.kind != "series":
        raise WindfitError(f"Long-term correction needs dated readings, not a {record.kind}. Leave out the reference.")
    notices = unused_settings(record, options)
    if isinstance(record.data, Summary):
        return _summary_study(record, record.data, options, [*record.notices, *notices])
    if isinstance(record.data, FrequencyTable):
        return _table_study(record, record.data, options, [*record.notices, *notices])
    return _series_study(record, options, notices)


def _series_study(record: Record, options: Settings, unused: list[Notice]) -> Study:
    assert record.channels
    within = rows_within(record.channels, options.start, options.end)
    prepared = prepare(record.channels, options.clean, options.exclusions, options.merge_booms, within)
    readings = prepared.readings
    unweighted = sample_of_series(readings.speeds, options.calm_threshold, options.class_width)
    fence, sample, fence_notices = _fenced(unweighted, options, prepared)
    if fence and fence.share and options.remove_extremes:
        readings = readings.where(~fence.among(readings.speeds))
    weighted = weigh(readings, record, prepared, options)
    campaign, readings, notices_of_hours = weighted.campaign, weighted.readings, list[Notice]()
    if options.spread_days:
        _require_daily(record, prepared)
        campaign = spread(campaign, prepared.cleaning.channels)[0]
        readings, notice = spread(readings, prepared.cleaning.channels)
        notices_of_hours.append(notice)
        sample = sample_of_series(campaign.speeds, options.calm_threshold, options.class_width, per_reading=HOURS)
    measured = sample.observed
    if readings.weights is not None:
        sample = sample_of_series(
            readings.speeds,
            options.calm_threshold,
            options.class_width,
            sample.resolution,
            readings.weights,
            HOURS if options.spread_days else 1,
        )
    fits = _required(fit_sample(sample, options.estimators))
    notices = (
        *record_notices(record, prepared, options),
        *unused,
        *preparation_notices(prepared, options.exclusions),
        *fence_notices,
        *weighted.notices,
        *notices_of_hours,
        *sample_notices(sample, fits, prepared),
    )
    now = Run((sample.observed.mean, sample.observed.mean_cube or 0), len(prepared.readings.speeds))
    span = record.span if within is None else span_of(prepared.readings.times)
    return Study(
        record=record,
        options=options,
        fits=fits,
        observed=sample.observed,
        sample=sample,
        readings=readings,
        fence=fence,
        span=span,
        notices=tuple(sized(notices, record, prepared, options, now)),
        months=tally_months(campaign) if options.spread_days else weighted.months,
        campaign=campaign,
        prepared=prepared,
        long_term=weighted.long_term,
        measured=measured,
        unweighted=unweighted,
    )


def _require_daily(record: Record, prepared: Prepared) -> None:
    spacing = prepared.spacing
    if not (spacing and averaged_rows(spacing, record.station_count).all()) or spacing.step > MONTHLY:
        raise WindfitError(
            "Only daily means can be spread over their hours, and these are none. Leave the spreading out."
        )


def _table_study(record: Record, table: FrequencyTable, options: Settings, notices: list[Notice]) -> Study:
    if options.readings and table.count not in (None, options.readings):
        message = f"The table counts {table.count:,} readings, but it is taken to hold {options.readings:,}, as set."
        notices = [*notices, Notice("readings_overridden", message)]
    whole = sample_of_table(table, options.calm_threshold, options.readings)
    fence, sample, fence_notices = _fenced(whole, options, None)
    fits = _required(fit_sample(sample, options.estimators))
    said = (*notices, *fence_notices, *sample_notices(sample, fits, None))
    return Study(
        record=record,
        options=options,
        fits=fits,
        observed=sample.observed,
        sample=sample,
        fence=fence,
        notices=said,
        unweighted=whole,
    )


def _fenced(sample: Sample, options: Settings, prepared: Prepared | None) -> tuple[Fence | None, Sample, list[Notice]]:
    if not (fence := find_fence(sample)):
        message = "No extreme readings are removed: the fence's own fit failed."
        return None, sample, [Notice("setting_unused", message)] * options.remove_extremes
    if not fence.share:
        return fence, sample, []
    kept = fence.removed_from(sample) if options.remove_extremes else sample
    return fence, kept, [extremes_notice(fence, options, prepared)]


def _summary_study(record: Record, summary: Summary, options: Settings, notices: list[Notice]) -> Study:
    if summary.k and summary.c:
        moments = Moments(summary.mean, None, None) if summary.mean else None
        fits = given_parameters(Weibull(summary.k, summary.c))
    else:
        moments = Moments(summary.mean or 0.0, summary.sd, summary.mean_cube)
        fits = _required(fit_moments(moments, options.estimators))
    return Study(record=record, options=options, fits=fits, observed=moments, notices=tuple(notices))


def _required(fits: Fits) -> Fits:
    if not fits.found:
        reasons = " ".join(dict.fromkeys(fits.unavailable.values()))
        raise WindfitError(f"None of the chosen estimators can fit these data. {reasons}".strip())
    return fits
