"""The Model page in a browser."""

import pytest
from playwright.sync_api import expect


@pytest.mark.slow
def test_from_the_compact_model_to_a_threshold_from_costs(tab):
    tab.click("German credit")
    tab.go("Model")
    tab.click("Fit the model")
    expect(tab.main.get_by_text("Of 100 rows that it flags")).to_be_in_viewport()
    tab.see("Tested on rows held out at random.")
    tab.see("The full model, with")
    expect(tab.main.locator(".barlayer .point").first).to_be_in_viewport()
    tab.choose("Number of rules", "5 rules")
    expect(tab.main.locator(".barlayer .point")).to_have_count(5)
    tab.click("By column", "tab")
    tab.see("The effect of")
    tab.click("Which rows to flag", "tab")
    tab.toggle("By what the two mistakes cost")
    tab.see("is at least 17%")
    expect(tab.main.get_by_text("Rows flagged, likeliest first")).to_be_in_viewport()
    tab.click("Scores and other models", "tab")
    tab.see("split into 5 parts")
