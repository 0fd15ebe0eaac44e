"""A condition on one column: data that can be applied, printed and stored."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.items import printing
from contrastlens.items.clause import Clause
from contrastlens.items.clause import Operator as Operator
from contrastlens.items.scales import Scale
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.schema import Column, Schema
from contrastlens.schema.derived import Derived
from contrastlens.schema.frames import as_frame, kind_of, require_columns
from contrastlens.schema.kinds import kind_of_value, measured_kinds
from contrastlens.schema.kinds.base import Measured
from contrastlens.schema.values import Value as Value
from contrastlens.schema.values import format_value as format_value
from contrastlens.schema.values import restore_value as restore_value
from contrastlens.schema.values import store_value as store_value

EVERY_ROW = "(every row)"
_LISTING, _EXCLUDING = ("=", "in"), ("!=", "not in")


@dataclass(frozen=True, eq=False)
class Comparable:
    """A typed column as plain arrays, which compare many times faster than pandas' own."""

    data: NDArray[Any]  # numbers, dates, or the codes of categories
    present: NDArray[np.bool_]
    codes: Mapping[str, int] | None
    kind: Measured | None = None

    @classmethod
    def of(cls, column: pd.Series) -> "Comparable":
        present = column.notna().to_numpy()
        if kind := measured_kinds().get(kind_of(column)):
            return cls(kind.comparable(column), present, None, kind)
        text = pd.Categorical(column)
        return cls(
            text.codes, present, {name: code for code, name in enumerate(text.categories.tolist())}
        )

    def encode(self, value: Any) -> Any:
        if self.codes is not None:
            return self.codes.get(value, -1)
        return self.kind.encode(value) if self.kind and not isinstance(value, str) else value


@dataclass(frozen=True)
class Condition(Clause):
    """One test on one column. A blank passes ``missing`` and nothing else.

    Parameters
    ----------
    column : str
    operator : {"<=", ">", "between", "outside", "=", "!=", "in", "not in", "missing", \
"not missing"}
    value : str, float, Timestamp, Timedelta, time, tuple or None
        ``(low, high)`` for ``between`` (``low < x <= high``) and ``outside``, a tuple of
        categories for ``in`` and ``not in``, and None for the two tests on blanks.
    derived : Derived, optional
        How the column is computed, if it is none of the table's own.
    scale : Scale, optional
        The column's categories, by which a set prints as a bound and several sets as one.
    sources : tuple of Column
        What the values of the input columns mean, where that is known. It is not stored.
    """

    @property
    def is_long(self) -> bool:
        """Whether ``label`` and ``in_words`` leave out some members of a set."""
        return printing.is_long(self)

    def cells_in(self, typed: pd.DataFrame) -> pd.Series:
        """The column that the condition tests, from a frame of typed inputs."""
        return self.derived.compute(typed) if self.derived else typed[self.column]

    def holds(self, typed: pd.DataFrame) -> NDArray[np.bool_]:
        """Which rows of a frame of typed inputs pass."""
        return self.matches(self.cells_in(typed))

    def matches(self, cells: pd.Series) -> NDArray[np.bool_]:
        """Which cells of a typed column pass."""
        return self.passes(Comparable.of(cells))

    def passes(self, cells: "Comparable") -> NDArray[np.bool_]:
        data, values = cells.data, [cells.encode(value) for value in self.values]
        passes: NDArray[np.bool_]
        match self.operator:
            case "<=":
                passes = data <= values[0]
            case ">":
                passes = data > values[0]
            case "between":
                passes = (data > values[0]) & (data <= values[1])
            case "outside":
                passes = (data <= values[0]) | (data > values[1])
            case "=":
                passes = data == values[0]
            case "!=":
                passes = data != values[0]
            case "in" | "not in":
                passes = np.isin(data, values, invert=self.operator == "not in")
            case "missing":
                return ~cells.present
            case "not missing":
                return cells.present.copy()
        return passes & cells.present

    def __str__(self) -> str:
        return printing.as_rule(self)

    def label(self, names: PlainNames = REAL_NAMES) -> str:
        """As it prints, but with plain names, and a long set cut short."""
        return printing.as_rule(self, names, is_brief=True)

    def in_words(self, names: PlainNames = REAL_NAMES) -> str:
        """The condition as part of a sentence. A long set of categories is cut short."""
        return printing.in_words(self, names)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON."""
        stored = [store_value(value) for value in self.values]
        value = stored if isinstance(self.value, tuple) else next(iter(stored), None)
        more = {"derived": self.derived, "scale": self.scale}
        return {"column": self.column, "operator": self.operator, "value": value} | {
            key: part.to_dict() for key, part in more.items() if part is not None
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Condition":
        """The reverse of ``to_dict``."""
        value = data["value"]
        if isinstance(value, list):
            value = tuple(restore_value(part) for part in value)
        elif value is not None:
            value = restore_value(value)
        derived = Derived.from_dict(data["derived"]) if "derived" in data else None
        scale = Scale.from_dict(data["scale"]) if "scale" in data else None
        return cls(data["column"], data["operator"], value, derived, scale)


def set_condition(like: Condition, members: Iterable[str], *, excludes: bool = False) -> Condition:
    """``like`` with another set of categories, which it lists or excludes."""
    values = (like.scale or Scale()).arranged(members)
    one, several = ("!=", "not in") if excludes else ("=", "in")
    operator: Any = one if len(values) == 1 else several
    return replace(like, operator=operator, value=values[0] if len(values) == 1 else values)


def joins_sets(condition: Condition) -> bool:
    """Whether ``merge_bounds`` makes one set of this and others like it on its column."""
    return condition.scale is not None and condition.operator in (*_LISTING, *_EXCLUDING)


def merge_bounds(conditions: Iterable[Condition]) -> list[Condition]:
    """The same conjunction, with two bounds on one column as a range, and its sets as one."""
    merged: list[Condition] = []
    sets: dict[str, list[Condition]] = {}
    for condition in conditions:
        if joins_sets(condition):
            sets.setdefault(condition.column, []).append(condition)
            if len(sets[condition.column]) > 1:
                continue
        opposite = {"<=": ">", ">": "<="}.get(condition.operator)
        for position, earlier in enumerate(merged):
            if earlier.column == condition.column and earlier.operator == opposite:
                low, high = (earlier, condition) if opposite == ">" else (condition, earlier)
                merged[position] = replace(low, operator="between", value=low.values + high.values)
                break
        else:
            merged.append(condition)
    return [_as_one_set(sets[it.column]) if joins_sets(it) else it for it in merged]


def _as_one_set(parts: list[Condition]) -> Condition:
    first, scale = parts[0], parts[0].scale
    if len(parts) == 1 or scale is None:
        return first
    excluded = {value for it in parts if it.operator in _EXCLUDING for value in it.values}
    if listed := [set(it.values) for it in parts if it.operator in _LISTING]:
        return set_condition(first, set.intersection(*listed) - excluded)
    rest = [level for level in scale.levels if level not in excluded]
    if rest and (len(rest) <= len(excluded) or scale.span(rest)):
        return set_condition(first, rest)
    return set_condition(first, excluded, excludes=True)


def describe(conditions: Iterable[Condition]) -> str:
    """A pattern in full, as exports print it."""
    return " AND ".join(map(str, merge_bounds(conditions))) or EVERY_ROW


def describe_briefly(conditions: Iterable[Condition], names: PlainNames = REAL_NAMES) -> str:
    """A pattern for the screen: with plain names, and long sets cut short."""
    return " AND ".join(part.label(names) for part in merge_bounds(conditions)) or EVERY_ROW


def describe_in_words(conditions: Iterable[Condition], names: PlainNames = REAL_NAMES) -> str:
    """A pattern as a clause, such as ``age is above 30 and housing is “rent”``."""
    clauses = [part.in_words(names) for part in merge_bounds(conditions)]
    has_choice = any("” or “" in clause for clause in clauses[:-1])
    return (", and " if has_choice else " and ").join(clauses)


def with_derived(typed: pd.DataFrame, conditions: Iterable[Condition]) -> pd.DataFrame:
    """A frame of typed inputs, with the derived columns that these conditions test."""
    wanted = {it.column: it.derived for it in conditions if it.derived and it.column not in typed}
    if not wanted:
        return typed
    columns = {name: cells.array for name, cells in typed.items()}
    columns |= {name: derived.compute(typed).array for name, derived in wanted.items()}
    extended = pd.DataFrame(columns, index=typed.index, copy=False)
    extended.attrs = typed.attrs
    return extended


def typed_for(conditions: Iterable[Condition], table: Any) -> pd.DataFrame:
    """The columns that these conditions read and test, from a raw table."""
    conditions, frame = list(conditions), as_frame(table)
    require_columns(dict.fromkeys(name for it in conditions for name in it.inputs), frame.columns)
    # What is known of a column overrules what its conditions imply, and that its dtype.
    columns = {it.column: kind_of(frame[it.column]) for it in conditions if not it.derived}
    known = {name: Column(name, kind, edition=1) for name, kind in columns.items()}
    known |= {column.name: column for it in conditions for column in _implied_columns(it)}
    known |= {column.name: column for it in conditions for column in it.sources}
    return with_derived(Schema(known.values()).conform(frame)[0], conditions)


def _implied_columns(condition: Condition) -> list[Column]:
    if condition.derived:
        return [condition.derived.input_column(name) for name in condition.inputs]
    if not condition.values:
        return []
    kind = kind_of_value(condition.values[0])
    return [Column(condition.column, kind.name) if kind else _as_given(condition)]


def _as_given(condition: Condition) -> Column:
    """Text with no known values and no blanks of its own, so that none is respelled."""
    return Column(condition.column, "text", edition=1)
