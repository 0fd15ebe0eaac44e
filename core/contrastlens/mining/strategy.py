"""Which sweeps a search makes, and which of their patterns it holds when it stops."""

import math

import numpy as np
from numpy.typing import NDArray

from contrastlens.mining.collecting import Batch
from contrastlens.mining.problem import Rules
from contrastlens.mining.sweep import Sweep
from contrastlens.mining.watch import Halted, Watch
from contrastlens.mining.workers import Workers

# Sweeping length by length repeats work. The full sweep may run this far ahead of it, which keeps
# the repetition cheap if the search ends, and costs under one length if it does not.
_HEAD_START = 8


class Search:
    def __init__(
        self, rules: Rules, workers: Workers, watch: Watch, cap: int, work_limit: float = math.inf
    ) -> None:
        self.complete_length = 0
        self._rules, self._workers, self._watch = rules, workers, watch
        self._cap, self._work_limit = cap, work_limit
        self._full = Sweep(rules, workers)
        self._by_length: list[Sweep] = []

    @property
    def counters(self) -> NDArray[np.int64]:
        return sum((sweep.counters for sweep in self._by_length), self._full.counters)

    @property
    def batches(self) -> dict[int, list[Batch]]:
        """For each length, the patterns of the sweep that got furthest with it."""
        batches = dict(self._full.batches)
        for sweep in self._by_length:
            length = sweep.rules.max_length
            if sweep.found > sum(map(len, batches.get(length, ()))):
                batches[length] = sweep.batches[length]
        return batches

    def run_depth_first(self) -> None:
        self._advance(self._full, self._cap)
        if self._full.found > self._cap:
            raise Halted("pattern limit")

    def run_shortest_first(self) -> None:
        room, work = self._cap, 0
        for length in range(1, self._rules.max_length + 1):
            if length == self._rules.max_length:
                self._advance(self._full, self._cap)
                if self._full_succeeded:
                    return
            sweep = Sweep(self._rules._replace(min_length=length, max_length=length), self._workers)
            self._by_length.append(sweep)
            self._advance(sweep, room)
            if sweep.found > room:
                raise Halted("pattern limit")
            self.complete_length = length
            room, work = room - sweep.found, work + sweep.work
            self._advance(self._full, self._cap, until_work=_HEAD_START * work)
            if self._full_succeeded:
                return

    @property
    def _full_succeeded(self) -> bool:
        return self._full.finished and self._full.found <= self._cap

    def _advance(self, sweep: Sweep, room: int, until_work: float = math.inf) -> None:
        while not sweep.finished and sweep.found <= room and sweep.work < until_work:
            if sweep.work > self._work_limit:
                raise Halted("time limit")
            sweep.step(self._watch)
            if self._watch.report_is_due:
                self._report()

    def _report(self) -> None:
        found = sum(len(batch) for batches in self.batches.values() for batch in batches)
        message = "Searching"
        if self.complete_length:
            message += f" (complete up to length {self.complete_length})"
        self._watch.report(min(self._full.fraction, 0.99), message, min(found, self._cap))
