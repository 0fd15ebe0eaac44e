"""What the weights of one scorecard minimise, as a log-likelihood of the rows' scores.

Long sums avoid BLAS, whose rounding depends on its number of threads.
"""

import math
from typing import NamedTuple

import numpy as np

from contrastlens.model.scorecard import Floats


class Fit(NamedTuple):
    """A loss, and its slope and curvature in each row's score."""

    loss: float
    errors: Floats
    variances: Floats


class LogLoss:
    """``target`` is 1 in the rows of the class and 0 elsewhere; ``rows`` weighs them."""

    def __init__(self, target: Floats, rows: Floats) -> None:
        self.rows, self._sides = rows, 1 - 2.0 * target
        self._signed_rows = rows * self._sides
        hits = np.clip(np.einsum("i,i", rows, target), 0.5, rows.sum() - 0.5)
        self.base = math.log(hits / (rows.sum() - hits))

    def assess(self, scores: Floats) -> Fit:
        against = np.minimum(self._sides * scores, 300)
        odds = np.exp(against)  # of the class that each row is not in
        right = 1 / (1 + odds)
        wrong = odds * right
        loss = -np.einsum("i,i", self.rows, np.log(right))
        return Fit(float(loss), self._signed_rows * wrong, self.rows * wrong * right + 1e-12)


class SquaredLoss:
    """``target`` has a standard deviation of about 1."""

    def __init__(self, target: Floats, rows: Floats) -> None:
        self.rows, self._target = rows, target
        self.base = float(np.average(target, weights=rows))

    def assess(self, scores: Floats) -> Fit:
        misses = scores - self._target
        errors = self.rows * misses
        return Fit(float(np.einsum("i,i", errors, misses)) / 2, errors, self.rows)


Loss = LogLoss | SquaredLoss
