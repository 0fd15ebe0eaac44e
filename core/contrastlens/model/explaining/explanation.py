"""Why one row got its prediction, in terms that need no statistics."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value, describe_in_words, format_value
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.frames import rules_in_favour
from contrastlens.model.scorecard import Floats, Label, Matcher, Rule, decide, to_probabilities


@dataclass(frozen=True)
class Check:
    """One condition beside the row's own value, which is None for a blank."""

    condition: Condition
    value: Value | None
    holds: bool

    @property
    def shown_value(self) -> str:
        return show(self.value)


@dataclass(frozen=True)
class Step:
    """One bar of a waterfall: the base (with no rule), or a rule that the row matches.

    Attributes
    ----------
    rule : Rule or None
    text : str
    contribution : float
        In log-odds. Unlike ``before`` and ``after``, it does not depend on the order of the steps.
    before, after : float
        The chance of the class. The base starts from 0.
    checks : tuple of Check
    evidence : str
        Such as "matches 84 training rows, 71 of them bad".
    """

    rule: Rule | None
    text: str
    contribution: float
    before: float
    after: float
    checks: tuple[Check, ...]
    evidence: str

    @property
    def odds_multiplier(self) -> float:
        return math.exp(self.contribution)


@dataclass(frozen=True)
class NearMiss:
    """A rule that the row misses by one condition, ``failed``.

    ``probability`` is that of the class had this rule matched too, all others staying as they are.
    """

    rule: Rule
    text: str
    checks: tuple[Check, ...]
    failed: Check
    probability: float
    evidence: str


@dataclass(frozen=True)
class Waterfall:
    """How the probability of one class comes about.

    Attributes
    ----------
    label : label
    name : str
    steps : tuple of Step
        The base, then the matching rules, strongest first.
    score : float
        The sum of the contributions.
    chance : float
        Where the steps end: this class against the rest.
    probability : float
        The same for two classes. With more, ``chance`` divided by the sum over all classes.
    near_misses : tuple of NearMiss
    """

    label: Label
    name: str
    steps: tuple[Step, ...]
    score: float
    chance: float
    probability: float
    near_misses: tuple[NearMiss, ...]


@dataclass(frozen=True)
class RowExplanation:
    """A prediction and its reasons. All text quotes the data, so show it as plain text.

    Attributes
    ----------
    label : label
        The prediction, by the model's threshold.
    name : str
        The same as sentences name it.
    probability : float
        Of the class of interest; with several classes, of the predicted one.
    threshold : float or None
    sentence : str
    waterfalls : tuple of Waterfall
        One for two classes; otherwise one per class, likeliest first.
    normalising : str or None
        With several classes, how their chances become probabilities.
    notes : tuple of str
        Values that were unreadable or not seen in training.
    """

    label: Label
    name: str
    probability: float
    threshold: float | None
    sentence: str
    waterfalls: tuple[Waterfall, ...]
    normalising: str | None
    notes: tuple[str, ...]


def explain_row(model: RuleClassifier, row: pd.DataFrame) -> RowExplanation:
    """Explain the prediction for a frame of one row, such as ``X.iloc[[7]]``."""
    typed, notes = conform_row(model, row)
    classes, matcher = model.fitted_.classes, Matcher(typed)
    scores = matcher.scores(model.scorecards_)[0]
    probabilities = to_probabilities(scores, classes.positive)
    predicted = int(decide(probabilities, classes.positive, model.threshold_ or 0))
    waterfalls = [_waterfall(model, typed, scores, card) for card in range(len(scores))]
    waterfalls.sort(key=lambda waterfall: -waterfall.probability)
    sentence = " ".join(
        [_verdict(model, waterfalls, predicted), *_reasons(model, matcher, predicted)]
    )
    return RowExplanation(
        classes.labels[predicted],
        classes.names[predicted],
        waterfalls[0].probability,
        model.threshold_,
        sentence,
        tuple(waterfalls),
        _normalising(waterfalls) if classes.positive is None else None,
        tuple(notes),
    )


def conform_row(model: RuleClassifier, row: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    typed, notes = model.conform(row)
    if len(typed) != 1:
        raise InputError(f"Pass one row, such as X.iloc[[0]], not {len(typed):,}.")
    return typed, notes


def cell_value(typed: pd.DataFrame, column: str) -> Value | None:
    value: Any = typed[column].iloc[0]
    if pd.isna(value):
        return None
    return value if isinstance(value, str | pd.Timestamp) else float(value)


def show(value: Value | None) -> str:
    return "blank" if value is None else format_value(value)


def chance_text(chance: float, beside: float | None = None) -> str:
    """A chance that never rounds to certainty, nor onto a threshold that it differs from."""
    if beside is None or not 0 < beside < 1 or abs(chance - beside) > 0.01:
        return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"
    for decimals in range(7):
        rounded = round(100 * chance, decimals)
        if np.sign(rounded - round(100 * beside, 9)) == np.sign(chance - beside):
            break
    return f"{rounded:.{decimals}f}%"


def _waterfall(model: RuleClassifier, typed: pd.DataFrame, scores: Floats, index: int) -> Waterfall:
    classes, card = model.fitted_.classes, model.scorecards_[index]
    code, rows = classes.scored[index], model.fitted_.class_rows
    name = classes.names[code]

    def probability(change: float) -> float:
        changed = scores + change * (np.arange(len(scores)) == index)
        return float(to_probabilities(changed, classes.positive)[code])

    overall = f"of all {sum(rows):,} training rows, {rows[code]:,} are {name}"
    start = "Starting point, before any rule"
    steps = [Step(None, start, card.base, 0.0, float(expit(card.base)), (), overall)]
    score, misses = card.base, []
    for rule in card.rules:
        checks = tuple(
            Check(part, cell_value(typed, part.column), bool(part.matches(typed[part.column])[0]))
            for part in rule.conditions
        )
        failed = [check for check in checks if not check.holds]
        noun = "row" if rule.support == 1 else "rows"
        evidence = f"matches {rule.support:,} training {noun}, {rule.hits:,} of them {name}"
        if not failed:
            score += rule.weight
            before, after = steps[-1].after, float(expit(score))
            steps.append(Step(rule, str(rule), rule.weight, before, after, checks, evidence))
        elif len(failed) == 1:
            had_it = probability(rule.weight)
            misses.append(NearMiss(rule, str(rule), checks, failed[0], had_it, evidence))
    chance = steps[-1].after
    return Waterfall(card.label, name, tuple(steps), score, chance, probability(0), tuple(misses))


def _verdict(model: RuleClassifier, waterfalls: list[Waterfall], predicted: int) -> str:
    top, threshold = waterfalls[0], model.threshold_
    opening = f"The model predicts {model.class_names_[predicted]}"
    if threshold is None:
        second = waterfalls[1]
        return (
            f"{opening} with a chance of {chance_text(top.probability)}; next comes {second.name} "
            f"with {chance_text(second.probability)}."
        )
    side = "reaches" if predicted == model.fitted_.classes.positive else "is below"
    return (
        f"{opening}: the chance of {top.name} is {chance_text(top.probability, threshold)}, which "
        f"{side} the threshold of {100 * threshold:.6g}%."
    )


def _reasons(model: RuleClassifier, matcher: Matcher, predicted: int) -> Iterator[str]:
    classes, cards = model.fitted_.classes, model.scorecards_
    if not any(matcher.matches(rule)[0] for card in cards for rule in card.rules):
        yield "No rule applies to this row, so it stays at the starting point."
        return
    helpful = [
        (code, rule)
        for code, rule in rules_in_favour(cards, classes, predicted)
        if matcher.matches(rule)[0]
    ]
    if not helpful:
        yield "The rules that apply point the other way, but not strongly enough."
    openings = ("The main reason is that", "Another is that")
    for opening, (code, rule) in zip(openings, helpful, strict=False):
        is_indirect = classes.positive is None and code != predicted
        aside = f", which speaks against {classes.names[code]}" if is_indirect else ""
        yield f"{opening} {describe_in_words(rule.conditions)}{aside}."


def _normalising(waterfalls: list[Waterfall]) -> str:
    top, total = waterfalls[0], sum(waterfall.chance for waterfall in waterfalls)
    return (
        f"Each class is first scored against the rest. Those chances add up to {total:.1%}, so "
        f"each is divided by that sum: for {top.name}, {top.chance:.1%} becomes "
        f"{top.probability:.1%}."
    )
