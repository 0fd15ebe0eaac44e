"""One finding of a class or an amount."""

from dataclasses import dataclass
from typing import NamedTuple

from contrastlens.findings.listing import Group
from contrastlens.items.conditions import Condition


class Narrowing(NamedTuple):
    """The rows that are left once this condition is added to those before it."""

    condition: Condition
    rows: int
    rate: float  # or mean


@dataclass(frozen=True, eq=False)
class Finding(Group):
    """Its conditions stand in the order in which they narrow the rows best."""

    rows: int
    value: float  # its rate or mean
    interval: tuple[float, float]
    share: float  # of the class, or of the total
    groups: int  # that its rows come from; without groups, its rows
    steps: tuple[Narrowing, ...]

    @property
    def confidence(self) -> float:
        return self.value

    @property
    def class_share(self) -> float:
        return self.share

    @property
    def positive_support(self) -> int:
        return round(self.value * self.rows)

    @property
    def negative_support(self) -> int:
        return self.rows - self.positive_support
