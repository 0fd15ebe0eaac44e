"""Conditions for "only rows where", from what an analyst picks or types."""

import re
from dataclasses import replace

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Operator
from contrastlens.items.features import Feature, usable_features
from contrastlens.questions.classes import BLANK, FILLED, class_condition
from contrastlens.schema.frames import kind_of, require_columns, typed

_TEST = re.compile(r"\s*(<=|>=|!=|==?|<|>|not in\b|in\b|is not missing$|is missing$)\s*(.*)", re.S)
_OPPOSITES: dict[Operator, Operator] = {
    "=": "!=",
    "in": "not in",
    "<=": ">",
    ">": "<=",
    "missing": "not missing",
    "not missing": "missing",
}


def parts_of_dates(frame: pd.DataFrame) -> dict[str, Feature]:
    """Such as "month of arrival": what findings may use, rows can be chosen by."""
    dates = frame[[name for name, cells in frame.items() if kind_of(cells) == "date"]]
    features = usable_features(dates, include=list(dates.columns)) if dates.size else ()
    return {it.name: it for it in features if it.derived and it.name not in frame}


def condition_on(
    frame: pd.DataFrame, column: str, values: object, *, excludes: bool = False
) -> Condition:
    """``values`` are given like a class: one, several, ``"> 50"``, or blank or filled in."""
    if column in frame:
        condition = class_condition(typed(frame[column]), values)
    else:
        part = parts_of_dates(frame)[column]
        plain = class_condition(part.cells, values)
        condition = part.condition(plain.operator, plain.value)
    return replace(condition, operator=_OPPOSITES[condition.operator]) if excludes else condition


def read_condition(text: str, frame: pd.DataFrame) -> Condition:
    """As in ``city = Oslo``, ``age > 30``, ``city in {Oslo, Bergen}`` or ``age is missing``."""
    text = text.strip()
    columns = [*frame.columns, *parts_of_dates(frame)]
    for column in sorted(columns, key=len, reverse=True):  # a name may hold a sign itself
        if text.startswith(column) and (test := _TEST.fullmatch(text, len(column))):
            sign, value = test.groups()
            excludes = sign in ("!=", "not in")
            return condition_on(frame, column, _values(sign, value), excludes=excludes)
    if start := re.match(r"(.+?)\s*(<|>|!?=| (not )?in | is (not )?missing)", text):
        require_columns([start[1]], frame.columns)
    raise InputError(f"{text!r} is no condition; write it as in 'city = Oslo' or 'age > 30'.")


def _values(sign: str, value: str) -> object:
    if sign.endswith("missing"):
        return FILLED if "not" in sign else BLANK
    if sign.endswith("in"):
        return [_unquoted(part) for part in value.strip("{}").split(",")]
    return f"{sign} {_unquoted(value)}" if sign[0] in "<>" else _unquoted(value)


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text
