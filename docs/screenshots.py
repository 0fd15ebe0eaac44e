"""Take the manual's pictures again: ``python -m docs.screenshots``. Needs Chromium."""

import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driver import LAPTOP, QUIET_CHROMIUM, Tab, find_chromium, serve

IMAGES = Path(__file__).parent / "images"


def shoot(tab: Tab, name: str) -> None:
    tab.page.mouse.move(1360, 5)
    tab.page.wait_for_timeout(3000)
    tab.page.screenshot(path=IMAGES / f"{name}.png")


if __name__ == "__main__":
    with serve([sys.executable, "-m", "contrastlens"]) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        tab = Tab(browser.new_context(viewport=LAPTOP), url)
        tab.click("German credit")
        shoot(tab, "load")
        tab.click("Show the findings")
        tab.see("Columns that matter most alone")
        shoot(tab, "findings")
        tab.go("Patterns")
        tab.see("Higher and further left")
        shoot(tab, "patterns")
        tab.go("Model")
        tab.click("Fit the model")
        tab.see("Tested on")
        shoot(tab, "model")
        tab.go("Explain")
        shoot(tab, "explain")
