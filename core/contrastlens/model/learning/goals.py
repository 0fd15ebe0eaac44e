"""All that differs between learning classes and learning an amount."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from contrastlens.items.matrix import Counts, Mask
from contrastlens.model.amounts import Amount
from contrastlens.model.labels import Classes
from contrastlens.model.learning.losses import LogLoss, SquaredLoss
from contrastlens.model.learning.thresholds import EVEN, best_threshold, separating
from contrastlens.model.measures import mean_auc
from contrastlens.model.rows import TrainingRows
from contrastlens.model.scorecard import Codes, Floats, Rule, Scorecard
from contrastlens.wording import plural

FEWEST_ROWS = 3  # with fewer in a class, no rule can be found on some and checked on another
_RESOLUTION = 1e-4  # errors below this share of an amount's variance are as good as none
_NEGLIGIBLE = 0.25  # standard deviations, by which wild values may move every prediction


class Scored(NamedTuple):
    """Some training rows by position, with their weights, inner folds and scores."""

    rows: Codes
    weights: Floats
    folds: Codes
    scores: Floats


class ClassGoal:
    """A scorecard for each scored class, in log-odds."""

    loss = LogLoss
    plainly = "the base rate"
    most_rows = 80_000  # shared out among the strata; more would not change fifty rules
    mines_again = False
    keeps_signs = True  # a rule for a class has more than its share of it

    def __init__(self, rows: TrainingRows, classes: Classes) -> None:
        self._rows, self._classes = rows, classes
        self.strata: Codes = rows.truth
        self.notes = [
            f"The class {name!r} has only {plural(size, 'row')}, too few to learn rules for it."
            for name, size in zip(classes.names, rows.class_rows(), strict=True)
            if size < FEWEST_ROWS
        ]

    def targets(self, rows: Codes) -> Floats:
        """Scorecards by rows."""
        return np.asarray(np.c_[self._classes.scored] == self.strata[rows], dtype=np.float64)

    def mean_loss(self, held: Scored) -> float:
        chances = self._classes.link(held.scores)[np.arange(len(held.rows)), self.strata[held.rows]]
        return float(np.average(-np.log(chances.clip(1e-15)), weights=held.weights))

    def quality(self, held: Scored) -> float:
        truth, chances = self.strata[held.rows], self._classes.link(held.scores)
        return mean_auc(truth, chances, held.weights, held.folds, self._classes.scored)

    def is_right(self, own: Scored) -> bool:
        return bool((self._classes.link(own.scores).argmax(axis=1) == self.strata[own.rows]).all())

    def threshold(self, held: Scored, own: Scored) -> float:
        if (positive := self._classes.positive) is None:
            return EVEN
        unseen, seen = (self._classes.link(it.scores)[:, positive] for it in (held, own))
        best = best_threshold(unseen, self.strata[held.rows] == positive, held.weights)
        return separating(best, seen, own.weights)

    def evidence(self, card: int, rule: Rule, matches: Mask) -> Rule:
        is_hit = matches & (self.strata == self._classes.scored[card])
        return replace(rule, hits=int(self._rows.counts @ is_hit))

    def scorecard(self, card: int, base: float, rules: Sequence[Rule], mean: float) -> Scorecard:
        return Scorecard(self._classes.labels[self._classes.scored[card]], base, tuple(rules))


class AmountGoal:
    """One scorecard, learned in standard deviations. Bands of the amount stand in for classes."""

    loss = SquaredLoss
    plainly = "the mean"
    most_rows = 60_000  # an amount tells more than a class does
    # Where all rows lie above the mean, no minimal pattern tells the high from the very high.
    mines_again = True
    keeps_signs = False  # flawed diamonds cost less, though they tend to be large and so dear

    def __init__(self, rows: TrainingRows, amount: Amount) -> None:
        self._rows, self._amount, self.notes = rows, amount, []
        tame = _tamed(rows.truth, rows.counts)
        self._mean = float(np.average(tame, weights=rows.weights))
        size = np.abs(tame - self._mean).max() or 1  # squares of large numbers would overflow
        spread = np.average(((tame - self._mean) / size) ** 2, weights=rows.weights)
        self._scale = float(size * math.sqrt(spread)) or 1
        # Rounded, so that the order of the rows in these sums does not show.
        self._values = ((tame - self._mean) / self._scale).round(9)
        self._range = self._values.min(), self._values.max()
        self.strata = _bands(self._values, rows.weights)
        mean = float(np.average(rows.truth, weights=rows.weights))
        if abs(mean - self._mean) <= _NEGLIGIBLE * self._scale:
            self._mean = mean
        else:
            self.notes.append(
                f"Because of {plural(int(rows.counts @ (tame != rows.truth)), 'row')} far from all "
                f"others, the mean is {amount.text(mean)}. The model is not led by so few, and "
                f"starts from {amount.text(self._mean)}."
            )

    def targets(self, rows: Codes) -> Floats:
        return np.asarray(self._values[None, rows])

    def mean_loss(self, held: Scored) -> float:
        return math.log1p((1 - self.quality(held)) / _RESOLUTION) / 2

    def quality(self, held: Scored) -> float:
        misses = held.scores[:, 0].clip(*self._range) - self._values[held.rows]
        return 1 - float(np.average(misses**2, weights=held.weights))

    def is_right(self, own: Scored) -> bool:
        return 1 - self.quality(own) < _RESOLUTION

    def threshold(self, held: Scored, own: Scored) -> float:
        return EVEN

    def evidence(self, card: int, rule: Rule, matches: Mask) -> Rule:
        weights = self._rows.weights * matches
        return replace(
            rule, mean=float(np.einsum("i,i", weights, self._rows.truth) / weights.sum())
        )

    def scorecard(self, card: int, base: float, rules: Sequence[Rule], mean: float) -> Scorecard:
        """The base is set so that the mean score of all rows, which was ``mean``, is theirs."""
        in_units = tuple(replace(rule, weight=rule.weight * self._scale) for rule in rules)
        return Scorecard(self._amount.name, self._mean + (base - mean) * self._scale, in_units)


Goal = ClassGoal | AmountGoal


def goal_of(rows: TrainingRows) -> Goal:
    outcome = rows.outcome
    return AmountGoal(rows, outcome) if isinstance(outcome, Amount) else ClassGoal(rows, outcome)


def _tamed(values: Floats, counts: Counts) -> Floats:
    """The outermost few, too few to learn from, lie at most twice as far out as the next."""
    order = np.argsort(values)
    below, few = counts[order].cumsum(), math.sqrt(counts.sum()) / 5
    ranks = np.searchsorted(below, [few + 1, below[-1] / 2, below[-1] - few - 1])
    low, middle, high = values[order[ranks.clip(max=len(order) - 1)]]
    return values.clip(2 * low - middle, 2 * high - middle) if low < high else values


def _bands(values: Floats, weights: Floats) -> Codes:
    """Far below the mean, below, above and far above: each with a quarter of the deviation."""
    places = np.unique(values, return_inverse=True)[1]
    mass = np.bincount(places, weights * np.abs(values))
    middles = (mass.cumsum() - mass / 2) / (mass.sum() or 1)
    bands = np.unique(np.floor(4 * middles + 1e-6), return_inverse=True)[1]
    return np.asarray(bands[places])
