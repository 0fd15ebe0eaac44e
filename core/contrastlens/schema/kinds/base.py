"""What a kind of column has to say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, Mask
from contrastlens.schema.cells import Floats as Floats
from contrastlens.schema.description import Description
from contrastlens.schema.parsing.ambiguity import Parsed
from contrastlens.schema.remembered import Facts
from contrastlens.schema.spelling import match_known, match_numbers

Counting = Callable[[], NDArray[Any]]  # the rows of each distinct value, which are seldom needed
Editor = Literal["number", "date", "time", "text", "choice", "tags"]

MOST_ROUNDINGS = 12  # steps of `Measured.rounder` that are worth trying


class Unknown(NamedTuple):
    text: str
    meaning: str = "unknown"
    is_sure: bool = True  # if not, it counts only if several columns have it
    is_below_all: bool = False  # in a column where no true value is negative


class Kind:
    name: ClassVar[str]
    meaning: ClassVar[str]  # for an analyst who chooses among the kinds
    turn: ClassVar[int]  # the kind with the lower turn is tried first
    editor: ClassVar[Editor]  # the control that edits a value in a what-if form
    why_useless: ClassVar[str | None] = None

    def guess_from_values(self, cells: pd.Series, rows: float) -> Facts | None:
        """Fields of `Column`, if a column that was typed as plain numbers or text is this kind."""
        return None


class Categorical(Kind):
    """Values that are only the same or different. A typed column is a pandas Categorical."""

    editor: ClassVar[Editor] = "choice"
    merges_spellings: ClassVar[bool] = True

    def describe(self, cells: pd.Series, facts: Facts) -> Facts:
        """Fields of `Column`, from categories of text and what is already known."""
        return {"values": tuple(cells.cat.categories.tolist())}

    def respell(self, texts: list[str], column: Description, are_numbers: bool) -> list[str | None]:
        """Each text as the column spells it, or None if it was not seen in training."""
        known = [str(value) for value in column.values]
        found = match_known(texts, known)
        if None in found and column.edition > 1 and (are_numbers or column.held_as == "number"):
            return [a or b for a, b in zip(found, match_numbers(texts, known), strict=True)]
        return found


class Measured(Kind, ABC):
    """Values on a line, which can be cut."""

    value_type: ClassVar[Any]  # of the values that conditions name
    comparisons: ClassVar[tuple[str, str]] = ("at most", "above")
    axis: ClassVar[str] = "linear"  # "date" if numbers are seconds since 1970
    # If some texts can be read two ways: both ways, and the name of the setting that chooses.
    ways: ClassVar[tuple[str, str, str] | None] = None

    @abstractmethod
    def holds(self, dtype: Any, inferred: str) -> bool:
        """Whether a pandas column is of this kind. ``inferred`` is pandas' word for objects."""

    @abstractmethod
    def typed(self, cells: pd.Series) -> pd.Series:
        """A column that this kind holds, in its one dtype."""

    @abstractmethod
    def guess_from_text(
        self, name: str, cells: Cells, filled: Mask, probe: list[str], notes: Notes, edition: int
    ) -> Parsed | None:
        """The values, if texts are of this kind. ``probe`` is a sample of the filled ones."""

    @abstractmethod
    def parse(self, cells: Cells, like: Description | None, edition: int) -> Parsed:
        """Read each distinct text."""

    @abstractmethod
    def format(self, value: Any) -> str:
        """The shortest text that `parse` reads back as exactly this value."""

    @abstractmethod
    def restore(self, text: str) -> Any:
        """The reverse of `store`."""

    @abstractmethod
    def to_numbers(self, cells: pd.Series) -> Floats:
        """A typed column as numbers in the same order, with NaN for blanks."""

    @abstractmethod
    def from_number(self, number: float, zone: str = "") -> Any: ...

    @abstractmethod
    def step(self, distinct: pd.Series) -> float:
        """The precision of some finite values, in the unit of `to_numbers`."""

    @abstractmethod
    def cut_between(self, low: Any, high: Any) -> Any:
        """The value with the shortest spelling for which ``low <= cut < high``."""

    @abstractmethod
    def rounder(self, cut: Any) -> Iterator[Sequence[Any]]:
        """The round values on either side of a cut, roundest first."""

    def plainest(self, low: Any, high: Any) -> Any:
        """The roundest cut between two values. `cut_between` stays as earlier releases had it."""
        cut = self.cut_between(low, high)
        for candidates in islice(self.rounder(cut), MOST_ROUNDINGS):
            if fitting := [it for it in candidates if low <= it < high]:
                return cut if cut in fitting else fitting[0]
        return cut

    def store(self, value: Any) -> Any:
        """Plain data for JSON."""
        return {self.name: self.format(value)}

    def to_number(self, value: Any) -> float:
        return float(self.to_numbers(self.typed(pd.Series([value])))[0])

    def comparable(self, cells: pd.Series) -> NDArray[Any]:
        """A typed column as an array that compares exactly with `encode` of a value."""
        return self.to_numbers(cells)

    def encode(self, value: Any) -> Any:
        return self.to_number(value)

    def array(self, values: NDArray[Any]) -> Any:
        """What `parse` gave, as the array of a frame's column."""
        return values

    def facts(self, cells: pd.Series) -> Facts:
        """Fields of `Column` that a pandas column states by its dtype."""
        return {}

    def adopt(self, cells: pd.Series, facts: Facts, column: Description) -> pd.Series | None:
        """New data, typed as any kind, in the column's terms. None has it read as text."""
        return cells if self.holds(cells.dtype, "") else None

    def around(self, cut: Any, column: Description) -> list[Any]:
        """The values next to a cut, at the column's precision."""
        step = column.step or 1
        below = self.to_number(cut) // step
        return [self.from_number((below + offset) * step, column.zone) for offset in (-1, 0, 1)]

    def unknowns(self, name: str, values: NDArray[Any], counting: Counting) -> list[Unknown]:
        """Those of the distinct values that are probably codes for no value."""
        return []


class Clocked(Measured, ABC):
    """Spans of time, whose numbers are seconds."""

    round_seconds: ClassVar[Sequence[float]]  # descending

    def step(self, distinct: pd.Series) -> float:
        seconds = self.to_numbers(distinct)
        return float(next((it for it in (86_400, 3600, 60) if not (seconds % it).any()), 1))

    def cut_between(self, low: Any, high: Any) -> Any:
        start, stop = self.to_number(low), self.to_number(high)
        middle = (start + stop) / 2
        for step in self.round_seconds:
            for cut in sorted(_either_side(middle, step), key=lambda cut: abs(cut - middle)):
                if start <= cut < stop:
                    return self.from_number(cut)
        return self.from_number(start)

    def rounder(self, cut: Any) -> Iterator[Sequence[Any]]:
        seconds = self.to_number(cut)
        for step in self.round_seconds:
            yield [self.from_number(near) for near in _either_side(seconds, step)]

    def ticks(self, low: float, high: float) -> Floats:
        """A few round numbers for an axis."""
        step = next((it for it in self.round_seconds if (high - low) / it >= 3), 1e-3)
        every = np.arange(np.ceil(low / step), min(high // step, low // step + 1000) + 1) * step
        return np.asarray(every[:: 1 + len(every) // 10])


def _either_side(seconds: float, step: float) -> tuple[float, float]:
    below = seconds // step
    return round(below * step, 6), round((below + 1) * step, 6)
