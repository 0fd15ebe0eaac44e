"""Columns that cannot give a general pattern: constants, ids and free text."""

import numpy as np
import pandas as pd

from contrastlens.items.cuts import Weights
from contrastlens.schema.frames import kind_of
from contrastlens.schema.kinds.identifier import MOST_GROUP_IDS
from contrastlens.schema.parsing.numbers import is_number
from contrastlens.schema.spelling import name_words
from contrastlens.schema.vocabulary import ID_WORDS

_ID_ENDINGS = frozenset({"number", "no", "nr", "num", "key", "index", "idx", "row", "serial"})
_FIRST_ROWS = 1000
_FEWEST_FOR_ID = 10
_FEWEST_FOR_COUNTER = 30


def reason_to_leave_out(
    column: pd.Series,
    *,
    is_first_of_several: bool,
    weights: Weights = None,
    may_be_id: bool = True,
) -> str | None:
    """Why a typed column should not become items, as the end of a sentence, or None."""
    kind = kind_of(column)
    if kind != "text" and _is_plainly_a_measure(column.head(_FIRST_ROWS)):
        return None  # without counting all its values
    present = column.dropna() if column.hasnans else column
    distinct = len(column.cat.categories) if kind == "text" else len(present.unique())
    rows = len(present) if weights is None else round(weights[column.notna().to_numpy()].sum())
    if distinct == 0:
        return "it is empty"
    if distinct == 1 and len(present) == len(column):
        return "it has the same value in every row"
    if distinct < _FEWEST_FOR_ID or not may_be_id:
        return None
    if kind == "text":
        return _reason_for_text(present, distinct, rows)
    if kind != "number" or not (present.to_numpy() == np.floor(present.to_numpy())).all():
        return None
    if _is_named_as_id(str(column.name), distinct, rows):
        return "it looks like an id"
    if is_first_of_several and distinct == rows and _counts_rows(present.to_numpy()):
        return "it just numbers the rows"
    return None


def _is_plainly_a_measure(start: pd.Series) -> bool:
    """It varies, so it is no constant; it repeats and has no id's name, so it numbers nothing."""
    present = start.dropna()
    is_named = not ID_WORDS.isdisjoint(name_words(str(start.name)))
    return not is_named and 1 < present.nunique() < len(present)


def _reason_for_text(present: pd.Series, distinct: int, rows: int) -> str | None:
    mostly_distinct = distinct > 2 * _FEWEST_FOR_ID and distinct > rows / 2
    if not mostly_distinct and distinct < rows:
        return None
    sample = present.head(200).tolist()
    if sum(map(is_number, sample)) > 0.8 * len(sample) and not all(map(str.isdigit, sample)):
        stray = next((text for text in present.cat.categories if not is_number(text)), None)
        return f"it holds numbers as text{f', with cells such as {stray!r}' if stray else ''}"
    words = np.mean([len(text.split()) for text in sample])
    looks_like = "free text" if words >= 3 else "an id"
    return f"it looks like {looks_like} ({distinct:,} different values in {rows:,} rows)"


def _is_named_as_id(name: str, distinct: int, rows: int) -> bool:
    words = name_words(name)
    if ID_WORDS.intersection(words):
        return distinct == rows or distinct > MOST_GROUP_IDS
    return distinct == rows and bool(words) and words[-1] in _ID_ENDINGS


def _counts_rows(numbers: np.ndarray) -> bool:
    """0 or 1, then upwards in steps of one; some rows may have been filtered out."""
    rising = len(numbers) >= _FEWEST_FOR_COUNTER and bool((numbers[1:] > numbers[:-1]).all())
    return rising and 0 <= numbers[0] <= 5 and numbers[-1] <= 1.5 * len(numbers)
