"""The line that states the question and changes it."""

import numpy as np
import pytest

import contrastlens as cl
from contrastlens.analyses import editing
from tests.tables_for_tests import mixed_table

MORE, ROWS = {"more_questions": True}, {"only_rows": True}


def choose(app, kind, label, value, popover):
    app.run(**popover).widget(kind, label).set_value(value)
    return app.run(**popover)


def test_numbers_are_an_amount_until_they_are_split(app):
    table = mixed_table()
    app.upload(table).set("selectbox", "Outcome column", "tiny")
    assert app.work.rows.is_amount and "The average tiny is" in app.text
    assert f"{table['tiny'].isna().sum()} rows with a blank" in app.text
    app.widget("selectbox", "Class to set").select_index(1)
    app.run().set("text_input", "this value", "1e-7")
    assert not app.work.rows.is_amount
    assert app.work.rows.is_target.sum() == (table["tiny"] > 1e-7).sum()


@pytest.mark.parametrize(
    ("column", "value", "sentence"),
    [
        ("huge", "9e12", "There is no row where huge is above"),
        ("band", "2", "has outcome = bad, so there is nothing to contrast"),
    ],
)
def test_no_row_or_one_class_left_gets_a_sentence_and_a_way_back(app, column, value, sentence):
    before = app.upload(mixed_table()).go("binarize").work
    choose(app, "selectbox", "Only rows where", column, ROWS)
    choose(app, "text_input", "Value", value, ROWS)
    assert len(app.at.error) == 1 and sentence in app.text
    assert app.click("Go back to").work == before and not app.at.error


def test_each_step_of_the_trail_and_each_column_can_be_taken_back(app):
    first, second = cl.Condition("flag", "=", 1), cl.Condition("band", "<=", 0.0)
    app.upload(mixed_table()).change(within=(first, second), forbid=("tiny",)).run()
    assert app.click(":blue[flag").work.within == (second,)
    assert app.click(":blue[without tiny").work.left_out == []
    assert app.click("Back").click("Back").work.within == (first, second)


def test_a_column_that_is_switched_off_among_the_conditions_shows_too(app):
    app.upload(mixed_table()).go("binarize").set("toggle", "Use this column", False)
    assert app.work.binarizing["exclude"] == ["tiny"]
    assert "exclude" not in app.click(":blue[without tiny").work.binarizing


def test_two_sides_are_values_or_periods(app):
    table = mixed_table().assign(arm=lambda it: np.where(it.index % 2, "mail", "control"))
    choose(app.upload(table), "selectbox", "Compare two sides", "arm", MORE)
    choose(app, "checkbox", "The sides were assigned", True, MORE)
    assert (app.work.sides, app.work.randomized) == (("control", "mail"), True)
    choose(app, "selectbox", "Compare two sides", "when", MORE)
    choose(app, "text_input", "The first side ends", "2024-02-01", MORE)
    assert app.work.rows.is_second.sum() == (table["when"] > "2024-02-01").sum()
    assert not app.work.randomized


def test_a_column_of_labels_finds_the_column_that_it_predicts(app):
    table = mixed_table().assign(truth=lambda it: np.array(["car", "bus", "van"])[it.index % 3])
    table["guess"] = table["truth"].where(table["flag"] == 0, "van")
    choose(app.upload(table), "selectbox", "Where is a prediction", "guess", MORE)
    assert app.work.rows.is_target.sum() == (table["guess"] != table["truth"]).sum()
    assert {"truth", "guess"}.isdisjoint(app.work.rows.features)


def test_a_giveaway_is_set_aside_until_it_is_put_back(app):
    work = app.upload(mixed_table().assign(closed=lambda it: it["outcome"].str[0])).work
    assert list(work.set_aside) == work.forbidden_columns == ["closed"]
    assert not any("closed" in label for label in work.scope.matrix.labels)
    work = editing.set_leak_use(work, "closed", True)
    assert not work.set_aside and any("closed" in label for label in work.scope.matrix.labels)
