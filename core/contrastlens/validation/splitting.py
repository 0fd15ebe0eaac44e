"""Dealing rows, groups or counted rows into parts that each have their share of every class.

All draws come from RandomState, whose stream is frozen: a saved analysis holds out the same rows
in any version.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.items.matrix import Mask

Codes = NDArray[np.intp]
Counts = NDArray[np.int64]
Times = NDArray[np.float64]
Random = np.random.RandomState

_CROWD = 5


class Subset(NamedTuple):
    """Rows by rising position. With counts, how many of each row's count are in this part."""

    rows: Codes
    counts: Counts | None = None

    @classmethod
    def of(cls, chosen: Mask, counts: Counts | None = None) -> "Subset":
        rows = np.flatnonzero(chosen)
        return cls(rows, None if counts is None else counts[rows])


class Split(NamedTuple):
    train: Subset
    test: Subset

    @classmethod
    def of(cls, is_held: Mask, counts: Counts | None = None) -> "Split":
        return cls(Subset.of(~is_held, counts), Subset.of(is_held, counts))

    @classmethod
    def of_counts(cls, held: Counts, counts: Counts) -> "Split":
        return cls(Subset.of(held < counts, counts - held), Subset.of(held > 0, held))


def largest_ordinary(sizes: NDArray[np.number]) -> float:
    """A group with more rows than this, five times the fifth largest, is a crowd."""
    if len(sizes) < _CROWD:
        return np.inf
    return float(_CROWD * np.partition(sizes, -_CROWD)[-_CROWD])


def hold_rows(classes: Codes, share: float, random: Random) -> Mask:
    order = random.permutation(len(classes))
    is_held = np.zeros(len(classes), dtype=bool)
    for members in _by_class(order, classes):
        is_held[members[: _how_many(share, len(members))]] = True
    return is_held


def hold_groups(classes: Codes, sizes: Counts, share: float, random: Random) -> Mask:
    """Evenly spaced along the order of size, so that both parts get large and small groups."""
    is_held = np.zeros(len(classes), dtype=bool)
    for members in _by_class(_largest_first(sizes, random), classes):
        wanted = _how_many(share, len(members))
        places = (np.arange(wanted) + random.uniform()) * len(members) / wanted
        is_held[members[places.astype(np.intp)]] = True
    return is_held


def hold_counts(classes: Codes, counts: Counts, share: float, random: Random) -> Counts:
    held = np.zeros_like(counts)
    for members in _by_class(np.arange(len(classes)), classes):
        own = counts[members]
        held[members] = draw(own, _how_many(share, int(own.sum())), random)
    return held


def deal(classes: Codes, sizes: Counts, n_folds: int, random: Random) -> Codes:
    """A fold for each group. They are dealt like cards, so a class may have fewer than folds.

    scikit-learn's StratifiedGroupKFold takes a Python step for each group and fold, and gives a
    very large group a fold to itself.
    """
    folds = np.empty(len(classes), dtype=np.intp)
    order = np.concatenate(_by_class(_largest_first(sizes, random), classes))
    folds[order] = np.arange(len(classes)) % n_folds
    return folds


def deal_counts(classes: Codes, counts: Counts, n_folds: int, random: Random) -> list[Counts]:
    parts = [np.zeros_like(counts) for _ in range(n_folds)]
    dealt = 0
    for members in _by_class(np.arange(len(classes)), classes):
        left = counts[members]
        for turn in range(n_folds):
            wanted = -(-int(left.sum()) // (n_folds - turn))
            part = parts[(dealt + turn) % n_folds]
            part[members] = draw(left, wanted, random)
            left = left - part[members]
        dealt += int(counts[members].sum())
    return parts


def draw(counts: Counts, wanted: int, random: Random) -> Counts:
    """How many of each row's count are among ``wanted`` rows drawn from the expanded table."""
    if len(counts) == 1:
        return np.array([wanted], dtype=np.int64)
    padded = np.append(counts, 0) if len(counts) % 2 else counts
    left, right = padded[0::2], padded[1::2]
    in_pair = draw(left + right, wanted, random)
    in_left, some = np.zeros_like(in_pair), in_pair > 0
    if some.any():
        in_left[some] = random.hypergeometric(left[some], right[some], in_pair[some])
    return np.column_stack([in_left, in_pair - in_left]).ravel()[: len(counts)]


def split_by_time(
    times: Times, groups: Codes | None, counts: Counts | None, share: float, random: Random
) -> Split:
    """The latest rows against those before. Rows of one moment stay together; undated ones train.

    A group with rows on both sides is given to one of them by lot, and its other rows go unused.
    """
    is_later = times > _last_training_time(times, counts, share)
    is_train, is_test = ~is_later, is_later
    if groups is not None:
        later_share = np.bincount(groups, is_later) / np.bincount(groups)
        lot = random.permutation(len(later_share)) % 2 == 1
        is_tested = np.where((later_share > 0) & (later_share < 1), lot, later_share == 1)[groups]
        is_train, is_test = is_train & ~is_tested, is_test & is_tested
    return Split(Subset.of(is_train, counts), Subset.of(is_test, counts))


def _last_training_time(times: Times, counts: Counts | None, share: float) -> float:
    is_dated = ~np.isnan(times)
    moments, moment_of = np.unique(times[is_dated], return_inverse=True)
    if len(moments) < 2:
        raise InputError("No rows are later than others: the time column has only one value.")
    rows_until = np.bincount(moment_of, None if counts is None else counts[is_dated]).cumsum()
    return float(moments[np.abs(rows_until[:-1] / rows_until[-1] - (1 - share)).argmin()])


def _how_many(share: float, members: int) -> int:
    return min(max(round(share * members), 1), members - 1)


def _largest_first(sizes: Counts, random: Random) -> Codes:
    order = random.permutation(len(sizes))
    return order[np.argsort(-sizes[order], kind="stable")]


def _by_class(order: Codes, classes: Codes) -> list[Codes]:
    return [order[classes[order] == each] for each in np.unique(classes)]
