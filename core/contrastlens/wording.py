"""Numbers in sentences."""

import math
from fractions import Fraction


def percent(share: float) -> str:
    """A share with no false precision, which reads 0% or 100% only if it is."""
    for digits in range(0 if 0.1 <= share <= 1 else 1, 7):
        text = f"{100 * share:.{digits}f}"
        if float(text) not in (0, 100) or share in (0, 1):
            break
    return f"{text.removesuffix('.0')}%"


def purity(growth: Fraction) -> str:
    """A growth rate as the share of matching rows that are in the class."""
    return percent(float(growth / (1 + growth)))


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def effect(weight: float) -> str:
    """What a weight in log-odds does."""
    return f"{math.exp(abs(weight)):,.2f}× {'higher' if weight >= 0 else 'lower'} odds"
