"""Rows that stand for several rows."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

from contrastlens import Constraints, InputError, count_jumping, mine
from contrastlens.items.matrix import ItemMatrix, count, pack
from contrastlens.mining import frontier
from tests.mining import cases


def counted_table(seed):
    """A table with counts, some of them 0, and the table that it stands for."""
    X, is_target = cases.random_table(seed)
    random = np.random.default_rng([seed, 2])
    counts = random.integers(0, random.choice([2, 4, 40]), len(X))
    counts[[is_target.argmax(), is_target.argmin()]] = random.integers(1, 300, 2)
    rows = np.repeat(np.arange(len(X)), counts)
    return (ItemMatrix.coerce(X).with_counts(counts), is_target), (X[rows], is_target[rows])


def test_counts_give_the_patterns_of_the_expanded_table():
    total = 0
    for seed in range(60):
        counted, expanded = counted_table(seed)
        constraints, require = cases.random_constraints(seed, expanded[1]), [[0, 1]] * (seed % 2)
        expected = mine(*expanded, constraints, require=require)
        for engine in ("bitset", "links"):
            found = mine(*counted, constraints, require=require, engine=engine)
            assert cases.same_patterns(found, expected), (seed, engine)
        assert found.constraints == expected.constraints
        pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())
        assert count_jumping(*counted, "2%") == count_jumping(*expanded, "2%")
        total += len(expected)
    assert total > 60


def test_equal_rows_with_counts_are_merged_exactly():
    X, is_target = cases.dense_table(6000, 6)
    counts = np.arange(6000) % 7
    rows, limits = np.repeat(np.arange(6000), counts), Constraints(min_growth=1.03)
    found = mine(ItemMatrix.coerce(X).with_counts(counts), is_target, limits)
    assert len(found)
    assert cases.same_patterns(found, mine(X[rows], is_target[rows], limits))


def test_a_matrix_counts_as_the_expanded_one_and_keeps_its_counts():
    (matrix, is_target), (X, expanded_target) = counted_table(3)
    expanded = ItemMatrix.coerce(X)
    assert matrix.support(matrix.bits).tolist() == count(expanded.bits).tolist()
    assert matrix.support(pack(is_target)) == expanded_target.sum()
    assert matrix.class_sizes(is_target) == expanded.class_sizes(expanded_target)
    assert matrix.n_counted == len(X)
    assert matrix.take_items([1]).take_rows(is_target).n_counted == expanded_target.sum()
    assert matrix.with_counts(None).n_counted == matrix.n_rows


def test_huge_counts_are_not_expanded():
    matrix = ItemMatrix.coerce([[1, 1], [1, 0], [0, 1], [1, 1]])
    matrix = matrix.with_counts([900, 200_000_000, 100_000_000, 100])
    mine(matrix, [1, 0, 0, 0], Constraints(min_growth=9))  # loads the kernels
    tracemalloc.start()
    found = mine(matrix, [1, 0, 0, 0], Constraints(min_growth=9), require=[[0]])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.itemsets() == [(0, 1)]
    assert (found.negative_support[0], found.n_negative) == (100, 300_000_100)
    assert peak < 20_000_000


def test_the_limits_are_the_same_when_worked_out_in_pieces(monkeypatch):
    limits = Constraints(5, min_growth=0.7, min_chi2=9, min_information_gain=0.01)
    whole = limits.allowed(700, 900)
    monkeypatch.setattr(frontier, "_PIECE", 33)
    assert limits.allowed(700, 900).tolist() == whole.tolist()


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([1], "one value for each of the 2 rows"),
        ([1, 0.5], "fractional weights are not supported, but row 2 has 0.5"),
        ([-1, 1], "no negative number, but row 1 has -1"),
        ([1, None], "row 2 is blank"),
        (["1", "many"], "row 2 has many"),
        ([1, np.inf], "row 2 has inf"),
        ([1, 10**12], "may add up to 1,000,000,000 rows"),
        ([3 * 10**8, 1], "up to 200,000,000 rows of the class"),
        ([1, 0], "there are no other rows"),
    ],
)
def test_bad_counts_are_refused(counts, message):
    with pytest.raises(InputError, match=message):
        mine(ItemMatrix.coerce([[1], [0]]).with_counts(counts), [True, False], Constraints())
