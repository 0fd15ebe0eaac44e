"""A difference as votes: the higher, the wider the gap in a row's kind."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from contrastlens.evidence.likelihood import Floats, pair
from contrastlens.evidence.votes import votes_of_estimates
from contrastlens.findings.differences.kinds import Sorting
from contrastlens.findings.differences.mix import Baseline
from contrastlens.findings.differences.sides import Sides

_NOISE_BINS = 8  # of the baseline, in each of which the noise is measured
_LEAST_NOISE = 0.25  # of the overall
_ODDS = 100  # against an event; the longer, the nearer the likelihood is to Poisson's


def votes_of_gaps(sides: Sides, baseline: Baseline) -> Floats:
    """Each row is a noisy reading of the gap: its residual, over how far its side is from even."""
    lean = sides.is_second - np.average(sides.is_second, weights=sides.weights)
    residuals = sides.values - baseline.expected - baseline.gap * sides.is_second
    precisions = sides.weights * lean**2 / _noise(sides, baseline.expected, residuals)
    return votes_of_estimates(residuals / lean * (-1 if baseline.gap < 0 else 1), precisions)


def votes_of_events(sides: Sides, baseline: Baseline, sortings: Sequence[Sorting]) -> Floats:
    """The events of the side with more, against those that like rows of the other would have had.

    This goes by factors, so that a cause is not cut down to its rows that had events to begin with.
    """
    is_high, events = sides.is_second == (baseline.gap > 0), sides.weights * sides.values
    kinds = np.zeros(len(is_high), dtype=np.intp)
    for sorting in sortings:
        kinds = pd.factorize(kinds * len(sorting.sizes) + sorting.kinds)[0]
    had, tried = (np.bincount(kinds, it * ~is_high) for it in (events, sides.weights))
    rates = (had + 1) / (tried + tried.sum() / max(had.sum(), 1))  # one event at the usual rate
    return pair(events * is_high, _ODDS * rates[kinds] * sides.weights * is_high)


def _noise(sides: Sides, expected: Floats, residuals: Floats) -> Floats:
    """The variance of a row of size one. It depends on the level: near 50% a rate varies most."""
    edges = np.unique(np.quantile(expected, np.arange(1, _NOISE_BINS) / _NOISE_BINS))
    bins = np.searchsorted(edges, expected)
    rows = np.bincount(bins, sides.outcome.shown.worth).clip(1e-300)
    noise = (np.bincount(bins, sides.weights * residuals**2) / rows)[bins]
    return np.asarray(noise.clip(min=_LEAST_NOISE * noise.mean() or 1))
