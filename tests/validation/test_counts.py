"""A table with counts gives what it would give written out in full."""

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl


def tallied(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(40, 150))
    table = pd.DataFrame(
        {
            "x": rng.normal(size=n).round(1),
            "size": rng.integers(0, 8, n),
            "kind": rng.choice(list("abcdefg"), n, p=[0.3, 0.3, 0.2, 0.1, 0.05, 0.03, 0.02]),
            "day": pd.Timestamp("2024") + pd.to_timedelta(rng.integers(0, 60, n), unit="D"),
        }
    )
    table = table.mask(rng.random(table.shape) < 0.05)
    chance = 0.2 + 0.4 * (table["x"] > 0) + 0.3 * (table["kind"] == "b")
    table["y"] = (rng.random(n) < chance) * 1
    counts = rng.geometric(0.15, n) - 1
    return table.assign(n=counts), table.loc[table.index.repeat(counts)]


@pytest.mark.parametrize("seed", range(16))
def test_the_patterns_are_those_of_the_expanded_table(seed):
    table, expanded = tallied(seed)
    limits = cl.Constraints("3%", min_growth=2, min_chi2=seed % 5, max_length=3)
    settings = [
        {},
        {"method": "frequency", "numeric": "intervals"},
        {"method": "width", "rare_share": 0.08},
        {"forced_levels": 2, "negation": False},
    ][seed % 4]
    options = {"constraints": limits, "binarizer": cl.Binarizer(**settings)} if seed < 12 else {}
    found = cl.find_patterns(table, "y", 1, counts="n", **options)
    expected = cl.find_patterns(expanded, "y", 1, **options)
    assert len(expected)
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())
    pd.testing.assert_frame_equal(
        cl.confirm(found, table.drop(columns="n"), "y", 1, counts=table["n"]),
        cl.confirm(expected, expanded, "y", 1, groups=False),
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_findings_are_those_of_the_expanded_table(seed):
    table, expanded = tallied(seed)
    expected = cl.key_findings(expanded, "y", 1, groups=False).to_frame()
    assert len(expected)
    pd.testing.assert_frame_equal(cl.key_findings(table, "y", 1, counts="n").to_frame(), expected)


def test_holding_out_shares_out_the_counts():
    table, expanded = tallied(0)
    search, held = cl.hold_out(table, "y", 1, counts="n")
    assert (
        search["n"].add(held["n"], fill_value=0).to_dict() == table["n"][table["n"] > 0].to_dict()
    )
    assert held["n"].sum() == len(cl.hold_out(expanded, "y", 1, groups=False)[1])


def test_shuffling_splits_each_count_between_the_classes():
    table = pd.DataFrame({"c": list("aabb"), "y": [1, 0, 1, 0], "n": [900, 100, 100, 900]})
    limits = cl.Constraints(min_growth=2)
    assert len(cl.find_patterns(table, "y", 1, limits, counts="n")) == 1
    assert cl.noise_check(table, "y", 1, limits, counts="n").counts == (0,) * 10
