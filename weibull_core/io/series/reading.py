"""Read a sheet as a time series."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.channels import Channels, Sensor
from weibull_core.errors import WindfitError, counted, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import screening
from weibull_core.io.columns.cups import Cup
from weibull_core.io.columns.naming import Column
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.columns.speed_choice import choose_speed, selectable
from weibull_core.io.grids.grid import LARGE_BYTES, SAMPLE_BYTES, Body
from weibull_core.io.grids.legends import place_key, site_facts, with_side
from weibull_core.io.grids.numbers import distinct_cells
from weibull_core.io.grids.position import Position, position_of
from weibull_core.io.series import speeds
from weibull_core.io.series.coding import Coding
from weibull_core.io.series.left_out import left_out_rows, second_header_notices, summary_rows
from weibull_core.io.series.quality import averaging_notice, repeated_time_notices, series_notices
from weibull_core.io.series.sensors import Sensors, find_sensors
from weibull_core.io.series.stations import find_stations
from weibull_core.io.series.times import Timeline, needed_parts, read_times, typed_time_columns
from weibull_core.io.series.unused import unused_notices
from weibull_core.notices import Notice
from weibull_core.record import NO_COLUMN, OF_THE_AIR, Detection, Readings, Record, span_of


@dataclass(frozen=True, eq=False)
class _Loader:
    """Parses channels from the sheet, in the rows that the record keeps."""

    sheet: Sheet
    sources: dict[Sensor, Cup | Coding]
    kept: Mask | slice

    def __call__(self, sensors: list[Sensor]) -> dict[Sensor, Floats]:
        indices = _indices([self.sources[sensor] for sensor in sensors])
        body = self.sheet.body(indices, indices)
        loaded = self.read(body, sensors)
        body.release()
        return loaded

    def read(self, body: Body, sensors: list[Sensor]) -> dict[Sensor, Floats]:
        loaded = {}
        for sensor in sensors:
            source = self.sources[sensor]
            if isinstance(source, Coding):
                values = source.read(body.columns[source.column.index])
            else:
                cup = speeds.read_cup(self.sheet, source, body)
                values = cup.directions if sensor.quantity == "direction" and cup.directions is not None else cup.speeds
            loaded[sensor] = values[self.kept].astype(np.float32, copy=False)
        return loaded


def read_series(sheet: Sheet, parts: dict[str, Column]) -> Record:
    """`parts` are the columns that give the time."""
    time_columns, parts = list(parts.values()), needed_parts(sheet, parts)
    choice = choose_speed(sheet, time_columns)
    cup, sensors = choice.chosen, find_sensors(sheet, choice, time_columns)
    unit, unit_notices = sheet.unit_of(cup.column)
    height, height_notices = sheet.height_of(cup.column)

    at_once = [sensor for name, sensor in sensors.used.items() if name in ("direction", *OF_THE_AIR)]
    if (
        SAMPLE_BYTES < len(sheet.grid.content) <= LARGE_BYTES
    ):  # a second pass would cost more than these columns' memory
        at_once = [sensor for sensor in sensors.sources if sensor != sensors.used["speed"]]
    labels = {0, min(1, sheet.layout.width - 1), *(column.index for column in time_columns)}
    numeric = _indices([cup, *(sensors.sources[sensor] for sensor in at_once)])
    keys = [column.index for column in speeds.quantity_keys(sheet)]
    typed = {*numeric, *labels} - {column.index for column in time_columns} - set(keys)
    body = sheet.body([*labels, *numeric, *keys], [*typed, *typed_time_columns(parts, sheet)])
    speeds.require_one_quantity(sheet, cup, body)
    for column in cup.columns:
        speeds.require_one_unit(sheet, column, body)

    timeline = read_times(sheet, parts, body)
    is_summary = summary_rows(body, labels, timeline, sheet.layout.width, cup.column.index)
    values = speeds.read_cup(sheet, cup, body)
    values.speeds[is_summary] = math.nan
    valid = ~np.isnan(values.speeds)
    times = timeline.times if timeline and (valid & ~np.isnat(timeline.times)).any() else None

    taken = [sheet.columns[index] for index in _indices(list(sensors.sources.values()))]
    stations, wanted = find_stations(sheet, body, time_columns, times, taken, valid), sheet.options.station
    if wanted and not stations:
        raise WindfitError(f"There is no station {quoted(wanted)}: no column tells stations apart. Leave it out.")
    within = stations.rows_of(wanted) if stations and wanted else np.ones(body.length, dtype=bool)
    valid &= within
    left_out = left_out_rows(sheet, body, cup, values, is_summary, within)
    screening.require_readings(left_out, int(valid.sum()), f"The column {quoted(cup.label)}")

    kept = within & ~is_summary
    loader = _Loader(sheet, sensors.sources, slice(None) if kept.all() else kept)
    loaded = loader.read(body, at_once) | {sensors.used["speed"]: values.speeds[loader.kept]}
    body.release()
    times = None if times is None else times[loader.kept]
    channels = Channels(int(kept.sum()), times, tuple(sensors.sources), sensors.used, loaded, loader)
    readings = Readings.of(channels)

    roles = _column_roles(sheet, sensors, list(parts.values()), stations.key if stations else "")
    free = [column for column in sheet.columns if not roles[column.index] and column not in time_columns]
    notices = [
        *choice.notices,
        *unit_notices,
        *height_notices,
        *screening.left_out_notices(left_out, len(readings.speeds)),
        *_spelling_notices(sheet, values.calm_words),
        *second_header_notices(cup, left_out),
        *([stations.notice()] if stations and not wanted else []),
        *sensors.notices,
        *unused_notices(sheet, free, cup, [*sensors.used, *(["time"] if timeline else [])]),
        *sheet.format.notices,
        *_time_notices(sheet, parts, timeline, readings, valid, bool(stations and not wanted)),
        *(_averaged_by_name(cup.column) if readings.times is None else []),
        *series_notices(readings, unit, len(stations.names) if stations and not wanted else 1),
    ]
    site = site_of(sheet)
    detection = Detection(
        columns=selectable(sheet),
        roles=_roles(sensors, list(parts.values()) if times is not None else []),
        date_order=timeline.order if timeline else None,
        names=tuple(column.label for column in sheet.columns),
        column_roles=roles,
        stations=tuple(stations.names) if stations and len(stations.names) > 1 else (),
        site=site,
        position=_station_position(sheet, within) if stations and len(stations.names) > 1 else position_of(dict(site)),
        cup_heights=choice.heights,
        candidates=choice.candidates,
    )
    return Record(
        readings, cup.label, unit, height, tuple(notices), tuple(left_out), detection, span_of(times), channels=channels
    )


def _indices(sources: list[Cup | Coding]) -> list[int]:
    return [c.index for source in sources for c in (source.columns if isinstance(source, Cup) else [source.column])]


def _roles(sensors: Sensors, time_columns: list[Column]) -> tuple[tuple[str, str], ...]:
    roles = [("time", " + ".join(column.label for column in time_columns))] * bool(time_columns)
    return (*roles, *((name, sensor.label) for name, sensor in sensors.used.items() if name != "speed"))


def _column_roles(sheet: Sheet, sensors: Sensors, time_columns: list[Column], station_key: str) -> tuple[str, ...]:
    roles = {column.index: "time" for column in time_columns}
    roles |= {column.index: "station" for column in sheet.columns if column.label in station_key.split(" + ")}
    for sensor, source in sensors.sources.items():
        role = sensor.quantity if sensor in sensors.used.values() else f"other {sensor.quantity}"
        roles = dict.fromkeys(_indices([source]), role) | roles
    return tuple(roles.get(column.index, "") for column in sheet.columns)


def _station_position(sheet: Sheet, rows: Mask) -> Position | None:
    """From the columns of a file with several stations, if these rows agree."""
    places = {key: column for column in sheet.columns if (key := place_key(column.name)) in ("latitude", "longitude")}
    if len(places) < 2:
        return None
    body, facts = sheet.body([column.index for column in places.values()]), {}
    for key, column in places.items():
        texts, positions = distinct_cells(body.columns[column.index])
        if len(own := np.unique(positions[rows])) == 1:
            facts[key] = with_side(column.label, texts[own[0]])
    return position_of(facts)


def site_of(sheet: Sheet) -> tuple[tuple[str, str], ...]:
    """What tells this site from another: stated facts, columns that never change, and the title without its dates."""
    preamble = sheet.layout.preamble
    facts = {key: value for key, value in site_facts(preamble).items() if key != "elevation"}
    for column in sheet.columns:
        key = "site" if words.STATION.search(column.words) else place_key(column.name)
        if key and key != "elevation" and len(cells := set(sheet.layout.cells(column.index))) == 1:
            facts.setdefault(key, with_side(column.label, cells.pop()))
    if preamble and sheet.format.name == "Campbell TOA5":
        facts["site"] = "".join(preamble[0][1:2])
    elif preamble and not facts:
        title = words.normalised(" ".join(preamble[0])).split()
        facts["title"] = " ".join(word for word in title if word.isalpha() and not words.month_number(word))
    return tuple(facts.items())


def _spelling_notices(sheet: Sheet, calm_words: int) -> list[Notice]:
    notices = []
    if calm_words:
        notices.append(
            Notice("calm_words", f"The word for calm is read as 0 in {counted(calm_words, 'row')}.", minor=True)
        )
    if sheet.grid.is_one_column and sheet.layout.names_row is None and "," in "".join(sheet.layout.cells(0)):
        notices.append(Notice("decimal_comma_assumed", "There is no header, and lines like 3,5 are read as 3.5."))
    return notices


def _averaged_by_name(column: Column) -> list[Notice]:
    return [averaging_notice(period) for period, pattern in words.AVERAGED.items() if pattern.search(column.words)][:1]


def _is_one_a_month(sheet: Sheet, parts: dict[str, Column]) -> bool:
    months = sheet.layout.cells(parts["month"].index if "month" in parts else 0)
    return all(earlier != later for earlier, later in pairwise(months))


def _time_notices(
    sheet: Sheet, parts: dict[str, Column], timeline: Timeline | None, readings: Readings, valid: Mask, is_pooled: bool
) -> list[Notice]:
    if (sheet.options.time_column or "").strip().lower() == NO_COLUMN:
        return []
    if timeline is None or readings.times is None:
        first_cells = sheet.layout.cells(0)
        if "month" in parts or 2 * sum(bool(words.month_number(cell)) for cell in first_cells) > len(first_cells):
            return [averaging_notice("monthly")] if _is_one_a_month(sheet, parts) else []
        named = [c.label for c in sheet.columns if words.TIME.search(c.words) and not len(sheet.first_numbers(c))]
        if timeline or (named and not parts):
            message = "The times cannot be read, so the views by time are off. The fits are not affected."
            return [Notice("times_unreadable", message)]
        return []
    notices = list(timeline.notices)
    if unreadable := int(np.isnat(readings.times).sum()):
        message = (
            f"The time of {counted(unreadable, 'reading')} cannot be read. They count in the fits, but not by time."
        )
        notices.append(Notice("times_unreadable", message))
    if is_pooled:  # which says why its times repeat
        return notices
    if isinstance(timeline.offsets, np.ndarray):
        return notices + repeated_time_notices(
            readings.times - timeline.offsets[valid].astype("timedelta64[s]"), readings.speeds
        )
    return notices + repeated_time_notices(readings.times, readings.speeds)
