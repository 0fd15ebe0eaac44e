"""Suggested constraints, and advice on results that show nothing."""

from dataclasses import replace

import numpy as np
import pytest

from contrastlens import (
    Binarizer,
    Constraints,
    find_patterns,
    mine,
    read_table,
    suggest_constraints,
)
from contrastlens.mining.advice import advise
from tests.mining import cases


def each_class(path):
    table = read_table(path).frame
    target = next((name for name in ("species", "class") if name in table), table.columns[-1])
    features = table.drop(columns=target)
    for value in table[target].unique():
        is_target = (table[target] == value).to_numpy()
        yield Binarizer(negation=True).fit(features, is_target).to_matrix(features), is_target


def assert_useful(matrix, is_target):
    found = mine(matrix, is_target)
    assert found.constraints == suggest_constraints(matrix, is_target)
    assert found.complete
    assert found.lengths.all()
    assert 5 <= len(found) <= 2_000


@pytest.fixture(scope="module")
def credit(samples):
    return list(each_class(samples / "german_credit.csv"))[1]


def test_every_class_of_every_sample_gets_a_useful_result(samples):
    for path in samples.glob("*.csv"):
        for matrix, is_target in each_class(path):
            assert_useful(matrix, is_target)
            growth = suggest_constraints(matrix, is_target).growth
            percent = 100 * growth / (1 + growth)
            assert percent.denominator == 1
            assert percent > 100 * is_target.mean() + 10


def test_every_class_of_every_public_table_gets_a_useful_result(data_dir):
    for path in [*data_dir.glob("tables/*.csv"), *data_dir.glob("uci/*.csv")]:
        table = read_table(path).frame
        for value in table.iloc[:, -1].unique():
            found = find_patterns(table, table.columns[-1], value)
            assert found.complete and 5 <= len(found) <= 2_000, (path.name, value)


@pytest.mark.parametrize(
    ("n_rows", "n_items", "share"),
    [(17, 30, 0.5), (180, 3_000, 0.3), (20_000, 40, 0.002), (5_000, 40, 0.996), (200_000, 40, 0.3)],
    ids=["tiny", "wide", "rare", "nearly all", "long"],
)
def test_awkward_shapes_get_a_result(n_rows, n_items, share):
    random = np.random.default_rng(0)
    is_target = np.arange(n_rows) < share * n_rows
    lean = 0.3 * np.outer(is_target, np.arange(n_items) < 12)
    found = mine(random.random((n_rows, n_items)) < 0.3 + lean, is_target)
    assert 5 <= len(found) <= 3_000


@pytest.mark.parametrize(
    "fixed",
    [
        {"max_negative": 0},
        {"min_growth": None},
        {"min_growth": None, "max_negative": None},
        {"min_support": "2%", "max_length": 2},
        {"min_growth": 9},
        {"max_length": None},
        {"min_chi2": 30},
    ],
)
def test_fixed_values_are_kept_and_the_rest_fitted(credit, fixed):
    suggested = suggest_constraints(*credit, **fixed)
    assert {name: getattr(suggested, name) for name in fixed} == fixed
    assert 5 <= len(mine(*credit, suggested)) <= 2_000


def assert_advice_holds(found):
    options = advise(found)
    assert options
    for option in options:
        changed = replace(found.constraints, **option.changes)
        better = mine(found.matrix, found.is_target, changed, require=found.require)
        assert better.lengths.all()
        assert 0 < option.n_patterns <= len(better)
        assert option.n_patterns == len(better) or not option.complete
    return [set(option.changes) for option in options]


def test_advice_names_each_constraint_that_helps_alone(credit):
    found = mine(*credit, Constraints(40, min_growth=4, max_length=2))
    assert not len(found)
    assert assert_advice_holds(found) == [{"min_support"}, {"min_growth"}, {"max_length"}]


def test_advice_combines_changes_if_no_single_one_helps(credit):
    found = mine(*credit, Constraints(290, 0, 50, 900, 1), require=[[0, 1, 2]])
    (changed,) = assert_advice_holds(found)
    assert len(changed) > 1


def test_advice_on_the_empty_pattern_raises_the_growth(credit):
    found = mine(*credit, Constraints(20, min_growth=0.1, max_length=2))
    assert found.itemsets() == [()]
    assert assert_advice_holds(found) == [{"min_growth"}]


def test_no_advice_where_none_is_needed_or_none_helps():
    assert advise(mine(*cases.dense_table(40, 10), Constraints(max_negative=0))) == []
    assert advise(mine(np.ones((4, 2)), [1, 1, 0, 0], Constraints(2, min_growth=9))) == []
