"""One block of rows that is blank or coded throughout, such as dormant accounts."""

import numpy as np
import pandas as pd

from contrastlens.items.conditions import Condition, format_value
from contrastlens.items.matrix import Mask
from contrastlens.items.sampling import ROWS_FOR_A_GUESS, some_rows
from contrastlens.notes import Note, Remedy
from contrastlens.wording import plural

_FEWEST_ROWS, _LEAST_SHARE = 20, 0.02
_FEWEST_COLUMNS = 3
_THROUGHOUT = 0.7  # of the columns; an id and a few traits are known even of such rows
_MOST_STRAYS = 0.2  # of the block


def ask_about_block(frame: pd.DataFrame) -> Note | None:
    """Several columns must have the blank or code in hardly another row, or it is a usual value."""
    sample = frame.iloc[some_rows(len(frame), ROWS_FOR_A_GUESS)]
    numbers = sample.loc[:, [dtype.kind in "iuf" for dtype in sample.dtypes]].astype(float)
    for code in [None, 0.0, *numbers.min().mode()[:1], *numbers.max().mode()[:1]]:
        in_block, strays = _block(sample, code)
        is_large = max(_FEWEST_ROWS, _LEAST_SHARE * len(sample)) <= in_block.sum() < len(sample) / 2
        if is_large and (strays <= _MOST_STRAYS * in_block.sum()).sum() >= _FEWEST_COLUMNS:
            return _note(frame, code)
    return None


def _block(frame: pd.DataFrame, code: float | None) -> tuple[Mask, np.ndarray]:
    """Its rows, and for each column the rows on which it disagrees."""
    is_empty = frame.isna().to_numpy(copy=True)
    if code is not None:
        is_number = [dtype.kind in "iuf" for dtype in frame.dtypes]
        is_empty[:, is_number] |= frame.loc[:, is_number].to_numpy(float, na_value=np.nan) == code
    in_block = is_empty.mean(axis=1) >= _THROUGHOUT
    return in_block, (is_empty != in_block[:, None]).sum(axis=0)


def _note(frame: pd.DataFrame, code: float | None) -> Note:
    in_block, strays = _block(frame, code)
    cells = frame[frame.columns[int(strays.argmin())]]
    name, is_blank = str(cells.name), cells[in_block].isna().all() or code is None
    others = Condition(name, "not missing") if is_blank else Condition(name, "!=", code)
    further = int((~others.holds(cells.to_frame(name)) & ~in_block).sum())
    return Note(
        f"{in_block.sum():,} rows are {'blank' if code is None else format_value(code)} in all or "
        "most columns. If they have no record, they blur the results for the others."
        + bool(further)
        * f" Keeping only {others} also drops {plural(further, 'other row')}.",
        "block",
        [name],
        Remedy("Set these rows aside", {"within": [others.to_dict()]}),
    )
