"""Running tasks on a Dask cluster, and saying what is wrong with one that cannot run them."""

import pickle
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from typing import TYPE_CHECKING, Any, cast

from contrastlens.compiled import new_flag
from contrastlens.errors import InputError
from contrastlens.mining.engines.tasks import Task
from contrastlens.mining.running.jobs import TaskResult, TaskRunner

if TYPE_CHECKING:
    from distributed import Client

_SECONDS_TO_JOIN = 10
_SECONDS_TO_RESTART = 60


class Cluster:
    """The workers behind a Dask client. If one of them dies, Dask runs its tasks again."""

    budget_scale = 20  # a task costs milliseconds to send and fetch

    def __init__(self, client: "Client") -> None:
        if not hasattr(client, "get_executor"):
            raise InputError(f"client must be a distributed.Client, not {client!r}.")
        self.threads = 1
        self._client: Any = client
        self._jobs: dict[TaskRunner, Any] = {}
        self._checked: set[str] = set()
        self._empty_since: float | None = None
        self.check()
        _compare_versions("The Dask scheduler", self._client.run_on_scheduler(_version_probe()))
        self._pool = self._client.get_executor(pure=False)

    def submit(self, job: TaskRunner, task: Task, budget: int) -> Future[TaskResult]:
        if job not in self._jobs:
            # Not scattered, as Dask advises for large data: that is lost with its worker.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                self._jobs[job] = self._client.submit(pickle.loads, pickle.dumps(job), pure=False)
        future = self._pool.submit(TaskRunner.run, self._jobs[job], task, budget, new_flag())
        return cast(Future[TaskResult], future)

    def check(self) -> None:
        """Raise InputError if a worker cannot run tasks, or there has been none for too long."""
        threads = self._client.nthreads()
        self.threads = max(sum(threads.values()), 1)
        if new := sorted(threads.keys() - self._checked):
            versions = self._client.run(_version_probe(), workers=new, on_error="ignore")
            for address, version in versions.items():
                _compare_versions(f"The Dask worker at {address}", version)
            self._checked.update(versions)
        self._empty_since = None if threads else self._empty_since or time.monotonic()
        patience = _SECONDS_TO_RESTART if self._checked else _SECONDS_TO_JOIN
        if self._empty_since and time.monotonic() - self._empty_since > patience:
            address = self._client.scheduler.address
            raise InputError(
                f"The Dask scheduler at {address} has had no worker for {patience} seconds; "
                f"start one with 'dask worker {address}' and try again."
            )

    def close(self) -> None:
        self._pool.shutdown(wait=False)  # cancels what has not run
        self._jobs.clear()


def _version_probe() -> Callable[[], tuple[str, str]]:
    """A local function is sent as code, so it runs where this package is missing too."""

    def probe() -> tuple[str, str]:
        """The version of Contrastlens, if it is known, and why it cannot be imported, if so."""
        from importlib import import_module, metadata

        try:
            import_module("contrastlens.mining.running.jobs")
            return metadata.version("contrastlens"), ""
        except metadata.PackageNotFoundError:  # run from a checkout
            return "", ""
        except ImportError as error:
            return "", str(error)

    return probe


def _compare_versions(who: str, answer: tuple[str, str]) -> None:
    (theirs, fault), (ours, _) = answer, _version_probe()()
    advice = f"install Contrastlens {ours}".rstrip() + " there"
    if fault:
        raise InputError(f"{who} cannot import Contrastlens ({fault}); {advice}.")
    if ours and theirs and theirs != ours:
        raise InputError(f"{who} has Contrastlens {theirs}; {advice}.")
