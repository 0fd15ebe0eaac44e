import io

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from contrastlens.errors import InputError
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.explanation import explain_row
from contrastlens.model.explaining.phrases import chance_text
from contrastlens.model.frames import NO_REASON


def probabilities_from(scores, model):
    """From a frame of scores by class, in the way that the manual describes."""
    chances = expit(scores)
    if model.positive_ is None:
        return chances.div(chances.sum(axis=1), axis=0)[model.classes_].to_numpy()
    chance = chances[model.positive_]
    return np.column_stack([chance if c == model.positive_ else 1 - chance for c in model.classes_])


def read_as_printed(rule, X):
    """Apply a rule from its text alone, as someone with only the exported table would."""
    holds = pd.Series(True, index=X.index)
    for clause in [] if rule == "(every row)" else rule.split(" AND "):
        if " < " in clause:
            low, clause = clause.split(" < ")
            holds &= read_as_printed(f"{clause.split()[0]} > {low}", X)
        name, operator, value = clause.split(" ", 2)
        cells = X[name]
        if operator == "is":
            holds &= cells.isna() == (value == "missing")
        else:
            compare = {"=": cells.eq, "!=": cells.ne, "<=": cells.le, ">": cells.gt}[operator]
            holds &= compare(float(value) if cells.dtype.kind in "if" else value) & cells.notna()
    return holds


def test_contributions_add_up_to_the_probability(fitted):
    model, X, _ = fitted
    lines = model.explain(X)
    scores = lines.pivot_table("contribution", "row", "class", aggfunc="sum")
    assert np.abs(probabilities_from(scores, model) - model.predict_proba(X)).max() < 1e-9
    assert lines.index.equals(X.index[lines["row"]])


def test_the_exported_table_alone_gives_the_probability(fitted):
    model, X, _ = fitted
    table = pd.read_csv(io.StringIO(model.rule_table().to_csv(index=False)))
    scores = pd.DataFrame(0.0, index=X.index, columns=table["class"].unique())
    for label, rule, weight in table[["class", "rule", "weight"]].itertuples(index=False):
        scores[label] += weight * read_as_printed(rule, X)
    assert np.abs(probabilities_from(scores, model) - model.predict_proba(X)).max() < 1e-9


def test_waterfalls_lead_from_the_base_to_the_probability(fitted):
    model, X, _ = fitted
    labels, probabilities = model.predict(X), model.predict_proba(X)
    for row in range(0, len(X), 37):
        explanation = explain_row(model, X.iloc[[row]])
        assert explanation.label == labels[row]
        assert explanation.sentence.startswith(f"The model predicts {labels[row]}")
        assert (explanation.normalising is None) == (len(model.classes_) == 2)
        for waterfall in explanation.waterfalls:
            steps, code = waterfall.steps, list(model.classes_).index(waterfall.label)
            running = expit(np.cumsum([step.contribution for step in steps]))
            assert [step.after for step in steps] == pytest.approx(running, abs=1e-12)
            assert [step.before for step in steps] == pytest.approx([0, *running[:-1]], abs=1e-12)
            assert waterfall.probability == pytest.approx(probabilities[row, code], abs=1e-12)


def test_a_step_shows_the_rows_values_and_the_evidence(loans, loan_model):
    X, y = loans
    matching = (X["age"] <= 27) & (X["housing"] == "rent")
    row = X[matching].head(1)
    (waterfall,) = explain_row(loan_model, row).waterfalls
    (step,) = [step for step in waterfall.steps if step.text == "age <= 27 AND housing = rent"]
    assert [check.value for check in step.checks] == [row["age"].item(), "rent"]
    bad = (y[matching] == "bad").sum()
    assert step.evidence == f"matches {matching.sum()} training rows, {bad} of them bad"


def test_near_misses_are_the_rules_with_one_failing_condition(loans, loan_model):
    row = loans[0].head(1).assign(age=35, housing="rent", rate=np.nan)
    (waterfall,) = explain_row(loan_model, row).waterfalls
    expected = [
        str(rule)
        for rule in loan_model.scorecards_[0].rules
        if sum(not read_as_printed(str(part), row).item() for part in rule.conditions) == 1
    ]
    assert [miss.text for miss in waterfall.near_misses] == expected
    miss = waterfall.near_misses[expected.index("age <= 27 AND housing = rent")]
    assert (str(miss.failed.condition), miss.failed.shown_value) == ("age <= 27", "35")
    assert miss.probability == pytest.approx(expit(waterfall.score + miss.rule.weight))


def test_the_label_follows_the_threshold(loans, loan_model):
    row = loans[0].head(1)
    chance = explain_row(loan_model, row).probability
    at, above = (explain_row(loan_model.with_threshold(t), row) for t in (chance, chance + 1e-6))
    assert (at.label, above.label) == ("bad", "good")
    assert "reaches the threshold" in at.sentence
    assert "is below the threshold" in above.sentence


def test_labels_that_say_nothing_alone_are_named_with_their_column(loans):
    X, y = loans
    model = RuleClassifier(3, n_jobs=1).fit(X, (y == "bad").astype(int).rename("late"))
    assert "the chance of late = 1 is" in explain_row(model, X.head(1)).sentence


@pytest.mark.parametrize(
    ("chance", "threshold", "text"),
    [
        (0.2996, 0.3, "29.96%"),
        (0.3, 0.3, "30%"),
        (0.9999, 0.5, "99.99%"),
        (0.004, None, "0.4%"),
        (0.0014, None, "0.14%"),
        (0.042, None, "4.2%"),
        (3e-6, None, "0.0003%"),
        (1.0, None, "over 99.999999%"),
    ],
)
def test_a_rounded_chance_never_contradicts_the_verdict(chance, threshold, text):
    assert chance_text(chance, threshold) == text


def test_top_reasons_are_the_strongest_rules_for_the_prediction(loans, loan_model):
    X, _ = loans
    frame, lines = loan_model.predictions(X, top_reasons=2), loan_model.explain(X)
    assert frame.index.equals(X.index)
    assert (frame["prediction"] == loan_model.predict(X)).all()
    assert (frame["probability"] == loan_model.predict_proba(X)[:, 0]).all()
    for row in range(0, len(X), 11):
        own = lines[(lines["row"] == row) & (lines["rule"] != "(every row)")]
        towards = own["contribution"].to_numpy() * (
            1 if frame["prediction"].iloc[row] == "bad" else -1
        )
        best = own["rule"].to_numpy()[np.argsort(-towards)][: (towards > 0).sum()]
        given = [text.rsplit(" (", 1)[0] for text in frame.iloc[row, 2:] if text]
        assert given == (list(best[:2]) or [NO_REASON])


def test_no_rows_give_empty_tables_but_no_explanation(fitted):
    model, X, _ = fitted
    assert model.predictions(X.head(0)).empty
    assert model.explain(X.head(0)).empty
    with pytest.raises(InputError, match="one row"):
        explain_row(model, X.head(0))


def test_columns_describe_a_what_if_form(loan_model):
    columns = {column.name: column for column in loan_model.columns_}
    assert (columns["age"].low, columns["age"].high, columns["age"].step) == (18, 39, 1)
    assert (columns["rate"].step, columns["rate"].has_blanks) == (0.1, True)
    assert columns["housing"].values == ("own", "parents' flat", "rent")
    assert (columns["opened"].kind, columns["opened"].high) == ("date", pd.Timestamp("2024-01-20"))
