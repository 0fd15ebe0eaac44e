"""The frame around every page."""

import pytest

PAGES = ["findings", "binarize", "patterns", "model", "explain", "flagged", "score", "hand_over"]


@pytest.mark.parametrize("page", PAGES)
def test_a_page_opened_too_early_links_to_the_missing_step(app, page):
    links = [link.proto.label for link in app.go(page).at.main.get("page_link")]
    assert links == ["Go to 4 · Model" if page == "score" else "Go to 1 · Load"]


def test_a_fault_on_a_page_leaves_the_sidebar_and_the_analysis(app, monkeypatch):
    before = app.click("Penguins").work
    monkeypatch.setattr("ui.shared.steps.need_table", lambda work: 1 / 0)
    app.at.switch_page("pages/model.py").run()
    assert "Your analysis is intact" in app.at.error[0].value
    assert "1 · Load" in [link.proto.label for link in app.at.sidebar.get("page_link")]
    assert app.work is before
