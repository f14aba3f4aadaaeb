"""What was read: the file, the settings, the time plot, coverage and the rows left out."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from weibull_core.errors import counted, listed
from weibull_core.fitting.measures import MEASURES
from weibull_core.fitting.registry import WEIBULL_ESTIMATORS
from weibull_core.io.columns.screening import counts_by_reason
from weibull_core.io.grids.dates import ORDER_NAMES
from weibull_core.record import Detection, Record
from weibull_core.samples import credit_for
from weibull_core.study.analysis import Analysis
from weibull_core.version import __version__
from weibull_core.views import common
from weibull_core.views.common import density_text, shear_text
from weibull_core.views.model import Cell, Field, Table

_WEIGHTINGS = {
    "none": "none",
    "time": "by the time to the next reading",
    "months": "months, by their length",
    "long_term": "to the long term of the reference",
}
LISTED_ROWS = 1_000
LEFT_OUT_FIELDS = (Field("Row", ".0f"), Field("Cell"), Field("Reason"))


def detection_table(analysis: Analysis) -> Table:
    record, sample, span = analysis.study.record, analysis.study.sample, analysis.study.span
    found, source = record.detection, record.source
    roles: dict[str, list[str]] = {}
    for role, label in found.roles:
        roles.setdefault("Standard deviation" if role == "sd" else role.capitalize(), []).append(label)
    facts = {
        "File": record.name,
        "SHA-256": source and source.digest,
        "Credit": source and credit_for(source),
        "Format": source and f"{found.format}, read as a {record.kind}",
        "Sheet": found.sheet,
        "Joined": found.joined and f"{len(found.joined):,} parts: {listed(found.joined, 6)}",
        "Station": record.options.station,
        "Grid node": found.node and "latitude {:g}, longitude {:g}".format(*found.node),
        "Position": not found.node and found.position and "latitude {:g}, longitude {:g}".format(*found.position),
        "Text": found.encoding and f"{found.encoding}" + (f", separator: {found.separator}" if found.separator else ""),
        "Header row": None if found.header_row is None else str(found.header_row or "none"),
        "Column": record.column and f"{record.column}, in {record.unit}",
        **{role: ", ".join(labels) for role, labels in roles.items()},
        "Date order": ORDER_NAMES.get(found.date_order or ""),
        "Class labels": found.class_labels,
        "Period": span and " to ".join(common.time_texts(np.array(span))),
        "Valid readings": sample and sample.n_valid and f"{sample.n_valid:,}, of which {sample.n_calm:,} calm",
        "Recording step": sample and sample.resolution.step and f"{sample.resolution.step:.4g} m/s",
    }
    return _facts("Data", facts)


def settings_table(analysis: Analysis) -> Table:
    site, options, measure = analysis.site, analysis.study.options, analysis.ranking_measure
    reference = options.reference
    has_dates = options.start or options.end
    facts = {
        "Measurement height": f"{site.height:g} m" if site.height else "not given",
        "Hub height": f"{site.hub_height:g} m" if site.hub_height else "none",
        "Shear exponent": site.hub_height and f"{shear_text(analysis)}, which multiplies speeds by {site.factor:.4f}",
        "Other heights": ", ".join(f"{height:g} m" for height in analysis.settings.heights),
        "Air density": density_text(analysis),
        "Calm threshold": f"{options.calm_threshold:g} m/s",
        "Class width": analysis.study.readings
        and (f"{options.class_width:g} m/s" if options.class_width else "automatic"),
        "Date range": has_dates and f"{options.start or 'start'} to {options.end or 'end'}",
        "Extreme readings": "removed" if options.remove_extremes else "kept",
        "Cleaning": analysis.study.readings and _cleaning_text(analysis),
        "Weighting": analysis.study.readings and _WEIGHTINGS[analysis.study.weighting],
        "Hours": analysis.study.per_reading > 1 and "modelled from each day's mean and hourly extremes",
        "Reference": reference and f"{reference.name}, {reference.column}",
        "Reference's SHA-256": reference and reference.source and reference.source.digest,
        "Ranked by": measure and MEASURES[measure].name,
        "Turbine": analysis.turbine.name,
        "Rotor diameter": site.rotor_diameter and f"{site.rotor_diameter:g} m",
        "Windfit version": __version__,
    }
    return _facts("Settings", facts)


def settings_out_of_sight(analysis: Analysis) -> list[str]:
    """Those that move the figures, and whose controls are folded away or on another page."""
    settings = analysis.settings
    named = {
        f"Calms up to {settings.calm_threshold:g} m/s": settings.calm_threshold,
        f"Classes of {settings.class_width or 0:g} m/s": settings.class_width,
        f"From {settings.start}": settings.start,
        f"To {settings.end}": settings.end,
        "Extremes removed": settings.remove_extremes,
        "Flagged readings removed": settings.clean == "all",
        "Proven faults kept": settings.clean == "none",
        counted(len(settings.exclusions), "logged period"): settings.exclusions,
        "Booms merged": settings.merge_booms,
        counted(len(settings.estimators), "estimator"): settings.estimators != WEIBULL_ESTIMATORS,
    }
    return [text for text, is_set in named.items() if is_set]


def basis_table(analysis: Analysis) -> Table:
    """The rows of the data's and the settings' tables that move the answer."""
    wanted: tuple[str, ...] = (
        "File",
        "Station",
        "Column",
        "Period",
        "Valid readings",
        "Measurement height",
        "Shear exponent",
        "Air density",
    )
    wanted += ("Date range", "Cleaning", "Weighting", "Hours", "Reference")
    rows = [
        row for table in (detection_table(analysis), settings_table(analysis)) for row in table.rows if row[0] in wanted
    ]
    return Table("Data and settings", [Field("Item"), Field("Value")], rows)


def _cleaning_text(analysis: Analysis) -> str:
    settings = analysis.settings
    level = {"none": "no flag is removed", "proven": "proven faults are removed", "all": "every flag is removed"}[
        settings.clean
    ]
    log = f"; {counted(len(settings.exclusions), 'logged period')} applied" if settings.exclusions else ""
    return level + log + "; booms merged" * settings.merge_booms


def preview_table(found: Detection) -> Table:
    width, roles = max(map(len, found.preview), default=0), dict(enumerate(found.column_roles))

    def heading(index: int) -> str:
        return f"{index + 1}: {roles[index]}" if roles.get(index) else str(index + 1)

    fields = [Field("Row", ".0f"), *(Field(heading(index)) for index in range(width))]
    rows: list[list[Cell]] = [
        [number, *row, *[""] * (width - len(row))] for number, row in enumerate(found.preview, found.preview_start)
    ]
    return Table(
        "Preview", fields, rows, "The cells around the header, as the reader split them, under the role of each column."
    )


def left_out_table(record: Record) -> Table | str:
    total = sum(len(group.rows) for group in record.left_out)
    if not total:
        return "No row was left out."
    share = max(LISTED_ROWS // len(record.left_out), 1)
    rows = sorted(left_out_rows(record, share if total > LISTED_ROWS else None))
    counts = counts_by_reason(record.left_out)
    note = f"{counts}." + (f" {len(rows):,} of {total:,} are listed." if len(rows) < total else "")
    return Table("Rows left out", LEFT_OUT_FIELDS, rows, note)


def left_out_rows(record: Record, most_per_reason: int | None = None) -> Iterator[tuple[int, str, str]]:
    for group in record.left_out:
        for row, cell in islice(zip(group.rows, group.cells, strict=True), most_per_reason):
            yield (
                int(row),
                str(cell).strip() if getattr(cell, "is_valid", True) else "",
                group.reason + f", in {group.part}" * bool(group.part),
            )


def _facts(title: str, facts: Mapping[str, object]) -> Table:
    rows: list[list[Cell]] = [[name, str(value)] for name, value in facts.items() if value]
    return Table(title, [Field("Item"), Field("Value")], rows)
