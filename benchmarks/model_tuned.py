"""The paper's Experiment 3: Optuna tunes the model on the very folds whose F1 is then reported.

That selects for luck, so the figures are no estimate of the performance on new rows. Cuts and
patterns still come from the training rows alone, unless --leak-cuts binarizes each table once, as
the paper may have. The penalty is one of the tuned values, so this uses the learner inside
RuleClassifier without its inner cross-validation.
"""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import optuna
from scipy.special import expit

from benchmarks.model_data import Task
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.matrix import Mask
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.learning.fitting import Recipe
from contrastlens.model.learning.learner import Learner
from contrastlens.model.learning.sample import Sample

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
    folds, ones = np.zeros(len(task.is_target), dtype=np.intp), np.ones(len(task.is_target))
    for fold, (_, test) in enumerate(task.folds()):
        folds[test] = fold

    @cache
    def learners(forced_levels: int, max_length: int) -> list[Learner]:
        template = Binarizer(negation, numeric="intervals", forced_levels=forced_levels)
        if leak_cuts:
            template.cuts = template.fit(task.features, task.is_target).cuts_
        recipe = Recipe.of(
            RuleClassifier(max_length=max_length, binarizer=template, refine_cuts=False)
        )
        rows = recipe.read(task.features, task.is_target, groups=False)
        as_given = Sample(
            rows.features, np.arange(len(ones)), rows.truth, rows.counts, ones, ones, folds, True
        )
        lesson = replace(recipe.lesson(rows, seed=0, cancel=None), sample=as_given)
        return [Learner(lesson, fold) for fold in range(folds.max() + 1)]

    def mean_f1(trial: Any) -> float:
        levels = trial.suggest_categorical("forced_levels", FORCED_LEVELS)
        length = trial.suggest_categorical("max_length", LENGTHS)
        penalty = trial.suggest_float("penalty", 0.05, 20, log=True)
        threshold = trial.suggest_float("threshold", 0.05, 0.7)
        scores = []
        for learner in learners(levels, length):
            chances = expit(learner.scores(learner.solve(penalty))[:, 0])
            scores.append(f1(task.is_target[learner.scored_rows], chances >= threshold))
        return float(np.mean(scores))

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=0))
    study.optimize(mean_f1, n_trials=trials)
    return float(study.best_value)


def f1(actual: Mask, predicted: Mask) -> float:
    """scikit-learn's checks of its input would take longer than a whole trial."""
    return float(2 * (actual & predicted).sum() / (actual.sum() + predicted.sum()))
