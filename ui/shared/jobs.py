"""Long work in a background thread, with progress and Stop."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

import streamlit as st

from contrastlens.analyses.workflow import Stage
from contrastlens.control import Progress
from contrastlens.errors import InputError, Stopped
from ui.shared import state
from ui.shared.text import literal

Task = Callable[..., Any]  # takes progress= and cancel=

_QUICK_SECONDS = 0.7  # a result this near is waited for, so the page does not flicker
_RECONNECT_SECONDS = 3.0


class BrowserTab:
    """Whether anyone is still there to see a result."""

    def __init__(self) -> None:
        self._left_at: float | None = None

    def arrive(self) -> None:
        self._left_at = None

    def leave(self) -> None:
        self._left_at = time.monotonic()

    @property
    def is_closed(self) -> bool:
        left_at = self._left_at
        return left_at is not None and time.monotonic() - left_at > _RECONNECT_SECONDS


@st.cache_resource(scope="session", on_release=BrowserTab.leave, show_spinner=False)
def _watch(_tab: BrowserTab, identity: int) -> BrowserTab:
    """Streamlit releases a session's resources when its connection ends."""
    _tab.arrive()
    return _tab


def _this_tab() -> BrowserTab:
    tab: BrowserTab = st.session_state.setdefault("browser_tab", BrowserTab())
    return _watch(tab, id(tab))


class Job:
    def __init__(self, stage: Stage, task: Task) -> None:
        self.stage, self._task = stage, task
        self.progress = Progress(0.0, "Starting")
        self.outcome: Future[Any] = Future()
        self._stopped = threading.Event()
        self._tab = _this_tab()
        self._started = time.monotonic()
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    @property
    def is_stopping(self) -> bool:
        return self._stopped.is_set()

    def ends_soon(self) -> bool:
        """Whether it has ended, after a short wait if it has only just begun."""
        patience = max(self._started + _QUICK_SECONDS - time.monotonic(), 0)
        return bool(wait([self.outcome], patience).done)

    def _run(self) -> None:
        try:
            self.outcome.set_result(self._task(progress=self._report, cancel=self._is_unwanted))
        except BaseException as error:  # raised again on the page
            self.outcome.set_exception(error)

    def _report(self, progress: Progress) -> None:
        self.progress = progress

    def _is_unwanted(self) -> bool:
        """Stopped, superseded, or its tab is closed."""
        return self._stopped.is_set() or self._tab.is_closed


def result(name: str, stage: Stage, task: Task, button: str | None = None, **style: Any) -> Any:
    """The task's result for the current settings, or None with a progress bar while it runs.

    With ``button``, the task waits for a click. It stops as soon as an input to its stage changes.
    """
    work = state.current()
    if work.recall(stage, name) is not None:
        return work.recall(stage, name)
    if button is None:
        start(name, stage, task)
    job = _jobs().get(name)
    if job is not None:
        if not job.ends_soon():
            show_progress(name, lambda: _jobs().get(name))
            return None
        try:
            work.keep(stage, name, job.outcome.result())
            return job.outcome.result()
        except Stopped:
            st.info("Stopped.")
        except InputError as error:
            st.error(literal(error))
        finally:
            del _jobs()[name]
    if button:
        st.button(button, key=f"start_{name}", on_click=start, args=(name, stage, task), **style)
    return None


def quick_result(name: str, stage: Stage, task: Task) -> Any:
    """The task's result if it comes soon, or None. Shows nothing: ``result`` must follow."""
    known = state.current().recall(stage, name)
    if known is not None:
        return known
    start(name, stage, task)
    job = _jobs()[name]
    return job.outcome.result() if job.ends_soon() and not job.outcome.exception() else None


def is_running(name: str) -> bool:
    return name in _jobs()


def start(name: str, stage: Stage, task: Task) -> None:
    if name not in _jobs():
        _jobs()[name] = Job(stage, task)


@st.fragment(run_every=0.4)
def show_progress(name: str, find_job: Callable[[], Job | None]) -> None:
    """A bar and Stop. The page is drawn again when the job has ended or is gone."""
    _this_tab()  # after a dropped connection, this says that the tab is back
    job = find_job()
    if job is None or job.outcome.done():
        st.rerun()
    found = f" ({job.progress.found:,} found so far)" if job.progress.found else ""
    message = "Stopping…" if job.is_stopping else job.progress.message + found
    st.progress(min(job.progress.fraction, 1.0), literal(message))
    st.button("Stop", key=f"stop_{name}", on_click=job.stop, icon=":material/stop_circle:")


def _jobs() -> dict[str, Job]:
    jobs: dict[str, Job] = st.session_state.setdefault("jobs", {})
    return jobs
