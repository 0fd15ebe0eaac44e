"""Sets of categories with a like rate, which keep the signal of a column with hundreds.

A set that is chosen by the rates of some rows fits those rows too well: with twenty rows a
category, even noise looks strong. So while weights are learned, a row counts as in a set by its
category's rate in the other folds. The rule that is kept lists the categories by all rows.
"""

import math
from collections.abc import Iterator

import numpy as np

from contrastlens.items.matrix import Mask
from contrastlens.model.scorecard import Codes, Floats

_FEWEST_CATEGORIES = 4  # of three, = and != give every set
_LEAST_DEVIATIONS = 3  # by which the column's chi-square must exceed that of noise
_SURE_ROWS = 200  # a category of this size is ranked well enough to keep its place
_SHARES = (0.05, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 0.95)  # of the rows, below a cut


def rated_sets(
    codes: Codes, target: Floats, rows: Floats, folds: Codes
) -> Iterator[tuple[Codes, Mask]]:
    """The categories of each set, and the rows that count as in it. A blank has the code -1."""
    n_folds = int(folds.max()) + 1
    places, size = (codes + 1) * n_folds + folds, (int(codes.max()) + 2) * n_folds
    by_fold = np.bincount(places, rows, size).reshape(-1, n_folds)[1:]
    hits_by_fold = np.bincount(places, rows * target, size).reshape(-1, n_folds)[1:]
    totals, hits = by_fold.sum(axis=1), hits_by_fold.sum(axis=1)
    seen = np.flatnonzero(totals)
    if len(seen) < _FEWEST_CATEGORIES:
        return
    mean, weights = hits.sum() / totals.sum(), rows * (codes >= 0)
    variance = float(np.average((target - mean) ** 2, weights=weights))
    if not (prior := _prior_rows(totals[seen], hits[seen], variance)):
        return
    totals_with_prior, hits_with_prior = totals + prior, hits + prior * mean
    rates = hits_with_prior / totals_with_prior
    elsewhere = (hits_with_prior[:, None] - hits_by_fold) / (totals_with_prior[:, None] - by_fold)
    by_row = np.where(totals[:, None] < _SURE_ROWS, elsewhere, rates[:, None])[codes, folds]
    by_row[codes < 0] = np.nan

    order = seen[np.argsort(rates[seen], kind="stable")]
    for low in _low_sizes(rates[order], totals[order]):
        cut = (rates[order[low - 1]] + rates[order[low]]) / 2
        yield np.sort(order[:low]), by_row <= cut
        yield np.sort(order[low:]), by_row > cut


def _prior_rows(totals: Floats, hits: Floats, variance: float) -> float:
    """How many rows at the overall rate steady each category's own; 0 if all is noise."""
    n_rows, freedom = totals.sum(), len(totals) - 1
    share = hits.sum() / n_rows
    if variance < 1e-12:
        return 0
    excess = ((hits - totals * share) ** 2 / totals).sum() / variance - freedom
    if excess < _LEAST_DEVIATIONS * math.sqrt(2 * freedom):
        return 0
    return float(max((n_rows - (totals**2).sum() / n_rows) / excess - 1, 1))


def _low_sizes(rates: Floats, totals: Floats) -> list[int]:
    """How many of the categories, which are in order of rate, lie below each cut."""
    sizes = np.flatnonzero(np.diff(rates) > 0) + 1
    sizes = sizes[(sizes > 1) & (sizes < len(rates) - 1)]
    if len(sizes) > len(_SHARES):
        below = totals.cumsum()[sizes - 1] / totals.sum()
        sizes = np.unique(sizes[np.abs(below[:, None] - _SHARES).argmin(axis=0)])
    return [int(size) for size in sizes]
