"""The familiar models that the rule model is shown beside."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.ensemble import RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.tree import DecisionTreeClassifier

from contrastlens.control import Cancel, raise_if_cancelled
from contrastlens.model.learning.thresholds import EVEN, best_threshold
from contrastlens.model.learning.training import inner_folds
from contrastlens.model.scorecard import Codes, Floats
from contrastlens.schema.frames import kind_of, typed

TREE, LOGISTIC, FOREST = "Decision tree", "Logistic regression", "Random forest"

_MOST_CATEGORIES = 50
_TREES, _TREES_AT_A_TIME = 100, 20
_MOST_ROWS_A_TREE = 10_000


def encode(training: pd.DataFrame, scored: pd.DataFrame) -> tuple[Floats, Floats]:
    """Both frames as scaled numbers and one-hot columns, learned from ``training`` alone."""
    both = pd.concat([training, scored], ignore_index=True)
    cells, texts, numbers = np.empty(both.shape), list[int](), list[int]()
    for position, (_, raw) in enumerate(both.items()):
        column = typed(raw)
        kind = kind_of(column)
        if kind == "date":
            column = (column - pd.Timestamp(0)).dt.total_seconds()
        cells[:, position] = column.cat.codes if kind == "text" else column
        (texts if kind == "text" else numbers).append(position)
    cells[np.isinf(cells)] = np.nan
    imputer = SimpleImputer(strategy="median", add_indicator=True, keep_empty_features=True)
    one_hot = OneHotEncoder(
        handle_unknown="infrequent_if_exist", max_categories=_MOST_CATEGORIES, sparse_output=False
    )
    encoder = make_column_transformer(
        (make_pipeline(imputer, StandardScaler()), numbers), (one_hot, texts)
    )
    encoded = encoder.fit(cells[: len(training)]).transform(cells)
    return encoded[: len(training)], encoded[len(training) :]


def fit_peers(
    training: pd.DataFrame,
    codes: Codes,
    scored: pd.DataFrame,
    positive: int | None,
    seed: int | None,
    cancel: Cancel | None,
) -> Iterator[tuple[str, Floats, float]]:
    """Each peer's name, its probabilities for ``scored``, and a threshold chosen as ours is."""
    known, new = encode(training, scored)
    # A fully grown tree gives only 0 and 1, which would flatter the rule model's AUC.
    tree = DecisionTreeClassifier(max_leaf_nodes=50, min_samples_leaf=5, random_state=seed)
    for name, peer in ((TREE, tree), (LOGISTIC, LogisticRegression(max_iter=1000))):
        raise_if_cancelled(cancel)
        threshold = EVEN
        if positive is not None:
            threshold = tune_threshold(peer, known, codes == positive, seed, cancel)
        yield name, peer.fit(known, codes).predict_proba(new), threshold
    forest = _grow_forest(known, codes, seed, cancel)
    if positive is not None:  # the trees that did not draw a row have held it out already
        threshold = best_threshold(forest.oob_decision_function_[:, positive], codes == positive)
    yield FOREST, forest.predict_proba(new), threshold


def tune_threshold(
    peer: Any, known: Floats, is_target: NDArray[np.bool_], seed: int | None, cancel: Cancel | None
) -> float:
    """The threshold that the rule model's own procedure gives for another estimator."""
    chances, truth = [], []
    for held_out in inner_folds(is_target.astype(np.intp), np.random.RandomState(seed)):
        raise_if_cancelled(cancel)
        if np.unique(is_target[~held_out]).size < 2:
            return EVEN
        fitted = clone(peer).fit(known[~held_out], is_target[~held_out])
        chances.append(fitted.predict_proba(known[held_out])[:, 1])
        truth.append(is_target[held_out])
    return best_threshold(np.concatenate(chances), np.concatenate(truth))


def _grow_forest(known: Floats, codes: Codes, seed: int | None, cancel: Cancel | None) -> Any:
    rows = min(len(codes), _MOST_ROWS_A_TREE)
    forest = RandomForestClassifier(max_samples=rows, warm_start=True, random_state=seed)
    for size in range(_TREES_AT_A_TIME, _TREES + 1, _TREES_AT_A_TIME):
        raise_if_cancelled(cancel)
        forest.set_params(n_estimators=size, oob_score=size == _TREES).fit(known, codes)
    return forest
