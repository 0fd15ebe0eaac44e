"""Key findings on tables whose story is known."""

import threading
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.findings.engine import search
from tests.tables_for_tests import mixed_table, planted_table, select_by_print


def noisy(rows, seed=0, columns=6):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({f"n{i}": rng.normal(size=rows).round(2) for i in range(columns)})
    return rng, table.assign(**{f"c{i}": rng.choice(list("pqrs"), rows) for i in range(columns)})


def drawn(table, rng, rate):
    return table.assign(y=(rng.random(len(table)) < rate) * 1)


def patterns(found):
    return [frozenset(text.split(" AND ")) for text in found.to_frame()["pattern"]]


def one(*conditions):
    return frozenset(conditions)


@pytest.fixture(scope="module")
def story():
    """A broad driver, and a small group that is nearly pure."""
    rng, table = noisy(5000)
    table["plan"] = rng.choice(["monthly", "yearly"], 5000)
    table["calls"] = rng.integers(0, 10, 5000)
    table["region"] = rng.choice(list("ABCDE"), 5000)
    is_small = (table["calls"] > 7) & (table["region"] == "C")
    return drawn(table, rng, np.select([is_small, table["plan"] == "monthly"], [0.95, 0.4], 0.08))


def test_the_broad_driver_leads_and_the_small_pure_group_follows(story):
    found = cl.key_findings(story, "y", 1)
    assert patterns(found) == [one("plan = monthly"), one("calls > 7", "region = C")]
    assert "A further finding" in found.notes[0]
    assert patterns(cl.key_findings(story, "y", 1, size=1)) == [one("plan = monthly")]


def test_the_columns_that_matter_alone_have_their_rates(story):
    drivers = cl.key_findings(story, "y", 1).drivers
    assert {it.feature.name for it in drivers} == {"plan", "calls", "region"}
    by_plan = story.groupby("plan")["y"].mean()
    assert drivers[0].rates.set_index("value")["rate"].to_dict() == by_plan.to_dict()
    assert all(it.rates["rows"].sum() == len(story) for it in drivers)


def test_the_other_side_describes_the_rest(story):
    found = cl.key_findings(story, "y", 1, other_side=True)
    assert patterns(found)[0] == one("plan = yearly")
    assert found[0].positive_support == ((story["plan"] == "yearly") & (story["y"] == 0)).sum()
    assert "have y = 0" in str(found)


def test_columns_and_conditions_can_be_forbidden(story):
    assert patterns(cl.key_findings(story, "y", 1, forbid=["plan"])) == [
        one("calls > 7", "region = C")
    ]
    assert "region = C" not in str(cl.key_findings(story, "y", 1, forbid="region = C").to_frame())
    with pytest.raises(cl.InputError, match="did you mean 'plan'"):
        cl.key_findings(story, "y", 1, forbid=["Plan"])


def test_planted_conjunctions_come_without_padding():
    assert set(patterns(cl.key_findings(planted_table(0), "y", 1))) == {
        one("c0 = p", "c1 = q"),
        one("c2 = r", "c3 = s"),
    }


def test_columns_that_tell_nothing_alone_are_found_in_a_pair():
    rng, table = noisy(2000, columns=15)
    table["a"], table["b"] = rng.choice(["u", "v"], (2, 2000))
    found = cl.key_findings(drawn(table, rng, np.where(table["a"] != table["b"], 0.8, 0.2)), "y", 1)
    assert set(patterns(found)) == {one("a = u", "b = v"), one("a = v", "b = u")}


def test_noise_seldom_gives_a_finding():
    results = []
    for seed in range(30):
        rng, table = noisy(400, seed, columns=4)
        table["shop"] = rng.integers(0, 60, 400).astype(str)
        results.append(cl.key_findings(drawn(table, rng, 0.3), "y", 1))
    assert sum(len(found) > 0 for found in results) <= 2
    nothing = min(results, key=len)
    assert "Nothing stands out from chance" in nothing.notes[0]
    assert nothing.to_frame().shape == (0, 10) and nothing.matches(table).shape == (400, 0)


@pytest.mark.parametrize(("cut", "printed"), [(70, "70"), (70.37, "70.37")])
def test_a_cut_is_round_unless_that_makes_exceptions(cut, printed):
    rng, table = noisy(6000, columns=2)
    table["a"] = rng.integers(6800, 7300, 6000) / 100
    table["y"] = (table["a"] > cut) & (table["c0"] == "p")
    found = cl.key_findings(table, "y", True)
    assert patterns(found) == [one(f"a > {printed}", "c0 = p")]
    assert found[0].negative_support == 0 and ", all have y" in str(found)


def test_a_blurred_cut_is_round():
    rng, table = noisy(3000, columns=1)
    table["income"] = rng.uniform(0, 100_000, 3000).round(2)
    found = cl.key_findings(drawn(table, rng, np.where(table["income"] > 40_123, 0.5, 0.2)), "y", 1)
    assert patterns(found) == [one("income > 40000")]


def test_sets_orders_and_flags_read_as_a_person_says_them():
    rng, table = noisy(4000, columns=1)
    grades = ["school", "college", "bachelor", "master", "doctor"]
    table["education"] = pd.Categorical(rng.choice(grades, 4000), grades, ordered=True)
    table["hobby"] = rng.choice([f"h{i}" for i in range(12)], 4000)
    table["owns"] = rng.integers(0, 2, 4000)
    is_likely = (table["education"] >= "bachelor") & (table["owns"] == 1)
    rate = np.select([table["hobby"].isin(["h2", "h7"]), is_likely], [0.9, 0.6], 0.05)
    assert set(patterns(cl.key_findings(drawn(table, rng, rate), "y", 1))) == {
        one("hobby in {h2, h7}"),
        one("education >= bachelor", "owns = 1"),
    }


def test_hundreds_of_categories_keep_their_signal_under_a_short_label():
    rng = np.random.default_rng(0)
    branch = rng.integers(0, 300, 8000)
    table = drawn(
        pd.DataFrame({"branch": [f"B{it}" for it in branch]}), rng, 0.05 + 0.6 * (branch < 120)
    )
    found = cl.key_findings(table, "y", 1)
    assert set(found[0].conditions[0].values) == {f"B{it}" for it in range(120)}
    assert len(found.sentence(found[0])) < 120 and str(found[0]).count(",") == 119


def test_the_printed_rule_is_the_applied_rule_and_no_subset_is_as_pure():
    table = mixed_table(1500)
    found, is_bad = cl.key_findings(table, "outcome", "bad"), table["outcome"] == "bad"
    assert len(found) >= 3
    matches = found.matches(table[table.columns[::-1]].drop(columns="outcome"))
    for place, line in found.to_frame().iterrows():
        selected = select_by_print(line["pattern"], table)
        assert (selected == matches[:, place]).all()
        assert line["positive_support"] == (selected & is_bad).sum()
        assert line["negative_support"] == (selected & ~is_bad).sum()
        assert line["low"] < line["confidence"] <= line["high"]
        assert line["coverage"] == matches[is_bad, : place + 1].any(axis=1).mean()
        conditions = found[place].conditions
        for size in range(1, len(conditions)):
            for subset in combinations(conditions, size):
                rows = cl.inspect_pattern(subset, table, "outcome", "bad").mask
                assert is_bad[rows].mean() < line["confidence"]


def test_counts_give_the_findings_of_the_expanded_table(story):
    columns = ["plan", "calls", "region", "c0", "y"]
    counted = story.groupby(columns).size().rename("count").reset_index()
    pd.testing.assert_frame_equal(
        cl.key_findings(counted, "y", 1, counts="count").to_frame(),
        cl.key_findings(story[columns], "y", 1, groups=False).to_frame(),
    )


def test_luck_counts_customers_not_rows():
    rng, customers = noisy(150)
    customers["who"] = range(150)
    visits = rng.integers(2, 30, 150)
    tossed = drawn(customers, rng, 0.4).loc[np.repeat(range(150), visits)]
    assert len(cl.key_findings(tossed, "y", 1, groups=False))
    assert not len(cl.key_findings(tossed, "y", 1, groups="who"))
    real = drawn(customers, rng, np.where(customers["c0"] == "p", 0.95, 0.15))
    found = cl.key_findings(real.loc[np.repeat(range(150), visits)], "y", 1, groups="who")
    assert patterns(found) == [one("c0 = p")]
    assert found.to_frame()["groups"][0] == (customers["c0"] == "p").sum()


def test_a_sampled_search_counts_all_rows(story, monkeypatch):
    whole = cl.key_findings(story, "y", 1).to_frame()
    monkeypatch.setattr(search, "_MOST_ROWS", 1500)
    monkeypatch.setattr(search, "_MOST_AXES", 5)
    pd.testing.assert_frame_equal(cl.key_findings(story, "y", 1).to_frame(), whole)


def test_a_sampled_row_is_one_row_of_evidence(monkeypatch):
    monkeypatch.setattr(search, "_MOST_ROWS", 300)
    rng, table = noisy(6000)
    assert not len(cl.key_findings(drawn(table, rng, 0.3), "y", 1))


def test_progress_rises_and_a_search_can_be_stopped(story):
    reports, stop = [], threading.Event()
    cl.key_findings(story, "y", 1, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert len(fractions) > 5 and fractions == sorted(fractions) and fractions[-1] <= 1
    with pytest.raises(cl.Stopped):
        cl.key_findings(story, "y", 1, progress=lambda _: stop.set(), cancel=stop)


@pytest.mark.parametrize("size", [0, 2.5, "3"])
def test_a_bad_size_is_named(story, size):
    with pytest.raises(cl.InputError, match="number of findings"):
        cl.key_findings(story, "y", 1, size)


@pytest.mark.parametrize("cells", [[1, 1, 1, 1], [1.5, np.inf, np.nan, -np.inf], [None] * 4])
def test_a_tiny_or_empty_column_gives_no_finding(cells):
    assert not len(cl.key_findings(pd.DataFrame({"x": cells, "y": [0, 1, 0, 1]}), "y", 1))


def test_a_notebook_shows_users_text_as_text():
    rng, table = noisy(600, columns=1)
    table = drawn(table, rng, np.where(table["c0"] == "p", 0.8, 0.2)).rename(columns={"c0": "<b>"})
    assert "Where &lt;b&gt; is “p”" in cl.key_findings(table, "y", 1)._repr_html_()


@pytest.mark.parametrize(
    ("file", "target", "wanted"),
    [
        ("main_driver_hidden.csv", "fraud", [{"hobby in {h1, h2}"}, {"damage = major"}]),
        ("exact_rule.csv", "y", [{"a > 70", "c = u"}]),
        ("zero_patterns.csv.gz", "back", [{"stays > 0"}, {"stays > 1"}]),
        ("leak_one_line.csv", "canceled", [{"deposit = none"}]),
        ("ordered.csv", "left", [{"fair_price <= Disagree", "age_band >= 45-54"}]),
        ("two_dates.csv", "missed", [{"days from booked to visit > 20"}]),
        ("multi_select.csv", "returned", [{"bought includes Toys"}]),
        ("durations.csv", "y", [{"wait > 30 days"}]),
        ("oversampled.csv", "y", []),
    ],
)
def test_reference_cases(data_dir, file, target, wanted):
    table = cl.read_table(data_dir / "cases" / file).frame
    found = cl.key_findings(table, target, "yes" if "yes" in set(table[target]) else 1)
    assert patterns(found) == wanted


def test_tic_tac_toe_gives_the_eight_lines(samples):
    boards = cl.read_table(samples / "tic_tac_toe.csv").frame
    grid = np.array(boards.columns[:9]).reshape(3, 3)
    lines = [*grid, *grid.T, grid.diagonal(), grid[::-1].diagonal()]
    found = cl.key_findings(boards, "outcome", "x wins", size=8)
    assert set(patterns(found)) == {one(*(f"{it} = x" for it in line)) for line in lines}


def test_conditions_that_tell_nothing_until_three_are_combined_are_found():
    rng, table = noisy(3000, columns=8)
    table["a"], table["b"], table["c"] = bits = rng.integers(0, 2, (3, 3000))
    found = cl.key_findings(drawn(table, rng, 0.2 + 0.6 * (bits.sum(axis=0) % 2)), "y", 1)
    odd = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)]
    assert set(patterns(found)) == {one(f"a = {a}", f"b = {b}", f"c = {c}") for a, b, c in odd}


@pytest.mark.parametrize(
    ("cells", "raised", "wanted"),
    [
        (range(24), [7, 8, 9, 16, 17, 18], {"6 < x <= 9", "15 < x <= 18"}),
        (range(1, 8), [4], {"x = 4"}),
        ([*range(0, 100, 10), np.inf], [np.inf], {"x > 100"}),
    ],
)
def test_peaks_single_values_and_infinity_are_named_as_they_are(cells, raised, wanted):
    rng, table = noisy(2400, columns=2)
    table["x"] = rng.choice(cells, 2400)
    table = drawn(table, rng, np.where(table["x"].isin(raised), 0.7, 0.1))
    assert set(map(str, cl.key_findings(table, "y", 1))) == wanted


def test_a_range_is_one_of_three_conditions():
    rng, table = noisy(8000, columns=3)
    table["age"] = rng.integers(20, 70, 8000)
    is_likely = table["age"].between(31, 45) & (table["c0"] == "p") & (table["n0"] > 0)
    found = cl.key_findings(drawn(table, rng, np.where(is_likely, 0.9, 0.1)), "y", 1)
    assert patterns(found) == [one("30 < age <= 45", "c0 = p", "n0 > 0")]


def test_twin_columns_tell_one_story_and_can_stand_in():
    rng, table = noisy(4000, columns=2)
    table["days"] = rng.integers(0, 3650, 4000)
    table["years"] = table["days"] // 365
    lateness = rng.normal(size=4000)
    for month in range(5):
        table[f"late_{month}"] = (lateness + 0.4 * rng.normal(size=4000) > 1) * 1
    rate = np.select([lateness > 1, table["years"] <= 2], [0.8, 0.45], 0.05)
    found = cl.key_findings(drawn(table, rng, rate), "y", 1)
    columns = sorted(it.column for finding in found for it in finding.conditions)
    assert [name.partition("_")[0] for name in columns] == ["late", "years"]
    stand_ins = [it for finding in found for each in finding.stand_ins.values() for it in each]
    assert "days" in [it.column for it in stand_ins]


def test_a_small_effect_on_many_rows_is_called_that():
    table = pd.DataFrame({"arm": list("AABB"), "y": [1, 0, 1, 0]})
    found = cl.key_findings(table, "y", 1, counts=[20_000, 180_000, 21_600, 178_400])
    assert found.sentence(found[0]) == (
        "Where arm is “B”, 10.8% have y = 1 (10.0% elsewhere): real but small."
    )


@pytest.mark.parametrize("position", [0, 777, 2999])
def test_a_sample_keeps_a_row_that_counts_for_half_the_class(position, monkeypatch):
    monkeypatch.setattr(search, "_MOST_ROWS", 500)
    rng, table = noisy(3000, columns=1)
    table = drawn(table, rng, 0.3).assign(n=1, kind="usual")
    table.loc[position, ["y", "n", "kind"]] = 1, 900, "bulk"
    assert cl.key_findings(table, "y", 1, counts="n")[0].mask[position]


def test_what_each_finding_adds_is_said(story):
    found = cl.key_findings(story, "y", 1)
    is_class, matches = story["y"] == 1, found.matches(story)
    added = (matches[:, 1] & ~matches[:, 0])[is_class].mean()
    assert f"(adds {added:.1%})" in found.evidence(found[1])
    assert found.sentence(found[0]).startswith("Where plan is “monthly”, 4")


@pytest.mark.parametrize(
    ("file", "target", "wanted"),
    [
        ("two_peaks.csv", "y", {"6 < hour <= 9", "15 < hour <= 18"}),
        ("two_unranked.csv", "y", {"sat = Don't know", "sat = Refused"}),
        ("twin_columns.csv", "churn", {"tenure_years <= 3"}),
        ("filled_in_tags.csv", "treated", {"diagnoses is not missing"}),
        ("one_value_as_range.csv", "severe", {"UTYP1 = 4"}),
        ("filled_in_number.csv", "won", {"seats > 60"}),
        ("range_leak.csv", "state", {"variability > 70"}),
        ("near_leak.csv", "returned_in_2y", {"prior > 2"}),
    ],
)
def test_reference_shapes(data_dir, file, target, wanted):
    table = cl.read_table(data_dir / "cases" / file).frame
    assert set(map(str, cl.key_findings(table, target, "yes"))) == wanted


def test_a_scale_may_lack_some_of_its_steps():
    rng, table = noisy(1500, columns=1)
    steps = ["none", "low", "fair", "high", "top"]
    table["level"] = pd.Categorical(rng.choice(["low", "high", "top"], 1500), steps, ordered=True)
    found = cl.key_findings(drawn(table, rng, np.where(table["level"] == "top", 0.7, 0.1)), "y", 1)
    assert patterns(found) == [one("level = top")]
    assert found.drivers[0].rates["value"].tolist() == ["low", "high", "top"]


def test_two_findings_that_cut_one_column_alike_name_one_round_number():
    rng, table = noisy(8000, columns=2)
    table["hour"] = rng.uniform(10, 22, 8000).round(3)
    is_likely = (table["hour"] > 15.995) & ((table["c0"] == "p") | (table["c1"] == "q"))
    found = cl.key_findings(drawn(table, rng, np.where(is_likely, 0.5, 0.1)), "y", 1)
    assert set(patterns(found)) == {one("hour > 16", "c0 = p"), one("hour > 16", "c1 = q")}


def test_a_cut_reads_in_its_columns_unit():
    rng, table = noisy(600, columns=1)
    sizes = rng.integers(1, 20, 600) * 100
    table["size"] = [f"{it} MB" if it < 1000 else f"{it / 1000} GB" for it in sizes]
    text = drawn(table, rng, np.where(sizes > 500, 0.7, 0.1)).to_csv(index=False)
    found = cl.key_findings(cl.read_table(text.encode()).frame, "y", 1)
    assert found.sentence(found[0]).startswith("Where size is above 0.5 GB")
