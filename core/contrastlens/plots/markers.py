"""Patterns merged into the markers of the support plane."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.mining.patterns import PatternSet
from contrastlens.plots.plane_view import Window

# More would lie on top of each other, and the browser takes its time over each.
MOST_MARKERS = 250
_FINEST_GRID = 128

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Markers:
    """One marker for each point, or for each cell of a grid if there are too many points.

    If the limits allow no other row, all would lie on one line, so x is the length instead.
    """

    of_pattern: Integers
    table: pd.DataFrame  # by marker: x, y, their ranges, count and first (a pattern's position)
    by_length: bool


def merge_patterns(
    patterns: PatternSet,
    in_place: Sequence[int] = (),
    window: Window | None = None,
    may_spread: bool = True,
) -> Markers:
    """The patterns at the positions ``in_place`` share a marker with equal ones only.

    Those inside a ``window`` get a grid of their own, so that zooming parts them.
    """
    by_length = may_spread and len(patterns) > 0 and patterns.constraints.max_negative == 0
    x = patterns.lengths if by_length else patterns.negative_support
    y = patterns.positive_support
    of_pattern, points = pd.factorize(x * (patterns.n_positive + 1) + y)
    if len(points) > MOST_MARKERS:
        cells = _cells_in_sight(*np.divmod(points, patterns.n_positive + 1), window)
        exact = of_pattern[list(in_place)]
        cells[exact] = -1 - exact
        of_pattern = pd.factorize(cells)[0][of_pattern]
    first = _each(np.minimum, np.arange(len(x)), of_pattern)
    columns = {"count": np.bincount(of_pattern), "first": first}
    for name, values in (("x", x), ("y", y)):
        columns[name] = values[first]  # a mean could lie where no pattern can
        columns[f"{name}_low"] = _each(np.minimum, values, of_pattern)
        columns[f"{name}_high"] = _each(np.maximum, values, of_pattern)
    table = pd.DataFrame(columns, copy=False)
    return Markers(of_pattern, table, by_length)


def _each(extreme: np.ufunc, values: Integers, of_pattern: Integers) -> Integers:
    """The least or greatest value of each marker. pandas' groupby would slow every slider."""
    extremes = np.empty(of_pattern.max(initial=-1) + 1, dtype=values.dtype)
    extremes[of_pattern] = values
    extreme.at(extremes, of_pattern, values)
    return extremes


def _cells_in_sight(x: Integers, y: Integers, window: Window | None) -> Integers:
    cells = _cells(x, y)
    if window:
        left, right, bottom, top = window
        inside = np.flatnonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        finer = _cells(x[inside], y[inside]) if len(inside) > MOST_MARKERS else inside
        cells[inside] = cells.max() + 1 + finer
    return cells


def _cells(x: Integers, y: Integers) -> Integers:
    """Each point's cell in the finest grid that has few enough cells in use."""
    side = _FINEST_GRID
    while True:
        cells = _bin(x, side) * side + _bin(y, side)
        if np.count_nonzero(np.bincount(cells)) <= MOST_MARKERS:
            return cells
        side = side * 7 // 8


def _bin(values: Integers, n_bins: int) -> Integers:
    return np.asarray((values - values.min()) * n_bins // (np.ptp(values) + 1))
