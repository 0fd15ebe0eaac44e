"""The time of ``fit`` as a multiple of boosting's, and of ``evaluate`` as a multiple of ``fit``.

Times are wall seconds on all cores, so run it on a quiet machine.
"""

import resource
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import roc_auc_score

from benchmarks.model_peers import one_hot
from benchmarks.tasks import Task
from contrastlens.items.matrix import Mask
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import evaluate

_MOST_VALUES_LEFT_ALONE = 20


def report_speed(tasks: list[Task], lengths: list[int]) -> None:
    """The longest task is also stretched to each of ``lengths``."""
    for task in tasks:
        X, y = task.features, task.is_target
        fit = _seconds(RuleClassifier(random_state=0).fit, X, y, repeats=3)
        whole = _seconds(evaluate, RuleClassifier(), X, y, repeats=2)
        print(f"{task.name}: fit {fit:.2f} s, evaluate {whole:.1f} s, or {whole / fit:.1f} fits")
    longest = max(tasks, key=lambda task: len(task.table))
    train, test = next(longest.folds())
    tables = [(train.features, train.is_target), *(_stretched(train, rows) for rows in lengths)]
    # The rule model goes first, so that the peak is not that of boosting's one-hot table.
    ours = [_our_line(X, y, test) for X, y in tables]
    lines = pd.DataFrame(ours).join(pd.DataFrame(_boosting_lines(tables, test)))
    lines["ratio"] = lines["seconds"] / lines["boosting_seconds"]
    print(f"{longest.name}, scored on a third of its rows that no table was drawn from:")
    print(lines.to_string(index=False, float_format="{:.3f}".format))


def _peak_megabytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return round(peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def _stretched(task: Task, n_rows: int) -> tuple[pd.DataFrame, Mask]:
    """Rows drawn again and again, with their numbers moved a little so that few are equal."""
    random = np.random.default_rng(0)
    rows = random.integers(len(task.table), size=n_rows)
    X = task.features.iloc[rows].reset_index(drop=True)
    for name, cells in task.features.select_dtypes("number").items():
        if cells.nunique() > _MOST_VALUES_LEFT_ALONE:
            X[name] = (X[name] * random.normal(1, 0.02, n_rows)).round(
                0 if cells.dtype.kind == "i" else 2
            )
    return X, task.is_target[rows]


def _our_line(X: pd.DataFrame, y: Mask, test: Task) -> dict[str, float]:
    model = RuleClassifier(random_state=0)
    seconds = _seconds(model.fit, X, y, repeats=_repeats(X))
    auc = roc_auc_score(test.is_target, model.predict_proba(test.features)[:, 1])
    return {"rows": len(X), "seconds": seconds, "auc": auc, "peak_mb": _peak_megabytes()}


def _boosting_lines(
    tables: list[tuple[pd.DataFrame, Mask]], test: Task
) -> Iterator[dict[str, float]]:
    for X, y in tables:
        both = pd.concat([X, test.features], ignore_index=True)
        known, new = one_hot(both, np.arange(len(X)), np.arange(len(X), len(both)))
        model = HistGradientBoostingClassifier(random_state=0)
        seconds = _seconds(model.fit, known, y, repeats=_repeats(X))
        auc = roc_auc_score(test.is_target, model.predict_proba(new)[:, 1])
        yield {"boosting_seconds": seconds, "boosting_auc": auc}


def _repeats(X: pd.DataFrame) -> int:
    return 3 if len(X) <= 100_000 else 1


def _seconds(work: Callable[..., object], *arguments: Any, repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)
