"""Read a sheet as a frequency table."""

import math
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats, Integers
from weibull_core.errors import LimitError, WindfitError, listed, quoted
from weibull_core.io import vocabulary as words
from weibull_core.io.columns import screening
from weibull_core.io.columns.naming import Column, named
from weibull_core.io.columns.sheet import Sheet
from weibull_core.io.compass import compass_points
from weibull_core.io.grids.cells import is_marker, is_summary_label
from weibull_core.io.grids.class_labels import ClassLabel, parse_class_label
from weibull_core.io.grids.numbers import parse_frequencies, parse_number, thousands_notice
from weibull_core.io.series.quality import plausibility_notices
from weibull_core.io.tables.class_edges import LABEL_MEANINGS, ClassEdges, class_edges, require_class_limits
from weibull_core.io.tables.shape import TableShape, restored_ranges, sector_centres, sector_degrees
from weibull_core.notices import Effect, Notice
from weibull_core.record import Detection, FrequencyTable, LeftOut, Record
from weibull_core.units import SPEED_UNITS

ALL_DIRECTIONS = "All directions"
MOST_CELLS = 2_000_000


def read_table(sheet: Sheet, shape: TableShape, notices: list[Notice]) -> Record:
    options = _chosen_columns(sheet, shape)
    table = _TableRows(sheet, shape, list(dict.fromkeys(shape.frequencies + options)), notices)
    classes = class_edges(set(table.labels), sheet.options.class_labels or _stated_meaning(shape.labels), notices)
    speed_column = shape.labels if shape.labels.unit else next((c for c in sheet.columns if c.unit), shape.labels)
    unit, said = sheet.unit_of(speed_column)
    notices += said
    edges = classes.edges * SPEED_UNITS[unit]
    require_class_limits(edges)

    sectors = sector_centres([column.name for column in shape.frequencies])
    is_grid = bool(sectors) and sheet.options.column in (None, ALL_DIRECTIONS)
    if is_grid:
        label, data = ALL_DIRECTIONS, table.of_grid(sectors, classes, edges, notices)
    else:
        label, data = options[0].label, table.of_column(options[0], classes, edges, notices)
        if not sectors and (others := table.of_every_column(classes, edges)):
            totals = (one.label for one in table.frequencies if one.label in others and _is_total(one))
            data = replace(data, columns=others, total_column=next(totals, None))
            if not sheet.options.column:
                message = f"Of {len(others)} frequency columns, {quoted(label)} is used."
                notices.append(Notice("column_chosen", message, minor=True))
    notices = [
        _with_size(one, data, classes.label_meaning) if one.code == "class_labels_assumed" else one for one in notices
    ]
    notices += table_notices(data, unit)
    choices = [ALL_DIRECTIONS] * bool(sectors) + [column.label for column in table.frequencies]
    roles = [("classes", shape.labels), ("upper edges", shape.upper_edges), ("direction", shape.directions)]
    detection = Detection(
        columns=tuple(choices),
        roles=tuple((role, column.label) for role, column in roles if column),
        class_labels=classes.label_meaning,
    )
    height, said = sheet.height_of(shape.labels)
    height = height or (None if options[0].height_is_guess else options[0].height)
    return Record(data, label, unit, height, (*notices, *said), table.left_out, detection)


def _is_total(column: Column) -> bool:
    """Such as "Annual", or "2010-2012" beside its years. "Year 2010" is not."""
    years = set(re.findall(r"\b(?:19|20)\d\d\b", column.words))
    return len(years) == 2 or (not years and bool(words.WHOLE_PERIOD.search(column.words)))


def table_notices(table: FrequencyTable, unit: str) -> list[Notice]:
    if not table.frequencies.any():
        return []
    mean = float(table.midpoints @ table.frequencies) / table.total
    notices = plausibility_notices(mean, float(table.midpoints[table.frequencies > 0][-1]), unit)
    if table.open_ended and (share := table.frequencies[-1] / table.total):
        speeds = table.midpoints.copy()
        speeds[-1] += (table.edges[-1] - table.edges[-2]) / 2
        effect = _effect_of_moving(table, speeds)
        message = (
            f"The top class is open-ended and holds {share:.2%} of the time. It is taken to end at "
            f"{table.edges[-1]:.4g} m/s; twice the width would change {effect}."
        )
        notices.append(Notice("open_class_closed", message, bool(effect and effect.is_small), "open top class", effect))
    return notices


def _effect_of_moving(table: FrequencyTable, midpoints: Floats) -> Effect | None:
    now, moved = (
        (float(table.frequencies @ each), float(table.frequencies @ each**3)) for each in (table.midpoints, midpoints)
    )
    return Effect.of_moments(now, moved)


def _with_size(notice: Notice, table: FrequencyTable, meaning: str | None) -> Notice:
    """Of reading single labels the other usual way."""
    other, shift = ("midpoints", 0.5) if meaning == "upper" else ("upper", -0.5)
    effect = _effect_of_moving(table, np.maximum(table.midpoints + shift * np.diff(table.edges), 0))
    message = f"{notice.message} Reading them as {LABEL_MEANINGS[other]} would change {effect}."
    return replace(notice, message=message, effect=effect, remedy={"class_labels": other}) if effect else notice


def sum_notices(total: float, whole: float, what: str) -> list[Notice]:
    if math.isclose(total, whole, rel_tol=0.006):
        return []
    message = (
        f"The {what} sum to {total:.4g}, not {whole:g}. They are scaled to fit; check for missing classes or calms."
    )
    return [Notice("percent_sum", message)]


def _chosen_columns(sheet: Sheet, shape: TableShape) -> list[Column]:
    if sheet.options.column in (None, ALL_DIRECTIONS):
        return shape.frequencies
    found = named(sheet.columns, str(sheet.options.column))
    # Naming the speed column of a table is natural, and leaves the frequencies to be chosen as usual.
    return [column for column in found if column not in (shape.labels, shape.upper_edges)] or shape.frequencies


def _stated_meaning(labels: Column) -> str | None:
    patterns = {"midpoints": words.MIDPOINT, "upper": words.EDGE_ABOVE, "lower": words.EDGE_BELOW}
    return next((meaning for meaning, pattern in patterns.items() if pattern.search(labels.words)), None)


class _TableRows:
    """The rows that are classes, with their labels."""

    def __init__(self, sheet: Sheet, shape: TableShape, frequencies: list[Column], notices: list[Notice]) -> None:
        self.sheet, self.shape, self.frequencies = sheet, shape, frequencies
        used = [column for column in (shape.labels, shape.upper_edges, shape.directions, *frequencies) if column]
        body = sheet.body([0, *(column.index for column in used)])
        if body.length * len(used) > MOST_CELLS:
            raise LimitError(f"The table has more than {MOST_CELLS:,} cells. If these are readings, set it to series.")
        self.cells = {
            index: [(cell or "").strip() for cell in cells.to_pylist()] for index, cells in body.columns.items()
        }
        if body.malformed:
            row = sheet.row_number(min(body.malformed))
            raise WindfitError(
                f"Row {row} has the wrong number of cells. Give it one for each column, with 0 for none."
            )
        texts = self.cells[shape.labels.index]
        restored = restored_ranges([text for text in texts if text]) if len(texts) < 200 else {}
        if restored:
            message = f"A spreadsheet had turned classes into dates ({listed(restored, 2)}). They are read as ranges."
            notices.append(Notice("dates_as_classes", message))
        labels = [restored.get(text) or self._label(row) for row, text in enumerate(texts)]
        self.rows: Integers = np.flatnonzero([label is not None for label in labels])
        self.labels = [label for label in labels if label is not None]
        self.left_out = self._other_rows([row for row, label in enumerate(labels) if label is None], notices)
        if not shape.directions and len(set(self.labels)) < len(self.labels):
            notices.append(
                Notice("repeated_classes", "Some classes occur more than once; their frequencies are added.")
            )

    def _label(self, row: int) -> ClassLabel | None:
        text = self.cells[self.shape.labels.index][row]
        number = parse_number(text)
        if not number >= 0:
            return parse_class_label(text or self.cells[0][row])
        if not self.shape.upper_edges:
            return ClassLabel(number, number)
        upper = parse_number(self.cells[self.shape.upper_edges.index][row])
        return ClassLabel(number, math.inf if math.isnan(upper) or upper in (99, 999, 9999) else upper)

    def _other_rows(self, rows: list[int], notices: list[Notice]) -> tuple[LeftOut, ...]:
        """Totals and notes are left out. A label that could be a misspelt class is an error."""
        kept, texts = [], []
        for row in rows:
            text = self.cells[self.shape.labels.index][row] or self.cells[0][row]
            if all(math.isnan(parse_number(self.cells[column.index][row])) for column in self.frequencies):
                continue
            is_inside = bool(len(self.rows)) and row < self.rows[-1]
            if not is_summary_label(text):
                if is_inside or any(map(str.isdigit, text)):
                    raise WindfitError(
                        f"Row {self.sheet.row_number(row)}: {quoted(text)} is not a speed class. "
                        "Write it like 2-3, <1 or >20."
                    )
                message = f"Row {self.sheet.row_number(row)} ({quoted(text)}) is not a speed class, and is left out."
                notices.append(Notice("readings_left_out", message, minor=not text))
            kept.append(self.sheet.row_number(row))
            texts.append(text)
        return (LeftOut(screening.SUMMARY, np.array(kept), texts),) if kept else ()

    def _numbers(self, column: Column, notices: list[Notice]) -> Floats:
        cells = [self.cells[column.index][row] for row in self.rows]
        numbers, has_thousands = parse_frequencies(cells)
        if has_thousands:
            notices.append(thousands_notice(column.label))
        for position in np.flatnonzero(~((numbers >= 0) & (numbers < 1e15))):
            if cells[position] and not is_marker(cells[position]):
                raise WindfitError(
                    f"Row {self.sheet.row_number(int(self.rows[position]))} of {quoted(column.label)}: "
                    f"{quoted(cells[position])} is not a frequency. Give a count or a share, or 0."
                )
        return numbers

    def _summed(self, numbers: Floats, classes: ClassEdges) -> Floats:
        """The calms, then each class."""
        positions = [classes.positions[label] + 1 for label in self.labels]
        return np.bincount(positions, np.nan_to_num(numbers), len(classes.edges)).astype(float)

    def _are_counts(self, numbers: Floats, columns: list[Column], notices: list[Notice]) -> bool:
        """Tell counts from shares, and check that shares add up."""
        total, name = float(np.nansum(numbers)), columns[0].words
        preamble = " ".join(cell for row in self.sheet.layout.preamble for cell in row)
        is_whole = bool((np.nan_to_num(numbers) % 1 == 0).all())
        if words.PERCENT.search(name) or (total < 150 and "%" in preamble + self.shape.labels.name):
            whole = 1 if total < 1.5 else 100
        elif (words.COUNT.search(name) and len(columns) == 1) or (is_whole and total not in (100, 1000)):
            if 97 <= total <= 103 and not words.COUNT.search(name):
                message = (
                    f"The frequencies sum to {total:g} and are read as counts. If they are rounded percentages, "
                    "put % in the column's name: the fits stay the same, but the intervals and tests do not."
                )
                notices.append(Notice("counts_assumed", message))
            return is_whole
        else:
            whole = min((1, 100, 1000), key=lambda whole: abs(math.log(max(total, 1e-9) / whole)))
            if not 0.5 < total / whole < 1.5:
                return False
        notices += sum_notices(total, whole, "percentages" if whole == 100 else "frequencies") if total else []
        return False

    def of_column(self, column: Column, classes: ClassEdges, edges: Floats, notices: list[Notice]) -> FrequencyTable:
        numbers = self._numbers(column, notices)
        if gaps := int(np.isnan(numbers).sum()):
            message = f"Classes without a frequency ({gaps}) are taken as empty."
            notices.append(
                Notice("blank_frequencies", message, minor=gaps == len(numbers) - np.argmax(np.isnan(numbers)))
            )
        summed = self._summed(numbers, classes)
        by_direction = {}
        if self.shape.directions:
            names = [self.cells[self.shape.directions.index][row] for row in self.rows]
            points = compass_points(names)
            degrees = np.array([points.get(name, sector_degrees(name)) for name in names]) % 360
            centres = np.unique(degrees[~np.isnan(degrees)])
            if 4 <= len(centres) <= 360 and centres[-1] > 180:
                by_direction = {float(c): self._summed(numbers * (degrees == c), classes)[1:] for c in centres}
        are_counts = self._are_counts(numbers, [column], notices)
        return FrequencyTable(edges, summed[1:], float(summed[0]), are_counts, classes.open_ended, by_direction)

    def of_every_column(self, classes: ClassEdges, edges: Floats) -> dict[str, FrequencyTable]:
        tables = {}
        for column in self.frequencies:
            with suppress(WindfitError):  # it is raised when that column is chosen
                tables[column.label] = self.of_column(column, classes, edges, [])
        return tables if len(tables) > 1 else {}

    def of_grid(
        self, sectors: dict[str, float], classes: ClassEdges, edges: Floats, notices: list[Notice]
    ) -> FrequencyTable:
        columns = [column for column in self.shape.frequencies if column.name in sectors]
        numbers = np.array([self._numbers(column, notices) for column in columns])
        summed = np.array([self._summed(row, classes) for row in numbers])
        totals = [c for c in self.shape.frequencies if c not in columns and words.WHOLE_PERIOD.search(c.words)]
        if any(np.allclose(summed.sum(axis=1), whole, rtol=0.02) for whole in (1, 100, 1000)):
            if totals:
                return self.of_column(totals[0], classes, edges, notices)
            raise WindfitError(
                "Each direction column sums to the whole, so the share of each direction is unknown. "
                "Give frequencies of all the time, or choose one column."
            )
        calms = float(summed[:, 0].sum()) or sum(self._summed(self._numbers(c, []), classes)[0] for c in totals[:1])
        are_counts = self._are_counts(np.append(summed[:, 1:], calms), columns, notices)
        by_direction = {sectors[column.name]: row[1:] for column, row in zip(columns, summed, strict=True)}
        frequencies = summed[:, 1:].sum(axis=0)
        return FrequencyTable(edges, frequencies, float(calms), are_counts, classes.open_ended, by_direction)
