"""An amount as the outcome: each group of rows has its mean, or its ratio of sums."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from contrastlens.evidence.likelihood import Floats
from contrastlens.evidence.votes import without_extremes
from contrastlens.findings.key.finding import Finding
from contrastlens.findings.key.outcome import Outcome
from contrastlens.items.matrix import Mask
from contrastlens.names import PlainNames
from contrastlens.validation.worth import Observations
from contrastlens.wording import percents, plural, points

_CARRIED = 1 / 3  # of the gap to the overall mean
_FEW, _HANDFUL = 0.05, 10  # of a finding's rows; more huge ones are what it is about


class Amounts(Outcome):
    @cached_property
    def shown(self) -> Observations:
        return self.rows.structure.outcomes(self.rows.outcome, self.rows.per)

    @cached_property
    def tame(self) -> Floats:
        """``by_row``, with huge values drawn in, which then neither make a finding nor hide one."""
        return without_extremes(self.by_row, self.sizes)

    @cached_property
    def tested(self) -> Observations:
        sign, per = -1 if self.is_other_side else 1, self.shown.per
        return replace(self.shown, values=sign * self.tame * (1 if per is None else per))

    @property
    def stakes(self) -> Floats:
        return self.totals if self._adds_up else self.shown.counts

    @property
    def whole(self) -> str:
        return "the total" if self._adds_up else "the rows"

    def quantiles(self, mask: Mask, *shares: float) -> Floats:
        weights = self.sizes[mask]
        if np.ptp(weights) == 0:
            return np.quantile(self.by_row[mask], shares)
        return np.quantile(self.by_row[mask], shares, weights=weights, method="inverted_cdf")

    def texts(self, *values: float, are_sides: bool = False) -> list[str]:
        unit = self.rows.unit
        if unit.is_share and all(0 <= value <= 1 for value in values):
            return percents(*values, is_fine=are_sides)
        rough = [unit.format(value, rough=True) for value in values]
        return rough if len(set(rough)) == len(rough) else [unit.format(it) for it in values]

    def change(self, value: float) -> str:
        if self.rows.unit.is_share:
            return points(value)
        text = self.rows.unit.format(value, signed=True, rough=True)
        return f"{text[:-1]} points" if text.endswith("%") else text

    def measure(self, names: PlainNames) -> str:
        return "the average of " * (self.rows.per is None) + self.rows.question.amount_name(names)

    def heading(self, names: PlainNames) -> str:
        name = self.rows.question.amount_name(names)
        return f"What goes with {'low' if self.is_other_side else 'high'} {name}?"

    def summary(self, names: PlainNames) -> str:
        return (
            f"In all {self.all_rows(names)}, {self.saying(names)[0]}{self.texts(self.overall)[0]}."
        )

    def covered(self, names: PlainNames) -> str:
        name = replace(self.rows.question, per=None).amount_name(names)
        return f"the sum of {name}" if self._adds_up else "the rows"

    def saying(self, names: PlainNames) -> tuple[str, str]:
        name = self.rows.question.amount_name(names)
        if self.rows.per is not None:
            return f"{name} is ", ""
        is_plural = (
            name.endswith("s") and not name.endswith(("ss", "us", "is")) and " of " not in name
        )
        return f"{name} {'average' if is_plural else 'averages'} ", ""

    def columns(self, findings: tuple[Finding, ...]) -> dict[str, Any]:
        low, high = np.reshape([it.interval for it in findings], (-1, 2)).T
        return {
            "rows": np.array([it.rows for it in findings], dtype=np.int64),
            "mean": np.array([it.value for it in findings]),
            "low": low,
            "high": high,
            "median": np.array([self.quantiles(it.mask, 0.5)[0] for it in findings]),
            "overall": np.full(len(findings), self.overall),
            "share": np.array([it.share for it in findings]),
        }

    def facts(self, finding: Finding) -> list[str]:
        median = self.texts(*self.quantiles(finding.mask, 0.5))[0]
        return [f"median {median}", *filter(None, [self._huge_rows(finding)])]

    def _huge_rows(self, finding: Finding) -> str:
        """Says so where a few rows carry its mean, or the one that it is compared with."""
        low, high = self.tame.min(), self.tame.max()
        is_huge = abs(self.by_row - self.tame) > high - low
        if not is_huge.any() or self.rows.total(is_huge & finding.mask) > max(
            _FEW * finding.rows, _HANDFUL
        ):
            return ""
        inside, overall = self.mean(finding.mask & ~is_huge), self.mean(~is_huge)
        moved = max(abs(finding.value - inside), abs(self.overall - overall))
        if not moved > _CARRIED * abs(inside - overall):
            return ""
        huge = plural(self.rows.total(is_huge), "huge row")
        return "without the table's {}, {} against {}".format(huge, *self.texts(inside, overall))

    @cached_property
    def _adds_up(self) -> bool:
        """A share of the total means something, unless some rows take away from it."""
        return bool(self.totals.min() >= 0)
