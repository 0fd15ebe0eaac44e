"""Trial searches that only count. They are bounded by work, so their outcome is reproducible."""

from typing import NamedTuple

from contrastlens.compiled import new_flag
from contrastlens.mining.engines.database import Database
from contrastlens.mining.engines.problem import make_rules
from contrastlens.mining.engines.tasks import WHOLE_TREE, WORK
from contrastlens.mining.frontier import Counts
from contrastlens.mining.running.jobs import ENGINES, Job
from contrastlens.mining.running.watch import Watch

_BUDGET = 2_000_000
_SET_UP = 200_000
_SHARE_PER_TRIAL = 5  # of what is left, so that a few hard trials cannot starve the later ones


class Probe(NamedTuple):
    found: int
    complete: bool


class Prober:
    """Runs trial searches out of one allowance of work."""

    def __init__(self, allowance: int, watch: Watch) -> None:
        self._left, self._watch = allowance, watch

    @property
    def exhausted(self) -> bool:
        return self._left < _BUDGET

    def count(self, db: Database, allowed: Counts, max_length: int | None, most: int) -> Probe:
        """Count the minimal patterns until there are over ``most`` or its share of work is spent.

        The empty pattern must not qualify.
        """
        job = Job(ENGINES["bitset"], db, make_rules(db, allowed, max_length))
        task, found, until = WHOLE_TREE, 0, self._left - self._left // _SHARE_PER_TRIAL
        while found <= most and self._left > until:
            self._watch.check()
            outcome = job.run(task, _BUDGET, new_flag())
            task, found = outcome.rest, found + outcome.found
            self._left -= _SET_UP + int(outcome.counters[WORK])
            if not len(task):
                return Probe(found, complete=True)
        return Probe(found, complete=False)
