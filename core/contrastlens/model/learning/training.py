"""Choosing the penalty, the sizes on offer and their thresholds by inner cross-validation."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from contrastlens.items.matrix import Mask
from contrastlens.model.learning.learner import FEWEST_ROWS, Job, Learner, Solutions
from contrastlens.model.learning.thresholds import EVEN, best_threshold
from contrastlens.model.scorecard import Codes, Floats, Stage, to_probabilities

DEFAULT_MAX_RULES = 50

_INNER_FOLDS = 5
_ENOUGH_HELD_OUT = 2500  # rows, past which further folds add little
_PENALTY_RATIO = 0.82
_LEAST_PENALTY = 0.05
_PATIENCE = 4  # penalties tried past the best one
_WIDEST_JUMP = 1.3  # from one size to the next
_RULE_PRICE = 0.05  # the log-likelihood that one more rule must gain on held-out rows
_WORTH_EASING = 0.97  # the ratio of losses below which the penalty is lowered once more
_SOLVED = 0.03  # as a share of the base rate's loss
_LUCK = 3  # in log-likelihood over all held-out rows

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
    most_rules = max(max_rules, DEFAULT_MAX_RULES)
    walked = _walk(folds, most_rules, report)
    price = _RULE_PRICE / len(job.codes)
    *smaller, best = _worth_their_size((t for t in walked if t.n_rules <= most_rules), price)

    report(0.9, "Weighing the smaller models")
    smaller[1:] = [_ease(folds, trial, best.penalty) for trial in smaller[1:]]
    if min(walked, key=lambda trial: trial.loss).n_rules > most_rules:  # the cap held it back
        best = _ease(folds, best, best.penalty)
    kept = _worth_their_size((t for t in smaller if t.n_rules < best.n_rules), price)
    # The lowest of many losses is partly luck, so a smaller model has to win by more than that.
    if not kept or kept[-1].loss > best.loss - _luck(job):
        kept.append(best)
    # Where next to nothing is left to explain, the loss keeps falling with every redundant rule.
    enough = min(_SOLVED * kept[0].loss, kept[-1].loss + _luck(job))
    largest = min([max_rules, *(trial.n_rules for trial in kept if trial.loss <= enough)])
    return tuple(folds.stage(trial) for trial in kept if trial.n_rules <= largest)


def training_notes(job: Job, stages: tuple[Stage, ...]) -> list[str]:
    """Why a class or the whole model has no rules, or why its rules deserve doubt."""
    notes = [
        f"The class {name!r} has only {rows} row(s), too few to learn rules for it."
        for name, rows in zip(job.classes.names, np.bincount(job.codes), strict=True)
        if rows < FEWEST_ROWS
    ]
    if not stages[-1].n_rules:
        notes.append(
            "No rule improved the predictions on rows held out within the training data, so "
            "the model gives every row the base rate."
        )
    elif stages[-1].loss > stages[0].loss - _luck(job):
        notes.append(
            "On rows held out within the training data these rules did hardly better than the "
            "base rate, so they may be luck."
        )
    return notes


def inner_folds(codes: Codes, random: np.random.RandomState) -> list[Mask]:
    """Stratified folds, dealt like cards so that a class may be smaller than their number."""
    shuffled = random.permutation(len(codes))
    folds = np.empty(len(codes), dtype=np.intp)
    folds[shuffled[np.argsort(codes[shuffled], kind="stable")]] = np.arange(len(codes))
    n_folds = min(_INNER_FOLDS, len(codes))
    needed = math.ceil(n_folds * _ENOUGH_HELD_OUT / len(codes))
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
        trials.append(folds.attempt(penalty))
        grown = max(trial.n_rules for trial in trials) / most_rules
        report(0.5 + 0.3 * min(grown, 1), "Weighing the rules")
        lowest = int(np.argmin([trial.loss for trial in trials]))
        if grown > 1 or len(trials) - lowest > _PATIENCE:
            break
    for sparse, dense in reversed(list(pairwise(trials[1 : lowest + 1]))):
        trials += _between(folds, sparse, dense, depth=2)
    return trials


def _between(folds: _Folds, sparse: _Trial, dense: _Trial, depth: int) -> list[_Trial]:
    """Trials that fill a jump in size, so that the analyst has sizes to choose from."""
    if not depth or dense.n_rules <= max(sparse.n_rules + 1, _WIDEST_JUMP * sparse.n_rules):
        return []
    middle = folds.attempt(math.sqrt(sparse.penalty * dense.penalty))
    above = _between(folds, middle, dense, depth - 1)
    return [*above, middle, *_between(folds, sparse, middle, depth - 1)]


def _ease(folds: _Folds, trial: _Trial, penalty: float) -> _Trial:
    """Weigh the same rules again: the penalty that picks few of them also shrinks them too far."""
    eased = folds.attempt(penalty / 2, within=trial)
    while eased.penalty > _LEAST_PENALTY and eased.loss < _WORTH_EASING * trial.loss:
        trial, eased = eased, folds.attempt(eased.penalty / 4, within=eased)
    return min(trial, eased, key=lambda either: either.loss)


def _luck(job: Job) -> float:
    """A difference in mean log loss that inner cross-validation cannot tell from chance."""
    return _LUCK / min(len(job.codes), _ENOUGH_HELD_OUT)


def _penalties(entry: float) -> Iterator[float]:
    yield math.inf
    penalty = entry * 0.97  # low enough for the first rule, seldom for a second
    while penalty > _LEAST_PENALTY:
        yield penalty
        penalty *= _PENALTY_RATIO


def _worth_their_size(trials: Iterable[_Trial], price: float) -> list[_Trial]:
    """Smallest first, each better than the one before by more than its extra rules cost."""
    kept: list[_Trial] = []
    for trial in sorted(trials, key=lambda trial: (trial.n_rules, trial.loss)):
        if not kept or trial.loss + price * (trial.n_rules - kept[-1].n_rules) < kept[-1].loss:
            kept.append(trial)
    return kept
