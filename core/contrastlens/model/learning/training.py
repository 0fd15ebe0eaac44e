"""Choosing the penalty, the sizes on offer and their thresholds by inner cross-validation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from contrastlens.evidence.prices import MARGIN
from contrastlens.model.learning.goals import Scored
from contrastlens.model.learning.learner import Learner, Lesson, Solutions
from contrastlens.model.learning.thresholds import EVEN
from contrastlens.model.scorecard import Stage
from contrastlens.model.threads import Map, side_by_side

DEFAULT_MAX_RULES = 50
SIZES = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200)

_ENOUGH_HELD_OUT = 2000  # rows, past which further folds add little
_PENALTY_RATIO = 0.7
_LEAST_PENALTY = 0.05
# While a small model gains this many times what luck gives, every other penalty is skipped.
_FEW_RULES, _STRIDE = 12, 3
_PATIENCE = 2  # penalties tried past the best one
_RULE_PRICE = 0.05  # the log-likelihood that one more rule must gain on held-out rows
_SOLVED = 0.03  # as a share of the base's loss
# What a compact model may give up in AUC or R squared; more, the more rules it has already.
_LEAST_SLACK, _SLACK_A_RULE = 0.001, 0.0005
_MOST_SLACK = 0.01
_SLACK_OF_ERROR = 0.15  # near a perfect score, as a share of what is missing to it

Report = Callable[[float, str], object]


@dataclass(frozen=True, eq=False)
class _Trial:
    """The solutions of the whole table and of each inner fold, and how the latter fared."""

    penalty: float
    solutions: list[Solutions]
    held: Scored
    loss: float

    @property
    def n_rules(self) -> int:
        return sum(len(solution.chosen) for solution in self.solutions[0])


def fit_path(
    lesson: Lesson, max_rules: int, n_jobs: int | None, report: Report
) -> tuple[Stage, ...]:
    """The models worth offering, from the base alone up to the best one within ``max_rules``."""
    with side_by_side(n_jobs, len(lesson.sample.codes)) as spread:
        folds = _Folds(lesson, spread, report)
        # A lower cap takes the same walk, so that it gives just what `with_size` gives.
        most_rules = max(max_rules, DEFAULT_MAX_RULES)
        base = folds.solve(math.inf)
        best = _walk(folds, base, most_rules, report)
        report(0.8, "Weighing the smaller models")
        trials = _without_needless(_by_size(folds, base, best, most_rules), luck(lesson))
    compact = _first_about_as_good(folds, trials)
    return tuple(
        folds.stage(trial, is_enough=trial.n_rules >= compact.n_rules)
        for trial in trials
        if trial.n_rules <= max_rules
    )


def luck(lesson: Lesson) -> float:
    """A difference in mean loss that inner cross-validation cannot tell from chance."""
    return MARGIN / min(lesson.sample.n_independent, _ENOUGH_HELD_OUT)


class _Folds:
    """A learner on all rows, and one for each inner fold that cuts and mines anew without it.

    Patterns mined on all rows would fit the held-out ones too well, and so earn too low a penalty.
    """

    def __init__(self, lesson: Lesson, spread: Map, report: Report) -> None:
        self.lesson, self._spread = lesson, spread
        sample, n_folds = lesson.sample, int(lesson.sample.folds.max()) + 1
        needed = min(n_folds, math.ceil(n_folds * _ENOUGH_HELD_OUT / sample.n_independent))
        self._learners: list[Learner] = []
        report(0.0, "Mining candidate rules")
        for learner in spread(partial(Learner, lesson), [None, *range(needed)]):
            self._learners.append(learner)
            report(0.5 * len(self._learners) / (needed + 1), "Mining candidate rules")
        held = np.concatenate([learner.scored_rows for learner in self._learners[1:]])
        self._held = sample.rows[held], sample.weights[held], sample.folds[held]

    @property
    def entry_penalty(self) -> float:
        return self._learners[0].entry_penalty

    def solve(self, penalty: float) -> _Trial:
        return self._attempt(penalty, lambda fold: self._learners[fold].solve(penalty))

    def n_useful(self, trial: _Trial, most: int) -> int:
        """Past ``most``, near-duplicates that add nothing are not counted."""
        if trial.n_rules <= most:
            return trial.n_rules
        return len(self._learners[0].smaller(trial.solutions[0], trial.penalty, most + 1)) - 1

    def smaller(self, trial: _Trial, sizes: list[int]) -> list[_Trial]:
        """A trial for each of these rising sizes, until no further rule is of use."""
        learners, penalty = self._learners, trial.penalty
        paths = list(
            self._spread(
                lambda at: learners[at].smaller(trial.solutions[at], penalty, sizes[-1]),
                range(len(learners)),
            )
        )

        def refit(size: int, fold: int) -> Solutions:
            return learners[fold].refit(paths[fold][: size + 1][-1], penalty)

        sizes = sizes[: np.searchsorted(sizes, len(paths[0]) - 1) + 1]
        return [self._attempt(penalty, partial(refit, size)) for size in sizes]

    def on_own_rows(self, trial: _Trial) -> Scored:
        """The scores of the model of all rows."""
        sample, scores = self.lesson.sample, self._learners[0].scores(trial.solutions[0])
        return Scored(sample.rows, sample.weights, sample.folds, scores)

    def stage(self, trial: _Trial, is_enough: bool) -> Stage:
        goal, cards = self.lesson.goal, self._learners[0].scorecards(trial.solutions[0])
        threshold = goal.threshold(trial.held, self.on_own_rows(trial)) if trial.n_rules else EVEN
        return Stage(cards, threshold, trial.loss, is_enough)

    def _attempt(self, penalty: float, solve: Callable[[int], Solutions]) -> _Trial:
        solutions = list(self._spread(solve, range(len(self._learners))))
        inner = zip(self._learners[1:], solutions[1:], strict=True)
        held = Scored(*self._held, np.concatenate([it.scores(found) for it, found in inner]))
        return _Trial(penalty, solutions, held, self.lesson.goal.mean_loss(held))


def _walk(folds: _Folds, base: _Trial, most_rules: int, report: Report) -> _Trial:
    """The best trial, as the penalty falls until the model is too large or gets no better."""
    price, by_luck = _RULE_PRICE / folds.lesson.sample.n_independent, luck(folds.lesson)
    best, misses, grown = base, 0, 0.0
    penalty = folds.entry_penalty * _PENALTY_RATIO
    while penalty > _LEAST_PENALTY and grown <= 1 and misses < _PATIENCE:
        trial = folds.solve(penalty)
        grown, gain = (
            max(grown, folds.n_useful(trial, most_rules) / most_rules),
            best.loss - trial.loss,
        )
        report(0.5 + 0.3 * min(grown, 1), "Weighing the rules")
        if trial.n_rules and gain > price * (trial.n_rules - best.n_rules):
            best, misses = trial, 0
        else:
            misses += _PATIENCE if best is not base and gain < -by_luck else 1
        is_far = trial.n_rules <= _FEW_RULES and gain > _STRIDE * by_luck
        penalty *= _PENALTY_RATIO ** (2 if is_far else 1)
    return best


def _by_size(folds: _Folds, base: _Trial, best: _Trial, most_rules: int) -> list[_Trial]:
    """A model for each size up to that of the best, smallest first, all at its penalty."""
    trials, most = [base], min(most_rules, best.n_rules)
    for trial in folds.smaller(best, [*(it for it in SIZES if it < most), most]) if most else ():
        if trial.n_rules > trials[-1].n_rules:
            trials.append(trial)
    return trials


def _without_needless(trials: list[_Trial], luck: float) -> list[_Trial]:
    # The lowest of many losses is partly luck, so a smaller model has to win by more than that.
    lowest = min(trials, key=lambda trial: trial.loss)
    full = lowest if lowest.loss < trials[-1].loss - luck else trials[-1]
    # Where next to nothing is left to explain, the loss keeps falling with every redundant rule.
    solved = min(_SOLVED * trials[0].loss, full.loss + luck)
    last = next(at for at, trial in enumerate(trials) if trial is full or trial.loss <= solved)
    return trials[: last + 1]


def _first_about_as_good(folds: _Folds, trials: list[_Trial]) -> _Trial:
    goal = folds.lesson.goal
    full = goal.quality(trials[-1].held)
    for trial in trials[1:-1]:
        slack = min(_LEAST_SLACK + _SLACK_A_RULE * trial.n_rules, _MOST_SLACK)
        lost = full - goal.quality(trial.held)
        if lost <= min(slack, _SLACK_OF_ERROR * (1 - full)):
            return trial
        if lost <= _MOST_SLACK and goal.is_right(folds.on_own_rows(trial)):
            return trial
    return trials[-1]
