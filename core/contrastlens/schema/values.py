"""Single values of any kind: printed, stored and restored."""

from typing import Any

import numpy as np

from contrastlens.schema.description import Value as Value
from contrastlens.schema.kinds import kind_of_value, measured_kinds


def format_value(value: object) -> str:
    """The shortest text that reads back as exactly this value."""
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    kind = None if isinstance(value, bool) else kind_of_value(value)
    return str(value) if kind is None else kind.format(value)


def store_value(value: Value) -> Any:
    """Plain data for JSON."""
    if kind := kind_of_value(value):
        return kind.store(value)
    return value.item() if isinstance(value, np.generic) else value


def restore_value(stored: Any) -> Value:
    if isinstance(stored, dict):
        ((name, text),) = stored.items()
        value: Value = measured_kinds()[name].restore(str(text))
        return value
    return stored if isinstance(stored, str) else float(stored)
