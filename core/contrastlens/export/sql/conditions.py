"""A condition as a test in SQL that is true for exactly the rows that it matches."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.export.sql import calendar
from contrastlens.export.sql.categories import Categories, doubt_about_tags, has_tag
from contrastlens.export.sql.checks import is_no_measure, iso_text, stop_where
from contrastlens.export.sql.quoting import among, comment, name, table_parts, text
from contrastlens.items.conditions import Condition
from contrastlens.schema import Column
from contrastlens.schema.derived import DaysBetween, Derived, Month, Tag, Weekday
from contrastlens.schema.kinds import kind_of_value
from contrastlens.schema.texts import blank_values
from contrastlens.schema.values import format_value


class Translator:
    """Conditions as SQL. ``columns`` describe the inputs of those that do not say so themselves."""

    def __init__(self, table: str, columns: Iterable[Column] = ()) -> None:
        self.table = ".".join(parts := table_parts(table))
        self._owner, self._columns = parts[-1], {column.name: column for column in columns}
        self._categories = cache(lambda column: Categories(column, self._cell(column.name)))

    def conjunction(self, pattern: Iterable[Condition]) -> str:
        return " AND ".join(map(self.test, pattern)) or "1 = 1"

    def test(self, condition: Condition) -> str:
        columns, cells = self._inputs(condition), list(map(self._cell, condition.inputs))
        if condition.derived:
            return _test_derived(condition, condition.derived, columns, cells)
        if not columns[0].is_categorical:
            return _test_measure(condition, columns[0], cells[0])
        if not columns[0].values:
            return _compare(cells[0], condition)
        values = map(format_value, condition.values)
        return self._categories(columns[0]).test(condition.operator, values)

    def check(self, conditions: Iterable[Condition]) -> str:
        """True for a row that these conditions read as the library does, and else an error."""
        named: dict[Column, dict[str, None]] = {}
        for condition in conditions:
            for column in self._inputs(condition):
                named.setdefault(column, {}).update(
                    dict.fromkeys(map(format_value, condition.values))
                )
        doubts = ((it, self._cell(it.name), self._doubt(it, own)) for it, own in named.items())
        return stop_where(doubts)

    def _doubt(self, column: Column, values: Iterable[str]) -> str:
        cell = self._cell(column.name)
        if column.kind == "tags":
            return doubt_about_tags(column, cell)
        if column.is_categorical:
            return self._categories(column).doubt(values) if column.values else ""
        return is_no_measure(column, cell)

    def _cell(self, column: str) -> str:
        """With the table's name, or SQLite would take the name of a missing column for text."""
        return f"{self._owner}.{name(column)}"

    def _inputs(self, condition: Condition) -> list[Column]:
        known = self._columns | {column.name: column for column in condition.sources}
        if derived := condition.derived:
            return [known.get(it) or derived.input_column(it) for it in derived.inputs]
        column = known.get(condition.column)
        fits = column and all(map(column.holds, condition.values))
        return [column if column and fits else _implied_column(condition)]


def _implied_column(condition: Condition) -> Column:
    first = next(iter(condition.values), "")
    if kind := None if isinstance(first, bool) else kind_of_value(first):
        return Column(condition.column, kind.name, zone=str(getattr(first, "tz", None) or ""))
    # A database may hold True as a boolean, as 1 or as text. Other text is taken as it is given.
    is_boolean = str(first).lower() in ("true", "false")
    return Column(condition.column, "text", ("True", "False") * is_boolean)


def _compare(cell: str, condition: Condition, column: Column | None = None) -> str:
    def at_most(value: Any) -> str:
        test = "{} <= {}".format(*_sides(cell, value, column))
        return f"({test} OR {cell} = {single})" if (single := _as_single(value)) else test

    def above(value: Any) -> str:
        test = "{} > {}".format(*_sides(cell, value, column))
        return f"{test} AND {cell} <> {single}" if (single := _as_single(value)) else test

    values = condition.values
    is_text = column is not None and _is_iso(column)
    match condition.operator:
        case "<=":
            return at_most(values[0])
        case ">":
            return above(values[0])
        case "between":
            return f"{above(values[0])} AND {at_most(values[1])}"
        case "outside":
            return f"({at_most(values[0])} OR {above(values[1])})"
        case "missing" | "not missing":
            negation = "NOT " * (condition.operator != "missing")
            return f"{iso_text(cell) if is_text else cell} IS {negation}NULL"
    is_negated = condition.operator in ("!=", "not in")
    if is_text:
        return f"{'NOT ' * is_negated}({' OR '.join(_equals(cell, it, column) for it in values)})"
    return among(cell, (_literal(it, column) for it in values), negated=is_negated)


def _is_iso(column: Column) -> bool:
    return column.kind in ("date", "time") and column.held_as != "number"


def _sides(cell: str, value: Any, column: Column | None) -> tuple[str, str]:
    """A cell and a value in forms that compare rightly, however the database holds the cell."""
    if column is None or not _is_iso(column):
        return cell, _literal(value, column)
    if column.kind == "time" or not column.zone:  # in full, it sorts rightly against shorter text
        return iso_text(cell), text(value.isoformat(timespec="microseconds").replace("T", " "))
    if value.tzinfo is None:
        value = value.tz_localize(column.zone, ambiguous=True, nonexistent="shift_forward")
    offset = value.tz_convert(column.zone).utcoffset().total_seconds() / 60
    seconds = _literal(value, replace(column, held_as="number", unit="s"))
    return calendar.utc_seconds(cell, offset), f"{seconds} {comment(format_value(value))}"


def _equals(cell: str, value: Any, column: Column | None) -> str:
    subject, exact = _sides(cell, value, column)
    if column is None or not _is_iso(column) or column.zone:
        return f"{subject} = {exact}"
    # As text, a moment lies between its shortest and its longest spelling.
    shortest = re.sub(r"(?<=:\d\d):00$|(\.\d*?)0+$", r"\1", format_value(value))
    return f"{subject} BETWEEN {text(shortest)} AND {exact}"


def _as_single(value: object) -> str:
    """A cut as a column of single precision holds it, if that is above the cut, as for 0.1."""
    if not isinstance(value, float) or value.is_integer() or not 1e-37 < abs(value) < 1e7:
        return ""
    single = np.float32(value)
    is_rounded_up = float(single) > value == float(str(single))
    return f"CAST({_literal(value)} AS REAL)" if is_rounded_up else ""


def _test_measure(condition: Condition, column: Column, cell: str) -> str:
    test = _compare(cell, condition, column)
    if not (is_blank := _is_own_blank(column, cell)):
        return test
    if condition.operator == "missing":
        return f"({test} OR {is_blank})"
    return f"{test} AND NOT ({is_blank})"


def _is_own_blank(column: Column, cell: str) -> str:
    """A test for the values that the analyst declared blank, such as -999. Empty if none is."""
    if not column.blanks:
        return ""
    kind = column.measured
    values = pd.Series(kind.array(blank_values(column.blanks, kind, second=bool(column.day_first))))
    tests = []
    if column.kind == "date" and column.held_as == "number":
        numbers = pd.to_numeric(pd.Series(column.blanks), errors="coerce").dropna()
        tests = [f"{cell} = {_literal(float(number))}" for number in numbers]
    tests += [_equals(cell, value, column) for value in values.tolist()]
    return " OR ".join(dict.fromkeys(tests))


def _test_derived(
    condition: Condition, derived: Derived, inputs: list[Column], cells: list[str]
) -> str:
    if isinstance(derived, Tag):
        tags = replace(inputs[0], separator=derived.separator)
        subject, first = has_tag(tags, cells[0], derived.tag), 0
    else:
        subject, first = _from_dates(derived, inputs, cells), 1
        if blanks := " OR ".join(filter(None, map(_is_own_blank, inputs, cells))):
            subject = f"CASE WHEN {blanks} THEN NULL ELSE {subject} END"
    if not (derived.levels and condition.values):
        return _compare(subject, condition)
    numbers = (str(n) for n, it in enumerate(derived.levels, first) if it in condition.values)
    return among(subject, numbers, negated=condition.operator in ("!=", "not in"))


def _from_dates(derived: Derived, inputs: list[Column], cells: list[str]) -> str:
    match derived:
        case Weekday():
            return calendar.weekday(inputs[0], cells[0])
        case Month():
            return calendar.month(inputs[0], cells[0])
        case DaysBetween():
            start, end = map(calendar.day_number, inputs, cells)
            return f"/* days between */ ({end} - {start})"
    raise InputError(f"The column {derived.name!r} cannot be written in SQL.")


def _literal(value: Any, column: Column | None = None) -> str:
    if column and isinstance(value, pd.Timestamp):
        microseconds = Decimal(int(value.as_unit("us").asm8.astype(np.int64)))
        return f"{microseconds * calendar.TICKS_PER_SECOND[column.unit] / 10**6:f}"
    if isinstance(value, pd.Timedelta):
        # In quotes, a number of seconds can be compared with an interval as well as with a number.
        return text(f"{value.total_seconds():f}".rstrip("0").rstrip("."))
    if isinstance(value, float) and math.isinf(value):
        return f"{math.copysign(np.finfo(float).max, value)!r}"
    return text(value) if isinstance(value, str) else format_value(value)
