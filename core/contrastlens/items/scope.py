"""Columns and items that a search must or must not use."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition
from contrastlens.items.matrix import ItemMatrix
from contrastlens.schema.frames import require_columns

Choice = str | Condition  # a column's name, an item as it prints, or a condition


@dataclass(frozen=True, eq=False)
class Scope:
    """The items to search, and groups of them from each of which a pattern needs one."""

    matrix: ItemMatrix
    required: tuple[tuple[int, ...], ...] = ()


def as_choices(given: Sequence[Choice] | Choice) -> tuple[Choice, ...]:
    """One choice or several, with a column's name always as text."""
    listed = [given] if isinstance(given, str | int | Condition) else given
    return tuple(choice if isinstance(choice, Condition) else str(choice) for choice in listed)


def resolve(choices: Sequence[Choice], matrix: ItemMatrix, columns: pd.Index) -> list[Choice]:
    """Printed items as conditions. They are looked up, never parsed."""
    by_label = dict(zip(matrix.labels, matrix.conditions or (), strict=True))
    resolved: list[Choice] = []
    derived = {condition.column for condition in matrix.conditions or ()}
    for given in [choices] if isinstance(choices, str | int | Condition) else choices:
        choice = given if isinstance(given, Condition) else str(given)
        if choice in by_label and choice not in columns:
            resolved.append(by_label[choice])
        elif isinstance(choice, Condition) or choice in columns or choice in derived:
            resolved.append(choice)
        else:
            raise InputError(f"{choice!r} is neither a column nor an item as patterns print it.")
    return resolved


def narrow(
    matrix: ItemMatrix,
    features: pd.DataFrame,
    require: Sequence[Choice] = (),
    forbid: Sequence[Choice] = (),
) -> Scope:
    """Drop what is forbidden. A required condition that is no item yet becomes one."""
    wanted = resolve(require, matrix, features.columns)
    banned = set(resolve(forbid, matrix, features.columns))
    conditions = list(matrix.conditions or ())
    own = [
        choice for choice in wanted if isinstance(choice, Condition) and choice not in conditions
    ]
    if own:
        conditions += dict.fromkeys(own)
        names = [name for it in own for name in it.inputs]
        require_columns(names, features.columns)
        conditions.sort(key=lambda it: max(map(list(features.columns).index, it.inputs)))
        matrix = ItemMatrix.from_table(conditions, features).with_counts(matrix.counts)
    if banned:
        matrix = matrix.take_items(
            [item for item, it in enumerate(conditions) if banned.isdisjoint(_meanings(it))]
        )
    groups = []
    for choice in wanted:
        usable = enumerate(matrix.conditions or ())
        groups.append(tuple(item for item, it in usable if choice in _meanings(it)))
        if not groups[-1]:
            raise InputError(
                f"{str(choice)!r} is required, but it is forbidden too, left out or without a cut."
            )
    return Scope(matrix, tuple(groups))


def _meanings(condition: Condition) -> tuple[Choice, ...]:
    """The choices that speak of a condition."""
    return (condition, condition.column, *condition.inputs)
