"""A step to the next question on the Findings page, against opening that page.

Opening it finds the findings and draws them, and involves no edit and no history.

CONTRASTLENS_DATA=... python -m benchmarks.steps

Figures are the server's processor time.
"""

import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from contrastlens.analyses.findings import tell
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.conditions import Condition

_STEPS = {
    "messy/emp_attrition.csv": Condition("Department", "=", "Sales"),
    "tables/adult.csv": Condition("age", ">", 30),
}
_ROUNDS = 5


def seconds(task: Callable[[], object]) -> float:
    start = time.process_time()
    task()
    return time.process_time() - start


def one_round(app: Any, start: Workflow, condition: Condition) -> tuple[float, float, float]:
    """The step takes the condition back, which like any step asks a question anew."""
    app.at.session_state["work"] = start.replace(within=(condition,))
    app.at.session_state["history"] = type(app.at.session_state["history"])()
    app.run()
    step = seconds(partial(app.click, ":blue["))
    app.at.session_state["work"] = start.without_results(keeping="table")
    return step, seconds(app.run), seconds(partial(tell, start.without_results(keeping="table")))


def main() -> None:
    print("| Table | Step, s | Opening Findings, s | Of that the search, s | Step to opening |")
    print("|---|--:|--:|--:|--:|")
    for file, condition in _STEPS.items():
        path = Path(os.environ["CONTRASTLENS_DATA"]) / file
        app = import_module("tests.app.driver").App().upload(path.read_bytes(), path.name)
        start = app.go("findings").work.without_results(keeping="table")
        rounds = [one_round(app, start, condition) for _ in range(_ROUNDS)]
        step, page, search = map(statistics.median, zip(*rounds, strict=True))
        print(f"| {path.stem} | {step:.2f} | {page:.2f} | {search:.2f} | {step / page:.2f} |")


if __name__ == "__main__":
    main()
