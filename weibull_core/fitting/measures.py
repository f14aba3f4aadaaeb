"""Measures of fit."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, Protocol, TypeVar

import numpy as np
from scipy import special

from weibull_core.arrays import Floats
from weibull_core.fitting.sample import Sample

Scores = dict[str, float]
Score = TypeVar("Score", Floats, float)


class HasHazard(Protocol):
    def hazard(self, speeds: Floats) -> Floats: ...


@dataclass(frozen=True)
class Measure:
    id: str
    name: str
    formula: str
    help: str
    digits: str
    best: Literal["lowest", "highest", "nearest zero"] | None = "lowest"  # None: it ranks nothing
    unit: str = ""

    def loss(self, score: Score) -> Score:
        """The score turned so that lower is better."""
        return -score if self.best == "highest" else abs(score) if self.best == "nearest zero" else score


P_VALUE_CAVEAT = (
    "The p-values are only indicative: wind readings are serially correlated, and the parameters come from the "
    "same data. A p below 0.05 speaks against the fit."
)

_MEASURES = (
    Measure("rmse", "RMSE", r"\sqrt{\frac{1}{N}\sum (y-x)^2}", "Root mean square error of the class shares.", ".5f"),
    Measure("mae", "MAE", r"\frac{1}{N}\sum |y-x|", "Mean absolute error of the class shares.", ".5f"),
    Measure(
        "relative_rmse",
        "Relative RMSE",
        r"100\,\mathrm{RMSE}/\bar{y}",
        "RMSE in percent of the mean class share.",
        ".2f",
        unit="%",
    ),
    Measure(
        "r2",
        "R²",
        r"1-\frac{\sum (y-x)^2}{\sum (y-\bar{y})^2}",
        "Share of the variation between classes that the fit explains; 1 is perfect.",
        ".4f",
        "highest",
    ),
    Measure(
        "reduced_chi2",
        "Reduced χ²",
        r"\frac{\sum (y-x)^2}{N-m}",
        "Squared error of the class shares per degree of freedom.",
        ".2e",
    ),
    Measure(
        "pearson_chi2",
        "Pearson χ²",
        r"n\sum \frac{(y-x)^2}{x}",
        "On counts, with classes merged until 5 readings are expected in each.",
        ".1f",
    ),
    Measure("pearson_p", "χ² p", r"P(\chi^2_{N-m-1}>\chi^2)", P_VALUE_CAVEAT, ".3f", None),
    Measure(
        "ks_d",
        "KS D",
        r"\max |F_n(v)-F(v)|",
        "Kolmogorov–Smirnov: the largest gap between the cumulative distributions, taken at the recording or class "
        "edges where there are any.",
        ".4f",
    ),
    Measure("ks_p", "KS p", r"2\sum_{j\geq 1} (-1)^{j-1} e^{-2j^2 n D^2}", P_VALUE_CAVEAT, ".3f", None),
    Measure(
        "mean_error",
        "Mean error",
        r"100\,(\bar{v}_{\mathrm{fit}}/\bar{v}-1)",
        "The fit's mean speed against the measured one.",
        "+.2f",
        "nearest zero",
        "%",
    ),
    Measure(
        "power_density_error",
        "Power density error",
        r"100\,(P_{\mathrm{fit}}/P-1)",
        "The fit's power density against the measured one.",
        "+.2f",
        "nearest zero",
        "%",
    ),
    Measure("log_likelihood", "Log-likelihood", r"\ln L=n\sum y\ln x", "Of the class counts.", ".1f", "highest"),
    Measure("aic", "AIC", r"2m-2\ln L", "Akaike's criterion: likelihood, with a penalty for each parameter.", ".1f"),
    Measure("bic", "BIC", r"m\ln n-2\ln L", "The Bayesian criterion: as AIC, with a heavier penalty.", ".1f"),
)
MEASURES = {measure.id: measure for measure in _MEASURES}
MOMENT_MEASURES = ("mean_error", "power_density_error")
RANKING_MEASURES = tuple(measure.id for measure in _MEASURES if measure.best)


def log_class_probabilities(law: HasHazard, edges: Floats) -> Floats:
    """With the first class starting at 0 and the last open-ended, so that the probabilities sum to 1."""
    return logs_between(law.hazard(edges[1:-1]))


def logs_between(inner_hazards: Floats) -> Floats:
    """The same from the hazards at the inner edges, which may be a row for each of many laws."""
    hazards = np.empty((*inner_hazards.shape[:-1], inner_hazards.shape[-1] + 2))
    hazards[..., 0], hazards[..., 1:-1], hazards[..., -1] = 0, inner_hazards, np.inf
    with np.errstate(divide="ignore", invalid="ignore"):
        logs: Floats = np.log(-np.expm1(np.minimum(hazards[..., :-1] - hazards[..., 1:], 0))) - hazards[..., :-1]
    return logs


def class_scores(observed: Floats, logs: Floats, count: float | None, parameter_count: int) -> dict[str, Floats]:
    """The measures that need only the class shares, for one sample or for a row of each of many."""
    residuals, class_count = observed - np.exp(logs), observed.shape[-1]
    squares = (residuals * residuals).sum(axis=-1)
    scores = {}
    if class_count > 1:  # with one class, every law would score as perfect
        scores["rmse"] = np.sqrt(squares / class_count)
        scores["mae"] = np.abs(residuals).sum(axis=-1) / class_count
        scores["relative_rmse"] = 100 * scores["rmse"] * class_count
    variation = (observed * observed).sum(axis=-1) - 1 / class_count
    scores["r2"] = 1 - squares / np.where(variation > 1e-12, variation, np.nan)
    if class_count > parameter_count:
        scores["reduced_chi2"] = squares / (class_count - parameter_count)
    if count and class_count > 1:
        likelihood = scores["log_likelihood"] = count * (observed * np.where(observed > 0, logs, 0)).sum(axis=-1)
        scores["aic"] = 2 * parameter_count - 2 * likelihood
        scores["bic"] = parameter_count * math.log(count) - 2 * likelihood
    return scores


class FitScores(Mapping[str, float]):
    """Every measure that is defined for a fit. Each group is worked out when one of it is first asked for."""

    def __init__(self, sample: Sample, law: HasHazard, parameter_count: int, errors: Scores) -> None:
        self._fit, self._known = (sample, law, parameter_count), dict(errors)
        self._pending = dict.fromkeys((_by_rmse, _by_class, _by_gap))

    def _work_out(self, group: Callable[[Sample, HasHazard, int], Scores]) -> None:
        if group in self._pending:
            self._known |= group(*self._fit)
            self._pending.pop(group, None)

    def __getitem__(self, name: str) -> float:
        if name not in self._known:
            self._work_out(_GROUP_OF.get(name, _by_class))
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        for group in list(self._pending):
            self._work_out(group)
        return filter(self._known.__contains__, MEASURES)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _by_rmse(sample: Sample, law: HasHazard, _: int) -> Scores:
    """On its own, as it is all that most fits of a month or a sector are asked for."""
    shares = sample.classes.shares
    above = np.exp(-law.hazard(sample.classes.edges[1:-1]))
    residuals = shares.copy()
    residuals[0] -= 1
    residuals[1:] -= above
    residuals[:-1] += above
    rmse = math.sqrt(residuals @ residuals / len(shares))
    return {"rmse": rmse} if len(shares) > 1 and math.isfinite(rmse) else {}


def _by_class(sample: Sample, law: HasHazard, parameter_count: int) -> Scores:
    logs = log_class_probabilities(law, sample.classes.edges)
    found = class_scores(sample.classes.shares, logs, sample.count, parameter_count)
    scores = {name: float(score) for name, score in found.items() if name != "rmse" and math.isfinite(score)}
    if count := sample.count:
        scores |= _pearson(count * sample.classes.shares, count * np.exp(logs), parameter_count)
    return scores


def _by_gap(sample: Sample, law: HasHazard, _: int) -> Scores:
    gap = _largest_gap(sample, law)
    return {"ks_d": gap} | ({"ks_p": ks_p_value(math.sqrt(sample.count) * gap)} if sample.count else {})


_GROUP_OF = {"rmse": _by_rmse, "ks_d": _by_gap, "ks_p": _by_gap}


def ks_p_value(z: float) -> float:
    """The asymptotic p-value of z = D√n."""
    return float(special.kolmogorov(z))


def chi2_p_value(statistic: float, freedom: int) -> float:
    return float(special.chdtrc(freedom, statistic))


def _pearson(observed: Floats, expected: Floats, parameter_count: int) -> Scores:
    groups: list[tuple[float, float]] = []
    seen = wanted = 0.0
    for class_seen, class_wanted in zip(observed.tolist(), expected.tolist(), strict=True):
        seen, wanted = seen + class_seen, wanted + class_wanted
        if wanted >= 5:
            groups.append((seen, wanted))
            seen = wanted = 0.0
    freedom = len(groups) - parameter_count - 1
    if freedom < 1:
        return {}
    groups[-1] = groups[-1][0] + seen, groups[-1][1] + wanted
    statistic = sum((seen - wanted) ** 2 / wanted for seen, wanted in groups)
    return {"pearson_chi2": statistic, "pearson_p": chi2_p_value(statistic, freedom)}


def _largest_gap(sample: Sample, law: HasHazard) -> float:
    if intervals := sample.recording_intervals:
        stated = slice(-1 if sample.rests_on_open_class else None)  # an open class has no upper edge to test
        speeds, above = intervals.edges[stated], intervals.cumulative[stated]
        below = above
    else:
        speeds, above, below = sample.speeds, sample.cumulative, None

    def gaps(at: slice | np.ndarray) -> tuple[Floats, Floats, Floats]:
        """The model's CDF, and the data's just after and just before each speed."""
        before = above[at] - sample.weights[at] if below is None else below[at]
        return -np.expm1(-law.hazard(speeds[at])), above[at], before

    def largest(model: Floats, after: Floats, before: Floats) -> float:
        return float(max((after - model).max(), (model - before).max()))

    stride = int(math.sqrt(len(speeds)) / 8)
    if stride < 12:
        return largest(*gaps(slice(None)))
    # Both CDFs rise, so the ends of a run bound the gap within it. Only runs that could beat the best are opened.
    marks = np.append(np.arange(0, len(speeds) - 1, stride), len(speeds) - 1)
    model, after, before = gaps(marks)
    bounds = np.maximum(after[1:] - model[:-1], model[1:] - before[:-1])
    starts = marks[:-1][bounds >= largest(model, after, before)]
    return largest(*gaps(np.minimum((starts[:, None] + np.arange(stride + 1)).ravel(), len(speeds) - 1)))
