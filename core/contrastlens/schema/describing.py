"""Making the description of a column from training data."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from contrastlens.notes import Notes
from contrastlens.schema.cells import LIST_SEPARATOR, PADDING
from contrastlens.schema.column import Column
from contrastlens.schema.conforming import conform, facts_of, in_order, own_blanks
from contrastlens.schema.frames import (
    as_categories,
    as_text,
    holds_lists,
    kind_of,
    typed,
    without_arrow,
)
from contrastlens.schema.kinds import all_kinds, categorical_kinds, measured_kinds
from contrastlens.schema.parsing.orders import with_rank
from contrastlens.schema.remembered import Facts, recall
from contrastlens.schema.texts import Settings, read_texts
from contrastlens.schema.unknowns import note_unknowns
from contrastlens.schema.values import format_value

MOST_LEVELS = 12  # a column of numbers with more values is an amount
_FIELDS = frozenset(field.name for field in fields(Column))


@dataclass(frozen=True, eq=False)
class Described:
    column: Column
    cells: pd.Series  # typed
    is_stated: bool = False  # whether the analyst chose the kind
    overruled: str | None = None  # the guess that this choice replaced
    notes: tuple[str, ...] = ()


def describe(
    cells: pd.Series,
    *,
    guess: bool = True,
    weights: NDArray[Any] | None = None,
    is_wanted: bool = False,
) -> Described:
    """A column's description and its typed cells.

    With ``guess``, text may turn out to be numbers, dates, tags or a scale, and numbers to be
    codes, ids or dates. A kind that the analyst stated holds. A wanted column is never an id.
    """
    notes = Notes()
    facts, cells = _facts(cells), without_arrow(cells)
    values = typed(cells)
    if guess and not recall(cells) and _is_plain_text(cells, values):
        values, read = _read_if_measured(values, notes)
        facts |= read
    elif guess and not facts and _has_long_integers(cells):
        values, facts = as_text(cells), {"kind": "code", "held_as": "number"}
    plain = kind_of(values)
    kind = facts.get("kind", plain)
    if kind not in all_kinds() or (kind if kind in measured_kinds() else "text") != plain:
        kind, facts = plain, _facts(cells, was_changed=True)
    is_stated, overruled = bool(facts.get("stated")), None
    if guess and kind in ("number", "text") and (guessed := _guess(values, facts, weights)):
        if is_stated or (is_wanted and all_kinds()[guessed[0]].why_useless):
            overruled = guessed[0]
        else:
            kind, facts = guessed[0], {**facts, **guessed[1]}
    if is_wanted and all_kinds()[kind].why_useless:
        kind = "code"
    column = _with(Column(str(cells.name), kind), facts | {"kind": kind})
    if not all_kinds()[kind].why_useless:  # whose many values nobody needs
        if plain != ("text" if column.is_categorical else kind):
            values = conform(values, replace(column, blanks=())).cells
        if column.is_categorical:
            column, values = _categories(column, values)
        else:  # what was read from text has had its unknown codes pointed out
            column = _measures(column, values, notes if guess and "kind" not in facts else None)
    column = replace(column, has_blanks=bool(values.hasnans))
    return Described(column, values, is_stated, overruled, _worth_saying(notes, column, plain))


def _with(column: Column, facts: Facts) -> Column:
    changes: dict[str, Any] = {key: facts[key] for key in facts.keys() & _FIELDS}
    changes |= {key: tuple(it) for key, it in changes.items() if isinstance(it, list)}
    return replace(column, **changes)


def _facts(cells: pd.Series, *, was_changed: bool = False) -> dict[str, Any]:
    """``was_changed`` forgets how the column was read, as it is no longer what was read."""
    facts = dict(facts_of(pd.Series(cells.array, copy=False) if was_changed else cells))
    cells = without_arrow(cells)
    if holds_lists(cells):
        return facts | {"kind": "tags", "held_as": "list", "separator": LIST_SEPARATOR}
    held = cells
    if isinstance(cells.dtype, pd.CategoricalDtype):
        held = cells.cat.categories.to_series()
        if cells.cat.ordered:
            facts.setdefault("order", with_rank(map(format_value, held.tolist())))
        if kind_of(held) == "number":
            facts["held_as"] = "number"
    if types.is_bool_dtype(held) or (held.dtype == object and types.infer_dtype(held) == "boolean"):
        facts["held_as"] = "boolean"
    return facts


def _has_long_integers(cells: pd.Series) -> bool:
    """Past 2^53 they are codes, as they are in a file."""
    return cells.dtype.kind in "iu" and bool((cells >= 2**53).any())


def _is_plain_text(cells: pd.Series, values: pd.Series) -> bool:
    is_text = cells.dtype == object or isinstance(cells.dtype, pd.StringDtype)
    return is_text and kind_of(values) == "text" and not holds_lists(cells)


def _read_if_measured(text: pd.Series, notes: Notes) -> tuple[pd.Series, Facts]:
    """Numbers and dates that pandas left as text, for one "?" or for their format."""
    spellings = text.cat.categories
    # pandas reads plain digits as numbers, so someone made these text on purpose.
    if spellings.str.contains(r"\d").any() and not spellings.str.fullmatch(r"\d+").all():
        found = Notes()
        read = read_texts(text, Settings(), found)
        if kind_of(read) != "text":
            for sentence in found.sentences(only_warnings=True):
                notes.add(sentence)
            return typed(read), recall(read)
    kept = [spelling if spelling.strip(PADDING) else None for spelling in spellings.tolist()]
    return (as_categories(text, text.cat.codes.to_numpy(), kept) if None in kept else text), {}


def _guess(
    values: pd.Series, facts: Facts, weights: NDArray[Any] | None
) -> tuple[str, Facts] | None:
    if len(facts.get("order", ())) > 2:
        return "ordered", {}
    rows = values.count() if weights is None else weights[values.notna().to_numpy()].sum()
    for name, kind in all_kinds().items():
        if (found := kind.guess_from_values(values, float(rows))) is not None:
            return name, found
    return None


def _categories(column: Column, values: pd.Series) -> tuple[Column, pd.Series]:
    described = categorical_kinds()[column.kind].describe(values, vars(column))
    column = _with(replace(column, order=()), described)
    column = replace(column, blanks=tuple(it for it in column.blanks if it not in column.values))
    if column.kind == "tags":
        return column, conform(values, column).cells
    return column, in_order(values, column)


def _measures(column: Column, values: pd.Series, notes: Notes | None) -> Column:
    if column.blanks and own_blanks(values, column).any():  # put there after reading
        column = replace(column, blanks=())
    kind, distinct = column.measured, pd.Series(values.unique())
    numbers = kind.to_numbers(distinct)
    is_finite = np.isfinite(numbers)
    if not is_finite.any():
        return column
    if notes is not None:

        def counting() -> NDArray[Any]:
            return np.bincount(pd.factorize(values, use_na_sentinel=False)[0])

        found = kind.unknowns(column.name, kind.comparable(distinct), counting)
        note_unknowns({column.name: found}, {}, notes)
    if not is_finite.all():
        distinct, numbers = distinct[is_finite], numbers[is_finite]
    low, high = (_plain(distinct.array[end]) for end in (numbers.argmin(), numbers.argmax()))
    has_levels = column.kind == "number" and len(numbers) <= MOST_LEVELS
    levels = tuple(sorted(numbers.tolist())) if has_levels else ()
    return replace(column, values=levels, low=low, high=high, step=kind.step(distinct))


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _worth_saying(notes: Notes, column: Column, plain: str) -> tuple[str, ...]:
    said = list[str](notes.sentences())
    if plain == "number" and column.kind in ("code", "date"):
        what = "codes, not amounts" if column.kind == "code" else "Unix times"
        said.append(f"The numbers of column {column.name!r} are taken as {what}.")
    return tuple(said)


def facts_to_remember(columns: Mapping[str, Column]) -> dict[str, Facts]:
    """What lets a typed frame be described again as it was."""
    profile = {"name", "values", "low", "high", "step", "has_blanks"}
    return {
        name: {key: it for key, it in vars(column).items() if key not in profile} | {"stated": True}
        for name, column in columns.items()
    }
