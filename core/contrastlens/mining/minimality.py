"""Prove each candidate minimal on the data itself.

Growth and chi-square are not monotone: {a} and {a, b, c} can qualify while no pair does. So every
proper subset is in question, and a branch-and-bound search over them settles it. The proof needs no
other pattern. That is why tasks are independent, why no non-minimal pattern is ever stored, and why
a stopped search is as minimal as a complete one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.items.matrix import Bits
from contrastlens.mining.blocks import empty_bitsets, load, store, tally, total, zero
from contrastlens.mining.compiled import Flag, is_raised, lean_kernel, step
from contrastlens.mining.frontier import Counts
from contrastlens.mining.problem import Database
from contrastlens.mining.tasks import HEADER, LENGTH, NON_MINIMAL, Records, Run


class _Proof(NamedTuple):
    """Scratch space. Level d stands for a subset of d items."""

    covers: Bits  # by level: the rows that the subset matches
    suffixes: Bits  # by position: the negative rows that match all items from there on
    positions: NDArray[np.int64]  # by level: the next item to try
    limits: NDArray[np.int64]  # by level: the most negative rows that any extension may keep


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
    length = len(items)
    for block in range(db.positive_blocks, db.n_blocks):
        rows = load(proof.covers, 0, block)
        for position in range(length - 1, -1, -1):
            rows &= load(db.columns, items[position], block)
            store(proof.suffixes, position, block, rows)
    level, proof.positions[0], proof.limits[0] = 0, 0, allowed[db.n_positive]
    while level >= 0:
        if is_raised(stop):
            return False
        position = proof.positions[level]
        if position == length or level == length - 1:
            level -= 1
            continue
        count = zero()
        for block in range(db.positive_blocks, db.n_blocks):
            count += tally(load(proof.covers, level, block) & load(proof.suffixes, position, block))
        if total(count) > proof.limits[level]:
            level -= 1
            continue
        p = _extend(db, proof, level, items[position], 0, db.positive_blocks)
        n = _extend(db, proof, level, items[position], db.positive_blocks, db.n_blocks)
        if n <= allowed[p]:
            return False
        proof.positions[level] = proof.positions[level + 1] = position + 1
        level += 1
        proof.limits[level] = allowed[p]
    return True


@step
def _extend(db: Database, proof: _Proof, level: int, item: int, first: int, end: int) -> int:
    count = zero()
    for block in range(first, end):
        rows = load(proof.covers, level, block) & load(db.columns, item, block)
        store(proof.covers, level + 1, block, rows)
        count += tally(rows)
    return total(count)
