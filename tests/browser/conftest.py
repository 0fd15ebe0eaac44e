import os
import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import LAPTOP, QUIET_CHROMIUM, Tab, find_chromium, serve


@pytest.fixture(scope="package")
def browser():
    chromium = find_chromium()
    if chromium is None:
        give_up = pytest.fail if os.environ.get("CONTRASTLENS_REQUIRE_BROWSER") else pytest.skip
        give_up("Chromium is not on PATH, and CONTRASTLENS_CHROMIUM is not set")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)


@pytest.fixture(scope="package")
def app_url(browser):
    with serve([sys.executable, "-m", "contrastlens"]) as url:
        yield url


@pytest.fixture
def context(browser):
    with browser.new_context(viewport=LAPTOP) as context:
        yield context


@pytest.fixture
def tab(context, app_url, tmp_path):
    tab = Tab(context, app_url)
    yield tab
    tab.page.screenshot(path=tmp_path / "last.png")  # to look at after a failure
    assert tab.foreign_requests == []
