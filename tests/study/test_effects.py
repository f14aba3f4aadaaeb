"""Every stated effect is the difference between two runs, with and without the remedy."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.winds import correlated_weibull
from tests.helpers import SAMPLES, hourly, lines, read_text, result, warning
from weibull_core import read

RNG = np.random.default_rng(0)
HOURS = 24 * 430
WIND = (1 + correlated_weibull(RNG, HOURS, 0.9, c=6) * (1 + 0.2 * np.cos(np.arange(HOURS) / 1_395))).round(2)
SPELL = (np.arange(HOURS) // 24 >= 60) & (np.arange(HOURS) // 24 < 100)
LOG = lines("Sensor,Start,Stop,Reason", "Spd,2016-11-01,2016-11-05,Ice").encode()
CORRECTION = lines("Sensor,Start,Stop,Reason,Factor", "Spd80mN,2016-09-01,,Calibration,1.05").encode()
MAST = SAMPLES / "mast.csv.gz"
UNEVEN = pd.Series(WIND, pd.date_range("2021", periods=HOURS, freq="h"))[(WIND > 6) | (np.arange(HOURS) % 3 == 0)]
UNEVEN = UNEVEN.rename("Speed (m/s)").to_csv().encode()
TWO_CUPS = {"Speed 40 m (m/s)": (0.7 * WIND).round(2)}


def changed(values, rows, value):
    return np.where(rows, value, values).round(2)


def text(speeds, name="Speed 60 m (m/s)", **others):
    return hourly(speeds, name=name, **others).encode()


SPIKED = changed(WIND, np.arange(HOURS) % 2_000 == 7, 45 + np.arange(HOURS) / 1_000)
CASES = {
    "mast": (MAST, {"hub_height": 100}),
    "mast, nothing removed": (MAST, {"clean": "none", "merge_booms": True, "weighting": "months"}),
    "mast, with a log": (MAST, {"exclude": LOG, "hub_height": 120, "shear": 0.5}),
    "outage": (text(changed(WIND, SPELL, 0)), {}),
    "outage, weighted": (text(changed(WIND, SPELL, 0)), {"weighting": "months", "remove_extremes": True}),
    "spikes": (text(SPIKED), {}),
    "spikes, weighted": (text(SPIKED), {"weighting": "months"}),
    "drag": (text(changed(WIND, SPELL, 0.6 * WIND), **TWO_CUPS), {"hub_height": 90}),
    "two unnamed cups": (text(WIND, "Speed A", **{"Speed B": changed(0.8 * WIND, SPELL, np.nan)}), {}),
    "uneven steps": (UNEVEN, {}),
    "table": (
        lines("Speed (m/s),Hours", *(f"{v + 0.5},{n}" for v, n in enumerate(np.bincount(SPIKED.astype(int))))).encode(),
        {},
    ),
}


def run(source, options):
    reading = {name: value for name, value in options.items() if name in ("column", "class_labels")}
    others = {name: value for name, value in options.items() if name not in reading}
    return result(read(source, **reading), estimators=["mom"], **others)


def difference(before, after):
    return {name: 100 * (after["observed"][name] / before["observed"][name] - 1) for name in ("mean", "power_density")}


@pytest.mark.parametrize("case", CASES)
def test_what_a_remedy_would_do(case):
    source, options = CASES[case]
    before = run(source, options)
    sized = [one for one in before["warnings"] if one["effect"] and one["remedy"] and not one["mended"]]
    assert sized
    for one in sized:
        after = run(source, options | one["remedy"])
        assert one["effect"] == pytest.approx(difference(before, after), abs=0.02), one["code"]
        if one["removes"] is not None:
            assert one["removes"] == pytest.approx(1 - after["input"]["n_valid"] / before["input"]["n_valid"], abs=1e-3)


@pytest.mark.parametrize(
    ("code", "source", "remedy", "beside"),
    [
        ("periods_excluded", MAST, {"exclude": LOG}, {"merge_booms": True}),
        ("readings_corrected", MAST, {"exclude": CORRECTION}, {"merge_booms": True}),
        ("booms_merged", MAST, {"merge_booms": True}, {"exclude": LOG}),
        ("dead_sensor", MAST, {"clean": "proven"}, {"clean": "none", "column": "Spd80mS", "weighting": "months"}),
        ("months_weighted", MAST, {"weighting": "months"}, {"clean": "all"}),
        ("time_weighted", UNEVEN, {"weighting": "time"}, {}),
        ("extremes_removed", text(SPIKED), {"remove_extremes": True}, {"weighting": "months"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_a_remedy_did(code, source, remedy, beside):
    before, after = run(source, beside), run(source, beside | remedy)
    stated = [one["effect"] for one in after["warnings"] if one["code"] == code and one["effect"]]
    assert stated == [pytest.approx(difference(before, after), abs=0.02)]


def test_a_log_that_names_a_cup_and_its_sd_applies_the_factor_once():
    record = read_text(hourly(2 * WIND, step="10min", name="Spd80m", Spd80mStd=(0.2 * WIND).round(3)))
    log = lines("Sensor,Start,Stop,Reason,Factor", "Spd80m,2021-01-01,,Unit,0.5", "Spd80mStd,2021-01-01,,Unit,0.5")
    data = result(record, exclude=log.encode())
    assert data["turbulence"]["bins"][3]["mean"] == pytest.approx(0.1, abs=1e-3)
    assert warning(data, "readings_corrected")["effect"]["mean"] == pytest.approx(-50)
