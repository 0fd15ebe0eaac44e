"""Cross-validation in which nothing that is learned ever sees the rows it is scored on."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.model_selection import StratifiedKFold

from contrastlens.control import Cancel, OnProgress, Progress
from contrastlens.errors import InputError
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.matrix import Mask
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.peers import fit_peers
from contrastlens.model.evaluation.results import RULES, Evaluation, FoldPrediction
from contrastlens.model.inputs import read_like, usable_columns
from contrastlens.model.labels import Classes, read_classes
from contrastlens.model.scorecard import Codes, Matcher, decide, to_probabilities
from contrastlens.schema.frames import as_frame

__all__ = ["RULES", "Evaluation", "evaluate", "rank_rows"]

Ranking = Literal["most confident", "borderline", "wrong"]

_SHARE_FOR_RULES = 0.6  # of a fold's time, for the progress bar


def evaluate(
    estimator: RuleClassifier,
    X: Any,
    y: Any,
    n_folds: int = 5,
    peers: bool = True,
    random_state: int | None = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Evaluation:
    """Score every row with a model that was built without it.

    Cuts, mining, the penalty and the threshold are all redone in each fold. Picked patterns
    cannot be, so with them the result has ``held_out`` False and says so.

    Parameters
    ----------
    estimator : RuleClassifier
        Only its settings are used; it is left as it is.
    X, y
        As for ``fit``.
    n_folds : int, default=5
        Stratified folds; fewer if the smallest class has fewer rows.
    peers : bool, default=True
        Also score a decision tree, logistic regression and a random forest.
    random_state : int, default=0
        Seeds the folds and the peers, and the estimator if it has no seed of its own.
    progress, cancel
        As for ``fit``.
    """
    frame = as_frame(X)
    classes, codes = read_classes(y, len(frame), estimator.positive)
    folds = _assign_folds(codes, classes, n_folds, random_state)
    n_folds = int(folds.max()) + 1
    # Cloning would copy the picked patterns, of which there may be millions.
    template = type(estimator)(**estimator.get_params(deep=False))
    template.positive = classes.positive
    if template.random_state is None:
        template.random_state = random_state

    paths = []
    by_peer: dict[str, list[FoldPrediction]] = defaultdict(list)
    for fold in range(n_folds):
        is_scored = folds == fold

        def report(done: Progress, fold: int = fold) -> None:
            if progress:
                fraction = (fold + done.fraction * (_SHARE_FOR_RULES if peers else 1)) / n_folds
                message = f"Testing on unseen rows, part {fold + 1} of {n_folds}"
                progress(replace(done, fraction=fraction, message=message))

        model = template.fit(frame[~is_scored], codes[~is_scored], report, cancel)
        paths.append(_predict_sizes(model, frame[is_scored]))
        if peers:
            found = _predict_peers(model, frame, codes, is_scored, random_state, cancel)
            for name, prediction in found.items():
                by_peer[name].append(prediction)
    if progress:
        progress(Progress(1.0, "Done"))
    by_peer = {name: parts for name, parts in by_peer.items() if len(parts) == n_folds}
    is_held_out = estimator.patterns is None and not len(estimator.extra_patterns or ())
    return Evaluation(classes, codes, folds, is_held_out, estimator.max_rules, paths, by_peer)


def rank_rows(model: RuleClassifier, X: Any, y: ArrayLike | None = None) -> dict[Ranking, Codes]:
    """Positions of rows worth a look, best example first.

    "most confident" starts with the surest rows of each predicted class in turn, "borderline" with
    the rows nearest to another prediction, and "wrong" (empty without ``y``) with the surest
    mistakes. These are this model's own predictions, so on its training rows they are not held out.
    """
    probabilities = model.predict_proba(model.conform(X)[0])
    positive, threshold = model.fitted_.classes.positive, model.threshold_ or 0
    predicted = decide(probabilities, positive, threshold)
    if positive is None:
        margins = np.diff(np.sort(probabilities, axis=1)[:, -2:], axis=1)[:, 0]
    else:
        margins = np.abs(probabilities[:, positive] - threshold)
    surest = np.argsort(-margins, kind="stable")
    turns = pd.Series(surest).groupby(predicted[surest]).cumcount().to_numpy()
    is_wrong = np.zeros(len(margins), dtype=bool)
    if y is not None:
        labels = np.asarray(y, dtype=object).ravel()
        if len(labels) != len(margins):
            raise InputError(f"X has {len(margins):,} rows, but y has {len(labels):,} labels.")
        actual = pd.Index(model.classes_, dtype=object).get_indexer(pd.Index(labels, dtype=object))
        is_wrong = pd.notna(labels) & (actual != predicted)
    return {
        "most confident": surest[np.argsort(turns, kind="stable")],
        "borderline": np.argsort(margins, kind="stable"),
        "wrong": surest[is_wrong[surest]],
    }


def _assign_folds(codes: Codes, classes: Classes, n_folds: int, seed: int | None) -> Codes:
    if not isinstance(n_folds, int | np.integer) or n_folds < 2:
        raise InputError(f"n_folds must be a whole number from 2, not {n_folds!r}.")
    rows = np.bincount(codes)
    if rows.min() < 2:
        raise InputError(
            f"The class {classes.names[rows.argmin()]!r} has only one row, so the model cannot "
            "be tested on rows that it has not seen."
        )
    splitter = StratifiedKFold(min(n_folds, int(rows.min())), shuffle=True, random_state=seed)
    folds = np.empty(len(codes), dtype=np.intp)
    for fold, (_, scored) in enumerate(splitter.split(codes, codes)):
        folds[scored] = fold
    return folds


def _predict_sizes(model: RuleClassifier, scored: pd.DataFrame) -> list[FoldPrediction]:
    matcher = Matcher(read_like(scored, model.fitted_.columns)[0])
    return [
        FoldPrediction(
            to_probabilities(matcher.scores(stage.scorecards), model.fitted_.classes.positive),
            stage.threshold if model.threshold is None else model.threshold,
            stage.n_rules,
        )
        for stage in model.fitted_.stages
    ]


def _predict_peers(
    model: RuleClassifier,
    frame: pd.DataFrame,
    codes: Codes,
    is_scored: Mask,
    seed: int | None,
    cancel: Cancel | None,
) -> dict[str, FoldPrediction]:
    training, _ = usable_columns(frame[~is_scored], model.binarizer or Binarizer(), cancel)
    if training.shape[1] == 0:
        return {}
    names, positive = list(training.columns), model.fitted_.classes.positive
    found = fit_peers(
        frame.loc[~is_scored, names],
        codes[~is_scored],
        frame.loc[is_scored, names],
        positive,
        seed,
        cancel,
    )
    fixed = model.threshold
    return {
        name: FoldPrediction(probabilities, tuned if fixed is None else fixed)
        for name, probabilities, tuned in found
    }
