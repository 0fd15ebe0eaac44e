"""Any DataFrame as columns of three kinds: numbers, dates and text."""

import difflib
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd
from pandas.api import types

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value, format_value
from contrastlens.schema.spelling import match_known
from contrastlens.tables import convert

Kind = Literal["number", "date", "text"]
Column = TypeVar("Column")
Result = TypeVar("Result")

_ROWS_WORTH_THREADS = 100_000
_MOST_THREADS = 4
_INFERRED_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal")


@dataclass(frozen=True)
class Conformed:
    """A column of new data in the type that was fitted, and what did not fit."""

    cells: pd.Series
    unreadable: int = 0
    unseen: int = 0


def as_frame(X: Any) -> pd.DataFrame:
    """A frame with unique text names. The columns of an array are called x0, x1, ..."""
    if isinstance(X, pd.DataFrame):
        names = pd.Index([str(name) for name in X.columns.tolist()], dtype="str")
        if names.has_duplicates:
            repeated = names[names.duplicated()][0]
            raise InputError(f"Two columns are called {repeated!r}; rename one of them.")
        return X.set_axis(names, axis=1)
    if hasattr(type(X), "toarray"):
        raise TypeError("Sparse input is not supported; pass a DataFrame or a dense array.")
    cells = np.array(X, dtype=object) if isinstance(X, list) else np.asarray(X)
    if cells.ndim != 2:
        raise InputError(
            f"Expected a 2D table, got {cells.ndim}D. Reshape your data to one row per case."
        )
    return pd.DataFrame(cells, columns=[f"x{i}" for i in range(cells.shape[1])])


def require_cells(frame: pd.DataFrame) -> None:
    if 0 in frame.shape:  # worded as scikit-learn's estimator checks expect
        raise InputError(
            f"The table has {len(frame)} rows and {frame.shape[1]} feature(s) "
            f"(shape={frame.shape}) while a minimum of 1 is required."
        )


def named_by_position(frame: pd.DataFrame, names: Sequence[str], estimator: str) -> pd.DataFrame:
    if frame.shape[1] != len(names):
        raise InputError(
            f"X has {frame.shape[1]} features, but {estimator} is expecting {len(names)} "
            "features as input."
        )
    return frame.set_axis(list(names), axis=1)


def map_columns(
    work: Callable[[Column], Result], columns: Sequence[Column], n_rows: int
) -> list[Result]:
    """Long columns go to threads, since numpy and Arrow release the GIL for most of the work."""
    if n_rows < _ROWS_WORTH_THREADS:
        return list(map(work, columns))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        return list(pool.map(work, columns))


def require_columns(wanted: Iterable[str], present: Iterable[str]) -> None:
    """Raise an error that names the columns which are absent, with a likely spelling."""
    names = dict.fromkeys(present)
    absent = [name for name in wanted if name not in names]
    if len(absent) > 1:
        raise InputError(f"The table lacks the columns {listing(absent)}.")
    if absent:
        by_case = {name.casefold(): name for name in names}
        close = difflib.get_close_matches(str(absent[0]).casefold(), by_case, n=1)
        hint = f"did you mean {by_case[close[0]]!r}?" if close else f"it has {listing(names)}."
        raise InputError(f"The table has no column {absent[0]!r}; {hint}")


def listing(names: Iterable[object], most: int = 12) -> str:
    shown = [repr(format_value(name)) for name in names]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def kind_of(cells: pd.Series) -> Kind:
    if types.is_complex_dtype(cells):
        raise InputError(f"Complex data not supported, in column {cells.name!r}.")
    if types.is_datetime64_any_dtype(cells):
        return "date"
    if types.is_numeric_dtype(cells) and not types.is_bool_dtype(cells):
        return "number"
    if types.is_timedelta64_dtype(cells):
        return "number"
    inferred = types.infer_dtype(cells) if types.is_object_dtype(cells) else "string"
    if inferred in _INFERRED_NUMBERS:
        return "number"
    return "date" if inferred in ("date", "datetime", "datetime64") else "text"


def typed(cells: pd.Series) -> pd.Series:
    """The column as float64, as datetime64 without a zone, or as categories of text."""
    match kind_of(cells):
        case "number":
            return _as_numbers(cells)
        case "date":
            dates = pd.to_datetime(cells)
            return dates.dt.tz_localize(None).astype("datetime64[us]")
    return _as_text(cells)


def conform(cells: pd.Series, kind: Kind, known: Sequence[str] = ()) -> Conformed:
    """Read a column as ``kind``, leniently: what cannot be read is a blank."""
    column = typed(cells)
    found = kind_of(column)
    if kind != "text":
        if found == kind:
            return Conformed(column)
        converted = typed(convert(_as_text(column).astype("str"), kind))
        return Conformed(converted, unreadable=int((converted.isna() & column.notna()).sum()))
    column = column if found == "text" else _as_text(column)
    spellings = list(column.cat.categories)
    matches = match_known(spellings, known)
    if matches == spellings:
        return Conformed(column)
    codes = column.cat.codes.to_numpy()
    is_unseen = np.array([match is None for match in matches] + [False])
    respelled = [match or text for match, text in zip(matches, spellings, strict=True)]
    return Conformed(_as_categories(cells, codes, respelled), unseen=int(is_unseen[codes].sum()))


def conform_frame(
    frame: pd.DataFrame, wanted: Mapping[str, tuple[Kind, Sequence[str]]]
) -> tuple[pd.DataFrame, list[str]]:
    """Columns of new data, each by its kind and known values, and notes on what did not fit."""
    require_columns(wanted, frame.columns)
    cells, notes = {}, []
    for name, (kind, known) in wanted.items():
        result = conform(frame[name], kind, known)
        cells[name] = result.cells.array
        if result.unreadable:
            notes.append(
                f"Column {name!r} has {result.unreadable:,} cell(s) that are no {kind}; "
                "they count as blank."
            )
        if result.unseen:
            notes.append(
                f"Column {name!r} has {result.unseen:,} cell(s) with a value not seen before."
            )
    return pd.DataFrame(cells, index=frame.index, copy=False), notes


def typed_for(conditions: Iterable[Condition], table: pd.DataFrame) -> pd.DataFrame:
    """The columns that these conditions test, each in the type of the values they name."""
    values: dict[str, list[Value]] = {}
    for condition in conditions:
        values.setdefault(condition.column, []).extend(condition.values)
    frame = as_frame(table)
    require_columns(values, frame.columns)
    columns = {}
    for name, named in values.items():
        cells = frame[name]
        kind = kind_of(pd.Series(named[:1]) if named else cells)
        columns[name] = (
            typed(cells) if kind == kind_of(cells) else conform(cells, kind).cells
        ).array
    return pd.DataFrame(columns, index=frame.index, copy=False)


def read_value(value: object, kind: Kind, purpose: str) -> Value:
    """One number or date, perhaps typed as text. ``purpose`` completes the error message."""
    read = conform(pd.Series([value]), kind).cells.iloc[0]
    if pd.isna(read) or (kind == "number" and np.isinf(read)):
        raise InputError(f"{format_value(value)!r} is no {kind}, so it cannot be {purpose}.")
    return pd.Timestamp(read) if kind == "date" else float(read)


def _as_text(column: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(column)
    return _as_categories(column, codes, [format_value(value) for value in distinct])


def _as_categories(like: pd.Series, codes: Any, spellings: list[str]) -> pd.Series:
    """Values that print alike, such as 1 and "1", become one category."""
    merged, categories = pd.factorize(pd.Index(spellings, dtype="str"), sort=True)
    recoded = np.append(merged, -1).astype(np.min_scalar_type(-len(merged) - 2)).take(codes)
    values = pd.Categorical.from_codes(recoded, categories, validate=False)
    return pd.Series(values, index=like.index, name=like.name)


def _as_numbers(cells: pd.Series) -> pd.Series:
    if types.is_timedelta64_dtype(cells):
        return pd.to_timedelta(cells).dt.total_seconds()
    if str(cells.dtype).lower() in ("float16", "float32"):
        # Widen through the printed value: 0.1 must not become 0.100000001 and slip past a cut.
        narrow = cells.to_numpy(dtype=str(cells.dtype).lower(), na_value=np.nan)
        distinct, positions = np.unique(narrow, return_inverse=True)
        values = distinct.astype(str).astype(np.float64)[positions]
    else:
        values = cells.to_numpy(dtype=np.float64, na_value=np.nan)
    return pd.Series(values, index=cells.index, name=cells.name, copy=False)
