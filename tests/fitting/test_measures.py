import numpy as np
import pytest
from scipy import stats

from tests.helpers import codes, result, weibull
from weibull_core import read


def test_measures_follow_their_definitions():
    speeds = weibull(2, 5, 400) + 0.3
    fit = result(speeds, class_width=1)["fits"]["mlm"]
    law = stats.weibull_min(fit["k"], scale=fit["c"])
    counts = np.bincount(speeds.astype(int))
    y, x, classes = counts / 400, np.diff(law.cdf([*range(len(counts)), np.inf])), len(counts)
    squares, likelihood = ((y - x) ** 2).sum(), counts @ np.log(x)
    last = np.flatnonzero(400 * x >= 5)[-1]
    last += 400 * x[last + 1 :].sum() >= 5
    pearson = stats.chisquare(
        [*counts[:last], counts[last:].sum()], 400 * np.array([*x[:last], x[last:].sum()]), ddof=2
    )
    gap = stats.kstest(speeds, law.cdf, method="asymp")
    assert fit["metrics"] == pytest.approx(
        {
            "rmse": np.sqrt(squares / classes),
            "mae": np.abs(y - x).mean(),
            "relative_rmse": 100 * np.sqrt(squares / classes) / y.mean(),
            "r2": 1 - squares / ((y - y.mean()) ** 2).sum(),
            "reduced_chi2": squares / (classes - 2),
            "pearson_chi2": pearson.statistic,
            "pearson_p": pearson.pvalue,
            "ks_d": gap.statistic,
            "ks_p": gap.pvalue,
            "mean_error": 100 * (law.mean() / speeds.mean() - 1),
            "power_density_error": 100 * (law.moment(3) / (speeds**3).mean() - 1),
            "log_likelihood": likelihood,
            "aic": 4 - 2 * likelihood,
            "bic": 2 * np.log(400) - 2 * likelihood,
        }
    )


def test_the_largest_gap_is_exact_on_a_long_record():
    speeds = weibull(2, 7, 60_000)
    for fit in result(speeds, estimators=["mlm", "pdm", "rayleigh", "lsm_binned"])["fits"].values():
        gap = stats.kstest(speeds, stats.weibull_min(fit["k"], scale=fit["c"]).cdf).statistic
        assert fit["metrics"]["ks_d"] == pytest.approx(gap)


def test_coarse_readings_are_compared_at_the_recording_edges():
    speeds = np.maximum(weibull(2, 7, 5_000).round(), 1)
    fit = result(speeds)["fits"]["mom"]
    edges = np.arange(0.5, speeds.max() + 1)
    gaps = (speeds[:, None] < edges).mean(axis=0) - stats.weibull_min.cdf(edges, fit["k"], scale=fit["c"])
    assert fit["metrics"]["ks_d"] == pytest.approx(np.abs(gaps).max())


def test_measures_that_need_n_wait_for_it(tetouan):
    assert not {"aic", "bic", "ks_p", "pearson_chi2"} & result(tetouan)["fits"]["mmlm"]["metrics"].keys()
    assert "measure_unavailable" in codes(result(tetouan, measure="aic"))
    assert "aic" in result(read(tetouan.source.content), readings=17_520)["fits"]["mmlm"]["metrics"]


@pytest.mark.parametrize(
    ("measure", "exact"),
    [("power_density_error", {"epf_exact", "eem", "wasp"}), ("mean_error", {"mom", "em", "pdm", "lmom", "rayleigh"})],
)
def test_an_error_that_is_zero_by_construction_wins_nothing(sand_point, measure, exact):
    data = result(sand_point, measure=measure)
    for key in exact:
        assert data["fits"][key]["metrics"][measure] == pytest.approx(0, abs=1e-8)
        assert measure in data["fits"][key]["by_construction"]
    assert not exact & set(data["ranking"])
    errors = [abs(data["fits"][key]["metrics"][measure]) for key in data["ranking"]]
    assert errors == pytest.approx(sorted(errors))


def test_the_highest_r2_wins(sand_point):
    data = result(sand_point, measure="r2")
    assert data["fits"][data["best"]]["metrics"]["r2"] == max(fit["metrics"]["r2"] for fit in data["fits"].values())
