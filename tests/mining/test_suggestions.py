"""Suggested constraints, and advice on results that show nothing."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from contrastlens import (
    Binarizer,
    Constraints,
    find_patterns,
    mine,
    read_table,
    shortlist,
    suggest_constraints,
)
from contrastlens.items.outcomes import is_amount
from contrastlens.mining.advice import advise
from tests.mining import cases


def each_class(path):
    table = read_table(path).frame
    target = next((name for name in ("species", "class") if name in table), table.columns[-1])
    features = table.drop(columns=target)
    for value in [] if is_amount(table[target]) else table[target].unique():
        is_target = (table[target] == value).to_numpy()
        yield Binarizer(negation=True).fit(features, is_target).to_matrix(features), is_target


def assert_useful(matrix, is_target):
    found = mine(matrix, is_target)
    assert found.complete
    assert found.lengths.all()
    assert 0 < len(found) <= 2_000
    assert not shortlist(found).is_padded
    return found.constraints


@pytest.fixture(scope="module")
def credit(samples):
    return list(each_class(samples / "german_credit.csv"))[1]


def test_every_class_of_every_sample_gets_a_useful_result(samples):
    for path in samples.glob("*.csv"):
        for matrix, is_target in each_class(path):
            growth = assert_useful(matrix, is_target).growth
            percent = 100 * growth / (1 + growth)
            assert percent.denominator == 1
            assert percent > 100 * is_target.mean() + 5


def test_mine_without_constraints_takes_the_suggested_ones(credit):
    assert mine(*credit).constraints == suggest_constraints(*credit)


@pytest.mark.filterwarnings("ignore:Column .* is set aside")
def test_every_class_of_every_public_table_gets_a_useful_result(data_dir):
    for path in [*data_dir.glob("tables/*.csv"), *data_dir.glob("uci/*.csv")]:
        table = read_table(path).frame
        for value in table.iloc[:, -1].unique():
            found = find_patterns(table, table.columns[-1], value)
            assert found.complete and 0 < len(found) <= 2_000, (path.name, value)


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
    assert 0 < len(found) <= 3_000
    assert all(items[0] < 12 for items in shortlist(found, 1).patterns.itemsets())


def first_look(table):
    return shortlist(find_patterns(table, "y", True)).to_frame()["pattern"].tolist()


def idle_columns(random, rows, columns):
    return pd.DataFrame({f"f{k}": random.choice(list("abcde"), rows) for k in range(columns)})


@pytest.mark.parametrize("seed", range(3))
def test_a_broad_driver_and_a_small_pure_group_show_without_padding(seed):
    random = np.random.default_rng(seed)
    table = idle_columns(random, 1500, 12).assign(
        plan=random.choice(["basic", "plus", "pro"], 1500), shop=random.integers(25, size=1500)
    )
    chance = np.select([table["shop"] == 7, table["plan"] == "basic"], [0.95, 0.55], 0.08)
    table = table.assign(shop="s" + table["shop"].astype(str), y=random.random(1500) < chance)
    assert first_look(table) == ["plan = basic", "shop = s7"]


def test_an_exact_rule_comes_whole():
    table = idle_columns(np.random.default_rng(0), 900, 6)
    table["y"] = (table["f0"] == "a") & (table["f1"] != "b")
    assert first_look(table) == ["f0 = a AND f1 != b"]


@pytest.mark.parametrize(("rows", "purity"), [(900, 0.4), (900, 0.3), (25, 0.9)])
def test_a_signal_in_a_long_table_is_never_lost_to_the_sample(rows, purity):
    random = np.random.default_rng(rows)
    X = random.random((150_000, 20)) < 0.3
    X[:, 0] = np.arange(len(X)) < rows
    is_target = random.random(len(X)) < np.where(X[:, 0], purity, 0.1)
    assert shortlist(mine(X, is_target)).patterns.itemsets()[0] == (0,)


def test_counts_give_the_suggestions_shortlist_and_advice_of_the_expanded_table(credit):
    matrix, is_target = credit
    counts = np.random.default_rng(0).integers(1, 6, matrix.n_rows)
    copies = np.repeat(np.arange(matrix.n_rows), counts)
    tables = [
        (matrix.with_counts(counts), is_target),
        (matrix.take_rows(copies), is_target[copies]),
    ]
    counted, expanded = (mine(*table) for table in tables)
    assert counted.constraints == expanded.constraints
    assert shortlist(counted).to_frame().equals(shortlist(expanded).to_frame())
    counted, expanded = (mine(*table, Constraints(150, 0, max_length=2)) for table in tables)
    assert advise(counted) == advise(expanded) != []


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
    assert 0 < len(mine(*credit, suggested)) <= 2_000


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
