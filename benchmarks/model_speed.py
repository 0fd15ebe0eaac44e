"""The time of ``fit`` as a multiple of boosting's, and of ``evaluate`` as a multiple of ``fit``.

Times are wall seconds on all cores, so run it on a quiet machine.
"""

import resource
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor
from sklearn.metrics import get_scorer
from sklearn.model_selection import train_test_split

from benchmarks.model_amounts import AmountTask
from benchmarks.model_peers import one_hot
from benchmarks.tasks import Task
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import evaluate
from contrastlens.model.regressor import RuleRegressor

_MOST_VALUES_LEFT_ALONE = 20

Values = NDArray[Any]


def report_speed(tasks: list[Task], amounts: list[AmountTask], lengths: list[int]) -> None:
    """The longest task, and each table of an amount, is also stretched to each of ``lengths``."""
    for task in tasks:
        X, y = task.features, task.is_target
        fit = _seconds(RuleClassifier(random_state=0).fit, X, y, repeats=3)
        whole = _seconds(evaluate, RuleClassifier(), X, y, repeats=2)
        print(f"{task.name}: fit {fit:.2f} s, evaluate {whole:.1f} s, or {whole / fit:.1f} fits")
    for task in sorted(tasks, key=lambda task: len(task.table))[-1:]:
        _beside_boosting(task.name, task.features, task.is_target, lengths)
    for name, X, amount in amounts:
        _beside_boosting(name, X, amount.to_numpy(float), lengths)


def _beside_boosting(name: str, X: pd.DataFrame, y: Values, lengths: list[int]) -> None:
    known, new, y_known, y_new = train_test_split(X, y, test_size=1 / 3, random_state=0)
    tables = [(known, y_known), *(_stretched(known, y_known, rows) for rows in lengths)]
    is_class = y.dtype == bool
    ours = (RuleClassifier if is_class else RuleRegressor)(random_state=0)
    boosting = HistGradientBoostingClassifier if is_class else HistGradientBoostingRegressor

    def line(model: Any, X: Any, y: Values, new: Any, prefix: str = "") -> dict[str, float]:
        seconds = _seconds(model.fit, X, y, repeats=3 if len(X) <= 100_000 else 1)
        score = get_scorer("roc_auc" if is_class else "r2")(model, new, y_new)
        return {f"{prefix}seconds": seconds, f"{prefix}{'auc' if is_class else 'r2'}": score}

    # The rule model goes first, so that the peak is not that of boosting's one-hot table.
    lines = [
        {"rows": len(X), **line(ours, X, y, new), "peak_mb": _peak_megabytes()} for X, y in tables
    ]
    for found, (X, y) in zip(lines, tables, strict=True):
        both = pd.concat([X, new], ignore_index=True)
        cells, scored = one_hot(both, np.arange(len(X)), np.arange(len(X), len(both)))
        found |= line(boosting(random_state=0), cells, y, scored, "boosting_")
        found["ratio"] = found["seconds"] / found["boosting_seconds"]
    print(f"{name}, scored on a third of its rows that no table was drawn from:")
    print(pd.DataFrame(lines).to_string(index=False, float_format="{:.3f}".format))


def _peak_megabytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return round(peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def _stretched(table: pd.DataFrame, y: Values, n_rows: int) -> tuple[pd.DataFrame, Values]:
    """Rows drawn again and again, with their numbers moved a little so that few are equal."""
    random = np.random.default_rng(0)
    rows = random.integers(len(table), size=n_rows)
    X = table.iloc[rows].reset_index(drop=True)
    for name, cells in table.select_dtypes("number").items():
        if cells.nunique() > _MOST_VALUES_LEFT_ALONE:
            X[name] = (X[name] * random.normal(1, 0.02, n_rows)).round(
                0 if cells.dtype.kind == "i" else 2
            )
    return X, y[rows]


def _seconds(work: Callable[..., object], *arguments: Any, repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)
