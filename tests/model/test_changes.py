from itertools import combinations

import pandas as pd
import pytest

from contrastlens.errors import InputError
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.changes import smallest_changes


def flipping_sets(model, X, row, free, most):
    """By brute force over every value seen: the smallest sets of columns that can flip the row."""
    for size in range(1, most + 1):
        found = set()
        for names in combinations(free, size):
            grid = row.drop(columns=list(names))
            for name in names:
                grid = grid.merge(X[[name]].dropna().drop_duplicates(), how="cross")
            if (model.predict(grid) != model.predict(row)[0]).any():
                found.add(frozenset(names))
        if found:
            return found
    return set()


def edited_sets(changes):
    return {frozenset(edit.column for edit in change.edits) for change in changes}


def test_agrees_with_brute_force(loans, loan_model):
    X, sizes = loans[0], set()
    free = ["age", "rate", "housing", "opened"]
    chances = loan_model.predict_proba(X)[:, 0]
    for threshold in (chances.min() + 1e-9, None, chances.max() - 1e-9):  # ties would round
        model = loan_model.with_threshold(threshold)
        for position in chances.argsort()[[0, 300, 600, 800, -1]]:
            row = X.iloc[[position]]
            changes = smallest_changes(model, row, locked=["noise"], limit=99)
            assert edited_sets(changes) == flipping_sets(model, X, row, free, 3)
            sizes |= {len(change.edits) for change in changes}
    assert sizes == {1, 2, 3}


def test_agrees_with_brute_force_on_several_classes(penguins):
    X, y = penguins
    X = X[["island", "bill_length_mm", "bill_depth_mm", "sex"]].round()
    model = RuleClassifier(random_state=0, n_jobs=1).fit(X, y)
    for position in range(3, len(X), 40):
        row = X.iloc[[position]]
        changes = smallest_changes(model, row, limit=99)
        assert edited_sets(changes) == flipping_sets(model, X, row, X.columns, 3) != set()


def test_each_change_flips_with_realistic_values(fitted):
    model, X, _ = fitted
    for position in range(0, len(X), 60):
        row = X.iloc[[position]]
        changes = smallest_changes(model, row)
        assert 1 <= len(changes) <= 3
        for change in changes:
            edited = row.assign(**{edit.column: edit.new for edit in change.edits})
            assert model.predict(edited)[0] == change.label != model.predict(row)[0]
            assert model.predictions(edited)["probability"].item() == pytest.approx(
                change.probability
            )
            assert f"the model would predict {change.label}" in change.sentence
            for edit in change.edits:
                seen = X[edit.column].dropna()
                assert seen.min() <= edit.new <= seen.max()
                assert not pd.api.types.is_integer_dtype(seen) or edit.new.is_integer()


def test_a_number_moves_just_past_the_cut():
    X = pd.DataFrame({"dose": [step / 100 for step in range(100)]})
    model = RuleClassifier(1, random_state=0).fit(X, X["dose"] > 0.56)
    assert str(smallest_changes(model, X.iloc[[3]])[0].edits[0]) == "dose were 0.57 instead of 0.03"
    assert smallest_changes(model, X.iloc[[90]])[0].edits[0].new == 0.56


def test_nothing_is_suggested_when_nothing_may_change(loans, loan_model):
    row = loans[0].head(1)
    assert smallest_changes(loan_model, row, locked=row.columns) == []
    assert smallest_changes(loan_model.with_size(0), row) == []


def test_a_misspelt_lock_is_not_ignored(loans, loan_model):
    with pytest.raises(InputError, match="did you mean 'age'"):
        smallest_changes(loan_model, loans[0].head(1), locked=["Age"])


def test_a_direction_or_range_is_kept_and_loses_no_change_within_it(loans, loan_model):
    X = loans[0]
    for position in range(0, 200, 25):
        row = X.iloc[[position]]
        age = row["age"].item()
        within = X.assign(
            age=X["age"].where(X["age"] >= age), rate=X["rate"].where(X["rate"] <= 2.5)
        )
        allowed = {"age": "up", "rate": (None, "2.5")}
        changes = smallest_changes(loan_model, row, ["noise", "opened"], 2, 99, allowed=allowed)
        expected = flipping_sets(loan_model, within, row, ["age", "rate", "housing"], 2)
        assert edited_sets(changes) == expected
        for edit in (edit for change in changes for edit in change.edits):
            assert edit.column == "housing" or edit.new in within[edit.column].to_numpy()


@pytest.mark.parametrize(
    ("allowed", "message"),
    [
        ({"Age": "up"}, "did you mean 'age'"),
        ({"age": "older"}, "'up', 'down' or"),
        ({"age": (30, 20)}, "ends before it starts"),
        ({"age": ("young", None)}, "'young' is no number"),
    ],
)
def test_a_limit_that_cannot_be_kept_is_refused(loans, loan_model, allowed, message):
    with pytest.raises(InputError, match=message):
        smallest_changes(loan_model, loans[0].head(1), allowed=allowed)


def test_the_wanted_class_is_reached(penguins, penguin_model):
    row = penguins[0].head(1)
    for wanted in ("Chinstrap", "Gentoo"):
        changes = smallest_changes(penguin_model, row, wanted=wanted)
        edited = row.assign(**{edit.column: edit.new for edit in changes[0].edits})
        assert {change.label for change in changes} == {wanted} == {*penguin_model.predict(edited)}
    (stay,) = smallest_changes(penguin_model, row, wanted="Adelie")
    assert (stay.edits, stay.label) == ((), "Adelie")
