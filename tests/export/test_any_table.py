"""On any table, SQL gives the library's predictions or fails. It never differs silently."""

import contextlib
import io
import unicodedata

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contrastlens as cl
from tests.databases import ERRORS
from tests.model.every_kind import fitted_on
from tests.tables.typed_tables import FORMATS, WORDS, seeded, typed_tables

RESPELLINGS = [
    str.upper,
    str.swapcase,
    str.title,
    lambda it: unicodedata.normalize("NFD", it),
    lambda it: it.replace(" ", "\xa0"),
    lambda it: it.replace(" ", "  "),
    lambda it: it[1:],
    *(pad.format for pad in (" {}", "{}\xa0", "\t{}", "{}\r", "\ufeff{}", "{}\u200b", "{}\u3000")),
]


def check(database, model, X):
    result, expected = database.select(cl.model_sql(model)), model.predictions(X, 0)
    column = "probability" if "probability" in expected else "prediction"
    np.testing.assert_allclose(result[f"model_{column}"].astype(float), expected[column], 1e-12)


@seeded(8)
@given(typed_tables(), st.booleans())
def test_a_typed_table_and_its_import_from_text(database, table, is_amount):
    model, X = fitted_on(table, is_amount)
    database.store(X)
    check(database, model, X)

    text = FORMATS["csv"].write(X)
    database.store(pd.read_csv(io.BytesIO(text), dtype=str, keep_default_na=False))
    is_text = all(it.kind not in ("number", "duration") for it in model.columns_)
    with contextlib.nullcontext() if is_text else contextlib.suppress(*ERRORS):
        check(database, model, X)


def test_any_respelling_of_a_category(database):
    X = pd.DataFrame({"x": [*WORDS, "Zürich Süd", "İzmir", "Straße"] * 20})
    model = cl.RuleRegressor(random_state=0, n_jobs=1).fit(X, pd.factorize(X["x"])[0] % 3)
    read = []

    @seeded(60)
    @given(st.sampled_from(X["x"].unique().tolist()), st.lists(st.sampled_from(RESPELLINGS)))
    def respelled(word, changes):
        for change in changes[:2]:
            word = change(word)
        database.store(new := pd.DataFrame({"x": [word]}))
        with contextlib.suppress(*ERRORS):
            check(database, model, model.conform(new)[0])
            read.append(word)

    respelled()
    assert len(read) > 30


def test_limits_and_mixed_units_stop_the_statement_until_they_are_numbers(database):
    cells = ["<1 MB", "200 MB", "400 MB", "900 MB", "1.5 GB", "2 GB"] * 20
    table = cl.read_table("\n".join(["size", *cells]).encode()).frame
    model = cl.RuleClassifier(random_state=0, n_jobs=1).fit(table, table["size"] > 500)
    database.store(pd.DataFrame({"size": cells}))
    with pytest.raises(ERRORS, match="number in MB" if database.kind == "sqlite" else None):
        database.select(cl.model_sql(model))
    database.store(table)
    check(database, model, table)
