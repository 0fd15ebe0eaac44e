"""A condition as a test in SQL that is true for exactly the rows that it matches."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import time
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.export.sql import calendar
from contrastlens.export.sql.categories import Categories, has_tag
from contrastlens.export.sql.quoting import among, name, text
from contrastlens.items.conditions import Condition
from contrastlens.schema import Column
from contrastlens.schema.derived import DaysBetween, Derived, Month, Tag, Weekday
from contrastlens.schema.texts import blank_values
from contrastlens.schema.values import format_value


class Translator:
    """Conditions as SQL. ``columns`` describe the inputs of those that do not say so themselves."""

    def __init__(self, columns: Iterable[Column] = ()) -> None:
        self._columns = {column.name: column for column in columns}
        self._categories: dict[int, tuple[Column, Categories]] = {}

    def conjunction(self, pattern: Iterable[Condition]) -> str:
        return " AND ".join(map(self.test, pattern)) or "1 = 1"

    def test(self, condition: Condition) -> str:
        known = self._columns | {column.name: column for column in condition.sources}
        if derived := condition.derived:
            inputs = [known.get(it) or derived.input_column(it) for it in derived.inputs]
            return _test_derived(condition, derived, inputs)
        column = known.get(condition.column) or _implied_column(condition)
        if column is None or not all(map(column.holds, condition.values)):
            return _compare(name(condition.column), condition, _literal)
        if not column.is_categorical:
            return _test_measure(condition, column)
        if id(column) not in self._categories:
            self._categories[id(column)] = column, Categories(column)
        values = map(format_value, condition.values)
        return self._categories[id(column)][1].test(condition.operator, values)


def _implied_column(condition: Condition) -> Column | None:
    """A database may hold True as a boolean, as 1 or as text."""
    if condition.values and all(str(it).lower() in ("true", "false") for it in condition.values):
        return Column(condition.column, "text", tuple(map(str, condition.values)))
    return None


def _compare(subject: str, condition: Condition, literal: Callable[[Any], str]) -> str:
    def at_most(value: Any) -> str:
        test = f"{subject} <= {literal(value)}"
        return f"({test} OR {subject} = {single})" if (single := _as_single(value)) else test

    def above(value: Any) -> str:
        test = f"{subject} > {literal(value)}"
        return f"{test} AND {subject} <> {single}" if (single := _as_single(value)) else test

    values = condition.values
    match condition.operator:
        case "<=":
            return at_most(values[0])
        case ">":
            return above(values[0])
        case "between":
            return f"{above(values[0])} AND {at_most(values[1])}"
        case "outside":
            return f"({at_most(values[0])} OR {above(values[1])})"
        case "missing":
            return f"{subject} IS NULL"
        case "not missing":
            return f"{subject} IS NOT NULL"
    return among(subject, map(literal, values), negated=condition.operator in ("!=", "not in"))


def _as_single(value: object) -> str:
    """A cut as a column of single precision holds it, if that is above the cut, as for 0.1."""
    if not isinstance(value, float) or value.is_integer() or not 1e-37 < abs(value) < 1e7:
        return ""
    single = np.float32(value)
    is_rounded_up = float(single) > value == float(str(single))
    return f"CAST({_literal(value)} AS REAL)" if is_rounded_up else ""


def _test_measure(condition: Condition, column: Column) -> str:
    subject = name(column.name)
    test = _compare(subject, condition, lambda value: _literal(value, column))
    if not (is_blank := _is_own_blank(column)):
        return test
    if condition.operator == "missing":
        return f"({test} OR {is_blank})"
    return f"{test} AND NOT ({is_blank})"


def _is_own_blank(column: Column) -> str:
    """A test for the values that the analyst declared blank, such as -999. Empty if none is."""
    if not column.blanks:
        return ""
    kind, subject = column.measured, name(column.name)
    values = pd.Series(kind.array(blank_values(column.blanks, kind, second=bool(column.day_first))))
    tests = []
    if column.kind == "date" and column.held_as == "number":
        numbers = pd.to_numeric(pd.Series(column.blanks), errors="coerce").dropna()
        tests = [f"{subject} = {_literal(float(number))}" for number in numbers]
    for value in values.tolist():
        exact = _literal(value, column)
        if isinstance(value, pd.Timestamp | time) and not column.held_as:
            # As text, a moment lies between its shortest and its longest spelling.
            tests.append(f"{subject} BETWEEN {_shortest(value, column)} AND {exact}")
        else:
            tests.append(f"{subject} = {exact}")
    return " OR ".join(dict.fromkeys(tests))


def _shortest(value: pd.Timestamp | time, column: Column) -> str:
    return text(format_value(value) if not column.zone else _in_zone(value, column).isoformat(" "))


def _test_derived(condition: Condition, derived: Derived, inputs: list[Column]) -> str:
    if isinstance(derived, Tag):
        subject, first = has_tag(replace(inputs[0], separator=derived.separator), derived.tag), 0
    else:
        subject, first = _from_dates(derived, inputs), 1
        if blanks := " OR ".join(filter(None, map(_is_own_blank, inputs))):
            subject = f"CASE WHEN {blanks} THEN NULL ELSE {subject} END"
    if not (derived.levels and condition.values):
        return _compare(subject, condition, _literal)
    numbers = (str(n) for n, it in enumerate(derived.levels, first) if it in condition.values)
    return among(subject, numbers, negated=condition.operator in ("!=", "not in"))


def _from_dates(derived: Derived, inputs: list[Column]) -> str:
    match derived:
        case Weekday():
            return calendar.weekday(inputs[0])
        case Month():
            return calendar.month(inputs[0])
        case DaysBetween():
            start, end = map(calendar.day_number, inputs)
            return f"/* days between */ ({end} - {start})"
    raise InputError(f"The column {derived.name!r} cannot be written in SQL.")


def _literal(value: Any, column: Column | None = None) -> str:
    if isinstance(value, pd.Timestamp):
        if column and column.held_as == "number":
            microseconds = Decimal(int(value.as_unit("us").asm8.astype(np.int64)))
            return f"{microseconds * calendar.TICKS_PER_SECOND[column.unit] / 10**6:f}"
        # In full, so that it also sorts rightly against shorter ISO text, as SQLite keeps dates.
        return text(_in_zone(value, column).isoformat(sep=" ", timespec="microseconds"))
    if isinstance(value, pd.Timedelta):
        # In quotes, a number of seconds can be compared with an interval as well as with a number.
        return text(f"{value.total_seconds():f}".rstrip("0").rstrip("."))
    if isinstance(value, time):
        return text(value.isoformat(timespec="microseconds"))
    if isinstance(value, float) and math.isinf(value):
        return f"{math.copysign(np.finfo(float).max, value)!r}"
    return text(value) if isinstance(value, str) else format_value(value)


def _in_zone(moment: Any, column: Column | None) -> Any:
    if column and column.zone and moment.tzinfo is None:
        return moment.tz_localize(column.zone, ambiguous=True, nonexistent="shift_forward")
    return moment
