"""Start the dashboard on loopback and use it in headless Chromium. Tests, benchmarks and screenshots share this."""

import http.client
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
STREAMLIT_RUN = (sys.executable, "-m", "streamlit", "run")
TIMEOUT = 90_000  # ms
_NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
_IS_IDLE = """() => document.querySelector('[data-test-script-state="notRunning"]')
    && !document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]')"""


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


def chromium_on_path() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    """The Chromium on PATH, or else the one that Playwright installed."""
    expect.set_options(timeout=TIMEOUT)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium_on_path(), args=["--disable-background-networking", *flags]
        )


@contextmanager
def serve(
    command: Sequence[str] = (*STREAMLIT_RUN, "app.py"), folder: Path = ROOT, env: Mapping[str, str] | None = None
) -> Iterator[Server]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = ["--server.port", str(port), "--server.headless", "true"]
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([*command, *flags], cwd=folder, env=env, stdout=log, stderr=log)
        try:
            _wait_for_health(port, process)
            yield Server(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            if b"Traceback" in (output := log.read()):
                print(output.decode(errors="replace"), file=sys.stderr)


def _wait_for_health(port: int, process: "subprocess.Popen[bytes]") -> None:
    for _ in range(TIMEOUT // 100):
        with suppress(OSError), closing(http.client.HTTPConnection("127.0.0.1", port, timeout=5)) as connection:
            connection.request("GET", "/_stcore/health")
            if connection.getresponse().status == 200:
                return
        if process.poll() is not None:
            break
        time.sleep(0.1)
    raise RuntimeError("The dashboard did not start.")


class Visitor:
    """One browser session."""

    def __init__(self, browser: Browser, url: str, width: int = 1366, height: int = 900, dark: bool = False) -> None:
        # Each tab is a session of its own, and sharing one context lets the browser cache Streamlit's scripts.
        context = browser.contexts[0] if browser.contexts else browser.new_context()
        context.set_default_timeout(TIMEOUT)
        self.page: Page = context.new_page()
        self.page.emulate_media(color_scheme="dark" if dark else "light")
        self.requests: list[str] = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.open(url, width, height)

    def open(self, url: str, width: int = 1366, height: int = 900) -> None:
        """Start a new session. In a tab that has compiled Streamlit's scripts, that takes a third of the time."""
        self.requests.clear()
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.goto(url)
        self.page.get_by_test_id("stElementContainer").first.wait_for(state="attached")
        self.settle()

    @property
    def main(self) -> Locator:
        return self.page.get_by_test_id("stMain")

    def settle(self) -> None:
        for _ in range(2):
            self.page.wait_for_timeout(150)
            self.page.wait_for_function(_IS_IDLE, polling=40)
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=100)

    def go(self, label: str) -> None:
        self.page.get_by_test_id("stPageLink").get_by_text(label, exact=True).click()
        expect(self.page).to_have_title(f"{label} · Windfit")
        self.settle()

    def tab(self, label: str) -> None:
        """A tab, or a segment of a row of buttons."""
        self.page.get_by_role("tab", name=label).or_(self.page.get_by_role("radio", name=label)).first.click()
        self.settle()

    def click(self, label: str) -> None:
        self.page.get_by_role("button", name=label).first.click()
        self.settle()

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_test_id("stSelectbox").filter(has_text=label).first.get_by_role("combobox")
        box.scroll_into_view_if_needed()
        self.page.evaluate(_NEXT_FRAME)  # the scroll would otherwise close the list
        box.click()
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def pick(self, options: Mapping[str, str]) -> None:
        """In the page's first list of several choices, each option by what is typed to find it."""
        for typed, option in options.items():
            self.main.get_by_role("combobox").first.fill(typed)
            self.page.get_by_role("option", name=option).first.click()
            self.settle()
        self.page.keyboard.press("Escape")

    def fill(self, label: str, value: str) -> None:
        box = self.page.get_by_role("spinbutton", name=label)
        box.fill(value)
        box.press("Enter")
        self.settle()

    def upload(self, *paths: Path, label: str = "") -> None:
        uploader = self.page.get_by_test_id("stFileUploader").filter(has_text=label).first
        box = uploader.locator("input[type=file]").element_handle()
        box.set_input_files(paths)
        # The page replaces the uploader once it has read the files.
        self.page.wait_for_function("box => !box.isConnected", arg=box)
        self.settle()

    def download(self, label: str) -> bytes:
        self.settle()  # a run that is under way gives each button a new file, and drops the old one
        with self.page.expect_download() as pending:
            self.page.get_by_role("button", name=label).last.click()
        return pending.value.path().read_bytes()

    def figure(self, label: str) -> Locator:
        """A headline figure with its name and details."""
        return self.page.locator(".figures > div").filter(has_text=label)

    def metric(self, label: str) -> Locator:
        return self.figure(label).locator("dt + dd")

    def number(self, label: str) -> float:
        return float(self.metric(label).inner_text().split()[0].replace(",", ""))

    def close(self) -> None:
        self.page.close()
