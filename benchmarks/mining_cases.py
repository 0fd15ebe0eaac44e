"""The searches that the miner's benchmarks run."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from contrastlens import Binarizer, Constraints, read_table
from contrastlens.items.matrix import ItemMatrix, Mask

_SAMPLES = Path(__file__).parent.parent / "sample_data"


@dataclass(frozen=True)
class Case:
    name: str
    matrix: ItemMatrix
    is_target: Mask
    constraints: Constraints
    expected: int | None = None


def minimal_cases(data: Path | None) -> list[Case]:
    """Jumping patterns and growth 9 for each class, with support 2% as in the paper."""
    if data is None:
        return [
            Case(f"{name} {kind}", *_binarized(_SAMPLES / f"{name}.csv", positive), constraints)
            for name, positive in (("tic_tac_toe", "x wins"), ("german_credit", "bad"))
            for kind, constraints in (
                ("jumping", Constraints("2%", max_negative=0, max_length=6)),
                ("growth 9", Constraints("2%", min_growth=9, max_length=6)),
            )
        ]
    return _published(data, "expected_minimal.csv")


def jumping_cases(data: Path | None) -> list[Case]:
    """For counting all jumping patterns."""
    return minimal_cases(None)[:1] if data is None else _published(data, "expected_jumping.csv")


def long_case(data: Path | None) -> Case:
    """Support 5%, three times the base odds, chi-square 3.84 and length 5, with negation."""
    if data is None:
        return distinct_rows_case(30_000)
    return _long("adult", *_binarized(data / "tables" / "adult.csv", ">50K"))


def distinct_rows_case(n_rows: int) -> Case:
    """Synthetic rows, no two alike, in which each item leans a little towards the target class."""
    random = np.random.default_rng(0)
    lean, is_target = random.uniform(0, 0.2, (30, 1)), np.arange(n_rows) % 4 == 0
    items = random.random((30, n_rows)) < 0.5 + lean * is_target
    return _long("synthetic", ItemMatrix.coerce(np.vstack([items, ~items]).T), is_target)


def sparse_cases() -> list[Case]:
    """Random baskets, on which linked lists have far fewer cells than bitsets have bits."""
    random, cases = np.random.default_rng(0), []
    for n_rows, n_items, density in ((5_000, 500, 0.02), (20_000, 500, 0.002)):
        matrix = ItemMatrix.coerce(random.random((n_rows, n_items)) < density)
        name = f"random {n_rows:,} x {n_items}, {density:.1%} ones"
        cases.append(Case(name, matrix, np.arange(n_rows) % 2 == 0, Constraints(2, max_negative=0)))
    return cases


def _long(name: str, matrix: ItemMatrix, is_target: Mask) -> Case:
    growth = round(3 * is_target.sum() / (~is_target).sum(), 2)
    return Case(name, matrix, is_target, Constraints("5%", None, growth, 3.84, 5))


def _published(data: Path, file: str) -> list[Case]:
    cases = []
    with (data / file).open(newline="") as lines:
        for row in csv.DictReader(lines):
            matrix, classes = _cp4im(data / "cp4im" / f"{row['dataset']}.txt")
            growth = row.get("min_growth") or None
            name = f"{row['dataset']} {row['class']} {f'growth {growth}' if growth else 'jumping'}"
            constraints = Constraints(row["min_support"], None if growth else 0, growth)
            is_target = classes == int(row["class"])
            cases.append(Case(name, matrix, is_target, constraints, int(row["count"])))
    return cases


@cache
def _cp4im(path: Path) -> tuple[ItemMatrix, NDArray[np.int8]]:
    table = np.loadtxt(path, dtype=np.int8)
    return ItemMatrix.coerce(table[:, 1:]), table[:, 0]


@cache
def _binarized(path: Path, positive: str) -> tuple[ItemMatrix, Mask]:
    table = read_table(path).frame
    features, is_target = table.iloc[:, :-1], (table.iloc[:, -1] == positive).to_numpy()
    return Binarizer(negation=True).fit(features, is_target).to_matrix(features), is_target
