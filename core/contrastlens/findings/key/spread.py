"""One column by itself: how the class is spread over its values."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from contrastlens.findings.key.candidates import Floats
from contrastlens.findings.key.luck import split_gain
from contrastlens.findings.key.tally import rate_of
from contrastlens.items.features import Feature
from contrastlens.items.matrix import Mask


@dataclass(frozen=True, eq=False)
class Spread:
    """A count (the class, the rest) for each value in order, and one for the blanks."""

    feature: Feature
    values: Floats
    counts: Floats
    blanks: Floats

    @classmethod
    def of(cls, feature: Feature, in_class: Mask, weights: ArrayLike | None) -> "Spread":
        if feature.is_categorical:
            ranks, values = feature.codes, np.arange(len(feature.levels), dtype=float)
        else:
            ranks, values = pd.factorize(feature.numbers, sort=True)
        pairs = np.bincount(2 * (ranks + 1) + ~in_class, weights, 2 * len(values) + 2)
        counts = pairs.reshape(-1, 2).astype(float)
        return cls(feature, values, counts[1:], counts[0])

    @property
    def total(self) -> Floats:
        return np.asarray(self.counts.sum(axis=0) + self.blanks)

    @property
    def is_nominal(self) -> bool:
        return self.feature.is_categorical or len(self.values) <= 2

    def sides(self) -> tuple[Floats, Floats]:
        """The counts up to each value, and above it."""
        below = self.counts.cumsum(axis=0)
        return below, self.counts.sum(axis=0) - below

    def best_gain(self) -> float:
        """Of any one split, less what choosing among categories would gain on noise."""
        counts, by_chance = self.counts, 0.0
        if self.feature.is_categorical:
            counts = counts[np.argsort(rate_of(counts))]
            by_chance = 0.6 * max(int(np.count_nonzero(counts.sum(axis=1))) - 2, 0)
        parts = np.vstack([counts.cumsum(axis=0), self.blanks])
        return float(split_gain(parts, self.total).max() - by_chance)
