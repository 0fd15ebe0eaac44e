"""Whether the mix of classes differs among many levels, some of which have only a few rows.

The gain overstates such levels, so this is Pearson's test. It decides which items exist, and
cannot change without changing the patterns of earlier calls.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray


def chance_of_mixes(counts: NDArray[Any]) -> float:
    """That luck makes levels differ this much. ``counts`` are levels by classes.

    The variance is Haldane's, which holds for levels of a few rows and for a rare class.
    """
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return 1.0
    rows, shares = counts.sum(axis=1), counts.sum(axis=0) / counts.sum()
    expected = np.outer(rows, shares)
    statistic = ((counts - expected) ** 2 / expected).sum()
    k, freedom = len(shares), (len(rows) - 1) * (len(shares) - 1)
    excess = ((1 / shares).sum() - k * k - 2 * k + 2) * (1 / rows).sum()
    spread = max(1 + excess / (2 * freedom), 0.5)
    return chi2_tail(statistic / spread, freedom / spread)


def chi2_tail(statistic: float, freedom: float) -> float:
    """To about nine decimals, by the series of the gamma function. SciPy is slow to import."""
    x, a = statistic / 2, freedom / 2
    reach = 40 + 10 * math.sqrt(a)  # beyond it, nothing is left of either tail
    if not 0 < x < a + reach:
        return float(x <= 0)
    steps = np.log(x / (a + np.arange(1, 3 * reach))).cumsum()
    first = a * math.log(x) - x - math.lgamma(a + 1)
    return max(1 - math.exp(first) - float(np.exp(first + steps).sum()), 0.0)
