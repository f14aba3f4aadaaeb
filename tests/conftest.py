import gc

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from tests.helpers import DATA
from weibull_core import read
from weibull_core.samples import SAMPLE_SITES

settings.register_profile(
    "seeded", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # each full collection walks every loaded library


@pytest.fixture(scope="session")
def sand_point():
    source = SAMPLE_SITES["Sand Point, Alaska (hourly year)"].source()
    return read(source.content, name=source.name)


@pytest.fixture(scope="session")
def tetouan():
    return read(DATA / "tetouan.csv")


@pytest.fixture(autouse=True)
def same_draws_in_any_order(request):
    """Each test gets its module's generator as the import left it."""
    generator = getattr(request.module, "RNG", np.random.default_rng(0)).bit_generator
    state = generator.state
    yield
    generator.state = state
