"""The 50-year wind at the measured height, from cleaned readings at their own times, unweighted and unfenced."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage

from weibull_core.arrays import Floats, Integers
from weibull_core.fitting.fits import Fit
from weibull_core.preparation.alignment import Series
from weibull_core.preparation.spacing import DAILY
from weibull_core.preparation.timing import DAY, HOUR, YEAR
from weibull_core.preparation.years import FEWEST_YEARS, Years, find_years

RETURN_PERIOD = 50  # years
STORMS_A_YEAR = 20
FEWEST_COVERED = 0.49  # years: any six months
COMPARED_A_YEAR, FEWEST_COMPARED = 12, 6  # storms of a site beside its reference
# Relative errors on real records, a part that stays and a part for one year. The formulas' own are too small.
PEAKS_ERROR, REFERENCE_ERROR = (0.07, 0.09), (0.04, 0.04)
SEASON_ERROR = 0.35  # times the share of a year that is missing, which may be its stormy season
TEN_MINUTES = 600  # s
HOURLY_TO_TEN_MINUTES = 1.10
STORMS_APART = 48  # hours
INDEPENDENT_A_YEAR = 23_037  # ten-minute means (European Wind Turbine Standards II)
WEIBULL_ERROR = 0.15  # relative; the method has no error of its own, and this is its worst on real records
METHOD_NAMES = {
    "annual_maxima": "Gumbel on the yearly maxima",
    "storm_peaks": "Squared storm peaks",
    "reference_peaks": "Scaled from the reference",
    "weibull": "From the Weibull (indicative only)",
}


@dataclass(frozen=True, eq=False)
class ExtremeWind:
    method: str
    at: Callable[[Floats], tuple[Floats, Floats]]  # from return periods [years] to speeds and standard errors [m/s]
    years: float  # the complete ones that it rests on, or for storm peaks the time that is covered
    peaks: Floats = field(default_factory=lambda: np.empty(0))  # ascending
    periods: Floats = field(default_factory=lambda: np.empty(0))  # at which the peaks are plotted
    left_out: tuple[str, ...] = ()  # incomplete years

    @property
    def speed(self) -> float:
        return float(self.at(np.array([RETURN_PERIOD]))[0][0])

    @property
    def standard_error(self) -> float:
        return float(self.at(np.array([RETURN_PERIOD]))[1][0])


def from_maxima(speeds: Floats, years: Years) -> ExtremeWind | None:
    """None for too few whole years."""
    if len(years.whole) < FEWEST_YEARS:
        return None
    maxima = np.array([speeds[years.of_reading == year].max() for year in years.whole])
    return gumbel(maxima, tuple(map(years.label, years.incomplete)))


def gumbel(maxima: Floats, left_out: tuple[str, ...] = ()) -> ExtremeWind:
    """By moments, with Gringorten's plotting positions."""
    count, mean, sd = len(maxima), maxima.mean(), maxima.std(ddof=1)

    def at(periods: Floats) -> tuple[Floats, Floats]:
        factor = -math.sqrt(6) / math.pi * (np.euler_gamma + np.log(-np.log1p(-1 / periods)))
        return mean + factor * sd, sd / math.sqrt(count) * np.sqrt(1 + 1.14 * factor + 1.1 * factor**2)

    periods = (count + 0.12) / (np.arange(count, 0, -1) - 0.44)
    return ExtremeWind("annual_maxima", at, count, np.sort(maxima), periods, left_out)


def highest_peaks(seconds: Integers, speeds: Floats, count: int) -> Floats:
    """Ascending, each the highest reading within 48 hours."""
    hours = (seconds - seconds.min()) // HOUR
    hourly = np.zeros(hours.max() + 1)
    np.maximum.at(hourly, hours, speeds)
    # Of equal readings in one storm, the slope makes the first the peak.
    tilted = hourly - 1e-10 * np.arange(len(hourly))
    is_peak = (tilted == ndimage.maximum_filter1d(tilted, 2 * STORMS_APART + 1)) & (hourly > 0)
    return np.sort(hourly[is_peak])[-count:]


def storm_peaks(seconds: Integers, speeds: Floats, years: float) -> ExtremeWind | None:
    """The squares of the highest peaks, as exponential over the next one's. `years` is the time that is covered."""
    if years < FEWEST_COVERED:
        return None
    count = round(STORMS_A_YEAR * years)
    highest = highest_peaks(seconds, speeds, count + 1)
    if len(highest) <= count or not np.ptp(highest):
        return None
    threshold, peaks = highest[0], highest[1:]
    excess = np.mean(peaks**2) - threshold**2
    error = math.hypot(_error(PEAKS_ERROR, years), SEASON_ERROR * max(1 - years, 0))

    def at(periods: Floats) -> tuple[Floats, Floats]:
        storms = np.log(count / years * periods)
        found = np.sqrt(threshold**2 + excess * storms)
        return found, found * error * storms / math.log(count / years * RETURN_PERIOD)

    return ExtremeWind("storm_peaks", at, round(years, 2), peaks, (years + 0.006) / (np.arange(count, 0, -1) - 0.44))


def from_reference(seconds: Integers, speeds: Floats, reference: Series) -> ExtremeWind | None:
    """The reference's Gumbel, times the ratio of the two records' mean storm peaks on the days that both have."""
    years = find_years(reference.seconds)
    common = np.intersect1d(seconds // DAY, reference.seconds // DAY)
    overlap = len(common) * DAY / YEAR
    count = round(COMPARED_A_YEAR * overlap)
    if len(years.whole) < FEWEST_YEARS or count < FEWEST_COMPARED or reference.step >= DAILY:
        return None
    peaks = []
    for times, values in ((seconds, speeds), (reference.seconds, reference.speeds)):
        is_common = np.isin(times // DAY, common)
        peaks.append(highest_peaks(times[is_common], values[is_common], count))
    if min(map(len, peaks)) < count or not (long := from_maxima(reference.speeds, years)):
        return None
    ratio = float(peaks[0].mean() / peaks[1].mean())

    def at(periods: Floats) -> tuple[Floats, Floats]:
        found, errors = (ratio * each for each in long.at(periods))
        return found, np.hypot(errors, found * _error(REFERENCE_ERROR, overlap))

    return ExtremeWind("reference_peaks", at, long.years, ratio * long.peaks, long.periods, long.left_out)


def _error(parts: tuple[float, float], years: float) -> float:
    return math.hypot(parts[0], parts[1] / math.sqrt(years))


def ten_minute_means(seconds: Integers, speeds: Floats) -> tuple[Integers, Floats]:
    """Of faster readings. An interval needs half of its usual number."""
    intervals, which, counts = np.unique(seconds // TEN_MINUTES, return_inverse=True, return_counts=True)
    is_filled = 2 * counts >= np.median(counts)
    return TEN_MINUTES * intervals[is_filled], (np.bincount(which, speeds) / counts)[is_filled]


def from_weibull(fit: Fit) -> ExtremeWind:
    def at(periods: Floats) -> tuple[Floats, Floats]:
        exceeded = -np.expm1(np.log1p(-1 / periods) / INDEPENDENT_A_YEAR) / (1 - fit.calm_share)
        speeds = fit.weibull.quantile(1 - np.minimum(exceeded, 0.5))
        return speeds, WEIBULL_ERROR * speeds

    return ExtremeWind("weibull", at, 0)
