"""What to change when a search finds nothing, or nothing but the empty pattern."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from contrastlens.mining.constraints import Constraints
from contrastlens.mining.engines.database import build_database
from contrastlens.mining.engines.problem import empty_pattern_qualifies
from contrastlens.mining.patterns import PatternSet
from contrastlens.mining.running.watch import Watch
from contrastlens.mining.suggesting.probing import Prober

Changes = dict[str, Any]

_MOST_COUNTED = 10_000
_WORK_PER_LADDER = 400_000_000
_FACTORS = (0.9, 0.75, 0.5, 0.3, 0.2, 0.1, 0.03, 0.01)
_CHI2_STEPS = (1000, 500, 200, 100, 50, 25, 15.14, 10.83, 6.63, 3.84)


@dataclass(frozen=True)
class Advice:
    """A change of constraints that a trial search has shown to give patterns.

    Attributes
    ----------
    changes : dict
        New values by field of Constraints; None lifts one. Usually there is just one.
    n_patterns : int
    complete : bool
        If False, the trial was cut short and there are at least ``n_patterns``.
    """

    changes: Changes
    n_patterns: int
    complete: bool


def advise(patterns: PatternSet) -> list[Advice]:
    """Find small changes of the constraints that would give patterns.

    Parameters
    ----------
    patterns : PatternSet

    Returns
    -------
    list of Advice
        For an empty result, one for each constraint that helps when it alone is loosened, or
        else one that loosens several. For the empty pattern, a growth rate that it does not
        meet. Nothing for other results, or if no change was seen to help.
    """
    if len(patterns) and patterns.lengths[0]:
        return []
    limits, P, N = patterns.constraints, patterns.n_positive, patterns.n_negative
    db = build_database(patterns.matrix, patterns.is_target, patterns.require, most_negatives=N)

    def first_that_helps(ladder: Iterable[Changes]) -> list[Advice]:
        prober = Prober(_WORK_PER_LADDER, Watch())
        for changes in ladder:
            changed = replace(limits, **changes)
            allowed = changed.allowed(P, N)
            if prober.exhausted or empty_pattern_qualifies(db, allowed):
                continue
            probe = prober.search(db, allowed, changed.max_length, _MOST_COUNTED)
            if probe.found:
                return [Advice(changes, probe.found, probe.complete)]
        return []

    if len(patterns):
        return first_that_helps({"min_growth": growth} for growth in _tighter_growths(P, N))
    ladders = [ladder for ladder in _ladders(limits, P, N) if ladder]
    single = [advice for ladder in ladders for advice in first_that_helps(ladder)]
    return single or first_that_helps(_together(ladders, limits, P, N))


def _tighter_growths(P: int, N: int) -> list[Fraction]:
    """From halfway between the base rate and 100%, down towards the base rate."""
    least = 100 * P // (P + N) + 1
    percents = dict.fromkeys(least + int((100 - least) * share) for share in (0.5, 0.25, 0.1, 0))
    growths = [Fraction(percent, 100 - percent) for percent in percents if percent < 100]
    return growths or [Fraction(2 * P // N), Fraction(P // N + 1)]


def _ladders(limits: Constraints, P: int, N: int) -> Iterator[list[Changes]]:
    """For each constraint that is set, ever looser values."""

    def ladder(name: str, values: Iterable[Any], lifted: bool = True) -> list[Changes]:
        steps = dict.fromkeys([*values, None] if lifted else values)
        return [{name: value} for value in steps if value != getattr(limits, name)]

    support = min(int(limits.min_support), P)
    yield ladder("min_support", [*(math.ceil(support * f) for f in _FACTORS), 1], lifted=False)
    if limits.growth:
        least, now = 100 * P // (P + N) + 1, 100 * limits.growth / (1 + limits.growth)
        percents = (least + int((now - least) * f) for f in _FACTORS if least < now)
        yield ladder("min_growth", (Fraction(percent, 100 - percent) for percent in percents))
    if limits.max_negative is not None:
        raised = ((int(limits.max_negative) + 1) * 2**k - 1 for k in range(1, N.bit_length()))
        yield ladder("max_negative", (rows for rows in raised if rows < N))
    if limits.min_chi2:
        yield ladder("min_chi2", (value for value in _CHI2_STEPS if value < limits.min_chi2))
    if limits.max_length:
        yield ladder("max_length", (limits.max_length + more for more in (1, 2, 4)))
    if gain := limits.min_information_gain:
        yield ladder("min_information_gain", (float(f"{gain * f:.2g}") for f in _FACTORS))
    if chance := limits.max_fisher_p:
        yield ladder("max_fisher_p", (p for p in (1e-9, 1e-6, 1e-3, 0.01, 0.05) if p > chance))
    if limits.score is not None:
        yield [{"score": None, "min_score": None}]


def _together(
    ladders: list[list[Changes]], limits: Constraints, P: int, N: int
) -> Iterator[Changes]:
    """Climb all ladders in step, but never so far that the empty pattern would qualify."""
    changes: Changes = {}
    for steps in zip_longest(*ladders):
        for change in filter(None, steps):
            if replace(limits, **(changes | change)).allowed(P, N)[P] < N:
                changes = changes | change
        yield changes
