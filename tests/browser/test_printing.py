"""The report on paper."""

import re

import contrastlens as cl
from contrastlens.analyses import editing

WATCH = """() => addEventListener("beforeprint", () => {
    window.shut = document.querySelectorAll("details:not([open])").length;
})"""
TOO_WIDE = """edge => [...document.querySelectorAll("table, figure, pre, .main-svg")]
    .filter(it => it.getBoundingClientRect().right > edge + 1)
    .map(it => it.outerHTML.slice(0, 80))"""


def test_it_prints_unfolded_and_within_the_margins(browser, samples, tmp_path):
    work = editing.open_file((samples / "german_credit.csv").read_bytes(), "credit.csv")
    ages = cl.Condition("age", "in", tuple(range(20, 40)))
    work = editing.set_holdout(work, 0.3).replace(pins=((ages,),))
    (tmp_path / "report.html").write_text(cl.html_report(work), "utf-8")
    with browser.new_context(offline=True) as offline:
        page = offline.new_page()
        page.goto((tmp_path / "report.html").as_uri())
        folded = page.locator("details:not([open])").count()
        page.evaluate(WATCH)
        pages = re.findall(rb"/Type /Page\b", page.pdf(format="A4"))
        assert folded > 0 == page.evaluate("window.shut") and 2 <= len(pages) <= 6
        assert page.locator("details:not([open])").count() == folded
        page.emulate_media(media="print")
        edge = page.evaluate("document.body.getBoundingClientRect().right")
        assert page.evaluate(TOO_WIDE, edge) == []
