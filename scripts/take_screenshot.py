"""Renew the screenshots in docs: python -m scripts.take_screenshot"""

from scripts.dashboard_driver import ROOT, Visitor, chromium, serve


def save(visitor: Visitor, name: str, below_tabs: int = 0) -> None:
    """The whole window, or so many pixels from the tabs down."""
    page = visitor.page
    page.locator(".js-plotly-plot .legend, table, canvas").first.wait_for()
    page.mouse.move(0, 0)
    page.wait_for_timeout(1_000)
    path = ROOT / "docs" / f"{name}.png"
    if below_tabs and (tabs := page.get_by_role("tablist").first.bounding_box()):
        page.screenshot(
            path=path, clip={"x": tabs["x"] - 10, "y": tabs["y"], "width": tabs["width"] + 20, "height": below_tabs}
        )
    else:
        page.screenshot(path=path)


if __name__ == "__main__":
    with chromium() as browser, serve() as server:
        visitor = Visitor(browser, server.url, 1366, 800)
        save(visitor, "screenshot")
        visitor.go("Periods")
        visitor.pick(
            {"MLM": "MLM: Max", "MMLM": "MMLM", "MOM": "MOM: ", "EMJ": "EMJ", "EPF": "EPF: Power", "graph": "GM"}
        )
        visitor.page.mouse.click(800, 20)
        save(visitor, "study")
        visitor.open(server.url, 1366, 1400)
        visitor.choose("sample site", "Demonstration")
        visitor.go("Data")
        visitor.tab("Time and cleaning")
        save(visitor, "cleaning", 870)
        visitor.go("Long term")
        save(visitor, "long-term", 680)
        visitor.go("Energy")
        save(visitor, "net-energy", 535)
