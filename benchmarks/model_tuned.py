"""The paper's Experiment 3: Optuna tunes the model on the very folds whose F1 is then reported.

That selects for luck, so the figures are no estimate of the performance on new rows. Cuts and
patterns still come from the training rows alone, unless --leak-cuts binarizes each table once, as
the paper may have. The penalty is one of the tuned values, so this uses the learner inside
RuleClassifier without its inner cross-validation.
"""

from functools import cache
from typing import Any

import numpy as np
import optuna
from scipy.special import expit

from benchmarks.model_data import Task
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.matrix import Mask
from contrastlens.model.inputs import usable_columns
from contrastlens.model.labels import read_classes
from contrastlens.model.learning.itemsets import read_picks
from contrastlens.model.learning.learner import Job, Learner

# Levels of splits taken whether or not MDLP accepts them; 0 is the paper's plain MDLP.
FORCED_LEVELS = (0, 1, 2, 3)
LENGTHS = (2, 5)


def tuned_line(task: Task, trials: int, leak_cuts: bool) -> dict[str, Any]:
    line: dict[str, Any] = {"task": task.name}
    for name, negation in (("with_negation", True), ("without_negation", False)):
        line[name] = best_f1(task, negation, trials, leak_cuts)
        if name in task.published:
            line[f"paper_{name}"] = task.published[name]
    return line


def best_f1(task: Task, negation: bool, trials: int, leak_cuts: bool) -> float:
    typed, _ = usable_columns(task.features, Binarizer(), None)
    classes, codes = read_classes(task.is_target, len(typed), None)
    held_outs = [np.isin(np.arange(len(typed)), test) for _, test in task.folds()]

    @cache
    def learners(forced_levels: int, max_length: int) -> list[Learner]:
        template = Binarizer(negation, numeric="intervals", forced_levels=forced_levels)
        if leak_cuts:
            template.cuts = template.fit(typed, codes).cuts_
        job = Job(
            typed,
            list(typed.columns),
            read_picks(),
            codes,
            classes,
            template,
            refine_cuts=False,
            max_length=max_length,
            n_jobs=1,
            cancel=None,
        )
        return [Learner(job, held_out) for held_out in held_outs]

    def mean_f1(trial: Any) -> float:
        levels = trial.suggest_categorical("forced_levels", FORCED_LEVELS)
        length = trial.suggest_categorical("max_length", LENGTHS)
        penalty = trial.suggest_float("penalty", 0.05, 20, log=True)
        threshold = trial.suggest_float("threshold", 0.05, 0.7)
        scores = []
        for learner, held_out in zip(learners(levels, length), held_outs, strict=True):
            chances = expit(learner.held_out_scores(learner.solve(penalty))[:, 0])
            scores.append(f1(task.is_target[held_out], chances >= threshold))
        return float(np.mean(scores))

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=0))
    study.optimize(mean_f1, n_trials=trials)
    return float(study.best_value)


def f1(actual: Mask, predicted: Mask) -> float:
    """scikit-learn's checks of its input would take longer than a whole trial."""
    return float(2 * (actual & predicted).sum() / (actual.sum() + predicted.sum()))
