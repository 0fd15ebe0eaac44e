"""What the reader of any format hands on."""

from dataclasses import dataclass, field

from contrastlens.schema.cells import Cells


@dataclass(frozen=True)
class Contents:
    """What a file holds, before its columns have types."""

    columns: dict[str, Cells]
    labels: dict[str, str] = field(default_factory=dict)  # such as the question of a survey


def number_text(value: float) -> str:
    """A stored number as text that reads back exactly, and as a whole number if it is one."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
