import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.helpers import SAMPLES, codes, result, weibull
from weibull_core import WindfitError, density_at_elevation, density_of_air, from_summary, read

YEAR = pd.read_csv(SAMPLES / "sand-point.csv", index_col=0, parse_dates=True)
SPEEDS = YEAR.iloc[:, 0].rename("Wind speed")


def test_the_sand_point_sample(sand_point):
    data = result(sand_point)
    assert data["input"]["n_valid"] == 8_760
    assert data["observed"]["mean"] == pytest.approx(5.072, abs=5e-4)
    assert data["input"]["calm_share"] == pytest.approx(0.076, abs=5e-4)
    assert data["observed"]["sd"] == pytest.approx(SPEEDS.std())
    assert data["observed"]["power_density"] == pytest.approx(0.6125 * (SPEEDS**3).mean())


def test_height_and_density_are_arithmetic_on_the_fit(sand_point):
    plain, raised = result(sand_point), result(sand_point, hub_height=90, shear=0.2, density=1.1)
    factor = 9**0.2
    assert raised["ranking"] == plain["ranking"]
    for key, fit in plain["fits"].items():
        other = raised["fits"][key]
        assert other["metrics"] == fit["metrics"]
        assert other["energetic_speed"] == pytest.approx(factor * fit["energetic_speed"])
        assert other["power_density"] == pytest.approx(fit["power_density"] * factor**3 * 1.1 / 1.225)
        assert key == "mwd" or (other["k"], other["c"]) == pytest.approx((fit["k"], factor * fit["c"]))


def test_an_unknown_height_is_assumed_aloud_only_when_it_matters():
    assert "height_assumed" not in codes(result(SPEEDS))
    assert "height_assumed" in codes(result(SPEEDS, hub_height=80))
    assert "height_assumed" not in codes(result(SPEEDS, hub_height=80, height=10))


def test_site_quantities():
    law = stats.weibull_min(2.2, scale=8)
    fit = result(from_summary(k=2.2, c=8), density=1.2, rotor_diameter=20)["fits"]["given"]
    power = 0.6 * law.moment(3)
    expected = {"variance": law.var(), "power_density": power, "betz_power_density": 16 / 27 * power}
    expected |= {"energy_density": 8.76 * power, "rotor_power": math.pi * 100 * power}
    assert {key: fit[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("power", "height", "hub_height", "expected"),
    [
        (99, 10, None, {"class": 1, "height": 10}),
        (260, 10, None, {"class": 5, "height": 10}),
        (260, 50, None, {"class": 2, "height": 50}),
        (2500, 50, None, {"class": 7, "height": 50}),
        (260, 10, 80, {"class": 5, "height": 50}),  # 260 × 5^0.429 = 519 W/m²
        (260, 80, None, None),
    ],
)
def test_wind_power_class(power, height, hub_height, expected):
    record = from_summary(mean=4, power_density=power, height=height)
    assert result(record, hub_height=hub_height)["wind_power_class"] == expected


def test_air_density(sand_point):
    assert density_of_air(15, 1013.25) == pytest.approx(1.225, abs=1e-4)
    assert density_at_elevation(1000) == pytest.approx(1.1116, abs=1e-4)
    assert density_at_elevation(4000) == pytest.approx(0.8191, abs=2e-4)  # the ICAO standard atmosphere
    densities = 100 * YEAR["Pressure (hPa)"] / 287.05 / (YEAR["Temperature (C)"] + 273.15)
    expected = np.average(densities, weights=YEAR["Wind speed at 10 m (m/s)"] ** 3)
    assert result(sand_point, density="file")["settings"]["density"] == pytest.approx(expected)
    with pytest.raises(WindfitError, match="no usable density"):
        result(SPEEDS, density="file")


@pytest.mark.parametrize(
    "options",
    [{"hub_height": 0}, {"density": 12.25}, {"shear": math.nan}, {"class_width": -1}, {"unit": "kt"}, {"start": "May"}],
)
def test_bad_settings_are_refused(sand_point, options):
    with pytest.raises(WindfitError):
        result(sand_point, **options)


def test_a_record_takes_the_reading_options_too():
    mast = read(SAMPLES / "synthetic-mast.csv")
    data = result(mast, column="synthetic wind speed at 40 m (m/s)", unit="km/h")
    assert data["input"]["height"] == 40
    assert data["observed"]["mean"] == pytest.approx(
        pd.read_csv(SAMPLES / "synthetic-mast.csv").iloc[:, 1].mean() / 3.6
    )
    assert "unit_overridden" in codes(data)


def test_a_pandas_series_brings_its_name_times_and_gaps():
    series = SPEEDS.tz_localize("Etc/GMT+9").astype("Float64")
    series.iloc[3:5] = [pd.NA, -999]
    source = result(series)["input"]
    assert (source["column"], source["start"], source["n_valid"]) == (SPEEDS.name, "2001-01-01T00:00:00", 8_758)


@pytest.mark.parametrize("source", [None, 5, YEAR.to_numpy(), ["a", "b"], YEAR.index, {"a": 1}])
def test_what_is_not_a_column_of_speeds_is_refused(source):
    with pytest.raises(WindfitError):
        result(source)


def test_extreme_readings_are_counted_and_removed_on_request():
    speeds = weibull(2, 5, 5_000)
    spiked = np.append(speeds, [35, 40])
    data = result(spiked)
    fit = data["fits"]["mepf"]
    first, third = stats.weibull_min.ppf([0.25, 0.75], fit["k"], scale=fit["c"])
    assert data["extremes"]["fence"][1] == pytest.approx(third + 3 * (third - first))
    assert (data["extremes"]["count"], data["input"]["n_valid"]) == (2, 5_002)
    assert result(spiked, remove_extremes=True)["fits"]["mlm"]["k"] == pytest.approx(result(speeds)["fits"]["mlm"]["k"])
