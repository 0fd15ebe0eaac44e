"""The paper's Algorithm 2 on DRMX, with its two bounds the right way round.

The matrices always hold just the rows that the pattern matches and the items that may still join
it, so every support can be read off. The paper's branch 1 adds the item with the fewest negative
rows, and its branch 0 deletes that column and goes on with the next: here, the node's next branch.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.compiled import step, tight_kernel
from contrastlens.errors import InputError
from contrastlens.items.matrix import count, unpack
from contrastlens.mining.engines import blocks, drmx, ordering, tasks
from contrastlens.mining.engines.drmx import RIGHT, Drmx
from contrastlens.mining.engines.rows import Database, Span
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

_MOST_CELLS = 50_000_000  # 1.2 GB in each thread
_WORK_PER_CELL = 3


class _State(NamedTuple):
    positives: Drmx
    negatives: Drmx
    path: NDArray[np.int64]  # by depth: the item of the current branch
    keys: NDArray[np.int64]  # by depth: the sort keys of the candidates
    sizes: NDArray[np.int64]  # by depth: how many candidates there are
    deleted: NDArray[np.int64]  # by depth: how many of them have been deleted since
    ranks: NDArray[np.int64]  # by item: its negative support at the root, for the static order


def check_size(db: Database) -> None:
    if (ones := int(count(db.columns[:-1]).sum())) > _MOST_CELLS:
        raise InputError(
            f"engine='links' takes up to {_MOST_CELLS:,} ones, but X has about {ones:,}; "
            "use engine='bitset'."
        )


def search(db: Database, rules: Rules, run: Run) -> Task:
    """Carry out a run, and return what is left of its task."""
    levels = len(run.cursor)
    positives, negatives = (_matrix(db, span, levels) for span in (db.positives, db.negatives))
    state = _State(
        positives,
        negatives,
        path=np.empty(levels, np.int64),
        keys=np.empty((levels, db.n_items), np.int64),
        sizes=np.empty(levels, np.int64),
        deleted=np.empty(levels, np.int64),
        ranks=negatives.sizes[: db.n_items].astype(np.int64),
    )
    # Every run builds its own matrices, and must last long enough to be worth that.
    set_up = 10 * (len(positives.cells) + len(negatives.cells))
    set_up += db.n_items * int(count(db.columns[-2]))
    return run.cursor[: _search(rules, run._replace(budget=run.budget + 8 * set_up), state)]


def _matrix(db: Database, span: Span, levels: int) -> Drmx:
    words = slice(span.first * blocks.WORDS, span.end * blocks.WORDS)
    shifts = np.repeat(db.columns[-1, words], 64).astype(np.int64)
    counts = unpack(db.columns[-2, words], len(shifts)) << shifts
    return drmx.create(db.columns[:-2, words], counts, levels)


@tight_kernel
def _search(rules: Rules, run: Run, state: _State) -> int:
    depth, to_retrace = 0, len(run.task)
    while True:
        branches = _open_node(rules, run, state, depth)
        to_retrace = tasks.place_cursor(run, depth, branches, to_retrace)
        if not to_retrace:
            depth = _backtrack(rules, run, state, depth)
            if tasks.must_return(run, depth):
                return depth + 1
            run.cursor[depth, NEXT] += 1
        _add_item(run, state, depth, run.cursor[depth, NEXT] - 1)
        depth += 1


@step
def _open_node(rules: Rules, run: Run, state: _State, depth: int) -> int:
    """Delete the columns that lead nowhere, order the others, and count the branches."""
    run.counters[NODES] += 1
    cells, root, size = state.negatives.cells, state.negatives.root, 0
    item, reported = cells[root, RIGHT], 0
    first_record = tasks.open_record(run, depth, state.path[depth - 1])
    while item != root:
        p = drmx.count_rows_with(state.positives, item)
        n = drmx.count_rows_with(state.negatives, item)
        if rules.allowed[p] < 0:
            pruning = SUPPORT
        elif rules.negative_conservative and n == drmx.count_rows(state.negatives):
            pruning = CONSERVATIVE
        elif n <= rules.allowed[p]:
            pruning = MINIMAL
            record = run.records[first_record + reported]
            record["length"], record["item"], record["p"], record["n"] = depth + 1, item, p, n
            reported += depth + 1 >= rules.min_length
        else:
            pruning = -1
            rank = n if rules.dynamic_order else state.ranks[item]
            state.keys[depth, size] = ordering.sort_key(rank, int(item))
            size += 1
        if pruning >= 0:
            run.counters[pruning] += 1
            _delete_column(state, item)
        run.counters[WORK] += 10 + _work(state.positives, p) + _work(state.negatives, n)
        item = cells[item, RIGHT]
    tasks.commit_records(run, depth + 1, first_record, reported)
    if size < 2 or depth + 2 > rules.max_length:
        return 0
    ordering.sort_keys(state.keys[depth, :size])
    state.sizes[depth], state.deleted[depth] = size, 0
    return size - 1


@step
def _backtrack(rules: Rules, run: Run, state: _State, depth: int) -> int:
    """Move the cursor up to the next branch that its lower bound does not rule out."""
    while depth >= 0:
        branch = run.cursor[depth, NEXT]
        if branch == run.cursor[depth, END]:
            depth -= 1
            if depth >= 0:
                drmx.undo(state.positives, 1)
                drmx.undo(state.negatives, 1)
            continue
        if not rules.lower_bound:
            break
        item = _skip_to(state, depth, branch)
        least = drmx.count_full_rows(state.negatives, state.sizes[depth] - branch)
        run.counters[WORK] += _work(state.negatives, drmx.count_rows(state.negatives))
        if least <= rules.allowed[drmx.count_rows_with(state.positives, item)]:
            break
        # Later branches have fewer candidates, so their bound can only be higher.
        ends_node = least > rules.allowed[drmx.count_rows(state.positives)]
        run.cursor[depth, NEXT] = run.cursor[depth, END] if ends_node else branch + 1
        run.counters[BOUND] += run.cursor[depth, NEXT] - branch
    return depth


@step
def _add_item(run: Run, state: _State, depth: int, branch: int) -> None:
    """Reduce both matrices to the rows that have this branch's item."""
    item = state.path[depth] = _skip_to(state, depth, branch)
    for matrix in (state.positives, state.negatives):
        deleted_rows = drmx.count_rows(matrix) - drmx.count_rows_with(matrix, item)
        run.counters[WORK] += _work(matrix, deleted_rows) * (state.sizes[depth] - branch)
        drmx.checkpoint(matrix)
        drmx.keep_rows_with(matrix, item)
        drmx.delete_column(matrix, item)


@step
def _skip_to(state: _State, depth: int, branch: int) -> int:
    """Delete the columns of the earlier branches, and return the item of this one."""
    for earlier in range(state.deleted[depth], branch):
        _delete_column(state, ordering.position_of(state.keys[depth, earlier]))
    state.deleted[depth] = branch
    return ordering.position_of(state.keys[depth, branch])


@step
def _work(matrix: Drmx, support: int) -> int:
    """To visit the rows of a support, which with counts can exceed the rows that there are."""
    return _WORK_PER_CELL * min(support, len(matrix.sizes) - matrix.root)


@step
def _delete_column(state: _State, item: int) -> None:
    drmx.delete_column(state.positives, item)
    drmx.delete_column(state.negatives, item)
