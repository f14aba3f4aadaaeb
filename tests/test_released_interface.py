"""What each release offered, as recorded from it in data/release-*.json. Later releases may only add to it."""

import inspect
import json
from dataclasses import fields
from functools import cache
from pathlib import Path

import pytest

import weibull_core
from tests.helpers import DATA, SAMPLES, result
from windfit.arguments import make_parser

ROOT = Path(__file__).parents[1]
RELEASES = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in sorted(DATA.glob("release-*.json"))}
EVERYTHING = {"hub_height": 80, "rotor_diameter": 90, "intervals": True, "periods": True, "other_laws": True}
SOURCES = {
    "series": lambda: result(SAMPLES / "sand-point.csv", resamples=100, **EVERYTHING),
    "mast": lambda: result(SAMPLES / "synthetic-mast.csv"),
    "long term": lambda: result(DATA / "version-1.windfit"),
    "turbulence": lambda: result(SAMPLES / "mast.csv.gz", end="2016-06-30"),
    "table": lambda: result(DATA / "tetouan.csv", readings=9_000, resamples=100, **EVERYTHING),
    "summary": lambda: result(weibull_core.from_summary(mean=6, sd=3, power_density=250)),
    "given": lambda: result(weibull_core.from_summary(k=2, c=7)),
    "comparison": lambda: weibull_core.compare([DATA / "tetouan.csv"]),
}


def pinned(part):
    return [
        pytest.param(name, then, id=f"{release}, {name}")
        for release, parts in RELEASES.items()
        for name, then in parts[part].items()
    ]


@cache
def data_of(source):
    return SOURCES[source]()


def arguments_of(name):
    function = weibull_core
    for part in name.split("."):
        function = getattr(function, part)
    return {p.name: [p.kind.name, repr(p.default)] for p in inspect.signature(function).parameters.values()}


def flags_of(command):
    parser = make_parser()._subparsers._group_actions[0].choices[command]
    return {
        flag: [action.nargs, action.choices and list(action.choices)]
        for action in parser._actions
        for flag in action.option_strings
    }


def key_paths(value, path=""):
    """Every estimator and every grouping has the same keys, so only a few are followed."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if not isinstance(value, dict):
        return set()
    followed = [key for key in value if not path.endswith("fits") or key in ("mmlm", "mwd", "mom", "given", "gamma")]
    followed = followed[:1] if path.endswith("periods") else followed
    return {f"{path}/{key}" for key in value}.union(*(key_paths(value[key], f"{path}/{key}") for key in followed))


@pytest.mark.parametrize("release", RELEASES)
def test_names(release):
    assert set(RELEASES[release]["names"]) <= set(weibull_core.__all__) & set(dir(weibull_core))
    assert issubclass(weibull_core.WindfitError, ValueError)
    record = weibull_core.read(DATA / "tetouan.csv", height=10)
    assert (record.kind, record.name, record.unit, record.height) == ("table", "tetouan.csv", "m/s", 10)
    assert record.column.startswith("2010")
    row = weibull_core.simulate(shapes=[2], sizes=[100], repeats=1)[0]
    assert set(RELEASES[release]["simulation"]) <= {field.name for field in fields(row)}


@pytest.mark.parametrize(("name", "then"), pinned("functions"))
def test_arguments_keep_their_place_and_default(name, then):
    now = arguments_of(name)
    assert {key: now.get(key) for key in then} == then
    positional = [key for key, (kind, _) in then.items() if kind == "POSITIONAL_OR_KEYWORD"]
    assert list(now)[: len(positional)] == positional
    assert not [key for key in now.keys() - then.keys() if "_empty" in now[key][1] and "VAR" not in now[key][0]]


@pytest.mark.parametrize(("command", "then"), pinned("flags"))
def test_flags(command, then):
    now = flags_of(command)
    for flag, (count, choices) in then.items():
        assert now[flag][0] == count, flag
        assert set(choices or []) <= set(now[flag][1] or []), flag


@pytest.mark.parametrize(("source", "then"), pinned("keys"))
def test_json_keys(source, then):
    data = data_of(source)
    # A warning's keys depend on its kind, and which are raised on the data.
    of_warnings = {path for path in key_paths(data_of("series")) if path.startswith("/warnings/")}
    assert set(then) - key_paths(data) - of_warnings == set()
    assert source == "comparison" or data["schema"] == 1


@pytest.mark.parametrize("release", RELEASES)
def test_page_routes(release):
    assert (ROOT / "app.py").is_file()
    assert set(RELEASES[release]["routes"]) <= {path.stem for path in (ROOT / "pages").glob("*.py")}
