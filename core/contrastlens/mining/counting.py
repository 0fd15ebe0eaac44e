"""``count_jumping``: how many jumping patterns there are, minimal or not."""

from numpy.typing import ArrayLike

from contrastlens.compiled import Flag
from contrastlens.control import Cancel, OnProgress
from contrastlens.mining.constraints import Constraints, Support
from contrastlens.mining.engines import jumping
from contrastlens.mining.engines.database import Database, build_database
from contrastlens.mining.engines.problem import Table, check_input
from contrastlens.mining.engines.tasks import Rules, Run
from contrastlens.mining.running.jobs import TaskResult, TaskRunner
from contrastlens.mining.running.scheduling import Sweep
from contrastlens.mining.running.watch import Watch, in_background
from contrastlens.mining.running.workers import count_threads, start_workers


def count_jumping(
    X: Table,
    is_target: ArrayLike,
    min_support: Support = 1,
    *,
    time_limit: float | None = None,
    cancel: Cancel | None = None,
    progress: OnProgress | None = None,
    n_jobs: int | None = None,
) -> int:
    """Count the patterns that match enough target rows and no other row, minimal or not.

    Parameters
    ----------
    X : array-like or DataFrame of 0 and 1, or ItemMatrix
    is_target : array-like of bool
    min_support : int, float or str, default 1
        Rows, or a share of the target rows.
    time_limit, cancel, progress, n_jobs
        As in :func:`mine`.

    Returns
    -------
    int
        The exact count, which may be far beyond 64 bits.

    Raises
    ------
    Stopped
        If cancelled or out of time.
    """
    watch, threads = Watch(time_limit, cancel, progress), count_threads(n_jobs)
    matrix, mask = check_input(X, is_target)
    with start_workers(threads) as workers, watch.deferring_ctrl_c():
        db = watch.wait_for(in_background(lambda: build_database(matrix, mask)))
        allowed = Constraints(min_support, max_negative=0).allowed(db.n_positive, db.n_negative)
        sweep = Sweep(TaskRunner(_count, db, Rules(allowed, max_length=db.n_items + 1)), workers)
        sweep.step(watch)  # compiles the kernel if need be
        watch.start_clock()
        while not sweep.finished:
            sweep.step(watch)
            if watch.report_is_due:
                watch.report(min(sweep.fraction, 0.99), "Counting", sweep.found)
    watch.report(1.0, "Done", sweep.found)
    return sweep.found


def _count(db: Database, rules: Rules, run: Run, stop: Flag) -> TaskResult:
    found, rest = jumping.count(db, rules, run)
    return TaskResult(found, {}, run.counters, rest)
