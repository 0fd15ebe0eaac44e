"""A fitted model as plain data, and the arithmetic from rows to scores and probabilities."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, log_expit, softmax

from contrastlens.items.conditions import Comparable, Condition, describe
from contrastlens.items.matrix import Bits, Mask, pack, unpack

Floats = NDArray[np.float64]
Codes = NDArray[np.intp]
Label = str | bool | int | float | pd.Timestamp


@dataclass(frozen=True)
class Rule:
    """Conditions that, when all hold, add ``weight`` to the log-odds of a class, or to an amount.

    Attributes
    ----------
    conditions : tuple of Condition
    weight : float
    support : int
        The training rows that match.
    hits : int
        Those of them that are in the scorecard's class.
    mean : float or None
        Their mean, in a model of an amount.
    """

    conditions: tuple[Condition, ...]
    weight: float
    support: int
    hits: int
    mean: float | None = None

    def __str__(self) -> str:
        return describe(self.conditions)


@dataclass(frozen=True)
class Scorecard:
    """The score of one class against the rest: ``base`` plus the weight of each matching rule.

    Attributes
    ----------
    label : str, bool, int, float or Timestamp
        The class, or the name of an amount.
    base : float
        The score of a row that matches no rule.
    rules : tuple of Rule
        Strongest first.
    """

    label: Label
    base: float
    rules: tuple[Rule, ...]


@dataclass(frozen=True)
class Stage:
    """The model at one size, with the threshold and the loss from inner cross-validation.

    ``is_enough`` says that it did about as well there as the full model.
    """

    scorecards: tuple[Scorecard, ...]
    threshold: float
    loss: float
    is_enough: bool

    @property
    def rules(self) -> list[Rule]:
        return [rule for card in self.scorecards for rule in card.rules]

    @property
    def n_rules(self) -> int:
        return len(self.rules)


def columns_of(*stages: Stage) -> set[str]:
    """The input columns that these models read."""
    rules = (rule for stage in stages for rule in stage.rules)
    return {name for rule in rules for part in rule.conditions for name in part.inputs}


class Matcher:
    """Applies rules to a typed frame, testing each distinct condition once."""

    def __init__(self, typed: pd.DataFrame) -> None:
        self._typed = typed
        self._cells: dict[str, Comparable] = {}
        self._passing: dict[Condition, Bits] = {}

    def passing(self, conditions: Sequence[Condition]) -> list[Bits]:
        """The rows that pass each condition, packed."""
        for part in conditions:
            if part not in self._passing:
                self._passing[part] = pack(part.passes(self._cells_of(part)))
        return [self._passing[part] for part in conditions]

    def matches(self, rule: Rule) -> Mask:
        return unpack(np.bitwise_and.reduce(self.passing(rule.conditions)), len(self._typed))

    def scores(self, scorecards: Sequence[Scorecard]) -> Floats:
        """Rows by scorecards. Weights are added in order, so a score never depends on the batch."""
        scores = np.empty((len(scorecards), len(self._typed)))
        for score, card in zip(scores, scorecards, strict=True):
            score[:] = card.base
            for rule in card.rules:
                score += rule.weight * self.matches(rule)
        return scores.T

    def _cells_of(self, condition: Condition) -> Comparable:
        name, typed = condition.column, self._typed
        if name not in self._cells:
            self._cells[name] = Comparable.of(
                typed[name] if name in typed else condition.cells_in(typed)
            )
        return self._cells[name]


def to_probabilities(scores: Floats, positive: int | None) -> Floats:
    """One column per class. ``positive`` is the class of a lone scorecard, else None."""
    if positive is None:
        return np.asarray(softmax(log_expit(scores), axis=-1))
    chance = expit(scores)
    return np.concatenate([1 - chance, chance] if positive else [chance, 1 - chance], axis=-1)


def decide(probabilities: Floats, positive: int | None, threshold: float | Floats) -> Codes:
    """The number of each row's predicted class."""
    if positive is None:
        return np.asarray(probabilities.argmax(axis=-1))
    return np.where(probabilities[..., positive] >= threshold, positive, 1 - positive)
