"""The scikit-learn transformer that turns a raw table into items."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value, with_derived
from contrastlens.items.cuts import Method
from contrastlens.items.features import Features
from contrastlens.items.matrix import ItemMatrix, check_counts
from contrastlens.items.plans import NO_CUT, ColumnPlan, Planner, Style
from contrastlens.items.rows import Rows
from contrastlens.items.settings import features_under
from contrastlens.notes import Note
from contrastlens.schema import Schema
from contrastlens.schema.frames import (
    as_frame,
    column_names,
    has_names,
    listing,
    named_by_position,
)

MAX_CELLS = 4_000_000_000  # items times rows: 500 MB of bits
DEFAULT_BINS = 4
_FEWEST_USEFUL_ITEMS = 10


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
    sets : bool, default=False
        Add sets of categories with a like mix of classes, and print several ``!=`` as one set.
    guess_kinds : bool, default=False
        Recognise ordered categories, tags, numeric codes and ids, Unix times, and numbers or dates
        that a frame holds as text.
    derived : bool, default=False
        Add the weekday and month of dates and the days between them, where they tell something.
    round_cuts : bool, default=False
        Move MDLP's cuts to round values where those do as well.
    extra : sequence of Condition
        Further items, also in the form of ``Condition.to_dict``.

    Attributes
    ----------
    conditions_ : tuple of Condition
        One for each output column.
    cuts_ : dict
        The cuts of each column of numbers or dates that was not left out.
    left_out_ : dict
        The reason for each column that was left out.
    schema_ : Schema
        What the values of each column mean.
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
        sets: bool = False,
        guess_kinds: bool = False,
        derived: bool = False,
        round_cuts: bool = False,
        extra: Sequence[Condition | Mapping[str, Any]] = (),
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
        self.sets = sets
        self.guess_kinds = guess_kinds
        self.derived = derived
        self.round_cuts = round_cuts
        self.extra = extra

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Learn the cuts and categories of each column, with ``y`` as the class labels.

        ``sample_weight`` says how many rows each row stands for.
        """
        self._fit(X, y, sample_weight)
        return self

    def fit_transform(self, X: Any, y: Any = None, sample_weight: Any = None) -> pd.DataFrame:
        """``fit`` and ``transform``, reading each column only once."""
        return _with_index_of(X, self._matrix(self._fit(X, y, sample_weight)))

    def fit_matrix(
        self, X: Any, y: Any = None, sample_weight: Any = None, *, features: Features | None = None
    ) -> ItemMatrix:
        """``fit`` and ``to_matrix``, reading each column only once. Weights become its counts.

        ``features`` is what ``features_of`` gave for the same arguments, if that is at hand.
        """
        matrix = self._matrix(self._fit(X, y, sample_weight, features))
        if sample_weight is None:
            return matrix
        return matrix.with_counts(check_counts(sample_weight, matrix.n_rows, "sample_weight"))

    def transform(self, X: Any) -> pd.DataFrame:
        """A frame of booleans with one column for each item, named as the item prints."""
        return _with_index_of(X, self.to_matrix(X))

    def to_matrix(self, X: Any) -> ItemMatrix:
        """Like ``transform``, with one bit a cell. ``mine`` takes either.

        Columns that have names are found by them; order and extra columns do not matter.
        """
        check_is_fitted(self)
        frame = as_frame(X)
        if not (has_names(X) and hasattr(self, "feature_names_in_")):
            frame = named_by_position(frame, self._inputs, "Binarizer")
        used = self.schema_.select(name for it in self.conditions_ for name in it.inputs)
        typed, notes = used.conform(frame)
        for note in notes:
            warnings.warn(note, UserWarning, stacklevel=2)
        return self._matrix(typed)

    def features_of(self, X: Any, y: Any = None, sample_weight: Any = None) -> Features:
        """The columns that these settings would use, typed, and the derived ones."""
        return features_under(self.get_params(), X, y, sample_weight)

    def conditions_for(
        self, features: Features, y: Any = None, sample_weight: Any = None
    ) -> tuple[Condition, ...]:
        """The items that these settings give on such columns. The Binarizer stays unfitted."""
        plans = self._planner().plan_all(features, Rows.of(len(features.typed), y, sample_weight))
        return tuple(item for plan in plans for item in plan.conditions)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The items as they print. After a fit on an array, ``input_features`` name its columns."""
        check_is_fitted(self)
        given = self._inputs if input_features is None else column_names(input_features)
        if hasattr(self, "feature_names_in_") and given != self._inputs:
            raise InputError("input_features is not equal to feature_names_in_.")
        if len(given) != len(self._inputs):
            raise InputError(
                "input_features should have length equal to number of features "
                f"({len(self._inputs)}), got {len(given)}."
            )
        names = dict(zip(self._inputs, given, strict=True))
        return np.array([str(_renamed(it, names)) for it in self.conditions_], dtype=object)

    @property
    def conditions_(self) -> tuple[Condition, ...]:
        return tuple(item for plan in self.columns_.values() for item in plan.conditions)

    @property
    def cuts_(self) -> dict[str, tuple[Value, ...]]:
        return {
            name: plan.cuts
            for name, plan in self.columns_.items()
            if plan.is_measured and not plan.left_out
        }

    @property
    def left_out_(self) -> dict[str, str]:
        return {name: plan.left_out for name, plan in self.columns_.items() if plan.left_out}

    @property
    def notes_(self) -> list[str]:
        notes: list[str] = [
            Note(f"Column {name!r} is left out: {why}.", "left out", [name])
            for name, why in self.left_out_.items()
        ]
        uncut = [name for name, plan in self.columns_.items() if plan.remark == NO_CUT]
        if uncut:
            notes.append(f"{NO_CUT} in {listing(uncut)}.")
        notes += self._guesses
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

    def _fit(
        self, X: Any, y: Any, sample_weight: Any, features: Features | None = None
    ) -> pd.DataFrame:
        """Returns the typed columns that give items."""
        planner, frame = self._planner(), as_frame(X)
        if features is None:
            features = self.features_of(frame, y, sample_weight)
        plans = planner.plan_all(features, Rows.of(len(frame), y, sample_weight))
        plans += [
            ColumnPlan(name, features.schema[name].kind, left_out=why)
            for name, why in features.left_out.items()
        ]
        self._inputs: list[str] = frame.columns.tolist()
        self._guesses = features.guesses
        self.schema_: Schema = features.schema
        self.columns_ = self._in_turn(plans)
        self.n_features_in_ = frame.shape[1]
        self.__dict__.pop("feature_names_in_", None)
        if has_names(X):
            self.feature_names_in_ = np.array(frame.columns, dtype=object)
        _check_size(len(self.conditions_), len(frame))
        unread = {name for it in self.conditions_ for name in it.inputs} - set(features.typed)
        if not unread:
            return features.typed
        return pd.concat([features.typed, self.schema_.select(unread).conform(frame)[0]], axis=1)

    def _in_turn(self, plans: list[ColumnPlan]) -> dict[str, ColumnPlan]:
        """With the extra items, in the table's order, and derived columns after their inputs."""
        by_name = {plan.name: plan for plan in plans}
        for given in self.extra:
            item = given if isinstance(given, Condition) else Condition.from_dict(given)
            if not set(item.inputs) <= set(self.schema_).difference(column_names(self.exclude)):
                continue  # it waits until its column is back
            item = replace(item, sources=tuple(self.schema_[name] for name in item.inputs))
            if item.derived or all(map(item.sources[0].holds, item.values)):
                plan = ColumnPlan.for_item(item)
                by_name[plan.name] = by_name.get(plan.name, plan).with_item(item)
        turns = {name: turn for turn, name in enumerate(self._inputs)}

        def turn(plan: ColumnPlan) -> tuple[int, int]:
            return max(turns[name] for name in plan.inputs), plan.derived is not None

        return {plan.name: plan for plan in sorted(by_name.values(), key=turn)}

    def _planner(self) -> Planner:
        cuts = self.cuts or {}
        return Planner(
            **{name: getattr(self, name) for name in Planner.SETTINGS},
            own_cuts=dict(zip(column_names(cuts), cuts.values(), strict=True)),
        )

    def _matrix(self, typed: pd.DataFrame) -> ItemMatrix:
        conditions = self.conditions_
        _check_size(len(conditions), len(typed))
        return ItemMatrix.from_conditions(conditions, with_derived(typed, conditions))


def gives_too_few_items(fitted: Binarizer) -> bool:
    """Whether a first search needs forced cuts: for a very small class, hardly any cut pays."""
    has_uncut = any(plan.remark == NO_CUT for plan in fitted.columns_.values())
    return has_uncut and len(fitted.conditions_) < _FEWEST_USEFUL_ITEMS


def _with_index_of(X: Any, matrix: ItemMatrix) -> pd.DataFrame:
    items = matrix.to_frame()
    if isinstance(X, pd.DataFrame):
        items.index = X.index
    return items


def _renamed(item: Condition, names: Mapping[str, str]) -> Condition:
    if not item.derived:
        return replace(item, column=names[item.column])
    derived = replace(item.derived, inputs=tuple(names[name] for name in item.inputs))
    return replace(item, column=derived.name, derived=derived)


def _check_size(n_items: int, n_rows: int) -> None:
    if n_items * n_rows > MAX_CELLS:
        raise InputError(
            f"{n_items:,} items times {n_rows:,} rows is past the limit of {MAX_CELLS:,}; leave "
            "out some columns, switch negation off or use fewer cuts."
        )
