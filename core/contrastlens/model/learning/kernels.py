"""Compiled arithmetic on packed rows, so that no matrix of rows by candidates is ever unpacked.

``covers`` holds one column per pattern and one row per 64 rows of the table.
"""

import numpy as np

from contrastlens.compiled import kernel
from contrastlens.items.matrix import Bits
from contrastlens.model.scorecard import Floats

_MOST_SWEEPS = 200


@kernel
def add_weights(covers: Bits, weights: Floats, n_rows: int) -> Floats:
    """For each row, the sum of the weights of the patterns that match it."""
    scores = np.zeros((len(covers), 64))
    for word in range(len(covers)):
        for pattern in range(len(weights)):
            rows, weight = covers[word, pattern], weights[pattern]
            if weight != 0:
                for bit in range(64):
                    scores[word, bit] += weight if (rows >> np.uint64(bit)) & np.uint64(1) else 0.0
    return scores.ravel()[:n_rows]


@kernel
def cover_sums(covers: Bits, values: Floats) -> Floats:
    """For each pattern, the sum of ``values`` over its rows."""
    sums = np.zeros(covers.shape[1])
    table = np.zeros((8, 256))
    for word in range(len(covers)):
        _tabulate(values, word, table)
        for pattern in range(len(sums)):
            sums[pattern] += _look_up(table, covers[word, pattern])
    return sums


@kernel
def overlap_sums(covers: Bits, values: Floats) -> Floats:
    """For each pair of patterns, the sum of ``values`` over the rows that match both."""
    size = covers.shape[1]
    sums = np.zeros((size, size))
    table = np.zeros((8, 256))
    for word in range(len(covers)):
        _tabulate(values, word, table)
        for first in range(size):
            for second in range(first + 1):
                sums[first, second] += _look_up(table, covers[word, first] & covers[word, second])
    for first in range(size):
        for second in range(first):
            sums[second, first] = sums[first, second]
    return sums


@kernel
def descend(curvature: Floats, slope: Floats, start: Floats, tolerance: float) -> Floats:
    """Minimise a quadratic over weights of at least 0, one coordinate at a time."""
    weights, slope = start.copy(), slope.copy()
    for _ in range(_MOST_SWEEPS):
        largest_gain = 0.0
        for this in range(len(weights)):
            move = max(-slope[this] / curvature[this, this], -weights[this])
            if move != 0:
                weights[this] += move
                for other in range(len(weights)):
                    slope[other] += move * curvature[this, other]
                largest_gain = max(largest_gain, move * move * curvature[this, this])
        if largest_gain < tolerance:
            break
    return weights


@kernel
def _tabulate(values: Floats, word: int, table: Floats) -> None:
    """For each byte of a word, the sum of ``values`` over every subset of its eight rows."""
    for byte in range(8):
        for bit in range(8):
            row = 64 * word + 8 * byte + bit
            value = values[row] if row < len(values) else 0.0
            for subset in range(1 << bit):
                table[byte, (1 << bit) + subset] = table[byte, subset] + value


@kernel
def _look_up(table: Floats, rows: np.uint64) -> float:
    total = 0.0
    for byte in range(8):
        total += table[byte, (rows >> np.uint64(8 * byte)) & np.uint64(255)]
    return total
