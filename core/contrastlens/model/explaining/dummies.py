"""Columns of 0 and 1 that together spell one variable, as ``get_dummies`` writes them."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from contrastlens.items.conditions import Value
from contrastlens.items.matrix import Mask
from contrastlens.schema.spelling import truth_of

_SEPARATORS = "_=.:- "
_GLANCE = 100  # rows, which rule out nearly every column that is no flag
_TELLING_OVERLAP = 5  # rows that unrelated flags would share, so that sharing none is no accident


@dataclass(frozen=True)
class Dummies:
    """At most one of ``columns`` is ``on`` in a row; exactly one if the family is complete."""

    name: str
    columns: tuple[str, ...]
    on: Value
    off: Value
    is_complete: bool

    @property
    def choices(self) -> tuple[str | None, ...]:
        """The column that is on, or None for the level that was left without a column."""
        return self.columns if self.is_complete else (*self.columns, None)

    def level(self, column: str | None) -> str:
        if column is None:
            return "none of " + ", ".join(map(self.level, self.columns))
        return column.removeprefix(self.name).lstrip(_SEPARATORS) or column

    def cells(self, choice: str | None) -> dict[str, Value]:
        return {name: self.on if name == choice else self.off for name in self.columns}

    def possible(self, row: Mapping[str, Value | None]) -> list[str | None]:
        """The choices that agree with a row, which need not have all the columns."""
        held = {name: row[name] for name in self.columns if name in row}
        return [it for it in self.choices if held.items() <= self.cells(it).items()]


@dataclass(frozen=True, eq=False)
class _Flag:
    is_on: Mask
    is_blank: Mask
    spelling: tuple[Value, Value]


def find_dummies(typed: pd.DataFrame) -> tuple[Dummies, ...]:
    """Families by a shared prefix, then those that only stand side by side and are complete."""
    flags = {str(name): flag for name, cells in typed.items() if (flag := _as_flag(cells))}
    by_prefix: dict[str, list[str]] = {}
    for name in flags:
        for separator in re.finditer(f"(?<=.)[{re.escape(_SEPARATORS)}]", name):
            by_prefix.setdefault(name[: separator.start()], []).append(name)
    found = []
    for prefix in sorted(by_prefix, key=len):
        members = {name: flags[name] for name in by_prefix[prefix] if name in flags}
        if family := _family(prefix, members):
            found.append(family)
            flags = {name: flag for name, flag in flags.items() if name not in members}
    return (*found, *_side_by_side(flags))


def _side_by_side(flags: Mapping[str, _Flag]) -> Iterator[Dummies]:
    names, start = list(flags), 0
    while start < len(names):
        taken, end = flags[names[start]].is_on, start + 1
        while end < len(names) and not (taken & flags[names[end]].is_on).any():
            taken, end = taken | flags[names[end]].is_on, end + 1
        run = names[start:end]
        prefix = os.path.commonprefix(run)  # noqa: RUF071 - these are names, not paths
        family = _family(prefix, {n: flags[n] for n in run})
        if family and family.is_complete:
            yield family
            start = end
        else:
            start += 1


def _family(prefix: str, members: Mapping[str, _Flag]) -> Dummies | None:
    flags = list(members.values())
    if len(flags) < 2 or len({flag.spelling for flag in flags}) > 1:
        return None
    lit = np.sum([flag.is_on for flag in flags], axis=0)
    if lit.max() > 1:
        return None
    is_complete = bool(np.any([lit == 1, *(flag.is_blank for flag in flags)], axis=0).all())
    sizes = np.array([flag.is_on.sum() for flag in flags], dtype=float)
    by_chance = (sizes.sum() ** 2 - (sizes**2).sum()) / 2 / len(lit)
    if not is_complete and by_chance < _TELLING_OVERLAP:
        return None
    return Dummies(_name(prefix, list(members)), tuple(members), *flags[0].spelling, is_complete)


def _name(prefix: str, columns: list[str]) -> str:
    """The prefix, unless it names nothing, as in ``is_red``."""
    if len(name := prefix.rstrip(_SEPARATORS)) > 2 and name.lower() != "has":
        return name
    return " / ".join(columns if len(columns) <= 3 else [columns[0], "…", columns[-1]])


def _as_flag(cells: pd.Series) -> _Flag | None:
    spelling: tuple[Value, Value] = (1.0, 0.0)
    if isinstance(cells.dtype, pd.CategoricalDtype):
        texts = cells.cat.categories
        truths = {truth_of(text): text for text in texts} if len(texts) == 2 else {}
        if truths.keys() != {True, False}:
            return None
        spelling = (truths[True], truths[False])
    elif cells.dtype.kind != "f" or not cells.head(_GLANCE).dropna().isin(spelling).all():
        return None
    is_on, is_off = ((cells == value).to_numpy() for value in spelling)
    is_blank = cells.isna().to_numpy()
    is_flag = is_on.any() and is_off.any() and (is_on | is_off | is_blank).all()
    return _Flag(is_on, is_blank, spelling) if is_flag else None
