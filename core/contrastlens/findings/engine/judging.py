"""What a list of rules is worth: the log-likelihood of the votes, less the price of naming it.

Each row belongs to the strongest rule that it matches, or to the rest, and each part has a rate of
its own. A broad driver and a small pure group both gain; a fragment or a repeat does not.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import combinations

import numpy as np

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats, gain, log_likelihood, rate_of
from contrastlens.findings.engine.axes import Axis, Line, Rule, Term
from contrastlens.findings.engine.scanning import Layout, Standing, scan
from contrastlens.items.matrix import Mask

MOST_TERMS = 3

# On a long table nearly anything beats luck, so a condition also pays for the reader's attention:
# this share of what the best single condition gains.
_ATTENTION = 0.02
_ATTENTION_BOTH_WAYS = 0.12  # a gap between gaps is harder to take in
_PLAIN_PRICE = prices.of_cut(32)  # of a condition that takes one share of attention
_MOST_SHARES = 3
_LOW_PRICE = prices.MARGIN  # so that of two halves the high one is told
NOTHING: Rule = frozenset()


class Judge:
    """``n_columns`` were looked at. With ``both_ways``, a rule may have a low rate too."""

    def __init__(
        self, axes: Sequence[Axis], votes: Floats, n_columns: int, both_ways: bool = False
    ) -> None:
        self.axes, self.votes = list(axes), np.ascontiguousarray(votes)
        self.total = votes.sum(axis=0)
        self.base_rate = float(rate_of(self.total))
        self._low_price = _LOW_PRICE if both_ways else np.inf
        self.column_price = prices.of_choice(n_columns)
        self._place = {axis: place for place, axis in enumerate(axes)}
        self._mask = lru_cache(256)(Term.mask)
        self.count = cache(self._count)
        self._standing = lru_cache(64)(self._stand)
        self._scan = cache(self._scanned)

        starts = np.cumsum([0, *(axis.n_bins + 1 for axis in axes)])
        slots = np.empty((len(votes), len(axes)), dtype=np.uint32)
        for place, axis in enumerate(axes):
            slots[:, place] = axis.bins + starts[place]
        naming = np.concatenate([axis.prices for axis in axes]) + self.column_price
        is_ordered = np.array([axis.is_ordered for axis in axes])
        self._layout = Layout(slots, starts, is_ordered, naming, self.votes)
        alone, _ = scan(self._layout, self.standing([]), np.arange(len(votes)))
        self.alone: Floats = alone  # what each axis is worth by itself
        shares = (naming / (self.column_price + _PLAIN_PRICE)).clip(1, _MOST_SHARES)
        self.attention = (_ATTENTION_BOTH_WAYS if both_ways else _ATTENTION) * max(alone.max(), 0)
        self._layout = self._layout._replace(prices=naming + shares * self.attention)

    def term(
        self, axis: Axis, low: float = -np.inf, high: float = np.inf, members: Iterable[int] = ()
    ) -> Term:
        term = Term(axis, low, high, tuple(sorted(members)))
        return replace(
            term, price=self._layout.prices[self._layout.starts[self._place[axis]] + term.size]
        )

    def mask(self, rule: Collection[Term]) -> Mask:
        rows = np.ones(len(self.votes), dtype=bool)
        for term in rule:
            rows &= self._mask(term)
        return rows

    def lead(self, rule: Rule) -> float:
        """By how much its rate exceeds the overall one."""
        return float(rate_of(self.count(rule))) - self.base_rate

    def standing(self, rules: Collection[Rule]) -> Standing:
        return self._standing(frozenset(rules))

    def fit(self, rules: Collection[Rule]) -> float:
        return float(log_likelihood(self.standing(rules).votes).sum() - log_likelihood(self.total))

    def unexplained(self, rules: Collection[Rule]) -> float:
        return -float(log_likelihood(self.standing(rules).votes).sum())

    def price(self, rule: Rule) -> float:
        is_low = bool(rule) and self._low_price < np.inf and self.lead(rule) < 0
        return (
            sum(term.price for term in rule) + prices.MARGIN + is_low * _LOW_PRICE - self.attention
        )

    def luck_price(self, rule: Rule) -> float:
        """Of naming it alone, without the reader's attention."""
        return sum(it.axis.prices[it.size] + self.column_price for it in rule)

    def worth(self, rules: Collection[Rule]) -> float:
        return round(self.fit(rules) - sum(map(self.price, rules)), 6)

    def added(self, rule: Rule, others: Collection[Rule]) -> float:
        return self.worth([*others, rule]) - self.worth(others)

    def surplus(self, rules: Collection[Rule]) -> Floats:
        """Each row's votes for, beyond those that the list expects."""
        standing = self.standing(rules)
        expected = rate_of(standing.votes)[standing.part_of] * self.votes.sum(axis=1)
        return np.asarray(self.votes[:, 0] - expected)

    def left_over(self, rule: Rule, others: Collection[Rule]) -> Floats:
        """The votes of its rows that none of the others has."""
        is_free = self.standing(others).part_of == len(others)
        return np.asarray((self.mask(rule) & is_free) @ self.votes)

    def is_true(self, rule: Rule) -> bool:
        """Whether it stands out as wanted, and further than any part of it does."""
        lead = self.lead(rule)
        parts = (frozenset(it) for size in range(len(rule)) for it in combinations(rule, size))
        is_wanted = prices.pays(gain(self.count(rule), self.total)) and (
            lead > 0 or self._low_price < np.inf
        )
        return bool(is_wanted) and all(lead * (lead - self.lead(part)) > 1e-12 for part in parts)

    def extensions(
        self, others: Collection[Rule], parent: Rule, most: int
    ) -> list[tuple[float, Rule]]:
        """The best rules of one more term, each on another axis, and what they add to the list."""
        worths, picked = self._scan(frozenset(others), parent)
        used = {term.axis for term in parent}
        price = sum(term.price for term in parent) + prices.MARGIN - self.attention
        best = np.argsort(-worths.round(6), kind="stable")[: most + len(parent)]
        return [
            (worths[at] - price, parent | {self._picked(self.axes[at], picked)})
            for at in best
            if worths[at] > -np.inf and self.axes[at] not in used
        ][:most]

    def _picked(self, axis: Axis, picked: Mask) -> Term:
        start = self._layout.starts[self._place[axis]]
        bins = np.flatnonzero(picked[start : start + axis.n_bins + 1]).tolist()
        if not isinstance(axis, Line):
            return self.term(axis, members=bins)
        low = axis.edges[bins[0] - 2] if bins[0] > 1 else -np.inf
        return self.term(axis, low, axis.edges[bins[-1] - 1] if bins[-1] < axis.n_bins else np.inf)

    def _scanned(self, others: frozenset[Rule], parent: Rule) -> tuple[Floats, Mask]:
        return scan(self._layout, self._standing(others), np.flatnonzero(self.mask(parent)))

    def _count(self, rule: Rule) -> Floats:
        return np.asarray(self.mask(rule) @ self.votes)

    def _stand(self, rules: frozenset[Rule]) -> Standing:
        weakest_first = sorted(rules, key=lambda rule: (abs(self.lead(rule)), self.order(rule)))
        part_of = np.zeros(len(self.votes), dtype=np.uint8)
        for place, rule in enumerate(weakest_first, start=1):
            np.maximum(part_of, self.mask(rule).view(np.uint8) * np.uint8(place), out=part_of)
        part_of = (len(rules) - part_of).astype(np.intp)
        votes = np.column_stack([np.bincount(part_of, it, len(rules) + 1) for it in self.votes.T])
        strengths = np.array([*(abs(self.lead(rule)) for rule in weakest_first[::-1]), -1.0])
        return Standing(part_of, votes.astype(float), strengths, self.base_rate, self._low_price)

    def order(self, rule: Iterable[Term]) -> list[tuple[int, float, float, tuple[int, ...]]]:
        """A key that breaks ties alike in every run."""
        return sorted((self._place[it.axis], it.low, it.high, it.members) for it in rule)

    def terms(self, rule: Rule) -> list[Term]:
        return sorted(rule, key=lambda term: self._place[term.axis])
