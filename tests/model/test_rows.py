"""Counts, groups, copies, time and long tables."""

import numpy as np
import pandas as pd
import pytest

from contrastlens.errors import InputError
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import evaluate
from contrastlens.model.evaluation.sentences import quality_sentence
from contrastlens.model.learning.goals import ClassGoal


def quick(**settings):
    return RuleClassifier(max_length=2, random_state=0, n_jobs=1, **settings)


def held_out(X, y, **rows):
    return evaluate(quick(), X, y, n_folds=3, peers=False, **rows)


@pytest.mark.parametrize("is_narrow", [True, False])
def test_counts_give_the_model_of_the_expanded_table(is_narrow):
    random, n = np.random.default_rng(is_narrow), 200
    X = pd.DataFrame({"shop": random.choice(list("abcdef"), n), "x": random.integers(0, 6, n)})
    if not is_narrow:
        X = X.assign(u=random.normal(size=n), v=random.normal(size=n))
    y = random.random(n) < 0.1 + 0.4 * X["shop"].isin(["a", "d"]) + 0.4 * (X["x"] > 3)
    counts = random.integers(0, 7, n)
    rows = random.permutation(np.repeat(np.arange(n), counts))
    counted, expanded = quick().fit(X, y, counts), quick().fit(X.iloc[rows], y.iloc[rows])
    assert len(counted.rules_) >= 2
    assert counted.to_json() == expanded.to_json()


def test_huge_counts_are_never_expanded():
    X = pd.DataFrame({"channel": ["web", "web", "shop", "shop"]})
    y, counts = ["yes", "no"] * 2, np.array([9, 1, 2, 8]) * 10**7
    model = quick().fit(X, y, sample_weight=counts)
    assert model.predict_proba(X)[::2, 1] == pytest.approx([0.9, 0.2], abs=0.002)
    assert model.rules_["support"].tolist() == [10**8]
    result = evaluate(quick(), X, y, n_folds=2, sample_weight=counts)
    assert (result.confusion().to_numpy() == np.array([[8, 1], [2, 9]]) * 10**7).all()
    assert result.scores()["auc"].tolist() == pytest.approx([84.5 / 99] * 4, abs=0.001)
    assert "at most 5,000 rows" in result.peer_note()


def test_fractional_weights_get_a_sentence(loans):
    with pytest.raises(InputError, match="fractional weights are not supported"):
        quick().fit(*loans, sample_weight=np.full(900, 0.5))


def test_a_coin_toss_for_each_customer_is_not_learned():
    random = np.random.default_rng(0)
    customers = pd.DataFrame(random.normal(size=(120, 3)), columns=list("abc"))
    rows = np.repeat(np.arange(120), random.geometric(1 / 8, 120))
    X = customers.iloc[rows].assign(customer_id=rows, visit=random.normal(size=len(rows)))
    y = (random.random(120) < 0.5)[rows]
    with pytest.warns(UserWarning, match="groups='customer_id'"):
        assert len(quick().fit(X, y).rules_) > 20
    assert len(quick().fit(X, y, groups=rows).rules_) < 10
    result = held_out(X, y, groups="customer_id")
    assert pd.Series(result.folds).groupby(rows).nunique().max() == 1
    assert result.measure()["auc"] == pytest.approx(0.5, abs=0.12)
    assert result.tested_on() == "Tested on customers held out whole."
    assert "no better than chance" in quality_sentence(result)


@pytest.mark.parametrize("as_weights", [False, True])
def test_oversampled_noise_scores_as_chance(as_weights):
    random = np.random.default_rng(0)
    X, y = pd.DataFrame(random.normal(size=(400, 4))), np.arange(400) < 60
    counts = np.where(y, 6, 1)
    rows = np.repeat(np.arange(400), counts)
    result = held_out(X, y, sample_weight=counts) if as_weights else held_out(X.iloc[rows], y[rows])
    assert result.measure()["auc"] == pytest.approx(0.5, abs=0.08)
    assert "copies kept together" in result.source()


def test_a_block_of_equal_rows_with_either_outcome_spoils_nothing():
    random = np.random.default_rng(0)
    X = pd.DataFrame(random.normal(size=(1500, 4)).round(2), columns=list("abcd"))
    X.iloc[:120] = -9
    y = random.random(1500) < np.where(X["a"] > 0.5, 0.6, 0.1)
    assert held_out(X, y).measure()["auc"] > 0.73


def test_later_rows_show_that_a_pattern_has_turned():
    random = np.random.default_rng(0)
    X = pd.DataFrame({"x": random.normal(size=300)})
    y, months = (X["x"] > 0) ^ (np.arange(300) >= 210), np.arange(300) // 30
    result = evaluate(quick(), X, y, time=months)
    assert (result.truth == y[210:]).all()
    assert result.scores()["auc"].max() < 0.1
    assert "later rows" in result.source() and "latest 90 rows" in result.source()


def test_a_long_table_is_sampled_but_counted_in_full(monkeypatch):
    monkeypatch.setattr(ClassGoal, "most_rows", 1000)
    random = np.random.default_rng(0)
    X = pd.DataFrame({"x": random.normal(size=20_000), "flag": random.random(20_000) < 0.1})
    y = random.random(20_000) < np.where(X["flag"], 0.15, 0.005)
    model = quick().fit(X, y)
    assert model.predict_proba(X)[:, 1].mean() == pytest.approx(y.mean(), rel=0.2)
    assert model.with_size(1).rules_["support"].item() == X["flag"].sum()
    assert f"learned from {500 + y.sum()} of the 20,000 rows" in model.notes_[0]


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr("contrastlens.model.threads._ROWS_WORTH_THREADS", 1)
    random = np.random.default_rng(0)
    X = pd.DataFrame(random.normal(size=(6000, 2)))
    y = X[0] + random.normal(size=6000) > 0
    one, three = (quick().set_params(n_jobs=n) for n in (1, 3))
    assert one.fit(X, y).to_json() == three.fit(X, y).to_json()
    scores = [evaluate(model, X[:150], y[:150], n_folds=2).scores() for model in (one, three)]
    assert scores[0].equals(scores[1])
