"""Count all jumping patterns, minimal or not, without listing them.

An item that changes neither support can be in or out of every pattern below a node.
It doubles their number and leaves the search. The kernel only tallies how often each power of two
occurs, and Python adds those up, so the count is exact at any size.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step, tight_kernel
from contrastlens.mining.engines import ordering, tasks
from contrastlens.mining.engines.blocks import Bits
from contrastlens.mining.engines.rows import Database, count_common, empty_bitsets, intersect, meet
from contrastlens.mining.engines.tasks import END, NEXT, NODES, WORK, Rules, Run, Task

_CANDIDATE = np.dtype([(name, np.int32) for name in ("item", "p", "n")])
Candidates = NDArray[Any]


class _Stack(NamedTuple):
    """Entry d + 1 belongs to the node at depth d. Entry 0 lists the root and then every item."""

    candidates: Candidates
    sizes: NDArray[np.int64]
    free: NDArray[np.int64]  # how many items have left the search
    covers: Bits  # the last is spare
    spare: Candidates
    keys: NDArray[np.int64]
    powers: NDArray[np.int64]  # by exponent: how often that power of two was counted


def count(db: Database, rules: Rules, run: Run) -> tuple[int, Task]:
    """Carry out a run. Returns how many patterns it counted, and what is left of its task."""
    entries = len(run.cursor) + 1
    stack = _Stack(
        candidates=np.empty((entries, db.n_items + 1), _CANDIDATE),
        sizes=np.full(entries, db.n_items + 1),
        free=np.zeros(entries, np.int64),
        covers=empty_bitsets(entries + 1, db.n_blocks),
        spare=np.empty(db.n_items, _CANDIDATE),
        keys=np.empty(db.n_items, np.int64),
        powers=np.zeros(db.n_items + 1, np.int64),
    )
    stack.candidates[0] = (db.n_items, db.n_positive, db.n_negative)
    stack.candidates["item"][0, 1:] = np.arange(db.n_items)
    stack.covers[0] = db.columns[db.n_items]
    levels = _search(db, rules, run, stack)
    found = sum(times << exponent for exponent, times in enumerate(stack.powers.tolist()))
    return found, run.cursor[:levels]


@tight_kernel
def _search(db: Database, rules: Rules, run: Run, stack: _Stack) -> int:
    depth, branch, to_retrace = 0, 0, len(run.task)
    while True:
        branches = _open_node(db, rules, run, stack, depth, branch)
        if to_retrace:
            stack.powers.fill(0)
        to_retrace = tasks.place_cursor(run, depth, branches, to_retrace)
        if not to_retrace:
            while depth >= 0 and run.cursor[depth, NEXT] == run.cursor[depth, END]:
                depth -= 1
            if tasks.must_return(run, depth):
                return depth + 1
            run.cursor[depth, NEXT] += 1
        depth, branch = depth + 1, run.cursor[depth, NEXT] - 1


@step
def _open_node(db: Database, rules: Rules, run: Run, stack: _Stack, depth: int, branch: int) -> int:
    """Count the patterns below a node that need no search. Returns the branches that do."""
    here, node = depth + 1, stack.candidates[depth, branch]
    intersect(stack.covers, here, depth, db.columns, node["item"], 0, db.n_blocks)
    inherited = stack.candidates[depth, branch + 1 : stack.sizes[depth]]
    run.counters[NODES] += 1
    run.counters[WORK] += 50 + len(inherited) * (db.n_blocks + 8)

    _list_candidates(db, rules, stack, here, node, inherited)
    listed = stack.candidates[here, : stack.sizes[here]]
    _order(db, stack, here, node, listed)
    if node["n"]:
        return _branches_that_can_jump(db, stack, here, listed)
    # The node is a jumping pattern. So is it with any of the last few candidates, as long as all
    # of those together keep enough target rows.
    branches, rows, left, spare = len(listed), stack.covers, here, len(stack.covers) - 1
    while branches:
        item = listed[branches - 1]["item"]
        if rules.allowed[count_common(rows, left, db.columns, item, db.positives)] < 0:
            break
        intersect(rows, spare, left, db.columns, item, 0, db.positives.end)
        branches, left = branches - 1, spare
    stack.powers[stack.free[here] + len(listed) - branches] += 1
    return branches


@step
def _list_candidates(
    db: Database, rules: Rules, stack: _Stack, here: int, node: Any, inherited: Candidates
) -> None:
    """Drop the items that leave too few target rows, and free those that change nothing."""
    listed, size, free = stack.candidates[here], 0, stack.free[here - 1]
    node_p, node_n = node["p"], node["n"]
    for k in range(len(inherited)):
        item = inherited[k]["item"]
        p = count_common(stack.covers, here, db.columns, item, db.positives)
        n = count_common(stack.covers, here, db.columns, item, db.negatives) if node_n else 0
        listed[size]["item"], listed[size]["p"], listed[size]["n"] = item, p, n
        is_free = (p == node_p) & (n == node_n)
        free += is_free
        size += (rules.allowed[p] >= 0) & (not is_free)
    stack.sizes[here], stack.free[here] = size, free


@step
def _order(db: Database, stack: _Stack, here: int, node: Any, listed: Candidates) -> None:
    """The items that exclude the hardest negative row first, and then by fewest target rows."""
    row, keys = ordering.NO_ROW, stack.keys[: len(listed)]
    if node["n"]:
        row = ordering.hardest_row(stack.covers, here, db.columns, db.negatives, listed)
    for k in range(len(listed)):
        rank = listed[k]["p"] + ordering.penalty(db.columns, listed[k]["item"], row)
        keys[k], stack.spare[k] = ordering.sort_key(rank, k), listed[k]
    ordering.sort_keys(keys)
    for k in range(len(listed)):
        listed[k] = stack.spare[ordering.position_of(keys[k])]


@step
def _branches_that_can_jump(db: Database, stack: _Stack, here: int, listed: Candidates) -> int:
    """The branches up to the last whose candidates together exclude every negative row."""
    rows, left, spare = stack.covers, here, len(stack.covers) - 1
    for k in range(len(listed) - 1, -1, -1):
        item = listed[k]["item"]
        if not meet(rows, left, db.columns, item, db.negatives):
            return k + 1
        intersect(rows, spare, left, db.columns, item, db.negatives.first, db.n_blocks)
        left = spare
    return 0
