"""The familiar models that the rule model is shown beside."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor

from contrastlens.control import Cancel, raise_if_cancelled
from contrastlens.items.features import Features
from contrastlens.items.sampling import thin
from contrastlens.model.amounts import Amount
from contrastlens.model.rows import TrainingRows
from contrastlens.model.scorecard import Codes, Floats
from contrastlens.validation.splitting import Split

TREE, LOGISTIC, FOREST = "Decision tree", "Logistic regression", "Random forest"
LINEAR = "Linear regression"

MOST_ROWS = 10_000  # shared out among the classes
_MOST_CATEGORIES = 50
_TREES = 40
_MOST_ROWS_A_TREE = 2000

Cells = NDArray[np.float32]


def predict_peers(
    rows: TrainingRows, split: Split, seed: int | None, cancel: Cancel | None
) -> dict[str, Floats]:
    """Each peer's probabilities or amounts for the test rows; none without a usable column."""
    if not rows.usable:
        return {}
    is_amount, train = isinstance(rows.outcome, Amount), split.train.rows
    given = np.ones_like(train) if split.train.counts is None else split.train.counts
    counts, strides = thin(given, most_rows(rows), None if is_amount else rows.truth[train])
    weights = np.repeat(strides * (rows.say / rows.counts)[train], counts)
    train = np.repeat(train, counts)
    known, new = encode(rows.features.select(rows.usable), train, split.test.rows)
    found = {}
    for name, peer in _peers(is_amount, len(train), seed).items():
        raise_if_cancelled(cancel)
        peer.fit(known, rows.truth[train], weights / weights.mean())
        values = peer.predict(new)[:, None] if is_amount else peer.predict_proba(new)
        found[name] = values.astype(np.float64)
    return found


def most_rows(rows: TrainingRows) -> int:
    """Of each class, or in all for an amount."""
    return MOST_ROWS // len(rows.outcome.labels)


def _peers(is_amount: bool, n_rows: int, seed: int | None) -> dict[str, Any]:
    # A fully grown tree gives only 0 and 1, which would flatter the rule model's AUC.
    tree = {"max_leaf_nodes": 50, "min_samples_leaf": 5, "random_state": seed}
    drawn = min(n_rows, _MOST_ROWS_A_TREE)
    forest = {"max_samples": drawn, "min_samples_leaf": 3, "random_state": seed}
    if is_amount:
        return {
            TREE: DecisionTreeRegressor(**tree),
            LINEAR: Ridge(solver="lsqr"),
            FOREST: RandomForestRegressor(_TREES, max_features=1 / 3, **forest),
        }
    return {
        TREE: DecisionTreeClassifier(**tree),
        LOGISTIC: LogisticRegression(max_iter=1000, tol=1e-3),
        FOREST: RandomForestClassifier(_TREES, **forest),
    }


def encode(features: Features, training: Codes, scored: Codes) -> tuple[Cells, Cells]:
    """Both sets of rows as scaled numbers and one-hot columns, learned from ``training`` alone."""
    both = np.concatenate([training, scored])
    columns: list[NDArray[np.bool_] | Floats] = []
    for feature in features:
        if feature.is_categorical:
            columns += _one_hot(feature.codes[both].astype(np.intp) + 1, len(training))
        else:
            columns += _scaled(feature.numbers[both], len(training))
    cells = np.array(columns, dtype=np.float32).T
    return cells[: len(training)], cells[len(training) :]


def _one_hot(codes: Codes, n_known: int) -> Iterator[NDArray[np.bool_]]:
    rows = np.bincount(codes[:n_known])
    common = np.argsort(-rows, kind="stable")[: min(np.count_nonzero(rows), _MOST_CATEGORIES)]
    return (codes == code for code in common[: 1 if len(common) == 2 else None])


def _scaled(numbers: Floats, n_known: int) -> Iterator[NDArray[np.bool_] | Floats]:
    is_blank = ~np.isfinite(numbers)
    known = numbers[:n_known][~is_blank[:n_known]]
    if len(known) < n_known:
        yield is_blank
    if len(known):
        size = np.abs(known).max() or 1  # squares of very large numbers would overflow
        filled = np.where(is_blank, np.median(known), numbers) / size
        yield ((filled - filled[:n_known].mean()) / (filled[:n_known].std() or 1)).clip(-1e6, 1e6)
