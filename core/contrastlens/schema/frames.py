"""Any table as a pandas frame, and any of its columns in the one dtype of its kind."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api import types

from contrastlens.errors import InputError
from contrastlens.schema.arrow import plain
from contrastlens.schema.cells import LIST_SEPARATOR, THREADS
from contrastlens.schema.kinds import measured_kinds
from contrastlens.schema.values import format_value
from contrastlens.wording import quoted

Each = TypeVar("Each")
Result = TypeVar("Result")

_ROWS_WORTH_THREADS = 100_000
_LISTS = (list, tuple, set, frozenset, np.ndarray)


def has_names(X: Any) -> bool:
    """Whether a table's columns go by name, as those of pandas, polars and Arrow do."""
    return isinstance(X, pd.DataFrame) or hasattr(type(X), "__arrow_c_stream__")


def column_names(names: Iterable[object]) -> list[str]:
    """As ``as_frame`` spells them."""
    return [str(name) for name in names]


def as_frame(X: Any) -> pd.DataFrame:
    """A frame with unique text names. The columns of an array are called x0, x1, ..."""
    if has_names(X):
        X = X if isinstance(X, pd.DataFrame) else _from_arrow(X)
        names = pd.Index(column_names(X.columns.tolist()), dtype="str")
        if names.has_duplicates:
            repeated = names[names.duplicated()][0]
            raise InputError(f"Two columns are called {repeated!r}; rename one of them.")
        frame: pd.DataFrame = X.set_axis(names, axis=1)
        return frame
    if hasattr(type(X), "toarray"):
        raise TypeError("Sparse input is not supported; pass a DataFrame or a dense array.")
    if hasattr(type(X), "collect"):
        raise InputError("The table is lazy; pass the result of its collect().")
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
    work: Callable[[Each], Result], columns: Sequence[Each], n_rows: int
) -> list[Result]:
    """Long columns go to threads, since numpy and Arrow release the GIL for most of the work."""
    if n_rows < _ROWS_WORTH_THREADS:
        return list(map(work, columns))
    with ThreadPoolExecutor(THREADS) as pool:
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
    return quoted(map(format_value, names), most)


def kind_of(cells: pd.Series) -> str:
    """ "number", "date", "time", "duration", or "text" for categories of any kind."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        return "text"
    if cells.dtype == np.float64:
        return "number"
    if types.is_complex_dtype(cells):
        raise InputError(f"Complex data not supported, in column {cells.name!r}.")
    cells = without_arrow(cells)
    inferred = types.infer_dtype(cells) if cells.dtype == object else ""
    if inferred == "mixed":  # perhaps only because of blanks such as NaN among times
        inferred = types.infer_dtype(cells.dropna())
    holding = (name for name, kind in measured_kinds().items() if kind.holds(cells.dtype, inferred))
    return next(holding, "text")


def typed(cells: pd.Series) -> pd.Series:
    """The column in the dtype of its kind, or as categories of text."""
    cells = without_arrow(cells)
    kind = measured_kinds().get(kind_of(cells))
    return kind.typed(cells) if kind else as_text(cells)


def as_text(cells: pd.Series, separator: str = LIST_SEPARATOR) -> pd.Series:
    """Categories of text. A list becomes its items with a separator between them."""
    if holds_lists(cells):
        cells = cells.map(lambda cell: _joined(cell, separator))
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError:  # records and the like cannot be hashed
        codes, distinct = pd.factorize(cells.map(str, na_action="ignore"))
    if isinstance(distinct.dtype, pd.StringDtype):
        return as_categories(cells, codes, distinct)
    return as_categories(cells, codes, [format_value(value) for value in distinct.tolist()])


def as_categories(like: pd.Series, codes: Any, spellings: Any) -> pd.Series:
    """Values that print alike, such as 1 and "1", become one category. None is a blank."""
    merged, categories = pd.factorize(pd.Index(spellings, dtype="str"), sort=True)
    recoded = np.append(merged, -1).astype(np.min_scalar_type(-len(merged) - 2)).take(codes)
    values = pd.Categorical.from_codes(recoded, categories, validate=False)
    return pd.Series(values, index=like.index, name=like.name)


def holds_lists(cells: pd.Series) -> bool:
    if cells.dtype != object or types.infer_dtype(cells) not in ("mixed", "mixed-integer"):
        return False
    return any(isinstance(cell, _LISTS) for cell in cells)


def without_arrow(cells: pd.Series) -> pd.Series:
    """A column of an Arrow dtype in pandas' own, except for times of day, which have none."""
    if not isinstance(cells.dtype, pd.ArrowDtype) or pa.types.is_time(cells.dtype.pyarrow_dtype):
        return cells
    own: pd.Series = plain(pa.chunked_array(pa.array(cells))).to_pandas(date_as_object=False)
    return pd.Series(own.array, index=cells.index, name=cells.name)


def _from_arrow(X: Any) -> pd.DataFrame:
    table = X.to_arrow() if hasattr(X, "to_arrow") else pa.table(X)
    if not isinstance(table, pa.Table):
        raise InputError("Expected a 2D table, got 1D. Reshape your data to one row per case.")
    for position, column in enumerate(table.columns):
        if (meant := plain(column)) is not column:
            table = table.set_column(position, table.column_names[position], meant)
    frame: pd.DataFrame = table.to_pandas(date_as_object=False)
    return frame


def _joined(cell: Any, separator: str) -> Any:
    if not isinstance(cell, _LISTS):
        return cell
    items = [format_value(item) for item in cell if item is not None and item == item]
    return separator.join(sorted(items) if isinstance(cell, set | frozenset) else items) or None
