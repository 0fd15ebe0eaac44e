"""Categories from low to high: bands, rating scales, or any order that is given."""

import pandas as pd

from contrastlens.schema.kinds.base import Categorical
from contrastlens.schema.parsing.orders import calendar_order, grade_order, natural_order
from contrastlens.schema.remembered import Facts
from contrastlens.schema.spelling import by_numbers, match_known
from contrastlens.schema.vocabulary import GRADES, Name


class Ordered(Categorical):
    name, turn = "ordered", 80
    meaning = "categories from low to high"

    def guess_from_values(self, cells: pd.Series, rows: float) -> Facts | None:
        if not isinstance(cells.dtype, pd.CategoricalDtype):
            return None
        order = natural_order(cells.cat.categories)
        if not order and Name.of(cells.name).has(GRADES):
            order = grade_order(cells.cat.categories)
        return {"order": order} if order else None

    def describe(self, cells: pd.Series, facts: Facts) -> Facts:
        """Values that the order lacks, such as "Don't know", come last and have no rank."""
        seen = cells.cat.categories.tolist()
        given = (
            facts.get("order")
            or natural_order(seen)
            or calendar_order(sorted(seen, key=by_numbers))
        )
        pairs = zip(match_known(given, seen), given, strict=True)
        order = tuple(dict.fromkeys(match or value for match, value in pairs))
        return {"values": tuple(dict.fromkeys([*order, *seen])), "order": order}


KIND = Ordered()
