"""The level of all tests and intervals."""

from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

ALPHA = 0.05
Z = NormalDist().inv_cdf(1 - ALPHA / 2)


def wilson_interval(share: ArrayLike, rows: ArrayLike) -> tuple[Floats, Floats]:
    """The 95% interval of a share that was seen in so many independent rows. Blank for none."""
    share, rows = np.asarray(share, dtype=float), np.asarray(rows, dtype=float)
    pull = Z**2 / np.where(rows > 0, rows, np.nan)
    centre = (share + pull / 2) / (1 + pull)
    reach = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return (centre - reach).clip(0, 1), (centre + reach).clip(0, 1)


def holm(p_values: Floats) -> Floats:
    order = np.argsort(p_values)
    corrected = np.empty_like(p_values)
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return corrected.clip(max=1)
