"""What ``mine`` accepts, and the PatternSet that it returns."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from contrastlens import Binarizer, Constraints, mine
from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining import naming
from contrastlens.mining.engines import links
from contrastlens.mining.naming import respelled
from tests.mining import cases

X = pd.DataFrame({"a": [1, 1, 0, 0, 1], "b": [1, 0, 1, 0, 0], "c": [0, 1, 0, 0, 0]})
IS_TARGET = [1, 1, 0, 0, 0]
JUMPING = Constraints(max_negative=0)


def test_the_frame_has_names_and_measures():
    frame = mine(X, IS_TARGET, JUMPING).to_frame()
    assert frame["pattern"].tolist() == ["c", "a AND b"]
    assert frame.iloc[1, 1:].to_dict() == pytest.approx(
        {
            "length": 2,
            "positive_support": 1,
            "negative_support": 0,
            "confidence": 1,
            "growth_rate": math.inf,
            "lift": 2.5,
            "chi2": 1.875,
            "p_value": 0.170903520,
        }
    )


def test_the_empty_pattern_is_the_whole_answer_if_it_qualifies():
    found = mine(X, IS_TARGET, Constraints("50%", min_growth=0.5))
    assert found.itemsets() == [()]
    assert found.constraints == Constraints(1, min_growth=0.5)
    assert found.to_frame().iloc[0, :4].tolist() == ["(every row)", 0, 2, 3]


@pytest.mark.parametrize("engine", ["bitset", "links"])
def test_a_table_without_items_has_no_patterns(engine):
    found = mine(np.empty((5, 0)), IS_TARGET, JUMPING, engine=engine, shortest_first=True)
    assert (len(found), found.complete) == (0, True)


def test_take_accepts_positions_masks_and_slices():
    found = mine(*cases.dense_table(40, 10), JUMPING)
    itemsets = found.itemsets()
    assert found.take([5, 0, -1]).itemsets() == [itemsets[5], itemsets[0], itemsets[-1]]
    assert found.take(found.lengths == 4).itemsets() == [s for s in itemsets if len(s) == 4]
    assert found.take(slice(2, 4)).itemsets() == itemsets[2:4]
    assert found.take([]).to_frame().empty
    assert found.take([3]).positive_support == found.positive_support[3]
    assert found.itemset(-1) == itemsets[-1]
    with pytest.raises(IndexError):
        found.itemset(len(found))


def test_names_in_bulk_equal_names_one_by_one(monkeypatch):
    monkeypatch.setattr(naming, "_PATTERNS_PER_CHUNK", 50)
    conditions = [Condition(c, op, cut) for cut in (1.0, 2.0) for c in "xy" for op in ("<=", ">")]
    conditions.append(Condition("x", "not missing"))
    matrix = ItemMatrix.from_conditions(conditions, pd.DataFrame({"x": [0.0, 3], "y": [0.0, 3]}))
    itemsets = [np.flatnonzero(subset >> np.arange(9) & 1) for subset in range(2**9)]
    every_subset = replace(
        mine(matrix, [True, False], JUMPING),
        items=np.concatenate(itemsets).astype(np.int32),
        offsets=np.cumsum([0, *map(len, itemsets)]),
        positive_support=np.ones(2**9, dtype=int),
        negative_support=np.ones(2**9, dtype=int),
    )
    names = every_subset.to_frame()["pattern"].tolist()
    assert names == [every_subset.describe(index) for index in range(2**9)]
    assert "1 < x <= 2" in names


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"is_target": [1] * 5}, "no other rows"),
        ({"is_target": [0] * 5}, "no target rows"),
        ({"is_target": [1, 0]}, "each of the 5 rows"),
        ({"is_target": list("ababa")}, "only True and False"),
        ({"is_target": [1, 0, 2, 0, 0]}, "only True and False"),
        ({"is_target": pd.array([True, None, False, True, True])}, "only True and False"),
        ({"X": X * 2}, "only 0 and 1"),
        ({"constraints": {"min_support": 1}}, "constraints"),
        ({"engine": "fast"}, "engine"),
        ({"order": "random"}, "order"),
        ({"client": "a name"}, "distributed.Client"),
        ({"n_jobs": 0}, "n_jobs"),
        ({"max_patterns": 0}, "max_patterns"),
        ({"time_limit": -1}, "time_limit"),
        ({"require": [0]}, "groups"),
        ({"require": [[3]]}, "3 columns"),
    ],
)
def test_bad_input_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        mine(**{"X": X, "is_target": IS_TARGET, "constraints": JUMPING, **arguments})


def test_links_refuses_a_table_that_would_not_fit(monkeypatch):
    monkeypatch.setattr(links, "_MOST_CELLS", 5)
    with pytest.raises(InputError, match="use engine='bitset'"):
        mine(X, IS_TARGET, JUMPING, engine="links")


def test_a_notebook_shows_the_patterns_and_the_notes_as_text():
    found = mine(pd.DataFrame({"<b>": [1, 0]}), [True, False], JUMPING)
    page = replace(found, notes=("Left out: <i>.",))._repr_html_()
    assert "1 pattern, complete" in page
    assert "&lt;b&gt;" in page
    assert "Left out: &lt;i&gt;." in page


def test_merged_sets_print_alike_in_bulk_and_their_respellings_are_found():
    table = pd.DataFrame({"x": [*"abcd"] * 30, "y": [*"uuuuvvvv"] * 15})
    is_target = ((table["x"] == "d") & (table["y"] == "u")).to_numpy()
    found = mine(Binarizer(sets=True).fit_matrix(table, is_target), is_target, JUMPING)
    printed = found.to_frame()["pattern"]
    assert printed.tolist() == [found.describe(index) for index in range(len(found))]
    twins = respelled(found.matrix, found.items, found.offsets)
    assert printed.duplicated().any()
    assert sorted(printed[~twins]) == sorted(set(printed))
