"""The exported SQL gives the library's rows and probabilities in three databases."""

import datetime
import io

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens import Condition
from contrastlens.items.settings import RICH_ITEMS
from contrastlens.schema import Schema
from contrastlens.schema.derived import DaysBetween, Month, Tag, Weekday
from tests.databases import ERRORS, quoted
from tests.tables_for_tests import mixed_table

NAME = 'the "loans"; --'


def check_conditions(database, conditions, table):
    for condition in conditions:
        statement = cl.patterns_sql([[condition]])
        assert database.rows(statement) == np.flatnonzero(condition.holds(table)).tolist(), (
            statement
        )


def check_items(database, X, y, stored=None, types=None, **settings):
    """Every item of a table selects its rows. Returns the items."""
    matrix = cl.Binarizer(**{"method": "frequency", "n_bins": 3} | settings).fit_matrix(X, y)
    database.store(X if stored is None else stored, types=types)
    for item, condition in enumerate(matrix.conditions):
        statement = cl.patterns_sql([[condition]])
        assert database.rows(statement) == np.flatnonzero(matrix.matches([item])).tolist(), (
            statement
        )
    return matrix.conditions


def check_model(database, model, X):
    result, expected = database.select(cl.model_sql(model)), model.predict_proba(X)
    expected = expected[:, 1:] if expected.shape[1] == 2 else expected
    np.testing.assert_allclose(result.filter(like="model_probability"), expected, atol=1e-12)
    assert result["model_prediction"].tolist() == model.predict(X).tolist()


def table_of_kinds(rows=100):
    rng = np.random.default_rng(0)
    booked = pd.Timestamp("2023-12-01") + pd.to_timedelta(rng.integers(0, 400 * 24, rows), "h")
    toys = ["Toys", "Board games", "50%_off!", "Éclairs", "Toy"]
    tags = [rng.choice(toys, rng.integers(1, 4), replace=False).tolist() for _ in range(rows)]
    table = pd.DataFrame(
        {
            "booked": booked,
            "visit": booked + pd.to_timedelta(rng.integers(0, 40 * 24, rows), "h"),
            "local": booked.tz_localize("UTC").tz_convert("Europe/Berlin"),
            "wait": pd.to_timedelta(rng.integers(0, 60 * 86_400_000, rows), "ms"),
            "clock": [datetime.time(*rng.integers(0, 24, 2)) for _ in range(rows)],
            "reason_id": rng.choice([3, 11, 17, 40], rows),
            "size": pd.Categorical(rng.choice(list("SML"), rows), list("SML"), ordered=True),
            "bought": ["; ".join(it) for it in tags],
            "listed": tags,
            "member": rng.random(rows) < 0.5,
        }
    )
    for name in table.columns.drop("member"):
        table[name] = table[name].where(rng.random(rows) > 0.1)
    return table


@pytest.mark.parametrize("numeric", ["thresholds", "intervals"])
def test_each_item_of_numbers_dates_and_awkward_text(database, numeric):
    X = mixed_table(150)
    y = X.pop("outcome")
    check_items(database, X, y, numeric=numeric, rare_share=0.1)
    days = X[["when"]].assign(when=X["when"].dt.date)
    check_items(database, X[["when"]], y, days, {"when": "DATE"}, numeric=numeric)


def test_each_item_of_the_other_kinds(database):
    X = table_of_kinds()
    items = check_items(database, X, X["member"], **RICH_ITEMS)
    assert {name for item in items for name in item.inputs} == set(X)


def test_each_statement_selects_the_rows_of_its_pattern(database):
    table = mixed_table(150)
    limits = cl.Constraints(10, min_growth=2, max_length=2)
    found = cl.find_patterns(table, "outcome", "bad", limits, binarizer=cl.Binarizer())
    database.store(table, quoted(NAME))
    statements = cl.patterns_sql(found, NAME).splitlines()
    assert found.lengths.max() == 2
    for statement, itemset in zip(statements, found.itemsets(), strict=True):
        assert database.rows(statement) == np.flatnonzero(found.matrix.matches(itemset)).tolist()
    assert len(database.rows(cl.patterns_sql([[]], NAME))) == len(table)


@pytest.mark.parametrize("held", ["plain", "zoned", "unix"])
def test_weekdays_months_and_days_between(database, held):
    edges = ["1600-02-29", "1900-03-01", "1969-12-31 23:59:59", "2100-02-28", "9999-12-30", None]
    usual = pd.date_range("2023-12-25", "2025-01-05", freq="599min")[::11]
    start = pd.Series(pd.to_datetime([*usual, *edges * (held == "plain"), None], format="mixed"))
    stored = pd.DataFrame({"start": start, "end": start.shift(3)})
    if held == "zoned":
        stored = stored.apply(
            lambda it: it.dt.tz_localize("UTC").dt.tz_convert("Australia/Adelaide")
        )
    if held == "unix":
        stored = stored.apply(lambda it: (it - pd.Timestamp(0)).dt.total_seconds() * 1000)
        stored = stored.rename(columns=lambda name: f"{name}_at")
    schema = Schema.of(stored)
    assert {column.kind for column in schema.values()} == {"date"}
    typed, columns, inputs = schema.conform(stored)[0], tuple(schema.values()), tuple(schema)
    conditions = [Condition(inputs[0], "<=", typed[inputs[0]][40], sources=columns)]
    for derived in (Weekday(inputs[:1]), Month(inputs[:1]), DaysBetween(inputs)):
        tests = [("=", level) for level in derived.levels] or [("<=", -9.0), (">", -9.0)]
        conditions += [
            Condition(derived.name, *test, derived=derived, sources=columns)
            for test in [*tests, ("missing", None)]
        ]
    database.store(stored)
    check_conditions(database, conditions, typed)


def test_a_tag_is_matched_whole(database):
    table = pd.DataFrame({"t": ["a_c;Toys", "abc ;  TOYS ", "Toystore", "x;toys", "", None]})
    database.store(table)
    for tag, rows in (("Toys", [0, 1, 3]), ("a_c", [0])):
        derived = Tag(("t",), tag=tag)
        yes, no = (Condition(derived.name, "=", it, derived=derived) for it in ("yes", "no"))
        assert database.rows(cl.patterns_sql([[yes]])) == rows
        assert database.rows(cl.patterns_sql([[no]])) == sorted({0, 1, 2, 3} - set(rows))


def test_the_users_own_table_gives_the_rows_that_were_read_from_it(database):
    raw = pd.DataFrame(
        {
            "paid": ["Yes", "yes", " YES ", "No", "N", "?", ""] * 6,
            "city": ["Émden", "émden", "New  York", "New York", "İzmir", "NA", "Nice"] * 6,
            "gene": ["AA", "Aa", "aa", "AA", "Aa", "aa", None] * 6,
            "result": ["False", "False positive", "True", "True negative", *["False"] * 3] * 6,
            "score": [-999, 1, 2, 3, 4, 5, -999.0] * 6,
            "end": pd.to_datetime(["9999-12-31", *(f"2024-01-0{n}" for n in range(1, 7))] * 6),
        }
    )
    blanks = {"score": ["-999"], "end": ["9999-12-31"]}
    table = cl.read_table(raw.to_csv(index=False).encode(), column_blanks=blanks)
    assert table.frame.nunique().tolist() == [2, 4, 3, 4, 5, 6]
    items = check_items(database, table.frame, raw["score"] > 2, raw)
    assert {item.column for item in items} == set(raw)
    by_hand = [[Condition("paid", "=", "Yes")]]
    assert len(database.rows(cl.patterns_sql(by_hand, schema=table.schema))) == 18


@pytest.mark.parametrize("stored", [(True, False), ("true", "false"), ("TRUE", "FALSE"), (1, 0)])
def test_booleans_in_any_spelling(database, stored):
    X = pd.DataFrame({"flag": [True, False, False] * 10})
    held = pd.DataFrame({"flag": [stored[not it] for it in X["flag"]]})
    assert check_items(database, X, X["flag"], held)
    assert len(database.rows(cl.patterns_sql([[Condition("flag", "=", "False")]]))) == 20


@pytest.mark.parametrize("held", ["REAL", "DOUBLE PRECISION", "NUMERIC(18, 2)"])
def test_a_cut_holds_at_any_precision(database, held):
    table = pd.DataFrame({"x": [0.1, 0.2, 0.3, 0.7, 0.1 + 0.2 if "DOUBLE" in held else 0.31]})
    database.store(table, types={"x": held})
    cuts = [Condition("x", operator, cut) for operator in ("<=", ">") for cut in (0.1, 0.3, 0.7)]
    check_conditions(database, [*cuts, Condition("x", "outside", (0.1, 0.3))], table)


def test_a_table_in_a_schema(database):
    create = "ATTACH ':memory:' AS sales" if database.kind == "sqlite" else "CREATE SCHEMA sales"
    database.connection.execute(create)
    database.store(pd.DataFrame({"x": [1, 5]}), 'sales."v1.2"')
    assert database.rows(cl.patterns_sql([[Condition("x", ">", 2.0)]], 'sales."v1.2"')) == [1]


@pytest.fixture(scope="module")
def models():
    """Fitted once for all databases, each with its table."""
    X = mixed_table(200)
    y = X.pop("outcome")
    long = "é" * 40
    four = np.select([y == "bad", X["flag"] == 1, X["band"] > -3], ["AA", "Aa", long + "'"], long)
    kinds = table_of_kinds(250)
    is_late = (kinds["visit"] - kinds["booked"]).dt.days > 25
    is_weekend = kinds["local"].dt.day_of_week > 4
    tasks = [
        (X, y),
        (X, four),
        (kinds, is_late | is_weekend | kinds["bought"].str.contains("Toys")),
    ]
    return [(cl.RuleClassifier(max_rules=10, random_state=0).fit(X, y), X) for X, y in tasks]


def test_the_score_equals_the_models(database, models):
    for model, X in models:
        assert len(model.rules_) > 2
        database.store(X)
        check_model(database, model, X)
        assert cl.model_sql(cl.RuleClassifier.from_json(model.to_json())) == cl.model_sql(model)
    assert all(part in cl.model_sql(model) for part in ("/* weekday", "/* days", "LIKE"))


def as_imported(database, text, **reading):
    """The table that the library reads, with the cells in the database as text."""
    database.store(pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False))
    return cl.read_table(text.encode(), **reading)


@pytest.mark.parametrize(
    "cells",
    [
        ["Zu\u0308rich", "Bern", "ZÜRICH", "zürich"],
        ["Zug\xa0", "Bern", "\tZug", "New\xa0York", "New York"],
        ["2024-01-01T06:00:00", "2024-01-01T18:00", "2024-01-02", "2024-01-01 12:00:00.5", ""],
        ["2024-01-01T06:00:00Z", "2024-01-01T06:30:00+02:00", "2024-01-01 05:00-0130", ""],
        ["06:00", "06:00:01", "18:30:00", "23:59:59.5", ""],
    ],
)
def test_text_as_an_import_leaves_it_gives_the_librarys_rows(database, cells):
    table = as_imported(database, "x,n\n" + "".join(f"{it},1\n" for it in cells * 9))
    (column,), values = table.schema.select("x").values(), table.schema.conform(table.frame)[0]
    operators = ("=", "!=") if column.is_categorical else ("<=", ">", "=")
    tests = [(it, value) for it in operators for value in values["x"].dropna().unique()]
    conditions = [Condition("x", *it, sources=(column,)) for it in [*tests, ("missing",)]]
    check_conditions(database, conditions, values)


@pytest.mark.parametrize(
    ("trained", "held"),
    [
        ([1.5, 4.0], ["<1.0", "2 GB", "1.8K", "1,5", "4", ""]),
        (pd.to_datetime(["2024-01-05", "2024-03-01"]), ["31.01.2024", "0000-00-00", "2024-1-5"]),
        (pd.to_datetime(["2024-01-05", "2024-03-01"]), ["2024-01-05 01:00-05:00", "2024-02-30"]),
        ([datetime.time(6), datetime.time(18)], ["8:30", "08:30 PM"]),
        (pd.to_timedelta([1, 40], "D"), ["30 days", "12:00:00"]),
        (["Zürich Süd", "Bern"], ["Zürich  Süd", "Zürich Süd\r", "Zürich Süd\u200b"]),
        (["yes", "no"], ["ja"]),
    ],
)
def test_a_cell_that_sql_would_misread_is_an_error_that_names_it(database, trained, held):
    X = pd.DataFrame({"x": list(trained) * 40})
    model = cl.RuleClassifier(1, random_state=0, n_jobs=1).fit(X, [True, False] * 40)
    first = model.conform(X)[0]["x"][0]
    pattern = [Condition("x", "=", first, sources=model.columns_)]
    is_typed = database.kind != "sqlite" and model.columns_[0].kind in ("number", "duration")
    is_tested = not model.columns_[0].is_categorical or first in str(model.rules_["rule"][0])
    for cell in held:
        database.store(pd.DataFrame({"x": [cell]}))
        for statement in [cl.patterns_sql([pattern]), *[cl.model_sql(model)] * is_tested]:
            with pytest.raises(ERRORS, match=None if is_typed else "Cannot read this value of x"):
                database.select(statement)


def test_a_category_that_is_plainly_new_is_no_error(database):
    X = pd.DataFrame({"x": ["Zürich", "Bern", "東京"] * 40})
    model = cl.RuleClassifier(random_state=0, n_jobs=1).fit(X, X["x"])
    new = pd.DataFrame({"x": ["Köln", "Zurich", "Ben", "京都", "Null", "NULL", "?", "", None]})
    database.store(new)
    check_model(database, model, model.conform(new)[0])


def test_a_missing_column_is_an_error(database):
    database.store(pd.DataFrame({"age ": [20, 60]}))
    with pytest.raises(ERRORS, match="age"):
        database.select(cl.patterns_sql([[Condition("age", ">", 40.0)]]))


def test_statements_keep_to_the_rows_in_focus_and_a_long_script_checks_once(database, monkeypatch):
    table = mixed_table(150)
    limits = cl.Constraints(10, min_growth=2, max_length=2)
    found = cl.find_patterns(table, "outcome", "bad", limits, binarizer=cl.Binarizer())
    monkeypatch.setattr("contrastlens.export.sql.statements._MOST_CHECKED", 2)
    script = cl.patterns_sql(found, within=[Condition("band", ">", -3.0)])
    assert script.count("PostgreSQL") == 1
    database.store(table)
    for statement, itemset in zip(script.splitlines(), found.itemsets(), strict=True):
        rows = found.matrix.matches(itemset) & (table["band"] > -3)
        assert database.rows(statement) == np.flatnonzero(rows).tolist()
