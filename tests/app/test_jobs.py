"""Long work in the background: stopped, superseded or abandoned."""

import threading
import time

import pytest

from contrastlens import Constraints
from ui.shared import jobs

ENDLESS = {
    "binarizing": {"method": "frequency", "n_bins": 12},
    "constraints": Constraints(min_support=25, max_negative=0),
}


@pytest.fixture
def running_search(app, monkeypatch):
    """A long search, held at its first patterns until it is stopped, so it cannot end first."""
    has_patterns = threading.Event()

    def hold(job, progress):
        if progress.found and not has_patterns.is_set():
            has_patterns.set()
            job._stopped.wait(timeout=120)

    monkeypatch.setattr(jobs.Job, "_report", hold)
    app.click("Breast cancer").change(**ENDLESS).go("patterns", wait=False)
    assert has_patterns.wait(timeout=120)
    return app.at.session_state["jobs"]["search"]


def test_a_stopped_search_shows_the_short_patterns(app, running_search):
    app.click("Stop")
    assert "The search is incomplete: it was stopped" in app.text
    assert app.search.patterns.complete_length >= 1


def test_a_superseded_search_ends(app, running_search):
    app.set("select_slider", "Length", "2 conditions")
    assert running_search.outcome.result(timeout=60).patterns.stop_reason == "cancelled"
    assert app.search.patterns.complete


def test_a_job_outlives_a_dropped_connection_but_not_a_closed_tab(monkeypatch):
    def task(progress, cancel):
        while not cancel():
            time.sleep(0.01)
        return "ended"

    tab = jobs.BrowserTab()
    monkeypatch.setattr(jobs, "_this_tab", lambda: tab)
    job = jobs.Job("patterns", task)
    tab.leave()
    tab.arrive()
    monkeypatch.setattr(jobs, "_RECONNECT_SECONDS", 0.05)
    with pytest.raises(TimeoutError):
        job.outcome.result(timeout=0.2)
    tab.leave()
    assert job.outcome.result(timeout=60) == "ended"
