"""Figures that no analyst would sign are not given, or come with their doubt."""

import math

import numpy as np
import pandas as pd
import pytest

from benchmarks.winds import correlated_weibull
from tests.helpers import KNOT, codes, hourly, html_text, read_text, result, warning, weibull
from weibull_core import analyse
from weibull_core.study.sensitivities import sensitivities

TIMES = pd.date_range("2021", periods=8_760, freq="h")
WIND = pd.Series(correlated_weibull(np.random.default_rng(0), len(TIMES), 0.95, c=6).round(2), TIMES)
FOREST = hourly(
    WIND.to_numpy(), name="Speed 39 m (m/s)", **{"Speed 26 m (m/s)": (WIND.to_numpy() / 1.5**0.59).round(2)}
)


@pytest.mark.parametrize("months", [10, 8, 6])
def test_a_broken_year_still_gives_the_storm_peaks_of_the_covered_time(months):
    whole, part = (result(wind)["extreme_wind"] for wind in (WIND, WIND[WIND.index.month <= months]))
    assert (part["method"], part["years"]) == ("storm_peaks", pytest.approx(months / 12, abs=0.01))
    assert part["speed"] == pytest.approx(whole["speed"], rel=0.15)
    assert part["standard_error"] / part["speed"] > whole["standard_error"] / whole["speed"]


def test_no_class_is_lighter_than_the_highest_reading_allows():
    wind = WIND[:"2021-04"].copy()
    wind.iloc[500:509] = [17, 23, 29, 34, 36, 33, 28, 22, 16]
    outcome = analyse(wind, height=80)
    data = outcome.to_dict()
    assert data["extreme_wind"]["speed"] < 34
    assert data["iec_class"]["wind_class"] == "II"  # 36 m/s for an hour is 39.6 for ten minutes, and III ends at 37.5
    assert "39.6 m/s" in html_text(outcome.report(brief=True))


@pytest.mark.parametrize("speeds", [weibull(9, 7, 3_000), 7 * WIND], ids=["undated and steady", "implausible"])
def test_energy_and_class_are_unsupported(speeds):
    assert {"net_energy", "iec_class"} <= set(result(speeds)["unsupported"])
    assert not result(WIND.to_numpy())["unsupported"]


def test_an_unusual_shear_above_the_top_cup_is_warned_of_and_widens_the_uncertainty():
    record = read_text(FOREST)
    data = result(record, hub_height=80, recommended=True)
    assert data["settings"]["shear"] == pytest.approx(0.59, abs=0.002)
    assert warning(data, "shear_unusual")["effect"]["mean"] == pytest.approx(100 * ((80 / 39) ** -0.24 - 1), abs=0.2)
    assert data["net_energy"]["uncertainties"]["height"] > 100 * 0.24 * math.log(80 / 39)
    assert "shear_unusual" not in codes(result(record, hub_height=33, recommended=True))


def test_an_assumed_shear_s_bar_is_its_range_and_narrower_for_a_terrain():
    def bar(**options):
        analysis = analyse(WIND, height=10, hub_height=80, **options)._analysis
        return next((one.low, one.high) for one in sensitivities(analysis) if one.subject.startswith("shear"))

    assumed, chosen = bar(), bar(shear=0.2)
    assert assumed == pytest.approx([100 * (8 ** (3 * (end - 0.143)) - 1) for end in (0.08, 0.30)])
    assert chosen[1] - chosen[0] < 0.7 * (assumed[1] - assumed[0])


@pytest.mark.parametrize("step", [1, 2, 5 * KNOT])
def test_a_recording_step_alone_does_not_make_a_weibull_unsuitable(step):
    def verdict(speeds):
        return result((speeds / step).round() * step)["verdict"]["weibull_suits"]

    assert verdict(weibull(2, 6, 20_000)) != "poor"
    two_winds = np.column_stack([weibull(3, 3.5, 10_000), weibull(7, 14, 10_000)]).ravel()
    assert verdict(two_winds) == "poor"


def test_figures_away_from_the_cup_are_called_carried():
    text = html_text(analyse(WIND, height=10, hub_height=80).report(brief=True))
    assert all(words in text for words in ("carried to 80 m", "k is the cup's"))
