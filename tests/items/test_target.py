import numpy as np
import pandas as pd
import pytest

from contrastlens import InputError, read_table
from contrastlens.items.outcomes import guess_positive, guess_target
from contrastlens.questions.question import label_rows


def labelled(values, positive):
    return label_rows(pd.DataFrame({"x": 0, "t": values}), "t", positive)


@pytest.mark.parametrize(
    ("values", "positive", "expected"),
    [
        (["Yes", "No", "Yes"], "yes", [1, 0, 1]),
        (["Yes", "No", "Yes"], True, [1, 0, 1]),
        ([True, False], "true", [1, 0]),
        ([0, 1, 2], "1", [0, 1, 0]),
        ([0.0, 1.0, 2.0], "2.0", [0, 0, 1]),
        (["<=50K", ">50K"], ">50K", [0, 1]),
        ([1, 5, 9], "> 5", [0, 0, 1]),
        ([1, 5, 9], ">=5", [0, 1, 1]),
        ([1, 5, 9], "< 5", [1, 0, 0]),
        (pd.to_datetime(["2024-01-01", "2024-06-01"]), "> 2024-03-01", [0, 1]),
    ],
)
def test_the_class_is_a_value_or_a_split(values, positive, expected):
    assert labelled(values, positive).is_target.tolist() == list(map(bool, expected))


def test_rows_with_a_blank_target_are_set_aside_and_counted():
    rows = labelled(["a", None, "b"], "a")
    assert rows.notes == ("1 row with a blank 't' is set aside.",)
    assert rows.features.index.tolist() == [0, 2]


@pytest.mark.parametrize(
    ("values", "positive", "message"),
    [
        (["a", "b"], "c", "no value 'c'; it has 'a' and 'b'"),
        (["a", "a"], "a", "Every row has t = a"),
        ([1, 2], "> 7", "No row has t > 7"),
        ([np.nan, np.nan], 1, "is empty"),
    ],
)
def test_an_unusable_class_is_named(values, positive, message):
    with pytest.raises(InputError, match=message):
        labelled(values, positive)


def test_class_names_can_stand_alone():
    def names(values, positive):
        rows = labelled(values, positive)
        return rows.target_name, rows.other_name

    assert names(["bad", "good"], "bad") == ("bad", "good")
    assert names(["cat", "dog", "eel"], "cat") == ("cat", "not cat")
    assert names(["Yes", "No"], "Yes") == ("t = Yes", "t = No")
    assert names([1, 9], "> 3") == ("t > 3", "t <= 3")


@pytest.mark.parametrize(
    ("file", "target", "positive"),
    [
        ("german_credit", "risk", "bad"),
        ("flat_rents", "rent", "> 950"),
        ("penguins", "species", "Adelie"),
        ("breast_cancer", "diagnosis", "malignant"),
    ],
)
def test_the_target_of_a_sample_is_guessed(samples, file, target, positive):
    frame = read_table(samples / f"{file}.csv").frame
    assert (guess_target(frame), guess_positive(frame[target])) == (target, positive)


@pytest.mark.parametrize(
    ("values_by_column", "file", "expected"),
    [
        ({"shop": 2, "is_returned": 2, "nights": 9, "price": 60}, "", "is_returned"),
        ({"client": 60, "Churn_Flag": 2, "calls": 6, "balance": 50}, "", "Churn_Flag"),
        ({"goal": 50, "results": 3, "year": 4}, "", "results"),
        ({"row": 60, "flooded": 2, "depth": 30, "dry": 2, "region": 4}, "", "flooded"),
        ({"sex": 2, "smoker": 2, "target": 50, "weight": 40}, "", "target"),
        ({"y": 50, "x": 50, "wet": 2, "dry": 2, "kind": 3}, "", "kind"),
        ({"area": 50, "zone": 4, "garage": 2, "price": 55}, "", "price"),
        ({"Miete": 50, "Balkon": 2, "Keller": 2, "Lift": 2, "Bad": 2}, "", "Miete"),
        ({"age": 30, "Home Loan": 2, "online": 2, "card": 2}, "bank_home_loan.csv", "Home Loan"),
        ({"kind": 5, "dark": 2, "severe": 2}, "", "severe"),
        ({"quarter": 2, "device": 2, "visits": 12, "orders": 11}, "", "orders"),
        ({"class": 1, "a": 30, "b": 2}, "", "b"),
    ],
)
def test_the_target_is_guessed_from_values_name_and_place(values_by_column, file, expected):
    frame = pd.DataFrame({name: np.arange(60) % n for name, n in values_by_column.items()})
    assert guess_target(frame, file) == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ({"yes": 60, "no": 40}, "yes"),
        ({"yes": 85, "no": 15}, "no"),
        ({"present": 55, "absent": 45}, "present"),
        ({"good": 70, "bad": 30}, "bad"),
        ({"NO": 45, "late": 35, "early": 20}, "late"),
        ({"paid": 80, "lost": 15, "late": 5}, "lost"),
        ({"cat": 40, "dog": 35, "eel": 25}, "cat"),
    ],
)
def test_the_guessed_class_is_the_event_or_the_exception(rows, expected):
    assert guess_positive(pd.Series(np.repeat(list(rows), list(rows.values())))) == expected


def test_a_column_that_is_marked_or_blank_can_be_the_outcome():
    frame = pd.DataFrame({"remote": ["yes", "no"] * 30, "left": ["x", None, None] * 20})
    assert guess_target(frame) == "left"


def test_the_class_of_a_scale_is_one_of_its_ends():
    scale = ["Very dissatisfied", "Dissatisfied", "Neutral", "Satisfied", "Very satisfied"]
    table = pd.DataFrame({"x": 1, "answer": np.repeat(scale, [10, 20, 15, 40, 25])})
    assert label_rows(table, "answer", guess_positive(table["answer"])).class_sizes == (30, 80)


def test_a_measurement_is_split_near_its_median():
    assert guess_positive(pd.Series(range(101))) == "> 50"
    assert guess_positive(pd.Series([*range(20), *[20] * 80])) == "> 19"


def test_counts_weigh_the_classes_and_are_no_feature():
    table = pd.DataFrame({"x": list("abcde"), "n": [3, 0, 2, 5, None], "y": [1, 1, 0, 1, None]})
    rows = label_rows(table, "y", 1, counts="n")
    assert rows.features.to_dict("list") == {"x": ["a", "c", "d"]}
    assert rows.class_sizes == (8, 2)
    assert rows.take(rows.counts < 5).class_sizes == (3, 2)
    assert label_rows(table, "y", 1, counts=[1, 2, 3, 4, 5]).class_sizes == (7, 3)


@pytest.mark.parametrize("wrong", [0.5, -1, None, "many", float("inf")])
def test_counts_must_be_whole_numbers(wrong):
    table = pd.DataFrame({"x": ["a", "b"], "n": [2, wrong], "y": [1, 0]})
    with pytest.raises(InputError, match=r"Column 'n' must hold .* row 2"):
        label_rows(table, "y", 1, counts="n")
