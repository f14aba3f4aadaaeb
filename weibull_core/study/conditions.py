"""A study's design conditions: the 50-year wind, the turbulence and the IEC class."""

import numpy as np

from weibull_core.arrays import Floats, Integers
from weibull_core.climate.fifty_year_wind import (
    HOURLY_TO_TEN_MINUTES,
    TEN_MINUTES,
    ExtremeWind,
    from_maxima,
    from_reference,
    from_weibull,
    storm_peaks,
    ten_minute_means,
)
from weibull_core.climate.iec_class import CLASSES, IecClass, classify
from weibull_core.climate.turbulence import STEPS, Turbulence, measure_turbulence
from weibull_core.fitting.fits import Fit, fit_sample
from weibull_core.fitting.sample import sample_of_series
from weibull_core.preparation.daily_means import averaged_rows
from weibull_core.preparation.spacing import spacing_of
from weibull_core.preparation.suspects import REASON_NAMES
from weibull_core.preparation.timing import HOUR, YEAR
from weibull_core.preparation.years import Years, find_years
from weibull_core.record import FrequencyTable
from weibull_core.study.analysis import Analysis
from weibull_core.study.study import Study


def dated_years(study: Study) -> tuple[Integers, Floats, Years] | None:
    """The cleaned readings that have a time: their seconds, their speeds and their years."""

    def compute() -> tuple[Integers, Floats, Years] | None:
        readings = study.prepared.readings if study.prepared else None
        if not readings or readings.times is None or np.isnat(readings.times).all():
            return None
        dated = readings.where(~np.isnat(readings.times))
        assert dated.times is not None
        return dated.times.view(np.int64), dated.speeds, find_years(dated.times.view(np.int64))

    return study.once("years", compute)


def reading_step(study: Study) -> float | None:
    return study.prepared.spacing.step if study.prepared and study.prepared.spacing else None


def storm_step(study: Study) -> float | None:
    """The averaging time of the 50-year wind."""
    step = reading_step(study)
    return step and (TEN_MINUTES if step < STEPS[0] else step)


def _storm_readings(study: Study) -> tuple[Integers, Floats] | None:
    """Their seconds and speeds: dated, without spikes or daily means, and averaged to ten minutes if faster."""

    def compute() -> tuple[Integers, Floats] | None:
        if not (study.prepared and (spacing := study.prepared.spacing)):
            return None
        readings = study.prepared.without_spikes
        spacing = spacing if readings is study.prepared.readings else spacing_of(readings.times) or spacing
        assert readings.times is not None
        readings = readings.where(~np.isnat(readings.times) & ~averaged_rows(spacing))
        if readings.times is None or not len(readings.speeds):
            return None
        seconds = readings.times.view(np.int64)
        return (
            (seconds, readings.speeds)
            if storm_step(study) == reading_step(study)
            else ten_minute_means(seconds, readings.speeds)
        )

    return study.once("storm readings", compute)


def highest_reading(study: Study) -> float | None:
    """For a table, the lower edge of its top class."""
    if study.prepared:
        found = _storm_readings(study)
        return float((found[1] if found else study.prepared.without_spikes.speeds).max())
    is_counted = isinstance(table := study.record.data, FrequencyTable) and not table.is_modelled
    return float(study.sample.classes.edges[-2]) if study.sample and is_counted else None


def extreme_wind(study: Study) -> ExtremeWind | str:
    """By the best method that the record's length allows, or what is missing."""
    return study.once("extreme wind", lambda: _extreme_wind(study))


def _extreme_wind(study: Study) -> ExtremeWind | str:
    if study.record.is_pooled:
        return "The 50-year wind needs one station's readings. Pick a station."
    found = None
    if storms := _storm_readings(study):
        found = from_maxima(storms[1], find_years(storms[0]))
        if not found and study.long_term:
            found = from_reference(*storms, study.long_term.reference)
        if not found and (spacing := spacing_of(storms[0].view("datetime64[s]"))):
            found = storm_peaks(*storms, spacing.covered / YEAR)
    if found:
        return found
    if any(notice.code == "averaged_readings" for notice in study.record.notices):
        return "The 50-year wind needs ten-minute or hourly readings: daily or monthly means hide every storm's peak."
    fit = _unweighted_fit(study)
    return from_weibull(fit) if fit else "The 50-year wind of a short record needs a Weibull fit, and there is none."


def _unweighted_fit(study: Study) -> Fit | None:
    """The best by RMSE of the readings as they were measured."""
    fits = study.fits
    sample, options = study.unweighted, study.options
    if (prepared := study.prepared) and prepared.without_spikes is not prepared.readings:
        sample = sample_of_series(prepared.without_spikes.speeds, options.calm_threshold, options.class_width)
    if sample and sample is not study.sample:
        fits = fit_sample(sample, options.estimators)
    with_k = (fits.found.get(key) for key in ("epf_exact", "mom", *fits.found))
    return fits.best("rmse") or next((fit for fit in with_k if fit and fit.estimator.family == "weibull"), None)


def turbulence(study: Study) -> Turbulence | str:
    """Or what is missing."""
    return study.once("turbulence", lambda: _turbulence(study))


def _turbulence(study: Study) -> Turbulence | str:
    if not (prepared := study.prepared):
        return f"Turbulence needs ten-minute readings with their standard deviation, not a {study.record.kind}."
    cleaning, readings = prepared.cleaning, prepared.readings
    if "sd" not in (used := cleaning.channels.used):
        return "Turbulence needs the standard deviation of each ten-minute speed, and no column is known to hold it."
    # Whatever is flagged stays out: a slowed cup hardly moves the mean, but it has no turbulence at all.
    speeds, deviations = (readings.beside(cleaning.values(used[name], list(REASON_NAMES))) for name in ("speed", "sd"))
    return measure_turbulence(speeds, deviations, readings.directions, reading_step(study))


def ten_minute_factor(study: Study) -> float:
    """The class is defined on ten-minute means, which peak higher than hourly ones."""
    return HOURLY_TO_TEN_MINUTES if (storm_step(study) or 0) > HOUR / 2 else 1.0


def iec_class(analysis: Analysis) -> IecClass:
    extreme, turbulent = extreme_wind(analysis.study), turbulence(analysis.study)
    factor, highest = analysis.site.factor * ten_minute_factor(analysis.study), highest_reading(analysis.study) or 0
    # No class is lighter than what has been measured allows.
    storm = highest * factor if isinstance(extreme, str) else max(extreme.speed, highest) * factor
    is_known = not isinstance(extreme, str) or storm > CLASSES["III"][1]
    return classify(analysis.mean, storm if is_known else None, None if isinstance(turbulent, str) else turbulent)
