"""A model's rules, contributions and predictions as DataFrames."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from contrastlens import notebook
from contrastlens.items.conditions import describe_briefly, format_value
from contrastlens.model.amounts import Amount
from contrastlens.model.labels import Classes
from contrastlens.model.scorecard import Codes, Matcher, Rule, Scorecard, decide
from contrastlens.wording import effect, percent, plural

if TYPE_CHECKING:
    from contrastlens.model.storage import Fitted

NO_REASON = "the starting point, which no rule outweighs"
_FOR_CLASSES = ["class", "rule", "weight", "odds_multiplier", "support", "hits", "confidence"]
_FOR_AMOUNTS = ["rule", "weight", "support", "mean"]
_TYPES = {"rule": "str", "weight": "float", "support": "int64", "hits": "int64", "mean": "float"}


def rule_frame(fitted: "Fitted", with_base: bool) -> pd.DataFrame:
    lines, mean = [], fitted.stages[0].scorecards[0].base
    for card, code in zip(fitted.stages[-1].scorecards, fitted.outcome.scored, strict=True):
        base = Rule((), card.base, fitted.n_rows, fitted.class_rows[code], mean)
        for it in (base, *card.rules) if with_base else card.rules:
            lines.append((card.label, str(it), it.weight, it.support, it.hits, it.mean))
    frame = pd.DataFrame(lines, columns=["class", *_TYPES]).astype(_TYPES)
    if isinstance(fitted.outcome, Amount):
        return frame[_FOR_AMOUNTS]
    frame["odds_multiplier"] = frame["weight"].map(math.exp).astype(float)
    frame["confidence"] = frame["hits"] / frame["support"]
    return frame[_FOR_CLASSES]


def model_html(fitted: "Fitted", threshold: float | None) -> str:
    """For a notebook: the rules, strongest first."""
    outcome, stage = fitted.outcome, fitted.stages[-1]
    pairs = zip(stage.scorecards, outcome.scored, strict=True)
    rules = [(code, rule) for card, code in pairs for rule in card.rules]
    rules.sort(key=lambda pair: -abs(pair[1].weight))
    table = pd.DataFrame({"Rule": [describe_briefly(rule.conditions) for _, rule in rules]})
    table["Effect"] = [effect_of(rule, outcome) for _, rule in rules]
    table["Training rows"] = [rule.support for _, rule in rules]
    heading = f"A model of {plural(stage.n_rules, 'rule')}"
    if isinstance(outcome, Amount):
        table["Their mean"] = [outcome.text(rule.mean or 0) for _, rule in rules]
        heading += f", which predicts {outcome.name} from {outcome.text(stage.scorecards[0].base)}"
        return notebook.cell(heading, table, notes=fitted.notes)
    table["In the class"] = [percent(rule.hits / rule.support) for _, rule in rules]
    if outcome.positive is None or threshold is None:
        table.insert(0, "Class", [outcome.names[code] for code, _ in rules])
    else:
        name = outcome.names[outcome.positive]
        heading += f", which predicts {name} from a chance of {percent(threshold)}"
    return notebook.cell(heading, table, notes=fitted.notes)


def effect_of(rule: Rule, outcome: Classes | Amount) -> str:
    return outcome.change(rule.weight) if isinstance(outcome, Amount) else effect(rule.weight)


def contribution_frame(
    typed: pd.DataFrame, scorecards: Sequence[Scorecard], table: pd.DataFrame
) -> pd.DataFrame:
    """For each row, the lines of the rule table (with its bases) that apply to it."""
    matcher, rows = Matcher(typed), []
    for card in scorecards:
        rows.append(np.arange(len(typed)))
        rows += [np.flatnonzero(matcher.matches(rule)) for rule in card.rules]
    lines = np.repeat(np.arange(len(rows)), [len(matching) for matching in rows])
    positions = np.concatenate(rows)
    order = np.argsort(positions, kind="stable")
    frame = table.rename(columns={"weight": "contribution"}).take(lines[order])
    frame.insert(0, "row", positions[order])
    return frame.set_axis(typed.index[positions[order]].set_names([None] * typed.index.nlevels))


def amount_frame(fitted: "Fitted", matcher: Matcher, top_reasons: int) -> pd.DataFrame:
    """The reasons are the strongest rules that move a row from the base to its prediction."""
    amount, (card,) = fitted.outcome, fitted.stages[-1].scorecards
    assert isinstance(amount, Amount)
    predicted = amount.link(matcher.scores([card])[:, 0])
    frame = pd.DataFrame({"prediction": amount.source.measured.array(predicted)})

    def reasons(is_above: int) -> list[tuple[Rule, str]]:
        return [(it, amount.change(it.weight)) for it in card.rules if (it.weight > 0) == is_above]

    return frame.assign(**_reasons(matcher, (predicted >= card.base) * 1, reasons, top_reasons))


def class_frame(
    fitted: "Fitted", matcher: Matcher, threshold: float, top_reasons: int
) -> pd.DataFrame:
    classes, cards = fitted.classes, fitted.stages[-1].scorecards
    probabilities = classes.link(matcher.scores(cards))
    predicted = decide(probabilities, classes.positive, threshold)
    frame = pd.DataFrame({"prediction": classes.values[predicted]})
    if classes.positive is not None:
        frame["probability"] = probabilities[:, classes.positive]
    else:
        frame["probability"] = probabilities.max(axis=1)
        for label, chances in zip(classes.labels, probabilities.T, strict=True):
            frame[f"probability_{format_value(label)}"] = chances

    def reasons(winner: int) -> list[tuple[Rule, str]]:
        helpful, names = rules_in_favour(cards, classes, winner), classes.names
        return [(rule, f"{effect(rule.weight)} of {names[code]}") for code, rule in helpful]

    return frame.assign(**_reasons(matcher, predicted, reasons, top_reasons))


def rules_in_favour(
    scorecards: Sequence[Scorecard], classes: Classes, predicted: int
) -> list[tuple[int, Rule]]:
    """The rules that speak for a class, strongest first, then those against the other classes."""
    helpful = [
        (code, rule)
        for card, code in zip(scorecards, classes.scored, strict=True)
        for rule in card.rules
        if (rule.weight > 0) == (code == predicted)
    ]
    return sorted(helpful, key=lambda pair: (pair[0] != predicted, -abs(pair[1].weight)))


def _reasons(
    matcher: Matcher, predicted: Codes, reasons: Callable[[int], list[tuple[Rule, str]]], most: int
) -> dict[str, pd.Series]:
    """``reasons`` gives the rules that speak for a prediction, each with its effect."""
    if not most:
        return {}
    texts = ["", NO_REASON]
    chosen = np.zeros((most, len(predicted)), dtype=np.int32)
    chosen[0] = texts.index(NO_REASON)
    for winner in np.unique(predicted):
        rows = np.flatnonzero(predicted == winner)
        filled = np.zeros(len(rows), dtype=np.int32)
        for rule, its_effect in reasons(winner):
            takers = np.flatnonzero(matcher.matches(rule)[rows] & (filled < most))
            chosen[filled[takers], rows[takers]] = len(texts)
            filled[takers] += 1
            texts.append(f"{rule} ({its_effect})")
    spelled = pd.array(texts, dtype="str")
    return {f"reason_{at + 1}": pd.Series(spelled.take(it)) for at, it in enumerate(chosen)}
