"""Cuts, candidates and weights learned from one set of rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from contrastlens.control import Cancel, raise_if_cancelled
from contrastlens.evidence.votes import votes_of
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.items.features import Features
from contrastlens.items.matrix import Bits, ItemMatrix, Mask, pack
from contrastlens.model.learning import candidates
from contrastlens.model.learning.choosing import best_subsets
from contrastlens.model.learning.evidence import Evidence
from contrastlens.model.learning.goals import FEWEST_ROWS, Goal
from contrastlens.model.learning.items import find_items, likeness, most_telling
from contrastlens.model.learning.itemsets import Itemsets, Picked
from contrastlens.model.learning.kernels import add_weights
from contrastlens.model.learning.lasso import Lasso, Solution
from contrastlens.model.learning.sample import Sample
from contrastlens.model.learning.sets import rated_sets
from contrastlens.model.scorecard import Floats, Matcher, Scorecard

MOST_PATTERNS = 5000  # of the picked ones, and again of the mined ones
_MOST_WORDS = 1 << 23  # 64 MB for the rows of either, which binds only on very long tables
_SLACK = 0.01  # a rule that would enter by less gets a negligible weight
_ROUGH = 0.1  # of the highest penalty, for a model whose errors are mined
_NEGLIGIBLE = 0.01  # a loss in log-likelihood, as a share of the penalty

Solutions = tuple[Solution, ...]  # one for each scorecard


@dataclass(frozen=True, eq=False)
class Lesson:
    """The rows to learn from, and the settings that decide the candidates."""

    sample: Sample
    mined_columns: list[str]
    picked: Picked
    goal: Goal
    template: Binarizer
    refine_cuts: bool
    max_length: int
    evidence: Evidence
    cancel: Cancel | None

    @cached_property
    def targets(self) -> Floats:
        """Scorecards by rows."""
        return self.goal.targets(self.sample.rows)

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher(self.sample.features.typed)


class _Card(NamedTuple):
    """What one scorecard is chosen from."""

    conditions: tuple[Condition, ...]
    itemsets: Itemsets
    scored_bits: Bits
    lasso: Lasso


class Learner:
    """Learns without one inner fold and scores that fold; with None, learns and scores all rows."""

    def __init__(self, lesson: Lesson, held_out: int | None) -> None:
        self._lesson, sample = lesson, lesson.sample
        self._is_known: Mask = sample.folds != held_out
        self.scored_rows = np.flatnonzero(self._is_known if held_out is None else ~self._is_known)
        self._weights = sample.weights[self._is_known]
        # The penalty holds off luck, which grows with the root of the rows.
        self._share = float(np.sqrt(self._weights.sum() / sample.weights.sum()))
        counts = sample.counts * self._is_known
        features = sample.features.select(lesson.mined_columns)
        features = most_telling(features, sample.codes, counts, lesson.template)
        self._likeness = likeness(features, sample.codes, counts)
        own = find_items(features, sample.codes, counts, lesson.template, lesson.refine_cuts)
        raise_if_cancelled(lesson.cancel)
        shared = self._known_and_scored([*lesson.picked.conditions, *own])
        self._cards = [self._prepare(it, features, *shared) for it in lesson.targets]

    @property
    def entry_penalty(self) -> float:
        return max(card.lasso.entry_penalty for card in self._cards)

    def solve(self, penalty: float) -> Solutions:
        """The weights at this penalty, over all candidates."""
        raise_if_cancelled(self._lesson.cancel)
        return tuple(card.lasso.solve(penalty * self._share, _SLACK) for card in self._cards)

    def smaller(self, solutions: Solutions, penalty: float, most: int) -> list[Solutions]:
        """Estimates of the best models of 0, 1, ... rules in all."""
        penalty, found = penalty * self._share, []
        pairs = zip(self._cards, solutions, strict=True)
        bowls = [card.lasso.bowl(solution, penalty) for card, solution in pairs]
        hessian, pull = (
            block_diag(*(it.hessian for it in bowls)),
            np.hstack([it.pull for it in bowls]),
        )
        starts = np.cumsum([0, *(len(it.pull) for it in bowls)])
        for chosen, sizes in islice(best_subsets(hessian, pull, _NEGLIGIBLE * penalty), most + 1):
            cards = np.searchsorted(starts, chosen, side="right") - 1
            found.append(
                tuple(
                    bowl.at(chosen[cards == at] - starts[at], sizes[cards == at])
                    for at, bowl in enumerate(bowls)
                )
            )
        return found

    def refit(self, solutions: Solutions, penalty: float) -> Solutions:
        """The weights of only these rules."""
        raise_if_cancelled(self._lesson.cancel)
        pairs = zip(self._cards, solutions, strict=True)
        return tuple(card.lasso.refit(it, penalty * self._share) for card, it in pairs)

    def scores(self, solutions: Solutions) -> Floats:
        """``scored_rows`` by scorecards."""
        scores = []
        for card, solution in zip(self._cards, solutions, strict=True):
            covers = card.itemsets.take(solution.chosen).covers(card.scored_bits).T.copy()
            added = add_weights(covers, solution.weights, len(self.scored_rows))
            scores.append(solution.base + added)
        return np.column_stack(scores)

    def scorecards(self, solutions: Solutions) -> tuple[Scorecard, ...]:
        cards = []
        for at, (card, found) in enumerate(zip(self._cards, solutions, strict=True)):
            patterns = (
                [card.conditions[item] for item in card.itemsets[it]] for it in found.chosen
            )
            weighted = zip(patterns, found.weights.tolist(), strict=True)
            cards.append(self._lesson.evidence.scorecard(at, found.base, weighted))
        return tuple(cards)

    def _known_and_scored(self, conditions: Sequence[Condition]) -> tuple[ItemMatrix, Bits]:
        n_rows = len(self._is_known)
        bits = np.array(self._lesson.matcher.passing(conditions), dtype=np.uint64)
        bits = bits.reshape(len(conditions), -(-n_rows // 64))
        matrix = ItemMatrix(bits, n_rows, ("",) * len(conditions), tuple(conditions))
        if self._is_known.all():
            return matrix, bits
        return matrix.take_rows(self._is_known), matrix.take_rows(self.scored_rows).bits

    def _prepare(
        self, targets: Floats, features: Features, shared: ItemMatrix, scored: Bits
    ) -> _Card:
        lesson, sample = self._lesson, self._lesson.sample
        target = targets[self._is_known]
        sets = self._sets(features, target)
        conditions = (*(shared.conditions or ()), *sets)
        matrix = ItemMatrix(
            np.vstack([shared.bits, *sets.values()]),
            shared.n_rows,
            ("",) * len(conditions),
            conditions,
            sample.counts[self._is_known],
        )
        n_target, n_picked = sample.counts[targets > 0].sum(), len(lesson.picked.conditions)
        loss = lesson.goal.loss(target, self._weights)

        def weigh(itemsets: Itemsets) -> tuple[Itemsets, Lasso]:
            pool = candidates.pool(itemsets, matrix, target, self._weights, self._likeness)
            signs = pool.signs * lesson.goal.keeps_signs
            return pool.itemsets, Lasso(pool.covers, signs, pool.costs, loss)

        if min(n_target, sample.counts.sum() - n_target) < FEWEST_ROWS:
            itemsets, lasso = weigh(Itemsets.singles(0))
        else:
            singles = Itemsets.singles(matrix.n_items - n_picked).shifted(n_picked)
            surplus = self._weights * (target - np.average(target, weights=self._weights))
            picked = self._strongest(lesson.picked.itemsets, matrix, target)
            mined = self._mined(matrix, len(sets), surplus, target)
            itemsets, lasso = weigh(Itemsets.join([picked, mined, singles]))
            if lesson.goal.mines_again:
                rough = lasso.refit(lasso.solve(_ROUGH * lasso.entry_penalty, 10 * _SLACK), 0)
                mined = self._mined(matrix, len(sets), -lasso.assess(rough).errors, target)
                itemsets, lasso = weigh(Itemsets.join([itemsets, mined]))
        scored = np.vstack([scored, self._known_and_scored(list(sets))[1]])
        raise_if_cancelled(lesson.cancel)
        return _Card(conditions, itemsets, scored, lasso)

    def _sets(self, features: Features, target: Floats) -> dict[Condition, Bits]:
        lesson, known = self._lesson, self._is_known
        votes, folds = votes_of(target, lesson.sample.worth[known]), lesson.sample.folds[known]
        return {
            feature.among(
                [feature.levels[it] for it in members], negation=lesson.template.negation
            ): (pack(matches))
            for feature in features
            if lesson.template.sets and feature.is_categorical and not feature.is_ordered
            for members, matches in rated_sets(feature.codes[known], votes, folds)
        }

    def _mined(self, matrix: ItemMatrix, n_sets: int, surplus: Floats, target: Floats) -> Itemsets:
        """The matrix has the picked patterns' items, then the Binarizer's, then the sets."""
        lesson, n_picked = self._lesson, len(self._lesson.picked.conditions)
        own = matrix.take_items(range(n_picked, matrix.n_items))
        mined = candidates.mine_patterns(own, surplus, lesson.max_length, lesson.cancel)
        mined = _without_divided_sets(mined, own, n_sets).shifted(n_picked)
        return self._strongest(mined, matrix, target)

    def _strongest(self, itemsets: Itemsets, matrix: ItemMatrix, target: Floats) -> Itemsets:
        most = _MOST_WORDS // (matrix.bits.shape[1] * len(self._lesson.targets))
        return candidates.strongest(
            itemsets, matrix, target, self._weights, min(most, MOST_PATTERNS)
        )


def _without_divided_sets(itemsets: Itemsets, matrix: ItemMatrix, n_sets: int) -> Itemsets:
    """A set with another item of its column could pick out the folds of a category."""
    if not n_sets or not len(itemsets):
        return itemsets
    _, columns = np.unique([it.column for it in matrix.conditions or ()], return_inverse=True)
    owners = np.repeat(np.arange(len(itemsets)), itemsets.lengths)
    pairs = owners * len(columns) + columns[itemsets.items]
    _, places, uses = np.unique(pairs, return_inverse=True, return_counts=True)
    is_divided = (uses[places] > 1) & (itemsets.items >= matrix.n_items - n_sets)
    return itemsets.take(np.setdiff1d(np.arange(len(itemsets)), owners[is_divided]))
