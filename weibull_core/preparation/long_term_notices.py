"""What a long-term correction did, and what speaks against it."""

from itertools import pairwise

import numpy as np
from scipy import special

from weibull_core.errors import counted
from weibull_core.notices import Effect, Notice
from weibull_core.preparation.long_term import LongTerm
from weibull_core.preparation.timing import DAY, YEAR
from weibull_core.preparation.years import FEWEST_YEARS
from weibull_core.record import Readings

SHORTEST_OVERLAP = 180 * DAY
WEAKEST_CORRELATION = 0.6
FEWEST_EFFECTIVE = 0.5  # of the readings
LITTLE = 0.5  # of the campaign
DOUBTS = (
    *("short_overlap", "short_reference", "weak_correlation", "reference_trend"),
    *("uneven_weights", "unseen_conditions", "reference_doubt", "clock_changed", "reference_covers_little"),
)


def long_term_notices(long_term: LongTerm, campaign: Readings) -> list[Notice]:
    """`campaign` holds all the site's readings."""
    used, years = len(long_term.cells), long_term.years
    count = len(campaign.speeds)
    overlap = long_term.site.spacing.covered * used / count
    doubts = {
        "short_overlap": overlap < SHORTEST_OVERLAP
        and f"The reference overlaps {overlap / DAY:.0f} days of readings, under six months, so seasons are missed.",
        "short_reference": len(years) < FEWEST_YEARS
        and f"The reference has {counted(len(years), 'whole year')}, under ten, so it may not be the long term.",
        "weak_correlation": long_term.r < WEAKEST_CORRELATION
        and f"The reference follows the site only weakly (r = {long_term.r:.2f}), so it corrects little.",
        "reference_trend": _trend(years),
        "uneven_weights": long_term.effective_share < FEWEST_EFFECTIVE
        and f"The weights lean on few readings: the record is worth {long_term.effective_share:.0%} of its size.",
    }
    notices = [Notice(code, message) for code, message in doubts.items() if message]
    notices += [*_changed_clock(long_term), *_little_cover(long_term, overlap)]
    counts = np.bincount(long_term.cells, minlength=long_term.target.size).reshape(long_term.target.shape)
    for axis, name in ((1, "speed classes"), (0, "sectors")):
        if (unseen := float(long_term.target.sum(axis=axis)[counts.sum(axis=axis) == 0].sum())) > 0:
            share = f"{unseen:.1%}" if unseen >= 0.001 else "under 0.1%"
            message = f"The campaign never saw {name} that hold {share} of the reference's time, and cannot show them."
            notices.append(Notice("unseen_conditions", message, minor=unseen < 0.005))
    clock = f", with its clock moved by {long_term.shift_hours:+} h" if long_term.shift_hours else ""
    left = (
        f" Left out, as the reference does not cover them: {counted(count - used, 'reading')}." if used < count else ""
    )
    message = (
        f"The readings are weighted to the reference's {min(years)} to {max(years)} (r = "
        f"{long_term.r:.2f}{clock}).{left}"
    )
    return [*notices, Notice("long_term", message, minor=True)]


def _trend(years: dict[int, float]) -> str:
    """A significant slope that amounts to over 2% a decade, as a moved mast or growing trees give."""
    if len(years) < 5:
        return ""
    x, y = np.array(list(years), dtype=float), np.array(list(years.values()))
    if not np.ptp(y):
        return ""
    r, decade = float(np.corrcoef(x, y)[0, 1]), 10 * float(np.polyfit(x, y, 1)[0] / y.mean())
    t = abs(r) * ((len(x) - 2) / max(1 - r * r, 1e-12)) ** 0.5
    if t < special.stdtrit(len(x) - 2, 0.975) or abs(decade) < 0.02:
        return ""
    return (
        f"The reference's yearly mean changes by {decade:+.1%} a decade. If that is its surroundings or its sensor, "
        "the correction inherits it."
    )


def _changed_clock(long_term: LongTerm) -> list[Notice]:
    if not long_term.with_one_shift:
        return []
    changes = " and ".join(
        f"by {later.hours - earlier.hours:+} h around {np.datetime64(later.start, 's').astype('datetime64[D]')}"
        for earlier, later in pairwise(long_term.stretches)
    )
    effect = Effect.of_moments(long_term.with_one_shift.moments, long_term.readings.moments)
    message = (
        f"Against the reference, the site's clock moves {changes}. Each part is aligned by itself, which changes "
        f"{effect}. The views by hour still mix the clocks: correct the file's times, or set the dates to one part."
    )
    return [Notice("clock_changed", message, effect=effect, is_mended=True)]


def _little_cover(long_term: LongTerm, overlap: float) -> list[Notice]:
    """Squared errors, in units of one year's: what the reference leaves unexplained, against the campaign as it is."""
    measured = long_term.site.spacing.covered
    corrected = (1 - long_term.r**2) * YEAR / overlap + long_term.r**2 / len(long_term.years)
    if overlap >= LITTLE * measured or corrected <= YEAR / measured:
        return []
    message = (
        f"The reference covers only {overlap / measured:.0%} of the campaign, and the rest is left out, "
        "so it does more harm than good. Download one that covers it all, or remove it."
    )
    return [Notice("reference_covers_little", message, remedy={"reference": "none"}, trial={"reference": None})]
