"""``mine``: every minimal pattern that meets the constraints."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from contrastlens.control import Cancel, OnProgress
from contrastlens.errors import InputError
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.collecting import Batch, assemble
from contrastlens.mining.compiled import new_flag
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.patterns import PatternSet, SearchStats, StopReason
from contrastlens.mining.problem import *
from contrastlens.mining.strategy import Search
from contrastlens.mining.suggest import suggest_constraints
from contrastlens.mining.tasks import WHOLE_TREE
from contrastlens.mining.watch import Halted, Watch
from contrastlens.mining.workers import Engine, Threads, count_threads, run_task

MAX_PATTERNS = 3_000_000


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
    client: Any = None,
) -> PatternSet:
    matrix, mask = check_input(X, is_target)
    groups = check_groups(require, matrix.n_items)
    cap = max_patterns or 2**62
    watch = Watch(time_limit, cancel, progress)
    threads = count_threads(n_jobs)
    if constraints is None:
        constraints = suggest_constraints(matrix, mask)
    database = build_database(matrix, mask)
    P, N = database.n_positive, database.n_negative
    allowed = constraints.allowed(P, N)
    database = with_required(database, groups, allowed)
    rules = Rules(allowed, max(min(constraints.max_length or matrix.n_items, matrix.n_items), 1))
    warm_up()
    watch.start_clock()
    reason: StopReason | None = None
    with closing(Threads("bitset", database, threads)) as workers:
        search = Search(rules, workers, watch, cap)
        try:
            if database.n_negative > allowed[P]:
                search.run_shortest_first() if shortest_first else search.run_depth_first()
        except Halted as halt:
            reason = halt.reason
        except KeyboardInterrupt:
            reason = "interrupted"
    batches = search.batches
    if database.n_negative <= allowed[P]:
        batches = {0: [np.array([[P, N]], dtype=np.int32)]}
    arrays = assemble(batches, matrix.n_items, cap, threads)
    stats = SearchStats("bitset", watch.seconds, threads, *search.counters.tolist())
    length = search.complete_length if reason else None
    result = PatternSet(
        *arrays, matrix, mask, constraints.resolve(P, N), reason, length, stats, groups
    )
    if reason is None:
        watch.report(1.0, "Done", len(result))
    return result


def warm_up() -> None:
    """Compile the kernels of the default engine, or load them from the cache on disk."""
    database = build_database(ItemMatrix.coerce([[1], [0]]), np.array([True, False]))
    rules = Rules(np.array([-1, 0]), max_length=1)
    outcome = run_task("bitset", database, rules, WHOLE_TREE, 0, new_flag())
    assemble({1: [outcome.batches[1]]}, 1, 1, 1)
