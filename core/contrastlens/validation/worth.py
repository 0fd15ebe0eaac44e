"""What a row is worth as evidence, and the tests and intervals that count it for no more.

If the outcomes of a group's m rows have correlation r, each row is worth 1 / (1 + (m - 1) r) of an
independent one. So a customer whose outcome never varies counts once, however many rows they have.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from contrastlens.evidence.intervals import Z, wilson_interval
from contrastlens.evidence.likelihood import Floats
from contrastlens.evidence.votes import votes_of
from contrastlens.items.matrix import Mask
from contrastlens.mining.measures import fisher_p
from contrastlens.validation.splitting import Codes, largest_ordinary

_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Observations:
    """A class as booleans, or an amount, perhaps ``per`` another. ``matches`` are patterns by rows.

    Without ``groups``, each of a row's ``counts`` is independent.
    """

    values: NDArray[Any]
    per: Floats | None
    counts: Floats
    groups: Codes | None

    @property
    def is_class(self) -> bool:
        return bool(self.values.dtype == bool)

    @cached_property
    def votes(self) -> Floats:
        if self.per is None:
            return votes_of(self.values, self.worth)
        return votes_of(_ratio(self.values, self.per), self.worth * self.per / self.per.mean())

    @cached_property
    def worth(self) -> Floats:
        if self.groups is None:
            return self.counts
        sizes = np.bincount(self.groups, self.counts)[self.groups]
        return np.asarray(self.counts / (1 + (sizes - 1) * self.correlation))

    @cached_property
    def correlation(self) -> float:
        """Of ranks, so that a few huge values do not decide how alike the rows are."""
        if self.groups is None:
            return 0.0
        return correlation(self.groups, ranks_of(_ratio(self.values, self._sizes)), self.counts)

    def p_values(self, matches: Mask) -> Floats:
        """One-sided: that the outcome is no higher in a pattern's rows than in the others."""
        if self.is_class and self.groups is None:
            sides = self.counts * self.values, self.counts * ~self.values
            p, n = (matches @ side for side in sides)
            return fisher_p(p, n, int(sides[0].sum()), int(sides[1].sum()))
        (mean_in, misses_in, rows_in), (mean_out, misses_out, rows_out) = (
            self._estimate(side * self.worth) for side in (matches, ~matches)
        )
        # Groups may also differ in how the pattern acts on them, which r does not capture.
        observed = self._variance(misses_in - misses_out)
        if self.is_class:
            expected = _spread(mean_in, rows_in) + _spread(mean_out, rows_out)
            cells = [mean_in * rows_in, (1 - mean_in) * rows_in]
            cells += [mean_out * rows_out, (1 - mean_out) * rows_out]
            return _fisher(np.array(cells) / _ratio(observed, expected).clip(min=1))
        from scipy.special import stdtr

        # A few rows of a skewed amount usually vary less than they could.
        residuals = self.values - self._estimate(self.worth[None])[0] * self._sizes
        pooled = (self.worth @ residuals**2) * _ratio(np.ones(1), rows_in * rows_out)
        freedom = np.minimum(self._units(matches * self.worth), self._units(~matches * self.worth))
        t = _ratio(mean_in - mean_out, np.sqrt(np.maximum(observed, pooled)))
        return np.where(freedom > 1, stdtr(freedom - 1, -t), 1.0)

    def intervals(self, matches: Mask) -> tuple[Floats, Floats]:
        """The 95% interval of each pattern's rate or mean; blank if it has too few rows."""
        if self.is_class and self.groups is None:
            return wilson_interval(self.means(matches), matches @ self.counts)
        weights = matches * without_crowds(self.groups, self.counts)
        mean, misses, rows = self._estimate(weights)
        units, if_independent = self._units(weights), _ratio(misses**2, weights).sum(axis=1)
        expected = 1 + (_ratio(weights.sum(axis=1), units) - 1) * self.correlation
        excess = np.maximum(expected, _ratio(self._variance(misses), if_independent)).clip(min=1)
        if self.is_class:
            low, high = wilson_interval(mean, rows / excess)
        else:
            freedom = np.where(units >= 2, units - 1, np.nan)
            reach = _t_quantile(freedom) * np.sqrt(if_independent * excess * units / freedom)
            low, high = mean - reach, mean + reach
            if self.values.min() >= 0:  # such amounts err by a factor
                factor = np.exp(_ratio(reach, mean))
                low, high = mean / factor, mean * factor
        shown = self.means(matches)
        return np.minimum(low, shown), np.maximum(high, shown)

    def means(self, matches: Mask) -> Floats:
        """Each pattern's rate, mean or ratio of sums; blank if it has no rows."""
        sizes = matches @ (self.counts * self._sizes)
        return np.asarray(matches @ (self.counts * self.values) / np.where(sizes, sizes, np.nan))

    @property
    def _sizes(self) -> Floats:
        return np.ones(len(self.values)) if self.per is None else self.per

    def _estimate(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """Each pattern's mean, what each row adds to the error of that, and its size."""
        size = weights @ self._sizes
        mean = _ratio(weights @ self.values, size)
        misses = weights * (self.values - mean[:, None] * self._sizes)
        return mean, _ratio(misses, size[:, None]), size

    def _variance(self, parts: Floats) -> Floats:
        """Of a sum over rows, whose parts are independent from group to group."""
        if self.groups is None:
            return np.asarray(parts**2 @ (1 / self.counts.clip(min=1)))
        return np.array([(np.bincount(self.groups, part) ** 2).sum() for part in parts])

    def _units(self, weights: Floats) -> Floats:
        """How many equal groups would give a mean as precisely."""
        return _ratio(weights.sum(axis=1) ** 2, self._variance(weights))


def ranks_of(values: ArrayLike) -> Floats:
    codes = pd.factorize(np.asarray(values), sort=True)[0]
    rows = np.bincount(codes)
    return np.asarray((rows.cumsum() - rows / 2)[codes] / len(codes))


def without_crowds(groups: Codes | None, counts: Floats) -> Floats:
    """The rows' counts, scaled down in a group that would outweigh the others."""
    if groups is None:
        return counts
    sizes = np.bincount(groups, counts)
    return np.asarray(counts * (largest_ordinary(sizes) / sizes.clip(min=1)).clip(max=1)[groups])


def correlation(groups: Codes, values: Floats, counts: Floats) -> float:
    """Of two values of one group, by the analysis of variance. 1 if it cannot be told."""
    rows = np.bincount(groups, counts).astype(float)
    weights = rows.clip(max=largest_ordinary(rows))
    means, total = np.bincount(groups, counts * values) / rows, weights.sum()
    squares = np.bincount(groups, counts * (values - means[groups]) ** 2).astype(float)
    within = _ratio(squares, rows - 1) @ (weights - 1)
    if len(rows) < 2 or np.isclose(within, 0):
        return 1.0
    within /= total - len(rows)
    between = weights @ (means - weights @ means / total) ** 2
    own = (between - within * (weights / rows) @ (1 - weights / total)) / (
        total - weights @ weights / total
    )
    return float(np.clip(own / (own + within), 0, 1))


def _fisher(cells: Floats) -> Floats:
    """Cells are p, n, P - p and N - n, and each is rounded against the pattern."""
    (p, rest_n), (n, rest_p) = np.floor(cells[::3] + _ROUNDING), np.ceil(cells[1:3] - _ROUNDING)
    tables = zip(p, n, (p + rest_p).astype(int), (n + rest_n).astype(int), strict=True)
    return np.array([fisher_p(p, n, P, N) if p and n < N else 1.0 for p, n, P, N in tables])


def _t_quantile(freedom: Floats) -> Floats:
    """Fisher's expansion, which spares the findings the import of SciPy."""
    terms = [(3 * Z**7 + 19 * Z**5 + 17 * Z**3 - 15 * Z) / 384]
    terms += [(5 * Z**5 + 16 * Z**3 + 3 * Z) / 96, (Z**3 + Z) / 4, Z]
    return np.asarray(np.polyval(terms, 1 / freedom))


def _spread(rate: Floats, rows: Floats) -> Floats:
    return _ratio(rate * (1 - rate), rows)


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    return numerator / np.where(denominator > 0, denominator, np.inf)
