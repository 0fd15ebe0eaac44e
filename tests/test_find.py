"""What find_patterns says about the columns that it does not use."""

import pandas as pd
import pytest

import contrastlens as cl
from benchmarks.grouped_tables import customers


def test_columns_that_are_left_out_are_named():
    patterns = cl.find_patterns(customers(0, planted=True).assign(shop="a"), "churn", "yes")
    assert "'customer_id' is left out" in repr(patterns) and "'shop' is left out" in repr(patterns)


def test_no_patterns_for_want_of_columns_is_warned_of():
    table = pd.DataFrame({"x": ["?", *range(99)], "y": [0] * 50 + [1] * 50})
    with pytest.warns(UserWarning, match="'x' is left out"):
        assert not len(cl.find_patterns(table, "y", 1, cl.Constraints(min_growth=9)))
    assert cl.find_patterns(table, "y", 1).to_frame()["positive_support"].max() == 50


def test_only_a_first_look_sets_a_leak_aside():
    table = customers(0, planted=True).assign(left=lambda it: it["churn"])

    def uses_leak(*limits, **options):
        patterns = cl.find_patterns(table, "churn", "yes", *limits, **options)
        return patterns.to_frame()["pattern"].str.contains("left").any()

    with pytest.warns(UserWarning, match="'left'.*set aside"):
        assert not uses_leak()
    assert uses_leak(allow=["left"]) and uses_leak(cl.Constraints(min_growth=9, max_length=1))


def test_a_first_look_takes_choices_and_columns_named_by_number():
    table = customers(0, planted=True).set_axis(range(8), axis=1)
    patterns = cl.find_patterns(table, 7, "yes", forbid=[5], require=4)
    assert len(patterns) and "5" not in {it.column for it in patterns.matrix.conditions}
    assert patterns.to_frame()["pattern"].str.contains("4").all()
