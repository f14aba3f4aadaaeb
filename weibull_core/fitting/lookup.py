"""Find an estimator by its id, its name or its letters."""

import re

from weibull_core.errors import WindfitError, quoted
from weibull_core.fitting.registry import REGISTRY, WEIBULL_ESTIMATORS


def _spelling(name: str) -> str:
    return re.sub(r"[\W_]+|method$", "", name.strip().casefold())


_BY_SPELLING = {
    _spelling(name): one.id
    for one in map(REGISTRY.__getitem__, WEIBULL_ESTIMATORS)
    for name in (one.id, one.name, one.short, one.other_name, *one.aliases)
    if name
}


def find_estimator(name: str) -> str:
    if found := _BY_SPELLING.get(_spelling(name)):
        return found
    choices = ", ".join(f"{key} ({REGISTRY[key].short})" for key in WEIBULL_ESTIMATORS)
    raise WindfitError(f"There is no estimator {quoted(name)}. Give its id, its letters or its name: {choices}.")


def search_label(estimator_id: str) -> str:
    """With all that it is known by."""
    one = REGISTRY[estimator_id]
    return f"{one.letters}: {one.title}" + (f" · {', '.join(one.aliases)}" if one.aliases else "")
