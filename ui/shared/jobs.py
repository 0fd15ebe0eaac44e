"""Long work in a background thread, with progress and Stop."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from contrastlens.analyses.workflow import Stage
from contrastlens.control import Progress
from contrastlens.errors import InputError, Stopped
from ui.shared import state
from ui.shared.text import literal

Task = Callable[..., Any]  # takes progress= and cancel=

_QUICK_SECONDS = 0.7  # a result this near is waited for, so the page does not flicker
_RECONNECT_SECONDS = 3.0


class Job:
    def __init__(self, stage: Stage, task: Task) -> None:
        self.stage, self._task = stage, task
        self.progress = Progress(0.0, "Starting")
        self.outcome: Future[Any] = Future()
        self._stopped = threading.Event()
        context = get_script_run_ctx()
        self._session = context.session_id if context else ""
        self._started = self._last_seen = time.monotonic()
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    @property
    def is_stopping(self) -> bool:
        return self._stopped.is_set()

    def patience(self) -> float:
        """How much longer a page should wait for the result before it shows progress."""
        return max(self._started + _QUICK_SECONDS - time.monotonic(), 0)

    def _run(self) -> None:
        try:
            self.outcome.set_result(self._task(progress=self._report, cancel=self._is_unwanted))
        except BaseException as error:  # raised again on the page
            self.outcome.set_exception(error)

    def _report(self, progress: Progress) -> None:
        self.progress = progress

    def _is_unwanted(self) -> bool:
        """Stopped, superseded, or its tab is closed."""
        if not runtime.exists() or runtime.get_instance().is_active_session(self._session):
            self._last_seen = time.monotonic()
        return self._stopped.is_set() or time.monotonic() - self._last_seen > _RECONNECT_SECONDS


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
        if not wait([job.outcome], job.patience()).done:
            _show_progress(name)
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


def start(name: str, stage: Stage, task: Task) -> None:
    if name not in _jobs():
        _jobs()[name] = Job(stage, task)


@st.fragment(run_every=0.4)
def _show_progress(name: str) -> None:
    job = _jobs().get(name)
    if job is None or job.outcome.done():
        st.rerun()
    found = f" ({job.progress.found:,} found so far)" if job.progress.found else ""
    message = "Stopping…" if job.is_stopping else job.progress.message + found
    st.progress(min(job.progress.fraction, 1.0), literal(message))
    st.button("Stop", key=f"stop_{name}", on_click=job.stop, icon=":material/stop_circle:")


def _jobs() -> dict[str, Job]:
    jobs: dict[str, Job] = st.session_state.setdefault("jobs", {})
    return jobs
