"""From the records of many tasks to one set of arrays in canonical order."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.mining.compiled import kernel, lean_kernel
from contrastlens.mining.tasks import HEADER, LENGTH, NEGATIVE, POSITIVE, Records

# Patterns of one length, one a row: the items in ascending order, then p and n.
Batch = NDArray[np.int32]

_WORTH_THREADS = 20_000
_ROWS_AHEAD = 64


class Arrays(NamedTuple):
    """The arrays of a PatternSet."""

    items: NDArray[np.int32]
    offsets: NDArray[np.int64]
    positive_support: NDArray[np.int64]
    negative_support: NDArray[np.int64]


def batch_by_length(records: Records, max_length: int) -> dict[int, Batch]:
    cells, starts = _group_records(records, max_length)
    bounds = starts.tolist()
    return {
        length: cells[bounds[length] : bounds[length + 1]].reshape(-1, length + 2)
        for length in range(max_length + 1)
        if bounds[length] < bounds[length + 1]
    }


def assemble(
    batches: Mapping[int, Sequence[Batch]], n_items: int, cap: int, threads: int
) -> Arrays:
    """The first ``cap`` patterns, shortest first and then in lexicographic order."""
    spans, n_patterns, n_cells = {}, 0, 0
    for length in sorted(batches):
        if size := min(sum(map(len, batches[length])), cap - n_patterns):
            spans[length] = (n_patterns, n_cells, size)
            n_patterns, n_cells = n_patterns + size, n_cells + size * length
    arrays = Arrays(
        np.empty(n_cells, dtype=np.int32),
        np.zeros(n_patterns + 1, dtype=np.int64),
        np.empty(n_patterns, dtype=np.int64),
        np.empty(n_patterns, dtype=np.int64),
    )

    def place(length: int) -> None:
        first_pattern, first_cell, size = spans[length]
        batch = np.concatenate(batches[length])
        order = _lexicographic_order(batch, n_items)[:size]
        _copy_patterns(batch, order, arrays, first_pattern, first_cell)

    largest_first = sorted(spans, key=lambda length: -spans[length][2])
    if threads > 1 and n_patterns > _WORTH_THREADS:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(place, largest_first))
    else:
        list(map(place, largest_first))
    return arrays


@kernel
def _lexicographic_order(batch: Batch, n_items: int) -> NDArray[np.uint32]:
    """A radix sort with one digit per item: several times faster here than any sort of numpy's."""
    size, length = len(batch), batch.shape[1] - 2
    columns = np.empty((length, size), dtype=np.uint32)
    starts = np.zeros((length, n_items + 1), dtype=np.uint32)
    order, spare = np.empty(size, dtype=np.uint32), np.empty(size, dtype=np.uint32)
    for row in range(size):
        order[row] = row
        for column in range(length):
            columns[column, row] = batch[row, column]
            starts[column, batch[row, column] + 1] += 1
    for column in range(length - 1, -1, -1):
        start, items = starts[column], columns[column]
        for item in range(n_items):
            start[item + 1] += start[item]
        for pattern in order:
            spare[start[items[pattern]]] = pattern
            start[items[pattern]] += 1
        order, spare = spare, order
    return order


@lean_kernel
def _copy_patterns(
    batch: Batch, order: NDArray[np.uint32], arrays: Arrays, first_pattern: int, cell: int
) -> None:
    length = batch.shape[1] - 2
    for start in range(0, len(order), _ROWS_AHEAD):
        positions = range(start, min(start + _ROWS_AHEAD, len(order)))
        for k in positions:  # so short a loop overlaps its cache misses, and spares the next one
            arrays.positive_support[first_pattern + k] = batch[order[k], length]
            arrays.negative_support[first_pattern + k] = batch[order[k], length + 1]
        for k in positions:
            for column in range(length):
                arrays.items[cell + column] = batch[order[k], column]
            cell += length
            arrays.offsets[first_pattern + k + 1] = cell


@kernel
def _group_records(records: Records, max_length: int) -> tuple[Records, NDArray[np.int64]]:
    """The cells of one batch after another, and where the batch of each length starts."""
    starts = np.zeros(max_length + 3, dtype=np.int64)
    read = 0
    while read < len(records):
        length = records[read + LENGTH]
        starts[length + 2] += length + 2
        read += HEADER + length
    for length in range(max_length + 2):
        starts[length + 1] += starts[length]

    cells = np.empty(starts[-1], dtype=np.int32)
    read = 0
    while read < len(records):
        length = records[read + LENGTH]
        row = starts[length + 1]  # moves on, and ends as the start of the next length
        for position in range(length):  # an insertion sort without unpredictable branches
            item = records[read + HEADER + position]
            for cell in range(np.uint64(row), np.uint64(row + position)):
                cells[cell], item = min(cells[cell], item), max(cells[cell], item)
            cells[row + position] = item
        cells[row + length] = records[read + POSITIVE]
        cells[row + length + 1] = records[read + NEGATIVE]
        starts[length + 1] += length + 2
        read += HEADER + length
    return cells, starts
