"""What scikit-learn's models need to stand beside the rule model: numbers, and a threshold."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.tree import DecisionTreeClassifier

from contrastlens.items.features import usable_features
from contrastlens.items.matrix import Mask
from contrastlens.model.evaluation.peers import Cells, encode
from contrastlens.model.learning.thresholds import EVEN, best_threshold
from contrastlens.model.scorecard import Codes
from contrastlens.validation.structure import RowStructure


def plain_peers() -> dict[str, Any]:
    return {
        "tree": DecisionTreeClassifier(random_state=0),
        "logistic": LogisticRegression(max_iter=1000),
        "forest": RandomForestClassifier(random_state=0),
    }


def one_hot(X: pd.DataFrame, train: Codes, test: Codes) -> tuple[Cells, Cells]:
    return encode(usable_features(X, guess_kinds=False, derived=False), train, test)


def tune_threshold(peer: Any, known: Cells, is_target: Mask) -> float:
    """The threshold that the rule model's own procedure gives for another estimator."""
    if isinstance(peer, RandomForestClassifier):  # the trees that did not draw a row held it out
        bagged = clone(peer).set_params(oob_score=True).fit(known, is_target)
        return best_threshold(bagged.oob_decision_function_[:, 1], is_target)
    chances = np.empty(len(known))
    for train, test in RowStructure(len(known)).folds(is_target):
        if np.unique(is_target[train.rows]).size < 2:
            return EVEN
        fitted = clone(peer).fit(known[train.rows], is_target[train.rows])
        chances[test.rows] = fitted.predict_proba(known[test.rows])[:, 1]
    return best_threshold(chances, is_target)
