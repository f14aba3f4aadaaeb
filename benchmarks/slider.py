"""From a key press on the shear slider to the redrawn page, in the browser."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.findings import Finding
from benchmarks.winds import TWENTY_YEARS, write_mast
from scripts.dashboard_driver import STREAMLIT_RUN, Visitor, chromium, serve

STEPS = 60
# It ends at the first painted frame in which the chart has new curves and the script has finished.
_TIMER = """() => {
    const curves = () => document.querySelector('.js-plotly-plot')?._fullLayout?.xaxis.range[1];
    const isIdle = () => document.querySelector('[data-test-script-state="notRunning"]');
    const before = curves();
    window.step = new Promise((resolve, reject) => addEventListener('keydown', event => {
        setTimeout(() => reject(new Error('The chart did not follow the slider.')), 10000);
        const check = () => curves() && curves() !== before && isIdle()
            ? setTimeout(() => resolve(performance.now() - event.timeStamp))
            : requestAnimationFrame(check);
        check();
    }, {once: true, capture: true}));
}"""


def run() -> Iterator[Finding]:
    bare_page = (*STREAMLIT_RUN, "benchmarks/bare_page.py")
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        serve() as app,
        serve((*bare_page, "--runner.postScriptGC", "true")) as default,
        serve(bare_page) as tuned,
    ):
        visitors = [Visitor(browser, server.url) for server in (app, app, app, default, tuned)]
        for visitor, rows in zip(visitors, (TWENTY_YEARS, 1_000), strict=False):
            visitor.upload(write_mast(Path(folder) / "mast.csv", rows))
        visitors[2].choose("sample site", "Demonstration")
        steps = [[_step(visitor) for visitor in visitors] for _ in range(STEPS + 3)][3:]
    long, short, mast, floor, tuned_floor = (statistics.median(times) for times in zip(*steps, strict=True))
    for name, own, bare in (
        ("slider step / bare page with Streamlit's default settings", long, floor),
        ("slider step / bare page with Windfit's server settings", long, tuned_floor),
        ("slider step on the cleaned, long-term mast / the same", mast, tuned_floor),
    ):
        yield Finding(name, own / bare, 1.3, detail=f"{own:.0f} ms beside {bare:.0f} ms")
    # Medians of the same page differ by a few percent from run to run.
    yield Finding("slider step, N / 1,000 readings", long / short, 1.1, detail=f"{long:.0f} ms beside {short:.0f} ms")


def _step(visitor: Visitor) -> float:
    slider = visitor.page.get_by_role("slider")
    visitor.page.bring_to_front()
    visitor.page.wait_for_timeout(250)
    slider.focus()
    visitor.page.evaluate(_TIMER)
    visitor.page.keyboard.press("ArrowRight")
    milliseconds: float = visitor.page.evaluate("window.step")
    visitor.page.wait_for_timeout(250)
    return milliseconds
