"""The sidebar's settings, and the analysis that follows from them."""

import gc
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.display import escaped
from pages.components.state import FROM_ELEVATION, FROM_FILE, OWN_TURBINE, TYPED, adopt, restore, session
from weibull_core import air, density_of_air, limits
from weibull_core.climate.scaling import SHEAR_RANGE
from weibull_core.climate.shear import TERRAINS, Exponent
from weibull_core.energy.library import library
from weibull_core.energy.turbines import Turbine
from weibull_core.errors import WindfitError
from weibull_core.io.reader import for_hub
from weibull_core.preparation.time_weights import WEIGHTINGS
from weibull_core.record import HEIGHT_RANGE, Record
from weibull_core.study.analysis import Analysis
from weibull_core.study.making import make_study
from weibull_core.study.measured import measured_air, measured_shear, shear_towards
from weibull_core.study.settings import DEFAULTS, DENSITY_FROM_FILE, MEASURED_SHEAR, SECTIONS, Settings
from weibull_core.study.study import Study

SLIDER_RANGE = (0.0, 0.6)
FROM_AIR = "From temperature and pressure"
_OF_THE_AIR = {"elevation": 0.0, "temperature": 15.0, "pressure": 1013.25}


def kept(key: str) -> dict[str, Any]:
    """Arguments for a widget whose value survives a page switch."""
    return {"key": key, "persist_state": "session"}


def draw_settings(study: Study) -> DeltaGenerator:
    """All settings but the shear, whose place is returned."""
    with st.sidebar:
        _heights(study.record)
        shear_place = st.container(gap="xsmall")
        if not measured_shear(study):
            _terrains()
        if st.session_state["reference"]:
            st.toggle("Long-term", help="Off, every page shows the measured period.", **kept("long_term"))
        _density(study)
        _rare_settings(study.record)
    return shear_place


def start_settings() -> None:
    """The defaults, on a visitor's first run."""
    st.session_state.update(_OF_THE_AIR)
    restore({name: value for name, value in DEFAULTS.items() if name not in ("height", "hub_height")})


def carry_settings_to(page: str) -> None:
    """On a page switch, Streamlit loses a value that was set in the same run that first drew its widget."""
    current, state = session(), st.session_state
    if page != current.page:
        current.page = page
        state.update({name: state[name] for name in (*DEFAULTS, *_OF_THE_AIR, "density_source") if name in state})


def current_settings() -> Settings:
    state, current = st.session_state, session()
    assert current.study
    kind = current.study.record.kind
    values = {name: state[name] for name in DEFAULTS}
    values |= {
        "height": state["height"] if current.height_was_set else None,
        "shear": MEASURED_SHEAR if current.shear_is_measured else round(state["shear"], 12),
        "density": _chosen_density(),
        "elevation": state["elevation"] if state["density_source"] == FROM_ELEVATION else None,
        "turbine": turbines()[state["turbine"]],
        "sections": tuple(section for section in SECTIONS if section in state["sections"]),
        "calm_threshold": state["calm_threshold"] if kind != "summary" else 0.0,
        "class_width": state["class_width"] if kind == "series" else None,
        "remove_extremes": state["remove_extremes"] and kind != "summary",
        **dict.fromkeys(("intervals", "periods", "other_laws", "brief"), False),  # each page asks for what it shows
    }
    return Settings(**values)


def current_analysis() -> Analysis:
    current = session()
    current.analysis = _analysed(current_settings())
    return current.analysis


def change_settings(**changes: Any) -> None:
    """Apply settings and draw the page anew. If they allow no fit, raise why and leave everything as it is."""
    _analysed(replace(current_settings(), **changes))
    session().pending |= changes
    st.rerun()


def _analysed(settings: Settings) -> Analysis:
    """The data are refitted only when a setting changes the fits."""
    current, options = session(), settings.fit_options
    assert current.study, "the frame opens a sample first"
    if current.study.options != options:
        with st.spinner("Fitting…"):
            current.study = make_study(current.study.record, options)
            gc.collect()
    return Analysis(current.study, settings)


def follow_hub() -> None:
    """Turn to the cup nearest the hub. It runs before the measurement height is drawn."""
    current = session()
    assert current.study
    settings = current_settings()
    if (record := for_hub(current.study.record, settings.cup_target)) is not current.study.record:
        try:
            adopt(make_study(record, settings.fit_options))
        except WindfitError as error:
            st.error(f"The cup nearest the hub cannot be fitted, so another is shown. {escaped(str(error))}")


def turbines() -> dict[str, Turbine]:
    own = session().own_turbine
    return ({OWN_TURBINE: own} if own else {}) | library()


def _heights(record: Record) -> None:
    current = session()

    def confirm_height() -> None:
        current.height_was_set = True

    def confirm_hub() -> None:
        current.hub_was_set = True

    shared: dict[str, Any] = {"min_value": HEIGHT_RANGE[0], "max_value": HEIGHT_RANGE[1], "step": 1.0, "format": "%g"}
    row = st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom", wrap=False)
    row.number_input("Measurement height (m)", on_change=confirm_height, width=142, **shared, **kept("height"))
    row.number_input(
        "Hub height (m)", value=None, placeholder="None", on_change=confirm_hub, **shared, **kept("hub_height")
    )
    if not (record.height or current.height_was_set):
        st.button("Confirm the assumed 10 m", on_click=confirm_height, width="stretch")


def follow_measured_shear(study: Study) -> Exponent | None:
    current, state = session(), st.session_state
    measured = shear_towards(study, state["hub_height"])
    if current.shear_is_measured:
        current.shear_is_measured = measured is not None
        state["shear"] = round(measured.exponent, 3) if measured else DEFAULTS["shear"]
    return measured


def draw_shear(study: Study) -> None:
    current, state, measured = session(), st.session_state, follow_measured_shear(study)
    is_usual = SLIDER_RANGE[0] <= state["shear"] <= SLIDER_RANGE[1]
    st.slider(
        "Shear exponent α",
        *(SLIDER_RANGE if is_usual else SHEAR_RANGE),
        step=0.001,
        format="%.3f",
        help="Speed grows as height to the power α: about 0.10 over water, 0.15 over grass, 0.25 over woods.",
        on_change=_leave_measured,
        **kept("shear"),
    )
    if state["hub_height"] in (None, state["height"]):
        reason = "the wind was measured at the hub height" if state["hub_height"] else "there is no hub height"
        st.caption(f"The shear changes nothing here: {reason}.")
    elif measured and current.shear_is_measured:
        st.caption("Measured between {:g} and {:g} m, ±{:.2f}".format(*measured.heights, measured.sd))
    elif measured:
        label = f"Use the measured {measured.exponent:.3f}"
        st.button(label, on_click=restore, args=({"shear": MEASURED_SHEAR},), width="stretch")


def _leave_measured() -> None:
    session().shear_is_measured = False


def _terrains() -> None:
    def take() -> None:
        if terrain := st.session_state["terrain"]:
            restore({"shear": TERRAINS[terrain], "terrain": None})

    st.selectbox(
        "Usual shear by terrain",
        TERRAINS,
        None,
        lambda terrain: f"{terrain}: {TERRAINS[terrain]:.2f}",
        key="terrain",
        on_change=take,
        placeholder="Usual shear by terrain",
        label_visibility="collapsed",
    )


def _density(study: Study) -> None:
    sources = [TYPED, FROM_ELEVATION, FROM_AIR] + [FROM_FILE] * (measured_air(study) is not None)
    if st.session_state["density_source"] not in sources:
        st.session_state["density_source"] = TYPED
        st.warning("These data have no temperature and pressure, so the typed air density is used.")
    source = st.selectbox("Air density", sources, help="Power density is proportional to it.", **kept("density_source"))
    if source == TYPED:
        st.number_input("Density (kg/m³)", *air.DENSITY_RANGE, step=0.005, format="%.3f", **kept("density"))
    elif source == FROM_ELEVATION:
        st.number_input(
            "Ground elevation above sea level (m)", *air.ELEVATION_RANGE, step=50.0, format="%g", **kept("elevation")
        )
    elif source == FROM_AIR:
        st.number_input("Temperature (°C)", *air.TEMPERATURE_RANGE, step=1.0, format="%g", **kept("temperature"))
        st.number_input("Station pressure (hPa)", *air.PRESSURE_RANGE, step=1.0, format="%g", **kept("pressure"))
    elif measured := measured_air(study):
        st.caption(f"Measured: {measured.density_at(st.session_state['hub_height']):.3f} kg/m³")


def _chosen_density() -> float | str:
    state = st.session_state
    if state["density_source"] == FROM_AIR:
        return density_of_air(state["temperature"], state["pressure"])
    return DENSITY_FROM_FILE if state["density_source"] == FROM_FILE else float(state["density"])


def _rare_settings(record: Record) -> None:
    # Closed, its widgets are not built at all, which keeps a slider step quick.
    more = st.expander("More settings", key="more_settings", on_change="rerun")
    if not more.open:
        return
    with more:
        calm = "Readings at or below it are calm. They count in the mean but are not fitted."
        st.number_input("Calm threshold (m/s)", 0.0, limits.SPEED, step=0.1, help=calm, **kept("calm_threshold"))
        if record.kind == "series":
            width = "At the measured height. Automatic classes suit the step in which the speeds were recorded."
            st.number_input(
                "Class width (m/s)",
                0.001,
                limits.SPEED,
                None,
                0.1,
                placeholder="Automatic",
                help=width,
                **kept("class_width"),
            )
        if record.kind == "table":
            count = "For a table of shares. Intervals, χ², the p-values, AIC and BIC need it."
            st.number_input(
                "Number of readings", 5, 10**12, None, placeholder="Unknown", help=count, **kept("readings")
            )
        if record.span:
            first, last = (time.astype("datetime64[D]").item() for time in record.span)
            chosen = [day for key in ("start", "end") if (day := st.session_state[key])]
            first, last = min([first, *chosen]), max([last, *chosen])
            st.date_input("From date", None, first, last, format="YYYY-MM-DD", **kept("start"))
            st.date_input("To date", None, first, last, format="YYYY-MM-DD", **kept("end"))
            months = (
                "Time: each reading counts for the time to the next. Months: "
                "each calendar month also counts for its share of the year."
            )
            st.selectbox("Weighting", WEIGHTINGS, format_func=str.capitalize, help=months, **kept("weighting"))
        if record.channels and "hourly maximum" in record.channels.used:
            hours = "Each daily mean is spread over 24 hours, as far as its highest and lowest hourly mean say."
            st.toggle("Model the hours", help=hours, **kept("spread_days"))
        rotor = "Adds the power that passes through the rotor to the table of speeds and power."
        st.number_input("Rotor diameter (m)", 0.1, 500.0, None, 1.0, "%g", help=rotor, **kept("rotor_diameter"))
