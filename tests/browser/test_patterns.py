"""The Patterns page, by mouse and keyboard."""

import json
import re

import pandas as pd
from playwright.sync_api import expect

import contrastlens as cl
from contrastlens.items.binarizer import RICH_ITEMS
from tests.browser.driver import LAPTOP

PLANE = "Higher and further left"
ROW_HEIGHT = 33


def test_upload_slide_click_lasso_and_download(tab, samples):
    tab.upload(samples / "german_credit.csv")
    tab.see("1,000 rows, 21 columns")
    tab.go("Patterns")
    tab.see("lies above “Best possible”")
    table = tab.main.get_by_test_id("stDataFrame").first.bounding_box()
    assert table["y"] + 4 * ROW_HEIGHT < LAPTOP["height"]
    before = tab.pattern_count()

    tab.slide("Match at least", *["ArrowLeft"] * 6)
    expect(tab.main.get_by_role("button", name="Suggested limits")).to_be_enabled()
    tab.see(PLANE)
    everything = pd.read_csv(tab.download("Download all patterns"))
    assert len(everything) == tab.pattern_count() != before

    tab.click_marker()
    clicked = pd.read_csv(tab.download("Download the selection"))
    ((p, n),) = clicked[["positive_support", "negative_support"]].drop_duplicates().to_numpy()
    assert len(clicked) == len(
        everything.query("positive_support == @p and negative_support == @n")
    )
    tab.see(re.compile(rf"In {p + n} rows, .* Of these, {p} "))

    tab.click("Clear selection")
    tab.lasso_left_half()
    lassoed = pd.read_csv(tab.download("Download the selection"))
    inside = everything["negative_support"] <= lassoed["negative_support"].max()
    assert set(lassoed["pattern"]) == set(everything["pattern"][inside]) and not inside.all()

    tab.click("JSON", "radio")
    stored = json.loads(tab.download("Download all patterns").read_text())
    limits = cl.Constraints.from_dict(stored["settings"]["constraints"])
    expected = cl.find_patterns(
        cl.read_table(samples / "german_credit.csv").frame,
        "risk",
        "bad",
        limits,
        binarizer=cl.Binarizer(**RICH_ITEMS),
    )
    assert everything["pattern"].tolist() == expected.to_frame()["pattern"].tolist()
