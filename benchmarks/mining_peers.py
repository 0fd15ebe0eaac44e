"""Other miners on PyPI. Neither finds minimal patterns, so their tasks differ from ours.

pyfim lists every rule that meets the limits, minimal or not. Its rules are filtered afterwards,
outside its time, to check our count. pysubgroup finds the best 1,000 patterns by weighted relative
accuracy, with the same length and with the support counted over both classes.
"""

import time
from dataclasses import replace
from importlib.util import find_spec
from itertools import combinations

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
)

_LENGTH = 3  # the peers have no time limit, so their task is kept small
_TARGET = -1


def peers(settings: Settings) -> None:
    runs = {"fim": _pyfim, "pysubgroup": _pysubgroup}
    if missing := [module for module in runs if find_spec(module) is None]:
        print(f"Not installed: {', '.join(missing)}. See docs/figures.md.\n")
    print(f"Seconds on one thread (and patterns returned), up to length {_LENGTH}.\n")
    print_header("Case", "Contrastlens", "pyfim", "pysubgroup")
    for whole in settings.chosen(mining_cases.minimal_cases(settings.data)):
        if whole.constraints.growth:
            limits = replace(whole.constraints, max_length=_LENGTH)
            case = replace(whole, constraints=limits, expected=None)
            ours = time_mine(case, settings, n_jobs=1)
            case = replace(case, expected=ours.found)
            row = [
                ours,
                *(None if module in missing else run(case) for module, run in runs.items()),
            ]
            print_row(case.name, *(f"{t} ({t.found:,})" if t else "-" for t in row))


def _least_support(case: Case) -> int:
    P = int(case.is_target.sum())
    return int(case.constraints.resolve(P, len(case.is_target) - P).min_support)


def _pyfim(case: Case) -> Timing:
    import fim

    rows = zip(case.matrix.to_frame().to_numpy(), case.is_target, strict=True)
    baskets = [np.flatnonzero(row).tolist() + [_TARGET] * int(is_target) for row, is_target in rows]
    growth = case.constraints.growth
    started = time.perf_counter()
    rules = fim.arules(
        baskets,
        supp=-_least_support(case),
        conf=100 * float(growth / (1 + growth)) - 1e-9,
        zmax=_LENGTH + 1,
        report="a",
        mode="o",
        appear={None: "body", _TARGET: "head"},
    )
    seconds = time.perf_counter() - started
    bodies = {tuple(sorted(body)) for _, body, _ in rules}
    minimal = sum(
        not any(part in bodies for size in range(len(body)) for part in combinations(body, size))
        for body in bodies
    )
    check_count(case, Timing(seconds, minimal), case.expected)
    return Timing(seconds, len(rules))


def _pysubgroup(case: Case) -> Timing:
    import pysubgroup

    table = case.matrix.to_frame()
    selectors = [pysubgroup.EqualitySelector(column, True) for column in table]
    task = pysubgroup.SubgroupDiscoveryTask(
        table.assign(target=case.is_target),
        pysubgroup.BinaryTarget("target", True),
        selectors,
        pysubgroup.WRAccQF(),
        result_set_size=1_000,
        depth=_LENGTH,
        constraints=[pysubgroup.MinSupportConstraint(_least_support(case))],
    )
    started = time.perf_counter()
    result = pysubgroup.DFS(pysubgroup.BitSetRepresentation).execute(task)
    return Timing(time.perf_counter() - started, len(result.results))
