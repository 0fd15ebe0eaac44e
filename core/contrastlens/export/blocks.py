"""Writing long tables a block at a time, with no Python object per cell."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.control import Cancel, OnProgress, Progress, raise_if_cancelled

TEXT = pa.large_string()

_CELLS_PER_BLOCK = 500_000


def blocks(
    n_rows: int, n_columns: int, progress: OnProgress | None, cancel: Cancel | None
) -> Iterator[slice]:
    size = max(_CELLS_PER_BLOCK // max(n_columns, 1), 1000)
    for start in range(0, n_rows, size):
        raise_if_cancelled(cancel)
        if progress:
            progress(Progress(start / n_rows, "Writing the file"))
        yield slice(start, min(start + size, n_rows))


def spelled(cells: pd.Series, spell: Callable[[Any], str], blank: str) -> pa.Array:
    """Each cell as text. A value that repeats is spelled once."""
    codes, values = pd.factorize(cells)
    texts = pa.array([*map(spell, values.tolist()), blank], TEXT)
    return texts.take(np.where(codes < 0, len(values), codes))


def arrow_text(cells: pd.Series) -> pa.Array:
    array = pa.array(cells.astype("str"), TEXT, from_pandas=True)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def side_by_side(parts: Sequence[pa.Array | str], separator: str = "") -> pa.Array:
    pieces = [pa.scalar(it, TEXT) if isinstance(it, str) else it for it in (*parts, separator)]
    return pc.binary_join_element_wise(*pieces)


def joined(texts: pa.Array, offsets: Any, separator: str) -> pa.Array:
    """One text for each stretch between two offsets."""
    lists = pa.LargeListArray.from_arrays(offsets, texts)
    return pc.binary_join(lists, pa.scalar(separator, TEXT))


def as_bytes(texts: pa.Array, separator: str = "") -> bytes:
    content: bytes = joined(texts, [0, len(texts)], separator)[0].as_buffer().to_pybytes()
    return content
