import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from tests.tables_for_tests import mixed_table

NAME = 'the "loans"; --'


@pytest.fixture(params=["dates with times", "dates alone"])
def stored(request):
    """A table, and an SQLite database that holds it."""
    table = mixed_table()
    table["member"] = (table["band"] > -3) ^ (table["outcome"] == "bad") & (table["flag"] == 1)
    saved = table.assign(when=table["when"].dt.strftime("%Y-%m-%d"))
    with closing(sqlite3.connect(":memory:")) as database:
        (saved if request.param == "dates alone" else table).to_sql(NAME, database)
        yield table, database


@pytest.mark.parametrize("numeric", ["thresholds", "intervals"])
def test_each_statement_selects_the_rows_of_its_pattern(stored, numeric):
    table, database = stored
    binarizer = cl.Binarizer(numeric=numeric, method="frequency", rare_share=0.1)
    limits = cl.Constraints(5, min_growth=2, max_length=2)
    found = cl.find_patterns(table, "outcome", "bad", limits, binarizer=binarizer)
    singles = [[condition] for condition in found.matrix.conditions]
    statements = (cl.patterns_sql(found, NAME) + cl.patterns_sql(singles, NAME)).splitlines()
    itemsets = found.itemsets() + [(item,) for item in range(len(singles))]
    for statement, itemset in zip(statements, itemsets, strict=True):
        selected = sorted(row[0] for row in database.execute(statement))
        assert selected == np.flatnonzero(found.matrix.matches(itemset)).tolist(), statement


@pytest.mark.parametrize("n_classes", [2, 3])
def test_the_score_equals_the_models(stored, n_classes):
    table, database = stored
    y = table["outcome"].mask((table["tiny"] > 1e-7) & (n_classes == 3), "O'Brien")
    X = table.drop(columns="outcome")
    model = cl.RuleClassifier(random_state=0).fit(X, y)
    assert len(model.rules_) > 3
    result = pd.read_sql(cl.model_sql(model, NAME), database)
    expected = model.predict_proba(X)[:, 1:] if n_classes == 2 else model.predict_proba(X)
    np.testing.assert_allclose(result.filter(like="model_probability"), expected, atol=1e-12)
    assert result["model_prediction"].tolist() == model.predict(X).tolist()
