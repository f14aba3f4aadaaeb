"""The warnings and notes, and the chart of what could move the answer."""

import numpy as np

from weibull_core.notices import Notice, signed
from weibull_core.study.analysis import Analysis
from weibull_core.study.doubts import doubts
from weibull_core.study.sensitivities import Sensitivity, sensitivities
from weibull_core.views.common import BEST_COLOUR, PALETTE
from weibull_core.views.model import Chart, Field, Table, Trace

MOST_BARS = 10
ROOM_FOR_LABELS = 0.25  # of the bars' range


def notice_table(notices: list[Notice], title: str = "Warnings and notes") -> Table:
    rows = [["Note" if notice.minor else "Warning", notice.message] for notice in notices]
    return Table(title, [Field("Kind"), Field("Message")], rows)


def doubt_chart(analysis: Analysis) -> Chart:
    found = sensitivities(analysis)[:MOST_BARS]
    traces = []
    for is_two_sided, name, colour in ((False, "If mended", PALETTE[1]), (True, "Uncertainty", BEST_COLOUR)):
        if own := {row: one for row, one in enumerate(found) if one.is_two_sided == is_two_sided}:
            lows, highs = np.array([(one.low, one.high) for one in own.values()]).T
            labels = list(map(_label, own.values()))
            traces.append(
                Trace(name, highs - lows, np.array(list(own), dtype=float), colour, "bars", bases=lows, labels=labels)
            )
    note = (
        "A signed bar is the change if that doubt is mended. ± is one standard deviation, "
        "or half the estimators' range."
    )
    if unsized := dict.fromkeys(one.subject for one in doubts(analysis) if not (one.minor or one.effect)):
        note += f" Warnings without a size may matter more: {', '.join(unsized)}."
    lowest, highest = min([-1, *(one.low for one in found)]), max([1, *(one.high for one in found)])
    return Chart(
        "What could move this answer",
        "Percent of the power density",
        "",
        traces,
        note,
        (1.02 * lowest, highest + ROOM_FOR_LABELS * (highest - lowest)),
        rows=[one.subject[:1].upper() + one.subject[1:] for one in found],
        height=0.1 + 0.075 * len(found),
    )


def _label(one: Sensitivity) -> str:
    if one.is_two_sided and one.low != -one.high:
        return f"{one.low:+.0f}% to {one.high:+.0f}%"
    text = signed(one.high if one.is_two_sided else one.percent)
    return text.replace("+", "±") if one.is_two_sided else text
