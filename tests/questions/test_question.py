import numpy as np
import pandas as pd
import pytest

from contrastlens import Condition, InputError, read_table
from contrastlens.questions.amounts import Unit
from contrastlens.questions.question import Question

TABLE = pd.DataFrame(
    {
        "shop": list("aabbccab"),
        "rating": ["Poor", "Very poor", "Good", "Very good", "Fair", "Poor", "Good", "Good"],
        "mark": ["x", None, "x", None, None, None, "x", None],
        "orders": [1, 0, 3, 2, None, 5, 9, 4],
        "visits": [10, 5, 10, -1, 4, None, 30, 20],
        "won": [1, 0, 1, 0, 1, 0, 1, 0],
        "label": [1, 1, 0, 0, 1, 0, 1, 0],
        "chance": [0.9, 0.6, 0.2, 0.1, 0.7, 0.3, 0.8, 0.4],
        "day": pd.date_range("2017-01-28", periods=8),
    }
)


def ask(*arguments, **settings):
    return Question(*arguments, **settings).ask(TABLE, warn=False)


def members(rows):
    return rows.positions[rows.is_target].tolist()


@pytest.mark.parametrize(
    ("target", "positive", "expected"),
    [
        ("rating", ["poor", "Very poor"], [0, 1, 5]),
        ("rating", "<= Poor", [0, 1, 5]),
        ("rating", "> Fair", [2, 3, 6, 7]),
        ("orders", [0, 9], [1, 6]),
        ("mark", "x", [0, 2, 6]),
        ("mark", "(blank)", [1, 3, 4, 5, 7]),
        ("orders", "(blank)", [4]),
    ],
)
def test_ways_to_name_a_class(target, positive, expected):
    assert members(ask(target, positive)) == expected


def test_one_class_against_another_keeps_only_those_two():
    rows = ask("shop", "a", against="c")
    assert (rows.positions.tolist(), rows.class_sizes) == ([0, 1, 4, 5, 6], (3, 2))


def test_an_amount_per_another_is_a_ratio_of_sums():
    rows = ask("orders", per="visits")
    assert rows.positions.tolist() == [0, 1, 2, 6, 7]
    assert rows.unit.format(rows.mean()) == "22.7%"  # 17 of 75
    assert {"orders", "visits"}.isdisjoint(rows.features)
    assert [note.columns for note in rows.notes] == [("orders",), ("visits",)]


def test_an_amount_keeps_its_unit_and_has_a_round_split():
    lines = [f"{row % 3},${1000 + 137.31 * row:.2f},{row} days 03:00:00" for row in range(130)]
    table = read_table("\n".join(["x,cost,wait", *lines]).encode(), name="t.csv").frame
    cost, wait = Question("cost").ask(table), Question("wait").ask(table)
    assert (str(cost.condition), cost.unit.format(cost.mean())) == ("cost > 10000", "$9,856")
    assert wait.amounts[1] == 27 * 3600
    assert wait.unit.format(wait.mean()) == "64 days 15 h"
    assert Question("cost", split="> 2000").ask(table).class_sizes == (122, 8)


@pytest.mark.parametrize(
    ("unit", "value", "text"),
    [
        (Unit(), 32050.23, "32,050"),
        (Unit(), 0.012345, "0.0123"),
        (Unit(), 0, "0"),
        (Unit("kg"), 4.2, "4.2 kg"),
        (Unit("€"), -4.5, "-€4.50"),
        (Unit(is_duration=True), 3599.9, "1 h"),
        (Unit(is_duration=True), 45.25, "45.2 s"),
        (Unit(is_duration=True), 2400, "40 min"),
    ],
)
def test_amounts_are_written_for_reading(unit, value, text):
    assert unit.format(value) == text


@pytest.mark.parametrize("predicted", ["label", "chance"])
def test_the_outcome_can_be_a_predictions_mistakes(predicted):
    every, misses, alarms = (
        ask("won", 1, predicted=predicted, mistakes=kind)
        for kind in ("all", "misses", "false alarms")
    )
    assert (members(every), members(misses), members(alarms)) == ([1, 2], [2], [1])
    assert misses.positions.tolist() == [0, 2, 4, 6]  # only they could be missed
    assert {"won", predicted}.isdisjoint(every.features)


def test_the_mistake_about_an_amount_is_its_error():
    assert ask("orders", predicted="won").amounts.tolist() == [0, 0, 2, 2, 5, 8, 4]
    assert ask("orders", predicted="visits", mistakes="misses").amounts[:2].tolist() == [-9, -5]


def test_an_amount_of_two_values_has_errors_too():
    assert ask("won", predicted="chance").amounts[:2].tolist() == pytest.approx([0.1, 0.6])
    assert members(ask("won", predicted="label")) == [1, 2]


def test_sides_are_values_or_periods():
    rows = ask("won", 1, by="shop", sides=("b", "a"))
    assert rows.positions[rows.is_second].tolist() == [0, 1, 6]
    assert "2 rows on neither side" in rows.notes[0]
    later = ask("orders", by="day", sides=("<= 2017-01-31", "> 2017-01-31"))
    assert later.positions[later.is_second].tolist() == [5, 6, 7]
    assert later.take(np.array([0, 5])).is_second.tolist() == [False, True]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"within": Condition("shop", "=", "z")}, "There is no row where shop is “z”"),
        ({"within": [Condition("mark", "not missing")]}, "Every row where mark is filled in has"),
        ({"within": ["shop = a"]}, "within takes conditions"),
        ({"by": "shop", "sides": ("a", "a")}, "have rows in common"),
        ({"by": "shop"}, "Name two sides of 'shop'"),
        ({"by": "day", "sides": ("<= 2020-01-01", "> 2020-01-01")}, "that side is empty"),
        ({"against": 1}, "keep the two apart"),
        ({"per": "visits"}, "Only an amount"),
        ({"predicted": "won"}, "cannot be both"),
        ({"predicted": "shop"}, "neither chances nor values"),
        ({"target": "shop", "positive": None}, "name its class"),
        ({"target": "shop", "positive": "<= b"}, "no known order"),
    ],
)
def test_a_question_that_cannot_be_asked_says_why(settings, message):
    with pytest.raises(InputError, match=message):
        ask(**{"target": "won", "positive": 1} | settings)
