import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, chi2_contingency, fisher_exact

import contrastlens as cl
from contrastlens import Condition, Constraints
from contrastlens.findings import browse
from contrastlens.items.matrix import pack
from contrastlens.mining.suggesting import picking
from tests.tables_for_tests import mixed_table, planted_table, select_by_print

LIMITS = Constraints(min_support=15, min_growth=2, max_length=3)


@pytest.fixture(scope="module")
def table():
    return mixed_table()


@pytest.fixture(scope="module")
def patterns(table):
    return cl.find_patterns(table, "outcome", "bad", LIMITS)


def row_sets(patterns):
    return [set(np.flatnonzero(patterns.matrix.matches(items))) for items in patterns.itemsets()]


@pytest.mark.parametrize("negation", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_planted_patterns_lead_the_shortlist_and_are_confirmed(seed, negation):
    search, held = cl.hold_out(planted_table(seed), "y", 1)
    found = cl.find_patterns(search, "y", 1, Constraints(20, min_growth=1, max_length=3), negation)
    chosen = cl.shortlist(found)
    assert len(found) > 2
    assert set(chosen.to_frame()["pattern"][:2]) == {"c0 = p AND c1 = q", "c2 = r AND c3 = s"}
    assert cl.confirm(found, held, "y", 1)["confirmed"][chosen.positions[:2]].all()


def test_shuffled_labels_rarely_confirm_anything():
    table, runs_that_confirm = planted_table(0, rows=500).drop(columns="size"), 0
    for seed in range(100):
        shuffled = table.assign(y=np.random.default_rng(seed).permutation(table["y"].to_numpy()))
        search, held = cl.hold_out(shuffled, "y", 1, random_state=seed)
        found = cl.find_patterns(search, "y", 1, Constraints(6, min_growth=0.5, max_length=2))
        assert len(found)
        runs_that_confirm += cl.confirm(found, held, "y", 1)["confirmed"].any()
    assert runs_that_confirm <= 5


def gain(inside, among, is_target):
    """Half the G statistic of these rows against the rest of ``among``, if they are purer."""
    parts = [list(inside), list(among - inside)]
    counts = [[is_target[rows].sum(), (~is_target[rows]).sum()] for rows in parts]
    if counts[0][0] * counts[1][1] <= counts[0][1] * counts[1][0]:
        return 0
    return chi2_contingency(counts, correction=False, lambda_=0).statistic / 2


@pytest.mark.parametrize("limits", [LIMITS, Constraints(10, max_negative=3, max_length=3)])
def test_the_shortlist_is_the_plain_greedy_choice_among_unpadded_patterns(table, limits):
    patterns = cl.find_patterns(
        table, "outcome", "bad", limits, binarizer=cl.Binarizer(forced_levels=2)
    )
    covers, chosen, y = row_sets(patterns), cl.shortlist(patterns), patterns.is_target
    left, luck = set(range(len(y))), np.log(patterns.matrix.n_items)

    def is_padded(i):
        items, price = set(patterns.itemset(i)), max(luck, 0.05 * gain(covers[i], left, y))
        wider = (set(np.flatnonzero(patterns.matrix.matches(items - {it}))) for it in items)
        is_lucky = gain(covers[i], left, y) < len(items) * luck
        return is_lucky or any(gain(covers[i], rows, y) < price for rows in wider)

    def merit(i):
        new = covers[i] & left
        if gain(new, left, y) < luck / 2:
            return 0
        own, of_new, of_left = (y[list(rows)].mean() for rows in (covers[i], new, left))
        return y[list(new)].sum() * min(own - y.mean(), of_new - of_left) ** 1.5

    free = set(range(len(patterns)))
    padded = set(filter(is_padded, free))
    assert len(chosen) > 1 and padded and not chosen.is_padded
    for pick in zip(chosen.positions, chosen.added, map(set, chosen.similar), strict=True):
        best = max(sorted(free - padded), key=merit)
        rows = covers[best]
        near = {i for i in free if len(covers[i] & rows) / len(covers[i] | rows) >= 0.8}
        assert pick == (best, y[list(rows & left)].sum(), near - {best})
        free -= near
        left -= rows
    assert not any(map(merit, free - padded))
    assert chosen.coverage[-1] == pytest.approx(1 - y[list(left)].sum() / y.sum())


def test_padded_patterns_are_listed_and_flagged_if_there_are_no_others():
    random = np.random.default_rng(0)
    X = random.random((2000, 12)) < 0.5
    is_target = random.random(2000) < np.where(X[:, 0], 0.6, 0.1)
    just_above = is_target[X[:, 0]].sum() / (~is_target)[X[:, 0]].sum() + 0.01
    chosen = cl.shortlist(cl.mine(X, is_target, Constraints(50, None, just_above, max_length=2)))
    assert chosen.is_padded and (chosen.patterns.lengths == 2).all() and len(chosen)


def test_the_shortlist_is_the_same_however_many_patterns_are_counted_at_once(table, monkeypatch):
    loose = Constraints(min_support=3, min_growth=4, max_length=4)
    many = cl.find_patterns(table, "outcome", "bad", loose, binarizer=cl.Binarizer(forced_levels=4))
    monkeypatch.setattr(picking, "_FIRST_BATCH", len(many))
    at_once = cl.shortlist(many).positions.tolist()
    monkeypatch.setattr(picking, "_FIRST_BATCH", 4)
    monkeypatch.setattr(picking, "_SAMPLE_ABOVE_BAR", 2)
    assert len(many) > 100 and len(at_once) > 1
    assert cl.shortlist(many).positions.tolist() == at_once


def test_an_empty_result_has_an_empty_shortlist_and_summary(table):
    nothing = cl.find_patterns(table, "outcome", "bad", Constraints("100%", max_negative=0))
    assert len(cl.shortlist(nothing).to_frame()) == len(cl.column_usage(nothing)) == 0
    assert len(cl.confirm(nothing, table, "outcome", "bad")) == 0
    assert cl.uncovered(nothing).sum() == nothing.n_positive


def test_hold_out_is_stratified_and_disjoint(table):
    search, held = cl.hold_out(table, "outcome", "bad", 0.25)
    assert sorted([*search.index, *held.index]) == list(table.index)
    expected = (table["outcome"].value_counts() / 4).round()
    assert held["outcome"].value_counts().to_dict() == expected.to_dict()


def test_held_out_figures_agree_with_scipy(table):
    search, held = cl.hold_out(table, "outcome", "bad")
    found = cl.find_patterns(search, "outcome", "bad", LIMITS)
    checks, is_bad = cl.confirm(found, held, "outcome", "bad"), held["outcome"] == "bad"
    p_values = []
    for text, check in zip(found.to_frame()["pattern"], checks.itertuples(), strict=True):
        rows = select_by_print(text, held)
        p, n = (rows & is_bad).sum(), (rows & ~is_bad).sum()
        assert (check.held_out_positive, check.held_out_negative) == (p, n)
        interval = binomtest(p, p + n).proportion_ci(method="wilson")
        assert (check.held_out_low, check.held_out_high) == pytest.approx(tuple(interval))
        counts = [[p, n], [is_bad.sum() - p, (~is_bad).sum() - n]]
        p_values.append(fisher_exact(counts, alternative="greater").pvalue)
    ascending = sorted(p_values)
    holm = [
        min(1, max(q * (len(ascending) - i) for i, q in enumerate(ascending) if q <= own))
        for own in p_values
    ]
    assert checks["corrected_p_value"].tolist() == pytest.approx(holm, rel=1e-6)


def test_the_noise_check_counts_what_shuffled_labels_give(table):
    limits = Constraints(3, min_growth=1.5, max_length=2)
    check = cl.noise_check(table, "outcome", "bad", limits, rounds=3)
    generator = np.random.RandomState(0)
    shuffles = [
        table.assign(outcome=generator.permutation(table["outcome"].to_numpy())) for _ in range(3)
    ]
    assert check.counts == tuple(
        len(cl.find_patterns(t, "outcome", "bad", limits)) for t in shuffles
    )
    assert sum(check.counts) > 0
    with pytest.raises(cl.Stopped):
        cl.noise_check(table, "outcome", "bad", limits, cancel=lambda: True)


def test_inspection_of_a_pattern_composed_by_hand():
    table = pd.DataFrame(
        {
            "a": list("xxxxyy"),
            "b": [1, 2, 3, 9, 1, 9],
            "t": ["hit", "hit", "miss", "miss", "miss", "hit"],
        }
    )
    seen = cl.inspect_pattern(
        [Condition("a", "=", "x"), Condition("b", "<=", 3)], table, "t", "hit"
    )
    assert str(seen).startswith("In 3 rows, a is “x” and b is at most 3. Of these, 2 (67%) are")
    assert seen.exceptions().index.tolist() == [2]
    numbers = ["dropped", "positive_support", "negative_support"]
    assert seen.without_each()[numbers].to_numpy().tolist() == [["a = x", 2, 2], ["b <= 3", 2, 2]]
    assert seen.path()[numbers].to_numpy().tolist() == [["a = x", 2, 2], ["b <= 3", 3, 3]]


def test_inspection_and_browsing_with_counts_are_those_of_the_expanded_table(table):
    counts = np.random.default_rng(0).integers(1, 5, len(table))
    expanded = table.iloc[np.repeat(np.arange(len(table)), counts)]
    views = []
    for frame, weights in ((table, counts), (expanded, None)):
        found = cl.find_patterns(frame, "outcome", "bad", LIMITS, counts=weights)
        pattern = cl.conditions_of(found, len(found) - 1)
        seen = cl.inspect_pattern(pattern, frame, "outcome", "bad", counts=weights)
        tables = [seen.path(), seen.without_each(), seen.overlapping(found)]
        missed = found.matrix.support(pack(cl.uncovered(found)))
        views.append([str(seen), missed, *(it.to_dict() for it in tables)])
    assert views[0] == views[1]


def test_overlapping_patterns_are_the_nearest_by_rows(table, patterns):
    covers = row_sets(patterns)
    own = covers.pop(5)
    expected = sorted((len(own & rows) / len(own | rows) for rows in covers), reverse=True)[:4]
    seen = cl.inspect_pattern(cl.conditions_of(patterns, 5), table, "outcome", "bad")
    assert seen.overlapping(patterns, 4)["overlap"].tolist() == pytest.approx(expected)


def test_column_usage_uncovered_rows_filters_and_sorting(patterns):
    columns = [{c.column for c in cl.conditions_of(patterns, i)} for i in range(len(patterns))]
    for name, used, _ in cl.column_usage(patterns).to_numpy():
        assert used == sum(name in own for own in columns)
    few = patterns.take([0, 3])
    missed = set(np.flatnonzero(patterns.is_target)).difference(*row_sets(few))
    assert set(np.flatnonzero(cl.uncovered(few))) == missed
    kept = browse.filter_patterns(patterns, ["band"], ["flag = 1"], [2, 3])
    flag = patterns.matrix.labels.index("flag = 1")
    expected = [
        "band" in own and flag in its for own, its in zip(columns, patterns.itemsets(), strict=True)
    ]
    assert kept.tolist() == expected and kept.any()
    for key in browse.SORT_KEYS:
        values = patterns.to_frame()[key][
            browse.sort_patterns(patterns, np.arange(len(patterns)), key)
        ]
        is_ascending = key in ("negative_support", "length")
        assert values.is_monotonic_increasing if is_ascending else values.is_monotonic_decreasing


def test_columns_and_items_can_be_required_or_forbidden(table):
    def columns_of(**scope):
        found = cl.find_patterns(table, "outcome", "bad", LIMITS, **scope)
        assert len(found)
        return [cl.conditions_of(found, i) for i in range(len(found))]

    own = Condition("huge", ">", 1e12 + 0.123)
    assert all(own in pattern for pattern in columns_of(require=[own]))
    assert all(any(c.column == "when" for c in it) for it in columns_of(require=["when"]))
    allowed = {c for pattern in columns_of(forbid=["tiny", "flag = 1"]) for c in pattern}
    assert not any(c.column == "tiny" or str(c) == "flag = 1" for c in allowed)
    with pytest.raises(cl.InputError, match="neither a column nor an item"):
        columns_of(forbid=["flag == 1"])
    with pytest.raises(cl.InputError, match="forbidden too"):
        columns_of(require=["flag = 1"], forbid=["flag"])
