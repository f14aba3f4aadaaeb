"""What a remedy is called: on its button, and in the list of those that were applied."""

from weibull_core.errors import quoted
from weibull_core.notices import Notice, Remedy
from weibull_core.study.settings import Settings

_WORDS: dict[tuple[str, object], tuple[str, str]] = {
    ("clean", "proven"): ("Remove the proven faults", "proven faults removed"),
    ("clean", "all"): ("Remove all flagged readings", "flagged readings removed"),
    ("merge_booms", True): ("Merge the booms", "booms merged"),
    ("weighting", "months"): ("Weight the months", "months weighted"),
    ("weighting", "time"): ("Weight by time", "readings weighted by time"),
    ("spread_days", True): ("Model the hours", "days spread over modelled hours"),
    ("reference", "none"): ("Remove the reference", "the reference removed"),
    ("shear", "measured"): ("Use the measured shear", "the measured shear"),
    ("density", "file"): ("Use the file's density", "the file's air density"),
    ("remove_extremes", True): ("Remove the extreme readings", "extreme readings removed"),
}


def remedy_label(remedy: Remedy) -> str:
    name, value = next(iter(remedy.items()))
    if name == "shear" and not isinstance(value, str):
        return f"Use an exponent of {value:g}"
    return (
        _WORDS[name, value][0]
        if (name, value) in _WORDS
        else f"Use {quoted(str(value), 30)} as the {name.replace('_', ' ')}"
    )


def still_applied(settings: Settings) -> dict[str, str | bool]:
    """What the recommendation changed, less what has been changed again since."""
    return {
        name: value
        for name, value in settings.applied or ()
        if (name, value) in _WORDS and getattr(settings, name) == value
    }


def applied_notices(settings: Settings) -> list[Notice]:
    if settings.applied is None:
        return []
    done = ", ".join(_WORDS[change][1] for change in still_applied(settings).items())
    message = f"Applied as recommended: {done}." if done else "The file holds no evidence for any other setting."
    return [Notice("recommended", message, minor=True)] if done or not settings.applied else []
