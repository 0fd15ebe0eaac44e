"""Strong patterns, one after another, each for the rows that the earlier ones leave."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from contrastlens.evidence.likelihood import Floats, gain_if_higher, pair
from contrastlens.items.matrix import Mask
from contrastlens.mining.frontier import Counts
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.suggesting.matching import MatchCounter, Positions
from contrastlens.mining.suggesting.padding import is_padded, luck

_FIRST_BATCH = 1024
_SAMPLE_ABOVE_BAR = 64
_PURITY_POWER = 1.5  # at 1, a broad pattern swallows its much purer core


class Pick(NamedTuple):
    position: int
    rows: Mask
    added: int  # target rows that no earlier pick matches
    gain: float  # of the rows that it adds, among those that were left


class Picker:
    """Iterating gives the picks. ``strict`` passes by padded patterns and lucky additions."""

    def __init__(self, patterns: PatternSet, strict: bool) -> None:
        self._patterns, self._strict = patterns, strict
        self._classes = MatchCounter(patterns.matrix, [patterns.is_target, ~patterns.is_target])
        self._left = np.array([patterns.n_positive, patterns.n_negative])
        p, n = patterns.positive_support, patterns.negative_support
        self._strength = _strength(p, n, self._left)
        # What a pattern can add only falls as rows get covered, so few need counting anew.
        self._bound = p * self._strength
        self._is_unchecked = np.full(len(patterns), strict)

    def drop(self, positions: Positions) -> None:
        self._bound[positions] = 0

    def __iter__(self) -> Iterator[Pick]:
        patterns = self._patterns
        matrix, is_target = patterns.matrix, patterns.is_target
        is_open = np.ones(matrix.n_rows, dtype=bool)
        while True:
            matcher = MatchCounter(matrix, [is_target & is_open, ~is_target & is_open])
            if (best := self._best(matcher)) is None:
                return
            added = matcher.count(patterns, np.array([best]))[:, 0]
            rows = matrix.matches(patterns.itemset(best))
            yield Pick(best, rows, int(added[0]), float(gain_if_higher(added, self._left)))
            self._bound[best] = 0
            self._left -= added
            is_open &= ~rows

    def _best(self, open_rows: MatchCounter) -> int | None:
        bound, batch = self._bound, _FIRST_BATCH
        is_stale, best, best_merit = bound > 0, None, 0.0
        while len(stale := np.flatnonzero(is_stale & (bound >= best_merit))):
            if len(stale) > batch:
                stale = stale[_about_the_highest(bound[stale], batch)]
            is_stale[stale] = False
            merits = self._recount(stale, open_rows)
            top = int(merits.argmax())
            if (merits[top], -stale[top]) > (best_merit, -(best or 0)):
                best, best_merit = int(stale[top]), merits[top]
            batch *= 8
        return best

    def _recount(self, positions: Positions, open_rows: MatchCounter) -> Floats:
        patterns = self._patterns
        unchecked = positions[self._is_unchecked[positions]]
        self.drop(unchecked[is_padded(patterns, unchecked, self._classes)])
        self._is_unchecked[unchecked] = False
        is_usable = self._bound[positions] > 0
        usable, merits = positions[is_usable], np.zeros(len(positions))
        p, n = open_rows.count(patterns, usable)
        self._bound[usable] = p * self._strength[usable]
        merits[is_usable] = np.minimum(self._bound[usable], p * _strength(p, n, self._left))
        if self._strict:
            # The pattern has beaten luck once already, so its new rows need less evidence.
            gains = gain_if_higher(pair(p, n), self._left)
            merits[is_usable] *= gains >= luck(patterns.matrix.n_items) / 2
        return merits


def _about_the_highest(values: Floats, count: int) -> Mask:
    """A sample sets the bar: an exact partition can take longer than the counting it saves."""
    sample = np.sort(values[:: count // _SAMPLE_ABOVE_BAR])
    return np.asarray(values >= sample[-_SAMPLE_ABOVE_BAR])


def _strength(p: Counts, n: Counts, among: Counts) -> Floats:
    excess = p / np.maximum(p + n, 1) - among[0] / max(among.sum(), 1)
    return np.asarray(excess.clip(0) ** _PURITY_POWER)
