"""Which rows are the class of interest."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value, format_value
from contrastlens.items.cuts import cut_between
from contrastlens.items.matrix import Mask, check_counts
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.schema.conforming import read_value
from contrastlens.schema.frames import (
    as_frame,
    kind_of,
    listing,
    require_columns,
    typed,
)
from contrastlens.schema.spelling import match_known, truth_of

_SPLIT = re.compile(r"\s*(<=|>=|<|>)\s*(.+)")


@dataclass(frozen=True, eq=False)
class Labelled:
    """The rows that have a target value, told apart as the class and the rest."""

    table: pd.DataFrame  # keeps the index of the whole table
    is_target: Mask
    condition: Condition
    target_name: str
    other_name: str
    n_blank: int
    counts: NDArray[np.int64] | None = None  # how many rows each stands for, from 1
    count_column: str | None = None
    names: PlainNames = REAL_NAMES

    def named(self, names: PlainNames) -> "Labelled":
        """The same rows for sentences and charts, called as the analyst calls them."""
        target, other = names.target or self.target_name, names.other or self.other_name
        return replace(self, target_name=target, other_name=other, names=names)

    @property
    def target_rows(self) -> str:
        """The rows of the class, as a plural for a sentence."""
        return self.names.target or f"“{self.target_name}” rows"

    @property
    def other_rows(self) -> str:
        return self.names.other or f"“{self.other_name}” rows"

    def take(self, rows: Mask) -> "Labelled":
        counts = None if self.counts is None else self.counts[rows]
        return replace(self, table=self.table[rows], is_target=self.is_target[rows], counts=counts)

    def total(self, rows: Mask) -> int:
        """How many rows those of a mask stand for."""
        return int(np.count_nonzero(rows) if self.counts is None else self.counts[rows].sum())

    @cached_property
    def features(self) -> pd.DataFrame:
        counted = [] if self.count_column is None else [self.count_column]
        return self.table.drop(columns=[self.condition.column, *counted])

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

    @property
    def notes(self) -> list[str]:
        if not self.n_blank:
            return []
        return [f"{self.n_blank:,} row(s) with a blank {self.condition.column!r} are set aside."]


def label_rows(
    table: pd.DataFrame, target: str, positive: object, counts: str | ArrayLike | None = None
) -> Labelled:
    """Set the class against the rest. ``positive`` is a value, or a split such as ``"> 50"``.

    ``counts`` is a column's name, or a number for each row. Rows that stand for none are dropped.
    """
    frame = as_frame(table)
    require_columns([str(target)], frame.columns)
    count_column = str(counts) if isinstance(counts, str | int) else None
    if count_column == str(target):
        raise InputError(f"Column {target!r} cannot be both the target and the rows' counts.")
    column = typed(frame[str(target)])
    if column.isna().all():
        raise InputError(f"Column {target!r} is empty, so it cannot be the target.")
    if frame.shape[1] < 2:
        raise InputError(
            f"The table has no column besides {target!r}; if it should, set the delimiter."
        )
    if frame.shape[1] == 2 and count_column in frame.columns:
        raise InputError(f"The table has no column besides {target!r} and the counts.")
    is_blank = column.isna().to_numpy()
    weights = None if counts is None else _counts_of(frame, counts, count_column, ~is_blank)
    present = ~is_blank if weights is None else ~is_blank & (weights > 0)
    if not present.any():
        raise InputError("Every count is 0, so there is nothing to contrast.")
    condition = class_condition(column, positive)
    is_target = condition.matches(column)[present]
    if is_target.all() or not is_target.any():
        which = "Every" if is_target.any() else "No"
        raise InputError(f"{which} row has {condition}, so there is nothing to contrast.")
    return Labelled(
        frame if present.all() else frame[present],
        is_target,
        condition,
        *_class_names(condition, column[present]),
        n_blank=int(is_blank.sum()),
        counts=None if weights is None else weights[present],
        count_column=count_column,
    )


def _counts_of(
    frame: pd.DataFrame, counts: str | ArrayLike, name: str | None, is_needed: Mask
) -> NDArray[np.int64]:
    if name is not None:
        require_columns([name], frame.columns)
    elif np.shape(counts) != (len(frame),):
        raise InputError(f"counts must name a column, or hold {len(frame):,} numbers, one a row.")
    cells = pd.Series(np.asarray(counts)) if name is None else frame[name]
    needed = cells.astype(object).where(is_needed, 0)
    return check_counts(needed, len(frame), "counts" if name is None else f"Column {name!r}")


def parse_split(positive: str) -> tuple[str, str] | None:
    """``"> 50"`` as its sign and its value."""
    split = _SPLIT.fullmatch(positive)
    return (split[1], split[2]) if split else None


def class_condition(column: pd.Series, positive: object) -> Condition:
    name, kind, wanted = str(column.name), kind_of(column), format_value(positive)
    if kind != "text" and (split := parse_split(wanted)):
        return _split_condition(column, split[0], read_value(split[1], kind, "the split value"))
    values = {format_value(value): value for value in column.value_counts().index}
    (spelling,) = match_known([wanted], values)
    if spelling is None and kind != "text":
        with suppress(InputError):
            spelling = format_value(read_value(wanted, kind, "the class"))
    if spelling is None or spelling not in values:
        raise InputError(f"Column {name!r} has no value {wanted!r}; it has {listing(values)}.")
    return Condition(name, "=", values[spelling])


def _split_condition(column: pd.Series, sign: str, value: Value) -> Condition:
    if sign in ("<", ">="):
        # Conditions know only <= and >, so move the cut just below the value.
        below = column[column < value]
        if below.empty:
            raise InputError(f"Column {column.name!r} has nothing below {format_value(value)}.")
        value = cut_between(below.max(), value)
    return Condition(str(column.name), ">" if ">" in sign else "<=", value)


def _class_names(condition: Condition, column: pd.Series) -> tuple[str, str]:
    """Names that can stand alone: "bad" can, but "1" and "Yes" need their column."""
    if condition.operator != "=":
        opposite = Condition(
            condition.column, ">" if condition.operator == "<=" else "<=", condition.value
        )
        return str(condition), str(opposite)
    value = format_value(condition.value)
    others = [text for text in map(format_value, column.dropna().unique()) if text != value]
    is_telling = all(re.search(r"[^\W\d]", x) and truth_of(x) is None for x in (value, others[0]))
    if is_telling and len(value) > 1:
        return value, others[0] if len(others) == 1 else f"not {value}"
    other = f"= {others[0]}" if len(others) == 1 else f"!= {value}"
    return f"{condition.column} = {value}", f"{condition.column} {other}"
