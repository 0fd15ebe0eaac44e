"""The rows that a question is about, each with its outcome."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.items.conditions import Condition, format_value
from contrastlens.items.matrix import Mask
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.notes import Note
from contrastlens.questions.amounts import Floats, Unit
from contrastlens.validation.splitting import Codes, Counts, Subset
from contrastlens.validation.structure import RowStructure

if TYPE_CHECKING:
    from contrastlens.questions.question import Question


@dataclass(frozen=True, eq=False)
class Labelled:
    """What ``Question.ask`` gives. Every array has one entry for each row of ``table``."""

    question: Question
    table: pd.DataFrame  # keeps the index of the whole table
    positions: Codes  # in the whole table
    structure: RowStructure
    is_target: Mask  # for an amount, the side of its split
    condition: Condition  # that gives is_target; on the outcome, which need not be a column
    target_name: str
    other_name: str
    amounts: Floats | None = None  # None for a class; durations in seconds
    per: Floats | None = None
    unit: Unit = field(default_factory=Unit)  # of the amount, or with ``per`` of the ratio
    is_second: Mask | None = None
    side_names: tuple[str, str] | None = None
    notes: tuple[Note, ...] = ()  # on the rows that are set aside
    names: PlainNames = REAL_NAMES

    def named(self, names: PlainNames) -> Labelled:
        """The same rows for sentences and charts, called as the analyst calls them."""
        target, other = names.target or self.target_name, names.other or self.other_name
        return replace(self, target_name=target, other_name=other, names=names)

    def take(self, rows: Mask | Codes | Subset) -> Labelled:
        """Some of the rows. A ``Subset`` brings counts of its own."""
        chosen = rows.rows if isinstance(rows, Subset) else np.arange(len(self.table))[rows]
        table, structure = self.table.iloc[chosen], self.structure.take(rows)
        if isinstance(self.question.counts, str):
            table = table.assign(**{self.question.counts: structure.counts})
        arrays: dict[str, Any] = {
            name: values[chosen]
            for name in ("positions", "is_target", "amounts", "per", "is_second")
            if (values := getattr(self, name)) is not None
        }
        return replace(self, table=table, structure=structure, **arrays)

    @cached_property
    def features(self) -> pd.DataFrame:
        """The columns that an answer may use."""
        return self.table.drop(columns=list(self.question.columns))

    @property
    def counts(self) -> Counts | None:
        """How many rows each stands for, from 1."""
        return self.structure.counts

    def total(self, rows: Mask) -> int:
        """How many rows those of a mask stand for."""
        return int(np.count_nonzero(rows) if self.counts is None else self.counts[rows].sum())

    @property
    def is_amount(self) -> bool:
        return self.amounts is not None

    @property
    def outcome(self) -> Mask | Floats:
        return self.is_target if self.amounts is None else self.amounts

    @property
    def amount_name(self) -> str:
        """As in "charges", "orders per visits" or "error of forecast"."""
        return self.question.amount_name(self.names)

    @property
    def split(self) -> str | None:
        """Where an amount is split, as ``Question`` takes it."""
        cut = format_value(self.condition.value)
        return f"{self.condition.operator} {cut}" if self.is_amount else None

    def mean(self, rows: Mask | None = None) -> float:
        """The class's rate, the amount's mean or the ratio of sums; NaN for no rows."""
        weights = np.ones(len(self.table)) if self.counts is None else self.counts
        weights = weights if rows is None else weights * rows
        total = weights @ self.outcome
        size = weights.sum() if self.per is None else weights @ self.per
        return float(total / size) if size else np.nan

    @property
    def target_rows(self) -> str:
        """The rows of the class, as a plural for a sentence."""
        return self.names.target or f"“{self.target_name}” rows"

    @property
    def other_rows(self) -> str:
        return self.names.other or f"“{self.other_name}” rows"

    @property
    def class_sizes(self) -> tuple[int, int]:
        """P and N: the rows of the class, and the others."""
        return self.total(self.is_target), self.total(~self.is_target)

    @property
    def base_rate(self) -> float:
        P, N = self.class_sizes
        return P / (P + N)

    @property
    def labels(self) -> NDArray[np.object_]:
        return np.array([self.other_name, self.target_name], dtype=object).take(self.is_target * 1)
