"""Apply every remedy whose evidence is in the file."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from weibull_core.errors import WindfitError
from weibull_core.notices import Remedy
from weibull_core.study.analysis import Analysis
from weibull_core.study.doubts import doubts
from weibull_core.study.remedies import still_applied
from weibull_core.study.setting_kinds import Choice
from weibull_core.study.settings import DECLARATIONS, MEASURED_SHEAR

# Each round is judged on what the earlier ones leave.
ROUNDS = (("clean", "merge_booms"), ("weighting", "spread_days"), ("shear", "density"))


def recommended_changes(analysis: Analysis, names: Collection[str] = sum(ROUNDS, ())) -> dict[str, Any]:
    offers = [(name, value) for notice in doubts(analysis) for name, value in notice.remedy.items() if name in names]
    offers = [offer for offer in offers if offer[0] != "shear" or offer[1] == MEASURED_SHEAR]  # a bound is no evidence
    if "shear" in names and (analysis.settings.hub_height or analysis.settings.heights) and analysis.file_shear:
        offers.append(("shear", MEASURED_SHEAR))  # also at a cup's own height, where it raises no doubt
    changes: dict[str, Any] = dict(sorted(offers, key=_reach))
    return {name: value for name, value in changes.items() if value != getattr(analysis.settings, name)}


def removed_share(analysis: Analysis, remedy: Remedy) -> float | None:
    """Of the fitted readings, for a remedy that cleans."""
    if "clean" not in remedy:
        return None
    shares = [one.removes for one in doubts(analysis) if one.removes and one.remedy.get("clean") == remedy["clean"]]
    proven = [one.removes for one in doubts(analysis) if one.removes and one.remedy.get("clean") == "proven"]
    return max([0.0, *shares, *proven])


def _reach(offer: tuple[str, object]) -> int:
    """Of two choices for one setting, the later does all that the earlier does."""
    kind = DECLARATIONS[offer[0]].kind
    return list(map(str, kind.options)).index(str(offer[1])) if isinstance(kind, Choice) else 0


def with_recommended(analysis: Analysis, kept: Collection[str] = ()) -> Analysis:
    """The settings named in `kept` stay as they are."""
    kept = {*kept, *(["density"] if "elevation" in kept else []), *(["shear"] if "roughness" in kept else [])}
    applied = still_applied(analysis.settings)
    for names in ROUNDS:
        if changes := recommended_changes(analysis, set(names) - kept):
            settings = replace(analysis.settings, **changes)
            settings = replace(settings, elevation=None) if "density" in changes else settings
            settings = replace(settings, roughness=None) if "shear" in changes else settings
            with suppress(WindfitError):  # a remedy that leaves nothing to fit is none, and its warning stays
                analysis = analysis.refitted(settings)
                applied |= changes
    return analysis.using(applied=tuple(applied.items()))
