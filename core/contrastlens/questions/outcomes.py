"""Each kind of outcome: a class, an amount, and a prediction's mistakes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition
from contrastlens.items.matrix import Mask
from contrastlens.questions.amounts import AMOUNT_KINDS, Unit, numbers_of, round_split, unit_per
from contrastlens.questions.classes import class_condition, class_names
from contrastlens.questions.focus import Focus
from contrastlens.schema import Schema
from contrastlens.schema.frames import kind_of, listing, typed
from contrastlens.schema.kinds import measured_kinds

if TYPE_CHECKING:
    from contrastlens.questions.question import Question

Fields = dict[str, Any]  # of Labelled; arrays have an entry for each row of the whole table

_MISTAKE_NAMES = {
    "all": ("mistake", "correct"),
    "misses": ("missed", "caught"),
    "false alarms": ("false alarm", "no alarm"),
}


def outcome_of(question: Question, focus: Focus) -> Fields:
    """The outcome of every row. Rows that have none leave the focus."""
    column = typed(focus.frame[question.target])
    if column.isna().all():
        raise InputError(f"Column {question.target!r} is empty, so it cannot be the target.")
    has_labels = (
        question.predicted is not None
        and column.nunique() <= 2
        and _as_labels(typed(focus.frame[question.predicted]), column) is not None
    )
    if question.positive is None and kind_of(column) in AMOUNT_KINDS and not has_labels:
        return _amount(question, column, focus)
    if question.per is not None:
        raise InputError(
            f"Only an amount can be taken per {question.per!r}; name a column of numbers, "
            "and no class."
        )
    return (_class if question.predicted is None else _mistakes)(question, column, focus)


def _class(question: Question, column: pd.Series, focus: Focus) -> Fields:
    if question.positive is None:
        raise InputError(
            f"Column {question.target!r} is no amount, so name its class of interest; it has "
            f"{listing(column.value_counts().index)}."
        )
    condition = class_condition(column, question.positive)
    if condition.operator == "=" and column.nunique() == 1 and column.hasnans:
        condition = Condition(condition.column, "not missing")  # a mark, or nothing
    is_target = condition.matches(column)
    other = None if question.against is None else class_condition(column, question.against)
    if not any(it and "missing" in it.operator for it in (condition, other)):
        focus.set_aside_blanks(column)
    if other is not None:
        is_other = other.matches(column)
        if (is_other & is_target).any():
            raise InputError(f"Some rows have both {condition} and {other}; keep the two apart.")
        focus.set_aside(~(is_target | is_other), "of other classes", question.target)
    _require_both(is_target, focus, f"has {condition}")
    target_name, other_name = class_names(condition, column[focus.mask & ~is_target])
    if other is not None:
        other_name = class_names(other, column[focus.mask & is_target])[0]
    return _classes(is_target, condition, target_name, other_name)


def _mistakes(question: Question, column: pd.Series, focus: Focus) -> Fields:
    """Misses are counted among the rows of the class, and false alarms among the others."""
    predicted = typed(focus.frame[str(question.predicted)])
    focus.set_aside_blanks(predicted)
    labels = _as_labels(predicted, column)
    if question.positive is None:
        if labels is None or question.mistakes != "all":
            raise InputError(
                f"Name the class of {question.target!r} that {question.predicted!r} predicts; it "
                f"has {listing(column.value_counts().index)}."
            )
        focus.set_aside_blanks(column)
        is_wrong = _differ(labels, column)
    else:
        actual = _class(question, column, focus)
        is_class, condition = actual["is_target"], actual["condition"]
        is_flagged = (
            _flagged(predicted, question.predicted_from, focus)
            if labels is None
            else condition.matches(labels)
        )
        is_wrong = is_flagged != is_class
        if question.mistakes != "all":
            wanted = is_class == (question.mistakes == "misses")
            name = actual["other_name" if question.mistakes == "misses" else "target_name"]
            focus.set_aside(~wanted, f"of the class “{name}”", question.target)
        elif labels is not None and condition.operator == "=":
            is_wrong = _differ(labels, column)
            if column.nunique() > 2:
                focus.say("Every wrong label is a mistake here, whatever the class.", "any class")
    names = _MISTAKE_NAMES[question.mistakes]
    _require_both(is_wrong, focus, f"is predicted wrongly by {question.predicted!r}")
    return _classes(is_wrong, Condition(str(question.predicted), "=", names[0]), *names)


def _amount(question: Question, column: pd.Series, focus: Focus) -> Fields:
    if question.against is not None:
        raise InputError("An amount has no classes to set against each other; name a class too.")
    frame, kind = focus.frame, measured_kinds()[kind_of(column)]
    amounts, unit = numbers_of(column, "an amount"), Unit.of(frame[question.target])
    focus.set_aside(np.isnan(amounts), f"with a blank {question.target!r}", question.target)
    if question.predicted is not None:
        like = Schema.of(column.to_frame(question.predicted), guess=False)
        predicted = like.conform(frame)[0][question.predicted]
        focus.set_aside_blanks(predicted)
        over = numbers_of(predicted, "a prediction of an amount") - amounts
        amounts = {"all": np.abs(over), "misses": -over, "false alarms": over}[question.mistakes]
    values, per = amounts, None
    if question.per is not None:
        per = numbers_of(typed(frame[question.per]), "what an amount is taken per")
        focus.set_aside(~(per >= 0), f"with a blank or negative {question.per!r}", question.per)
        if not per[focus.mask].any():
            raise InputError(f"Column {question.per!r} is 0 in every row{focus.where}.")
        unit = unit_per(unit, Unit.of(frame[question.per]), amounts[focus.mask], per[focus.mask])
        values = amounts / np.where(per > 0, per, np.nan)
    outcome = pd.Series(kind.array(values) if unit.is_duration else values)
    outcome.name = question.amount_name()
    if outcome[focus.mask].nunique() < 2:
        raise InputError(
            f"Every row{focus.where} has the same {outcome.name}, so there is nothing to contrast."
        )
    if question.split is not None:
        condition = class_condition(outcome, question.split)
        _require_both(condition.matches(outcome), focus, f"has {condition}")
    else:
        weights = None if focus.counts is None else focus.counts[focus.mask].astype(float)
        condition = Condition(str(outcome.name), ">", round_split(outcome[focus.mask], weights))
    split = _classes(condition.matches(outcome), condition, *class_names(condition, outcome[:0]))
    return split | {"amounts": amounts, "per": per, "unit": unit}


def _classes(is_target: Mask, condition: Condition, name: str, other: str) -> Fields:
    return {
        "is_target": is_target,
        "condition": condition,
        "target_name": name,
        "other_name": other,
    }


def _require_both(is_target: Mask, focus: Focus, predicate: str) -> None:
    among = is_target[focus.mask]
    if among.all() or not among.any():
        which = "Every" if among.any() else "No"
        raise InputError(f"{which} row{focus.where} {predicate}, so there is nothing to contrast.")


def _as_labels(predicted: pd.Series, column: pd.Series) -> pd.Series | None:
    """The predictions in the target's own kind and spelling, or None if they are chances."""
    is_number = kind_of(predicted) == "number"
    has_many = kind_of(column) == "number" and column.nunique() > 2
    if is_number and has_many and not predicted.dropna().between(0, 1).all():
        return predicted
    if is_number and predicted.nunique() > column.nunique():
        return None
    like = Schema.of(column.to_frame(predicted.name), guess=False)
    labels = like.conform(predicted.to_frame())[0].iloc[:, 0]
    is_known = labels[predicted.notna()].isin(column.dropna().unique())
    if is_number and not is_known.all():
        return None
    if not is_known.any():
        raise InputError(
            f"Column {predicted.name!r} holds neither chances nor values of {column.name!r}."
        )
    return labels


def _flagged(chances: pd.Series, threshold: float, focus: Focus) -> Mask:
    low, high = chances.min(), chances.max()
    if low < 0 or high > 100:
        raise InputError(
            f"Column {chances.name!r} runs from {low:g} to {high:g}, so it holds no chances."
        )
    cut = threshold * (100 if high > 1 else 1)
    focus.say(f"{chances.name!r} is read as a chance, which predicts the class from {cut:g}.")
    return np.asarray(chances >= cut)


def _differ(labels: pd.Series, column: pd.Series) -> Mask:
    return np.asarray(labels.astype(object).to_numpy() != column.astype(object).to_numpy())
