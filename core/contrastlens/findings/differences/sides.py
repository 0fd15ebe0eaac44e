"""Two sides' rows, and the gap between them within any group."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.key.amounts import Amounts
from contrastlens.findings.key.outcome import Outcome
from contrastlens.items.matrix import Mask


class Gap(NamedTuple):
    """The second side's value less the first's. It is blank if a side has no rows."""

    value: float
    variance: float

    def interval(self, z: float) -> tuple[float, float]:
        reach = z * math.sqrt(self.variance)
        return self.value - reach, self.value + reach

    @property
    def gain(self) -> float:
        """Of the claim that there is a gap."""
        return self.value**2 / (2 * max(self.variance, 1e-300))


@dataclass(frozen=True, eq=False)
class Sides:
    outcome: Outcome
    is_second: Mask
    excess: float = 1.0  # how much more rows of trials vary than their trials would

    @cached_property
    def are_trials(self) -> bool:
        """Whether a row counts events among trials, each of which is evidence: orders of visits."""
        shown = self.outcome.shown
        if shown.per is None or not self.outcome.rows.unit.is_share:
            return False
        is_whole = not (shown.values % 1).any() and not (shown.per % 1).any()
        return is_whole and bool(((shown.values >= 0) & (shown.values <= shown.per)).all())

    @cached_property
    def values(self) -> Floats:
        """Each row's outcome, as it is tested."""
        outcome = self.outcome
        return (
            outcome.tame if isinstance(outcome, Amounts) and not self.are_trials else outcome.by_row
        )

    @cached_property
    def weights(self) -> Floats:
        """The rows' sizes, less where rows hang together."""
        shown = self.outcome.shown
        return np.asarray(self.outcome.sizes * shown.worth / shown.counts)

    @cached_property
    def units(self) -> Floats:
        """How many independent rows, or trials, each row is worth as evidence on the mix."""
        return (
            self.weights
            if self.are_trials
            else self.outcome.rows.structure.evidence(self.is_second)
        )

    @cached_property
    def everywhere(self) -> Mask:
        return np.ones(len(self.is_second), dtype=bool)

    def split(self, mask: Mask) -> tuple[Mask, Mask]:
        return mask & ~self.is_second, mask & self.is_second

    def shares(self, mask: Mask) -> tuple[float, float]:
        """Of each side."""
        sizes = self.outcome.sizes
        parts = zip(self.split(mask), self.split(self.everywhere), strict=True)
        first, second = (float(sizes @ part / (sizes @ whole)) for part, whole in parts)
        return first, second

    def gap(self, values: Floats, mask: Mask, supposed: float | None = None) -> Gap:
        """With a ``supposed`` gap, the distance from it, and the variance if it were true.

        That variance holds for a few rows too, whose own spread can be nothing by luck.
        """
        shown, is_second = self.outcome.shown, self.is_second[mask]
        sizes, values = self.outcome.sizes[mask], values[mask] - (supposed or 0) * is_second
        by_side = np.bincount(is_second, sizes, 2)
        if not by_side.all():
            return Gap(np.nan, np.nan)
        means = np.bincount(is_second, sizes * values, 2) / by_side
        if self.are_trials and shown.groups is None:
            rate = self.outcome.mean(mask)
            return Gap(
                float(means[1] - means[0]), self.excess * rate * (1 - rate) * (1 / by_side).sum()
            )
        side = is_second * 1
        misses = values - (means[side] if supposed is None else np.average(values, weights=sizes))
        pulls = (2 * side - 1) * sizes * misses / by_side[side]
        if shown.groups is None:
            return Gap(float(means[1] - means[0]), float(pulls**2 @ (1 / shown.counts[mask])))
        return Gap(
            float(means[1] - means[0]), float((np.bincount(shown.groups[mask], pulls) ** 2).sum())
        )

    def against_elsewhere(self, values: Floats, mask: Mask) -> Gap:
        """By how much the gap in these rows exceeds that in the others."""
        everywhere = self.gap(values, self.everywhere).value
        inside, outside = (self.gap(values, it, supposed=everywhere) for it in (mask, ~mask))
        return Gap(inside.value - outside.value, inside.variance + outside.variance)
