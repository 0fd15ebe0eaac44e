"""What a model remembers of its columns, and how new data is read to agree with them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from contrastlens.control import Cancel, raise_if_cancelled
from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.screening import reason_to_leave_out
from contrastlens.model.scorecard import Floats
from contrastlens.schema.frames import Kind, conform_frame, kind_of, require_columns, typed

_MOST_LEVELS = 12
_MOST_DECIMALS = 6
_SECONDS_A_DAY = 86_400


@dataclass(frozen=True)
class Column:
    """A column as it was in training: what a what-if form needs to offer it.

    Attributes
    ----------
    name : str
    kind : {"number", "date", "text"}
    values : tuple
        Every category of text. For numbers, the distinct values if there are at most 12.
    low, high : float, Timestamp or None
        The range of numbers or dates.
    step : float or None
        The precision of numbers (1 for whole numbers), or of dates in seconds.
    has_blanks : bool
    """

    name: str
    kind: Kind
    values: tuple[Value, ...] = ()
    low: float | pd.Timestamp | None = None
    high: float | pd.Timestamp | None = None
    step: float | None = None
    has_blanks: bool = False


def usable_columns(
    frame: pd.DataFrame, template: Binarizer, cancel: Cancel | None
) -> tuple[pd.DataFrame, list[str]]:
    """The typed columns that the template would not leave out, and a note for each other one."""
    if isinstance(template.include, str) or isinstance(template.exclude, str):
        raise InputError("include and exclude take a list of column names.")
    wanted = {*template.include, *(template.cuts or {})}
    require_columns([*wanted, *template.exclude], frame.columns)
    usable, notes = {}, []
    for position, name in enumerate(frame.columns):
        raise_if_cancelled(cancel)
        if name in template.exclude:
            continue
        column = typed(frame[name])
        is_first = position == 0 and frame.shape[1] > 1
        if name not in wanted and (
            why := reason_to_leave_out(column, is_first_of_several=is_first)
        ):
            notes.append(f"Column {name!r} is left out: {why}.")
        else:
            usable[name] = column.array
    return pd.DataFrame(usable, index=pd.RangeIndex(len(frame))), notes


def checked_columns(conditions: Iterable[Condition], frame: pd.DataFrame) -> pd.DataFrame:
    """The typed columns that these conditions test. Each condition must suit its column."""
    distinct = list(dict.fromkeys(conditions))
    names = dict.fromkeys(condition.column for condition in distinct)
    require_columns(names, frame.columns)
    columns = {name: typed(frame[name]) for name in names}
    for condition in distinct:
        kind = kind_of(columns[condition.column])
        if not suits(condition, kind):
            raise InputError(f"The condition {str(condition)!r} does not suit a {kind} column.")
    cells = {name: column.array for name, column in columns.items()}
    return pd.DataFrame(cells, index=pd.RangeIndex(len(frame)))


def suits(condition: Condition, kind: Kind) -> bool:
    if kind == "text":
        is_ordered = condition.operator in ("<=", ">", "between", "outside")
        return not is_ordered and all(isinstance(value, str) for value in condition.values)
    expected = pd.Timestamp if kind == "date" else int | float | np.number
    return all(isinstance(value, expected) for value in condition.values)


def profile(column: pd.Series) -> Column:
    name, kind, has_blanks = str(column.name), kind_of(column), bool(column.hasnans)
    if kind == "text":
        return Column(name, kind, tuple(column.cat.categories), has_blanks=has_blanks)
    present = column.dropna() if kind == "date" else column[np.isfinite(column)]
    if present.empty:
        return Column(name, kind, has_blanks=has_blanks)
    if kind == "date":
        step = _SECONDS_A_DAY if (present == present.dt.normalize()).all() else 1
        return Column(name, kind, (), present.min(), present.max(), float(step), has_blanks)
    numbers = np.unique(present.to_numpy())
    levels = tuple(numbers.tolist()) if len(numbers) <= _MOST_LEVELS else ()
    low, high = float(numbers[0]), float(numbers[-1])
    return Column(name, kind, levels, low, high, _precision(numbers), has_blanks)


def read_like(frame: pd.DataFrame, columns: Sequence[Column]) -> tuple[pd.DataFrame, list[str]]:
    """These columns of new data, typed as in training, and notes on what did not fit."""
    known = {it.name: [value for value in it.values if isinstance(value, str)] for it in columns}
    return conform_frame(frame, {it.name: (it.kind, known[it.name]) for it in columns})


def _precision(ascending: Floats) -> float:
    """The last decimal place in use, or for raw measurements a small part of their spread."""
    for decimals in range(_MOST_DECIMALS + 1):
        if (ascending.round(decimals) == ascending).all():
            return float(f"1e-{decimals}")
    spread = np.ptp(np.quantile(ascending, [0.25, 0.75])) or abs(ascending[0])
    return float(f"1e{min(math.floor(math.log10(spread)) - 3, -1)}")
