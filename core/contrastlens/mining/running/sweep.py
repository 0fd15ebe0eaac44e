"""One pass over the search tree, as a queue of tasks."""

from collections import defaultdict, deque
from concurrent.futures import Future

import numpy as np

from contrastlens.mining.engines.tasks import (
    N_COUNTERS,
    WHOLE_TREE,
    WORK,
    Task,
    share_of_tree,
    split,
)
from contrastlens.mining.running.collecting import Batch
from contrastlens.mining.running.jobs import Job, Outcome
from contrastlens.mining.running.watch import Watch
from contrastlens.mining.running.workers import Workers

# Budgets start small, to get every thread going, and grow to make the cost of a task negligible.
_FIRST_BUDGET = 300_000
_SMALLEST_BUDGET = 4_000_000
_LARGEST_BUDGET = 20_000_000
_BUDGET_SHARE = 8
# Tasks are split until there is one for each largest budget spent so far, within these limits.
_FEWEST_TASKS, _MOST_TASKS = 6, 512
_RUNNING_PER_THREAD = 3


class Sweep:
    """Outcomes are taken in the order of the queue, and budgets are in work, not in time.

    So the state after each step is the same on any number of threads, and with it the patterns
    that a capped search holds.
    """

    def __init__(self, job: Job, workers: Workers) -> None:
        self.job = job
        self.batches: defaultdict[int, list[Batch]] = defaultdict(list)
        self.counters = np.zeros(N_COUNTERS, dtype=np.int64)
        self.found = 0
        self._workers = workers
        self._queue: deque[tuple[Task, int]] = deque([(WHOLE_TREE, _FIRST_BUDGET)])
        self._running: deque[Future[Outcome]] = deque()  # for the head of the queue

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
