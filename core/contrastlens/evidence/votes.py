"""Any outcome as votes for and against, which add up over rows as a class's counts do."""

import numpy as np
from numpy.typing import ArrayLike

from contrastlens.evidence.likelihood import Floats, pair

_OUTER_SHARE = 0.005


def votes_of(values: ArrayLike, weights: ArrayLike | None = None) -> Floats:
    """Rows by 2. ``values`` are booleans or amounts; ``weights`` are independent rows.

    A row of a class casts its weight for or against. A row with an amount splits it by the
    amount's place on the scale, and weighs more, since such votes vary less by luck.
    """
    given = np.asarray(values)
    rows = np.ones(len(given)) if weights is None else np.asarray(weights, dtype=float)
    if given.dtype == bool:
        return pair(rows * given, rows * ~given)
    places = places_of(given.astype(float), rows)
    mean = np.average(places, weights=rows)
    spread = np.average((places - mean) ** 2, weights=rows)
    rows = rows * (mean * (1 - mean) / spread if spread else 1)
    return pair(rows * places, rows * (1 - places))


def places_of(amounts: Floats, weights: Floats) -> Floats:
    """From 0 to 1, in the amounts' order. A few huge rows count no more than large ones."""
    tame = without_extremes(amounts, weights)
    low, high = tame.min(), tame.max()
    return (tame - low) / (high - low) if high > low else np.zeros(len(tame))


def without_extremes(amounts: Floats, weights: Floats) -> Floats:
    low, high = np.quantile(
        amounts, [_OUTER_SHARE, 1 - _OUTER_SHARE], weights=weights, method="inverted_cdf"
    )
    return amounts.clip(low, high) if high > low else amounts
