"""Each cup and vane against its neighbours, over time."""

import numpy as np

from weibull_core.preparation.comparisons import Comparison
from weibull_core.preparation.disagreements import REACH
from weibull_core.study.analysis import Analysis
from weibull_core.views.common import PALETTE, series_style
from weibull_core.views.model import Bands, Chart, Item, Trace

MOST_PAIRS = 9
_CHARTS = {
    "speed": ("Cups against each other", "Change in their ratio (%)"),
    "direction": ("Vanes against each other", "Change in their difference (°)"),
}


def agreement_charts(analysis: Analysis) -> list[Item]:
    if not (prepared := analysis.study.prepared):
        return []
    cleaning, charts = prepared.cleaning, list[Item]()
    for quantity, (title, label) in _CHARTS.items():
        pairs = [pair for pair in cleaning.comparisons if pair.sensors[0].quantity == quantity]
        if not pairs:
            continue
        shown = sorted(pairs, key=lambda pair: -np.abs(pair.departures).max() / pair.tolerance)[:MOST_PAIRS]
        traces = [_trace(pair, series_style(index)[0]) for index, pair in enumerate(shown)]
        found = [one for one in cleaning.disagreements if one.sensor.quantity == quantity]
        bands = []
        for sensor in dict.fromkeys(one.sensor for one in found):
            ends = np.array([(one.first, one.last + 1) for one in found if one.sensor == sensor]).T
            bands.append(Bands(f"{sensor.label} disagrees", PALETTE[3], *ends.astype("datetime64[D]")))
        note = "The running median of the days, from wind above 4 m/s, against the pair's usual value."
        note += " Sound sensors stay near 0." if found else " None departs far enough to be flagged."
        note += f" The {MOST_PAIRS} that move most of {len(pairs)} pairs are drawn." * (len(pairs) > MOST_PAIRS)
        reach = 1.1 * max(10, *(float(np.nanmax(np.abs(trace.y))) for trace in traces))
        charts.append(Chart(title, "Time", label, traces, note, y_range=(-reach, reach), bands=bands, height=0.8))
    return charts


def _trace(pair: Comparison, colour: str) -> Trace:
    first, second = pair.sensors
    changes = 100 * np.expm1(pair.departures) if first.quantity == "speed" else pair.departures
    gaps = np.flatnonzero(np.diff(pair.days) > REACH) + 1
    days = np.insert(pair.days, gaps, pair.days[gaps - 1]).astype("datetime64[D]")
    sign = "/" if first.quantity == "speed" else "−"
    return Trace(f"{second.label} {sign} {first.label}", days, np.insert(changes, gaps, np.nan), colour)
