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


def shoot_findings(tab: Tab, name: str) -> None:
    tab.see("Look inside")
    shoot(tab, name)


def fit(tab: Tab) -> None:
    tab.go("Model")
    tab.click("Fit the model")
    tab.see("Where is it wrong?")


def a_class(tab: Tab) -> None:
    tab.click("German credit")
    shoot(tab, "load")
    tab.click("Show the findings")
    shoot_findings(tab, "findings")
    tab.go("Patterns")
    tab.see("Whole plane")
    shoot(tab, "patterns")
    fit(tab)
    shoot(tab, "model")
    tab.go("Explain")
    shoot(tab, "explain")


def an_amount(tab: Tab) -> None:
    tab.click("Flat rents")
    tab.click("Show the findings")
    shoot_findings(tab, "amount")
    tab.click("Look inside")
    shoot_findings(tab, "inside")
    tab.click("Back")
    fit(tab)
    tab.click("Where is it wrong?")
    shoot_findings(tab, "mistakes")


def a_difference(tab: Tab) -> None:
    tab.click("Shop visits")
    tab.click("Show the findings")
    shoot_findings(tab, "difference")


if __name__ == "__main__":
    with serve([sys.executable, "-m", "contrastlens"]) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        for walk in (a_class, an_amount, a_difference):
            with browser.new_context(viewport=LAPTOP) as context:
                walk(Tab(context, url))
