"""Filtering, sorting and summarising a set of patterns, without a Python object for each."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.findings.covers import Positions, covered_rows
from contrastlens.items.conditions import describe_briefly
from contrastlens.items.matrix import Mask
from contrastlens.mining import measures
from contrastlens.mining.naming import describe_all
from contrastlens.mining.patterns import PatternSet
from contrastlens.names import PlainNames

SORT_KEYS = ("chi2", "positive_support", "confidence", "negative_support", "length")


def column_usage(patterns: PatternSet) -> pd.DataFrame:
    """How many patterns use each column, most used first.

    Returns
    -------
    DataFrame
        ``column``, ``patterns`` and ``share``. Columns that no pattern uses are left out.
    """
    column_of_item, names = pd.factorize(pd.Index(list(_columns(patterns)), dtype="str"))
    columns = column_of_item.astype(np.int32)[patterns.items]
    owners = np.repeat(np.arange(len(patterns), dtype=np.int64), patterns.lengths)
    pairs = np.sort(owners * len(names) + columns, kind="stable")  # nearly sorted already
    used = np.bincount(
        pairs[np.diff(pairs, prepend=-1) > 0] % max(len(names), 1), minlength=len(names)
    )
    usage = pd.DataFrame({"column": names, "patterns": used, "share": used / max(len(patterns), 1)})
    return usage[used > 0].sort_values(
        "patterns", ascending=False, kind="stable", ignore_index=True
    )


def uncovered(patterns: PatternSet) -> Mask:
    """A mask over the mined rows: those of the class that no pattern matches."""
    return patterns.is_target & ~covered_rows(patterns, patterns.is_target)


def filter_patterns(
    patterns: PatternSet,
    columns: Sequence[str] = (),
    items: Sequence[str] = (),
    lengths: Sequence[int] = (),
) -> Mask:
    """The patterns that use all these columns and items, and have one of these lengths."""
    keep = np.isin(patterns.lengths, lengths) if lengths else np.ones(len(patterns), dtype=bool)
    for column in columns:
        keep &= _uses_any(patterns, (name == column for name in _columns(patterns)))
    for item in items:
        keep &= _uses_any(patterns, (label == item for label in patterns.matrix.labels))
    return keep


def sort_patterns(patterns: PatternSet, positions: Positions, by: str) -> Positions:
    """These positions with the best first. Ties go to more target rows, then to the shorter."""
    p, n = patterns.positive_support[positions], patterns.negative_support[positions]
    key: NDArray[np.number]
    match by:
        case "chi2":
            key = -measures.chi2(p, n, patterns.n_positive, patterns.n_negative)
        case "confidence":
            key = -p / (p + n)
        case "positive_support":
            key = -p
        case "negative_support":
            key = n
        case "length":
            key = patterns.lengths[positions]
        case _:
            raise ValueError(f"Patterns sort by one of {SORT_KEYS}, not by {by!r}.")
    return positions[np.lexsort((-p, key))]


def brief_labels(patterns: PatternSet, names: PlainNames) -> list[str]:
    """Each pattern for the screen: with plain names, and long sets cut short."""
    matrix = patterns.matrix

    def briefly(term: Sequence[int]) -> str:
        if matrix.conditions is None:
            return matrix.describe(term)
        return describe_briefly([matrix.conditions[item] for item in term], names)

    labels: list[str] = describe_all(matrix, patterns.items, patterns.offsets, briefly).tolist()
    return labels


def _columns(patterns: PatternSet) -> Sequence[str]:
    conditions = patterns.matrix.conditions
    return patterns.matrix.labels if conditions is None else [it.column for it in conditions]


def _uses_any(patterns: PatternSet, is_wanted: Iterable[bool]) -> Mask:
    hits = np.flatnonzero(np.fromiter(is_wanted, dtype=bool)[patterns.items])
    uses = np.zeros(len(patterns), dtype=bool)
    uses[np.searchsorted(patterns.offsets, hits, side="right") - 1] = True
    return uses
