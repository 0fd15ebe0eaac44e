import pickle
import threading

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.model_selection import GridSearchCV, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks

from contrastlens.errors import InputError, Stopped
from contrastlens.items.binarizer import Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.search import mine
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.learning import learner
from contrastlens.tables import read_table

YOUNG_TENANT = (Condition("age", "<=", 27.0), Condition("housing", "=", "rent"))


def quick(**settings):
    return RuleClassifier(**{"random_state": 0, "n_jobs": 1} | settings)


def conditions_of(model):
    return [part for card in model.scorecards_ for rule in card.rules for part in rule.conditions]


def rows_of(rule, typed):
    return np.all([part.holds(typed) for part in rule.conditions], axis=0)


@parametrize_with_checks([RuleClassifier(n_jobs=1)])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_pipeline_grid_search_and_pickle(loans):
    X, y = loans
    pipeline = make_pipeline(FunctionTransformer(), quick())
    grid = {"ruleclassifier__max_rules": [0, 8]}
    search = GridSearchCV(pipeline, grid, cv=2, scoring="roc_auc").fit(X, y)
    assert search.best_params_ == {"ruleclassifier__max_rules": 8}
    assert search.best_score_ > 0.75
    assert (pickle.loads(pickle.dumps(search)).predict_proba(X) == search.predict_proba(X)).all()


def test_cross_val_predict_numbers_the_classes(loans):
    X, y = loans
    with pytest.warns(UserWarning, match="positive='bad' is not used"):
        chances = cross_val_predict(quick(positive="bad"), X, y, cv=2, method="predict_proba")
    assert ((chances[:, 0] > 0.5) == (y == "bad")).mean() > 0.7


def test_finds_what_was_planted_and_leaves_out_the_id(loan_model):
    assert "age <= 27 AND housing = rent" in loan_model.rules_["rule"].head(3).tolist()
    assert {"rate", "opened"} <= set(loan_model.column_types_)
    assert loan_model.notes_ == ["Column 'loan_id' is left out: it looks like an id."]


def test_evidence_is_counted_on_the_training_rows_and_agrees_with_the_weight(fitted):
    model, X, y = fitted
    typed, _ = model.conform(X)
    for card in model.scorecards_:
        in_class = (y == card.label).to_numpy()
        covers = [rows_of(rule, typed) for rule in card.rules]
        for rule, rows in zip(card.rules, covers, strict=True):
            assert (rule.support, rule.hits) == (rows.sum(), in_class[rows].sum())
            assert np.sign(rule.weight) == np.sign(in_class[rows].mean() - in_class.mean())
        assert len({rows.tobytes() for rows in covers}) == len(covers)


def test_same_seed_gives_the_same_model_on_any_number_of_threads(loans, loan_model, monkeypatch):
    monkeypatch.setattr("contrastlens.model.threads._ROWS_WORTH_THREADS", 1)
    assert quick(positive="bad", n_jobs=2).fit(*loans).scorecards_ == loan_model.scorecards_


def test_prediction_and_decision_function_follow_the_threshold(loans, loan_model):
    X, _ = loans
    chances = loan_model.predict_proba(X)[:, 0]
    assert 0.1 < loan_model.threshold_ < 0.5
    for threshold in (loan_model.threshold_, 0.1, 0.8):
        model = loan_model.with_threshold(threshold)
        assert (model.predict(X) == np.where(chances >= threshold, "bad", "good")).all()
        assert (model.classes_[(model.decision_function(X) > 0) * 1] == model.predict(X)).all()
        assert (model.predict_proba(X)[:, 0] == chances).all()
    assert expit(loan_model.with_threshold(0.5).decision_function(X)) == pytest.approx(1 - chances)
    assert model.with_threshold(None).threshold_ == loan_model.threshold_


def test_with_size_gives_smaller_models_and_leaves_the_original(fitted):
    model, X, _ = fitted
    before = model.scorecards_
    for size in range(len(model.rules_) + 2):
        assert len(model.with_size(size).rules_) == max(n for n in model.sizes_ if n <= size)
    assert model.scorecards_ == before
    shares = np.array(model.fitted_.class_rows) / len(X)
    assert model.with_size(0).predict_proba(X[[]])[0] == pytest.approx(shares)


def test_a_cap_gives_the_same_model_as_with_size(loans, loan_model):
    capped = quick(max_rules=3, positive="bad").fit(*loans)
    sized = loan_model.with_size(3)
    assert (capped.scorecards_, capped.threshold_) == (sized.scorecards_, sized.threshold_)


def test_limits_on_size_length_and_negation(penguins):
    model = quick(max_rules=6, max_length=1, negation=False).fit(*penguins)
    assert 3 <= len(model.rules_) <= 6
    assert len(conditions_of(model)) == len(model.rules_)
    assert "!=" not in {part.operator for part in conditions_of(model)}


def test_the_template_decides_columns_and_typed_cuts(loans):
    template = Binarizer(cuts={"age": [25]}, exclude=["rate"])
    model = quick(binarizer=template).fit(*loans)
    assert {part.value for part in conditions_of(model) if part.column == "age"} == {25}
    assert "rate" not in model.column_types_
    assert not hasattr(template, "columns_")


def test_picked_patterns_are_the_only_candidates_and_collapse_to_the_shortest(loans):
    padded = (*YOUNG_TENANT, Condition("age", ">", 3.0))
    model = quick(positive="bad", patterns=[padded, YOUNG_TENANT, ()]).fit(*loans)
    assert [rule.conditions for rule in model.scorecards_[0].rules] == [YOUNG_TENANT]


def test_a_large_pattern_set_is_cut_to_its_strongest(loans, monkeypatch):
    X, y = loans
    matrix = Binarizer(forced_levels=2).fit(X, y).to_matrix(X)
    found = mine(matrix, y == "bad", Constraints(min_support=5, min_growth=1), n_jobs=1)
    chi2 = found.to_frame().set_index("pattern")["chi2"]
    assert len(quick(patterns=found).fit(X, y).rules_) > 4
    monkeypatch.setattr(learner, "MOST_PATTERNS", 4)
    rules = quick(patterns=found).fit(X, y).rules_["rule"]
    assert 1 <= len(rules) <= 4
    assert chi2[rules].min() > chi2.quantile(0.75)


def test_extra_patterns_join_the_mined_ones(loans):
    model = quick(max_length=1, extra_patterns=[YOUNG_TENANT]).fit(*loans)
    assert "age <= 27 AND housing = rent" in set(model.rules_["rule"])
    assert "rate" in model.column_types_


def test_new_data_may_be_reordered_padded_and_spelled_as_text(loans, loan_model):
    X, _ = loans
    needed = list(loan_model.column_types_)
    changed = X[needed[::-1]].assign(extra=1, age=X["age"].astype(str))
    from_file = read_table(X.to_csv().encode(), like=loan_model.column_types_).frame
    for new in (changed, from_file, X.to_numpy()):
        assert (loan_model.predict_proba(new) == loan_model.predict_proba(X)).all()
    with pytest.raises(InputError, match="no column 'housing'"):
        loan_model.predict(X.drop(columns="housing"))


def test_unseen_and_unreadable_values_are_reported(loans, loan_model):
    new = loans[0].head(2).assign(housing=["boat", "own"], age=["old", "30"])
    typed, notes = loan_model.conform(new)
    assert typed["age"].isna().tolist() == [True, False]
    assert len(notes) == 2
    with pytest.warns(UserWarning) as caught:
        loan_model.predict(new)
        loan_model.predict(typed)
    assert [str(warning.message) for warning in caught] == notes


def test_a_wide_table_is_screened_for_its_telling_columns():
    random = np.random.default_rng(0)
    X = pd.DataFrame(random.normal(size=(120, 300))).add_prefix("gene")
    X["site"] = random.choice(["a", "b", "c"], 120)
    model = quick(max_rules=4).fit(X, (X["gene250"] > 0.5) | (X["site"] == "a"))
    assert set(model.column_types_) == {"gene250", "site"}


def test_finds_columns_that_matter_only_together():
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(1200, 20))).add_prefix("x")
    y = (X["x3"] > 0) ^ (X["x7"] > 0)
    assert quick().fit(X[:800], y[:800]).score(X[800:], y[800:]) > 0.95


def test_a_model_of_noise_says_so(loans):
    X, y = loans
    notes = quick().fit(X, np.random.default_rng(0).permutation(y.to_numpy())).notes_
    assert "base rate" in notes[-1]


def test_a_class_of_two_rows_gives_the_base_rate(loans):
    X = loans[0].head(50)
    model = quick().fit(X, ["rare"] * 2 + ["common"] * 48)
    assert model.predict_proba(X)[:, 1] == pytest.approx(0.04)
    assert "'rare' has only 2 rows" in model.notes_[-2]


def test_a_tiny_third_class_does_not_hinder_the_others(penguins):
    X, y = penguins
    y = y.where(y != "Chinstrap", "Adelie").mask(np.arange(len(y)) == 0, "Emperor")
    model = quick().fit(X, y)
    assert "Emperor" not in set(model.rules_["class"])
    assert model.score(X, y) > 0.98


@pytest.mark.parametrize("settings", [{}, {"patterns": []}])
def test_no_usable_pattern_gives_the_base_rate(settings):
    X = pd.DataFrame({"same": 1, "blank": np.nan}, index=range(20))
    model = quick(**settings).fit(X, [0, 0, 0, 1] * 5)
    assert model.rules_.empty
    assert "base rate" in model.notes_[-1]
    assert model.predictions(X)["probability"].tolist() == pytest.approx([0.25] * 20)


@pytest.mark.parametrize(
    ("settings", "labels", "message"),
    [
        ({}, ["a"] * 6, "only one class"),
        ({}, ["a", "b", None] * 2, "2 blank label"),
        ({}, ["a", "b"], "6 rows, but y has 2"),
        ({"positive": "c"}, ["a", "b"] * 3, "no class 'c'"),
        ({"positive": "c"}, ["a", "b", "c"] * 2, "one of two classes"),
        ({"threshold": 1.5}, ["a", "b"] * 3, "from 0 to 1"),
        ({"max_rules": 2.5}, ["a", "b"] * 3, "whole number"),
        ({"patterns": ["age > 3"]}, ["a", "b"] * 3, "sequence of Condition"),
        ({"patterns": [[Condition("housing", ">", 1.0)]]}, ["a", "b"] * 3, "a text column"),
        ({"patterns": [[Condition("agee", ">", 1.0)]]}, ["a", "b"] * 3, "did you mean 'age'"),
    ],
)
def test_mistakes_get_a_sentence(loans, settings, labels, message):
    with pytest.raises(InputError, match=message):
        quick(**settings).fit(loans[0].head(6), labels)


def test_progress_rises_to_one(loans):
    seen = []
    quick().fit(*loans, progress=seen.append)
    fractions = [done.fraction for done in seen]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)


@pytest.mark.parametrize("from_fraction", [0.0, 0.5])
def test_cancel_stops_before_the_next_report_and_leaves_no_model(loans, from_fraction):
    stop, late, model = threading.Event(), [], quick()

    def watch(done):
        if done.fraction >= from_fraction:
            late.append(done)
            stop.set()

    with pytest.raises(Stopped):
        model.fit(*loans, progress=watch, cancel=stop)
    assert len(late) == 1
    assert not hasattr(model, "classes_")


def test_the_release_s_order_of_arguments_still_works(loans):
    seen = []
    with pytest.raises(Stopped):
        quick().fit(*loans, seen.append, lambda: bool(seen))
    assert len(seen) == 1
