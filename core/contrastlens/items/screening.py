"""Columns that cannot give a general pattern: constants, ids and free text."""

import numpy as np
import pandas as pd

from contrastlens.items.cuts import Weights
from contrastlens.schema.frames import kind_of
from contrastlens.schema.kinds.identifier import MOST_GROUP_IDS
from contrastlens.schema.parsing.numbers import is_number
from contrastlens.schema.spelling import name_words
from contrastlens.schema.vocabulary import NUMBERINGS, ROW_NUMBERINGS, Name

_FIRST_ROWS = 1000
_FEWEST_FOR_ID = 10
_YEARS = range(1500, 2200)


def reason_to_leave_out(
    column: pd.Series,
    *,
    is_first_of_several: bool,
    weights: Weights = None,
    may_be_id: bool = True,
    guess: bool = True,
) -> str | None:
    """Why a typed column should not become items, as the end of a sentence, or None.

    Without ``guess`` the rules never change, so that a call keeps finding the same patterns.
    """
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
    name = Name.of(column.name) if guess else Name(tuple(name_words(str(column.name))))
    is_named = name.says_id or name.ends_in(NUMBERINGS if guess else ROW_NUMBERINGS)
    if (name.says_id and distinct > MOST_GROUP_IDS) or (is_named and distinct == rows):
        return "it looks like an id"
    numbers_rows = _behaves_as_id if guess else _counts_rows
    if distinct == rows and numbers_rows(present.to_numpy(), is_first_of_several):
        return "it just numbers the rows"
    return None


def _is_plainly_a_measure(start: pd.Series) -> bool:
    """It varies, so it is no constant; it repeats and has no id's name, so it numbers nothing."""
    present = start.dropna()
    return not Name.of(start.name).says_id and 1 < present.nunique() < len(present)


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


def _counts_rows(numbers: np.ndarray, is_first: bool) -> bool:
    """From about 0 upwards in steps of one; some rows may have been filtered out."""
    is_rising = len(numbers) >= 3 * _FEWEST_FOR_ID and bool((np.diff(numbers) > 0).all())
    return is_first and is_rising and 0 <= numbers[0] <= 5 and numbers[-1] <= 1.5 * len(numbers)


def _behaves_as_id(numbers: np.ndarray, is_first: bool) -> bool:
    """Measurements that lay so close would repeat. Ids also come first, rise, or are long."""
    low, high = np.quantile(numbers, [0.25, 0.75])
    repeats_by_luck = len(numbers) ** 2 / (4 * (high - low))
    if not repeats_by_luck >= _FEWEST_FOR_ID or {numbers.min(), numbers.max()} <= set(_YEARS):
        return False
    is_rising = (np.diff(numbers) > 0).mean() > 0.9
    return bool(sum([is_first, is_rising, numbers.min() >= 1000]) >= 2)
