"""Take the manual's pictures again: ``python -m docs.screenshots``. Needs Chromium."""

import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driver import QUIET_CHROMIUM, Tab, find_chromium, serve

IMAGES = Path(__file__).parent / "images"


def shoot(tab: Tab, name: str, height: int) -> None:
    tab.page.set_viewport_size({"width": 1366, "height": height})
    tab.page.mouse.move(1360, 5)
    tab.page.wait_for_timeout(2000)
    tab.page.screenshot(path=IMAGES / f"{name}.png")


if __name__ == "__main__":
    with serve([sys.executable, "-m", "contrastlens"]) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        tab = Tab(browser.new_context(), url)
        tab.click("German credit")
        shoot(tab, "load", 740)
        tab.go("Binarize")
        shoot(tab, "binarize", 740)
        tab.go("Patterns")
        tab.see("Higher and further left")
        shoot(tab, "patterns", 1000)
        tab.go("Model")
        tab.click("Fit the model")
        tab.see("Rules allowed (the")
        shoot(tab, "model", 1100)
        tab.go("Explain")
        shoot(tab, "explain", 1200)
