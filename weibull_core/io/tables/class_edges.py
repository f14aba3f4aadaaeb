"""Turn a table's class labels into edges that join up."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from weibull_core import limits
from weibull_core.arrays import Floats
from weibull_core.errors import LimitError, WindfitError
from weibull_core.io.grids.class_labels import CALM, ClassLabel
from weibull_core.notices import Notice

LABEL_MEANINGS = {"midpoints": "midpoints", "upper": "upper edges", "lower": "lower edges"}


@dataclass(frozen=True, eq=False)
class ClassEdges:
    """Edges in the file's unit, and the class of each label. The calms are class −1."""

    edges: Floats
    positions: dict[ClassLabel, int]
    open_ended: bool
    label_meaning: str | None


def class_edges(labels: set[ClassLabel], meaning: str | None, notices: list[Notice]) -> ClassEdges:
    """A single number is a label whose edges are equal; `meaning` says what it stands for, if that is known."""
    if len(labels) > limits.CLASSES + 1:
        raise too_many_classes(len(labels))
    singles = sorted(label.lower for label in labels if label.lower == label.upper)
    spans = {label: (label.lower, label.upper) for label in labels if label.lower != label.upper}
    if len(singles) > len(spans) and len(singles) > 1:
        meaning = meaning or _assumed_meaning(singles, notices)
        spans = _spans_of_singles(singles, meaning, spans)
    else:
        meaning = None
        spans |= {ClassLabel(single, single): (single, single) for single in singles if single}
    if not spans:
        raise WindfitError("The table is too short: it has no speed classes. Check the header row.")
    ordered = sorted(spans, key=lambda label: spans[label])
    bounds = _joined([spans[label] for label in ordered], notices)
    open_ended = math.isinf(bounds[-1][1])
    if open_ended:
        width = bounds[-2][1] - bounds[-2][0] if len(bounds) > 1 else 1
        bounds[-1] = bounds[-1][0], bounds[-1][0] + width
    edges = np.unique(np.round(bounds, 9))
    positions = {
        label: int(np.searchsorted(edges, round(low, 9))) for label, (low, _) in zip(ordered, bounds, strict=True)
    }
    return ClassEdges(edges, {CALM: -1} | positions, open_ended, meaning)


def require_class_limits(edges: Floats) -> None:
    """`edges` are in m/s."""
    if len(edges) - 1 > limits.CLASSES:
        raise too_many_classes(len(edges) - 1)
    if edges[-1] > limits.SPEED:
        raise LimitError(
            f"The classes reach {edges[-1]:g} m/s, and the limit is {limits.SPEED:g} m/s. "
            "Check the unit and the class column."
        )


def too_many_classes(count: int) -> LimitError:
    return LimitError(f"The table has {count:,} classes, and the limit is {limits.CLASSES:,}. Use wider classes.")


def _assumed_meaning(singles: list[float], notices: list[Notice]) -> str:
    """Labels 1, 2, 3 reach down to zero only as upper edges; 0.5, 1.5 and 0, 1, 2 read as midpoints."""
    step = singles[1] - singles[0]
    meaning = "upper" if math.isclose(singles[0], step, rel_tol=0.01) else "midpoints"
    message = f"Each class is labelled by one number, which is read as its {LABEL_MEANINGS[meaning][:-1]}."
    notices.append(Notice("class_labels_assumed", message))
    return meaning


def _spans_of_singles(
    singles: list[float], meaning: str, open_spans: dict[ClassLabel, tuple[float, float]]
) -> dict[ClassLabel, tuple[float, float]]:
    values = np.array(singles)
    steps = np.diff(values)
    step = float(steps.min())
    # Labels on one lattice with some missing are even classes of which the empty ones were left out.
    is_even = np.allclose(steps / step, np.rint(steps / step), atol=1e-3) and np.median(steps) < 1.01 * step
    if is_even and steps[-1] > 1.5 * step and len(steps) > 2 and np.allclose(steps[-3:], steps[-1]):
        is_even = False  # wider classes in the tail
    below = np.full(len(values), step) if is_even else np.append(steps[0], steps)
    above = np.full(len(values), step) if is_even else np.append(steps, steps[-1])
    share_below = {"upper": 1.0, "midpoints": 0.5, "lower": 0.0}[meaning]
    lower, upper = np.maximum(values - share_below * below, 0), values + (1 - share_below) * above
    if meaning == "midpoints" and not is_even:
        lower, upper = _edges_around(values) or (lower, upper)
    spans = {
        ClassLabel(value, value): (float(low), float(high))
        for value, low, high in zip(singles, lower, upper, strict=True)
        if value or meaning == "lower"  # a speed of 0 is the calms
    }
    for label, (low, high) in open_spans.items():
        spans[label] = (float(upper[-1]), high) if math.isinf(high) else (low, min(high, float(lower[0])))
    return spans


def _edges_around(midpoints: Floats) -> tuple[Floats, Floats] | None:
    """Uneven classes from zero that have exactly these midpoints, if there are such."""
    edges = [0.0]
    for midpoint in midpoints:
        edges.append(2 * midpoint - edges[-1])
    return (np.array(edges[:-1]), np.array(edges[1:])) if (np.diff(edges) > 0).all() else None


def _joined(bounds: list[tuple[float, float]], notices: list[Notice]) -> list[tuple[float, float]]:
    """Close the gaps of inclusive classes such as 1–3, 4–6. A gap as wide as a class is an empty class."""
    for (low, high), (next_low, next_high) in pairwise([(0.0, 0.0), *bounds]):
        if next_high < next_low:
            raise WindfitError(f"The class {next_low:g}–{next_high:g} runs backwards. Correct its label.")
        if next_low < high - 1e-9:
            raise WindfitError(f"The classes {low:g}–{high:g} and {next_low:g}–{next_high:g} overlap. Correct one.")
    gaps = [later[0] - earlier[1] for earlier, later in pairwise(bounds)]
    step = float(np.median(gaps)) if gaps else 0.0
    if 1e-9 < step <= 1:
        # "<1" before "1–3" and ">10" after "7–10" touch their neighbours, but mean the same edge as a gap does.
        lows = [max(low - step / 2, 0) for low, _ in bounds]
        highs = [high + step / 2 for _, high in bounds]
        for index, gap in enumerate(gaps):
            if gap <= 1.001 * step:
                is_open = math.isinf(highs[index + 1])
                highs[index] = lows[index + 1] = highs[index] if is_open else lows[index + 1]
        message = f"The classes leave gaps of {step:g}, as rounded speeds do, so they are joined halfway."
        notices.append(Notice("class_gaps_closed", message))
        bounds = list(zip(lows, highs, strict=True))
    if empty := [low for low, high in bounds if high - low < 1e-6]:
        raise WindfitError(
            f"The class at {empty[0]:g} has no width. Label every class with a range, or every class with one number."
        )
    return bounds
