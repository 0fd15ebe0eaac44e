"""Constraints that suit a table."""

from fractions import Fraction
from typing import Any

from numpy.typing import ArrayLike

from contrastlens.mining.constraints import Constraints
from contrastlens.mining.problem import Table, check_input


def suggest_constraints(X: Table, is_target: ArrayLike, **fixed: Any) -> Constraints:
    """Constraints that give a useful first result, around those that are ``fixed``."""
    _, mask = check_input(X, is_target)
    percent = min(int(100 * (mask.mean() + (1 - mask.mean()) * 0.4)) + 1, 99)
    growth = Fraction(percent, 100 - percent)
    limits = {"min_support": "5%", "min_growth": growth, "max_length": 3} | fixed
    return Constraints.from_dict(limits).resolve(int(mask.sum()), int((~mask).sum()))
