"""DRMX, the paper's dynamically reducible binary matrix, on Knuth's dancing links.

Every 1 is a cell in two circular lists, those of its row and its column. A deleted cell keeps its
own links, so deletions that are undone in reverse order put every cell back where it was.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step, tight_kernel
from contrastlens.items.matrix import Bits, Counts, count
from contrastlens.mining.engines.rows import has_row

# A column's head is the cell with the column's number. The heads of the rows follow the root.
LEFT, RIGHT, UP, DOWN, ROW, COLUMN = range(6)
_LOGGED, _CHECKPOINTS = range(2)


class Drmx(NamedTuple):
    cells: NDArray[np.int32]  # links; ROW and COLUMN link to the heads
    root: int  # has the remaining columns to its right and the remaining rows below it
    weights: NDArray[np.int32]  # by head: how many rows a row stands for, and 1 for a column
    sizes: NDArray[np.int32]  # by head: the weight of its list. For the root, that of the rows
    log: NDArray[np.int32]  # the heads of what was deleted
    checkpoints: NDArray[np.int32]  # lengths of the log
    heights: NDArray[np.int64]  # of those two stacks


def create(columns: Bits, counts: Counts, most_checkpoints: int) -> Drmx:
    """A matrix with these bitsets as its columns, and a row for each count above 0."""
    n_heads = len(columns) + 1 + len(counts)
    matrix = Drmx(
        cells=np.empty((n_heads + int(count(columns).sum()), 6), dtype=np.int32),
        root=len(columns),
        weights=np.concatenate([np.ones(len(columns) + 1), counts]).astype(np.int32),
        sizes=np.zeros(n_heads, dtype=np.int32),
        log=np.empty(n_heads, dtype=np.int32),
        checkpoints=np.empty(most_checkpoints, dtype=np.int32),
        heights=np.zeros(2, dtype=np.int64),
    )
    matrix.cells[:n_heads] = np.arange(n_heads)[:, None]
    _link(matrix, np.ascontiguousarray(columns))
    return matrix


@tight_kernel
def delete_row(matrix: Drmx, row: int) -> None:
    _delete(matrix, matrix.root + 1 + row, RIGHT, UP, DOWN, COLUMN)
    matrix.sizes[matrix.root] -= matrix.weights[matrix.root + 1 + row]


@tight_kernel
def delete_column(matrix: Drmx, column: int) -> None:
    _delete(matrix, column, DOWN, LEFT, RIGHT, ROW)


@tight_kernel
def keep_rows_with(matrix: Drmx, column: int) -> None:
    """Delete the rows that have a 0 in this column. Both lists are in the order of the rows."""
    cells = matrix.cells
    head, next_one = cells[matrix.root, DOWN], cells[column, DOWN]
    while head != matrix.root:
        if cells[next_one, ROW] == head:
            next_one = cells[next_one, DOWN]
        else:
            delete_row(matrix, head - matrix.root - 1)
        head = cells[head, DOWN]


@tight_kernel
def checkpoint(matrix: Drmx) -> None:
    matrix.checkpoints[matrix.heights[_CHECKPOINTS]] = matrix.heights[_LOGGED]
    matrix.heights[_CHECKPOINTS] += 1


@tight_kernel
def undo(matrix: Drmx, times: int) -> None:
    """Take this many checkpoints off the stack, at least one, and return to the last of them."""
    matrix.heights[_CHECKPOINTS] -= times
    while matrix.heights[_LOGGED] > matrix.checkpoints[matrix.heights[_CHECKPOINTS]]:
        matrix.heights[_LOGGED] -= 1
        head = matrix.log[matrix.heights[_LOGGED]]
        if head < matrix.root:
            _restore(matrix, head, DOWN, LEFT, RIGHT, ROW)
        else:
            _restore(matrix, head, RIGHT, UP, DOWN, COLUMN)
            matrix.sizes[matrix.root] += matrix.weights[head]


@tight_kernel
def count_rows(matrix: Drmx) -> int:
    return int(matrix.sizes[matrix.root])


@tight_kernel
def count_rows_with(matrix: Drmx, column: int) -> int:
    return int(matrix.sizes[column])


@tight_kernel
def count_full_rows(matrix: Drmx, n_columns: int) -> int:
    """The rows that have a 1 in each of the remaining columns, given how many those are."""
    full, head = 0, matrix.cells[matrix.root, DOWN]
    while head != matrix.root:
        full += matrix.weights[head] * (matrix.sizes[head] == n_columns)
        head = matrix.cells[head, DOWN]
    return full


@step
def _delete(matrix: Drmx, head: int, along: int, before: int, after: int, across: int) -> None:
    """Take a head and each cell along its list out of the lists that cross it."""
    cells, cell = matrix.cells, head
    matrix.log[matrix.heights[_LOGGED]] = head
    matrix.heights[_LOGGED] += 1
    while True:
        previous, following = cells[cell, before], cells[cell, after]
        cells[previous, after], cells[following, before] = following, previous
        cell = cells[cell, along]
        if cell == head:
            return
        matrix.sizes[cells[cell, across]] -= matrix.weights[head]


@step
def _restore(matrix: Drmx, head: int, along: int, before: int, after: int, across: int) -> None:
    cells, cell = matrix.cells, head
    while True:
        cells[cells[cell, before], after] = cells[cells[cell, after], before] = cell
        cell = cells[cell, along]
        if cell == head:
            return
        matrix.sizes[cells[cell, across]] += matrix.weights[head]


@tight_kernel
def _link(matrix: Drmx, columns: Bits) -> None:
    cells, root, cell = matrix.cells, matrix.root, len(matrix.sizes)
    for column in range(root):
        _append(cells, root, column, LEFT, RIGHT)
    for head in range(root + 1, len(matrix.sizes)):
        if not matrix.weights[head]:
            continue
        _append(cells, root, head, UP, DOWN)
        matrix.sizes[root] += matrix.weights[head]
        for column in range(root):
            if has_row(columns, column, head - root - 1):
                cells[cell, ROW], cells[cell, COLUMN] = head, column
                _append(cells, head, cell, LEFT, RIGHT)
                _append(cells, column, cell, UP, DOWN)
                matrix.sizes[head] += 1
                matrix.sizes[column] += matrix.weights[head]
                cell += 1


@step
def _append(cells: NDArray[np.int32], head: int, cell: int, before: int, after: int) -> None:
    last = cells[head, before]
    cells[cell, before], cells[cell, after] = last, head
    cells[last, after] = cells[head, before] = cell
