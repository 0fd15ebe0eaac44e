"""Whether the patterns of a search could all be luck, judged without searching again."""

from collections import Counter

import numpy as np
from scipy.special import gammaln

from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.measures import Floats
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.suggesting.padding import gain

_BOUNDS = ("<=", ">", "between", "outside")
_BOUNDS_TRIED = 40  # cuts are chosen on the labels: about 20 unlike places, with two sides each
_MOST_TESTED = 20


def looks_like_noise(patterns: PatternSet, weights: Floats, n_columns: int) -> bool:
    """Whether no pattern gains more than the log of the number of such patterns there are.

    ``weights`` say how many independent rows each row is worth. ``n_columns`` includes the columns
    that gave no item, since they were tried too. The empty pattern must not be among the patterns.
    """
    choices = np.log(n_columns * _choices_in_column(patterns.matrix))
    tried = np.add.reduceat(choices[patterns.items], patterns.offsets[:-1])
    tried -= gammaln(patterns.lengths + 1)  # the order of conditions makes no new pattern
    p, n = patterns.positive_support, patterns.negative_support
    margins = gain(p, n, patterns.n_positive, patterns.n_negative) - tried
    by_class = np.array([weights * patterns.is_target, weights * ~patterns.is_target])
    candidates = np.flatnonzero(margins > 0)
    for position in candidates[np.argsort(-margins[candidates])[:_MOST_TESTED]]:
        rows = patterns.matrix.matches(patterns.itemset(position))
        if gain(*(by_class @ rows), *by_class.sum(axis=1)) > tried[position]:
            return False
    return True


def _choices_in_column(matrix: ItemMatrix) -> Floats:
    """For each item, how many like it its column offered."""
    if matrix.conditions is None:
        return np.ones(matrix.n_items)
    siblings = Counter(item.column for item in matrix.conditions)
    return np.array(
        [
            _BOUNDS_TRIED if it.operator in _BOUNDS else siblings[it.column]
            for it in matrix.conditions
        ],
        dtype=float,
    )
