import io
import json
import random
import zipfile

import numpy as np
import pandas as pd
import pytest

from tests.helpers import DATA, KNOT, SAMPLES, codes, hourly, lines, result, weibull, workbook_bytes
from weibull_core import WindfitError, analyse, from_summary, limits, read
from windfit.cli import main

MANIFEST = "windfit-project.json"
RELEASED = DATA / "version-1.windfit"
SETTINGS = {
    "column": "Spd40mS",
    "unit": "knots",
    "hub_height": 90,
    "shear": 0.21,
    "density": 1.18,
    "calm_threshold": 0.3,
    "start": "2021-01-03",
    "measure": "ks_d",
    "clean": "all",
    "merge_booms": True,
    "loss": {"wakes": 7},
    "uncertainty": {"sensor": 3},
    "sectors": 16,
    "site_name": "Hill =1+1",
    "author": "Wind team",
    "notes": "Two\nlines",
}


@pytest.fixture
def work(tmp_path):
    """The arguments of an analysis with two logger files, a log, a reference and a power curve."""
    daily = weibull(2, 6, 1_096).round(2) + 0.5
    wind = (np.repeat(daily[731:911], 4) * np.random.default_rng(1).uniform(1.7, 2.3, 720)).round(2)
    others = {"Spd40mS": (0.99 * wind).round(2), "Dir38m": np.arange(720) * 37 % 360}
    header, *rows = hourly(wind, step="6h", name="Spd40mN", **others).splitlines()
    files = {
        "winter.csv": lines(header, *rows[:360]),
        "spring.csv": lines(header, *rows[360:]),
        "log.csv": lines("Sensor,Start,Stop,Reason", "All,2021-02-01,2021-02-04,Ice"),
        "station.csv": hourly(daily, "2019-01-01", "D"),
        "curve.csv": lines("Wind speed (m/s),Power (kW)", "3,0", "12,900", "25,900"),
    }
    paths = [tmp_path / name for name in files]
    for path in paths:
        path.write_text(files[path.name])
    return {"source": paths[:2], "exclude": paths[2], "reference": paths[3], "turbine": paths[4], **SETTINGS}


def changed(change, members=None, project=RELEASED):
    with zipfile.ZipFile(project) as old, zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        contents = {name: old.read(name) for name in old.namelist()}
        change(manifest := json.loads(contents[MANIFEST]))
        for name, content in (contents | {MANIFEST: json.dumps(manifest)} | (members or {})).items():
            new.writestr(name, content)
    return output.getvalue()


def test_a_project_opens_to_the_identical_result_without_its_files(work, tmp_path):
    outcome = analyse(**work, save=tmp_path / "site.windfit")
    with zipfile.ZipFile(tmp_path / "site.windfit") as archive:
        assert {archive.read(name) for name in archive.namelist()} >= {path.read_bytes() for path in work["source"]}
    for path in tmp_path.glob("*.csv"):
        path.unlink()
    again = analyse(tmp_path / "site.windfit")
    assert again.to_dict() == outcome.to_dict()
    assert again.report(brief=True) == outcome.report(brief=True)
    assert again.project() == outcome.project()


def test_a_version_1_project_opens_whole(work):
    data, expected = result(RELEASED), result(**work)
    assert data["input"]["sha256"] == expected["input"]["sha256"]
    assert data == expected
    assert b"Hill =1+1" in analyse(RELEASED).report(brief=True)


@pytest.mark.parametrize(
    "given", [{"shear": 0.143}, {"column": "Spd40mN", "merge_booms": False}, {"height": 30}, {"reference": None}]
)
def test_arguments_override_a_project_even_at_their_defaults(work, given):
    assert result(RELEASED, **given) == result(**work | given)


def test_flags_override_a_project_and_save_it_again(work, tmp_path, capsys):
    flags = ["--hub-height", "120", "--no-merge-booms", "--exclude", "none", "--save", str(tmp_path / "new.windfit")]
    assert main(["fit", str(RELEASED), "--json", *flags]) == 0
    expected = result(**work | {"hub_height": 120, "merge_booms": False, "exclude": None})
    assert json.loads(capsys.readouterr().out) == expected == result(tmp_path / "new.windfit")


@pytest.mark.parametrize("record", [from_summary(mean=6, sd=3, height=30), read(SAMPLES / "tetouan.csv")])
def test_tables_and_summary_figures_are_saved_too(record):
    outcome = analyse(record, hub_height=70)
    assert result(read(outcome.project())) == outcome.to_dict()


def test_an_array_has_no_file_to_save():
    with pytest.raises(WindfitError, match="CSV first"):
        analyse(pd.Series(weibull(2, 7, 100))).project()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (RELEASED.read_bytes()[:3_000], "damaged or cut short"),
        (changed(lambda manifest: manifest.update(version=4)), "newer Windfit"),
        (changed(lambda manifest: manifest.pop("settings")), "damaged"),
        (changed(lambda manifest: manifest["settings"].update(shear="steep")), "damaged"),
        (changed(lambda manifest: manifest["data"]["files"][0].update(member="../../x")), "damaged"),
        (changed(lambda _: None, {"files/0": "Speed\n1\n2\n3\n4\n5"}), "damaged"),
        (changed(lambda _: None, {MANIFEST: " " * 2**24}), "limit"),
    ],
    ids=["cut short", "newer", "no settings", "wrong type", "path", "altered file", "huge manifest"],
)
def test_a_faulty_project_is_refused(content, cause):
    with pytest.raises(WindfitError, match=cause):
        read(content)


def test_an_oversized_project_is_refused_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    with pytest.raises(WindfitError, match="project is past the limit"):
        read(RELEASED)


def test_a_name_is_never_a_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.csv").write_text(hourly(weibull(2, 3, 400)))

    def rename(manifest):
        manifest["reference"]["files"][0]["name"] = str(tmp_path / "other.csv")

    data = result(read(changed(rename, {"../escaped.csv": "x", "escaped.csv": "x"})))
    assert data["observed"] == result(RELEASED)["observed"]
    assert not [*tmp_path.glob("escaped*"), *tmp_path.parent.glob("escaped*")]


def test_any_value_in_the_manifest_gives_a_result_or_our_own_error():
    chance, outcomes = random.Random(0), set()

    def spoil(node):
        key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if node[key] and isinstance(node[key], dict | list) and chance.random() < 0.9:
            return spoil(node[key])
        node[key] = chance.choice([None, -1, 1e300, float("nan"), 0.5, "", "x", True, [], [[1]], ["a", 1], {"a": 1}])
        return None

    for _ in range(60):
        try:
            outcomes.add(result(read(changed(spoil)))["schema"])
        except WindfitError:
            outcomes.add("refused")
    assert outcomes == {1, "refused"}


def test_version_1_keeps_every_setting_as_stored():
    def manifest_of(content):
        return json.loads(zipfile.ZipFile(io.BytesIO(content)).read(MANIFEST))

    then, now = manifest_of(RELEASED.read_bytes()), manifest_of(analyse(RELEASED).project())
    log = then["settings"].pop("exclusions")
    assert now["version"] == 3
    (now,) = now["sites"]
    assert then["settings"].items() <= now["settings"].items()
    assert all(old.items() <= new.items() for old, new in zip(log, now["settings"]["exclusions"], strict=True))


def test_a_version_2_project_opens_whole(work):
    data = result(DATA / "version-2.windfit")
    data["warnings"] = [one for one in data["warnings"] if one["code"] != "result_changed"]  # a later correction's
    assert data == result(**work)


def saved_as_if(**choices):
    """A project from a release whose reader chose otherwise. Its figures are those of today's choices."""
    speeds = weibull(2, 7, 12).round(1)
    rows = (f"0{1 + n % 3}/0{4 + n // 3}/2021,{v},{2 * v},{20 * n},{10 * n}" for n, v in enumerate(speeds))
    sheet = [row.split(",") for row in ("Date,WS 40 m,WS 20 m,Dir 40 m,Dir 20 m", *rows)]
    content = analyse(read(workbook_bytes(Mast=sheet, Other=[["Speed"], *([v + 1] for v in range(6))]))).project()
    return speeds, changed(
        lambda manifest: manifest["sites"][0]["data"]["choices"].update(choices), project=io.BytesIO(content)
    )


@pytest.mark.parametrize(
    ("choices", "key", "expected"),
    [
        ({"column": "WS 20 m"}, "column", "WS 20 m"),
        ({"unit": "knots"}, "unit", "knots"),
        ({"height": 35.0}, "height", 35),
        ({"height": None}, "height", None),
        ({"parts": ["Other"]}, "n_valid", 6),
        ({"date_order": "dmy"}, "start", "2021-04-01T00:00:00"),
        ({"time_column": "none"}, "start", None),
    ],
)
def test_a_project_reopens_with_its_own_choices(choices, key, expected):
    outcome = analyse(read(saved_as_if(**choices)[1]))
    assert outcome.to_dict()["input"][key] == expected
    assert "choices_kept" in codes(outcome.to_dict())
    assert result(read(outcome.project()))["input"][key] == expected


def test_a_moved_figure_is_given_with_its_old_and_new_value():
    speeds, content = saved_as_if(unit="knots")
    (warning,) = (one for one in result(read(content))["warnings"] if one["code"] == "result_changed")
    assert f"the mean from {speeds.mean():.5g} to {KNOT * speeds.mean():.5g} m/s" in warning["message"]
    assert "result_changed" not in codes(result(read(content), hub_height=70))


def test_an_unchanged_project_still_says_what_was_assumed():
    found = codes(result(read(saved_as_if()[1])))
    assert "unit_assumed" in found
    assert not found & {"choices_kept", "result_changed"}
