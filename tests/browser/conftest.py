import os
import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import LAPTOP, QUIET_CHROMIUM, Tab, find_chromium, serve


@pytest.fixture(scope="package")
def profile(tmp_path_factory):
    """One for all tests, so that the app's scripts are fetched and compiled once."""
    chromium = find_chromium()
    if chromium is None:
        give_up = pytest.fail if os.environ.get("CONTRASTLENS_REQUIRE_BROWSER") else pytest.skip
        give_up("Chromium is not on PATH, and CONTRASTLENS_CHROMIUM is not set")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=chromium,
            args=QUIET_CHROMIUM,
            viewport=LAPTOP,
            reduced_motion="reduce",  # animations cost an eighth of the processor time
        )


@pytest.fixture
def browser(profile):
    return profile.browser


@pytest.fixture(scope="package")
def app_url(profile):
    with serve([sys.executable, "-m", "contrastlens"]) as url:
        yield url


@pytest.fixture
def context(profile):
    before = profile.pages
    yield profile
    for page in profile.pages:
        if page not in before:
            page.close()


@pytest.fixture
def tab(context, app_url, tmp_path):
    tab = Tab(context, app_url)
    yield tab
    tab.page.screenshot(path=tmp_path / "last.png")  # to look at after a failure
    assert tab.foreign_requests == []
