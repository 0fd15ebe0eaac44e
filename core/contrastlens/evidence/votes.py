"""Any outcome as votes for and against, which add up over rows as a class's counts do."""

import numpy as np
from numpy.typing import ArrayLike

from contrastlens.evidence.likelihood import Floats, pair

_OUTER_SHARE, _FLANK_SHARE = 0.01, 0.05
_FAR = 3  # times the span between the flanks


def votes_of(values: ArrayLike, weights: ArrayLike | None = None) -> Floats:
    """Rows by 2. ``values`` are booleans or amounts; ``weights`` are independent rows.

    A row of a class casts its weight for or against. A row with an amount splits it by the
    amount's place on the scale, and weighs more, since such votes vary less by luck.
    """
    given = np.asarray(values)
    rows = np.ones(len(given)) if weights is None else np.asarray(weights, dtype=float)
    if given.dtype == bool:
        return pair(rows * given, rows * ~given)
    places = places_of(given.astype(float), rows)
    return pair(places, 1 - places) * (rows * _precision(places, rows))[:, None]


def votes_of_estimates(estimates: Floats, precisions: Floats) -> Floats:
    """For values of any sign, each with one over its variance. They gain as in least squares."""
    reach = 4 * np.abs(estimates).max() or 1  # so near a half, the likelihood is a parabola
    places = 0.5 + estimates / reach
    return pair(places, 1 - places) * (precisions * reach**2 / 4)[:, None]


def _precision(places: Floats, weights: Floats) -> float:
    """How many votes of a class tell as much as one of these.

    Their variance says so. But a row at an end of the scale may gain no more than it is rare,
    or a few large rows would make a finding by luck.
    """
    if not 0 < (mean := np.average(places, weights=weights)) < 1:
        return 1.0
    at_ends = [np.average(places == end, weights=weights) for end in (1, 0)]
    by_rarity = np.log(at_ends) / np.log([mean, 1 - mean])
    return float(
        min(mean * (1 - mean) / np.average((places - mean) ** 2, weights=weights), *by_rarity)
    )


def places_of(amounts: Floats, weights: Floats) -> Floats:
    """From 0 to 1, in the amounts' order. A few huge rows count no more than large ones."""
    tame = without_extremes(amounts, weights)
    low, high = tame.min(), tame.max()
    return (tame - low) / (high - low) if high > low else np.zeros(len(tame))


def without_extremes(amounts: Floats, weights: Floats) -> Floats:
    """The outermost rows, and any that lie far beyond the others, are drawn in."""
    shares = np.array([_OUTER_SHARE, _FLANK_SHARE, 1 - _FLANK_SHARE, 1 - _OUTER_SHARE])
    is_plain = np.ptp(weights) == 0  # which spares a sort
    lowest, low, high, highest = np.quantile(
        amounts, shares, weights=None if is_plain else weights, method="inverted_cdf"
    )
    if high > low:
        lowest, highest = (
            max(lowest, low - _FAR * (high - low)),
            min(highest, high + _FAR * (high - low)),
        )
    return amounts.clip(lowest, highest) if highest > lowest else amounts
