"""What was learned about one column, and the items that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.items.conditions import Condition, Value
from contrastlens.items.cuts import count_by_class
from contrastlens.schema.frames import Kind

_MOST_CATEGORIES = 100


@dataclass(frozen=True)
class ColumnPlan:
    """How one column becomes items. ``left_out`` says why, if it does not."""

    name: str
    kind: Kind
    conditions: tuple[Condition, ...] = ()
    cuts: tuple[Value, ...] = ()
    categories: tuple[str, ...] = ()
    left_out: str | None = None
    remark: str | None = None


def threshold_items(name: str, cuts: Sequence[Value]) -> list[Condition]:
    return [Condition(name, side, cut) for cut in cuts for side in ("<=", ">")]


def interval_items(name: str, cuts: Sequence[Value], negation: bool) -> list[Condition]:
    if not cuts:
        return []
    inner = list(pairwise(cuts))
    items = [Condition(name, "<=", cuts[0])]
    items += [Condition(name, "between", bounds) for bounds in inner]
    items.append(Condition(name, ">", cuts[-1]))
    if negation and inner:
        items.append(Condition(name, ">", cuts[0]))
        items += [Condition(name, "outside", bounds) for bounds in inner]
        items.append(Condition(name, "<=", cuts[-1]))
    return items


def category_items(
    name: str, common: Sequence[Value], rare: Sequence[str], negation: bool
) -> list[Condition]:
    items = [Condition(name, "=", value) for value in common]
    if rare:
        items.append(Condition(name, "in", tuple(rare)))
    if negation and len(items) > 2:
        items += [
            Condition(name, "!=" if item.operator == "=" else "not in", item.value)
            for item in items
        ]
    return items


def blank_items(column: pd.Series, negation: bool) -> list[Condition]:
    if not column.hasnans:
        return []
    items = [Condition(str(column.name), "missing")]
    if negation and column.nunique() > 1:  # with one value, "x = v" already says it
        items.append(Condition(str(column.name), "not missing"))
    return items


def flag_values(numbers: pd.Series) -> list[float]:
    """The values of a column that has only one or two, and otherwise none."""
    ends = sorted({float(numbers.min()), float(numbers.max())})
    is_flag = np.isfinite(ends).all() and not ((numbers > ends[0]) & (numbers < ends[-1])).any()
    return ends if is_flag else []


def pool_categories(
    column: pd.Series, classes: NDArray[np.intp], rare_share: float
) -> tuple[list[str], list[str]]:
    """The common and the rare categories of a text column.

    A category is rare only if it is rare in every class: one that marks a small class is just
    what the search is for.
    """
    codes, categories = np.asarray(column.cat.codes, dtype=np.intp), column.cat.categories
    counts = count_by_class(codes, len(categories), classes)
    share = (counts / np.bincount(classes)).max(axis=1)
    is_rare = share < rare_share
    if rare_share > 0:
        is_rare[np.argsort(-share, kind="stable")[_MOST_CATEGORIES:]] = True
    if is_rare.sum() < 2 or is_rare.all():
        is_rare[:] = False  # a pool of one or of all says nothing
    return list(categories[~is_rare]), list(categories[is_rare])
