"""Which figures the data cannot support, and what they would need."""

import numpy as np

from weibull_core.energy.library import turbines_for
from weibull_core.errors import counted
from weibull_core.preparation.timing import DAY
from weibull_core.study.analysis import Analysis
from weibull_core.study.conditions import dated_years
from weibull_core.study.site_notices import reaches_the_ground
from weibull_core.study.study import Study

FEWEST_DAYS = 90
STEADIEST_CLIMATE = 0.1938  # sd over mean of a Weibull with k = 6
_FIGURES = {"net_energy": "No P50 or P90 is given", "iec_class": "No IEC class is given"}


def unsupported(analysis: Analysis) -> dict[str, str]:
    """The reason, by the figure's key in the JSON."""
    reason = why_too_little_data(analysis.study)
    found = {key: f"{opening}: {reason}" for key, opening in _FIGURES.items() if reason}
    return (
        found | dict.fromkeys(("energy", "net_energy"), too_large) if (too_large := why_no_energy(analysis)) else found
    )


def why_no_energy(analysis: Analysis) -> str | None:
    """Without a hub height, a turbine is only a yardstick."""
    turbine, hub = analysis.turbine, analysis.site.hub_height
    if not (hub and reaches_the_ground(turbine, analysis.site)):
        return None
    fitting = ", ".join(str(one.id) for one in turbines_for(hub))
    return (
        f"No energy is given: the {turbine.rotor_diameter:g} m rotor of the {turbine.name} would reach the ground "
        f"from a hub at {hub:g} m. Raise the hub, or choose a turbine that fits"
        f"{f', such as {fitting}' if fitting else ''}."
    )


def why_too_little_data(study: Study) -> str | None:
    return study.once("unsupported", lambda: _reason(study))


def _reason(study: Study) -> str | None:
    said = {(notice.code, notice.subject) for notice in study.notices}
    if any(code == "implausible_speeds" for code, _ in said):
        return "implausible speeds are left in. Check the unit and the column, or remove the faulty readings."
    if not (study.prepared and study.sample):
        return None
    if not study.span and study.sample.moments.variation < STEADIEST_CLIMATE:
        return "these undated readings hardly vary (k is over 6), as in a short test run or a list of means."
    if study.record.is_pooled:
        return "the file pools several stations. Pick one."
    if ("averaged_readings", "monthly means") in said:
        return "monthly means hide how the wind varies. Download hourly data."
    if study.long_term:
        return None
    if dated := dated_years(study):
        days = int(np.count_nonzero(np.bincount(dated[0] // DAY - dated[0].min() // DAY)))
        extent = f"the readings cover {counted(days, 'day')}"
    else:  # even at one a day, so few are too few
        days = len(study.prepared.readings.speeds)
        extent = f"there are only {days} readings"
    if days < FEWEST_DAYS:
        return f"{extent}. That needs {FEWEST_DAYS} days or more, or the correction to the long term."
    return None
