"""The amount that a model predicts: its name, its unit and its range."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.model.labels import as_series
from contrastlens.model.scorecard import Floats, Label
from contrastlens.questions.amounts import AMOUNT_KINDS, Unit
from contrastlens.schema import Column
from contrastlens.schema.describing import describe
from contrastlens.schema.frames import kind_of
from contrastlens.wording import plural


@dataclass(frozen=True)
class Amount:
    """A prediction is the score, kept from ``low`` to ``high``: the range of the training values.

    Numbers are in the column's own unit, and those of a duration in seconds.
    """

    source: Column
    unit: Unit
    per: str | None = None
    low: float = -math.inf
    high: float = math.inf

    scored: ClassVar = [0]  # one scorecard

    @property
    def column(self) -> str | None:
        return self.source.name or None

    @property
    def name(self) -> str:
        name = self.column or "the amount"
        return f"{name} per {self.per}" if self.per else name

    @property
    def labels(self) -> list[Label]:
        """What its scorecard is called."""
        return [self.name]

    def within(self, values: Floats) -> Self:
        return replace(self, low=float(values.min()), high=float(values.max()))

    def link(self, scores: Floats) -> Floats:
        return np.clip(scores, self.low, self.high)

    def text(self, number: float, rough: bool = False) -> str:
        return self.unit.format(number, rough=rough)

    def change(self, number: float) -> str:
        return self.unit.format(number, signed=True)


def read_amounts(y: Any, n_rows: int, what: str = "y") -> tuple[Amount, Floats]:
    """What the values mean, and each as a number."""
    cells = as_series(y, n_rows, what)
    if pd.api.types.is_bool_dtype(cells):
        cells = cells.astype(float)
    found = describe(cells, guess=kind_of(cells) == "text", is_wanted=True)
    column = found.column
    if column.kind not in AMOUNT_KINDS:
        raise InputError(
            f"{what} must hold numbers or durations, but it has values such as "
            f"{str(cells.iloc[0])!r}; for classes, use RuleClassifier."
        )
    values = np.asarray(column.to_numbers(found.cells), dtype=np.float64)
    if n_wrong := np.count_nonzero(~np.isfinite(values)):
        raise InputError(
            f"{what} has {plural(n_wrong, 'blank or infinite value')}; leave those rows out."
        )
    name = "" if cells.name is None else str(cells.name)
    source = Column(name, column.kind, unit=column.unit, decimal=column.decimal)
    unit = Unit(is_duration=True) if column.kind == "duration" else Unit(column.unit)
    return Amount(source, unit), values
