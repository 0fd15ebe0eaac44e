"""Tables for the miner's tests."""

import csv
from functools import cache

import numpy as np

from contrastlens import Constraints

ROW_COUNTS = (6, 12, 25, 63, 64, 65, 127, 128, 129, 511, 512, 513, 1025)


def random_table(seed, most_items=10):
    """Random items, some negated or repeated, on rows that repeat and contradict each other."""
    random = np.random.default_rng(seed)
    P, N = random.choice(ROW_COUNTS, 2)
    n_items = random.integers(3, most_items - 1)
    is_target = random.permutation(P + N) < P
    lean = random.uniform(0, 0.25, n_items) * is_target[:, None]
    X = random.random((P + N, n_items)) < random.uniform(0.2, 0.8, n_items) + lean
    copied = random.integers(0, P + N, (2, random.integers(0, 5)))
    X[copied[0]] = X[copied[1]]
    extra = X[:, random.integers(0, n_items, 2)] ^ (random.random(2) < 0.7)
    return np.column_stack([X, extra]), is_target


def random_constraints(seed, is_target):
    random = np.random.default_rng([seed, 1])
    odds = is_target.sum() / (~is_target).sum()

    def pick(*values):
        return values[random.integers(len(values))]

    return Constraints(
        min_support=pick(1, 1, 2, 3, "10%"),
        max_negative=pick(None, None, 0, 0, 1, 4, "15%"),
        min_growth=pick(None, round(1.5 * odds, 2), round(3 * odds, 2), 1.1),
        min_chi2=pick(None, None, 1, 3.84),
        max_length=pick(None, None, None, 1, 2, 3, 4),
    )


def dense_table(n_rows, n_items, seed=0):
    """Noise with very many minimal patterns: from 60 items on, more than any search can list."""
    random = np.random.default_rng(seed)
    return random.random((n_rows, n_items)) < 0.7, np.arange(n_rows) % 2 == 0


@cache
def cp4im(data_dir, name):
    return np.loadtxt(data_dir / "cp4im" / f"{name}.txt", dtype=np.int8)


def expected_rows(data_dir, file):
    """Each row of a file of expected counts, with the table that it is about."""
    with (data_dir / file).open(newline="") as lines:
        for row in csv.DictReader(lines):
            table = cp4im(data_dir, row["dataset"])
            yield row, table[:, 1:], table[:, 0] == int(row["class"])


def same_patterns(one, other):
    arrays = ("items", "offsets", "positive_support", "negative_support")
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in arrays)
