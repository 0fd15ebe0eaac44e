"""A large download in a real browser: progress, Stop, saving, and a tab that is closed."""

import sys
import time

import pytest

from tests.browser.driver import Tab, serve
from tests.conftest import ROOT

# A page whose file is finished when the test says so.
PAGE = """
import time
from pathlib import Path

import streamlit as st

from contrastlens.control import Progress
from contrastlens.errors import Stopped
from ui.shared.downloads import download_table

folder = Path(__file__).parent


def build(progress, cancel):
    progress(Progress(0.5, "Halfway"))
    while not (folder / "finish").exists():
        if cancel():
            (folder / "stopped").touch()
            raise Stopped
        time.sleep(0.05)
    return b"all rows"


st.text("Your data stays on this computer.")
download_table("Download the rows", build, "rows.csv", cells=10**9, sources=[])
"""
LAUNCH = """
import sys
from contrastlens.cli import launch, main

launch._app_script = lambda: sys.argv[1]
main(sys.argv[2:])
"""


def wait_for(path):
    deadline = time.monotonic() + 60
    while not path.exists():
        assert time.monotonic() < deadline, f"{path.name} never came"
        time.sleep(0.1)
    path.unlink()


@pytest.mark.slow
def test_a_download_is_stopped_abandoned_and_saved(context, tmp_path):
    (tmp_path / "page.py").write_text(PAGE)
    with serve([sys.executable, "-c", LAUNCH, tmp_path / "page.py"], cwd=ROOT) as url:
        tab = Tab(context, url)
        tab.click("Download the rows")
        tab.see("Halfway")
        tab.click("Stop")
        wait_for(tmp_path / "stopped")

        tab.click("Download the rows")
        tab.see("Halfway")
        assert not (tmp_path / "stopped").exists()
        tab.page.close()
        wait_for(tmp_path / "stopped")

        tab = Tab(context, url)
        tab.click("Download the rows")
        (tmp_path / "finish").touch()
        assert tab.download("Ready: save rows.csv").read_bytes() == b"all rows"
