"""What a study has to say of its settings and its sample."""

from dataclasses import replace

import numpy as np

from weibull_core.channels import Sensor
from weibull_core.climate.parts import FEW_READINGS
from weibull_core.errors import quoted
from weibull_core.fitting.censored import starting_range
from weibull_core.fitting.fits import Fits
from weibull_core.fitting.sample import Sample
from weibull_core.io.series.quality import plausibility_notices
from weibull_core.notices import Effect, Notice, mean_and_cube
from weibull_core.preparation.fence import Fence
from weibull_core.preparation.prepared import Prepared, preparation_notices
from weibull_core.preparation.suspects import ICE, MOST_WITNESSES, REASONS, nearest
from weibull_core.preparation.timing import coverage_notices
from weibull_core.record import Readings, Record, span_of
from weibull_core.study.settings import Settings

STORMS_SHARE = 10  # percent of the power density; real storms beyond the fence carry less
CONFIRMING, MOSTLY_CONFIRMED = 0.8, 0.9  # of a storm's speed, and of its readings
NOTABLE_CALMS = 0.005  # of the time


def unused_settings(record: Record, options: Settings) -> list[Notice]:
    unused = {
        "class width": options.class_width and record.kind != "series",
        "date range": (options.start or options.end) and record.kind != "series",
        "weighting": options.weighting != "none" and record.kind != "series",
        "cleaning": (options.clean == "all" or options.exclusions) and record.kind != "series",
        "merging of booms": options.merge_booms and record.kind != "series",
        "spreading of days": options.spread_days and record.kind != "series",
        "number of readings": options.readings and record.kind != "table",
        "calm threshold": options.calm_threshold and record.kind == "summary",
        "removal of extreme readings": options.remove_extremes and record.kind == "summary",
    }
    messages = [
        f"The {name} does not apply to a {record.kind}, and is not used." for name, is_set in unused.items() if is_set
    ]
    return [Notice("setting_unused", message) for message in messages]


def record_notices(record: Record, prepared: Prepared, options: Settings) -> list[Notice]:
    """What was said of the whole record's length and gaps gives way to the same for the readings that are kept."""
    kept, notices = prepared.readings, list(record.notices)
    assert isinstance(record.data, Readings)
    if prepared.booms:  # the partner is no rival, and what it would change is said of the booms
        partner = prepared.booms.cups[1].label
        notices = [_choice_between_booms(record) if one.remedy.get("column") == partner else one for one in notices]
    if kept.speeds is not record.data.speeds:  # only what is left in can be implausible
        notices = [notice for notice in notices if notice.code != "implausible_speeds"]
        notices += plausibility_notices(float(kept.speeds.mean()), float(kept.speeds.max()), record.unit)
    has_range, total = options.start or options.end, len(record.data.speeds)
    if has_range or len(kept.speeds) != total:
        notices = [notice for notice in notices if notice.code not in ("short_record", "low_coverage")]
        if has_range:
            notices.append(Notice("date_range", f"The date range keeps {len(kept.speeds):,} of {total:,} readings."))
        if (spacing := prepared.spacing) and (span := span_of(kept.times)):
            notices += coverage_notices(span, spacing.step, spacing.covered)
    return notices


def _choice_between_booms(record: Record) -> Notice:
    return Notice(
        "column_chosen", f"Of the cups at its height, {quoted(str(record.column))} is read first.", minor=True
    )


def reference_notices(reference: Record, prepared: Prepared) -> list[Notice]:
    """Only the order of its speeds matters, so its unit and height raise no doubt."""
    harmless = (
        "unit_assumed",
        "height_from_name",
        "averaged_readings",
        "implausible_speeds",
        "short_record",
        "parts_joined",
        "spike",
        "air_suspect",
        "displacement_height",
    )
    doubts = [
        notice
        for notice in (*reference.notices, *preparation_notices(prepared, ()))
        if not (notice.minor or notice.code in harmless)
    ]
    return [Notice("reference_doubt", f"In the reference: {notice.message}") for notice in doubts]


def extremes_notice(fence: Fence, options: Settings, prepared: Prepared | None) -> Notice:
    where = f"above {fence.high:.1f}" if fence.low <= 0 else f"outside {fence.low:.1f} to {fence.high:.1f}"
    speeds, weights, removed = fence.sample.all_speeds, fence.sample.all_weights, options.remove_extremes
    if not removed and prepared and (witness := _confirming_cup(prepared, fence)):
        message = f"Storms ({where} m/s as measured) that {quoted(witness.label)} confirms are kept: {fence.amount}."
        return Notice("extreme_readings", message, minor=True)
    inside = np.where(fence.among(speeds), 1e-300, weights)
    effect = Effect.of_moments(mean_and_cube(speeds, weights), mean_and_cube(speeds, inside))
    assert effect, "a sample has wind"
    if removed:
        message = f"Removed as extreme ({where} m/s as measured): {fence.amount}."
        notice = Notice("extremes_removed", message, effect.is_small, is_mended=True)
    else:
        message = f"Extreme but kept ({where} m/s as measured): {fence.amount}. They can be removed."
        notice = Notice(
            "extreme_readings", message, abs(effect.power_density) < STORMS_SHARE, remedy={"remove_extremes": True}
        )
    if prepared and (options.weighting != "none" or options.reference or options.spread_days):
        return replace(notice, trial={"remove_extremes": not removed})
    return replace(
        notice, message=f"{message} That {'changes' if removed else 'would change'} {effect}.", effect=effect
    )


def _confirming_cup(prepared: Prepared, fence: Fence) -> Sensor | None:
    """Another cup that is nearly as far above its own mean at those times, and is no copy of a code."""
    cleaning, rows = prepared.cleaning, np.flatnonzero(prepared.speeds > fence.high)
    cup = cleaning.channels.used["speed"]
    if (
        fence.low > 0
        or not len(rows)
        or any(np.isin(rows, flag.rows).any() for flag in cleaning.of(cup) if flag.reason != ICE)
    ):
        return None
    for other in nearest(cup, cleaning.channels.all("speed"))[:MOST_WITNESSES]:
        own, seen = prepared.speeds, cleaning.values(other, also=REASONS)
        if not (both := (own > 0) & (seen > 0)).any() or (seen[rows] == own[rows]).all():
            continue
        expected = own[rows] * seen[both].mean() / own[both].mean()
        if np.mean(seen[rows] > CONFIRMING * expected) >= MOSTLY_CONFIRMED:
            return other
    return None


def sample_notices(sample: Sample, fits: Fits, prepared: Prepared | None) -> list[Notice]:
    notices = []
    if sample.count and sample.count < FEW_READINGS:
        message = f"Only {sample.count:.0f} non-calm readings were fitted, so every figure is uncertain."
        notices.append(Notice("few_readings", message))
    if {"censored", "mlm"} <= fits.found.keys() and not _has_false_calms(sample, prepared):
        censored, plain = fits.found["censored"].weibull.k, fits.found["mlm"].weibull.k
        is_coarse = sample.resolution.step >= 0.25
        has_calms = sample.calm_share >= NOTABLE_CALMS
        if (is_coarse or (has_calms and starting_range(sample)[1] >= 0.25)) and abs(plain / censored - 1) > 0.02:
            step = f"come in steps of {sample.resolution.step:.2g} m/s" if is_coarse else "have a starting speed"
            calms = f", and {sample.calm_share:.1%} are calm. If light winds were logged as calm" if has_calms else ""
            message = (
                f"The readings {step}{calms or '. To allow for the rounding'}, use Censored likelihood: it gives "
                f"k = {censored:.2f} where Maximum likelihood gives {plain:.2f}."
            )
            notices.append(Notice("censored_recommended", message, minor=True))
    if sample.is_table and sample.calm_threshold and not np.isclose(sample.edges[0], sample.calm_threshold):
        message = f"A class is calm if its midpoint is, so the calms end at the class edge {sample.edges[0]:g} m/s."
        notices.append(Notice("calm_threshold_moved", message))
    return notices


def _has_false_calms(sample: Sample, prepared: Prepared | None) -> bool:
    """Whether a good part of the calms are flagged zeros that were kept."""
    if not prepared:
        return False
    channels = prepared.cleaning.channels
    kept = [flag.rows for flag in prepared.cleaning.of(channels.used["speed"]) if not flag.removed]
    zeros = sum(np.count_nonzero(channels[channels.used["speed"]][rows] == 0) for rows in kept)
    return bool(zeros > 0.1 * (sample.n_calm or 0))
