"""Memory, and how soon a search stops."""

import multiprocessing
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import mining_cases
from benchmarks.mining_cases import Case
from benchmarks.mining_timing import Settings, print_header, print_row
from contrastlens import Constraints, mine
from contrastlens.control import Progress
from contrastlens.items.matrix import ItemMatrix
from contrastlens.mining.search import MAX_PATTERNS


def limits(settings: Settings) -> None:
    largest = max(mining_cases.minimal_cases(settings.data), key=lambda case: case.expected or 0)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply(_memory_and_frame, (largest,)), end="\n\n")

    random = np.random.default_rng(0)
    print_header("Cancelled search", "Patterns held", "Seconds from cancel to result")
    runs = ((100, "bitset", settings.time_limit), (100, "links", 1), (1_000_000, "bitset", 1))
    for n_rows, engine, seconds in runs:
        matrix = ItemMatrix.coerce(random.integers(10, size=(90, n_rows), dtype=np.uint8).T < 7)
        case = Case("", matrix, np.arange(n_rows) % 2 == 0, Constraints(max_negative=0))
        print_row(f"{n_rows:,} rows of noise, {engine}", *_cancel(case, seconds, engine=engine))


def _memory_and_frame(case: Case) -> str:
    """Runs in a process of its own."""
    patterns = mine(case.matrix, case.is_target, case.constraints)
    status, peak = Path("/proc/self/status"), "is only measured on Linux"
    if status.exists():
        kibibytes = int(status.read_text().split("VmHWM:")[1].split()[0])
        peak = f"{kibibytes * 1024 / 1e6:.0f} MB"
    started = time.perf_counter()
    patterns.to_frame()
    return (
        f"{case.name}: {len(patterns):,} patterns; peak memory of the process {peak}; "
        f"to_frame then takes {time.perf_counter() - started:.1f} s."
    )


def _cancel(case: Case, after: float, **options: Any) -> tuple[int, str]:
    """Cancel after some seconds, or at the worst moment: when nearly the most patterns are held."""
    cancel_at = time.perf_counter() + after

    def progress(update: Progress) -> None:
        nonlocal cancel_at
        if update.found > 0.9 * MAX_PATTERNS:
            cancel_at = min(cancel_at, time.perf_counter())

    options |= {"progress": progress, "cancel": lambda: time.perf_counter() >= cancel_at}
    patterns = mine(case.matrix, case.is_target, case.constraints, max_patterns=None, **options)
    return len(patterns), f"{time.perf_counter() - cancel_at:.2f}"
