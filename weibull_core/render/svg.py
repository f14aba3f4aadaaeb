"""Charts and formulas as SVG, through Matplotlib. Text stays text, so the viewer's fonts supply every script."""

import io
import math
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import math_to_image
from matplotlib.ticker import MaxNLocator

from weibull_core.errors import printable
from weibull_core.views.model import Chart, Trace

WIDTH, PLOT_HEIGHT = 7.2, 2.2  # inches
_LINE_STYLES = {"solid": "-", "dash": "--", "dot": ":"}
_STYLE: Any = {
    "font.size": 8,
    "svg.fonttype": "none",
    "svg.hashsalt": "windfit",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e7eb",
    "date.converter": "concise",
    "mathtext.fontset": "cm",
}
# Matplotlib's settings and its formula parser are shared by all threads.
_LOCK = threading.Lock()


def chart_svg(chart: Chart, with_title: bool = False) -> str:
    legend_rows = math.ceil(len(chart.traces) / _legend_columns(chart)) if len(chart.traces) > 1 else 0
    with _drawing():
        # Fixed margins, in inches: Matplotlib's automatic layout would draw every chart twice.
        below, above = (
            0.45 + 0.145 * legend_rows + 0.08 * bool(legend_rows),
            0.3 if with_title or chart.is_rose else 0.08,
        )
        height = below + PLOT_HEIGHT + above + 0.6 * chart.is_rose
        figure = Figure((WIDTH, height))
        figure.subplots_adjust(0.7 / WIDTH, below / height, 1 - 0.15 / WIDTH, 1 - above / height)
        axes = figure.add_subplot(polar=chart.is_rose)
        handles = _draw_rose(axes, chart) if chart.is_rose else _draw(axes, chart)
        if with_title:
            figure.suptitle(printable(chart.title), x=0.02, y=1 - 0.06 / height, ha="left", fontweight="bold")
        if legend_rows:
            names = [printable(trace.name)[:70] for trace in chart.traces]
            columns = _legend_columns(chart)
            figure.legend(handles, names, loc="lower center", ncols=columns, frameon=False, fontsize=7)
        output = io.StringIO()
        figure.savefig(output, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return _bare(output.getvalue())


@cache
def formula_svg(latex: str) -> str:
    output = io.BytesIO()
    with _drawing({"svg.fonttype": "path", "text.parse_math": True}):
        display = re.sub(r"(?<=[\w}])\\ln", r"\\,\\ln", latex).replace(r"\frac", r"\dfrac")
        math_to_image(f"${display}$", output, FontProperties(size=10.5, math_fontfamily="cm"), format="svg")
    return _bare(re.sub(r"<metadata>.*</metadata>", "", output.getvalue().decode(), flags=re.DOTALL))


@contextmanager
def _drawing(style: Any = None) -> Iterator[None]:
    with _LOCK, matplotlib.rc_context(_STYLE | (style or {})), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _bare(document: str) -> str:
    return document[document.index("<svg") :]


def _legend_columns(chart: Chart) -> int:
    longest = max((len(trace.name) for trace in chart.traces), default=0)
    return max(min(125 // (longest + 9), len(chart.traces)), 1)


def _draw(axes: Axes, chart: Chart) -> list[Any]:
    handles = [_draw_trace(axes, trace) for trace in chart.traces]
    axes.set(xlabel=printable(chart.x_label), ylabel=printable(chart.y_label))
    for axis, is_log, span in (("x", chart.log_x, chart.x_range), ("y", chart.log_y, chart.y_range)):
        if is_log:
            axes.set(**{f"{axis}scale": "log"})
            getattr(axes, f"{axis}axis").set(
                major_formatter=lambda value, _: f"{value:g}", minor_formatter=lambda *_: ""
            )
        if span:
            axes.set(**{f"{axis}lim": span})
    labels = next((trace.x for trace in chart.traces if isinstance(trace.x, list)), None)
    if labels:
        stride = math.ceil(sum(len(label[:20]) + 3 for label in labels) / 115)
        axes.set_xticks(range(0, len(labels), stride), [printable(label[:20]) for label in labels[::stride]])
    return handles


def _draw_trace(axes: Axes, trace: Trace) -> Any:
    x = trace.x if isinstance(trace.x, np.ndarray) else np.arange(len(trace.x))
    if trace.kind == "bars":
        return axes.bar(
            x, trace.y, 0.8 if trace.widths is None else 0.97 * trace.widths, color=trace.colour, alpha=0.45
        )
    return axes.plot(
        x,
        trace.y,
        color=trace.colour,
        linestyle="none" if trace.kind == "points" else _LINE_STYLES[trace.dash],
        marker="o" if "points" in trace.kind else "none",
        markersize=2.8,
        linewidth=0.6 if trace.faint or trace.kind == "thin line" else 1.6,
        alpha=0.55 if trace.faint else 1,
        zorder=4 if trace.kind == "points" else 2 if trace.faint else 3,
    )[0]


def _draw_rose(axes: Any, chart: Chart) -> list[Any]:
    axes.set(theta_zero_location="N", theta_direction=-1, rlabel_position=75)
    axes.set_xticks(np.radians(range(0, 360, 45)), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}%")
    axes.yaxis.set_major_locator(MaxNLocator(4))
    handles, bottom = [], np.zeros(len(chart.traces[0].y))
    for trace in chart.traces:
        angles, widths = np.radians(np.asarray(trace.x)), np.radians(np.asarray(trace.widths))
        handles.append(axes.bar(angles, trace.y, 0.95 * widths, bottom, color=trace.colour))
        bottom = bottom + trace.y
    return handles
