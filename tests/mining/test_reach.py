"""The curve of the best that any pattern can reach."""

from itertools import combinations

import numpy as np
import pytest

from contrastlens import Constraints, mine
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.reach import best_reach


def points(patterns):
    return list(zip(patterns.positive_support, patterns.negative_support, strict=True))


def unbeaten_by_brute_force(X, y, counts, length, require):
    itemsets = (its for k in range(1, length + 1) for its in combinations(range(X.shape[1]), k))
    usable = (its for its in itemsets if all(set(its) & set(group) for group in require))
    covers = (X[:, its].all(axis=1) * counts for its in usable)
    every = {(rows[y].sum(), rows[~y].sum()) for rows in covers} | {(0, 0)}
    every.add(whole := (counts[y].sum(), counts[~y].sum()))
    best = {a for a in every if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in every)}
    return sorted(best - {(0, 0), whole})


@pytest.mark.parametrize("seed", range(24))
def test_the_curve_is_that_of_brute_force(seed):
    random = np.random.default_rng(seed)
    X = random.random((90, 8)) < 0.7
    y = (X[:, 0] ^ X[:, 1]) & (random.random(90) < 0.8) | (random.random(90) < 0.15)
    counts = random.integers(1, 4 if seed % 2 else 2, 90)
    length, require = [1, 2, 3, None][seed // 2 % 4], ((2, 3),) * (seed >= 16)
    reach = best_reach(ItemMatrix.coerce(X).with_counts(counts), y, length, require)
    assert reach.is_proved
    assert points(reach.corners) == unbeaten_by_brute_force(X, y, counts, length or 8, require)
    covers = [X[:, items].all(axis=1) * counts for items in reach.corners.itemsets()]
    assert [(rows[y].sum(), rows[~y].sum()) for rows in covers] == points(reach.corners)


def test_a_curve_that_is_cut_short_says_so_and_takes_in_what_a_search_found():
    random = np.random.default_rng(0)
    matrix, y = ItemMatrix.coerce(random.random((600, 70)) < 0.7), random.random(600) < 0.4
    reach = best_reach(matrix, y, 8, allowance=4_000_000)
    assert not reach.is_proved and 1 <= reach.proved_length < 8
    found = mine(matrix, y, Constraints(60, min_growth=1.1, max_length=4))
    corners = points(reach.including(found).corners)
    assert len(found) and all(any(p >= a and n <= b for p, n in corners) for a, b in points(found))
    assert not best_reach(matrix, y, 2, cancel=lambda: True).is_proved
