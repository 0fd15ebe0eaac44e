"""How long the miner takes: by threads, by engine, by rows, and beside an outside miner."""

import time
from dataclasses import replace
from statistics import geometric_mean

import numpy as np

from benchmarks import mining_cases
from benchmarks.mining_cases import Case
from benchmarks.mining_timing import (
    Settings,
    Timing,
    check_count,
    print_header,
    print_row,
    time_mine,
    time_outside,
)
from contrastlens import count_jumping

_MEASURABLE = 0.05  # seconds; below this a ratio says more about set-up than about the search


def speed(settings: Settings) -> None:
    """Seconds on one thread and on all, and how many times faster that is than an outside miner."""
    _compare(settings.chosen(mining_cases.minimal_cases(settings.data)), settings)


def long_tables(settings: Settings) -> None:
    """A long table, and what ten times the rows cost when they repeat and when they do not."""
    case = mining_cases.long_case(settings.data)
    print(f"{case.matrix.n_rows:,} rows, {case.matrix.n_items} items, {case.constraints}\n")
    _compare([case], settings)

    rows = np.tile(np.arange(case.matrix.n_rows), 10)
    repeated = replace(case, matrix=case.matrix.take_rows(rows), is_target=case.is_target[rows])
    pairs = {
        f"{case.name}, every row ten times": (case, repeated),
        "synthetic, all rows distinct": map(mining_cases.distinct_rows_case, (30_000, 300_000)),
    }
    print()
    print_header("Table", "Seconds", "With ten times the rows", "Ratio")
    for name, pair in pairs.items():
        short, long = (time_mine(each, settings) for each in pair)
        print_row(name, short, long, f"{long.seconds / short.seconds:.1f}")


def engines(settings: Settings) -> None:
    """Seconds on one thread for each engine, for static order, and for ``shortest_first``."""
    variants: list[dict[str, object]] = [
        {"engine": "links"},
        {"order": "static"},
        {"shortest_first": True},
    ]
    print_header("Case", "Patterns", "bitset", "links", "Static order", "Shortest first")
    cases = mining_cases.minimal_cases(settings.data) + mining_cases.sparse_cases()
    for case in settings.chosen(cases):
        default = time_mine(case, settings, n_jobs=1)
        checked = replace(case, expected=default.found) if default.complete else case
        others = (time_mine(checked, settings, n_jobs=1, **options) for options in variants)
        print_row(case.name, default.found, default, *others)


def jumping(settings: Settings) -> None:
    """Seconds to count all jumping patterns."""
    print_header("Case", "Jumping patterns", "Seconds")
    for case in settings.chosen(mining_cases.jumping_cases(settings.data)):
        started = time.perf_counter()
        found = count_jumping(case.matrix, case.is_target, case.constraints.min_support)
        timing = Timing(time.perf_counter() - started, found)
        check_count(case, timing, case.expected)
        print_row(case.name, found, timing)


def _compare(cases: list[Case], settings: Settings) -> None:
    titles = ("Outside", "Ratio, 1 thread", "Ratio, all") if settings.outside else ()
    print_header("Case", "Patterns", "1 thread", "All threads", *titles)
    ratios = []
    for case in cases:
        ours = [time_mine(case, settings, n_jobs=n_jobs) for n_jobs in (1, None)]
        if not settings.outside:
            print_row(case.name, ours[1].found, *ours)
            continue
        theirs = time_outside(case, settings)
        check_count(case, theirs, ours[1].found if ours[1].complete else None)
        faster = [theirs.seconds / timing.seconds for timing in ours]
        print_row(case.name, ours[1].found, *ours, theirs, *(f"{ratio:.1f}" for ratio in faster))
        if theirs.seconds >= _MEASURABLE and all(timing.complete for timing in ours):
            ratios.append(faster)
    if ratios:
        one, every = zip(*ratios, strict=True)
        print(
            f"\nOn the {len(ratios)} cases that take the outside miner {_MEASURABLE} s or more, "
            f"the geometric mean ratio is {geometric_mean(one):.1f} on one thread and "
            f"{geometric_mean(every):.1f} on all (at least {min(one):.1f} and {min(every):.1f})."
        )
