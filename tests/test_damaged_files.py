"""A model or analysis with any one entry changed either works or raises InputError.

CONTRASTLENS_EXAMPLES=100 tries every change.
"""

import copy
import io
import json
import random
import zipfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.analyses.storage import to_bytes
from contrastlens.model.loading import model_from_json
from tests.tables.typed_tables import TIMES

GONE = object()
ODD = [GONE, None, True, -1, 10**30, 0.5, float("nan"), "x", [], ["x"], [[1]], {"x": 1}]
SAVED = Path(__file__).parent / "released" / "0.2.0" / "rich.contrastlens"


def places(value, path=()):
    entries = value.items() if isinstance(value, dict) else enumerate(value)
    for key, inner in entries:
        yield (*path, key)
        if isinstance(inner, dict | list):
            yield from places(inner, (*path, key))


def changes(document, count):
    """Each kind of place once, with each odd value."""
    rng, paths = random.Random(0), list(places(document))
    rng.shuffle(paths)
    kinds = {tuple(key for key in path if isinstance(key, str) or key == 0): path for path in paths}
    every = [(path, odd) for path in kinds.values() for odd in ODD]
    for path, odd in rng.sample(every, min(count, len(every))):
        holder = changed = copy.deepcopy(document)
        for key in path[:-1]:
            holder = holder[key]
        if odd is GONE:
            del holder[path[-1]]
        else:
            holder[path[-1]] = odd
        yield (path, odd), json.dumps(changed)


@cache
def table():
    rng, n = np.random.default_rng(0), 300
    X = pd.DataFrame({"x": rng.integers(0, 50, n), "kind": rng.choice(list("abcde"), n)})
    X["on"] = pd.Timestamp("2024") + pd.to_timedelta(rng.integers(0, 300, n), "D")
    return X, 1.0 * (X["x"] > 30) + X["kind"].isin(["a", "d"]) + (X["on"].dt.day_of_week > 4)


def model_file(kind):
    X, y = table()
    return json.loads(kind(max_rules=4).fit(X, y if kind is cl.RuleRegressor else y > 1).to_json())


def use_model(text):
    model, X = model_from_json(text), table()[0]
    assert pd.notna(model.predict(X[:9])).all()
    cl.explain_row(model, X[:1])
    cl.model_sql(model)
    model.to_json()


@cache
def entries():
    with zipfile.ZipFile(io.BytesIO(to_bytes(cl.load_analysis(SAVED)))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def use_analysis(text):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in (entries() | {"analysis.json": text}).items():
            archive.writestr(name, content)
    analysis = cl.load_analysis(file.getvalue())
    cl.reproduce_python(analysis)
    to_bytes(analysis)


@pytest.mark.parametrize("kind", [cl.RuleClassifier, cl.RuleRegressor])
def test_models(kind):
    use_model(json.dumps(document := model_file(kind)))
    for _, text in changes(document, 40 * TIMES):
        with suppress(cl.InputError):
            use_model(text)


@pytest.mark.parametrize(
    ("key", "value"), [("classes", [float("nan"), 1]), ("class_rows", [10**30, 1])]
)
def test_impossible_numbers_in_a_model(key, value):
    with pytest.raises(cl.InputError):
        model_from_json(json.dumps(model_file(cl.RuleClassifier) | {key: value}))


def test_a_list_in_place_of_a_columns_description():
    manifest = json.loads(entries()["analysis.json"])
    manifest["guesses"]["schema"]["booked"] = ["x"]
    with pytest.raises(cl.InputError, match="damaged"):
        use_analysis(json.dumps(manifest))


def test_analyses():
    use_analysis(manifest := entries()["analysis.json"])
    for _, text in changes(json.loads(manifest), 10 * TIMES**2):
        with suppress(cl.InputError):
            use_analysis(text)
