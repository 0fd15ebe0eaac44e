"""Columns that alone all but give the target away."""

from itertools import groupby

import numpy as np

from contrastlens.items.cuts import Counts
from contrastlens.items.matrix import Bits, ItemMatrix, Mask, count, pack

_FEWEST_ROWS = 20
_MISTAKES_LEFT = 0.05  # of those made by always guessing the larger class
_CERTAIN = 0.99
_SHARE_OF_CLASS = 0.1
_RARE_CLASS = 0.2


def find_giveaways(matrix: ItemMatrix, is_target: Mask) -> dict[str, str]:
    """A warning for each such column, by name.

    Either the column alone sorts nearly every row correctly, or one of its items marks a rare
    class with certainty, as a field does that is filled in only after the outcome.
    """
    n_target, n_rows = int(is_target.sum()), len(is_target)
    smaller_class = min(n_target, n_rows - n_target)
    if matrix.conditions is None or n_rows < 2 * _FEWEST_ROWS:
        return {}
    conditions, target_bits = matrix.conditions, pack(is_target)
    warnings = {}
    for column, group in groupby(range(matrix.n_items), lambda item: conditions[item].column):
        items = list(group)
        rows, hits = count(matrix.bits[items]), count(matrix.bits[items] & target_bits)
        mistakes = _fewest_mistakes(matrix.bits[items], rows, hits, target_bits)
        if mistakes <= _MISTAKES_LEFT * smaller_class:
            warnings[column] = (
                f"Column {column!r} alone tells the class of {n_rows - mistakes:,} of the "
                f"{n_rows:,} rows."
            )
            continue
        rare_hits = hits if n_target == smaller_class else rows - hits
        enough = max(_FEWEST_ROWS, _SHARE_OF_CLASS * smaller_class)
        is_certain = (rare_hits >= _CERTAIN * rows) & (rare_hits >= enough)
        if smaller_class <= _RARE_CLASS * n_rows and is_certain.any():
            best = int((rare_hits * is_certain).argmax())
            warnings[column] = (
                f"Column {column!r} gives a rare class away: {rare_hits[best]:,} of the "
                f"{rows[best]:,} rows with {conditions[items[best]]} are in it."
            )
    return warnings


def _fewest_mistakes(bits: Bits, rows: Counts, hits: Counts, target_bits: Bits) -> int:
    """Mistakes of the best "any of these items" rule, taking the purest items first."""
    purest_first = np.argsort(-hits / np.maximum(rows, 1), kind="stable")
    predicted = np.bitwise_or.accumulate(bits[purest_first], axis=0)
    return int(count(predicted ^ target_bits).min())
