"""Where to cut a column of numbers or dates."""

import heapq
import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.evidence.likelihood import BIT, log_likelihood
from contrastlens.schema.frames import kind_of
from contrastlens.schema.kinds import measured_kinds
from contrastlens.schema.kinds.base import Measured
from contrastlens.schema.values import Value

Method = Literal["mdlp", "frequency", "width"]
Counts = NDArray[np.int64]
Weights = NDArray[Any] | None  # how many rows each row stands for

# Repeated rows make every small difference pay, which would give thousands of cuts.
MOST_MDLP_CUTS = 32

GRID_BINS = 32

_TIE = 1e-9 * BIT  # likelihoods this close are equal, so that rounding noise never picks the cut


@dataclass(frozen=True, eq=False)
class Tally:
    """The distinct values of a typed column, ascending, with their rows by class."""

    values: pd.Series
    counts: Counts

    @classmethod
    def of(cls, column: pd.Series, classes: NDArray[Any], weights: Weights = None) -> "Tally":
        """``classes`` numbers each row's class from 0."""
        if weights is not None and not weights.all():
            column, classes, weights = (
                column[weights > 0],
                classes[weights > 0],
                weights[weights > 0],
            )
        ranks, distinct = pd.factorize(_without_infinity(column), sort=True)
        return cls(pd.Series(distinct), count_by_class(ranks, len(distinct), classes, weights))

    @property
    def kind(self) -> Measured:
        return measured_kinds()[kind_of(self.values)]

    def cuts(self, method: Method, n_bins: int, forced_levels: int = 0) -> tuple[Value, ...]:
        if len(self.values) < 2:
            return ()
        kind, values = self.kind, self.values.array
        match method:
            case "mdlp":
                gaps = _mdlp_gaps(self.counts, forced_levels)
            case "frequency":
                gaps = _equal_frequency_gaps(self.counts.sum(axis=1), n_bins)
            case "width":
                gaps = _equal_width_gaps(kind.comparable(self.values), n_bins)
        return tuple(kind.cut_between(values[gap], values[gap + 1]) for gap in sorted(set(gaps)))


def count_by_class(
    codes: NDArray[Any], n_values: int, classes: NDArray[Any], weights: Weights = None
) -> Counts:
    """Rows for each value and class. Blanks, which have the code -1, are not counted."""
    n_classes = int(classes.max(initial=0)) + 1
    cells = (codes.astype(np.intp, copy=False) + 1) * n_classes + classes
    return np.bincount(cells, weights, (n_values + 1) * n_classes).reshape(-1, n_classes)[1:]


def cut_between(low: Any, high: Any) -> Value:
    """The value with the shortest spelling for which ``low <= cut < high``."""
    ends = pd.Series([low, high])
    kind = measured_kinds()[kind_of(ends)]
    cut: Value = kind.cut_between(*(ends.tolist() if ends.dtype.kind in "mM" else (low, high)))
    return cut


def grid(
    positions: NDArray[np.float64], weights: NDArray[Any], n_bins: int = GRID_BINS
) -> NDArray[np.float64]:
    """The values at which bins end, for a search that chooses its own cuts. The last bin is open.

    Bins are finer in the tails, and a crowded value such as 0 takes none from the others.
    """
    is_finite = np.isfinite(positions)
    if np.ptp(weights) == 0:
        values, rows = np.unique(positions[is_finite], return_counts=True)
    else:
        values, ranks = np.unique(positions[is_finite], return_inverse=True)
        rows = np.bincount(ranks, weights[is_finite])
    if len(values) <= n_bins:
        return values[:-1]
    crowd = rows.sum() / n_bins * 2
    below = rows.clip(max=crowd).cumsum()
    at = np.searchsorted(below, below[-1] * (1 - np.cos(np.arange(1, n_bins) * np.pi / n_bins)) / 2)
    crowded = np.flatnonzero(rows > crowd)
    return values[np.intersect1d(np.arange(len(values) - 1), [*at, *crowded, *(crowded - 1)])]


def _without_infinity(column: pd.Series) -> pd.Series:
    """An infinite value falls in the outermost bin, with the nearest finite one."""
    if column.dtype != np.float64 or not np.isinf(column.to_numpy()).any():
        return column
    finite = column[np.isfinite(column)]
    return column.clip(finite.min(), finite.max()) if len(finite) else column * np.nan


# A "gap" g lies between the distinct values of rank g and g + 1.


def _mdlp_gaps(counts: Counts, forced_levels: int) -> list[int]:
    """Fayyad and Irani (1993): split at the least entropy for as long as a split pays its cost.

    Splits are taken by their gain, so that the strongest are kept if there are too many.
    """
    running = np.vstack([np.zeros_like(counts[:1]), counts.cumsum(axis=0)])
    splits: list[tuple[float, int, int, int, int]] = []

    def consider(start: int, stop: int, level: int) -> None:
        whole = running[stop] - running[start]
        if stop - start < 2 or np.count_nonzero(whole) < 2:
            return
        left = running[start + 1 : stop] - running[start]
        fits = log_likelihood(left) + log_likelihood(whole - left)
        best = int(np.argmax(fits >= fits.max() - _TIE))
        if level < forced_levels or _split_pays(left[best], whole - left[best]):
            loss = float(log_likelihood(whole) - fits[best])
            heapq.heappush(splits, (loss, start + best, start, stop, level))

    consider(0, len(counts), 0)
    gaps: list[int] = []
    while splits and len(gaps) < MOST_MDLP_CUTS:
        _, gap, start, stop, level = heapq.heappop(splits)
        gaps.append(gap)
        consider(start, gap + 1, level + 1)
        consider(gap + 1, stop, level + 1)
    return gaps


def _split_pays(left: Counts, right: Counts) -> bool:
    parts = np.stack([left + right, left, right])
    rows, classes = parts.sum(axis=1), np.count_nonzero(parts, axis=1)
    bits = -log_likelihood(parts) / BIT
    whole_minus_parts = np.array([1, -1, -1])
    class_cost = math.log2(3 ** int(classes[0]) - 2) - whole_minus_parts @ (classes * bits / rows)
    return bool(whole_minus_parts @ bits > math.log2(max(rows[0] - 1, 1)) + class_cost)


def _equal_frequency_gaps(rows: Counts, n_bins: int) -> list[int]:
    below = rows.cumsum()[:-1]
    return [int(np.abs(below - rows.sum() * k / n_bins).argmin()) for k in range(1, n_bins)]


def _equal_width_gaps(values: NDArray[Any], n_bins: int) -> list[int]:
    numbers = values.astype(np.int64) if values.dtype.kind == "M" else values
    edges = np.linspace(numbers[0], numbers[-1], n_bins + 1)[1:-1]
    gaps = np.searchsorted(numbers, edges, side="right") - 1
    return [int(gap) for gap in gaps.clip(0, len(values) - 2)]
