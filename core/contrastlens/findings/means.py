"""An amount in the exact search: where it can be split, and each pattern's mean."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.compiled import lean_kernel, popcount
from contrastlens.items.matrix import Bits, Mask, pack
from contrastlens.mining import measures
from contrastlens.mining.patterns import PatternSet
from contrastlens.questions.amounts import Floats, round_split
from contrastlens.questions.labelled import Labelled
from contrastlens.schema.values import Value, format_value

_SHARES_BELOW = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98)


def split_steps(rows: Labelled) -> list[Value]:
    """Round values from one end of the amount to the other, each with rows on both sides."""
    weights = None if rows.counts is None else rows.counts.astype(float)
    column = _outcomes(rows)
    return sorted({round_split(column, weights, it) for it in _SHARES_BELOW})


def split_for(rows: Labelled, group: Mask) -> str:
    """The side of a step that the group's rows share best, such as "> 20000"."""
    column, is_high = _outcomes(rows), rows.mean(group) >= rows.mean()

    def fit(step: Value) -> tuple[bool, float]:
        side = (column > step if is_high else column <= step).to_numpy()
        p, n, P, N = map(rows.total, (group & side, group & ~side, side, ~side))
        return p * N > n * P, float(measures.information_gain(p, n, P, N))

    return f"{'>' if is_high else '<='} {format_value(max(split_steps(rows), key=fit))}"


def _outcomes(rows: Labelled) -> pd.Series:
    assert rows.amounts is not None
    values = rows.amounts / (1 if rows.per is None else np.where(rows.per > 0, rows.per, np.nan))
    return pd.Series(pd.to_timedelta(values, "s") if rows.unit.is_duration else values)


def with_means(frame: pd.DataFrame, patterns: PatternSet, rows: Labelled) -> pd.DataFrame:
    """The patterns' table, for an amount with the column ``mean`` (a ratio of sums, if per)."""
    if rows.amounts is None:
        return frame
    per = np.ones(len(rows.amounts)) if rows.per is None else rows.per
    values = np.column_stack([rows.amounts, per])
    every_row, sums = pack(np.ones(len(values), dtype=bool)), np.zeros((len(patterns), 2))
    _add_up(
        np.require(patterns.matrix.bits, np.uint64, ["C", "W"]),
        np.require(patterns.items, np.int32, ["C", "W"]),
        np.require(patterns.offsets, np.int64, ["C", "W"]),
        every_row,
        values if rows.counts is None else values * rows.counts[:, None],
        sums,
    )
    return frame.assign(mean=sums[:, 0] / np.where(sums[:, 1] > 0, sums[:, 1], np.nan))


@lean_kernel
def _add_up(
    bits: Bits,
    items: NDArray[np.int32],
    offsets: NDArray[np.int64],
    every_row: Bits,
    values: Floats,
    sums: Floats,
) -> None:
    for pattern in range(len(sums)):
        for word in range(len(every_row)):
            cover = every_row[word]
            for at in range(offsets[pattern], offsets[pattern + 1]):
                cover &= bits[items[at], word]
            while cover:
                below_lowest = ~cover & (cover - np.uint64(1))
                row = 64 * word + popcount(below_lowest)
                sums[pattern, 0] += values[row, 0]
                sums[pattern, 1] += values[row, 1]
                cover &= cover - np.uint64(1)
