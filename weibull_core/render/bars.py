"""A chart of labelled bars as plain HTML. On the page it redraws far faster than Plotly, and its names wrap."""

from collections.abc import Sequence
from html import escape

from weibull_core.views.model import Chart

LONGEST_BAR = 75  # percent of its row, which leaves room for the label


def bars_html(chart: Chart) -> str:
    """The page's style sheet draws the bars."""
    assert chart.x_range
    bars, (start, end) = {}, chart.x_range
    for trace in chart.traces:
        assert trace.bases is not None
        for size, base, row, label in zip(trace.x, trace.bases, trace.y, trace.labels, strict=True):
            indent, width = (LONGEST_BAR * float(length) / (end - start) for length in (base - start, size))
            style = f"--indent:{indent:.1f}%;--size:{width:.1f}%;--colour:{trace.colour}"
            bars[int(row)] = f'<span style="{style}">{escape(label)}</span>'
    cells = "".join(f"<div>{escape(name)}</div>{bars[row]}" for row, name in enumerate(chart.rows))
    return f'<div class="labelled-bars" style="--zero:{LONGEST_BAR * -start / (end - start):.1f}%">{cells}</div>'


def histogram_html(counts: Sequence[int], colour: str) -> str:
    bars = "".join(
        f'<div style="flex:1;height:{100 * count / max(*counts, 1):.0f}%;min-height:1px;background:{colour}"></div>'
        for count in counts
    )
    return (
        f'<div role="img" aria-label="Histogram" '
        f'style="display:flex;gap:1px;align-items:end;height:2.6rem">{bars}</div>'
    )
