"""Do the checks stay honest on grouped rows? Seeded tables, with and without a planted pattern.

python -m benchmarks.checks [--runs 20]
"""

import argparse
from itertools import product
from typing import NamedTuple

import pandas as pd

from benchmarks.grouped_tables import PLANTED, Sizes, customers
from contrastlens.analyses import editing, modelling
from contrastlens.analyses.findings import story_of
from contrastlens.items.conditions import describe
from contrastlens.validation.structure import DEFAULT_SHARE


class Outcome(NamedTuple):
    """For a planted table, ``confirmed`` and ``found`` are of the planted pattern."""

    auc: float
    confirmed: bool
    found: bool


def study(table: pd.DataFrame, planted: bool = False, by_row: bool = False) -> Outcome:
    """What the app gives on its defaults, or once it is told that each row stands alone."""
    work = editing.open_file(table.to_csv(index=False).encode(), "visits.csv")
    work = editing.set_target(work, "churn", "yes")
    work = editing.set_roles(work, group=False) if by_row else work
    findings = [describe(finding.conditions) for finding in story_of(work).found]
    held = editing.set_holdout(work, DEFAULT_SHARE)
    patterns = held.search()
    checks = held.check(patterns)
    assert checks is not None
    confirmed = patterns.to_frame()["pattern"][checks["confirmed"]]
    wanted = PLANTED if planted else ""
    return Outcome(
        modelling.cross_validate(work, peers=False).measure()["auc"],
        any(wanted in pattern for pattern in confirmed),
        any(wanted in finding for finding in findings),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20, help="tables a line")
    parser.add_argument("--by-row", action="store_true", help="take the rows as independent")
    arguments = parser.parse_args()
    print("| Table | Rows a customer | Outcome | Mean AUC | Confirmed | Finding |")
    print("|---" * 6 + "|")
    sizes: list[Sizes] = ["equal", "uneven"]
    for planted, size, varies in product((False, True), sizes, (False, True)):
        n_runs = max(arguments.runs // 2, 1) if planted else arguments.runs
        tables = (customers(seed, size, varies=varies, planted=planted) for seed in range(n_runs))
        runs = pd.DataFrame([study(table, planted, arguments.by_row) for table in tables])
        cells = [
            "Planted" if planted else "Noise",
            size,
            "varies" if varies else "fixed",
            f"{runs['auc'].mean():.3f}",
            *(f"{runs[name].sum()} of {n_runs}" for name in ("confirmed", "found")),
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
