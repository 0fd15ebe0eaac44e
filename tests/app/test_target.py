"""Choosing the outcome."""

from tests.tables_for_tests import mixed_table


def test_a_numeric_target_is_split_and_blanks_are_counted(app):
    table = mixed_table()
    app.upload(table).set("selectbox", "Outcome column", "tiny").set(
        "text_input", "this value", "1e-7"
    )
    assert app.work.rows.is_target.sum() == (table["tiny"] > 1e-7).sum()
    assert f"{table['tiny'].isna().sum()} row(s) with a blank" in app.text
    assert "No row has" in app.set("text_input", "this value", "5").text


def test_a_giveaway_can_be_left_out(app):
    app.upload(mixed_table().assign(closed=lambda it: it["outcome"].str[0]))
    assert "Column 'closed' alone tells the class" in app.text
    assert "closed" in app.click("Leave it out").work.binarizer.left_out_
