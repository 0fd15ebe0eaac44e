"""Differences between two sides, on tables whose story is known."""

import threading

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from tests.findings.test_key_findings import drawn, noisy, one, patterns


def trial(rows=6000, seed=0):
    rng, table = noisy(rows, seed, columns=3)
    table["arm"] = rng.choice(["A", "B"], rows)
    return rng, table, (table["arm"] == "B").to_numpy()


def compare(table, **more):
    return cl.key_differences(table, "y", 1, by="arm", **more)


@pytest.fixture(scope="module")
def helped():
    """Two groups that overlap are helped, and a third is likely on both sides."""
    rng, table, treated = trial(12_000)
    lift = 0.3 * (table["c0"] == "p") + 0.3 * (table["n0"] > 1)
    return drawn(table, rng, 0.05 + 0.3 * (table["c1"] == "q") + lift * treated)


def test_the_helped_groups_are_found_with_both_sides_figures(helped):
    found = compare(helped)
    assert set(patterns(found)) == {one("c0 = p"), one("n0 > 1")}
    for line, rows in zip(found.to_frame().itertuples(), found.matches(helped).T, strict=True):
        by_arm = helped[rows].groupby("arm")["y"]
        assert [line.rows_a, line.rows_b] == by_arm.size().tolist()
        assert [line.value_a, line.value_b] == pytest.approx(by_arm.mean().tolist())
        assert line.high - line.difference == pytest.approx(1.96 * np.hypot(*by_arm.sem()), 0.01)


def test_the_waterfall_adds_up_although_findings_overlap(helped):
    found, (first, second) = compare(helped), helped.groupby("arm")["y"].mean()
    assert found.matches(helped).all(axis=1).any()
    assert first + sum(it.value for it in found.waterfall()) == pytest.approx(second, abs=1e-12)
    assert abs(found.mix) < 0.01 and found.rate == pytest.approx(second - first, abs=0.01)


def test_a_cause_is_claimed_only_if_the_sides_are_random(helped):
    assert "causes" not in str(compare(helped))
    assert "“arm = B” causes it" in str(compare(helped, randomized=True))
    tilted = helped[(helped["arm"] == "A") | (helped["c2"] != "r") | (helped.index % 2 == 0)]
    said = str(compare(tilted, randomized=True))
    assert "differ in 'c2' by more than a random assignment" in said and "causes it" not in said


@pytest.mark.parametrize("effect", [0, 0.2])
def test_an_even_difference_gives_no_finding(effect):
    for seed in range(5):
        rng, table, treated = trial(3000, seed)
        found = compare(drawn(table, rng, 0.1 + 0.4 * (table["c0"] == "p") + effect * treated))
        assert not len(found) and "the same everywhere" in str(found)
        assert found.to_frame().shape == (0, 11)


def test_a_group_that_grew_at_a_steady_rate_is_mix():
    rng, table, _ = trial()
    is_risky = (table["c0"] == "p") & (table["n0"] > 0)
    table["arm"] = np.where(rng.random(6000) < 0.3 + 0.5 * is_risky, "B", "A")
    found = compare(drawn(table, rng, 0.1 + 0.5 * is_risky))
    assert not len(found) and abs(found.rate) < 0.02 < 0.08 < found.mix
    assert "n0 is above 0" in found.summary() and "grew from" in found.summary()


def test_the_whole_can_move_against_every_part():
    cells = [
        ("A", "mild", 900, 0.2),
        ("A", "grave", 100, 0.7),
        ("B", "mild", 200, 0.1),
        ("B", "grave", 800, 0.55),
    ]
    lines = [
        (arm, case, y, round(n * (p if y else 1 - p))) for arm, case, n, p in cells for y in (0, 1)
    ]
    found = compare(pd.DataFrame(lines, columns=["arm", "case", "y", "n"]), counts="n")
    assert found.difference == pytest.approx(0.21) and found.rate < -0.1
    assert "The whole moves against every part: in each case" in found.summary()


@pytest.mark.parametrize(("early", "share"), [(0, 1), (0, 0.85), (0.1, 0.9)])
def test_a_version_that_replaces_another_is_no_cause(early, share):
    rng, table, later = trial()
    table["version"] = np.where(rng.random(6000) < np.where(later, share, early), "v2", "v1")
    found = compare(drawn(table, rng, 0.1 + 0.3 * (later & (table["c0"] == "p"))))
    assert patterns(found) == [one("c0 = p")] and abs(found.mix) < 0.01
    assert ("merely changes with the side: 'version'" in str(found)) == (share == 1)


def test_a_group_on_one_side_only_is_named():
    rng, table, later = trial()
    table["shop"] = np.where(later & (rng.random(6000) < 0.2), "new", table["c0"])
    found = compare(drawn(table, rng, np.where(table["shop"] == "new", 0.6, 0.2)))
    assert not len(found) and found.mix == pytest.approx(0.08, abs=0.015)
    assert "Only “arm = B” has rows where shop is “new” (" in str(found)


def test_amounts_differ_in_their_units_and_a_small_gap_is_called_that():
    rng, table, later = trial(40_000)
    table["y"] = rng.normal(100, 30, 40_000) + 1.5 * later
    assert "real but small" in cl.key_differences(table, "y", by="arm").summary()
    table["y"] -= 25 * (later & (table["c0"] == "p"))
    found = cl.key_differences(table, "y", by="arm")
    assert patterns(found) == [one("c0 = p")]
    assert found.to_frame()["difference"][0] == pytest.approx(-23.5, abs=1.5)


def test_the_date_is_where_the_outcome_moved_and_its_choice_is_paid_for():
    rng, table, _ = trial(3000)
    table["day"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 100, 3000), "D")
    moved = drawn(table, rng, np.where(table["day"] > "2024-03-10", 0.7, 0.2))
    assert "“after 2024-03-10”" in cl.key_differences(moved, "y", 1, by="day").summary()
    claims = [
        cl.key_differences(drawn(table[["day", "c0"]], rng, 0.3), "y", 1, by="day").interval
        for _ in range(20)
    ]
    assert sum(low * high > 0 for low, high in claims) <= 1


def test_rows_of_one_person_count_once():
    rng, people, _ = trial(200)
    visits = drawn(people, rng, 0.4).assign(who=range(200)).loc[np.repeat(range(200), 15)]
    grouped, alone = compare(visits, groups="who"), compare(drawn(people, rng, 0.4))
    assert not len(grouped) and len(compare(visits, groups=False))
    assert np.ptp(grouped.interval) == pytest.approx(np.ptp(alone.interval), rel=0.1)


@pytest.mark.parametrize(
    ("sides", "said"),
    [(("A", "A"), "rows in common"), (("A", "C"), "no value 'C'"), ("A", "exactly two")],
)
def test_sides_that_are_equal_or_empty_are_refused(helped, sides, said):
    with pytest.raises(cl.InputError, match=said):
        compare(helped, sides=sides)


def test_progress_rises_and_a_search_can_be_stopped(helped):
    reports, stop = [], threading.Event()
    compare(helped, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert len(fractions) > 5 and fractions == sorted(fractions) and fractions[-1] <= 1
    with pytest.raises(cl.Stopped):
        compare(helped, progress=lambda _: stop.set(), cancel=stop)


def test_events_among_trials_point_to_their_cell():
    cells = pd.MultiIndex.from_product([["old", "new"], list("uvw"), list("xyz"), list("st")])
    table = cells.to_frame(index=False, name=["period", "cdn", "rate", "device"]).assign(plays=2000)
    is_hit = (table["period"] == "new") & (table["cdn"] == "v") & (table["rate"] == "z")
    table["stalls"] = np.random.default_rng(0).binomial(2000, np.where(is_hit, 0.2, 0.02))
    found = cl.key_differences(table, "stalls", per="plays", by="period", sides=("old", "new"))
    assert patterns(found) == [one("cdn = v", "rate = z")]


def test_reference_cases(data_dir):
    uplift, mix = (
        cl.read_table(data_dir / "cases" / f"{it}.csv").frame for it in ("uplift", "mix_only")
    )
    found = cl.key_differences(uplift, "converted", "yes", by="arm")
    assert "+8.5 points" in str(found) and "-6.4 points where device is “desktop”" in str(found)
    found = cl.key_differences(mix, "orders", per="visits", by="quarter")
    assert not len(found) and found.rate == pytest.approx(0, abs=1e-6)
    assert "All of it is mix" in str(found) and "channel is “social”" in str(found)


def test_a_side_with_nothing_to_divide_by_is_refused():
    table = pd.DataFrame(
        {"arm": list("AABB"), "x": list("uvuv"), "y": [0, 0, 1, 2], "n": [0, 0, 5, 6]}
    )
    with pytest.raises(cl.InputError, match="'n' is 0 in every row of “arm = A”"):
        cl.key_differences(table, "y", per="n", by="arm")
