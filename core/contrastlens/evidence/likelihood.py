"""What is gained, in nats, by giving some rows a rate of their own.

``counts`` have the classes on their last axis. Of two, the first is the one of interest.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

BIT = math.log(2)
_TINY = 1e-300


def log_likelihood(counts: ArrayLike) -> Any:
    """Of these rows' classes, under rates of their own."""
    cells = np.maximum(counts, 0, dtype=float)  # rounding can leave a hair below 0
    return _total(_x_log_x(cells)) - _x_log_x(_total(cells))


def gain(part: ArrayLike, whole: ArrayLike) -> Any:
    """Of telling a part from the rest of the whole. Luck gains g or more in under e^-g of tries."""
    rest = np.subtract(whole, part)
    return log_likelihood(part) + log_likelihood(rest) - log_likelihood(whole)


def gain_if_higher(part: ArrayLike, whole: ArrayLike) -> Any:
    """``gain``, but 0 unless the part has the higher rate."""
    return np.where(rate_of(part) > rate_of(whole), gain(part, whole), 0.0)


def rate_of(counts: ArrayLike) -> Any:
    """The share of the first class; 0 where there is no row."""
    cells = np.asarray(counts, dtype=float)
    return cells[..., 0] / np.maximum(_total(cells), _TINY)


def pair(p: ArrayLike, n: ArrayLike) -> Floats:
    """Rows of the class and other rows, as counts."""
    counts = np.empty((*np.broadcast(p, n).shape, 2))
    counts[..., 0], counts[..., 1] = p, n
    return counts


def _total(cells: Floats) -> Any:
    """Of two, adding is many times as fast as `sum`."""
    return cells[..., 0] + cells[..., 1] if cells.shape[-1] == 2 else cells.sum(axis=-1)


def _x_log_x(x: Floats) -> Any:
    return x * np.log(np.maximum(x, _TINY))
