"""Renew the README's screenshot: python -m scripts.take_screenshot"""

from scripts.dashboard_driver import ROOT, Visitor, chromium, serve

if __name__ == "__main__":
    with chromium() as browser, serve() as server:
        page = Visitor(browser, server.url, 1366, 960).page
        page.locator(".js-plotly-plot .legend").wait_for()
        page.screenshot(path=ROOT / "docs" / "screenshot.png")
