"""The next question is a few clicks away, or a few keys."""

import pandas as pd
import pytest
from playwright.sync_api import expect

COUNT_CLICKS = "addEventListener('mousedown', () => window.clicks++, true); window.clicks = 0"


@pytest.fixture
def staff(data_dir):
    return data_dir / "messy" / "emp_attrition.csv"


@pytest.fixture
def findings(tab, staff):
    tab.upload(staff)
    tab.click("Show the findings")
    tab.see("1,470 rows")
    tab.page.evaluate(COUNT_CLICKS)
    return tab


def clicks(tab):
    """Since the last call."""
    return tab.page.evaluate("[window.clicks, (window.clicks = 0)][0]")


def test_within_a_department_and_inside_a_finding(findings):
    tab, page = findings, findings.page
    tab.click("Only rows where")
    page.get_by_role("combobox", name="Only rows where").click()
    page.get_by_role("option", name="Department").click()
    page.get_by_role("button", name="Sales (446 rows)").click()
    tab.see("of the 446 rows")
    assert clicks(tab) == 4

    tab.click("Look inside")
    expect(tab.main.get_by_text("of the 446 rows")).to_have_count(0)
    expect(tab.main.locator("[class*=st-key-question_part]")).to_have_count(2)
    tab.click("Back")
    tab.see("of the 446 rows")
    assert clicks(tab) == 2


def test_the_list_of_those_at_risk(findings, staff):
    tab = findings
    tab.go("Flagged rows")
    tab.click("Fit the model")
    tab.toggle("Only those not")
    tab.see("of 1,233 rows")
    listed = pd.read_csv(tab.download("CSV"))
    assert clicks(tab) <= 5
    own = pd.read_csv(staff).iloc[listed["row"] - 1]
    assert listed["EmployeeNumber"].tolist() == own["EmployeeNumber"].tolist()
    assert set(own["Attrition"]) == {"No"} and set(listed["source"]) == {"held out"}
    assert listed["chance"].is_monotonic_decreasing and listed["why_1"].notna().all()


def tabs_until(tab, text):
    for presses in range(1, 99):
        tab.page.keyboard.press("Tab")
        if tab.page.locator(":is(a, button):focus").filter(has_text=text).count():
            return presses
    raise AssertionError(f"the keyboard never reaches {text!r}")


def test_the_keyboard_passes_a_wide_table_at_once(tab):
    tab.settle()
    assert tabs_until(tab, "Skip to main content") == 1
    tab.page.keyboard.press("Enter")
    assert tabs_until(tab, "Breast cancer") <= 7
    tab.page.keyboard.press("Enter")
    tab.see("31 columns")
    tab.settle()
    assert tabs_until(tab, "Show the findings") <= 10
    assert tabs_until(tab, "2 · Findings") <= 12  # round the page, through the preview
    tab.page.keyboard.press("Enter")
    tab.see("569 rows")
