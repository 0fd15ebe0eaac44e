"""Slow and obvious versions of what the miner computes, straight from the definitions."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np


def supports(X, is_target, itemset):
    matches = np.asarray(X, dtype=bool)[:, list(itemset)].all(axis=1)
    is_target = np.asarray(is_target, dtype=bool)
    return int((matches & is_target).sum()), int((matches & ~is_target).sum())


def chi2(p, n, P, N):
    cells = [(p, P, p + n), (n, N, p + n), (P - p, P, P + N - p - n), (N - n, N, P + N - p - n)]
    expected = [(seen, Fraction(row * column, P + N)) for seen, row, column in cells]
    return sum((seen - mean) ** 2 / mean for seen, mean in expected if mean)


def information_gain(p, n, P, N):
    def bits(a, b):
        return -sum(count * math.log2(count / (a + b)) for count in (a, b) if count)

    return (bits(P, N) - bits(p, n) - bits(P - p, N - n)) / (P + N)


def fisher_p(p, n, P, N):
    ways = sum(math.comb(P, k) * math.comb(N, p + n - k) for k in range(p, p + n + 1))
    return Fraction(ways, math.comb(P + N, p + n))


def qualifies(p, n, P, N, constraints):
    """Whether these supports meet every constraint but the length."""
    c = constraints.resolve(P, N)
    enriched = p * N > n * P
    return (
        p >= c.min_support
        and (c.max_negative is None or n <= c.max_negative)
        and (c.min_growth is None or p >= Fraction(str(c.min_growth)) * n)
        and (not c.min_chi2 or (enriched and chi2(p, n, P, N) >= Fraction(str(c.min_chi2))))
        and (
            not c.min_information_gain
            or (enriched and information_gain(p, n, P, N) >= c.min_information_gain)
        )
        and (c.max_fisher_p is None or fisher_p(p, n, P, N) <= Fraction(str(c.max_fisher_p)))
        and (c.score is None or c.score(p, n, P, N) >= c.min_score)
    )


def subsets(items, longest):
    """Shortest first, then in lexicographic order."""
    for length in range(longest + 1):
        yield from combinations(items, length)


def minimal_patterns(X, is_target, constraints, require=()):
    """The qualifying itemsets with no qualifying proper subset, in the miner's order."""
    n_items = np.shape(X)[1]
    P, N = supports(X, is_target, ())
    is_enough = cache(lambda p, n: qualifies(p, n, P, N, constraints))
    found = []
    for itemset in subsets(range(n_items), constraints.max_length or n_items):
        items = set(itemset)
        if (
            all(items & set(group) for group in require)
            and not any(items.issuperset(shorter) for shorter in found)
            and is_enough(*supports(X, is_target, itemset))
        ):
            found.append(itemset)
    return found


def is_minimal(X, is_target, constraints, itemset):
    P, N = supports(X, is_target, ())
    qualifying = [
        subset
        for subset in subsets(itemset, len(itemset))
        if qualifies(*supports(X, is_target, subset), P, N, constraints)
    ]
    return qualifying == [tuple(itemset)]


def count_jumping(X, is_target, min_support=1):
    n_items = np.shape(X)[1]
    counts = (supports(X, is_target, itemset) for itemset in subsets(range(n_items), n_items))
    return sum(p >= min_support and n == 0 for p, n in counts)
