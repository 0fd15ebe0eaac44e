"""The analysts' tasks on which findings and models are judged, and how findings are scored."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.metrics import average_precision_score, roc_auc_score
from sklearn.model_selection import StratifiedKFold

from contrastlens.items.matrix import Mask
from contrastlens.questions.question import label_rows
from contrastlens.tables import read_table

_SAMPLES = Path(__file__).parent.parent / "sample_data"
_IDS = ["customerID", "EmployeeNumber"]


@dataclass(frozen=True, eq=False)
class Task:
    name: str
    table: pd.DataFrame
    target: str
    positive: str

    @property
    def is_target(self) -> Mask:
        return label_rows(self.table, self.target, self.positive).is_target

    @property
    def features(self) -> pd.DataFrame:
        """Without ids, which a peer would not leave out by itself."""
        return self.table.drop(columns=[self.target, *_IDS], errors="ignore")

    def folds(self) -> Iterator[tuple["Task", "Task"]]:
        """The training and the test part of each of three folds."""
        splitter = StratifiedKFold(3, shuffle=True, random_state=0)
        for parts in splitter.split(self.table, self.is_target):
            train, test = (
                Task(self.name, self.table.iloc[rows], self.target, self.positive) for rows in parts
            )
            yield train, test


class Matches(NamedTuple):
    """A method's findings on one fold, as rows by findings, and their conditions in all."""

    train: Mask
    test: Mask
    conditions: int


def analyst_tasks() -> Iterator[Task]:
    """The 14 tasks under CONTRASTLENS_DATA, or else one bundled sample."""
    if folder := os.environ.get("CONTRASTLENS_DATA"):
        listed = pd.read_csv(Path(folder, "analyst", "tasks.csv"), dtype=str)
        for file, target, positive in listed.to_numpy():
            yield Task(Path(file).stem, read_table(Path(folder, file)).frame, target, positive)
    else:
        yield Task("german_credit", read_table(_SAMPLES / "german_credit.csv").frame, "risk", "bad")


def judge(found: Matches, train: Mask, test: Mask) -> dict[str, float]:
    """A test row scores the highest training purity among the findings that it matches, or 0."""
    purity = found.train[train].sum(axis=0) / found.train.sum(axis=0)
    scores = (found.test * purity).max(axis=1, initial=0)
    is_tested = found.test.any(axis=0)
    lost = (
        purity[is_tested]
        - (found.test[test].sum(axis=0) / found.test.sum(axis=0).clip(1))[is_tested]
    )
    return {
        "auc": roc_auc_score(test, scores),
        "average_precision": average_precision_score(test, scores),
        "findings": len(purity),
        "conditions": found.conditions,
        "class_covered": float(found.test[test].any(axis=1).mean()),
        "purity_lost": float(100 * np.mean(lost)) if len(lost) else 0.0,
    }
