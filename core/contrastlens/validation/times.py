"""Columns that put rows in the order of time."""

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.schema import Column
from contrastlens.schema.conforming import conform
from contrastlens.schema.frames import kind_of, typed
from contrastlens.schema.vocabulary import NOT_WHEN_IT_HAPPENED
from contrastlens.validation.splitting import Times

_LEAST_FILLED = 0.9
_FEWEST_MOMENTS = 3


def date_columns(frame: pd.DataFrame) -> list[str]:
    """The columns that may say when each row arose."""
    return [
        str(name)
        for name, cells in frame.items()
        if cells.dtype.kind == "M"
        and not NOT_WHEN_IT_HAPPENED.search(str(name))
        and cells.count() >= _LEAST_FILLED * len(cells)
        and cells.nunique() >= _FEWEST_MOMENTS
    ]


def read_times(cells: pd.Series) -> Times:
    """Numbers in the order of time; blank where a row has none."""
    column = typed(cells)
    if kind_of(column) == "text":
        column = conform(cells, Column(str(cells.name), "date")).cells
    if column.count() * 2 < cells.count() or not column.count():
        what = "time" if cells.name is None else f"Column {cells.name!r}"
        raise InputError(f"{what} holds neither dates nor numbers, so it cannot order the rows.")
    return Column(str(cells.name), kind_of(column)).to_numbers(column)
