"""The same analysis at other heights, each by the rules of the hub."""

from dataclasses import replace

from weibull_core.io.reader import for_hub
from weibull_core.io.tables.atlas import climate_at
from weibull_core.levels import nearest_height
from weibull_core.record import Record
from weibull_core.study.analysis import Analysis
from weibull_core.study.making import make_study
from weibull_core.study.settings import Settings
from weibull_core.study.study import Study


def placed(record: Record, settings: Settings) -> Record:
    """What the file holds for the hub: its nearest cup, or an atlas's climate there."""
    if record.atlas:
        return climate_at(record, settings.roughness, settings.hub_height, settings.height)
    return for_hub(record, settings.cup_target)


def place_of(record: Record, settings: Settings) -> object:
    """Settings with the same place get the same record."""
    if record.atlas:
        return settings.roughness, settings.hub_height, settings.height
    heights = record.detection.cup_heights
    return heights and nearest_height(heights, settings.cup_target)


def at_heights(analysis: Analysis) -> list[Analysis]:
    """One for each of the heights that were asked for."""
    return analysis.once(
        "heights", lambda: [_at(analysis, height) for height in dict.fromkeys(analysis.settings.heights)]
    )


def _at(analysis: Analysis, height: float) -> Analysis:
    study, settings = analysis.study, replace(analysis.settings, hub_height=height, heights=(), intervals=False)

    def refit() -> Study | None:
        record = placed(study.record, settings)
        return None if record is study.record else make_study(record, study.options)

    return Analysis(study.once(("place", place_of(study.record, settings)), refit) or study, settings)
