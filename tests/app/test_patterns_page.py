"""The Patterns page."""

import pytest

from contrastlens import Constraints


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
    [(Constraints(250, min_growth=9), "No pattern meets"), (Constraints(5), "already meets")],
)
def test_an_answer_without_patterns_offers_a_way_out(app, limits, message):
    assert message in app.click("German credit").change(constraints=limits).go("patterns").text
    assert app.click("Set ").search.patterns.lengths.min() >= 1


def test_every_view_of_the_patterns(app):
    app.click("German credit").go("patterns").click("Pin")
    app.set("multiselect", "No pattern may use", ["checking_account"])
    assert not app.search.patterns.to_frame()["pattern"].str.contains("checking_account").any()
    assert "rows, checking_account is" in app.open_tab("view", "Pinned").text
    assert "rows match no pattern" in app.open_tab("view", "Columns and gaps").text
    assert "nodes" in app.open_tab("view", "How the search went").text

    app.open_tab("view", "Your own").widget("multiselect", "Test a hunch").set_value(
        ["housing = rent"]
    )
    assert "In 179 rows, housing is “rent”. Of these, 70" in app.open_tab("view", "Your own").text

    app.open_tab("view", "Is it real?").widget("toggle", "Hold out").set_value(True)
    assert "confirmed on 300 held-out rows" in app.open_tab("view", "Is it real?").text
    assert len(app.search.patterns.is_target) == 700
