"""From the records of many tasks to one set of arrays in canonical order."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import kernel, lean_kernel
from contrastlens.mining.engines.tasks import HEADER, LENGTH, NEGATIVE, POSITIVE, Records

# Patterns of one length, one a row: the items in ascending order, then p and n.
Batch = NDArray[np.uint16 | np.int32]

_WORTH_THREADS = 20_000
_PATTERNS_PER_PART = 16_384


class Arrays(NamedTuple):
    """The arrays of a PatternSet."""

    items: NDArray[np.int32]
    offsets: NDArray[np.int64]
    positive_support: NDArray[np.int64]
    negative_support: NDArray[np.int64]


def warm_up() -> None:
    for dtype in (np.uint16, np.int32):
        assemble({1: [np.zeros((_PATTERNS_PER_PART + 1, 3), dtype)]}, n_items=1, cap=1, threads=1)


def batch_by_length(records: Records, max_length: int, largest: int) -> dict[int, Batch]:
    """Takes the largest number that could be in a record, to save memory where that is small."""
    wide_cells, starts = _group_records(records, max_length)
    cells: Batch = wide_cells.astype(np.uint16) if largest < 2**16 else wide_cells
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
        done = 0
        for part in _parts_by_first_item(batches[length], n_items):
            order = _lexicographic_order(part, n_items)[: size - done]
            _copy_patterns(part, order, arrays, first_pattern + done, first_cell + done * length)
            done += len(order)

    largest_first = sorted(spans, key=lambda length: -spans[length][2])
    if threads > 1 and n_patterns > _WORTH_THREADS:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(place, largest_first))
    else:
        list(map(place, largest_first))
    return arrays


def _parts_by_first_item(batches: Sequence[Batch], n_items: int) -> list[Batch]:
    """Regroup the patterns into consecutive parts, small enough to be sorted in the cache."""
    if sum(map(len, batches)) <= _PATTERNS_PER_PART:
        return [np.concatenate(batches)]
    sizes = np.bincount(np.concatenate([batch[:, 0] for batch in batches]), minlength=n_items)
    starts = np.cumsum(sizes) - sizes
    cuts = starts[np.flatnonzero(np.diff(starts // _PATTERNS_PER_PART)) + 1]
    grouped = np.empty((sizes.sum(), batches[0].shape[1]), dtype=batches[0].dtype)
    for batch in batches:
        _distribute(batch, grouped, starts)
    return np.split(grouped, cuts)


@lean_kernel
def _distribute(batch: Batch, grouped: Batch, next_rows: NDArray[np.int64]) -> None:
    for row in range(len(batch)):
        target = next_rows[batch[row, 0]]
        next_rows[batch[row, 0]] += 1
        for column in range(batch.shape[1]):
            grouped[target, column] = batch[row, column]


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
    for k in range(len(order)):
        for column in range(length):
            arrays.items[np.uint64(cell + column)] = batch[order[k], column]
        cell += length
        arrays.offsets[first_pattern + k + 1] = cell
        arrays.positive_support[first_pattern + k] = batch[order[k], length]
        arrays.negative_support[first_pattern + k] = batch[order[k], length + 1]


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
