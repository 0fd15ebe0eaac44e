"""The rows that many patterns match, counted without storing them."""

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import kernel, popcount
from contrastlens.items.matrix import Bits, ItemMatrix, Mask, pack, unpack
from contrastlens.mining.patterns import PatternSet

Positions = NDArray[np.int64]


def count_matches(
    patterns: PatternSet, positions: Positions, rows: Mask, matrix: ItemMatrix | None = None
) -> NDArray[np.int64]:
    """How many of these rows each of these patterns matches.

    ``matrix`` holds the same items on other rows; the default is the rows that were mined.
    """
    return _match(patterns, positions, rows, matrix or patterns.matrix)[0]


def covered_rows(patterns: PatternSet, rows: Mask) -> Mask:
    """Which of these rows at least one pattern matches."""
    covered = np.zeros(len(rows), dtype=bool)
    covered[rows] = _match(patterns, np.arange(len(patterns)), rows, patterns.matrix)[1]
    return covered


def warm_up() -> None:
    nothing = np.zeros(0, dtype=np.int64)
    _intersect(
        np.zeros((1, 1), np.uint64), nothing.astype(np.int32), nothing, nothing, pack(nothing > 0)
    )


def _match(
    patterns: PatternSet, positions: Positions, rows: Mask, matrix: ItemMatrix
) -> tuple[NDArray[np.int64], Mask]:
    items = np.require(patterns.items, np.int32, ["C", "W"])
    offsets = np.require(patterns.offsets, np.int64, ["C", "W"])
    positions = np.require(positions, np.int64, ["C", "W"])
    # Repacking the rows shortens every bitset, which pays once patterns far outnumber items.
    if len(positions) < 50 * matrix.n_items:
        counts, union = _intersect(matrix.bits, items, offsets, positions, pack(rows))
        return counts, unpack(union, len(rows))[rows]
    reduced = matrix.take_rows(rows)
    counts, union = _intersect(reduced.bits, items, offsets, positions, reduced.cover(()))
    return counts, unpack(union, reduced.n_rows)


@kernel
def _intersect(
    bits: Bits, items: NDArray[np.int32], offsets: Positions, positions: Positions, rows: Bits
) -> tuple[NDArray[np.int64], Bits]:
    counts = np.zeros(len(positions), dtype=np.int64)
    union = np.zeros_like(rows)
    cover = np.empty_like(rows)
    for slot, pattern in enumerate(positions):
        for word in range(len(rows)):
            cover[word] = rows[word]
        for at in range(offsets[pattern], offsets[pattern + 1]):
            item = items[at]
            for word in range(len(rows)):
                cover[word] &= bits[item, word]
        matched = 0
        for word in range(len(rows)):
            matched += popcount(cover[word])
            union[word] |= cover[word]
        counts[slot] = matched
    return counts, union
