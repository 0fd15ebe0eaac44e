"""The compact model, the small ones, and their thresholds."""

import numpy as np
import pandas as pd
import pytest

from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.decisions import threshold_for_capacity, threshold_for_costs
from contrastlens.model.learning.thresholds import best_threshold, separating


def test_the_compact_model_keeps_what_was_planted_and_little_else(loan_model):
    compact = loan_model.compact()
    assert 3 <= len(compact.rules_) <= 8 and len(compact.rules_) < len(loan_model.rules_)
    assert set(compact.column_types_) == {"age", "housing", "rate", "opened"}
    loaded = RuleClassifier.from_json(loan_model.to_json())
    assert compact.scorecards_ == compact.compact().scorecards_ == loaded.compact().scorecards_
    assert loan_model.with_size(2).compact().sizes_[-1] == 2


def test_a_rule_without_exceptions_stands_alone():
    random = np.random.default_rng(0)
    X = pd.DataFrame({"a": random.integers(0, 100, 400), "c": random.choice(list("uvw"), 400)})
    model = RuleClassifier(random_state=0).fit(X, (X["a"] > 70) & (X["c"] == "u"))
    assert model.compact().rules_["rule"].tolist() == ["a > 70 AND c = u"]


@pytest.mark.parametrize(("usual", "marked"), [(0.45, 0.65), (0.002, 0.015), (0.93, 0.7)])
def test_the_default_threshold_divides_the_rows(usual, marked):
    X = pd.DataFrame({"kind": ["usual", "usual", "marked", "marked"]})
    counts = np.round(np.array([usual, 1 - usual, marked, 1 - marked]) * [8000, 8000, 2000, 2000])
    model = RuleClassifier(random_state=0).fit(X, [1, 0, 1, 0], counts)
    assert model.predict(X[1:3]).tolist() == [usual > marked, marked > usual]


def test_flagging_every_row_is_no_best_threshold():
    random = np.random.default_rng(0)
    chances = random.uniform(0.42, 0.6, 2000)
    assert best_threshold(chances, random.random(2000) < chances) == 0.5
    assert separating(0.5, np.array([0.7, 0.9]), np.array([1.0, 3.0])) == 0.85


def test_thresholds_from_costs_and_capacity():
    assert threshold_for_costs(missed=9, false_alarm=1) == 0.1
    chances, rows = np.array([0.2, 0.9, 0.5, 0.5, 0.501]), np.array([50, 3, 10, 10, 2])
    flagged = {
        capacity: rows[chances >= threshold_for_capacity(chances, rows, capacity)].sum()
        for capacity in (1, 4, 24, 25, 999)
    }
    assert flagged == {1: 3, 4: 3, 24: 5, 25: 25, 999: 75}
