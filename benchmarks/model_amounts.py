"""RuleRegressor on its defaults, beside boosting, ridge and a small tree on the same rows."""

import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import Ridge
from sklearn.metrics import r2_score
from sklearn.model_selection import KFold
from sklearn.tree import DecisionTreeRegressor

from benchmarks.model_data import SAMPLES
from benchmarks.model_peers import one_hot
from contrastlens.model.regressor import RuleRegressor
from contrastlens.model.scorecard import Codes
from contrastlens.tables import read_table


class AmountTask(NamedTuple):
    name: str
    features: pd.DataFrame
    amounts: pd.Series

    def first_fold(self) -> tuple[Codes, Codes]:
        train, test = next(KFold(3, shuffle=True, random_state=0).split(self.features))
        return train, test


def amount_tasks() -> Iterator[AmountTask]:
    """The 12 tables under CONTRASTLENS_DATA, or else one bundled sample."""
    listed = [(SAMPLES / "flat_rents.csv", "rent")]
    if folder := os.environ.get("CONTRASTLENS_DATA"):
        lines = pd.read_csv(Path(folder, "numeric", "tasks.csv")).to_numpy()
        listed = [(Path(folder, file), target) for file, target in lines]
    for path, target in listed:
        frame = read_table(path).frame
        yield AmountTask(path.stem, frame.drop(columns=target), frame[target])


def amount_line(task: AmountTask, with_peers: bool) -> dict[str, Any]:
    _, X, y = task
    train, test = task.first_fold()
    start = time.process_time()
    full = RuleRegressor(random_state=0, n_jobs=1).fit(X.iloc[train], y.iloc[train])
    line: dict[str, Any] = {"task": task.name, "seconds": time.process_time() - start}
    models = {"full": full, "compact": full.compact()}
    line |= {f"{name}_rules": len(model.rules_) for name, model in models.items()}
    models |= {f"at_most_{size}": full.with_size(size) for size in (20, 10, 5)}
    for name, model in models.items():
        line[name] = model.score(model.conform(X.iloc[test])[0], y.iloc[test])
    if with_peers:
        known, cells = one_hot(X, train, test)
        peers = {
            "boosting": HistGradientBoostingRegressor(random_state=0),
            "ridge": Ridge(),
            "tree_of_11": DecisionTreeRegressor(max_leaf_nodes=11, random_state=0),
        }
        for name, peer in peers.items():
            peer.fit(known.astype(np.float64), y.iloc[train])
            line[name] = r2_score(y.iloc[test], peer.predict(cells))
    return line
