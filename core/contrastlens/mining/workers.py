"""Where tasks run: on threads of this process, or on a Dask cluster."""

import os
from concurrent.futures import Future, ThreadPoolExecutor
from numbers import Integral
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.mining import bitset
from contrastlens.mining.collecting import Batch, batch_by_length
from contrastlens.mining.compiled import Flag, new_flag
from contrastlens.mining.minimality import keep_minimal
from contrastlens.mining.problem import Database, Rules
from contrastlens.mining.tasks import Task, new_run

Engine = Literal["bitset", "links"]


class Outcome(NamedTuple):
    batches: dict[int, Batch]
    counters: NDArray[np.int64]
    rest: Task | None


def run_task(
    engine: Engine, database: Database, rules: Rules, task: Task, budget: int, stop: Flag
) -> Outcome:
    """Search part of a task. It is a pure function, so a cluster can repeat it after a failure."""
    run = new_run(task, budget, database.n_items, rules.max_length)
    levels = bitset.search(database, rules, run)
    keep_minimal(database, rules.allowed, run, stop)
    batches = batch_by_length(run.records[: run.filled[0]], len(run.cursor))
    return Outcome(batches, run.counters, run.cursor[:levels] if levels else None)


class Workers(Protocol):
    threads: int
    budget_scale: int

    def submit(self, rules: Rules, task: Task, budget: int) -> Future[Outcome]: ...

    def close(self) -> None: ...


class Threads:
    """Threads of this process. The kernels release the GIL."""

    budget_scale = 1

    def __init__(self, engine: Engine, database: Database, threads: int) -> None:
        self.threads = threads
        self._engine, self._database = engine, database
        self._stop = new_flag()
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="contrastlens")

    def submit(self, rules: Rules, task: Task, budget: int) -> Future[Outcome]:
        arguments = (self._engine, self._database, rules, task, budget, self._stop)
        return self._pool.submit(run_task, *arguments)

    def close(self) -> None:
        self._stop[0] = 1
        self._pool.shutdown(wait=False, cancel_futures=True)


def count_threads(n_jobs: int | None) -> int:
    """None and -1 mean every core that this process may use, -2 all but one, and so on."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise InputError(f"n_jobs must be a whole number other than 0, or None, not {n_jobs!r}.")
    if n_jobs is not None and n_jobs > 0:
        return int(n_jobs)
    usable = getattr(os, "sched_getaffinity", None)
    cores = len(usable(0)) if usable else os.cpu_count() or 1
    return max(cores + 1 + (n_jobs or -1), 1)
