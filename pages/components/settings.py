"""The sidebar's settings."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.display import escaped
from pages.components.state import act, bound, choice, chosen_setting, session, setting, workspace
from weibull_core import air, limits
from weibull_core.actions.changes import change
from weibull_core.climate.scaling import DEFAULT_HEIGHT, SHEAR_RANGE
from weibull_core.climate.shear import ROUGHNESSES, TERRAINS
from weibull_core.preparation.time_weights import WEIGHTINGS
from weibull_core.record import HEIGHT_RANGE, Record
from weibull_core.study.analysis import Analysis
from weibull_core.study.measured import measured_air, measured_shear
from weibull_core.study.settings import DENSITY_FROM_FILE, MEASURED_SHEAR
from weibull_core.study.site_notices import TERRAIN_OF_THE_CUP

SLIDER_RANGE = (0.0, 0.6)
HEIGHT_INPUT: dict[str, Any] = {"min_value": HEIGHT_RANGE[0], "max_value": HEIGHT_RANGE[1], "step": 1.0, "format": "%g"}
TYPED, FROM_ELEVATION, FROM_AIR, FROM_FILE = "Typed", "From elevation", "From temperature and pressure", "From the file"
_TERRAINS = {f"{name}: exponent {shear:.2f}": {"shear": shear} for name, shear in TERRAINS.items()}
_TERRAINS |= {f"{name}: roughness {length:g} m": {"roughness": length} for name, length in ROUGHNESSES.items()}
_AIR_AT_FIRST = {
    TYPED: {"density": air.STANDARD_DENSITY},
    FROM_ELEVATION: {"elevation": 0.0},
    FROM_AIR: {"air_state": (15.0, 1013.25)},
    FROM_FILE: {"density": DENSITY_FROM_FILE},
}


def draw_settings(analysis: Analysis) -> DeltaGenerator:
    """All settings but the shear, whose place is returned."""
    record = analysis.study.record
    if len(workspace().sites) > 1:
        st.caption(f"For **{escaped(record.options.station or record.name)}**. The hub height holds for all sites.")
    _heights(analysis)
    shear_place = st.container(gap="xsmall")
    if not (measured_shear(analysis.study) or record.atlas):
        _terrains(analysis)
    if analysis.settings.roughness is not None:
        _roughness()
    if analysis.settings.reference:
        st.toggle("Long-term", help="Off, every page shows the measured period.", **setting("long_term"))
    _density(analysis)
    _rare_settings(record)
    return shear_place


def _heights(analysis: Analysis) -> None:
    height = float(analysis.site.measured_height)
    row = st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom", wrap=False)
    typed = bound("height", height, lambda new: act(change, {"height": new}))
    row.number_input(
        "Measurement height (m)",
        value=height,
        width=142,
        disabled=bool(analysis.study.record.atlas),
        **HEIGHT_INPUT,
        **typed,
    )
    row.number_input("Hub height (m)", placeholder="None", **HEIGHT_INPUT, **setting("hub_height"))
    if not analysis.site.height:
        st.button("Confirm the assumed 10 m", on_click=act, args=(change, {"height": DEFAULT_HEIGHT}), width="stretch")


def draw_shear(analysis: Analysis) -> None:
    site, measured = analysis.site, analysis.file_shear
    is_measured = analysis.settings.shear == MEASURED_SHEAR
    shear = round(site.shear, 3) if is_measured or site.roughness is not None else site.shear
    st.slider(
        "Shear exponent α",
        *(
            SLIDER_RANGE
            if SLIDER_RANGE[0] <= shear <= SLIDER_RANGE[1]
            else (SHEAR_RANGE[0], max(SHEAR_RANGE[1], shear))
        ),
        shear,
        step=0.001,
        format="%.3f",
        help="Speed grows as height to the power α: about 0.10 over water, 0.15 over grass, 0.25 over woods.",
        disabled=bool(analysis.study.record.atlas),
        **bound("shear", shear, _slide),
    )
    if analysis.study.record.atlas:
        st.caption("The atlas gives the wind at the hub.")
    elif site.hub_height in (None, site.measured_height):
        reason = "the wind was measured at the hub height" if site.hub_height else "there is no hub height"
        st.caption(f"The shear changes nothing here: {reason}.")
    elif measured and is_measured:
        st.caption("Measured between {:g} and {:g} m, ±{:.2f}".format(*measured.heights, measured.sd))
    elif measured:
        label = f"Use the measured {measured.exponent:.3f}"
        st.button(label, on_click=act, args=(change, {"shear": MEASURED_SHEAR}), width="stretch")


def _slide(shear: float) -> None:
    """It refits nothing, so it need not wait for a run of the whole page."""
    changes = {"shear": round(shear, 12)}
    if (changed := change(workspace(), changes)).refusal is workspace().refusal:
        session().workspace = changed
    else:  # a message comes or goes, above the parts that follow the slider
        act(change, changes)


def _terrains(analysis: Analysis) -> None:
    settings = analysis.settings
    in_force = {"shear": settings.shear} if settings.roughness is None else {"roughness": settings.roughness}
    chosen = next((label for label, values in _TERRAINS.items() if values == in_force), None)
    st.selectbox(
        "Usual shear by terrain",
        placeholder="Usual shear by terrain",
        label_visibility="collapsed",
        **choice("terrain", list(_TERRAINS), chosen, lambda label: act(change, _TERRAINS[label])),
    )
    if chosen:
        st.caption(TERRAIN_OF_THE_CUP)


def _roughness() -> None:
    hint = "The log law, in place of an exponent. The slider shows the exponent that equals it."
    st.number_input("Roughness length (m)", 0.0, step=0.01, format="%g", help=hint, **setting("roughness"))


def _density(analysis: Analysis) -> None:
    settings = analysis.settings
    source = TYPED
    if settings.elevation is not None:
        source = FROM_ELEVATION
    elif settings.density == DENSITY_FROM_FILE:
        source = FROM_FILE
    elif len(settings.air_state) == 2:
        source = FROM_AIR
    sources = [name for name in _AIR_AT_FIRST if name != FROM_FILE or measured_air(analysis.study)]
    chosen = choice("density source", sources, source, lambda name: act(change, _AIR_AT_FIRST[name]))
    st.selectbox("Air density", help="Power density is proportional to it.", **chosen)
    if source == TYPED:
        st.number_input("Density (kg/m³)", *air.DENSITY_RANGE, step=0.005, format="%.3f", **setting("density"))
    elif source == FROM_ELEVATION:
        label = "Ground elevation above sea level (m)"
        st.number_input(label, *air.ELEVATION_RANGE, step=50.0, format="%g", **setting("elevation"))
    elif source == FROM_AIR:
        celsius, hpa = settings.air_state
        warmth = bound("temperature", celsius, lambda new: act(change, {"air_state": (new, hpa)}))
        st.number_input("Temperature (°C)", *air.TEMPERATURE_RANGE, celsius, 1.0, "%g", **warmth)
        pressure = bound("pressure", hpa, lambda new: act(change, {"air_state": (celsius, new)}))
        st.number_input("Station pressure (hPa)", *air.PRESSURE_RANGE, hpa, 1.0, "%g", **pressure)
    else:
        st.caption(f"Measured: {analysis.site.density:.3f} kg/m³")


def _rare_settings(record: Record) -> None:
    # Closed, its widgets are not built at all, which keeps a slider step quick.
    more = st.expander("More settings", key="more_settings", on_change="rerun")
    if not more.open:
        return
    with more:
        if record.kind != "summary":
            calm = "Readings at or below it are calm. They count in the mean but are not fitted."
            st.number_input("Calm threshold (m/s)", 0.0, limits.SPEED, step=0.1, help=calm, **setting("calm_threshold"))
        if record.kind == "series":
            width = "At the measured height. Automatic classes suit the step in which the speeds were recorded."
            automatic: dict[str, Any] = {"step": 0.1, "placeholder": "Automatic", "help": width}
            st.number_input("Class width (m/s)", 0.001, limits.SPEED, **automatic, **setting("class_width"))
        if record.kind == "table":
            count = "For a table of shares. Intervals, χ², the p-values, AIC and BIC need it."
            st.number_input("Number of readings", 5, 10**12, placeholder="Unknown", help=count, **setting("readings"))
        if record.span:
            _dates(record)
        if record.channels and "hourly maximum" in record.channels.used:
            hours = "Each daily mean is spread over 24 hours, as far as its highest and lowest hourly mean say."
            st.toggle("Model the hours", help=hours, **setting("spread_days"))
        if workspace().analysis.settings.roughness is None:
            _roughness()
        rotor = "Adds the power that passes through the rotor to the table of speeds and power."
        st.number_input(
            "Rotor diameter (m)", 0.1, 500.0, step=1.0, format="%g", help=rotor, **setting("rotor_diameter")
        )


def _dates(record: Record) -> None:
    assert record.span
    settings = workspace().analysis.settings
    days = [
        *(time.astype("datetime64[D]").item() for time in record.span),
        *filter(None, (settings.start, settings.end)),
    ]
    for label, name in (("From date", "start"), ("To date", "end")):
        st.date_input(label, min_value=min(days), max_value=max(days), format="YYYY-MM-DD", **setting(name))
    months = (
        "Time: each reading counts for the time to the next. Months: "
        "each calendar month also counts for its share of the year."
    )
    st.selectbox("Weighting", format_func=str.capitalize, help=months, **chosen_setting("weighting", WEIGHTINGS))
