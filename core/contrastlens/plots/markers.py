"""Patterns merged into the markers of the support plane."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.mining.patterns import PatternSet

MOST_MARKERS = 2500  # drawing and lassoing stay quick up to about here

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Markers:
    """One marker for each point, or for each cell of a grid if there are too many points.

    If the limits allow no other row, all would lie on one line, so x is the length instead.
    """

    of_pattern: Integers
    table: pd.DataFrame  # by marker: x, y, their ranges, count and first (a pattern's position)
    by_length: bool
    is_binned: bool


def merge_patterns(patterns: PatternSet) -> Markers:
    by_length = len(patterns) > 0 and patterns.constraints.max_negative == 0
    x = patterns.lengths if by_length else patterns.negative_support
    y = patterns.positive_support
    of_pattern, cells = pd.factorize(x * (patterns.n_positive + 1) + y)
    is_binned = len(cells) > MOST_MARKERS
    if is_binned:
        side = int(MOST_MARKERS**0.5)
        of_pattern, _ = pd.factorize(_bin(x, side) * side + _bin(y, side))
    counts = np.bincount(of_pattern)
    columns: dict[str, NDArray[np.number]] = {
        "count": counts,
        "first": _each(np.minimum, np.arange(len(x)), of_pattern),
    }
    for name, values in (("x", x), ("y", y)):
        columns[name] = np.bincount(of_pattern, values) / counts
        columns[f"{name}_low"] = _each(np.minimum, values, of_pattern)
        columns[f"{name}_high"] = _each(np.maximum, values, of_pattern)
    table = pd.DataFrame(columns, copy=False)
    return Markers(of_pattern, table, by_length, is_binned)


def _each(extreme: np.ufunc, values: Integers, of_pattern: Integers) -> Integers:
    """The least or greatest value of each marker. pandas' groupby would slow every slider."""
    extremes = np.empty(of_pattern.max(initial=-1) + 1, dtype=values.dtype)
    extremes[of_pattern] = values
    extreme.at(extremes, of_pattern, values)
    return extremes


def _bin(values: Integers, n_bins: int) -> Integers:
    return np.asarray((values - values.min()) * n_bins // (np.ptp(values) + 1))
