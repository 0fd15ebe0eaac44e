"""Sets, orders, derived columns, round cuts and weights."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn import config_context

from contrastlens import Binarizer, Condition, Constraints, InputError, find_patterns
from contrastlens.items.conditions import describe, describe_briefly, describe_in_words
from contrastlens.items.cuts import Tally
from contrastlens.items.features import usable_features
from contrastlens.items.matrix import ItemMatrix
from contrastlens.items.rounding import round_cuts
from contrastlens.items.sets import category_sets
from contrastlens.items.settings import RICH_ITEMS
from contrastlens.names import PlainNames
from tests.schema.tables import RATINGS, table_of_every_kind


def items(frame, y, **settings):
    fitted = Binarizer(**{**RICH_ITEMS, **settings}).fit(frame, y)
    return {str(item): item for item in fitted.conditions_}


def test_ordered_categories_give_bounds_which_join_into_a_range():
    views = pd.Series([*RATINGS, "Don't know", None] * 6)
    found = items(views.to_frame("view"), views.isin(RATINGS[3:]))
    low, high = found["view >= Disagree"], found["view <= Agree"]
    assert low.matches(views).tolist()[:7] == [0, 1, 1, 1, 1, 0, 0]
    assert describe([low, high]) == "Disagree <= view <= Agree"
    assert low.in_words(PlainNames(columns={"view": "Q1"})) == "Q1 is “Disagree” or higher"
    assert "view = Don't know" in found


def test_several_exclusions_read_as_one_condition():
    days = pd.DataFrame({"day": ["mon", "tue", "wed", "thu", "fri"] * 10})
    found = items(days, np.arange(50) < 25)
    but = [found[f"day != {day}"] for day in ("thu", "mon", "wed", "tue")]
    assert describe(but[:2]) == "day not in {mon, thu}"
    assert describe(but[:3]) == "day in {tue, fri}"
    assert describe_in_words(but[:3]) == "day is “tue” or “fri”"
    assert describe(but) == "day = fri"
    plain = items(days, np.arange(50) < 25, sets=False)
    assert describe([plain["day != thu"], plain["day != mon"]]) == "day != thu AND day != mon"


def test_exclusions_stay_negative_where_more_categories_may_come():
    found = items(pd.DataFrame({"x": list("abc") * 10 + ["d"]}), np.arange(31) < 15)
    assert describe(found[f"x != {it}"] for it in "abc") == "x not in {a, b, c}"


def test_hundreds_of_categories_keep_their_signal_under_a_short_label():
    rng = np.random.default_rng(0)
    branch = rng.integers(300, size=6000)
    frame = pd.DataFrame({"branch": [f"Branch {it}" for it in branch]})
    y = rng.random(6000) < np.where(branch % 3, 0.1, 0.7)
    risky = {f"Branch {it}" for it in range(0, 300, 3)}
    best = min(items(frame, y).values(), key=lambda item: len(risky ^ set(item.values)))
    assert len(risky ^ set(best.values)) <= 5
    assert best.is_long and len(describe_briefly([best])) < 70 and len(best.in_words()) < 80
    assert all(member in str(best) for member in best.values)


@pytest.mark.parametrize("rate", [0.02, 0.5])
def test_noise_gives_no_sets(rate):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"x": rng.zipf(1.3, 3000).clip(max=400).astype(str)})
    feature = usable_features(frame)["x"]
    assert sum(bool(category_sets(feature, rng.random(3000) < rate)) for _ in range(200)) <= 3


def test_dates_give_only_the_derived_columns_that_tell_something():
    table, _ = table_of_every_kind(0)
    dates = table[["visit", "booked"]].dropna()
    late = dates["visit"] - dates["booked"] > pd.Timedelta(days=20)
    found = items(dates, late)
    assert {it.column for it in found.values() if it.derived} == {"days from booked to visit"}
    assert found["days from booked to visit > 20"].inputs == ("booked", "visit")
    weekend = dates["booked"].dt.day_of_week >= 5
    assert "weekday of booked in {Saturday, Sunday}" in items(dates, weekend)
    limits = Constraints(min_support=9, min_growth=3)
    rich = {"binarizer": Binarizer(**RICH_ITEMS), "forbid": ["booked"]}
    assert not len(find_patterns(dates.assign(y=late), "y", True, limits, **rich))


def test_a_tag_matches_whole_and_in_any_case():
    table, _ = table_of_every_kind(0)
    found = items(table[["bought"]], table["flag"])
    new = pd.DataFrame({"bought": ["toys ;Food", "Toys & games", None, ["Food", "Toys"]]})
    stored = [found[f"bought {verb} Toys"].to_dict() for verb in ("includes", "lacks")]
    matrix = ItemMatrix.from_table([Condition.from_dict(it) for it in stored], new)
    assert [matrix.matches([it]).tolist() for it in (0, 1)] == [[1, 0, 0, 1], [0, 1, 0, 0]]


def test_every_item_is_stored_whole_and_applies_to_a_raw_table_alone():
    for seed in range(6):
        table, y = table_of_every_kind(seed)
        matrix = Binarizer(**RICH_ITEMS).fit_matrix(table, y)
        stored = json.loads(json.dumps([item.to_dict() for item in matrix.conditions]))
        again = ItemMatrix.from_table([Condition.from_dict(it) for it in stored], table)
        assert (again.conditions, again.labels) == (matrix.conditions, matrix.labels)
        assert (again.bits == matrix.bits).all()
        assert len(set(matrix.labels)) == matrix.n_items


def round_cut(cells, cut, classes):
    return round_cuts(Tally.of(cells, classes), [cut])[0]


def test_a_cut_is_rounded_only_where_that_does_as_well():
    rng = np.random.default_rng(0)
    x = pd.Series(rng.uniform(0, 10_000, 2000).round())
    gradual = rng.random(2000) < x / 10_000
    assert round_cut(x, 4987.0, gradual.to_numpy()) == 5000
    exact = x > 4987
    assert (x > round_cut(x, 4987.0, exact.to_numpy())).equals(exact)
    days = pd.Timestamp("2023-01-01") + pd.to_timedelta(x // 10, "D")
    assert round_cut(days, pd.Timestamp("2024-05-29"), gradual.to_numpy()).is_month_end


@pytest.mark.parametrize("seed", range(6))
def test_weights_give_the_items_and_supports_of_the_expanded_table(seed):
    table, y = table_of_every_kind(seed, 150)
    rng = np.random.default_rng(seed)
    table["street"] = [f"s{it}" for it in rng.zipf(1.4, 150)]
    weights = rng.choice([0, 1, 2, 9], 150)
    settings = {
        "method": ("mdlp", "frequency", "width")[seed % 3],
        **(RICH_ITEMS if seed < 4 else {}),
    }
    rows = np.repeat(np.arange(150), weights)
    expanded = Binarizer(**settings).fit_matrix(table.iloc[rows], y[rows])
    weighted = Binarizer(**settings).fit_matrix(table, y, weights)
    assert weighted.labels == expanded.labels
    assert (weighted.support(weighted.bits) == expanded.support(expanded.bits)).all()


def test_fractional_weights_can_cut_but_not_count():
    frame, y = pd.DataFrame({"x": range(0, 80, 2)}), np.arange(40) > 9
    assert Binarizer().fit(frame, y, np.full(40, 1.5)).cuts_ == {"x": (19,)}
    with pytest.raises(InputError, match="fractional weights are not supported"):
        Binarizer().fit_matrix(frame, y, np.full(40, 1.5))


def test_extra_items_stand_with_their_column_and_wait_for_one_that_is_gone():
    frame = pd.DataFrame({"a": [1, 2, 3, 4] * 5, "b": list("xy") * 10})
    extra = [Condition("a", ">", 2.0).to_dict(), Condition("gone", "=", "v")]
    assert list(items(frame, np.arange(20) < 10, extra=extra)) == ["a > 2", "b = x", "b = y"]


def test_one_stray_in_a_frame_s_numbers_is_read_or_named():
    frame = pd.DataFrame({"x": ["?", *(f"{n}.5" for n in range(60))]})
    y = np.arange(61) > 30
    assert "numbers as text, with cells such as '?'" in Binarizer().fit(frame, y).notes_[0]
    assert "x > 30" in items(frame, y)


def test_names_follow_scikit_learn():
    cells, y = np.array([[0, 5], [1, 6], [0, 7]]), [0, 1, 0]
    binarizer = Binarizer(exclude=[0], cuts={1: [6]}).fit(pd.DataFrame(cells), y)
    assert list(binarizer.get_feature_names_out()) == ["1 <= 6", "1 > 6"]
    with pytest.raises(ValueError, match="not equal to feature_names_in_"):
        binarizer.get_feature_names_out(["a", "b"])
    binarizer.set_params(exclude=(), cuts=None).fit(cells, y)
    assert not hasattr(binarizer, "feature_names_in_")
    assert list(binarizer.get_feature_names_out(["a", "b"])) == ["a = 0", "a = 1"]
    with config_context(transform_output="pandas"):
        assert list(binarizer.fit_transform(cells, y)) == ["x0 = 0", "x0 = 1"]
