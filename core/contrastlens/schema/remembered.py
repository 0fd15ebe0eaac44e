"""How a frame's columns were read, kept in its ``attrs`` so that it travels with the frame."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

Facts = Mapping[str, Any]  # fields of Column, and "stated" if the analyst chose the kind

_KEY = "contrastlens.reading"


class _Shared(dict[str, Facts]):
    """pandas copies ``attrs`` at every operation, and writes them to Parquet as JSON."""

    def __deepcopy__(self, memo: object) -> "_Shared":
        return self


def remember(frame: pd.DataFrame, facts: Mapping[str, Facts]) -> pd.DataFrame:
    frame.attrs[_KEY] = _Shared(facts)
    return frame


def recall(cells: pd.Series) -> Facts:
    """Empty for a column that did not come from a file or a schema."""
    facts: Facts = cells.attrs.get(_KEY, {}).get(cells.name, {})
    return facts
