"""Ids of rows, people and things, from which no general pattern follows."""

import numpy as np
import pandas as pd

from contrastlens.schema.kinds.base import Categorical, Floats
from contrastlens.schema.remembered import Facts
from contrastlens.schema.vocabulary import Name

MOST_GROUP_IDS = 50  # a store_id with a few values is a category, not a row's id

_FEWEST_ROWS_A_CODE = 8  # a branch has many rows, and its id is a code
_LEAST_NUMBERING = 1000  # below this, "claim_number" may count claims


class Identifier(Categorical):
    name, turn = "id", 60
    meaning = "an id, which is left out"
    merges_spellings = False
    why_useless = "it looks like an id"

    def guess_from_values(self, cells: pd.Series, rows: float) -> Facts | None:
        name = Name.of(cells.name)
        is_id, is_individual = name.says_id, name.names_individuals
        if not (is_id or is_individual or name.says_number):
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
