"""Reasons, steps and smallest changes on times, tags, dummies and columns derived from dates."""

import numpy as np
import pandas as pd
import pytest

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.changes import smallest_changes
from contrastlens.model.explaining.effects import column_effects
from contrastlens.model.explaining.explanation import explain_row
from contrastlens.model.explaining.yardsticks import yardsticks_of
from tests.model.every_kind import JOBS, every_kind, linked_rules, model_of_every_kind, with_rules
from tests.model.test_reasons import assert_exact


@pytest.fixture(scope="module")
def table():
    return every_kind()


@pytest.fixture(scope="module")
def model():
    return model_of_every_kind()


def edited(row, change):
    return row.assign(**{edit.column: [edit.new] for edit in change.edits})


def test_days_between_dates_stay_exact_by_input_column(table, model):
    X = table[0].head(120)
    linked = RuleClassifier.from_json(with_rules(model, X, linked_rules()).to_json())
    assert_exact(linked, X, [*range(4), *np.flatnonzero(X["visit"].isna())[:2]])


def test_reasons_say_what_the_rules_see(table, model):
    row = (
        table[0]
        .head(1)
        .assign(
            booked=pd.Timestamp("2024-02-01"),
            visit=pd.Timestamp("2024-03-03"),
            seen=pd.Timestamp("2024-03-16 22:00", tz="America/New_York").tz_convert("UTC"),
            bought="Books;Food;Music;toys",
            **{name: int(name == "job_free") for name in JOBS},
        )
    )
    (waterfall,) = explain_row(model, row).waterfalls
    texts = {it.text for reason in waterfall.reasons for it in reason.others or [reason]}
    assert texts >= {
        "days from booked to visit is 31, among the highest third",
        "seen is 2024-03-16 22:00:00-04:00 (a Saturday)",
        "bought is “Books, Food, Music, Toys”",
        "job is “free”",
    }


def test_steps_of_every_kind(table, model):
    effects = {
        effect.title: effect for effect in column_effects(model, table[0], *yardsticks_of(model))
    }
    highest = {
        title: max(effect.levels, key=lambda level: level.effect).label
        for title, effect in effects.items()
    }
    assert (highest["job"], highest["bought"]) == ("temp", "with Toys")
    assert highest["days from booked to visit"] == "21 to 39"
    assert effects["grade"].is_ordered and effects["grade"].levels[0].label.startswith("low")
    assert highest["clock"].startswith("up to 0") and "Saturday" in highest["seen"]


@pytest.mark.parametrize("free", ["grade", "visit", "booked", "seen", "clock", "wait", "bought"])
def test_one_column_flips_a_row_whenever_a_value_seen_does(table, model, free):
    X, flips = table[0], 0
    for position in np.argsort(abs(model.decision_function(X)), kind="stable")[:400:100]:
        row = X.iloc[[position]]
        trials = row.iloc[[0] * len(X)].assign(**{free: X[free].array}).dropna(subset=free)
        trials = trials[~(trials["visit"] < trials["booked"])]
        can_flip = (model.predict(trials) != model.predict(row)[0]).any()
        changes = smallest_changes(model, row, X.columns.drop(free), max_edits=1)
        assert bool(changes) == can_flip
        for change in changes:
            assert model.predict(edited(row, change))[0] == change.label != model.predict(row)[0]
        flips += can_flip
    assert flips


def test_both_dates_move_where_one_is_not_enough(table, model):
    stay, *_ = linked_rules()[0]
    rules = [[stay, Condition("booked", ">", pd.Timestamp("2024-05-01"))]]
    linked = with_rules(model, table[0], rules)
    row = (
        table[0].head(1).assign(booked=pd.Timestamp("2024-02-01"), visit=pd.Timestamp("2024-02-03"))
    )
    linked = linked.with_threshold(linked.predictions(row)["probability"].item() + 0.01)
    (change,) = smallest_changes(linked, row)
    assert [str(edit.new.date()) for edit in change.edits] == ["2024-05-02", "2024-05-23"]
    assert "visit were 2024-05-23 (21 days after booked) instead of 2024-02-03" in change.sentence


def test_dummies_change_together(table, model):
    X, seen = table[0], 0
    for position in range(12):
        row = X.iloc[[position]]
        for change in smallest_changes(model, row, X.columns.drop(JOBS)):
            assert edited(row, change)[JOBS].sum(axis=1).item() == 1 and len(change.edits) == 2
            assert change.sentence.startswith("If job were ")
            seen += 1
        assert smallest_changes(model, row, [*X.columns.drop(JOBS), "job"]) == []
    assert seen


def test_an_ordered_category_can_be_held_to_a_direction(table, model):
    X = table[0]
    margins = pd.Series(model.decision_function(X))  # towards "good"
    row = X.iloc[[margins[(X["grade"] == "middling") & (margins > 0)].idxmin()]]
    locked = X.columns.drop("grade")
    assert smallest_changes(model, row, locked, allowed={"grade": "up"})[0].edits[0].new == "high"
    assert smallest_changes(model, row, locked, allowed={"grade": "down"}) == []
    with pytest.raises(InputError, match="'town' has no order"):
        smallest_changes(model, row, allowed={"town": "up"})
