"""From the records of many tasks to one set of arrays in canonical order."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step, tight_kernel
from contrastlens.mining.engines.rows import Numbers
from contrastlens.mining.engines.tasks import Records, Run

# Patterns of one length, one a row. The items ascend, from the high bits of the first word on, so
# that rows compare as their patterns do. The last word holds p and n.
Batch = NDArray[np.uint64]

_WORTH_THREADS = 10_000


class Arrays(NamedTuple):
    """The arrays of a PatternSet."""

    items: NDArray[np.int32]
    offsets: NDArray[np.int64]
    positive_support: NDArray[np.int64]
    negative_support: NDArray[np.int64]


def empty_pattern(P: int, N: int) -> Batch:
    return np.array([[P << 32 | N]], dtype=np.uint64)


def batch_by_length(run: Run, n_items: int) -> dict[int, Batch]:
    """The patterns among a run's records."""
    if not run.filled[0]:
        return {}
    bits, levels = _bits_per_item(n_items), len(run.found)
    widths = -(-np.arange(levels) // (64 // bits)) + 1
    sizes = (run.found + 1) * widths  # with a row to spare
    starts = np.cumsum(sizes) - sizes
    cells, ends = np.empty(sizes.sum(), dtype=np.uint64), starts.copy()
    ascending = np.full((levels, levels), n_items, dtype=np.uint64)
    _encode(run.records[: run.filled[0]], bits, ascending, cells, ends)
    bounds = zip(starts.tolist(), ends.tolist(), widths.tolist(), strict=True)
    return {
        length: cells[start:end].reshape(-1, width)
        for length, (start, end, width) in enumerate(bounds)
        if start < end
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
    numbers = np.zeros(3 * n_patterns + 1, dtype=np.int64)  # one large block has fewer page faults
    p, n, offsets = np.split(numbers, [n_patterns, 2 * n_patterns])
    arrays = Arrays(np.empty(n_cells, dtype=np.int32), offsets, p, n)

    def place(length: int) -> None:
        first_pattern, first_cell, size = spans[length]
        batch = np.concatenate(batches[length])
        batch = batch.take(_lexicographic_order(batch)[:size], axis=0, mode="clip")
        _decode(batch, length, _bits_per_item(n_items), arrays, first_pattern, first_cell)

    largest_first = sorted(spans, key=lambda length: -spans[length][2])
    if threads > 1 and n_patterns > _WORTH_THREADS:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(place, largest_first))
    else:
        list(map(place, largest_first))
    return arrays


def _bits_per_item(n_items: int) -> int:
    return max((n_items - 1).bit_length(), 1)


def _lexicographic_order(batch: Batch) -> Numbers:
    """numpy sorts plain numbers fastest, so a row's position takes the low bits of its key."""
    position_bits = np.uint64((1 << len(batch).bit_length()) - 1)
    keys = batch[:, 0] & ~position_bits
    keys |= np.arange(len(batch), dtype=np.uint64)
    keys.sort()
    _settle_ties(batch, keys, position_bits)
    return keys.view(np.int64)


@tight_kernel
def _settle_ties(batch: Batch, keys: Batch, position_bits: np.uint64) -> None:
    """Turn sorted keys into positions, with a Shell sort where their high bits are equal."""
    start = 0
    while start < len(keys):
        end, highest = start, keys[start] | position_bits
        while end < len(keys) and keys[end] <= highest:
            keys[end] &= position_bits
            end += 1
        gap = end - start
        while gap > 1:
            gap = gap // 4 + 1 if gap > 16 else 1
            for k in range(start + gap, end):
                row, hole = keys[k], k
                while hole - gap >= start and _precedes(batch, row, keys[hole - gap]):
                    keys[hole] = keys[hole - gap]
                    hole -= gap
                keys[hole] = row
        start = end


@step
def _precedes(batch: Batch, row: int, other: int) -> bool:
    word = 0
    while word + 2 < batch.shape[1] and batch[row, word] == batch[other, word]:
        word += 1
    return bool(batch[row, word] < batch[other, word])


@tight_kernel
def _encode(records: Records, bits: int, ascending: Batch, cells: Batch, ends: Numbers) -> None:
    """Write each record at the end of its length's batch, and keep it there if it is a pattern.

    ``ascending`` holds the items of the latest record of each length, and then larger numbers.
    """
    for k in range(len(records)):
        record = records[k]
        length, item = record["length"], np.uint64(record["item"])
        shorter, own = ascending[np.uint64(length - 1)], ascending[length]
        cell, word, shift = ends[length], np.uint64(0), 64
        for position in range(np.uint64(length)):
            if shift < bits:
                cells[cell], cell, word, shift = word, cell + 1, np.uint64(0), 64
            other, shift = shorter[position], shift - bits
            own[position] = lower = other if other < item else item
            item, word = other ^ item ^ lower, word | lower << np.uint64(shift)
        cells[cell], cells[cell + 1] = word, np.uint64(record["p"]) << np.uint64(32) | record["n"]
        ends[length] = cell + 2 if record["p"] else ends[length]


@tight_kernel
def _decode(batch: Batch, length: int, bits: int, arrays: Arrays, first: int, cell: int) -> None:
    items, offsets, p, n = arrays
    per_word, rest = 64 // bits, np.uint64(64 - bits)
    for row in range(len(batch)):
        words, end, pattern = batch[row], cell + length, np.uint64(first + row)
        for column in range(len(words) - 1):
            word, stop = words[column], cell + per_word if cell + per_word < end else end
            while cell < stop:
                items[np.uint64(cell)] = word >> rest
                word, cell = word << np.uint64(bits), cell + 1
        p[pattern], n[pattern] = words[-1] >> np.uint64(32), words[-1] & np.uint64(0xFFFFFFFF)
        offsets[pattern + np.uint64(1)] = end
