"""The analyst's own words for the class and the columns. Exports and SQL never use them."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class PlainNames:
    """``target`` and ``other`` are plural nouns, such as "churners". Empty means not given."""

    target: str = ""
    other: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)

    def column(self, name: str) -> str:
        return self.columns.get(name) or name


REAL_NAMES = PlainNames()
