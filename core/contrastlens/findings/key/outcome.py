"""What the findings need to know of an outcome, whatever its kind."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.key.finding import Finding
from contrastlens.items.conditions import describe_in_words
from contrastlens.items.matrix import Mask
from contrastlens.names import PlainNames
from contrastlens.questions.labelled import Labelled
from contrastlens.validation.worth import Observations
from contrastlens.wording import plural

_SMALL_BY_SPREAD, _SMALL_BY_LEVEL = 0.1, 0.2


@dataclass(frozen=True, eq=False)
class Outcome(ABC):
    """On the other side, a class is its rest, and an amount is sought where it is low."""

    rows: Labelled
    is_other_side: bool

    @property
    @abstractmethod
    def shown(self) -> Observations:
        """As the figures give it."""

    @property
    def tested(self) -> Observations:
        """As the tests take it: the higher, the more it is what is sought."""
        return self.shown

    @property
    def votes(self) -> Floats:
        return self.tested.votes

    @cached_property
    def sizes(self) -> Floats:
        """What each row adds to the denominator of a mean."""
        return self.shown.counts * (1 if self.shown.per is None else self.shown.per)

    @cached_property
    def totals(self) -> Floats:
        """What it adds to the numerator."""
        return np.asarray(self.shown.counts * self.shown.values)

    @cached_property
    def overall(self) -> float:
        return float(self.totals.sum() / self.sizes.sum())

    @cached_property
    def by_row(self) -> Floats:
        """Each row's own value; the overall one if it is per nothing."""
        values = np.full(len(self.sizes), self.overall)
        np.divide(self.totals, self.sizes, out=values, where=self.sizes > 0)
        return values

    @property
    def stakes(self) -> Floats:
        """Each row's part of what the findings cover."""
        return self.totals

    def mean(self, mask: Mask) -> float:
        size = self.sizes @ mask
        return float(self.totals @ mask / size) if size else np.nan

    def share(self, mask: Mask) -> float:
        return float(self.stakes @ mask / self.stakes.sum())

    def is_small(self, one: float, other: float) -> bool:
        """Whether two values differ little, both beside the rows' spread and beside their level."""
        spread = np.sqrt(np.average((self.by_row - self.overall) ** 2, weights=self.sizes))
        if self.rows.unit.is_share and 0 < self.overall < 1:
            spread = np.sqrt(self.overall * (1 - self.overall))
        level = min(abs(one), abs(other), *[1 - one, 1 - other] * self.shown.is_class)
        return bool(abs(one - other) < min(_SMALL_BY_SPREAD * spread, _SMALL_BY_LEVEL * level))

    def all_rows(self, names: PlainNames) -> str:
        """As in "446 rows where Department is “Sales”"."""
        within = self.rows.question.within
        where = f" where {describe_in_words(within, names)}" if within else ""
        return plural(sum(self.rows.class_sizes), "row") + where

    def likely(self, low: float, high: float) -> str:
        ends = [*self.texts(low), *self.texts(high)]
        return "likely {} to {}".format(*ends if ends[0] != ends[1] else self.texts(low, high))

    @property
    @abstractmethod
    def whole(self) -> str:
        """What a finding has a share of, as in "the class"."""

    @abstractmethod
    def covered(self, names: PlainNames) -> str:
        """The same, as it reads after the summary."""

    @abstractmethod
    def texts(self, *values: float, are_sides: bool = False) -> list[str]:
        """Values that are compared. Those of two sides are as fine as their difference."""

    @abstractmethod
    def change(self, value: float) -> str:
        """A difference of two values, with its sign."""

    @abstractmethod
    def measure(self, names: PlainNames) -> str:
        """What a value is, as in "the share of churners"."""

    @abstractmethod
    def heading(self, names: PlainNames) -> str: ...

    @abstractmethod
    def summary(self, names: PlainNames) -> str: ...

    @abstractmethod
    def saying(self, names: PlainNames) -> tuple[str, str]:
        """The words before and after a value."""

    @abstractmethod
    def columns(self, findings: tuple[Finding, ...]) -> dict[str, Any]:
        """Of the findings' table, up to their share."""

    def facts(self, finding: Finding) -> list[str]:
        """Besides its size and interval."""
        return []
