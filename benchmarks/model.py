"""The rule model on its defaults, beside other models on the same five folds.

    python -m benchmarks.model tasks        F1 on the paper's 29 tasks
    python -m benchmarks.model tables       AUC, size and fitting time on mixed tables
    python -m benchmarks.model memory       peak memory of a fit on the largest table
    python -m benchmarks.model tuned        the paper's Experiment 3, which is optimistic

Data is found through CONTRASTLENS_DATA; without it the bundled samples stand in. RuleFit and
Optuna come with `pip install -e ".[benchmark]"`. Times are CPU seconds on one thread.
"""

import argparse
import resource
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score, log_loss, roc_auc_score
from sklearn.tree import DecisionTreeClassifier
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from benchmarks.model_data import Task, paper_tasks, table_paths, table_task
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.peers import encode, tune_threshold

Line = dict[str, Any]


def our_model() -> RuleClassifier:
    return RuleClassifier(random_state=0, n_jobs=1)


def plain_peers() -> dict[str, Any]:
    return {
        "tree": DecisionTreeClassifier(random_state=0),
        "logistic": LogisticRegression(max_iter=1000),
        "forest": RandomForestClassifier(random_state=0),
    }


def f1_lines(task: Task) -> Iterator[Line]:
    """Per fold: our F1, and each peer's at one half and at a threshold tuned as ours is."""
    X, y = task.features, task.is_target
    for train, test in task.folds():
        model = our_model().fit(X.iloc[train], y[train])
        line = {"task": task.name, "size": len(model.rules_)}
        line["rules"] = f1_score(y[test], model.predict(X.iloc[test]), zero_division=0)
        known, new = encode(X.iloc[train], X.iloc[test])
        for name, peer in plain_peers().items():
            threshold = tune_threshold(peer, known, y[train], seed=0, cancel=None)
            chances = peer.fit(known, y[train]).predict_proba(new)[:, 1]
            line[name] = f1_score(y[test], peer.predict(new), zero_division=0)
            line[f"{name}+t"] = f1_score(y[test], chances >= threshold, zero_division=0)
        yield line


def auc_lines(task: Task, rulefit_folds: int) -> Iterator[Line]:
    X, y = task.features, task.is_target
    for fold, (train, test) in enumerate(task.folds()):
        known, new = encode(X.iloc[train], X.iloc[test])
        entrants = {"rules": our_model(), **plain_peers()}
        entrants["boosting"] = HistGradientBoostingClassifier(random_state=0)
        if fold < rulefit_folds and find_spec("imodels"):
            from imodels import RuleFitClassifier

            entrants["rulefit"] = RuleFitClassifier(max_rules=30, random_state=0)
        for name, model in entrants.items():
            fitted_on, scored = (X.iloc[train], X.iloc[test]) if name == "rules" else (known, new)
            start = time.process_time()
            with warnings.catch_warnings():
                if name == "rulefit":  # it passes scikit-learn arguments that are deprecated
                    warnings.simplefilter("ignore")
                model.fit(fitted_on, y[train].astype(int))
                seconds = time.process_time() - start
                chances = model.predict_proba(scored)[:, 1]
            yield {
                "table": task.name,
                "model": name,
                "auc": roc_auc_score(y[test], chances),
                "log_loss": log_loss(y[test], chances),
                "seconds": seconds,
                "most_rules": len(model.rules_) if name == "rules" else np.nan,
            }


def report_tasks(tasks: Iterable[Task]) -> None:
    lines = pd.DataFrame(line for task in tasks for line in f1_lines(task))
    print("Mean F1 over five folds; +t: with the threshold tuned inside the training rows")
    print(with_mean(lines.groupby("task", sort=False).mean()))


def report_tables(tasks: Iterable[Task], rulefit_folds: int) -> None:
    if not find_spec("imodels"):
        print("imodels is not installed, so RuleFit is left out.")
    summary = {"auc": "mean", "log_loss": "mean", "seconds": "mean", "most_rules": "max"}
    for task in tasks:
        lines = pd.DataFrame(auc_lines(task, rulefit_folds))
        means = lines.groupby(["table", "model"], sort=False).agg(summary)
        print(means.to_string(float_format="{:.3f}".format, na_rep=""), flush=True)


def report_memory(task: Task) -> None:
    start = time.process_time()
    model = our_model().fit(task.features, task.is_target)
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(f"{task.name}: {len(model.rules_)} rules in {seconds:.1f} s, peak {megabytes:.0f} MB")


def report_tuned(tasks: Iterable[Task], trials: int, leak_cuts: bool) -> None:
    from benchmarks.model_tuned import tuned_line

    print(f"OPTIMISTIC: the best of {trials} trials, each scored on the folds that are reported")
    if leak_cuts:
        print("The cuts were learned on all rows, the scored ones included.")
    lines = pd.DataFrame(tuned_line(task, trials, leak_cuts) for task in tasks)
    print(with_mean(lines.set_index("task")))


def with_mean(table: pd.DataFrame) -> str:
    table.loc["mean"] = table.mean()
    return table.to_string(float_format="{:.3f}".format)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("benchmark", choices=["tasks", "tables", "memory", "tuned"])
    parser.add_argument("--only", default="", help="run the tasks whose name contains this")
    parser.add_argument("--trials", type=int, default=100, help="Optuna trials per task")
    parser.add_argument("--leak-cuts", action="store_true", help="tuned: cut on all rows")
    parser.add_argument("--rulefit-folds", type=int, default=5, help="RuleFit is slow on adult")
    options = parser.parse_args(arguments)
    tasks = [task for task in paper_tasks() if options.only in task.name]
    paths = [path for path in table_paths() if options.only in path.stem]
    if not (tasks if options.benchmark in ("tasks", "tuned") else paths):
        parser.error(f"no name contains {options.only!r}")
    # Compile the kernels before anything is timed.
    our_model().fit(np.arange(60).reshape(20, 3) % 7, np.arange(20) % 7 > 3)
    with threadpool_limits(1):
        match options.benchmark:
            case "tasks":
                report_tasks(tasks)
            case "tables":
                report_tables(map(table_task, paths), options.rulefit_folds)
            case "memory":
                report_memory(table_task(paths[-1]))
            case "tuned":
                report_tuned(tasks, options.trials, options.leak_cuts)


if __name__ == "__main__":
    main()
