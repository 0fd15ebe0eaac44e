"""What the kinds of rows account for: an outcome's baseline, as a sum over a few columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.differences.kinds import Codes, Segment, Sorting
from contrastlens.findings.differences.sides import Sides

_MOST_SORTINGS = 12


@dataclass(frozen=True, eq=False)
class Baseline:
    """Each row's expected outcome on the first side, and the gap if that were the same for all."""

    expected: Floats
    gap: float
    effects: dict[Sorting, Floats]  # of each kind
    n_fitted: int

    def shifts(self, sides: Sides) -> list[Segment]:
        """For each sorting whose mix differs, the kind that does most. The largest comes first."""
        shifts = [
            _most_shifted(it, effects, sides)
            for it, effects in self.effects.items()
            if it.is_uneven
        ]
        return sorted(shifts, key=lambda shift: -abs(shift.part))


def baseline_of(sortings: Sequence[Sorting], sides: Sides) -> Baseline:
    """Adds the sorting that explains most, for as long as one pays. The side explains first."""
    weights, fit, left = sides.weights, _Fit(sides), list(sortings)
    n_rows, rate = sides.outcome.shown.worth.sum(), sides.outcome.overall
    sizes = {it: np.bincount(it.kinds, weights) for it in sortings}

    def merit(sorting: Sorting) -> float:
        n_kinds = int(np.count_nonzero(sizes[sorting]))
        explained = np.bincount(sorting.kinds, pulls) ** 2 @ (1 / sizes[sorting].clip(1e-300))
        if (free := n_rows - fit.n_fitted - n_kinds + 1) < 1:
            return -np.inf
        noise = max((squares - explained) / free, rate * (1 - rate) * sides.are_trials, least_noise)
        # One whose mix differs must be allowed for even if its effect is in doubt.
        price = 0.0 if sorting.is_uneven else prices.of_choice(len(sortings))
        return float(explained / (2 * noise) - prices.of_rates(n_kinds, price))

    least_noise = 1e-12 * (weights @ sides.values**2) / n_rows or 1  # that of rounding
    while left and len(fit.effects) < _MOST_SORTINGS:
        pulls = weights * fit.residuals
        squares = pulls @ fit.residuals
        merits = {sorting: merit(sorting) for sorting in left}
        if not prices.pays(merits[best := max(left, key=merits.__getitem__)]):
            break
        fit.add(best)
        left.remove(best)
    expected = sides.values - fit.residuals - fit.gap * sides.is_second
    return Baseline(expected, fit.gap, fit.effects, fit.n_fitted)


def _most_shifted(sorting: Sorting, effects: Floats, sides: Sides) -> Segment:
    growth, sizes = sorting.growth, sorting.sizes.sum(axis=1)
    whole = float(growth @ effects)

    def part(members: Codes) -> tuple[float, float]:
        """Of a kind that grew and one that shrank by as much, the one that grew comes first."""
        inside, grown = sizes[members].sum(), growth[members].sum()
        if not 0 < inside < sizes.sum():
            return -np.inf, 0
        within = sizes[members] @ effects[members]
        lead = within / inside - (sizes @ effects - within) / (sizes.sum() - inside)
        return round(grown * lead / (whole or 1), 6), grown

    return sorting.kind(*max(sorting.groups(), key=lambda group: part(group[0])), sides, whole)


class _Fit:
    """Least squares on the side and on kinds of rows, from their cross tables."""

    def __init__(self, sides: Sides) -> None:
        self._values, self._weights = sides.values, sides.weights / sides.weights.sum()
        self._codes: list[tuple[Codes, int]] = []
        self._crossed, self._sums = np.zeros((0, 0)), np.zeros(0)
        self.effects: dict[Sorting, Floats] = {}
        self.n_fitted = 2
        self._solve(sides.is_second * 1, 2)

    def add(self, sorting: Sorting) -> None:
        solved = self._solve(sorting.kinds, len(sorting.sizes))
        self.effects = dict(zip([*self.effects, sorting], solved, strict=True))
        self.n_fitted += int(sorting.sizes.any(axis=1).sum()) - 1

    def _solve(self, codes: Codes, size: int) -> list[Floats]:
        self._codes.append((codes, size))
        tables = [
            np.bincount(it * size + codes, self._weights, n * size).reshape(n, size)
            for it, n in self._codes
        ]
        edge = np.vstack(tables)
        self._crossed = np.hstack([np.vstack([self._crossed, edge[:-size].T]), edge])
        self._sums = np.append(self._sums, np.bincount(codes, self._weights * self._values, size))
        # Where a kind and a side are the same rows, the side gets the effect.
        ridge = 1e-9 * (np.arange(len(self._sums)) >= 2)
        solved = np.linalg.solve(self._crossed + np.diag(ridge), self._sums)
        by_side, *effects = parts = np.split(
            solved, np.cumsum([n for _, n in self._codes[:-1]], dtype=int)
        )
        self.residuals = self._values - sum(
            part[it] for part, (it, _) in zip(parts, self._codes, strict=True)
        )
        self.gap = float(by_side[1] - by_side[0])
        return effects
