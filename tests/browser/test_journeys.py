"""Work that must survive: other choices, a refresh, a second tab."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driver import Tab
from tests.tables_for_tests import planted_table

PLANE = "Higher and further left"


def test_the_class_box_follows_the_outcome_column(tab, tmp_path):
    flags = pd.DataFrame(
        {name: np.arange(60) < ones for name, ones in (("a", 7), ("b", 13), ("c", 21))}
    )
    (flags * 1).to_csv(tmp_path / "flags.csv", index=False)
    tab.upload(tmp_path / "flags.csv")
    for name, ones in flags.sum().items():
        tab.choose("Outcome column", name)
        expect(tab.main.get_by_role("combobox", name="Class to set")).to_have_value(
            f"1 ({ones} rows)"
        )


@pytest.mark.slow
def test_a_refresh_and_a_saved_analysis_keep_the_work(tab, context, app_url, tmp_path):
    tab.click("German credit")
    tab.go("Patterns")
    tab.see(PLANE)
    tab.slide("Purity", "ArrowRight", "ArrowRight")
    tab.click(re.compile("Pin$"))
    tab.see("Unpin")
    count = tab.pattern_count()

    tab.page.reload()
    tab.see("Unpin")
    assert tab.pattern_count() == count

    tab.go("Save and hand over")
    saved = tmp_path / "work.contrastlens"
    saved.write_bytes(tab.download("Save the analysis").read_bytes())
    other = Tab(context, app_url)
    other.see("Or try a sample")
    other.upload(saved)
    other.go("Patterns")
    other.see("Unpin")
    assert other.pattern_count() == count


@pytest.mark.slow
def test_two_tabs_keep_to_their_own_data(tab, context, app_url, tmp_path):
    planted_table(0).to_csv(tmp_path / "planted.csv", index=False)
    other = Tab(context, app_url)
    other.upload(tmp_path / "planted.csv")
    tab.click("Tic-tac-toe")
    for each in (tab, other):  # no waiting in between, so that both search at once
        each.page.get_by_role("link", name="3 · Patterns").click()
    ours = pd.read_csv(tab.download("Download all patterns"))["pattern"]
    theirs = pd.read_csv(other.download("Download all patterns"))["pattern"]
    assert ours.str.match("top|middle|bottom").all()
    assert theirs.str.contains(r"c\d|size").all()
    expect(tab.page.get_by_text("planted")).to_have_count(0)
