import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from contrastlens.errors import InputError
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.changes import smallest_changes
from contrastlens.model.explaining.explanation import explain_row
from contrastlens.model.loading import load_model
from contrastlens.tables import read_table

HERE = Path(__file__).parent


def test_a_loaded_model_predicts_and_explains_identically(fitted, tmp_path):
    model, X, y = fitted
    model.save(tmp_path / "model.json")
    loaded = RuleClassifier.load(tmp_path / "model.json")
    assert (loaded.predict_proba(X) == model.predict_proba(X)).all()
    pd.testing.assert_frame_equal(loaded.predictions(X), model.predictions(X))
    assert loaded.explain_columns(X).equals(model.explain_columns(X))
    assert explain_row(loaded, X.head(1)) == explain_row(model, X.head(1))
    assert smallest_changes(loaded, X.head(1)) == smallest_changes(model, X.head(1))
    assert loaded.with_size(3).scorecards_ == model.with_size(3).scorecards_
    assert (loaded.target_name_, loaded.columns_) == (y.name, model.columns_)
    assert loaded.to_json() == model.to_json()


def test_a_chosen_size_and_threshold_are_kept(loan_model):
    loaded = RuleClassifier.from_json(
        loan_model.with_size(3).with_threshold(0.7).to_json().encode()
    )
    assert (loaded.threshold_, loaded.scorecards_) == (0.7, loan_model.with_size(3).scorecards_)


@pytest.mark.parametrize(
    "pair",
    [
        (False, True),
        (3, 2**60 + 1),
        (0.5, 2.0),
        ("1", "是"),
        (1, "one"),
        pd.to_datetime(["2020", "2021"]),
    ],
)
def test_labels_keep_their_type(pair):
    X, y = np.arange(20.0)[:, None] / 7, [pair[0]] * 10 + [pair[1]] * 10
    model = RuleClassifier(random_state=0).fit(X, y)
    loaded = RuleClassifier.from_json(model.to_json())
    assert pd.Series(loaded.predict(X)).tolist() == y
    assert list(map(type, loaded.classes_)) == list(map(type, model.classes_))


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_file_still_gives_its_predictions(version):
    model = RuleClassifier.load(HERE / f"version_{version}.json")
    rows = read_table(HERE / f"version_{version}_predictions.csv", like=model.column_types_).frame
    assert model.predict(rows).tolist() == rows["prediction"].tolist()
    assert model.predict_proba(rows)[:, 0] == pytest.approx(rows["probability"], abs=1e-12)
    assert 0 < len(model.compact().rules_) <= len(model.rules_)
    again = RuleClassifier.from_json(model.to_json())
    assert (again.predict_proba(rows) == model.predict_proba(rows)).all()
    if version == 2:
        parts = again.explain_columns(rows).add_prefix("part of ")
        assert parts.to_numpy() == pytest.approx(rows[parts.columns].to_numpy(), abs=1e-12)


def test_a_stored_model_of_an_amount_still_gives_its_predictions():
    model = load_model(HERE / "version_3.json")
    rows = read_table(HERE / "version_3_predictions.csv", like=model.column_types_).frame
    assert model.predict(rows) == pytest.approx(rows["prediction"], abs=1e-9)
    parts = model.explain_columns(rows).add_prefix("part of ")
    assert parts.to_numpy() == pytest.approx(rows[parts.columns].to_numpy(), abs=1e-9)
    assert model.is_within(rows).tolist() == (rows["rooms"] > 1).tolist()
    assert model.amount_.text(1200) == "€1,200"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a Contrastlens model"),
        (b"\x80\x04\x95", "not a Contrastlens model"),
        (b"[1, 2]", "not a Contrastlens model"),
        (b'{"format": "contrastlens-model", "vers', "cut short"),
        (b'{"format": "contrastlens-model", "version": 4}', "upgrade"),
        (b'{"format": "contrastlens-model", "version": 1}', "damaged"),
    ],
)
def test_other_files_get_a_sentence(content, message):
    with pytest.raises(InputError, match=message):
        RuleClassifier.from_json(content)


def test_an_absent_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Cannot read .*nowhere\.json"):
        RuleClassifier.load(tmp_path / "nowhere.json")


def places(node):
    """Every container in a JSON document with each key, taking only the ends of lists."""
    keys = node if isinstance(node, dict) else {0, len(node) - 1} if node else ()
    for key in list(keys):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@pytest.mark.filterwarnings("ignore:Column")
@pytest.mark.parametrize("version", [1, 2])
def test_a_damaged_part_is_refused_on_loading_or_does_no_harm(version):
    document, refused = json.loads((HERE / f"version_{version}.json").read_bytes()), 0
    row = read_table(HERE / f"version_{version}_predictions.csv").frame.head(1)
    for node, key in places(document):
        original = node[key]
        for node[key] in (None, [], float("nan")):
            try:
                model = RuleClassifier.from_json(json.dumps(document))
            except InputError:
                refused += 1
            else:
                assert 0 < explain_row(model, row).probability < 1
        node[key] = original
    assert refused > 150
