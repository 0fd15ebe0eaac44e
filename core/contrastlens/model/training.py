"""From typed rows to a path of models, each judged by inner cross-validation."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from contrastlens.control import Cancel, raise_if_cancelled
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition, merge_bounds
from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.model import candidates
from contrastlens.model.candidates import Candidates, Itemsets, Picked
from contrastlens.model.items import find_items
from contrastlens.model.kernels import add_weights
from contrastlens.model.labels import Classes
from contrastlens.model.lasso import Lasso, Solution
from contrastlens.model.scorecard import Codes, Floats, Rule, Scorecard, Stage, to_probabilities
from contrastlens.model.thresholds import EVEN, best_threshold

FEWEST_ROWS = 3  # with fewer in a class, no rule can be found on some and checked on another
INNER_FOLDS = 5
ENOUGH_HELD_OUT = 2500  # rows, past which further folds add little
PENALTY_RATIO = 0.85
LEAST_PENALTY = 0.05
RELAXATION = 0.5
PATIENCE = 6
SIZE_PRICE = 0.1  # the log-likelihood that one more rule must gain on held-out rows


@dataclass(frozen=True, eq=False)
class Job:
    """All that a fit depends on."""

    typed: pd.DataFrame
    mined_columns: list[str]
    picked: Picked
    codes: Codes
    classes: Classes
    template: Binarizer
    refine_cuts: bool
    max_rules: int
    max_length: int
    n_jobs: int | None
    cancel: Cancel | None


def fit_path(
    job: Job, random: np.random.RandomState, report: Callable[[float, str], object]
) -> tuple[Stage, ...]:
    """The models worth keeping, from the base rate up: each is larger and better than the last."""
    held_outs = inner_folds(job.codes, random)
    learners: list[_Learner] = []
    for held_out in [np.zeros(len(job.codes), dtype=bool), *held_outs]:
        report(0.5 * len(learners) / (len(held_outs) + 1), "Mining candidate rules")
        learners.append(_Learner(job, held_out))
    whole, *inner = learners
    truth = np.concatenate([job.codes[held_out] for held_out in held_outs])
    stages: list[Stage] = []
    for penalty in _penalties(whole.entry_penalty):
        scorecards = whole.scorecards(penalty)
        n_rules = sum(len(card.rules) for card in scorecards)
        if n_rules > job.max_rules + 3:  # a little over may still shrink back
            break
        report(0.5 + 0.5 * n_rules / (job.max_rules + 4), "Weighing the rules")
        scores = np.concatenate([learner.held_out_scores(penalty) for learner in inner])
        chances = to_probabilities(scores, job.classes.positive)
        loss = -np.log(chances[np.arange(len(truth)), truth].clip(1e-15)).mean()
        threshold = EVEN
        if n_rules and (positive := job.classes.positive) is not None:
            threshold = best_threshold(chances[:, positive], truth == positive)
        stages.append(Stage(scorecards, threshold, float(loss)))
        if len(stages) - 1 - np.argmin([stage.loss for stage in stages]) >= PATIENCE:
            break
    return _worth_keeping(stages, job.max_rules, SIZE_PRICE / len(job.codes))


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


class _Learner:
    """Cuts, candidates and weights from some of the rows, blind to the others."""

    def __init__(self, job: Job, held_out: Mask) -> None:
        self._job = job
        self._n_held_out = int(held_out.sum())
        self._penalty_scale = math.sqrt(1 - held_out.mean())  # noise in a sum grows by its root
        codes = job.codes[~held_out]
        training = job.typed.loc[~held_out, job.mined_columns]
        own = find_items(training, codes, job.template, job.refine_cuts)
        self._conditions = (*own, *job.picked.conditions)
        raise_if_cancelled(job.cancel)
        matrix = ItemMatrix.from_conditions(self._conditions, job.typed)
        self._held_out_bits = matrix.take_rows(held_out).bits
        matrix = matrix.take_rows(~held_out)
        self._pools = [self._gather(matrix, len(own), codes, code) for code in job.classes.scored]
        self._lassos = [
            Lasso(pool.covers, pool.signs, pool.costs, codes == code)
            for pool, code in zip(self._pools, job.classes.scored, strict=True)
        ]

    @property
    def entry_penalty(self) -> float:
        return max(lasso.entry_penalty for lasso in self._lassos)

    def scorecards(self, penalty: float) -> tuple[Scorecard, ...]:
        classes = self._job.classes
        return tuple(
            Scorecard(classes.labels[code], solution.base, self._rules(pool, solution))
            for code, (pool, solution) in zip(classes.scored, self._solve(penalty), strict=True)
        )

    def held_out_scores(self, penalty: float) -> Floats:
        scores = []
        for pool, solution in self._solve(penalty):
            covers = pool.itemsets.take(solution.chosen).covers(self._held_out_bits).T.copy()
            scores.append(solution.base + add_weights(covers, solution.weights, self._n_held_out))
        return np.column_stack(scores)

    def _solve(self, penalty: float) -> Iterator[tuple[Candidates, Solution]]:
        """The penalty that picks few rules would also shrink them too far, so it is then eased."""
        penalty *= self._penalty_scale
        for pool, lasso in zip(self._pools, self._lassos, strict=True):
            raise_if_cancelled(self._job.cancel)
            yield pool, lasso.relax(lasso.solve(penalty), RELAXATION * penalty)

    def _gather(self, matrix: ItemMatrix, n_own: int, codes: Codes, code: int) -> Candidates:
        job, is_target = self._job, codes == code
        picked = Itemsets(job.picked.itemsets.items + np.int32(n_own), job.picked.itemsets.offsets)
        n_target = int((job.codes == code).sum())
        if min(n_target, len(job.codes) - n_target) < FEWEST_ROWS:
            return candidates.pool(picked.take(np.empty(0, np.intp)), matrix, is_target)
        own = ItemMatrix(
            matrix.bits[:n_own], matrix.n_rows, matrix.labels[:n_own], self._conditions[:n_own]
        )
        parts = [
            candidates.strongest(picked, matrix, is_target, candidates.MOST_PICKED),
            candidates.mine_patterns(own, is_target, job.max_length, job.n_jobs, job.cancel),
        ]
        return candidates.pool(Itemsets.join(parts), matrix, is_target)

    def _rules(self, pool: Candidates, solution: Solution) -> tuple[Rule, ...]:
        rules = [
            Rule(
                self._pattern(pool.itemsets[chosen].tolist()),
                float(weight),
                int(pool.support[chosen]),
                int(pool.hits[chosen]),
            )
            for chosen, weight in zip(solution.chosen, solution.weights, strict=True)
        ]
        return tuple(sorted(rules, key=lambda rule: -abs(rule.weight)))

    def _pattern(self, items: Sequence[int]) -> tuple[Condition, ...]:
        return tuple(merge_bounds(self._conditions[item] for item in items))


def inner_folds(codes: Codes, random: np.random.RandomState) -> list[Mask]:
    """Stratified folds, dealt like cards so that a class may be smaller than their number."""
    shuffled = random.permutation(len(codes))
    folds = np.empty(len(codes), dtype=np.intp)
    folds[shuffled[np.argsort(codes[shuffled], kind="stable")]] = np.arange(len(codes))
    n_folds = min(INNER_FOLDS, len(codes))
    needed = math.ceil(n_folds * ENOUGH_HELD_OUT / len(codes))
    return [folds % n_folds == fold for fold in range(min(n_folds, needed))]


def _penalties(entry: float) -> Iterator[float]:
    yield math.inf
    penalty = entry * 0.97  # just low enough for the first rule
    while penalty > LEAST_PENALTY:
        yield penalty
        penalty *= PENALTY_RATIO


def _worth_keeping(stages: list[Stage], max_rules: int, price: float) -> tuple[Stage, ...]:
    kept: list[Stage] = []
    for stage in sorted(stages, key=lambda stage: (stage.n_rules, stage.loss)):
        if stage.n_rules > max_rules:
            break
        if not kept or stage.loss + price * (stage.n_rules - kept[-1].n_rules) < kept[-1].loss:
            kept.append(stage)
    return tuple(kept)
