"""Which tasks a search runs, in which order, and which patterns it holds when it stops."""

import math
from collections import defaultdict, deque
from concurrent.futures import Future
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from contrastlens.mining.engines.problem import empty_pattern_qualifies
from contrastlens.mining.engines.tasks import (
    N_COUNTERS,
    WHOLE_TREE,
    WORK,
    Task,
    share_of_tree,
    split,
)
from contrastlens.mining.running.collecting import Batch, empty_pattern
from contrastlens.mining.running.jobs import TaskResult, TaskRunner
from contrastlens.mining.running.watch import Halted, Watch
from contrastlens.mining.running.workers import Workers

# Budgets start small, to get every thread going, and grow to make the cost of a task negligible.
_FIRST_BUDGET = 300_000
_SMALLEST_BUDGET = 4_000_000
_LARGEST_BUDGET = 20_000_000
_BUDGET_SHARE = 8
# Tasks are split until there is one for each largest budget spent so far, within these limits.
_FEWEST_TASKS, _MOST_TASKS = 6, 512
_RUNNING_PER_THREAD = 3

# Sweeping length by length repeats work. The full sweep may run this far ahead of it, which keeps
# the repetition cheap if the search ends, and costs about one length if it does not.
_HEAD_START = 8


class Sweep:
    """One pass over the search tree, as a queue of tasks.

    Results are taken in the order of the queue, and budgets are in work, not in time.

    So the state after each step is the same on any number of threads, and with it the patterns
    that a capped search holds.
    """

    def __init__(self, job: TaskRunner, workers: Workers) -> None:
        self.job = job
        self.batches: defaultdict[int, list[Batch]] = defaultdict(list)
        self.counters = np.zeros(N_COUNTERS, dtype=np.int64)
        self.found = 0
        self._workers = workers
        self._queue: deque[tuple[Task, int]] = deque([(WHOLE_TREE, _FIRST_BUDGET)])
        self._running: deque[Future[TaskResult]] = deque()  # for the head of the queue

    @property
    def finished(self) -> bool:
        return not self._queue

    @property
    def work(self) -> int:
        return int(self.counters[WORK])

    @property
    def fraction(self) -> float:
        return 1 - sum(share_of_tree(task) for task, _ in self._queue)

    def step(self, watch: Watch) -> None:
        """Take the outcome of one task, and queue what is left of it."""
        wanted = min(len(self._queue), _RUNNING_PER_THREAD * self._workers.threads)
        for position in range(len(self._running), wanted):
            self._running.append(self._workers.submit(self.job, *self._queue[position]))
        outcome = watch.wait_for(self._running.popleft(), if_slow=self._workers.check)
        self.counters += outcome.counters
        for length, batch in outcome.batches.items():
            self.batches[length].append(batch)
        self.found += outcome.found
        if len(outcome.rest):
            budget = min(max(self.work // _BUDGET_SHARE, _SMALLEST_BUDGET), _LARGEST_BUDGET)
            wanted = min(_FEWEST_TASKS + self.work // _LARGEST_BUDGET, _MOST_TASKS)
            parts = split(outcome.rest) if len(self._queue) < wanted else [outcome.rest]
            self._queue.extend((part, budget * self._workers.budget_scale) for part in parts)
        self._queue.popleft()  # last, so that Ctrl-C cannot leave a sweep that seems finished


class Schedule:
    """One full sweep, and on request one for each length in turn while that has not ended."""

    def __init__(self, watch: Watch, cap: int) -> None:
        self.complete_length = 0
        self._watch, self._cap = watch, cap
        self._sweeps: list[Sweep] = []  # the full one first

    @property
    def counters(self) -> NDArray[np.int64]:
        return sum((sweep.counters for sweep in self._sweeps), np.zeros(N_COUNTERS, np.int64))

    @property
    def batches(self) -> dict[int, list[Batch]]:
        """For each length, the patterns of the sweep that got furthest with it."""
        best: dict[int, list[Batch]] = {}
        for sweep in self._sweeps:
            for length, batches in sweep.batches.items():
                if sum(map(len, batches)) > sum(map(len, best.get(length, ()))):
                    best[length] = batches
        return best

    def run(self, job: TaskRunner, workers: Workers, shortest_first: bool) -> None:
        """Search to the end, or raise Halted."""
        self._sweeps.append(full := Sweep(job, workers))
        if empty_pattern_qualifies(db := job.database, job.rules.allowed):
            full.batches[0].append(empty_pattern(db.n_positive, db.n_negative))
        elif shortest_first:
            self._deepen(full, workers)
        elif not self._advance(full, self._cap):
            raise Halted("pattern limit")

    def _deepen(self, full: Sweep, workers: Workers) -> None:
        rules, room, work = full.job.rules, self._cap, 0
        for length in range(1, rules.max_length + 1):
            # The last length alone would cost as much as the full sweep.
            until_work = _HEAD_START * work if length < rules.max_length else math.inf
            if self._advance(full, self._cap, until_work):
                return
            job = replace(full.job, rules=rules._replace(min_length=length, max_length=length))
            self._sweeps.append(sweep := Sweep(job, workers))
            if not self._advance(sweep, room):
                raise Halted("pattern limit")
            self.complete_length = length
            room, work = room - sweep.found, work + sweep.work

    def _advance(self, sweep: Sweep, room: int, until_work: float = math.inf) -> bool:
        """Go on with a sweep. Returns whether it has ended with no more patterns than fit."""
        while not sweep.finished and sweep.found <= room and sweep.work < until_work:
            sweep.step(self._watch)
            if self._watch.report_is_due:
                self._report()
        return sweep.finished and sweep.found <= room

    def _report(self) -> None:
        found = sum(len(batch) for batches in self.batches.values() for batch in batches)
        message = "Searching"
        if self.complete_length:
            message += f" (complete up to length {self.complete_length})"
        self._watch.report(min(self._sweeps[0].fraction, 0.99), message, min(found, self._cap))
