import pytest

from scripts.dashboard_driver import Visitor, chromium, serve


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server():
    with serve() as server:
        yield server


@pytest.fixture
def visitor(browser, server):
    visitor = Visitor(browser, server.url)
    yield visitor
    visitor.close()
    assert [url for url in visitor.requests if not url.startswith((server.url, "blob:", "data:"))] == []
