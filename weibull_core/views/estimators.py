"""What the tables and charts that set estimators side by side have in common."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from weibull_core.errors import counted
from weibull_core.fitting.registry import REGISTRY
from weibull_core.views.common import BEST_COLOUR
from weibull_core.views.model import Chart, Field, Trace


def estimator_fields(keys: Iterable[str], figure: Field) -> list[Field]:
    """A column of that figure for each, under its letters."""
    return [replace(figure, name=letters_of(key), unit="", help=_title_of(key)) for key in keys]


def letters_of(key: str) -> str:
    return REGISTRY[key].letters if key in REGISTRY else key.capitalize()


def _title_of(key: str) -> str:
    return REGISTRY[key].title if key in REGISTRY else ""


def letters_sentence(keys: Iterable[str]) -> str:
    return "; ".join(f"{letters_of(key)}: {_title_of(key)}" for key in keys if key in REGISTRY) + "."


def mean_rank_chart(title: str, means: Mapping[str, float], wins: Mapping[str, int], noun: str) -> Chart:
    labels = [
        f"{mean:.1f}, best for {counted(wins[key], noun)}" if wins.get(key) else f"{mean:.1f}"
        for key, mean in means.items()
    ]
    ranks = np.array(list(means.values()))
    bars = Trace("Mean rank", ranks, np.arange(float(len(means))), BEST_COLOUR, "bars", labels=labels)
    names, height = list(map(_title_of, means)), max(len(means) / 16, 0.5)
    return Chart(title, "Mean rank", "", [bars], rows=names, x_range=(0, 1.35 * ranks.max()), height=height)
