"""The fewest edits to a row that change its class, or bring its amount to a value."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Value
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.moves import Move
from contrastlens.model.explaining.options import EditableRow, Options, fails
from contrastlens.model.explaining.phrases import show
from contrastlens.model.explaining.yardsticks import leading, yardsticks_of
from contrastlens.model.scorecard import Floats, Label, Matcher
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.wording import listed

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
    """Edits after which the model predicts ``label``: a class or an amount.

    ``probability`` is that of the class of interest, or with several classes that of ``label``.
    For an amount it is None.
    """

    edits: tuple[Edit, ...]
    label: Label
    probability: float | None
    sentence: str


def smallest_changes(
    model: RuleModel,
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
    model : RuleClassifier or RuleRegressor
    row : DataFrame of one row
    locked : iterable of str
        Columns that must stay as they are.
    max_edits : int, default=3
        At most 4.
    limit : int, default=3
        The most changes to return. Each edits another set of columns.
    wanted : label or amount, optional
        The class to reach; by default any other. Or the amount to reach or pass; by default the
        mean. A row that has it gets one change with no edits.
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
    search = _EditSearch(
        model, EditableRow(model, row, locked, allowed or {}), max_edits, wanted, names
    )
    for n_edits in range(max_edits + 1):
        changes = []
        for cells in search.flips(n_edits):
            if change := search.verify(cells):
                changes.append(change)
            if len(changes) == limit:
                break
        if changes:
            return changes
    return []


class _EditSearch:
    """Scores edits by counting, for each rule, the groups of columns on which it fails."""

    def __init__(
        self, model: RuleModel, row: EditableRow, max_edits: int, wanted: object, names: PlainNames
    ) -> None:
        cards = self._cards = model.scorecards_
        self._row, self._names, self._sticks = row, names, yardsticks_of(model, names)
        self._reaches = partial(self._sticks[0].reaches, now=self._scores({}), wanted=wanted)

        rules = [rule for card in cards for rule in card.rules]
        failures = np.zeros(len(rules), dtype=np.int8)
        for group in row.groups:
            failures += fails(rules, group, row.typed)[0]
        in_reach = np.flatnonzero(failures <= max_edits)
        owners = np.repeat(np.eye(len(cards)), [len(card.rules) for card in cards], axis=0)
        self._weights = (owners * np.array([rule.weight for rule in rules])[:, None])[in_reach]
        self._bases = np.array([card.base for card in cards])
        self._failures, rules = failures[in_reach], [rules[at] for at in in_reach]
        options = (it for group in row.groups for it in row.options(rules, group, max_edits))
        self._options = [it for it in options if it.moves]

    def flips(self, n_edits: int) -> Iterator[dict[str, Value]]:
        """For each set of so many columns that can flip the prediction, its nearest cells."""
        found = []
        for chosen in self._selections(n_edits):
            failures, distances = self._failures, np.zeros(())
            for options in chosen:
                failures = failures[..., None, :] + options.shifts
                distances = distances[..., None] + [move.distance for move in options.moves]
            is_flipped, doubt = self._reaches(self._bases + (failures == 0) @ self._weights)
            if is_flipped.any():
                # Of edits that are equally near, take the one that leaves the least doubt.
                costs = np.where(is_flipped, distances + 1e-6 * doubt, np.inf)
                best = np.unravel_index(costs.argmin(), costs.shape)
                moves = [options.moves[at] for options, at in zip(chosen, best, strict=True)]
                found.append((costs[best], {k: v for it in moves for k, v in it.cells.items()}))
        return (cells for _, cells in sorted(found, key=lambda pair: pair[0]))

    def verify(self, cells: dict[str, Value]) -> Change | None:
        """The change as the model itself predicts it, if it does flip."""
        if not self._reaches(scores := self._scores(cells))[0]:
            return None
        stick = leading(self._sticks, scores)[0]
        clauses = dict.fromkeys(self._row.clause(name, cells, self._names) for name in cells)
        opening = f"If {listed(clauses)}" if cells else "With no change at all"
        sentence = f"{opening}, the model {stick.verdict(scores, would=True)}."
        edits = tuple(Edit(name, self._row.values.get(name), new) for name, new in cells.items())
        chance = None if stick.label is None else stick.value(stick.place(scores))
        return Change(edits, stick.prediction(scores), chance, sentence)

    def _scores(self, cells: Mapping[str, Value]) -> Floats:
        return np.asarray(Matcher(self._row.edited([Move(cells, 0)])).scores(self._cards)[0])

    def _selections(self, n_edits: int) -> Iterator[tuple[Options, ...]]:
        for size in range(n_edits + 1):
            for chosen in combinations(self._options, size):
                is_apart = len({it.group for it in chosen}) == size
                if is_apart and sum(it.n_edits for it in chosen) == n_edits:
                    yield chosen
