"""The scikit-learn transformer that turns a raw table into items."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, Self, cast, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from contrastlens.errors import InputError
from contrastlens.items import plans
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.cuts import MOST_MDLP_CUTS, Method, find_cuts
from contrastlens.items.matrix import ItemMatrix
from contrastlens.items.plans import ColumnPlan
from contrastlens.items.screening import reason_to_leave_out
from contrastlens.schema.frames import (
    Kind,
    as_frame,
    conform_frame,
    kind_of,
    listing,
    map_columns,
    named_by_position,
    read_value,
    require_cells,
    require_columns,
    typed,
)

Style = Literal["thresholds", "intervals"]

MAX_CELLS = 4_000_000_000  # items times rows: 500 MB of bits
DEFAULT_BINS = 4
_FEWEST_USEFUL_ITEMS = 10
_MOST_BINS = 1000
_MOST_CLASSES = 1000
NO_CUT = "MDLP found no cut that separates the classes"


class Binarizer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turn the columns of a raw table into yes/no conditions, called items.

    Parameters
    ----------
    negation : bool, default=True
        Add ``x != v``, "outside this bin" and ``x is not missing``.
    numeric : {"thresholds", "intervals"}, default="thresholds"
        ``x <= c`` and ``x > c`` for each cut, or one item for each bin.
    method : {"mdlp", "frequency", "width"}, default="mdlp"
        How numbers and dates are cut. MDLP needs ``y``.
    n_bins : int, default=4
        The number of bins for equal frequency and equal width.
    cuts : dict, optional
        By column, the list of cuts to use, or another method: ``"mdlp"``, ``"width"``, or with its
        own number of bins ``"frequency:6"``.
    forced_levels : int, default=0
        Levels of MDLP splits that are taken even if they do not pay for themselves.
    rare_share : float, default=0.01
        Categories below this share of every class, and any past the 100 most common, are pooled
        into one item. 0 pools nothing.
    include, exclude : sequence of str
        Columns to use even if they look like ids, free text or constants; columns to leave out.

    Attributes
    ----------
    conditions_ : tuple of Condition
        One for each output column.
    cuts_ : dict
        The cuts of each column of numbers or dates that was not left out.
    left_out_ : dict
        The reason for each column that was left out.
    notes_ : list of str
        What was left out, pooled or not cut, as sentences.
    """

    def __init__(
        self,
        negation: bool = True,
        *,
        numeric: Style = "thresholds",
        method: Method = "mdlp",
        n_bins: int = DEFAULT_BINS,
        cuts: Mapping[str, str | Sequence[Value]] | None = None,
        forced_levels: int = 0,
        rare_share: float = 0.01,
        include: Sequence[str] = (),
        exclude: Sequence[str] = (),
    ) -> None:
        self.negation = negation
        self.numeric = numeric
        self.method = method
        self.n_bins = n_bins
        self.cuts = cuts
        self.forced_levels = forced_levels
        self.rare_share = rare_share
        self.include = include
        self.exclude = exclude

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the cuts and categories of each column, with ``y`` as the class labels."""
        self._fit(X, y)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> pd.DataFrame:
        """``fit`` and ``transform``, reading each column only once."""
        return _with_index_of(X, self.fit_matrix(X, y))

    def fit_matrix(self, X: Any, y: Any = None) -> ItemMatrix:
        """``fit`` and ``to_matrix``, reading each column only once."""
        frame = self._fit(X, y)
        return ItemMatrix.from_conditions(self.conditions_, frame)

    def _fit(self, X: Any, y: Any) -> pd.DataFrame:
        """Returns the typed columns that give items."""
        frame = as_frame(X)
        require_cells(frame)
        self._check_settings(frame)
        classes = None if y is None else _number_classes(y, len(frame))
        first = frame.columns[0] if frame.shape[1] > 1 else None

        def learn(cells: pd.Series) -> tuple[ColumnPlan, pd.Series]:
            if cells.name in self.exclude:
                return ColumnPlan(str(cells.name), kind_of(cells), left_out="you chose so"), cells
            column = typed(cells)
            return self._plan(column, classes, is_first=cells.name == first), column

        learned = map_columns(learn, [cells for _, cells in frame.items()], len(frame))
        self.columns_ = {plan.name: plan for plan, _ in learned}
        self.n_features_in_ = frame.shape[1]
        if isinstance(X, pd.DataFrame):
            self.feature_names_in_ = np.array(frame.columns, dtype=object)
        _check_size(len(self.conditions_), len(frame))
        used = {plan.name: column.array for plan, column in learned if plan.conditions}
        return pd.DataFrame(used, index=frame.index, copy=False)

    def transform(self, X: Any) -> pd.DataFrame:
        """A frame of booleans with one column for each item, named as the item prints."""
        return _with_index_of(X, self.to_matrix(X))

    def to_matrix(self, X: Any) -> ItemMatrix:
        """Like ``transform``, with one bit a cell. ``mine`` takes either.

        A DataFrame's columns are found by name; order and extra columns do not matter.
        """
        check_is_fitted(self)
        frame = as_frame(X)
        if not (isinstance(X, pd.DataFrame) and hasattr(self, "feature_names_in_")):
            frame = named_by_position(frame, list(self.columns_), "Binarizer")
        used = [plan for plan in self.columns_.values() if plan.conditions]
        frame, notes = conform_frame(frame, {it.name: (it.kind, it.categories) for it in used})
        for note in notes:
            warnings.warn(note, UserWarning, stacklevel=2)
        _check_size(len(self.conditions_), len(frame))
        return ItemMatrix.from_conditions(self.conditions_, frame)

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The items as they print."""
        check_is_fitted(self)
        return np.array([str(condition) for condition in self.conditions_], dtype=object)

    @property
    def conditions_(self) -> tuple[Condition, ...]:
        return tuple(item for plan in self.columns_.values() for item in plan.conditions)

    @property
    def cuts_(self) -> dict[str, tuple[Value, ...]]:
        return {
            name: plan.cuts
            for name, plan in self.columns_.items()
            if plan.kind != "text" and not plan.left_out
        }

    @property
    def left_out_(self) -> dict[str, str]:
        return {name: plan.left_out for name, plan in self.columns_.items() if plan.left_out}

    @property
    def notes_(self) -> list[str]:
        notes = [f"Column {name!r} is left out: {why}." for name, why in self.left_out_.items()]
        uncut = [name for name, plan in self.columns_.items() if plan.remark == NO_CUT]
        if uncut:
            notes.append(f"{NO_CUT} in {listing(uncut)}.")
        return notes + [
            f"Column {name!r}: {plan.remark}."
            for name, plan in self.columns_.items()
            if plan.remark not in (None, NO_CUT)
        ]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.input_tags.categorical = True
        tags.target_tags.required = self.method == "mdlp"
        tags.transformer_tags.preserves_dtype = []
        return tags

    def _check_settings(self, frame: pd.DataFrame) -> None:
        if isinstance(self.include, str) or isinstance(self.exclude, str):
            raise InputError("include and exclude take a list of column names.")
        require_columns([*self.include, *self.exclude, *(self.cuts or {})], frame.columns)
        if not 0 <= self.rare_share < 1:
            raise InputError(f"rare_share must be from 0 to below 1, not {self.rare_share!r}.")
        _check_choice("method", self.method, get_args(Method))
        _check_choice("numeric", self.numeric, get_args(Style))
        _check_bins(self.n_bins)

    def _plan(
        self, column: pd.Series, classes: NDArray[np.intp] | None, is_first: bool
    ) -> ColumnPlan:
        name, kind = str(column.name), kind_of(column)
        has_own_cuts = name in (self.cuts or {})
        if name not in self.include and not has_own_cuts:
            reason = reason_to_leave_out(column, is_first_of_several=is_first)
            if reason:
                return ColumnPlan(name, kind, left_out=reason)
        if kind == "text":
            if has_own_cuts:
                raise InputError(f"Column {name!r} holds text, so it cannot be cut.")
            return self._plan_text(column, _or_one_class(classes, len(column)))
        blanks = plans.blank_items(column, self.negation)
        if kind == "number" and not has_own_cuts and (values := plans.flag_values(column)):
            # A flag reads best as "x = 1", and may matter only together with other columns.
            flags = plans.category_items(name, values, (), self.negation)
            return ColumnPlan(name, kind, (*flags, *blanks))
        cuts, remark = self._cut(column, kind, classes)
        if self.numeric == "thresholds":
            items = plans.threshold_items(name, cuts)
        else:
            items = plans.interval_items(name, cuts, self.negation)
        return ColumnPlan(name, kind, (*items, *blanks), cuts, remark=remark)

    def _plan_text(self, column: pd.Series, classes: NDArray[np.intp]) -> ColumnPlan:
        name = str(column.name)
        common, rare = plans.pool_categories(column, classes, self.rare_share)
        items = plans.category_items(name, common, rare, self.negation)
        return ColumnPlan(
            name,
            "text",
            (*items, *plans.blank_items(column, self.negation)),
            categories=tuple(column.cat.categories),
            remark=f"{len(rare):,} rare values are pooled into one item" if rare else None,
        )

    def _cut(
        self, column: pd.Series, kind: Kind, classes: NDArray[np.intp] | None
    ) -> tuple[tuple[Value, ...], str | None]:
        name = str(column.name)
        choice = (self.cuts or {}).get(name, self.method)
        if not isinstance(choice, str):
            return _read_cuts(choice, name, kind), None
        method, _, own_bins = choice.partition(":")
        _check_choice(f"The method for column {name!r}", method, get_args(Method))
        if method == "mdlp" and classes is None:
            raise InputError(
                "MDLP requires y to be passed, but the target y is None; pass the class labels, "
                "or choose the method 'frequency' or 'width'."
            )
        n_bins = _check_bins(own_bins or self.n_bins)
        classes = _or_one_class(classes, len(column))
        cuts = find_cuts(column, classes, cast(Method, method), n_bins, self.forced_levels)
        remarks = {
            0: NO_CUT,
            MOST_MDLP_CUTS: f"MDLP stopped at its {MOST_MDLP_CUTS} strongest cuts",
        }
        return cuts, remarks.get(len(cuts)) if method == "mdlp" else None


def gives_too_few_items(fitted: Binarizer) -> bool:
    """Whether a first search needs forced cuts: for a very small class, hardly any cut pays."""
    has_uncut = any(plan.remark == NO_CUT for plan in fitted.columns_.values())
    return has_uncut and len(fitted.conditions_) < _FEWEST_USEFUL_ITEMS


def _with_index_of(X: Any, matrix: ItemMatrix) -> pd.DataFrame:
    items = matrix.to_frame()
    if isinstance(X, pd.DataFrame):
        items.index = X.index
    return items


def _check_bins(n_bins: int | str) -> int:
    if not str(n_bins).isdecimal() or not 2 <= int(n_bins) <= _MOST_BINS:
        raise InputError(f"The number of bins must be from 2 to {_MOST_BINS}, not {n_bins!r}.")
    return int(n_bins)


def _check_choice(what: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{what} must be one of {listing(choices)}, not {value!r}.")


def _check_size(n_items: int, n_rows: int) -> None:
    if n_items * n_rows > MAX_CELLS:
        raise InputError(
            f"{n_items:,} items times {n_rows:,} rows is past the limit of {MAX_CELLS:,}; leave "
            "out some columns, switch negation off or use fewer cuts."
        )


def _number_classes(y: Any, n_rows: int) -> NDArray[np.intp]:
    labels = y if isinstance(y, pd.Series) else pd.Series(np.asarray(y).ravel())
    if len(labels) != n_rows:
        raise InputError(f"X has {n_rows:,} rows, but y has {len(labels):,} labels.")
    classes, distinct = pd.factorize(labels)
    if (classes < 0).any():
        raise InputError(f"y has {(classes < 0).sum():,} blank label(s); leave those rows out.")
    if len(distinct) > _MOST_CLASSES:
        raise InputError(f"y has {len(distinct):,} different values, too many to be classes.")
    return classes


def _or_one_class(classes: NDArray[np.intp] | None, n_rows: int) -> NDArray[np.intp]:
    return np.zeros(n_rows, dtype=np.intp) if classes is None else classes


def _read_cuts(given: Iterable[Value], name: str, kind: Kind) -> tuple[Value, ...]:
    return tuple(sorted({read_value(cut, kind, f"a cut for column {name!r}") for cut in given}))
