"""A task: a part of the search tree, small enough to send anywhere.

The tree is deterministic, so a node is named by the branch numbers that lead to it. A task has one
row per level: the branches ``NEXT`` to ``END`` of ``BRANCHES`` are still to be searched, and the
row below it lies inside branch ``NEXT - 1``. An engine retraces that path, searches until its
budget of work is spent, and hands back what is left in the same form.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step

Task = NDArray[np.int64]
NEXT, END, BRANCHES = range(3)
WHOLE_TREE: Task = np.empty((0, 3), dtype=np.int64)

# Positions in an array of counters, in the order of the fields of SearchStats.
NODES, SUPPORT, CONSERVATIVE, BOUND, MINIMAL, NON_MINIMAL, WORK = range(7)
N_COUNTERS = 7

# A record is these three numbers and then the items. Records lie end to end.
LENGTH, POSITIVE, NEGATIVE, HEADER = range(4)
Records = NDArray[np.int32]

_LEVELS_PER_RUN = 12
_RECORD_CELLS = 1 << 19
_SKEW = 3  # early branches have more candidates, and so larger subtrees


class Run(NamedTuple):
    """What an engine is asked to do, and where it writes."""

    task: Task
    budget: int
    cursor: Task  # the engine's position; it pauses when it needs more levels than this has
    records: Records
    filled: NDArray[np.int64]  # one number: the cells of records in use
    counters: NDArray[np.int64]
    record_limit: int  # beyond it, the records of one more node might not fit


def new_run(task: Task, budget: int, n_items: int, max_length: int) -> Run:
    levels = min(len(task) + _LEVELS_PER_RUN, max_length + 1)
    return Run(
        task.copy(),  # one that came over the network may be read-only, a new type to numba
        budget,
        cursor=np.empty((levels, 3), dtype=np.int64),
        records=np.empty(_RECORD_CELLS + n_items * (HEADER + levels), dtype=np.int32),
        filled=np.zeros(1, dtype=np.int64),
        counters=np.zeros(N_COUNTERS, dtype=np.int64),
        record_limit=_RECORD_CELLS,
    )


@step
def place_cursor(run: Run, depth: int, branches: int, to_retrace: int) -> int:
    """Start on a node's branches. Returns how many levels of the task are still to be retraced."""
    run.cursor[depth, BRANCHES] = branches
    if not to_retrace:
        run.cursor[depth, NEXT], run.cursor[depth, END] = 0, branches
        return 0
    run.cursor[depth, NEXT], run.cursor[depth, END] = run.task[depth, NEXT], run.task[depth, END]
    run.filled[0] = 0  # an earlier run has reported this node
    run.counters.fill(0)
    return to_retrace - 1


@step
def must_return(run: Run, depth: int) -> bool:
    """Whether the run is over, with the cursor before a branch at this depth or past the root."""
    spent = run.counters[WORK] > run.budget or run.filled[0] > run.record_limit
    return bool(spent or depth < 0 or depth + 1 == len(run.cursor))


@step
def add_record(run: Run, length: int, p: int, n: int) -> int:
    """Returns the cell at which the caller is to write the items."""
    start = int(run.filled[0])
    run.records[start + LENGTH] = length
    run.records[start + POSITIVE], run.records[start + NEGATIVE] = p, n
    run.filled[0] += HEADER + length
    return start + HEADER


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
