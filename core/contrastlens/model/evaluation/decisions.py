"""Thresholds that follow from what the analyst will do with the flagged rows."""

import math

import numpy as np

from contrastlens.errors import InputError
from contrastlens.items.cuts import Counts
from contrastlens.model.scorecard import Floats


def threshold_for_costs(missed: float, false_alarm: float) -> float:
    """From this chance up, flagging a row costs less on average than passing it over."""
    if not (0 < missed < math.inf and 0 < false_alarm < math.inf):
        raise InputError("Both costs must be above 0.")
    return false_alarm / (missed + false_alarm)


def threshold_for_capacity(chances: Floats, rows: Counts | None, capacity: int) -> float:
    """The threshold that flags the most of these rows, but no more than ``capacity``.

    Rows with the same chance cannot be told apart. If even the likeliest are too many, all of them
    are flagged.
    """
    negated, places = np.unique(-chances, return_inverse=True)
    flagged = np.bincount(places, rows).cumsum()
    last = max(int(np.searchsorted(flagged, capacity, side="right")) - 1, 0)
    inside, outside = -negated[last], -negated[last + 1] if last + 1 < len(negated) else 0
    rounded = (round(float(inside + outside) / 2, digits) for digits in range(2, 16))
    return next((cut for cut in rounded if outside < cut < inside), float(inside))
