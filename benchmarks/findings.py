"""Key findings beside a decision tree and the shortlist: ``python -m benchmarks.findings``."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import r2_score
from sklearn.model_selection import KFold
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor

import contrastlens as cl
from benchmarks.model_amounts import amount_tasks
from benchmarks.model_peers import one_hot
from benchmarks.tasks import Matches, Task, analyst_tasks, judge
from contrastlens.items.conditions import Condition
from contrastlens.items.matrix import ItemMatrix, Mask

_SIZE = 5
_SHUFFLES = 5
_TIMING = """
import sys, timeit, pandas, contrastlens
table = pandas.read_pickle(sys.argv[1])
find = lambda: contrastlens.key_findings(table, *sys.argv[2:])
print(min(timeit.repeat(find, number=1, repeat=5)))
"""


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
        for train, test in islice(task.folds(), 3 if len(task.table) <= 3000 else 1)
        for method in methods
    ]
    by_task = pd.DataFrame(lines).groupby(["method", "task"]).mean()
    for table in (by_task, by_task.groupby("method").mean()):
        print(table.round(3).to_string())


def noise() -> None:
    shuffle = [np.random.default_rng(seed).permutation for seed in range(_SHUFFLES)]
    questions: dict[str, list[tuple[pd.DataFrame, str, str | None]]] = {
        "classes": [(it.table, it.target, it.positive) for it in analyst_tasks()],
        "amounts": [(X.assign(amount=y), "amount", None) for _, X, y in amount_tasks()],
    }
    for kind, asked in questions.items():
        alarms = [
            len(cl.key_findings(table.assign(**{target: it(table[target])}), target, positive)) > 0
            for table, target, positive in asked
            for it in shuffle
        ]
        print(f"With shuffled {kind}, {sum(alarms)} of {len(alarms)} runs gave a finding.")


def amounts() -> None:
    """A row is predicted by the training mean of the most extreme finding that it matches."""
    lines = []
    for name, X, y in amount_tasks():
        folds = KFold(3, shuffle=True, random_state=0).split(X)
        for train, test in islice(folds, 3 if len(X) <= 6000 else 1):
            table, known = X.iloc[train].assign(amount=y), y.iloc[train].to_numpy()
            cl.key_findings(table.head(100), "amount", groups=False)
            start = time.perf_counter()
            cl.key_findings(table, "amount", f"> {np.median(known)}", groups=False)
            middle = time.perf_counter()
            found = cl.key_findings(table, "amount", groups=False)
            line = {
                "task": name,
                "times_a_class": (time.perf_counter() - middle) / (middle - start),
            }
            rank = np.argsort(np.argsort([it.value for it in found])) + 1
            parts = [
                (found.matches(X.iloc[it]) * rank).max(axis=1, initial=0) for it in (train, test)
            ]
            means = pd.Series(known).groupby(parts[0]).mean().reindex(parts[1]).fillna(known.mean())
            cells = one_hot(X, train, test)
            tree = DecisionTreeRegressor(max_leaf_nodes=6, min_samples_leaf=0.01, random_state=0)
            line["tree_r2"] = tree.fit(cells[0], known).score(cells[1], y.iloc[test])
            line |= {
                "r2": r2_score(y.iloc[test], means),
                "conditions": found.to_frame()["length"].sum(),
            }
            lines.append(line)
    by_task = pd.DataFrame(lines).groupby("task").mean()
    print(pd.concat([by_task, by_task.mean().to_frame("mean").T]).round(3).to_string())


def speed(other: Path | None = None) -> None:
    """Beside another checkout, if one is given. Both run in turn, each in processes of its own."""
    tasks = {task.name: task for task in analyst_tasks()}
    chosen = [tasks[name] for name in ("telco_churn", "adult") if name in tasks] or [
        *tasks.values()
    ]
    with tempfile.TemporaryDirectory() as folder:
        for task in [*chosen, _with_a_million_rows(chosen[-1])]:
            task.table.to_pickle(file := Path(folder, "table"))
            checkouts = [Path(__file__).parent.parent, *filter(None, [other])]
            turns = [[_seconds(it, file, task) for it in checkouts] for _ in range(2)]
            own, *others = np.min(turns, axis=0)
            beside = "".join(f"{own / it:6.2f} times the other's {it:.2f} s" for it in others)
            print(f"{task.name:24}{len(task.table):>10,} rows{own:7.2f} s{beside}")


def read() -> None:
    for task in analyst_tasks():
        print(f"\n{task.name}\n{cl.key_findings(task.table, task.target, task.positive)}")
    for name, X, y in amount_tasks():
        print(f"\n{name}\n{cl.key_findings(X.join(y), str(y.name))}")


def _apply(patterns: Sequence[Sequence[Condition]], task: Task) -> Mask:
    masks = [ItemMatrix.from_table(it, task.table).matches(range(len(it))) for it in patterns]
    return np.array(masks, dtype=bool).reshape(len(patterns), len(task.table)).T


def _for_pysubgroup(task: Task) -> pd.DataFrame:
    X = task.features
    return X.astype(dict.fromkeys(X.select_dtypes(exclude="number"), object))


def _seconds(checkout: Path, file: Path, task: Task) -> float:
    command = [sys.executable, "-W", "ignore", "-c", _TIMING, str(file), task.target, task.positive]
    settings = os.environ | {"PYTHONPATH": str(checkout / "core")}
    return float(subprocess.run(command, env=settings, check=True, stdout=subprocess.PIPE).stdout)


def _with_a_million_rows(task: Task) -> Task:
    """Resampled, with the numbers shaken so that rows do not repeat."""
    generator = np.random.default_rng(0)
    table = task.table.sample(1_000_000, replace=True, random_state=0, ignore_index=True)
    for name in task.features.select_dtypes("number"):
        table[name] = (table[name] * generator.normal(1, 0.03, len(table))).round(1)
    return replace(task, name=f"{task.name}, resampled", table=table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["quality", "amounts", "noise", "speed", "read"], nargs="?")
    parser.add_argument("other", type=Path, nargs="?", help="for speed, another checkout")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    parts: dict[str, Callable[[], None]] = {"amounts": amounts, "noise": noise, "read": read}
    parts["speed"] = lambda: speed(given.other)
    parts.get(given.part, quality)()
