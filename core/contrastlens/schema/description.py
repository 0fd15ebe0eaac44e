"""What is known of a column, as plain data. `Column` explains the fields, and adds the methods."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import time
from typing import Any

import pandas as pd

Value = str | float | pd.Timestamp | pd.Timedelta | time

# Of the rules by which values are read. What was saved under an earlier one keeps being read so.
EDITION = 2


@dataclass(frozen=True)
class Description:
    name: str
    kind: str
    values: tuple[Value, ...] = ()
    low: Any = None
    high: Any = None
    step: float | None = None
    has_blanks: bool = False
    unit: str = ""
    zone: str = ""
    blanks: tuple[str, ...] = ()
    spellings: Mapping[str, str] = field(default_factory=dict, hash=False)
    order: tuple[str, ...] = ()
    day_first: bool | None = None
    decimal: str | None = None
    separator: str = ""
    held_as: str = ""
    edition: int = EDITION
