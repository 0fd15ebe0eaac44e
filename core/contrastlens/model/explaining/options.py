"""What can be done to one row, and how each rule would react."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.items.conditions import Condition, Value
from contrastlens.items.matrix import Mask
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.dummies import Dummies
from contrastlens.model.explaining.explanation import conform_row
from contrastlens.model.explaining.moves import Bounds, Move, column_moves, dummy_moves, keeps_order
from contrastlens.model.explaining.phrases import show, show_briefly, values_of
from contrastlens.model.explaining.subjects import families_in_use, tags_in, with_whole_families
from contrastlens.model.scorecard import Rule
from contrastlens.names import PlainNames
from contrastlens.schema.derived import DaysBetween, Weekday
from contrastlens.schema.frames import require_columns
from contrastlens.wording import listed, plural

Group = tuple[str, ...]  # columns that cannot be judged apart


@dataclass(frozen=True, eq=False)
class Options:
    """For some of a group's columns, the nearest move for each way that the rules can react."""

    group: Group
    n_edits: int
    moves: list[Move]
    shifts: NDArray[np.int8]  # moves by rules: the change in the number of groups that fail


class EditableRow:
    """A row, and the moves that the analyst's limits leave open to it."""

    def __init__(
        self,
        model: RuleModel,
        row: pd.DataFrame,
        locked: Iterable[str],
        allowed: Mapping[str, Any],
    ) -> None:
        self.typed = conform_row(model, row)[0]
        self._columns = {column.name: column for column in model.columns_}
        self._families = families_in_use(model)
        self.values = values_of(with_whole_families(self.typed, row, self._families))
        self._locked = [locked] if isinstance(locked, str) else [str(name) for name in locked]
        limits = {str(name): it for name, it in allowed.items()}
        known = [*model.fitted_.inputs, *map(str, getattr(row, "columns", ()))]
        require_columns([*self._locked, *limits], [*known, *(it.name for it in self._families)])
        self._bounds = {
            name: Bounds.read(self._columns[name], it, self.values[name])
            for name, it in limits.items()
            if name in self._columns
        }
        self._rules = model.fitted_.stages[-1].rules
        self.groups = _groups(self._columns, self._rules, self._families)

    def options(self, rules: Sequence[Rule], group: Group, max_edits: int) -> Iterator[Options]:
        if family := self._family_of(group[0]):
            if family.name not in self._locked:
                moves = list(dummy_moves(family, self.values, self._locked))
                yield self._nearest(rules, group, 1, [it for it in moves if self._admits(it)])
            return
        free = [name for name in group if name not in self._locked]
        for size in range(1, max_edits + 1):
            for edited in combinations(free, size):
                moves = [it for order in permutations(edited) for it in self._in_turn(rules, order)]
                yield self._nearest(rules, group, size, moves)

    def _in_turn(self, rules: Sequence[Rule], order: Sequence[str]) -> list[Move]:
        """Moves each column from where the earlier ones went, as linked dates need."""
        moves = [Move({}, 0.0)]
        for name in order:
            column, bounds = self._columns[name], self._bounds.get(name, Bounds())
            tests = list(dict.fromkeys(_tests(rules, (name,))))
            moves = [
                Move({**move.cells, **step.cells}, move.distance + step.distance)
                for move in moves
                for step in column_moves(column, tests, {**self.values, **move.cells}, bounds)
            ]
            if name != order[-1] and tests:
                edited = self.edited(moves)
                reactions = np.column_stack([test.holds(edited) for test in tests])
                moves = [moves[at] for at in _nearest_of_each(moves, reactions)]
        tests = [test for test in _tests(self._rules, tuple(order)) if len(test.inputs) > 1]
        return [it for it in moves if keeps_order(tests, self.values, {**self.values, **it.cells})]

    def _nearest(
        self, rules: Sequence[Rule], group: Group, n_edits: int, moves: list[Move]
    ) -> Options:
        after = fails(rules, group, self.edited(moves))
        shifts = after.astype(np.int8) - fails(rules, group, self.typed)
        kept = [at for at in _nearest_of_each(moves, shifts) if shifts[at].any()]
        return Options(group, n_edits, [moves[at] for at in kept], shifts[kept])

    def edited(self, moves: Sequence[Move]) -> pd.DataFrame:
        """The row after each move."""
        edited = self.typed.iloc[[0] * len(moves)].reset_index(drop=True)
        for name in self._columns.keys() & {name for move in moves for name in move.cells}:
            values = [move.cells.get(name, self.values[name]) for move in moves]
            edited[name] = self._columns[name].series(values).array
        return edited

    def _admits(self, move: Move) -> bool:
        limited = self._bounds.keys() & move.cells.keys()
        return all(self._bounds[it].admits(self._columns[it], move.cells[it]) for it in limited)

    def _family_of(self, name: str) -> Dummies | None:
        return next((family for family in self._families if name in family.columns), None)

    def clause(self, name: str, cells: Mapping[str, Value], names: PlainNames) -> str:
        old, new = self.values.get(name), cells[name]
        if family := self._family_of(name):
            before, (after, *_) = (
                family.possible(self.values),
                family.possible({**self.values, **cells}),
            )
            instead = f" instead of {family.level(before[0])}" if len(before) == 1 else ""
            return f"{names.column(family.name)} were {family.level(after)}{instead}"
        column, title = self._columns[name], names.column(name)
        if column.editor == "tags":
            had, has = tags_in(column, old), tags_in(column, new)
            gained, lost = [it for it in has if it not in had], [it for it in had if it not in has]
            halves = [f"included {listed(gained)}"] * bool(gained)
            halves += [f"did not include {listed(lost, 'or')}"] * bool(lost)
            return f"{title} {' but '.join(halves)}"
        aside = self._aside(name, cells, names)
        was = "blank" if old is None else column.with_unit(show_briefly(old))
        return f"{title} were {column.with_unit(show(new))}{aside} instead of {was}"

    def _aside(self, name: str, cells: Mapping[str, Value], names: PlainNames) -> str:
        """What the rules see in a new date."""
        after, asides = self.edited([Move(cells, 0)]), []
        for derived in dict.fromkeys(it.derived for it in _tests(self._rules, (name,))):
            if derived is None or pd.isna(value := derived.compute(after).iloc[0]):
                continue
            if isinstance(derived, Weekday):
                asides.append(f"a {value}")
            elif isinstance(derived, DaysBetween):
                is_end = name == derived.inputs[1]
                side = "after" if is_end == (value >= 0) else "before"
                other = names.column(derived.inputs[not is_end])
                asides.append(f"{plural(abs(int(value)), 'day')} {side} {other}")
        return f" ({', '.join(asides)})" if asides else ""


def _nearest_of_each(moves: Sequence[Move], reactions: NDArray[Any]) -> list[int]:
    nearest: dict[bytes, int] = {}
    for at in sorted(range(len(moves)), key=lambda at: moves[at].distance):
        nearest.setdefault(reactions[at].tobytes(), at)
    return list(nearest.values())


def _groups(
    names: Iterable[str], rules: Sequence[Rule], families: Sequence[Dummies]
) -> list[Group]:
    """Each column alone, except the dummies of a family and dates that a condition links."""
    groups: list[Group] = [(name,) for name in names]
    links = [part.inputs for rule in rules for part in rule.conditions if len(part.inputs) > 1]
    for link in [*links, *(family.columns for family in families)]:
        if joined := [group for group in groups if set(group) & set(link)]:
            groups[groups.index(joined[0])] = sum(joined, ())
            groups = [group for group in groups if group not in joined[1:]]
    return groups


def _tests(rules: Sequence[Rule], group: Group) -> Iterator[Condition]:
    return (it for rule in rules for it in rule.conditions if set(it.inputs) & set(group))


def fails(rules: Sequence[Rule], group: Group, typed: pd.DataFrame) -> Mask:
    """Rows by rules: whether the rule has a condition on these columns that the row fails."""
    holds = {test: test.holds(typed) for test in set(_tests(rules, group))}
    fails = np.zeros((len(typed), len(rules)), dtype=bool)
    for position, rule in enumerate(rules):
        for test in holds.keys() & rule.conditions:
            fails[:, position] |= ~holds[test]
    return fails
