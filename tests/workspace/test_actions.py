import json
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from tests.helpers import DATA, KNOT, codes, hourly, lines, result, weibull
from tests.workspace.test_random_visits import ENTERED, FILES, WIND
from weibull_core import read
from weibull_core.actions.arrivals import add_files, correct_refused, enter, open_sample
from weibull_core.actions.changes import change, correct
from weibull_core.actions.side_files import use_as_reference
from weibull_core.actions.sites import common_period, compare_stations, show
from weibull_core.actions.sorting import reference_offers, sort_files
from weibull_core.io.reader import source_of
from weibull_core.project.saving import workspace_file
from weibull_core.record import Source
from weibull_core.render.plain_data import as_plain_data
from weibull_core.views.command import reproduction
from weibull_core.workspace.model import Workspace, analyses
from windfit.cli import main

EXPONENT = np.log(WIND.mean() / (0.82 * WIND).round(2).mean()) / np.log(90 / 40)


def dropped(*names, onto=None):
    return add_files(onto or Workspace(), [FILES[name] for name in names])


def test_the_hub_is_above_every_site_whichever_is_shown():
    workspace = dropped("bare.csv", "mast.csv")
    for site in workspace.sites:
        assert [one.site.hub_height for one in analyses(show(workspace, site.key))] == [100, 100]


def test_a_site_s_own_settings_stay_behind_and_the_shared_ones_go_on():
    own = {
        "calm_threshold": 2,
        "class_width": 0.5,
        "remove_extremes": True,
        "loss": {"wakes": 9},
        "uncertainty": {"sensor": 5},
    }
    workspace = dropped("bare.csv", onto=change(dropped("mast.csv"), own | {"hub_height": 60, "measure": "mae"}))
    expected = result(read(FILES["bare.csv"].content, name="bare.csv"), hub_height=60, measure="mae")
    assert as_plain_data(workspace.analysis) == expected


def test_another_column_and_back_keeps_the_measured_shear_and_each_typed_height():
    spare, top = {"column": "Spare wind speed (m/s)"}, {"column": "Speed 90 m (m/s)"}
    workspace = change(correct(dropped("mast.csv"), spare), {"height": 20})
    back = correct(workspace, top)
    assert (back.analysis.site.height, back.analysis.site.shear) == (90, pytest.approx(EXPONENT))
    assert correct(back, spare).analysis.site.height == 20


def test_a_typed_height_belongs_to_the_cup_in_use():
    workspace = change(change(dropped("mast.csv"), {"hub_height": 42}), {"height": 42})
    assert workspace.analysis.mean == pytest.approx(0.82 * WIND.mean(), rel=1e-3)


def test_a_table_in_knots_is_converted_once_at_the_height_that_was_set():
    workspace = change(dropped("mast.csv"), {"hub_height": 30})
    for _ in range(2):
        workspace = enter(workspace, ENTERED[0], 30.0)
        assert workspace.analysis.mean == pytest.approx((0.2 * 2 + 0.5 * 6 + 0.3 * 10) * KNOT)


def test_a_unit_a_height_and_the_common_period_are_set_for_all():
    workspace = dropped("mast.csv", "long.csv")
    start, end = common_period(workspace)
    assert (start, end) == (date(2021, 1, 1), date(2021, 4, 10))
    workspace = change(workspace, {"start": start, "end": end, "height": 50, "hub_height": 50}, True, {"unit": "knots"})
    long, mast = analyses(workspace)
    assert (long.study.sample.n_valid, long.site.height) == (100, 50)
    assert mast.mean == pytest.approx(KNOT * WIND.mean())


def test_files_dropped_together_are_each_used_as_what_they_are():
    workspace = dropped("curve.csv", "early.csv", "late.csv", "log.csv", "long.csv")
    mast, long = workspace.sites
    assert reference_offers([mast.data, long.data]) == [(1, 0)]
    workspace = use_as_reference(workspace, long.key, mast.key)
    analysis = workspace.analysis
    assert (len(workspace.sites), analysis.turbine.rated_power, analysis.study.sample.n_valid) == (1, 900, 400 - 12)
    assert analysis.study.basis == ["long-term"]


def test_the_campaign_is_shown_rather_than_its_would_be_reference():
    workspace = dropped("long.csv", "mast.csv")
    assert ([site.data.name for site in workspace.sites], workspace.shown) == (["long.csv", "mast.csv"], 1)


@pytest.mark.parametrize(
    "text",
    [
        lines("Speed (m/s),Hours,Power (kW)", "2,10,0", "4,30,50", "6,25,200"),
        lines("Speed (m/s),Power density (W/m2)", "2,5", "4,39", "6,132"),
        lines("V,P", "2,10", "4,30", "6,25"),
        lines("Speed (m/s),Power (kW)", "7,400", "4,50", "6,200"),
        lines("Sensor,From,To,Wind speed", "A,2021-01-01 00:00,2021-01-01 01:00,4"),
        lines("Speed", "5", "3", "12", "2", *map(str, weibull(2, 7, 30).round(1))),
    ],
)
def test_wind_data_are_not_taken_for_a_curve_or_a_log(text):
    assert sort_files([Source("wind.csv", text.encode())]).winds


def test_a_curve_waits_for_its_refused_data_to_be_corrected():
    rows = (f"{v + 3},{v}" for v in weibull(2, 7, 200).round(1))
    refused = add_files(dropped("mast.csv"), [Source("two.csv", lines("A,B", *rows).encode()), FILES["curve.csv"]])
    assert (refused.site.data.name, refused.curve) == ("mast.csv", None)
    taken = correct_refused(refused, {"column": "B"})
    assert (taken.analysis.study.record.column, taken.analysis.turbine.name) == ("B", "curve.csv")


def test_a_project_keeps_every_station_and_their_file_once(tmp_path, capsys):
    speeds = weibull(2, 7, 200).round(2)
    rows = [
        row + f",{name}"
        for name, scale in zip("ABCD", (1, 2, 1.5, 0.5), strict=True)
        for row in hourly(scale * speeds).splitlines()[1:]
    ]
    farm = Source("farm.csv", lines("Time,Wind speed (m/s),Station", *rows).encode())
    workspace = change(compare_stations(add_files(Workspace(), [farm])), {"hub_height": None})
    (path := tmp_path / "farm.windfit").write_bytes(content := workspace_file(workspace))
    assert content.count(b"files/0") and not content.count(b"files/1")
    assert main(["batch", str(path)]) == 0
    means = [float(row.split(",")[3]) for row in capsys.readouterr().out.splitlines()[1:]]
    assert means == pytest.approx(speeds.mean() * np.array([1, 2, 1.5, 0.5]))
    assert main(["fit", str(path), "--save", str(path)]) == 2
    assert "site_chosen" in codes(result(path))


@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_project_opens_as_a_workspace_of_one_site(version):
    path = DATA / f"version-{version}.windfit"
    workspace = add_files(Workspace(), [source_of(path)])
    assert as_plain_data(workspace.analysis) == result(path)
    assert add_files(Workspace(), [Source("again", workspace_file(workspace))]) == workspace


@pytest.mark.parametrize("is_typed", [True, False])
def test_the_command_for_data_without_a_file_runs(is_typed, tmp_path, monkeypatch, capsys):
    workspace = open_sample(Workspace(), "Tetouan, Morocco (frequency table)")
    workspace = enter(workspace, ENTERED[0], 30.0) if is_typed else workspace
    command, remark = reproduction(workspace.analysis, "json")
    words = command.split()
    assert f"save the project as {words[2]}" in remark
    monkeypatch.chdir(tmp_path)
    Path(words[2]).write_bytes(workspace_file(workspace))
    assert main(words[1:]) == 0
    assert json.loads(Path("report.json").read_text())["observed"]["mean"] == workspace.analysis.mean
