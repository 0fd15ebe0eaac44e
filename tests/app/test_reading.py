"""The Load page's guesses about a file, and how they are overridden."""

import pytest


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"", "a.csv"),
        (b"a,b\n", "a.csv"),
        (b"%PDF-1.4\n\0", "a.csv"),
        (b"PK\3\4x", "a.xlsx"),
        (b"x", "a.contrastlens"),
    ],
)
def test_a_bad_file_gets_a_sentence_and_the_work_is_kept(app, content, name):
    before = app.click("Penguins").work
    app.upload(content, name)
    assert len(app.at.error) == 1 and app.work is before


def test_a_refused_file_opens_once_its_setting_is_given(app):
    app.upload(b"a,b,t\n" + b"1,x,u\n2,y,v\n" * 20 + b"3,x\n")
    assert "42" in app.at.error[0].value
    app.set("selectbox", "Ragged rows", "skip")
    assert len(app.work.table.frame) == 40 and not app.at.error


def test_a_guess_can_be_overridden(app):
    app.upload(b"day,n,t\n" + b"01/02/2024,1,u\n03/04/2024,2,v\n" * 10)
    assert app.widget("button", "Read dates day first")
    for day_first, month in ((True, 2), (False, 1)):
        app.set("selectbox", "Dates such as", day_first)
        assert app.work.table.frame["day"][0].month == month
    app.set("selectbox", "One column", "n").set("selectbox", "Read it as", "code")
    assert app.work.table.frame["n"][0] == "1"


def test_rows_can_be_kept_against_the_guess(app):
    app.upload(b"name,n,t\n" + b"a,1,u\nb,2,v\n" * 10 + b"name,n,t\n" + b"a,1,u\n")
    assert len(app.work.table.frame) == 21
    assert len(app.set("multiselect", "Rows to skip", [0]).work.table.frame) == 22


def test_a_likely_code_becomes_a_blank_and_an_order_is_given(app):
    lines = [f"{300 + n if n % 9 else -999},{'xyz'[n % 3]},{'uv'[n % 2]}" for n in range(45)]
    app.upload("\n".join(["score,size,t", *lines]).encode()).click("Make")
    assert app.work.table.frame["score"].isna().sum() == 5 and not app.work.table.unknown_codes
    app.set("selectbox", "One column", "size").set("selectbox", "Read it as", "ordered")
    app.widget("multiselect", "Order").set_value(["z", "x", "y"])
    assert "size >= x" in app.click("Use this order").work.matrix.labels
