"""The class and the weight of each training row, checked."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.errors import InputError
from contrastlens.items.cuts import Weights
from contrastlens.wording import plural

_MOST_CLASSES = 1000


@dataclass(frozen=True, eq=False)
class Rows:
    classes: NDArray[np.intp]  # numbered from 0, and all 0 without labels
    weights: Weights
    is_labelled: bool

    @classmethod
    def of(cls, n_rows: int, y: Any, sample_weight: Any) -> "Rows":
        weights = None if sample_weight is None else _checked_weights(sample_weight, n_rows)
        if y is None:
            return cls(np.zeros(n_rows, dtype=np.intp), weights, is_labelled=False)
        return cls(_number_classes(y, n_rows), weights, is_labelled=True)

    @property
    def class_sizes(self) -> NDArray[Any]:
        return np.bincount(self.classes, self.weights)


def require_labels(labels: pd.Series) -> None:
    if blanks := labels.isna().sum():
        raise InputError(f"y has {plural(blanks, 'blank label')}; leave those rows out.")


def _number_classes(y: Any, n_rows: int) -> NDArray[np.intp]:
    labels = y if isinstance(y, pd.Series) else pd.Series(np.asarray(y).ravel())
    if len(labels) != n_rows:
        raise InputError(f"X has {n_rows:,} rows, but y has {len(labels):,} labels.")
    require_labels(labels)
    classes, distinct = pd.factorize(labels)
    if len(distinct) > _MOST_CLASSES:
        raise InputError(f"y has {len(distinct):,} different values, too many to be classes.")
    return classes


def _checked_weights(sample_weight: Any, n_rows: int) -> NDArray[np.float64]:
    try:
        weights = np.asarray(sample_weight, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("sample_weight must hold a number for each row.") from None
    if weights.shape != (n_rows,):
        raise InputError(
            f"sample_weight must have one value for each of the {n_rows:,} rows, "
            f"not shape {weights.shape}."
        )
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise InputError("sample_weight must hold numbers from 0 up, with no blanks.")
    if not weights.any():
        raise InputError("sample_weight must not be zero in every row.")
    return weights
