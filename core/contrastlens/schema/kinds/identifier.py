"""Ids of rows, people and things, from which no general pattern follows."""

import re

import numpy as np
import pandas as pd

from contrastlens.schema.kinds.base import Categorical, Floats
from contrastlens.schema.remembered import Facts
from contrastlens.schema.spelling import name_words

ID_WORDS = frozenset({"id", "uid", "udi", "uuid", "guid", "unnamed", "编号", "序号"})
MOST_GROUP_IDS = 50  # a store_id with a few values is a category, not a row's id

_INDIVIDUALS = (
    "customer|cust|client|patient|user|member|person|employee|emp|student|subject|account|acct|"
    "order|invoice|ticket|case|claim|policy|encounter|session|transaction|respondent|household|"
    "phone|card|serial|record|loan|contract|booking"
)
_ENDINGS = "nbr|no|nr|num|number|key|ref"
_OF_INDIVIDUALS = re.compile(f"({_INDIVIDUALS})(id|code|{_ENDINGS})$")
_FEWEST_ROWS_A_CODE = 8  # a branch has many rows, and its id is a code
_LEAST_NUMBERING = 1000  # below this, "claim_number" may count claims


class Identifier(Categorical):
    name, turn = "id", 60
    meaning = "an id, which is left out"
    merges_spellings = False
    why_useless = "it looks like an id"

    def guess_from_values(self, cells: pd.Series, rows: float) -> Facts | None:
        words = name_words(str(cells.name))
        is_individual = _OF_INDIVIDUALS.search("".join(words))
        is_id = not ID_WORDS.isdisjoint(words) or (is_individual and is_individual[2] == "id")
        if not (is_id or is_individual or (words[1:] and re.fullmatch(_ENDINGS, words[-1]))):
            return None
        distinct = whole_numbers(cells)
        if len(distinct) <= MOST_GROUP_IDS:
            return None
        if not is_individual and rows >= _FEWEST_ROWS_A_CODE * len(distinct):
            return None
        is_numbering = is_id or np.median(distinct) >= _LEAST_NUMBERING
        return {"held_as": "number"} if is_numbering else None


def whole_numbers(cells: pd.Series) -> Floats:
    """The distinct values of a column that has only whole numbers, and otherwise none."""
    if cells.dtype != np.float64:
        return np.empty(0)
    distinct = np.asarray(cells.dropna().unique())
    is_whole = np.isfinite(distinct).all() and (distinct == distinct.round()).all()
    return distinct if is_whole else np.empty(0)


KIND = Identifier()
