"""Texts that can be read two ways: 1.234 by decimal mark, 01/02/2024 by the order of its parts."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, Mask
from contrastlens.schema.remembered import Facts


@dataclass(frozen=True)
class Readings:
    """The value of each distinct text under two conventions; NaN or NaT where it has none."""

    first: NDArray[Any]
    second: NDArray[Any]

    @cached_property
    def readable(self) -> Mask:
        return np.asarray(~(np.isnan(self.first) & np.isnan(self.second)))

    @cached_property
    def ambiguous(self) -> Mask:
        return np.asarray((self.first < self.second) | (self.first > self.second))

    @cached_property
    def evidence(self) -> tuple[int, int]:
        """How many texts can be read only the first way, and how many only the second."""
        return (
            int((self.readable & np.isnan(self.second)).sum()),
            int((self.readable & np.isnan(self.first)).sum()),
        )

    @property
    def own_choice(self) -> bool | None:
        """Whether the column proves to be written the second way. One text may be a typo."""
        return self.evidence[1] > 0 if min(self.evidence) == 0 and max(self.evidence) > 1 else None

    def settled(self, *, second: bool) -> NDArray[Any]:
        """The values by one convention, or by the other where only that one can read the text."""
        chosen, other = (self.second, self.first) if second else (self.first, self.second)
        return np.where(np.isnan(chosen), other, chosen)

    def without(self, unwanted: Mask) -> "Readings":
        first, second = self.first.copy(), self.second.copy()
        first[unwanted] = second[unwanted] = None
        return Readings(first, second)


@dataclass(frozen=True)
class Parsed:
    """A column's distinct texts as values of one kind."""

    readings: Readings

    @property
    def facts(self) -> Facts:
        """Fields of `Column` that the spelling gave away."""
        return {}

    def finish(self, name: str, values: NDArray[Any], cells: Cells, notes: Notes) -> NDArray[Any]:
        """The settled values as the frame holds them, with a note on anything that was assumed."""
        return values


@dataclass(frozen=True)
class Convention:
    """How a file's undecided columns are read, and whether that is more than a guess."""

    second: bool
    certain: bool
    is_given: bool = False

    @classmethod
    def of(cls, columns: Iterable[Readings], given: bool | None, default: bool) -> "Convention":
        if given is not None:
            return cls(given, certain=True, is_given=True)
        first, second = map(sum, zip((0, 0), *(column.evidence for column in columns), strict=True))
        return cls(default if first == second else second > first, bool(first) != bool(second))
