"""Sets of rows as the kernels hold them, and the steps that count and intersect them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step
from contrastlens.mining.engines.blocks import (
    WORDS,
    Bits,
    has_rows,
    load,
    store,
    tally,
    total,
    weighted_tally,
)

Numbers = NDArray[np.int64]


class Span(NamedTuple):
    """The blocks of one class. There is at least one before the weighted ones."""

    first: int
    weighted: int
    end: int


class Database(NamedTuple):
    """Each bitset has whole blocks of target rows, and then whole blocks of other rows.

    ``columns`` has a bitset for each item, then one of every row, and last the shifts: in a
    weighted block, each bit of word w stands for ``2 ** columns[-1, w]`` rows of the table.
    """

    columns: Bits
    n_items: int
    n_positive: int
    n_negative: int
    n_blocks: int
    positives: Span
    negatives: Span


def empty_bitsets(count: int, n_blocks: int) -> Bits:
    """Uninitialised bitsets in which no block straddles two cache lines."""
    size = count * n_blocks * WORDS
    memory = np.empty(size + WORDS, dtype=np.uint64)
    start = -memory.__array_interface__["data"][0] // 8 % WORDS
    return memory[start : start + size].reshape(count, n_blocks * WORDS)


@step
def has_row(bitsets: Bits, index: int, row: int) -> bool:
    return bool(bitsets[index, row >> 6] >> np.uint64(row & 63) & np.uint64(1))


# These take bitset i of rows and bitset j of columns, whose last holds the shifts, in one span.


@step
def count_common(rows: Bits, i: int, columns: Bits, j: int, span: Span) -> int:
    block = span.first
    count = tally(load(rows, i, block) & load(columns, j, block))
    if block + 1 < span.end:
        for block in range(span.first + 1, span.weighted):
            count += tally(load(rows, i, block) & load(columns, j, block))
        for block in range(span.weighted, span.end):
            common = load(rows, i, block) & load(columns, j, block)
            count += weighted_tally(common, load(columns, len(columns) - 1, block))
    return total(count)


@step
def meet(rows: Bits, i: int, columns: Bits, j: int, span: Span) -> bool:
    block = span.first
    common = load(rows, i, block) & load(columns, j, block)
    while block + 1 < span.end:
        block += 1
        common |= load(rows, i, block) & load(columns, j, block)
    return has_rows(common)


@step
def intersect(rows: Bits, out: int, i: int, columns: Bits, j: int, first: int, end: int) -> None:
    """Write the common rows of these blocks to bitset ``out`` of rows."""
    while first < end:
        store(rows, out, first, load(rows, i, first) & load(columns, j, first))
        first += 1
