"""The probability from which a row is given the class of interest."""

import numpy as np
from scipy.special import expit, logit

from contrastlens.items.matrix import Mask
from contrastlens.model.scorecard import Floats

EVEN = 0.5
_BLUR = 0.3  # in log-odds
_LEAST_GAIN = 0.005
_CHOICES = np.arange(1, 91) / 100
_BIN_EDGES = np.linspace(-10, 10, 401)


def best_threshold(chances: Floats, is_target: Mask) -> float:
    """The threshold with the best F1 on held-out chances: one half, unless it is clearly beaten.

    Each row counts as partly on both sides of a threshold near it. Without that blur, a small
    table's threshold would be set by one or two rows.
    """
    if np.ptp(chances) == 0:
        return EVEN
    scores = logit(chances).clip(_BIN_EDGES[0], _BIN_EDGES[-1])
    rows, hits = np.histogram(scores, _BIN_EDGES)[0], np.histogram(scores[is_target], _BIN_EDGES)[0]
    centres = (_BIN_EDGES[1:] + _BIN_EDGES[:-1])[rows > 0] / 2
    above = expit((centres - logit(_CHOICES)[:, None]) / _BLUR)
    f1 = 2 * (above @ hits[rows > 0]) / (above @ rows[rows > 0] + hits.sum())
    is_clear = f1.max() > f1[_CHOICES == EVEN][0] + _LEAST_GAIN
    return float(_CHOICES[f1.argmax()]) if is_clear else EVEN
