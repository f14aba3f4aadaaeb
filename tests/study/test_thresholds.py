"""The verdict and a study's warnings on each side of the limits that the manual gives."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.winds import correlated_weibull
from tests.helpers import codes, read_text, result, warning, weibull
from weibull_core import read
from weibull_core.api import analysis_of
from weibull_core.certainty import suitability
from weibull_core.certainty.bootstrap import Resampling
from weibull_core.certainty.dependence import time_order
from weibull_core.climate.iec_class import classify
from weibull_core.climate.shear import MeasuredShear, measure_shear
from weibull_core.energy.library import _turbine, library, turbines_for
from weibull_core.fitting.fits import fit_sample
from weibull_core.fitting.sample import sample_of_series
from weibull_core.study import conditions, verdict
from weibull_core.study.breakdown import periods, whole_record
from weibull_core.study.cases import cases_at_the_hub
from weibull_core.study.saved_figures import headline_figures

RNG = np.random.default_rng(9)
TIMES = pd.date_range("2021", "2022", freq="h", inclusive="left")
WIND = pd.Series(0.1 + correlated_weibull(RNG, len(TIMES), 0.9).round(2), TIMES)
SAMPLE = sample_of_series(WIND.to_numpy())
QUICK = {"estimators": ["mom"]}


@pytest.mark.parametrize(
    ("gap", "by_chance", "between", "judged", "printed"),
    [
        (0.019, 0, 1, "good", "1.9"),
        (0.021, 0.022, 1, "undecided", "2.1"),
        (0.021, 0.02, 1, "fair", "2.1"),
        (0.051, 0.02, 1, "poor", "5.1"),
        (0.09, 0.02, 0.019, "undecided", "1.9"),
        (0.09, 0.02, 0.044, "fair", "4.4"),
        (0.09, 0.02, 0.046, "poor", "9.0"),
        (0.2, 0.02, 0.051, "poor", "20.0"),
    ],
)
def test_whether_a_weibull_suits(monkeypatch, gap, by_chance, between, judged, printed):
    monkeypatch.setattr(suitability, "_gap_between_steps", lambda _: between)
    fits = fit_sample(SAMPLE, ["mom"])
    fits = replace(fits, found={"mom": replace(fits.found["mom"], scores={"ks_d": gap})})
    found, sentence = suitability.judge_weibull(fits, SAMPLE, lambda: by_chance)
    assert (found, f" {printed} percentage points" in sentence) == (judged, True)


def test_coarse_readings_of_two_winds_keep_their_gap_between_the_steps():
    speeds = np.append(weibull(4, 3, 5_000), weibull(8, 9, 5_000)).round().clip(1)
    assert 0.05 < suitability._gap_between_steps(sample_of_series(speeds)) < 0.25
    assert suitability._gap_between_steps(SAMPLE) == 1


def test_a_fits_intervals_are_asked_of_its_figures_at_the_hub(monkeypatch):
    analysis = analysis_of(
        WIND, height=10, hub_height=40, shear=0.5, density=1.2, intervals=True, resamples=100, **QUICK
    )
    monkeypatch.setattr(Resampling, "interval", lambda _, name, estimate, values: (estimate, np.median(values)))
    found = analysis.resampling.fit_intervals(analysis.best, analysis.site)
    found |= {f"measured {name}": pair for name, pair in analysis.observed_intervals(analysis.resampling).items()}
    turbine = analysis.curve
    expected = {
        "mean": 2 * WIND.mean(),
        "power_density": 0.6 * stats.weibull_min.moment(3, analysis.best.law.k, scale=2 * analysis.best.law.c),
        "measured mean": 2 * WIND.mean(),
        "measured power_density": 0.6 * 8 * (WIND**3).mean(),
        "measured annual_energy": 8.76 * np.interp(2 * WIND, turbine.speeds, turbine.powers, left=0, right=0).mean(),
    }
    for name, value in expected.items():
        assert found[name] == (pytest.approx(value), pytest.approx(value, rel=0.03))


def test_progress_counts_the_parts_done():
    analysis, seen = analysis_of(WIND, intervals=True, resamples=100, **QUICK), []
    periods(analysis.study, "season", seen.append)
    assert seen == [0.25, 0.5, 0.75, 1]
    analysis.resampling.prepare([analysis.best], seen.append)
    assert seen[4:] == pytest.approx(np.arange(1, 101) / 100)


def test_the_shear_towards_a_hub_is_that_of_the_levels_around_it():
    shear = MeasuredShear(0.19, (20, 40, 80), (5, 6, 6.5), 100)
    assert shear.towards(30).exponent == pytest.approx(math.log2(6 / 5))
    assert shear.towards(50).exponent == pytest.approx(math.log2(6.5 / 6))
    assert shear.towards(10).exponent == shear.towards(100).exponent == 0.19
    assert measure_shear({10: np.full(9, 5.0), 20: np.full(9, 6.0)}) is None


@pytest.mark.parametrize("hub", [12, 18, 40])
def test_the_turbines_offered_for_a_tower_are_ever_smaller(hub):
    rotors, widest = [turbine.rotor_diameter for turbine in turbines_for(hub)], 1.2 * hub
    known = [turbine.rotor_diameter for turbine in library().values() if turbine.rotor_diameter]
    assert 3 <= len(rotors) <= 4
    for rotor in rotors:
        assert rotor == max(one for one in known if one <= widest)
        widest = 0.65 * rotor


@pytest.mark.parametrize(("seen", "is_confirmed"), [(0.85, True), (0.75, False)])
def test_a_storm_is_confirmed_by_a_cup_nearly_as_far_above_its_own_mean(seen, is_confirmed):
    top, low = WIND.copy(), 0.7 * WIND
    top.iloc[500:512] = np.linspace(33, 36, 12)
    low.iloc[500:512] = seen * 0.7 * top.iloc[500:512]
    data = result(pd.DataFrame({"Speed 80m": top, "Speed 10m": low}), **QUICK)
    assert ("confirms" in warning(data, "extreme_readings")["message"]) == is_confirmed


@pytest.mark.parametrize(("count", "is_minor"), [(6, True), (24, False)])
def test_extremes_are_a_warning_from_a_tenth_of_the_power(count, is_minor):
    speeds = np.append(WIND, np.linspace(33, 36, count))
    (notice,) = (one for one in analysis_of(speeds, **QUICK).study.notices if one.code == "extreme_readings")
    assert notice.effect.power_density == pytest.approx(100 * ((WIND**3).mean() / (speeds**3).mean() - 1))
    assert (notice.minor, "(above " in notice.message) == (is_minor, True)


@pytest.mark.parametrize(("count", "is_few"), [(49, True), (50, False)])
def test_few_readings(count, is_few):
    assert ("few_readings" in codes(result(WIND.to_numpy()[:count], **QUICK))) == is_few


@pytest.mark.parametrize(
    ("step", "lowest", "c", "is_advised"),
    [(2, 0, 5, True), (0.5, 0, 12, False), (0.1, 1.5, 5, True), (0.1, 0, 1, False), (0.1, 0.5, 9, False)],
)
def test_the_censored_fit_is_advised_where_steps_or_calms_move_k(step, lowest, c, is_advised):
    speeds = step * np.rint(weibull(2, c, 5_000) / step)
    data = result(np.where(speeds < lowest, 0, speeds), estimators=["mlm", "censored"])
    assert ("censored_recommended" in codes(data)) == is_advised


@pytest.mark.parametrize(("shear", "cause"), [(0.5, "trees"), (-0.1, "crest")])
def test_an_unusual_shear_has_its_likely_cause(shear, cause):
    assert cause in warning(result(WIND, height=10, hub_height=80, shear=shear, **QUICK), "shear_unusual")["message"]


@pytest.mark.parametrize(("known", "said", "is_minor"), [(1, False, True), (0.95, True, True), (0.8, True, False)])
def test_a_density_that_is_known_for_part_of_the_readings(known, said, is_minor):
    densities = np.where(np.arange(len(WIND)) < known * len(WIND), RNG.normal(1.1, 0.01, len(WIND)), np.nan)
    data = result(pd.DataFrame({"Speed": WIND, "Air density (kg/m3)": densities}), density="file", **QUICK)
    found = warning(data, "density_from_file")
    assert (f"known for {known:.0%}" in found["message"], found["minor"]) == (said, is_minor)


def test_the_figures_that_a_project_keeps_are_the_results():
    analysis = analysis_of(WIND, height=10, hub_height=80, **QUICK)
    data, kept = result(WIND, height=10, hub_height=80, **QUICK), headline_figures(analysis)
    assert kept["extreme_wind"] == pytest.approx(data["extreme_wind"]["speed"])
    assert kept["c"] == pytest.approx(data["fits"]["mom"]["c"])


def test_a_periods_yield_is_that_of_its_readings_at_the_hub():
    analysis = analysis_of(WIND, height=10, hub_height=40, shear=0.5, **QUICK)
    march, curve = cases_at_the_hub(analysis, "month")[2], analysis.curve
    powers = np.interp(2 * WIND["2021-03"], curve.speeds, curve.powers, left=0, right=0)
    assert march.observed_yield.annual_energy == pytest.approx(8.76 * powers.mean())


def test_columns_of_shares_are_pooled_by_the_days_of_their_months():
    table = "Speed (m/s),Jan (%),Feb (%)\n0-2,10,40\n2-4,20,30\n4-6,30,20\n6-8,40,9\n"
    whole = whole_record(analysis_of(read_text(table), **QUICK).study)
    assert whole.observed.mean == pytest.approx((31 * 5 + 28.25 * 293 / 99) / 59.25)


@pytest.mark.parametrize(
    ("tied", "words"),
    [(["mom"], "it: Moments."), (["mom", "lsm"], "after it except Rayleigh"), ([], "No other")],
)
def test_ties_are_told_by_the_shorter_list(tied, words):
    assert words in verdict._ties(tied, ["mlm", "mom", "lsm", "rayleigh"])


@pytest.mark.parametrize(("highest", "storm"), [(18, None), (20, 40), (24, 48)])
def test_without_a_fifty_year_wind_the_highest_reading_at_the_hub_bounds_the_class(monkeypatch, highest, storm):
    monkeypatch.setattr(conditions, "extreme_wind", lambda _: "There is none.")
    analysis = analysis_of(np.append(weibull(2, 3, 500), highest), height=10, hub_height=40, shear=0.5, **QUICK)
    assert conditions.iec_class(analysis) == classify(analysis.mean, storm, None)


def test_a_short_record_is_told_in_days():
    assert "covers 90 days" in warning(result(WIND[:"2021-03"], **QUICK), "short_record")["message"]


def test_readings_in_reverse_are_put_in_time_order():
    readings = read(WIND[:"2021-01"][::-1]).data
    assert readings.speeds[time_order(readings)] == pytest.approx(WIND[:"2021-01"].to_numpy())


@pytest.mark.parametrize(("cut_out", "last"), [(25, 25), (20, 20)])
def test_a_measured_curve_is_held_to_its_cut_out(cut_out, last):
    turbine = _turbine("own", [3, 10, 20], [0, 90, 100], cut_out, name="Own", rated_power=100)
    assert (turbine.speeds[-1], turbine.powers[-1], len(turbine.notices)) == (last, 100, int(cut_out > 20))
