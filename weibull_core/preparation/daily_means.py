"""Readings that are daily means, and a model of the hours that they hide."""

from dataclasses import replace

import numpy as np
from scipy import special

from weibull_core.arrays import Floats, Mask
from weibull_core.channels import Channels
from weibull_core.errors import WindfitError, counted, quoted
from weibull_core.notices import Effect, Notice
from weibull_core.preparation.spacing import Spacing
from weibull_core.record import Readings

HOURS = 24
FEWEST_DAILY, LEAST_SHARE = 10, 0.02  # readings, and of the time, for a part of a record to count as daily
# The variance within a day, fitted to 24 hourly records.
OF_RANGE = 0.088  # × (the highest hourly mean − the lowest)²
OF_MEAN = 0.097  # × the record's mean × the day's; good only for the size of a warning
ROUNDING = 0.5  # m/s, by which a rounded extreme may miss its mean
STEP = 0.01  # m/s, to which the modelled hours are rounded


def averaged_rows(spacing: Spacing, stations: int = 1) -> Mask:
    """Many readings of one station under one date are not daily means."""
    daily = spacing.is_daily
    if not daily.any():
        return daily
    time = float(spacing.durations[daily].sum())
    is_one_a_step = spacing.steps[daily].sum() < 2 * stations * time
    is_enough = daily.all() or (daily.sum() >= FEWEST_DAILY and time >= LEAST_SHARE * spacing.covered)
    return daily & bool(is_one_a_step and is_enough)


def daily_ranges(readings: Readings, channels: Channels) -> Floats | None:
    """Each day's highest hourly mean less its lowest, with NaN where they are missing or do not hold the mean."""
    if not {"hourly maximum", "hourly minimum"} <= channels.used.keys():
        return None
    high, low = map(readings.beside, channels.load(channels.used[f"hourly {end}"] for end in ("maximum", "minimum")))
    is_sound = (low <= readings.speeds + ROUNDING) & (readings.speeds - ROUNDING <= high) & (low <= high)
    return np.where(is_sound, high - low, np.nan) if is_sound.mean() > 0.5 else None


def hours_of(means: Floats, ranges: Floats | None) -> Floats:
    """A row for each day: 24 quantiles of a gamma law, rescaled to the day's mean."""
    variances = OF_MEAN * means.mean() * means
    if ranges is not None:
        variances = np.where(np.isnan(ranges), variances, OF_RANGE * ranges.astype(float) ** 2)
    # Three digits of the shape are plenty, and leave few distinct ones to work out.
    shapes = np.clip(means**2 / np.maximum(variances, 1e-12), 0.1, 1e6)
    distinct, which = np.unique(np.log(shapes).round(2), return_inverse=True)
    quantiles = special.gammaincinv(np.exp(distinct)[:, None], (np.arange(HOURS) + 0.5) / HOURS)
    hours: Floats = means[:, None] * (quantiles / quantiles.mean(axis=1, keepdims=True))[which]
    return np.where(hours > 0, np.maximum(hours.round(2), STEP), 0)


def spread(readings: Readings, channels: Channels) -> tuple[Readings, Notice]:
    """Each day as 24 readings, which keep its date, direction and weight."""
    if (ranges := daily_ranges(readings, channels)) is None:
        raise WindfitError(
            "Spreading the days needs each day's highest and lowest hourly mean, which the file does not declare; "
            "gusts will not do. Download hourly data instead."
        )
    days = readings.at(np.repeat(np.arange(len(readings.speeds)), HOURS))
    hourly = replace(days, speeds=hours_of(readings.speeds, ranges).ravel())
    effect = Effect.of_moments(readings.moments, hourly.moments)
    labels = " and ".join(quoted(channels.used[f"hourly {end}"].label) for end in ("maximum", "minimum"))
    message = f"The hours are modelled from each day's mean, {labels}, which changes {effect}."
    if lacking := int(np.isnan(ranges).sum()):
        message += f" A usual spread stands in for {counted(lacking, 'day')} without them."
    return hourly, Notice("days_spread", message, minor=True, effect=effect, is_mended=True)
