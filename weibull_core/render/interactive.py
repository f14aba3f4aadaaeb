"""Charts as Plotly figures, for the page."""

import html
import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from weibull_core.views.model import Chart, Trace

PLOT_HEIGHT = 370  # px
_MODES = {"line": "lines", "thin line": "lines", "points": "markers", "line and points": "lines+markers"}


def plotly_figure(chart: Chart) -> go.Figure:
    legend_height = min(20 * math.ceil(len(chart.traces) / 3), 150) if len(chart.traces) > 1 else 0
    layout: dict[str, Any] = {
        "height": PLOT_HEIGHT + legend_height + 60 * chart.is_rose,
        "margin": dict.fromkeys("lrt", 28 if chart.is_rose else 8) | {"b": 0},
        "showlegend": len(chart.traces) > 1,
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "maxheight": 150,
            "font": {"size": 12},
        },
        "hoverlabel": {"namelength": -1},
    }
    if chart.is_rose:
        compass = {"tickvals": list(range(0, 360, 45)), "ticktext": ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]}
        layout["polar"] = {
            "domain": {"y": [0.07, 1]},
            "bgcolor": "rgba(0,0,0,0)",
            "angularaxis": {"direction": "clockwise", "rotation": 90, **compass},
            "radialaxis": {"ticksuffix": "%", "nticks": 5, "showline": False, "angle": 15, "tickangle": 15},
        }
    else:
        layout["xaxis"] = _axis(chart.x_label, chart.x_range, chart.log_x)
        layout["yaxis"] = _axis(chart.y_label, chart.y_range, chart.log_y)
        if any(isinstance(trace.x, list) for trace in chart.traces):
            layout["xaxis"] |= {"type": "category", "nticks": 24}
    # Later traces are drawn on top, so the faint ones go first; the legend keeps the given order.
    ranked = sorted(
        enumerate(chart.traces), key=lambda pair: (pair[1].kind != "bars", pair[1].kind == "points", not pair[1].faint)
    )
    traces = [_trace(trace, chart.is_rose) | {"legendrank": rank} for rank, trace in ranked]
    # Plotly's validation would take longer than all the rest of a slider step.
    return go.Figure({"data": traces, "layout": layout}, _validate=False)


def _text(text: str) -> str:
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def _axis(label: str, span: tuple[float, float] | None, is_log: bool) -> dict[str, Any]:
    axis: dict[str, Any] = {"title": {"text": _text(label), "standoff": 14}}
    if is_log:
        axis |= {"type": "log", "exponentformat": "power", "dtick": 1}
    if span:
        axis["range"] = [math.log10(end) for end in span] if is_log else list(span)
    return axis


def _trace(trace: Trace, is_rose: bool) -> dict[str, Any]:
    x: Any = trace.x
    if not isinstance(x, np.ndarray):
        x = [_text(label) for label in x]
    elif x.dtype.kind == "M":
        x = np.datetime_as_string(x).tolist()
    else:
        x = x.astype(np.float32)
    y, name = trace.y.astype(np.float32), _text(trace.name)
    if is_rose:
        bars = {"theta": x, "r": y, "width": trace.widths, "hovertemplate": "%{theta}: %{r:.2f}%"}
        return {"type": "barpolar", "name": name, "marker": {"color": trace.colour}, **bars}
    shared = {
        "name": name,
        "x": x,
        "y": y,
        "xhoverformat": "" if isinstance(x, list) else ".4~r",
        "yhoverformat": ".4~r",
    }
    if trace.kind == "bars":
        widths = {} if trace.widths is None else {"width": 0.97 * trace.widths}
        return {"type": "bar", "marker": {"color": trace.colour, "opacity": 0.45}, **widths, **shared}
    return {
        "type": "scatter",
        "mode": _MODES[trace.kind],
        "line": {
            "color": trace.colour,
            "dash": trace.dash,
            "width": 1 if trace.faint or trace.kind == "thin line" else 2.5,
        },
        "marker": {"color": trace.colour, "size": 6},
        "opacity": 0.65 if trace.faint else 1,
        **shared,
    }
