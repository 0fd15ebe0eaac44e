"""From an estimator's settings and its training rows to the models on offer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_random_state

from contrastlens.control import Cancel
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.settings import RICH_ITEMS
from contrastlens.model.learning.evidence import Evidence
from contrastlens.model.learning.itemsets import Picked, read_picks
from contrastlens.model.learning.learner import FEWEST_ROWS, Job
from contrastlens.model.learning.sample import draw_sample
from contrastlens.model.learning.training import fit_path, luck
from contrastlens.model.rows import TrainingRows, read_rows
from contrastlens.model.scorecard import Stage
from contrastlens.model.settings import check_settings


@dataclass(frozen=True, eq=False)
class Recipe:
    """The settings of a RuleClassifier, with its template and picked patterns made ready."""

    template: Binarizer
    picked: Picked
    mines: bool
    refine_cuts: bool
    max_length: int
    max_rules: int
    positive: object
    threshold: float | None

    @classmethod
    def of(cls, estimator: Any) -> Self:
        check_settings(estimator)
        settings = (estimator.binarizer or Binarizer()).get_params()
        settings["negation"] = settings["negation"] and estimator.negation
        if estimator.refine_cuts and not any(settings[switch] for switch in RICH_ITEMS):
            settings |= RICH_ITEMS
        return cls(
            Binarizer(**settings),
            read_picks(estimator.patterns, estimator.extra_patterns),
            estimator.patterns is None,
            estimator.refine_cuts,
            estimator.max_length,
            estimator.max_rules,
            estimator.positive,
            estimator.threshold,
        )

    def read(
        self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None, time: Any = None
    ) -> TrainingRows:
        return read_rows(
            X,
            y,
            sample_weight,
            groups,
            time,
            positive=self.positive,
            template=self.template,
            picked=self.picked.conditions,
        )

    def job(self, rows: TrainingRows, seed: Any, cancel: Cancel | None) -> Job:
        return Job(
            draw_sample(rows, check_random_state(seed)),
            rows.usable if self.mines else [],
            self.picked,
            rows.classes,
            self.template,
            self.refine_cuts,
            self.max_length,
            Evidence(rows),
            cancel,
        )


def learn(
    recipe: Recipe,
    rows: TrainingRows,
    seed: int | np.random.RandomState | None,
    n_jobs: int | None,
    cancel: Cancel | None,
    report: Callable[[float, str], object] = lambda fraction, message: None,
) -> tuple[tuple[Stage, ...], list[str]]:
    """The models by size, and notes on what was left out and what deserves doubt."""
    job = recipe.job(rows, seed, cancel)
    stages = fit_path(job, recipe.max_rules, n_jobs, report)
    notes = [*rows.features.notes] if recipe.mines else []
    if rows.structure.has_copies:
        notes.append("Some rows are exact copies of others; the inner folds keep them together.")
    if not job.sample.is_whole:
        notes.append(
            f"The rules and weights were learned from {job.sample.counts.sum():,} of the "
            f"{rows.counts.sum():,} rows. Each rule's evidence counts all rows."
        )
    notes += [
        f"The class {name!r} has only {size} row(s), too few to learn rules for it."
        for name, size in zip(rows.classes.names, rows.class_rows(), strict=True)
        if size < FEWEST_ROWS
    ]
    if not stages[-1].n_rules:
        notes.append(
            "No rule improved the predictions on rows held out within the training data, so "
            "the model gives every row the base rate."
        )
    elif stages[-1].loss > stages[0].loss - luck(job):
        notes.append(
            "On rows held out within the training data these rules did hardly better than the "
            "base rate, so they may be luck."
        )
    return stages, notes
