"""Times of day. A typed column is Arrow's time64[us], and a value a ``datetime.time``."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from contrastlens.notes import Notes
from contrastlens.schema.cells import Cells, Mask
from contrastlens.schema.description import Description
from contrastlens.schema.kinds.base import Clocked, Floats
from contrastlens.schema.parsing.ambiguity import Parsed, Readings
from contrastlens.schema.parsing.spans import LAST_SECOND, read_clock_times
from contrastlens.schema.strays import FEW, has_few_strays, some

_DTYPE = pd.ArrowDtype(pa.time64("us"))
_LOOKS_LIKE = re.compile(r"\d\d?(:\d\d| ?[ap]\.?m)", re.IGNORECASE)


class TimeOfDay(Clocked):
    name, turn, editor = "time", 40, "time"
    meaning = "a time of day"
    value_type = time
    comparisons = ("at or before", "after")
    round_seconds = (21_600, 3600, 1800, 900, 300, 60, 10, 1, 1e-3)

    def holds(self, dtype: Any, inferred: str) -> bool:
        is_arrow = isinstance(dtype, pd.ArrowDtype) and pa.types.is_time(dtype.pyarrow_dtype)
        return is_arrow or inferred == "time"

    def typed(self, cells: pd.Series) -> pd.Series:
        times = pa.array(cells, from_pandas=True).cast(_DTYPE.pyarrow_dtype, safe=False)
        return pd.Series(pd.array(times, dtype=_DTYPE), index=cells.index, name=cells.name)

    def guess_from_text(
        self, name: str, cells: Cells, filled: Mask, probe: list[str], notes: Notes, edition: int
    ) -> Parsed | None:
        if edition == 1 or len(probe) <= FEW or not some(probe, _LOOKS_LIKE.match):
            return None
        times = self.parse(cells, None, edition)
        return times if has_few_strays(cells, filled, times.readings.readable & filled) else None

    def parse(self, cells: Cells, like: Description | None, edition: int) -> Parsed:
        seconds = read_clock_times(cells.texts)
        return Parsed(Readings(seconds, seconds))

    def array(self, values: NDArray[Any]) -> Any:
        ticks = np.round(np.nan_to_num(values) * 1e6).astype(np.int64)
        return pd.array(pa.array(ticks, _DTYPE.pyarrow_dtype, mask=np.isnan(values)), dtype=_DTYPE)

    def rounder(self, cut: Any) -> Iterator[Sequence[Any]]:
        """With 05:59 beside 06:00, which is how a cut says "before six"."""
        for step, sides in zip(self.round_seconds, super().rounder(cut), strict=True):
            earlier = [self.from_number(self.to_number(side) - 60) for side in sides]
            yield [*sides, *earlier] if step >= 3600 else sides

    def format(self, value: Any) -> str:
        return str(value.isoformat("auto" if value.second or value.microsecond else "minutes"))

    def restore(self, text: str) -> time:
        return time.fromisoformat(text)

    def to_numbers(self, cells: pd.Series) -> Floats:
        return np.asarray(np.asarray(pa.array(cells).cast(pa.int64()).cast(pa.float64())) / 1e6)

    def to_number(self, value: Any) -> float:
        seconds = 3600 * value.hour + 60 * value.minute + value.second
        return float((seconds * 1_000_000 + value.microsecond) / 1e6)

    def from_number(self, number: float, zone: str = "") -> time:
        return (datetime.min + timedelta(seconds=min(max(number, 0), LAST_SECOND))).time()


KIND = TimeOfDay()
