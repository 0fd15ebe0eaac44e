"""A model's rules, contributions and predictions as DataFrames."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from contrastlens import notebook
from contrastlens.items.conditions import EVERY_ROW, describe_briefly, format_value
from contrastlens.model.labels import Classes
from contrastlens.model.scorecard import Codes, Floats, Matcher, Rule, Scorecard
from contrastlens.wording import effect, percent, plural

if TYPE_CHECKING:
    from contrastlens.model.storage import Fitted

NO_REASON = "the starting point, which no rule outweighs"
_RULE_COLUMNS = {
    "rule": "str",
    "weight": "float64",
    "odds_multiplier": "float64",
    "support": "int64",
    "hits": "int64",
    "confidence": "float64",
}


def rule_frame(
    scorecards: Sequence[Scorecard], classes: Classes, class_rows: Sequence[int], with_base: bool
) -> pd.DataFrame:
    lines = []
    for card, code in zip(scorecards, classes.scored, strict=True):
        base = Rule((), card.base, sum(class_rows), class_rows[code])
        for rule in (base, *card.rules) if with_base else card.rules:
            text = str(rule) if rule.conditions else EVERY_ROW
            evidence = (rule.support, rule.hits, rule.hits / rule.support)
            lines.append((card.label, text, rule.weight, math.exp(rule.weight), *evidence))
    return pd.DataFrame(lines, columns=["class", *_RULE_COLUMNS]).astype(_RULE_COLUMNS)


def model_html(fitted: "Fitted", threshold: float | None) -> str:
    """For a notebook: the rules, strongest first."""
    classes, stage = fitted.classes, fitted.stages[-1]
    lines = [
        (classes.names[code], describe_briefly(rule.conditions), effect(rule.weight), rule.support,
         percent(rule.hits / rule.support), abs(rule.weight))
        for card, code in zip(stage.scorecards, classes.scored, strict=True)
        for rule in card.rules
    ]  # fmt: skip
    lines.sort(key=lambda line: -line[-1])
    titles = ["Class", "Rule", "Effect", "Training rows", "In the class"]
    table = pd.DataFrame([line[:-1] for line in lines], columns=titles)
    heading = f"A model of {plural(stage.n_rules, 'rule')}"
    if classes.positive is not None and threshold is not None:
        name, table = classes.names[classes.positive], table.drop(columns="Class")
        heading += f", which predicts {name} from a chance of {percent(threshold)}"
    return notebook.cell(heading, table, notes=fitted.notes)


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


def prediction_frame(
    matcher: Matcher,
    scorecards: Sequence[Scorecard],
    classes: Classes,
    probabilities: Floats,
    predicted: Codes,
    top_reasons: int,
) -> pd.DataFrame:
    frame = pd.DataFrame({"prediction": classes.values[predicted]})
    if classes.positive is not None:
        frame["probability"] = probabilities[:, classes.positive]
    else:
        frame["probability"] = probabilities.max(axis=1)
        for label, chances in zip(classes.labels, probabilities.T, strict=True):
            frame[f"probability_{format_value(label)}"] = chances
    for rank, reasons in enumerate(_reasons(matcher, scorecards, classes, predicted, top_reasons)):
        frame[f"reason_{rank + 1}"] = reasons
    return frame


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
    matcher: Matcher, scorecards: Sequence[Scorecard], classes: Classes, predicted: Codes, most: int
) -> list[pd.Series]:
    if not most:
        return []
    texts, names = ["", NO_REASON], classes.names
    chosen = np.zeros((most, len(predicted)), dtype=np.int32)
    chosen[0] = texts.index(NO_REASON)
    for winner in np.unique(predicted):
        rows = np.flatnonzero(predicted == winner)
        filled = np.zeros(len(rows), dtype=np.int32)
        for code, rule in rules_in_favour(scorecards, classes, winner):
            takers = np.flatnonzero(matcher.matches(rule)[rows] & (filled < most))
            chosen[filled[takers], rows[takers]] = len(texts)
            filled[takers] += 1
            texts.append(f"{rule} ({effect(rule.weight)} of {names[code]})")
    spelled = pd.array(texts, dtype="str")
    return [pd.Series(spelled.take(numbers)) for numbers in chosen]
