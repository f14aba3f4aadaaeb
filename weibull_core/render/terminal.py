"""The results as plain text, for the command line."""

import textwrap
from dataclasses import replace

from weibull_core.errors import printable
from weibull_core.study.analysis import Analysis
from weibull_core.study.breakdown import available_groupings
from weibull_core.study.verdict import verdict_sentences
from weibull_core.views import certainty, conditions, long_term, period_tables, periods, results
from weibull_core.views.common import ESTIMATOR, measure_field
from weibull_core.views.model import Figure, Figures, Item, Table
from weibull_core.views.net_energy import net_figures

WIDTH = 110


def terminal_text(analysis: Analysis) -> str:
    record = analysis.study.record
    items: list[Item] = [
        f"{record.name}: {record.column}, in {record.unit}" if record.column else record.name,
        *verdict_sentences(analysis),
        results.context_sentence(analysis),
        results.parameter_table(analysis),
        results.quantity_table(analysis),
    ]
    if analysis.study.observed:
        main = [ESTIMATOR, *map(measure_field, results.MAIN_MEASURES), results.ZERO_BY_CONSTRUCTION]
        items.append(replace(results.measure_table(analysis), note="").only([field.name for field in main]))
    items += period_tables.height_table(analysis)
    items += [*long_term.overview(analysis)[:2], net_figures(analysis), *conditions.extreme_view(analysis)[:2]]
    items.append(conditions.class_sentence(analysis))
    if analysis.settings.intervals:
        items += certainty.intervals(analysis)
    if analysis.settings.other_laws:
        items += certainty.other_laws(analysis)
    if analysis.settings.periods:
        groupings = available_groupings(analysis.study)
        items += [periods.by_period(analysis, key)[0] for key in groupings] or [periods.NEEDS_TIMES]
    return "\n\n".join(filter(None, map(_block, items)))


def _block(item: Item) -> str:
    if isinstance(item, Figures):
        return "\n".join([printable(item.title), *map(_figure, item.figures)])
    return _table(item) if isinstance(item, Table) else _wrapped(item) if isinstance(item, str) else ""


def _figure(figure: Figure) -> str:
    details = f" ({', '.join(figure.details)})" if figure.details else ""
    return f"  {figure.field.name}: {figure.field.text(figure.value)} {figure.field.unit}".rstrip() + details


def _wrapped(text: str) -> str:
    return textwrap.fill(printable(text), WIDTH)


def _table(table: Table) -> str:
    rows = [[field.name for field in table.fields], [field.unit for field in table.fields], *table.texts()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = [f"{'>' if field.digits else '<'}{width}" for field, width in zip(table.fields, widths, strict=True)]
    lines = [printable("  ".join(map(format, row, layout))).rstrip() for row in rows]
    return "\n".join(filter(None, [table.title, *lines, _wrapped(table.note)]))
