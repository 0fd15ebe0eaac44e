"""The printed form of a million patterns at once, equal to ``ItemMatrix.describe`` of each."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.items.conditions import EVERY_ROW, joins_sets
from contrastlens.items.matrix import ItemMatrix

_ABSORBED = -1
_PATTERNS_PER_CHUNK = 1 << 16  # bounds the memory of intermediate text


def describe_all(
    matrix: ItemMatrix,
    items: NDArray[np.int32],
    offsets: NDArray[np.int64],
    describe: Callable[[Sequence[int]], str] | None = None,
) -> pd.Series:
    """Each distinct term is printed once, by ``describe`` or else in full."""
    terms, members = _terms(matrix, items, offsets)
    printed = terms != _ABSORBED
    terms, used = pd.factorize(terms[printed])
    texts = [(describe or matrix.describe)(members[term]) for term in used.tolist()]
    term_texts = pa.array(texts, pa.large_string())
    starts = offsets - np.searchsorted(np.flatnonzero(~printed), offsets)

    chunks = []
    for first in range(0, len(offsets) - 1, _PATTERNS_PER_CHUNK):
        bounds = starts[first : first + _PATTERNS_PER_CHUNK + 1]
        parts = term_texts.take(terms[bounds[0] : bounds[-1]])
        lists = pa.LargeListArray.from_arrays(bounds - bounds[0], parts)
        joined = pc.binary_join(lists, pa.scalar(" AND ", pa.large_string()))
        chunks.append(pc.if_else(np.diff(bounds) == 0, EVERY_ROW, joined))
    return pd.Series(pa.chunked_array(chunks, pa.large_string()), dtype="str")


def respelled(
    matrix: ItemMatrix, items: NDArray[np.int32], offsets: NDArray[np.int64]
) -> NDArray[np.bool_]:
    """Which patterns spell one item as several, as ``x != a AND x != b`` does ``x = c``.

    The pattern with that item is minimal too, and prints alike.
    """
    found = np.zeros(len(offsets) - 1, dtype=bool)
    if any(map(joins_sets, matrix.conditions or ())):
        terms, members = _terms(matrix, items, offsets)
        labels = set(matrix.labels)
        is_item = [len(term) > 1 and matrix.describe(term) in labels for term in members]
        entries = np.flatnonzero(np.append(is_item, False)[terms])
        found[np.searchsorted(offsets, entries, side="right") - 1] = True
    return found


def _terms(
    matrix: ItemMatrix, items: NDArray[np.int32], offsets: NDArray[np.int64]
) -> tuple[NDArray[np.int64], list[tuple[int, ...]]]:
    """For each entry of ``items`` the term that starts there, and the items of each term.

    A term stands between two ANDs: one item, two bounds that print as a range, or sets as one.
    """
    terms, n_items = items.astype(np.int64), matrix.n_items
    members: list[tuple[int, ...]] = [(item,) for item in range(n_items)]
    conditions = matrix.conditions or ()
    # An item joins an earlier one whose key is what it seeks. 0 joins nothing.
    columns = pd.factorize(np.array([condition.column for condition in conditions]))[0] + 1
    is_set = np.array([joins_sets(condition) for condition in conditions], dtype=bool)
    sides = [{"<=": 1, ">": -1}.get(condition.operator, 0) for condition in conditions]
    keys = columns * np.where(is_set, 1, sides)
    if not keys.any():
        return terms, members
    sought, lengths = np.where(is_set, keys, -keys), np.diff(offsets)
    for later in range(1, lengths.max(initial=0)):
        starts = offsets[:-1][lengths > later]
        starts = starts[keys[items[starts + later]] != 0]
        for earlier in range(later):
            first, second = starts + earlier, starts + later
            is_open = (terms[first] != _ABSORBED) & (
                is_set[items[first]] | (terms[first] < n_items)
            )
            joins = is_open & (keys[items[first]] == sought[items[second]])
            joined, pairs = pd.factorize(terms[first[joins]] * n_items + items[second[joins]])
            terms[first[joins]], terms[second[joins]] = len(members) + joined, _ABSORBED
            members += [(*members[pair // n_items], pair % n_items) for pair in pairs.tolist()]
            starts = starts[~joins]
    return terms, members
