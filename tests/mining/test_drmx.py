import numpy as np

from contrastlens.items.matrix import pack
from contrastlens.mining.engines import drmx


def test_deletions_and_undo_match_a_plain_array():
    random = np.random.default_rng(0)
    ones = random.random((70, 8)) < 0.8
    counts = random.integers(1, 4, 70)
    matrix = drmx.create(pack(ones.T), counts, most_checkpoints=400)
    untouched = matrix.cells.copy()
    rows, columns, saved = set(range(70)), set(range(8)), []

    for action in [
        "checkpoint",
        *random.choice(["row", "column", "keep", "checkpoint", "undo"], 399),
    ]:
        if action == "checkpoint":
            drmx.checkpoint(matrix)
            saved.append((rows, columns))
        elif action == "undo" and len(saved) > 1:
            times = int(random.integers(1, len(saved)))
            drmx.undo(matrix, times)
            (rows, columns), saved = saved[-times], saved[:-times]
        elif action == "row" and rows:
            drmx.delete_row(matrix, row := int(random.choice(sorted(rows))))
            rows = rows - {row}
        elif action == "column" and columns:
            drmx.delete_column(matrix, column := int(random.choice(sorted(columns))))
            columns = columns - {column}
        elif action == "keep" and columns:
            drmx.keep_rows_with(matrix, column := int(random.choice(sorted(columns))))
            rows = {row for row in rows if ones[row, column]}

        left = ones[np.ix_(sorted(rows), sorted(columns))].repeat(counts[sorted(rows)], axis=0)
        assert drmx.count_rows(matrix) == len(left)
        assert drmx.count_full_rows(matrix, len(columns)) == left.all(axis=1).sum()
        assert [drmx.count_rows_with(matrix, c) for c in sorted(columns)] == list(left.sum(axis=0))

    drmx.undo(matrix, len(saved))
    assert np.array_equal(matrix.cells, untouched)
