"""Where tasks run: on threads of this process, or on a Dask cluster."""

import os
import pickle
import warnings
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from numbers import Integral
from typing import TYPE_CHECKING, Any, cast

from contrastlens.compiled import new_flag
from contrastlens.errors import InputError
from contrastlens.mining.engines.tasks import Task
from contrastlens.mining.running.jobs import Job, Outcome

if TYPE_CHECKING:
    from distributed import Client


class Threads:
    """Threads of this process. The kernels release the GIL."""

    budget_scale = 1

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._stop = new_flag()
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="contrastlens")

    def submit(self, job: Job, task: Task, budget: int) -> Future[Outcome]:
        return self._pool.submit(job.run, task, budget, self._stop)

    def close(self) -> None:
        self._stop[0] = 1
        self._pool.shutdown(wait=False, cancel_futures=True)


class Cluster:
    """The workers behind a Dask client. If one of them dies, Dask runs its tasks again."""

    budget_scale = 20  # a task costs milliseconds to send and fetch

    def __init__(self, client: "Client") -> None:
        if not hasattr(client, "get_executor"):
            raise InputError(f"client must be a distributed.Client, not {client!r}.")
        self.threads = max(sum(client.nthreads().values()), 1)
        self._client: Any = client
        self._pool = self._client.get_executor(pure=False)
        self._jobs: dict[Job, Any] = {}

    def submit(self, job: Job, task: Task, budget: int) -> Future[Outcome]:
        if job not in self._jobs:
            # Not scattered, as Dask advises for large data: that is lost with its worker.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                self._jobs[job] = self._client.submit(pickle.loads, pickle.dumps(job), pure=False)
        future = self._pool.submit(Job.run, self._jobs[job], task, budget, new_flag())
        return cast(Future[Outcome], future)

    def close(self) -> None:
        self._pool.shutdown(wait=False)  # cancels what has not run
        self._jobs.clear()


Workers = Threads | Cluster


@contextmanager
def start_workers(threads: int, client: "Client | None" = None) -> Iterator[Workers]:
    workers: Workers = Threads(threads) if client is None else Cluster(client)
    with closing(workers):
        yield workers


def count_threads(n_jobs: int | None) -> int:
    """None and -1 mean every core that this process may use, -2 all but one, and so on."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise InputError(f"n_jobs must be a whole number other than 0, or None, not {n_jobs!r}.")
    if n_jobs is not None and n_jobs > 0:
        return int(n_jobs)
    usable = getattr(os, "sched_getaffinity", None)
    cores = len(usable(0)) if usable else os.cpu_count() or 1
    return max(cores + 1 + (n_jobs or -1), 1)
