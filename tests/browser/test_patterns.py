"""The Patterns page, by mouse and keyboard."""

import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect
from pytest import approx

import contrastlens as cl
from contrastlens.items.settings import RICH_ITEMS
from tests.browser.driver import LAPTOP, Tab

PLANE = "Higher and further left"
RIGHT_EDGE = "chart => chart.layout.xaxis.range[1]"


def test_upload_slide_click_lasso_and_download(tab, samples):
    tab.upload(samples / "german_credit.csv")
    tab.see("1,000 rows, 21 columns")
    tab.go("Patterns")
    tab.see("lies above “Best possible”")
    assert tab.main.get_by_role("tab", name="Shortlist").bounding_box()["y"] < LAPTOP["height"] - 30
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


def open_plane(tab, samples):
    tab.upload(samples / "german_credit.csv")
    tab.go("Patterns")
    tab.see("lies above “Best possible”")
    return tab.main.locator(".js-plotly-plot").first


@pytest.mark.slow
def test_the_plane_stays_on_the_page_and_follows_the_limits_and_the_window(tab, samples):
    plane = open_plane(tab, samples)
    element, drawing = plane.element_handle(), plane.locator(".main-svg").first
    tab.click_marker()
    faded = plane.locator(".point[style*='opacity: 0.25']")
    expect(faded.first).to_be_attached()
    tab.click("Clear selection")
    expect(faded).to_have_count(0)

    tab.click_marker()
    tab.slide("Match at least", "ArrowRight")
    least = int(tab.main.get_by_test_id("stSliderThumbValue").nth(1).inner_text().split()[0])
    row_limits = "chart => chart.data.find(it => it.name === 'Row limits').y[0]"
    assert element.evaluate("it => it.isConnected") and element.evaluate(row_limits) == least
    expect(faded).to_have_count(0)
    expect(tab.main.get_by_role("button", name="Clear selection")).to_have_count(0)

    tab.toggle("Whole plane")
    edge, area = plane.evaluate(RIGHT_EDGE), plane.locator(".nsewdrag")
    corner = {"position": {"x": 20, "y": 10}, "force": True}
    for reset in (lambda: tab.click("Reset axes"), lambda: area.dblclick(**corner)):
        area.drag_to(area, source_position=corner["position"], force=True)
        tab.settle()
        assert plane.evaluate(RIGHT_EDGE) < edge
        reset()
        tab.settle()
        assert plane.evaluate(RIGHT_EDGE) == edge > 700

    wide = drawing.bounding_box()["width"]
    tab.resize(LAPTOP | {"width": 1100})
    assert drawing.bounding_box()["width"] == approx(plane.bounding_box()["width"], abs=1)
    assert drawing.bounding_box()["width"] < wide - 100
    tab.click("Fullscreen")
    assert drawing.bounding_box()["height"] == LAPTOP["height"]


@pytest.mark.slow
def test_the_plane_comes_back_after_a_refresh_and_after_another_page(tab, samples):
    plane = open_plane(tab, samples)
    tab.page.reload()  # no other chart has loaded plotly.js now
    tab.see("lies above “Best possible”")
    expect(tab.markers().first).to_be_visible()
    tab.settle()
    tab.click_marker()
    tab.see("Clear selection")

    tab.toggle("Whole plane")
    tab.go("Findings")
    tab.go("Patterns")
    expect(tab.markers().first).to_be_visible()
    assert plane.evaluate(RIGHT_EDGE) > 700


@pytest.mark.slow
def test_sliders_that_are_drawn_late_keep_the_limits_and_the_best_pattern_can_be_clicked(
    browser, app_url, samples
):
    with browser.new_context(viewport=LAPTOP) as context:  # of its own, with nothing cached
        tab, held = Tab(context, app_url), []
        open_plane(tab, samples)
        tab.slide("Length of a pattern", "Home")
        values = tab.main.get_by_test_id("stSliderThumbValue")
        limits, count = values.all_inner_texts(), tab.pattern_count()
        tab.page.route("**/Slider.*.js", lambda route: held.append(route))
        tab.page.reload()
        tab.see("lies above “Best possible”")
        tab.toggle("Whole plane")
        (script,) = held
        script.continue_()
        expect(values).to_have_count(3)
        tab.toggle("Whole plane")
        assert (values.all_inner_texts(), tab.pattern_count()) == (limits, count)

        tab.click_marker()  # among single conditions, it lies on a corner of “Best possible”
        tab.see("Clear selection (1)")
