"""A few strong patterns that between them cover the class."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.findings.covers import Positions, count_matches
from contrastlens.items.matrix import Mask
from contrastlens.mining.patterns import PatternSet

DEFAULT_SIZE = 10
_FIRST_BATCH = 1024


@dataclass(frozen=True, eq=False)
class Shortlist:
    """The chosen patterns, best first.

    Attributes
    ----------
    patterns : PatternSet
    positions : ndarray of int
        Where each stands in the set that it was chosen from.
    added : ndarray of int
        The target rows that each matches and no earlier one does.
    similar : tuple of ndarray
        For each, the positions of the patterns that fold under it.
    """

    patterns: PatternSet
    positions: Positions
    added: NDArray[np.int64]
    similar: tuple[Positions, ...]

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def coverage(self) -> NDArray[np.float64]:
        """The share of the class that each covers together with those before it."""
        return np.asarray(self.added.cumsum() / self.patterns.n_positive)

    def to_frame(self) -> pd.DataFrame:
        """The patterns' table with ``added_rows``, ``coverage`` and ``similar_patterns``."""
        return self.patterns.to_frame().assign(
            added_rows=self.added,
            coverage=self.coverage,
            similar_patterns=[len(folded) for folded in self.similar],
        )


def shortlist(patterns: PatternSet, size: int = DEFAULT_SIZE, similarity: float = 0.8) -> Shortlist:
    """Choose strong patterns that cover different rows.

    Each step takes the pattern with the most target rows not yet covered, weighted by how far its
    confidence is above the base rate. Ties go to the earlier pattern, which is the shorter.

    Parameters
    ----------
    patterns : PatternSet
    size : int, default=10
        The most patterns to choose. Fewer come back once nothing adds a row.
    similarity : float, default=0.8
        A pattern folds under the first chosen one with which it shares at least this part of the
        rows that either matches (the Jaccard index), and is then not chosen itself.

    Returns
    -------
    Shortlist
    """
    if size < 1 or not 0 < similarity <= 1:
        raise InputError("A shortlist needs a size of 1 or more and a similarity from 0 to 1.")
    matched = patterns.positive_support.astype(np.int64) + patterns.negative_support
    strength = patterns.positive_support / matched - patterns.is_target.mean()
    gain_bound = patterns.positive_support * strength
    uncovered = patterns.is_target.copy()
    is_free = np.ones(len(patterns), dtype=bool)
    chosen: list[int] = []
    added, similar = [], []
    while len(chosen) < size:
        best = _most_gainful(patterns, strength, gain_bound, uncovered)
        if best is None:
            break
        rows = patterns.matrix.matches(patterns.itemset(best))
        is_free[best] = False
        comparable = (matched >= similarity * matched[best]) & (
            similarity * matched <= matched[best]
        )
        candidates = np.flatnonzero(is_free & comparable)
        folded = candidates[overlap(patterns, candidates, rows) >= similarity]
        is_free[folded] = False
        gain_bound[~is_free] = 0
        chosen.append(best)
        added.append(int((rows & uncovered).sum()))
        similar.append(folded)
        uncovered &= ~rows
    positions = np.array(chosen, dtype=np.int64)
    return Shortlist(patterns.take(positions), positions, np.array(added, np.int64), tuple(similar))


def overlap(patterns: PatternSet, positions: Positions, rows: Mask) -> NDArray[np.float64]:
    """The Jaccard index of these rows with the rows of each of these patterns."""
    shared = count_matches(patterns, positions, rows)
    matched = patterns.positive_support[positions] + patterns.negative_support[positions]
    return np.asarray(shared / (matched + rows.sum() - shared))


def _most_gainful(
    patterns: PatternSet,
    strength: NDArray[np.float64],
    gain_bound: NDArray[np.float64],
    uncovered: Mask,
) -> int | None:
    """Gains only fall as rows get covered, so only the highest old ones need recounting."""
    is_fresh = np.zeros(len(patterns), dtype=bool)
    batch = _FIRST_BATCH
    while len(patterns) and gain_bound.max() > 0:
        best = int(gain_bound.argmax())
        if is_fresh[best]:
            return best
        stale = np.flatnonzero(~is_fresh & (gain_bound > 0))
        if len(stale) > batch:
            stale = np.sort(stale[np.argpartition(-gain_bound[stale], batch)[:batch]])
        gain_bound[stale] = count_matches(patterns, stale, uncovered) * strength[stale]
        is_fresh[stale] = True
        batch *= 8
    return None
