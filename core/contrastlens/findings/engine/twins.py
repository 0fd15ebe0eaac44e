"""Columns that rank the rows alike, and which of them should say a thing."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats, rate_of
from contrastlens.findings.engine.axes import Axis, Rule, Term, axes_in
from contrastlens.findings.engine.judging import Judge

_ALIKE, _SAME = 0.6, 0.95  # correlations of ranks
_SLACK = 0.15  # of what a term adds, which a stand-in may lose
_MOST_STAND_INS = 8


class Twins:
    def __init__(self, judge: Judge) -> None:
        self._judge, self._weights = judge, judge.weights
        self._ranks, self._likeness = cache(self._ranked), cache(self._correlation)

    def are_twins(self, one: Axis, other: Axis) -> bool:
        return one.feature is other.feature or self._likeness(one, other) >= _ALIKE

    def stand_ins(self, term: Term, rule: Rule, others: Sequence[Rule]) -> list[Term]:
        """Terms on twin columns that would do about as well in its place, the best first."""
        judge, rest = self._judge, rule - {term}
        fit = judge.fit([*others, rule])
        owed = fit - judge.fit([*others, rest] if rest else others)
        least = fit - max(_SLACK * owed, 2 * prices.MARGIN)
        return [
            other
            for _, swapped in judge.extensions(others, rest, _MOST_STAND_INS)
            for other in swapped - rest
            if other.axis.feature.inputs != term.axis.feature.inputs
            and self.are_twins(term.axis, other.axis)
            and judge.fit([*others, swapped]) >= least
        ]

    def respellings(self, term: Term, rule: Rule, others: Sequence[Rule]) -> list[Term]:
        """The stand-ins that say it better.

        Of one measure in two units, that is the coarser. Else it is a column that the reader has
        met, or the one that tells most as a whole.
        """
        judge = self._judge
        if not (stand_ins := self.stand_ins(term, rule, others)):
            return []
        apart = [it for it in others if len(it) > 1 or not self.are_twins(term.axis, *axes_in(it))]
        named = {it.axis.feature for other in apart for it in other}
        spread = np.sqrt(self._weights * judge.base_rate * (1 - judge.base_rate))
        surplus = judge.surplus(apart) / spread

        def merit(it: Term) -> float:
            trend = float(self._ranks(it.axis) @ surplus) ** 2 / 2
            return trend + judge.column_price * (it.axis.feature in named) - it.price

        def is_better(it: Term) -> bool:
            axes = it.axis, term.axis
            if all(axis.is_ordered for axis in axes) and self._likeness(*axes) >= _SAME:
                return it.axis.n_values < term.axis.n_values
            return merit(it) > merit(term)

        better = filter(is_better, stand_ins)
        return sorted(better, key=lambda it: (not it.axis.is_ordered, it.axis.n_values))

    def _correlation(self, one: Axis, other: Axis) -> float:
        return abs(float(self._ranks(one) @ self._ranks(other)))

    def _ranked(self, axis: Axis) -> Floats:
        """Centred and scaled. Categories are ranked by their rate, and a blank is in the middle."""
        by_bin = [np.bincount(axis.bins, it, axis.n_bins + 1)[1:] for it in self._judge.votes.T]
        votes = np.column_stack(by_bin)
        keys = np.arange(axis.n_bins) if axis.is_ordered else rate_of(votes)
        order = np.argsort(keys, kind="stable")
        sizes, ranks = votes.sum(axis=1)[order], np.zeros(axis.n_bins + 1)
        ranks[order + 1] = sizes.cumsum() - sizes / 2 - sizes.sum() / 2
        by_row = ranks[axis.bins] * np.sqrt(self._weights)
        return np.asarray(by_row / (np.linalg.norm(by_row) or 1))
