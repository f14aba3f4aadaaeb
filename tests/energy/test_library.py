import json

import numpy as np
import pytest
from scipy import integrate, stats

from scripts.make_turbines import DATA, fault_of
from tests.helpers import SAMPLES, codes, result, warning
from weibull_core import WindfitError, analyse, from_summary
from weibull_core.api import analysis_of
from weibull_core.energy.library import find_turbine, library
from weibull_core.views.turbines import turbines_of_size
from windfit.cli import main

WIND = from_summary(k=2, c=8, height=100)
# Enercon's product sheet: kW from 1 m/s up.
E82 = [0, 3, 25, 82, 174, 321, 532, 815, 1180, 1580, 1890, 2100, 2250, *[2350] * 12]


@pytest.mark.parametrize("name", ["E-82/2300", "e-82/2300", "ENERCON E82 2300"])
def test_a_commercial_turbine_gives_the_integral_of_its_published_curve(name):
    speeds = np.linspace(1, 25, 4801)
    power = integrate.trapezoid(
        np.interp(speeds, range(1, 26), E82) * stats.weibull_min.pdf(speeds, 2, scale=8), speeds
    )
    energy = result(WIND, turbine=name)["fits"]["given"]["energy"]
    assert (energy["annual_energy"], energy["capacity_factor"]) == pytest.approx((8.76 * power, power / 2300), 1e-4)


def test_every_turbine_is_found_by_its_id_and_its_name_and_obeys_betz():
    for key, turbine in library().items():
        assert find_turbine(key.upper()) is find_turbine(turbine.name.lower()) is turbine
        in_wind = 0.6125 * np.pi * (turbine.rotor_diameter / 2) ** 2 * turbine.speeds**3 / 1000
        assert (turbine.powers <= 16 / 27 * in_wind).all()
        assert turbine.powers.max() >= 0.95 * turbine.rated_power


def test_the_open_energy_platform_s_67_curves_are_shipped_or_listed_under_their_licence():
    data = json.loads((DATA / "turbines-oep.json").read_text())
    assert len(data["turbines"]) + len(data["left_out"]) == 67 and "ODbL" in data["licence"]
    assert all(name in (DATA / "CREDITS.md").read_text() and not find_turbine(name) for name in data["left_out"])


@pytest.mark.parametrize(("change", "fault"), [({"rotor_diameter": 60}, "Betz"), ({"rated_power": 3000}, "78%")])
def test_a_faulty_curve_is_found(change, fault):
    sound = {"speeds": list(range(1, 26)), "powers": E82, "rotor_diameter": 82, "rated_power": 2300}
    assert fault_of(sound) is None and fault in fault_of(sound | change)


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(WindfitError, match=r"nearest are .*V112/3300"):
        analyse(WIND, turbine="v112")


def test_a_file_wins_over_the_library(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "SD6").write_text("Speed (m/s),Power (kW)\n0,100\n50,100\n60,100\n")
    assert result(WIND, turbine="SD6")["fits"]["given"]["energy"]["annual_energy"] == pytest.approx(876)


def test_curves_that_end_early_and_rotors_that_cannot_turn_are_named():
    assert "cut_out_assumed" in codes(result(WIND, turbine="V90/2000"))
    assert "curve_extended" in codes(result(WIND, turbine="Vestas V47"))
    assert find_turbine("Vestas V47").power(np.array([24.0, 26.0])) == pytest.approx([660, 0], abs=3)
    assert "hub_too_low" in codes(result(WIND, turbine="V164/9500", hub_height=80))
    assert "hub_too_low" not in codes(result(WIND, turbine="V164/9500"))


def test_a_project_keeps_its_turbine(tmp_path):
    first = result(SAMPLES / "tetouan.csv", turbine="v112/3300", save=tmp_path / "a.windfit")
    assert result(tmp_path / "a.windfit")["observed"]["energy"] == first["observed"]["energy"]


def test_the_comparison_is_filtered_by_size_and_marks_the_chosen_one():
    chart, table = turbines_of_size(analysis_of(WIND, turbine="E-82/2300"), "Over 4 MW")
    *others, chosen = chart.traces
    assert (chosen.names, list(chosen.x)) == (["Enercon E-82/2300"], [2300])
    assert min(trace.x.min() for trace in others) > 4000 and len(table.rows) == 1 + sum(len(one.x) for one in others)
    factors = {name: y for trace in others for name, y in zip(trace.names, trace.y, strict=True)}
    alone = result(WIND, turbine="E-141/4200")["fits"]["given"]["energy"]["capacity_factor"]
    assert factors["Enercon E-141/4200"] == pytest.approx(100 * alone)


def test_the_command_lists_the_library(capsys):
    assert main(["turbines"]) == 0
    assert "E-82/2300,Enercon E-82/2300,2300" in capsys.readouterr().out


def test_a_curve_that_ends_early_has_its_size_and_its_mark():
    curve, law = find_turbine("V90/2000"), stats.weibull_min(2, scale=8)
    now = integrate.quad(lambda v: curve.power(v) * law.pdf(v), 0, 16.5, points=curve.speeds, limit=200)[0]
    gain = 100 * curve.powers[-1] * (law.cdf(25) - law.cdf(16.5)) / now
    said = warning(result(WIND, turbine="V90/2000"), "cut_out_assumed")
    assert (said["effect"]["annual_energy"], said["minor"]) == (pytest.approx(gain, rel=1e-3), False)
    table = turbines_of_size(analysis_of(WIND), "0.1 to 2 MW")[1]
    (marked,) = (row for row in table.rows if "†" in row[0])
    assert "V90/2000" in marked[0] and f"+{gain:.1f}%" in str(marked)
    assert "© Reiner Lemoine Institut" in table.note
