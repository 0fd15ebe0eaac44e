"""Key findings beside a decision tree and the shortlist: ``python -m benchmarks.findings``."""

import argparse
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
from sklearn.tree import DecisionTreeClassifier

import contrastlens as cl
from benchmarks.tasks import Matches, Task, analyst_tasks, judge
from contrastlens.items.conditions import Condition
from contrastlens.items.matrix import ItemMatrix, Mask

_SIZE = 5
_SHUFFLES = 5


def by_key_findings(train: Task, test: Task) -> Matches:
    found = cl.key_findings(train.table, train.target, train.positive, _SIZE)
    conditions = int(found.to_frame()["length"].sum())
    return Matches(found.matches(train.table), found.matches(test.table), conditions)


def by_shortlist(train: Task, test: Task) -> Matches:
    patterns = cl.find_patterns(train.table, train.target, train.positive)
    best = cl.shortlist(patterns, _SIZE).patterns
    chosen = [cl.conditions_of(best, position) for position in range(len(best))]
    return Matches(_apply(chosen, train), _apply(chosen, test), sum(map(len, chosen)))


def by_tree(train: Task, test: Task) -> Matches:
    """The five of ten leaves with the most class rows beyond the base rate."""
    X, y = pd.get_dummies(train.features, dtype=float), train.is_target
    X_test = pd.get_dummies(test.features, dtype=float).reindex(columns=X.columns, fill_value=0)
    tree = DecisionTreeClassifier(
        criterion="entropy", max_leaf_nodes=10, min_samples_leaf=10, random_state=0
    ).fit(X, y)
    leaves = tree.apply(X)
    surplus = np.bincount(leaves, y - y.mean())
    best = [leaf for leaf in np.argsort(-surplus)[:_SIZE] if surplus[leaf] > 0]
    depths = tree.tree_.compute_node_depths()[best] - 1
    return Matches(leaves[:, None] == best, tree.apply(X_test)[:, None] == best, int(depths.sum()))


def by_pysubgroup(train: Task, test: Task) -> Matches:
    """A beam search to depth 3, less any subgroup with mostly the rows of a better one."""
    import pysubgroup as ps

    X, X_test = (_for_pysubgroup(task) for task in (train, test))
    search = ps.SubgroupDiscoveryTask(
        X.assign(_class=train.is_target),
        ps.BinaryTarget("_class", True),
        ps.create_selectors(X),
        qf=ps.StandardQF(0.5),
        result_set_size=30,
        depth=3,
    )
    chosen: list[Any] = []
    for _, subgroup, _ in ps.BeamSearch(beam_width=30).execute(search).results:
        rows, others = subgroup.covers(X), [it.covers(X) for it in chosen]
        if len(chosen) < _SIZE and all(
            (rows & it).sum() < 0.8 * (rows | it).sum() for it in others
        ):
            chosen.append(subgroup)
    on_train, on_test = (np.array([it.covers(x) for it in chosen]).T for x in (X, X_test))
    return Matches(on_train, on_test, sum(len(it.selectors) for it in chosen))


METHODS: dict[str, Callable[[Task, Task], Matches]] = {
    "key_findings": by_key_findings,
    "shortlist": by_shortlist,
    "tree": by_tree,
    **({"pysubgroup": by_pysubgroup} if find_spec("pysubgroup") else {}),
}


def quality(methods: Sequence[str] = tuple(METHODS)) -> None:
    lines = [
        {"method": method, "task": task.name}
        | judge(METHODS[method](train, test), train.is_target, test.is_target)
        for task in analyst_tasks()
        for train, test in task.folds()
        for method in methods
    ]
    by_task = pd.DataFrame(lines).groupby(["method", "task"]).mean()
    for table in (by_task, by_task.groupby("method").mean()):
        print(table.round(3).to_string())


def noise() -> None:
    alarms = []
    for task in analyst_tasks():
        for seed in range(_SHUFFLES):
            labels = np.random.default_rng(seed).permutation(task.table[task.target].to_numpy())
            shuffled = task.table.assign(**{task.target: labels})
            alarms.append(len(cl.key_findings(shuffled, task.target, task.positive)) > 0)
    print(f"With shuffled labels, {sum(alarms)} of {len(alarms)} runs gave a finding.")


def speed() -> None:
    tasks = list(analyst_tasks())
    tasks.append(_with_a_million_rows(max(tasks, key=lambda task: len(task.table))))
    _seconds(by_key_findings, tasks[0])  # loads the kernel
    for task in tasks:
        start = time.perf_counter()
        cl.key_findings(task.table, task.target, task.positive, groups=False)
        ours, tree = time.perf_counter() - start, _seconds(by_tree, task)
        print(f"{task.name:24}{len(task.table):>10,} rows{ours:7.2f} s{ours / tree:6.1f} trees")


def read() -> None:
    for task in analyst_tasks():
        print(f"\n{task.name}\n{cl.key_findings(task.table, task.target, task.positive)}")


def _apply(patterns: Sequence[Sequence[Condition]], task: Task) -> Mask:
    masks = [ItemMatrix.from_table(it, task.table).matches(range(len(it))) for it in patterns]
    return np.array(masks, dtype=bool).reshape(len(patterns), len(task.table)).T


def _for_pysubgroup(task: Task) -> pd.DataFrame:
    X = task.features
    return X.astype(dict.fromkeys(X.select_dtypes(exclude="number"), object))


def _seconds(method: Callable[[Task, Task], Matches], task: Task) -> float:
    start = time.perf_counter()
    method(task, replace(task, table=task.table.head(100)))
    return time.perf_counter() - start


def _with_a_million_rows(task: Task) -> Task:
    """Resampled, with the numbers shaken so that rows do not repeat."""
    generator = np.random.default_rng(0)
    table = task.table.sample(1_000_000, replace=True, random_state=0, ignore_index=True)
    for name in task.features.select_dtypes("number"):
        table[name] = (table[name] * generator.normal(1, 0.03, len(table))).round(1)
    return replace(task, name=f"{task.name}, resampled", table=table)


if __name__ == "__main__":
    parts: dict[str, Callable[[], None]] = {
        "quality": quality,
        "noise": noise,
        "speed": speed,
        "read": read,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts, nargs="?", default="quality")
    parts[parser.parse_args().part]()
