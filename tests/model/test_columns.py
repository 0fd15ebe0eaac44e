"""Kinds of column in the model, and what it remembers of how they were read."""

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.metrics import roc_auc_score

from contrastlens.cli import main
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import evaluate


def quick(**settings):
    return RuleClassifier(max_length=2, random_state=0, n_jobs=1, **settings)


def test_hundreds_of_categories_keep_their_signal_and_add_no_false_one():
    random, n = np.random.default_rng(0), 8000
    branch, noise = random.integers(0, 300, (2, n))
    rates = random.choice([0.1, 0.6], 300)[branch]
    X = pd.DataFrame({"branch": branch, "street": noise}).map("no. {}".format)
    y = random.random(n) < rates
    model = quick().fit(X[:4000], y[:4000], groups=False)
    chances = model.predict_proba(X[4000:])[:, 1]
    assert roc_auc_score(y[4000:], chances) > roc_auc_score(y[4000:], rates[4000:]) - 0.05
    assert list(model.compact().column_types_) == ["branch"]
    # Weights that were fitted to the sets' own rows would promise more than new rows keep.
    assert chances[chances > 0.4].mean() == pytest.approx(y[4000:][chances > 0.4].mean(), abs=0.04)
    loss = sklearn.metrics.log_loss(y[4000:], chances)
    assert model.fitted_.stages[-1].loss == pytest.approx(loss, abs=0.04)


def test_derived_columns_and_guessed_kinds_survive_saving():
    random, n = np.random.default_rng(0), 500
    booked = pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 300, n), "D")
    wait = random.integers(0, 40, n)
    tags = [";".join(random.choice(["Toys", "Books", "Food", "Tools"], 2, False)) for _ in range(n)]
    X = pd.DataFrame(
        {"booked": booked, "visit": booked + pd.to_timedelta(wait, "D"), "bought": tags}
    )
    y = (wait > 30) | (X["bought"].str.contains("Toys") & (wait > 10))
    model = quick(binarizer=Binarizer(rare_share=0.02)).fit(X, y).compact()
    rules = " ".join(model.rules_["rule"])
    assert "days from booked to visit" in rules and "Toys" in rules
    loaded = RuleClassifier.from_json(model.to_json())
    assert list(loaded.column_types_) == ["booked", "visit", "bought"]
    assert (loaded.predict(X.astype(str).iloc[:, ::-1]) == y).all()


def test_a_picked_pattern_may_cut_what_looks_like_a_code():
    X = pd.DataFrame({"reason_id": np.arange(200) % 20})
    model = quick(patterns=[[Condition("reason_id", "<=", 4.0)]]).fit(X, X["reason_id"] <= 4)
    assert model.rules_["rule"].tolist() == ["reason_id <= 4"]


def test_predict_reads_a_file_as_fit_did(tmp_path, capsys):
    days = pd.date_range("2024-01-01", periods=200)
    train = pd.DataFrame({"day": days.strftime("%d/%m/%Y"), "x": np.tile([-999, 1, 5, 9], 50)})
    train["y"] = np.where((train["x"] == 1) | (days > "2024-05-20"), "bad", "good")
    train.to_csv(tmp_path / "train.csv", index=False)
    (tmp_path / "new.csv").write_text("day,x\n01/07/2024,5\n07/01/2024,-999.0\n07/01/2024,1\n")
    paths = [str(tmp_path / name) for name in ("train.csv", "model.json", "new.csv", "out.csv")]
    assert not main(
        ["fit", paths[0], "--target", "y", "--blank", "-999", "--compact", "-o", paths[1]]
    )
    assert not main(["predict", paths[1], paths[2], "-o", paths[3]])
    assert pd.read_csv(paths[3])["prediction"].tolist() == ["bad", "good", "bad"]


def test_integer_names_and_pandas_output():
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(80, 3)))
    model = quick(binarizer=Binarizer(exclude=[1], cuts={0: [0.0]}))
    with sklearn.config_context(transform_output="pandas"):
        result = evaluate(model, X.mask(X > 2), X[0] > 0, n_folds=2)
    assert result.scores()["auc"].min() > 0.85
    model.fit(X.set_axis([0, 1, "z"], axis=1), X[1] > 0)
    assert "1" not in model.column_types_ and list(model.feature_names_in_) == ["0", "1", "z"]
    assert not hasattr(
        model.set_params(binarizer=None).fit(X.to_numpy(), X[0] > 0), "feature_names_in_"
    )


def test_one_idea_is_told_in_one_unit():
    random = np.random.default_rng(0)
    days = random.uniform(1, 3600, 1500).round()
    X = pd.DataFrame({"years": (days / 365).round(1), "months": days // 30, "days": days})
    model = quick().fit(X, random.random(1500) < 1 / (1 + np.exp(days / 500 - 2)))
    assert len(model.rules_) > 1 and len(model.columns_) == 1


@pytest.mark.parametrize("sign", [1, -1])
def test_infinity_is_set_apart_by_one_rule(sign):
    random = np.random.default_rng(0)
    y = random.random(400) < 0.35
    ratios = sign * np.where(y, np.inf, random.uniform(0, 90, 400).round(1))
    X = pd.DataFrame({"ratio": ratios, "z": random.normal(size=400)})
    model = quick().fit(X, y)
    assert len(model.rules_) == 1 and model.score(X, y) == 1
