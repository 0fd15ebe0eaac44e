"""What it costs, in nats, to name one of the many things that were tried.

Luck gains g or more in under e^-g of tries. So among n tries, a claim that gains more than ln n
and a margin is seldom luck, however the tries depend on each other.
"""

import math

MARGIN = 2.0  # once a claim; with it, a search of pure noise makes one in about 2% of runs


def of_choice(options: float) -> float:
    """One of so many, such as a column."""
    return math.log(max(options, 1))


def of_cut(places: float) -> float:
    """One side of one cut."""
    return of_choice(2 * places)


def of_range(places: int) -> float:
    return 2 * of_choice(places + 1)


def of_set(members: int, categories: int) -> float:
    """So many of a column's categories: first how many, the fewer the likelier, then which."""
    which = math.lgamma(categories + 1) - math.lgamma(members + 1)
    return which - math.lgamma(max(categories - members, 0) + 1) + of_choice(members**3)


def of_rates(groups: int, price: float = 0.0) -> float:
    """A rate of its own for each of so many groups, on top of another price."""
    free = max(groups - 1, 0)
    return price + free / 2 + math.sqrt(max(free - 1, 0) * (price + MARGIN))


def pays(gain: float, price: float = 0.0) -> bool:
    """Whether a claim is more than luck."""
    return gain > price + MARGIN
