"""Rates over time: whether the class drifts, and whether a pattern is steady, new or fading."""

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.schema.frames import conform, kind_of, typed
from contrastlens.validation.splitting import Times


def read_times(cells: pd.Series) -> Times:
    """Numbers in the order of time; blank where a row has none."""
    column = typed(cells)
    if kind_of(column) == "text":
        column = conform(cells, "date").cells
    if column.count() * 2 < cells.count() or not column.count():
        what = "time" if cells.name is None else f"Column {cells.name!r}"
        raise InputError(f"{what} holds neither dates nor numbers, so it cannot order the rows.")
    if column.dtype.kind == "M":
        return np.where(column.isna(), np.nan, column.to_numpy().astype(np.int64))
    return column.to_numpy(dtype=float)
