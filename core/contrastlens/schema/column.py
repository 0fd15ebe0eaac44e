"""The description of one column."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from contrastlens.schema.conforming import conform, read_value
from contrastlens.schema.description import EDITION, Description
from contrastlens.schema.kinds import all_kinds, kind_of_value, measured_kinds, tags
from contrastlens.schema.kinds.base import Editor, Floats, Measured
from contrastlens.schema.parsing.units import with_unit
from contrastlens.schema.values import Value, restore_value, store_value

_TEXTS = ("name", "kind", "unit", "zone", "separator", "held_as")


@dataclass(frozen=True)
class Column(Description):
    """A column as it was in training: what its values mean, and what a what-if form offers.

    Attributes
    ----------
    name : str
    kind : {"number", "date", "time", "duration", "text", "code", "ordered", "tags", "id"}
    values : tuple
        Every category or tag. For numbers, the distinct values if there are at most 12.
    low, high : value or None
        The range of numbers, dates, times or durations.
    step : float or None
        The precision of numbers (1 for whole numbers), or of the other three in seconds.
    has_blanks : bool
    unit : str
        What was written beside the numbers, or the unit of Unix times.
    zone : str
        The time zone. New times that have none are taken to be in it.
    blanks : tuple of str
        What means blank besides the usual spellings. These match by value.
    spellings : mapping
        Other spellings that were merged, each with its value.
    order : tuple of str
        The values that have a rank, from low to high.
    day_first : bool or None
    decimal : {".", ",", None}
        How a text is read that can be read two ways. None if training did not show.
    separator : str
        What stands between tags.
    held_as : {"", "number", "boolean", "list", "printed list", "abbreviated"}
        How the table held the values, where that does not follow from the kind.
    edition : int
        Of the rules for reading values: 1 for a column that release 0.1 described.
    """

    @property
    def is_categorical(self) -> bool:
        return self.kind not in measured_kinds()

    @property
    def editor(self) -> Editor:
        return all_kinds()[self.kind].editor

    @property
    def measured(self) -> Measured:
        return measured_kinds()[self.kind]

    def read(self, value: object) -> Value:
        """One value, perhaps typed as text. Raises ``InputError`` if it is not of this kind."""
        return read_value(value, self, f"a value of column {self.name!r}")

    def series(self, values: Sequence[Value | None]) -> pd.Series:
        """These values as a typed column."""
        return conform(pd.Series(list(values), name=self.name, dtype=object), self).cells

    def holds(self, value: object) -> bool:
        """Whether a value is of this column's kind."""
        if self.is_categorical:
            return isinstance(value, str)
        return kind_of_value(value) is self.measured

    def to_numbers(self, cells: pd.Series) -> Floats:
        return self.measured.to_numbers(cells)

    def to_number(self, value: Value) -> float:
        return self.measured.to_number(value)

    def from_number(self, number: float) -> Any:
        return self.measured.from_number(number, self.zone)

    def around(self, cut: Value) -> list[Any]:
        return self.measured.around(cut, self)

    def with_unit(self, number: str) -> str:
        """A number of this column, already in print, as "$32,050" or "12 kg"."""
        return with_unit(number, self.unit) if self.kind == "number" else number

    def split(self, cell: str) -> list[str]:
        return tags.split(cell, self.separator)

    def join(self, parts: Iterable[str]) -> str:
        return tags.join(parts, self.separator)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, without the fields that are at their default."""
        plain = Column(self.name, "", edition=0)
        changed = {key: it for key, it in vars(self).items() if it != getattr(plain, key)}
        return {"name": self.name} | {key: _stored(it) for key, it in changed.items()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Column":
        """The reverse of ``to_dict``. Damage raises ValueError, TypeError or LookupError."""
        given = {it.name: data[it.name] for it in fields(cls) if data.get(it.name) is not None}
        for key in given.keys() & {"values", "blanks", "order"}:
            given[key] = tuple(map(restore_value, given[key]))
        for key in given.keys() & {"low", "high"}:
            given[key] = restore_value(given[key])
        given["spellings"] = dict(given.get("spellings", {}))
        given.setdefault("edition", 1)  # which did not name itself
        column = cls(**given)
        if not column._is_sound():
            raise ValueError(f"The description of column {column.name!r} is damaged.")
        return column

    def _is_sound(self) -> bool:
        texts = [getattr(self, key) for key in _TEXTS]
        texts += [*self.blanks, *self.order, *self.spellings, *self.spellings.values()]
        if not all(isinstance(text, str) for text in texts) or self.kind not in all_kinds():
            return False
        pd.Timestamp(0, tz=self.zone or None)  # raises for a zone that does not exist
        bounds = [bound for bound in (self.low, self.high) if bound is not None]
        has_range = self.step is not None and 0 < self.step < math.inf and not self.is_categorical
        return (
            all(map(self.holds, [*self.values, *bounds]))
            and (len(bounds) == 2 if has_range else not bounds and self.step is None)
            and self.edition in range(1, EDITION + 1)
            and self.decimal in (None, ".", ",")
            and (self.kind != "tags" or bool(self.separator))
        )


def _stored(value: Any) -> Any:
    if isinstance(value, tuple):
        return [store_value(part) for part in value]
    return dict(value) if isinstance(value, Mapping) else store_value(value)
