"""What the search on bitsets does with a node's candidates: count, filter, order and bound them.

Lists are filtered by writing every candidate and advancing only past those that stay: these tests
are too irregular for a processor to predict. Each filter returns how many candidates it kept.
Bitset ``cover`` of ``rows`` holds the rows that the node matches.

Steps take only the arrays that they use, since every further one makes them slower to compile.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step
from contrastlens.mining.engines import ordering
from contrastlens.mining.engines.blocks import Bits, load, store, without
from contrastlens.mining.engines.rows import Numbers, Span, count_common, intersect, meet
from contrastlens.mining.engines.tasks import Records, Rules

# p and n are the supports with the item added. No pattern in its branch has an n below floor, and
# with any one of its further items left out, none has an n below reach.
# Indices are unsigned where they can be, since numba checks each signed one for being negative.
CANDIDATE = np.dtype([("item", "u4"), ("p", "u4"), ("n", "i4"), ("floor", "i4"), ("reach", "i4")])
Candidates = NDArray[Any]

SPARE = 0  # a bitset that belongs to no node
_ROW_BRANCHING_LIMIT = 3  # with more negatives allowed, one row hardly moves the lower bound


@step
def count_each(
    rows: Bits, cover: int, columns: Bits, span: Span, listed: Candidates, counts: Numbers
) -> None:
    """A loop of its own, so short that the processor works on several candidates at once."""
    for k in range(len(listed)):
        counts[k] = count_common(rows, cover, columns, listed[k]["item"], span)


@step
def _least_n(node: Any, parent_n: int, inherited: Any) -> Any:
    """The item excludes no more rows below this node than it did in the parent."""
    return max(np.int64(node["floor"]), node["reach"] - (parent_n - inherited["n"]))


@step
def keep_within_reach(
    node: Any, parent_n: int, allowed: Numbers, inherited: Candidates, listed: Candidates
) -> int:
    """List the items that could still qualify within the length, as far as is known uncounted."""
    kept = 0
    for k in range(len(inherited)):
        old, new = inherited[k], listed[np.uint64(kept)]
        new["item"], new["n"] = old["item"], old["n"]
        p = old["p"] if old["p"] < node["p"] else node["p"]
        kept += _least_n(node, parent_n, old) <= allowed[p]
    return kept


@step
def keep_frequent(
    node: Any,
    parent_n: int,
    allowed: Numbers,
    counted: Candidates,
    counts: Numbers,
    listed: Candidates,
) -> tuple[int, int]:
    """List the items that keep enough target rows to make up for the unavoidable others.

    Also returns how many have too few for any pattern.
    """
    kept = infrequent = 0
    for k in range(len(counted)):
        old, new, p = counted[k], listed[np.uint64(kept)], counts[k]
        most = allowed[np.uint64(p)]
        kept += most >= _least_n(node, parent_n, old)
        infrequent += most < 0
        new["item"], new["p"] = old["item"], p
    return kept, infrequent


@step
def update_critical(
    rows: Bits, cover: int, parent: int, depth: int, columns: Bits, item: int, span: Span
) -> None:
    """The new item takes from the others' critical rows, and has those that it excludes."""
    for block in range(span.first, span.end):
        column = load(columns, item, block)
        for position in range(1, depth):
            store(rows, cover + position, block, load(rows, parent + position, block) & column)
        store(rows, cover + depth, block, without(load(rows, parent, block), column))


@step
def keep_critical(
    rows: Bits, cover: int, depth: int, columns: Bits, span: Span, listed: Candidates
) -> int:
    """Drop the items that would leave an earlier item with no negative row of its own."""
    kept = 0
    for k in range(len(listed)):
        old, new = listed[k], listed[np.uint64(kept)]
        item, all_needed = old["item"], True
        for critical in range(cover + 1, cover + depth + 1):
            all_needed &= meet(rows, critical, columns, item, span)
        new["item"], new["p"] = item, old["p"]
        kept += all_needed
    return kept


@step
def report_qualifying(
    allowed: Numbers, most: int, listed: Candidates, counts: Numbers, records: Records, length: int
) -> tuple[int, int]:
    """Record the extensions that qualify, and drop them: nothing longer would be minimal.

    Also drops those with an n above ``most``. Returns how many are kept, and how many recorded.
    """
    kept = reported = 0
    for k in range(len(listed)):
        old, new, record = listed[k], listed[np.uint64(kept)], records[np.uint64(reported)]
        item, p, n = old["item"], old["p"], counts[k]
        qualifies = n <= allowed[p]
        new["item"], new["p"], new["n"] = item, p, n
        record["length"], record["item"], record["p"], record["n"] = length, item, p, n
        kept += (n <= most) & (not qualifies)
        reported += (n <= most) & qualifies
    return kept, reported


@step
def order(
    rows: Bits,
    cover: int,
    columns: Bits,
    span: Span,
    rules: Rules,
    depth: int,
    unordered: Candidates,
    keys: Numbers,
    listed: Candidates,
) -> None:
    """Fewest negatives first; but if few are allowed, the items that exclude the hardest row."""
    best_p: Any = 0
    row = ordering.NO_ROW
    for k in range(len(listed)):
        best_p = max(best_p, np.int64(unordered[k]["p"]))
    if rules.dynamic_order and rules.lower_bound and rules.allowed[best_p] <= _ROW_BRANCHING_LIMIT:
        row = ordering.hardest_row(rows, cover, columns, span, unordered)
    by_rank = rules.dynamic_order or depth == 0
    for k in range(len(listed)):
        rank = unordered[k]["n"] + ordering.penalty(columns, unordered[k]["item"], row)
        keys[k] = ordering.sort_key(rank * by_rank, k)
    ordering.sort_keys(keys)
    for k in range(len(listed)):
        old, new = unordered[ordering.position_of(keys[k])], listed[k]
        new["item"], new["p"], new["n"] = old["item"], old["p"], old["n"]
        new["floor"] = new["reach"] = 0


@step
def bound(
    rows: Bits,
    cover: int,
    columns: Bits,
    span: Span,
    allowed: Numbers,
    node_n: int,
    to_come: int,
    listed: Candidates,
) -> tuple[int, int]:
    """Bound n in every branch. Returns where the last live branch ends, and how many are live.

    Rows that match all later candidates are unavoidable. And near the length limit, each of the
    few items still to come excludes at most as many rows as the strongest of those candidates.
    """
    left: Any = np.int64(SPARE)
    last = listed[-1]
    intersect(rows, left, cover, columns, last["item"], span.first, span.end)
    strongest = node_n - last["n"]
    branches = live = 0
    for k in range(len(listed) - 2, -1, -1):
        candidate = listed[np.uint64(k)]
        unavoidable = count_common(rows, left, columns, candidate["item"], span)
        intersect(rows, left, left, columns, candidate["item"], span.first, span.end)
        reach = max(candidate["n"] - (to_come - 1) * strongest, np.int64(0))
        floor = max(unavoidable, reach - strongest)
        candidate["reach"], candidate["floor"] = reach, floor
        strongest = max(strongest, node_n - candidate["n"])
        is_live = floor <= allowed[candidate["p"]]
        branches, live = max(branches, (k + 1) * is_live), live + is_live
    return branches, live
