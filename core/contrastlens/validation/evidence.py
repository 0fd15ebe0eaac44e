"""Intervals and p-values in which the rows of a group count for no more than they are worth.

If the labels of a group's m rows have correlation r, each row is worth 1 / (1 + (m - 1) r) of an
independent one. So a customer whose outcome never varies counts once, however many rows they have.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.special import ndtri

from contrastlens.items.matrix import Mask
from contrastlens.mining.measures import fisher_p
from contrastlens.validation.splitting import Codes, Counts

Floats = NDArray[np.float64]

ALPHA = 0.05
_ROUNDING = 1e-6


class GroupTotals:
    """The class rows and all rows of each group, overall and within patterns."""

    def __init__(self, groups: Codes, is_target: Mask, counts: Counts | None) -> None:
        rows = np.ones(len(groups)) if counts is None else counts.astype(float)
        place = (groups, np.arange(len(groups)))
        self._rows = sparse.csr_array((rows, place))
        self._hits = sparse.csr_array((rows * is_target, place))
        self.rows: Floats = np.bincount(groups, rows).astype(float)
        self.hits: Floats = np.bincount(groups, rows * is_target).astype(float)
        self.correlation = _correlation(self.hits, self.rows)
        self.worth: Floats = 1 / (1 + (self.rows - 1) * self.correlation)

    def within(self, matches: Mask) -> tuple[Floats, Floats]:
        """Class rows and all rows, each as patterns by groups."""
        by_row = np.ascontiguousarray(matches.T, dtype=float)
        return (self._hits @ by_row).T, (self._rows @ by_row).T

    def p_values(self, hits: Floats, rows: Floats) -> Floats:
        """Fisher's one-sided test on what the rows are worth."""
        inside = hits * self.worth, rows * self.worth
        outside = (self.hits - hits) * self.worth, (self.rows - rows) * self.worth
        (misses_in, spread_in), (misses_out, spread_out) = _misses(*inside), _misses(*outside)
        # Groups may also differ in how the pattern acts on them, which r does not capture.
        excess = _ratio(((misses_in - misses_out) ** 2).sum(axis=1), spread_in + spread_out)
        p, matched, P, total = (
            part / excess.clip(min=1)
            for part in (
                inside[0].sum(axis=1),
                inside[1].sum(axis=1),
                self.hits @ self.worth,
                self.rows @ self.worth,
            )
        )
        return np.array(list(map(_fisher_of_fractions, p, matched - p, P, total - P)))

    def independent_rows(self, hits: Floats, rows: Floats) -> Floats:
        """How many independent rows would give each pattern's rate as precisely."""
        matched = rows.sum(axis=1)
        misses, spread = _misses(hits, rows)
        expected = 1 + (_ratio((rows**2).sum(axis=1), matched) - 1) * self.correlation
        observed = _ratio((misses**2).sum(axis=1), spread)
        independent: Floats = matched / np.maximum(expected, observed).clip(min=1)
        return independent


def wilson_interval(share: ArrayLike, rows: ArrayLike) -> tuple[Floats, Floats]:
    """The 95% interval of a share that was seen in so many independent rows. Blank for none."""
    share, rows = np.asarray(share, dtype=float), np.asarray(rows, dtype=float)
    pull = ndtri(1 - ALPHA / 2) ** 2 / np.where(rows > 0, rows, np.nan)
    centre = (share + pull / 2) / (1 + pull)
    reach = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return (centre - reach).clip(0, 1), (centre + reach).clip(0, 1)


def holm(p_values: Floats) -> Floats:
    order = np.argsort(p_values)
    corrected = np.empty_like(p_values)
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return corrected.clip(max=1)


def _correlation(hits: Floats, rows: Floats) -> float:
    """Of two labels of one group, by the analysis of variance. 1 if it cannot be told."""
    total, n_groups = rows.sum(), len(rows)
    within = (hits * (1 - hits / rows)).sum()
    if n_groups < 2 or within == 0:
        return 1.0
    within /= total - n_groups
    between = (rows * (hits / rows - hits.sum() / total) ** 2).sum() / (n_groups - 1)
    typical_size = (total - (rows**2).sum() / total) / (n_groups - 1)
    return float(np.clip((between - within) / (between + (typical_size - 1) * within), 0, 1))


def _misses(hits: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """What each group adds to the error of the rate, and its variance for independent rows."""
    total = rows.sum(axis=1, keepdims=True)
    rate = _ratio(hits.sum(axis=1, keepdims=True), total)
    return _ratio(hits - rate * rows, total), _ratio(rate * (1 - rate), total)[:, 0]


def _fisher_of_fractions(p: float, n: float, P: float, N: float) -> float:
    """Each cell of the table is rounded against the pattern."""
    for_it, against_it = np.array([p, N - n]), np.array([n, P - p])
    (p, rest_n), (n, rest_p) = np.floor(for_it + _ROUNDING), np.ceil(against_it - _ROUNDING)
    return float(fisher_p(p, n, int(p + rest_p), int(n + rest_n))) if p and rest_n else 1.0


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    return numerator / np.where(denominator > 0, denominator, np.inf)
