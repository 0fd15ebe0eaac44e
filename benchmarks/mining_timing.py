"""Timing and printing, shared by the miner's benchmarks."""

import re
import shlex
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.mining_cases import Case
from contrastlens import mine

_LONG_ENOUGH = 2.0  # seconds after which a run is not repeated


@dataclass(frozen=True)
class Settings:
    data: Path | None
    only: re.Pattern[str]
    repeats: int
    time_limit: float
    outside: list[str]
    output: Path

    def chosen(self, cases: list[Case]) -> list[Case]:
        return [case for case in cases if self.only.search(case.name)]


class Timing(NamedTuple):
    seconds: float
    found: int
    nodes: int = 0
    complete: bool = True

    def __str__(self) -> str:
        return f"{self.seconds:.3f}" if self.complete else f"> {self.seconds:.0f}"


def time_mine(case: Case, settings: Settings, **options: Any) -> Timing:
    """The best of some whole calls of ``mine``, with the count checked where it is known."""
    timings = []
    for _ in range(settings.repeats):
        started = time.perf_counter()
        patterns = mine(
            case.matrix, case.is_target, case.constraints, time_limit=settings.time_limit, **options
        )
        seconds = time.perf_counter() - started
        timings.append(Timing(seconds, len(patterns), patterns.stats.nodes, patterns.complete))
        if seconds > _LONG_ENOUGH or not patterns.complete:
            break
    check_count(case, timings[0], case.expected)
    return min(timings)


def time_outside(case: Case, settings: Settings) -> Timing:
    """The best time that any of the outside commands reports."""
    P = int(case.is_target.sum())
    limits = case.constraints.resolve(P, len(case.is_target) - P)
    timings = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "table.txt"
        np.savetxt(file, np.column_stack([case.is_target, case.matrix.to_frame()]), fmt="%d")
        fields = {
            "file": file,
            "target": 1,
            "min_support": limits.min_support,
            "max_negative": -1 if limits.max_negative is None else limits.max_negative,
            "min_growth": float(limits.growth),
            "min_chi2": limits.min_chi2 or 0,
            "max_length": limits.max_length or -1,
        }
        for command in settings.outside:
            arguments = [word.format(**fields) for word in shlex.split(command)]
            for _ in range(settings.repeats):
                timings.append(_run(arguments, settings.time_limit))
                if timings[-1].seconds > _LONG_ENOUGH / 4:
                    break
    return min(timings)


def _run(arguments: list[str], time_limit: float) -> Timing:
    try:
        output = subprocess.check_output(arguments, stderr=subprocess.STDOUT, timeout=time_limit)
    except subprocess.TimeoutExpired:
        return Timing(time_limit, 0, complete=False)
    found, seconds = output.split()[-2:]
    return Timing(float(seconds), int(found))


def check_count(case: Case, timing: Timing, expected: int | None) -> None:
    if timing.complete and expected is not None and timing.found != expected:
        raise SystemExit(
            f"{case.name}: {timing.found:,} patterns, where {expected:,} are expected."
        )


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|---|" + "--:|" * (len(titles) - 1))


def print_row(*cells: object) -> None:
    texts = (f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)
