"""The result of a search: arrays, with no Python object per pattern."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from contrastlens import notebook
from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.mining import measures
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.naming import describe_all
from contrastlens.wording import plural

StopReason = Literal["cancelled", "interrupted", "time limit", "pattern limit"]

_MEASURES = (
    measures.confidence,
    measures.growth_rate,
    measures.lift,
    measures.chi2,
    measures.p_value,
)


@dataclass(frozen=True)
class SearchStats:
    """How a search went.

    Attributes
    ----------
    engine : str
    seconds : float
    threads : int
    nodes : int
        Patterns whose extensions were examined.
    pruned_support : int
        Extensions dropped because too few target rows were left.
    pruned_conservative : int
        Extensions dropped because an item excluded no other-class row of its own.
    pruned_bound : int
        Branches dropped because too many other-class rows would remain at best.
    pruned_minimal : int
        Extensions not followed because they qualified, or held a pattern that does.
    non_minimal : int
        Qualifying candidates removed because a proper subset qualifies too.
    work : int
        The effort in machine-independent units, each roughly a nanosecond.
    """

    engine: str = "bitset"
    seconds: float = 0.0
    threads: int = 1
    nodes: int = 0
    pruned_support: int = 0
    pruned_conservative: int = 0
    pruned_bound: int = 0
    pruned_minimal: int = 0
    non_minimal: int = 0
    work: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class PatternSet:
    """Minimal patterns, shortest first and then in lexicographic order of their items.

    Attributes
    ----------
    items, offsets : ndarray
        Pattern i is ``items[offsets[i]:offsets[i + 1]]``: ascending column positions in X.
    positive_support, negative_support : ndarray
        How many target rows and other rows each pattern matches, by the matrix's counts if any.
    matrix : ItemMatrix
    is_target : ndarray of bool
    constraints : Constraints
        With shares resolved to rows.
    stop_reason : {None, "cancelled", "interrupted", "time limit", "pattern limit"}
    complete_length : int or None
        After a stop, no pattern of this length or shorter is missing. None if complete.
    stats : SearchStats
    require : tuple of tuple of int
        The groups of items of which each pattern had to have one.
    notes : tuple of str
        Sentences on how the table was used, such as which columns were left out.
    """

    items: NDArray[np.int32]
    offsets: NDArray[np.int64]
    positive_support: NDArray[np.int64]
    negative_support: NDArray[np.int64]
    matrix: ItemMatrix
    is_target: Mask
    constraints: Constraints
    stop_reason: StopReason | None = None
    complete_length: int | None = None
    stats: SearchStats = field(default_factory=SearchStats)
    require: tuple[tuple[int, ...], ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        """Whether the search ran to its end."""
        return self.stop_reason is None

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        return np.diff(self.offsets)

    @cached_property
    def n_positive(self) -> int:
        return self.matrix.class_sizes(self.is_target)[0]

    @cached_property
    def n_negative(self) -> int:
        return self.matrix.n_counted - self.n_positive

    def __len__(self) -> int:
        return len(self.positive_support)

    def __repr__(self) -> str:
        size = plural(len(self), "pattern")
        state = "complete" if self.complete else f"incomplete ({self.stop_reason})"
        classes = f"{self.n_positive:,} target and {self.n_negative:,} other rows"
        summary = f"<PatternSet: {size}, {state}; {classes}; {self.constraints}>"
        return "\n".join([summary, *self.notes])

    def _repr_html_(self) -> str:
        summary, *notes = repr(self).splitlines()
        first = self.take(slice(notebook.MOST_LINES)).to_frame()
        return notebook.cell(summary[1:-1], first, notes=notes, total=len(self))

    def itemset(self, index: int) -> tuple[int, ...]:
        """The ascending column positions of one pattern."""
        index = range(len(self))[index]
        return tuple(self.items[self.offsets[index] : self.offsets[index + 1]].tolist())

    def itemsets(self) -> list[tuple[int, ...]]:
        """The ascending column positions of every pattern."""
        items = self.items.tolist()
        return [tuple(items[start:end]) for start, end in pairwise(self.offsets.tolist())]

    def describe(self, index: int) -> str:
        """One pattern as it is printed."""
        return self.matrix.describe(self.itemset(index))

    def take(self, positions: ArrayLike | slice) -> "PatternSet":
        """The patterns at these positions in the order given, or those of a mask or slice."""
        if not isinstance(positions, slice):
            positions = np.atleast_1d(positions)
            positions = positions if len(positions) else slice(0)
        lengths = self.lengths[positions]
        offsets = np.concatenate([[0], np.cumsum(lengths)])
        shifts = np.repeat(self.offsets[:-1][positions] - offsets[:-1], lengths)
        return replace(
            self,
            items=self.items[shifts + np.arange(len(shifts))],
            offsets=offsets,
            positive_support=self.positive_support[positions],
            negative_support=self.negative_support[positions],
        )

    def to_frame(self) -> pd.DataFrame:
        """One row per pattern.

        Returns
        -------
        DataFrame
            ``pattern``, ``length``, ``positive_support``, ``negative_support``, ``confidence``,
            ``growth_rate`` (the ratio of counts), ``lift``, ``chi2`` and ``p_value``. The last is
            from Pearson's two-sided chi-square test on the rows that were mined. It is not
            corrected for the search, and so overstates the evidence.
        """
        p, n = self.positive_support, self.negative_support
        P, N = self.n_positive, self.n_negative
        return pd.DataFrame(
            {
                "pattern": describe_all(self.matrix, self.items, self.offsets),
                "length": self.lengths,
                "positive_support": p,
                "negative_support": n,
                **{measure.__name__: measure(p, n, P, N) for measure in _MEASURES},
            }
        )
