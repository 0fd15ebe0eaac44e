"""The table as the kernels read it: one bitset per item, with equal rows merged."""

import numpy as np
import pandas as pd

from contrastlens.compiled import lean_kernel
from contrastlens.errors import InputError
from contrastlens.items.matrix import MOST_ROWS, Bits, Counts, ItemMatrix, Mask, pack
from contrastlens.mining.engines.blocks import ROWS, WORDS
from contrastlens.mining.engines.rows import Database, Span, empty_bitsets

__all__ = ["Database", "Groups", "build_database"]

Groups = tuple[tuple[int, ...], ...]

_FEWEST_ROWS_TO_MERGE = 2048
_WORTH_MERGING = 0.85  # of the rows may remain
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def build_database(
    matrix: ItemMatrix,
    is_target: Mask,
    require: Groups = (),
    most_negatives: int = 0,
) -> Database:
    """Lay out a table.

    Each required group adds a negative row that only its items exclude, counted more often than the
    ``most_negatives`` that ever qualify. The engines then need to know nothing of groups, and every
    pruning stays sound.
    """
    n_columns = matrix.n_items + 1
    rows = _transpose(np.vstack([matrix.bits, matrix.cover(())]), matrix.n_rows)
    counts = np.ones(matrix.n_rows, np.int64) if matrix.counts is None else matrix.counts
    if require:
        rows = np.vstack([rows, *(pack(~np.isin(range(n_columns), group)) for group in require)])
        counts = np.append(counts, [max(most_negatives, 0) + 1] * len(require))
        is_target = np.append(is_target, [False] * len(require))
    P = int(counts @ is_target)
    N = int(counts.sum()) - P
    if N > MOST_ROWS:
        raise InputError("The counts are too large for this many required conditions.")

    parts: list[Bits] = []
    shifts: list[int] = []  # by word
    spans = []
    for members in (is_target, ~is_target):
        plain, *weighted = _layers(*_merge(rows[members], counts[members]))
        first = len(shifts) // WORDS
        plain_blocks = max(-(-len(plain) // ROWS), 1)
        parts.append(_transpose(plain, n_columns, plain_blocks * WORDS))
        shifts += [0] * (plain_blocks * WORDS)
        for shift, layer in enumerate(weighted, start=1):
            parts.append(_transpose(layer, n_columns))
            shifts += [shift] * parts[-1].shape[1]
        padding = -len(shifts) % WORDS
        parts.append(np.zeros((n_columns, padding), dtype=np.uint64))
        shifts += [0] * padding
        spans.append(Span(first, first + plain_blocks, len(shifts) // WORDS))

    n_blocks = len(shifts) // WORDS
    columns = empty_bitsets(n_columns + 1, n_blocks)
    np.concatenate(parts, axis=1, out=columns[:-1])
    columns[-1] = shifts
    return Database(columns, matrix.n_items, P, N, n_blocks, *spans)


def _layers(rows: Bits, counts: Counts) -> list[Bits]:
    """Layers in which a row of layer k stands for ``2**k`` equal rows."""
    if (counts == 1).all():
        return [rows]
    return [rows[counts >> shift & 1 == 1] for shift in range(int(counts.max()).bit_length())]


def _merge(rows: Bits, counts: Counts) -> tuple[Bits, Counts]:
    """The distinct rows with their counts added up, if that makes the layers shorter."""
    if len(rows) < _FEWEST_ROWS_TO_MERGE:
        return rows, counts
    hashes = np.zeros(len(rows), dtype=np.uint64)
    for words in rows.T:
        hashes = (hashes ^ words) * _MIXER
        hashes ^= hashes >> np.uint64(32)
    kinds, seen = pd.factorize(hashes)
    examples = np.empty(len(seen), dtype=np.intp)
    examples[kinds] = np.arange(len(rows))
    distinct, copies = rows.take(examples, axis=0), np.bincount(kinds, counts).astype(np.int64)
    if np.bitwise_count(copies).sum() > _WORTH_MERGING * np.bitwise_count(counts).sum():
        return rows, counts
    if not np.array_equal(distinct.take(kinds, axis=0), rows):  # two rows share a hash
        return rows, counts
    return distinct, copies


def _transpose(bitsets: Bits, n_bits: int, n_words: int = 0) -> Bits:
    """One bitset for each of the first ``n_bits`` positions, of at least ``n_words`` words."""
    flipped = np.zeros((64 * bitsets.shape[1], max(n_words, -(-len(bitsets) // 64))), np.uint64)
    _transpose_squares(np.ascontiguousarray(bitsets), flipped, np.empty(64, dtype=np.uint64))
    return flipped[:n_bits]


@lean_kernel
def _transpose_squares(bitsets: Bits, flipped: Bits, square: Bits) -> None:
    """Flip 64 by 64 bits at a time, by swapping ever smaller off-diagonal quarters."""
    for top in range(0, len(bitsets), 64):
        for word in range(bitsets.shape[1]):
            for k in range(64):
                square[k] = bitsets[top + k, word] if top + k < len(bitsets) else np.uint64(0)
            size, mask = 32, np.uint64(0xFFFFFFFF)
            while size:
                for start in range(0, 64, 2 * size):
                    for k in range(start, start + size):
                        swapped = (square[k] >> np.uint64(size) ^ square[k + size]) & mask
                        square[k] ^= swapped << np.uint64(size)
                        square[k + size] ^= swapped
                size //= 2
                mask ^= mask << np.uint64(size)
            for k in range(64):
                flipped[64 * word + k, top // 64] = square[k]
