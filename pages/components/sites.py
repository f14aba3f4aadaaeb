"""Several sites: how they come about, their comparison, and what is set for all."""

from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from pages.components.display import download, download_menu, escaped, show, show_tabs
from pages.components.intake import corrector
from pages.components.settings import HEIGHT_INPUT
from pages.components.state import act, bound, choice, session, workspace
from weibull_core import air
from weibull_core.actions import sites as actions
from weibull_core.actions.changes import change
from weibull_core.actions.side_files import use_as_reference
from weibull_core.actions.sorting import reference_offers
from weibull_core.batch import compared
from weibull_core.climate.scaling import SHEAR_RANGE
from weibull_core.render.files import rendered
from weibull_core.units import USUAL_UNITS
from weibull_core.views.comparison import comparison_table
from weibull_core.views.sites import (
    Sites,
    by_name,
    comparison_report,
    estimator_tables,
    main_table,
    monthly_views,
    rank_views,
    warning_table,
    wind_charts,
)

JOINED, COMPARED = "Joined into one site", "Compared as sites"
MOST_WARNINGS, WARNINGS_HEIGHT = 5, 180  # more of them scroll, within so many px
MOST_OFFERS = 3
ANY_DAY: dict[str, Any] = {"min_value": date(1800, 1, 1), "max_value": date(2200, 1, 1), "format": "YYYY-MM-DD"}


def several_sites_row() -> None:
    """The choice between joining and comparing files, or among a file's stations."""
    record, is_alone = workspace().analysis.study.record, len(workspace().sites) == 1
    files, stations = len(actions.files_of(workspace())), record.detection.stations if is_alone else ()
    if files < 2 and not stations:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if files > 1:
            mode, switches = (
                JOINED if is_alone else COMPARED,
                {JOINED: actions.join_files, COMPARED: actions.compare_files},
            )
            joining = bound("joining", mode, lambda new: act(switches[new]))
            st.segmented_control(f"The {files:,} files are", switches, default=mode, required=True, **joining)
        if stations:
            chosen = choice("station", list(stations), record.options.station, corrector("station"))
            st.selectbox("Station", placeholder="All, pooled", width=260, **chosen)
            most = actions.MOST_STATIONS
            label = "Compare the stations" if len(stations) <= most else f"Compare the first {most}"
            st.button(label, on_click=act, args=(actions.compare_stations,))


def site_choice(label: str = "Site shown") -> None:
    names = {site.key: site.data.options.station or site.data.name for site in workspace().sites}
    chosen = choice("site", list(names), workspace().site.key, partial(act, actions.show))
    st.selectbox(label, format_func=names.__getitem__, width=420, **chosen)


def show_sites() -> None:
    with st.spinner("Comparing the sites…"):
        sites = by_name(compared(workspace()))
    _show_comparison(sites, workspace().analysis.settings.author)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        site_choice("Site shown below")
        st.button("Remove it", on_click=act, args=(actions.remove, workspace().site.key))
        st.button("Keep only it", on_click=act, args=(actions.keep_only_shown,))


def _show_comparison(sites: Sites, author: str) -> None:
    def report(file_format: str) -> bytes:
        return rendered(comparison_report(sites, author, file_format), file_format)

    rows = [site.row for site in sites.values()]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Sites side by side", anchor=False, width="stretch")
        _set_for_all()
        download("Comparison report", partial(report, "pdf"), "windfit-sites.pdf", primary=True)
        formats = {"Word": "docx", "HTML": "html"}
        download_menu(
            "In other formats",
            {name: (partial(report, ending), f"windfit-sites.{ending}") for name, ending in formats.items()},
        )
    _offer_references()
    show([main_table(sites)])
    if failures := [
        f"- **{escaped(name)}**: {escaped(str(site.row['error']))}" for name, site in sites.items() if site.row["error"]
    ]:
        st.error("\n".join(failures))
    for table in warning_table({name: site for name, site in sites.items() if site.warnings}):
        with st.container(height=WARNINGS_HEIGHT if len(table.rows) > MOST_WARNINGS else "content", border=False):
            st.warning("\n".join(f"- **{escaped(names)}**: {escaped(message)}" for names, message in table.texts()))
    views = {
        "Curves and power": lambda: show(wind_charts(sites, is_paired=True)),
        "Monthly means": lambda: show(monthly_views(sites)),
        "Estimators": lambda: show([*rank_views(sites), *estimator_tables(sites)]),
        "Every figure": lambda: show([comparison_table(rows).without_empty_columns()]),
    }
    show_tabs(views, "comparison view")
    st.divider()


def _offer_references() -> None:
    sites = workspace().sites
    pairs = [(sites[long], sites[short]) for long, short in reference_offers([site.data for site in sites])]
    pairs = [(long, short) for long, short in pairs if "reference" not in short.own]
    pairs.sort(key=lambda pair: pair[1] is not workspace().site)
    for long, short in pairs[:MOST_OFFERS]:
        names = [escaped(site.data.options.station or site.data.name) for site in (long, short)]
        label = "Use the long record {} as the reference of {}".format(*names)
        arguments = use_as_reference, long.key, short.key
        st.button(label, f"offer {arguments[1:]}", icon=":material/history:", on_click=act, args=arguments)


def _set_for_all() -> None:
    menu = st.popover("Set for all sites", key=f"for all {session().done}", on_change="rerun")
    if not menu.open:
        return
    with menu, st.form("for all", border=False):
        st.caption("What is left blank stays as each site has it.")
        left, right = st.columns(2)
        unit = left.selectbox("Unit", USUAL_UNITS, None, placeholder="")
        values = {
            "height": right.number_input("Measured at (m)", value=None, **HEIGHT_INPUT),
            "start": left.date_input("From date", None, **ANY_DAY),
            "end": right.date_input("To date", None, **ANY_DAY),
            "shear": left.number_input("Shear exponent", *SHEAR_RANGE, None, 0.01, "%g"),
            "density": right.number_input("Air density (kg/m³)", *air.DENSITY_RANGE, None, 0.005, "%g"),
        }
        values = {name: value for name, value in values.items() if value is not None}
        with st.container(horizontal=True):
            is_asked = st.form_submit_button("Apply to all", type="primary")
            if (period := actions.common_period(workspace())) and st.form_submit_button("Over the common period"):
                is_asked, values["start"], values["end"] = True, *period
            if st.form_submit_button("Over whole records"):
                is_asked, values["start"], values["end"] = True, None, None
    if is_asked:
        act(change, values, True, {"unit": unit} if unit else {})
        st.rerun()
