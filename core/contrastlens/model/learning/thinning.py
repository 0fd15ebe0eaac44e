"""Dropping the rules whose work the others can best take over.

L1 tends to spread one effect over several near-duplicates, and a penalty that leaves few rules
also shrinks them too far. So small models are thinned out of a large one. What dropping a rule
costs, and how the rest make up for it, is read off the inverse of the loss's curvature.
"""

import math
from collections.abc import Sequence

import numpy as np

from contrastlens.model.learning.lasso import Solution


def thin(
    solutions: Sequence[Solution], most: float = math.inf, least_loss: float = 0
) -> list[Solution]:
    """At most so many rules in all, each worth at least ``least_loss`` in log-likelihood.

    The new weights are estimates, which are close unless much was lost.
    """
    cards = [_Card(solution) for solution in solutions]
    for n_rules in range(sum(len(solution.chosen) for solution in solutions), 0, -1):
        card = min(cards, key=lambda card: card.least_loss)
        if n_rules <= most and card.least_loss >= least_loss:
            break
        card.drop_weakest()
    return [card.solution() for card in cards]


class _Card:
    def __init__(self, solution: Solution) -> None:
        self._start = solution
        self._weights = solution.weights.copy()
        self._inverse = np.linalg.inv(solution.curvature.hessian)
        self._left = np.arange(len(solution.chosen))
        self._price()

    def drop_weakest(self) -> None:
        dropped = self._left[self._losses.argmin()]
        response = self._inverse[dropped] / self._inverse[dropped, dropped]
        self._weights -= self._weights[dropped] * response
        self._inverse -= np.outer(self._inverse[dropped], response)
        self._left = self._left[self._left != dropped]
        self._price()

    def solution(self) -> Solution:
        start, left = self._start, self._left
        if len(left) == len(start.chosen):
            return start
        weights = np.where(self._weights * start.weights > 0, self._weights, 0)
        base = start.base - float(start.curvature.means @ (weights - start.weights))
        return Solution(base, start.chosen[left], weights[left], start.curvature.take(left))

    def _price(self) -> None:
        self._losses = self._weights[self._left] ** 2 / (2 * self._inverse.diagonal()[self._left])
        self.least_loss = float(self._losses.min(initial=math.inf))
