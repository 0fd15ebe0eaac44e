"""A condition as a rule, and in words."""

import re

from contrastlens.items.clause import Clause
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.schema.derived import Tag
from contrastlens.schema.kinds import kind_of_value
from contrastlens.schema.parsing.orders import is_grade
from contrastlens.schema.values import format_value
from contrastlens.wording import listed

_READS_AS_SYNTAX = re.compile(r' (AND|=|!=|<=|<|>|is missing|is not) |^["\s]|\s$|^$')
_MOST_MEMBERS, _MOST_LETTERS = 6, 70  # of a set that is shown whole
_BRIEF_MEMBERS, _BRIEF_LETTERS = 3, 36


def is_long(condition: Clause) -> bool:
    if condition.operator not in ("in", "not in") or _span(condition):
        return False
    members, letters = len(condition.values), sum(len(str(it)) for it in condition.values)
    return members > _MOST_MEMBERS or (members > _BRIEF_MEMBERS and letters > _MOST_LETTERS)


def as_rule(condition: Clause, names: PlainNames = REAL_NAMES, *, is_brief: bool = False) -> str:
    if isinstance(tag := condition.derived, Tag) and condition.operator == "=":
        verb = "includes" if condition.value == "yes" else "lacks"
        return f"{_quoted(names.column(tag.inputs[0]))} {verb} {_quoted(tag.tag)}"
    column, operator = _quoted(condition.title(names)), condition.operator
    if span := _span(condition):
        low, high = (end and _quoted(end) for end in span)
        if low and high:
            return f"{low} <= {column} <= {high}"
        return f"{column} >= {low}" if low else f"{column} <= {high}"
    values = _sample(condition) if is_brief else condition.values
    shown = [_quoted(format_value(value), operator in ("in", "not in")) for value in values]
    match operator:
        case "between":
            return f"{shown[0]} < {column} <= {shown[1]}"
        case "outside":
            return f"{column} outside ({shown[0]}, {shown[1]}]"
        case "in" | "not in":
            unlisted = len(condition.values) - len(shown)
            more = f" and {unlisted:,} more" if unlisted else ""
            return f"{column} {operator} {{{', '.join(shown)}{more}}}"
        case "missing" | "not missing":
            return f"{column} is {operator}"
    return f"{column} {operator} {shown[0]}"


def in_words(condition: Clause, names: PlainNames) -> str:
    if isinstance(tag := condition.derived, Tag) and condition.operator == "=":
        verb = "includes" if condition.value == "yes" else "does not include"
        return f"{names.column(tag.inputs[0])} {verb} “{tag.tag}”"
    return f"{condition.title(names)} is {_test_in_words(condition)}"


def _test_in_words(condition: Clause) -> str:
    if span := _span(condition):
        low, high = span
        if is_grade(condition.values[0]):  # "C or higher" would be taken for A to C
            low, high = condition.values[0], condition.values[-1]
        if low and high:
            return f"from “{low}” to “{high}”"
        return f"“{low}” or higher" if low else f"“{high}” or lower"
    is_quoted = condition.derived is None  # weekdays and months are no one's own text
    shown = [
        f"“{value}”"
        if is_quoted and isinstance(value, str) and not value.isdigit()
        else format_value(value)
        for value in _sample(condition)
    ]
    if condition.sources and condition.derived is None:
        shown = [condition.sources[0].with_unit(text) for text in shown]
    kind = kind_of_value(condition.values[0]) if shown else None
    at_most, above = kind.comparisons if kind else ("", "")
    match condition.operator:
        case "<=":
            return f"{at_most} {shown[0]}"
        case ">":
            return f"{above} {shown[0]}"
        case "between":
            return f"{above} {shown[0]} and {at_most} {shown[1]}"
        case "outside":
            return f"either {at_most} {shown[0]} or {above} {shown[1]}"
        case "missing":
            return "blank"
        case "not missing":
            return "filled in"
    is_among = condition.operator in ("=", "in")
    if is_long(condition) or not shown:
        count = f"{len(condition.values):,} values"
        return f"{'one' if is_among else 'none'} of {count} ({', '.join([*shown, '…'])})"
    return f"{'' if is_among else 'not '}{listed(shown, 'or')}"


def _span(condition: Clause) -> tuple[str | None, str | None] | None:
    is_set = condition.operator == "in"
    return condition.scale.span(condition.values) if condition.scale and is_set else None


def _sample(condition: Clause) -> tuple[object, ...]:
    """The members that a short label names."""
    if not is_long(condition):
        return condition.values
    sample = condition.values[:_BRIEF_MEMBERS]
    while len(sample) > 1 and sum(len(str(member)) for member in sample) > _BRIEF_LETTERS:
        sample = sample[:-1]
    return sample


def _quoted(text: str, in_set: bool = False) -> str:
    """Quotes go only where the text could be taken for part of the rule around it."""
    if _READS_AS_SYNTAX.search(text) or (in_set and re.search("[,{}]", text)):
        return '"' + text.replace('"', '""') + '"'
    return text
