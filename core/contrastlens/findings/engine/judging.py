"""What a list of rules is worth: the log-likelihood of the votes, less the price of naming it.

Each row belongs to the strongest rule that it matches, or to the rest, and each part has a rate of
its own. A broad driver and a small pure group both gain; a fragment or a repeat does not.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache
from itertools import combinations

import numpy as np

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats, gain, log_likelihood, pair, rate_of
from contrastlens.findings.engine.axes import Axis, Line, Rule, Term
from contrastlens.findings.engine.scanning import Layout, Standing, scan, votes_by_part
from contrastlens.items.matrix import Mask

MOST_TERMS = 3
NOTHING: Rule = frozenset()

_FURTHER = 1.5  # the margin of each condition after a rule's first
# On a long table nearly anything beats luck, so such a condition also pays for the reader's
# attention: this share of what the best single condition gains.
_ATTENTION = 0.01
_ATTENTION_BOTH_WAYS = 0.08  # a gap between gaps is harder to take in
_PLAIN_PRICE = prices.of_cut(32)  # of a condition that takes one share of attention
_MOST_SHARES = 3

Offers = list[tuple[float, Rule]]  # with what each would add to the list


class Judge:
    """``n_columns`` were looked at. With ``both_ways``, a rule may have a low rate too."""

    def __init__(
        self, axes: Sequence[Axis], votes: Floats, n_columns: int, both_ways: bool = False
    ) -> None:
        self.axes, self.votes, self.weights = (
            list(axes),
            np.ascontiguousarray(votes),
            votes.sum(axis=1),
        )
        self.total = votes.sum(axis=0)
        self.base_rate = float(rate_of(self.total))
        self.column_price = prices.of_choice(n_columns)
        self._low_price = prices.MARGIN if both_ways else np.inf
        self._place = {axis: place for place, axis in enumerate(axes)}
        # A search asks the same again and again. What has an entry for each row is bounded.
        self._mask, self._standing = lru_cache(256)(Term.mask), lru_cache(64)(self._stand)
        self.count, self.lead, self.is_true = (
            cache(self._count),
            cache(self._lead),
            cache(self._is_true),
        )
        self._fit, self._scan, self._term = (
            cache(self._fitted),
            cache(self._scanned),
            cache(self._picked),
        )

        starts = np.cumsum([0, *(axis.n_bins + 1 for axis in axes)])
        slots = np.empty((len(axes), len(votes)), dtype=np.uint32)
        for place, axis in enumerate(axes):
            slots[place] = axis.bins + starts[place]
        naming = np.concatenate([axis.prices for axis in axes]) + self.column_price
        is_ordered = np.array([axis.is_ordered for axis in axes])
        self._layout = Layout(np.ascontiguousarray(slots.T), starts, is_ordered, naming, self.votes)
        self.alone: Floats = scan(self._layout, self._stand(frozenset()), self.mask(NOTHING))[0]
        shares = (naming / (self.column_price + _PLAIN_PRICE)).clip(1, _MOST_SHARES)
        attention = (_ATTENTION_BOTH_WAYS if both_ways else _ATTENTION) * max(self.alone.max(), 0)
        self._layout = self._layout._replace(prices=naming + _FURTHER + shares * attention)
        self._low_price += attention  # so that of two halves the high one is told
        self._rule_price = prices.MARGIN - _FURTHER - attention  # its first condition pays neither

    def term(
        self, axis: Axis, low: float = -np.inf, high: float = np.inf, members: Iterable[int] = ()
    ) -> Term:
        members = tuple(members)
        slot = self._layout.starts[self._place[axis]] + Term(axis, low, high, members).size
        return Term(axis, low, high, members, float(self._layout.prices[slot]))

    def terms(self, rule: Rule) -> list[Term]:
        """In the table's order, so that ties break alike in every run."""
        return sorted(rule, key=lambda term: self._place[term.axis])

    def mask(self, rule: Collection[Term]) -> Mask:
        rows = np.ones(len(self.votes), dtype=bool)
        for term in rule:
            rows &= self._mask(term)
        return rows

    def standing(self, rules: Collection[Rule]) -> Standing:
        return self._standing(frozenset(rules))

    def fit(self, rules: Collection[Rule]) -> float:
        return self._fit(frozenset(rules))

    def unexplained(self, rules: Collection[Rule]) -> float:
        return -float(self.standing(rules).fits.sum())

    def price(self, rule: Rule) -> float:
        is_low = self._low_price < np.inf and self.lead(rule) < 0
        return (
            sum(term.price for term in rule) + self._rule_price + (self._low_price if is_low else 0)
        )

    def luck_price(self, rule: Rule) -> float:
        """Of naming it alone, without the reader's attention."""
        return sum(float(it.axis.prices[it.size]) + self.column_price for it in rule)

    def worth(self, rules: Collection[Rule]) -> float:
        return round(self.fit(rules) - sum(map(self.price, rules)), 6)

    def added(self, rule: Rule, others: Collection[Rule]) -> float:
        return self.worth([*others, rule]) - self.worth(others)

    def surplus(self, rules: Collection[Rule]) -> Floats:
        """Each row's votes for, beyond those that the list expects."""
        standing = self.standing(rules)
        return np.asarray(
            self.votes[:, 0] - rate_of(standing.votes)[standing.part_of] * self.weights
        )

    def left_over(self, rule: Rule, others: Collection[Rule]) -> Floats:
        """The votes of its rows that none of the others has."""
        is_free = self.standing(others).part_of == len(others)
        return self._votes_of(self.mask(rule) & is_free)

    def extensions(self, others: Collection[Rule], parent: Rule, most: int) -> Offers:
        """The best rules of one more term, each on another axis."""
        return self._offers(*self._scan(frozenset(others), parent), parent, most)

    def across(self, rules: Collection[Rule], most: int) -> Offers:
        """The best single conditions by what they tell within all the list's parts at once.

        An effect that adds to the others is spread over the parts, and may pay in none alone.
        """
        standing, base = self.standing(rules), self.base_rate
        rates = rate_of(standing.votes)[standing.part_of]
        weights = self.weights * rates * (1 - rates) / (base * (1 - base))
        pro = base * weights + self.surplus(rules)
        votes = pair(pro, weights - pro)
        total = votes.sum(axis=0, keepdims=True)
        even = self.standing([])._replace(votes=total, fits=log_likelihood(total))
        worths, picked = scan(self._layout._replace(votes=votes), even, self.mask(NOTHING))
        return self._offers(*_ranked(worths), picked.tobytes(), NOTHING, most)

    def _scanned(
        self, others: frozenset[Rule], parent: Rule
    ) -> tuple[list[int], list[float], bytes]:
        worths, picked = scan(self._layout, self._standing(others), self.mask(parent))
        worths[[self._place[term.axis] for term in parent]] = -np.inf
        return *_ranked(worths), picked.tobytes()

    def _offers(
        self, best_first: list[int], worths: list[float], picked: bytes, parent: Rule, most: int
    ) -> Offers:
        price, starts = sum(term.price for term in parent) + self._rule_price, self._layout.starts
        return [
            (worths[at] - price, parent | {self._term(at, picked[starts[at] : starts[at + 1]])})
            for at in best_first[:most]
        ]

    def _picked(self, place: int, picked: bytes) -> Term:
        axis, bins = self.axes[place], [at for at, is_picked in enumerate(picked) if is_picked]
        if not isinstance(axis, Line):
            return self.term(axis, members=bins)
        low = axis.edges[bins[0] - 2] if bins[0] > 1 else -np.inf
        return self.term(axis, low, axis.edges[bins[-1] - 1] if bins[-1] < axis.n_bins else np.inf)

    def _votes_of(self, rows: Mask) -> Floats:
        return np.asarray(votes_by_part(rows.view(np.uint8), self.votes, 2)[1])

    def _count(self, rule: Rule) -> Floats:
        return self._votes_of(self.mask(rule))

    def _lead(self, rule: Rule) -> float:
        """By how much its rate exceeds the overall one."""
        pro, con = self.count(rule).tolist()
        return float(pro / (pro + con or 1) - self.base_rate)

    def _is_true(self, rule: Rule) -> bool:
        """Whether it stands out as wanted, and further than any part of it does."""
        lead = self.lead(rule)
        parts = (frozenset(it) for size in range(len(rule)) for it in combinations(rule, size))
        is_wanted = lead > 0 or self._low_price < np.inf
        is_minimal = all(lead * (lead - self.lead(part)) > 1e-12 for part in parts)
        return is_wanted and is_minimal and prices.pays(gain(self.count(rule), self.total))

    def _fitted(self, rules: frozenset[Rule]) -> float:
        return float(self._standing(rules).fits.sum() - self.standing([]).fits[0])

    def _stand(self, rules: frozenset[Rule]) -> Standing:
        def strength(rule: Rule) -> tuple[object, ...]:
            return abs(self.lead(rule)), [
                (self._place[it.axis], *it[1:4]) for it in self.terms(rule)
            ]

        ranked = sorted(rules, key=strength, reverse=True)
        from_last = np.zeros(len(self.votes), dtype=np.uint8)
        for place, rule in enumerate(ranked):
            np.maximum(
                from_last,
                self.mask(rule).view(np.uint8) * np.uint8(len(rules) - place),
                out=from_last,
            )
        part_of = np.uint8(len(rules)) - from_last
        votes = votes_by_part(part_of, self.votes, len(rules) + 1)
        strengths = np.array([*(abs(self.lead(rule)) for rule in ranked), -1.0])
        return Standing(
            part_of, votes, log_likelihood(votes), strengths, self.base_rate, self._low_price
        )


def _ranked(worths: Floats) -> tuple[list[int], list[float]]:
    best_first = np.argsort(-worths.round(6), kind="stable")[: np.isfinite(worths).sum()]
    return best_first.tolist(), worths.tolist()
