"""What a search is asked: its input checked, and its constraints as the kernels read them."""

from collections.abc import Iterable
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.errors import InputError
from contrastlens.items.matrix import Counts, ItemMatrix, Mask
from contrastlens.mining.engines.database import Database, Groups
from contrastlens.mining.engines.tasks import Rules

Table = ItemMatrix | pd.DataFrame | ArrayLike


def make_rules(db: Database, allowed: Counts, max_length: int | None) -> Rules:
    return Rules(allowed, max(min(max_length or db.n_items, db.n_items), 1))


def empty_pattern_qualifies(db: Database, allowed: Counts) -> bool:
    return bool(db.n_negative <= allowed[db.n_positive])


def check_input(X: Table, is_target: ArrayLike) -> tuple[ItemMatrix, Mask]:
    matrix = ItemMatrix.coerce(X)
    labels = np.asarray(is_target)
    if labels.shape != (matrix.n_rows,):
        raise InputError(
            f"is_target must have one value for each of the {matrix.n_rows} rows of X, "
            f"but has shape {labels.shape}."
        )
    if labels.dtype != bool and (pd.isna(labels).any() or not np.isin(labels, (0, 1)).all()):
        raise InputError("is_target must hold only True and False, or 1 and 0.")
    mask = labels.astype(bool)
    P, N = matrix.class_sizes(mask)
    if not P or not N:
        missing = "other rows" if P else "target rows"
        raise InputError(f"Patterns contrast two classes, but there are no {missing}.")
    return matrix, mask


def check_groups(require: Iterable[Iterable[int]], n_items: int) -> Groups:
    try:
        groups = [list(group) for group in require]
    except TypeError:
        raise InputError("require must be a list of groups of items, such as [[3, 4]].") from None
    for item in (item for group in groups for item in group):
        if not isinstance(item, Integral) or not 0 <= int(item) < n_items:
            raise InputError(f"require names item {item!r}, but X has {n_items} columns.")
    return tuple(tuple(sorted(set(map(int, group)))) for group in groups)
