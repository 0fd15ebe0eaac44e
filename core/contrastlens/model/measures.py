"""How well chances rank rows, where a row may stand for many."""

import numpy as np

from contrastlens.items.matrix import Mask
from contrastlens.model.scorecard import Codes, Floats


def by_chance(is_target: Mask, chances: Floats, rows: Floats) -> tuple[Floats, Floats, Floats]:
    """Each distinct chance, highest first, with its target rows and its other rows."""
    negated, places = np.unique(-chances, return_inverse=True)
    hits, others = (np.bincount(places, rows * side) for side in (is_target, ~is_target))
    return -negated, np.asarray(hits, np.float64), np.asarray(others, np.float64)


def auc(is_target: Mask, chances: Floats, rows: Floats) -> float:
    """``roc_auc_score`` spends so long on checks that the size curve would lag."""
    _, hits, others = by_chance(is_target, chances, rows)
    return float((others * (hits.cumsum() - hits / 2)).sum() / (hits.sum() * others.sum()))


def mean_auc(
    truth: Codes, probabilities: Floats, rows: Floats, folds: Codes, scored: list[int]
) -> float:
    """The mean over the folds and the scored classes, wherever a fold has both sides.

    Pooling the folds would mix models with different bases, which biases AUC downwards.
    """
    areas = []
    for fold in range(folds.max() + 1):
        own = np.flatnonzero(folds == fold)
        for code in scored:
            is_target = truth[own] == code
            if is_target.any() and not is_target.all():
                areas.append(auc(is_target, probabilities[own, code], rows[own]))
    return float(np.mean(areas)) if areas else np.nan
