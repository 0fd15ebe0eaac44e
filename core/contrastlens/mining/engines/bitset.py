"""The depth-first search on bitsets.

A node is a pattern with a list of candidates, the items that may still join it. Branch k adds
candidate k and keeps those after it. Lists are filtered in place, by writing every candidate and
advancing only past those that stay: these tests are too irregular for a processor to predict.
Each filter returns how many candidates it kept.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import lean_kernel, step
from contrastlens.items.matrix import Bits
from contrastlens.mining.engines import ordering, tasks
from contrastlens.mining.engines.blocks import (
    count_common,
    empty_bitsets,
    intersect,
    load,
    meet,
    store,
    without,
)
from contrastlens.mining.engines.database import Database
from contrastlens.mining.engines.problem import Rules
from contrastlens.mining.engines.tasks import (
    BOUND,
    CONSERVATIVE,
    END,
    MINIMAL,
    NEXT,
    NODES,
    SUPPORT,
    WORK,
    Run,
    Task,
)

# p and n are the supports with the item added. No pattern in its branch has an n below floor, and
# with any one of its further items left out, none has an n below reach.
# Indices are unsigned where they can be, since numba checks each signed one for being negative.
_CANDIDATE = np.dtype([("item", "u4"), ("p", "u4"), ("n", "i4"), ("floor", "i4"), ("reach", "i4")])
Candidates = NDArray[Any]

_ROW_BRANCHING_LIMIT = 3  # with more negatives allowed, one row hardly moves the lower bound


class _Stack(NamedTuple):
    """Entry d + 1 belongs to the node at depth d. Entry 0 lists the root and then every item."""

    path: Candidates  # the candidate that made the node
    candidates: Candidates
    sizes: NDArray[np.int64]
    covers: Bits  # the rows that the node matches
    critical: Bits  # for each of its items, the negative rows that no other one excludes
    spare: Candidates
    spare_rows: Bits
    keys: NDArray[np.int64]


def search(db: Database, rules: Rules, run: Run) -> Task:
    """Carry out a run, and return what is left of its task."""
    entries = len(run.cursor) + 1
    stack = _Stack(
        path=np.zeros(entries, _CANDIDATE),
        candidates=np.empty((entries, db.n_items + 1), _CANDIDATE),
        sizes=np.full(entries, db.n_items + 1),
        covers=empty_bitsets(entries, db.n_blocks),
        critical=empty_bitsets(entries**2 if finds_only_minimal(rules) else 0, db.n_blocks),
        spare=np.empty(db.n_items, _CANDIDATE),
        spare_rows=empty_bitsets(1, db.n_blocks),
        keys=np.empty(db.n_items, np.int64),
    )
    stack.candidates[0] = (db.n_items, db.n_positive, db.n_negative, 0, 0)
    stack.candidates["item"][0, 1:] = np.arange(db.n_items)
    stack.covers[0] = db.columns[db.n_items]
    return run.cursor[: _search(db, rules, run, stack)]


def finds_only_minimal(rules: Rules) -> bool:
    """With no negative allowed, a pattern is minimal if each of its items has a critical row."""
    return bool(rules.negative_conservative and rules.allowed[-1] == 0)


@lean_kernel
def _search(db: Database, rules: Rules, run: Run, stack: _Stack) -> int:
    depth, branch, to_retrace = 0, 0, len(run.task)
    while True:
        branches = _open_node(db, rules, run, stack, depth, branch)
        to_retrace = tasks.place_cursor(run, depth, branches, to_retrace)
        if not to_retrace:
            depth = _backtrack(rules, run, stack, depth)
            if tasks.must_return(run, depth):
                return depth + 1
            run.cursor[depth, NEXT] += 1
        depth, branch = depth + 1, run.cursor[depth, NEXT] - 1


@step
def _backtrack(rules: Rules, run: Run, stack: _Stack, depth: int) -> int:
    """Move the cursor up to the next branch that its lower bound does not rule out."""
    while depth >= 0:
        if run.cursor[depth, NEXT] == run.cursor[depth, END]:
            depth -= 1
            continue
        candidate = stack.candidates[depth + 1, run.cursor[depth, NEXT]]
        if candidate["floor"] <= rules.allowed[candidate["p"]]:
            break
        run.cursor[depth, NEXT] += 1
    return depth


@step
def _open_node(db: Database, rules: Rules, run: Run, stack: _Stack, depth: int, branch: int) -> int:
    """Report the extensions that qualify, list those to go on with, and count the branches."""
    here, siblings = depth + 1, stack.candidates[depth]
    stack.path[here] = siblings[branch]
    item = siblings[branch]["item"]
    intersect(stack.covers, here, stack.covers, depth, db.columns, item, db.positives)
    intersect(stack.covers, here, stack.covers, depth, db.columns, item, db.negatives)
    inherited = siblings[branch + 1 : stack.sizes[depth]]
    run.counters[NODES] += 1
    run.counters[WORK] += 100 + db.n_blocks + len(inherited) * (db.positives.end + 2)

    listed = stack.candidates[here, : _count_positives(db, rules, run, stack, here, inherited)]
    if not len(listed):
        return 0
    run.counters[WORK] += 2 * len(listed) * (db.n_blocks - db.positives.end + 4)
    listed = listed[: _count_negatives(db, rules, run, stack, here, listed)]
    if depth and rules.negative_conservative and rules.allowed[db.n_positive] == 0:
        listed = listed[: _keep_critical(db, run, stack, here, listed)]
    listed = listed[: _report_qualifying(db, rules, run, stack, here, listed)]
    if len(listed) < 2 or depth + 2 > rules.max_length:
        return 0
    stack.sizes[here] = len(listed)
    if rules.dynamic_order or depth == 0:
        _order(db, rules, stack, here, listed)
    return _bound(db, rules, run, stack, here, listed) if rules.lower_bound else len(listed) - 1


@step
def _put(listed: Candidates, position: int, item: int, p: int, n: int) -> None:
    candidate = listed[np.uint32(position)]
    candidate["item"], candidate["p"], candidate["n"] = item, p, n
    candidate["floor"] = candidate["reach"] = 0


@step
def _count_positives(
    db: Database, rules: Rules, run: Run, stack: _Stack, here: int, inherited: Candidates
) -> int:
    """List the items that keep enough target rows to make up for the unavoidable others."""
    node, listed = stack.path[here], stack.candidates[here]
    node_p, floor, reach, parent_n = (
        node["p"],
        node["floor"],
        node["reach"],
        stack.path[here - 1]["n"],
    )
    kept = infrequent = 0
    for k in range(len(inherited)):
        item, least = inherited[k]["item"], floor
        if reach:  # the item excludes no more rows here than it did in the parent
            least = max(floor, reach - (parent_n - inherited[k]["n"]))
            if least > rules.allowed[min(node_p, inherited[k]["p"])]:
                continue
        p = count_common(stack.covers, here, db.columns, item, db.positives)
        allowed = rules.allowed[p]
        _put(listed, kept, item, p, 0)
        kept += allowed >= least
        infrequent += allowed < 0
    run.counters[SUPPORT] += infrequent
    run.counters[BOUND] += len(inherited) - kept - infrequent
    return kept


@step
def _count_negatives(
    db: Database, rules: Rules, run: Run, stack: _Stack, here: int, listed: Candidates
) -> int:
    """Drop the negative-conservative items: those that exclude no negative row."""
    most, kept = stack.path[here]["n"] - rules.negative_conservative, 0
    for k in range(len(listed)):
        item = listed[k]["item"]
        n = count_common(stack.covers, here, db.columns, item, db.negatives)
        _put(listed, kept, item, listed[k]["p"], n)
        kept += n <= most
    run.counters[CONSERVATIVE] += len(listed) - kept
    return kept


@step
def _keep_critical(db: Database, run: Run, stack: _Stack, here: int, listed: Candidates) -> int:
    """Drop the items that would leave an earlier item with no negative row of its own."""
    critical = stack.critical
    own, parents, newest = here * len(stack.path), (here - 1) * len(stack.path), here - 2
    for block in range(db.negatives.first, db.negatives.end):
        column = load(db.columns, stack.path[here]["item"], block)
        for position in range(newest):
            store(
                critical, own + position, block, load(critical, parents + position, block) & column
            )
        store(critical, own + newest, block, without(load(stack.covers, here - 1, block), column))
    kept = 0
    for k in range(len(listed)):
        item, all_needed = listed[k]["item"], True
        for position in range(newest + 1):
            all_needed &= meet(critical, own + position, db.columns, item, db.negatives)
        _put(listed, kept, item, listed[k]["p"], listed[k]["n"])
        kept += all_needed
    run.counters[CONSERVATIVE] += len(listed) - kept
    return kept


@step
def _report_qualifying(
    db: Database, rules: Rules, run: Run, stack: _Stack, length: int, listed: Candidates
) -> int:
    """Record the extensions that qualify, and drop them: nothing longer would be minimal."""
    qualifying, kept, reported = stack.spare, 0, 0
    for k in range(len(listed)):
        item, p, n = listed[k]["item"], listed[k]["p"], listed[k]["n"]
        _put(listed, kept, item, p, n)
        _put(qualifying, reported, item, p, n)
        kept += n > rules.allowed[p]
        reported = k + 1 - kept
    run.counters[MINIMAL] += reported
    if length >= rules.min_length:
        run.counters[WORK] += reported * length**2 * (db.n_blocks + 2)  # to prove and sort them
        for k in range(reported):
            start = tasks.add_record(run, length, qualifying[k]["p"], qualifying[k]["n"])
            for position in range(length - 1):
                run.records[start + position] = stack.path[position + 2]["item"]
            run.records[start + length - 1] = qualifying[k]["item"]
    return kept


@step
def _order(db: Database, rules: Rules, stack: _Stack, here: int, listed: Candidates) -> None:
    """Fewest negatives first; but if few are allowed, the items that exclude the hardest row."""
    best_p, row, keys = 0, ordering.NO_ROW, stack.keys[: len(listed)]
    for k in range(len(listed)):
        best_p = max(best_p, listed[k]["p"])
    if rules.dynamic_order and rules.lower_bound and rules.allowed[best_p] <= _ROW_BRANCHING_LIMIT:
        row = ordering.hardest_row(db, stack.covers, here, listed)
    for k in range(len(listed)):
        keys[k] = ordering.sort_key(
            listed[k]["n"] + ordering.penalty(db, listed[k]["item"], row), k
        )
        _put(stack.spare, k, listed[k]["item"], listed[k]["p"], listed[k]["n"])
    ordering.sort_keys(keys)
    for k in range(len(listed)):
        moved = stack.spare[ordering.position_of(keys[k])]
        _put(listed, k, moved["item"], moved["p"], moved["n"])


@step
def _bound(
    db: Database, rules: Rules, run: Run, stack: _Stack, here: int, listed: Candidates
) -> int:
    """Bound n in every branch, in one backward pass. Returns where the last live branch ends.

    Rows that match all later candidates are unavoidable. And near the length limit, each of the
    few items still to come excludes at most as many rows as the strongest of those candidates.
    """
    left = stack.spare_rows
    node_n, to_come = stack.path[here]["n"], rules.max_length - here
    intersect(left, 0, stack.covers, here, db.columns, listed[-1]["item"], db.negatives)
    strongest = node_n - listed[-1]["n"]
    branches = live = 0
    for k in range(len(listed) - 2, -1, -1):
        candidate = listed[k]
        unavoidable = intersect(left, 0, left, 0, db.columns, candidate["item"], db.negatives)
        reach = max(candidate["n"] - (to_come - 1) * strongest, 0)
        floor = max(unavoidable, reach - strongest)
        candidate["reach"], candidate["floor"] = reach, floor
        strongest = max(strongest, node_n - candidate["n"])
        is_live = floor <= rules.allowed[candidate["p"]]
        branches, live = max(branches, (k + 1) * is_live), live + is_live
    run.counters[BOUND] += len(listed) - 1 - live
    return branches
