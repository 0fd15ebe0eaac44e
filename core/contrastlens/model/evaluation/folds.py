"""Cross-validation in which nothing that is learned ever sees the rows it is scored on."""

from collections.abc import Callable, Sequence
from functools import partial
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contrastlens.control import Cancel, OnProgress, Progress, is_cancelled
from contrastlens.errors import InputError
from contrastlens.items.matrix import Mask
from contrastlens.model.amounts import Amount
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.held_out import RULES, FoldPrediction
from contrastlens.model.evaluation.peers import most_rows, predict_peers
from contrastlens.model.evaluation.results import Evaluation, Tested, evaluation_of
from contrastlens.model.learning.fitting import Recipe, learn
from contrastlens.model.learning.thresholds import EVEN, best_threshold
from contrastlens.model.regressor import RuleRegressor
from contrastlens.model.rows import TrainingRows
from contrastlens.model.scorecard import Codes, Floats, Matcher
from contrastlens.model.threads import side_by_side
from contrastlens.validation.splitting import Split
from contrastlens.validation.structure import Groups, RowStructure

__all__ = ["RULES", "Evaluation", "evaluate"]

_SHARE_FOR_RULES = 0.75  # of the time, for the progress bar


def evaluate(
    estimator: RuleClassifier | RuleRegressor,
    X: Any,
    y: Any,
    n_folds: int = 5,
    peers: bool = True,
    random_state: int | None = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    *,
    groups: Groups | RowStructure = None,
    time: str | ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
    per: str | ArrayLike | None = None,
) -> Tested:
    """Score rows with models that were built without them.

    Cuts, mining, the penalty and the threshold are all redone in each fold. Picked patterns
    cannot be, so with them the result has ``held_out`` False and says so.

    Parameters
    ----------
    estimator : RuleClassifier or RuleRegressor
        Only its settings are used; it is left as it is. On a long table, its ``n_jobs`` folds
        run side by side.
    X, y
        As for ``fit``.
    n_folds : int, default=5
        Stratified folds; fewer if the smallest class has fewer rows.
    peers : bool, default=True
        Also score a decision tree, a linear model and a random forest.
    random_state : int, default=0
        Seeds the folds and the peers, and the estimator if it has no seed of its own.
    progress, cancel, groups, sample_weight, per
        As for ``fit``.
    time : str or array-like, optional
        A column of X by name, or a time for each row. In place of folds, the latest 30% of the
        rows are scored by a model of the earlier ones.
    """
    recipe = Recipe.of(estimator)
    rows = recipe.read(X, y, sample_weight, groups, time, per)
    splits = _split(rows, n_folds, random_state)
    own_seed = random_state if estimator.random_state is None else estimator.random_state
    if isinstance(own_seed, np.random.RandomState):  # threads must not take turns drawing from it
        own_seed = own_seed.randint(1 << 31)
    ended = Event()

    def is_unwanted() -> bool:
        return ended.is_set() or is_cancelled(cancel)

    jobs: list[Callable[[], Any]] = [
        partial(_predict_sizes, recipe, rows, split, own_seed, is_unwanted) for split in splits
    ]
    jobs += [partial(predict_peers, rows, it, random_state, is_unwanted) for it in splits if peers]
    done: list[Any] = []
    _report(progress, 0, len(splits), len(jobs))
    try:
        with side_by_side(estimator.n_jobs, len(rows.truth)) as spread:
            for result in spread(lambda job: job(), jobs):
                done.append(result)
                _report(progress, len(done), len(splits), len(jobs))
    finally:
        ended.set()
    return _gather(recipe, rows, splits, done[: len(splits)], done[len(splits) :])


def _split(rows: TrainingRows, n_folds: int, seed: int | None) -> list[Split]:
    if not isinstance(n_folds, int | np.integer) or n_folds < 2:
        raise InputError(f"n_folds must be a whole number from 2, not {n_folds!r}.")
    if isinstance(rows.outcome, Amount):
        return rows.structure.folds(rows.truth, int(n_folds), seed)
    structure, names = rows.structure, rows.outcome.names
    sizes = [structure.n_groups(rows.truth == code) for code in range(len(names))]
    splits = []
    if min(sizes) > 1:
        splits = structure.folds(rows.truth, min(int(n_folds), *sizes), seed)
    if not splits or any(len(np.unique(rows.truth[it.train.rows])) < len(names) for it in splits):
        raise InputError(
            f"The class {names[np.argmin(sizes)]!r} has only "
            f"{f'one {structure.noun}' if min(sizes) == 1 else structure.counted(min(sizes))}, "
            "so the model cannot be tested on rows that it has not seen."
        )
    return splits


def _report(progress: OnProgress | None, n_done: int, n_folds: int, n_jobs: int) -> None:
    if progress is None:
        return
    share = _SHARE_FOR_RULES if n_jobs > n_folds else 1
    fraction = (share * min(n_done, n_folds) + (1 - share) * max(n_done - n_folds, 0)) / n_folds
    if n_done < n_folds:
        progress(Progress(fraction, f"Testing on unseen rows, part {n_done + 1} of {n_folds}"))
    else:
        progress(Progress(fraction, "Testing other models" if n_done < n_jobs else "Done"))


def _predict_sizes(
    recipe: Recipe, rows: TrainingRows, split: Split, seed: int | None, cancel: Cancel
) -> list[FoldPrediction]:
    training = rows.take(split.train)
    stages, _ = learn(recipe, training, seed, n_jobs=1, cancel=cancel)
    matcher = Matcher(rows.features.typed.take(split.test.rows))
    return [
        FoldPrediction(
            training.outcome.link(matcher.scores(stage.scorecards)),
            stage.threshold if recipe.threshold is None else recipe.threshold,
            stage.n_rules,
        )
        for stage in stages
    ]


def _gather(
    recipe: Recipe,
    rows: TrainingRows,
    splits: Sequence[Split],
    paths: Sequence[Sequence[FoldPrediction]],
    by_peers: Sequence[dict[str, Floats]],
) -> Tested:
    tested = [rows.structure.take(split.test) for split in splits]
    positions = np.concatenate([split.test.rows for split in splits])
    folds = np.repeat(np.arange(len(splits)), [part.n_rows for part in tested])
    counts = np.concatenate([_counts_of(part) for part in tested], dtype=np.float64)
    truth, outcome = rows.truth[positions], rows.outcome
    positive = None if isinstance(outcome, Amount) else outcome.positive

    def tuned(parts: list[Floats]) -> list[FoldPrediction]:
        thresholds = [EVEN if recipe.threshold is None else recipe.threshold] * len(parts)
        if positive is not None and recipe.threshold is None:
            chances = np.concatenate(parts)[:, positive]
            thresholds = _tune_elsewhere(chances, truth == positive, counts, folds)
        return [FoldPrediction(*pair) for pair in zip(parts, thresholds, strict=True)]

    names = by_peers[0] if by_peers else ()
    is_bounded = names and any(max(rows.class_rows(it.train)) > most_rows(rows) for it in splits)
    order = np.argsort(positions, kind="stable")
    judged = rows.truth if isinstance(outcome, Amount) else rows.truth == outcome.scored[0]
    worth = rows.structure.evidence(judged) / rows.counts
    weights = rows.weights if isinstance(outcome, Amount) else rows.say
    return evaluation_of(
        outcome,
        n_rows=len(rows.is_kept),
        rows=np.flatnonzero(rows.is_kept)[positions[order]],
        truth=truth[order],
        folds=folds[order],
        counts=counts[order],
        weights=(counts * (weights / rows.counts)[positions])[order],
        paths=paths,
        peers={name: tuned([found[name] for found in by_peers]) for name in names},
        held_out=not len(recipe.picked.itemsets),
        max_rules=recipe.max_rules,
        n_independent=float((worth[positions] * counts).sum()),
        held_out_words=rows.structure.held_out_words,
        peer_rows=most_rows(rows) if is_bounded else None,
    )


def _counts_of(part: RowStructure) -> Codes:
    return np.ones(part.n_rows, dtype=np.intp) if part.counts is None else part.counts


def _tune_elsewhere(chances: Floats, is_target: Mask, counts: Floats, folds: Codes) -> list[float]:
    """A peer's threshold for each fold, from its chances on the other folds if there are any."""
    others = [(folds != fold) | (folds.max() == 0) for fold in range(folds.max() + 1)]
    return [best_threshold(chances[it], is_target[it], counts[it]) for it in others]
