"""The frame around every page."""

import pytest

PAGES = ["binarize", "patterns", "model", "explain", "score", "hand_over"]


@pytest.mark.parametrize("page", PAGES)
def test_a_page_opened_too_early_links_to_the_missing_step(app, page):
    links = [link.proto.label for link in app.go(page).at.main.get("page_link")]
    assert links == ["Go to 4 · Model" if page == "score" else "Go to 1 · Load"]
