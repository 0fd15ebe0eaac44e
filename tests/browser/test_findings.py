"""From an upload to a finding to the plane, and to a waterfall, on small screens."""

from playwright.sync_api import expect

from tests.browser.driver import LAPTOP, PROJECTOR


def test_from_upload_to_a_finding_to_the_plane(tab, samples):
    tab.upload(samples / "german_credit.csv")
    tab.click("Show the findings")
    tab.see("Columns that matter most alone")
    tab.see("are “bad” (30% overall)")

    tab.click("Details")
    dialog = tab.page.get_by_role("dialog")
    expect(dialog.get_by_text("30% of 1,000 rows")).to_be_visible()
    with tab.page.expect_download() as picture:
        dialog.get_by_role("button", name="Picture").first.click()
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")

    dialog.get_by_role("button", name="Explore").first.click()
    tab.see("is the finding that you are exploring")
    expect(tab.main.locator(".legend").get_by_text("Your finding")).to_be_in_viewport()


def test_five_long_findings_fit_on_small_screens(tab):
    tab.click("Tic-tac-toe")
    tab.click("Show the findings")
    buttons = tab.main.get_by_role("button", name="Details").filter(visible=True)
    expect(buttons).to_have_count(5)
    for size in (PROJECTOR, LAPTOP):
        tab.resize(size)
        expect(buttons.last).to_be_in_viewport(ratio=1)


def test_from_upload_to_the_waterfall(tab, samples):
    tab.upload(samples / "shop_visits.csv")
    tab.click("Show the findings")
    tab.click("More")
    tab.choose("Compare two sides", "month")
    tab.page.keyboard.press("Escape")
    tab.see("is mix (other kinds of rows)")
    tab.see("device is “phone”")
    expect(tab.main.locator(".js-plotly-plot").get_by_text("Mix of source")).to_be_in_viewport()
