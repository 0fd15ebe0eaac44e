"""Prove each candidate minimal on the data itself.

Growth and chi-square are not monotone: {a} and {a, b, c} can qualify while no pair does. So every
proper subset is in question, and a branch-and-bound search over them settles it. The proof needs no
other pattern. That is why tasks are independent, why no non-minimal pattern is ever stored, and why
a stopped search is as minimal as a complete one.
"""

from typing import Any, NamedTuple

import numpy as np

from contrastlens.compiled import Flag, is_raised, step, tight_kernel
from contrastlens.mining.engines.blocks import Bits, load, store
from contrastlens.mining.engines.rows import (
    Database,
    Numbers,
    count_common,
    empty_bitsets,
    intersect,
)
from contrastlens.mining.engines.tasks import NON_MINIMAL, Records, Run


class _Proof(NamedTuple):
    """Scratch space. Cover k matches the first k items; those after ``len(items)`` are subsets'."""

    items: Numbers
    covers: Bits
    limits: Numbers  # by cover: the largest n that its p allows
    suffixes: Bits  # by position: the negative rows that match all items from there on
    taken: Numbers  # by position: the subset's cover before that item was taken


def keep_minimal(db: Database, allowed: Numbers, run: Run, stop: Flag) -> None:
    """Remove the run's records that have a qualifying proper subset. A stop removes the rest."""
    levels = len(run.cursor) + 1
    proof = _Proof(
        items=np.empty(levels, dtype=np.int64),
        covers=empty_bitsets(2 * levels, db.n_blocks),
        limits=np.full(2 * levels, allowed[db.n_positive]),
        suffixes=empty_bitsets(levels + 1, db.n_blocks),
        taken=np.empty(2 * levels, dtype=np.int64),
    )
    proof.covers[0], proof.suffixes[-1] = db.columns[-2:]
    before = run.found.sum()
    run.filled[0] = _keep_minimal(db, allowed, run.records[: run.filled[0]], run.found, proof, stop)
    run.counters[NON_MINIMAL] += before - run.found.sum()


@tight_kernel
def _keep_minimal(
    db: Database, allowed: Numbers, records: Records, found: Numbers, proof: _Proof, stop: Flag
) -> int:
    kept = 0
    for k in range(len(records)):
        record, stays = records[k], True
        length: Any = np.int64(record["length"])
        proof.items[length - 1] = record["item"]
        if record["p"]:
            stays = not is_raised(stop) and _is_minimal(db, allowed, proof, length, stop)
            found[length] -= not stays
        else:
            item = proof.items[length - 1]
            proof.limits[length] = allowed[_take(db, proof.covers, length, length - 1, item)]
        records[kept] = record
        kept += stays
    return kept


@step
def _is_minimal(db: Database, allowed: Numbers, proof: _Proof, length: int, stop: Flag) -> bool:
    items, covers, limits, suffixes, taken = proof
    for block in range(db.negatives.first, db.negatives.end):
        rows = load(covers, 0, block)
        store(suffixes, length, block, rows)
        for position in range(length - 1, 0, -1):
            rows &= load(db.columns, items[np.uint64(position)], block)
            store(suffixes, position, block, rows)

    # The search itself has tried the subsets that lack only some of the last two items.
    for first_left_out in range(length - 3, -1, -1):
        # Items before the position are decided. The floor is n if all the others are taken too,
        # and the limit is what p would allow if none were.
        cover, position = first_left_out, first_left_out + 1
        while True:
            floor = count_common(covers, cover, suffixes, position, db.negatives)
            limit = limits[np.uint64(cover)]
            while floor <= limit:
                if position == length or is_raised(stop):
                    return False
                new, item = len(items) + position, items[np.uint64(position)]
                limit = allowed[_take(db, covers, new, cover, item)]
                taken[np.uint64(new)], limits[np.uint64(new)] = cover, limit
                cover, position = new, position + 1
            if cover == first_left_out:
                break
            # Leave out the item that was taken last.
            cover, position = taken[np.uint64(cover)], cover - len(items) + 1
    return True


@step
def _take(db: Database, covers: Bits, new: int, cover: int, item: int) -> int:
    """Add an item to a subset, and return its p."""
    intersect(covers, new, cover, db.columns, item, db.positives.first, db.negatives.end)
    return count_common(covers, cover, db.columns, item, db.positives)
