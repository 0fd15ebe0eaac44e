"""The rows that many patterns match, counted without storing them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import lean_kernel, popcount
from contrastlens.items.matrix import Bits, ItemMatrix, Mask, pack, unpack
from contrastlens.mining.frontier import Counts
from contrastlens.mining.patterns import PatternSet

Positions = NDArray[np.int64]


class MatchCounter:
    """Counts matches within each of a few masks of rows, honouring the matrix's counts."""

    def __init__(self, matrix: ItemMatrix, masks: Sequence[Mask]) -> None:
        counts = np.ones(1, dtype=np.int64) if matrix.counts is None else matrix.counts
        digits = range(int(counts.max(initial=1)).bit_length())
        # A layer holds the rows of one mask whose count has one binary digit.
        layers = [pack(mask & (counts >> digit & 1 == 1)) for mask in masks for digit in digits]
        self._layers = np.array(layers)
        self._weights = np.kron(np.eye(len(masks), dtype=np.int64), 1 << np.array(digits))
        self._matrix = matrix
        self._union = np.zeros_like(layers[0])

    def count(self, patterns: PatternSet, positions: Positions, without: int = -1) -> Counts:
        """Masks by patterns. ``without`` is the place in each pattern of an item to leave out."""
        tallies = np.empty((len(positions), len(self._layers)), dtype=np.int64)
        _intersect(
            np.require(self._matrix.bits, np.uint64, ["C", "W"]),
            np.require(patterns.items, np.int32, ["C", "W"]),
            np.require(patterns.offsets, np.int64, ["C", "W"]),
            np.require(positions, np.int64, ["C", "W"]),
            without,
            self._layers,
            np.empty_like(self._union),
            self._union,
            tallies,
        )
        return np.asarray(self._weights @ tallies.T)

    @property
    def matched(self) -> Mask:
        """The rows that anything counted so far has matched, within the masks or not."""
        return unpack(self._union, self._matrix.n_rows)


def warm_up() -> None:
    bits, nothing = np.zeros((1, 1), np.uint64), np.zeros(0, dtype=np.int64)
    tallies = nothing.reshape(0, 1)
    _intersect(bits, nothing.astype(np.int32), nothing, nothing, 0, bits, bits[0], bits[0], tallies)


@lean_kernel
def _intersect(
    bits: Bits,
    items: NDArray[np.int32],
    offsets: Positions,
    positions: Positions,
    without: int,
    layers: Bits,
    cover: Bits,
    union: Bits,
    tallies: Counts,
) -> None:
    for slot in range(len(positions)):
        first, end = offsets[positions[slot]], offsets[positions[slot] + 1]
        for word in range(len(cover)):
            cover[word] = ~np.uint64(0)
        for at in range(first, end):
            if at - first != without:
                item = items[at]
                for word in range(len(cover)):
                    cover[word] &= bits[item, word]
        for word in range(len(cover)):
            union[word] |= cover[word]
        for layer in range(len(layers)):
            matched = 0
            for word in range(len(cover)):
                matched += popcount(cover[word] & layers[layer, word])
            tallies[slot, layer] = matched
