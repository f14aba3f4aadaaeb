"""Headline figures as plain HTML. On the page, one element redraws faster than a widget for each figure."""

from html import escape

from weibull_core.views.model import Figure, Figures


def figures_html(figures: Figures) -> str:
    """The page's style sheet lays them out, and shows a hint's text on pointing, tapping or focus."""
    return f'<dl class="figures">{"".join(map(_figure, figures.figures))}</dl>'


def _figure(figure: Figure) -> str:
    field = figure.field
    hint = f'<span role="img" tabindex="0" aria-label="{escape(field.help)}">?</span>' if field.help else ""
    unit = f" {field.unit}" if field.unit and figure.value is not None else ""
    lines = (field.text(figure.value) + unit, figure.interval, figure.detail)
    values = "".join(f"<dd>{escape(line)}</dd>" for line in lines if line)
    return f"<div><dt>{escape(field.name)}{hint}</dt>{values}</div>"
