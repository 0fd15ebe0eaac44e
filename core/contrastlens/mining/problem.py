"""A table and its constraints in the form that the kernels read."""

from collections.abc import Iterable
from numbers import Integral
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.errors import InputError
from contrastlens.items.matrix import Bits, ItemMatrix, Mask, pack
from contrastlens.mining import blocks
from contrastlens.mining.compiled import kernel, popcount
from contrastlens.mining.frontier import Counts

Table = ItemMatrix | pd.DataFrame | ArrayLike
Groups = tuple[tuple[int, ...], ...]


class Database(NamedTuple):
    """One bitset per item: whole blocks of target rows, then whole blocks of other rows."""

    columns: Bits  # one more than there are items: the last holds every row
    n_items: int
    n_positive: int
    n_negative: int
    positive_blocks: int
    n_blocks: int


class Rules(NamedTuple):
    """What to search for, and with which of the method's parts."""

    allowed: Counts
    max_length: int
    min_length: int = 1  # shorter patterns are already known, and are not reported again
    dynamic_order: bool = True
    lower_bound: bool = True
    negative_conservative: bool = True


def make_rules(db: Database, allowed: Counts, max_length: int | None) -> Rules:
    return Rules(allowed, max(min(max_length or db.n_items, db.n_items), 1))


def empty_pattern_qualifies(db: Database, allowed: Counts) -> bool:
    return bool(db.n_negative <= allowed[db.n_positive])


def check_input(X: Table, is_target: ArrayLike) -> tuple[ItemMatrix, Mask]:
    matrix = ItemMatrix.coerce(X)
    labels = np.asarray(is_target)
    if labels.shape != (matrix.n_rows,):
        raise InputError(
            f"is_target must have one value for each of the {matrix.n_rows} rows of X, "
            f"but has shape {labels.shape}."
        )
    if labels.dtype != bool and (pd.isna(labels).any() or not np.isin(labels, (0, 1)).all()):
        raise InputError("is_target must hold only True and False, or 1 and 0.")
    mask = labels.astype(bool)
    if mask.all() or not mask.any():
        missing = "other rows" if mask.any() else "target rows"
        raise InputError(f"Patterns contrast two classes, but there are no {missing}.")
    return matrix, mask


def check_groups(require: Iterable[Iterable[int]], n_items: int) -> Groups:
    try:
        groups = [list(group) for group in require]
    except TypeError:
        raise InputError("require must be a list of groups of items, such as [[3, 4]].") from None
    for item in (item for group in groups for item in group):
        if not isinstance(item, Integral) or not 0 <= int(item) < n_items:
            raise InputError(f"require names item {item!r}, but X has {n_items} columns.")
    return tuple(tuple(sorted(set(map(int, group)))) for group in groups)


def build_database(matrix: ItemMatrix, is_target: Mask) -> Database:
    P = int(np.count_nonzero(is_target))
    database = _blank_database(matrix.n_items, P, len(is_target) - P)
    bits = np.require(matrix.bits, requirements=["C", "W"])
    _gather_rows(bits, pack(is_target), database.columns, 0)
    _gather_rows(bits, pack(~is_target), database.columns, database.positive_blocks * blocks.WORDS)
    return database


def with_required(database: Database, groups: Groups, allowed: Counts) -> Database:
    """Add negative rows that only a group's items exclude, one more than can ever be allowed.

    A pattern then qualifies only with an item of each group. The engines need to know nothing of
    it, and every pruning stays sound.
    """
    if not groups:
        return database
    copies = max(int(allowed[-1]), 0) + 1
    n_items, N = database.n_items, database.n_negative
    wider = _blank_database(n_items, database.n_positive, N + copies * len(groups))
    wider.columns[:n_items, : database.columns.shape[1]] = database.columns[:n_items]
    row = np.arange(wider.n_blocks * blocks.ROWS) - wider.positive_blocks * blocks.ROWS
    for number, group in enumerate(groups):
        outsiders = np.setdiff1d(np.arange(n_items), group)
        wider.columns[outsiders] |= pack((row - N) // copies == number)
    return wider


def _blank_database(n_items: int, P: int, N: int) -> Database:
    positive_blocks, negative_blocks = -(-P // blocks.ROWS), -(-N // blocks.ROWS)
    columns = blocks.empty_bitsets(n_items + 1, positive_blocks + negative_blocks)
    columns[:] = 0
    every_row = np.zeros(columns.shape[1] * 64, dtype=bool)
    every_row[:P] = every_row[positive_blocks * blocks.ROWS :][:N] = True
    columns[n_items] = pack(every_row)
    return Database(columns, n_items, P, N, positive_blocks, positive_blocks + negative_blocks)


@kernel
def _gather_rows(bits: Bits, chosen: Bits, columns: Bits, first_word: int) -> None:
    """Write the chosen rows of each bitset side by side, into zeroed columns."""
    one = np.uint64(1)
    for item in range(len(bits)):
        position = first_word * 64
        for word in range(len(chosen)):
            gathered, remaining, size = np.uint64(0), chosen[word], popcount(chosen[word])
            for bit in range(size):
                lowest = remaining & ~(remaining - one)
                gathered |= np.uint64(bits[item, word] & lowest != 0) << np.uint64(bit)
                remaining ^= lowest
            shift = position % 64
            if size:
                columns[item, position // 64] |= gathered << np.uint64(shift)
            if shift + size > 64:
                columns[item, position // 64 + 1] = gathered >> np.uint64(64 - shift)
            position += size
