"""What a list of findings is worth.

Each row belongs to the purest finding that it matches, or to the rest. A list is worth the
log-likelihood of the class under those parts' rates, less a price for every condition. A broad
driver and a small pure group both raise it; a finding that repeats another does not.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from contrastlens.findings.key.candidates import Floats, as_spoken
from contrastlens.findings.key.luck import Luck, split_gain
from contrastlens.findings.key.tally import Itemset, Tally, rate_of
from contrastlens.items.matrix import Bits

_PRICE = 0.02  # of a condition, as a share of what the best single one gains
_PRIOR_ROWS = 10  # at the base rate, added to each part: a handful of rows is never certain
_LEAST_SHARE = 0.02  # of the class, that a finding must have to itself
_FEWEST_ROWS = 3
_FAR_PURER = 2


@dataclass(frozen=True, eq=False)
class Parts:
    """The rows of each finding that no purer one has, purest first, and then the rest."""

    covers: Bits
    counts: Floats
    rates: Floats  # of the whole findings; -1 for the rest


class Scorer:
    def __init__(self, tally: Tally, luck: Luck, banned: Collection[str]) -> None:
        self.tally, self.luck, self._banned = tally, luck, banned
        self._price = _PRICE * single_gains(tally).max(initial=0)
        self._least_rows = max(_FEWEST_ROWS, _LEAST_SHARE * tally.total[0])
        self.prices = self._price * np.array([it.effort for it in tally.candidates])

    def price(self, items: Sequence[int], length: int) -> float:
        """Of these conditions in a finding of this length. One plain condition is free."""
        effort = sum(self.tally.candidates[item].effort for item in items)
        return float(self._price * (effort - 1 + max(length - 2, 0)))  # a third costs double

    def parts(self, findings: Sequence[Itemset]) -> Parts:
        tally = self.tally
        purest_first = sorted(findings, key=tally.rate, reverse=True)
        covers, rest = [], tally.everyone
        for finding in purest_first:
            covers.append(tally.cover(finding) & rest)
            rest = rest & ~covers[-1]
        stacked = np.array([*covers, rest])
        return Parts(stacked, tally.sizes(stacked), np.array([*map(tally.rate, purest_first), -1]))

    def fit(self, findings: Sequence[Itemset]) -> float:
        return float(self._fit(self.parts(findings).counts).sum())

    def worth(self, findings: Sequence[Itemset]) -> float:
        return self.fit(findings) - sum(self.price(it, len(it)) for it in findings)

    def gains(self, parts: Parts, matched: Floats) -> tuple[Floats, Any]:
        """What each of many patterns would add, and whether it would stand out among the others.

        ``matched`` is patterns by parts: the count that each has in each part.
        """
        is_purer = rate_of(matched.sum(axis=1))[:, None] > parts.rates
        taken = matched * is_purer[..., None]
        own, left = taken.sum(axis=1), parts.counts - taken
        gains = self._fit(left).sum(axis=1) + self._fit(own) - self._fit(parts.counts).sum()
        return gains * (rate_of(own) > rate_of(left[:, -1])), self._stands_out(own)

    def is_sound(self, findings: Sequence[Itemset]) -> bool:
        """Whether each is more than luck, says something of its own, and adds to the others."""
        if not all(self.luck.is_beaten_by(it) and self._may_be_said(it) for it in findings):
            return False
        if any(self._repeat(*pair) for pair in combinations(findings, 2)):
            return False
        purest_first = sorted(findings, key=self.tally.rate, reverse=True)
        own = self.parts(findings).counts
        # A single condition may keep only the tamer rows, once purer findings are taken from it.
        is_driver = np.array([len(finding) == 1 for finding in purest_first], dtype=bool)
        is_above_rest = rate_of(own[:-1]) > rate_of(own[-1])
        is_above_rest &= split_gain(own[:-1], own[:-1] + own[-1]) > self.luck.least_gain
        return bool((self._stands_out(own[:-1]) | (is_driver & is_above_rest)).all())

    def _may_be_said(self, finding: Itemset) -> bool:
        chosen = [self.tally.candidates[item] for item in finding]
        if self._banned and any(str(as_spoken(it)) in self._banned for it in chosen):
            return False
        names = {it.feature.name for it in chosen}
        if any(it.feature.derived and names.issuperset(it.feature.inputs) for it in chosen):
            return False  # a date beside its own month is a period in disguise
        # Beside other conditions, "not DSL" may leave nothing but "fibre", and should say so.
        negated = [it.feature for it in chosen if it.condition.operator == "!="]
        if not negated:
            return True
        rows, _ = self.tally.members(self.tally.cover(finding))
        return all(np.ptp(feature.codes[rows]) > 0 for feature in negated)

    def _repeat(self, one: Itemset, other: Itemset) -> bool:
        low, high = sorted(map(self.tally.rate, (one, other)))
        return self._gist(one) == self._gist(other) and high < _FAR_PURER * low

    def _gist(self, finding: Itemset) -> frozenset[tuple[str, str]]:
        """The same columns in the same directions tell one story, unless one is far purer."""
        chosen = [self.tally.candidates[item] for item in finding]
        is_pair = len(chosen) > 1  # other values of the same columns can be another story
        return frozenset(
            (it.feature.name, str(it.members) if is_pair and it.members else it.side)
            for it in chosen
        )

    def _stands_out(self, own: Floats) -> Any:
        return (own[..., 0] >= self._least_rows) & (rate_of(own) >= self.tally.base_rate)

    def _fit(self, counts: Floats) -> Any:
        p, n = counts[..., 0], counts[..., 1]
        rate = (p + _PRIOR_ROWS * self.tally.base_rate) / (p + n + _PRIOR_ROWS)
        return p * np.log(rate) + n * np.log1p(-rate)


def single_gains(tally: Tally) -> Floats:
    """What each candidate gains alone; 0 unless it raises the rate."""
    counts = tally.extensions(tally.everyone[None])[:, 0]
    return np.asarray(split_gain(counts, tally.total) * (rate_of(counts) > tally.base_rate))
