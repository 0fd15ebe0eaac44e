"""The printed form of a million patterns at once, equal to ``ItemMatrix.describe`` of each."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from contrastlens.items.conditions import EVERY_ROW, Condition
from contrastlens.items.matrix import ItemMatrix

_ALONE = -1
_ABSORBED = -2
_PATTERNS_PER_CHUNK = 1 << 16  # bounds the memory of intermediate text


def describe_all(
    matrix: ItemMatrix, items: NDArray[np.int32], offsets: NDArray[np.int64]
) -> pd.Series:
    # A term is what stands between two ANDs: one item, or two bounds that print as a range.
    partners = _range_partners(matrix.conditions or (), items, offsets)
    printed = partners != _ABSORBED
    base = matrix.n_items + 1
    terms, codes = pd.factorize(items[printed].astype(np.int64) * base + partners[printed] + 1)
    pairs = (divmod(code, base) for code in codes.tolist())
    texts = [matrix.describe([item, other - 1] if other else [item]) for item, other in pairs]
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


def _range_partners(
    conditions: Sequence[Condition], items: NDArray[np.int32], offsets: NDArray[np.int64]
) -> NDArray[np.int32]:
    """For each entry of ``items``: the later item that joins it in a range, or a marker."""
    partners = np.full(len(items), _ALONE, dtype=np.int32)
    # Opposite bounds on one column get opposite numbers, and all other conditions 0.
    columns = pd.factorize(np.array([condition.column for condition in conditions]))[0] + 1
    sides = columns * [{"<=": 1, ">": -1}.get(condition.operator, 0) for condition in conditions]
    if not sides.any():
        return partners
    lengths = np.diff(offsets)
    for later in range(1, lengths.max(initial=0)):
        starts = offsets[:-1][lengths > later]
        starts = starts[sides[items[starts + later]] != 0]
        for earlier in range(later):
            first, second = starts + earlier, starts + later
            joins = (sides[items[first]] == -sides[items[second]]) & (partners[first] == _ALONE)
            partners[first[joins]] = items[second[joins]]
            partners[second[joins]] = _ABSORBED
            starts = starts[~joins]
    return partners
