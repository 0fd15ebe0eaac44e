"""Categories kept exactly as written, and numbers that only name something."""

import numpy as np
import pandas as pd

from contrastlens.schema.kinds.base import Categorical
from contrastlens.schema.kinds.identifier import whole_numbers
from contrastlens.schema.remembered import Facts
from contrastlens.schema.strays import FEW
from contrastlens.schema.vocabulary import CODES, Name


class Code(Categorical):
    name, turn = "code", 70
    meaning = "categories kept as written: 007, A and a, NA"
    merges_spellings = False

    def guess_from_values(self, cells: pd.Series, rows: float) -> Facts | None:
        name = Name.of(cells.name)
        is_named = name.ends_in(CODES) or "id" in (*name.words[:1], *name.words[-1:])
        # Written out, a "number" is as often an amount.
        is_numbered = name.says_number and name.words[-1] in ("nbr", "no", "nr")
        if not (is_named or is_numbered):
            return None
        distinct = whole_numbers(cells)
        # With few values, "visit_no" may well count visits.
        if len(distinct) > (2 if is_named else FEW) and (is_named or np.min(distinct) > 0):
            return {"held_as": "number"}
        return None

    def describe(self, cells: pd.Series, facts: Facts) -> Facts:
        codes = cells.cat.categories.tolist()
        if facts.get("held_as") == "number":
            codes.sort(key=lambda code: (len(code), code))
        return {"values": tuple(codes)}


KIND = Code()
