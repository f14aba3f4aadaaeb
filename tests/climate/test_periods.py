import pandas as pd
import pytest
from scipy import stats

from tests.helpers import DATA, SAMPLES, codes, result, weibull
from weibull_core import WindfitError, read

MAST = pd.read_csv(SAMPLES / "synthetic-mast.csv", index_col=0, parse_dates=True).iloc[:, 2]
KEYS = {
    "year": MAST.index.year,
    "month": MAST.index.month,
    "year_month": MAST.index.to_period("M"),
    "season": MAST.index.month % 12 // 3,
    "hour": MAST.index.hour,
}


@pytest.fixture(scope="module")
def periods():
    return result(MAST, periods=True, height=80, hub_height=160, shear=0.2)["periods"]


@pytest.mark.parametrize("grouping", KEYS)
def test_periods_match_a_pandas_groupby(periods, grouping):
    for period, (_, group) in zip(periods[grouping], MAST.groupby(KEYS[grouping]), strict=True):
        speeds = group * 2**0.2
        k, _, c = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
        assert [period["fits"]["mlm"][name] for name in "kc"] == pytest.approx([k, c], rel=1e-3)
        assert period["power_density"] == pytest.approx(0.6125 * (speeds**3).mean())
        assert period["energy_pattern_factor"] == pytest.approx((speeds**3).mean() / speeds.mean() ** 3)


def test_thin_periods_are_marked():
    times = pd.date_range("2020-01-31 22:00", "2020-04-01 20:00", freq="h")
    series = pd.Series(weibull(2, 6, len(times)), times).drop(times[(times.month == 3) & (times.day > 10)])
    marks = [period["mark"] for period in result(series, periods=True)["periods"]["month"]]
    assert marks == ["no fit: too few readings or values", None, "partly covered", "too few readings"]


def test_the_columns_of_a_table_are_compared(tetouan):
    columns = {period["label"]: period for period in result(tetouan, periods=True)["periods"]["column"]}
    assert [columns["2012 (%)"]["fits"]["mmlm"][name] for name in "kc"] == pytest.approx([2.07775, 3.32388], rel=2e-4)


def test_a_date_range_includes_its_last_day():
    data = result(MAST, start="2021-03-01", end="2021-03-31")
    assert data["observed"]["mean"] == pytest.approx(MAST["2021-03"].mean())
    assert {"date_range", "short_record"} <= codes(data)


def test_a_date_range_needs_times_and_readings():
    with pytest.raises(WindfitError, match="needs timestamps"):
        result(read(DATA / "hourly-24.csv"), start="2021-03-01")
    with pytest.raises(WindfitError, match="No reading"):
        result(MAST, start="2030-01-01")
