"""The probability from which a row is given the class of interest."""

import numpy as np
from scipy.special import expit, logit

from contrastlens.items.matrix import Mask
from contrastlens.model.scorecard import Floats

EVEN = 0.5
_BLUR = 0.3  # in log-odds
_LEAST_GAIN = 0.005
_OVER_FLAGGING_ALL = 1.02  # as a ratio of F1
_FEWEST_ON_A_SIDE = 0.05  # as a share of the smaller class
_CHOICES = np.append(np.arange(1, 10) / 1000, np.arange(1, 91) / 100)
_BIN_EDGES = np.linspace(-10, 10, 401)


def best_threshold(chances: Floats, is_target: Mask, rows: Floats | None = None) -> float:
    """The threshold with the best F1 on held-out chances: one half, unless it is clearly beaten.

    Each row counts as partly on both sides of a threshold near it. Without that blur, a small
    table's threshold would be set by one or two rows. A weak model has its best F1 when it flags
    every row, which is of no use.
    """
    if np.ptp(chances) == 0:
        return EVEN
    rows = np.ones(len(chances)) if rows is None else rows
    bins = np.searchsorted(_BIN_EDGES[1:-1], logit(chances), side="right")
    totals, hits = np.bincount(bins, rows), np.bincount(bins, rows * is_target)
    used = np.flatnonzero(totals)
    centres = (_BIN_EDGES[used] + _BIN_EDGES[used + 1]) / 2
    above = expit((centres - logit(_CHOICES)[:, None]) / _BLUR)
    f1 = 2 * (above @ hits[used]) / (above @ totals[used] + hits.sum())
    flagging_all = 2 * hits.sum() / (totals.sum() + hits.sum())
    to_beat = max(f1[_CHOICES == EVEN][0] + _LEAST_GAIN, _OVER_FLAGGING_ALL * flagging_all)
    return float(_CHOICES[f1.argmax()]) if f1.max() > to_beat else EVEN


def separating(threshold: float, chances: Floats, rows: Floats) -> float:
    """This threshold if it divides rows with these chances, and otherwise their mean."""
    low, high, mean = chances.min(), chances.max(), float(np.average(chances, weights=rows))
    flagged = np.average(chances >= threshold, weights=rows)
    if low == high or min(flagged, 1 - flagged) >= _FEWEST_ON_A_SIDE * min(mean, 1 - mean):
        return threshold
    rounded = (float(f"{mean:.{digits}g}") for digits in range(2, 17))
    return next((cut for cut in rounded if low < cut <= high), float(high))
