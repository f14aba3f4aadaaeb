import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from tests.helpers import DATA, KNOT, codes, lines, read_text, result, weibull
from weibull_core import WindfitError, from_summary, read

CASES = json.loads((DATA / "fits.json").read_text())
samples = st.builds(weibull, st.floats(1.1, 5), st.floats(2, 9), st.integers(30, 400), st.integers(0, 10**6))


def parameters(fits):
    return {(key, name): value for key, fit in fits.items() for name, value in fit["at_measured_height"].items()}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["column"])
def test_reference_fits(case):
    fits = result(read(DATA / case["file"], column=case["column"]), class_width=case.get("class_width"))["fits"]
    for key, expected in case["fits"].items():
        assert {name: fits[key][name] for name in expected} == pytest.approx(expected, rel=2e-4), key


@given(samples)
def test_mlm_agrees_with_scipy(speeds):
    k, _, c = stats.weibull_min.fit(speeds, floc=0)
    fit = result(speeds)["fits"]["mlm"]
    assert (fit["k"], fit["c"]) == pytest.approx((k, c), rel=1e-3)


def test_ties_change_nothing_in_lmom_and_lsm():
    speeds = np.ceil(weibull(2, 7, 500))
    fits = result(speeds)["fits"]
    first, second = stats.lmoment(speeds, order=[1, 2])
    assert fits["lmom"]["k"] == pytest.approx(-math.log(2) / math.log(1 - second / first))
    shares = (stats.rankdata(speeds) - 0.3) / 500.4
    assert fits["lsm"]["k"] == pytest.approx(stats.linregress(np.log(speeds), np.log(-np.log(1 - shares))).slope)


@pytest.mark.parametrize("speeds", [np.random.default_rng(1).uniform(1, 9, 300), weibull(1.5, 5, 300) + 1])
def test_modified_weibull_is_the_bounded_regression(speeds):
    speeds = np.sort(speeds)
    heights = np.log(-np.log(1 - (np.arange(1, 301) - 0.3) / 300.4))
    design = np.column_stack([np.ones(300), np.log(speeds), speeds])
    log_a, b, rate = optimize.lsq_linear(design, heights, ([-np.inf, 0, 0], np.inf), method="bvls").x
    fit = result(speeds)["fits"]["mwd"]
    assert (fit["a"], fit["b"], fit["lambda"]) == pytest.approx((math.exp(log_a), b, rate))
    assert bool(fit["notes"]) == (rate == 0)


@given(samples, st.floats(0.3, 3))
def test_scaling_multiplies_c_and_keeps_k(speeds, factor):
    plain, scaled = result(speeds, class_width=0.5)["fits"], result(speeds * factor, class_width=0.5 * factor)["fits"]
    for key in plain.keys() - {"mwd"}:
        assert (scaled[key]["k"], scaled[key]["c"]) == pytest.approx(
            (plain[key]["k"], factor * plain[key]["c"]), rel=1e-5
        )
    assert scaled["mwd"]["mean"] == pytest.approx(factor * plain["mwd"]["mean"], rel=1e-5)


@given(samples, st.randoms(use_true_random=True))
def test_row_order_does_not_matter(speeds, random):
    shuffled = random.sample(list(speeds.round(1)), len(speeds))
    assert parameters(result(shuffled)["fits"]) == parameters(result(speeds.round(1))["fits"])


@given(st.lists(st.integers(1, 900), min_size=5, max_size=14))
def test_counts_and_percent_give_one_fit(counts):
    def fits(name, scale):
        return result(read_text(lines(f"Speed,{name}", *(f"{i}-{i + 1},{n * scale}" for i, n in enumerate(counts)))))[
            "fits"
        ]

    assert parameters(fits("%", 100 / sum(counts))) == pytest.approx(parameters(fits("Count", 1)), rel=1e-5, abs=1e-9)


def test_uneven_classes():
    edges = np.array([0, 1, 2, 3, 4, 6, 8, 12, 16, 40])
    shares = np.diff(stats.weibull_min.cdf(edges, 2.2, scale=6))
    rows = [f"{low}-{high},{share:.12f}" for low, high, share in zip(edges, edges[1:], shares, strict=False)]
    fits = result(read_text(lines("Speed,Frequency", *rows)))["fits"]
    for key in ("lsm_binned", "censored"):
        assert (fits[key]["k"], fits[key]["c"]) == pytest.approx((2.2, 6), rel=1e-4)


def test_a_table_points_to_the_estimators_that_suit_it(tetouan):
    unavailable = result(tetouan)["unavailable"]
    assert unavailable.keys() == {"mlm", "lsm"}
    assert "mmlm" in unavailable["mlm"]
    assert "lsm_binned" in unavailable["lsm"]


def test_one_estimator_fails_and_the_others_go_on():
    data = result(weibull(2, 5, 200), class_width=50)
    assert "one class" in data["unavailable"]["mmlm"]
    assert "mlm" in data["fits"]


@given(st.lists(st.sampled_from([0, 1e-9, 0.1, 5, 5.0001, 5.0002, 7, 98, 149]) | st.floats(0, 150), max_size=30))
def test_any_speeds_give_finite_fits_or_our_error(speeds):
    try:
        data = result(speeds, hub_height=100, other_laws=True)
    except WindfitError:
        return
    for fit in data["fits"].values():
        assert all(isinstance(fit[key], float) for key in ("mean", "power_density", "energetic_speed"))


@pytest.mark.parametrize(
    ("speeds", "cause"),
    [([], "empty"), ([np.nan] * 9, "empty"), ([0] * 50, "calm"), ([4.2] * 50, "constant"), ([3, 4, 5], "too short")],
)
def test_unusable_data_name_the_cause(speeds, cause):
    with pytest.raises(WindfitError, match=cause):
        result(speeds)


@pytest.mark.parametrize(
    ("k", "flagged"), [(2, set()), (6, {"pdm"}), (0.8, {"pdm", "mepf", "em", "lysen", "mom_approx"})]
)
def test_approximations_are_flagged_outside_their_range(k, flagged):
    fits = result(weibull(k, 3, 20_000))["fits"]
    assert {key for key, fit in fits.items() if any("range" in note for note in fit["notes"])} == flagged


def test_calms_are_left_out_of_the_fit_and_kept_in_the_site_model():
    speeds = weibull(2, 7, 5_000)
    plain, with_calms = result(speeds), result(np.append(speeds, np.zeros(1_250)))
    assert with_calms["input"]["n_calm"] == 1_250
    assert with_calms["fits"]["mlm"]["k"] == plain["fits"]["mlm"]["k"]
    assert with_calms["fits"]["mlm"]["power_density"] == pytest.approx(0.8 * plain["fits"]["mlm"]["power_density"])
    assert with_calms["observed"]["mean"] == pytest.approx(0.8 * speeds.mean())


def test_the_calm_threshold_is_inclusive():
    data = result(pd.Series([0.1 + 0.2, 0.3, 0.4, 2, 3, 4, 5]), calm_threshold=0.3)
    assert data["input"]["n_calm"] == 2
    assert data["observed"]["mean"] == pytest.approx(15 / 7)


@pytest.mark.parametrize("rounded_first", [True, False])
def test_censored_recovers_the_law_behind_whole_knots(rounded_first):
    knots = weibull(1.8, 4, 100_000) / KNOT
    logged = np.where((np.rint(knots) if rounded_first else knots) < 3, 0, np.rint(knots))
    data = result(logged, unit="knots")
    fit = data["fits"]["censored"]
    assert (fit["k"], fit["c"]) == pytest.approx((1.8, 4), rel=0.01)
    assert fit["mean"] == pytest.approx(fit["c"] * math.gamma(1 + 1 / fit["k"]))
    assert data["fits"]["mlm"]["k"] > 2.2
    assert "censored_recommended" in codes(data)


def test_censored_is_not_recommended_for_fine_data():
    assert "censored_recommended" not in codes(result(weibull(1.8, 4, 20_000).round(2)))


def test_censored_agrees_with_scipy_on_a_table_with_an_open_class():
    counts = [12, 40, 55, 30, 25]
    record = read_text(lines("Speed,Count", "0-2,12", "2-4,40", "4-6,55", "6-8,30", ">8,25"))
    intervals = np.repeat([[0, 2], [2, 4], [4, 6], [6, 8], [8, np.inf]], counts, axis=0)
    k, _, c = stats.weibull_min.fit(stats.CensoredData(interval=intervals), floc=0)
    fit = result(record)["fits"]["censored"]
    assert (fit["k"], fit["c"]) == pytest.approx((k, c), rel=1e-4)


def test_censored_on_continuous_readings_with_a_starting_speed():
    speeds = weibull(2, 5, 50_000)
    fit = result(np.where(speeds < 1.2, 0, speeds))["fits"]["censored"]
    assert (fit["k"], fit["c"]) == pytest.approx((2, 5), rel=0.01)


def test_summary_input_runs_what_it_allows():
    law = stats.weibull_min(2.4, scale=7)
    by_sd = result(from_summary(mean=law.mean(), sd=law.std()))
    assert by_sd["fits"].keys() == {"mom", "mom_approx", "em", "lysen", "rayleigh"}
    assert "power density" in by_sd["unavailable"]["pdm"]
    by_power = result(from_summary(mean=law.mean(), power_density=0.55 * law.moment(3), density=1.1))
    assert by_power["fits"].keys() == {"pdm", "epf_exact", "mepf", "rayleigh"}
    for fit in (by_sd["fits"]["mom"], by_power["fits"]["epf_exact"], result(from_summary(k=2.4, c=7))["fits"]["given"]):
        assert (fit["k"], fit["c"], fit["mean"]) == pytest.approx((2.4, 7, law.mean()))


@pytest.mark.parametrize(
    "figures", [{"k": 2}, {"mean": 5, "k": 2, "c": 6}, {"mean": 8, "power_density": 100}, {"mean": -1}]
)
def test_impossible_summaries_are_refused(figures):
    with pytest.raises(WindfitError):
        from_summary(**figures)
