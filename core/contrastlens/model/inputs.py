"""What a model remembers of its columns, and how new data is read to agree with them."""

from collections.abc import Iterable, Sequence

import pandas as pd

from contrastlens.control import Cancel, raise_if_cancelled
from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.items.screening import reason_to_leave_out
from contrastlens.schema import Column as Column
from contrastlens.schema import Schema
from contrastlens.schema.describing import describe
from contrastlens.schema.frames import kind_of, require_columns, typed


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


def suits(condition: Condition, kind: str) -> bool:
    column = Column(condition.column, kind)
    is_ordered = condition.operator in ("<=", ">", "between", "outside")
    return not (is_ordered and column.is_categorical) and all(map(column.holds, condition.values))


def profile(column: pd.Series) -> Column:
    found = describe(column, guess=False).column
    return Column(
        found.name, found.kind, found.values, found.low, found.high, found.step, found.has_blanks
    )


def read_like(frame: pd.DataFrame, columns: Sequence[Column]) -> tuple[pd.DataFrame, list[str]]:
    """These columns of new data, typed as in training, and notes on what did not fit."""
    return Schema(columns).conform(frame)
