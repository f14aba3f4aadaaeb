"""Sectors and their laws, against pandas."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import weibull
from weibull_core.api import analysis_of
from weibull_core.climate.parts import Fitter
from weibull_core.climate.sector_laws import sector_laws
from weibull_core.climate.sectors import undirected_share
from weibull_core.fitting.sample import sample_of_series

RNG = np.random.default_rng(6)
TIMES = pd.date_range("2021", "2022-04", freq="h", inclusive="left")
WIND = pd.DataFrame({"Direction": RNG.uniform(0, 360, len(TIMES)).round(1)}, TIMES)
WIND["Speed"] = (weibull(2, 5, len(WIND)) * (1.3 + 0.3 * np.sin(np.radians(WIND.Direction)))).round(2)
WIND.loc[WIND.Speed > 14, "Direction"] = np.nan
MOVING = WIND[WIND.Speed > 2]
SECTOR = (MOVING.Direction + 15) // 30 % 12


def test_calms_and_readings_without_a_direction_are_shared_out():
    analysis = analysis_of(WIND, calm_threshold=2, estimators=["mom"])
    shares, laws = sector_laws(analysis.sectors, analysis.study.sample)
    assert shares == pytest.approx(SECTOR.value_counts(normalize=True).sort_index().to_numpy())
    for order in (1, 3):
        powers, calms = MOVING.Speed**order, WIND.Speed[WIND.Speed <= 2] ** order
        parts = powers.groupby(SECTOR).sum() * powers.sum() / powers[SECTOR.notna()].sum()
        expected = (parts / shares + calms.sum()) / len(WIND)
        assert [law.moment(order) for law in laws] == pytest.approx(expected.to_numpy())
    assert undirected_share(analysis.study.readings, 2) == pytest.approx(MOVING.Direction.isna().mean())


def test_weighted_readings_weigh_the_same_in_their_sectors():
    sectors = analysis_of(WIND, calm_threshold=2, weighting="months", estimators=["mom"]).sectors
    days = pd.Series([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], range(1, 13))
    weights = pd.Series((days / TIMES.month.value_counts())[TIMES.month].to_numpy(), TIMES)
    moving = weights[MOVING.index]
    shares = moving.groupby(SECTOR).sum() / moving[SECTOR.notna()].sum() * moving.sum() / weights.sum()
    means = (moving * MOVING.Speed).groupby(SECTOR).sum() / moving.groupby(SECTOR).sum()
    assert [sector.share for sector in sectors] == pytest.approx(shares.to_numpy())
    assert [sector.weights.sum() for sector in sectors] == pytest.approx(shares.to_numpy())
    assert [sector.part.observed.mean for sector in sectors] == pytest.approx(means.to_numpy())
    assert [sector.part.n_valid for sector in sectors] == SECTOR.value_counts().sort_index().tolist()


def test_a_part_is_scaled_in_all_its_speeds():
    part = analysis_of(WIND, class_width=1, estimators=["mom"]).sectors[0].part
    scaled = part.scaled(2).scaled(1.5)
    assert scaled.classes.edges[:3] == pytest.approx([0, 3, 6])
    assert scaled.classes.densities == pytest.approx(part.classes.shares / 3)
    assert scaled.observed.mean == pytest.approx(3 * part.observed.mean)
    assert scaled.fits.found["mom"].law.c == pytest.approx(3 * part.fits.found["mom"].law.c)


@pytest.mark.parametrize(("count", "mark"), [(49, "too few readings"), (50, "")])
def test_a_part_needs_fifty_readings(count, mark):
    frame = pd.DataFrame({"Speed": 1 + weibull(2, 6, 500), "Direction": np.where(np.arange(500) < count, 1.3, 181.7)})
    assert analysis_of(frame.assign(Direction=frame.Direction + RNG.random(500))).sectors[0].part.mark == mark


def test_a_compass_point_wider_than_the_sectors_is_shared_evenly():
    frame = pd.DataFrame({"Speed": 1 + weibull(2, 6, 800), "Direction": np.arange(800) % 8 * 45})
    assert [one.share for one in analysis_of(frame, sectors=36, estimators=["mom"]).sectors] == pytest.approx(
        [1 / 36] * 36
    )


def test_a_part_of_modelled_hours_counts_its_days():
    fitter = Fitter(sample_of_series(speeds := weibull(2, 6, 2_400)), ("mom",), None, None, per_reading=24)
    assert fitter.of_readings("June", 720, speeds[:720], None).n_valid == 30
