"""What an explanation speaks of, and the axis on which its reasons add up.

A row's scores come to one *place* on that axis. The way there starts at what everyone expects
before seeing the row: the share of the class, or the mean. Scores always have the scorecards
along their last axis.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from scipy.special import expit, log_expit, logit, logsumexp

from contrastlens.items.matrix import Mask
from contrastlens.model.amounts import Amount
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.phrases import ClassWords, chance_text
from contrastlens.model.explaining.shapley import class_code, kept_share, mean_score
from contrastlens.model.scorecard import Codes, Floats, Label, Rule, decide
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.wording import effect, plural


@dataclass(frozen=True)
class Yardstick(ABC):
    label: Label | None  # the class
    name: str
    title: str  # such as "chance of bad"
    card: int  # the scorecard that bears on it most directly
    starts: Floats = field(compare=False)  # for each scorecard, the score at which the way starts
    threshold: float | None
    scale: float  # the size of a move that matters

    closing_text: ClassVar[str]  # why the rules alone do not reach the place

    @property
    def start(self) -> float:
        return float(self.place(self.starts))

    @property
    def negligible(self) -> float:
        """Below this, a move is only rounding."""
        return 1e-9 * self.scale

    def at(self, place: Floats | float) -> str:
        return self.text(self.value(place))

    @abstractmethod
    def place(self, scores: Floats) -> Floats: ...

    @abstractmethod
    def slopes(self, scores: Floats) -> Floats:
        """Factors by which the scores' distances from ``starts`` add up to that of the place."""

    @abstractmethod
    def leaning(self, scores: Floats) -> Floats:
        """1 if rising reasons speak for the prediction, -1 if falling ones, 0 if neither."""

    @abstractmethod
    def prediction(self, scores: Floats) -> Label:
        """Of one row."""

    @abstractmethod
    def name_of(self, outcome: Any) -> str:
        """A prediction or an actual outcome, as sentences name it."""

    @abstractmethod
    def verdict(self, scores: Floats, would: bool = False) -> str:
        """Follows "the model"."""

    @abstractmethod
    def reaches(self, scores: Floats, now: Floats, wanted: object) -> tuple[Mask, Floats]:
        """Whether scores give what is wanted of a row that has ``now``, and the doubt left."""

    @abstractmethod
    def value(self, place: Floats | float) -> float: ...

    @abstractmethod
    def text(self, value: float) -> str: ...

    @abstractmethod
    def effect(self, size: float, named: bool = False) -> str:
        """What a move of this size does, wherever it starts."""

    @abstractmethod
    def evidence(self, rule: Rule) -> str: ...

    @abstractmethod
    def move(self, before: float, after: float) -> str:
        """The label of a bar between two places."""


@dataclass(frozen=True)
class Chance(Yardstick):
    """Places are the log-odds of a class."""

    words: ClassWords = field(compare=False)

    closing_text = "Weighed against the other classes"

    def place(self, scores: Floats) -> Floats:
        if len(self.starts) == 1:
            return scores[..., 0]
        return np.asarray(log_expit(scores[..., self.card]) - self._rivals(scores))

    def slopes(self, scores: Floats) -> Floats:
        if len(self.starts) == 1:
            return np.ones_like(scores)
        # The place is log(own chance) - log(sum of the others'); the chain rule holds for secants.
        moved, now, then = scores - self.starts, self._rivals(scores), self._rivals(self.starts)
        of_sum = _secant(now - then, np.exp(now) - np.exp(then), np.exp(-then))
        shares = expit(self.starts)
        rivals = _secant(expit(scores) - shares, moved, shares * (1 - shares))
        own = _secant(log_expit(scores) - np.log(shares), moved, 1 - shares)
        return np.where(np.arange(len(shares)) == self.card, own, -of_sum[..., None] * rivals)

    def leaning(self, scores: Floats) -> Floats:
        is_own = self._codes(scores) == self.words.classes.scored[self.card]
        return np.where(is_own, 1.0, -1.0 if len(self.starts) == 1 else 0.0)

    def prediction(self, scores: Floats) -> Label:
        return self.words.classes.labels[int(self._codes(scores))]

    def name_of(self, outcome: Any) -> str:
        return self.words.name(class_code(self.words.classes, outcome))

    def verdict(self, scores: Floats, would: bool = False) -> str:
        words, end = self.words, self.at(self.place(scores))
        opening = words.predicts(int(self._codes(scores)), would)
        if would:
            return f"{opening}, with the {self.title} at {end}"
        if self.threshold is None:
            chances = words.classes.link(scores)
            second = int(np.argsort(-chances, kind="stable")[1])
            rival = f"{words.name(second)} with {chance_text(float(chances[second]))}"
            return f"{opening} with a chance of {end}; next comes {rival}"
        is_flagged = self.leaning(scores) > 0
        return (
            f"{opening}: the {'chance' if is_flagged else self.title} is "
            f"{end}, which {'reaches' if is_flagged else 'is below'} the threshold of "
            f"{100 * self.threshold:.6g}%"
        )

    def reaches(self, scores: Floats, now: Floats, wanted: object) -> tuple[Mask, Floats]:
        codes = np.arange(len(self.words.classes.labels))
        is_wanted = codes != self._codes(now)
        if wanted is not None:
            is_wanted = codes == class_code(self.words.classes, wanted)
        doubt = self.words.classes.link(scores)[..., ~is_wanted].sum(axis=-1)
        return is_wanted[self._codes(scores)], doubt

    def value(self, place: Floats | float) -> float:
        return float(expit(place))

    def text(self, value: float) -> str:
        return chance_text(value, self.threshold)

    def effect(self, size: float, named: bool = False) -> str:
        return effect(size) + f" of {self.name}" * named

    def move(self, before: float, after: float) -> str:
        return f"{'▼' if after < before else '▲'} to {self.at(after)}"

    def evidence(self, rule: Rule) -> str:
        return f"matches {plural(rule.support, 'training row')}, {rule.hits:,} of them {self.name}"

    def _codes(self, scores: Floats) -> Codes:
        classes = self.words.classes
        return decide(classes.link(scores), classes.positive, self.threshold or 0)

    def _rivals(self, scores: Floats) -> Floats:
        return np.asarray(logsumexp(np.delete(log_expit(scores), self.card, axis=-1), axis=-1))


@dataclass(frozen=True)
class Quantity(Yardstick):
    """Places are amounts in the outcome's own unit."""

    amount: Amount

    closing_text = "Kept within the range of the training rows"

    @property
    def decimals(self) -> int:
        """Of every move alike: those that give a usual amount three digits."""
        return max(2 - math.floor(math.log10(max(abs(self.start), self.scale))), 0)

    def place(self, scores: Floats) -> Floats:
        return self.amount.link(scores[..., 0])

    def slopes(self, scores: Floats) -> Floats:
        return kept_share(self.amount, scores, self.start)

    def leaning(self, scores: Floats) -> Floats:
        return np.where(self.place(scores) >= self.start, 1.0, -1.0)

    def prediction(self, scores: Floats) -> Label:
        return float(self.place(scores))

    def name_of(self, outcome: Any) -> str:
        return self.text(outcome)

    def verdict(self, scores: Floats, would: bool = False) -> str:
        what = f"{self.at(self.place(scores))} for {self.name}"
        mean = self.at(self.start)
        return f"would predict {what}" if would else f"predicts {what}, against a mean of {mean}"

    def reaches(self, scores: Floats, now: Floats, wanted: object) -> tuple[Mask, Floats]:
        goal = self.start if wanted is None else self.read(wanted)
        left = (goal - self.place(scores)) * np.sign(goal - self.place(now))
        return left <= 0, left / self.scale

    def read(self, value: object) -> float:
        """A number in the unit of the predictions, or a value as people write it."""
        if isinstance(value, int | float | np.number):
            return float(value)
        source = self.amount.source
        if self.amount.unit.is_share and str(value).endswith("%"):
            return self.read(str(value).removesuffix("%")) / 100
        return source.to_number(source.read(value))

    def value(self, place: Floats | float) -> float:
        return float(place)

    def text(self, value: float) -> str:
        return self.amount.text(value)

    def effect(self, size: float, named: bool = False) -> str:
        return self.amount.change(round(size, self.decimals))

    def move(self, before: float, after: float) -> str:
        return f"{'▼' if after < before else '▲'} {self.effect(after - before)}"

    def evidence(self, rule: Rule) -> str:
        mean = self.amount.text(rule.mean or 0, rough=True)
        return f"matches {plural(rule.support, 'training row')}, with a mean of {mean}"


def yardsticks_of(model: RuleModel, names: PlainNames = REAL_NAMES) -> list[Yardstick]:
    """One for each scorecard."""
    fitted, cards = model.fitted_, model.scorecards_
    if isinstance(outcome := fitted.outcome, Amount):
        per = f" per {names.column(outcome.per)}" if outcome.per else ""
        name = names.column(outcome.column or "the amount") + per
        start = mean_score(cards[0], fitted.background) if fitted.background else cards[0].base
        scale = max((abs(rule.weight) for rule in cards[0].rules), default=0) or 1.0
        title = f"predicted {name.removeprefix('the ')}"
        return [Quantity(None, name, title, 0, np.array([start]), None, scale, outcome)]
    words, threshold = ClassWords(outcome, names), getattr(model, "threshold_", None)
    expected = logit(np.array(fitted.class_rows) / fitted.n_rows)[outcome.scored]
    # Without a rule, no column could lead away from the expected score.
    starts = np.where([bool(card.rules) for card in cards], expected, [it.base for it in cards])
    return [
        Chance(card.label, words.name(code), words.chance_of(code), at, starts, threshold, 1, words)
        for at, (card, code) in enumerate(zip(cards, outcome.scored, strict=True))
    ]


def leading(sticks: list[Yardstick], scores: Floats) -> list[Yardstick]:
    """For one row: that of its prediction first, and then by likelihood."""
    return sorted(sticks, key=lambda it: (not it.leaning(scores), -float(it.place(scores))))


def _secant(rise: Floats, run: Floats, tangent: Floats | float) -> Floats:
    is_flat = np.abs(run) < 1e-9
    return np.where(is_flat, tangent, rise / np.where(is_flat, 1, run))
