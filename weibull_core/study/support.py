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
        "from a "
        f"hub at {hub:g} m. Raise the hub, or choose a turbine that fits{f', such as {fitting}' if fitting else ''}."
    )


def why_too_little_data(study: Study) -> str | None:
    return study.once("unsupported", lambda: _reason(study))


def _reason(study: Study) -> str | None:
    if not study.prepared:
        return None
    said = {(notice.code, notice.subject) for notice in study.notices}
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
        return f"{extent}. That needs {FEWEST_DAYS} days or more, or a long-term reference."
    return None
