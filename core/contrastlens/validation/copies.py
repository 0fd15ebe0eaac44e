"""Identical rows that cannot be chance, as oversampling or a doubled export leaves them."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from contrastlens.items.screening import reason_to_leave_out
from contrastlens.schema.frames import typed
from contrastlens.validation.groups import value_codes
from contrastlens.validation.splitting import Codes

_FEWEST_COPIES = 10
_LEAST_SHARE = 0.02
_BEYOND_CHANCE = 5


def find_copies(frame: pd.DataFrame) -> Codes | None:
    """A code for each row that it shares with its copies, or None if equal rows are natural.

    Where they are natural, they still arise when each column is shuffled, or rows that differ in
    a single column are about as common.
    """
    enough = max(_FEWEST_COPIES, _LEAST_SHARE * len(frame))
    random = np.random.RandomState(0)
    columns, whole = [], np.zeros(len(frame), dtype=np.uint64)
    # Fractions come first: they tell most tables' rows apart at once.
    for _, cells in sorted(frame.items(), key=lambda it: not types.is_float_dtype(it[1])):
        codes = value_codes(cells)
        distinct = int(codes.max(initial=0)) + 1
        if len(frame) - distinct < enough and _numbers_the_rows(cells):
            continue
        columns.append(random.randint(1 << 63, size=distinct, dtype=np.uint64)[codes])
        whole += columns[-1]
        if len(columns).bit_count() == 1 and _repeats(whole) < enough:
            return None
    copies = _repeats(whole)
    if copies < enough or not columns:
        return None
    by_chance = _repeats(sum(map(random.permutation, columns), np.zeros_like(whole)))
    for column in columns:
        by_chance += _repeats(whole - column) - copies
        if copies < _BEYOND_CHANCE * by_chance:
            return None
    return pd.factorize(whole)[0]


def _numbers_the_rows(cells: pd.Series) -> bool:
    """Copies often get ids of their own."""
    return reason_to_leave_out(typed(cells), is_first_of_several=True) is not None


def _repeats(hashes: NDArray[np.uint64]) -> int:
    return len(hashes) - len(pd.unique(hashes))
