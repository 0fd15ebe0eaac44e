"""The rows that a set of patterns matches."""

import numpy as np

from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.mining.frontier import Counts
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.suggesting.matching import MatchCounter, Positions, warm_up

__all__ = ["Positions", "count_matches", "covered_rows", "warm_up"]


def count_matches(
    patterns: PatternSet, positions: Positions, rows: Mask, matrix: ItemMatrix | None = None
) -> Counts:
    """How many of these rows each of these patterns matches, honouring the matrix's counts.

    ``matrix`` holds the same items on other rows; the default is the rows that were mined.
    """
    matrix = matrix or patterns.matrix
    # Repacking the rows shortens every bitset, which pays once patterns far outnumber items.
    if len(positions) >= 50 * matrix.n_items:
        matrix, rows = matrix.take_rows(rows), rows[rows]
    return np.asarray(MatchCounter(matrix, [rows]).count(patterns, positions)[0])


def covered_rows(patterns: PatternSet, rows: Mask) -> Mask:
    """Which of these rows at least one pattern matches."""
    matcher = MatchCounter(patterns.matrix.with_counts(None), [rows])
    matcher.count(patterns, np.arange(len(patterns)))
    return matcher.matched & rows
