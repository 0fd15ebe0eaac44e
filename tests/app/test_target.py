"""Choosing the outcome."""

from contrastlens.analyses import editing
from tests.tables_for_tests import mixed_table


def test_a_numeric_target_is_split_and_blanks_are_counted(app):
    table = mixed_table()
    app.upload(table).set("selectbox", "Outcome column", "tiny").set(
        "text_input", "this value", "1e-7"
    )
    assert app.work.rows.is_target.sum() == (table["tiny"] > 1e-7).sum()
    assert f"{table['tiny'].isna().sum()} row(s) with a blank" in app.text
    assert "No row has" in app.set("text_input", "this value", "5").text


def test_a_giveaway_is_set_aside_until_it_is_put_back(app):
    work = app.upload(mixed_table().assign(closed=lambda it: it["outcome"].str[0])).work
    assert list(work.set_aside) == work.forbidden_columns == ["closed"]
    assert not any("closed" in label for label in work.scope.matrix.labels)
    work = editing.set_leak_use(work, "closed", True)
    assert not work.set_aside and any("closed" in label for label in work.scope.matrix.labels)
