"""Every engine and switch against brute force and against the published counts."""

from itertools import product

import numpy as np
import pytest

from contrastlens import Constraints, count_jumping, mine
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.engines import bitset, database
from contrastlens.mining.running import collecting, scheduling
from tests import naive
from tests.mining import cases

ENGINES = ("bitset", "links")
SWITCHES = [
    {"order": order, "lower_bound": bound, "negative_conservative": conservative}
    for order, bound, conservative in product(("dynamic", "static"), (True, False), (True, False))
]


def assert_exact(X, is_target, constraints, variants, require=()):
    expected = naive.minimal_patterns(X, is_target, constraints, require)
    supports = [naive.supports(X, is_target, itemset) for itemset in expected]
    for options in variants:
        found = mine(X, is_target, constraints, require=require, **options)
        assert found.complete
        assert found.itemsets() == expected, (constraints, options)
        assert list(zip(found.positive_support, found.negative_support, strict=True)) == supports
    return len(expected)


@pytest.mark.parametrize("first_seed", range(0, 300, 100))
def test_random_constraints_match_brute_force(first_seed):
    total = 0
    for seed in range(first_seed, first_seed + 100):
        X, is_target = cases.random_table(seed)
        variants = [{"engine": engine} for engine in ENGINES] + [{"shortest_first": True}]
        variants += [{"engine": engine, **SWITCHES[seed % 8]} for engine in ENGINES]
        total += assert_exact(X, is_target, cases.random_constraints(seed, is_target), variants)
    assert total > 200


def test_required_groups_match_brute_force():
    total = 0
    for seed in range(120):
        X, is_target = cases.random_table(seed)
        random = np.random.default_rng(seed)
        groups = [random.choice(X.shape[1], random.integers(1, 4)) for _ in range(1 + seed % 3)]
        constraints = cases.random_constraints(seed, is_target)
        variants = [{"engine": engine} for engine in ENGINES]
        total += assert_exact(X, is_target, constraints, variants, groups)
    assert total > 100


def test_a_required_item_counts_even_if_it_excludes_nothing():
    X, is_target = [[1, 1], [0, 1]], [True, False]
    assert mine(X, is_target, Constraints(max_negative=0), require=[[1]]).itemsets() == [(0, 1)]
    assert mine(X, is_target, Constraints(), require=[[1]]).itemsets() == [(1,)]
    assert mine(X, is_target, Constraints(), require=[[]]).itemsets() == []


@pytest.mark.parametrize(
    "constraints",
    [
        Constraints(min_information_gain=0.03),
        Constraints(max_fisher_p=0.02, max_length=4),
        Constraints(2, score=lambda p, n, P, N: p / P - 2 * n / N, min_score=0.0501),
    ],
    ids=["information gain", "Fisher", "own score"],
)
def test_scores_match_brute_force(constraints):
    tables = (cases.random_table(seed, most_items=8) for seed in range(90))
    variants = [{"engine": engine} for engine in ENGINES]
    assert sum(assert_exact(X, y, constraints, variants) for X, y in tables if len(y) < 300) > 30


@pytest.mark.parametrize("options", [{"engine": e, **s} for e in ENGINES for s in SWITCHES])
def test_a_subset_two_items_shorter_makes_a_pattern_non_minimal(options):
    # {0} and {0, 1, 2} have growth 2, and no pair has. Item 0 is last in the search order.
    positives = [[1, 1, 1]] * 2 + [[1, 0, 0]] * 12
    negatives = [[1, 1, 1], [0, 1, 1]] + [[1, 1, 0], [1, 0, 1]] * 3
    X, is_target = np.array(positives + negatives), np.arange(22) < 14
    constraints = Constraints(min_growth=2)
    qualifying = [
        itemset
        for itemset in naive.subsets(range(3), 3)
        if naive.qualifies(*naive.supports(X, is_target, itemset), 14, 8, constraints)
    ]
    assert qualifying == [(0,), (0, 1, 2)]
    assert mine(X, is_target, constraints, **options).itemsets() == [(0,)]


def test_tasks_of_one_node_each_lose_and_repeat_nothing(monkeypatch):
    X, is_target = cases.dense_table(60, 12)
    monkeypatch.setattr(scheduling, "_FIRST_BUDGET", 0)
    monkeypatch.setattr(scheduling, "_SMALLEST_BUDGET", 0)
    monkeypatch.setattr(scheduling, "_BUDGET_SHARE", 10**9)
    variants = [{"engine": engine, "n_jobs": jobs} for engine in ENGINES for jobs in (1, 3)]
    for constraints in (Constraints(max_negative=0), Constraints(min_growth=3, max_length=5)):
        assert assert_exact(X, is_target, constraints, variants) > 20
    assert count_jumping(X, is_target) == naive.count_jumping(X, is_target)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("constraints", [Constraints(max_negative=0), Constraints(min_growth=2)])
def test_a_very_long_pattern_is_found(engine, constraints):
    X = np.vstack([np.ones((1, 70)), 1 - np.eye(70)])
    found = mine(X, np.arange(71) == 0, constraints, engine=engine)
    assert found.itemsets() == [tuple(range(70))]


def test_merged_rows_give_exact_supports():
    total = 0
    for seed in range(12):
        X, is_target = cases.random_table(seed)
        random = np.random.default_rng(seed)
        rows = np.repeat(np.arange(len(X)), random.integers(1, 20_000 // len(X), len(X)))
        X, is_target = X[rows], is_target[rows]
        assert database.build_database(ItemMatrix.coerce(X), is_target).n_blocks < len(X) / 256
        constraints = cases.random_constraints(seed, is_target)
        total += assert_exact(X, is_target, constraints, [{}], require=[[0, 1]] * (seed % 2))
        assert count_jumping(X, is_target, 30) == naive.count_jumping(X, is_target, 30)
    assert total > 20


@pytest.mark.parametrize("most_count", [1, 9])
def test_packing_rows_changes_nothing_but_the_work(monkeypatch, most_count):
    random = np.random.default_rng(most_count)
    X, is_target = random.random((4000, 45)) < 0.3, np.arange(4000) < 2300
    matrix = ItemMatrix.coerce(X).with_counts(random.integers(1, most_count + 1, 4000))
    searches = [
        (Constraints("0.3%", max_negative=0), {}),
        (Constraints("0.5%", min_growth=4), {"require": [range(30)]}),
        (Constraints("0.4%", min_growth=3, max_length=4), {"order": "static"}),
    ]
    packed = [mine(matrix, is_target, limits, **options) for limits, options in searches]
    monkeypatch.setattr(bitset, "_MOST_BLOCKS_TO_PACK", 0)
    for found, (limits, options) in zip(packed, searches, strict=True):
        plain = mine(matrix, is_target, limits, **options)
        assert len(plain) > 20
        assert cases.same_patterns(found, plain)
        assert found.stats.nodes == plain.stats.nodes
        assert found.stats.work < plain.stats.work


def test_long_patterns_with_a_common_start_are_in_order():
    """Each pattern has the first 12 of 2,000 items, and one of every later group of three."""
    groups = [[item] for item in range(12)] + np.arange(1985, 2000).reshape(5, 3).tolist()
    X = np.ones((len(groups) + 1, 2000), dtype=bool)
    for row, group in enumerate(groups, start=1):
        X[row, group] = False
    found = mine(X, np.arange(len(X)) == 0, Constraints(max_negative=0))
    assert found.itemsets() == list(product(*groups))


def test_supports_beyond_16_bits_are_exact():
    assert assert_exact(*cases.dense_table(300_000, 5), Constraints(min_growth=1.001), [{}])


def test_rows_that_share_a_hash_are_not_merged(monkeypatch):
    monkeypatch.setattr(database, "_MIXER", np.uint64(0))
    assert assert_exact(*cases.dense_table(6000, 6), Constraints(min_growth=1.02), [{}])


def test_engines_threads_and_switches_agree_on_a_large_result(monkeypatch):
    X, is_target = cases.dense_table(120, 24)
    constraints = Constraints(2, min_growth=4)
    reference = mine(X, is_target, constraints, n_jobs=1)
    assert len(reference) > 4_000
    assert reference.itemsets() == sorted(reference.itemsets(), key=lambda s: (len(s), s))
    monkeypatch.setattr(collecting, "_WORTH_THREADS", 0)
    for options in [{"n_jobs": 4}, {"engine": "links"}, {"shortest_first": True}, *SWITCHES]:
        assert cases.same_patterns(mine(X, is_target, constraints, **options), reference), options


@pytest.mark.parametrize("engine", ENGINES)
def test_each_part_of_the_method_saves_nodes(engine):
    X, is_target = cases.dense_table(40, 20)

    def stats(**switch):
        return mine(X, is_target, Constraints(min_growth=9), engine=engine, **switch).stats

    full = stats()
    assert full.engine == engine
    assert min(full.pruned_support, full.pruned_bound, full.pruned_conservative) > 0
    assert stats(order="static").nodes > full.nodes
    assert stats(lower_bound=False).nodes > full.nodes
    assert stats(lower_bound=False).pruned_bound == 0
    assert (
        stats(lower_bound=False, negative_conservative=False).nodes > stats(lower_bound=False).nodes
    )
    assert stats(negative_conservative=False).pruned_conservative == 0


def test_counting_matches_brute_force():
    counts = []
    for seed in range(100):
        X, is_target = cases.random_table(seed, most_items=9)
        counts.append(count_jumping(X, is_target, 1 + seed % 3))
        assert counts[-1] == naive.count_jumping(X, is_target, 1 + seed % 3)
    assert np.count_nonzero(counts) > 20


def test_counting_goes_beyond_64_bits():
    assert count_jumping([[1] * 200, [0] * 3 + [1] * 197], [True, False]) == 7 * 2**197
    assert count_jumping([[1] * 200, [0] * 200], [True, False], min_support=2) == 0


def test_published_counts_of_minimal_patterns(data_dir):
    rows = list(cases.expected_rows(data_dir, "expected_minimal.csv"))
    assert len(rows) == 36
    for row, X, is_target in rows:
        limits = (row[name] or None for name in ("min_support", "max_negative", "min_growth"))
        found = mine(X, is_target, Constraints(*limits))
        assert (len(found), found.complete) == (int(row["count"]), True), row
        if len(found) < 3_000 and len(X) < 1_000:
            assert cases.same_patterns(mine(X, is_target, found.constraints, engine="links"), found)


def test_published_counts_of_all_jumping_patterns(data_dir):
    rows = list(cases.expected_rows(data_dir, "expected_jumping.csv"))
    assert len(rows) == 17
    for row, X, is_target in rows:
        assert count_jumping(X, is_target, int(row["min_support"])) == int(row["count"]), row
