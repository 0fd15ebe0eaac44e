"""Steps with which the kernels put a node's candidates in order."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step
from contrastlens.mining.engines.blocks import ROWS, Bits, first_row, has_rows, load, without, zero
from contrastlens.mining.engines.rows import Span, has_row

NO_ROW = -1


@step
def sort_key(rank: int, position: int) -> int:
    """Sorts by rank and then by position, which ``position_of`` gets back."""
    return rank << 32 | position


@step
def position_of(key: int) -> int:
    return key & 0xFFFFFFFF


@step
def sort_keys(keys: NDArray[np.int64]) -> None:
    """Shell sort: plain insertion for the usual few keys, and still quick for thousands."""
    gap = len(keys)
    while gap > 1:
        gap = gap // 4 + 1 if gap > 16 else 1
        for k in range(gap, len(keys)):
            key, hole = keys[np.uint64(k)], k
            while hole >= gap and keys[np.uint64(hole - gap)] > key:
                keys[np.uint64(hole)] = keys[np.uint64(hole - gap)]
                hole -= gap
            keys[np.uint64(hole)] = key


@step
def hardest_row(
    covers: Bits, index: int, columns: Bits, span: Span, candidates: NDArray[Any]
) -> int:
    """The negative row of a cover that the fewest candidates exclude (but some do), or NO_ROW.

    If those few are branched on first, the row then raises the lower bound of every other branch.
    All rows of a block are counted at once, in one block for each binary digit of the count.
    """
    fewest, hardest = 1 << 5, NO_ROW
    for block in range(span.first, span.end):
        cover = load(covers, index, block)
        ones = twos = fours = eights = more = zero()
        for k in range(len(candidates)):
            carry = without(cover, load(columns, candidates[k]["item"], block))
            ones, carry = ones ^ carry, ones & carry
            twos, carry = twos ^ carry, twos & carry
            fours, carry = fours ^ carry, fours & carry
            eights, carry = eights ^ carry, eights & carry
            more |= carry
        rows, count = ones | twos | fours | eights | more, 0
        for digit in (more, eights, fours, twos, ones):
            fewer = without(rows, digit)
            rows = fewer if has_rows(fewer) else rows
            count = 2 * count + (not has_rows(fewer))
        if has_rows(rows) and count < fewest:
            fewest, hardest = count, block * ROWS + first_row(rows)
    return hardest


@step
def penalty(columns: Bits, item: int, row: int) -> int:
    """Added to a rank, it puts the items that do not exclude this row after those that do."""
    return (row != NO_ROW and has_row(columns, item, row)) * (1 << 30)
