"""Laws that the whole JSON obeys, so that a new figure is held to them unasked."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.winds import correlated_weibull
from tests.helpers import KNOT, SAMPLES, result
from weibull_core import from_summary, read
from weibull_core.fitting.fits import fit_sample
from weibull_core.fitting.registry import REGISTRY
from weibull_core.fitting.sample import sample_of_series

RNG = np.random.default_rng(0)
TIMES = pd.date_range("2010", "2021-03-01", freq="3h", name="Time")
CLIMATE = pd.Series(correlated_weibull(RNG, len(TIMES), 0.9, c=6), TIMES)
_WIND = (0.7 * CLIMATE["2020":] * RNG.lognormal(0, 0.15, len(CLIMATE["2020":]))).round(1)
SITE = pd.DataFrame(
    {"Speed": _WIND.where(_WIND > 0.4, 0), "Direction": RNG.normal(0, 20, len(_WIND)).cumsum().round() % 360}
)
SITE.iloc[100:103, 0] = 16, 19.5, 17  # a storm beyond the fence

EVERYTHING = {"intervals": True, "resamples": 100, "other_laws": True, "periods": True, "rotor_diameter": 90}
FEW = {"estimators": ["mlm", "mmlm", "epf_exact", "lsm"]}
WAYS = {
    "plain": EVERYTHING | FEW,
    "every estimator": {"weighting": "months", "remove_extremes": True},
    "long term": {"reference": CLIMATE, "intervals": True, "resamples": 100, "periods": True} | FEW,
}


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*path, key))
    else:
        yield path, value


def named(path):
    return ".".join(key for key in path if isinstance(key, str))


def broken(first, second, but=(), power_of=lambda name: 0, factor=1, tolerance=1e-6):
    """The keys, other than those that hold a word of `but`, at which `second` is not `first` × factor ** power."""
    ours, theirs = (
        {path: value for path, value in leaves(each) if not any(word in named(path) for word in but)}
        for each in (first, second)
    )
    assert len(ours) > 100
    wrong = ours.keys() ^ theirs.keys()
    for path in ours.keys() & theirs.keys():
        value, other = ours[path], theirs[path]
        if isinstance(value, float) and isinstance(other, float):
            expected = value * factor ** power_of(named(path))
            wrong |= {path} if abs(other - expected) > tolerance * (abs(expected) + 0.01) else set()
        elif value != other:
            wrong.add(path)
    return sorted(set(map(named, wrong)))


SPEEDS = (
    "c",
    "mean",
    "sd",
    "most_frequent_speed",
    "energetic_speed",
    "edges",
    "fence",
    "speed",
    "speed_factor",
    "standard_error",
    "highest_reading",
    "fifty_year_wind",
    *("location", "scale", "median", "c1", "c2"),
)
POWERS = ("power_density", "betz_power_density", "energy_density", "rotor_power")
OF_A_TURBINE = ("energy.", "annual_energy", "net_energy", "by_energy")


def power_of_the_speed(name):
    *above, key = name.split(".")
    if {"at_measured_height", "effect", "metrics"} & set(above):
        return 0
    if key == "c" and above[-1] in ("wind_load", "wind_power"):
        return 2 if above[-1] == "wind_load" else 3
    return 1 if key in SPEEDS else 2 if key == "variance" else 3 if key in POWERS else 0


def sources():
    return {
        "table": (read(SAMPLES / "tetouan.csv"), {"readings": 8_760} | EVERYTHING | FEW),
        "summary": (from_summary(mean=5, sd=2.5, power_density=150), {"rotor_diameter": 90}),
    } | {way: (read(SITE), options) for way, options in WAYS.items()}


@pytest.mark.parametrize("way", [*WAYS, "table", "summary"])
def test_raising_the_hub_scales_speeds_and_powers_and_leaves_k(way):
    source, options = sources()[way]
    low, high = (result(source, height=70, hub_height=hub, shear=0.2, **options) for hub in (70, 140))
    but = (*OF_A_TURBINE, "mwd.a", "mwd.lambda", "hub_height", "warnings", "iec_class.", "verdict.")
    assert broken(low, high, but, power_of_the_speed, 2**0.2) == []


@pytest.mark.parametrize("way", WAYS)
def test_a_hub_gives_what_a_cup_there_would(way):
    """This holds the yields and their intervals too. A factor of 2 loses no digit."""
    options = WAYS[way] | {"hub_height": 160, "shear": 0.25, "uncertainty": {"height": 3}}
    carried = result(SITE, height=10, class_width=0.5, **options)
    there = result(SITE.assign(Speed=2 * SITE.Speed), height=160, class_width=1, **options)
    but = ("input.", "settings.", "at_measured_height", "warnings", "wind_power_class")
    assert broken(carried, there, but, tolerance=1e-4) == []


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("change", ["unit", "order", "years"])
def test_the_same_wind_gives_the_same_result(way, change):
    options, site = WAYS[way] | {"hub_height": 80, "height": 10, "unit": "m/s"}, SITE
    before, but = result(SITE, **options), ("sha256",)
    if change == "unit":
        site, options["unit"], but = SITE.assign(Speed=SITE.Speed / KNOT), "knots", (*but, "input.unit")
    elif change == "order":
        site = SITE.sample(frac=1, random_state=0)
    else:
        site, but = (
            SITE.shift(3 * 1_461, "D"),
            (*but, "input.start", "input.end", "label", "years", "message"),
        )
        options |= {"reference": CLIMATE.shift(3 * 1_461, "D")} if "reference" in options else {}
    assert broken(before, result(site, **options), but) == []


@pytest.mark.parametrize("way", [*WAYS, "table"])
def test_each_interval_holds_its_estimate(way):
    source, options = sources()[way]
    values = dict(leaves(data := result(source, hub_height=90, **options | {"intervals": True, "resamples": 100})))
    lows = [path for path in values if "intervals" in path and path[-1] == 0]
    assert len(lows) > 10
    for *owner, _, name, _ in lows:
        holders = [("observed",), ("fits", data["best"])] if owner == ["long_term"] else [tuple(owner)]
        estimate = next(
            values[path] for one in holders for path in ((*one, name), (*one, "energy", name)) if path in values
        )
        low, high = (values[(*owner, "intervals", name, end)] for end in (0, 1))
        assert low <= estimate <= high and high < 2 * estimate + 1, (owner, name)


@pytest.mark.parametrize("key", REGISTRY)
def test_a_weight_of_two_is_a_repeated_row(key):
    speeds = SITE.Speed.to_numpy()
    weights = 1 + (speeds > RNG.uniform(0, 10, len(speeds)))
    as_many = len(speeds) / weights.sum()  # so that both have one n, on which the sd depends
    samples = [
        sample_of_series(speeds, class_width=0.5, weights=weights.astype(float), per_reading=as_many),
        sample_of_series(np.repeat(speeds, weights), class_width=0.5),
    ]
    weighted, repeated = (fit_sample(sample, [key]).found[key] for sample in samples)
    assert weighted.law.parameters() == pytest.approx(repeated.law.parameters(), rel=1e-6)
    assert weighted.calm_share == pytest.approx(repeated.calm_share)
