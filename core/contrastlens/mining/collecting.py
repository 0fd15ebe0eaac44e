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


def _lexicographic_order(batch: Batch, n_items: int) -> NDArray[np.int64]:
    """A radix sort whose digits are as many items as fit in one integer.

    The low bits of each key hold its position. That makes each pass stable and lets it use
    numpy's vectorised sort, which is several times faster than argsort or lexsort.
    """
    item_bits, position_bits = max(n_items.bit_length(), 1), len(batch).bit_length()
    items_per_key = (63 - position_bits) // item_bits
    order = np.arange(len(batch))
    for first in reversed(range(0, batch.shape[1] - 2, items_per_key)):
        end = min(first + items_per_key, batch.shape[1] - 2)
        keys = np.empty_like(order)
        _fill_keys(keys, batch, order, first, end, item_bits, position_bits)
        keys.sort()
        keys &= (1 << position_bits) - 1
        order = order.take(keys)
    return order


@lean_kernel
def _fill_keys(
    keys: NDArray[np.int64],
    batch: Batch,
    order: NDArray[np.int64],
    first: int,
    end: int,
    item_bits: int,
    position_bits: int,
) -> None:
    for position in range(len(order)):
        key = 0
        for column in range(first, end):
            key = key << item_bits | int(batch[order[position], column])
        keys[position] = key << position_bits | position


@lean_kernel
def _copy_patterns(
    batch: Batch, order: NDArray[np.int64], arrays: Arrays, pattern: int, cell: int
) -> None:
    length = batch.shape[1] - 2
    for row in order:
        for column in range(length):
            arrays.items[cell + column] = batch[row, column]
        arrays.positive_support[pattern] = batch[row, length]
        arrays.negative_support[pattern] = batch[row, length + 1]
        pattern, cell = pattern + 1, cell + length
        arrays.offsets[pattern] = cell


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
        items = records[read + HEADER : read + HEADER + length]
        for item in items:
            rank = 0
            for other in items:
                rank += other < item
            cells[row + rank] = item
        cells[row + length] = records[read + POSITIVE]
        cells[row + length + 1] = records[read + NEGATIVE]
        starts[length + 1] += length + 2
        read += HEADER + length
    return cells, starts
