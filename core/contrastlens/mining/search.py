"""``mine``: every minimal pattern that meets the constraints."""

from collections.abc import Iterable
from concurrent.futures import Future
from functools import cache, partial
from numbers import Integral
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from contrastlens.compiled import new_flag
from contrastlens.control import Cancel, OnProgress
from contrastlens.errors import InputError
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.engines import links, problem
from contrastlens.mining.engines.database import build_database
from contrastlens.mining.engines.problem import Table
from contrastlens.mining.engines.tasks import WHOLE_TREE, Rules
from contrastlens.mining.patterns import PatternSet, SearchStats
from contrastlens.mining.running import collecting, head_start
from contrastlens.mining.running.jobs import ENGINES, Engine, TaskRunner
from contrastlens.mining.running.scheduling import Schedule
from contrastlens.mining.running.watch import Halted, Watch, in_background
from contrastlens.mining.running.workers import count_threads, start_workers
from contrastlens.mining.suggesting import matching
from contrastlens.mining.suggesting.limits import suggest

if TYPE_CHECKING:
    from distributed import Client

MAX_PATTERNS = 2_500_000

head_start.meanwhile(matching.warm_up)  # suggesting limits needs it


def mine(
    X: Table,
    is_target: ArrayLike,
    constraints: Constraints | None = None,
    *,
    engine: Literal["auto"] | Engine = "auto",
    n_jobs: int | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    shortest_first: bool = False,
    require: Iterable[Iterable[int]] = (),
    order: Literal["dynamic", "static"] = "dynamic",
    lower_bound: bool = True,
    negative_conservative: bool = True,
    client: "Client | None" = None,
) -> PatternSet:
    """Find the patterns that meet the constraints and have no proper subset that does.

    A search that is stopped, by Ctrl-C too, returns what it has and says why. Every pattern in it
    is minimal all the same.

    Parameters
    ----------
    X : array-like or DataFrame of 0 and 1, or ItemMatrix
        One column per item, mined as given. An ItemMatrix with counts gives the patterns of the
        table in which each row is repeated that often.
    is_target : array-like of bool
        Which rows are of the class of interest.
    constraints : Constraints, optional
        Suggested from the data if left out.
    engine : {"auto", "bitset", "links"}, default "auto"
        All give the same result. "links" is the paper's dancing-links algorithm. "auto" is
        "bitset", which was faster on every table measured.
    n_jobs : int, optional
        Threads; all cores by default. The result does not depend on it.
    max_patterns : int or None, default 2,500,000
        Stop if there are more than this many, which bounds memory.
    time_limit : float, optional
        Stop after this many seconds, not counting compilation.
    progress : callable, optional
        Given a ``Progress`` about ten times a second, in the calling thread.
    cancel : threading.Event or callable, optional
        Stop once it is set or returns true.
    shortest_first : bool, default False
        Make sure that a stopped search holds all patterns up to some length, which is reported
        as ``complete_length``. A search that finishes takes somewhat longer.
    require : iterable of iterable of int, optional
        Groups of column positions. A pattern then qualifies only with an item of every group.
    order : {"dynamic", "static"}, default "dynamic"
        Whether candidates are ordered by negative support at every node, or only at the root.
    lower_bound, negative_conservative : bool, default True
        The paper's prunings. These and ``order`` change the effort, never the result.
    client : distributed.Client, optional
        Run on this Dask cluster, whose workers need the same version of Contrastlens.

    Returns
    -------
    PatternSet
        Only the empty pattern, if the table as a whole meets the constraints.

    Raises
    ------
    InputError
        If X is not all 0 and 1, a class has no rows, or an argument is out of range.
    """
    matrix, mask = problem.check_input(X, is_target)
    groups = problem.check_groups(require, matrix.n_items)
    _check_options(constraints, engine, order, max_patterns)
    engine = "bitset" if engine == "auto" else engine
    cap = np.iinfo(np.int64).max if max_patterns is None else int(max_patterns)
    watch, threads = Watch(time_limit, cancel, progress), count_threads(n_jobs)
    P, N = matrix.class_sizes(mask)

    def prepare(limits: Constraints) -> TaskRunner:
        allowed = limits.allowed(P, N)
        db = build_database(matrix, mask, groups, int(allowed[P]))
        if engine == "links":
            links.check_size(db)
        rules = problem.make_rules(db, allowed, limits.max_length)._replace(
            dynamic_order=order == "dynamic",
            lower_bound=bool(lower_bound),
            negative_conservative=bool(negative_conservative),
        )
        return TaskRunner(ENGINES[engine], db, rules)

    search, reason = Schedule(watch, cap), None
    with start_workers(threads, client) as workers:
        try:
            with watch.deferring_ctrl_c():
                watch.wait_for(_compiling(engine))
                watch.start_clock()
                constraints = constraints or suggest(matrix, mask, {}, watch)
                job = watch.wait_for(in_background(partial(prepare, constraints)))
                search.run(job, workers, shortest_first)
        except Halted as halt:
            reason = halt.reason
        except KeyboardInterrupt:
            reason = "interrupted"

    patterns = PatternSet(
        *collecting.assemble(search.batches, matrix.n_items, cap, threads),
        matrix=matrix,
        is_target=mask,
        constraints=(constraints or Constraints()).resolve(P, N),
        stop_reason=reason,
        complete_length=search.complete_length if reason else None,
        stats=SearchStats(engine, watch.seconds, workers.threads, *search.counters.tolist()),
        require=groups,
    )
    if patterns.complete:
        watch.report(1.0, "Done", len(patterns))
    return patterns


def warm_up() -> None:
    """Compile the kernels that ``mine`` uses by default, or load them from the cache on disk."""
    head_start.start()
    _compiling("bitset").result()


@cache
def _compiling(engine: Engine) -> Future[None]:
    def mine_three_rows() -> None:
        db = build_database(ItemMatrix.coerce([[1], [0], [0]]), np.arange(3) == 0)
        rules = Rules(allowed=np.array([-1, 1]), max_length=1)
        outcome = TaskRunner(ENGINES[engine], db, rules).run(WHOLE_TREE, 0, new_flag())
        collecting.assemble({1: [outcome.batches[1]]}, n_items=1, cap=1, threads=1)

    return in_background(mine_three_rows)


def _check_options(constraints: object, engine: str, order: str, max_patterns: object) -> None:
    if constraints is not None and not isinstance(constraints, Constraints):
        raise InputError(f"constraints must be a Constraints or None, not {constraints!r}.")
    if engine not in ("auto", *ENGINES):
        raise InputError(f"engine must be 'auto', 'bitset' or 'links', not {engine!r}.")
    if order not in ("dynamic", "static"):
        raise InputError(f"order must be 'dynamic' or 'static', not {order!r}.")
    if max_patterns is not None and not (
        isinstance(max_patterns, Integral) and int(max_patterns) > 0
    ):
        raise InputError(
            f"max_patterns must be a whole number from 1, or None, not {max_patterns!r}."
        )
