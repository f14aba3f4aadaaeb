"""The wind by direction and height, its turbulence and extremes, and the turbine class that they ask for."""

from functools import partial

import streamlit as st

from pages.components.display import download, escaped, show, show_tabs
from pages.components.frame import open_data_page
from pages.components.notices import show_warnings
from pages.components.reports import series_button
from pages.components.state import setting
from weibull_core import WindfitError
from weibull_core.climate.sectors import SECTOR_COUNTS
from weibull_core.render.handing_on import height_notices
from weibull_core.render.wasp_tab import tab_notices, wasp_tab
from weibull_core.render.windio import windio_notices, windio_yaml
from weibull_core.views import conditions, energy
from weibull_core.views.command import file_name
from weibull_core.views.common import at_height, basis
from weibull_core.views.direction import by_direction

analysis = open_data_page("Site")


def direction() -> None:
    with st.spinner("Fitting each sector…"):
        items = by_direction(analysis)
    if analysis.sectors:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if analysis.study.readings:
                st.segmented_control("Sectors", SECTOR_COUNTS, required=True, **setting("sectors", "default"))
            notices = tab_notices(analysis)
            try:
                download("WAsP .tab", wasp_tab(analysis).encode, file_name(analysis.study.record, ".tab"))
                download("windIO resource", partial(windio_yaml, analysis), file_name(analysis.study.record, ".yaml"))
                notices += [*height_notices(analysis), *windio_notices(analysis)]
            except WindfitError as error:
                st.info(escaped(str(error)))
            series_button(analysis)
        st.caption(f"The files hold the wind {at_height(analysis)}{basis(analysis)}.")
        show_warnings(notices, key="warnings of the export")
    show(items)


views = {
    "Direction": direction,
    "Profile": lambda: show(energy.measured_profile(analysis)),
    "Turbulence": lambda: show(conditions.turbulence_view(analysis)),
    "50-year wind": lambda: show(conditions.extreme_view(analysis)),
    "IEC class": lambda: show(conditions.class_view(analysis)),
}
show_tabs(views, "site view")
