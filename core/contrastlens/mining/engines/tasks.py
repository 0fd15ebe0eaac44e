"""A task: a part of the search tree, small enough to send anywhere.

The tree is deterministic, so a node is named by the branch numbers that lead to it. A task has one
row per level: the branches ``NEXT`` to ``END`` of ``BRANCHES`` are still to be searched, and the
row below it lies inside branch ``NEXT - 1``. An engine retraces that path, searches until its
budget of work is spent, and hands back what is left in the same form.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step

Task = NDArray[np.int64]
NEXT, END, BRANCHES = range(3)
WHOLE_TREE: Task = np.empty((0, 3), dtype=np.int64)

# Positions in an array of counters, in the order of the fields of SearchStats.
NODES, SUPPORT, CONSERVATIVE, BOUND, MINIMAL, NON_MINIMAL, WORK = range(7)
N_COUNTERS = 7

# A record is the latest record of one item less, and one more item. Those with a p of 0 are no
# patterns, and only lead to some. So a pattern takes a record or two, however long it is.
RECORD = np.dtype([("length", "u4"), ("item", "u4"), ("p", "u4"), ("n", "u4")])
Records = NDArray[Any]

_LEVELS_PER_RUN = 12
_RECORDS_PER_RUN = 1 << 17
_SKEW = 3  # early branches have more candidates, and so larger subtrees


class Rules(NamedTuple):
    """What to search for, and with which of the method's parts."""

    allowed: NDArray[np.int64]
    max_length: int
    min_length: int = 1  # shorter patterns are already known, and are not reported again
    dynamic_order: bool = True
    lower_bound: bool = True
    negative_conservative: bool = True


class Run(NamedTuple):
    """What an engine is asked to do, and where it writes."""

    task: Task
    budget: int
    cursor: Task  # the engine's position; it pauses when it needs more levels than this has
    records: Records
    filled: NDArray[np.int64]  # one number: the records in use
    found: NDArray[np.int64]  # by length: the patterns among them
    marks: NDArray[np.int64]  # by depth: the record after that of the node
    counters: NDArray[np.int64]


def new_run(task: Task, budget: int, n_items: int, max_length: int) -> Run:
    levels = min(len(task) + _LEVELS_PER_RUN, max_length + 1)
    return Run(
        task.copy(),  # one that came over the network may be read-only, a new type to numba
        budget,
        cursor=np.empty((levels, 3), dtype=np.int64),
        records=np.empty(_RECORDS_PER_RUN + n_items + levels + 1, dtype=RECORD),
        filled=np.zeros(1, dtype=np.int64),
        found=np.zeros(levels + 1, dtype=np.int64),
        marks=np.empty(levels, dtype=np.int64),
        counters=np.zeros(N_COUNTERS, dtype=np.int64),
    )


@step
def place_cursor(run: Run, depth: int, branches: int, to_retrace: int) -> int:
    """Start on a node's branches. Returns how many levels of the task are still to be retraced."""
    level = run.cursor[np.uint64(depth)]
    level[NEXT], level[END], level[BRANCHES] = 0, branches, branches
    if not to_retrace:
        return 0
    level[NEXT], level[END] = run.task[depth, NEXT], run.task[depth, END]
    run.filled[0] = run.found[depth + 1] = 0  # an earlier run has reported this node
    for counter in range(N_COUNTERS):
        run.counters[counter] = 0
    return to_retrace - 1


@step
def must_return(run: Run, depth: int) -> bool:
    """Whether the run is over, with the cursor before a branch at this depth or past the root."""
    spent = run.counters[WORK] > run.budget or run.filled[0] > _RECORDS_PER_RUN
    return bool(spent or depth < 0 or depth + 1 == len(run.cursor))


@step
def open_record(run: Run, depth: int, item: int) -> int:
    """Record a node, over those that led to no pattern. Returns where its patterns are to go."""
    first = 0
    if depth:
        first = max(run.filled[0], run.marks[depth - 1]) + 1
        record = run.records[first - 1]
        record["length"], record["item"], record["p"] = depth, item, 0
    run.marks[depth] = first
    return first


@step
def commit_records(run: Run, length: int, first: int, count: int) -> None:
    """Keep the patterns that were written from ``first`` on, and the nodes that lead to them."""
    run.found[length] += count
    run.filled[0] = first + count if count else run.filled[0]


def split(task: Task) -> list[Task]:
    """Share out the branches nearest the root, where the most work is likely to be."""
    level = int(np.argmax(task[:, NEXT] < task[:, END]))
    first, end = task[level, :BRANCHES].tolist()
    middle = first + (end - first) // 3
    if level == len(task) - 1:
        middle = max(middle, first + 1)
    if middle == end:
        return [task]
    kept, given = task.copy(), task[: level + 1].copy()
    kept[level, END] = given[level, NEXT] = middle
    return [kept, given]


def share_of_tree(task: Task) -> float:
    """A rough guess, for progress bars."""
    share, scale = 0.0, 1.0
    for first, end, branches in task.tolist():
        before, start, stop = ((1 - k / branches) ** _SKEW for k in (first - 1, first, end))
        share += scale * (start - stop)
        scale *= before - start
    return share if len(task) else 1.0
