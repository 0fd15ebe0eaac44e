"""Slider to plane, beside another checkout: ``python -m benchmarks.plane FOLDER``.

Both apps run at once and take turns, so that whatever else the machine does slows them alike.
"""

import os
import statistics
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.app import SAMPLES, open_patterns, wait_for
from tests.browser.driver import LAPTOP, QUIET_CHROMIUM, find_chromium, serve

MOVES = ["ArrowLeft", "ArrowRight"] * 15


def launcher(checkout: Path) -> list[str]:
    path = os.pathsep.join(map(str, (checkout / "core", checkout)))
    return ["env", f"PYTHONPATH={path}", sys.executable, "-m", "contrastlens"]


def compare(tabs: list[Any], name: str) -> None:
    times: list[list[float]] = [[], []]
    for key in MOVES:
        for tab, taken in zip(tabs, times, strict=True):
            press = tab.main.get_by_role("slider", name="Match at least").press
            taken.append(wait_for(tab, "plane", partial(press, key)))
    own, other = map(statistics.median, times)
    counts = " and ".join(f"{tab.pattern_count():,}" for tab in tabs)
    print(f"{name:<20}{own:6.2f} s against {other:.2f} s: {own / other:.2f} x ({counts} patterns)")


def main(other: Path) -> None:
    data = os.environ.get("CONTRASTLENS_DATA")
    files = [SAMPLES / "german_credit.csv", *([Path(data, "tables/mushroom.csv")] if data else [])]
    with ExitStack() as stack:
        urls = [stack.enter_context(serve(launcher(it), it)) for it in (SAMPLES.parent, other)]
        playwright = stack.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        for file in files:
            with ExitStack() as contexts:
                new = [contexts.enter_context(browser.new_context(viewport=LAPTOP)) for _ in urls]
                tabs = [open_patterns(it, url, file)[0] for it, url in zip(new, urls, strict=True)]
                compare(tabs, file.name)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
