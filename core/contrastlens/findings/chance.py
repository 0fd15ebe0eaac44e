"""Whether the patterns of a search could all be luck, judged without searching again."""

from collections import Counter

import numpy as np

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats, gain_if_higher, pair
from contrastlens.items.cuts import GRID_BINS
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.patterns import PatternSet

_BOUNDS = ("<=", ">", "between", "outside")
_MOST_TESTED = 20


def looks_like_noise(patterns: PatternSet, weights: Floats, n_columns: int) -> bool:
    """Whether no pattern gains more than the log of the number of such patterns there are.

    ``weights`` say how many independent rows each row is worth. ``n_columns`` includes the columns
    that gave no item, since they were tried too. The empty pattern must not be among the patterns.
    """
    choices = prices.of_choice(n_columns) + _prices_in_column(patterns.matrix)
    tried = np.add.reduceat(choices[patterns.items], patterns.offsets[:-1])
    orders = np.log(np.arange(1, patterns.lengths.max() + 1)).cumsum()
    tried -= orders[patterns.lengths - 1]  # the order of conditions makes no new pattern
    counts = pair(patterns.positive_support, patterns.negative_support)
    margins = gain_if_higher(counts, (patterns.n_positive, patterns.n_negative)) - tried
    by_class = np.array([weights * patterns.is_target, weights * ~patterns.is_target])
    candidates = np.flatnonzero(margins > 0)
    for position in candidates[np.argsort(-margins[candidates])[:_MOST_TESTED]]:
        rows = patterns.matrix.matches(patterns.itemset(position))
        if gain_if_higher(by_class @ rows, by_class.sum(axis=1)) > tried[position]:
            return False
    return True


def _prices_in_column(matrix: ItemMatrix) -> Floats:
    """For each item, of choosing it among those like it. A cut was also chosen on the labels."""
    if matrix.conditions is None:
        return np.zeros(matrix.n_items)
    siblings, of_cut = Counter(it.column for it in matrix.conditions), prices.of_cut(GRID_BINS)
    return np.array(
        [
            of_cut if it.operator in _BOUNDS else prices.of_choice(siblings[it.column])
            for it in matrix.conditions
        ]
    )
