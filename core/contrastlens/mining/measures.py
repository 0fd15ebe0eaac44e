"""Measures of a pattern that matches p of P target rows and n of N other rows.

Each takes numbers or arrays for p and n, and returns an array of their common shape.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from contrastlens.compiled import kernel
from contrastlens.evidence.likelihood import BIT, Floats, gain, pair


def confidence(p: ArrayLike, n: ArrayLike, P: int, N: int) -> Floats:
    """The share of matching rows that are target rows; NaN if no row matches."""
    p, n = _as_floats(p, n)
    return _divide(p, p + n)


def growth_rate(p: ArrayLike, n: ArrayLike, P: int, N: int) -> Floats:
    """The ratio of counts p / n, as in the paper; infinite for a jumping pattern."""
    return _divide(*_as_floats(p, n))


def lift(p: ArrayLike, n: ArrayLike, P: int, N: int) -> Floats:
    """Confidence as a multiple of the base rate."""
    return confidence(p, n, P, N) * (P + N) / P


def chi2(p: ArrayLike, n: ArrayLike, P: int, N: int) -> Floats:
    """Pearson's 2x2 chi-square without continuity correction; 0 if all or no rows match."""
    p, n = _as_floats(p, n)
    margins = float(P) * N * (p + n) * (P + N - p - n)
    return np.where(margins > 0, _divide((P + N) * (p * N - n * P) ** 2, margins), 0.0)


def p_value(p: ArrayLike, n: ArrayLike, P: int, N: int) -> Floats:
    """The two-sided p-value of ``chi2``, not corrected for the number of patterns tried."""
    from scipy.special import erfc  # slow to import

    return np.asarray(erfc(np.sqrt(chi2(p, n, P, N) / 2)))


def information_gain(p: ArrayLike, n: ArrayLike, P: int, N: int) -> Floats:
    """How many bits a match or non-match tells about the class."""
    return np.asarray(np.maximum(gain(pair(p, n), (P, N)), 0) / ((P + N) * BIT))


def fisher_p(p: ArrayLike, n: ArrayLike, P: int, N: int) -> Floats:
    """Fisher's one-sided exact test: the chance of p or more target rows among p + n rows."""
    p, n = _as_floats(p, n)
    return _fisher_tails(p.flatten(), n.flatten(), float(P), float(N)).reshape(p.shape)


def _as_floats(p: ArrayLike, n: ArrayLike) -> tuple[Floats, Floats]:
    p, n = np.broadcast_arrays(np.asarray(p, dtype=float), np.asarray(n, dtype=float))
    return p, n


def _divide(numerator: Floats, denominator: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(numerator / denominator)


@kernel
def _fisher_tails(p: Floats, n: Floats, P: float, N: float) -> Floats:
    tails = np.empty(len(p))
    for i in range(len(p)):
        if p[i] * N > n[i] * P:
            tails[i] = _falling_tail(p[i], n[i], P, N)
        elif p[i] == 0 or n[i] == N:
            tails[i] = 1.0
        else:
            tails[i] = 1.0 - _falling_tail(n[i] + 1, p[i] - 1, N, P)
    return tails


@kernel
def _falling_tail(p: float, n: float, P: float, N: float) -> float:
    """Sum the hypergeometric terms from p upwards, where they fall, until they vanish."""
    first = _log_choose(P, p) + _log_choose(N, n) - _log_choose(P + N, p + n)
    term = tail = 1.0
    while term > 1e-14 * tail:
        term *= (P - p) * n / ((p + 1) * (N - n + 1))
        tail += term
        p, n = p + 1, n - 1
    return math.exp(first) * tail


@kernel
def _log_choose(total: float, chosen: float) -> float:
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)
