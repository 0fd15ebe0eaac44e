"""One question: built once, and taken by findings, patterns, the model, reports and commands."""

from dataclasses import dataclass
from itertools import combinations
from numbers import Integral
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, describe_in_words, format_value
from contrastlens.items.matrix import check_counts
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.questions.classes import class_condition, class_names, spelled
from contrastlens.questions.focus import Focus
from contrastlens.questions.labelled import Labelled
from contrastlens.questions.outcomes import Fields, outcome_of
from contrastlens.schema.frames import as_frame, kind_of, listing, require_columns, typed
from contrastlens.schema.parsing.orders import calendar_order
from contrastlens.validation.structure import Groups, RowStructure, row_structure

Mistakes = Literal["all", "misses", "false alarms"]

_ROLES = {
    "target": "the target",
    "per": "what it is taken per",
    "predicted": "the prediction",
    "by": "the sides",
    "counts": "the counts",
    "groups": "the groups",
    "time": "the time",
}
_ERRORS = {"all": "error", "misses": "shortfall", "false alarms": "excess"}


@dataclass(frozen=True)
class Question:
    """Which rows are in focus, what the outcome is, and which two sides are compared.

    Parameters
    ----------
    target : str
    positive : optional
        A value, several values, a split such as ``"> 50"``, an end of a scale such as
        ``"<= Poor"``, ``"(filled in)"`` or ``"(blank)"``. Without one, the target is an amount.
    against : optional
        The only other class to keep, given like ``positive``.
    per : str, optional
        The column that the amount is taken per, as a ratio of sums.
    split : str, optional
        Where the exact search splits an amount. The default is round and near the median.
    predicted : str, optional
        A column of predicted labels, chances or amounts. The outcome is then its mistakes.
    mistakes : {"all", "misses", "false alarms"}
        For an amount: the size of the error, by how much it is too low, or too high.
    predicted_from : float
        The chance from which the class counts as predicted.
    within : sequence of Condition
    by, sides : str and pair, optional
        A column, and two sides of it that are given like ``positive``.
    randomized : bool
        Whether the sides were assigned at random.
    groups, time, counts : str or array, optional
        As for :func:`hold_out`.
    """

    target: str
    positive: Any = None
    against: Any = None
    per: str | None = None
    split: str | None = None
    predicted: str | None = None
    mistakes: Mistakes = "all"
    predicted_from: float = 0.5
    within: Any = ()
    by: str | None = None
    sides: Any = None
    randomized: bool = False
    groups: Groups | RowStructure = None
    time: str | ArrayLike | None = None
    counts: str | ArrayLike | None = None

    def __post_init__(self) -> None:
        """Columns and values become text, and lists tuples, so that equal questions are equal."""
        plain: dict[str, Any] = {"target": str(self.target), "within": _conditions(self.within)}
        for role in _ROLES:
            if isinstance(given := getattr(self, role), Integral) and not isinstance(given, bool):
                plain[role] = str(given)
        for name in ("positive", "against"):
            plain[name] = None if (given := getattr(self, name)) is None else spelled(given)
        if self.sides is not None:
            if self.by is None or not isinstance(self.sides, list | tuple) or len(self.sides) != 2:
                raise InputError("Name a column to compare by, and exactly two sides of it.")
            plain["sides"] = tuple(map(spelled, self.sides))
        if self.mistakes not in get_args(Mistakes):
            raise InputError(f"mistakes must be one of {listing(get_args(Mistakes))}.")
        if not 0 < self.predicted_from <= 1:
            raise InputError(f"A chance lies between 0 and 1, and {self.predicted_from} does not.")
        for name, value in plain.items():
            object.__setattr__(self, name, value)

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that state the question, and so can be no part of an answer."""
        roles = (self.target, self.per, self.predicted, self.by, self.counts)
        return tuple(dict.fromkeys(name for name in roles if isinstance(name, str)))

    def amount_name(self, names: PlainNames = REAL_NAMES) -> str:
        name = names.column(self.target)
        if self.predicted is not None:
            name = f"{_ERRORS[self.mistakes]} of {names.column(self.predicted)}"
        return name if self.per is None else f"{name} per {names.column(self.per)}"

    def scope(self, names: PlainNames = REAL_NAMES) -> str:
        """A sentence on which rows a result is about. It is empty if that is all of them."""
        return f"Only rows where {describe_in_words(self.within, names)}." if self.within else ""

    def ask(self, table: Any, *, warn: bool = True) -> Labelled:
        """The rows in focus with their outcomes. ``warn`` is about ids that seem to be groups."""
        frame = as_frame(table)
        self._check_columns(frame)
        focus = Focus(frame, self.within)
        if self.counts is not None:
            self._count(focus)
        sides = {} if self.by is None else self._sides(focus)
        fields = outcome_of(self, focus) | sides
        positions = np.flatnonzero(focus.mask)
        is_whole = len(positions) == len(frame)
        if not is_whole:
            fields |= {k: it[positions] for k, it in fields.items() if isinstance(it, np.ndarray)}
        if sides and (fields["is_second"].all() or not fields["is_second"].any()):
            empty = sides["side_names"][int(not fields["is_second"].any())]
            raise InputError(f"The side “{empty}” has no row{focus.where} with an outcome.")
        rows = frame if is_whole else frame.iloc[positions]
        apart = [name for name in (self.target, self.counts) if isinstance(name, str)]
        structure = row_structure(
            rows.drop(columns=apart).set_axis(positions),
            _of_rows(self.groups, positions, len(frame)),
            _of_rows(self.time, positions, len(frame)),
            classes=fields.get("amounts", fields["is_target"]),
            counts=None if focus.counts is None else focus.counts[positions],
            warn=warn,
        )
        return Labelled(self, rows, positions, structure, notes=tuple(focus.notes), **fields)

    def _check_columns(self, frame: pd.DataFrame) -> None:
        named = {role: it for role in _ROLES if isinstance(it := getattr(self, role), str)}
        for name in named.values():
            require_columns([name], frame.columns)
        for one, other in combinations(named, 2):
            if named[one] == named[other] and (one, other) != ("by", "time"):
                raise InputError(
                    f"Column {named[one]!r} cannot be both {_ROLES[one]} and {_ROLES[other]}."
                )
        if frame.shape[1] == 1:
            raise InputError(
                f"The table has no column besides {self.target!r}; if it should, set the delimiter."
            )
        if frame.shape[1] == len(self.columns) and self.by is None:
            raise InputError(f"The table has no column besides {listing(self.columns)}.")

    def _count(self, focus: Focus) -> None:
        """Rows that stand for none are dropped. A row without an outcome needs no count."""
        frame, is_named = focus.frame, isinstance(self.counts, str)
        if not is_named and np.asarray(self.counts).shape != (len(frame),):
            raise InputError(
                f"counts must name a column, or hold {len(frame):,} numbers, one a row."
            )
        cells = frame[str(self.counts)] if is_named else pd.Series(np.asarray(self.counts))
        has_count = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan) > 0
        is_unused = frame[self.target].isna().to_numpy() & ~has_count
        needed = cells.astype(object).where(focus.mask & ~is_unused, 0)
        name = f"Column {self.counts!r}" if is_named else "counts"
        focus.counts = check_counts(needed, len(frame), name)
        focus.mask &= focus.counts > 0
        if not focus.mask.any():
            raise InputError("Every count is 0, so there is nothing to contrast.")

    def _sides(self, focus: Focus) -> Fields:
        column = typed(focus.frame[str(self.by)])
        rising = column[focus.mask].dropna().drop_duplicates().sort_values().tolist()
        sides = self.sides or (calendar_order(rising) if kind_of(column) == "text" else rising)
        if len(sides) != 2:
            raise InputError(
                f"Name two sides of {self.by!r} to compare; it has {listing(sides) or 'no value'}."
            )
        conditions = [class_condition(column, side) for side in sides]
        first, second = (condition.matches(column) for condition in conditions)
        if conditions[0] == conditions[1] or (first & second).any():
            raise InputError(
                f"The sides {conditions[0]} and {conditions[1]} have rows in common; "
                "choose two that differ."
            )
        for condition, side in zip(conditions, (first, second), strict=True):
            if not (side & focus.mask).any():
                raise InputError(f"No row{focus.where} has {condition}, so that side is empty.")
        focus.set_aside(~(first | second), "on neither side", str(self.by))
        names = [
            class_names(it, column[rest].head(1))[0]
            for it, rest in zip(conditions, (second, first), strict=True)
        ]
        if kind_of(column) == "date" and all(it.operator in ("<=", ">") for it in conditions):
            names = [
                f"{'up to' if it.operator == '<=' else 'after'} {format_value(it.value)}"
                for it in conditions
            ]
        return {"is_second": second, "side_names": tuple(names)}


def label_rows(
    table: Any, target: str, positive: object, counts: str | ArrayLike | None = None
) -> Labelled:
    """The plainest question: a class against the rest, in rows that are taken as independent."""
    return Question(target, positive, counts=counts, groups=False).ask(table)


def _conditions(within: Any) -> tuple[Condition, ...]:
    listed = within if isinstance(within, list | tuple) else () if within is None else [within]
    if wrong := [it for it in listed if not isinstance(it, Condition)]:
        raise InputError(
            f"within takes conditions such as Condition('city', '=', 'Oslo'), not "
            f"{format_value(wrong[0])!r}."
        )
    return tuple(listed)


def _of_rows(given: Any, positions: ArrayLike, n_rows: int) -> Any:
    if isinstance(given, RowStructure) or not np.ndim(given):
        return given
    if len(given) != n_rows:
        raise InputError(
            f"The table has {n_rows:,} rows, but groups or time has {len(given):,} values."
        )
    return pd.Series(given).iloc[np.asarray(positions)]
