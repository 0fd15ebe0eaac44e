"""A table's usable columns, typed, with those that are derived from them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.items.deriving import date_features, tag_features, tells_something
from contrastlens.items.feature import Feature as Feature
from contrastlens.items.rows import Rows
from contrastlens.items.screening import reason_to_leave_out
from contrastlens.schema import Column, Schema
from contrastlens.schema.describing import Described, describe
from contrastlens.schema.frames import (
    as_frame,
    column_names,
    kind_of,
    map_columns,
    require_cells,
    require_columns,
)
from contrastlens.schema.kinds import all_kinds

_CHOSEN = "you chose so"


@dataclass(frozen=True, eq=False)
class Features:
    """Iterating gives each `Feature`. ``schema`` describes every input, also those left out."""

    by_name: Mapping[str, Feature]
    inputs: pd.DataFrame  # typed
    schema: Schema
    left_out: Mapping[str, str]
    guesses: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[Feature]:
        return iter(self.by_name.values())

    def __len__(self) -> int:
        return len(self.by_name)

    def __getitem__(self, name: str) -> Feature:
        return self.by_name[name]

    def __contains__(self, name: object) -> bool:
        return name in self.by_name

    @cached_property
    def typed(self) -> pd.DataFrame:
        """The inputs and the derived columns."""
        cells = {name: column.array for name, column in self.inputs.items()}
        cells |= {it.name: it.cells.array for it in self if it.derived}
        return self.schema.mark(pd.DataFrame(cells, index=self.inputs.index, copy=False))

    @property
    def notes(self) -> list[str]:
        """What was left out unasked, and what was guessed."""
        unasked = {name: why for name, why in self.left_out.items() if why != _CHOSEN}
        return [f"Column {name!r} is left out: {why}." for name, why in unasked.items()] + [
            *self.guesses
        ]

    def take(self, rows: NDArray[Any]) -> "Features":
        """Some rows, by mask or position."""
        positions = np.flatnonzero(rows) if rows.dtype == bool else rows
        inputs = self.inputs.take(positions)
        taken = {
            it.name: it.take(positions) if it.derived else replace(it, cells=inputs[it.name])
            for it in self
        }
        return replace(self, by_name=taken, inputs=inputs)

    def select(self, names: Iterable[str]) -> "Features":
        """Some features, in their own order."""
        wanted = set(names)
        chosen = {it.name: it for it in self if it.name in wanted}
        read = {name for it in chosen.values() for name in it.inputs}
        return replace(
            self, by_name=chosen, inputs=self.inputs.loc[:, self.inputs.columns.isin(read)]
        )


def usable_features(
    X: Any,
    y: Any = None,
    *,
    sample_weight: Any = None,
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
    guess_kinds: bool = True,
    derived: bool = True,
) -> Features:
    """Describe and type a table's columns, leave out ids and the like, and derive further ones.

    With ``y``, only what tells something about the classes is derived from dates. ``include`` and
    ``exclude`` may also name derived columns.
    """
    frame, include, exclude = as_frame(X), column_names(include), column_names(exclude)
    require_cells(frame)
    rows = Rows.of(len(frame), y, sample_weight)
    if rows.weights is not None and not (is_counted := rows.weights > 0).all():
        counted = usable_features(
            frame[is_counted],
            None if y is None else rows.classes[is_counted],
            sample_weight=rows.weights[is_counted],
            include=include,
            exclude=exclude,
            guess_kinds=guess_kinds,
            derived=derived,
        )
        return _on_all_rows(counted, frame)
    first = frame.columns[0] if frame.shape[1] > 1 else None

    def examine(cells: pd.Series) -> tuple[Described, str | None]:
        if cells.name in exclude:
            return Described(Column(str(cells.name), kind_of(cells)), cells), _CHOSEN
        is_wanted = cells.name in include
        found = describe(cells, guess=guess_kinds, weights=rows.weights, is_wanted=is_wanted)
        return found, None if is_wanted else _why_not(found, rows, cells.name == first, guess_kinds)

    examined = map_columns(examine, [cells for _, cells in frame.items()], len(frame))
    usable = [found for found, why in examined if not why]
    cells = {found.column.name: found.cells.array for found in usable}
    inputs = pd.DataFrame(cells, index=frame.index, copy=False)
    features = [it for found in usable for it in _features_of(found, inputs, rows)]
    from_dates = date_features([it.column for it in usable], inputs) if derived else []
    require_columns(
        [*include, *exclude], [*frame.columns, *(it.name for it in features + from_dates)]
    )
    features += [it for it in from_dates if it.name in include or tells_something(it, rows)]
    taken = {*frame.columns, *exclude}
    return Features(
        {it.name: it for it in features if not (it.derived and it.name in taken)},
        inputs,
        Schema(found.column for found, _ in examined),
        {found.column.name: why for found, why in examined if why},
        tuple(note for found in usable for note in found.notes),
    )


def _why_not(found: Described, rows: Rows, is_first: bool, guess: bool) -> str | None:
    if why := all_kinds()[found.column.kind].why_useless:
        return _CHOSEN if found.is_stated else why
    is_amount = found.column.kind == "number" and found.overruled
    return reason_to_leave_out(
        found.cells,
        is_first_of_several=is_first,
        weights=rows.weights,
        may_be_id=not is_amount and found.column.kind not in ("tags", "ordered"),
        guess=guess,
    )


def _features_of(found: Described, inputs: pd.DataFrame, rows: Rows) -> list[Feature]:
    if found.column.kind == "tags":
        return tag_features(found.column, inputs, rows)
    return [Feature.of(found.cells, found.column, rows.weights)]


def _on_all_rows(features: Features, frame: pd.DataFrame) -> Features:
    inputs, _ = features.schema.select(features.inputs.columns).conform(frame)
    extended = {
        it.name: replace(it, cells=it.derived.compute(inputs) if it.derived else inputs[it.name])
        for it in features
    }
    return replace(features, by_name=extended, inputs=inputs)
