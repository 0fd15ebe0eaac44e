"""Many itemsets in two arrays, and the analyst's picked patterns in that form."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition
from contrastlens.items.cuts import Counts
from contrastlens.items.matrix import Bits
from contrastlens.mining.patterns import PatternSet
from contrastlens.model.scorecard import Codes

Picks = PatternSet | Sequence[Sequence[Condition]]


@dataclass(frozen=True, eq=False)
class Itemsets:
    """Itemset i is ``items[offsets[i] : offsets[i + 1]]``. None is empty."""

    items: NDArray[np.int32]
    offsets: Counts

    @classmethod
    def of_lengths(cls, items: NDArray[np.integer], lengths: NDArray[np.integer]) -> Self:
        return cls(items.astype(np.int32), np.append(0, np.cumsum(lengths[lengths > 0])))

    @classmethod
    def singles(cls, n_items: int) -> Self:
        return cls.of_lengths(np.arange(n_items), np.ones(n_items, np.int64))

    @classmethod
    def join(cls, parts: Sequence["Itemsets"]) -> Self:
        parts = parts or [cls.singles(0)]
        items = np.concatenate([part.items for part in parts])
        return cls.of_lengths(items, np.concatenate([part.lengths for part in parts]))

    @property
    def lengths(self) -> Counts:
        return np.diff(self.offsets)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> NDArray[np.int32]:
        return self.items[self.offsets[index] : self.offsets[index + 1]]

    def take(self, positions: Codes) -> "Itemsets":
        lengths = self.offsets[positions + 1] - self.offsets[positions]
        shifts = np.repeat(self.offsets[positions] - (np.cumsum(lengths) - lengths), lengths)
        return Itemsets.of_lengths(self.items[np.arange(len(shifts)) + shifts], lengths)

    def distinct(self) -> "Itemsets":
        """Without repeats, in the same order."""
        items, ends = self.items.tolist(), self.offsets.tolist()
        first: dict[tuple[int, ...], int] = {}
        for position, (start, stop) in enumerate(pairwise(ends)):
            first.setdefault(tuple(items[start:stop]), position)
        return self.take(np.fromiter(first.values(), np.intp, len(first)))

    def shifted(self, by: int) -> "Itemsets":
        """The same, for a matrix with so many other items in front."""
        return Itemsets(self.items + np.int32(by), self.offsets)

    def covers(self, bits: Bits) -> Bits:
        """The matching rows of each, packed: itemsets by words."""
        covers, lengths = bits[self.items[self.offsets[:-1]]], self.lengths
        for position in range(1, lengths.max(initial=0)):
            longer = np.flatnonzero(lengths > position)
            covers[longer] &= bits[self.items[self.offsets[longer] + position]]
        return covers


@dataclass(frozen=True, eq=False)
class Picked:
    """The analyst's patterns, as itemsets over their own conditions."""

    conditions: tuple[Condition, ...]
    itemsets: Itemsets


def read_picks(*given: Picks | None) -> Picked:
    numbers: dict[Condition, int] = {}
    parts = []
    for picks in given:
        if isinstance(picks, PatternSet):
            if picks.matrix.conditions is None:
                raise InputError("These patterns were mined on a 0/1 table and name no columns.")
            used, places = np.unique(picks.items, return_inverse=True)
            conditions, lengths = [picks.matrix.conditions[item] for item in used], picks.lengths
        elif picks is not None:
            if not all(_is_pattern(pattern) for pattern in picks):
                raise InputError("Each picked pattern must be a sequence of Condition objects.")
            conditions = [condition for pattern in picks for condition in pattern]
            places = np.arange(len(conditions))
            lengths = np.array([len(pattern) for pattern in picks], dtype=np.int64)
        else:
            continue
        items = np.array([numbers.setdefault(part, len(numbers)) for part in conditions], np.int32)
        parts.append(Itemsets.of_lengths(items[places], lengths))
    return Picked(tuple(numbers), Itemsets.join(parts))


def _is_pattern(pattern: object) -> bool:
    return isinstance(pattern, Sequence) and all(isinstance(part, Condition) for part in pattern)
