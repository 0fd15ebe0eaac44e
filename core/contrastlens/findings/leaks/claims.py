"""How much of a class one condition on a column can tell, after paying for its naming."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats, gain, log_likelihood, pair
from contrastlens.items.conditions import Condition
from contrastlens.items.feature import Feature

Shape = Literal["blank", "mark", "set", "range"]

_FEW_VALUES = 20  # so few numbers may be codes
_NEARLY_ALL = 0.7  # of the outcome
_LEAST_SHARE = 0.05
_SLIPS = 0.02  # a pure part has this share of the exceptions that as many other rows would have


@dataclass(frozen=True, eq=False)
class Claim:
    """Some of a column's values, as a mask whose first entry is the blank.

    A "mark" is every value but the usual one, as in a refund that is mostly 0.
    """

    shape: Shape
    chosen: NDArray[np.bool_]
    values: Floats
    part: Floats  # rows of the class, and others
    whole: Floats
    share: float  # of the outcome's log-likelihood, less the price of naming the values

    @property
    def raw_share(self) -> float:
        return float(gain(self.part, self.whole) / -log_likelihood(self.whole))

    @property
    def is_flag(self) -> bool:
        return len(self.values) == 2 and self.shape != "blank"

    @property
    def is_discrete(self) -> bool:
        return self.shape != "range" or len(self.values) <= _FEW_VALUES

    @property
    def is_pure(self) -> bool:
        """The part is all of one class, and tells the more the commoner that class is."""
        side, usual = int(self.part.argmax()), self.whole / self.whole.sum()
        has_no_others = self.part[1 - side] <= _SLIPS * usual[1 - side] * self.part.sum()
        is_an_entry = self.shape in ("blank", "mark") and not self.is_flag  # seldom in a true rule
        enough = max(usual[side] / (1 + is_an_entry), _LEAST_SHARE)
        return bool(has_no_others and self.share >= enough)

    @property
    def is_suspect(self) -> bool:
        """The pure tail of a measurement is nothing unusual."""
        return self.share >= _NEARLY_ALL or (self.is_pure and self.shape != "range")

    def condition(self, feature: Feature) -> Condition:
        chosen, values = self.chosen[1:], self.values
        if self.shape == "blank":
            return feature.blank() if self.chosen[0] else feature.not_blank()
        if feature.is_categorical:
            return feature.among([feature.levels[int(code)] for code in values[chosen]])
        steps = np.flatnonzero(chosen[1:] != chosen[:-1])
        is_one_number = chosen.sum() == 1 and np.isfinite(values[chosen][0])
        if feature.kind == "number" and (is_one_number or len(steps) > 2):
            listed = values[chosen].tolist()
            return feature.condition("in", listed) if listed[1:] else feature.among(listed)
        cuts = [feature.cut_between(values[at], values[at + 1]) for at in steps]
        if len(cuts) == 2:
            return feature.condition("outside" if chosen[0] else "between", cuts)
        return feature.at_most(cuts[0]) if chosen[0] else feature.above(cuts[0])


def claims_of(cells: Floats, kind: str, votes: Floats, n_columns: int) -> list[Claim]:
    """The best of each shape, best first. ``kind`` is "category", "number" or another measure."""
    ranks, values = pd.factorize(cells, sort=True)
    counts = pair(*(np.bincount(ranks + 1, it, len(values) + 1) for it in votes.T))
    whole = counts.sum(axis=0)
    picks = [
        it
        for it in _picks(counts, kind if np.isfinite(values).all() else "unbounded")
        if it[0] == "blank" or 0 < it[1].sum() < len(values)
    ]
    if not picks or not whole.all():
        return []
    parts = np.array([chosen for _, chosen, _ in picks]) @ counts
    paid = np.array([price for *_, price in picks]) + prices.of_choice(n_columns) + prices.MARGIN
    shares = (gain(parts, whole) - paid) / -log_likelihood(whole)
    return [
        Claim(picks[at][0], picks[at][1], values, parts[at], whole, float(shares[at]))
        for at in np.argsort(-shares, kind="stable")
    ]


def _picks(counts: Floats, kind: str) -> Iterator[tuple[Shape, Any, float]]:
    places, n_values = np.arange(len(counts)), len(counts) - 1
    (hits, others), (P, N) = counts.T, counts.sum(axis=0)
    if counts[0].any():
        yield "blank", places > 0, 0.0
        yield "blank", places == 0, 0.0
    if n_values < 2:
        return
    rows = (hits + others)[1:]
    if (
        2 * rows.max() >= min(P, N)
        and kind != "unbounded"
        and (kind != "category" or n_values == 2)
    ):
        yield "mark", (places > 0) & (places != rows.argmax() + 1), 0.0
    # A value leans to a class by its rate, or by its rows; the two differ for a rare class.
    leanings = [sign * it for it in (hits * N - others * P, hits - others) for sign in (1, -1)]
    if kind == "category" or (kind == "number" and n_values <= _FEW_VALUES):
        pure = [it <= _SLIPS * (hits + others) for it in (others, hits)]
        for chosen in (*(it > 0 for it in leanings), *pure):
            chosen[0] = False
            yield "set", chosen, prices.of_set(int(chosen.sum()), n_values)
    if kind != "category":
        for leaning in leanings:
            running = leaning.cumsum()
            high = int((running - np.minimum.accumulate(running)).argmax())
            low = int(running[: high + 1].argmin())
            price = prices.of_cut if low == 0 or high == n_values else prices.of_range
            yield "range", (places > low) & (places <= high), price(n_values - 1)
