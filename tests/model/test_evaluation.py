from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics
from sklearn.model_selection import StratifiedKFold

from contrastlens.errors import InputError, Stopped
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import RULES, evaluate
from contrastlens.model.evaluation.sentences import cost_sentence, gain_sentence, quality_sentence
from contrastlens.model.learning.thresholds import best_threshold
from contrastlens.names import PlainNames

QUICK = {"random_state": 0, "n_jobs": 1}


@pytest.fixture(scope="module")
def evaluation(loans, loan_model):
    return evaluate(loan_model, *loans, n_folds=3)


def test_a_fold_is_scored_by_a_model_fitted_without_it(loans, evaluation):
    X, y = loans
    train, test = next(StratifiedKFold(3, shuffle=True, random_state=0).split(X, y))
    model = RuleClassifier(positive="bad", **QUICK).fit(X.iloc[train], y.iloc[train])
    for size, sized in ((None, model), (3, model.with_size(3))):
        assert (
            evaluation.probabilities(size=size)[test] == sized.predict_proba(X.iloc[test])
        ).all()
        assert evaluation.thresholds(size=size)[0] == sized.threshold_
    assert evaluation.held_out
    assert "900 rows were split into 3 parts" in evaluation.source()


@pytest.mark.parametrize("threshold", [None, 0.6])
def test_scores_agree_with_scikit_learn(loans, evaluation, threshold):
    is_bad, folds = (loans[1] == "bad").to_numpy(), evaluation.folds
    scores = evaluation.scores(threshold=threshold).set_index("model")
    assert list(scores.index) == [RULES, "Decision tree", "Logistic regression", "Random forest"]
    for name, line in scores.iterrows():
        chances = evaluation.probabilities(name)[:, 0]
        predicted = chances >= (threshold or evaluation.thresholds(name)[folds])
        aucs = [metrics.roc_auc_score(is_bad[folds == k], chances[folds == k]) for k in range(3)]
        assert line["auc"] == pytest.approx(np.mean(aucs))
        assert line["auc"] > 0.7
        assert line["f1"] == pytest.approx(metrics.f1_score(is_bad, predicted))
        assert line["accuracy"] == pytest.approx(metrics.accuracy_score(is_bad, predicted))
        confusion = evaluation.confusion(threshold=threshold, model=name)
        assert confusion.loc["good", "bad"] == (predicted & ~is_bad).sum()


def test_the_size_curve_ends_at_the_default_model(evaluation):
    curve = evaluation.size_curve()
    assert (curve["rules"] <= curve["max_rules"]).all()
    assert curve["auc"].iloc[0] < curve["auc"].iloc[-1] == evaluation.scores()["auc"][0]
    assert evaluation.scores(size=0)["auc"][0] == 0.5


def test_curves(loans, evaluation):
    is_bad, chances = loans[1] == "bad", evaluation.probabilities()[:, 0]
    roc, precision, calibration = (
        frame[frame["model"] == RULES]
        for frame in (evaluation.roc(), evaluation.precision_recall(), evaluation.calibration())
    )
    area = metrics.auc(roc["false_positive_rate"], roc["true_positive_rate"])
    assert area == pytest.approx(metrics.roc_auc_score(is_bad, chances), abs=1e-3)
    assert precision[["recall", "precision"]].iloc[0].tolist() == [1, pytest.approx(is_bad.mean())]
    assert calibration["rows"].sum() == len(is_bad)
    gaps = (calibration["predicted"] - calibration["observed"]).abs()
    assert np.average(gaps, weights=calibration["rows"]) < 0.06


def test_shuffled_labels_score_as_chance(samples):
    X = pd.read_csv(samples / "german_credit.csv")
    y = np.random.default_rng(0).permutation(X.pop(X.columns[-1]).to_numpy())
    auc = evaluate(RuleClassifier(**QUICK), X, y, peers=False).scores()["auc"].item()
    assert auc == pytest.approx(0.5, abs=0.05)


def test_tic_tac_toe_is_solved_with_few_rules(samples):
    X = pd.read_csv(samples / "tic_tac_toe.csv")
    y = X.pop("outcome")
    last = evaluate(RuleClassifier(**QUICK), X, y, peers=False).size_curve().iloc[-1]
    assert last["accuracy"] >= 0.99
    assert last["rules"] <= 20


def test_several_classes(penguins):
    X, y = penguins
    result = evaluate(RuleClassifier(12, **QUICK), X, y, n_folds=2)
    predicted = np.unique(y)[result.probabilities().argmax(axis=1)]
    assert result.scores()["f1"][0] == pytest.approx(
        metrics.f1_score(y, predicted, average="macro")
    )
    assert (result.confusion().to_numpy() == metrics.confusion_matrix(y, predicted)).all()
    assert set(result.roc()["class"]) == set(y)


def test_peers_do_not_get_an_excluded_column(loans):
    X, y = (part.head(200) for part in loans)
    model = RuleClassifier(binarizer=Binarizer(exclude=["answer"]), **QUICK)
    assert evaluate(model, X.assign(answer=y), y, n_folds=2).scores()["auc"].max() < 0.95


@pytest.mark.parametrize("setting", ["patterns", "extra_patterns"])
def test_picked_patterns_are_flagged(loans, setting):
    model = RuleClassifier(2, **{setting: [[Condition("rate", "missing")]]}, **QUICK)
    result = evaluate(model, *loans, n_folds=2, peers=False)
    assert not result.held_out
    assert "not held out" in result.source()


def test_a_tiny_class_means_fewer_folds_or_a_message(loans):
    X, model = loans[0].head(30), RuleClassifier(**QUICK)
    result = evaluate(model, X, ["rare"] * 2 + ["common"] * 28)
    assert result.n_folds == 2
    assert result.scores().notna().all(axis=None)
    with pytest.raises(InputError, match="'rare' has only one row"):
        evaluate(model, X, ["rare"] + ["common"] * 29)


def test_cancel_after_progress(loans, loan_model):
    seen = []
    with pytest.raises(Stopped):
        evaluate(loan_model, *loans, progress=seen.append, cancel=lambda: len(seen) > 0)
    assert [done.fraction for done in seen] == [0]


def test_the_threshold_is_near_half_the_best_f1_for_calibrated_chances():
    """That is where theory puts it (Lipton, Elkan and Naryanaswamy, 2014)."""
    random = np.random.default_rng(0)
    chances = random.beta(0.5, 3, 50_000)
    truth = random.random(len(chances)) < chances
    threshold = best_threshold(chances, truth)
    assert threshold == pytest.approx(metrics.f1_score(truth, chances >= threshold) / 2, abs=0.04)
    assert best_threshold(np.where(truth, 0.99, 0.01), truth) == 0.5


def test_the_sentences_and_the_gains_agree_with_the_predictions(loans, evaluation):
    is_bad, chances = (loans[1] == "bad").to_numpy(), evaluation.probabilities()[:, 0]
    flagged = chances >= 0.5
    precision, recall = is_bad[flagged].mean(), flagged[is_bad].mean()
    assert quality_sentence(evaluation, None, 0.5, PlainNames("defaulters")) == (
        f"Of 100 rows that it flags, {100 * precision:.0f} are defaulters, against "
        f"{100 * is_bad.mean():.0f} of 100 overall. It finds {recall:.0%} of all defaulters."
    )
    assert "flags no row" in quality_sentence(evaluation, None, 1.0)
    gains = evaluation.gains()
    assert np.interp(flagged.mean(), gains["flagged"], gains["found"]) == pytest.approx(recall)
    assert "would rank the rows better" in gain_sentence(evaluation, 1, 20)
    fulls = [path[-1] for path in evaluation.paths]
    blind = [replace(it, values=it.values[::-1], n_rules=0) for it in fulls]
    against_blind = replace(evaluation, paths=list(zip(blind, fulls, strict=True)))
    assert f"would find {recall:.0%} of the" in gain_sentence(against_blind, 0, 20, threshold=0.5)
    assert "little or no better" in gain_sentence(evaluation, 50, 20)
    cost = 100 * (4 * (is_bad & ~flagged) + (flagged & ~is_bad)).mean()
    assert cost_sentence(evaluation, 50, 0.5, missed=4, false_alarm=1) == (
        f"On held-out rows, its mistakes cost {cost:.0f} for every 100 rows. Flagging every row "
        f"would cost {100 * (~is_bad).mean():.0f}."
    )
