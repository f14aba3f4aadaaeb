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
_MARKERS = "osD^vP<X>*hp"
MARKERS_ON_A_CURVE = 6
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
    """A half-width chart is drawn at the full width if it stands alone, with its title."""
    width = WIDTH / 2 if chart.is_half and not with_title else WIDTH
    columns = _legend_columns(chart, width)
    legend_rows = math.ceil(len(chart.legend) / columns)
    with _drawing():
        # Fixed margins, in inches: Matplotlib's automatic layout would draw every chart twice.
        below = (0.25 if chart.is_rose else 0.45) + 0.145 * legend_rows + 0.08 * bool(legend_rows)
        above = 0.3 if with_title or chart.is_rose else 0.1
        beside_numbers = 0.74 if chart.log_y else 0.66
        beside_names = [0.15 + 0.052 * len(name[:40]) for name in chart.rows]
        left = 0.3 if chart.is_rose else max(beside_names, default=beside_numbers)
        height = below + PLOT_HEIGHT * chart.height + above + 0.3 * chart.is_rose
        figure = Figure((width, height))
        figure.subplots_adjust(
            left / width, below / height, 1 - (left if chart.is_rose else 0.15) / width, 1 - above / height
        )
        axes = figure.add_subplot(polar=chart.is_rose)
        drawn = _draw_rose(axes, chart) if chart.is_rose else _draw(axes, chart)
        if with_title:
            figure.suptitle(printable(chart.title), x=0.02, y=1 - 0.06 / height, ha="left", fontweight="bold")
        if legend_rows:
            handles = dict(zip([*chart.traces, *chart.bands], drawn, strict=True))
            names = [printable(entry.name)[:70] for entry in chart.legend]
            style: Any = {"loc": "lower center", "frameon": False, "fontsize": 7, "columnspacing": 1.2}
            figure.legend([handles[entry] for entry in chart.legend], names, ncols=columns, **style)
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


def _legend_columns(chart: Chart, width: float) -> int:
    longest = max((len(entry.name) for entry in chart.legend), default=0)
    return max(min(int(18 * width) // (longest + 8), len(chart.legend)), 1)


def _draw(axes: Axes, chart: Chart) -> list[Any]:
    handles = [_draw_trace(axes, trace, chart) for trace in chart.traces]
    _mark_apart(dict(zip(chart.traces, handles, strict=True)))
    for bands in chart.bands:
        ends = zip(bands.starts, bands.stops, strict=True)
        spans = [
            axes.axvspan(start, stop, color=bands.colour, alpha=0.3, linewidth=0, zorder=0.5) for start, stop in ends
        ]
        handles.append(spans[0])
    if chart.rows:
        axes.set_yticks(range(len(chart.rows)), [printable(name[:40]) for name in chart.rows], fontsize=6.5)
        axes.set_ylim(len(chart.rows) - 0.5, -0.5)
        axes.grid(False, axis="y")
    if not (chart.log_x or np.asarray(chart.traces[0].x).dtype.kind == "M"):
        axes.xaxis.set_major_locator(MaxNLocator((3 if chart.rows else 6) if chart.is_half else 9, steps=[1, 2, 5, 10]))
    axes.set(xlabel=printable(chart.x_label), ylabel=printable(chart.y_label))
    for axis, is_log, span in (("x", chart.log_x, chart.x_range), ("y", chart.log_y, chart.y_range)):
        if is_log:
            axes.set(**{f"{axis}scale": "log"})
            getattr(axes, f"{axis}axis").set(
                major_formatter=lambda value, _: f"{value:g}", minor_formatter=lambda *_: ""
            )
            if axis == "x" and chart.x_ticks:
                axes.set_xticks(chart.x_ticks)
        if span:
            axes.set(**{f"{axis}lim": span})
    labels = next((trace.x for trace in chart.traces if isinstance(trace.x, list)), None)
    if labels:
        stride = math.ceil(sum(len(label[:20]) + 3 for label in labels) / (48 if chart.is_half else 95))
        axes.set_xticks(range(0, len(labels), stride), [printable(label[:20]) for label in labels[::stride]])
    return handles


def _mark_apart(drawn: dict[Trace, Any]) -> None:
    """Where only their colours tell the curves apart, each gets a marker of its own, for print in black and white."""
    named = {trace: line for trace, line in drawn.items() if trace.in_legend and not trace.faint}
    for kind in ("line", "line and points", "points"):
        lines = {trace: line for trace, line in named.items() if trace.kind == kind}
        if len({trace.dash for trace in lines}) == len(lines):
            continue
        for index, (trace, line) in enumerate(lines.items()):
            is_hollow = index // len(_MARKERS) % 2 != index % 2
            line.set(marker=_MARKERS[index % len(_MARKERS)], markersize=4, markeredgewidth=0.8)
            line.set(markerfacecolor="white" if is_hollow else trace.colour)
            if trace.kind == "line":  # curves often coincide, so their markers take turns
                stride = max(len(trace.y) // MARKERS_ON_A_CURVE, 1)
                line.set(markevery=(index * stride // len(lines), stride), linewidth=1)


def _draw_trace(axes: Axes, trace: Trace, chart: Chart) -> Any:
    x = trace.x if isinstance(trace.x, np.ndarray) else np.arange(len(trace.x))
    if trace.z is not None:
        low, high = chart.z_range or (None, None)
        colours = matplotlib.colormaps["viridis"].resampled(48)  # few enough for the scale to stay a vector
        axes.grid(False)
        edges = (np.arange(count + 1) - 0.5 for count in reversed(trace.z.shape))
        mesh = axes.pcolormesh(*edges, trace.z, cmap=colours, vmin=low, vmax=high)
        mesh.set(edgecolor="face", linewidth=0.2, rasterized=trace.z.size > 2_000)
        axes.figure.colorbar(mesh, ax=axes, label=trace.name, fraction=0.07, pad=0.015)
        return mesh
    if trace.kind == "bars":
        style: Any = {"color": trace.colour, "alpha": 0.9 if trace.is_solid else 0.45}
        if chart.rows:
            bars = axes.barh(trace.y, x, 0.7, trace.bases, **style)
        else:
            bars = axes.bar(x, trace.y, 0.8 if trace.widths is None else 0.97 * trace.widths, trace.bases, **style)
        if trace.labels:
            axes.bar_label(bars, list(map(printable, trace.labels)), padding=2, fontsize=7)
        return bars
    if trace.spans:
        axes.hlines(trace.y, *trace.spans, color=trace.colour, linewidth=1.2)
    for place, height, label in zip(x, trace.y, trace.labels, strict=False):
        axes.annotate(printable(label), (place, height), (0, 4), textcoords="offset points", ha="center", fontsize=7)
    is_dotted = trace.kind in ("points", "marked point", "cloud")
    return axes.plot(
        x,
        trace.y,
        color=trace.colour,
        linestyle="none" if is_dotted else _LINE_STYLES[trace.dash],
        marker="o" if is_dotted or trace.kind == "line and points" else "none",
        markersize={"cloud": 1.3, "points": 3.6, "marked point": 8}.get(trace.kind, 2.6),
        markeredgewidth=0,
        linewidth=0.6 if trace.faint else {"thin line": 0.6, "strong line": 2.4}.get(trace.kind, 1.3),
        alpha=0.55 if trace.faint or trace.kind == "cloud" else 1,
        zorder=2 + trace.layer,
    )[0]


def _draw_rose(axes: Any, chart: Chart) -> list[Any]:
    axes.set(theta_zero_location="N", theta_direction=-1, rlabel_position=75)
    axes.set_xticks(np.radians(range(0, 360, 45)), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}%")
    axes.yaxis.set_major_locator(MaxNLocator(3))
    handles, bottom = [], np.zeros(len(chart.traces[0].y))
    for trace in chart.traces:
        angles, widths = np.radians(np.asarray(trace.x)), np.radians(np.asarray(trace.widths))
        handles.append(axes.bar(angles, trace.y, 0.95 * widths, bottom, color=trace.colour))
        bottom = bottom + trace.y
    return handles
