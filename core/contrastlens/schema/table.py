"""The description of a table's columns, made once and applied to all new data."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from contrastlens.schema.column import Column
from contrastlens.schema.conforming import Conformed, conform
from contrastlens.schema.describing import describe, facts_to_remember
from contrastlens.schema.frames import as_frame, map_columns, require_columns
from contrastlens.schema.remembered import remember
from contrastlens.wording import plural


class Schema(Mapping[str, Column]):
    """What the values of each column mean, by the column's name."""

    def __init__(self, columns: Iterable[Column] = ()) -> None:
        self._columns = {column.name: column for column in columns}

    @classmethod
    def of(cls, X: Any, *, guess: bool = True) -> "Schema":
        """Describe a table. ``guess`` looks for codes, ids, tags, scales and numbers in text."""
        return cls(describe(cells, guess=guess).column for _, cells in as_frame(X).items())

    def __getitem__(self, name: str) -> Column:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"Schema({ {name: column.kind for name, column in self.items()} })"

    def select(self, names: Iterable[str]) -> "Schema":
        """Some of the columns, in the schema's own order."""
        wanted = set(names)
        return Schema(column for name, column in self.items() if name in wanted)

    def conform(self, X: Any) -> tuple[pd.DataFrame, list[str]]:
        """These columns of new data, found by name and typed, and notes on what did not fit."""
        frame = as_frame(X)
        require_columns(self, frame.columns)
        jobs = [(frame[name], column) for name, column in self.items()]
        results = map_columns(lambda job: conform(*job), jobs, len(frame))
        cells = {name: result.cells.array for name, result in zip(self, results, strict=True)}
        notes = [
            note for pair in zip(self.values(), results, strict=True) for note in _notes(*pair)
        ]
        return self.mark(pd.DataFrame(cells, index=frame.index, copy=False)), notes

    def mark(self, typed: pd.DataFrame) -> pd.DataFrame:
        """Have a frame of typed columns remember what they mean."""
        return remember(typed, facts_to_remember(self))

    def as_types(self) -> "Types":
        return Types(self)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, which ``read_table(like=...)`` takes too."""
        return {name: column.to_dict() for name, column in self.items()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Schema":
        return cls(Column.from_dict({**column, "name": name}) for name, column in data.items())


class Types(dict[str, str | tuple[str, ...]]):
    """Each column's kind or its categories. As ``like``, it brings the whole schema along."""

    def __init__(self, schema: Schema) -> None:
        super().__init__(
            (name, tuple(map(str, column.values)) if column.is_categorical else column.kind)
            for name, column in schema.items()
        )
        self.schema = schema


def _notes(column: Column, result: Conformed) -> Iterator[str]:
    if result.unreadable:
        yield (
            f"Column {column.name!r} has {plural(result.unreadable, 'cell')} "
            f"with no {column.kind}, taken as blank."
        )
    if result.unseen:
        cells = plural(result.unseen, "cell")
        yield f"Column {column.name!r} has {cells} with a value not seen before."
    yield from result.doubts
