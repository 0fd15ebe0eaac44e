"""Cuts, candidates and weights learned from one set of rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from contrastlens.control import Cancel, raise_if_cancelled
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition, merge_bounds
from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.model.labels import Classes
from contrastlens.model.learning import candidates
from contrastlens.model.learning.candidates import Candidates
from contrastlens.model.learning.items import find_items
from contrastlens.model.learning.itemsets import Itemsets, Picked
from contrastlens.model.learning.kernels import add_weights
from contrastlens.model.learning.lasso import Lasso, Solution
from contrastlens.model.scorecard import Codes, Floats, Rule, Scorecard

FEWEST_ROWS = 3  # with fewer in a class, no rule can be found on some and checked on another
MOST_PATTERNS = 5000  # of the picked ones, and again of the mined ones
_MOST_WORDS = 1 << 23  # 64 MB for the rows of either, which binds only on very long tables

Solutions = tuple[Solution, ...]  # one for each scorecard


@dataclass(frozen=True, eq=False)
class Job:
    """The rows to learn from, and the settings that decide the candidates."""

    typed: pd.DataFrame
    mined_columns: list[str]
    picked: Picked
    codes: Codes
    classes: Classes
    template: Binarizer
    refine_cuts: bool
    max_length: int
    n_jobs: int | None
    cancel: Cancel | None


class Learner:
    """Learns from the rows that are not held out, and is blind to the others."""

    def __init__(self, job: Job, held_out: Mask) -> None:
        self._job = job
        self._n_held_out = int(held_out.sum())
        self._share = float(1 - held_out.mean())  # the loss is a sum, so the penalty shrinks too
        codes = job.codes[~held_out]
        training = job.typed.loc[~held_out, job.mined_columns]
        own = find_items(training, codes, job.template, job.refine_cuts)
        self._conditions = (*own, *job.picked.conditions)
        raise_if_cancelled(job.cancel)
        matrix = ItemMatrix.from_conditions(self._conditions, job.typed)
        self._held_out_bits = matrix.take_rows(held_out).bits
        matrix = matrix.take_rows(~held_out)
        self._pools = [self._gather(matrix, len(own), codes, code) for code in job.classes.scored]
        self._lassos = [
            Lasso(pool.covers, pool.signs, pool.costs, codes == code)
            for pool, code in zip(self._pools, job.classes.scored, strict=True)
        ]

    @property
    def entry_penalty(self) -> float:
        return max(lasso.entry_penalty for lasso in self._lassos)

    def solve(self, penalty: float, within: Solutions | None = None) -> Solutions:
        """The weights at this penalty, for all candidates or for the rules of ``within``."""
        penalty, solutions = penalty * self._share, []
        for card, lasso in enumerate(self._lassos):
            raise_if_cancelled(self._job.cancel)
            found = lasso.refit(within[card], penalty) if within else lasso.solve(penalty)
            solutions.append(lasso.prune(found, penalty))
        return tuple(solutions)

    def scorecards(self, solutions: Solutions) -> tuple[Scorecard, ...]:
        classes = self._job.classes
        return tuple(
            Scorecard(classes.labels[code], solution.base, self._rules(pool, solution))
            for code, pool, solution in zip(classes.scored, self._pools, solutions, strict=True)
        )

    def held_out_scores(self, solutions: Solutions) -> Floats:
        scores = []
        for pool, solution in zip(self._pools, solutions, strict=True):
            covers = pool.itemsets.take(solution.chosen).covers(self._held_out_bits).T.copy()
            scores.append(solution.base + add_weights(covers, solution.weights, self._n_held_out))
        return np.column_stack(scores)

    def _gather(self, matrix: ItemMatrix, n_own: int, codes: Codes, code: int) -> Candidates:
        job, is_target = self._job, codes == code
        picked = Itemsets(job.picked.itemsets.items + np.int32(n_own), job.picked.itemsets.offsets)
        n_target = int((job.codes == code).sum())
        if min(n_target, len(job.codes) - n_target) < FEWEST_ROWS:
            return candidates.pool(Itemsets.singles(0), matrix, is_target)
        own = ItemMatrix(
            matrix.bits[:n_own], matrix.n_rows, matrix.labels[:n_own], self._conditions[:n_own]
        )
        mined = candidates.mine_patterns(own, is_target, job.max_length, job.n_jobs, job.cancel)
        most = min(MOST_PATTERNS, _MOST_WORDS // (matrix.bits.shape[1] * len(job.classes.scored)))
        parts = [candidates.strongest(part, matrix, is_target, most) for part in (picked, mined)]
        return candidates.pool(Itemsets.join([*parts, Itemsets.singles(n_own)]), matrix, is_target)

    def _rules(self, pool: Candidates, solution: Solution) -> tuple[Rule, ...]:
        rules = [
            Rule(
                self._pattern(pool.itemsets[chosen].tolist()),
                float(weight),
                int(pool.support[chosen]),
                int(pool.hits[chosen]),
            )
            for chosen, weight in zip(solution.chosen, solution.weights, strict=True)
        ]
        return tuple(sorted(rules, key=lambda rule: -abs(rule.weight)))

    def _pattern(self, items: Sequence[int]) -> tuple[Condition, ...]:
        return tuple(merge_bounds(self._conditions[item] for item in items))
