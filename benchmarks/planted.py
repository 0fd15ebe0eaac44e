"""Findings against known truth: ``python -m benchmarks.planted [KIND ...] [--seeds N]``.

Each real table gets an invented outcome from rules that are drawn at random. A finding is true if
it shares three quarters of the rows that it or a rule has, and repeats no earlier finding.
"""

import argparse
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import contrastlens as cl
from benchmarks.tasks import analyst_tasks
from contrastlens.items.matrix import Mask

Random = np.random.Generator

_MOST_ROWS, _FEWEST_ROWS, _DRAWS = 5000, 1000, 4
_SAME = 0.75


class Planted(NamedTuple):
    found: Any
    rules: list[Mask]
    excused: str | None = None  # a column with a smooth effect, whose own findings are not judged


def clause(cells: pd.Series, random: Random) -> Mask:
    """One value, or a tail or a band of a column of many numbers."""
    if cells.dtype.kind not in "if" or cells.nunique() < 8:
        return np.asarray(cells.isin([cells.dropna().sample(random_state=random).iloc[0]]))
    ranks, width = cells.rank(pct=True), random.uniform(0.25, 0.6)
    start = random.choice([0, 1 - width, random.uniform(0.1, 0.9 - width)])
    return np.asarray(ranks.between(start, start + width))


def rules_in(table: pd.DataFrame, random: Random, count: int, least: float = 0.04) -> list[Mask]:
    """Each has up to three clauses that all matter, and is apart from the others."""
    rules: list[Mask] = []
    while len(rules) < count:
        clauses = [
            clause(table[str(it)], random)
            for it in random.choice(table.columns, random.integers(1, 4), replace=False)
        ]
        failed = np.sum([~it for it in clauses], axis=0)
        rows = failed == 0
        all_matter = all(((failed == 1) & ~it).sum() > rows.sum() / 2 for it in clauses)
        is_apart = all((rows & it).sum() < min(rows.sum(), it.sum()) / 4 for it in rules)
        if least < rows.mean() < 3 * least and all_matter and is_apart:
            rules.append(rows)
    return rules


def highest(rules: list[Mask], random: Random, low: float, high: float) -> Any:
    return np.max([rows * random.uniform(low, high) for rows in rules], axis=0)


def of_class(table: pd.DataFrame, chances: Any, random: Random) -> Any:
    labelled = table.assign(planted=random.random(len(table)) < chances)
    return cl.key_findings(labelled, "planted", True, groups=False)


def steps(table: pd.DataFrame, random: Random) -> Planted:
    rules = rules_in(table, random, random.integers(1, 5, dtype=int))
    return Planted(of_class(table, highest(rules, random, 0.45, 0.8).clip(0.1), random), rules)


def peaks(table: pd.DataFrame, random: Random) -> Planted:
    ranks = table[smooth_column(table, random)].rank(pct=True)
    starts = random.uniform([0.1, 0.55], [0.3, 0.75])
    rules = [np.asarray(ranks.between(start, start + 0.12)) for start in starts]
    return Planted(of_class(table, highest(rules, random, 0.45, 0.8).clip(0.1), random), rules)


def slope(table: pd.DataFrame, random: Random) -> Planted:
    column = smooth_column(table, random)
    rules = rules_in(table.drop(columns=column), random, 2)
    ground = 0.05 + 0.15 * table[column].rank(pct=True).fillna(0.5)
    chances = np.maximum(ground, highest(rules, random, 0.55, 0.8))
    return Planted(of_class(table, chances, random), rules, column)


def amount(table: pd.DataFrame, random: Random) -> Planted:
    rules = rules_in(table, random, random.integers(1, 5, dtype=int))
    amounts = random.gamma(2, 50, len(table)) * highest(rules, random, 2, 4).clip(1)
    return Planted(cl.key_findings(table.assign(planted=amounts), "planted", groups=False), rules)


def difference(table: pd.DataFrame, random: Random) -> Planted:
    helped, common = rules_in(table, random, 2, least=0.1)
    is_treated = random.random(len(table)) < 0.5
    chances = 0.1 + 0.25 * common + 0.4 * (helped & is_treated)
    trial = table.assign(treated=is_treated, planted=random.random(len(table)) < chances)
    return Planted(cl.key_differences(trial, "planted", True, by="treated", groups=False), [helped])


def smooth_column(table: pd.DataFrame, random: Random) -> str:
    numbers = table.select_dtypes("number")
    commonest = numbers.apply(lambda cells: cells.value_counts(normalize=True).max())
    return str(random.choice(commonest.nsmallest(3).index))


KINDS: dict[str, Callable[[pd.DataFrame, Random], Planted]] = {
    kind.__name__: kind for kind in (steps, peaks, slope, amount, difference)
}


def tally(planted: Planted, table: pd.DataFrame) -> tuple[int, int, int]:
    """The rules, those that were found, and the false findings."""
    left, false = list(planted.rules), 0
    for finding, rows in zip(planted.found, planted.found.matches(table).T, strict=True):
        alike = [it for it in left if (rows & it).sum() >= _SAME * (rows | it).sum()]
        left = [it for it in left if not alike or it is not alike[0]]
        false += not alike and [it.column for it in finding.conditions] != [planted.excused]
    return len(planted.rules), len(planted.rules) - len(left), false


def main(kinds: list[str], n_seeds: int) -> None:
    tables = [
        it.features.head(_MOST_ROWS) for it in analyst_tasks() if len(it.table) >= _FEWEST_ROWS
    ]
    for kind in kinds:
        tallies = [
            tally(KINDS[kind](table, np.random.default_rng([seed, place, draw])), table)
            for seed in range(n_seeds)
            for place, table in enumerate(tables)
            for draw in range(_DRAWS)
        ]
        rules, found, false = np.sum(tallies, axis=0)
        recall, precision = found / rules, found / (found + false)
        print(f"{kind:<11}{rules:4} rules: recall {recall:.0%}, precision {precision:.0%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=f"of {', '.join(KINDS)}")
    parser.add_argument("--seeds", type=int, default=1)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    main(arguments.kinds or list(KINDS), arguments.seeds)
