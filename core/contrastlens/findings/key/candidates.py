"""The conditions that findings are made of, each with what it costs in luck and in reading."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from contrastlens.items.conditions import Condition, Value
from contrastlens.items.features import Feature
from contrastlens.items.matrix import Mask

Floats = NDArray[np.float64]
Side = Literal["low", "high", "value", "blank"]

SHORT_SET = 12

_QUANTILES = np.array([0.01, 0.025, *np.arange(1, 16) / 16, 0.975, 0.99])
_MOST_SINGLE_VALUES = 40
_MOST_SETS = 16
_PRIOR_ROWS = 20  # a category's rate is drawn towards the base rate, so that small ones rank low


@dataclass(frozen=True, eq=False)
class Candidate:
    feature: Feature
    condition: Condition
    side: Side
    log_tries: float  # how many conditions like it its column offers
    effort: float = 1.0  # to take it in, compared with "x > 5"
    members: tuple[int, ...] = ()  # the codes of the categories that pass
    is_fixed: bool = False  # at a cut of the analyst's


def candidates_of(
    feature: Feature, is_target: Mask, weights: Floats, cuts: Sequence[Value] | None = None
) -> Iterator[Candidate]:
    if feature.is_categorical and not feature.is_ordered:
        yield from _categories(feature, is_target, weights)
    elif cuts is None:
        yield from _thresholds(feature, weights)
    else:
        for cut in cuts:
            tries = _log_tries(len(cuts))
            yield Candidate(feature, feature.at_most(cut), "low", tries, is_fixed=True)
            yield Candidate(feature, feature.above(cut), "high", tries, is_fixed=True)
    if feature.cells.hasnans:
        yield Candidate(feature, feature.blank(), "blank", math.log(2))
        yield Candidate(feature, feature.not_blank(), "blank", math.log(2), effort=2)


def positions_of(feature: Feature) -> Floats:
    """Each row's place in the column's order. NaN for a blank, or a "Don't know" on a scale."""
    if feature.is_categorical:
        has_place = (feature.codes >= 0) & (feature.codes < len(feature.order or feature.levels))
        return np.where(has_place, feature.codes, np.nan)
    return feature.numbers


def threshold(feature: Feature, side: Side, low: float, high: float) -> Condition:
    """One side of the roundest cut from ``low`` to below ``high``."""
    if feature.is_categorical:
        cut = int(low + high + 1) // 2
        levels = feature.order[:cut] if side == "low" else feature.order[cut:]
        return feature.among(levels, negation=False)
    value = feature.cut_between(low, high)
    return feature.at_most(value) if side == "low" else feature.above(value)


def among(feature: Feature, members: Sequence[int], log_tries: float) -> Candidate:
    members = sorted(members)
    n_out = len(feature.levels) - len(members)
    listed = min(len(members), n_out)
    effort = 1 + (listed > 1) + 0.25 * min(max(listed - 3, 0), 4) + 0.5 * (n_out < len(members))
    condition = feature.among([feature.levels[code] for code in members])
    return Candidate(feature, condition, "value", log_tries, effort, tuple(members))


def as_spoken(candidate: Candidate) -> Condition:
    """A flag is "= 1", not "> 0", and a count is "= 0", not "<= 0"."""
    feature, condition = candidate.feature, candidate.condition
    if feature.kind != "number" or candidate.side == "blank" or candidate.is_fixed:
        return condition
    passing = feature.numbers[condition.matches(feature.cells)]
    if not len(passing) or passing.min() < passing.max() or np.isinf(passing[0]):
        return condition
    others = feature.numbers[feature.numbers != passing[0]]
    is_flag = np.nanmin(others) == np.nanmax(others)
    return feature.among([float(passing[0])]) if is_flag or passing[0] in (0, 1) else condition


def by_category(feature: Feature, weights: Floats) -> Floats:
    return np.bincount(feature.codes + 1, weights, len(feature.levels) + 1)[1:].astype(float)


def cumulative(positions: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The finite values in order, and the share of the rows up to each."""
    is_finite = np.isfinite(positions)
    if (weights == 1).all():
        values, rows = np.unique(positions[is_finite], return_counts=True)
    else:
        values, ranks = np.unique(positions[is_finite], return_inverse=True)
        rows = np.bincount(ranks, weights[is_finite])
    return values, rows.cumsum() / max(rows.sum(), 1e-300)


def _thresholds(feature: Feature, weights: Floats) -> Iterator[Candidate]:
    values, below = cumulative(positions_of(feature), weights)
    gaps = np.arange(len(values) - 1)
    if len(gaps) > len(_QUANTILES):
        at = np.searchsorted(below, _QUANTILES)
        is_crowded = np.diff(below, prepend=0)[at] > 0.1  # such as 0: worth a cut on both sides
        gaps = np.intersect1d(gaps, [*at, *(at[is_crowded] - 1)])
    for gap in gaps:
        for side in ("low", "high"):
            condition = threshold(feature, side, values[gap], values[gap + 1])
            yield Candidate(feature, condition, side, _log_tries(len(gaps)))
    if feature.is_categorical:
        for code in range(len(feature.order), len(feature.levels)):  # those without a rank
            yield among(feature, [code], math.log(max(len(feature.levels), 2)))


def _log_tries(n_cuts: int) -> float:
    """Neighbouring cuts select nearly the same rows, so they count as fewer tries."""
    return math.log(2 * math.sqrt(n_cuts))


def _categories(feature: Feature, is_target: Mask, weights: Floats) -> Iterator[Candidate]:
    rows, hits = by_category(feature, weights), by_category(feature, weights * is_target)
    seen, base_rate = np.flatnonzero(rows), hits.sum() / max(rows.sum(), 1e-300)
    n_seen = len(seen)
    for code in seen[np.argsort(-hits[seen], kind="stable")[:_MOST_SINGLE_VALUES]]:
        yield among(feature, [code], math.log(max(n_seen, 2)))
    if n_seen <= 2:
        return
    for code in seen[rows[seen] >= 0.02 * rows.sum()]:
        yield among(feature, seen[seen != code].tolist(), math.log(n_seen))

    rates = (hits + _PRIOR_ROWS * base_rate) / (rows + _PRIOR_ROWS)
    purest_first = seen[np.argsort(-rates[seen], kind="stable")]
    sizes = np.arange(2, n_seen - 1)
    if len(sizes) > _MOST_SETS:
        spaced = np.linspace(2, n_seen - 2, _MOST_SETS).round().astype(int)
        widest_steps = np.argsort(np.diff(rates[purest_first]))[:4] + 1
        sizes = np.intersect1d(sizes, [2, 3, 4, 5, 6, *spaced, *widest_steps])
    # On noise, the best split of k categories gains about k / pi, and up to k ln 2 if all are tiny.
    by_chance = math.log(n_seen) + np.where(rows[seen] < 10, math.log(2), 0.4).sum()
    for size in sizes:
        log_sets = gammaln(n_seen + 1) - gammaln(size + 1) - gammaln(n_seen - size + 1)
        yield among(feature, purest_first[:size].tolist(), min(log_sets, by_chance))
