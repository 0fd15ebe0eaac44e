"""What a condition says, as checked data. It is all that printing needs."""

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from contrastlens.errors import InputError
from contrastlens.items.scales import Scale
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.schema import Column
from contrastlens.schema.derived import Derived
from contrastlens.schema.values import Value

Operator = Literal[
    "<=", ">", "between", "outside", "=", "!=", "in", "not in", "missing", "not missing"
]

_ORDERED = ("<=", ">", "between", "outside")
_VALUE_COUNTS = {"between": 2, "outside": 2, "missing": 0, "not missing": 0}


@dataclass(frozen=True)
class Clause:
    """The fields of `Condition`, which describes them."""

    column: str
    operator: Operator
    value: Value | tuple[Value, ...] | None = None
    derived: Derived | None = field(default=None, repr=False)
    scale: Scale | None = field(default=None, compare=False, repr=False)
    sources: tuple[Column, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.operator not in get_args(Operator):
            raise InputError(f"{self.operator!r} is not one of {', '.join(get_args(Operator))}.")
        if isinstance(self.value, list):
            object.__setattr__(self, "value", tuple(self.value))
        is_set = self.operator in ("in", "not in")
        if not is_set and len(self.values) != _VALUE_COUNTS.get(self.operator, 1):
            raise InputError(f"{self.value!r} is no value for the operator {self.operator!r}.")
        if self.operator in _ORDERED and any(isinstance(value, str) for value in self.values):
            raise InputError(
                f"{self.operator!r} needs a number or a Timestamp, not the text {self.value!r}."
            )

    @property
    def values(self) -> tuple[Any, ...]:
        """The value or values, always as a tuple."""
        if self.value is None:
            return ()
        return self.value if isinstance(self.value, tuple) else (self.value,)

    @property
    def inputs(self) -> tuple[str, ...]:
        """The table's own columns that the condition reads."""
        return self.derived.inputs if self.derived else (self.column,)

    def title(self, names: PlainNames = REAL_NAMES) -> str:
        """What the tested column is called."""
        return self.derived.title(names.column) if self.derived else names.column(self.column)
