"""Sets of categories that have a like mix of classes."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contrastlens.evidence.likelihood import BIT, log_likelihood
from contrastlens.evidence.mixes import chance_of_mixes
from contrastlens.evidence.prices import of_choice
from contrastlens.items.cuts import Counts, Weights, count_by_class
from contrastlens.items.feature import Feature

_LUCK = 0.001
_MOST_CLASSES = 8  # that each get sets of their own
_BITS_A_SET = 4  # what a split must gain besides the price of its place


def category_sets(
    feature: Feature, classes: NDArray[Any], weights: Weights = None, most: int = 3
) -> list[tuple[str, ...]]:
    """For each class but the first of two, up to ``most`` nested sets of its likeliest levels.

    There are none unless the levels differ by more than chance.
    """
    counts = count_by_class(feature.codes, len(feature.levels), classes, weights)
    seen = np.flatnonzero(counts.any(axis=1))
    counts, found = counts[seen], []
    largest = np.argsort(-counts.sum(axis=0), kind="stable")[:_MOST_CLASSES]
    for label in [1] if counts.shape[1] == 2 else largest:
        both = np.column_stack([counts[:, label], counts.sum(axis=1) - counts[:, label]])
        if prior := prior_rows(both):
            hits, rows = both[:, 0], both.sum(axis=1)
            rates = (hits + prior * (hits.sum() / rows.sum())) / (rows + prior)
            ranked = np.argsort(-rates, kind="stable")
            found += [np.sort(seen[ranked[:size]]) for size in _best_sizes(both[ranked], most)]
    return list(dict.fromkeys(tuple(feature.levels[level] for level in it) for it in found))


def prior_rows(both: NDArray[Any]) -> float:
    """How many rows at the overall rate steady each level's own; 0 if only chance sets them apart.

    ``both`` has each level's rows of the class, and its others.
    """
    if not chance_of_mixes(both) < _LUCK:
        return 0
    hits, rows = both[:, 0], both.sum(axis=1)
    rate = hits.sum() / rows.sum()
    statistic = ((hits - rate * rows) ** 2 / rows).sum() / (rate * (1 - rate))
    correlation = np.clip((statistic - len(rows) + 1) / max(rows.sum() - len(rows), 1), 1e-4, 0.5)
    return float(1 / correlation - 1)


def _best_sizes(ranked: Counts, most: int) -> list[int]:
    """Split the ranked levels again and again, each time where it gains most."""
    running = np.vstack([np.zeros_like(ranked[:1]), ranked.cumsum(axis=0)])
    ends = [0, len(ranked)]
    for _ in range(most):
        bits = np.zeros(len(ranked))
        for start, stop in pairwise(sorted(ends)):
            whole, left = running[stop] - running[start], running[start + 1 : stop] - running[start]
            # Not `gain`: its rounding would break exact ties otherwise, and so change old sets.
            both, one, other = (-log_likelihood(it) / BIT for it in (whole, left, whole - left))
            bits[start + 1 : stop] = both - one - other
        if bits.max() <= _BITS_A_SET + of_choice(len(ranked)) / BIT:
            break
        ends.append(int(bits.argmax()))
    return sorted(ends[2:])
