"""Ways of sorting rows into kinds, and how the kinds are shared between the two sides."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats, log_likelihood
from contrastlens.findings.differences.sides import Sides
from contrastlens.findings.engine.axes import Axis, Line, Term, axes_of
from contrastlens.items.conditions import Condition
from contrastlens.items.feature import Feature
from contrastlens.items.matrix import Mask

_BINS = 12  # of a column of numbers
_MOST_KINDS = 300
_RESTATES = 0.8  # of the variance of the side; such a column cannot be told from it

Codes = NDArray[Any]


class Segment(NamedTuple):
    """Rows that have a larger or smaller share of the second side, or are on one side only."""

    conditions: tuple[Condition, ...]
    mask: Mask
    shares: tuple[float, float]
    part: float = 0.0  # of the difference, for which its whole sorting accounts


@dataclass(frozen=True, eq=False)
class Sorting:
    """By one column's axis, or into the rows that meet a rule's conditions and the others."""

    by: Axis | tuple[Condition, ...]
    kinds: Codes  # of each row
    sizes: Floats  # kinds by sides
    is_uneven: bool  # whether the sides have other shares of its kinds, beyond luck

    @classmethod
    def of(
        cls, by: Axis | tuple[Condition, ...], kinds: Codes, sides: Sides, price: float
    ) -> "Sorting":
        cells, n_cells = (
            2 * kinds + sides.is_second,
            2 * (by.n_bins + 1 if isinstance(by, Axis) else 2),
        )
        evidence, sizes = (
            np.bincount(cells, it, n_cells).reshape(-1, 2)
            for it in (sides.units, sides.outcome.sizes)
        )
        gain = log_likelihood(evidence).sum() - log_likelihood(evidence.sum(axis=0))
        return cls(
            by,
            kinds,
            sizes.astype(float),
            prices.pays(gain, prices.of_rates(int(evidence.any(axis=1).sum()), price)),
        )

    @property
    def column(self) -> str:
        return self.by.feature.name if isinstance(self.by, Axis) else ""

    @property
    def restates_side(self) -> bool:
        overlap = self.sizes.prod(axis=1) @ (1 / self.sizes.sum(axis=1).clip(1e-300))
        at_random = self.sizes.sum(axis=0).prod() / self.sizes.sum()
        return self.is_uneven and bool(overlap < (1 - _RESTATES) * at_random)

    @property
    def growth(self) -> Floats:
        """Of each kind's share."""
        return np.asarray(np.diff(self.sizes / self.sizes.sum(axis=0)).ravel())

    def groups(self) -> Iterator[tuple[Codes, Term | None]]:
        """The kinds that one condition, or the rule, names together."""
        axis, kinds = self.by, np.arange(1, len(self.sizes))
        if isinstance(axis, Line):
            for at, edge in enumerate(axis.edges, start=1):
                yield from ((kinds[:at], Term(axis, high=edge)), (kinds[at:], Term(axis, low=edge)))
        elif isinstance(axis, Axis):
            yield from ((kinds[[at]], Term(axis, members=(at + 1,))) for at in range(len(kinds)))
        else:
            yield kinds, None

    def kind(self, members: Codes, term: Term | None, sides: Sides, part: float = 0.0) -> Segment:
        mask = np.isin(self.kinds, members)
        conditions = (term.condition,) if term else self.by
        assert isinstance(conditions, tuple)
        return Segment(conditions, mask, sides.shares(mask), part)


def sortings_of(feature: Feature, sides: Sides, n_columns: int) -> list[Sorting]:
    axes = [it for it in axes_of(feature, sides.units, n_bins=_BINS) if it.n_bins <= _MOST_KINDS]
    return [Sorting.of(axis, axis.bins, sides, prices.of_choice(n_columns)) for axis in axes]


def one_sided(sortings: Sequence[Sorting], sides: Sides) -> list[Segment]:
    """Kinds that one side lacks, although luck would have given it some. The largest first."""
    kinds = []
    for sorting in (it for it in sortings if it.is_uneven):
        chances = sorting.sizes.sum(axis=0) / sorting.sizes.sum()
        price = prices.of_choice(len(sortings) * len(sorting.sizes))
        for members, term in sorting.groups():
            if np.count_nonzero(sizes := sorting.sizes[members].sum(axis=0)) == 1:
                kind = sorting.kind(members, term, sides)
                if prices.pays(
                    -sides.units[kind.mask].sum() * math.log(chances[sizes.argmax()]), price
                ):
                    kinds.append(kind)
    kinds.sort(key=lambda kind: -max(kind.shares))
    return [
        it
        for at, it in enumerate(kinds)
        if all((it.mask & ~other.mask).any() for other in kinds[:at])
    ]
