"""The Patterns page."""

import numpy as np
import pandas as pd
import pytest

from contrastlens import Condition, Constraints
from contrastlens.analyses import editing
from contrastlens.analyses.exploring import explore
from contrastlens.findings.inspection import conditions_of
from contrastlens.names import PlainNames

OWN = "Pinned and your own"


def test_choices_survive_page_changes_and_results_follow_them(app):
    app.click("German credit").go("patterns")
    app.set("select_slider", "Purity", "at least 65%")
    with_negation = len(app.search.patterns)
    app.go("binarize").set("toggle", "Allow", False)
    assert app.search is None
    app.go("load").go("patterns")
    assert app.widget("select_slider", "Purity").value == "at least 65%"
    assert app.search.patterns.to_frame()["confidence"].min() >= 0.65
    assert 0 < len(app.search.patterns) < with_negation
    assert app.go("binarize").widget("toggle", "Allow").value is False


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (Constraints(250, min_growth=9), "No pattern meets"),
        (Constraints(5, max_length=3), "already meets"),
    ],
)
def test_an_answer_without_patterns_offers_a_way_out(app, limits, message):
    assert message in app.click("German credit").change(constraints=limits).go("patterns").text
    assert app.click("Set ").search.patterns.lengths.min() >= 1


def opened(app, *boxes, view="Shortlist"):
    return app.run(view=view, **dict.fromkeys(boxes, True))


def test_every_view_of_the_patterns(app):
    app.click("German credit").go("patterns").click("Pin")
    assert "of this search's conditions lies above" in app.text and "noise" not in app.text
    assert "A number in a dot counts" in app.text
    opened(app, "more_limits").widget("multiselect", "No pattern may").set_value(
        ["checking_account"]
    )
    frame = opened(app, "more_limits").search.patterns.to_frame()
    assert not frame["pattern"].str.contains("checking_account").any()
    opened(app, "coverage", "statistics", view="All patterns")
    assert "rows match no pattern" in app.text and "nodes" in app.text

    assert "rows, checking_account is" in opened(app, view=OWN).text
    app.widget("multiselect", "Test a hunch").set_value(["housing = rent"])
    assert "In 179 rows, housing is “rent”. Of these, 70" in opened(app, view=OWN).text

    opened(app, view="Is it real?").widget("toggle", "Hold out").set_value(True)
    opened(app, view="Is it real?")
    assert "on 300 held-out rows. Tested on rows held out at random" in app.text
    assert len(app.search.patterns.is_target) == 700


def test_noise_is_named_and_later_rows_can_be_tested(app):
    random = np.random.default_rng(0)
    table = pd.DataFrame({f"f{k}": random.choice(list("abcd"), 400) for k in range(6)})
    table["opened"] = pd.date_range("2024-01-01", periods=400)
    app.upload(table.assign(y=random.integers(2, size=400))).go("patterns")
    assert "This looks like noise" in app.text
    opened(app, view="Is it real?").widget("toggle", "Test on later rows").set_value(True)
    assert "Tested on later rows by opened" in opened(app, view="Is it real?").text
    assert app.work.held_rows.table["opened"].min() > app.work.search_rows.table["opened"].max()


def test_an_explored_finding_is_selected_with_short_labels_and_plain_names(app):
    random = np.random.default_rng(0)
    street = random.integers(60, size=1200)
    is_hit = random.random(1200) < np.where(street < 25, 0.7, 0.2)
    table = pd.DataFrame({"street": [f"road {k}" for k in street], "y": is_hit.astype(int)})
    app.upload(table.assign(side=random.choice(["odd", "even"], 1200)))
    finding = [Condition("street", "in", tuple(f"road {k}" for k in range(24)))]
    names = PlainNames("crashes", columns={"street": "the road"})
    app.at.session_state["work"] = explore(app.work.replace(names=names), finding)
    first = app.go("patterns").at.dataframe[0].value["pattern"].iloc[0]
    assert first.startswith("★ the road in {") and len(first) < 90
    assert f"Of these, {is_hit[street < 24].sum()} " in app.text and "of all crashes." in app.text
    assert "road 22, road 23" in app.text
    assert "Your finding" in app.at.get("bidi_component")[0].proto.json
    work = app.click("Suggested limits").work
    assert (work.explored, work.constraints) == ((), None) and "★" not in app.text


def test_the_star_goes_when_the_line_of_the_best_no_longer_speaks_of_it(app):
    finding = [Condition("housing", "=", "rent"), Condition("duration_months", ">", 15)]
    explored = explore(app.click("German credit").work, finding)
    for work, why in [
        (editing.set_scope(explored, require=(), forbid=("housing",)), "may no longer use"),
        (editing.set_limits(explored, max_length=1), "more than 1 condition"),
        (editing.set_scope(explored, require=("purpose",)), "lacks what every pattern"),
    ]:
        app.at.session_state["work"] = work
        assert why in app.go("patterns").text
        assert "Your finding" not in app.at.get("bidi_component")[0].proto.json


def test_the_running_total_rises_down_the_table_whichever_pattern_is_explored(app):
    second = conditions_of(app.click("German credit").go("patterns").search.shortlist.patterns, 1)
    shown = app.change(explored=second).run().at.dataframe[0].value
    assert shown["rank"].is_monotonic_increasing and shown["coverage"].is_monotonic_increasing
    assert shown["pattern"].iloc[1].startswith("★")
    assert app.click("Look inside").work.within == second
    assert (
        sum(app.work.class_sizes) == shown.iloc[1][["positive_support", "negative_support"]].sum()
    )


def test_an_amount_is_split_where_the_slider_says_and_patterns_show_their_mean(app):
    work = app.click("German credit").work
    app.at.session_state["work"] = editing.set_target(work, "duration_months", "")
    app.go("patterns").set("select_slider", "Split at", "30")
    assert app.heading == "What sets “duration_months > 30” apart?"
    assert (app.at.dataframe[0].value["mean"] > 25).all() and "Their mean duration" in app.text
    app.set("radio", "Set apart", "<=")
    assert (app.at.dataframe[0].value["mean"] < 20).all()
