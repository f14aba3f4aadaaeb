"""What a column's values say that it is. Each test takes numbers in file order, with NaN in the gaps."""

import math

import numpy as np

from weibull_core.arrays import Floats

ENOUGH = 20  # fewer values have no shape to judge
FEWEST_TO_VETO = 5
FEW_CODES = 2  # distinct values; so few may be missing-value codes or a switch, and more are measurements

# What no wind speed is, whatever its name.
MOST_NEGATIVE = 1 / 3  # of the values; a component or a temperature has more
HIGHEST_MEAN = 40  # m/s; twice that of the windiest station on Earth
HIGHEST_SHAPE = 25  # k; pressure and battery voltage are steadier

# What a column without a plain name must not be.
DOUBTFUL_NEGATIVE = 0.02  # of the values; temperatures in °C have more
USUAL_SHAPES = (0.9, 9)  # k; rain and sunshine lie below, and humidity above
HIGHEST_FRACTION = 1.05  # a share or an albedo stays under it
USUAL_MEAN, USUAL_HIGH = 25, 70  # m/s; percentages and degrees pass one of them
HIGH_QUANTILE = 0.98  # which USUAL_HIGH bounds, so that a few codes do not count
NEAR_TOP = 0.985  # of the highest value, where a turbine's rated power piles up
PILE_SHARE, PILE_COUNT = 0.04, 3.5  # wind has fewer values there
COARSE_VALUES = 12  # with so few distinct values, any top one is crowded

# The most wind-like column, among plausible ones. The spreads are of the logarithms.
TYPICAL_SHAPE, SHAPE_SPREAD = 2.1, 0.35
TYPICAL_MEAN, MEAN_SPREAD = 5.5, 0.55  # m/s
LEAST_SKEWNESS = 0.1  # wind has a long upper tail, and temperature none
PERSISTENCE = (0.3, 0.99)  # lag-1 correlation; noise has less, and temperature and pressure more
PERSISTENCE_CREDIT = 0.5

FEWEST_STEPS, EQUAL_STEPS = 3, 0.7  # a counter takes the same step in more than this share, and wind never does

# A vane against other numbers from 0 to 360.
FEWEST_DIRECTIONS = 30
WITHIN_CIRCLE = 0.95  # of the values; the rest may be codes
NARROWEST_ARC = 60  # degrees; a temperature or a tilt spans less
NEARLY_ROUND = 300  # degrees, which a percentage never reaches
SEEN_SHARE, SECTORS_SEEN = 0.005, 8  # of twelve sectors; a temperature in K fills three
MOST_ZEROS = 0.3  # of the values; radiation is 0 all night

# One statistic against another of the same sensor.
FOLLOWS = 0.6  # correlation of a maximum with its mean; other quantities have less
ALWAYS = 0.995  # of the rows; two cups cross far more often
GUSTY, OFTEN_EQUAL = 5.0, 0.1  # m/s, above which a maximum exceeds its mean in all but this share of the rows
LEAST_SCATTER = 1e-3  # m/s; a copy with an offset has none
WIDE, EXTREME_FOLLOWS = 1.25, 0.3  # the ratio and the correlation of an extreme to its mean, at least
VERTICAL_MEAN = 0.5  # m/s; no horizontal wind has less
INTENSITIES = (0.01, 0.4)  # an sd over its mean; a minimum is higher
DEVIATION_FOLLOWS = 0.2  # correlation of an sd with its mean


def known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def shape_of(values: Floats) -> float:
    """Weibull k, by the formula of Justus."""
    return float(max(values.std() / values.mean(), 1e-9) ** -1.086) if values.mean() > 0 else 0.0


def is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) == 0) if len(values) else True


def is_switch(values: Floats) -> bool:
    return bool(np.isin(known(values), (0, 1)).all())


def why_no_speed(speeds: Floats) -> str | None:
    """What rules a column [m/s] out, whatever its name. It completes the sentence "its values …"."""
    values = known(speeds)
    if len(values) < FEWEST_TO_VETO or is_constant(values):
        return None
    if np.mean(values < 0) > MOST_NEGATIVE and len(np.unique(values[values < 0])) > FEW_CODES:
        return "are often negative"
    values = values[values >= 0]
    if len(values) and np.median(values) > HIGHEST_MEAN:
        return f"would have a mean of {values.mean():,.0f} m/s"
    if len(values) >= ENOUGH and len(np.unique(values)) > FEW_CODES and shape_of(values) > HIGHEST_SHAPE:
        return f"hardly vary (k would be {shape_of(values):.0f})"
    return None


def doubt_of_speed(speeds: Floats) -> str | None:
    """What speaks against a column whose name does not plainly say wind speed."""
    values = known(speeds)
    if reason := why_no_speed(speeds):
        return reason
    if len(values) < ENOUGH:
        return None
    distinct, top = len(np.unique(values)), values.max()
    doubts = {
        "hardly vary": distinct <= FEW_CODES or shape_of(values) > USUAL_SHAPES[1],
        "are often negative": np.mean(values < 0) > DOUBTFUL_NEGATIVE
        and len(np.unique(values[values < 0])) > FEW_CODES,
        "count up like a clock": is_counter(values),
        "stay within 0 and 1, like a fraction": top <= HIGHEST_FRACTION,
        "are too high": values.mean() > USUAL_MEAN or np.quantile(values, HIGH_QUANTILE) > USUAL_HIGH,
        "pile up at their top, like a turbine's power": distinct > COARSE_VALUES
        and np.mean(values > NEAR_TOP * top) > max(PILE_SHARE, PILE_COUNT / len(values)),
        "are mostly near 0, like rain or sunshine": shape_of(values) < USUAL_SHAPES[0],
    }
    return next((doubt for doubt, holds in doubts.items() if holds), None)


def likeness(speeds: Floats) -> float:
    """A log-likelihood that a plausible column is wind: k is near 2, the mean near 5 m/s, and it is skewed."""
    values = known(speeds)
    values = values[values >= 0]
    odd_shape = math.log(shape_of(values) / TYPICAL_SHAPE) / SHAPE_SPREAD
    odd_mean = math.log(values.mean() / TYPICAL_MEAN) / MEAN_SPREAD
    score = -(odd_shape**2 + odd_mean**2) / 2
    skewness = float(np.mean(((values - values.mean()) / values.std()) ** 3))
    persistence = correlation(speeds[1:], speeds[:-1])
    return score - (skewness < LEAST_SKEWNESS) + PERSISTENCE_CREDIT * (PERSISTENCE[0] < persistence < PERSISTENCE[1])


def is_counter(values: Floats) -> bool:
    """Row numbers, days, hours and minutes: they rise by one step, perhaps after standing still, and start again."""
    steps = np.round(np.diff(values), 6)
    steps = steps[steps != 0]
    if len(steps) < FEWEST_STEPS:
        return False
    return bool(np.median(steps) != 0 and np.mean(steps == np.median(steps)) > EQUAL_STEPS)


def is_angle(degrees: Floats) -> bool:
    """Whether the values could be directions, if only from one side."""
    values = known(degrees)
    if len(values) < FEWEST_DIRECTIONS or is_counter(values):
        return False
    return bool(np.mean((values >= 0) & (values <= 360)) >= WITHIN_CIRCLE and np.ptp(values) > NARROWEST_ARC)


def fills_circle(degrees: Floats) -> bool:
    if not is_angle(values := known(degrees)):
        return False
    sectors = np.histogram(values, np.arange(0, 361, 30))[0] / len(values)
    return bool(
        values.max() > NEARLY_ROUND
        and np.count_nonzero(sectors > SEEN_SHARE) >= SECTORS_SEEN
        and np.mean(values == 0) < MOST_ZEROS
    )


def correlation(first: Floats, second: Floats) -> float:
    both = ~np.isnan(first + second)
    x, y = first[both], second[both]
    if len(x) < ENOUGH or is_constant(x) or is_constant(y):
        return 0.0
    x, y = x - x.mean(), y - y.mean()
    return float(x @ y) / (math.sqrt(x @ x) * math.sqrt(y @ y) or math.inf)


def ratio(first: Floats, second: Floats) -> float:
    """The median of the first over the second, or NaN."""
    both = (first > 0) & (second > 1e-6)
    return float(np.median(first[both] / second[both])) if both.any() else math.nan


def is_above(upper: Floats, lower: Floats, by: float) -> bool:
    """Whether one follows the other and is never below it, as a maximum is to its mean."""
    both = ~np.isnan(upper + lower)
    if correlation(upper, lower) < FOLLOWS or np.mean(upper[both] >= lower[both]) < ALWAYS:
        return False
    return ratio(upper, lower) >= by and float(np.std((upper - lower)[both])) > LEAST_SCATTER


def agree_in_wind(first: Floats, second: Floats) -> bool:
    """In coarse steps, a cup that reads high for a time is never below its partner. But otherwise they are equal."""
    windy = np.fmin(first, second) > GUSTY
    return bool(windy.sum() >= ENOUGH and np.mean(first[windy] == second[windy]) > OFTEN_EQUAL)


def is_deviation_of(values: Floats, speeds: Floats) -> bool:
    return INTENSITIES[0] < ratio(values, speeds) < INTENSITIES[1] and correlation(values, speeds) > DEVIATION_FOLLOWS


def lies_between(mean: Floats, lowest: Floats, highest: Floats) -> bool:
    """Whether three columns are a period's mean and extremes. Three heights are closer, and other quantities apart."""
    rows = ~np.isnan(mean + lowest + highest)
    if rows.sum() < ENOUGH or np.mean((lowest[rows] <= mean[rows]) & (mean[rows] <= highest[rows])) < ALWAYS:
        return False
    is_wide = highest[rows].mean() > WIDE * mean[rows].mean() > WIDE**2 * lowest[rows].mean() >= 0
    is_calm_or_follows = np.mean(lowest[rows] == 0) > 0.5 or correlation(lowest, mean) > EXTREME_FOLLOWS
    return bool(is_wide and is_calm_or_follows and correlation(highest, mean) > EXTREME_FOLLOWS)


def is_vertical(speeds: Floats) -> bool:
    values = known(speeds)
    return len(values) > 0 and bool(np.mean(values < 0) > DOUBTFUL_NEGATIVE or values.mean() < VERTICAL_MEAN)
