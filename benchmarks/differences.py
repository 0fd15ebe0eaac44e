"""Differences on real incidents, on nulls, and in time: ``python -m benchmarks.differences``."""

import os
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import contrastlens as cl
from benchmarks.planted import rules_in
from benchmarks.tasks import analyst_tasks

_SOLVED = 0.9  # of the trials that the first finding or a cause has, both must have
_RUNS = 3


def incidents(folder: Path) -> None:
    cells = pd.read_csv(folder / "incidents.csv", dtype=str)
    causes = pd.read_csv(folder / "incident_causes.csv", dtype=str).groupby("incident")["cause"]
    solved = []
    for incident, rows in cells.groupby("incident"):
        table = rows.drop(columns="incident").dropna(axis=1, how="all").astype("category")
        table = table.assign(**{it: rows[it].astype(float) for it in ("value", "cnt")})
        found = cl.key_differences(
            table, "value", per="cnt", by="period", sides=("before", "after"), groups=False
        )
        truths = [_rows_of(cause, rows) for cause in causes.get_group(incident)]
        after = np.asarray(table["cnt"] * (table["period"] == "after"))
        solved.append(
            any(
                after @ (first & truth) >= _SOLVED * (after @ (first | truth))
                for first in found.matches(table).T[:1]
                for truth in [*truths, np.any(truths, axis=0)]
            )
        )
    print(f"The first finding solves {sum(solved)} of {len(solved)} incidents.")


def nulls() -> None:
    """No group differs more than another, so every finding is false."""
    alarms: dict[str, list[bool]] = {}
    for place, task in enumerate(analyst_tasks()):
        table = task.features.head(5000)
        for run in range(_RUNS):
            random = np.random.default_rng([place, run])
            (risky,), luck = rules_in(table, random, 1, least=0.1), random.random((3, len(table)))
            coin, tilted = luck[0] < 0.5, luck[1] < 0.3 + 0.4 * risky
            for name, side, outcome in (
                ("Shuffled sides", coin, task.is_target[: len(table)]),
                ("The same effect in every row", coin, luck[2] < 0.1 + 0.3 * risky + 0.2 * coin),
                ("A group that only grew", tilted, luck[2] < 0.1 + 0.4 * risky),
            ):
                both = table.assign(side=side, outcome=outcome)
                found = cl.key_differences(both, "outcome", True, by="side", groups=False)
                alarms.setdefault(name, []).append(len(found) > 0)
    for name, runs in alarms.items():
        print(f"{name}: {sum(runs)} of {len(runs)} runs gave a finding.")


def speed() -> None:
    """Sides at random, and sides that a column decides, which need a baseline of rules."""
    for task in analyst_tasks():
        random = np.random.default_rng(0)
        (risky,), luck = (
            rules_in(task.features, random, 1, least=0.1),
            random.random(len(task.table)),
        )
        start = time.perf_counter()
        cl.key_findings(task.table, task.target, task.positive, groups=False)
        findings, ratios = time.perf_counter() - start, []
        for side in (luck < 0.5, luck < 0.3 + 0.4 * risky):
            start = time.perf_counter()
            cl.key_differences(
                task.table.assign(side=side), task.target, task.positive, by="side", groups=False
            )
            ratios.append((time.perf_counter() - start) / findings)
        print(f"{task.name:20}{ratios[0]:5.1f} and {ratios[1]:.1f} times the findings' time")


def _rows_of(cause: str, rows: pd.DataFrame) -> np.ndarray:
    pairs = (part.split(" = ") for part in cause.split(" AND "))
    return np.asarray(np.all([rows[column] == value for column, value in pairs], axis=0))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if data := os.environ.get("CONTRASTLENS_DATA"):
        incidents(Path(data, "change"))
    nulls()
    speed()
