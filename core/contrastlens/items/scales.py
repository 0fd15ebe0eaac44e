"""What a condition knows of its column's categories."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from contrastlens.schema.spelling import by_numbers


@dataclass(frozen=True)
class Scale:
    """``levels`` are all the categories, or none if new data may well bring more.

    ``order`` has those with a rank, from low to high.
    """

    levels: tuple[str, ...] = ()
    order: tuple[str, ...] = ()

    def arranged(self, members: Iterable[str]) -> tuple[str, ...]:
        """In the scale's own turn."""
        turns = self._turns
        return tuple(
            sorted(members, key=lambda it: (turns.get(it, len(turns)), by_numbers(it), it))
        )

    def span(self, members: Collection[str]) -> tuple[str | None, str | None] | None:
        """The lowest and highest of several neighbours in the order, with None for an open end."""
        if not 1 < len(members) < len(self.order) or not set(members) <= set(self.order):
            return None
        low, *_, high = sorted(map(self.order.index, members))
        if high - low != len(members) - 1:
            return None
        return (
            self.order[low] if low else None,
            self.order[high] if high < len(self.order) - 1 else None,
        )

    def to_dict(self) -> dict[str, Any]:
        return {key: list(it) for key, it in (("levels", self.levels), ("order", self.order)) if it}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Scale":
        return cls(*(tuple(map(str, data.get(key, ()))) for key in ("levels", "order")))

    @cached_property
    def _turns(self) -> dict[str, int]:
        return {level: turn for turn, level in enumerate(self.levels or self.order)}
