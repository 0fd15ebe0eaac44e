import numpy as np
import pandas as pd
import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks

from contrastlens import Binarizer, Condition, Constraints, InputError, find_patterns, mine
from contrastlens.items import binarizer as binarizer_module
from contrastlens.items.conditions import describe
from tests.tables_for_tests import mixed_table


@parametrize_with_checks([Binarizer(), Binarizer(method="width", numeric="intervals")])
def test_is_a_scikit_learn_transformer(estimator, check):
    check(estimator)


def items_of(values, **settings):
    frame = pd.DataFrame({"x": values})
    items = Binarizer(method="frequency", **settings).fit_transform(frame)
    return {name: (cells * 1).tolist() for name, cells in items.items()}


def test_a_blank_matches_only_is_missing():
    assert items_of(["a", "b", "c", None]) == {
        "x = a": [1, 0, 0, 0],
        "x = b": [0, 1, 0, 0],
        "x = c": [0, 0, 1, 0],
        "x != a": [0, 1, 1, 0],
        "x != b": [1, 0, 1, 0],
        "x != c": [1, 1, 0, 0],
        "x is missing": [0, 0, 0, 1],
        "x is not missing": [1, 1, 1, 0],
    }


def test_negation_can_be_switched_off_and_two_values_need_none():
    assert list(items_of(["a", "b", "c", None], negation=False)) == [
        *("x = a", "x = b", "x = c", "x is missing")
    ]
    assert list(items_of(["a", "b", "a"])) == ["x = a", "x = b"]
    assert list(items_of([0, 1, 1])) == ["x = 0", "x = 1"]
    assert list(items_of([True, False])) == ["x = False", "x = True"]


def test_thresholds_and_intervals():
    values, cuts = [1, 2, 3, np.nan], {"x": [2, "1"]}
    assert list(items_of(values, cuts=cuts))[:4] == ["x <= 1", "x > 1", "x <= 2", "x > 2"]
    intervals = items_of(values, cuts=cuts, numeric="intervals")
    assert intervals["1 < x <= 2"] == [0, 1, 0, 0]
    assert intervals["x outside (1, 2]"] == [1, 0, 1, 0]
    plain = items_of(values, cuts=cuts, numeric="intervals", negation=False)
    assert list(plain) == ["x <= 1", "1 < x <= 2", "x > 2", "x is missing"]


def test_two_bounds_print_as_one_range():
    parts = [Condition("x", "<=", 5.0), Condition("y", "=", "a AND b"), Condition("x", ">", 1.5)]
    assert describe(parts) == '1.5 < x <= 5 AND y = "a AND b"'


def test_rare_categories_are_pooled_unless_they_mark_a_class():
    values = ["a"] * 500 + ["b"] * 480 + ["r1", "r2"] + ["marker"] * 5 + ["a"] * 13
    y = [0] * 982 + [1] * 18
    names = Binarizer().fit(pd.DataFrame({"x": values}), y).get_feature_names_out()
    assert list(names[:4]) == ["x = a", "x = b", "x = marker", "x in {r1, r2}"]


@pytest.mark.parametrize("name", ["member_nbr", "OBJECTID", "x"])
def test_an_id_is_known_by_its_behaviour_only_where_kinds_are_guessed(name):
    frame = pd.DataFrame({name: np.arange(49_000, 49_400, 2), "z": np.arange(200) % 2})
    y = frame[name] > 49_100
    assert not Binarizer().fit(frame, y).left_out_
    assert list(Binarizer(guess_kinds=True).fit(frame, y).left_out_) == [name]


def test_ids_free_text_and_constants_are_left_out_and_can_be_put_back():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "line": range(1, 61),
            "CustomerID": rng.permutation(9000)[:60],
            "code": [f"k{i}" for i in range(60)],
            "comment": [f"said it {i} times" for i in range(60)],
            "same": "v",
            "empty": np.nan,
            "salary": rng.permutation(9000)[:60],
        }
    )
    y = frame["salary"] > 4000
    reasons = Binarizer().fit(frame, y).left_out_
    assert list(reasons) == list(frame.columns[:-1])
    for name, word in [("CustomerID", "id"), ("comment", "free text"), ("same", "same value")]:
        assert word in reasons[name]
    again = Binarizer(include=["code"], exclude=["salary"]).fit(frame, y)
    assert {item.column for item in again.conditions_} == {"code"}


def test_a_column_without_a_cut_is_named():
    frame = pd.DataFrame({"noise": [1, 2, 3, 4] * 10, "signal": np.arange(40.0)})
    binarizer = Binarizer().fit(frame, frame["signal"] > 19)
    assert binarizer.notes_ == ["MDLP found no cut that alone separates the classes in 'noise'."]


def test_new_data_is_read_leniently_and_reported():
    known = pd.DataFrame({"kind": ["a", "b", "c"], "size": [1, 2, 3]})
    binarizer = Binarizer(cuts={"size": [2]}).fit(known, [0, 1, 1])
    new = pd.DataFrame({"extra": 0, "size": ["3", "big"], "kind": ["A ", "z"]}, index=[7, 9])
    with pytest.warns(UserWarning) as caught:
        items = binarizer.transform(new)
    assert [str(each.message) for each in caught] == [
        "Column 'kind' has 1 cell with a value not seen before.",
        "Column 'size' has 1 cell with no number, taken as blank.",
    ]
    assert list(items.columns[items.loc[7]]) == ["kind = a", "kind != b", "kind != c", "size > 2"]
    assert list(items.columns[items.loc[9]]) == ["kind != a", "kind != b", "kind != c"]
    with pytest.raises(InputError, match="no column 'size'; did you mean 'Size'"):
        binarizer.transform(new.rename(columns={"size": "Size"}))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "magic"}, "method must be one of"),
        ({"n_bins": 1}, "number of bins"),
        ({"cuts": {"tiny": ["soon"]}}, "'soon' is no number"),
        ({"cuts": {"outcome": [1]}}, "holds text"),
        ({"exclude": ["nope"]}, "no column 'nope'"),
    ],
)
def test_bad_settings_are_named(settings, message):
    table = mixed_table()
    with pytest.raises(InputError, match=message):
        Binarizer(**settings).fit(table, table["outcome"])


def test_too_many_cells_are_refused_before_they_are_built(monkeypatch):
    monkeypatch.setattr(binarizer_module, "MAX_CELLS", 1000)
    table = mixed_table()
    with pytest.raises(InputError, match="items times 600 rows is past the limit"):
        Binarizer().fit(table, table["outcome"])


def test_long_tables_give_the_same_items_on_threads(monkeypatch):
    table = mixed_table()
    alone = Binarizer().fit(table, table["outcome"]).transform(table)
    monkeypatch.setattr("contrastlens.schema.frames._ROWS_WORTH_THREADS", 1)
    pd.testing.assert_frame_equal(Binarizer().fit_transform(table, table["outcome"]), alone)


def test_mining_the_transformed_frame_equals_find_patterns():
    table, limits = mixed_table(), Constraints(min_support=20, min_growth=3, max_length=3)
    is_bad = table["outcome"] == "bad"
    X = Binarizer().fit_transform(table.drop(columns="outcome"), is_bad)
    direct = find_patterns(table, "outcome", "bad", limits).to_frame()
    assert direct["pattern"].str.contains("< band <=").any()
    pd.testing.assert_frame_equal(mine(X, is_bad, limits).to_frame(), direct)
