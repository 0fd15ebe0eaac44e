"""Which rows are worth explaining first."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.errors import InputError
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.scorecard import Codes, decide

Ranking = Literal["most confident", "borderline", "wrong"]


def rank_rows(model: RuleClassifier, X: Any, y: ArrayLike | None = None) -> dict[Ranking, Codes]:
    """Positions of rows worth a look, best example first.

    "most confident" starts with the surest rows of each predicted class in turn, "borderline" with
    the rows nearest to another prediction, and "wrong" (empty without ``y``) with the surest
    mistakes. These are this model's own predictions, so on its training rows they are not held out.
    """
    probabilities = model.predict_proba(model.conform(X)[0])
    positive, threshold = model.fitted_.classes.positive, model.threshold_ or 0
    predicted = decide(probabilities, positive, threshold)
    if positive is None:
        margins = np.diff(np.sort(probabilities, axis=1)[:, -2:], axis=1)[:, 0]
    else:
        margins = np.abs(probabilities[:, positive] - threshold)
    surest = np.argsort(-margins, kind="stable")
    turns = pd.Series(surest).groupby(predicted[surest]).cumcount().to_numpy()
    is_wrong = np.zeros(len(margins), dtype=bool)
    if y is not None:
        labels = np.asarray(y, dtype=object).ravel()
        if len(labels) != len(margins):
            raise InputError(f"X has {len(margins):,} rows, but y has {len(labels):,} labels.")
        actual = pd.Index(model.classes_, dtype=object).get_indexer(pd.Index(labels, dtype=object))
        is_wrong = pd.notna(labels) & (actual != predicted)
    return {
        "most confident": surest[np.argsort(turns, kind="stable")],
        "borderline": np.argsort(margins, kind="stable"),
        "wrong": surest[is_wrong[surest]],
    }
