import pytest

from scripts.dashboard_driver import Visitor, chromium, serve


@pytest.fixture(scope="session")
def browser():
    # Tabs then share the compiled scripts, and no time goes into emulating a GPU.
    with chromium("--process-per-site", "--disable-gpu") as browser:
        yield browser


@pytest.fixture(scope="session")
def server():
    with serve() as server:
        yield server


@pytest.fixture(scope="session")
def tab(browser, server):
    return Visitor(browser, f"{server.url}/Methods")


@pytest.fixture
def visitor(tab, server):
    tab.open(server.url)
    yield tab
    assert [url for url in tab.requests if not url.startswith((server.url, "blob:", "data:"))] == []
