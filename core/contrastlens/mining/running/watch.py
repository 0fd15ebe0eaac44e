"""The calling thread's side of a search: wait for workers, report progress, notice a stop."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from numbers import Real
from typing import TypeVar

from contrastlens.control import Cancel, OnProgress, Progress, is_cancelled
from contrastlens.errors import InputError, Stopped
from contrastlens.mining.patterns import StopReason

Result = TypeVar("Result")

_POLLS_PER_SECOND = 50
_POLL_SECONDS = 1 / _POLLS_PER_SECOND
_REPORT_SECONDS = 0.1


class Halted(Stopped):
    """Unwinds a search to the place that collects what it found."""

    def __init__(self, reason: StopReason) -> None:
        super().__init__(f"Stopped before it was finished ({reason}).")
        self.reason = reason


def in_background(function: Callable[[], Result]) -> Future[Result]:
    """Start work that cannot be stopped, so that the caller at least can."""
    pool = ThreadPoolExecutor(1, thread_name_prefix="contrastlens")
    future = pool.submit(function)
    pool.shutdown(wait=False)
    return future


class Watch:
    def __init__(
        self,
        time_limit: float | None = None,
        cancel: Cancel | None = None,
        progress: OnProgress | None = None,
    ) -> None:
        if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
            raise InputError(f"time_limit must be seconds from 0, or None, not {time_limit!r}.")
        self._time_limit = math.inf if time_limit is None else time_limit
        self._cancel, self._progress = cancel, progress
        self._started = math.inf
        self._next_report = self._fraction = 0.0
        self._is_interrupted = False

    def start_clock(self) -> None:
        """Called once the kernels are ready, so that compiling does not use up the time limit."""
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return max(time.perf_counter() - self._started, 0.0)

    @contextmanager
    def deferring_ctrl_c(self) -> Iterator[None]:
        """Ctrl-C is raised by the next ``check``, and a second one at once.

        Raised just anywhere, it could leave a future locked, and its worker waiting for ever.
        """
        usual = signal.default_int_handler
        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not usual:
            yield
            return

        def note(*_: object) -> None:
            self._is_interrupted = True
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, note)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
        if self._is_interrupted:
            raise KeyboardInterrupt

    def check(self) -> None:
        if self._is_interrupted:
            raise KeyboardInterrupt
        if is_cancelled(self._cancel):
            raise Halted("cancelled")
        if self.seconds > self._time_limit:
            raise Halted("time limit")

    def wait_for(
        self, future: Future[Result], if_slow: Callable[[], None] = lambda: None
    ) -> Result:
        """Wait for a result, unless stopped. Calls ``if_slow`` about once a second meanwhile."""
        self.check()
        polls = 0
        while not wait([future], _POLL_SECONDS).done:
            self.check()
            polls += 1
            if polls % _POLLS_PER_SECOND == 0:
                if_slow()
        return future.result()

    @property
    def report_is_due(self) -> bool:
        return self._progress is not None and time.perf_counter() >= self._next_report

    def report(self, fraction: float, message: str, found: int = 0) -> None:
        """Tell the caller. The fraction is an estimate, and is kept from falling."""
        self._fraction = min(max(self._fraction, fraction), 1.0)
        if self._progress is not None:
            self._progress(Progress(self._fraction, message, found))
        self._next_report = time.perf_counter() + _REPORT_SECONDS
