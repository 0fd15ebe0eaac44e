"""Reasons by column, against Shapley values by their definition."""

import json
import math
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit

from contrastlens.errors import InputError
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.dummies import find_dummies
from contrastlens.model.explaining.effects import column_effects
from contrastlens.model.explaining.explanation import explain_row
from contrastlens.model.explaining.reasons import Reason, at_a_glance, top_reasons
from contrastlens.model.explaining.yardsticks import yardsticks_of
from contrastlens.names import PlainNames
from contrastlens.plots.explaining import effect_figure, way_figure
from contrastlens.wording import effect
from tests.conftest import ROOT


def log_odds(model, X):
    """Rows by scorecards."""
    scores = model.decision_function(X)
    if model.positive_ is None:
        return scores
    sign = 1 if model.positive_ == model.classes_[1] else -1
    return (sign * scores + logit(model.threshold_))[:, None]


def shapley_by_definition(model, X, position):
    """Columns by scorecards. A column that is not known takes its value from each row of X."""
    names = [column.name for column in model.columns_]
    copies = X.iloc[[position] * len(X)].set_axis(X.index)
    subsets = [set(it) for size in range(len(names) + 1) for it in combinations(names, size)]
    mixes = pd.concat([X.assign(**{name: copies[name] for name in known}) for known in subsets])
    means = log_odds(model, mixes).reshape(len(subsets), len(X), -1).mean(axis=1)
    value = dict(zip(map(frozenset, subsets), means, strict=True))
    return np.array(
        [
            sum(
                (value[known | {name}] - value[known]) / math.comb(len(names) - 1, len(known))
                for known in value
                if name not in known
            )
            / len(names)
            for name in names
        ]
    )


def assert_exact(model, X, positions):
    for position in positions:
        row = X.iloc[[position]]
        parts = [model.explain_columns(row, card.label).iloc[0] for card in model.scorecards_]
        expected = shapley_by_definition(model, X, position)
        assert np.abs(np.column_stack(parts) - expected).max() < 1e-9


def test_parts_are_the_shapley_values(fitted):
    model, X, _ = fitted
    assert_exact(model, X, [0, 50, *np.flatnonzero(X.isna().any(axis=1))[:2]])


def test_parts_add_up_and_survive_saving(fitted):
    model, X, _ = fitted
    for each in (model, model.with_size(3)):
        parts, typical = each.explain_columns(X), each.typical_score_
        start = typical if each.positive_ else typical[each.predict(X)].to_numpy()
        assert np.abs(start + parts.sum(axis=1) - log_odds(each, X).max(axis=1)).max() < 1e-9
        loaded = RuleClassifier.from_json(each.to_json())
        pd.testing.assert_frame_equal(loaded.explain_columns(X), parts, check_exact=True)
    assert model.explain_columns(X.head(0)).empty
    with pytest.raises(InputError, match="no class 'other'"):
        model.explain_columns(X, "other")


def test_the_other_class_has_the_opposite_parts(loans, loan_model):
    X = loans[0].head(5)
    assert loan_model.explain_columns(X, "good").equals(-loan_model.explain_columns(X))


def test_damaged_counts_are_refused(loan_model):
    for damage in ([], [[-1, 0]], [[5, 1 << 20]], [[5]], [["a", 1]], [[5, 1, 7]]):
        document = json.loads(loan_model.to_json())
        document["background"]["tallies"][0][0] = damage
        with pytest.raises(InputError, match="damaged"):
            RuleClassifier.from_json(json.dumps(document))


def test_a_model_of_format_1_explains_by_rule():
    model = RuleClassifier.load(ROOT / "tests/model/version_1.json")
    row = pd.read_csv(ROOT / "tests/model/version_1_predictions.csv").head(1)
    explanation = explain_row(model, row)
    top = explanation.waterfalls[0]
    assert (top.reasons, top.typical_score) == ((), None)
    assert "before any rule" in top.by_column()[0][0] and top.by_column()[-1][1] == top.place
    with pytest.raises(InputError, match="fit it again"):
        model.explain_columns(row)


def test_reasons_lead_from_the_share_of_the_class_to_its_probability(fitted):
    model, X, y = fitted
    for position in range(0, len(X), 97):
        explanation = explain_row(model, row := X.iloc[[position]])
        chances = dict(zip(model.classes_, model.predict_proba(row)[0], strict=True))
        for waterfall in explanation.waterfalls:
            reasons, chance = waterfall.reasons, chances[waterfall.label]
            assert reasons[0].before == pytest.approx((y == waterfall.label).mean())
            assert reasons[-1].after == pytest.approx(chance)
            assert expit(waterfall.by_rule()[-1][1]) == pytest.approx(chance)
            for reason in reasons:
                assert reason.contribution == pytest.approx(sum(it for _, it in reason.rules))
        top = explanation.waterfalls[0]
        figure = way_figure(top.by_column(), top.yardstick, ("red", "blue"))
        assert f" {figure.layout.yaxis2.ticktext[-1][3:-4]}" in explanation.verdict


def test_the_column_that_makes_cases_clear_takes_the_gap_to_the_mean_score():
    random = np.random.default_rng(0)
    X = pd.DataFrame({name: random.choice(["y", "n"], 4000) for name in ("deposit", "repeat")})
    y = (X["deposit"] == "y") | (random.random(4000) < np.where(X["repeat"] == "y", 0.1, 0.2))
    model = RuleClassifier(random_state=0, n_jobs=1, max_length=1).fit(X, y)
    assert expit(model.typical_score_) > y.mean() + 0.25
    row = pd.DataFrame({"deposit": ["n"], "repeat": ["y"]})
    deposit, repeat = explain_row(model, row).waterfalls[0].reasons
    assert (deposit.before, deposit.after) == pytest.approx((y.mean(), 0.15), abs=0.02)
    assert repeat.contribution == pytest.approx(model.explain_columns(row)["repeat"][0], abs=0.02)


def test_a_number_is_called_low_or_high_among_the_training_rows():
    X = pd.DataFrame({"x": np.arange(1000) % 100, "claims": np.arange(1000) // 7 % 10 // 8 * 2})
    X.loc[::50, "claims"] = 1
    model = RuleClassifier(random_state=0, n_jobs=1).fit(X, (X["x"] > 60) | (X["claims"] > 1))
    model = RuleClassifier.from_json(model.to_json())

    def texts(x, claims, model=model):
        (waterfall,) = explain_row(model, pd.DataFrame({"x": [x], "claims": [claims]})).waterfalls
        return sorted(reason.text.partition(", ")[2] for reason in waterfall.reasons)

    assert texts(2, 2) == ["among the highest third", "among the lowest tenth"]  # a fifth have 2
    assert texts(25, 0) == ["among the lowest third", "the lowest value"]  # most rows have none
    assert texts(33, 0)[0] == ""  # its rows reach past the third
    assert texts(70, 0)[0] == "among the highest third"
    older = json.loads(model.to_json())
    del older["background"]["marks"]
    assert texts(2, 2, RuleClassifier.from_json(json.dumps(older))) == ["", ""]


def test_no_effect_is_an_absurd_multiple():
    assert [effect(it) for it in (0.7, -3.2, 16.3, -800)] == [
        "2.01× higher odds",
        "25× lower odds",
        "over 100× higher odds",
        "over 100× lower odds",
    ]


def test_the_strongest_reason_against_is_always_shown(loan_model):
    sizes, (stick,) = [9, 8, 7, 6, 5, 4, 3, -2, -1], yardsticks_of(loan_model)
    shown = at_a_glance([Reason((f"c{size}",), str(size), size / 10) for size in sizes], stick)
    assert [reason.text for reason in shown] == ["9", "8", "7", "6", "5", "-2", "all 3 others"]
    assert shown[-1].after == pytest.approx(expit(stick.start + sum(sizes) / 10))


def test_nested_thresholds_are_one_reason_and_one_staircase():
    random = np.random.default_rng(0)
    X = pd.DataFrame({"tenure": random.integers(1, 61, 3000), "plan": random.choice([*"ab"], 3000)})
    score = 2 - X["tenure"] / 12 + 1.2 * (X["plan"] == "a")
    y = pd.Series(score + random.logistic(size=3000) > 0, name="left")
    model = RuleClassifier(random_state=0, n_jobs=1, max_length=1).fit(X, y)
    assert model.rules_["rule"].str.contains("tenure").sum() > 3
    names = PlainNames("leavers", columns={"tenure": "months with us"})
    sentence = explain_row(model, pd.DataFrame({"tenure": [1], "plan": ["b"]}), names).sentence
    assert sentence.startswith("The model counts this row among the leavers: the chance is")
    assert sentence.endswith(
        "The main reason is that months with us is 1, among the lowest tenth. "
        "What speaks most against it is that plan is “b”."
    )

    tenure, plan = column_effects(model, X, stick := yardsticks_of(model)[0], names)
    parts = model.explain_columns(X)["tenure"]
    parts += sum(level.share * level.effect for level in tenure.levels)  # its share of the gap
    assert (tenure.title, tenure.importance) == (
        "months with us",
        pytest.approx(parts.abs().mean()),
    )
    assert tenure.is_ordered and len(tenure.levels) == parts.round(9).nunique()
    for level in tenure.levels:
        ends = [int(end) for end in level.label.split(" to ")]
        assert parts[X["tenure"].between(ends[0], ends[-1])].to_numpy() == pytest.approx(
            level.effect
        )
    assert sum(level.share for level in tenure.levels) == pytest.approx(1)
    assert [level.label for level in plan.levels] == ["a", "b"]
    assert effect_figure(plan, stick, ("red", "blue")).data[0].marker.color == ("red", "blue")
    crowded = replace(tenure, levels=tenure.levels * 9)
    texts = effect_figure(crowded, stick, ("red", "blue")).data[0].text
    assert texts[0] and texts[-1] and not any(map(all, pairwise(texts)))  # none side by side


def test_top_reasons_are_the_strongest_columns_for_the_prediction(fitted):
    model, X, _ = fitted
    why = top_reasons(model, X, 2)
    for position in range(0, len(X), 83):
        explanation = explain_row(model, X.iloc[[position]])
        top = explanation.waterfalls[0]
        sign = 1 if top.label == explanation.label else -1
        helpful = [it.text for it in top.reasons if sign * it.contribution > 0]
        assert [text.rpartition(" (")[0] for text in why.iloc[position] if text] == helpful[:2]


def test_dummies_are_told_from_other_flags():
    random = np.random.default_rng(0)
    level = pd.Series(random.choice(["a", "b_x", "b_y", "c"], 400))
    rare = np.arange(400)
    table = pd.concat(
        [
            pd.get_dummies(level, prefix="job"),
            pd.get_dummies(level.sample(frac=1, random_state=0).array, "area", drop_first=True),
            pd.DataFrame(
                {"has_cat": random.random(400) < 0.5, "has_dog": random.random(400) < 0.5}
            ),
            pd.DataFrame({"saw_comet": rare == 3, "saw_eclipse": rare == 7}),
            pd.get_dummies(random.choice(["red", "green"], 400)),
        ],
        axis=1,
    ).astype(float)
    found = {it.name: (len(it.columns), it.is_complete) for it in find_dummies(table)}
    assert found == {"job": (4, True), "area": (3, False), "green / red": (2, True)}


def test_a_notebook_shows_users_text_as_text():
    X = pd.DataFrame({"<i>size</i>": np.arange(200) % 20})
    model = RuleClassifier(2, random_state=0, n_jobs=1).fit(X, X["<i>size</i>"] > 9)
    for html in (model._repr_mimebundle_()["text/html"], explain_row(model, X[:1])._repr_html_()):
        assert "<table>" in html and "&lt;i&gt;size&lt;/i&gt;" in html and "<i>" not in html
