"""What the reader of any format hands on."""

from dataclasses import dataclass, field

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.schema.cells import Cells

_AS_STORED = r"^-?(0|[1-9]\d{0,14})(\.\d*[1-9])?(e[-+]?\d+)?$"  # unlike 007, +49 and 1.10


@dataclass(frozen=True)
class Contents:
    """What a file holds, before its columns have types."""

    columns: dict[str, Cells]
    labels: dict[str, str] = field(default_factory=dict)  # such as the question of a survey

    def as_written(self, typed: pd.DataFrame, *, is_text: bool) -> pd.DataFrame:
        columns = self.columns.items()
        return pd.DataFrame({name: _as_written(it, typed[name], is_text) for name, it in columns})


def _as_written(cells: Cells, typed: pd.Series, is_text: bool) -> pd.Series:
    texts = pc.if_else(pc.equal(cells.texts, ""), None, cells.texts)
    written = pd.Series(pd.array(texts.take(cells.codes), dtype="str"))
    if is_text:
        return written
    if pc.all(pc.match_substring_regex(texts, _AS_STORED)).as_py():
        numbers = texts.cast(pa.float64()).take(cells.codes)
        return pd.Series(numbers.to_numpy(zero_copy_only=False)).convert_dtypes()
    is_clocked = typed.dtype.kind in "mM" and cells.stored_numbers is not cells.texts
    return typed if is_clocked and typed.count() == written.count() else written


def number_text(value: float) -> str:
    """A stored number as text that reads back exactly, and as a whole number if it is one."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
