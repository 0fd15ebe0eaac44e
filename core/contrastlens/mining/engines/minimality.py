"""Prove each candidate minimal on the data itself.

Growth and chi-square are not monotone: {a} and {a, b, c} can qualify while no pair does. So every
proper subset is in question, and a branch-and-bound search over them settles it. The proof needs no
other pattern. That is why tasks are independent, why no non-minimal pattern is ever stored, and why
a stopped search is as minimal as a complete one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import Flag, is_raised, lean_kernel, step
from contrastlens.items.matrix import Bits
from contrastlens.mining.engines.blocks import count_common, empty_bitsets, intersect, load, store
from contrastlens.mining.engines.database import Database
from contrastlens.mining.engines.tasks import HEADER, LENGTH, NON_MINIMAL, Records, Run
from contrastlens.mining.frontier import Counts


class _Proof(NamedTuple):
    """Scratch space. Level d stands for a subset of d items."""

    covers: Bits  # by level: the rows that the subset matches
    suffixes: Bits  # by position: the negative rows that match all items from there on
    positions: NDArray[np.int64]  # by level: which item was taken next
    limits: NDArray[np.int64]  # by level: the largest n that the subset's p allows


def keep_minimal(database: Database, allowed: Counts, run: Run, stop: Flag) -> None:
    """Remove the run's records that have a qualifying proper subset. A stop removes the rest."""
    levels = len(run.cursor) + 1
    proof = _Proof(
        covers=empty_bitsets(levels, database.n_blocks),
        suffixes=empty_bitsets(levels, database.n_blocks),
        positions=np.empty(levels, dtype=np.int64),
        limits=np.empty(levels, dtype=np.int64),
    )
    proof.covers[0] = database.columns[-1]
    _keep_minimal(database, allowed, run, proof, stop)


@lean_kernel
def _keep_minimal(db: Database, allowed: Counts, run: Run, proof: _Proof, stop: Flag) -> None:
    records, read, written = run.records, 0, 0
    while read < run.filled[0] and not is_raised(stop):
        end = read + HEADER + records[read + LENGTH]
        if _is_minimal(db, allowed, records[read + HEADER : end], proof, stop):
            for cell in range(read, end):
                records[written] = records[cell]
                written += 1
        else:
            run.counters[NON_MINIMAL] += 1
        read = end
    run.filled[0] = written


@step
def _is_minimal(db: Database, allowed: Counts, items: Records, proof: _Proof, stop: Flag) -> bool:
    covers, suffixes, length = proof.covers, proof.suffixes, len(items)
    for block in range(db.negatives.first, db.negatives.end):
        rows = load(covers, 0, block)
        store(suffixes, length, block, rows)
        for position in range(length - 1, -1, -1):
            rows &= load(db.columns, items[position], block)
            store(suffixes, position, block, rows)

    # Items before the position are decided. The floor is n if all the others are taken too, and
    # the limit is what p would allow if none were.
    level = position = floor = 0
    limit = allowed[db.n_positive]
    while not is_raised(stop):
        while floor <= limit and position < length:
            proof.positions[level], proof.limits[level] = position, limit
            limit = allowed[_take(db, covers, level, items[position])]
            level, position = level + 1, position + 1
        if floor <= limit and level < length:
            return False
        if level == 0:
            return True
        level -= 1  # leave out the item that was taken last
        position, limit = proof.positions[level] + 1, proof.limits[level]
        floor = count_common(covers, level, suffixes, position, db.negatives)
    return False


@step
def _take(db: Database, covers: Bits, level: int, item: int) -> int:
    """Add an item to the subset, and return its p."""
    intersect(covers, level + 1, covers, level, db.columns, item, db.negatives)
    return intersect(covers, level + 1, covers, level, db.columns, item, db.positives)
