"""A job is what all tasks of a sweep have in common, and runs any one of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import Flag, new_flag
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.engines import bitset, links
from contrastlens.mining.engines.database import Database, build_database
from contrastlens.mining.engines.minimality import keep_minimal
from contrastlens.mining.engines.tasks import WHOLE_TREE, Rules, Run, Task, new_run
from contrastlens.mining.running import head_start
from contrastlens.mining.running.collecting import Batch, assemble, batch_by_length

Engine = Literal["bitset", "links"]


class TaskResult(NamedTuple):
    found: int
    batches: dict[int, Batch]
    counters: NDArray[np.int64]
    rest: Task  # with no levels if nothing is left


Method = Callable[[Database, Rules, Run, Flag], TaskResult]


@dataclass(frozen=True, eq=False)
class TaskRunner:
    method: Method
    database: Database
    rules: Rules

    def run(self, task: Task, budget: int, stop: Flag) -> TaskResult:
        """Search part of a task. This has no side effects, so a cluster may repeat it."""
        db = self.database
        retracing = 2 * len(task) * db.n_items * db.n_blocks  # must not outweigh the new work
        run = new_run(task, budget + retracing, db.n_items, self.rules.max_length)
        return self.method(db, self.rules, run, stop)


def mine_bitsets(db: Database, rules: Rules, run: Run, stop: Flag) -> TaskResult:
    head_start.finish()
    rest = bitset.search(db, rules, run)
    if not bitset.finds_only_minimal(rules):
        keep_minimal(db, rules.allowed, run, stop)
    return _collect(db, run, rest)


def mine_links(db: Database, rules: Rules, run: Run, stop: Flag) -> TaskResult:
    rest = links.search(db, rules, run)
    keep_minimal(db, rules.allowed, run, stop)
    return _collect(db, run, rest)


def _compile_the_rest() -> None:
    """Pass one made-up record through the kernels that follow a search."""
    db = build_database(ItemMatrix.coerce([[1], [0]]), np.array([True, False]))
    run = new_run(WHOLE_TREE, 0, n_items=1, max_length=1)
    keep_minimal(db, np.array([-1, 0]), run, new_flag())
    run.records[0], run.filled[0], run.found[1] = (1, 0, 1, 0), 1, 1
    assemble({1: [batch_by_length(run, n_items=1)[1]]}, n_items=1, cap=1, threads=1)


def _collect(db: Database, run: Run, rest: Task) -> TaskResult:
    batches = batch_by_length(run, db.n_items)
    return TaskResult(sum(map(len, batches.values())), batches, run.counters, rest)


ENGINES: dict[Engine, Method] = {"bitset": mine_bitsets, "links": mine_links}
head_start.meanwhile(_compile_the_rest)
