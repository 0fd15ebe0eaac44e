import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_iris

from contrastlens import Binarizer
from contrastlens.items.cuts import cut_between


def cuts_of(values, y=None, **settings):
    return Binarizer(**settings).fit(pd.DataFrame({"x": values}), y).cuts_["x"]


def test_mdlp_splits_iris_as_weka_does():
    weka = [(5.55, 6.15), (2.95, 3.35), (2.45, 4.75), (0.8, 1.75)]
    X, y = load_iris(return_X_y=True)
    for column, published in zip(X.T, weka, strict=True):
        ours = cuts_of(column, y)
        assert [(column <= cut).sum() for cut in ours] == [(column <= c).sum() for c in published]


def textbook_mdlp(pairs):
    """The largest value below each cut, straight from the paper's formulas."""

    def entropy(part):
        shares = [n / len(part) for n in Counter(label for _, label in part).values()]
        return -sum(share * math.log2(share) for share in shares)

    def classes(part):
        return len({label for _, label in part})

    n = len(pairs)
    splits = [(pairs[:i], pairs[i:]) for i in range(1, n) if pairs[i - 1][0] != pairs[i][0]]
    if not splits or classes(pairs) == 1:
        return []
    left, right = min(splits, key=lambda s: round(sum(len(it) * entropy(it) for it in s), 8))
    gain = entropy(pairs) - (len(left) * entropy(left) + len(right) * entropy(right)) / n
    delta = math.log2(3 ** classes(pairs) - 2) - classes(pairs) * entropy(pairs)
    delta += classes(left) * entropy(left) + classes(right) * entropy(right)
    if gain <= (math.log2(n - 1) + delta) / n:
        return []
    return [*textbook_mdlp(left), left[-1][0], *textbook_mdlp(right)]


@pytest.mark.parametrize("seed", range(30))
def test_mdlp_agrees_with_the_textbook_version(seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=rng.integers(20, 250)).round(rng.integers(1, 3))
    y = np.floor(x * rng.uniform(0.5, 2) + rng.normal(0, 0.2, len(x))) % rng.integers(2, 5)
    expected = textbook_mdlp(sorted(zip(x, y, strict=True)))
    assert [x[x <= cut].max() for cut in cuts_of(x, y)] == expected


@pytest.mark.parametrize(
    ("low", "high", "cut"),
    [
        (3, 4, 3),
        (1.9, 3.0, 2),
        (-4, 7, 0),
        (-1, 0, -1),
        (3913, 4042, 4000),
        (0.1 + 0.2, 0.4, 0.35),
        (1.23e-7, 1.31e-7, 1.3e-7),
        (1e12 + 0.25, 1e12 + 0.33, 1e12 + 0.3),
        (1.0, np.nextafter(1.0, 2), 1.0),
        (1e-300, 1e300, 5e299),
        (90, np.inf, 100),
        (-np.inf, -90, -100),
        (-np.inf, 0, -1),
        (-np.inf, np.inf, 0),
    ],
)
def test_a_cut_is_the_shortest_decimal_that_separates(low, high, cut):
    assert cut_between(low, high) == cut


def test_a_cut_separates_neighbouring_floats_at_any_scale():
    rng = np.random.default_rng(0)
    for low in rng.normal(size=500) * 10.0 ** rng.integers(-30, 30, 500):
        for high in (np.nextafter(low, np.inf), low + abs(low) * rng.random()):
            assert low <= cut_between(low, high) < high


def test_dates_are_cut_at_the_roundest_time():
    def cut(low, high):
        return str(cut_between(pd.Timestamp(low), pd.Timestamp(high)))

    assert cut("2024-03-01", "2024-03-02") == "2024-03-01 00:00:00"
    assert cut("2024-03-01 09:10", "2024-03-01 10:05") == "2024-03-01 10:00:00"


def test_equal_frequency_and_equal_width():
    values = [1, 2, 3, 4, 5, 6, 7, 100]
    assert cuts_of(values, method="frequency", n_bins=4) == (2, 4, 6)
    assert cuts_of(values, method="width", n_bins=2) == (50,)
    assert cuts_of(values, method="width", cuts={"x": "frequency:2"}) == (4,)


def test_float32_is_cut_by_its_printed_values():
    values = np.array([0.1] * 20 + [0.2] * 20 + [0.3] * 20, dtype=np.float32)
    assert cuts_of(values, [0] * 20 + [1] * 40) == (0.1,)


def test_infinity_joins_the_outermost_bin():
    values = [-np.inf, *range(1, 39), np.inf]
    assert cuts_of(values, [0] * 20 + [1] * 20) == (19,)


def test_mdlp_keeps_its_strongest_cuts_when_there_are_too_many():
    widths = [20] * 60 + [2000] * 2
    frame = pd.DataFrame({"x": np.repeat(np.arange(62.0), widths)})
    binarizer = Binarizer().fit(frame, frame["x"] % 2)
    assert len(binarizer.cuts_["x"]) == 32 and 60 in binarizer.cuts_["x"]
    assert binarizer.notes_ == ["Column 'x': MDLP stopped at its 32 strongest cuts."]
