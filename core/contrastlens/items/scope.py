"""Columns and items that a search must or must not use."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition
from contrastlens.items.matrix import ItemMatrix

Choice = str | Condition  # a column's name, an item as it prints, or a condition


@dataclass(frozen=True, eq=False)
class Scope:
    """The items to search, and groups of them from each of which a pattern needs one."""

    matrix: ItemMatrix
    required: tuple[tuple[int, ...], ...] = ()


def resolve(choices: Sequence[Choice], matrix: ItemMatrix, columns: pd.Index) -> list[Choice]:
    """Printed items as conditions. They are looked up, never parsed."""
    by_label = dict(zip(matrix.labels, matrix.conditions or (), strict=True))
    resolved: list[Choice] = []
    for choice in [choices] if isinstance(choices, str | Condition) else choices:
        if isinstance(choice, Condition) or choice in columns:
            resolved.append(choice)
        elif choice in by_label:
            resolved.append(by_label[choice])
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
        conditions.sort(key=lambda condition: list(features.columns).index(condition.column))
        matrix = ItemMatrix.from_table(conditions, features)
    if banned:
        matrix = matrix.take_items(
            [item for item, it in enumerate(conditions) if banned.isdisjoint((it, it.column))]
        )
    groups = []
    for choice in wanted:
        usable = enumerate(matrix.conditions or ())
        groups.append(tuple(item for item, it in usable if choice in (it, it.column)))
        if not groups[-1]:
            raise InputError(
                f"{str(choice)!r} is required, but it is forbidden too, left out or without a cut."
            )
    return Scope(matrix, tuple(groups))
