"""Which sweeps a search makes, and which of their patterns it holds when it stops."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from contrastlens.mining.engines.problem import empty_pattern_qualifies
from contrastlens.mining.engines.tasks import N_COUNTERS
from contrastlens.mining.running.collecting import Batch, empty_pattern
from contrastlens.mining.running.jobs import Job
from contrastlens.mining.running.sweep import Sweep
from contrastlens.mining.running.watch import Halted, Watch
from contrastlens.mining.running.workers import Workers

# Sweeping length by length repeats work. The full sweep may run this far ahead of it, which keeps
# the repetition cheap if the search ends, and costs about one length if it does not.
_HEAD_START = 8


class Search:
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

    def run(self, job: Job, workers: Workers, shortest_first: bool) -> None:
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
