"""A few strong patterns that between them cover the class."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.findings.covers import Positions, count_matches
from contrastlens.items.matrix import Mask, pack
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.suggesting.picking import Picker

DEFAULT_SIZE = 10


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
    is_padded : bool
        True if every pattern has a condition that tells little, so that these have one too.
    """

    patterns: PatternSet
    positions: Positions
    added: NDArray[np.int64]
    similar: tuple[Positions, ...]
    is_padded: bool = False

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

    A padded pattern, in which some condition tells little beside the others, is passed by unless
    there are no others. So is one whose new rows could stand out by luck.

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
    chosen = _choose(patterns, size, similarity, strict=True)
    return chosen if len(chosen) else _choose(patterns, size, similarity, strict=False)


def _choose(patterns: PatternSet, size: int, similarity: float, strict: bool) -> Shortlist:
    matched = patterns.positive_support.astype(np.int64) + patterns.negative_support
    picker, is_free = Picker(patterns, strict), np.ones(len(patterns), dtype=bool)
    chosen, added, similar = [], [], []
    for pick in islice(picker, size):
        is_free[pick.position] = False
        own = matched[pick.position]
        comparable = (matched >= similarity * own) & (similarity * matched <= own)
        candidates = np.flatnonzero(is_free & comparable)
        folded = candidates[overlap(patterns, candidates, pick.rows) >= similarity]
        is_free[folded] = False
        picker.drop(folded)
        chosen.append(pick.position)
        added.append(pick.added)
        similar.append(folded)
    positions = np.array(chosen, dtype=np.int64)
    return Shortlist(
        patterns.take(positions),
        positions,
        np.array(added, np.int64),
        tuple(similar),
        is_padded=bool(chosen) and not strict,
    )


def overlap(patterns: PatternSet, positions: Positions, rows: Mask) -> NDArray[np.float64]:
    """The Jaccard index of these rows with the rows of each of these patterns."""
    shared = count_matches(patterns, positions, rows)
    matched = patterns.positive_support[positions] + patterns.negative_support[positions]
    return np.asarray(shared / (matched + patterns.matrix.support(pack(rows)) - shared))
