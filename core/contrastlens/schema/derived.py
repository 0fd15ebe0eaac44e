"""Columns that are computed from others: weekday, month, days between, and single tags."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, Protocol

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.schema.cells import matches
from contrastlens.schema.column import Column
from contrastlens.schema.parsing.orders import MONTHS, WEEKDAYS

Naming = Callable[[str], str]


class _HasValues(Protocol):
    @property
    def values(self) -> tuple[Any, ...]: ...


@dataclass(frozen=True)
class Derived(ABC):
    """How a column follows from typed ``inputs``. It is blank where any of them is.

    ``zone`` is the time zone whose calendar counts.
    """

    inputs: tuple[str, ...]
    zone: str = ""

    name_of_kind: ClassVar[str]
    levels: ClassVar[tuple[str, ...]] = ()  # none for numbers
    n_inputs: ClassVar[int] = 1

    @property
    def name(self) -> str:
        return self.title(str)

    @abstractmethod
    def title(self, naming: Naming) -> str:
        """The name, with other names for the inputs."""

    @abstractmethod
    def _values(self, *inputs: pd.Series) -> NDArray[Any]:
        """Numbers with NaN for blanks, or positions among the levels with -1."""

    @abstractmethod
    def candidates(
        self, condition: _HasValues, column: Column, row: Mapping[str, Any]
    ) -> list[Any]:
        """Values of one input, near the row's own, on both sides of a condition."""

    def compute(self, typed: pd.DataFrame) -> pd.Series:
        values: Any = self._values(*(typed[name] for name in self.inputs))
        if self.levels:
            values = pd.Categorical.from_codes(values.astype(np.int8), pd.Index(self.levels))
        return pd.Series(values, index=typed.index, name=self.name)

    def input_column(self, name: str) -> Column:
        """How to read an input of which nothing else is known."""
        return Column(name, "date", zone=self.zone)

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.name_of_kind, **asdict(self), "inputs": list(self.inputs)}

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> "Derived":
        kind = {it.name_of_kind: it for it in (Weekday, Month, DaysBetween, Tag)}[data["kind"]]
        settings = {key: str(it) for key, it in data.items() if key not in ("kind", "inputs")}
        if len(data["inputs"]) != kind.n_inputs:
            raise ValueError("A derived column has the wrong number of inputs.")
        return kind(tuple(map(str, data["inputs"])), **settings)


class Weekday(Derived):
    name_of_kind, levels = "weekday", WEEKDAYS

    def title(self, naming: Naming) -> str:
        return f"weekday of {naming(self.inputs[0])}"

    def _values(self, *inputs: pd.Series) -> NDArray[Any]:
        return np.asarray(inputs[0].dt.day_of_week.fillna(-1))

    def candidates(
        self, condition: _HasValues, column: Column, row: Mapping[str, Any]
    ) -> list[Any]:
        return _shifted(_start(column, row), "days", range(-6, 7))


class Month(Derived):
    name_of_kind, levels = "month", MONTHS

    def title(self, naming: Naming) -> str:
        return f"month of {naming(self.inputs[0])}"

    def _values(self, *inputs: pd.Series) -> NDArray[Any]:
        return np.asarray(inputs[0].dt.month.fillna(0) - 1)

    def candidates(
        self, condition: _HasValues, column: Column, row: Mapping[str, Any]
    ) -> list[Any]:
        start = _start(column, row)
        first = _shifted(start, "days", [1 - start.day])
        firsts = [it for day in first for it in _shifted(day, "months", range(-11, 13))]
        return [it for day in firsts for it in _shifted(day, "days", (-1, 0))]


class DaysBetween(Derived):
    """Calendar days from the first date to the second."""

    name_of_kind, n_inputs = "days", 2

    def title(self, naming: Naming) -> str:
        return f"days from {naming(self.inputs[0])} to {naming(self.inputs[1])}"

    def _values(self, *inputs: pd.Series) -> NDArray[Any]:
        start, end = (it.dt.tz_localize(None).to_numpy().astype("datetime64[D]") for it in inputs)
        return np.asarray((end - start) / np.timedelta64(1, "D"))

    def candidates(
        self, condition: _HasValues, column: Column, row: Mapping[str, Any]
    ) -> list[Any]:
        is_end = column.name == self.inputs[1]
        other = row.get(self.inputs[not is_end])
        if other is None or pd.isna(other):
            return []
        days = [int(cut // 1) + more for cut in condition.values for more in (0, 1)]
        return _shifted(other, "days", days if is_end else [-day for day in days])


@dataclass(frozen=True)
class Tag(Derived):
    """Whether a cell has a tag, in any case and with any spaces around it."""

    tag: str = ""
    separator: str = ";"

    name_of_kind, levels = "tag", ("no", "yes")

    def title(self, naming: Naming) -> str:
        return f"{naming(self.inputs[0])} includes {self.tag}"

    def _values(self, *inputs: pd.Series) -> NDArray[Any]:
        cells, mark = pd.Categorical(inputs[0]), re.escape(self.separator)
        pattern = rf"(?i)(^|{mark})[\s\p{{Z}}]*{re.escape(self.tag)}[\s\p{{Z}}]*({mark}|$)"
        texts = pa.array(cells.categories.astype("str"), pa.large_string())
        has_tag = matches(pc.match_substring_regex(texts, pattern))
        return np.append(has_tag.astype(np.int8), np.int8(-1)).take(cells.codes)

    def candidates(
        self, condition: _HasValues, column: Column, row: Mapping[str, Any]
    ) -> list[Any]:
        cell = row.get(column.name)
        tags = column.split(cell) if isinstance(cell, str) else []
        others = [tag for tag in tags if tag.lower() != self.tag.lower()]
        return [column.join(it) for it in (others, [*others, self.tag]) if it and it != tags]

    def input_column(self, name: str) -> Column:
        return Column(name, "tags", separator=self.separator)


def _start(column: Column, row: Mapping[str, Any]) -> pd.Timestamp:
    own = row.get(column.name)
    start: pd.Timestamp = column.low if own is None or pd.isna(own) else own
    return start


def _shifted(date: pd.Timestamp, unit: str, amounts: Iterable[int]) -> list[pd.Timestamp]:
    """By the calendar, so that the time of day stays when the clocks change."""
    if not 100 < date.year < 9900:
        return []
    clock = date.tz_localize(None)
    steps: list[dict[str, Any]] = [{unit: amount} for amount in amounts if abs(amount) < 30_000]
    moved = (clock + pd.DateOffset(**step) for step in steps)
    return [it.tz_localize(date.tz, ambiguous=True, nonexistent="shift_forward") for it in moved]
