"""A job is what all tasks of a sweep have in common, and runs any one of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import Flag
from contrastlens.mining.engines import bitset, links
from contrastlens.mining.engines.database import Database
from contrastlens.mining.engines.minimality import keep_minimal
from contrastlens.mining.engines.problem import Rules
from contrastlens.mining.engines.tasks import Run, Task, new_run
from contrastlens.mining.running.collecting import Batch, batch_by_length

Engine = Literal["bitset", "links"]


class Outcome(NamedTuple):
    found: int
    batches: dict[int, Batch]
    counters: NDArray[np.int64]
    rest: Task  # with no levels if nothing is left


Method = Callable[[Database, Rules, Run, Flag], Outcome]


@dataclass(frozen=True, eq=False)
class Job:
    method: Method
    database: Database
    rules: Rules

    def run(self, task: Task, budget: int, stop: Flag) -> Outcome:
        """Search part of a task. This has no side effects, so a cluster may repeat it."""
        db = self.database
        retracing = 2 * len(task) * db.n_items * db.n_blocks  # must not outweigh the new work
        run = new_run(task, budget + retracing, db.n_items, self.rules.max_length)
        return self.method(db, self.rules, run, stop)


def mine_bitsets(db: Database, rules: Rules, run: Run, stop: Flag) -> Outcome:
    rest = bitset.search(db, rules, run)
    if not bitset.finds_only_minimal(rules):
        keep_minimal(db, rules.allowed, run, stop)
    return _collect(db, run, rest)


def mine_links(db: Database, rules: Rules, run: Run, stop: Flag) -> Outcome:
    rest = links.search(db, rules, run)
    keep_minimal(db, rules.allowed, run, stop)
    return _collect(db, run, rest)


def _collect(db: Database, run: Run, rest: Task) -> Outcome:
    largest = max(db.n_items, db.n_positive, db.n_negative)
    batches = batch_by_length(run.records[: run.filled[0]], len(run.cursor), largest)
    return Outcome(sum(map(len, batches.values())), batches, run.counters, rest)


ENGINES: dict[Engine, Method] = {"bitset": mine_bitsets, "links": mine_links}
