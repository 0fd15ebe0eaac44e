"""The depth-first search on bitsets.

A node is a pattern with a list of candidates, the items that may still join it. Branch k adds
candidate k and keeps those after it.
"""

from typing import Any, NamedTuple

import numpy as np

from contrastlens.compiled import step, tight_kernel
from contrastlens.mining.engines import candidates, packing, tasks
from contrastlens.mining.engines.blocks import WORDS, Bits, load, store
from contrastlens.mining.engines.candidates import CANDIDATE, SPARE, Candidates
from contrastlens.mining.engines.rows import (
    Database,
    Numbers,
    Span,
    empty_bitsets,
    intersect,
)
from contrastlens.mining.engines.tasks import (
    BOUND,
    CONSERVATIVE,
    END,
    MINIMAL,
    NEXT,
    NODES,
    SUPPORT,
    WORK,
    Rules,
    Run,
    Task,
)

Spans = tuple[Span, Span]  # of the target rows and of the others

# Of a node: its n, its number of candidates, and the blocks that its bitsets take up.
_N, _SIZE, _FIRST, _WEIGHTED, _SPLIT, _WEIGHTED_TOO, _END = range(7)

_PACKING_COST = 9  # it takes about as long as this many nodes need to count
_MOST_BLOCKS_TO_PACK = 1 << 18  # over all items; each thread needs up to twice as many


class _Stack(NamedTuple):
    """Entry d + 1 belongs to the node at depth d. Entry 0 lists the root and then every item."""

    nodes: Numbers
    lists: Candidates
    # A node's cover is the rows that it matches. If only minimal patterns are to be found, it is
    # followed by each item's critical rows: the negative ones that no other item excludes.
    rows: Bits
    rows_per_node: int
    packed: Bits  # stands in for the database's columns below a node that has packed its rows
    spare: Candidates
    numbers: Numbers  # by candidate: a count, a sort key or an item
    places: Numbers


def search(db: Database, rules: Rules, run: Run) -> Task:
    """Carry out a run, and return what is left of its task."""
    entries = len(run.cursor) + 1
    rows_per_node = entries if finds_only_minimal(rules) else 1
    packs = db.n_items * db.n_blocks <= _MOST_BLOCKS_TO_PACK
    width = 3 * db.n_blocks + 1 if packs else db.n_blocks
    stack = _Stack(
        nodes=np.empty((entries, _END + 1), np.int64),
        lists=np.empty((entries, db.n_items + 1), CANDIDATE),
        rows=empty_bitsets(entries * rows_per_node, width),
        rows_per_node=rows_per_node,
        packed=empty_bitsets(len(db.columns), width * packs),
        spare=np.empty(db.n_items, CANDIDATE),
        numbers=np.empty(db.n_items + entries, np.int64),
        places=np.empty(width * WORDS, np.int64),
    )
    stack.nodes[0] = (db.n_negative, db.n_items + 1, *db.positives, *db.negatives[1:])
    stack.lists[0] = (db.n_items, db.n_positive, db.n_negative, 0, 0)
    stack.lists["item"][0, 1:] = np.arange(db.n_items)
    stack.rows[0, : db.n_blocks * WORDS] = db.columns[db.n_items]
    stack.packed[-1] = 0
    return run.cursor[: walk(db.columns, rules, run, stack)]


def finds_only_minimal(rules: Rules) -> bool:
    """With no negative allowed, a pattern is minimal if each of its items has a critical row."""
    return bool(rules.negative_conservative and rules.allowed[-1] == 0)


@tight_kernel
def walk(whole: Bits, rules: Rules, run: Run, stack: _Stack) -> int:
    """Open node after node until the run is over. Returns the levels of the cursor in use."""
    nodes, cursor = stack.nodes, run.cursor
    depth, branch, to_retrace = 0, 0, len(run.task)
    while True:
        parent, here = nodes[np.uint64(depth)], nodes[np.uint64(depth + 1)]
        first, split, end = parent[_FIRST], parent[_SPLIT], parent[_END]
        columns = stack.packed if first else whole
        if end - first == 2:  # the usual case, in which the compiler drops every loop over blocks
            spans = Span(first, first + 1, first + 1), Span(first + 1, first + 2, first + 2)
            branches, live = _open_node(columns, spans, rules, run, stack, depth, branch)
        else:
            spans = Span(first, parent[_WEIGHTED], split), Span(split, parent[_WEIGHTED_TOO], end)
            branches, live = _open_node(columns, spans, rules, run, stack, depth, branch)
            uses = live and live * _uses_per_branch(rules, stack.lists[depth + 1, 0]["p"], depth)
            if uses > _PACKING_COST:
                spans = _pack(columns, spans, stack, depth, uses)
        here[_FIRST], here[_WEIGHTED], _ = spans[0]
        here[_SPLIT], here[_WEIGHTED_TOO], here[_END] = spans[1]

        to_retrace = tasks.place_cursor(run, depth, branches, to_retrace)
        if not to_retrace:
            depth = _backtrack(cursor, stack.lists, rules.allowed, depth)
            if tasks.must_return(run, depth):
                return depth + 1
            cursor[np.uint64(depth), NEXT] += 1
        depth, branch = depth + 1, cursor[np.uint64(depth), NEXT] - 1


@step
def _backtrack(cursor: Task, lists: Candidates, allowed: Numbers, depth: int) -> int:
    """Move the cursor up to the next branch that its lower bound does not rule out."""
    while depth >= 0:
        level = cursor[np.uint64(depth)]
        if level[NEXT] == level[END]:
            depth -= 1
            continue
        candidate = lists[np.uint64(depth + 1), np.uint64(level[NEXT])]
        if candidate["floor"] <= allowed[candidate["p"]]:
            break
        level[NEXT] += 1
    return depth


@step
def _open_node(
    columns: Bits, spans: Spans, rules: Rules, run: Run, stack: _Stack, depth: int, branch: int
) -> tuple[int, int]:
    """Report the extensions that qualify, and list those to go on with.

    Returns the number of branches, and how many of them their lower bounds leave live.
    """
    nodes, lists, rows, rows_per_node, _, spare, numbers, _ = stack
    allowed, counters, (positives, negatives) = rules.allowed, run.counters, spans
    parent, siblings = nodes[np.uint64(depth)], lists[np.uint64(depth)]
    node, inherited = siblings[np.uint64(branch)], siblings[branch + 1 : parent[_SIZE]]
    cover, item = (depth + 1) * rows_per_node, node["item"]
    n: Any = np.int64(node["n"])
    intersect(rows, cover, cover - rows_per_node, columns, item, positives.first, negatives.end)
    counters[NODES] += 1
    counters[WORK] += 150 + len(inherited) * (positives.end - positives.first + 4) // 2

    counted, parent_n = inherited, parent[_N]
    if node["reach"]:
        counted = spare[: candidates.keep_within_reach(node, parent_n, allowed, inherited, spare)]
    candidates.count_each(rows, cover, columns, positives, counted, numbers)
    size, infrequent = candidates.keep_frequent(node, parent_n, allowed, counted, numbers, spare)
    counters[SUPPORT] += infrequent
    counters[BOUND] += len(inherited) - size - infrequent
    if not size:
        return 0, 0
    counters[WORK] += size * (negatives.end - negatives.first + 8)
    frequent, n_critical = size, depth if rows_per_node > 1 else 0
    if n_critical:
        candidates.update_critical(
            rows, cover, cover - rows_per_node, depth, columns, item, negatives
        )
        size = candidates.keep_critical(rows, cover, depth, columns, negatives, spare[:size])
    first_record = tasks.open_record(run, depth, item)
    most, records = n - rules.negative_conservative, run.records[first_record:]
    candidates.count_each(rows, cover, columns, negatives, spare[:size], numbers)
    size, reported = candidates.report_qualifying(
        allowed, most, spare[:size], numbers, records, depth + 1
    )
    counters[CONSERVATIVE] += frequent - size - reported
    counters[MINIMAL] += reported
    if depth + 1 >= rules.min_length:
        tasks.commit_records(run, depth + 1, first_record, reported)
        counters[WORK] += reported * (depth + 1) ** 2 * (nodes[0, _END] + 2) // 2  # the proofs
    if size < 2 or depth + 2 > rules.max_length:
        return 0, 0

    here, listed = nodes[np.uint64(depth + 1)], lists[np.uint64(depth + 1), :size]
    candidates.order(
        rows, cover, columns, negatives, rules, depth, spare[:size], numbers[:size], listed
    )
    branches = live = size - 1
    if rules.lower_bound:
        to_come = rules.max_length - depth - 1
        branches, live = candidates.bound(
            rows, cover, columns, negatives, allowed, n, to_come, listed
        )
    counters[BOUND] += size - 1 - live
    here[_N], here[_SIZE] = n, size
    return branches, live


@step
def _uses_per_branch(rules: Rules, p: int, depth: int) -> int:
    """A guess at the nodes in a branch: several, if it has length and target rows to spare."""
    return 8 if depth + 3 <= rules.max_length and rules.allowed[p // 3] >= 0 else 1


@step
def _pack(columns: Bits, spans: Spans, stack: _Stack, depth: int, uses: int) -> Spans:
    """Pack the node's bitsets and its candidates' if that pays. Returns the spans they are in."""
    nodes, lists, rows, rows_per_node, packed, _, chosen, places = stack
    (positives, negatives), size = spans, nodes[depth + 1, _SIZE]
    cover, n_critical = (depth + 1) * rows_per_node, depth * (rows_per_node > 1)
    old = Span(positives.first, positives.first, negatives.end)
    for block in range(old.first, old.end):
        needed = load(rows, cover, block)
        for critical in range(n_critical if block >= negatives.first else 0):
            needed |= load(rows, cover + 1 + critical, block)
        store(rows, SPARE, block, needed)
    kept, shifts = rows[SPARE], columns[-1]
    new_positives = packing.plan(kept, shifts, positives, old.end, places)
    new_negatives = packing.plan(kept, shifts, negatives, new_positives.end, places)
    new, before = Span(old.end, old.end, new_negatives.end), old.end - old.first
    saved = before - (new.end - new.first)
    pays = saved * uses > _PACKING_COST * before and 4 * saved >= before
    if not pays or new.end * WORDS >= packed.shape[1]:
        return spans

    for k in range(size):
        chosen[k] = lists[depth + 1, k]["item"]
    packing.move(columns, packed, chosen[:size], kept, places, old, new)
    for k in range(n_critical + 1):
        chosen[k] = cover + k
    packing.move(rows, rows, chosen[: n_critical + 1], kept, places, old, new)
    packing.move_shifts(shifts, packed[-1], kept, places, positives)
    packing.move_shifts(shifts, packed[-1], kept, places, negatives)
    return new_positives, new_negatives
