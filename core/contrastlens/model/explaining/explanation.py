"""Why one row got its prediction, in terms that need no statistics."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit

from contrastlens import notebook
from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value, describe_briefly, describe_in_words
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.phrases import ClassWords, as_value, chance_text, show
from contrastlens.model.explaining.reasons import (
    Reason,
    at_a_glance,
    in_sentences,
    row_reasons,
    start_note,
)
from contrastlens.model.explaining.shapley import mean_score
from contrastlens.model.explaining.subjects import families_in_use, with_whole_families
from contrastlens.model.frames import rules_in_favour
from contrastlens.model.scorecard import Floats, Label, Matcher, Rule, decide, to_probabilities
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.wording import plural

TYPICAL_ROW = "A typical row"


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
    chance_of : str
        Such as "chance of bad".
    typical_score : float or None
        The mean log-odds of the training rows. None for a model of format 1, which has no reasons.
    reasons : tuple of Reason
        By column, from the typical row to ``score``: the strongest few, then all others as one.
    start_note : str
        What the typical row is, and how its chance differs from the share of the class.
    """

    label: Label
    name: str
    steps: tuple[Step, ...]
    score: float
    chance: float
    probability: float
    near_misses: tuple[NearMiss, ...]
    chance_of: str = ""
    typical_score: float | None = None
    reasons: tuple[Reason, ...] = ()
    start_note: str = ""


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

    def _repr_html_(self) -> str:
        top = self.waterfalls[0]
        moves: Sequence[Step | Reason]
        if top.typical_score is None:
            first, start, moves = top.steps[0].text, top.steps[0].after, top.steps[1:]
        else:
            first, start, moves = TYPICAL_ROW, float(expit(top.typical_score)), top.reasons
        bars = [
            (first, start, start, chance_text(start)),
            *((it.text, it.before, it.after, f"to {chance_text(it.after)}") for it in moves),
            (f"This row's {top.chance_of}", top.chance, top.chance, chance_text(top.chance)),
        ]
        notes = filter(None, [top.start_note, self.normalising, *self.notes])
        return notebook.cell(self.sentence, notebook.Bars(bars), notes=notes)


def explain_row(
    model: RuleClassifier, row: pd.DataFrame, names: PlainNames = REAL_NAMES
) -> RowExplanation:
    """Explain the prediction for a frame of one row, such as ``X.iloc[[7]]``.

    The sentence gives reasons by column, or by rule for a model of format 1.
    """
    typed, notes = conform_row(model, row)
    classes, matcher = model.fitted_.classes, Matcher(typed)
    words = ClassWords(classes, names)
    scores = matcher.scores(model.scorecards_)[0]
    probabilities = to_probabilities(scores, classes.positive)
    predicted = int(decide(probabilities, classes.positive, model.threshold_ or 0))
    waterfalls = [_by_rule(model, typed, scores, card, words) for card in range(len(scores))]
    if background := model.fitted_.background:
        whole = with_whole_families(typed, row, families_in_use(model))
        columns = {column.name: column for column in model.columns_}
        reasons = [row_reasons(it, background, whole, columns, names) for it in model.scorecards_]
        for index, card in enumerate(model.scorecards_):
            typical = mean_score(card, background)
            waterfalls[index] = replace(
                waterfalls[index],
                typical_score=typical,
                reasons=at_a_glance(reasons[index], typical),
                start_note=start_note(model, index, typical, words),
            )
        index = predicted if classes.positive is None else 0
        why = in_sentences(reasons[index], is_upwards=classes.scored[index] == predicted)
    else:
        why = _rules_in_sentences(model, matcher, predicted, words)
    waterfalls.sort(key=lambda waterfall: -waterfall.probability)
    return RowExplanation(
        classes.labels[predicted],
        words.name(predicted),
        waterfalls[0].probability,
        model.threshold_,
        " ".join([_verdict(model, waterfalls, predicted, words), *why]),
        tuple(waterfalls),
        _normalising(waterfalls) if classes.positive is None else None,
        tuple(notes),
    )


def conform_row(model: RuleClassifier, row: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    typed, notes = model.conform(row)
    if len(typed) != 1:
        raise InputError(f"Pass one row, such as X.iloc[[0]], not {len(typed):,}.")
    return typed, notes


def evidence_of(rule: Rule, class_name: str) -> str:
    return f"matches {plural(rule.support, 'training row')}, {rule.hits:,} of them {class_name}"


def _by_rule(
    model: RuleClassifier, typed: pd.DataFrame, scores: Floats, index: int, words: ClassWords
) -> Waterfall:
    classes, card = model.fitted_.classes, model.scorecards_[index]
    code, rows = classes.scored[index], model.fitted_.class_rows
    name = words.name(code)

    def probability(change: float) -> float:
        changed = scores + change * (np.arange(len(scores)) == index)
        return float(to_probabilities(changed, classes.positive)[code])

    @cache
    def check(part: Condition) -> Check:
        cell = part.cells_in(typed)
        return Check(part, as_value(cell.iloc[0]), bool(part.matches(cell)[0]))

    overall = f"of all {sum(rows):,} training rows, {rows[code]:,} are {name}"
    start = "Starting point, before any rule"
    steps = [Step(None, start, card.base, 0.0, float(expit(card.base)), (), overall)]
    score, misses = card.base, []
    for rule in card.rules:
        checks, evidence = tuple(map(check, rule.conditions)), evidence_of(rule, name)
        text = describe_briefly(rule.conditions, words.names)
        failed = [check for check in checks if not check.holds]
        if not failed:
            score += rule.weight
            before, after = steps[-1].after, float(expit(score))
            steps.append(Step(rule, text, rule.weight, before, after, checks, evidence))
        elif len(failed) == 1:
            had_it = probability(rule.weight)
            misses.append(NearMiss(rule, text, checks, failed[0], had_it, evidence))
    ends = (score, steps[-1].after, probability(0))
    return Waterfall(card.label, name, tuple(steps), *ends, tuple(misses), words.chance_of(code))


def _verdict(
    model: RuleClassifier, waterfalls: list[Waterfall], predicted: int, words: ClassWords
) -> str:
    top, threshold = waterfalls[0], model.threshold_
    opening = f"The model {words.predicts(predicted)}"
    if threshold is None:
        second = waterfalls[1]
        return (
            f"{opening} with a chance of {chance_text(top.probability)}; next comes {second.name} "
            f"with {chance_text(second.probability)}."
        )
    is_positive = predicted == model.fitted_.classes.positive
    chance = "chance" if is_positive and words.names.target else top.chance_of
    return (
        f"{opening}: the {chance} is {chance_text(top.probability, threshold)}, which "
        f"{'reaches' if is_positive else 'is below'} the threshold of {100 * threshold:.6g}%."
    )


def _rules_in_sentences(
    model: RuleClassifier, matcher: Matcher, predicted: int, words: ClassWords
) -> Iterator[str]:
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
        aside = f", which speaks against {words.name(code)}" if is_indirect else ""
        yield f"{opening} {describe_in_words(rule.conditions, words.names)}{aside}."


def _normalising(waterfalls: list[Waterfall]) -> str:
    top, total = waterfalls[0], sum(waterfall.chance for waterfall in waterfalls)
    return (
        f"Each class is first scored against the rest. Those chances add up to {total:.1%}, so "
        f"each is divided by that sum: for {top.name}, {top.chance:.1%} becomes "
        f"{top.probability:.1%}."
    )
