"""The answer uses the file's own heights and air, and each doubt has its size and its remedy."""

import io
import json
import math
import zipfile

import numpy as np
import pandas as pd
import pytest

from benchmarks.winds import correlated_weibull
from tests.helpers import codes, hourly, read_text, result, warning
from weibull_core import WindfitError, analyse, read
from windfit.cli import main

WIND = 1 + correlated_weibull(np.random.default_rng(0), 3_000, 0.9)
# The exponent is 0.3 up to 60 m, and 0.1 above.
PROFILE = {40: (40 / 60) ** 0.3, 60: 1, 100: (100 / 60) ** 0.1}
CUPS = {f"Speed {height} m (m/s)": (WIND * factor).round(3) for height, factor in PROFILE.items()}
AIR = {"Temperature (°C)": np.resize([19.0, 21], 3_000), "Pressure (hPa)": np.resize([849.0, 851], 3_000)}
AT_SENSORS = 85_000 / 287.05 / 293.15


def mast(**columns):
    (name, speeds), *others = columns.items()
    return read_text(hourly(speeds, name=name, **dict(others)))


@pytest.mark.parametrize(("hub", "height"), [(None, 100), (60, 60), (48, 40), (50, 60), (77, 60), (78, 100), (5, 40)])
def test_the_cup_nearest_the_hub_is_fitted(hub, height):
    data = result(mast(**CUPS), hub_height=hub, shear=0)
    assert data["input"]["column"] == f"Speed {height} m (m/s)"
    assert data["observed"]["mean"] == pytest.approx(WIND.mean() * PROFILE[height], rel=1e-4)


def test_a_chosen_column_and_a_sparse_cup_are_left_alone():
    assert result(mast(**CUPS), hub_height=60, column="Speed 40 m (m/s)")["input"]["height"] == 40
    sparse = CUPS | {"Speed 60 m (m/s)": np.where(np.arange(3_000) < 900, WIND, np.nan)}
    assert result(mast(**sparse), hub_height=60)["input"]["height"] == 40


@pytest.mark.parametrize(("hub", "exponent", "span"), [(50, 0.3, 1.5), (90, 0.1, 100 / 60)])
def test_the_measured_shear_is_that_of_the_levels_around_the_hub(hub, exponent, span):
    outcome = analyse(mast(**CUPS), hub_height=hub, shear="measured")
    data = outcome.to_dict()
    assert data["observed"]["mean"] == pytest.approx(WIND.mean() * (hub / 60) ** exponent, rel=1e-4)
    assert data["measured_shear"]["at_hub"]["sd"] == pytest.approx(math.hypot(0.03, 0.028 / math.log(span)))
    assert f"{exponent:.3f} (measured)" in " ".join(str(outcome).split())
    assert "shear_assumed" not in codes(data)


def test_above_the_mast_it_is_the_slope_over_all_levels():
    slope = np.polyfit(np.log(list(PROFILE)), np.log(list(PROFILE.values())), 1)[0]
    assert result(mast(**CUPS), hub_height=150, shear="measured")["settings"]["shear"] == pytest.approx(slope, abs=1e-4)


def test_close_heights_are_one_level_and_give_no_shear():
    record = mast(**{"Speed 80 m (m/s)": WIND.round(2), "Speed 80.2 m (m/s)": (0.98 * WIND).round(2)})
    data = result(record, merge_booms=True)
    assert (data["measured_shear"], data["observed"]["mean"]) == (None, pytest.approx(0.99 * WIND.mean(), rel=1e-3))
    with pytest.raises(WindfitError, match=r"two or more heights.*as a number"):
        result(record, hub_height=100, shear="measured")


def test_density_is_carried_to_the_hub():
    # Integrate dp/dz = −ρg in steps of 1 cm, apart from the closed form.
    kelvins = 293.15 - 0.0065 * np.arange(0.005, 148, 0.01)
    expected = 85_000 * np.exp(-9.80665 / 287.05 * (0.01 / kelvins).sum()) / 287.05 / kelvins[-1]
    data = result(mast(**CUPS, **AIR), hub_height=150, density="file")
    assert (data["measured_density"], data["settings"]["density"]) == pytest.approx((AT_SENSORS, expected), rel=1e-4)
    # The ICAO standard atmosphere has 1.1117 kg/m³ at 1,000 m.
    assert result(WIND, hub_height=100, elevation=900)["settings"]["density"] == pytest.approx(1.1117, abs=2e-4)
    assert result(WIND, hub_height=100, density=1.1)["settings"]["density"] == 1.1


def doubtful_mast():
    stuck = WIND.round(2)
    stuck[500:800] = 0.55
    return mast(**{"Speed 40 m (m/s)": stuck, "Speed 20 m (m/s)": (WIND / 2**0.3).round(2)}, **AIR)


@pytest.mark.parametrize("code", ["shear_assumed", "density_assumed", "dead_sensor"])
def test_a_remedy_moves_the_figures_by_the_effect(code):
    record, options = doubtful_mast(), {"hub_height": 100, "clean": "none", "column": "Speed 40 m (m/s)"}
    before = result(record, **options)
    doubt = warning(before, code)
    after = result(record, **options | doubt["remedy"])
    assert not doubt["minor"]
    for key in ("mean", "power_density"):
        assert 100 * (after["observed"][key] / before["observed"][key] - 1) == pytest.approx(doubt["effect"][key])


def test_the_largest_comes_first_and_a_small_one_is_a_note():
    data = result(doubtful_mast(), hub_height=100)
    sizes = [abs(one["effect"]["power_density"]) for one in data["warnings"] if one["effect"] and not one["minor"]]
    assert data["warnings"][0]["code"] == "shear_assumed"
    assert sizes == sorted(sizes, reverse=True)
    assert warning(result(doubtful_mast(), hub_height=41), "shear_assumed")["minor"]
    assert "shear_assumed" not in codes(result(doubtful_mast(), hub_height=100, shear=0.1))


def test_two_forms_of_one_speed_are_a_note_and_two_speeds_a_warning():
    forms = mast(**{"Speed (knots)": (WIND * 1.94384).round(), "Speed (mph)": (WIND * 2.23694).round(1)})
    rivals = warning(result(mast(**{"Speed A (m/s)": WIND, "Speed B (m/s)": 0.9 * WIND})), "column_chosen")
    assert warning(result(forms), "column_chosen")["minor"]
    assert (rivals["minor"], rivals["remedy"]) == (False, {"column": "Speed B (m/s)"})
    assert rivals["effect"] == pytest.approx({"mean": -10, "power_density": -27.1})


def test_a_trace_of_calms_gets_no_advice():
    assert "logged as calm" not in str(analyse(np.append(WIND, 0)))
    assert "logged as calm" in str(analyse(np.append(WIND, [0] * 30)))


def test_recommended_applies_every_remedy_and_lists_them(tmp_path, capsys):
    times = pd.date_range("2021-01-01", "2022-04-01", freq="3h")
    wind = pd.Series(np.resize(WIND, len(times)) * np.where(times.month < 4, 1.3, 1), times).round(2)
    cups = {"Speed 40 m N (m/s)": wind, "Speed 40 m S (m/s)": 1.02 * wind, "Speed 20 m (m/s)": 0.8 * wind}
    frame = pd.DataFrame(cups | {name: np.resize(values, len(times)) for name, values in AIR.items()}).round(2)
    frame.iloc[300:400, :3] = 7.77
    frame.to_csv(path := tmp_path / "mast.csv", index_label="Time")
    steps = {"clean": "all", "merge_booms": True, "weighting": "months", "shear": "measured", "density": "file"}
    assert main(["fit", str(path), "--hub-height", "90", "--recommended", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["settings"]["recommended"] == steps
    assert data["observed"] == result(path, hub_height=90, **steps)["observed"]
    assert "booms merged" in warning(data, "recommended")["message"]

    outcome = analyse(path, hub_height=90, recommended=True, shear=0.143, merge_booms=False)
    assert outcome.to_dict()["settings"]["recommended"].keys() == {"clean", "weighting", "density"}
    assert result(read(outcome.project())) == outcome.to_dict()


def test_the_brief_report_draws_what_could_move_the_answer():
    report = analyse(doubtful_mast(), hub_height=100).report(brief=True).decode()
    shear = f"+{100 * (2.5 ** (3 * 0.157) - 1):.0f}."
    for text in ("What could move this answer", "Shear not as measured", "Climate of the period", shear[:3]):
        assert text in report


def test_a_version_1_project_says_that_it_now_fits_another_cup():
    archive = zipfile.ZipFile(io.BytesIO(analyse(mast(**CUPS), hub_height=60).project()))
    manifest = json.loads(archive.read("windfit-project.json"))["sites"][0]
    del manifest["figures"], manifest["data"]["choices"]
    with zipfile.ZipFile(old := io.BytesIO(), "w") as copy:
        copy.writestr("windfit-project.json", json.dumps(manifest | {"version": 1}))
        copy.writestr("files/0", archive.read("files/0"))
    then = WIND.mean() * PROFILE[100] * 0.6**0.143
    assert f"the mean from {then:.4f}"[:-1] in warning(result(read(old.getvalue())), "result_changed")["message"]
