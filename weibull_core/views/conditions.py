"""What a turbine must withstand: turbulence, the 50-year wind, and the class that follows."""

from dataclasses import replace
from typing import Literal

import numpy as np

from weibull_core.climate.fifty_year_wind import METHOD_NAMES, RETURN_PERIOD, WEIBULL_ERROR
from weibull_core.climate.iec_class import CLASSES, SPECIAL
from weibull_core.climate.turbulence import CATEGORIES, WELL_FILLED, Intensity, iec_curve
from weibull_core.preparation.timing import HOUR
from weibull_core.study.analysis import Analysis
from weibull_core.study.conditions import (
    extreme_wind,
    highest_reading,
    iec_class,
    storm_step,
    ten_minute_factor,
    turbulence,
)
from weibull_core.study.support import unsupported
from weibull_core.views import common
from weibull_core.views.common import BEST_COLOUR, PALETTE, READINGS
from weibull_core.views.model import MEASURED_COLOUR, Cell, Chart, Field, Figure, Figures, Item, Table, Trace

FIFTY_YEAR_WIND = Field("50-year wind", ".1f", "m/s", "The mean speed that is exceeded once in 50 years, on average.")
_INTENSITIES = (READINGS, Field("Mean", ".1f", "%"), Field("Representative", ".1f", "%", "The mean plus 1.28 sd."))
NOT_CONSIDERED = (
    "The class is only indicative. It does not consider wakes, complex terrain, inflow angle, shear, air "
    "density, gusts "
    "or tropical cyclones, and the turbulence is that of the measured height."
)


def turbulence_view(analysis: Analysis) -> list[Item]:
    if isinstance(found := turbulence(analysis.study), str):
        return [found]
    where = f"at {analysis.site.height:g} m" if analysis.site.height else "at the measured height"
    filled = [one for one in found.bins if one.count >= WELL_FILLED] or found.bins
    speeds = np.array([one.centre for one in filled], dtype=float)
    grid = np.linspace(3, max(speeds[-1], 20), 60)
    traces = _intensity_traces(speeds, filled, "line and points")
    traces[0] = replace(traces[0], kind="strong line")
    traces += [
        Trace(f"IEC {name}", grid, 100 * iec_curve(reference, grid), colour, dash="dash")
        for (name, reference), colour in zip(CATEGORIES.items(), (PALETTE[i] for i in (6, 2, 4, 3)), strict=True)
    ]
    note = f"Bins with under {WELL_FILLED} readings are not drawn. Iced, dead and other flagged readings are left out."
    items: list[Item] = [
        Chart(
            f"Turbulence by speed {where}", f"Wind speed {where} (m/s)", "Intensity (%)", traces, note, y_range=(0, 40)
        )
    ]
    tables = [_intensity_table("Turbulence by speed", Field("Speed", ".0f", "m/s"), found.bins)]
    if sectors := found.by_sector(analysis.settings.sectors):
        traces = _intensity_traces(np.array([one.centre for one in sectors]), sectors, "points")
        items.append(
            Chart(
                f"Turbulence by direction {where}",
                "Direction (°)",
                "Intensity (%)",
                traces,
                "From 3 m/s up.",
                height=0.7,
            )
        )
        tables.append(_intensity_table("Turbulence by direction", Field("Sector", "g", "°"), sectors))
    return [*items, *tables]


def _intensity_traces(
    x: np.ndarray, groups: list[Intensity], kind: Literal["points", "line and points"]
) -> list[Trace]:
    return [
        Trace(
            "Representative", x, 100 * np.array([one.representative for one in groups], dtype=float), BEST_COLOUR, kind
        ),
        Trace("Mean", x, 100 * np.array([one.mean for one in groups]), PALETTE[1], kind),
    ]


def _intensity_table(title: str, key: Field, groups: list[Intensity]) -> Table:
    rows = [[one.centre, one.count, 100 * one.mean, one.representative and 100 * one.representative] for one in groups]
    return Table(title, [key, *_INTENSITIES], rows)


def averaging_sentence(analysis: Analysis) -> str:
    if not (step := storm_step(analysis.study)):
        return "The data state no averaging time; the method assumes ten-minute means."
    if 480 <= step <= 900:
        return f"It is a {step / 60:g}-minute mean."
    length = f"{step / HOUR:g}-hour" if step >= HOUR else f"{step / 60:.3g}-minute"
    factor = ten_minute_factor(analysis.study)
    more = f"about {factor - 1:.0%} higher, which the class allows for" if factor > 1 else "somewhat higher"
    return f"It is a {length} mean, if the readings are. The ten-minute mean that IEC 61400-1 uses would be {more}."


def extreme_view(analysis: Analysis) -> list[Item]:
    if isinstance(found := extreme_wind(analysis.study), str):
        return [found]
    factor, where = analysis.site.factor, common.at_height(analysis)
    figures = [
        Figure(FIFTY_YEAR_WIND, found.speed * factor, METHOD_NAMES[found.method]),
        Figure(Field("Standard error", ".1f", "m/s"), found.standard_error * factor),
    ]
    if highest := highest_reading(analysis.study):
        figures.append(Figure(Field("Highest reading", ".1f", "m/s"), highest * factor))
    basis = {
        "annual_maxima": f"It rests on the highest reading of each of {found.years} complete years.",
        "storm_peaks": (f"It rests on the {len(found.peaks)} highest storms in {found.years:g} years of readings."),
        "reference_peaks": (
            f"It rests on the reference's highest reading in each of {found.years} years, "
            f"scaled by the site's storms over the reference's."
        ),
        "weibull": (
            "Without half a year of dated readings, it comes from the tail of the Weibull, which on real records "
            f"can be far too low or too high. Its error is taken as {WEIBULL_ERROR:.0%}."
        ),
    }[found.method]
    left_out = f" Incomplete and left out: {', '.join(found.left_out)}." if found.left_out else ""
    unweighted = " The readings are not weighted for it." * (analysis.study.weighting != "none")
    periods = np.geomspace(
        max(found.periods.min(initial=1.05), 0.2 if found.method == "storm_peaks" else 1.05), 100, 60
    )
    speeds, errors = (factor * each for each in found.at(periods))
    drawn = found.periods >= periods[0]
    name = "The reference's, scaled" if found.method == "reference_peaks" else "Measured peaks"
    traces = [
        Trace("Estimate", periods, speeds, BEST_COLOUR, "strong line"),
        Trace("95% interval", periods, speeds + 1.96 * errors, BEST_COLOUR, dash="dash", faint=True),
        Trace("95% interval", periods, speeds - 1.96 * errors, BEST_COLOUR, dash="dash", faint=True, in_legend=False),
        Trace(
            "50 years",
            np.array([RETURN_PERIOD], dtype=float),
            np.array([found.speed * factor]),
            PALETTE[3],
            "points",
            labels=[f"{found.speed * factor:.1f} m/s"],
            in_legend=False,
        ),
    ]
    traces += [Trace(name, found.periods[drawn], found.peaks[drawn] * factor, MEASURED_COLOUR, "points")] * bool(
        drawn.any()
    )
    return [
        Figures(f"The 50-year wind {where}", figures),
        f"{basis}{left_out} {averaging_sentence(analysis)}{unweighted}{_exceeded(analysis)}",
        Chart(
            "Return periods",
            "Return period (years)",
            common.speed_label(analysis),
            traces,
            log_x=True,
            x_ticks=[tick for tick in (0.2, 0.5, 1, 2, 5, 10, 20, 50, 100) if tick >= 0.95 * periods[0]],
        ),
    ]


def _exceeded(analysis: Analysis) -> str:
    """A 50-year wind that the data have already passed is suspect, or else the data are."""
    found, highest = extreme_wind(analysis.study), highest_reading(analysis.study)
    if isinstance(found, str) or not highest or highest <= found.speed:
        return ""
    return (
        f" The data reach {highest * analysis.site.factor:.1f} m/s, above the estimated 50-year wind: unless that is a "
        "faulty reading, the estimate is too low, so the class rests on that reading."
    )


def class_sentence(analysis: Analysis) -> str:
    if reason := unsupported(analysis).get("iec_class"):
        return reason
    judged = iec_class(analysis)
    names = {"mean": "the mean speed", "extreme_wind": "the 50-year wind", "turbulence": "the turbulence"}
    deciders = " and ".join(names[key] for key in judged.decided_by)
    reason = f"no standard class covers {deciders}" if judged.name == SPECIAL else f"decided by {deciders}"
    unknown = [
        name
        for name, value in (("50-year wind", judged.by_extreme), ("turbulence category", judged.category))
        if not value
    ]
    missing = f" The data give no {' and no '.join(unknown)}." if unknown else ""
    storm = (
        f" It rests on a 50-year wind of {judged.fifty_year_wind:.1f} m/s, as a ten-minute mean."
        if judged.fifty_year_wind
        else ""
    )
    return (
        f"Indicative IEC 61400-1 class {common.at_height(analysis)}: {judged.name}, "
        f"{reason}.{storm}{missing}{_exceeded(analysis)}"
    )


def class_view(analysis: Analysis) -> list[Item]:
    if "iec_class" in unsupported(analysis):
        return [class_sentence(analysis)]
    judged, extreme, turbulent = iec_class(analysis), extreme_wind(analysis.study), turbulence(analysis.study)

    def limits(position: int) -> str:
        return ", ".join(f"{name} {pair[position]:g}" for name, pair in CLASSES.items()) + " m/s"

    mean = CLASSES.get(judged.wind_class, CLASSES["I"])[0]
    between = f"from {mean:g} to {2 * mean:g} m/s"
    intensity = f"Representative intensity {between}" if judged.category else f"No well-filled bin {between}"
    rows: list[list[Cell]] = [
        ["Mean speed", f"{analysis.mean:.2f} m/s", f"Up to: {limits(0)}", judged.by_mean],
        [
            "50-year wind",
            f"{judged.fifty_year_wind:.1f} m/s, as a ten-minute mean" if judged.fifty_year_wind else str(extreme),
            f"Up to: {limits(1)}",
            judged.by_extreme,
        ],
        [
            "Turbulence",
            turbulent if isinstance(turbulent, str) else intensity,
            "Under the curve of C, B, A or A+",
            judged.category,
        ],
    ]
    fields = [Field("Criterion"), Field("At this site"), Field("Limits"), Field("Asks for")]
    return [class_sentence(analysis), Table("IEC class", fields, rows, NOT_CONSIDERED)]
