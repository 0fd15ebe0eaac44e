"""The rule model on its defaults, beside other models on the same folds.

    python -m benchmarks.model sizes        AUC of the full, compact and small models on 14 tasks
    python -m benchmarks.model amounts      R squared of the regressor and its peers on 12 tables
    python -m benchmarks.model tasks        F1 on the paper's 29 tasks, over three seeds of folds
    python -m benchmarks.model tables       AUC, size and fitting time on mixed tables
    python -m benchmarks.model speed        time and memory of fit, and the time of evaluate
    python -m benchmarks.model tuned        the paper's Experiment 3, which is optimistic

Data is found through CONTRASTLENS_DATA; without it the bundled samples stand in. RuleFit and
Optuna come with `pip install -e ".[benchmark]"`. Times are CPU seconds on one thread,
except those of `speed`.
"""

import argparse
import time
import warnings
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import f1_score, log_loss, roc_auc_score
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from benchmarks import tasks as analyst
from benchmarks.model_amounts import AmountTask, amount_line, amount_tasks
from benchmarks.model_data import Task, paper_tasks, table_paths, table_task
from benchmarks.model_peers import one_hot, plain_peers, tune_threshold
from benchmarks.model_speed import report_speed
from contrastlens.model.classifier import RuleClassifier

SEEDS = (0, 1, 2)
_MOST_ROWS_FOR_ALL_FOLDS = 6000
_TIMED_TASKS = ("telco_churn", "adult", "diamonds", "hotel_rates", "flat_rents")

Line = dict[str, Any]


def our_model() -> RuleClassifier:
    return RuleClassifier(random_state=0, n_jobs=1)


def size_lines(task: analyst.Task) -> Iterator[Line]:
    n_folds = 1 if len(task.table) > _MOST_ROWS_FOR_ALL_FOLDS else None
    for train, test in islice(task.folds(), n_folds):
        full = our_model().fit(train.features, train.is_target)
        models = {"full": full, "compact": full.compact()}
        line: Line = {"task": task.name}
        line |= {f"{name}_rules": len(model.rules_) for name, model in models.items()}
        models |= {f"at_most_{size}": full.with_size(size) for size in (20, 10, 5)}
        for name, model in models.items():
            line[name] = roc_auc_score(test.is_target, model.predict_proba(test.features)[:, 1])
        yield line


def f1_lines(task: Task, seed: int, with_peers: bool) -> Iterator[Line]:
    """Per fold: our F1, and each peer's at one half and at a threshold tuned as ours is."""
    X, y = task.features, task.is_target
    for train, test in task.folds(seed):
        model = our_model().fit(X.iloc[train], y[train])
        line = {"task": task.name, "seed": seed, "size": len(model.rules_)}
        line["rules"] = f1_score(y[test], model.predict(X.iloc[test]), zero_division=0)
        if with_peers:
            known, new = one_hot(X, train, test)
            for name, peer in plain_peers().items():
                threshold = tune_threshold(peer, known, y[train])
                chances = peer.fit(known, y[train]).predict_proba(new)[:, 1]
                line[name] = f1_score(y[test], chances > 0.5, zero_division=0)
                line[f"{name}+t"] = f1_score(y[test], chances >= threshold, zero_division=0)
        yield line


def auc_lines(task: Task, rulefit_folds: int) -> Iterator[Line]:
    X, y = task.features, task.is_target
    for fold, (train, test) in enumerate(task.folds()):
        known, new = one_hot(X, train, test)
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


def report_sizes(tasks: Iterable[analyst.Task]) -> None:
    lines = pd.DataFrame(line for task in tasks for line in size_lines(task))
    print("Mean rules and AUC over three folds (the first only, of a long table)")
    print(with_mean(lines.groupby("task", sort=False).mean(), decimals=4))


def report_amounts(tasks: Iterable[AmountTask], with_peers: bool) -> None:
    lines = pd.DataFrame(amount_line(task, with_peers) for task in tasks)
    print("Rules and R squared on the first of three folds")
    print(with_mean(lines.set_index("task").astype(float)))


def report_tasks(tasks: Iterable[Task], with_peers: bool) -> None:
    lines = pd.DataFrame(
        line for task in tasks for seed in SEEDS for line in f1_lines(task, seed, with_peers)
    )
    print("Mean F1 over five folds and three seeds; +t: threshold tuned inside the training rows")
    print(with_mean(lines.drop(columns="seed").groupby("task", sort=False).mean()))
    print(with_mean(lines.drop(columns="task").groupby("seed").mean()))


def report_tables(tasks: Iterable[Task], rulefit_folds: int) -> None:
    if not find_spec("imodels"):
        print("imodels is not installed, so RuleFit is left out.")
    summary = {"auc": "mean", "log_loss": "mean", "seconds": "mean", "most_rules": "max"}
    for task in tasks:
        lines = pd.DataFrame(auc_lines(task, rulefit_folds))
        means = lines.groupby(["table", "model"], sort=False).agg(summary)
        print(means.to_string(float_format="{:.3f}".format, na_rep=""), flush=True)


def report_tuned(tasks: Iterable[Task], trials: int, leak_cuts: bool) -> None:
    from benchmarks.model_tuned import tuned_line

    print(f"OPTIMISTIC: the best of {trials} trials, each scored on the folds that are reported")
    if leak_cuts:
        print("The cuts were learned on all rows, the scored ones included.")
    lines = pd.DataFrame(tuned_line(task, trials, leak_cuts) for task in tasks)
    print(with_mean(lines.set_index("task")))


def with_mean(table: pd.DataFrame, decimals: int = 3) -> str:
    table.loc["mean"] = table.mean()
    return table.to_string(float_format=f"{{:.{decimals}f}}".format)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "benchmark", choices=["sizes", "amounts", "tasks", "tables", "speed", "tuned"]
    )
    parser.add_argument("--only", default="", help="run the tasks whose name contains this")
    parser.add_argument("--trials", type=int, default=100, help="Optuna trials per task")
    parser.add_argument("--leak-cuts", action="store_true", help="tuned: cut on all rows")
    parser.add_argument("--rulefit-folds", type=int, default=5, help="RuleFit is slow on adult")
    parser.add_argument(
        "--no-peers", action="store_true", help="tasks, amounts: only the rule model"
    )
    parser.add_argument(
        "--rows", type=int, nargs="*", default=[100_000, 1_000_000], help="speed: the long tables"
    )
    options = parser.parse_args(arguments)
    chosen: list[Any]
    if options.benchmark == "tables":
        chosen = [table_task(path) for path in table_paths() if options.only in path.stem]
    elif options.benchmark == "amounts":
        chosen = [task for task in amount_tasks() if options.only in task.name]
    else:
        source = paper_tasks if options.benchmark in ("tasks", "tuned") else analyst.analyst_tasks
        chosen = [task for task in source() if options.only in task.name]
    if not chosen:
        parser.error(f"no name contains {options.only!r}")
    # Compile the kernels before anything is timed.
    our_model().fit(np.arange(60).reshape(20, 3) % 7, np.arange(20) % 7 > 3)
    with threadpool_limits(None if options.benchmark == "speed" else 1):
        match options.benchmark:
            case "sizes":
                report_sizes(chosen)
            case "amounts":
                report_amounts(chosen, not options.no_peers)
            case "tasks":
                report_tasks(chosen, not options.no_peers)
            case "tables":
                report_tables(chosen, options.rulefit_folds)
            case "speed":
                timed = [it for it in chosen if it.name in _TIMED_TASKS] or chosen
                amounts = [it for it in amount_tasks() if it.name in _TIMED_TASKS]
                report_speed(timed, amounts, options.rows)
            case "tuned":
                report_tuned(chosen, options.trials, options.leak_cuts)


if __name__ == "__main__":
    main()
