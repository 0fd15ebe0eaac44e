"""From a test on the supports (p, n) to the largest n that passes it for each p."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from contrastlens.compiled import kernel
from contrastlens.errors import InputError
from contrastlens.items.matrix import Mask
from contrastlens.mining import measures

Counts = NDArray[np.int64]
Test = Callable[[Counts, Counts], Mask]
Score = Callable[..., ArrayLike]

_ROUNDING = 1e-9  # a score that is only computed in floats meets a limit this close to it
_PIECE = 1 << 17  # values of p at a time: with counts, there can be very many
_GRID_CELLS = 4_000_000
_GRID_SIDE = 1_000


def limit_by_growth(allowed: Counts, growth: Fraction) -> None:
    fits_int64 = max(len(allowed) * growth.denominator, growth.numerator) < 2**63
    for first in range(0, len(allowed), _PIECE):
        piece = allowed[first : first + _PIECE]
        p = np.arange(first, first + len(piece), dtype=np.int64 if fits_int64 else object)
        piece[:] = np.minimum(p * growth.denominator // growth.numerator, piece)


def limit_by_test(allowed: Counts, passes: Test) -> None:
    """Lower ``allowed[p]`` to the largest n that passes, or -1. Both must be monotone."""
    allowed[0] = -1
    for first in range(1, len(allowed), _PIECE):
        piece = allowed[first : first + _PIECE]
        piece[:] = _bisect(passes, first, int(allowed[first - 1]), piece)


def _bisect(passes: Test, first: int, least: int, high: Counts) -> Counts:
    """For p from ``first`` on. A coarse grid comes first, and leaves little to do on finer ones."""
    low, high = np.full(len(high), least), high.copy()
    stride = 4 ** max(len(high).bit_length() // 2 - 4, 0)
    while stride:
        p = np.arange(len(high) - 1, -1, -stride)
        while len(p := p[low[p] < high[p]]):
            middle = (low[p] + high[p] + 1) // 2
            passed = passes(first + p, middle)
            low[p[passed]] = middle[passed]
            high[p[~passed]] = middle[~passed] - 1
        low = np.maximum.accumulate(low)
        high = np.minimum.accumulate(high[::-1])[::-1]
        stride //= 4
    return low


def chi2_test(limit: Fraction, P: int, N: int) -> Test:
    def passes(p: Counts, n: Counts) -> Mask:
        ratio = measures.chi2(p, n, P, N) / float(limit)
        passed = ratio >= 1
        for tie in np.flatnonzero(abs(ratio - 1) < _ROUNDING):  # settled in integers
            a, b = int(p[tie]), int(n[tie])
            margins = P * N * (a + b) * (P + N - a - b)
            passed[tie] = (P + N) * (a * N - b * P) ** 2 >= limit * margins
        return passed & (p * N > n * P)

    return passes


def information_gain_test(limit: float, P: int, N: int) -> Test:
    limit *= 1 - _ROUNDING
    return lambda p, n: (measures.information_gain(p, n, P, N) >= limit) & (p * N > n * P)


@kernel
def fisher_frontier(limit: float, P: int, N: int) -> Counts:
    """Walk along the frontier, updating the hypergeometric term and its tail at each step.

    Summing each tail afresh would take many seconds for a million rows.
    """
    limit *= 1 + _ROUNDING
    allowed = np.full(P + 1, -1, dtype=np.int64)
    n, term, tail = 0, 1.0, 1.0
    for p in range(P + 1):
        while tail <= limit and n < N:
            drawn = p + n
            next_term = term * (N - n) / (n + 1) * (drawn + 1) / (P + N - drawn)
            next_tail = tail + next_term * p / (drawn + 1)
            if next_tail > limit:
                break
            n, term, tail = n + 1, next_term, next_tail
        if tail <= limit:
            allowed[p] = n
        if p < P:
            drawn = p + n
            tail -= term * (N - n) / (P + N - drawn)
            term *= (P - p) / (p + 1) * (drawn + 1) / (P + N - drawn)
            if n == 0:  # the tail is one term, and subtracting would lose its digits
                tail = term
    return allowed


def score_frontier(score: Score, limit: float, ceiling: Counts, P: int, N: int) -> Counts:
    """The frontier of a user's score, which is refused unless that frontier describes it."""

    def passes(p: Counts, n: Counts) -> Mask:
        with np.errstate(divide="ignore", invalid="ignore"):
            try:
                values = score(p.astype(float), n.astype(float), P, N)
            except (TypeError, ValueError):  # written for one pair of numbers at a time
                values = np.vectorize(score, otypes=[float])(p, n, P, N)
        return np.broadcast_to(np.asarray(values, dtype=float) >= limit, p.shape)

    limit_by_test(allowed := ceiling.copy(), passes)
    p, n = _probes(allowed, ceiling, N)
    wrong = np.flatnonzero(passes(p, n) != (n <= allowed[p])) if len(p) else p
    if len(wrong):
        raise InputError(
            "score must never fall as p rises and never rise as n rises, or the search would miss "
            f"patterns, but it breaks that rule near p={p[wrong[0]]}, n={n[wrong[0]]} (for a "
            "two-sided score, return 0 where p/P <= n/N)."
        )
    return allowed


def _probes(allowed: Counts, ceiling: Counts, N: int) -> tuple[Counts, Counts]:
    """Every (p, n) under the ceiling; on a large table a grid, and both sides of the frontier."""
    P = len(allowed) - 1
    every_p = np.arange(P + 1)
    p, n = every_p, np.arange(N + 1)
    if P * N > _GRID_CELLS:
        p, n = (np.unique(np.linspace(0, end, _GRID_SIDE).astype(np.int64)) for end in (P, N))
    p, n = (
        np.concatenate([np.repeat(p, len(n)), every_p, every_p]),
        np.concatenate([np.tile(n, len(p)), allowed, allowed + 1]),
    )
    relevant = (n >= 0) & (n <= ceiling[p])
    return p[relevant], n[relevant]
