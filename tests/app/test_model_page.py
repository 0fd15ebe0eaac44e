"""The Model page."""

import numpy as np
import pandas as pd
import pytest

from contrastlens.analyses import explaining, modelling
from contrastlens.export.report_model import drivers
from contrastlens.plots.model import rules_figure
from tests.tables_for_tests import mixed_table


def test_a_model_is_not_shown_once_its_inputs_change(app):
    app.click("Penguins").go("model").click("Fit the model")
    assert "The model predicts" in app.go("explain").text
    app.go("load").set("selectbox", "Class to set apart", "Gentoo")
    assert "settings changed" in app.go("explain").text
    assert "Fit again" in app.go("model").text and not app.at.dataframe


def test_size_and_threshold_reach_the_explanation(app):
    app.upload(mixed_table()).change(forbid=("band",)).go("model").click("Fit the model")
    full = modelling.full_model(app.work)
    assert "band" not in full.column_types_ and "you forbade (band)" in app.text
    assert app.work.model.scorecards_ == full.compact().scorecards_
    assert "Of 100 rows that it flags" in app.text and "rows held out at random" in app.text
    app.set("selectbox", "Number of rules", 3)
    assert len(app.work.model.rules_) == 3 and "The full model, with" in app.text

    def choose(kind, label, value):
        app.open_tab("model_view", "Which rows to flag").widget(kind, label).set_value(value)
        app.open_tab("model_view", "Which rows to flag")

    choose("radio", "Flag rows", "costs")
    choose("number_input", "A miss costs", 3.0)
    assert app.work.model.threshold_ == 0.25 and "its mistakes cost" in app.text
    assert "by the final model" in app.text
    choose("radio", "Flag rows", "capacity")
    choose("number_input", "Rows to follow up", 300)
    model = app.work.model
    assert 0 < (model.predict(app.work.rows.features) == model.positive_).sum() <= 300
    choose("radio", "Flag rows", "chance")
    choose("slider", "Predict", 90)
    assert "threshold of 90%" in app.go("explain").text and "Do not rely" not in app.text
    app.set("selectbox", "Pick a row", "By id")
    assert "Row 17: predicted" in app.set("text_input", "For the value", "17").text
    app.go("load").click("Penguins").go("model").click("Fit the model")
    assert "The model predicts" in app.go("explain").text  # not an empty “By id”


def test_pinned_patterns_give_no_held_out_figure(app):
    app.click("Penguins").go("patterns").click("Pin").go("model")
    app.set("radio", "Rules to choose from", "pinned").click("Fit the model")
    assert "not held out" in app.at.warning[0].value
    assert len(app.work.model.rules_) == 1


def test_shuffled_labels_give_an_auc_near_one_half(app):
    table = mixed_table()
    app.upload(
        table.assign(outcome=np.random.default_rng(1).permutation(table["outcome"].to_numpy()))
    )
    assert "no better than chance" in app.go("model").click("Fit the model").text
    scores = app.open_tab("model_view", "Scores and other models").at.dataframe[0].value
    assert scores["auc"][0] == pytest.approx(0.5, abs=0.07)
    assert "Do not rely on it" in app.go("explain").text


def test_tiny_and_hopeless_tables_get_a_message(app):
    table = pd.DataFrame({"x": list("ab") * 20, "t": "no"})
    assert "nothing to contrast" in app.upload(table.assign(x="a")).text
    app.upload(table.assign(t=["yes"] * 2 + ["no"] * 38)).go("model").click("Fit the model")
    assert "no rules" in app.text
    assert "the chance of t = yes is 5%" in app.go("explain").text


def test_an_amount_gets_a_model_in_its_own_unit_and_a_way_to_its_mistakes(app):
    app.click("Flat rents").go("model").click("Fit the model")
    assert "it is off by €" in app.text and "guessing the mean is off by €318" in app.text
    assert f"The 12 largest effects of {len(app.work.model.rules_)} are drawn" in app.text
    assert len(app.set("selectbox", "Number of rules", 5).work.model.rules_) == 5
    scores = app.open_tab("model_view", "Scores and other models").at.dataframe[0].value
    assert scores["r2"][0] > 0.6 and scores["mae"][0].startswith("€")
    work, stick = app.work, explaining.yardstick_of(app.work, app.work.model)
    card = modelling.full_model(work).scorecards_[0]
    bars = rules_figure(card, stick, ("red", "blue")).data[0].x
    assert max(map(abs, bars)) == max(abs(rule.weight) for rule in card.rules)
    assert "% come from area_m2, " in drivers(work, modelling.full_model(work), stick).summary
    errors = abs(modelling.held_out(app.work) - app.work.rows.amounts)
    assert app.click("Where is it wrong?").work.rows.amounts == pytest.approx(errors)
