"""Every page on a projector and on a laptop."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import LAPTOP, PROJECTOR

FAULTS = """main => {
    const faults = main.scrollWidth > main.clientWidth + 1 ? ["it scrolls sideways"] : [];
    for (const part of main.querySelectorAll("p, h1, h2, h3, button, [data-testid=stText]")) {
        const box = part.getBoundingClientRect(), words = part.innerText.trim().split(/\\s+/);
        if (!words[0] || !box.width) continue;
        if (part.closest("[role=tablist], [data-testid=stDataFrame]")) continue;
        if (box.right > innerWidth) faults.push(`off the screen: ${part.innerText}`);
        const size = name => parseFloat(getComputedStyle(part)[name]);
        const height = box.height - size("paddingTop") - size("paddingBottom");
        const lines = Math.round(height / size("lineHeight"));
        if (part.tagName !== "BUTTON" && lines > 2 && words.length < 1.5 * lines)
            faults.push(`one word a line: ${part.innerText}`);
    }
    const errors = [...main.querySelectorAll("[data-testid=stAlertContentError]")];
    return [...faults, ...errors.map(it => it.innerText)];
}"""
SQUEEZE = """main => {
    const text = [...main.querySelectorAll("p")].find(it => it.innerText.split(" ").length > 6);
    text.style.width = "30px";
    const wide = main.appendChild(document.createElement("div"));
    wide.style.cssText = "min-width: 3000px; padding: 1px";
}"""


@pytest.mark.parametrize(
    "sample",
    [
        "German credit",
        *(pytest.param(it, marks=pytest.mark.slow) for it in ("Flat rents", "Shop visits")),
    ],
)
def test_no_page_scrolls_sideways_fails_or_squeezes_its_text(tab, sample):
    tab.click(sample)
    links = tab.page.get_by_test_id("stSidebar").get_by_test_id("stPageLink-NavLink")
    sizes, faults = [LAPTOP, PROJECTOR], {}
    for link in links.all():
        name = link.inner_text().splitlines()[-1]
        link.click()
        tab.settle()
        if "Model" in name:
            tab.click("Fit the model")
        expect(tab.main.get_by_test_id("stProgress")).to_have_count(0)
        for size in sizes:
            if size != tab.page.viewport_size:
                tab.resize(size)
            faults[name, size["width"]] = tab.main.evaluate(FAULTS)
        sizes.reverse()
    assert len(faults) >= 16 and {page: it for page, it in faults.items() if it} == {}

    tab.main.evaluate(SQUEEZE)  # the check can fail
    assert [it[:10] for it in tab.main.evaluate(FAULTS)] == ["it scrolls", "one word a"]
