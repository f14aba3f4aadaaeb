"""What cleaning found, and did or could do."""

import math
from dataclasses import replace

import numpy as np

from weibull_core.channels import Sensor
from weibull_core.errors import counted, listed, quoted
from weibull_core.notices import Effect, Notice, Remedy
from weibull_core.preparation.cleaning import Cleaning, Flag
from weibull_core.preparation.disagreements import Disagreement
from weibull_core.preparation.suspects import (
    AIR,
    CLIPPED,
    CODE,
    DEAD,
    DISAGREES,
    HELD,
    ICE,
    LOGGED,
    NOISE,
    OUTAGE,
    PROVEN,
    REASON_NAMES,
    SPARSE,
    SPIKE,
    STUCK,
)
from weibull_core.record import span_of
from weibull_core.units import SPEED_UNITS

_CODES = {OUTAGE: STUCK, LOGGED: "periods_excluded"}
_FINDINGS = {
    DEAD: "is dead for {count}: it holds one value while another sensor shows changing wind",
    OUTAGE: "seems to log an outage as zero in {count}",
    STUCK: "may have stuck for {count}, which lie in long runs of one value",
    ICE: "may be iced in {count}",
    SPARSE: "rests on under 80% of its samples in {count}",
    SPIKE: "spikes in {count}, far above the record and its neighbours. The 50-year wind never uses a spike",
    LOGGED: "is excluded for {count}, as logged",
    CODE: "logs an error code in {count}: {highest:.4g} m/s recurs, far beyond the rest",
    AIR: "gives what no weather would in {count}{when}, from {lowest:.4g} to {highest:.4g}",
    HELD: "is held within a narrow arc for {count}{when}, while the wind changes",
    NOISE: "is noise for {count}{when}: it leaps at random while the wind is steady",
    CLIPPED: "clips at {highest:.4g}° in {count}{when}: the directions beyond are all logged as that",
}
FEW_ROWS = 0.02  # so small a share of false readings hardly distorts a histogram or a rose
_UNSOUND_VANE = (DEAD, DISAGREES, HELD, NOISE, CLIPPED)


def cleaning_notices(cleaning: Cleaning, merged_with: Sensor | None) -> list[Notice]:
    used = cleaning.channels.used
    cup, vane, deviation = used["speed"], used.get("direction"), used.get("sd")
    notices = [_of_cup(cleaning, flag) for flag in cleaning.of(cup)]
    # What befalls the whole mast is said once, of the cup.
    told = {flag.reason for flag in cleaning.of(cup)} & {ICE, SPARSE, LOGGED}
    for flag in (flag for flag in cleaning.of(merged_with) if flag.reason not in told):
        notices.append(_of_cup(cleaning, flag))
    notices += [_of_vane(cleaning, flag) for flag in cleaning.of(vane) if flag.reason not in told]
    notices += [_of_deviation(cleaning, flag) for flag in cleaning.of(deviation) if flag.reason == DEAD]
    for flag in cleaning.flags:
        if flag.reason == AIR:
            notices.append(_of_air(cleaning, flag))
        elif flag.reason == DISAGREES and flag.sensor not in (cup, merged_with, vane):
            notices.append(_of_other(cleaning, flag))
    for reason in (reason for reason in REASON_NAMES if reason not in (DISAGREES, AIR, *told)):
        said = (cup, merged_with, vane, deviation if reason == DEAD else None)
        if others := [flag for flag in cleaning.flags if flag.reason == reason and flag.sensor not in said]:
            fate = "removed from" if others[0].removed else "kept in"
            message = (
                f"{REASON_NAMES[reason]} in {listed(flag.sensor.label for flag in others)}: {fate} those channels, "
                "which are not fitted."
            )
            notices.append(Notice(_CODES.get(reason, reason), message, minor=True, remedy=_remedy(others[0])))
    return notices


def _finding(cleaning: Cleaning, flag: Flag) -> str:
    name, count = quoted(flag.sensor.label), counted(len(flag.rows), "reading")
    if flag.reason != DISAGREES:
        values, times = cleaning.channels[flag.sensor][flag.rows], cleaning.channels.times
        span = span_of(None if times is None else times[flag.rows])
        when = " between {} and {}".format(*(str(end)[:10] for end in span)) if span else ""
        return (
            f"{name} "
            f"{_FINDINGS[flag.reason].format(count=count, when=when, lowest=values.min(), highest=values.max())}."
        )
    found = [one for one in cleaning.disagreements if one.sensor == flag.sensor]
    longest = max(found, key=lambda one: one.last - one.first)
    first, last = (np.datetime64(day, "D") for day in (longest.first, longest.last))
    more = f", and in {counted(len(found) - 1, 'other period')}" if len(found) > 1 else ""
    others = listed((other.label for other in longest.others), 3)
    sentence = f"{name} {_departure(longest)} against {others} from {first} to {last}{more}: {count}."
    if longest.unit:
        sentence += (
            f" If it logged {longest.unit}, a Factor of {SPEED_UNITS[longest.unit]:.4f} in the cleaning "
            f"log corrects it."
        )
    return sentence + (" With only two sensors, which one is at fault is a guess." if longest.is_guess else "")


def _departure(found: Disagreement) -> str:
    if found.sensor.quantity == "direction":
        return f"is turned by {found.size:+.0f}°"
    return f"reads {abs(math.expm1(found.size)):.0%} {'high' if found.size > 0 else 'low'}"


def _of_cup(cleaning: Cleaning, flag: Flag) -> Notice:
    fate = "They are removed" if flag.removed else "They are kept, but can be removed"
    if flag.removed and flag.reason == DISAGREES and (partner := cleaning.partner(flag.sensor)):
        fate += f", and {quoted(partner.label)} stands in"
    effect = _effect_on_its_cup(cleaning, flag)
    is_few = len(flag.rows) < FEW_ROWS * cleaning.channels.length and flag.reason not in (SPIKE, DISAGREES)
    is_minor = flag.reason == LOGGED or bool(effect and effect.is_small and (flag.removed or is_few))
    notice = _notice(cleaning, flag, f"{fate}.", is_minor)
    undone: dict[str, object] = {"without_log": "exclusions"} if flag.reason == LOGGED else {"clean": "none"}
    return replace(notice, effect=effect, trial=undone if flag.removed else notice.remedy)


def _effect_on_its_cup(cleaning: Cleaning, flag: Flag) -> Effect | None:
    values = cleaning.channels[flag.sensor]
    without = values.copy()
    without[flag.rows] = np.nan
    return Effect.between(values, without)


def _of_vane(cleaning: Cleaning, flag: Flag) -> Notice:
    fate, harmed = "They are kept, and distort the rose.", len(flag.rows)
    if flag.removed:
        directions, stand_ins = cleaning.directions(flag.sensor)
        is_replaced = stand_ins and not np.isnan(directions[flag.rows]).all()
        fate = f"{listed(s.label for s in stand_ins)} stands in" if is_replaced else "They are left out of the rose"
        fate += "; the speeds are unaffected."
        harmed = int(np.isnan(directions[flag.rows]).sum()) if flag.reason in _UNSOUND_VANE else 0
    return _notice(cleaning, flag, fate, harmed < FEW_ROWS * cleaning.channels.length)


def _of_air(cleaning: Cleaning, flag: Flag) -> Notice:
    fate = "They are left out of the air density." if flag.removed else "They are kept, and reach the air density."
    return _notice(cleaning, flag, fate, flag.removed and len(flag.rows) < FEW_ROWS * cleaning.channels.length)


def _of_deviation(cleaning: Cleaning, flag: Flag) -> Notice:
    message = (
        f"{quoted(flag.sensor.label)} logs 0 in {counted(len(flag.rows), 'reading')} with wind, so it is dead there. "
        f"The turbulence leaves them out."
    )
    is_minor = 2 * len(flag.rows) < cleaning.channels.length
    return Notice(DEAD, message, is_minor, f"dead sensor: {flag.sensor.label}", is_mended=True)


def _of_other(cleaning: Cleaning, flag: Flag) -> Notice:
    """A sensor that is not the fitted one still reaches the shear or the stand-ins."""
    use = "the measured shear and the booms" if flag.sensor.quantity == "speed" else "the stand-ins"
    fate = "They are removed." if flag.removed else f"They are not fitted, but are kept for {use}."
    is_guess = any(one.is_guess for one in cleaning.disagreements if one.sensor == flag.sensor)
    return _notice(cleaning, flag, fate, not is_guess and (flag.removed or flag.sensor.quantity == "direction"))


def _notice(cleaning: Cleaning, flag: Flag, fate: str, is_minor: bool) -> Notice:
    disagreement = "cups_disagree" if flag.sensor.quantity == "speed" else "vanes_disagree"
    return Notice(
        disagreement if flag.reason == DISAGREES else _CODES.get(flag.reason, flag.reason),
        f"{_finding(cleaning, flag)} {fate}",
        is_minor,
        subject=f"{REASON_NAMES[flag.reason].lower()}: {flag.sensor.label}",
        remedy=_remedy(flag),
        is_mended=flag.removed,
    )


def _remedy(flag: Flag) -> Remedy:
    return {} if flag.removed else {"clean": "proven" if flag.reason in PROVEN else "all"}
