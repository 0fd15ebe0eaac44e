"""Identical rows that cannot be chance, as oversampling or a doubled export leaves them."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pandas.api import types

from contrastlens.items.screening import reason_to_leave_out
from contrastlens.schema.frames import typed
from contrastlens.validation.groups import value_codes
from contrastlens.validation.splitting import Codes, largest_ordinary

Hashes = NDArray[np.uint64]

_FEWEST_COPIES = 10
_LEAST_SHARE = 0.02
_BEYOND_CHANCE = 5


def find_copies(frame: pd.DataFrame, outcome: ArrayLike | None = None) -> Codes | None:
    """A code for each row that it shares with its copies, or None if equal rows are natural.

    Where they are natural, they differ in their outcome, or still arise when each column is
    shuffled, or rows that differ in a single column are about as common. Copying repeats many
    rows, so one crowd of equal rows, such as dormant customers, is natural too.
    """
    enough, random = _enough(frame), np.random.RandomState(0)
    columns = _hashed_columns(frame, random)
    if not columns:
        return None
    inputs = pd.factorize(np.sum(columns, axis=0))[0]
    sizes = np.bincount(inputs)
    in_crowd = sizes[inputs] > largest_ordinary(sizes)
    if outcome is not None:
        columns.append(_hashed(value_codes(pd.Series(np.asarray(outcome))), random))
    whole = np.sum(columns, axis=0)
    codes = pd.factorize(np.where(in_crowd, np.arange(len(frame), dtype=np.uint64), whole))[0]

    whole, columns = whole[~in_crowd], [column[~in_crowd] for column in columns]
    is_disputed = np.bincount(inputs, ~pd.Index(codes).duplicated())[inputs[~in_crowd]] > 1
    repeats, disputed = _repeats(whole), _repeats(whole[is_disputed])
    if repeats - disputed < enough:
        return None
    by_chance = disputed + _repeats(np.sum(list(map(random.permutation, columns)), axis=0))
    for column in columns:
        by_chance += _repeats(whole - column) - repeats
        if repeats < _BEYOND_CHANCE * by_chance:
            return None
    return codes


def _enough(frame: pd.DataFrame) -> float:
    return max(_FEWEST_COPIES, _LEAST_SHARE * len(frame))


def _hashed_columns(frame: pd.DataFrame, random: np.random.RandomState) -> list[Hashes]:
    """Without ids, which copies often get anew. Empty as soon as too few rows are equal."""
    columns, whole = [], np.zeros(len(frame), dtype=np.uint64)
    # Fractions come first: they tell most tables' rows apart at once.
    for _, cells in sorted(frame.items(), key=lambda it: not types.is_float_dtype(it[1])):
        codes = value_codes(cells)
        is_distinct = len(frame) - codes.max(initial=0) - 1 < _enough(frame)
        if is_distinct and reason_to_leave_out(typed(cells), is_first_of_several=True):
            continue
        columns.append(_hashed(codes, random))
        whole += columns[-1]
        if len(columns).bit_count() == 1 and _repeats(whole) < _enough(frame):
            return []
    return columns


def _hashed(codes: Codes, random: np.random.RandomState) -> Hashes:
    return np.take(random.randint(1 << 63, size=codes.max(initial=0) + 1, dtype=np.uint64), codes)


def _repeats(hashes: Hashes) -> int:
    return len(hashes) - len(pd.unique(hashes))
