"""Trial searches. They are bounded by work, so their outcome is reproducible."""

from typing import NamedTuple

from contrastlens.compiled import new_flag
from contrastlens.mining.engines.database import Database
from contrastlens.mining.engines.problem import make_rules
from contrastlens.mining.engines.tasks import WHOLE_TREE, WORK
from contrastlens.mining.frontier import Counts
from contrastlens.mining.running.collecting import Arrays, Batch, assemble
from contrastlens.mining.running.jobs import ENGINES, TaskRunner
from contrastlens.mining.running.watch import Watch

_BUDGET = 2_000_000
_SET_UP = 200_000
_SHARE_PER_TRIAL = 0.2  # of what is left, so that a few hard trials cannot starve the later ones


class Probe(NamedTuple):
    found: int
    complete: bool
    batches: dict[int, list[Batch]]

    def arrays(self, n_items: int) -> Arrays:
        return assemble(self.batches, n_items, self.found, threads=1)


class Prober:
    """Runs trial searches out of one allowance of work."""

    def __init__(self, allowance: int, watch: Watch, share: float = _SHARE_PER_TRIAL) -> None:
        self._left, self._watch, self._share = allowance, watch, share

    @property
    def exhausted(self) -> bool:
        return self._left < _BUDGET

    def search(self, db: Database, allowed: Counts, max_length: int | None, most: int) -> Probe:
        """Find minimal patterns until there are over ``most`` or its share of work is spent.

        The empty pattern must not qualify.
        """
        job = TaskRunner(ENGINES["bitset"], db, make_rules(db, allowed, max_length))
        task, found, until = WHOLE_TREE, 0, self._left * (1 - self._share)
        batches: dict[int, list[Batch]] = {}
        while found <= most and self._left > until:
            self._watch.check()
            outcome = job.run(task, _BUDGET, new_flag())
            task, found = outcome.rest, found + outcome.found
            for length, batch in outcome.batches.items():
                batches.setdefault(length, []).append(batch)
            self._left -= _SET_UP + int(outcome.counters[WORK])
            if not len(task):
                return Probe(found, True, batches)
        return Probe(found, False, batches)
