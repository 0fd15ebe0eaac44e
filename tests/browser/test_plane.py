"""The support plane under a presenter's hands."""

import random
import re
from itertools import combinations

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driver import LAPTOP, PROJECTOR

WINDOW = "chart => [...chart.layout.xaxis.range, ...chart.layout.yaxis.range]"
LABELS = """chart => [...chart.querySelectorAll(".textpoint text, .legendtext, .xtitle, .ytitle")]
    .filter(it => it.textContent)
    .map(it => [it.textContent, it.getBoundingClientRect().toJSON()])"""
TOOLS = ["Zoom", "Pan", "Lasso Select", "Zoom in", "Zoom out", "Reset axes"]


class Hand:
    """Gestures at shares of the drawing area's width and height, which wait for nothing."""

    def __init__(self, tab):
        self.tab, self.mouse = tab, tab.page.mouse
        self.plane = tab.main.locator(".js-plotly-plot").first

    @property
    def area(self):
        return self.plane.evaluate("it => it.querySelector('.nsewdrag').getBoundingClientRect()")

    def tool(self, name):
        self.plane.get_by_role("button", name=name, exact=True).dispatch_event("click")

    def drag(self, *path):
        area = self.area
        for at, (x, y) in enumerate(path):
            self.mouse.move(area["x"] + x * area["width"], area["y"] + y * area["height"], steps=2)
            if at == 0:
                self.mouse.down()
        self.mouse.up()

    def lasso(self, x, y, size):
        self.tool("Lasso Select")
        self.drag((x, y), (x + size, y), (x + size, y + size), (x, y + size))

    def clear(self):
        self.tab.main.get_by_role("button", name="Clear selection").evaluate_all(
            "buttons => buttons[0]?.click()"
        )


@pytest.fixture
def hand(tab, samples):
    tab.upload(samples / "german_credit.csv")
    tab.go("Patterns")
    tab.see("lies above “Best possible”")
    tab.settle()
    return Hand(tab)


def colliding(labels):
    def overlap(a, b, low, high):
        return min(a[high], b[high]) - max(a[low], b[low])

    return [
        (one, other)
        for (one, a), (other, b) in combinations(labels, 2)
        if overlap(a, b, "left", "right") > 0 and overlap(a, b, "top", "bottom") > 2
    ]


def test_it_is_large_has_clear_labels_parts_markers_and_downloads(tab, hand):
    tab.slide("Length of a pattern", "ArrowRight")
    tab.see("of up to 4 of this search")
    for size in (PROJECTOR, LAPTOP):
        tab.resize(size)
        labels = hand.plane.evaluate(LABELS)
        assert "#1" in dict(labels) and len(labels) > 10 and colliding(labels) == []
        assert hand.area["height"] >= 360 and hand.area["bottom"] < size["height"]
        for slider in tab.main.get_by_role("slider").all():
            assert slider.bounding_box()["y"] < size["height"] - 20

    def places():
        dots = hand.plane.evaluate(
            "it => it.calcdata.find(([dot]) => dot.trace.name === 'Patterns')"
            ".map(dot => [dot.x, dot.y])"
        )
        return set(map(tuple, dots))

    before = places()
    hand.tool("Zoom")
    hand.drag((0.05, 0.95), (0.2, 0.75))
    tab.settle()
    left, right, bottom, top = hand.plane.evaluate(WINDOW)
    inside = {(x, y) for x, y in places() if left <= x <= right and bottom <= y <= top}
    assert len(inside) > 2 * len(inside & before)

    with Image.open(tab.download("Picture")) as picture:
        assert picture.format == "PNG" and picture.width >= 1920 and picture.height >= 1080
        assert (0xE6, 0x9F, 0x00, 255) in {colour for _, colour in picture.getcolors(1 << 24)}
    assert hand.plane.evaluate(WINDOW) == [left, right, bottom, top]


@pytest.mark.parametrize(
    ("seed", "length"), [(0, 15), *(pytest.param(it, 40, marks=pytest.mark.slow) for it in (1, 2))]
)
def test_no_order_of_gestures_breaks_it(tab, hand, seed, length):
    errors, dice = [], random.Random(seed)
    tab.page.on("pageerror", lambda error: errors.append(error))
    home, count = hand.plane.evaluate(WINDOW), tab.pattern_count()

    # Dragging a lasso's outline onto empty space once made plotly call itself without end.
    hand.lasso(0.3, 0.3, 0.3)
    tab.see("Clear selection")
    hand.tool("Zoom")
    hand.drag((0.4, 0.4), (0.8, 0.9))
    tab.click("Clear selection")

    def somewhere():
        return dice.uniform(0.01, 0.99), dice.uniform(0.01, 0.99)

    def there_and_back():
        for key in ("ArrowLeft", "ArrowRight"):
            tab.main.get_by_role("slider", name="Match at least").press(key)

    def with_shift():
        tab.page.keyboard.down("Shift")
        hand.drag(somewhere(), somewhere(), somewhere())
        tab.page.keyboard.up("Shift")

    gestures = [
        lambda: hand.tool(dice.choice(TOOLS)),
        lambda: hand.drag(somewhere(), somewhere()),
        lambda: hand.drag(somewhere(), somewhere(), (1.1, dice.random())),
        lambda: [hand.drag(place) for place in [somewhere()] * dice.randint(1, 2)],
        lambda: hand.lasso(dice.random() / 2, dice.random() / 2, dice.random() / 2),
        lambda: tab.page.set_viewport_size(dice.choice([LAPTOP, PROJECTOR])),
        lambda: tab.page.wait_for_timeout(300),
        hand.clear,
        there_and_back,
        with_shift,
    ]
    for _ in range(length // 8):  # the second begins before plotly has ended the first
        hand.lasso(0.2, 0.2, 0.5)
        with_shift()
    for _ in range(length):
        dice.choice(gestures)()
    tab.resize(LAPTOP)
    hand.clear()
    hand.tool("Reset axes")
    hand.tool("Pan")
    tab.settle()
    assert errors == [] and (hand.plane.evaluate(WINDOW), tab.pattern_count()) == (home, count)
    tab.click_marker()
    expect(tab.main.get_by_role("button", name=re.compile("Clear selection"))).to_be_visible()
