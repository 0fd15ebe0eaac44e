"""What it costs, in nats, to name one of the many things that were tried.

Luck gains g or more in under e^-g of tries. So among n tries, a claim that gains more than ln n
and a margin is seldom luck, however the tries depend on each other.
"""

import math

MARGIN = 2.0  # once a claim; with it, a search of pure noise makes one in about 2% of runs


def of_choice(options: float) -> float:
    """One of so many, such as a column."""
    return math.log(max(options, 1))


def of_cut(places: int) -> float:
    """One side of one cut."""
    return of_choice(2 * places)


def of_range(places: int) -> float:
    return 2 * of_choice(places + 1)


def of_set(members: int, categories: int) -> float:
    """So many of a column's categories: first how many are listed or left out, then which."""
    listed = max(min(members, categories - members), 1)
    which = math.lgamma(categories + 1) - math.lgamma(listed + 1)
    return which - math.lgamma(max(categories - listed, 0) + 1) + of_choice(listed**2)


def pays(gain: float, price: float = 0.0) -> bool:
    """Whether a claim is more than luck."""
    return gain > price + MARGIN
