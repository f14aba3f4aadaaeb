"""A row of every table and every headline figure in the full report, which has all that the pages print.

A new table or column fails here until it has a value from pandas, SciPy or the manual's formula.
"""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

from weibull_core import compare
from weibull_core.api import analysis_of
from weibull_core.energy.library import library
from weibull_core.views.model import Figures, Table
from weibull_core.views.report import make_report

RNG = np.random.default_rng(5)
TIMES = pd.date_range("2021", "2022", freq="10min", inclusive="left")
WIND = pd.Series(7 * RNG.weibull(2, len(TIMES)), TIMES).round(4)
SD, VANE = RNG.uniform(0.5, 1.5, len(TIMES)).round(3), RNG.uniform(0, 360, len(TIMES)).round(2)
MAST = pd.DataFrame(
    {
        "Speed 40 m (m/s)": (0.87 * WIND).round(4),
        "Speed 80 m (m/s)": WIND,
        "Speed 80 m sd (m/s)": SD,
        "Direction 80 m": VANE,
    }
)
OPTIONS = {"hub_height": 100, "shear": 0.2, "estimators": ["mlm"], "class_width": 1}
HUB, TOP, CURVE = 1.25**0.2, 1.5**0.2, library()["iea-3.4mw"]
GRID = np.arange(0.001, 45, 0.002)
KEPT = 0.96 * 0.98 * 0.98 * 0.99


class Wind:
    """Readings at the cup, carried by a factor, with SciPy's fit."""

    def __init__(self, readings, factor):
        self.speeds, self.count = factor * readings.to_numpy(), len(readings)
        self.k, _, self.c = stats.weibull_min.fit(self.speeds, floc=0)
        self.law, self.mean, self.power = (
            stats.weibull_min(self.k, scale=self.c),
            self.speeds.mean(),
            0.6125 * np.mean(self.speeds**3),
        )
        self.fitted_power, self.pattern = 0.6125 * self.law.moment(3), self.power / 0.6125 / self.mean**3
        self.power_error = 100 * (self.fitted_power / self.power - 1)
        self.edges = factor * np.arange(int(readings.max()) + 2)
        self.counts, midpoints = np.histogram(self.speeds, self.edges - 1e-9)[0], self.edges[1:] - factor / 2
        self.peaks = [midpoints[np.argmax(self.counts * midpoints**order)] for order in (0, 3)]
        self.fitted_peaks = [self.c * (1 + (order - 1) / self.k) ** (1 / self.k) for order in (0, 3)]
        self.gross, self.fitted_gross = 8.76 * CURVE.power(self.speeds).mean(), self.gross_of(self.law)

    def gross_of(self, law):
        return 8.76 * 0.002 * law.pdf(GRID) @ CURVE.power(GRID)

    def shares_of(self, law):
        return np.diff([0, *law.cdf(self.edges[1:-1]), 1])

    def measures(self, law):
        gaps, shares = self.counts / self.count - self.shares_of(law), self.counts / self.count
        return {
            "rmse": math.sqrt(np.mean(gaps**2)),
            "r2": 1 - np.mean(gaps**2) / shares.var(),
            "chi2": np.sum(gaps**2) / (len(gaps) - 2),
            "mae": np.abs(gaps).mean(),
            "likelihood": self.counts @ np.log(self.shares_of(law)),
            "ks": stats.kstest(self.speeds, law.cdf, method="asymp"),
        }

    def row(self):
        return [self.count, self.k, self.c, self.mean, self.pattern, self.power, self.power_error]


def factor_of(gross):
    return 100 * gross / 8.76 / CURVE.rated_power


def near(value, margin):
    return pytest.approx(value, abs=margin)


def of_the_fit(hub):
    found, expected = hub.measures(hub.law), hub.count * hub.shares_of(hub.law)
    last = np.flatnonzero(np.cumsum(expected[::-1])[::-1] >= 5)[-1]
    pearson = stats.chisquare(*([*each[:last], each[last:].sum()] for each in (hub.counts, expected)), ddof=2)
    likelihood, power = found["likelihood"], hub.fitted_power
    plot = np.log(np.sort(hub.speeds)), np.log(-np.log1p(-(np.arange(hub.count) + 0.7) / (hub.count + 0.4)))
    plot_r2 = 1 - np.mean((plot[1] - hub.k * (plot[0] - math.log(hub.c))) ** 2) / plot[1].var()
    errors = 0.78 * hub.k / math.sqrt(hub.count), 1.053 * hub.c / hub.k / math.sqrt(hub.count)  # Fisher's information
    estimates = [
        (hub.k, errors[0]),
        (hub.c, errors[1]),
        (hub.law.mean(), stats.sem(hub.speeds)),
        (power, stats.sem(0.6125 * hub.speeds**3)),
    ]
    slowest = hub.speeds[hub.speeds < HUB - 1e-9]
    share, energy = len(slowest) / hub.count, 8.76 * 0.6125 * np.sum(slowest**3) / hub.count
    return {
        "Maximum likelihood, at": (0, [hub.k, hub.c, hub.law.mean(), power, *hub.fitted_peaks]),
        "Parameters": (0, [1, hub.k, hub.c / HUB, hub.c]),
        "Speeds and power": (
            -1,
            [
                hub.law.mean(),
                hub.law.std(),
                *hub.fitted_peaks,
                power,
                power * 16 / 27,
                power * 8.76,
                power * math.pi * 2_500,
            ],
        ),
        "Measures of fit": (
            0,
            [
                *(
                    1,
                    found["rmse"],
                    found["r2"],
                    near(found["ks"].statistic, 2e-5),
                    near(100 * (hub.law.mean() / hub.mean - 1), 2e-3),
                    near(hub.power_error, 5e-3),
                ),
                *(
                    found["mae"],
                    100 * found["rmse"] * len(hub.counts),
                    found["chi2"],
                    near(pearson.statistic, 0.02),
                    near(pearson.pvalue, 2e-3),
                    near(found["ks"].pvalue, 0.01),
                ),
                *(likelihood, 4 - 2 * likelihood, 2 * math.log(hub.count) - 2 * likelihood),
            ],
        ),
        "95% intervals": (
            1,
            [near(value + side * 1.96 * error, 0.6 * error) for value, error in estimates for side in (0, -1, 1)],
        ),
        "R² of the probability plot": (0, [near(plot_r2, 2e-5)]),
        "Speed classes": (0, [0, HUB, 100 * share, 8_760 * share, energy, 100 * energy / 8.76 / hub.power]),
        "Wind load and wind power": (0, [hub.k / 2, 0.6125 * hub.c**2, hub.k / 3, 0.6125 * hub.c**3]),
        "Extreme readings": (0, [WIND.max()]),
    }


def of_the_gamma_law(hub):
    def law(point):
        return stats.gamma(point[0], scale=point[1])

    gamma = law(
        optimize.minimize(lambda point: -hub.counts @ np.log(hub.shares_of(law(point))), [3, 2], method="Nelder-Mead").x
    )
    found = hub.measures(gamma)
    lead = 2 * (hub.measures(hub.law)["likelihood"] - found["likelihood"])
    criteria = [pytest.approx(lead, rel=0.03)] * 2 + [near(lead, 1)]  # independent readings are each worth about one
    return {
        "Other laws": (
            3,
            [*criteria, found["rmse"], found["ks"].statistic, near(100 * (hub.gross_of(gamma) / hub.gross - 1), 0.01)],
        )
    }


def of_the_energy(hub):
    def levels(years):
        height = 100 * math.log(1.25) * math.hypot(0.03, 0.028 / math.log(2))
        sd = math.sqrt(2**2 + 6**2 * 365.25 / 365 + height**2 + 6**2 / years) / 100
        gaps = [
            math.hypot(1 - 8.76 * CURVE.power(hub.speeds * math.exp(-z * sd)).mean() / hub.gross, 0.03 * z, 0.02 * z)
            for z in (0, 0.674, 1.282, 2.326)
        ]
        return [*(KEPT * hub.gross * (1 - gap) for gap in gaps), 100 * gaps[2] / 1.282]

    error, factor = near(100 * (hub.fitted_gross / hub.gross - 1), 5e-3), factor_of(hub.gross)
    return {
        "Net energy a year over": (0, [*levels(10), KEPT * factor]),
        "Net energy a year": (0, [1, *levels(1)]),
        "Losses and uncertainties": (0, [4]),
        "IEA 3.4 MW": (0, [hub.gross, factor, error]),
        "Annual energy": (1, [hub.fitted_gross, factor_of(hub.fitted_gross), error]),
        "Turbines compared": (3, [3_370, hub.gross, levels(10)[0], levels(10)[2], KEPT * factor, factor, 130]),
    }


def of_the_site(hub):
    is_north = (VANE >= 345) | (VANE < 15)
    north, intensity = Wind(WIND[is_north], HUB), 100 * SD / WIND
    lightest, northerly = intensity[(WIND >= 3) & (WIND < 3.5)], intensity[is_north & (WIND >= 3)]
    hourly = HUB * WIND.resample("h").max()
    *peaks, threshold = hourly[hourly == hourly.rolling(97, center=True, min_periods=1).max()].nlargest(21)
    storm = math.sqrt(threshold**2 + (np.mean(np.square(peaks)) - threshold**2) * math.log(1_000))
    return {
        "By direction": (
            0,
            [
                100 * is_north.mean(),
                100 * is_north.mean() * north.power / hub.power,
                *north.row()[:-1],
                near(north.power_error, 5e-3),
            ],
        ),
        "Measured shear": (0, [40, 0.87 * WIND.mean()]),
        "Turbulence by speed": (0, [3, len(lightest), lightest.mean(), lightest.mean() + 1.28 * lightest.std()]),
        "Turbulence by direction": (
            0,
            [0, len(northerly), northerly.mean(), northerly.mean() + 1.28 * northerly.std()],
        ),
        "The 50-year wind": (0, [storm, storm * math.hypot(0.07, 0.09), HUB * WIND.max()]),
    }


def of_the_periods():
    top, january, at_hub = Wind(WIND, TOP), Wind(WIND[:"2021-01"], TOP), Wind(WIND[:"2021-01"], HUB)
    found = january.measures(january.law)

    def power_class(power):
        return 1 + np.searchsorted([200, 300, 400, 500, 600, 800], power * (50 / 120) ** 0.6)

    fitted = [top.law.mean(), *top.fitted_peaks, top.fitted_power, power_class(top.fitted_power)]
    return {
        "By height": (1, [120, top.k, top.c, *fitted, top.fitted_gross, factor_of(top.fitted_gross)]),
        "Shape k by": (0, [january.k]),
        "Scale c (m/s) by": (0, [january.c]),
        "RMSE by": (0, [found["rmse"]]),
        "R² by": (0, [found["r2"]]),
        "Reduced χ² by": (0, [found["chi2"]]),
        "Rank by": (0, [1]),
        "Mean speed (m/s) by": (0, [january.mean, january.law.mean()]),
        "Standard deviation (m/s) by": (0, [january.speeds.std(ddof=1), january.law.std()]),
        "Most frequent speed": (0, [january.peaks[0], january.fitted_peaks[0]]),
        "Most energetic speed": (0, [january.peaks[1], january.fitted_peaks[1]]),
        "Power density (W/m²) by": (0, [january.power, january.fitted_power]),
        "Class and yield by": (
            0,
            [120, january.mean, january.power, power_class(january.power), january.gross, factor_of(january.gross)],
        ),
        "By month": (0, [*at_hub.row()[:-1], near(at_hub.power_error, 5e-3)]),
    }


def printed(analysis):
    """The rows of numbers, by title."""
    found = {}
    for item in (item for section in make_report(analysis).sections for item in section.items):
        if isinstance(item, Figures):
            found[item.title] = [[figure.value for figure in item.figures]]
        elif isinstance(item, Table) and any(field.digits for field in item.fields):
            found[item.title] = item.only([field.name for field in item.fields if field.digits]).rows
    return found


def as_expected(values):
    return [pytest.approx(value, rel=1e-3) if np.isscalar(value) else value for value in values]


def test_every_table_of_the_report():
    hub = Wind(WIND, HUB)
    expected = of_the_fit(hub) | of_the_gamma_law(hub) | of_the_energy(hub) | of_the_site(hub) | of_the_periods()
    tables = printed(analysis_of(MAST, intervals=True, heights=[120], rotor_diameter=100, group_by="month", **OPTIONS))
    assert len(tables) == len(expected)
    for title, rows in tables.items():
        row, values = expected[max(filter(title.startswith, expected), key=len)]
        assert list(rows[row]) == as_expected(values), title


def test_the_long_term_is_the_references_where_the_site_is_its_copy():
    times = pd.date_range("2017", "2022", freq="h", inclusive="left")
    reference = pd.Series(7 * RNG.weibull(2, len(times)) * np.where(times.year == 2021, 1.1, 1), times).round(2) + 0.01
    truth, year = Wind(reference, HUB), Wind(reference["2021"], HUB)
    tables = printed(analysis_of(reference["2021"], reference=reference, height=80, sections=["long-term"], **OPTIONS))
    figures = [truth.mean, truth.k, truth.c, truth.power, truth.gross]
    assert tables["Long-term figures at 100 m"] == [pytest.approx(figures, rel=0.01)]
    uncorrected, *others = tables["Cross-checks at 100 m"]
    assert uncorrected == pytest.approx([year.mean, year.k, year.c, year.power], rel=0.01)
    mean, k, c, power = next(row for row in reversed(others) if None not in row)
    assert (mean, power) == pytest.approx((truth.mean, truth.power))
    assert (c * special.gamma(1 + 1 / k), 0.6125 * c**3 * special.gamma(1 + 3 / k)) == pytest.approx((mean, power))


def test_a_row_of_the_comparison(tmp_path):
    WIND[::6].rename("Speed 80 m (m/s)").to_csv(tmp_path / "site.csv")
    (row,), hub = compare([tmp_path / "site.csv"], **OPTIONS), Wind(WIND[::6], HUB)
    expected = {"mean": hub.mean, "power_density": hub.power, "k": hub.k, "c": hub.c, "n_valid": 8_760}
    expected |= {"annual_energy": hub.gross, "capacity_factor": factor_of(hub.gross)}
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-4)
