"""How long the analyst waits: ``python -m benchmarks.app``. Needs Chromium and the test extra."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from contrastlens import Analysis, Constraints, save_analysis, shortlist
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings import browse
from contrastlens.plots.markers import merge_patterns
from tests.browser.driver import LAPTOP, QUIET_CHROMIUM, Tab, find_chromium, serve

SAMPLES = Path(__file__).parent.parent / "sample_data"
LARGE = Analysis(
    (SAMPLES / "german_credit.csv").read_bytes(),
    "german_credit.csv",
    "risk",
    "bad",
    constraints=Constraints(min_support=15, max_negative=1),
)

# Resolves with the milliseconds from the next key press until the page shows `what` anew.
# A chart may be drawn hidden at first, and that does not count.
_STOPWATCH = """what => {
    const inSight = layer => layer?.checkVisibility({visibilityProperty: true}) && layer.innerHTML;
    const read = () => what === "plane"
        ? inSight(document.querySelector(".scatterlayer"))
        : document.querySelector("[data-testid=stDataFrame] table")?.textContent;
    const before = read();
    window.waited = new Promise(resolve => {
        const watch = start => {
            const now = read();
            if (now && now !== before) resolve(performance.now() - start);
            else requestAnimationFrame(() => watch(start));
        };
        const first = {once: true, capture: true};
        document.addEventListener("keydown", () => watch(performance.now()), first);
    });
}"""


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(what: str, taken: float, reference: float, name: str) -> None:
    print(f"{what:<52}{taken:6.2f} s {taken / reference:6.1f} x {name}")


def large_result() -> None:
    work = Workflow.of(LARGE)
    patterns = work.search()
    search = seconds(work.search)
    print(f"{len(patterns):,} patterns, found in {search:.2f} s")
    positions = np.arange(len(patterns))
    tasks: dict[str, Callable[[], object]] = {
        "shortlist": partial(shortlist, patterns),
        "merge into markers": partial(merge_patterns, patterns),
        "filter by a column": partial(browse.filter_patterns, patterns, ["housing"]),
        "sort by chi-square": partial(browse.sort_patterns, patterns, positions, "chi2"),
    }
    for what, task in tasks.items():
        report(f"  {what}", seconds(task), search, "the search")


def command_line() -> None:
    def run(*arguments: str | Path) -> None:
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    task = ("--target", "risk", "--positive", "bad")
    mine = partial(run, "-m", "contrastlens", "mine", SAMPLES / "german_credit.csv", *task)
    imports = seconds(partial(run, "-c", "import numba, pandas, pyarrow.csv, sklearn.base"), 7)
    report(
        "contrastlens mine",
        seconds(mine, 7),
        imports,
        f"importing its dependencies ({imports:.2f} s)",
    )


def wait_for(tab: Any, what: str, press: Callable[[], object]) -> float:
    tab.page.evaluate(_STOPWATCH, what)
    press()
    waited = float(tab.page.evaluate("window.waited")) / 1000
    tab.settle()
    return waited


def open_patterns(context: Any, url: str, file: Path) -> tuple[Any, float]:
    """The Patterns page of a file, and the time for a redraw that needs no search."""
    tab = Tab(context, url)
    tab.upload(file)
    tab.go("Patterns")
    tab.see(re.compile("“Best (possible|found)”"))  # its search would slow what is timed
    tab.settle()
    zoom = partial(tab.main.get_by_role("switch", name="Whole plane").press, "Space")
    return tab, statistics.median(wait_for(tab, "plane", zoom) for _ in range(4))


def in_browser(scratch: Path) -> None:
    data = os.environ.get("CONTRASTLENS_DATA")
    files = [
        SAMPLES / "german_credit.csv",
        *([Path(data, "tables", "mushroom.csv")] if data else []),
    ]
    save_analysis(LARGE, scratch / "large.contrastlens")
    with serve([sys.executable, "-m", "contrastlens"]) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        context = browser.new_context(viewport=LAPTOP)
        for file in files:
            tab, redraw = open_patterns(context, url, file)
            press = tab.main.get_by_role("slider", name="Match at least").press
            moves = [
                wait_for(tab, "plane", partial(press, key))
                for key in ["ArrowLeft", "ArrowRight"] * 4
            ]
            report(
                f"slider to plane, {file.name}", statistics.median(moves), redraw, "a plain redraw"
            )
        tab, redraw = open_patterns(context, url, scratch / "large.contrastlens")
        count = tab.pattern_count()  # an open list hides the heading
        tab.click("All patterns", "tab")
        for label, option in (("Sort by", "Most target rows"), ("Uses column", "telephone")):
            box = tab.main.get_by_role("combobox", name=label)
            box.click()
            box.fill(option)
            waited = wait_for(tab, "table", partial(box.press, "Enter"))
            report(f"“{label}” on {count:,} patterns", waited, redraw, "a plain redraw")


if __name__ == "__main__":
    large_result()
    command_line()
    with tempfile.TemporaryDirectory() as folder:
        in_browser(Path(folder))
