"""Which values of a column are meant, and what to call them and the rest."""

import operator
import re
from contextlib import suppress

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value, format_value
from contrastlens.items.cuts import cut_between
from contrastlens.items.scales import Scale
from contrastlens.schema import Schema
from contrastlens.schema.conforming import read_value
from contrastlens.schema.frames import kind_of, listing
from contrastlens.schema.spelling import is_telling, match_known

# A value, several values, a split such as "> 50", an end of a scale, FILLED or BLANK.
Values = str | tuple[str, ...]

FILLED, BLANK = "(filled in)", "(blank)"

_SPLIT = re.compile(r"\s*(<=|>=|<|>)\s*(.+)")
_COMPARISONS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt}


def spelled(given: object) -> Values:
    """A caller's value or values as text."""
    if not isinstance(given, list | tuple | set | frozenset | np.ndarray | pd.Series | pd.Index):
        return format_value(given)
    texts = [format_value(value) for value in given]
    if not texts:
        raise InputError("The list of values is empty; name at least one.")
    distinct = tuple(sorted(texts) if isinstance(given, set | frozenset) else dict.fromkeys(texts))
    return distinct[0] if len(distinct) == 1 else distinct


def as_tuple(values: Values | None) -> tuple[str, ...]:
    return (values,) if isinstance(values, str) and values else tuple(values or ())


def parse_split(positive: str) -> tuple[str, str] | None:
    """``"> 50"`` as its sign and its value."""
    split = _SPLIT.fullmatch(positive)
    return (split[1], split[2]) if split else None


def order_of(column: pd.Series) -> tuple[str, ...]:
    """The categories from low to high, if the column is a scale."""
    return Schema.of(column.to_frame())[str(column.name)].order if kind_of(column) == "text" else ()


def class_condition(column: pd.Series, given: object) -> Condition:
    """The condition that holds for these values of a typed column."""
    name, wanted = str(column.name), spelled(given)
    if isinstance(wanted, str) and kind_of(column) != "text" and (split := parse_split(wanted)):
        return _split(column, split[0], read_value(split[1], kind_of(column), "the split value"))
    known = {format_value(value): value for value in column.value_counts().index}
    if wanted in (FILLED, BLANK) and wanted not in known:
        return Condition(name, "not missing" if wanted == FILLED else "missing")
    chosen = [value for text in as_tuple(wanted) for value in _values_for(text, known, column)]
    if len(chosen := list(dict.fromkeys(chosen))) == 1:
        return Condition(name, "=", chosen[0])
    if kind_of(column) != "text":
        return Condition(name, "in", tuple(sorted(chosen)))
    order = order_of(column)
    scale = Scale(tuple(dict.fromkeys([*order, *sorted(known)])), order)
    return Condition(name, "in", scale.arranged(map(str, chosen)), scale=scale)


def class_names(condition: Condition, rest: pd.Series) -> tuple[str, str]:
    """Names that can stand alone: "bad" can, but "1" and "Yes" need their column."""
    column = condition.column
    if condition.operator in ("missing", "not missing"):
        blank, filled = f"{column} is blank", f"{column} is filled in"
        return (blank, filled) if condition.operator == "missing" else (filled, blank)
    if condition.operator in ("<=", ">"):
        opposite = Condition(column, ">" if condition.operator == "<=" else "<=", condition.value)
        return str(condition), str(opposite)
    values = [format_value(value) for value in condition.values]
    others = [format_value(value) for value in rest.dropna().unique()]
    value = " or ".join(values)
    if all(map(is_telling, [*values, *others[:1]])) and len(value) > 1:
        not_it = f"not {value}" if len(values) == 1 else f"neither {' nor '.join(values)}"
        return value, others[0] if len(others) == 1 else not_it
    if len(others) == 1:
        return f"{column} = {value}", f"{column} = {others[0]}"
    return f"{column} = {value}", f"{column} != {value}"


def _values_for(text: str, known: dict[str, Value], column: pd.Series) -> list[Value]:
    """The value with this spelling, or else those at this end of a scale."""
    (spelling,) = match_known([text], known)
    if spelling is None and kind_of(column) != "text":
        with suppress(InputError):
            spelling = format_value(read_value(text, kind_of(column), "the class"))
    if spelling is not None and spelling in known:
        return [known[spelling]]
    if kind_of(column) == "text" and (split := parse_split(text)):
        return _end_of_scale(column, *split)
    raise InputError(f"Column {column.name!r} has no value {text!r}; it has {listing(known)}.")


def _end_of_scale(column: pd.Series, sign: str, text: str) -> list[Value]:
    if not (order := order_of(column)):
        raise InputError(
            f"The values of {column.name!r} have no known order, so '{sign} {text}' means nothing; "
            "name the values, or give the column an order."
        )
    (level,) = match_known([text], order)
    if level is None:
        raise InputError(f"The scale {column.name!r} has no {text!r}; it has {listing(order)}.")
    compare, rank = _COMPARISONS[sign], order.index(level)
    if not (end := [value for place, value in enumerate(order) if compare(place, rank)]):
        raise InputError(f"No value of {column.name!r} is {sign} {level}.")
    return list(end)


def _split(column: pd.Series, sign: str, value: Value) -> Condition:
    if sign in ("<", ">="):
        # Conditions know only <= and >, so move the cut just below the value.
        below = column[column < value]
        if below.empty:
            raise InputError(f"Column {column.name!r} has nothing below {format_value(value)}.")
        value = cut_between(below.max(), value)
    return Condition(str(column.name), ">" if ">" in sign else "<=", value)
