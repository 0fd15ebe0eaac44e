"""The ways in which a column can pick rows, and what each pick costs to name."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.cuts import GRID_BINS, grid
from contrastlens.items.feature import Feature
from contrastlens.items.matrix import Mask


class Term(NamedTuple):
    """One condition: the rows with ``low < position <= high``, or in some of an axis's bins."""

    axis: "Axis"
    low: float = -np.inf
    high: float = np.inf
    members: tuple[int, ...] = ()
    price: float = 0.0

    @property
    def size(self) -> int:
        """Its bins or its cuts, by which it is priced."""
        return len(self.members) or (self.low > -np.inf) * 1 + (self.high < np.inf)

    @property
    def condition(self) -> Condition:
        return self.axis.condition(self)

    def mask(self) -> Mask:
        if self.members:
            is_member = np.zeros(self.axis.n_bins + 1, dtype=bool)
            is_member[list(self.members)] = True
            return is_member.take(self.axis.bins)
        positions = self.axis.positions
        is_below = positions <= self.high
        return is_below if self.low == -np.inf else is_below & (positions > self.low)


Rule = frozenset[Term]


@dataclass(frozen=True, eq=False)
class Axis:
    """Each row's bin from 1, or 0 for a row that no term here picks. Any set of bins is a term."""

    feature: Feature
    bins: NDArray[Any]
    n_bins: int
    is_ordered = False

    @property
    def positions(self) -> Floats:
        raise NotImplementedError

    @cached_property
    def n_values(self) -> int:
        return self.feature.cells.nunique()

    @cached_property
    def prices(self) -> Floats:
        """By the number of bins that a term has."""
        return np.array([prices.of_set(size, self.n_bins) for size in range(self.n_bins + 1)])

    def condition(self, term: Term) -> Condition:
        first = len(self.feature.order)
        return self.feature.among([self.feature.levels[first + at - 1] for at in term.members])


class Blanks(Axis):
    """The first bin is blank, and the second filled in."""

    def condition(self, term: Term) -> Condition:
        return self.feature.blank() if term.members == (1,) else self.feature.not_blank()


@dataclass(frozen=True, eq=False)
class Line(Axis):
    """Numbers, dates or ranked categories. A term is a run of bins, which end at ``edges``."""

    edges: Floats
    is_fixed: bool  # at the analyst's own cuts
    is_ordered = True

    @cached_property
    def positions(self) -> Floats:
        return np.array(positions_of(self.feature))  # writable, or numba would compile twice

    @cached_property
    def in_order(self) -> NDArray[np.intp]:
        return np.argsort(self.positions)

    @cached_property
    def prices(self) -> Floats:
        """By the number of cuts."""
        places = len(self.edges)
        apart = math.sqrt(places)  # neighbouring cuts pick nearly the same rows
        return np.array([0, prices.of_cut(apart), prices.of_range(places), *[0] * (places - 1)])

    def plainest(self, low: float, high: float) -> float:
        """The position of the roundest cut from ``low`` to below ``high``."""
        if self.feature.is_categorical:
            return (low + high - 1) // 2 + 0.0 if high - low > 1 else low
        return self.feature.measured.to_number(self.feature.cut_between(low, high))

    def condition(self, term: Term) -> Condition:
        feature = self.feature
        if feature.is_categorical:
            ranks = [at for at in range(len(feature.order)) if term.low < at <= term.high]
            return feature.among([feature.order[at] for at in ranks], negation=False)
        passing = feature.numbers[term.mask()]
        if feature.kind == "number" and not self.is_fixed and _is_one_value(passing, term, self):
            return feature.among([float(passing[0])])
        zone = feature.sources[0].zone
        cuts = [
            feature.measured.from_number(it, zone)
            for it in (term.low, term.high)
            if abs(it) < np.inf
        ]
        if len(cuts) == 2:
            return feature.condition("between", tuple(cuts))
        return feature.at_most(cuts[0]) if term.low == -np.inf else feature.above(cuts[0])


def axes_in(rule: Rule) -> frozenset[Axis]:
    return frozenset(term.axis for term in rule)


def axes_of(
    feature: Feature, weights: Floats, cuts: Sequence[Value] | None = None, n_bins: int = GRID_BINS
) -> Iterator[Axis]:
    """``cuts`` are the analyst's own."""
    if feature.is_categorical and (unranked := len(feature.levels) - len(feature.order)):
        yield Axis(feature, (feature.codes + 1 - len(feature.order)).clip(0), unranked)
    if feature.is_ordered or not feature.is_categorical:
        positions = positions_of(feature)
        if cuts is None:
            edges = grid(positions, weights, n_bins)
        else:
            edges = np.array([feature.measured.to_number(cut) for cut in cuts])
        if len(edges):
            bins = np.where(np.isnan(positions), 0, np.searchsorted(edges, positions) + 1)
            yield Line(feature, bins, len(edges) + 1, edges, cuts is not None)
    is_blank = pd.isna(feature.cells).to_numpy()
    if is_blank.any() and not is_blank.all():
        yield Blanks(feature, 2 - is_blank, 2)


def positions_of(feature: Feature) -> Floats:
    """Each row's place in the column's order. NaN for a blank, or a "Don't know" on a scale."""
    if feature.is_categorical:
        has_place = (feature.codes >= 0) & (feature.codes < len(feature.order or feature.levels))
        return np.where(has_place, feature.codes, np.nan)
    numbers = feature.numbers
    if not np.isinf(numbers).any():
        return numbers
    beyond = 2 * abs(numbers[np.isfinite(numbers)]).max(initial=1)  # leaves room for a cut
    return numbers.clip(-beyond, beyond)


def _is_one_value(passing: Floats, term: Term, line: Line) -> bool:
    """A range is "4", a flag "1" and a count "0"; but "above 5" stays, as new data may bring 7."""
    if not len(passing) or passing.min() < passing.max() or np.isinf(passing[0]):
        return False
    return term.size == 2 or line.n_bins == 2 or passing[0] in (0, 1)
