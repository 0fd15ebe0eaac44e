"""The fewest edits to a row that change the model's prediction."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.items.conditions import Value
from contrastlens.items.matrix import Mask
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.explanation import cell_value, chance_text, conform_row, show
from contrastlens.model.inputs import Column
from contrastlens.model.scorecard import Floats, Label, Rule, decide, to_probabilities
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
    """The values worth trying in one column: the nearest for each way that the rules can react."""

    edits: list[Edit]
    distances: Floats
    shifts: NDArray[np.int8]  # options by rules: the change in the number of columns that fail


def smallest_changes(
    model: RuleClassifier,
    row: pd.DataFrame,
    locked: Iterable[str] = (),
    max_edits: int = 3,
    limit: int = 3,
) -> list[Change]:
    """Ways to change the prediction for one row by editing as few columns as possible.

    The search is exact over the categories seen in training, and over numbers and dates within
    their training range and precision. A blank may be filled in, but no value is made blank.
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

    Returns
    -------
    list of Change
        All with the same, least number of edits, nearest first. Empty if ``max_edits`` is too few.
    """
    if max_edits not in range(1, MOST_EDITS + 1) or limit < 1:
        raise InputError(f"max_edits must be from 1 to {MOST_EDITS}, and limit at least 1.")
    typed, _ = conform_row(model, row)
    fixed = [locked] if isinstance(locked, str) else list(locked)
    require_columns(fixed, [*model.fitted_.inputs, *map(str, getattr(row, "columns", ()))])
    search = _Search(model, typed, fixed, max_edits)
    for n_edits in range(1, max_edits + 1):
        changes = []
        for edits in search.flips(n_edits):
            if change := _verify(model, typed, edits, search.predicted):
                changes.append(change)
            if len(changes) == limit:
                break
        if changes:
            return changes
    return []


class _Search:
    """Scores edits by counting, for each rule, the columns on which it fails."""

    def __init__(
        self, model: RuleClassifier, typed: pd.DataFrame, locked: list[str], max_edits: int
    ) -> None:
        cards = model.scorecards_
        self._positive, self._threshold = model.fitted_.classes.positive, model.threshold_ or 0
        self.predicted = int(decide(model.predict_proba(typed), self._positive, self._threshold)[0])
        rules = [rule for card in cards for rule in card.rules]
        failures = np.zeros(len(rules), dtype=np.int8)
        for name in typed.columns:
            failures += _fails(rules, typed[name])[0]
        in_reach = np.flatnonzero(failures <= max_edits)
        owners = np.repeat(np.eye(len(cards)), [len(card.rules) for card in cards], axis=0)
        self._weights = (owners * np.array([rule.weight for rule in rules])[:, None])[in_reach]
        self._bases = np.array([card.base for card in cards])
        self._failures = failures[in_reach]
        options = (
            _options(column, [rules[position] for position in in_reach], typed)
            for column in model.columns_
            if column.name not in locked
        )
        self._columns = [column for column in options if column.edits]

    def flips(self, n_edits: int) -> Iterator[tuple[Edit, ...]]:
        """For each set of so many columns that can flip the prediction, its nearest edits."""
        found = []
        for columns in combinations(self._columns, n_edits):
            failures, distances = self._failures, np.zeros(())
            for column in columns:
                failures = failures[..., None, :] + column.shifts
                distances = distances[..., None] + column.distances
            chances = to_probabilities(
                self._bases + (failures == 0) @ self._weights, self._positive
            )
            is_flipped = decide(chances, self._positive, self._threshold) != self.predicted
            if is_flipped.any():
                # Of edits that are equally near, take the one that leaves the least doubt.
                doubt = chances[..., self.predicted]
                costs = np.where(is_flipped, distances + 1e-6 * doubt, np.inf)
                best = np.unravel_index(costs.argmin(), costs.shape)
                edits = tuple(column.edits[at] for column, at in zip(columns, best, strict=True))
                found.append((costs[best], edits))
        return (edits for _, edits in sorted(found, key=lambda pair: pair[0]))


def _options(column: Column, rules: Sequence[Rule], typed: pd.DataFrame) -> _Options:
    old = cell_value(typed, column.name)
    values = sorted(_realistic_values(column, rules), key=lambda new: _distance(column, old, new))
    dtype = "str" if column.kind == "text" else typed[column.name].dtype
    after = _fails(rules, pd.Series(values, name=column.name, dtype=dtype))
    shifts = after.astype(np.int8) - _fails(rules, typed[column.name])
    nearest: dict[bytes, int] = {}
    for position in np.flatnonzero(shifts.any(axis=1)).tolist():
        nearest.setdefault(shifts[position].tobytes(), position)
    kept = list(nearest.values())
    return _Options(
        [Edit(column.name, old, values[position]) for position in kept],
        np.array([_distance(column, old, values[position]) for position in kept]),
        shifts[kept],
    )


def _fails(rules: Sequence[Rule], cells: pd.Series) -> Mask:
    """Cells by rules: whether the rule has a condition on this column that the cell fails."""
    fails = np.zeros((len(cells), len(rules)), dtype=bool)
    for position, rule in enumerate(rules):
        for part in rule.conditions:
            if part.column == cells.name:
                fails[:, position] |= ~part.matches(cells)
    return fails


def _realistic_values(column: Column, rules: Sequence[Rule]) -> list[Value]:
    """The values seen, or else the values on either side of each cut and the ends of the range."""
    if column.values or column.low is None or column.high is None:
        return list(column.values)
    conditions = {part for rule in rules for part in rule.conditions if part.column == column.name}
    ends: list[Any] = [column.low, column.high]
    near = {value for part in conditions for cut in part.values for value in _around(cut, column)}
    return sorted(value for value in {*ends, *near} if ends[0] <= value <= ends[1])


def _around(cut: Any, column: Column) -> list[Any]:
    if column.kind == "date":
        tick = pd.Timedelta(seconds=column.step or 1)
        return [cut.floor(tick) + offset * tick for offset in (-1, 0, 1)]
    if not np.isfinite(cut):
        return []
    step = Decimal(repr(column.step))
    below = (Decimal(repr(float(cut))) / step).to_integral_value(ROUND_FLOOR)
    near = [float((below + offset) * step) for offset in (-1, 0, 1)]
    return near if step == 1 else [*near, float(cut)]  # two cuts may be less than a step apart


def _distance(column: Column, old: Any, new: Any) -> float:
    """The share of the column's range that an edit moves; a new category counts as half."""
    low: Any = column.low
    high: Any = column.high
    if low == high:
        return 0.5
    if old is None:  # a blank is best filled from the middle of the range
        return 0.5 + abs(float((new - low) / (high - low)) - 0.5) / 100
    return float(abs(min(max(old, low), high) - new) / (high - low))


def _verify(
    model: RuleClassifier, typed: pd.DataFrame, edits: tuple[Edit, ...], before: int
) -> Change | None:
    """The change as the model itself predicts it, if it does flip."""
    classes = model.fitted_.classes
    edited = typed.copy()
    for edit in edits:
        edited[edit.column] = [edit.new]
    probabilities = model.predict_proba(edited)[0]
    after = int(decide(probabilities, classes.positive, model.threshold_ or 0))
    if after == before:
        return None
    spoken_of = after if classes.positive is None else classes.positive
    probability, names = float(probabilities[spoken_of]), classes.names
    sentence = (
        f"If {' and '.join(map(str, edits))}, the model would predict {names[after]}, with the "
        f"chance of {names[spoken_of]} at {chance_text(probability, model.threshold_)}."
    )
    return Change(edits, classes.labels[after], probability, sentence)
