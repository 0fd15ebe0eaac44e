import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import r2_score
from sklearn.utils.estimator_checks import parametrize_with_checks

from contrastlens import Condition, InputError, RuleClassifier, RuleRegressor, evaluate, load_model
from contrastlens.model.evaluation.sentences import doubt_sentence, quality_sentence
from contrastlens.model.evaluation.storage import evaluation_from_bytes, evaluation_to_bytes


def quick(**settings):
    return RuleRegressor(**{"random_state": 0, "n_jobs": 1} | settings)


@pytest.fixture(scope="module")
def bills():
    random, n = np.random.default_rng(0), 900
    X = pd.DataFrame(
        {
            "smoker": random.choice(["yes", "no"], n, p=[0.25, 0.75]),
            "mass": random.integers(18, 42, n),
            "region": random.choice(["north", "south", "east"], n),
            "noise": random.normal(size=n),
        }
    )
    smokes = X["smoker"] == "yes"
    y = 8000 + 12_000 * smokes + 20_000 * (smokes & (X["mass"] > 30)) + random.normal(0, 2000, n)
    return X, y.round().rename("charges")


@pytest.fixture(scope="module")
def model(bills):
    return quick().fit(*bills)


@pytest.fixture(scope="module")
def evaluation(bills):
    return evaluate(quick(), *bills, n_folds=3)


@parametrize_with_checks([RuleRegressor(n_jobs=1)])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_finds_what_was_planted_in_the_amounts_own_unit(bills, model):
    X, y = bills
    rules = model.compact().rules_.set_index("rule")
    assert list(rules.index) == ["smoker = yes AND mass > 30", "smoker = yes"]
    assert list(rules["weight"]) == pytest.approx([20_000, 12_000], rel=0.06)
    assert rules["mean"]["smoker = yes"] == pytest.approx(y[X["smoker"] == "yes"].mean())
    assert model.with_size(0).predict(X) == pytest.approx(y.mean())


def test_a_flaw_takes_away_although_flawed_rows_are_larger_and_dearer():
    random = np.random.default_rng(0)
    size = random.integers(1, 4, 600)
    X = pd.DataFrame({"size": size, "flawed": random.random(600) < size / 4})
    rules = (
        quick().fit(X, 100 * size - 30 * X["flawed"] + random.normal(0, 5, 600)).compact().rules_
    )
    assert sorted(rules["weight"].abs()) == pytest.approx([30, 100, 100], abs=3)
    assert not rules["rule"].str.contains("AND").any()


def test_means_count_every_row_of_a_huge_group(bills):
    X, y = bills
    model = quick().fit(X, y, groups=np.where(X["smoker"] == "no", -1, X.index))
    assert model.typical_score_ == pytest.approx(y.mean()) == model.predict(X).mean()


def test_reasons_lead_from_the_mean_to_a_prediction_that_is_never_negative():
    random = np.random.default_rng(1)
    X = pd.DataFrame(random.random((800, 3)).round(2), columns=list("abc"))
    y = (100 * (X > 0.3).sum(axis=1) - 190 + random.normal(0, 5, 800)).clip(0)
    model = quick(max_length=1).fit(X, y)
    predicted = model.predict(X)
    assert model.explain(X).groupby("row")["contribution"].sum().min() < 0
    assert predicted.min() == 0
    assert model.typical_score_ == pytest.approx(y.mean())
    assert np.allclose(y.mean() + model.explain_columns(X).sum(axis=1), predicted)


def test_counts_give_the_model_of_the_expanded_table(bills):
    X, y = (it[:300] for it in bills)
    counts = np.random.default_rng(2).integers(0, 4, 300)
    rows = np.repeat(np.arange(300), counts)
    counted = quick().fit(X, y, counts, groups=False)
    expanded = quick().fit(X.take(rows), y.take(rows), groups=False)
    pd.testing.assert_frame_equal(counted.rules_, expanded.rules_)


def test_an_amount_per_another_is_a_ratio_of_sums():
    random = np.random.default_rng(3)
    X = pd.DataFrame(
        {"ad": random.choice(["a", "b"], 600), "visits": random.choice([0, 2, 900], 600)}
    )
    rates = np.where(X["visits"] == 2, 0.9, np.where(X["ad"] == "a", 0.1, 0.2))
    orders = pd.Series(random.binomial(X["visits"], rates), name="orders")
    model = quick().fit(X, orders, per="visits")
    assert model.typical_score_ == pytest.approx(orders.sum() / X["visits"].sum())
    assert model.predict(pd.DataFrame({"ad": ["a", "b"]})) == pytest.approx([0.1, 0.2], abs=0.01)
    assert model.fitted_.outcome.text(0.25) == "25%"


def test_a_duration_is_predicted_in_seconds_and_reads_as_a_duration(bills):
    X, y = bills
    model = quick().fit(X, pd.to_timedelta(y, unit="s")).compact()
    assert model.predict(X).mean() == pytest.approx(y.mean())
    lines = model.predictions(X[X["smoker"] == "yes"])
    assert lines["prediction"].min() > pd.Timedelta(hours=5)
    assert lines["reason_1"].str.contains(r"\(\+\d h \d+ min\)").all()


def test_one_wild_row_does_not_lead_the_model(bills, model):
    X, y = bills
    wild = quick().fit(X, y.mask(y.index == 5, 1e9))
    assert r2_score(model.predict(X), wild.predict(X)) > 0.99
    assert "1 row far from all others" in wild.notes_[0]


def test_what_is_no_amount_is_refused(bills):
    X, y = bills
    with pytest.raises(InputError, match="use RuleClassifier"):
        quick().fit(X, X["region"])
    with pytest.raises(InputError, match="1 blank or infinite value"):
        quick().fit(X, y.mask(y.index == 5))


def test_a_saved_model_predicts_the_same_and_remembers_its_rows(bills, model, tmp_path):
    X, path = bills[0], tmp_path / "model.json"
    model.fitted_within([Condition("region", "=", "north")]).save(path)
    loaded = load_model(path)
    assert (loaded.predict(X) == model.predict(X)).all()
    assert (loaded.is_within(X) == (X["region"] == "north")).all()
    assert loaded.to_json() == path.read_text()
    with pytest.raises(InputError, match="no RuleClassifier"):
        RuleClassifier.load(path)


def test_the_error_on_unseen_rows_stands_beside_that_of_guessing(bills, evaluation):
    y = bills[1]
    own, guess = (np.abs(evaluation.by_row(size) - y).mean() for size in (None, 0))
    assert own == pytest.approx(2000 * (2 / np.pi) ** 0.5, rel=0.1)
    assert guess == pytest.approx((y - y.mean()).abs().mean(), rel=0.01)
    assert quality_sentence(evaluation) == (
        f"On rows that it has not seen, it is off by {own:,.0f} on average; guessing the mean is "
        f"off by {guess:,.0f}."
    )
    assert evaluation.measure()["r2"] == pytest.approx(r2_score(y, evaluation.by_row()))
    assert doubt_sentence(evaluation) is None


def test_a_shuffled_amount_is_doubted(bills):
    X, y = bills
    shuffled = evaluate(quick(), X, y.sample(frac=1, random_state=0).to_numpy(), 2, peers=False)
    assert "no better than guessing the mean" in doubt_sentence(shuffled)


def test_with_time_only_the_later_rows_have_a_prediction(bills):
    later = evaluate(quick(), *bills, peers=False, time=np.arange(900)).by_row()
    assert np.isnan(later[:630]).all()
    assert np.isfinite(later[630:]).all()


def test_groups_are_held_out_whole():
    random = np.random.default_rng(4)
    shops = pd.DataFrame({"area": random.normal(size=30), "sales": random.normal(size=30)})
    X = shops.take(shop := np.repeat(np.arange(30), 12)).assign(day=random.normal(size=360))
    y = X.pop("sales") + random.normal(0, 0.05, 360)
    assert evaluate(quick(), X, y, 3, peers=False, groups=shop).measure()["r2"] < 0.1


def test_an_evaluation_is_stored_whole(evaluation):
    content = evaluation_to_bytes(evaluation)
    restored = evaluation_from_bytes(content)
    pd.testing.assert_frame_equal(restored.scores(1), evaluation.scores(1))
    assert (restored.by_row() == evaluation.by_row()).all()
    with pytest.raises(InputError, match="damaged"):
        evaluation_from_bytes(content[:-50])
