import numpy as np
import pytest
from scipy import integrate, optimize, stats

from benchmarks.winds import correlated_weibull
from tests.helpers import result, weibull
from weibull_core.fitting.laws import Gamma, Lognormal, ModifiedWeibull, ShiftedWeibull, Weibull, WeibullMixture

LAWS = [
    (Weibull(2.3, 7), stats.weibull_min(2.3, scale=7).cdf),
    (ModifiedWeibull(0.03, 1.4, 0.12), lambda v: 1 - np.exp(-0.03 * v**1.4 * np.exp(0.12 * v))),
    (ShiftedWeibull(1.7, 5, 1.2), stats.weibull_min(1.7, 1.2, 5).cdf),
    (Gamma(3.2, 1.9), stats.gamma(3.2, scale=1.9).cdf),
    (Lognormal(0.4, 5), stats.lognorm(0.4, scale=5).cdf),
    (
        WeibullMixture(0.3, 2, 3, 4, 9),
        lambda v: 0.3 * stats.weibull_min.cdf(v, 2, scale=3) + 0.7 * stats.weibull_min.cdf(v, 4, scale=9),
    ),
]


@pytest.mark.parametrize(("law", "cdf"), LAWS, ids=lambda value: type(value).__name__)
def test_a_law_matches_its_definition(law, cdf):
    def density(v):
        return (cdf(v + 1e-5) - cdf(v - 1e-5)) / 2e-5

    speeds = np.linspace(0.5, 20, 40)
    assert law.cdf(speeds) == pytest.approx(cdf(speeds))
    assert law.pdf(speeds) == pytest.approx(density(speeds), abs=1e-7)
    assert law.scaled(1.4).cdf(1.4 * speeds) == pytest.approx(cdf(speeds))
    for order in (1, 3):
        moment = integrate.quad(lambda v, r=order: r * v ** (r - 1) * (1 - cdf(v)), 0, 150, points=[1.2, 10, 30])[0]
        assert law.moment(order) == pytest.approx(moment, rel=1e-6)
    for order in (0, 3):
        peak = optimize.brute(lambda v, r=order: -(v[0] ** r) * density(v[0]), [(0.1, 25)], Ns=100)[0]
        assert law.peak(order) == pytest.approx(peak, abs=2e-3)


def test_the_most_frequent_speed_is_zero_up_to_k_1():
    assert Weibull(0.9, 5).peak(0) == Weibull(1, 5).peak(0) == 0


@pytest.mark.parametrize("order", [2, 3])
def test_load_and_power_are_weibull_again(order):
    speeds = np.array([2.0, 6, 11])
    assert Weibull(2, 7).of_power(order, 1.2).cdf(0.6 * speeds**order) == pytest.approx(Weibull(2, 7).cdf(speeds))


RNG = np.random.default_rng(5)
SITES = {
    "mixture": (
        np.where(RNG.random(30_000) < 0.4, weibull(2.5, 3.5, 30_000), weibull(5, 11, 30_000, 1)),
        {"weight": 0.4, "k1": 2.5, "c1": 3.5, "k2": 5, "c2": 11},
    ),
    "gamma": (RNG.gamma(4, 1.5, 30_000), {"shape": 4, "scale": 1.5}),
    "lognormal": (RNG.lognormal(np.log(5), 0.4, 30_000), {"sigma": 0.4, "median": 5}),
    "weibull3": (2 + weibull(1.6, 5, 30_000), {"k": 1.6, "c": 5, "location": 2}),
}


@pytest.mark.parametrize("name", SITES)
def test_each_other_law_recovers_its_own_site_and_wins_there(name):
    speeds, truth = SITES[name]
    data = result(speeds, other_laws=True)
    assert data["other_laws"]["fits"][name]["at_measured_height"] == pytest.approx(truth, rel=0.04)
    assert data["other_laws"]["ranking"]["bic"][0] == data["verdict"]["better_law"] == name
    assert name not in data["ranking"]


def test_the_verdict_on_weibull_and_on_bimodal_data():
    plain = result(weibull(2, 7, 8_760).round(2), other_laws=True)
    assert plain["other_laws"]["ranking"]["bic"][0] in plain["fits"]
    assert (plain["verdict"]["weibull_suits"], plain["verdict"]["better_law"]) == ("good", None)
    assert result(SITES["mixture"][0])["verdict"]["weibull_suits"] == "poor"


def test_serial_correlation_does_not_pass_for_a_second_regime():
    rng = np.random.default_rng(3)
    years = [result(correlated_weibull(rng, 8_760, 0.97).round(2), other_laws=True) for _ in range(8)]
    fooled = [
        year
        for year in years
        if year["other_laws"]["fits"]["mixture"]["metrics"]["bic"] < year["fits"]["mlm"]["metrics"]["bic"]
    ]
    assert fooled
    assert all(year["other_laws"]["ranking"]["bic"][0] != "mixture" for year in fooled)


def test_two_seasons_with_different_winds_are_a_mixture():
    speeds = np.append(weibull(2.5, 3.5, 3_500), weibull(5, 11, 5_260, 1))
    assert result(speeds, other_laws=True)["other_laws"]["ranking"]["bic"][0] == "mixture"
