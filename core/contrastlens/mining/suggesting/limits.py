"""Constraints that give a useful first result on a table, found by trial searches."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.mining import measures
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.engines.database import Database, build_database
from contrastlens.mining.engines.problem import Table, check_input
from contrastlens.mining.frontier import Counts
from contrastlens.mining.running.watch import Watch
from contrastlens.mining.suggesting.probing import Probe, Prober

_HANDFUL, _PLENTY, _MOST = 5, 100, 2_000  # patterns

_SUPPORTS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
_AMPLE_SUPPORT = 0.1  # asking for more hides good patterns, and only serves to keep them few
_FEWEST_ROWS = 3
_GAINS = (0.9, 0.75, 0.6, 0.45, 0.3, 0.2, 0.1, 0.05, 0.02)  # of the way from the base rate to 100%
_LENGTH_WEIGHTS = {1: 1.0, 2: 1.0, 3: 0.8, 4: 0.3, 6: 0.05}

_ALLOWANCE = 800_000_000
_SAMPLE_ROWS, _SAMPLE_CLASS_ROWS = 30_000, 1_000


class _Trial(NamedTuple):
    limits: dict[str, Any]  # the free constraints
    support: int
    growth: float
    length: float
    merit: float  # how much the weakest pattern that would qualify is worth to an analyst

    def is_as_loose_as(self, other: "_Trial") -> bool:
        looser = self.support <= other.support and self.growth <= other.growth
        return looser and self.length >= other.length


def suggest_constraints(X: Table, is_target: ArrayLike, **fixed: Any) -> Constraints:
    """Choose demanding, round limits that leave up to 2,000 short patterns, 100 if possible.

    The same input always gives the same limits.

    Parameters
    ----------
    X : array-like or DataFrame of 0 and 1, or ItemMatrix
    is_target : array-like of bool
    **fixed
        Fields of :class:`Constraints` to keep as they are given; None keeps one lifted. Support,
        growth and length are fitted around them.

    Returns
    -------
    Constraints
    """
    return suggest(*check_input(X, is_target), fixed, Watch())


def suggest(
    matrix: ItemMatrix, is_target: Mask, fixed: Mapping[str, Any], watch: Watch
) -> Constraints:
    given = Constraints.from_dict(fixed)
    P = int(np.count_nonzero(is_target))
    N = len(is_target) - P
    given_allowed = given.allowed(P, N)
    trials = sorted(_trials(given, fixed, given_allowed, P, N), key=lambda trial: -trial.merit)
    if len(trials) == 1:
        return replace(given, **trials[0].limits)

    # A cap on negative rows is about rare events, of which a sample says little.
    stride = 1 if given.max_negative is not None else _stride(P, N)
    db = _sample(matrix, is_target, stride)
    prober, too_loose = Prober(_ALLOWANCE, watch), list[_Trial]()
    best, best_worth = trials[0], (-math.inf, 0.0)
    for trial in trials:
        if prober.exhausted or best_worth >= (_HANDFUL, trial.merit):
            break
        allowed = np.minimum(given_allowed, Constraints(**trial.limits).allowed(P, N))
        if allowed[P] == N or any(trial.is_as_loose_as(other) for other in too_loose):
            continue
        length = trial.limits.get("max_length", given.max_length)
        probe = prober.count(db, allowed[::stride] // stride, length, _MOST)
        if not probe.complete or probe.found > _MOST:
            too_loose.append(trial)
        if (worth := _worth(trial, probe)) > best_worth:
            best, best_worth = trial, worth
    return replace(given, **best.limits)


def _worth(trial: _Trial, probe: Probe) -> tuple[float, float]:
    """A handful of patterns comes first. Then merit decides, discounted if they are few."""
    if probe.complete and probe.found <= _MOST:
        return min(probe.found, _HANDFUL), trial.merit * min(probe.found / _PLENTY, 1)
    # Too many short patterns are better than none. A search that may never end is worse.
    return 0.5 if probe.found and trial.length <= 3 else -1, -trial.length


def _trials(
    given: Constraints, fixed: Mapping[str, Any], given_allowed: Counts, P: int, N: int
) -> Iterator[_Trial]:
    """Every combination of round values for the constraints that are not fixed."""
    supports = {min(max(_round(share * P), _FEWEST_ROWS), P) for share in _SUPPORTS}
    if "min_support" in fixed:
        supports = {min(int(given.resolve(P, N).min_support), P)}
    lengths = {given.max_length or math.inf: 1.0} if "max_length" in fixed else _LENGTH_WEIGHTS
    field = _contrast_field(given, fixed, given_allowed, N)
    for p, growth in product(sorted(supports), _growths(P, N) if field else [given.growth]):
        n = float(min(p / growth if growth else N, max(int(given_allowed[p]), 0)))
        evidence = float(measures.chi2(p, n, P, N))
        gain = max(p * N - n * P, 0) / ((p + n) * N)  # as in _GAINS
        merit = evidence * gain * min(_AMPLE_SUPPORT * P / p, 1) ** 3
        limits: dict[str, Any] = {"min_support": p}
        if field:
            values = {
                "min_growth": growth,
                "max_negative": int(n),
                "min_chi2": max(_round(evidence), 1),
            }
            limits[field] = values[field]
        for length, weight in lengths.items():
            chosen = limits | {"max_length": length}
            free = {name: value for name, value in chosen.items() if name not in fixed}
            yield _Trial(free, p, float(growth), length, merit * weight)


def _contrast_field(
    given: Constraints, fixed: Mapping[str, Any], given_allowed: Counts, N: int
) -> str | None:
    """Which constraint should keep the other rows out, if those that are given do not."""
    if given.growth or given_allowed[-1] <= 0:
        return None
    if "min_growth" not in fixed:
        return "min_growth"
    free = (name for name in ("max_negative", "min_chi2") if name not in fixed)
    return next(free, None) if given_allowed[-1] == N else None


def _growths(P: int, N: int) -> list[Fraction]:
    """Growth rates above that of the whole table, at round confidences."""
    base = Fraction(P, P + N)
    percents = [100 * float(base + (1 - base) * gain) for gain in _GAINS]
    rounded = {
        5 * round(percent / 5) if 20 < percent < 95 else round(percent) for percent in percents
    }
    confidences = {Fraction(min(percent, 99), 100) for percent in rounded}
    if base < Fraction(1, 40):  # for so rare a class, a whole percent more may be out of reach
        confidences |= {Fraction(f"{float(times * base):.2g}") for times in (1.25, 3)}
    growths = [share / (1 - share) for share in sorted(confidences) if share > base]
    return growths or [Fraction(_round(times * P / N)) for times in (2, 5, 20)]


def _round(number: float) -> int:
    """A whole number with two significant digits."""
    return round(float(f"{number:.2g}"))


def _stride(P: int, N: int) -> int:
    return max(min((P + N) // _SAMPLE_ROWS, min(P, N) // _SAMPLE_CLASS_ROWS), 1)


def _sample(matrix: ItemMatrix, is_target: Mask, stride: int) -> Database:
    """One row in ``stride`` of each class."""
    if stride == 1:
        return build_database(matrix, is_target)
    chosen, random = np.zeros_like(is_target), np.random.default_rng(0)
    for rows in (np.flatnonzero(is_target), np.flatnonzero(~is_target)):
        chosen[random.choice(rows, len(rows) // stride, replace=False)] = True
    return build_database(matrix.take_rows(chosen), is_target[chosen])
