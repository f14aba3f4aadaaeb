"""Means and Weibulls as input."""

import math

import numpy as np
import pytest
from scipy import special

from tests.helpers import KNOT, codes, lines, read_text, result, weibull
from weibull_core import WindfitError, analyse, from_summary, read
from weibull_core.preparation.timing import MONTH_NAMES

DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
HOURS = [weibull(2, 5 + n % 4, 24 * days, n) for n, days in enumerate(DAYS)]
YEAR = np.concatenate(HOURS)
SHARES, SCALES, SHAPES = np.array([10, 20, 40, 30]), np.array([5, 6.5, 9, 7]), np.array([1.7, 2, 2.6, 2.2])


def table(*rows, is_turned=False):
    return read_text(lines(*(",".join(map(str, row)) for row in (zip(*rows, strict=True) if is_turned else rows))))


def moment(order, scales=SCALES):
    return SHARES / 100 @ (scales**order * special.gamma(1 + order / SHAPES))


def test_a_mean_with_k():
    fit = result(from_summary(mean=6, k=2))["fits"]["given"]
    assert (fit["k"], fit["c"]) == pytest.approx((2, 12 / math.sqrt(math.pi)))


@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize(
    "labels", [MONTH_NAMES, range(1, 13), [f"2021-{n:02}" for n in range(1, 13)]], ids=["names", "numbers", "dates"]
)
def test_months_with_a_mean_and_an_sd_pool_to_their_hours(labels, is_turned):
    rows = [(label, own.mean(), own.std()) for label, own in zip(labels, HOURS, strict=True)]
    record = table(("Month", "Mean speed (m/s)", "SD (m/s)"), *rows, ("Annual", 9, 9), is_turned=is_turned)
    data = result(record, periods=True)
    assert (data["observed"]["mean"], data["observed"]["sd"]) == pytest.approx((YEAR.mean(), YEAR.std()), rel=2e-4)
    assert data["periods"]["period"][3]["fits"]["em"]["k"] == pytest.approx(
        (HOURS[3].std() / HOURS[3].mean()) ** -1.086
    )
    assert "averaged_readings" not in codes(data)


def test_months_with_a_power_density_and_their_project_and_report():
    rows = [(label, own.mean() / KNOT, 0.6125 * np.mean(own**3)) for label, own in zip(MONTH_NAMES, HOURS, strict=True)]
    outcome = analyse(table(("Month", "Wind speed (knots)", "Power density (W/m2)"), *rows), heights=[10, 30])
    data = outcome.to_dict()
    assert data["fits"]["pdm"]["k"] == pytest.approx(1 + 3.69 * (YEAR.mean() ** 3 / np.mean(YEAR**3)) ** 2, rel=1e-3)
    assert result(read(outcome.project())) == data
    assert "Shape k by period" in outcome.tables()


def test_the_sd_of_yearly_means_is_not_taken_for_the_wind_s():
    rows = [(label, own.mean(), 0.4) for label, own in zip(MONTH_NAMES, HOURS, strict=True)]
    assert "averaged_readings" in codes(table(("Month", "Mean speed (m/s)", "SD"), *rows))


@pytest.mark.parametrize("name", ["Mean monthly wind speed (m/s)", "Daily wind speed (m/s)"])
def test_undated_means_are_known_by_their_name(name):
    assert "averaged_readings" in codes(result(read_text(lines(name, *map(str, weibull(5, 6, 60).round(2))))))


@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize("sectors", [(0, 90, 180, 270), "NESW"])
def test_a_weibull_for_each_sector_gives_the_mixture(sectors, is_turned):
    rows = zip(sectors, SCALES, SHAPES, SHARES, strict=True)
    data = result(
        table(("Sector", "A [m/s]", "k", "Frequency [%]"), *rows, ("All", 7.7, 2.1, 100), is_turned=is_turned)
    )
    assert (data["observed"]["mean"], data["observed"]["power_density"]) == pytest.approx(
        (moment(1), 0.6125 * moment(3)), rel=1e-3
    )
    south = data["sectors"][2]
    assert (south["centre"], south["share"], *south["fits"]["mmlm"].values()) == pytest.approx(
        (180, 0.4, 2.6, 9), rel=2e-3
    )


def test_a_mean_for_each_sector_is_refused():
    with pytest.raises(WindfitError, match="holds no k"):
        table(("Direction", "Mean speed (m/s)", "Frequency (%)"), *zip((0, 90, 180, 270), SCALES, SHARES, strict=True))


def atlas_text():
    """A grows by a tenth from 50 to 200 m, and falls by a fifth from the first roughness to the second."""
    blocks = [row for rough in (1, 0.8) for row in (SHARES, rough * SCALES, SHAPES, 1.1 * rough * SCALES, SHAPES)]
    rows = (" ".join(map(str, row)) for row in blocks)
    return lines("Atlas <coordinates>5.5,48.25,0.0</coordinates>", "2 2 4", "0.01 1.0", "50 200", *rows)


def test_an_atlas_opens_for_a_roughness_and_a_height():
    outcome = analyse(read_text(atlas_text()), roughness=0.1, hub_height=100, heights=[50])
    data = outcome.to_dict()
    assert data["observed"]["mean"] == pytest.approx(0.9 * 1.05 * moment(1), rel=1e-4)
    assert data["by_height"][0]["observed"]["mean"] == pytest.approx(0.9 * moment(1), rel=1e-4)
    assert "flat_ground" in codes(data)
    assert outcome.wasp_tab().splitlines()[1] == "48.25000 5.50000 100.00"
    assert result(read(outcome.project())) == data


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "--roughness and --hub-height"),
        ({"roughness": 0.1}, "hub height"),
        ({"roughness": 2, "hub_height": 80}, "covers"),
    ],
)
def test_an_atlas_without_them_is_refused(options, cause):
    with pytest.raises(WindfitError, match=cause):
        result(read_text(atlas_text()), **options)
