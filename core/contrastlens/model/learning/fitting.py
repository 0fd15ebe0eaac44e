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
from contrastlens.model.learning.goals import goal_of
from contrastlens.model.learning.itemsets import Picked, read_picks
from contrastlens.model.learning.learner import Lesson
from contrastlens.model.learning.sample import draw_sample
from contrastlens.model.learning.training import fit_path, luck
from contrastlens.model.rows import Outcomes, TrainingRows, read_rows
from contrastlens.model.scorecard import Stage
from contrastlens.model.settings import check_settings
from contrastlens.schema.frames import as_frame, require_cells


@dataclass(frozen=True, eq=False)
class Recipe:
    """The settings of a rule model, with its template and picked patterns made ready."""

    template: Binarizer
    picked: Picked
    mines: bool
    refine_cuts: bool
    max_length: int
    max_rules: int
    read_outcomes: Callable[..., Outcomes]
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
            estimator.read_outcomes,
            getattr(estimator, "threshold", None),
        )

    def read(
        self,
        X: Any,
        y: Any,
        sample_weight: Any = None,
        groups: Any = None,
        time: Any = None,
        per: Any = None,
    ) -> TrainingRows:
        frame = as_frame(X)
        require_cells(frame)
        outcomes = self.read_outcomes(frame, y, sample_weight, per)
        return read_rows(frame, outcomes, groups, time, self.template, self.picked.conditions)

    def lesson(self, rows: TrainingRows, seed: Any, cancel: Cancel | None) -> Lesson:
        goal = goal_of(rows)
        return Lesson(
            draw_sample(rows, goal, check_random_state(seed)),
            rows.usable if self.mines else [],
            self.picked,
            goal,
            self.template,
            self.refine_cuts,
            self.max_length,
            Evidence(rows, goal),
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
    lesson = recipe.lesson(rows, seed, cancel)
    stages = fit_path(lesson, recipe.max_rules, n_jobs, report)
    notes = [*rows.features.notes] if recipe.mines else []
    if rows.structure.has_copies:
        notes.append("Some rows are exact copies of others; the inner folds keep them together.")
    if not lesson.sample.is_whole:
        notes.append(
            f"The rules and weights were learned from {lesson.sample.counts.sum():,} of the "
            f"{rows.counts.sum():,} rows. Each rule's evidence counts all rows."
        )
    notes += lesson.goal.notes
    if not stages[-1].n_rules:
        notes.append(
            "No rule improved the predictions on rows held out within the training data, so "
            f"the model gives every row {lesson.goal.plainly}."
        )
    elif stages[-1].loss > stages[0].loss - luck(lesson):
        notes.append(
            "On rows held out within the training data these rules did hardly better than "
            f"{lesson.goal.plainly}, so they may be luck."
        )
    return stages, notes
