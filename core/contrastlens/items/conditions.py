"""A condition on one column: data that can be applied, printed and stored."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError

Operator = Literal[
    "<=", ">", "between", "outside", "=", "!=", "in", "not in", "missing", "not missing"
]
Value = str | float | pd.Timestamp

EVERY_ROW = "(every row)"
_ORDERED = ("<=", ">", "between", "outside")
_VALUE_COUNTS = {"between": 2, "outside": 2, "missing": 0, "not missing": 0}
_READS_AS_SYNTAX = re.compile(r' (AND|=|!=|<=|<|>|is missing|is not) |^["\s]|\s$|^$')
_BRIEF_SET_SIZE = 3


@dataclass(frozen=True, eq=False)
class Cells:
    """A typed column as plain arrays, which compare many times faster than pandas' own."""

    data: NDArray[Any]  # numbers, dates, or the codes of categories
    present: NDArray[np.bool_]
    codes: Mapping[str, int] | None

    @classmethod
    def of(cls, column: pd.Series) -> "Cells":
        present = column.notna().to_numpy()
        if column.dtype.kind != "O":
            return cls(column.to_numpy(), present, None)
        text = pd.Categorical(column)
        return cls(
            text.codes, present, {name: code for code, name in enumerate(text.categories.tolist())}
        )

    def encode(self, value: Any) -> Any:
        if self.codes is not None:
            return self.codes.get(value, -1)
        return value.to_datetime64() if isinstance(value, pd.Timestamp) else value


@dataclass(frozen=True)
class Condition:
    """One test on one column. A blank passes ``missing`` and nothing else.

    Parameters
    ----------
    column : str
    operator : {"<=", ">", "between", "outside", "=", "!=", "in", "not in", "missing", \
"not missing"}
    value : str, float, Timestamp, tuple or None
        ``(low, high)`` for ``between`` (``low < x <= high``) and ``outside``, a tuple of
        categories for ``in`` and ``not in``, and None for the two tests on blanks.
    """

    column: str
    operator: Operator
    value: Value | tuple[Value, ...] | None = None

    def __post_init__(self) -> None:
        if self.operator not in get_args(Operator):
            raise InputError(f"{self.operator!r} is not one of {', '.join(get_args(Operator))}.")
        if isinstance(self.value, list):
            object.__setattr__(self, "value", tuple(self.value))
        is_set = self.operator in ("in", "not in")
        if not is_set and len(self.values) != _VALUE_COUNTS.get(self.operator, 1):
            raise InputError(f"{self.value!r} is no value for the operator {self.operator!r}.")
        if self.operator in _ORDERED and any(isinstance(value, str) for value in self.values):
            raise InputError(
                f"{self.operator!r} needs a number or a Timestamp, not the text {self.value!r}."
            )

    @property
    def values(self) -> tuple[Any, ...]:
        """The value or values, always as a tuple."""
        if self.value is None:
            return ()
        return self.value if isinstance(self.value, tuple) else (self.value,)

    def matches(self, cells: pd.Series) -> NDArray[np.bool_]:
        """Which cells of a typed column pass."""
        return self.passes(Cells.of(cells))

    def passes(self, cells: "Cells") -> NDArray[np.bool_]:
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
        column = _quoted(self.column)
        in_set = self.operator in ("in", "not in")
        shown = [_quoted(format_value(value), in_set) for value in self.values]
        match self.operator:
            case "between":
                return f"{shown[0]} < {column} <= {shown[1]}"
            case "outside":
                return f"{column} outside ({shown[0]}, {shown[1]}]"
            case "in" | "not in":
                return f"{column} {self.operator} {{{', '.join(shown)}}}"
            case "missing" | "not missing":
                return f"{column} is {self.operator}"
        return f"{column} {self.operator} {shown[0]}"

    def in_words(self) -> str:
        """The condition as part of a sentence. A long set of categories is cut short."""
        shown = [f"“{it}”" if isinstance(it, str) else format_value(it) for it in self.values]
        dates = any(isinstance(value, pd.Timestamp) for value in self.values)
        at_most, above = ("on or before", "after") if dates else ("at most", "above")
        match self.operator:
            case "<=":
                test = f"{at_most} {shown[0]}"
            case ">":
                test = f"{above} {shown[0]}"
            case "between":
                test = f"{above} {shown[0]} and {at_most} {shown[1]}"
            case "outside":
                test = f"either {at_most} {shown[0]} or {above} {shown[1]}"
            case "=":
                test = shown[0]
            case "!=":
                test = f"not {shown[0]}"
            case "in" | "not in":
                unlisted = len(shown) - _BRIEF_SET_SIZE
                listed = ", ".join(shown[:_BRIEF_SET_SIZE])
                listed += f" and {unlisted} more" if unlisted > 0 else ""
                test = f"{'one' if self.operator == 'in' else 'none'} of ({listed})"
            case "missing":
                test = "blank"
            case "not missing":
                test = "not blank"
        return f"{self.column} is {test}"

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON."""
        stored = [store_value(value) for value in self.values]
        value = stored if isinstance(self.value, tuple) else next(iter(stored), None)
        return {"column": self.column, "operator": self.operator, "value": value}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Condition":
        """The reverse of ``to_dict``."""
        value = data["value"]
        if isinstance(value, list):
            value = tuple(restore_value(part) for part in value)
        elif value is not None:
            value = restore_value(value)
        return cls(data["column"], data["operator"], value)


def store_value(value: Value) -> Any:
    if isinstance(value, pd.Timestamp):
        return {"date": format_value(value)}
    return value.item() if isinstance(value, np.generic) else value


def restore_value(stored: Any) -> Value:
    if isinstance(stored, dict):
        return pd.Timestamp(str(stored["date"]))
    return stored if isinstance(stored, str) else float(stored)


def format_value(value: object) -> str:
    """The shortest text that reads back as exactly this value."""
    if isinstance(value, pd.Timestamp):
        return value.isoformat(sep=" ").removesuffix(" 00:00:00")
    if isinstance(value, float | np.floating):
        return str(value + 0).removesuffix(".0")  # adding 0 turns -0.0 into 0.0
    return str(value)


def merge_bounds(conditions: Iterable[Condition]) -> list[Condition]:
    """The same conjunction, with a lower and an upper bound on one column as one range."""
    merged: list[Condition] = []
    for condition in conditions:
        opposite = {"<=": ">", ">": "<="}.get(condition.operator)
        for position, earlier in enumerate(merged):
            if earlier.column == condition.column and earlier.operator == opposite:
                low, high = (earlier, condition) if opposite == ">" else (condition, earlier)
                merged[position] = Condition(low.column, "between", low.values + high.values)
                break
        else:
            merged.append(condition)
    return merged


def describe(conditions: Iterable[Condition]) -> str:
    """A pattern as it is printed in tables and exports."""
    return " AND ".join(map(str, merge_bounds(conditions))) or EVERY_ROW


def describe_in_words(conditions: Iterable[Condition]) -> str:
    """A pattern as a clause, such as ``age is above 30 and housing is “rent”``."""
    return " and ".join(part.in_words() for part in merge_bounds(conditions))


def _quoted(text: str, in_set: bool = False) -> str:
    """Quotes go only where the text could be taken for part of the rule around it."""
    if _READS_AS_SYNTAX.search(text) or (in_set and re.search("[,{}]", text)):
        return '"' + text.replace('"', '""') + '"'
    return text
