"""Every warning and note of an analysis, in one list."""

from collections.abc import Iterator
from dataclasses import replace

from weibull_core.energy.losses import LOSSES
from weibull_core.errors import listed
from weibull_core.fitting.measures import MEASURES, MOMENT_MEASURES
from weibull_core.notices import Notice, largest_first
from weibull_core.study.analysis import Analysis
from weibull_core.study.averaging import sized_averaging
from weibull_core.study.heights import at_heights
from weibull_core.study.remedies import applied_notices
from weibull_core.study.sampling import why_no_intervals
from weibull_core.study.saved_figures import changed_result_notices
from weibull_core.study.settings import DENSITY_FROM_FILE, MEASURED_SHEAR, Settings
from weibull_core.study.site_notices import density_notices, shear_notices, terrain_notices, turbine_notices


def doubts(analysis: Analysis) -> list[Notice]:
    return analysis.once("doubts", lambda: _doubts(analysis))


def _doubts(analysis: Analysis) -> list[Notice]:
    notices = [notice for notice in analysis.study.notices if not _is_settled(notice, analysis.settings)]
    notices = [sized_averaging(one, analysis) if one.code == "averaged_readings" else one for one in notices]
    if analysis.settings.density == DENSITY_FROM_FILE:  # a guessed unit of the air then reaches the figures
        notices = [replace(one, minor=False) if one.code == "air_unit_assumed" else one for one in notices]
    if analysis.settings.shear == MEASURED_SHEAR and analysis.site.factor != 1:
        notices = [replace(one, minor=False) if one.code == "displacement_height" else one for one in notices]
    notices += [
        *shear_notices(analysis),
        *density_notices(analysis),
        *turbine_notices(analysis),
        *terrain_notices(analysis),
    ]
    notices += [*_of_settings(analysis), *_of_intervals(analysis), *applied_notices(analysis.settings)]
    notices += _of_other_heights(analysis, notices)
    return [*changed_result_notices(analysis), *largest_first(notices)]


def _of_other_heights(analysis: Analysis, said: list[Notice]) -> list[Notice]:
    """Each kind of warning once, and without a size, which would be taken for the hub's."""
    known, found = {notice.code for notice in said if not notice.minor}, {}
    for other in at_heights(analysis):
        for notice in (*other.study.notices, *shear_notices(other)):
            if not (notice.minor or notice.code in known or _is_settled(notice, other.settings)):
                message = f"At {other.site.hub_height:g} m: {notice.message}"
                remedy = {name: value for name, value in notice.remedy.items() if name != "column"}
                found[notice.code] = replace(notice, message=message, effect=None, remedy=remedy)
    return list(found.values())


def _is_settled(notice: Notice, settings: Settings) -> bool:
    if notice.code in ("height_from_name", "height_from_format"):
        return settings.height is not None
    if notice.code == "averaged_readings":
        return settings.spread_days
    is_for_reference = settings.reference and settings.reference.detection.node
    return bool(is_for_reference) and (notice.code, notice.subject) == ("setting_unused", "point")


def _of_settings(analysis: Analysis) -> Iterator[Notice]:
    settings, site, measure = analysis.settings, analysis.site, analysis.ranking_measure
    if own := [name for name, _ in settings.loss if name not in LOSSES]:
        yield Notice("loss_added", f"Counted on top of the standard losses ({', '.join(LOSSES)}): {listed(own)}.")
    if (site.hub_height or settings.heights) and not site.height:
        message = (
            f"The data give no measurement height, so {site.measured_height:g} m is assumed. "
            "Every figure at the hub height depends on it."
        )
        yield Notice("height_assumed", message)
    if measure and measure != settings.measure:
        is_open = settings.measure in MOMENT_MEASURES and not analysis.study.fits.moments_are_known
        need = "the upper edge of the top class" if is_open else "more classes or the number of readings"
        message = (
            f"{MEASURES[settings.measure].name} cannot rank these fits, as it needs {need}. "
            f"They are ranked by {MEASURES[measure].name}."
        )
        yield Notice("measure_unavailable", message)


def _of_intervals(analysis: Analysis) -> Iterator[Notice]:
    if analysis.settings.intervals and (reason := why_no_intervals(analysis.study)):
        yield Notice("intervals_unavailable", reason)
    dependence = analysis.resampling and not analysis.study.long_term and analysis.resampling.dependence
    if dependence and dependence.is_too_short:
        message = "The record is short beside the length of its weather spells, so the intervals may be too narrow."
        yield Notice("intervals_too_narrow", message)
