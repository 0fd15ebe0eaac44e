"""Splits, shuffles and tests when rows hang together."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact

import contrastlens as cl
from benchmarks.grouped_tables import customers
from contrastlens.validation.structure import RowStructure, row_structure

each_size = pytest.mark.parametrize("sizes", ["equal", "uneven"])


def grouped(seed=0, sizes="uneven", **options):
    table = customers(seed, sizes, **options)
    return table, row_structure(table, "customer_id"), (table["churn"] == "yes").to_numpy()


@each_size
@pytest.mark.parametrize("varies", [False, True])
def test_a_group_stays_on_one_side_of_every_split(sizes, varies):
    _, structure, y = grouped(0, sizes, varies=varies)
    folds = structure.folds(y)
    for train, test in [structure.hold_out(y), *folds]:
        assert not set(structure.groups[train.rows]) & set(structure.groups[test.rows])
        assert sorted([*train.rows, *test.rows]) == list(range(len(y)))
        assert 0 < y[test.rows].mean() < 1
    assert [structure.take(fold.test).n_groups() for fold in folds] == [40] * 5
    assert structure.take(structure.hold_out(y).test).n_groups() == 60


def test_counts_are_shared_out_as_the_expanded_rows_would_be():
    counts, y = np.array([900, 100, 1, 40, 959]), np.array([1, 1, 0, 0, 0]) == 1
    structure = RowStructure(5, counts=counts)

    def spread(part):
        return np.bincount(part.rows, part.counts, minlength=5)

    tests = [spread(fold.test) for fold in structure.folds(y)]
    assert sum(tests).tolist() == counts.tolist()
    assert {(test[y].sum(), test[~y].sum()) for test in tests} == {(200, 200)}
    splits = [structure.hold_out(y, 0.3, seed) for seed in range(300)]
    assert all((spread(train) + spread(test) == counts).all() for train, test in splits)
    drawn = np.array([spread(test)[1] for _, test in splits])
    assert (drawn.mean(), drawn.std()) == pytest.approx((30, 4.35), abs=0.8)  # hypergeometric
    labels, rows, shuffled = structure.shuffle(y, 0)
    assert np.bincount(rows, shuffled).tolist() == counts.tolist()
    assert shuffled[labels].sum() == 1000 and 400 < shuffled[labels & (rows == 0)][0] < 500


def test_later_rows_are_held_out_and_a_day_is_not_split():
    rng = np.random.default_rng(0)
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 40, 1000), unit="D")
    table = pd.DataFrame({"day": days, "who": rng.integers(0, 300, 1000)})
    table = table.assign(y=rng.integers(0, 2, 1000))
    table.loc[:9, "day"] = pd.NaT
    early, late = cl.hold_out(table, "y", 1, time="day")
    assert early["day"].max() < late["day"].min() and early["day"].isna().sum() == 10
    assert len(early) + len(late) == 1000 and 280 < len(late) < 320
    early, late = cl.hold_out(table, "y", 1, time=table["day"].astype(str), groups="who")
    assert early["day"].max() < late["day"].min() and not set(early["who"]) & set(late["who"])
    assert len(early) > 300 and len(late) > 100


@each_size
def test_with_one_outcome_a_customer_the_test_is_fishers_on_customers(sizes):
    table, structure, y = grouped(3, sizes, planted=True)
    people = table.drop_duplicates("customer_id")
    cells = pd.crosstab(people["plan"] == "max", people["churn"])
    expected = fisher_exact(cells, alternative="greater").pvalue
    matches = (table["plan"] == "max").to_numpy()
    assert structure.p_values(matches, y)[0] == pytest.approx(expected, rel=1e-6)
    assert structure.evidence(y).sum() == pytest.approx(200)
    assert structure.counted(structure.n_groups(matches)) == f"{cells.loc[True].sum()} customers"


@each_size
@pytest.mark.parametrize("varies", [False, True])
def test_p_values_and_intervals_keep_their_promise_on_noise(sizes, varies):
    alarms, misses, naive_alarms = [], [], []
    for seed in range(30):
        table, structure, y = grouped(seed, sizes, varies=varies)
        matches = np.array([table["region"] == region for region in "ABCDEF"])
        low, high = structure.intervals(matches, y)
        alarms += list(structure.p_values(matches, y) <= 0.05)
        naive_alarms += list(RowStructure(len(y)).p_values(matches, y) <= 0.05)
        misses += list((low > 0.35) | (high < 0.35))
    assert np.mean(alarms) < 0.08 and np.mean(misses) < 0.09 < 0.15 < np.mean(naive_alarms)


def test_a_pattern_that_acts_differently_in_each_group_is_not_taken_for_real():
    """Each machine fails half of the time, so the labels alone show no likeness within one."""
    groups, is_hot = np.arange(2000) // 100, np.arange(2000) % 2 == 0
    y = is_hot == (groups < 12)
    assert RowStructure(2000).p_values(is_hot, y)[0] < 1e-15
    assert RowStructure(2000, groups).p_values(is_hot, y)[0] > 0.1


@pytest.mark.parametrize("varies", [False, True])
def test_a_shuffle_keeps_the_likeness_within_groups_and_loses_the_pattern(varies):
    table, structure, y = grouped(1, "equal", varies=varies, planted=True)
    labels = structure.shuffle(y, 0).is_target
    per_group = [sorted(np.bincount(structure.groups, each)) for each in (y, labels)]
    assert per_group[0] == per_group[1]
    assert labels[table["plan"] == "max"].mean() < 0.55 < y[table["plan"] == "max"].mean()


def test_groups_follow_their_rows_past_blank_targets():
    table = customers(0).sample(frac=1, random_state=0)
    table.loc[::7, "churn"] = None
    ids = table.pop("customer_id")
    search, held = cl.hold_out(table, "churn", "yes", groups=ids.to_numpy())
    assert len(search) + len(held) == table["churn"].count()
    assert not set(ids[search.index]) & set(ids[held.index])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": "customer"}, "did you mean 'customer_id'"),
        ({"groups": [1, 2]}, "1,600 rows, but groups or time has 2"),
        ({"groups": "churn"}, "both the target and the groups"),
        ({"groups": np.zeros(1600)}, "All rows belong to one group"),
        ({"groups": "flag"}, "one class has only one group"),
        ({"time": "region"}, "neither dates nor numbers"),
        ({"time": np.ones(1600)}, "only one value"),
        ({"time": "flag"}, "only early rows or only late ones"),
        ({"counts": "spend"}, "fractional weights are not supported"),
    ],
)
def test_what_cannot_be_held_out_is_named(options, message):
    table = customers(0).assign(flag=lambda it: (it["churn"] == "yes") * 1)
    with pytest.raises(cl.InputError, match=message):
        cl.hold_out(table, "churn", "yes", **{"groups": False} | options)


def spending(seed, likeness):
    """A skewed amount, of which a part is each customer's own."""
    table, structure, _ = grouped(seed)
    rng = np.random.default_rng(seed + 100)
    own = rng.normal(size=200)[structure.groups] * likeness**0.5
    return table, structure, np.exp(own + rng.normal(size=len(table)) * (1 - likeness) ** 0.5)


@pytest.mark.parametrize("likeness", [0, 0.5, 1])
@pytest.mark.parametrize("is_ratio", [False, True])
def test_an_amounts_tests_keep_their_promise_on_noise(likeness, is_ratio):
    alarms, misses = [], []
    for seed in range(40):
        table, structure, spent = spending(seed, likeness)
        structure = structure if likeness else RowStructure(len(table))
        per = table["spend"].to_numpy() if is_ratio else None
        spent = spent * per if is_ratio else spent
        matches = np.array([table["plan"] == plan for plan in ("basic", "plus", "max")])
        low, high = structure.intervals(matches, spent, per)
        alarms += [structure.p_values(matches, side * spent, per) <= 0.05 for side in (1, -1)]
        misses += [(low > np.exp(0.5)) | (high < np.exp(0.5))]
    assert 0.01 < np.mean(alarms) < 0.08 and 0 < np.mean(misses) < 0.09


def test_an_amount_is_worth_dealt_and_counted_as_a_class_is():
    table, structure, spent = spending(0, 1)
    assert structure.evidence(spent).sum() == pytest.approx(200)
    assert structure.evidence(spending(0, 0)[2]).sum() > 0.8 * len(table)
    for train, test in [structure.hold_out(spent), *structure.folds(spent)]:
        assert not set(structure.groups[train.rows]) & set(structure.groups[test.rows])
    plain = RowStructure(1000)
    means = [np.mean(fold.test.rows) for fold in plain.folds(np.arange(1000.0))]
    assert means == pytest.approx([500] * 5, abs=5)

    counts, matches = np.arange(1, 41), np.arange(40) % 3 == 0
    values = np.sqrt(counts) + matches / 2
    counted, expanded = RowStructure(40, counts=counts), RowStructure(counts.sum())
    for method in (RowStructure.p_values, RowStructure.intervals):
        in_full = method(expanded, matches.repeat(counts), values.repeat(counts))
        np.testing.assert_allclose(method(counted, matches, values), in_full)
    assert expanded.p_values(matches.repeat(counts), values.repeat(counts))[0] < 1e-4


def test_one_huge_group_spoils_no_weight_and_no_interval():
    table, structure, y = grouped(0, "equal", planted=True)
    rng = np.random.default_rng(0)
    guests = RowStructure(4000, np.append(structure.groups, np.full(2400, 200)))
    matches = np.append(table["plan"] == "max", rng.random(2400) < 1 / 3)
    y = np.append(y, rng.random(2400) < np.where(matches[1600:], 0.85, 0.15))
    assert guests.evidence(y).sum() < 1.2 * 201
    assert guests.weights.sum() == pytest.approx(1600 + 40)
    low, high = guests.intervals(matches, y)
    assert 0.65 < low[0] < y[matches].mean() < high[0] < 0.95
