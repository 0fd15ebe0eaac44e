"""The fewest edits to a row that change the model's prediction."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.matrix import Mask
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.dummies import Dummies
from contrastlens.model.explaining.explanation import conform_row
from contrastlens.model.explaining.moves import Bounds, Move, Row, column_moves, dummy_moves
from contrastlens.model.explaining.phrases import ClassWords, chance_text, listed, show, values_of
from contrastlens.model.explaining.shapley import class_code
from contrastlens.model.explaining.subjects import families_in_use, tags_in, with_whole_families
from contrastlens.model.scorecard import Floats, Label, Rule, decide, to_probabilities
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.schema.frames import require_columns

MOST_EDITS = 4  # the search is exhaustive, so its work grows with this power


@dataclass(frozen=True)
class Edit:
    """One column's value before (None for a blank) and after."""

    column: str
    old: Value | None
    new: Value

    def __str__(self) -> str:
        return f"{self.column} were {show(self.new)} instead of {show(self.old)}"


@dataclass(frozen=True)
class Change:
    """Edits after which the model predicts ``label``.

    ``probability`` is that of the class of interest, or with several classes that of ``label``.
    """

    edits: tuple[Edit, ...]
    label: Label
    probability: float
    sentence: str


@dataclass(frozen=True, eq=False)
class _Options:
    """For some of a group's columns, the nearest move for each way that the rules can react."""

    group: tuple[str, ...]  # columns that cannot be judged apart
    n_edits: int
    moves: list[Move]
    shifts: NDArray[np.int8]  # moves by rules: the change in the number of groups that fail


def smallest_changes(
    model: RuleClassifier,
    row: pd.DataFrame,
    locked: Iterable[str] = (),
    max_edits: int = 3,
    limit: int = 3,
    *,
    wanted: object = None,
    allowed: Mapping[str, Any] | None = None,
    names: PlainNames = REAL_NAMES,
) -> list[Change]:
    """Ways to change the prediction for one row by editing as few columns as possible.

    The search is exact over the categories seen in training, and over numbers and dates within
    their training range and precision. A blank may be filled in, but no value is made blank.
    The dummy columns of one variable change together, as one edit.
    The result describes the model; it does not say what would happen in the world.

    Parameters
    ----------
    model : RuleClassifier
    row : DataFrame of one row
    locked : iterable of str
        Columns that must stay as they are.
    max_edits : int, default=3
        At most 4.
    limit : int, default=3
        The most changes to return. Each edits another set of columns.
    wanted : label, optional
        The class to reach; by default any other. A row that has it gets one change with no edits.
    allowed : dict, optional
        By column: "up", "down", or (low, high), where None leaves an end open.
    names : PlainNames, optional
        For the sentences.

    Returns
    -------
    list of Change
        All with the same, least number of edits, nearest first. Empty if ``max_edits`` is too few.
    """
    if max_edits not in range(1, MOST_EDITS + 1) or limit < 1:
        raise InputError(f"max_edits must be from 1 to {MOST_EDITS}, and limit at least 1.")
    search = _Search(model, row, locked, allowed or {}, max_edits)
    is_wanted = np.arange(len(model.classes_)) != search.predicted
    if wanted is not None:
        is_wanted = np.arange(len(is_wanted)) == class_code(model.fitted_, wanted)
    for n_edits in range(max_edits + 1):
        changes = []
        for cells in search.flips(n_edits, is_wanted):
            if change := search.verify(cells, is_wanted, names):
                changes.append(change)
            if len(changes) == limit:
                break
        if changes:
            return changes
    return []


class _Search:
    """Scores edits by counting, for each rule, the groups of columns on which it fails."""

    def __init__(
        self,
        model: RuleClassifier,
        row: pd.DataFrame,
        locked: Iterable[str],
        allowed: Mapping[str, Any],
        max_edits: int,
    ) -> None:
        self._model, self._typed = model, conform_row(model, row)[0]
        self._columns = {column.name: column for column in model.columns_}
        self._families = families_in_use(model)
        self._row = values_of(with_whole_families(self._typed, row, self._families))
        self._locked = [locked] if isinstance(locked, str) else [str(name) for name in locked]
        limits = {str(name): it for name, it in allowed.items()}
        known = [*model.fitted_.inputs, *map(str, getattr(row, "columns", ()))]
        require_columns([*self._locked, *limits], [*known, *(it.name for it in self._families)])
        self._bounds = {
            name: Bounds.read(self._columns[name], it, self._row[name])
            for name, it in limits.items()
            if name in self._columns
        }
        self.predicted = int(self._decide(model.predict_proba(self._typed))[0])

        cards = model.scorecards_
        rules = [rule for card in cards for rule in card.rules]
        groups = _groups(self._columns, rules, self._families)
        failures = np.zeros(len(rules), dtype=np.int8)
        for group in groups:
            failures += _fails(rules, group, self._typed)[0]
        in_reach = np.flatnonzero(failures <= max_edits)
        owners = np.repeat(np.eye(len(cards)), [len(card.rules) for card in cards], axis=0)
        self._weights = (owners * np.array([rule.weight for rule in rules])[:, None])[in_reach]
        self._bases = np.array([card.base for card in cards])
        self._failures, self._rules = failures[in_reach], [rules[at] for at in in_reach]
        options = (it for group in groups for it in self._options_of(group, max_edits))
        self._options = [it for it in options if it.moves]

    def flips(self, n_edits: int, is_wanted: Mask) -> Iterator[dict[str, Value]]:
        """For each set of so many columns that can flip the prediction, its nearest cells."""
        found = []
        for chosen in self._selections(n_edits):
            failures, distances = self._failures, np.zeros(())
            for options in chosen:
                failures = failures[..., None, :] + options.shifts
                distances = distances[..., None] + [move.distance for move in options.moves]
            scores = self._bases + (failures == 0) @ self._weights
            chances = to_probabilities(scores, self._model.fitted_.classes.positive)
            is_flipped = is_wanted[self._decide(chances)]
            if is_flipped.any():
                # Of edits that are equally near, take the one that leaves the least doubt.
                doubt = chances[..., ~is_wanted].sum(axis=-1)
                costs = np.where(is_flipped, distances + 1e-6 * doubt, np.inf)
                best = np.unravel_index(costs.argmin(), costs.shape)
                moves = [options.moves[at] for options, at in zip(chosen, best, strict=True)]
                found.append((costs[best], {k: v for it in moves for k, v in it.cells.items()}))
        return (cells for _, cells in sorted(found, key=lambda pair: pair[0]))

    def verify(self, cells: dict[str, Value], is_wanted: Mask, names: PlainNames) -> Change | None:
        """The change as the model itself predicts it, if it does flip."""
        classes, threshold = self._model.fitted_.classes, self._model.threshold_
        probabilities = self._model.predict_proba(self._edited([Move(cells, 0)]))[0]
        after = int(self._decide(probabilities))
        if not is_wanted[after]:
            return None
        spoken_of = after if classes.positive is None else classes.positive
        probability, words = float(probabilities[spoken_of]), ClassWords(classes, names)
        clauses = " and ".join(dict.fromkeys(self._clause(name, cells, names) for name in cells))
        opening = f"If {clauses}," if cells else "With no change at all,"
        sentence = (
            f"{opening} the model {words.predicts(after, would=True)}, with the "
            f"{words.chance_of(spoken_of)} at {chance_text(probability, threshold)}."
        )
        edits = tuple(Edit(name, self._row.get(name), new) for name, new in cells.items())
        return Change(edits, classes.labels[after], probability, sentence)

    def _decide(self, chances: Floats) -> NDArray[np.intp]:
        return decide(chances, self._model.fitted_.classes.positive, self._model.threshold_ or 0)

    def _selections(self, n_edits: int) -> Iterator[tuple[_Options, ...]]:
        for size in range(n_edits + 1):
            for chosen in combinations(self._options, size):
                is_apart = len({it.group for it in chosen}) == size
                if is_apart and sum(it.n_edits for it in chosen) == n_edits:
                    yield chosen

    def _options_of(self, group: tuple[str, ...], max_edits: int) -> Iterator[_Options]:
        if family := self._family_of(group[0]):
            if family.name not in self._locked:
                moves = list(dummy_moves(family, self._row, self._locked))
                yield self._nearest(group, 1, [it for it in moves if self._admits(it)])
            return
        free = [name for name in group if name not in self._locked]
        for size in range(1, max_edits + 1):
            for edited in combinations(free, size):
                moves = [it for order in permutations(edited) for it in self._in_turn(group, order)]
                yield self._nearest(group, size, moves)

    def _in_turn(self, group: tuple[str, ...], order: Sequence[str]) -> list[Move]:
        """Moves each column from where the earlier ones went, as linked dates need."""
        moves = [Move({}, 0.0)]
        for name in order:
            column, bounds = self._columns[name], self._bounds.get(name, Bounds())
            tests = list(dict.fromkeys(_tests(self._rules, (name,))))
            moves = [
                Move({**move.cells, **step.cells}, move.distance + step.distance)
                for move in (self._nearest(group, 1, moves).moves if moves[0].cells else moves)
                for step in column_moves(column, tests, {**self._row, **move.cells}, bounds)
            ]
            if not moves:
                break
        return moves

    def _nearest(self, group: tuple[str, ...], n_edits: int, moves: list[Move]) -> _Options:
        moves = sorted(moves, key=lambda move: move.distance)
        after = _fails(self._rules, group, self._edited(moves))
        shifts = after.astype(np.int8) - _fails(self._rules, group, self._typed)
        nearest: dict[bytes, int] = {}
        for position in np.flatnonzero(shifts.any(axis=1)).tolist():
            nearest.setdefault(shifts[position].tobytes(), position)
        kept = list(nearest.values())
        return _Options(group, n_edits, [moves[position] for position in kept], shifts[kept])

    def _edited(self, moves: Sequence[Move]) -> pd.DataFrame:
        """The row after each move."""
        edited = self._typed.iloc[[0] * len(moves)].reset_index(drop=True)
        for name in self._columns.keys() & {name for move in moves for name in move.cells}:
            values = [move.cells.get(name, self._row[name]) for move in moves]
            edited[name] = self._columns[name].series(values).array
        return edited

    def _admits(self, move: Move) -> bool:
        limited = self._bounds.keys() & move.cells.keys()
        return all(self._bounds[it].admits(self._columns[it], move.cells[it]) for it in limited)

    def _family_of(self, name: str) -> Dummies | None:
        return next((family for family in self._families if name in family.columns), None)

    def _clause(self, name: str, cells: Row, names: PlainNames) -> str:
        old, new = self._row.get(name), cells[name]
        if family := self._family_of(name):
            before, (after, *_) = (
                family.possible(self._row),
                family.possible({**self._row, **cells}),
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
        return f"{title} were {show(new)} instead of {show(old)}"


def _groups(
    names: Iterable[str], rules: Sequence[Rule], families: Sequence[Dummies]
) -> list[tuple[str, ...]]:
    """Each column alone, except the dummies of a family and dates that a condition links."""
    groups = [(name,) for name in names]
    links = [part.inputs for rule in rules for part in rule.conditions if len(part.inputs) > 1]
    for link in [*links, *(family.columns for family in families)]:
        if joined := [group for group in groups if set(group) & set(link)]:
            groups[groups.index(joined[0])] = sum(joined, ())
            groups = [group for group in groups if group not in joined[1:]]
    return groups


def _tests(rules: Sequence[Rule], group: tuple[str, ...]) -> Iterator[Condition]:
    return (it for rule in rules for it in rule.conditions if set(it.inputs) & set(group))


def _fails(rules: Sequence[Rule], group: tuple[str, ...], typed: pd.DataFrame) -> Mask:
    """Rows by rules: whether the rule has a condition on these columns that the row fails."""
    holds = {test: test.holds(typed) for test in set(_tests(rules, group))}
    fails = np.zeros((len(typed), len(rules)), dtype=bool)
    for position, rule in enumerate(rules):
        for test in holds.keys() & rule.conditions:
            fails[:, position] |= ~holds[test]
    return fails
