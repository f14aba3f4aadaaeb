import numpy as np
import pandas as pd
import pytest

from tests.helpers import SAMPLES, hourly, html_text, pdf_pages, result, weibull
from weibull_core.api import analysis_of
from weibull_core.batch import for_a_report, for_each_file
from weibull_core.fitting.registry import REGISTRY
from weibull_core.render.files import rendered
from weibull_core.views.results import overlay
from weibull_core.views.sites import by_name, comparison_report, monthly_views, rank_views, wind_charts
from windfit.cli import main

WINDS = {"<b>ridge": weibull(2.4, 9, 24 * 70, seed=1).round(2), "valley": weibull(1.6, 5, 24 * 70, seed=2).round(2)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sites")
    for (name, speeds), height in zip(WINDS.items(), (60, 10), strict=True):
        (folder / f"{name}.csv").write_text(hourly(speeds, name=f"Speed at {height} m (m/s)"))
    (folder / "words.txt").write_text("No wind here.")
    return folder


@pytest.fixture(scope="module")
def sites(folder):
    return by_name(for_each_file(for_a_report, sorted(folder.iterdir()), None, None, {}))


def test_each_site_is_drawn_at_its_own_height(sites):
    curves, powers = wind_charts(sites)
    assert [trace.name for trace in curves.traces] == ["<b>ridge, 60 m", "valley, 10 m"]
    for speeds, curve, bar, months in zip(
        WINDS.values(), curves.traces, powers.traces, monthly_views(sites)[0].traces, strict=True
    ):
        assert np.sum(curve.y[1:] * curve.x[1:] * np.diff(curve.x)) / 100 == pytest.approx(speeds.mean(), 0.03)
        assert bar.x[0] == pytest.approx(0.6125 * np.mean(speeds**3))
        assert months.y[:2] == pytest.approx([speeds[:744].mean(), speeds[744:1416].mean()])
        assert np.isnan(months.y[2:]).all()  # March has 11 days


def test_the_mean_rank_is_that_of_each_site_s_rmse(folder, sites):
    fits = [result(folder / f"{name}.csv")["fits"].items() for name in WINDS]
    errors = pd.DataFrame([{REGISTRY[key].title: fit["metrics"]["rmse"] for key, fit in site} for site in fits]).round(
        10
    )
    table = rank_views(sites)[1]
    lowest, highest = (errors.rank(axis=1, method=method).mean() for method in ("min", "max"))
    assert all(lowest[name] <= mean <= highest[name] for name, mean, *_ in table.rows)
    assert len(table.rows) == errors.shape[1] and sum(row[3] for row in table.rows) == 2


def test_the_report_keeps_warnings_failures_and_users_text(folder, sites, tmp_path):
    assert main(["batch", str(folder), "--output", str(tmp_path / "sites.pdf")]) == 0
    html = rendered(comparison_report(sites), "html")
    for text in (pdf_pages((tmp_path / "sites.pdf").read_bytes())[0], html_text(html)):
        assert all(
            words in " ".join(text.split()) for words in ("<b>ridge", "under a year", "Not compared", "heights differ")
        )
    assert b"<b>ridge" not in html
    assert rendered(comparison_report(sites), "tex").count(rb"\caption{Estimators by site}") == 1


def test_sites_of_one_name_are_told_apart(sites):
    assert list(by_name([sites["valley"]] * 2)) == ["1. valley", "2. valley"]


def test_the_histogram_s_bars_and_calms_hold_all_the_time_and_meet_the_best_curve():
    bars, calms, best, *_ = overlay(analysis_of(SAMPLES / "sand-point.csv", hub_height=80)).traces
    speeds = pd.read_csv(SAMPLES / "sand-point.csv").filter(like="speed").squeeze()
    assert calms.y @ calms.widths == pytest.approx(100 * (speeds == 0).mean())
    assert bars.y @ bars.widths == pytest.approx(100 * (speeds > 0).mean())
    stacked = bars.y + np.pad(calms.y, (0, len(bars.y) - len(calms.y)))
    assert np.abs(stacked - np.interp(bars.x, best.x, best.y)).max() < 0.1 * stacked.max()
