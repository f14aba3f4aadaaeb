"""What the exports for flow and wake models share."""

import numpy as np

from weibull_core.climate.sectors import Sector
from weibull_core.errors import WindfitError, printable
from weibull_core.notices import Notice
from weibull_core.study.analysis import Analysis
from weibull_core.study.study import Study


def even_sectors(analysis: Analysis, export: str) -> list[Sector]:
    if not (found := analysis.sectors):
        raise WindfitError(f"{export} needs wind directions, and these data have none.")
    if not np.allclose(np.diff([sector.centre for sector in found]), 360 / len(found), atol=0.5):
        raise WindfitError(f"{export} needs evenly spaced sectors, and this table's are not.")
    return found


def title_of_export(study: Study) -> str:
    return printable(f"Windfit: {', '.join([study.record.name, *study.basis])}")


def height_notices(analysis: Analysis) -> list[Notice]:
    """With a hub height, the analysis itself has this warning."""
    site = analysis.site
    if site.result_height or analysis.settings.heights:
        return []
    message = (
        f"The data give no measurement height, so the exported file states {site.measured_height:g} m. Set the height."
    )
    return [Notice("height_assumed", message)]
