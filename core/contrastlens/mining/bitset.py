"""The depth-first search on bitsets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.items.matrix import Bits
from contrastlens.mining.blocks import empty_bitsets, has_rows, load, store, tally, total, zero
from contrastlens.mining.compiled import lean_kernel, step
from contrastlens.mining.problem import Database, Rules
from contrastlens.mining.tasks import *


class Stack(NamedTuple):
    path: NDArray[np.int64]
    covers: Bits
    candidates: NDArray[np.int64]
    sizes: NDArray[np.int64]
    bounds: NDArray[np.int64]


def search(database: Database, rules: Rules, run: Run) -> int:
    levels = len(run.cursor)
    stack = Stack(
        np.empty(levels, np.int64),
        empty_bitsets(levels + 1, database.n_blocks),
        np.empty((levels, database.n_items, 3), np.int64),
        np.empty(levels, np.int64),
        np.empty((levels, database.n_items), np.int64),
    )
    stack.covers[0] = database.columns[-1]
    return _search(database, rules, run, stack)


@lean_kernel
def _search(db: Database, rules: Rules, run: Run, stack: Stack) -> int:
    cursor, depth = run.cursor, 0
    while True:
        branches = _open(db, rules, run, stack, depth)
        cursor[depth, NEXT], cursor[depth, END], cursor[depth, BRANCHES] = 0, branches, branches
        if (
            depth < len(run.task)
            and run.counters[NODES] == 1
            and run.filled[0] >= 0
            and stack.path[-1] != -7
        ):
            cursor[depth, NEXT], cursor[depth, END] = run.task[depth, NEXT], run.task[depth, END]
            run.filled[0] = 0
            for counter in range(N_COUNTERS):
                run.counters[counter] = 0
            if depth < len(run.task) - 1:
                depth += 1
                continue
        stack.path[-1] = -7
        while cursor[depth, NEXT] == cursor[depth, END]:
            depth -= 1
            if depth < 0:
                return 0
        if (
            run.counters[WORK] > run.budget
            or run.filled[0] > run.record_limit
            or depth + 2 == len(cursor) < rules.max_length + 1
        ):
            return depth + 1
        cursor[depth, NEXT] += 1
        depth += 1


@step
def _overlap(a, i, b, j, first, end):
    count = zero()
    for block in range(first, end):
        count += tally(load(a, i, block) & load(b, j, block))
    return total(count)


@step
def _open(db, rules, run, stack, depth):
    run.counters[NODES] += 1
    first, end, negative = 0, db.n_items, db.n_negative
    c = stack.candidates
    if depth == 0:
        stack.path[-1] = 0
    else:
        k = run.cursor[depth - 1, NEXT] - 1
        first, end, negative = k + 1, stack.sizes[depth - 1], c[depth - 1, k, 2]
        if stack.bounds[depth - 1, k] > rules.allowed[c[depth - 1, k, 1]]:
            return 0
        stack.path[depth - 1] = c[depth - 1, k, 0]
        for b in range(db.n_blocks):
            store(
                stack.covers,
                depth,
                b,
                load(stack.covers, depth - 1, b) & load(db.columns, c[depth - 1, k, 0], b),
            )
    size = 0
    run.counters[WORK] += 50 + (end - first) * (db.n_blocks + 4)
    for k in range(first, end):
        item = c[depth - 1, k, 0] if depth else k
        p = _overlap(stack.covers, depth, db.columns, item, 0, db.positive_blocks)
        if rules.allowed[p] < 0:
            continue
        n = _overlap(stack.covers, depth, db.columns, item, db.positive_blocks, db.n_blocks)
        if n == negative:
            continue
        if n <= rules.allowed[p]:
            if depth + 1 >= rules.min_length:
                at = run.filled[0]
                run.records[at], run.records[at + 1], run.records[at + 2] = depth + 1, p, n
                for j in range(depth):
                    run.records[at + HEADER + j] = stack.path[j]
                run.records[at + HEADER + depth] = item
                run.filled[0] += HEADER + depth + 1
                run.counters[WORK] += depth * depth * db.n_blocks
            continue
        j = size
        while j and c[depth, j - 1, 2] > n:
            for f in range(3):
                c[depth, j, f] = c[depth, j - 1, f]
            j -= 1
        c[depth, j, 0], c[depth, j, 1], c[depth, j, 2] = item, p, n
        size += 1
    stack.sizes[depth] = size
    if size < 2 or depth + 2 > rules.max_length:
        return 0
    spare = len(stack.covers) - 1
    for k in range(size - 1, -1, -1):
        count = zero()
        for b in range(db.positive_blocks, db.n_blocks):
            rows = load(stack.covers, depth if k == size - 1 else spare, b) & load(
                db.columns, c[depth, k, 0], b
            )
            store(stack.covers, spare, b, rows)
            count += tally(rows)
        stack.bounds[depth, k] = total(count)
    return size - 1
