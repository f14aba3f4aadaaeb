"""Chosen estimators by period and height."""

import io
import math
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

from tests.helpers import KNOT, SAMPLES, codes, hourly, html_text, lines, read_text, result, warning, weibull
from weibull_core import analyse
from weibull_core.energy.library import library
from weibull_core.fitting.lookup import find_estimator
from weibull_core.fitting.registry import REGISTRY, WEIBULL_ESTIMATORS
from windfit.cli import main

# February is logged in whole knots, and the other months in hundredths.
SPEEDS = weibull(2, 7, 24 * 90).round(2) + 0.01
SPEEDS[744:1_416] = (SPEEDS[744:1_416] / KNOT).round() * KNOT
MONTHS = {"Jan": SPEEDS[:744], "Feb": SPEEDS[744:1_416], "Mar": SPEEDS[1_416:]}
SERIES = pd.Series(SPEEDS, pd.date_range("2021", periods=len(SPEEDS), freq="h"))
MAST = read_text(hourly(SPEEDS, name="Speed 60 m (m/s)", **{"Speed 20 m (m/s)": 0.7 * SPEEDS**1.05}))


def test_an_estimator_is_found_by_its_id_letters_or_name():
    usual = {
        "MLM": "mlm",
        "mmlm": "mmlm",
        "EPF": "pdm",
        "Energy pattern factor method": "pdm",
        "EMJ": "em",
        "gm": "lsm_binned",
    }
    assert {name: find_estimator(name) for name in usual} == usual
    for key in WEIBULL_ESTIMATORS:
        assert {
            find_estimator(name) for name in (key, REGISTRY[key].name, REGISTRY[key].short, *REGISTRY[key].aliases)
        } == {key}


def test_the_choice_holds_in_the_whole_report():
    outcome = analyse(SERIES, estimators="EPF,mlm", intervals=True, resamples=100)
    assert list(outcome.to_dict()["fits"]) == ["pdm", "mlm"]
    text = html_text(outcome.report())
    assert "Power density (energy pattern factor)" in text
    assert not [name for name in ("L-moments", "Justus", "Rayleigh", "Censored likelihood") if name in text]


def test_each_period_equals_its_readings_analysed_alone():
    data = result(SERIES, periods=True, height=10, hub_height=50)
    ranks = []
    for period, speeds in zip(data["periods"]["month"], MONTHS.values(), strict=True):
        alone = result(speeds, height=10, hub_height=50)
        assert (period["best"], period["ranking"]) == (alone["best"], alone["ranking"])
        assert period["observed"] == {key: alone["observed"][key] for key in period["observed"]}
        for key, fit in period["fits"].items():
            assert fit == {name: alone["fits"][key][name] for name in fit}
            assert fit.keys() >= {"metrics", "mean", "sd", "most_frequent_speed", "energetic_speed", "power_density"}
        ranks.append(alone["ranking"].index("mom") + 1)
    assert data["mean_ranks"]["month"]["mom"] == pytest.approx(np.mean(ranks))


def test_each_height_is_the_analysis_with_its_hub_there():
    options = {"shear": "measured", "periods": True, "estimators": ["mlm", "mom"], "turbine": "E-53/800"}
    data = result(MAST, heights=[15, 30, 90], **options)
    assert [one["column"][:8] for one in data["by_height"]] == ["Speed 20", "Speed 20", "Speed 60"]
    for index, entry in enumerate(data["by_height"]):
        hub = result(MAST, hub_height=entry["height"], **options)
        assert entry["wind_power_class"] == hub["wind_power_class"]
        assert entry["observed"] == {key: hub["observed"][key] for key in entry["observed"]}
        assert entry["fits"]["mlm"] == {key: hub["fits"]["mlm"][key] for key in entry["fits"]["mlm"]}
        assert data["periods"]["month"][1]["by_height"][index]["observed"]["mean"] == hub["periods"]["month"][1]["mean"]
        assert ("energy" in entry["unsupported"]) == (entry["height"] < 53 / 2)


def test_heights_warn_of_an_assumed_height_or_shear_without_a_hub():
    assert "height_assumed" in codes(result(SPEEDS, heights=[80]))
    assert warning(result(MAST, heights=[150]), "shear_assumed")["message"].startswith("At 150 m")


def test_the_workbook_s_long_table_and_its_wide_ones():
    content = analyse(SERIES, height=10, heights=[10, 40], shear=0.5, estimators=["mlm", "em"]).report("xlsx")
    long = pd.read_excel(io.BytesIO(content), "Long table", engine="openpyxl").query("Grouping == 'Month'")
    assert len(long) == (3 + 1) * 2 * (2 + 1)
    march = long.set_index(["Period", "Height (m)", "Short"]).sort_index().loc["Mar", 40, "MLM"]
    k, _, c = stats.weibull_min.fit(MONTHS["Mar"], floc=0)
    assert (march["Shape k"], march["Scale c (m/s)"]) == pytest.approx((k, 2 * c), rel=1e-4)
    rows = list(openpyxl.load_workbook(io.BytesIO(content))["Mean speed by month"].values)
    assert rows[0] == ("Month", "Height (m)", "Data", "MLM", "EMJ")
    assert rows[8][:3] == ("Whole record", 40, pytest.approx(2 * SPEEDS.mean()))


def test_columns_of_months_without_a_total_are_pooled_by_their_days():
    table = read_text(lines("Speed (m/s),Jan (%),Feb (%)", "0-2,50,20", "2-4,30,30", "4-6,20,50"))
    rows = (
        analyse(table, estimators=["mom"])
        .tables()["Mean speed (m/s) by column at the measured height"]
        .decode()
        .splitlines()
    )
    assert rows[-1].startswith("All columns")
    assert float(rows[-1].split(",")[1]) == pytest.approx((31 * 2.4 + 28.25 * 3.6) / 59.25)


def test_the_log_law():
    data = result(SPEEDS, height=10, hub_height=80, heights=[30], roughness=0.1)
    assert data["observed"]["mean"] == pytest.approx(SPEEDS.mean() * math.log(800) / math.log(100))
    assert data["by_height"][0]["observed"]["mean"] == pytest.approx(SPEEDS.mean() * math.log(300) / math.log(100))
    assert 8 ** data["settings"]["shear"] == pytest.approx(math.log(800) / math.log(100))
    assert data["settings"]["roughness"] == 0.1
    assert "terrain_of_the_cup" in codes(data)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--estimators mlm,weibul", r"no estimator .*mlm \(MLM\)"),
        ("--roughness 10 --hub-height 80", "not below the measurement height"),
        ("--roughness 2 --heights 1,50", "not below the hub height"),
        ("--roughness 0.1 --shear 0.2", "only one"),
        ("--heights 10,high", "height must be a number"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(flags, cause, capsys):
    assert main(["fit", str(SAMPLES / "tetouan.csv"), *flags.split()]) == 2
    assert re.search(cause, capsys.readouterr().err)


def test_a_rotor_that_would_reach_the_ground_gives_no_energy_and_a_small_one_gives_kwh():
    pole = analyse(SAMPLES / "sand-point.csv", hub_height=18, intervals=True, resamples=100, estimators=["mom"])
    reason = pole.to_dict()["unsupported"]["net_energy"]
    assert "MWh" not in str(pole) + html_text(pole.report(brief=True))
    offered = reason.rstrip(".").split("such as ")[1].split(", ")
    assert all(library()[key].rotor_diameter / 2 < 18 for key in offered)
    small = analyse(SAMPLES / "sand-point.csv", hub_height=18, turbine=offered[-1])
    assert not small.to_dict()["unsupported"]
    shown = float(re.search(r"P50: ([\d,]+) kWh", str(small))[1].replace(",", ""))
    assert shown == pytest.approx(1000 * small.to_dict()["net_energy"]["p50"], rel=0.005)
    assert not result(SAMPLES / "sand-point.csv")["unsupported"]
