"""L1 logistic regression on packed candidates, along a path of falling penalties.

liblinear would do for one penalty, but it cannot start from the last solution, keep a weight to
one sign, leave the intercept unpenalised or be stopped, and it needs the rows unpacked.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit

from contrastlens.items.matrix import Bits, Mask
from contrastlens.model.learning.kernels import add_weights, cover_sums, descend, overlap_sums
from contrastlens.model.scorecard import Codes, Floats

RIDGE = 0.02  # keeps weights finite where rules separate the classes perfectly
_NEGLIGIBLE = 0.01  # a loss in log-likelihood, as a share of the penalty
_TOLERANCE = 1e-4  # in log-likelihood
_MOST_NEWTON_STEPS = 50
_MOST_HALVINGS = 20
_MOST_NEWCOMERS = 30


@dataclass(frozen=True, eq=False)
class Solution:
    """The intercept, and the candidates whose weight is not zero."""

    base: float
    chosen: Codes
    weights: Floats


class Lasso:
    """Minimises ``log loss + penalty * sum(cost * |w|) + RIDGE / 2 * sum(w ** 2)``.

    Each weight keeps to the sign given for its candidate.
    """

    def __init__(self, covers: Bits, signs: Floats, costs: Floats, is_target: Mask) -> None:
        self._covers, self._signs, self._costs = covers, signs, costs
        self._target = is_target.astype(np.float64)
        self._sides = 2 * self._target - 1
        share = np.clip(self._target.sum(), 0.5, len(is_target) - 0.5) / len(is_target)
        self._solution = Solution(
            float(np.log(share / (1 - share))), np.empty(0, np.intp), np.empty(0)
        )
        self._pull = self._measure_pull()

    @property
    def entry_penalty(self) -> float:
        """The penalty below which the next candidate gets a weight."""
        return float(self._pull.max(initial=0))

    def solve(self, penalty: float) -> Solution:
        """The optimum over all candidates, found from the optimum of the last call."""
        working = self._solution.chosen
        sizes = np.abs(self._solution.weights)
        is_solved = not len(working)
        while True:
            pull = self._pull.copy()
            pull[working] = 0
            eager = np.flatnonzero(pull > penalty * 1.001)
            if is_solved and not len(eager):
                return self._solution
            newcomers = eager[np.argsort(-pull[eager], kind="stable")[:_MOST_NEWCOMERS]]
            working = np.concatenate([working, newcomers])
            sizes = np.concatenate([sizes, np.zeros(len(newcomers))])
            base, sizes = self._newton(working, self._solution.base, sizes, penalty)
            self._solution = self._keep_used(working, base, sizes)
            self._pull, is_solved = self._measure_pull(), True

    def refit(self, solution: Solution, penalty: float) -> Solution:
        """The optimum at any penalty, over only the candidates that a solution has chosen."""
        if not len(solution.chosen):
            return solution
        sizes = np.abs(solution.weights)
        base, sizes = self._newton(solution.chosen, solution.base, sizes, penalty)
        return self._keep_used(solution.chosen, base, sizes)

    def prune(self, solution: Solution, penalty: float) -> Solution:
        """Drop, one by one, the candidates whose work the others can take over almost for free.

        L1 tends to spread one effect over several near-duplicates. What dropping one costs, and
        how the rest make up for it, is read off the inverse of the loss's curvature.
        """
        if len(solution.chosen) < 2:
            return solution
        covers = self._covers.take(solution.chosen, axis=1)
        scores = solution.base + add_weights(covers, solution.weights, len(self._target))
        curvature, means, _ = _centred_curvature(covers, expit(scores))
        inverse, weights = np.linalg.inv(curvature), solution.weights.copy()
        left = np.arange(len(weights))
        while len(left) > 1:
            losses = weights[left] ** 2 / (2 * inverse.diagonal()[left])
            if losses.min() >= _NEGLIGIBLE * penalty:
                break
            dropped, left = left[losses.argmin()], np.delete(left, losses.argmin())
            response = inverse[dropped] / inverse[dropped, dropped]
            weights -= weights[dropped] * response
            inverse -= np.outer(inverse[dropped], response)
        if len(left) == len(weights):
            return solution
        weights[weights * solution.weights < 0] = 0
        base = solution.base - float(means @ (weights - solution.weights))
        return self.refit(Solution(base, solution.chosen[left], weights[left]), penalty)

    def _keep_used(self, working: Codes, base: float, sizes: Floats) -> Solution:
        used = sizes > 0
        return Solution(base, working[used], (sizes * self._signs[working])[used])

    def _measure_pull(self) -> Floats:
        """For each candidate, how fast the loss falls per unit of cost as its weight grows."""
        covers = self._covers.take(self._solution.chosen, axis=1)
        scores = add_weights(covers, self._solution.weights, len(self._target))
        residuals = self._target - expit(self._solution.base + scores)
        return cover_sums(self._covers, residuals) * self._signs / self._costs

    def _newton(
        self, working: Codes, base: float, sizes: Floats, penalty: float
    ) -> tuple[float, Floats]:
        """Newton's method on the sizes of the weights, halving any step that overshoots."""
        covers = self._covers.take(working, axis=1)
        signs, prices = self._signs[working], penalty * self._costs[working]

        def assess(base: float, sizes: Floats) -> tuple[Floats, float]:
            scores = base + add_weights(covers, sizes * signs, len(self._target))
            fees = sizes @ (prices + RIDGE / 2 * sizes)
            return scores, float(fees - log_expit(self._sides * scores).sum())

        scores, loss = assess(base, sizes)
        for _ in range(_MOST_NEWTON_STEPS):
            base_move, move = self._newton_step(covers, signs, prices, scores, sizes)
            before = loss
            for _ in range(_MOST_HALVINGS):
                scores, loss = assess(base + base_move, sizes + move)
                if loss <= before + _TOLERANCE:
                    break
                base_move, move = base_move / 2, move / 2
            base, sizes = base + base_move, sizes + move
            # The error after a step is about the square of what the step gained.
            if before - loss < _TOLERANCE**0.5:
                break
        return base, sizes

    def _newton_step(
        self, covers: Bits, signs: Floats, prices: Floats, scores: Floats, sizes: Floats
    ) -> tuple[float, Floats]:
        chances = expit(scores)
        errors = chances - self._target
        curvature, means, base_curvature = _centred_curvature(covers, chances)
        slope = (cover_sums(covers, errors) - errors.sum() * means) * signs + prices + RIDGE * sizes
        move = descend(curvature * np.outer(signs, signs), slope, sizes, _TOLERANCE / 100) - sizes
        return float(-errors.sum() / base_curvature - means @ (move * signs)), move


def _centred_curvature(covers: Bits, chances: Floats) -> tuple[Floats, Floats, float]:
    """The Hessian with the intercept solved for, the candidates' means, and the intercept's own."""
    variances = np.maximum(chances * (1 - chances), 1e-12)
    overlaps, total = overlap_sums(covers, variances), float(variances.sum())
    means = overlaps.diagonal() / total
    return overlaps - total * np.outer(means, means) + RIDGE * np.eye(len(means)), means, total
