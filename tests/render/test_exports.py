import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML
from scipy import special, stats

from tests.helpers import KNOT, SAMPLES, codes, hourly, lines, read_text, result, warning, weibull
from weibull_core import WindfitError, analyse, read
from weibull_core.api import analysis_of
from weibull_core.energy.library import library
from windfit.cli import main

SAND_POINT, MAST = SAMPLES / "sand-point.csv", SAMPLES / "mast.csv.gz"
RNG = np.random.default_rng(0)
DIRECTIONS = RNG.uniform(0, 360, 600).round()
SPEEDS = (weibull(2, 6, 600) * (1 + DIRECTIONS / 360)).round(2)
# The last hours have no direction and more wind, and one sector has a single reading.
PATCHY = np.where(np.arange(600) < 450, DIRECTIONS % 150, np.nan) + 200 * (np.arange(600) == 7)
PATCHY_SPEEDS = np.where(np.arange(600) % 9, SPEEDS * np.where(np.isnan(PATCHY), 1.5, 1), 0)


def test_the_series_holds_what_was_fitted(tmp_path):
    options = {"hub_height": 100, "recommended": True, "reference": SAMPLES / "mast-merra2.csv.gz"}
    fitted = result(MAST, series=tmp_path / "out.csv", **options)
    table = pd.read_csv(tmp_path / "out.csv", parse_dates=["time"])
    assert list(table) == ["time", "speed", "direction", "weight"] and len(table) == fitted["input"]["n_valid"]
    assert np.average(table.speed, weights=table.weight) == pytest.approx(fitted["observed"]["mean"])
    again = result(tmp_path / "out.csv")
    assert again["observed"]["mean"] == pytest.approx(table.speed.mean()) != fitted["observed"]["mean"]
    assert "weights_unused" in codes(again) and "unit_assumed" not in codes(again)


DAYS = weibull(3, 6, 90).round(2)
EXTREMES = {"Maximum hourly mean wind speed (m/s)": DAYS * 1.5, "Minimum hourly mean wind speed (m/s)": DAYS / 2}
DAILY = hourly(DAYS, step="D", **EXTREMES)


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (SAND_POINT, {"hub_height": 80}),
        (SAND_POINT, {"remove_extremes": True, "start": "2001-03-01"}),
        (SPEEDS, {"height": 10, "hub_height": 50}),
    ],
    ids=["hub", "fence", "undated"],
)
def test_the_series_reads_back_to_the_same_figures(tmp_path, source, options):
    first = result(source, series=tmp_path / "out.csv", **options)
    again = result(tmp_path / "out.csv")
    for key in ("mean", "sd", "power_density"):
        assert again["observed"][key] == pytest.approx(first["observed"][key])
    # Classes, and the range of the calms, are laid out afresh at the new height.
    for estimator, tolerance in {"mlm": 1e-5, "mom": 1e-5, "censored": 0.01, "eem": 0.01}.items():
        for name in "kc":
            assert again["fits"][estimator][name] == pytest.approx(first["fits"][estimator][name], tolerance)


def test_whole_knots_are_still_recognised_at_the_hub(tmp_path):
    analyse(SAND_POINT, hub_height=80, shear=0.2, series=tmp_path / "out.csv")
    assert analysis_of(tmp_path / "out.csv").study.sample.resolution.step == pytest.approx(KNOT * 8**0.2, 0.005)


def test_modelled_hours_read_back_to_the_same_power_density(tmp_path):
    first = result(read_text(DAILY), spread_days=True, series=tmp_path / "out.csv")["observed"]
    assert result(tmp_path / "out.csv")["observed"]["power_density"] == pytest.approx(first["power_density"])


def test_an_export_never_replaces_its_input_and_a_refusal_writes_nothing(tmp_path, capsys):
    (path := tmp_path / "site.csv").write_text(text := hourly(SPEEDS))
    assert main(["fit", str(path), "--series", str(path)]) == 2 and "overwrite" in capsys.readouterr().err
    with pytest.raises(WindfitError, match="overwrite"):
        analyse(path, series=path)
    with pytest.raises(WindfitError, match="needs wind directions"):
        analyse(path, series=tmp_path / "out.csv", windio=tmp_path / "out.yaml")
    with pytest.raises(WindfitError, match="needs readings"):
        analyse(SAMPLES / "tetouan.csv", series=tmp_path / "out.csv")
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == text


def resource(tmp_path, source, **options):
    data = result(source, windio=tmp_path / "out.yaml", **options)
    return data, YAML(typ="safe").load(tmp_path / "out.yaml")


@pytest.mark.parametrize("kind", ["calms", "threshold", "patchy", "table"])
def test_the_windio_sectors_have_the_measured_mean_and_power_density(tmp_path, kind):
    sources = {
        "patchy": lambda: read_text(hourly(PATCHY_SPEEDS, Direction=PATCHY)),
        "table": lambda: read(analyse(SAND_POINT).wasp_tab().encode()),
    }
    options = {"height": 10, "hub_height": 80, "density": 1.1, "calm_threshold": 2 * (kind == "threshold")}
    data, written = resource(tmp_path, sources.get(kind, lambda: SAND_POINT)(), **options)
    wind = written["wind_resource"]
    shares, a, k = (np.array(wind[name]["data"]) for name in ("sector_probability", "weibull_a", "weibull_k"))
    assert shares.sum() == pytest.approx(1) and wind["reference_height"] == 80
    assert shares @ (a * special.gamma(1 + 1 / k)) == pytest.approx(data["observed"]["mean"])
    power = wind["density"]["data"] / 2 * shares @ (a**3 * special.gamma(1 + 3 / k))
    assert power == pytest.approx(data["observed"]["power_density"])


def test_each_sector_has_its_own_wind_and_windio_accepts_the_file(tmp_path):
    record = read(hourly(SPEEDS, Direction=DIRECTIONS).encode(), name='Ørsted: "A" #1\n.csv')
    written = resource(tmp_path, record, height=10, hub_height=10)[1]
    wind, east = written["wind_resource"], SPEEDS[(DIRECTIONS >= 75) & (DIRECTIONS < 105)]
    assert wind["wind_direction"][3] == 90 and 'Ørsted: "A" #1' in written["name"]
    assert wind["sector_probability"]["data"][3] == pytest.approx(len(east) / 600)
    assert wind["weibull_a"]["data"][3] * special.gamma(1 + 1 / wind["weibull_k"]["data"][3]) == pytest.approx(
        east.mean()
    )
    # In a process of its own, as it brings a second HDF5 library.
    check = "import sys, windIO; windIO.validate(sys.argv[1], 'plant/energy_resource')"
    subprocess.run([sys.executable, "-c", check, tmp_path / "out.yaml"], check=True)


@pytest.mark.parametrize(
    ("above", "position"),
    [
        ("Latitude: -33.45\nLongitude: -70.66", (-33.45, -70.66)),
        ("Latitude:53.428 ,Longitude: -6.241", (53.428, -6.241)),
        ("GPS Location=Lat:33.5°S, Long:8.25°W", (-33.5, -8.25)),
        ("Latitude = S 33° 27'\nLongitude = W 070° 39' 36\"", (-33.45, -70.66)),
        ("Lat=10.5  Lon=350.25  Hub-Height=100", (10.5, -9.75)),
        ("Latitude (°N),Longitude (°W),Elevation\n40.5,105.25,10", (40.5, -105.25)),
        ("Latitude: 0\nLongitude: 0", None),
        ("Latitude: 5332.1\nLongitude: 835.2", None),
        ("Latitude: 53.5", None),
    ],
)
def test_both_climates_carry_the_position_that_the_file_states(tmp_path, above, position):
    record = read_text(f"{above}\n\n{hourly(SPEEDS, Direction=DIRECTIONS)}")
    tab, name = analyse(record).wasp_tab(), resource(tmp_path, record)[1]["name"]
    assert [float(word) for word in tab.splitlines()[1].split()[:2]] == pytest.approx(position or (0, 0))
    assert ("position not set" in tab) == ("latitude" not in name) == (position is None)
    assert analyse(read(tab.encode())).wasp_tab().splitlines()[1] == tab.splitlines()[1]
    assert not position or "latitude {:.5f}, longitude {:.5f}".format(*position) in name


@pytest.mark.parametrize(
    ("above", "place", "is_unused"),
    [("Site: Hill", "12.50000 -3.25000", False), ("Latitude: 50.5\nLongitude: 7.5", "50.50000 7.50000", True)],
)
def test_a_point_is_called_unused_only_where_the_exports_do_not_carry_it(above, place, is_unused):
    text = f"{above}\n\n{hourly(SPEEDS, Direction=DIRECTIONS)}"
    for content in (text, analyse(read_text(text)).wasp_tab()):
        found = analyse(read_text(content, point=(12.5, -3.25)))
        assert found.wasp_tab().splitlines()[1].startswith(place)
        assert ("setting_unused" in codes(found.to_dict())) == is_unused


def test_a_station_has_its_own_position():
    rows = [
        f"{station},{place},2021-01-01 {hour:02}:00,{SPEEDS[hour + shift]},{DIRECTIONS[hour]}"
        for station, place, shift in (("A", "44.1,5.2", 0), ("B", "48.5,-4.5", 50))
        for hour in range(24)
    ]
    text = lines("Station,Lat,Lon,Time,Wind speed (m/s),Direction", *rows)
    assert analyse(read_text(text, station="B")).wasp_tab().splitlines()[1].startswith("48.50000 -4.50000")
    assert "position not set" in analyse(read_text(text)).wasp_tab()


def test_windio_has_the_measured_turbulence_of_each_sector(tmp_path):
    intensities = np.where(DIRECTIONS < 180, 0.1, 0.2)
    text = hourly(SPEEDS, step="10min", Direction=DIRECTIONS, **{"Wind speed sd (m/s)": intensities * SPEEDS})
    written = resource(tmp_path, read_text(text))[1]["wind_resource"]["turbulence_intensity"]["data"]
    assert (written[1:6], written[7:]) == (pytest.approx([0.1] * 5), pytest.approx([0.2] * 5))
    assert "turbulence_intensity" not in resource(tmp_path, SAND_POINT)[1]["wind_resource"]


def test_windio_says_when_its_laws_move_the_energy(tmp_path):
    data, written = resource(tmp_path, SAND_POINT, hub_height=100)
    shares, a, k = (
        np.array(written["wind_resource"][name]["data"]) for name in ("sector_probability", "weibull_a", "weibull_k")
    )
    speeds = np.arange(0.005, 30, 0.01)
    density = stats.weibull_min.pdf(speeds[:, None], k, scale=a) @ shares
    energy = 8.76 * 0.01 * density @ library()["iea-3.4mw"].power(speeds)
    gap = 100 * (energy / data["observed"]["energy"]["annual_energy"] - 1)
    assert warning(data, "windio_energy_moved")["effect"]["annual_energy"] == pytest.approx(gap, abs=0.02)
    assert f"{-gap:.1f}% less" in warning(data, "windio_energy_moved")["message"]
    exact = read_text(hourly(weibull(2, 7, 6_000).round(2), Direction=np.tile(DIRECTIONS, 10)))
    assert "windio_energy_moved" not in codes(resource(tmp_path, exact)[0])


@pytest.mark.parametrize("flags", [[], ["--height", "30"]])
def test_a_tab_without_a_known_height_says_so(tmp_path, capsys, flags):
    (tmp_path / "in.csv").write_text(hourly(SPEEDS, Direction=DIRECTIONS))
    assert main(["fit", str(tmp_path / "in.csv"), "--tab", str(tmp_path / "out.tab"), *flags]) == 0
    assert ("[height_assumed]" in capsys.readouterr().err) == (not flags)
    assert ("(height assumed)" in (tmp_path / "out.tab").read_text()) == (not flags)
