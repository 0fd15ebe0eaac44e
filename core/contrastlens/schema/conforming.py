"""Reading new data as a column was in training. It is lenient: what does not fit is counted."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.schema.blanks import DEFAULT_BLANKS
from contrastlens.schema.cells import LIST_SEPARATOR, PADDING, Mask
from contrastlens.schema.description import Description
from contrastlens.schema.frames import as_categories, as_text, kind_of, typed, without_arrow
from contrastlens.schema.kinds import categorical_kinds, kind_of_value, measured_kinds
from contrastlens.schema.remembered import Facts, recall
from contrastlens.schema.spelling import match_numbers
from contrastlens.schema.texts import Settings, blank_values, read_texts
from contrastlens.schema.values import Value, format_value


@dataclass(frozen=True)
class Conformed:
    """A column of new data in the kind that was fitted, and what did not fit."""

    cells: pd.Series
    unreadable: int = 0
    unseen: int = 0
    doubts: tuple[str, ...] = ()


def conform(cells: pd.Series, column: Description) -> Conformed:
    return (_measures if column.kind in measured_kinds() else _categories)(cells, column)


def read_value(value: object, like: Description | str, purpose: str) -> Value:
    """One value of a column or a kind, perhaps typed as text. ``purpose`` ends the error."""
    column = Description("", like) if isinstance(like, str) else like
    read: Any = value
    kind = kind_of_value(value)
    if kind is None or kind.name != column.kind or kind.name == "date":  # which may need a zone
        cells = pd.Series([value], name=column.name)
        read = conform(cells, replace(column, blanks=())).cells.iloc[0]
    if pd.isna(read) or read in (np.inf, -np.inf):
        hint = "; give it a unit, as in '30 days'" if column.kind == "duration" else ""
        raise InputError(
            f"{format_value(value)!r} is no {column.kind}, so it cannot be {purpose}{hint}."
        )
    result: Value = float(read) if column.kind == "number" else read
    return result


def facts_of(cells: pd.Series) -> Facts:
    """What a column of a frame says about itself, by its dtype and by how it was read."""
    kind = measured_kinds().get(kind_of(cells))
    return {**recall(cells), **(kind.facts(without_arrow(cells)) if kind else {})}


def own_blanks(cells: pd.Series, column: Description) -> Mask:
    """Which cells of a typed column of numbers, dates or the like hold one of its own blanks."""
    kind = measured_kinds()[column.kind]
    blanks = blank_values(column.blanks, kind, second=bool(column.day_first))
    return np.isin(kind.to_numbers(cells), kind.to_numbers(pd.Series(kind.array(blanks))))


def _measures(cells: pd.Series, column: Description) -> Conformed:
    kind, given, notes = measured_kinds()[column.kind], typed(cells), Notes()
    adopted, unreadable = kind.adopt(given, facts_of(cells), column), 0
    if adopted is None:
        texts = as_text(given).rename(column.name)
        if column.kind == "number" and pd.api.types.infer_dtype(cells) == "boolean":
            texts = texts.cat.rename_categories({"True": "1", "False": "0"})
        read = read_texts(texts, Settings(like={column.name: column}), notes)
        adopted = kind.adopt(kind.typed(read), recall(read), column)
        assert adopted is not None
        unreadable = int((adopted.isna() & texts.notna() & ~texts.isin(column.blanks)).sum())
    if column.blanks:
        adopted = adopted.mask(own_blanks(adopted, column))
    doubts = [it for it in notes.sentences(only_warnings=True) if it.kind != "unreadable"]
    return Conformed(adopted.rename(column.name), unreadable, doubts=tuple(doubts))


def _categories(cells: pd.Series, column: Description) -> Conformed:
    are_numbers = kind_of(cells) == "number"
    is_exact = kind_of(cells) == "text" or cells.dtype.kind in "iu"  # a float has only 53 bits
    given = cells if is_exact else typed(cells)
    text = as_text(without_arrow(given), column.separator or LIST_SEPARATOR)
    spellings = text.cat.categories.tolist()
    known = categorical_kinds()[column.kind].respell(spellings, column, are_numbers)
    is_blank = _are_blank(spellings, known, column)
    codes = text.cat.codes.to_numpy()
    if known != spellings or is_blank.any():
        respelled = zip(known, spellings, is_blank, strict=True)
        text = as_categories(
            text, codes, [None if no else new or old for new, old, no in respelled]
        )
    is_unseen = np.array([new is None for new in known], dtype=bool) & ~is_blank
    return Conformed(in_order(text, column), unseen=int(np.append(is_unseen, False)[codes].sum()))


def in_order(text: pd.Series, column: Description) -> pd.Series:
    """Categories as the column lists them, with any others last."""
    if column.kind == "tags" or not column.values:
        return text
    present = dict.fromkeys(text.cat.categories.tolist())
    listed = list({value: None for value in column.values if value in present} | present)
    return text if listed == list(present) else text.cat.reorder_categories(listed)


def _are_blank(spellings: list[str], known: list[str | None], column: Description) -> Mask:
    """What a file's reader would make blank is blank in a frame too, unless training had it."""
    if column.edition == 1:
        return np.zeros(len(spellings), dtype=bool)
    blanks = {"", *DEFAULT_BLANKS, *column.blanks}.difference(column.values)
    by_value = match_numbers(spellings, column.blanks) if column.blanks else [None] * len(known)
    return np.array(
        [
            (new == "" and "" in blanks) or bool(number) or old.strip(PADDING) in blanks
            for old, new, number in zip(spellings, known, by_value, strict=True)
        ],
        dtype=bool,
    )
