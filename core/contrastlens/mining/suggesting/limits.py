"""Constraints that reveal the most about a table, found by trial searches."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from numpy.typing import ArrayLike

from contrastlens.evidence.likelihood import gain_if_higher
from contrastlens.items.matrix import ItemMatrix, Mask
from contrastlens.mining import measures
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.engines.problem import Table, check_input
from contrastlens.mining.frontier import Counts
from contrastlens.mining.running.watch import Watch
from contrastlens.mining.suggesting.padding import luck
from contrastlens.mining.suggesting.trials import LimitsTrial, Trials

_SUPPORTS = (0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
_AMPLE_SUPPORT = 0.05  # asking for more hides small, pure groups
_FEWEST_ROWS = 3
_WAYS = (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.22, 0.15, 0.1, 0.05, 0.02)  # from base rate to 100%
_FAINT = 1.5  # times the odds of the class; lower purities are a last resort
_LENGTHS = (1, 2, 3, 4)
_WORTH_NOTING = 0.05  # of all that the best limits so far reveal


def suggest_constraints(X: Table, is_target: ArrayLike, **fixed: Any) -> Constraints:
    """Choose round limits whose shortlist tells the most about the class, in few conditions.

    They leave at most about 2,000 patterns. The same input always gives the same limits.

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
    grid = _RoundLimits(fixed, *matrix.class_sizes(is_target), luck(matrix.n_items))
    if grid.is_settled:
        return grid.given
    # A cap on negative rows is about rare events, of which a sample says little.
    trials = Trials(matrix, is_target, watch, may_sample=grid.given.max_negative is None)
    best = _best_trial(grid, trials)
    if trials.is_sampled and not best.stands_out:
        best = _best_trial(grid, Trials(matrix, is_target, watch, may_sample=False))
    return best.limits


class _RoundLimits:
    """Round values for the constraints that are not fixed."""

    def __init__(self, fixed: Mapping[str, Any], P: int, N: int, luck: float) -> None:
        self.given = Constraints.from_dict(fixed)
        self._fixed, self._sizes, self._luck = fixed, (P, N), luck
        self._allowed = self.given.allowed(P, N)
        self._field = _contrast_field(self.given, fixed, self._allowed, N)
        self.growths = _growths(P, N) if self._field else [self.given.growth]
        self.faint_growth = _FAINT * P / N
        self.lengths = (self.given.max_length,) if "max_length" in fixed else _LENGTHS
        self.is_settled = not self._field and {"min_support", "max_length"} <= fixed.keys()

    def ladder(self, growth: Fraction, length: int | None, revealed: float) -> list[Constraints]:
        """Ever higher supports, from the least at which a pattern this pure is worth noting."""
        P, N = self._sizes
        supports = sorted({min(max(_round(share * P), _FEWEST_ROWS), P) for share in _SUPPORTS})
        if "min_support" in self._fixed:
            supports = [min(int(self.given.resolve(P, N).min_support), P)]
        notable = max(self._luck, _WORTH_NOTING * revealed)
        while len(supports) > 1 and supports[1] <= _round(_AMPLE_SUPPORT * P):
            counts = supports[1], self._most_others(supports[1], growth)
            if gain_if_higher(counts, (P, N)) > notable:
                break
            del supports[0]
        return [self._limits(support, growth, length) for support in supports]

    def _most_others(self, p: int, growth: Fraction) -> float:
        return float(min(p / growth if growth else math.inf, max(int(self._allowed[p]), 0)))

    def _limits(self, p: int, growth: Fraction, length: int | None) -> Constraints:
        chosen: dict[str, Any] = {"min_support": p, "max_length": length}
        if self._field:
            n = self._most_others(p, growth)
            evidence = max(_round(float(measures.chi2(p, n, *self._sizes))), 1)
            values = {"min_growth": growth, "max_negative": int(n), "min_chi2": evidence}
            chosen[self._field] = values[self._field]
        return replace(self.given, **{k: v for k, v in chosen.items() if k not in self._fixed})


def _best_trial(grid: _RoundLimits, trials: Trials) -> LimitsTrial:
    best = LimitsTrial(grid.ladder(grid.growths[-1], grid.lengths[0], 0)[0])
    for length in grid.lengths:
        if length == _LENGTHS[-1] and best.n_patterns and best.limits.max_length != length - 1:
            break  # the last step did not pay
        for growth in grid.growths:
            if best.stands_out and growth != grid.growths[0] and growth < grid.faint_growth:
                break
            trial = trials.climb(grid.ladder(growth, length, best.revealed))
            best = max(best, trial, key=lambda each: each.rank)
    return best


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
    """Growth rates above that of the whole table, at round confidences, the highest first."""
    base = Fraction(P, P + N)
    percents = [100 * float(base + (1 - base) * way) for way in _WAYS]
    rounded = {
        5 * round(percent / 5) if 20 < percent < 95 else round(percent) for percent in percents
    }
    confidences = {Fraction(min(percent, 99), 100) for percent in rounded}
    if base < Fraction(1, 40):  # for so rare a class, a whole percent more may be out of reach
        confidences |= {Fraction(f"{float(times * base):.2g}") for times in (1.25, 2, 3)}
    growths = [share / (1 - share) for share in confidences if share > base]
    return sorted(growths or [Fraction(_round(k * P / N)) for k in (2, 5, 20)], reverse=True)


def _round(number: float) -> int:
    """A whole number with two significant digits."""
    return round(float(f"{number:.2g}"))
