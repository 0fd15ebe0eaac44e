"""What an explanation speaks of, and the axis on which its reasons add up.

A row's scores come to one *place* on that axis. The way there starts at what everyone expects
before seeing the row: the share of the class, or the mean.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import expit, log_expit, logit, logsumexp

from contrastlens.model.explaining.phrases import ClassWords, chance_text
from contrastlens.model.scorecard import Floats, Label, Rule
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.wording import effect, plural

if TYPE_CHECKING:
    from contrastlens.model.classifier import RuleClassifier


@dataclass(frozen=True)
class Yardstick(ABC):
    label: Label | None  # the class
    name: str
    title: str  # such as "chance of bad"
    card: int  # the scorecard that bears on it most directly
    starts: Floats = field(compare=False)  # for each scorecard, the score at which the way starts
    threshold: float | None

    closing_text = ""  # why the rules alone do not reach the place

    @property
    def start(self) -> float:
        return float(self.place(self.starts))

    def at(self, place: float) -> str:
        return self.text(self.value(place))

    @abstractmethod
    def place(self, scores: Floats) -> Floats:
        """From scores, with the scorecards along the last axis."""

    @abstractmethod
    def slopes(self, scores: Floats) -> Floats:
        """Factors by which the scores' distances from ``starts`` add up to that of the place."""

    @abstractmethod
    def value(self, place: Floats | float) -> float: ...

    @abstractmethod
    def text(self, value: float) -> str: ...

    @abstractmethod
    def effect(self, size: float) -> str:
        """What a move of this size does, wherever it starts."""

    def bearing(self, size: float) -> str:
        """``effect`` where nothing else says of what."""
        return f"{self.effect(size)} of {self.name}"

    @abstractmethod
    def evidence(self, rule: Rule) -> str: ...

    @abstractmethod
    def move(self, before: float, after: float) -> str:
        """The label of a bar between two places."""


@dataclass(frozen=True)
class Chance(Yardstick):
    """Places are the log-odds of a class. ``sign`` is -1 if the scorecard is the other class's."""

    sign: int = 1

    closing_text = "Weighed against the other classes"

    def place(self, scores: Floats) -> Floats:
        if len(self.starts) == 1:
            return self.sign * scores[..., 0]
        return np.asarray(log_expit(scores[..., self.card]) - self._rivals(scores))

    def slopes(self, scores: Floats) -> Floats:
        if len(self.starts) == 1:
            return np.full_like(scores, self.sign)
        # The place is log(own chance) - log(sum of the others'); the chain rule holds for secants.
        moved, now, then = scores - self.starts, self._rivals(scores), self._rivals(self.starts)
        of_sum = _secant(now - then, np.exp(now) - np.exp(then), np.exp(-then))
        shares = expit(self.starts)
        rivals = _secant(expit(scores) - shares, moved, shares * (1 - shares))
        own = _secant(log_expit(scores) - np.log(shares), moved, 1 - shares)
        return np.where(np.arange(len(shares)) == self.card, own, -of_sum[..., None] * rivals)

    def value(self, place: Floats | float) -> float:
        return float(expit(place))

    def text(self, value: float) -> str:
        return chance_text(value, self.threshold)

    def effect(self, size: float) -> str:
        return effect(size)

    def move(self, before: float, after: float) -> str:
        return f"{'▼' if after < before else '▲'} to {self.at(after)}"

    def evidence(self, rule: Rule) -> str:
        return f"matches {plural(rule.support, 'training row')}, {rule.hits:,} of them {self.name}"

    def _rivals(self, scores: Floats) -> Floats:
        return np.asarray(logsumexp(np.delete(log_expit(scores), self.card, axis=-1), axis=-1))


def yardsticks_of(model: "RuleClassifier", names: PlainNames = REAL_NAMES) -> list[Yardstick]:
    """One for each scorecard."""
    return [chance_of(model, code, names) for code in model.fitted_.classes.scored]


def chance_of(model: "RuleClassifier", code: int, names: PlainNames = REAL_NAMES) -> Chance:
    classes, rows = model.fitted_.classes, np.array(model.fitted_.class_rows)
    words, scored = ClassWords(classes, names), classes.scored
    starts = _starts(model, logit(rows / rows.sum())[scored])
    card, sign = (scored.index(code), 1) if code in scored else (0, -1)
    named = (classes.labels[code], words.name(code), words.chance_of(code))
    return Chance(*named, card, starts, model.threshold_, sign)


def _starts(model: "RuleClassifier", expected: Floats) -> Floats:
    """Without a rule, no column could lead away from the expected score."""
    cards = model.scorecards_
    return np.where([bool(card.rules) for card in cards], expected, [card.base for card in cards])


def _secant(rise: Floats, run: Floats, tangent: Floats | float) -> Floats:
    is_flat = np.abs(run) < 1e-9
    return np.where(is_flat, tangent, rise / np.where(is_flat, 1, run))
