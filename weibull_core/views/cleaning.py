"""The channels over time with their flags, their recovery by month, and the booms."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from weibull_core.arrays import Floats, Integers, Times
from weibull_core.channels import Sensor
from weibull_core.preparation.booms import BIN, SHADOW
from weibull_core.preparation.cleaning import Cleaning
from weibull_core.preparation.exclusions import Exclusion
from weibull_core.preparation.suspects import DEAD, DISAGREES, REASON_NAMES
from weibull_core.preparation.timing import months_of, time_step
from weibull_core.record import Span, span_of
from weibull_core.study.analysis import Analysis
from weibull_core.study.measured import booms_at, cups_by_height
from weibull_core.views import common
from weibull_core.views.common import PALETTE
from weibull_core.views.model import Bands, Cell, Chart, Field, Item, Table, Trace

NEEDS_READINGS = "The time plot and the coverage need readings with timestamps."
DRAWN_RUNS = 900
MOST_BANDS = 150
MOST_RECOVERED = 24  # channels
_COLOURS = dict(
    zip(
        REASON_NAMES,
        (
            "#CC3311",
            "#EE3377",
            "#EE7733",
            "#33BBEE",
            "#DDAA33",
            "#AA4499",
            "#009988",
            "#8A94A0",
            "#882255",
            "#DDAA33",
            "#999933",
            "#6699CC",
            "#AA4499",
        ),
        strict=True,
    )
)
_AXES = {
    "speed": ("Speeds", "Wind speed as measured (m/s)"),
    "direction": ("Directions", "Direction (°)"),
    "sd": ("Standard deviations", "m/s"),
    "direction sd": ("Standard deviations of direction", "°"),
    "temperature": ("Temperature", "°C"),
    "pressure": ("Pressure", "hPa"),
    "availability": ("Availability", "%"),
    "hourly maximum": ("Highest hourly mean", "m/s"),
    "hourly minimum": ("Lowest hourly mean", "m/s"),
}


def sensor_name(sensor: Sensor) -> str:
    """A pair of components gives both a speed and a direction."""
    return f"{sensor.label} (direction)" if sensor.quantity == "direction" and " + " in sensor.label else sensor.label


def default_sensors(cleaning: Cleaning) -> list[Sensor]:
    """Those in use, and any that is dead or disagrees."""
    used = [sensor for name, sensor in cleaning.channels.used.items() if name in ("speed", "direction")]
    return list(dict.fromkeys([*used, *(flag.sensor for flag in cleaning.flags if flag.reason in (DEAD, DISAGREES))]))[
        :5
    ]


def time_plots(analysis: Analysis, sensors: Sequence[Sensor] = (), window: Span | None = None) -> list[Item]:
    if not (prepared := analysis.study.prepared):
        return [NEEDS_READINGS]
    cleaning, times = prepared.cleaning, prepared.cleaning.channels.times
    sensors, window = sensors or default_sensors(cleaning), window or analysis.study.span
    cleaning.channels.load(sensors)
    rows = np.arange(cleaning.channels.length)
    if times is not None and window:
        rows = np.flatnonzero((times >= window[0]) & (times <= window[1]))
        rows = rows[np.argsort(times[rows], kind="stable")]
    if not len(rows):
        return ["There is no reading in this period."]
    step, run = (time_step(times) or 1) if times is not None else 1, -(-len(rows) // DRAWN_RUNS)
    charts: list[Item] = []
    for quantity, (title, label) in _AXES.items():
        if not (own := [sensor for sensor in sensors if sensor.quantity == quantity]):
            continue
        traces = [
            _trace(sensor, cleaning, rows, run, step, PALETTE[(0, 2, 4, 6, 5, 7)[i % 6]])
            for i, sensor in enumerate(own)
        ]
        note = (
            f"Drawn from the lowest and highest of every {run:,} readings."
            if run > 2 and quantity != "direction"
            else ""
        )
        traces.reverse()  # so that the one in use is drawn on top
        bands = _bands(cleaning, own, rows, step, run)
        name = f"{title}: {sensor_name(own[0])}" if len(own) == 1 and not bands else title
        height = 0.8 if quantity == "speed" else 0.6
        charts.append(
            Chart(name, "Reading" if times is None else "Time", label, traces, note, bands=bands, height=height)
        )
    return charts


def _places(cleaning: Cleaning, rows: Integers) -> Floats | Times:
    times = cleaning.channels.times
    return rows + 1.0 if times is None else times[rows]


def _trace(sensor: Sensor, cleaning: Cleaning, rows: Integers, run: int, step: float, colour: str) -> Trace:
    """The lowest and highest reading of each run, so that thinning hides no spike. Gaps stay open."""
    values = cleaning.channels[sensor]
    if sensor.quantity == "direction":
        drawn = rows[:: -(-run // 3)]
        return Trace(
            sensor_name(sensor), _places(cleaning, drawn), values[drawn], colour, "cloud" if run > 1 else "points"
        )
    drawn = rows
    if run > 2:
        runs = np.pad(rows, (0, -len(rows) % run), mode="edge").reshape(-1, run)
        picks = [
            np.nan_to_num(values[runs], nan=np.inf).argmin(axis=1),
            np.nan_to_num(values[runs], nan=-np.inf).argmax(axis=1),
        ]
        drawn = np.take_along_axis(runs, np.sort(picks, axis=0).T, axis=1).ravel()
    x, y = _places(cleaning, drawn), values[drawn]
    gaps = np.flatnonzero(np.diff(x).astype(float) > 5 * run * step) + 1
    kind: Literal["line and points", "thin line"] = "line and points" if len(rows) <= 200 else "thin line"
    return Trace(
        sensor.label, x[np.insert(np.arange(len(x)), gaps, gaps - 1)], np.insert(y, gaps, np.nan), colour, kind
    )


def _bands(cleaning: Cleaning, sensors: list[Sensor], rows: Integers, step: float, run: int) -> list[Bands]:
    bands = []
    for reason, name in REASON_NAMES.items():
        flags = [flag for sensor in sensors for flag in cleaning.of(sensor) if flag.reason == reason]
        flagged = rows[np.isin(rows, np.concatenate([flag.rows for flag in flags]))] if flags else rows[:0]
        if len(flagged):
            places = _places(cleaning, flagged)
            numbers = places.astype(np.int64)
            gaps = np.diff(numbers)
            breaks = np.flatnonzero(
                gaps > max(1.5 * run * step, np.sort(gaps)[-MOST_BANDS:].min() if len(gaps) > MOST_BANDS else 0)
            )
            starts, stops = numbers[np.append(0, breaks + 1)], numbers[np.append(breaks, -1)] + round(step)
            # At this scale a short period would be thinner than a pixel.
            stops = np.maximum(stops, starts + round(2 * run * step) * (run > 1))
            which = ", ".join(flag.sensor.label for flag in flags) if len(flags) < len(sensors) else ""
            label = f"{name}{': ' * bool(which)}{which} ({'removed' if flags[0].removed else 'kept'})"
            bands.append(Bands(label, _COLOURS[reason], starts.astype(places.dtype), stops.astype(places.dtype)))
    return bands


def recovery(analysis: Analysis) -> list[Item]:
    return analysis.study.once("recovery", lambda: _recovery(analysis))


def _recovery(analysis: Analysis) -> list[Item]:
    prepared, span = analysis.study.prepared, analysis.study.span
    times = prepared.cleaning.channels.times if prepared else None
    if not (prepared and span) or times is None or not (step := time_step(times)):
        return ["Recovery by month needs timestamps."] * bool(prepared)
    channels = prepared.cleaning.channels
    sensors = list(dict.fromkeys([channels.used["speed"], *(s for s in channels.sensors if not s.of)]))[:MOST_RECOVERED]
    channels.load(sensors)
    rows = np.flatnonzero((times >= span[0]) & (times <= span[1]))
    months = months_of(times[rows])
    bounds = np.arange(months.min(), months.max() + 2).astype("datetime64[M]")
    expected = np.maximum(np.rint(np.diff(bounds.astype("datetime64[s]")).astype(float) / step), 1)
    counts = [np.bincount(months - months.min(), ~np.isnan(prepared.cleaning.values(s)[rows])) for s in sensors]
    shares = np.minimum(100 * np.array(counts) / expected, 100)
    trace = Trace(
        "Recovery (%)", [str(month) for month in bounds[:-1]], np.arange(float(len(sensors))), "", "heat", z=shares
    )
    note = f"Readings that are left after cleaning, of those that a step of {step / 60:,.4g} minutes would give."
    names = list(map(sensor_name, sensors))
    return [
        Chart(
            "Recovery by month",
            "Month",
            "",
            [trace],
            note,
            rows=names,
            height=0.35 + 0.05 * len(sensors),
            z_range=(0, 100),
        )
    ]


def flag_table(analysis: Analysis) -> list[Item]:
    prepared = analysis.study.prepared
    if not prepared or not prepared.cleaning.flags:
        return ["No reading is flagged."] * bool(prepared)
    times, groups = prepared.cleaning.channels.times, dict[tuple[Cell, ...], list[str]]()
    for flag in prepared.cleaning.flags:
        span = None if times is None else span_of(times[flag.rows])
        ends = common.time_texts(np.array(span)) if span else [None, None]
        key = (REASON_NAMES[flag.reason], len(flag.rows), "removed" if flag.removed else "kept", *ends)
        groups.setdefault(key, []).append(sensor_name(flag.sensor))
    rows = [
        [", ".join(names[:8]) + f" and {len(names) - 8} more" * (len(names) > 8), *key] for key, names in groups.items()
    ]
    fields = [Field("Channels"), Field("Flag"), common.READINGS, Field("Fate"), Field("First"), Field("Last")]
    return [Table("Flagged readings", fields, rows).without_empty_columns()]


def log_table(exclusions: Sequence[Exclusion]) -> Table:
    fields = [*map(Field, ("Sensor", "Start", "Stop", "Reason")), Field("Factor", ".6g"), Field("Offset", ".6g")]
    rows = [
        [one.sensor, str(one.start or ""), str(one.stop or ""), one.reason, one.factor, one.offset]
        for one in exclusions
    ]
    table = Table("Cleaning log", fields, rows)
    return table if any(one.corrects for one in exclusions) else table.only([field.name for field in fields[:4]])


def flagged_periods(analysis: Analysis) -> list[Exclusion]:
    """The automatic flags as entries of a log, to edit and apply."""
    cleaning = analysis.study.prepared.cleaning if analysis.study.prepared else None
    if not cleaning or (times := cleaning.channels.times) is None or not (step := time_step(times)):
        return []
    log = []
    for flag in (flag for flag in cleaning.flags if flag.reason != "logged"):
        own = np.unique(times[flag.rows][~np.isnat(times[flag.rows])])
        for run in np.split(own, np.flatnonzero(np.diff(own).astype(float) > 1.5 * step) + 1) if len(own) else ():
            stop = run[-1] + np.timedelta64(round(step), "s")
            log.append(Exclusion(flag.sensor.label, run[0].item(), stop.item(), REASON_NAMES[flag.reason]))
    return log


def boom_charts(analysis: Analysis) -> list[Item]:
    charts: list[Item] = []
    for height, cups in reversed(cups_by_height(analysis.study).items()):
        if not (booms := booms_at(analysis.study, cups[0])) or np.isnan(booms.ratios).all():
            continue
        ratios = np.append(booms.ratios, booms.ratios[0])
        name = " / ".join(cup.label for cup in booms.cups)
        bands = []
        for shaded, shadow, colour in zip(booms.cups, booms.shadows, (PALETTE[1], PALETTE[4]), strict=True):
            if shadow is not None:
                centres = shadow + np.array([-360.0, 0, 360])
                bands.append(Bands(f"{shaded.label} shaded", colour, centres - SHADOW, centres + SHADOW))
        trace = Trace(name, BIN * np.arange(float(len(ratios))), ratios, common.BEST_COLOUR, "line and points")
        note = (
            "The median ratio above 4 m/s. In a shadow the merged speed is the other cup's, and elsewhere their mean."
        )
        charts.append(
            Chart(
                f"Booms at {height:g} m: ratio",
                "Direction (°)",
                "Ratio",
                [trace],
                note * (not charts),
                (0, 360),
                bands=bands,
                is_half=True,
                height=0.7,
            )
        )
    return charts
