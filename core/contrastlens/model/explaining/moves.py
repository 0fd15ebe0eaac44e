"""The new values worth trying for a row, within what the analyst allows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Any

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value
from contrastlens.model.explaining.dummies import Dummies
from contrastlens.model.explaining.subjects import tags_in, tags_of
from contrastlens.schema import Column
from contrastlens.schema.derived import DaysBetween, Month, Weekday

Row = Mapping[str, Value | None]

RISES, FALLS = "up", "down"

_NEW_CATEGORY = 0.5  # as a distance, where crossing a column's whole range is 1
_MOST_TAG_MOVES = 300


@dataclass(frozen=True)
class Move:
    """New cells for one or more columns, and how far they are from the row's own."""

    cells: Mapping[str, Value]
    distance: float


@dataclass(frozen=True)
class Bounds:
    """The least and the most that a column may become. None is no bound."""

    low: Value | None = None
    high: Value | None = None

    @classmethod
    def read(cls, column: Column, allowed: Any, old: Value | None) -> "Bounds":
        """From a direction or a pair of values."""
        if not has_order(column):
            raise InputError(
                f"Column {column.name!r} has no order, so it takes no direction or range; lock it."
            )
        if isinstance(allowed, str) and allowed in (RISES, FALLS):
            known = old if not column.is_categorical or old in column.order else None
            return cls(known, None) if allowed == RISES else cls(None, known)
        if not isinstance(allowed, tuple | list) or len(allowed) != 2:
            raise InputError(
                f"Limit {column.name!r} with {RISES!r}, {FALLS!r} or (low, high), not {allowed!r}."
            )
        low, high = (None if end is None else _read_end(column, end) for end in allowed)
        if low is not None and high is not None and _rank(column, low) > _rank(column, high):
            raise InputError(f"The range of {column.name!r} ends before it starts.")
        return cls(low, high)

    def admits(self, column: Column, value: Value) -> bool:
        if column.is_categorical and value not in column.order:  # such as "don't know"
            return self.low is None and self.high is None
        return (self.low is None or _rank(column, self.low) <= _rank(column, value)) and (
            self.high is None or _rank(column, value) <= _rank(column, self.high)
        )


def has_order(column: Column) -> bool:
    return bool(column.order) or not column.is_categorical


def _rank(column: Column, value: Any) -> Any:
    return column.order.index(value) if column.is_categorical else value


def column_moves(
    column: Column, tests: Sequence[Condition], row: Row, bounds: Bounds
) -> Iterator[Move]:
    """``tests`` are the conditions that read the column."""
    old = row[column.name]
    if column.editor == "tags":
        yield from _tag_moves(column, tests, old)
        return
    values = [
        new
        for new in _realistic_values(column, tests, row, bounds)
        if new != old and bounds.admits(column, new)
    ]
    for new, distance in zip(values, _distances(column, old, values), strict=True):
        yield Move({column.name: new}, distance)


def dummy_moves(family: Dummies, row: Row, locked: Iterable[str]) -> Iterator[Move]:
    """A dummy that the row lacks is written too, unless the others show what it holds."""
    possible = family.possible(row)
    now = {**family.cells(possible[0]), **row} if len(possible) == 1 else row
    for choice in family.choices:
        cells = {name: it for name, it in family.cells(choice).items() if now.get(name) != it}
        if cells and cells.keys().isdisjoint(locked):
            yield Move(cells, _NEW_CATEGORY)


def _read_end(column: Column, end: Any) -> Value:
    value = column.read(end)
    if column.is_categorical and value not in column.order:
        raise InputError(f"{end!r} has no place in the order of column {column.name!r}.")
    return value


def _realistic_values(
    column: Column, tests: Sequence[Condition], row: Row, bounds: Bounds
) -> list[Value]:
    """The values seen, or else those on either side of each cut and at the ends of the range."""
    if column.values or column.low is None or column.high is None:
        return list(column.values)
    values: set[Any] = {
        column.low,
        column.high,
        *(it for it in (bounds.low, bounds.high) if it is not None),
    }
    for test in tests:
        if not test.derived:
            values.update(value for cut in test.values for value in column.around(cut))
    if derived := [test for test in tests if test.derived]:
        values.update(_dates_worth_trying(column, derived, row, values))
    return sorted(value for value in values if column.low <= value <= column.high)


def _dates_worth_trying(
    column: Column, tests: Sequence[Condition], row: Row, anchors: Iterable[Any]
) -> set[Any]:
    """Each step starts from all dates so far, so that several conditions can be met at once."""
    dates = {*anchors, row[column.name]} - {None}
    for kind in (DaysBetween, Month, Weekday):
        own = [(it, it.derived) for it in tests if isinstance(it.derived, kind)]
        seen = [{column.name: date} for date in dates if column.low <= date <= column.high]
        starts = [row] if kind is DaysBetween else seen
        for test, derived in own if kind is DaysBetween else own[:1]:
            dates.update(it for start in starts for it in derived.candidates(test, column, start))
    return dates


def keeps_order(tests: Iterable[Condition], before: Row, after: Row) -> bool:
    """A visit that came after its booking is not moved before it."""

    def is_reversed(row: Any, start: str, end: str) -> bool:
        return None not in (row[start], row[end]) and row[end].date() < row[start].date()

    spans = {test.inputs for test in tests if len(test.inputs) > 1}
    return all(is_reversed(before, *span) or not is_reversed(after, *span) for span in spans)


def _tag_moves(column: Column, tests: Sequence[Condition], old: Any) -> Iterator[Move]:
    """Adds or drops as many tags at once as keeps the moves few: all of up to eight."""
    held, tested = tags_in(column, old), tags_of(tests)
    neutral = [str(tag) for tag in column.values if tag not in tested][:1]
    tried = 0
    for size in range(len(tested) + 1):
        tried += comb(len(tested), size)
        if size > 1 and tried > _MOST_TAG_MOVES:
            return
        for toggled in combinations(tested, size):
            tags = [tag for tag in held if tag not in toggled]
            tags += [tag for tag in toggled if tag not in held]
            if (tags := tags or neutral) and tags != held:  # an empty list would be a blank
                yield Move({column.name: column.join(tags)}, _NEW_CATEGORY * max(size, 1))


def _distances(column: Column, old: Value | None, values: Sequence[Value]) -> list[float]:
    """The share of the column's range that each edit moves."""
    if column.low is None or column.low == column.high:
        ranks = {value: at / len(column.order) for at, value in enumerate(column.order)}
        return [
            abs(ranks[str(old)] - ranks[str(new)]) if {old, new} <= ranks.keys() else _NEW_CATEGORY
            for new in values
        ]
    numbers = column.to_numbers(column.series([column.low, column.high, old, *values]))
    (low, high, own), news = numbers[:3], numbers[3:]
    if old is None:  # a blank is best filled from the middle of the range
        return list(_NEW_CATEGORY + abs((news - low) / (high - low) - 0.5) / 100)
    return list(abs(min(max(own, low), high) - news) / (high - low))
