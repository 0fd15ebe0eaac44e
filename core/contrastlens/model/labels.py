"""The classes of a model: their values, their order and what to call them."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.utils.validation import column_or_1d

from contrastlens.errors import InputError
from contrastlens.items.conditions import format_value
from contrastlens.items.rows import require_labels
from contrastlens.model.scorecard import Codes, Floats, Label, to_probabilities
from contrastlens.schema.describing import MOST_LEVELS
from contrastlens.schema.spelling import is_telling, match_known
from contrastlens.wording import quoted

_MOST_CLASSES = 50


@dataclass(frozen=True, eq=False)
class Classes:
    """The sorted labels, which of two is of interest, and the column that they came from."""

    values: NDArray[Any]
    positive: int | None
    column: str | None

    @property
    def labels(self) -> list[Label]:
        return [_plain(value) for value in self.values]

    @property
    def scored(self) -> list[int]:
        """The classes that have a scorecard."""
        return list(range(len(self.values))) if self.positive is None else [self.positive]

    @property
    def names(self) -> list[str]:
        """Names that can stand alone: "bad" can, but "1" and "Yes" need their column."""
        texts = [format_value(label) for label in self.labels]
        if all(len(text) > 1 and is_telling(text) for text in texts):
            return texts
        column = self.column or "class"
        return [
            text if text.startswith(f"{column} ") or " = " in text else f"{column} = {text}"
            for text in texts
        ]

    def link(self, scores: Floats) -> Floats:
        """From rows by scorecards to rows by classes, as probabilities."""
        return to_probabilities(scores, self.positive)


def read_classes(y: Any, n_rows: int, positive: object) -> tuple[Classes, Codes]:
    """The classes in ``y``, and the number of each row's class."""
    labels = as_series(y, n_rows)
    require_labels(labels)
    codes, distinct = pd.factorize(labels.to_numpy(), sort=True)
    values = np.asarray(distinct)
    _check_classes(values)
    column = None if labels.name is None else str(labels.name)
    if isinstance(y, np.ndarray) and _are_coded(values, positive):
        warnings.warn(
            f"y holds 0 and 1 in place of names, as under cross_val_predict, so positive="
            f"{positive!r} is not used. Probabilities are for the same classes as ever.",
            stacklevel=2,
        )
        positive = None
    return Classes(values, _find_positive(values, positive), column), codes


def as_series(y: Any, n_rows: int, what: str = "y") -> pd.Series:
    if y is None:
        raise InputError("A rule model requires y to be passed, but the target y is None.")
    if isinstance(y, list | tuple) and np.ndim(y) == 1:
        y = pd.Series(y)  # numpy would turn a mix of numbers and text into text
    elif not isinstance(y, pd.Series):
        name = y.columns[0] if isinstance(y, pd.DataFrame) else getattr(y, "name", None) or None
        y = pd.Series(column_or_1d(y, warn=True), name=name)
    if len(y) != n_rows:
        raise InputError(f"X has {n_rows:,} rows, but {what} has {len(y):,} labels.")
    cells: pd.Series = y
    return cells


def _are_coded(values: NDArray[Any], positive: object) -> bool:
    is_name = isinstance(positive, str) and positive not in ("0", "1")
    return is_name and values.dtype.kind == "i" and values.tolist() == [0, 1]


def _check_classes(values: NDArray[Any]) -> None:
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        raise InputError("y contains infinity, which is no class.")
    if values.dtype.kind == "f" and len(values) > MOST_LEVELS and (values % 1).any():
        raise InputError("Unknown label type: y is continuous; split it into classes first.")
    if len(values) < 2:
        found = quoted(map(format_value, values))
        raise InputError(f"The rows hold only one class, {found}; a model needs two.")
    if len(values) > _MOST_CLASSES:
        raise InputError(
            f"y has {len(values):,} different values, but a model takes at most "
            f"{_MOST_CLASSES} classes."
        )


def _find_positive(values: NDArray[Any], positive: object) -> int | None:
    if positive is None:
        return 1 if len(values) == 2 else None
    if len(values) > 2:
        raise InputError(
            f"positive names one of two classes, but y has {len(values)}; leave it out, or "
            "set that class against the rest first."
        )
    labels = [_plain(value) for value in values]
    if positive in labels:
        return labels.index(_plain(positive))
    spellings = [format_value(label) for label in labels]
    (spelling,) = match_known([format_value(positive)], spellings)
    if spelling is None:
        raise InputError(f"y has no class {format_value(positive)!r}; it has {quoted(spellings)}.")
    return spellings.index(spelling)


def _plain(value: Any) -> Label:
    if isinstance(value, np.datetime64):
        return pd.Timestamp(value)
    plain: Label = value.item() if isinstance(value, np.generic) else value
    return plain
