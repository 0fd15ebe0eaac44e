"""How many patterns the same settings find when the labels mean nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import clone

from contrastlens.control import Cancel, OnProgress, Progress, raise_if_cancelled
from contrastlens.errors import InputError, Stopped
from contrastlens.findings.respellings import without_respellings
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.scope import Choice, as_choices, narrow, resolve
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.search import mine
from contrastlens.questions.labelled import Labelled
from contrastlens.questions.question import Question
from contrastlens.validation.structure import Groups

DEFAULT_ROUNDS = 10


@dataclass(frozen=True)
class NoiseCheck:
    """The number of patterns in each round, and whether every round ran to its end."""

    counts: tuple[int, ...]
    complete: bool

    def __str__(self) -> str:
        floor = "" if self.complete else "at least "
        return (
            f"With the labels shuffled, the same settings find {floor}"
            f"{np.mean(self.counts):,.1f} patterns on average (from {min(self.counts):,} to "
            f"{max(self.counts):,} in {len(self.counts)} shuffles)."
        )


def noise_check(
    table: pd.DataFrame,
    target: str,
    positive: object,
    constraints: Constraints,
    *,
    binarizer: Binarizer | None = None,
    require: Sequence[Choice] = (),
    forbid: Sequence[Choice] = (),
    groups: Groups = None,
    counts: str | ArrayLike | None = None,
    rounds: int = DEFAULT_ROUNDS,
    random_state: int = 0,
    n_jobs: int | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    **question: Any,
) -> NoiseCheck:
    """Shuffle the labels, then cut and search again, several times over.

    Parameters
    ----------
    table, target, positive, constraints, binarizer, require, forbid
        As for :func:`find_patterns`.
    groups, counts : str or array, optional
        As for :func:`hold_out`. Groups swap their labels whole.
    rounds : int, default=10
    random_state : int, default=0
    n_jobs, progress, cancel
        As for :func:`mine`, but cancelling raises ``Stopped``.
    **question
        ``within``, ``against``, ``predicted`` and the like, as for :func:`find_patterns`.

    Returns
    -------
    NoiseCheck
    """
    rows = Question(target, positive, groups=groups, counts=counts, **question).ask(table)
    return shuffle_and_search(
        rows,
        constraints,
        binarizer,
        require,
        forbid,
        rounds,
        random_state,
        n_jobs,
        progress,
        cancel,
    )


def shuffle_and_search(
    rows: Labelled,
    constraints: Constraints,
    binarizer: Binarizer | None,
    require: Sequence[Choice],
    forbid: Sequence[Choice],
    rounds: int = DEFAULT_ROUNDS,
    random_state: int = 0,
    n_jobs: int | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> NoiseCheck:
    if rounds < 1:
        raise InputError(f"The shuffled-label check needs at least one round, not {rounds}.")
    structure = rows.structure
    forbid = [*as_choices(forbid), *filter(None, [structure.column])]
    binarizer = Binarizer() if binarizer is None else clone(binarizer)
    # Shuffled labels give other cuts, so printed items are looked up among the real ones.
    real = binarizer.fit_matrix(rows.features, rows.is_target, rows.counts)
    require = resolve(require, real, rows.features.columns)
    forbid = resolve(forbid, real, rows.features.columns)
    narrow(real, rows.features, require, forbid)  # refuses choices that contradict each other
    generator = np.random.RandomState(random_state)
    yields, complete = [], True
    for done in range(rounds):
        raise_if_cancelled(cancel)
        if progress:
            progress(Progress(done / rounds, f"Shuffle {done + 1} of {rounds}"))
        is_target, positions, new_counts = structure.shuffle(rows.is_target, generator)
        features = rows.features if positions is None else rows.features.iloc[positions]
        matrix = binarizer.fit_matrix(features, is_target, new_counts)
        try:
            scope = narrow(matrix, features, require, forbid)
        except InputError:  # a required column got no cut, so no pattern can use it
            yields.append(0)
            continue
        found = mine(
            scope.matrix,
            is_target,
            constraints,
            require=scope.required,
            n_jobs=n_jobs,
            cancel=cancel,
        )
        if found.stop_reason in ("cancelled", "interrupted"):
            raise Stopped("The shuffled-label check was stopped.")
        yields.append(len(without_respellings(found)))
        complete &= found.complete
    return NoiseCheck(tuple(yields), complete)
