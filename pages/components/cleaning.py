"""The channels over time, and the controls that clean them."""

from datetime import datetime, timedelta

import numpy as np
import streamlit as st

from pages.components.display import download, escaped, show, show_chart
from pages.components.intake import uploader
from pages.components.state import act, session, setting, workspace
from weibull_core import WindfitError
from weibull_core.actions.side_files import add_log, edit_log
from weibull_core.errors import quoted
from weibull_core.preparation.exclusions import EVERY_SENSOR, FACTORS, Exclusion
from weibull_core.record import Span
from weibull_core.render.plain_text import table_csv
from weibull_core.study.analysis import Analysis
from weibull_core.study.measured import booms_at
from weibull_core.study.settings import DEFAULTS
from weibull_core.views import cleaning
from weibull_core.views.model import Chart

_LEVELS = {"none": "Nothing", "proven": "Proven faults", "all": "All that is flagged"}


def show_cleaning(analysis: Analysis) -> None:
    if not (prepared := analysis.study.prepared):
        show([cleaning.NEEDS_READINGS])
        return
    channels, window = prepared.cleaning.channels, _window()
    sensors = {cleaning.sensor_name(sensor): sensor for sensor in channels.sensors}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "Remove", _LEVELS, required=True, format_func=_LEVELS.__getitem__, **setting("clean", "default")
        )
        usual = [cleaning.sensor_name(sensor) for sensor in cleaning.default_sensors(prepared.cleaning)]
        chosen = (
            st.multiselect("Channels", sensors, usual, key=f"channels {list(sensors)}") if len(sensors) > 1 else usual
        )
        if window:
            st.button("Whole record", on_click=st.session_state.pop, args=(_window_key(),), icon=":material/zoom_out:")
    if channels.times is not None:
        st.caption("Drag across a chart to zoom in, down to single readings.")
    with st.spinner("Drawing…"):
        plots = cleaning.time_plots(analysis, [sensors[name] for name in chosen], window)
    for plot in plots:
        if isinstance(plot, Chart) and channels.times is not None:
            show_chart(plot, _zoom, window)
        else:
            show([plot])
    if span := window or analysis.study.span:
        _edit_log(analysis, span)
    show([*cleaning.flag_table(analysis), *cleaning.recovery(analysis)])


def has_booms(analysis: Analysis) -> bool:
    channels = analysis.study.record.channels
    return bool(channels and any(booms_at(analysis.study, cup) for cup in channels.all("speed")[:12]))


def show_booms(analysis: Analysis) -> None:
    st.toggle("Fit the merged speed of the two booms", **setting("merge_booms"))
    show(
        cleaning.boom_charts(analysis)
        or ["The tower's shadows need wind directions. Merging takes the mean of the cups."]
    )


def _window_key() -> str:
    return f"window {workspace().site.key}"


def _window() -> Span | None:
    window: Span | None = st.session_state.get(_window_key())
    return window


def _zoom(first: float | str, last: float | str) -> None:
    ends = tuple(np.datetime64(str(end).replace(" ", "T")).astype("datetime64[s]") for end in (first, last))
    st.session_state[_window_key()] = ends


def _edit_log(analysis: Analysis, span: Span) -> None:
    log = analysis.settings.exclusions
    with st.container(border=True):
        st.markdown("**Exclude or correct a period**")
        try:
            _add_period(analysis, span)
        except WindfitError as error:
            st.error(f"The excluded periods stay as they were. {escaped(str(error))}")
        if log:
            show([cleaning.log_table(log)])
            with st.container(horizontal=True, vertical_alignment="bottom"):
                entries = {f"{n}. {one.sensor}, from {one.start or 'the start'}": one for n, one in enumerate(log, 1)}
                gone = st.multiselect("Periods to put back", entries, key=f"put back {session().done}")
                st.button("Put back", disabled=not gone, on_click=act, args=(edit_log, (), [entries[n] for n in gone]))
        hint = (
            'Columns Sensor, Start, Stop and Reason, and perhaps Factor and Offset. The sensor is "All", '
            "or the start of a column's name."
        )
        uploader("Add a cleaning log", add_log, max_upload_size=5, help=hint)
        with st.container(horizontal=True):
            download("Download the log", lambda: table_csv(cleaning.log_table(log)), DEFAULTS["log_name"])
            download(
                "The log with every flagged period",
                lambda: table_csv(cleaning.log_table([*log, *cleaning.flagged_periods(analysis)])),
                "cleaning-log-with-flags.csv",
            )


def _add_period(analysis: Analysis, span: Span) -> None:
    channels = analysis.study.record.channels
    assert channels
    first, last = (end.astype("datetime64[m]").item() for end in span)
    with st.form(f"period {span}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        sensor = st.selectbox("Sensor", dict.fromkeys([EVERY_SENSOR, *(s.label for s in channels.sensors if not s.of)]))
        start = st.text_input("Start", f"{first:%Y-%m-%d %H:%M}", width=150)
        stop = st.text_input(
            "Stop", f"{min(last, first + timedelta(1)) if not _window() else last:%Y-%m-%d %H:%M}", width=150
        )
        reason = st.text_input("Reason", max_chars=200)
        is_excluded = st.form_submit_button("Exclude")
        hint = "The readings become factor × reading + offset, in m/s or degrees. A blank start or stop is open."
        factor = st.number_input(
            "Factor", FACTORS[0], FACTORS[1], None, format="%g", placeholder="1", help=hint, width=110
        )
        offset = st.number_input("Offset", value=None, format="%g", placeholder="0", width=110)
        is_corrected = st.form_submit_button("Correct")
    if is_corrected and factor is None and offset is None:
        raise WindfitError("A correction needs a factor or an offset.")
    if is_excluded or is_corrected:
        entry = Exclusion(sensor, _time(start), _time(stop), reason, *((factor, offset) if is_corrected else ()))
        act(edit_log, [entry])
        st.rerun()


def _time(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text.strip()).replace(tzinfo=None) if text.strip() else None
    except ValueError:
        raise WindfitError(f"{quoted(text)} is not a time. Write it like 2024-01-31 14:00.") from None
