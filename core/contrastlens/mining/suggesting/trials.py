"""What a set of limits reveals: a trial search, and how much its first few picks tell."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.items.sampling import some_rows
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.engines.database import build_database
from contrastlens.mining.frontier import Counts
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.running.watch import Watch
from contrastlens.mining.suggesting.matching import MatchCounter
from contrastlens.mining.suggesting.padding import luck
from contrastlens.mining.suggesting.picking import Picker
from contrastlens.mining.suggesting.probing import Prober

_MOST_PATTERNS = 2_000
_PICKS = 5
_PRICE_SHARE = 0.01  # of all that the picks tell, for each condition that must be read
_SINGLES_HANDICAP = 0.2  # the analyst has come for combinations
_ALLOWANCE = 800_000_000
_SAMPLE_ROWS, _SAMPLE_CLASS_ROWS = 30_000, 1_000


class LimitsTrial(NamedTuple):
    limits: Constraints
    n_patterns: int = 0
    stands_out: bool = False  # some pattern is free of padding, and so beats luck
    revealed: float = 0.0  # the gain of the picks, less the price of their conditions

    @property
    def rank(self) -> tuple[bool, bool, float]:
        handicap = _SINGLES_HANDICAP * abs(self.revealed) * (self.limits.max_length == 1)
        return self.stands_out, self.n_patterns > 0, self.revealed - handicap


class Trials:
    """Searches a sample of a long table, but judges what it finds on all rows."""

    def __init__(self, matrix: ItemMatrix, is_target: Mask, watch: Watch, may_sample: bool) -> None:
        self._matrix, self._is_target = matrix, is_target
        self._sizes = P, N = matrix.class_sizes(is_target)
        self._stride = 1
        if may_sample and matrix.counts is None:
            self._stride = max(min((P + N) // _SAMPLE_ROWS, min(P, N) // _SAMPLE_CLASS_ROWS), 1)
        self._sample = _sample(matrix, is_target, self._stride)
        self._db, self._prober = build_database(*self._sample), Prober(_ALLOWANCE, watch)

    @property
    def is_sampled(self) -> bool:
        return self._stride > 1

    def climb(self, ladder: Sequence[Constraints]) -> LimitsTrial:
        """The first of these ever tighter limits whose search ends with few enough patterns."""
        P, N = self._sizes
        for limits in ladder:
            allowed = limits.allowed(P, N)
            if allowed[P] == N or self._prober.exhausted:
                continue
            scaled = allowed[:: self._stride] // self._stride
            probe = self._prober.search(self._db, scaled, limits.max_length, _MOST_PATTERNS)
            is_last = limits is ladder[-1]  # too many short patterns are better than none
            if probe.complete and (probe.found <= _MOST_PATTERNS or is_last):
                found = PatternSet(*probe.arrays(self._matrix.n_items), *self._sample, limits)
                return self._judge(found, allowed)
        return LimitsTrial(ladder[-1])

    def _judge(self, found: PatternSet, allowed: Counts) -> LimitsTrial:
        for strict in (True, False):
            picks = list(islice(Picker(found, strict), _PICKS))
            chosen = found.take([pick.position for pick in picks])
            if self.is_sampled:
                chosen = self._on_all_rows(chosen, allowed)
                picks = list(Picker(chosen, strict))
                chosen = chosen.take([pick.position for pick in picks])
            if picks:
                gains = np.array([pick.gain for pick in picks])
                price = luck(self._matrix.n_items) + _PRICE_SHARE * gains.sum()
                revealed = np.cumsum(gains - price * chosen.lengths).max()
                return LimitsTrial(found.constraints, len(found), strict, float(revealed))
        return LimitsTrial(found.constraints)

    def _on_all_rows(self, patterns: PatternSet, allowed: Counts) -> PatternSet:
        """Those of the patterns that still meet the limits, with their numbers on all rows."""
        matrix, is_target = self._matrix, self._is_target
        p, n = MatchCounter(matrix, [is_target, ~is_target]).count(
            patterns, np.arange(len(patterns))
        )
        recounted = replace(
            patterns, positive_support=p, negative_support=n, matrix=matrix, is_target=is_target
        )
        return recounted.take(n <= allowed[p])


def _sample(matrix: ItemMatrix, is_target: Mask, stride: int) -> tuple[ItemMatrix, Mask]:
    """One row in ``stride`` of each class."""
    if stride == 1:
        return matrix, is_target
    chosen = np.zeros_like(is_target)
    for rows in (np.flatnonzero(is_target), np.flatnonzero(~is_target)):
        chosen[rows[some_rows(len(rows), len(rows) // stride)]] = True
    return matrix.take_rows(chosen), is_target[chosen]
