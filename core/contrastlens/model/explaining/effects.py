"""A model by column: how much each matters, and what each stretch of its values does."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.items.conditions import Condition
from contrastlens.items.sampling import some_rows
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.background import Background, number_alike
from contrastlens.model.explaining.dummies import Dummies
from contrastlens.model.explaining.phrases import as_value, show
from contrastlens.model.explaining.subjects import (
    Subject,
    SubjectParts,
    families_in_use,
    total,
    with_whole_families,
)
from contrastlens.model.explaining.yardsticks import Yardstick
from contrastlens.model.scorecard import Floats, Rule
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.schema import Column
from contrastlens.schema.derived import Tag
from contrastlens.wording import listed

_MOST_ROWS = 50_000
_MOST_LISTED = 3

Group = tuple[str, NDArray[np.bool_]]  # a label and its rows


@dataclass(frozen=True)
class Level:
    """Values that all rules treat alike, their share of the rows, and their mean part."""

    label: str
    share: float
    effect: float


@dataclass(frozen=True)
class ColumnEffect:
    """What one column does to the places on a yardstick.

    Attributes
    ----------
    title : str
    columns : tuple of str
        Several for a family of dummies, and for the days between two dates.
    importance : float
        The mean size of the column's part in a row.
    levels : tuple of Level
    is_ordered : bool
        Whether the levels are stretches of one scale, in order.
    partners : tuple of str
        The columns that share a rule with it, so that its effect depends on them too.
    """

    title: str
    columns: tuple[str, ...]
    importance: float
    levels: tuple[Level, ...]
    is_ordered: bool
    partners: tuple[str, ...]


def column_effects(
    model: RuleModel,
    X: pd.DataFrame,
    yardstick: Yardstick,
    names: PlainNames = REAL_NAMES,
    counts: NDArray[Any] | None = None,
) -> tuple[ColumnEffect, ...]:
    """Over the rows of X, most important first."""
    X = X.iloc[some_rows(len(X), _MOST_ROWS, counts)]
    typed, _ = model.conform(X)
    background = model.fitted_.background or Background.count(typed, model.fitted_.stages[-1:])
    typed = with_whole_families(typed, X, families_in_use(model))
    by_subject = SubjectParts(model, background, typed, yardstick.starts).on(yardstick)
    effects, columns = [], {column.name: column for column in model.columns_}
    for subject, by_rule in by_subject.items():
        levels, is_ordered = _levels(subject, by_rule, typed, columns)
        partners = [
            other.title(names)
            for other, its in by_subject.items()
            if other != subject and its.keys() & by_rule.keys()
        ]
        importance = float(np.abs(total(by_rule)).mean())
        effects.append(
            ColumnEffect(
                subject.title(names), subject.columns, importance, levels, is_ordered, (*partners,)
            )
        )
    return tuple(sorted(effects, key=lambda it: -it.importance))


def _levels(
    subject: Subject,
    by_rule: dict[Rule, Floats],
    typed: pd.DataFrame,
    columns: Mapping[str, Column],
) -> tuple[tuple[Level, ...], bool]:
    def measure(groups: Iterator[Group], parts: Floats) -> list[Level]:
        held = ((label, rows) for label, rows in groups if rows.any())
        return [Level(label, float(rows.mean()), float(parts[rows].mean())) for label, rows in held]

    def by_effect(levels: list[Level]) -> list[Level]:
        return sorted(levels, key=lambda level: -level.effect)

    if subject.dummies:
        cells = _level_names(subject.dummies, typed)
        groups = _categories(cells, subject.conditions, typed)
        return tuple(by_effect(measure(groups, total(by_rule)))), False
    # A date may be tested as itself and by its weekday, and a list of tags by each tag.
    facets: dict[str, list[Condition]] = {}
    for part in dict.fromkeys(subject.conditions):
        if not subject.span or part.column == subject.name:
            facets.setdefault(part.column, []).append(part)
    levels: list[Level] = []
    is_ordered = False
    for tests in facets.values():
        parts = total({r: it for r, it in by_rule.items() if set(tests) & set(r.conditions)})
        first, cells = tests[0], tests[0].cells_in(typed)
        is_ordered = not isinstance(cells.dtype, pd.CategoricalDtype)
        if isinstance(first.derived, Tag):
            has, tag = (cells == "yes").to_numpy(), first.derived.tag
            groups = iter([(f"with {tag}", has), (f"without {tag}", ~has)][: 1 + (len(facets) < 4)])
            levels, is_ordered = by_effect(levels + measure(groups, parts)), False
        elif is_ordered:
            levels += measure(_stretches(cells, tests), parts)
        elif order := first.derived.levels if first.derived else columns[first.column].order:
            levels += measure(_categories(cells, tests, typed, order), parts)
            is_ordered = not first.derived
        else:
            levels += by_effect(measure(_categories(cells, tests, typed), parts))
    return tuple(levels), is_ordered and len(facets) == 1


def _categories(
    cells: pd.Series, tests: Sequence[Condition], typed: pd.DataFrame, order: Sequence[str] = ()
) -> Iterator[Group]:
    """Categories that pass the same tests, in ``order`` or else the commonest first."""
    reactions, _ = number_alike([test.holds(typed) for test in tests])
    codes, values = pd.factorize(cells)
    ranks = {value: rank for rank, value in enumerate([*order, *cells.value_counts().index][::-1])}
    groups: dict[int, list[int]] = {}
    for code in sorted(range(len(values)), key=lambda code: -ranks[values[code]]):
        groups.setdefault(reactions[np.argmax(codes == code)], []).append(code)
    for members in groups.values():
        yield (
            listed([values[it] for it in members], "or", _MOST_LISTED + 1),
            np.isin(codes, members),
        )
    yield "blank", codes < 0


def _stretches(cells: pd.Series, tests: Sequence[Condition]) -> Iterator[Group]:
    """Runs of neighbouring values that pass the same tests, which merges nested thresholds."""
    ranks, distinct = pd.factorize(cells, sort=True)
    values = pd.Series(distinct)
    reactions, _ = number_alike([test.matches(values) for test in tests])
    cuts = [] if _are_whole(values) else sorted({cut for test in tests for cut in test.values})
    for _, run in groupby(range(len(values)), reactions.__getitem__):
        first, *later = run
        last = later[-1] if later else first
        low, high = as_value(values[first]), as_value(values[last])
        yield _range_label(low, high, cuts), (ranks >= first) & (ranks <= last)
    yield "blank", ranks < 0


def _are_whole(values: pd.Series) -> bool:
    """Whole numbers and days read best as they are, and finer values by their round cuts."""
    if values.dtype.kind == "M":
        return bool(pd.DatetimeIndex(values).is_normalized)
    return values.dtype.kind == "f" and bool((values == values.round()).all())


def _range_label(low: Any, high: Any, cuts: Sequence[Any]) -> str:
    below, above = [cut for cut in cuts if cut < low], [cut for cut in cuts if cut >= high]
    if low == high or not (below or above):
        return " to ".join(dict.fromkeys([show(low), show(high)]))
    if below and above:
        return f"{show(below[-1])} to {show(above[0])}"
    over = "over" if isinstance(low, float | pd.Timedelta) else "after"
    return f"{over} {show(below[-1])}" if below else f"up to {show(above[0])}"


def _level_names(family: Dummies, typed: pd.DataFrame) -> pd.Series:
    names = np.full(len(typed), "another", dtype=object)
    for column in typed.columns.intersection(list(family.columns)):
        names[(typed[column] == family.on).to_numpy()] = family.level(column)
    return pd.Series(names)
