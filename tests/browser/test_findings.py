"""From an upload to a finding to the plane, on a laptop's screen."""

from playwright.sync_api import expect

from tests.browser.driver import LAPTOP


def test_from_upload_to_a_finding_to_the_plane(tab, samples):
    tab.upload(samples / "german_credit.csv")
    tab.click("Show the findings")
    tab.see("Columns that matter most alone")
    explore = tab.main.get_by_role("button", name="Explore").filter(visible=True)
    last = explore.last.bounding_box()
    assert explore.count() >= 3 and last["y"] + last["height"] < LAPTOP["height"]
    tab.see("44% are “bad” where checking_account")

    tab.click("Details")
    tab.see("How the rate builds up")
    tab.see("44% of 543")

    tab.click("Explore")
    tab.see("is the finding that you are exploring")
    expect(tab.main.locator(".legend").get_by_text("Your finding")).to_be_in_viewport()
