"""One usable column, of the table or derived from it, and the conditions that it can bear."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.items.conditions import Condition, Operator, Value, set_condition
from contrastlens.items.scales import Scale
from contrastlens.schema import Column
from contrastlens.schema.derived import Derived
from contrastlens.schema.frames import kind_of
from contrastlens.schema.kinds import measured_kinds
from contrastlens.schema.kinds.base import Floats, Measured
from contrastlens.schema.parsing.orders import calendar_order
from contrastlens.schema.spelling import by_numbers

_MOST_LEVELS = 30  # of a column whose categories are taken to be all there are
_FEWEST_ROWS = 5  # for each of them


@dataclass(frozen=True, eq=False)
class Feature:
    cells: pd.Series  # typed
    sources: tuple[Column, ...]
    derived: Derived | None = None
    scale: Scale | None = None

    @classmethod
    def of(cls, cells: pd.Series, column: Column, weights: NDArray[Any] | None) -> "Feature":
        feature = cls(cells, (column,))
        if not column.is_categorical:
            return feature
        rows = np.bincount(feature.codes + 1, weights)[1:]
        is_closed = 0 < len(rows) <= _MOST_LEVELS and rows.min() >= _FEWEST_ROWS
        levels = tuple(_in_turn(column)) if is_closed else ()
        return replace(feature, scale=Scale(levels, column.order))

    @property
    def name(self) -> str:
        return str(self.cells.name)

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.sources)

    @cached_property
    def kind(self) -> str:
        return kind_of(self.cells) if self.derived else self.sources[0].kind

    @property
    def is_categorical(self) -> bool:
        return self.kind not in measured_kinds()

    @property
    def is_ordered(self) -> bool:
        """Whether the levels start with ``order``. Any after it have no rank."""
        return bool(self.order)

    @property
    def order(self) -> tuple[str, ...]:
        return self.scale.order if self.scale else ()

    @cached_property
    def levels(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.order, *self.cells.cat.categories.tolist()]))

    @cached_property
    def codes(self) -> NDArray[np.intp]:
        """Each row's position among the levels, or -1 for a blank."""
        cells = self.cells.cat
        if len(cells.categories) < len(self.levels):  # these rows lack a step of the order
            cells = cells.set_categories(self.levels).cat
        return np.asarray(cells.codes, dtype=np.intp)

    @property
    def measured(self) -> Measured:
        return measured_kinds()[self.kind]

    @cached_property
    def numbers(self) -> Floats:
        """Numbers, dates, times or durations as numbers in the same order, with NaN for blanks."""
        return self.measured.to_numbers(self.cells)

    def cut_between(self, low: float, high: float) -> Value:
        """The plainest cut between two of ``numbers``. Towards infinity, it stays near."""
        kind, zone = self.measured, self.sources[0].zone
        choose = kind.plainest if np.isfinite([low, high]).all() else kind.cut_between
        cut: Value = choose(kind.from_number(low, zone), kind.from_number(high, zone))
        return cut

    def condition(self, operator: Operator, value: Any = None) -> Condition:
        return Condition(self.name, operator, value, self.derived, self.scale, self.sources)

    def at_most(self, cut: Value) -> Condition:
        return self.condition("<=", cut)

    def above(self, cut: Value) -> Condition:
        return self.condition(">", cut)

    def among(self, members: Iterable[Any], *, negation: bool = True) -> Condition:
        """The shortest condition that these levels meet, and no other level does."""
        chosen = set(members)
        if not self.is_categorical:
            (value,) = chosen
            return self.condition("=", value)
        like, rest = self.condition("in", ()), set(self.levels) - chosen
        is_bound = self.scale is not None and self.scale.span(chosen)
        if negation and 0 < len(rest) < len(chosen) and not is_bound:
            return set_condition(like, rest, excludes=True)
        return set_condition(like, chosen)

    def bounds(self) -> list[Condition]:
        """Of ordered categories, both sides of each step in the order."""
        order = self.order
        sides = (side for at in range(1, len(order)) for side in (order[:at], order[at:]))
        return [self.among(side, negation=False) for side in sides]

    def blank(self) -> Condition:
        return self._about_blanks("missing")

    def not_blank(self) -> Condition:
        return self._about_blanks("not missing")

    def take(self, rows: NDArray[Any]) -> "Feature":
        """Some rows, by mask or position. The levels stay."""
        return replace(self, cells=self.cells.iloc[rows])

    def _about_blanks(self, operator: Operator) -> Condition:
        if len(self.sources) > 1:
            return self.condition(operator)
        return Condition(self.inputs[0], operator, sources=self.sources)


def _in_turn(column: Column) -> Sequence[str]:
    levels = [str(value) for value in column.values]
    return levels if column.order else calendar_order(sorted(levels, key=by_numbers))
