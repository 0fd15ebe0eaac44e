"""Why one row got its prediction, in terms that need no statistics."""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate

import numpy as np
import pandas as pd

from contrastlens import notebook
from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value, describe_briefly, describe_in_words
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.phrases import OUTSIDE, as_value, scope_note, show
from contrastlens.model.explaining.reasons import (
    Reason,
    at_a_glance,
    in_sentences,
    row_reasons,
)
from contrastlens.model.explaining.shapley import mean_score
from contrastlens.model.explaining.subjects import (
    SubjectParts,
    families_in_use,
    with_whole_families,
)
from contrastlens.model.explaining.yardsticks import Yardstick, leading, yardsticks_of
from contrastlens.model.scorecard import Floats, Label, Matcher, Rule
from contrastlens.names import REAL_NAMES, PlainNames

ALL_ROWS, BEFORE_ANY_RULE, THIS_ROW = "All rows", "Starting point, before any rule", "This row"

Way = list[tuple[str, float]]  # what leads to each place; the first is the start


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
class RuleStep:
    """One bar of a waterfall: the base (with no rule), or a rule that the row matches.

    Attributes
    ----------
    rule : Rule or None
    text : str
    contribution : float
        In log-odds, or in the unit of an amount. It does not depend on the order of the steps.
    before, after : float
        The chance of the class against the rest, or the amount. The base starts from 0.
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
    """How the probability of one class comes about, or an amount.

    Attributes
    ----------
    yardstick : Yardstick
    steps : tuple of RuleStep
        The base, then the matching rules, strongest first. They add up to ``score``.
    near_misses : tuple of NearMiss
    place : float
        Where the row stands on the yardstick.
    typical_score : float or None
        The mean score of the training rows. None for a model of format 1, which has no reasons.
    reasons : tuple of Reason
        By column, from the yardstick's start to ``place``: the strongest few, then all others.
    """

    yardstick: Yardstick
    steps: tuple[RuleStep, ...]
    near_misses: tuple[NearMiss, ...]
    score: float
    place: float
    typical_score: float | None = None
    reasons: tuple[Reason, ...] = ()

    label = property(lambda self: self.yardstick.label)
    name = property(lambda self: self.yardstick.name)
    chance_of = property(lambda self: self.yardstick.title)
    chance = property(lambda self: self.steps[-1].after)  # of this class against the rest
    value = probability = property(lambda self: self.yardstick.value(self.place))

    @property
    def start_note(self) -> str:
        start = self.yardstick.at(self.yardstick.start)
        return f"The chart starts at {start}, as in all the training rows together."

    def by_rule(self) -> Way:
        scores = accumulate(step.contribution for step in self.steps)
        way = [(step.text, score) for step, score in zip(self.steps, scores, strict=True)]
        is_there = math.isclose(self.score, self.place, abs_tol=self.yardstick.negligible)
        return way if is_there else [*way, (self.yardstick.closing_text, self.place)]

    def by_column(self) -> Way:
        """For a model of format 1, by rule."""
        if self.typical_score is None:
            return self.by_rule()
        places = accumulate((it.contribution for it in self.reasons), initial=self.yardstick.start)
        return list(zip([ALL_ROWS, *(it.text for it in self.reasons)], places, strict=True))


@dataclass(frozen=True)
class RowExplanation:
    """A prediction and its reasons. All text quotes the data, so show it as plain text.

    Attributes
    ----------
    label : label
        The prediction: a class, by the model's threshold, or an amount.
    name : str
        The same as sentences name it.
    verdict, sentence : str
        The prediction in words, alone and followed by its reasons.
    waterfalls : tuple of Waterfall
        One for two classes or an amount; otherwise one per class, likeliest first.
    notes : tuple of str
        Values that were unreadable or not seen in training, and a row that the model is not about.
    """

    label: Label
    name: str
    verdict: str
    sentence: str
    waterfalls: tuple[Waterfall, ...]
    notes: tuple[str, ...]

    threshold = property(lambda self: self.waterfalls[0].yardstick.threshold)
    value = probability = property(lambda self: self.waterfalls[0].value)

    @property
    def normalising(self) -> str | None:
        """With several classes, how their chances against the rest become probabilities."""
        total = sum(waterfall.chance for waterfall in self.waterfalls)
        how = f"Each class's chance against the rest is divided by the sum of all, {total:.1%}."
        return how if len(self.waterfalls) > 1 else None

    def _repr_html_(self) -> str:
        top = self.waterfalls[0]
        way, stick = [*top.by_column(), (THIS_ROW, top.place)], top.yardstick
        places = np.array([place for _, place in way])
        shown = (places - places.min()) / (np.ptp(places) or 1)
        remarks = [stick.at(places[0]), *map(stick.move, places, places[1:-1]), stick.at(top.place)]
        bars = zip([text for text, _ in way], [shown[0], *shown], shown, remarks, strict=False)
        return notebook.cell(self.sentence, notebook.Bars(list(bars)), notes=self.notes)


def explain_row(
    model: RuleModel, row: pd.DataFrame, names: PlainNames = REAL_NAMES
) -> RowExplanation:
    """Explain the prediction for a frame of one row, such as ``X.iloc[[7]]``.

    The sentence gives reasons by column, or by rule for a model of format 1.
    """
    typed, notes = conform_row(model, row)
    scores = Matcher(typed).scores(model.scorecards_)[0]
    sticks = leading(yardsticks_of(model, names), scores)
    waterfalls = [_by_rule(model, typed, scores, it, names) for it in sticks]
    if background := model.fitted_.background:
        whole = with_whole_families(typed, row, families_in_use(model))
        parts = SubjectParts(model, background, whole, sticks[0].starts)
        reasons = [row_reasons(parts, it, whole, model.schema_, names) for it in sticks]
        for at, stick in enumerate(sticks):
            typical = mean_score(model.scorecards_[stick.card], background)
            shown = at_a_glance(reasons[at], stick)
            waterfalls[at] = replace(waterfalls[at], typical_score=typical, reasons=shown)
    else:
        met = [step.rule for step in waterfalls[0].steps if step.rule]
        reasons = [[Reason((), describe_in_words(it.conditions, names), it.weight) for it in met]]
    if not model.is_within(row)[0]:
        notes.append(f"{scope_note(model.within_, names)} {OUTSIDE}")
    top, label = sticks[0], sticks[0].prediction(scores)
    verdict = f"The model {top.verdict(scores)}."
    sentence = " ".join([verdict, *in_sentences(reasons[0], top, top.leaning(scores).item() > 0)])
    return RowExplanation(
        label, top.name_of(label), verdict, sentence, tuple(waterfalls), tuple(notes)
    )


def conform_row(model: RuleModel, row: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    typed, notes = model.conform(row)
    if len(typed) != 1:
        raise InputError(f"Pass one row, such as X.iloc[[0]], not {len(typed):,}.")
    return typed, notes


def _by_rule(
    model: RuleModel, typed: pd.DataFrame, scores: Floats, stick: Yardstick, names: PlainNames
) -> Waterfall:
    card = model.scorecards_[stick.card]

    @cache
    def check(part: Condition) -> Check:
        cell = part.cells_in(typed)
        return Check(part, as_value(cell.iloc[0]), bool(part.matches(cell)[0]))

    steps = [RuleStep(None, BEFORE_ANY_RULE, card.base, 0.0, stick.value(card.base), (), "")]
    score, misses = card.base, []
    for rule in card.rules:
        checks, evidence = tuple(map(check, rule.conditions)), stick.evidence(rule)
        text = describe_briefly(rule.conditions, names)
        failed = [check for check in checks if not check.holds]
        if not failed:
            score += rule.weight
            before, after = steps[-1].after, stick.value(score)
            steps.append(RuleStep(rule, text, rule.weight, before, after, checks, evidence))
        elif len(failed) == 1:
            had_it = stick.place(scores + rule.weight * (np.arange(len(scores)) == stick.card))
            misses.append(NearMiss(rule, text, checks, failed[0], stick.value(had_it), evidence))
    return Waterfall(stick, tuple(steps), tuple(misses), score, float(stick.place(scores)))
