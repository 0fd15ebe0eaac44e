"""Sets of categories with a like rate, which keep the signal of a column with hundreds.

A set that is chosen by the rates of some rows fits those rows too well: with twenty rows a
category, even noise looks strong. So while weights are learned, a row counts as in a set by its
category's rate in the other folds. The rule that is kept lists the categories by all rows.
"""

from collections.abc import Iterator

import numpy as np

from contrastlens.evidence.likelihood import pair
from contrastlens.items.matrix import Mask
from contrastlens.items.sets import prior_rows
from contrastlens.model.scorecard import Codes, Floats

_FEWEST_CATEGORIES = 4  # of three, = and != give every set
_SURE_VOTES = 200  # a category of this size is ranked well enough to keep its place
_SHARES = (0.05, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 0.95)  # of the rows, below a cut


def rated_sets(codes: Codes, votes: Floats, folds: Codes) -> Iterator[tuple[Codes, Mask]]:
    """The categories of each set, and the rows that count as in it. A blank has the code -1."""
    n_folds = int(folds.max()) + 1
    places, size = (codes + 1) * n_folds + folds, (int(codes.max()) + 2) * n_folds
    hits_by_fold, against = (
        np.bincount(places, it, size).reshape(-1, n_folds)[1:] for it in votes.T
    )
    by_fold = hits_by_fold + against
    totals, hits = by_fold.sum(axis=1), hits_by_fold.sum(axis=1)
    seen = np.flatnonzero(totals)
    if len(seen) < _FEWEST_CATEGORIES or not (prior := prior_rows(pair(hits, totals - hits)[seen])):
        return
    totals_with_prior, hits_with_prior = totals + prior, hits + prior * hits.sum() / totals.sum()
    rates = hits_with_prior / totals_with_prior
    elsewhere = (hits_with_prior[:, None] - hits_by_fold) / (totals_with_prior[:, None] - by_fold)
    by_row = np.where(totals[:, None] < _SURE_VOTES, elsewhere, rates[:, None])[codes, folds]
    by_row[codes < 0] = np.nan

    order = seen[np.argsort(rates[seen], kind="stable")]
    for low in _low_sizes(rates[order], totals[order]):
        cut = (rates[order[low - 1]] + rates[order[low]]) / 2
        yield np.sort(order[:low]), by_row <= cut
        yield np.sort(order[low:]), by_row > cut


def _low_sizes(rates: Floats, totals: Floats) -> list[int]:
    """How many of the categories, which are in order of rate, lie below each cut."""
    sizes = np.flatnonzero(np.diff(rates) > 0) + 1
    sizes = sizes[(sizes > 1) & (sizes < len(rates) - 1)]
    if len(sizes) > len(_SHARES):
        below = totals.cumsum()[sizes - 1] / totals.sum()
        sizes = np.unique(sizes[np.abs(below[:, None] - _SHARES).argmin(axis=0)])
    return [int(size) for size in sizes]
