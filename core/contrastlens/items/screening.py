"""Columns that cannot give a general pattern: constants, ids and free text."""

import re

import numpy as np
import pandas as pd

from contrastlens.schema.frames import kind_of

_ID_WORDS = frozenset({"id", "uid", "udi", "uuid", "guid", "unnamed", "编号", "序号"})
_ID_ENDINGS = frozenset({"number", "no", "nr", "num", "key", "index", "idx", "row", "serial"})
_FEWEST_FOR_ID = 10
_FEWEST_FOR_COUNTER = 30
_MOST_GROUP_IDS = 50  # a store_id with a few values is a category, not a row's id


def name_words(name: str) -> list[str]:
    """``PassengerId`` and ``passenger_id`` both give ``["passenger", "id"]``."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def reason_to_leave_out(column: pd.Series, *, is_first_of_several: bool) -> str | None:
    """Why a typed column should not become items, as the end of a sentence, or None."""
    kind = kind_of(column)
    present = column.dropna() if column.hasnans else column
    distinct = len(column.cat.categories) if kind == "text" else present.nunique()
    if distinct == 0:
        return "it is empty"
    if distinct == 1 and len(present) == len(column):
        return "it has the same value in every row"
    if distinct < _FEWEST_FOR_ID or kind == "date":
        return None
    if kind == "text":
        return _reason_for_text(present, distinct)
    numbers = present.to_numpy()
    if not (numbers == np.floor(numbers)).all():
        return None
    if _is_named_as_id(str(column.name), distinct, len(present)):
        return "it looks like an id"
    if is_first_of_several and _counts_rows(numbers):
        return "it just numbers the rows"
    return None


def _reason_for_text(present: pd.Series, distinct: int) -> str | None:
    mostly_distinct = distinct > 2 * _FEWEST_FOR_ID and distinct > len(present) / 2
    if not mostly_distinct and distinct < len(present):
        return None
    words = np.mean([len(text.split()) for text in present.head(200)])
    looks_like = "free text" if words >= 3 else "an id"
    return f"it looks like {looks_like} ({distinct:,} different values in {len(present):,} rows)"


def _is_named_as_id(name: str, distinct: int, rows: int) -> bool:
    words = name_words(name)
    if _ID_WORDS.intersection(words):
        return distinct == rows or distinct > _MOST_GROUP_IDS
    return distinct == rows and bool(words) and words[-1] in _ID_ENDINGS


def _counts_rows(numbers: np.ndarray) -> bool:
    """0 or 1, then upwards in steps of one; some rows may have been filtered out."""
    rising = len(numbers) >= _FEWEST_FOR_COUNTER and bool((np.diff(numbers) > 0).all())
    return rising and 0 <= numbers[0] <= 5 and numbers[-1] <= 1.5 * len(numbers)
