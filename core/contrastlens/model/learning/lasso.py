"""L1 regression on packed candidates, along a path of falling penalties.

liblinear would do for one penalty, but it cannot start from the last solution, keep a weight to
one sign, leave the intercept unpenalised or be stopped, and it needs the rows unpacked.

Long sums avoid BLAS, whose rounding depends on its number of threads.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contrastlens.items.matrix import Bits
from contrastlens.model.learning.kernels import add_weights, cover_sums, descend, overlap_sums
from contrastlens.model.learning.losses import Fit, Loss
from contrastlens.model.scorecard import Codes, Floats

RIDGE = 0.02  # keeps weights finite where rules separate the classes perfectly
_TOLERANCE = 1e-4  # in log-likelihood
_SETTLED = 1e-3  # the last step's gain as a share of the loss; the error is about its square
_MOST_NEWTON_STEPS = 50
_MOST_HALVINGS = 20
_MOST_NEWCOMERS = 30


@dataclass(frozen=True, eq=False)
class Solution:
    """The intercept, and the candidates whose weight is not zero."""

    base: float
    chosen: Codes
    weights: Floats


class Bowl(NamedTuple):
    """Near ``bottom``, sizes s of its weights gain ``pull @ s - s @ hessian @ s / 2``."""

    bottom: Solution
    signs: Floats
    hessian: Floats
    pull: Floats
    means: Floats  # by which the intercept follows each weight

    def at(self, places: Codes, sizes: Floats) -> Solution:
        bottom, weights = self.bottom, sizes * self.signs[places]
        base = bottom.base + self.means @ bottom.weights - self.means[places] @ weights
        return Solution(float(base), bottom.chosen[places], weights)


class Lasso:
    """Minimises ``loss + penalty * sum(cost * |w|) + RIDGE / 2 * sum(w ** 2)``.

    Each weight keeps to the sign given for its candidate, unless that is 0.
    """

    def __init__(self, covers: Bits, signs: Floats, costs: Floats, loss: Loss) -> None:
        self._covers, self._signs, self._costs, self._loss = covers, signs, costs, loss
        self._empty = Solution(loss.base, np.empty(0, np.intp), np.empty(0))
        self._solution = self._empty
        self._met = np.zeros(len(signs))  # the sign with which each was last chosen
        self._fit = loss.assess(np.full(len(loss.rows), loss.base))
        self._pull = self._measure_pull()

    @property
    def entry_penalty(self) -> float:
        """The penalty below which the next candidate gets a weight."""
        return float(np.abs(self._pull).max(initial=0))

    def solve(self, penalty: float, slack: float = 0.001) -> Solution:
        """The optimum over all candidates, found from the optimum of the last call.

        A candidate may stay out if its pull exceeds the penalty by no more than ``slack`` of it.
        """
        is_solved = not len(self._solution.chosen)
        tried = np.zeros(len(self._pull), dtype=bool)
        while True:
            last, pull = self._solution, np.abs(self._pull)
            tried[last.chosen] = True
            eager = np.flatnonzero((pull > penalty * (1 + slack)) & ~tried)
            if is_solved and not len(eager):
                self._met[last.chosen] = np.sign(last.weights)
                return last
            newcomers = eager[np.argsort(-pull[eager], kind="stable")[:_MOST_NEWCOMERS]]
            tried[newcomers] = True
            weights = np.append(last.weights, np.zeros(len(newcomers)))
            start = Solution(last.base, np.append(last.chosen, newcomers), weights)
            signs = np.sign(np.append(last.weights, self._pull[newcomers]))
            self._solution, self._fit = self._newton(start, signs, penalty, self._fit)
            self._pull, is_solved = self._measure_pull(), True

    def refit(self, solution: Solution, penalty: float) -> Solution:
        """The optimum at any penalty, over only the candidates that a solution has chosen."""
        if not len(solution.chosen):
            return self._empty
        return self._newton(solution, self._met[solution.chosen], penalty, self.assess(solution))[0]

    def bowl(self, solution: Solution, penalty: float) -> Bowl:
        """Over all candidates that ``solve`` has ever chosen."""
        self._met[solution.chosen] = np.sign(solution.weights)
        met = np.flatnonzero(self._met)
        weights = np.zeros(len(met))
        weights[np.searchsorted(met, solution.chosen)] = solution.weights
        bottom = Solution(solution.base, met, weights)
        covers, signs = self._covers.take(met, axis=1), self._met[met]
        hessian, slope, means = _quadratic(covers, self.assess(bottom), signs)
        sizes = np.abs(weights)
        pull = hessian @ sizes - slope - RIDGE * sizes - penalty * self._costs[met]
        return Bowl(bottom, signs, hessian, pull, means)

    def assess(self, solution: Solution) -> Fit:
        covers, n_rows = self._covers.take(solution.chosen, axis=1), len(self._loss.rows)
        return self._loss.assess(solution.base + add_weights(covers, solution.weights, n_rows))

    def _measure_pull(self) -> Floats:
        """Which way each weight would go, by how fast the loss falls per unit of cost."""
        pull = -cover_sums(self._covers, self._fit.errors) / self._costs
        return np.where(pull * self._signs < 0, 0, pull)

    def _newton(
        self, start: Solution, signs: Floats, penalty: float, fit: Fit
    ) -> tuple[Solution, Fit]:
        """Newton's method on the sizes of the weights, halving any step that overshoots."""
        working, base, sizes = start.chosen, start.base, np.abs(start.weights)
        covers, prices = self._covers.take(working, axis=1), penalty * self._costs[working]
        n_rows = len(self._loss.rows)

        def assess(base: float, sizes: Floats) -> Fit:
            return self._loss.assess(base + add_weights(covers, sizes * signs, n_rows))

        def total(fit: Fit, sizes: Floats) -> float:
            return fit.loss + float(sizes @ (prices + RIDGE / 2 * sizes))

        for _ in range(_MOST_NEWTON_STEPS):
            before = total(fit, sizes)
            hessian, slope, means = _quadratic(covers, fit, signs)
            slope += prices + RIDGE * sizes
            move = descend(hessian, slope, sizes, _TOLERANCE / 100) - sizes
            base_move = float(-fit.errors.sum() / fit.variances.sum() - means @ (move * signs))
            for _ in range(_MOST_HALVINGS):
                fit = assess(base + base_move, sizes + move)
                if total(fit, sizes + move) <= before + _TOLERANCE:
                    break
                base_move, move = base_move / 2, move / 2
            base, sizes = base + base_move, sizes + move
            if before - total(fit, sizes) < _TOLERANCE + _SETTLED * before:
                break
        used = sizes > 0
        return Solution(base, working[used], (sizes * signs)[used]), fit


def _quadratic(covers: Bits, fit: Fit, signs: Floats) -> tuple[Floats, Floats, Floats]:
    """Hessian and slope in the weights' sizes with the intercept solved for, and how it follows."""
    overlaps, total = overlap_sums(covers, fit.variances), float(fit.variances.sum())
    means = overlaps.diagonal() / total
    hessian = overlaps - total * np.outer(means, means) + RIDGE * np.eye(len(means))
    slope = cover_sums(covers, fit.errors) - fit.errors.sum() * means
    return hessian * np.outer(signs, signs), slope * signs, means
