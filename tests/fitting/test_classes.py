import numpy as np
import pytest

from tests.helpers import KNOT, result, weibull
from weibull_core import WindfitError

SPEEDS = weibull(2, 7, 60_000)
RECORDINGS = {
    "0.1 m/s": (SPEEDS.round(1), 0.1),
    "single precision": (SPEEDS.round(1).astype(np.float32), 0.1),
    "1 m/s": (SPEEDS.round(), 1),
    "knots": (np.rint(SPEEDS / KNOT) * KNOT, KNOT),
    "km/h": (np.rint(SPEEDS * 3.6) / 3.6, 1 / 3.6),
    "knots rounded to 0.1 m/s": ((np.rint(SPEEDS / KNOT) * KNOT).round(1), KNOT),
    "mph rounded to 0.1 m/s": ((np.rint(SPEEDS / 0.44704) * 0.44704).round(1), 0.44704),
    "a cup with an offset": (0.35 + 0.765 * np.rint((SPEEDS - 0.35) / 0.765), 0.765),
    "continuous": (SPEEDS, None),
}


@pytest.mark.parametrize("name", RECORDINGS)
def test_automatic_classes_follow_the_recording_step_and_have_no_comb(name):
    speeds, step = RECORDINGS[name]
    data = result(speeds)
    assert data["input"]["recording_step"] == pytest.approx(step)
    assert 10 <= len(data["classes"]["shares"]) <= 40
    assert data["fits"]["mlm"]["metrics"]["r2"] > 0.995


def test_knots_are_found_among_interpolated_readings(sand_point):
    assert result(sand_point)["input"]["recording_step"] == pytest.approx(KNOT)


def test_a_speed_on_an_edge_is_in_the_class_above():
    shares = result([0.1, 0.2, 0.3, 0.6, 0.7], class_width=0.1)["classes"]["shares"]
    assert np.flatnonzero(shares).tolist() == [1, 2, 3, 6, 7]


def test_too_many_classes_are_refused():
    with pytest.raises(WindfitError, match="limit is 1,000"):
        result(SPEEDS, class_width=0.01)
