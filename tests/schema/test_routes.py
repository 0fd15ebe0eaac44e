"""A model gives the same probabilities by every route."""

import io
from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from contrastlens import RuleClassifier, model_sql, read_table
from tests.schema.tables import table_of_every_kind

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def as_csv(table):
    return table.to_csv(index=False).encode()


def as_parquet(table):
    return table.to_parquet()


def as_excel(table):
    """A sheet holds no zones and no lists, and would widen float32 with noise."""
    plain = table.assign(
        at=table["at"].dt.tz_localize(None),
        listed=table["listed"].map(";".join),
        narrow=table["narrow"].astype(str).astype(float),
    )
    plain.to_excel(file := io.BytesIO(), index=False)
    return file.getvalue()


def copies(table, model):
    arrow = pa.Table.from_pandas(table)
    yield "reordered", table[table.columns[::-1]].assign(more=1)
    yield "Arrow", arrow.select(arrow.column_names[::-1])
    yield "polars", pl.from_arrow(arrow).select(arrow.column_names[::-1])
    yield "Arrow dtypes", arrow.to_pandas(types_mapper=pd.ArrowDtype)
    yield "in UTC", table.assign(at=table["at"].dt.tz_convert("UTC"))
    yield "pandas' CSV", pd.read_csv(io.BytesIO(as_csv(table)), keep_default_na=False, na_values="")
    for write in (as_csv, as_parquet, as_excel):
        yield write.__name__, read_table(write(table), like=model.column_types_).frame


each_seed = pytest.mark.parametrize("seed", range(6))


@cache
def fitted(seed):
    table, y = table_of_every_kind(seed)
    model = RuleClassifier(max_rules=12, max_length=2, random_state=0).fit(table, y)
    assert (model.predict(table) == y).mean() > 0.85
    return table, model, model.predict_proba(table)


@each_seed
def test_frames_and_files(seed):
    table, model, expected = fitted(seed)
    loaded = RuleClassifier.from_json(model.to_json())
    for route, copy in copies(table, loaded):
        np.testing.assert_array_equal(loaded.predict_proba(copy), expected, err_msg=route)


@each_seed
def test_sql(seed, database):
    table, model, expected = fitted(seed)
    if database.kind == "sqlite":  # it has no float32, and cannot spell inf
        narrow = table["narrow"].astype(str).astype(float)
        table = table.assign(narrow=narrow, ratio=table["ratio"].clip(upper=1e300))
    database.store(table)
    scored = database.select(model_sql(model))["model_probability"].astype(float)
    np.testing.assert_allclose(scored, expected[:, 1], atol=1e-9)


def test_a_model_remembers_how_its_file_was_read():
    rng = np.random.default_rng(0)
    days = pd.Series(pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(300, size=300), "D"))
    score = np.where(rng.random(300) < 0.2, -999, rng.integers(300, 850, 300))
    table = pd.DataFrame({"score": score, "day": days.dt.strftime("%d/%m/%Y")})
    y = ((score > 0) & (score < 500)) | (days > "2024-08-15")
    trained = read_table(as_csv(table), blanks=["-999"]).frame
    model = RuleClassifier.from_json(RuleClassifier(random_state=0).fit(trained, y).to_json())
    unclear = days.dt.day <= 12
    new = table[unclear].astype({"score": float})
    for copy in (new, read_table(as_csv(new), like=model.column_types_).frame):
        np.testing.assert_array_equal(
            model.predict_proba(copy), model.predict_proba(trained[unclear])
        )
    assert (model.predict(trained) == y).mean() > 0.97
