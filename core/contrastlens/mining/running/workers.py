"""Where tasks run: on threads of this process, or on a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from numbers import Integral
from typing import TYPE_CHECKING

from contrastlens.compiled import new_flag
from contrastlens.errors import InputError
from contrastlens.mining.engines.tasks import Task
from contrastlens.mining.running.cluster import Cluster
from contrastlens.mining.running.jobs import TaskResult, TaskRunner

if TYPE_CHECKING:
    from distributed import Client


class Threads:
    """Threads of this process. The kernels release the GIL."""

    budget_scale = 1

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._stop = new_flag()
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="contrastlens")

    def submit(self, job: TaskRunner, task: Task, budget: int) -> Future[TaskResult]:
        return self._pool.submit(job.run, task, budget, self._stop)

    def check(self) -> None:
        """Threads cannot go missing."""

    def close(self) -> None:
        self._stop[0] = 1
        self._pool.shutdown(wait=False, cancel_futures=True)


Workers = Threads | Cluster


@contextmanager
def start_workers(threads: int, client: "Client | None" = None) -> Iterator[Workers]:
    workers: Workers = Threads(threads) if client is None else Cluster(client)
    with closing(workers):
        try:
            yield workers
        except (ImportError, AttributeError):  # perhaps from a worker that joined late
            workers.check()
            raise


def count_threads(n_jobs: int | None) -> int:
    """None and -1 mean every core that this process may use, -2 all but one, and so on."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise InputError(f"n_jobs must be a whole number other than 0, or None, not {n_jobs!r}.")
    if n_jobs is not None and n_jobs > 0:
        return int(n_jobs)
    usable = getattr(os, "sched_getaffinity", None)
    cores = len(usable(0)) if usable else os.cpu_count() or 1
    return max(cores + 1 + (n_jobs or -1), 1)
