"""Users' text is never markup, in the app or in the report."""

import re
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

import contrastlens as cl
from tests.browser.driver import serve
from tests.tables_for_tests import AWKWARD, MORE_AWKWARD, awkward_table

TARGET, OTHER = "![t](u)", "<b>o</b>"
PLAIN = "*<i>lost</i>* ones"
MARKDOWN = [
    *AWKWARD,
    *MORE_AWKWARD,
    *("# h", "1. x", "- x", "> q", "`c`", "~~s~~", "_u_", "a\\b", "&amp;", "[l](http://localhost)"),
    *("a@example.org", "(www.example.org)", ":red[x]", ":material/home:", ":material_home:"),
    *(":streamlit:", ":+1:", "a -> b", "a <= b", "a -- b", "a <-> b", "$x$", "<br>", "[^1]"),
]


def assert_no_markup(page):
    made = "em, i, .katex, a[href='y'], a[href='u'], [data-testid=stMarkdownContainer] b"
    made += ", img:not([src^='data:image/svg'])"  # the findings' gauges
    assert [element.evaluate("it => it.outerHTML") for element in page.locator(made).all()] == []
    styled = page.locator("svg.main-svg tspan[style*=font-]").all_text_contents()
    assert [text for text in styled if not re.search(r"\d%$", text)] == []  # our own bold figures


def test_markdown_shows_any_text_as_it_is(context, tmp_path):
    script = tmp_path / "page.py"
    script.write_text(
        "import streamlit as st\nfrom ui.shared.text import literal\n"
        f"for text in {MARKDOWN!r}:\n    st.markdown(literal(text))\n",
        encoding="utf-8",
    )
    launch = (
        "from contrastlens.cli import launch, main; "
        f"launch._app_script = lambda: {str(script)!r}; main()"
    )
    with serve([sys.executable, "-c", launch]) as url:
        page = context.new_page()
        page.goto(url)
        shown = page.get_by_test_id("stMarkdownContainer")
        expect(shown).to_have_count(len(MARKDOWN))
        page.wait_for_timeout(1500)  # emoji and maths are loaded late
        assert [text.replace("\u2060", "") for text in shown.all_inner_texts()] == MARKDOWN
        assert shown.locator("p *").count() == 0


@pytest.mark.slow
def test_every_page_and_the_report(tab, browser, tmp_path):
    awkward_table().to_csv(tmp_path / "_a_ ![f](y).csv", index=False)
    tab.upload(tmp_path / "_a_ ![f](y).csv")
    tab.see("_a_ ![f](y).csv")
    tab.see(f"{OTHER}: ")
    assert_no_markup(tab.page)

    tab.go("Findings")
    tab.see("of the class")
    assert_no_markup(tab.page)

    tab.go("Conditions")
    tab.see("<i>size</i>")
    tab.choose(re.compile(r"\bColumn"), "$5-$10")
    for value in AWKWARD:
        expect(tab.main.locator(".xtick").get_by_text(value, exact=True)).to_have_count(1)
    assert_no_markup(tab.page)

    tab.go("Patterns")
    tab.see(f"“{TARGET}” rows matched")
    assert_no_markup(tab.page)
    tab.click("All patterns", "tab")
    patterns = pd.read_csv(tab.download("Download all patterns"))["pattern"]
    assert (
        not patterns.str.match("[=+@-]").any() and patterns.str.contains("=1+1", regex=False).any()
    )
    assert_no_markup(tab.page)
    tab.click("Is it real?", "tab")
    assert_no_markup(tab.page)

    tab.go("Model")
    tab.click("Fit the model")
    tab.see("Tested on")
    assert_no_markup(tab.page)
    used = cl.RuleClassifier.load(tab.download("Download the model")).columns_
    tab.click("By column", "tab")
    assert_no_markup(tab.page)
    tab.go("Explain")
    tab.toggle("Put in the report")
    for view in ("Why", "Rule by rule", "Near misses", "Smallest change", "What if"):
        tab.click(view, "tab")
        assert_no_markup(tab.page)
    for column in used:
        expect(tab.main.locator("label").get_by_text(column.name, exact=True)).to_be_visible()

    tab.page.get_by_role("button", name="Plain names").click()
    tab.page.get_by_role("textbox", name="Call the").first.fill(PLAIN)
    tab.page.keyboard.press("Enter")
    tab.see(f"among the {PLAIN}")
    tab.choose("Call the column", used[0].name)
    tab.page.get_by_role("textbox", name="By the name").fill("<b>plain</b>")
    tab.page.keyboard.press("Enter")
    expect(tab.main.locator("label").get_by_text("<b>plain</b>")).to_be_visible()
    assert_no_markup(tab.page)
    tab.page.keyboard.press("Escape")

    tab.go("Save and hand over")
    report = tmp_path / "report.html"
    report.write_bytes(tab.download("Download the report").read_bytes())
    with browser.new_context(offline=True) as offline:
        page, requests, errors = offline.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(report.as_uri())
        expect(page.locator("#try-it .reason").first).to_be_visible()
        expect(page.locator(".scatterlayer .point").first).to_be_visible()
        text = page.locator("body").inner_text()
        assert_no_markup(page)
    assert (requests, errors) == ([report.as_uri()], [])
    for wanted in (*AWKWARD, TARGET, OTHER, PLAIN, "Random forest", "gets its prediction"):
        assert wanted in text
