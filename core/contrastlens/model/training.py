"""Choosing the penalty, the sizes on offer and their thresholds by inner cross-validation."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from contrastlens.items.matrix import Mask
from contrastlens.model.learner import FEWEST_ROWS, Job, Learner, Solutions
from contrastlens.model.scorecard import Codes, Floats, Stage, to_probabilities
from contrastlens.model.thresholds import EVEN, best_threshold

DEFAULT_MAX_RULES = 50
INNER_FOLDS = 5
ENOUGH_HELD_OUT = 2500  # rows, past which further folds add little
PENALTY_RATIO = 0.82
LEAST_PENALTY = 0.05
PATIENCE = 4  # penalties tried past the best one
RULE_PRICE = 0.05  # the log-likelihood that one more rule must gain on held-out rows
EASING = 0.5
CLEARLY_BETTER = 0.8

Report = Callable[[float, str], object]


@dataclass(frozen=True, eq=False)
class _Trial:
    """The solutions of the whole table and of each inner fold, and how the latter fared."""

    penalty: float
    solutions: list[Solutions]
    loss: float

    @property
    def n_rules(self) -> int:
        return sum(len(solution.chosen) for solution in self.solutions[0])


def fit_path(
    job: Job, max_rules: int, random: np.random.RandomState, report: Report
) -> tuple[Stage, ...]:
    """The models worth offering, from the base rate up to the best one within ``max_rules``."""
    folds = _Folds(job, random, report)
    # A lower cap takes the same walk, so that it gives just what `with_size` gives.
    walked = _walk(folds, max(max_rules, DEFAULT_MAX_RULES), report)
    price = RULE_PRICE / len(job.codes)
    *smaller, best = _worth_their_size(walked, price)

    # The penalty that picks few rules also shrinks them too far, so those are weighed again.
    report(0.9, "Weighing the smaller models")
    eased = [folds.attempt(best.penalty * EASING, within=trial) for trial in smaller[1:]]
    kept = _worth_their_size([*smaller, *(t for t in eased if t.n_rules < best.n_rules)], price)
    # The lowest of many losses is partly luck, so it only counts where it is clearly lower.
    if kept and kept[-1].loss < CLEARLY_BETTER * best.loss:
        best = next(trial for trial in kept if kept[-1].loss >= CLEARLY_BETTER * trial.loss)
    kept = [*(trial for trial in kept if trial.n_rules < best.n_rules), best]
    return tuple(folds.stage(trial) for trial in kept if trial.n_rules <= max_rules)


def training_notes(job: Job, final: Stage) -> list[str]:
    """Why a class, or the whole model, has no rules."""
    notes = [
        f"The class {name!r} has only {rows} row(s), too few to learn rules for it."
        for name, rows in zip(job.classes.names, np.bincount(job.codes), strict=True)
        if rows < FEWEST_ROWS
    ]
    if not final.n_rules:
        notes.append(
            "No rule improved the predictions on rows held out within the training data, so "
            "the model gives every row the base rate."
        )
    return notes


def inner_folds(codes: Codes, random: np.random.RandomState) -> list[Mask]:
    """Stratified folds, dealt like cards so that a class may be smaller than their number."""
    shuffled = random.permutation(len(codes))
    folds = np.empty(len(codes), dtype=np.intp)
    folds[shuffled[np.argsort(codes[shuffled], kind="stable")]] = np.arange(len(codes))
    n_folds = min(INNER_FOLDS, len(codes))
    needed = math.ceil(n_folds * ENOUGH_HELD_OUT / len(codes))
    return [folds % n_folds == fold for fold in range(min(n_folds, needed))]


class _Folds:
    """A learner on all rows, and one for each inner fold that cuts and mines anew without it.

    Patterns mined on all rows would fit the held-out ones too well, and so earn too low a penalty.
    """

    def __init__(self, job: Job, random: np.random.RandomState, report: Report) -> None:
        held_outs = inner_folds(job.codes, random)
        self.learners: list[Learner] = []
        for held_out in [np.zeros(len(job.codes), dtype=bool), *held_outs]:
            report(0.5 * len(self.learners) / (len(held_outs) + 1), "Mining candidate rules")
            self.learners.append(Learner(job, held_out))
        self._truth = np.concatenate([job.codes[held_out] for held_out in held_outs])
        self._positive = job.classes.positive

    def attempt(self, penalty: float, within: _Trial | None = None) -> _Trial:
        solutions = [
            learner.solve(penalty, within.solutions[fold] if within else None)
            for fold, learner in enumerate(self.learners)
        ]
        chances = self._held_out_probabilities(solutions)[np.arange(len(self._truth)), self._truth]
        return _Trial(penalty, solutions, float(-np.log(chances.clip(1e-15)).mean()))

    def stage(self, trial: _Trial) -> Stage:
        threshold = EVEN
        if trial.n_rules and self._positive is not None:
            chances = self._held_out_probabilities(trial.solutions)[:, self._positive]
            threshold = best_threshold(chances, self._truth == self._positive)
        return Stage(self.learners[0].scorecards(trial.solutions[0]), threshold, trial.loss)

    def _held_out_probabilities(self, solutions: list[Solutions]) -> Floats:
        inner = zip(self.learners[1:], solutions[1:], strict=True)
        scores = np.concatenate([learner.held_out_scores(found) for learner, found in inner])
        return to_probabilities(scores, self._positive)


def _walk(folds: _Folds, most_rules: int, report: Report) -> list[_Trial]:
    """Lower the penalty until the model is too large or has stopped getting better."""
    trials: list[_Trial] = []
    for penalty in _penalties(folds.learners[0].entry_penalty):
        trial = folds.attempt(penalty)
        if trial.n_rules > most_rules:
            break
        trials.append(trial)
        grown = max(trial.n_rules for trial in trials) / most_rules
        report(0.5 + 0.4 * grown, "Weighing the rules")
        if len(trials) - 1 - np.argmin([trial.loss for trial in trials]) >= PATIENCE:
            break
    return trials


def _penalties(entry: float) -> Iterator[float]:
    yield math.inf
    penalty = entry * 0.93  # low enough for the first rule, seldom for a second
    while penalty > LEAST_PENALTY:
        yield penalty
        penalty *= PENALTY_RATIO


def _worth_their_size(trials: Iterable[_Trial], price: float) -> list[_Trial]:
    """Smallest first, each better than the one before by more than its extra rules cost."""
    kept: list[_Trial] = []
    for trial in sorted(trials, key=lambda trial: (trial.n_rules, trial.loss)):
        if not kept or trial.loss + price * (trial.n_rules - kept[-1].n_rules) < kept[-1].loss:
            kept.append(trial)
    return kept
