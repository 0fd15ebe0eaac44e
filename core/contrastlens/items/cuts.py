"""Where to cut a column of numbers or dates."""

import heapq
import math
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import xlogy

from contrastlens.items.conditions import Value

Method = Literal["mdlp", "frequency", "width"]
Counts = NDArray[np.int64]

# Repeated rows make every small difference pay, which would give thousands of cuts.
MOST_MDLP_CUTS = 32

_DATE_STEPS = ("D", "h", "min", "s", "ms", "us")
_EXACT = Context(prec=700)  # room for any two floats, however far apart
_TIE = 1e-9  # entropies this close are equal, so that rounding noise never picks the cut


def find_cuts(
    column: pd.Series,
    classes: NDArray[np.intp],
    method: Method,
    n_bins: int,
    forced_levels: int = 0,
) -> tuple[Value, ...]:
    """Cuts for a typed column, ascending. ``classes`` numbers each row's class from 0."""
    ranks, distinct = pd.factorize(_without_infinity(column), sort=True)
    if len(distinct) < 2:
        return ()
    values, counts = distinct.to_numpy(), count_by_class(ranks, len(distinct), classes)
    match method:
        case "mdlp":
            gaps = _mdlp_gaps(counts, forced_levels)
        case "frequency":
            gaps = _equal_frequency_gaps(counts.sum(axis=1), n_bins)
        case "width":
            gaps = _equal_width_gaps(values, n_bins)
    return tuple(cut_between(values[gap], values[gap + 1]) for gap in sorted(set(gaps)))


def count_by_class(codes: NDArray[np.intp], n_values: int, classes: NDArray[np.intp]) -> Counts:
    """Rows for each value and class. Blanks, which have the code -1, are not counted."""
    n_classes = int(classes.max()) + 1
    counts = np.bincount((codes + 1) * n_classes + classes, minlength=(n_values + 1) * n_classes)
    return counts.reshape(-1, n_classes)[1:]


def cut_between(low: Any, high: Any) -> Value:
    """The value with the shortest spelling for which ``low <= cut < high``."""
    if isinstance(low, np.datetime64 | pd.Timestamp):
        return _roundest_date(pd.Timestamp(low), pd.Timestamp(high))
    return _shortest_decimal(float(low), float(high))


def _shortest_decimal(low: float, high: float) -> float:
    if low <= 0 < high:
        return 0.0
    middle = _EXACT.divide(_EXACT.add(Decimal(repr(low)), Decimal(repr(high))), 2)
    coarsest = Decimal(repr(max(abs(low), abs(high)))).adjusted()
    for exponent in range(coarsest, coarsest - 18, -1):
        step = Decimal(1).scaleb(exponent)
        below = middle.quantize(step, ROUND_FLOOR, _EXACT)
        for candidate in sorted((below, below + step), key=lambda cut: abs(cut - middle)):
            if low <= float(candidate) < high:
                return float(candidate)
    return low


def _roundest_date(low: pd.Timestamp, high: pd.Timestamp) -> pd.Timestamp:
    middle = low + (high - low) / 2
    for step in _DATE_STEPS:
        for candidate in (middle.floor(step), middle.ceil(step)):
            if low <= candidate < high:
                return candidate
    return low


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
        bits = _total_bits(left) + _total_bits(whole - left)
        best = int(np.argmax(bits <= bits.min() + _TIE))
        if level < forced_levels or _split_pays(left[best], whole - left[best]):
            loss = float(bits[best] - _total_bits(whole))
            heapq.heappush(splits, (loss, start + best, start, stop, level))

    consider(0, len(counts), 0)
    gaps: list[int] = []
    while splits and len(gaps) < MOST_MDLP_CUTS:
        _, gap, start, stop, level = heapq.heappop(splits)
        gaps.append(gap)
        consider(start, gap + 1, level + 1)
        consider(gap + 1, stop, level + 1)
    return gaps


def _total_bits(counts: Counts) -> NDArray[np.float64]:
    """Rows times class entropy, along the last axis."""
    rows = counts.sum(axis=-1)
    return np.asarray((xlogy(rows, rows) - xlogy(counts, counts).sum(axis=-1)) / math.log(2))


def _split_pays(left: Counts, right: Counts) -> bool:
    parts = np.stack([left + right, left, right])
    rows, bits, classes = parts.sum(axis=1), _total_bits(parts), np.count_nonzero(parts, axis=1)
    whole_minus_parts = np.array([1, -1, -1])
    class_cost = math.log2(3 ** int(classes[0]) - 2) - whole_minus_parts @ (classes * bits / rows)
    return bool(whole_minus_parts @ bits > math.log2(rows[0] - 1) + class_cost)


def _equal_frequency_gaps(rows: Counts, n_bins: int) -> list[int]:
    below = rows.cumsum()[:-1]
    return [int(np.abs(below - rows.sum() * k / n_bins).argmin()) for k in range(1, n_bins)]


def _equal_width_gaps(values: NDArray[Any], n_bins: int) -> list[int]:
    numbers = values.astype(np.int64) if values.dtype.kind == "M" else values
    edges = np.linspace(numbers[0], numbers[-1], n_bins + 1)[1:-1]
    gaps = np.searchsorted(numbers, edges, side="right") - 1
    return [int(gap) for gap in gaps.clip(0, len(values) - 2)]
