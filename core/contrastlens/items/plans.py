"""What was learned about one column, and the items that follow from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, ClassVar, Literal, cast, get_args

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.cuts import MOST_MDLP_CUTS, Method, Tally, count_by_class
from contrastlens.items.features import Feature, Features
from contrastlens.items.rounding import round_cuts
from contrastlens.items.rows import Rows
from contrastlens.items.sets import category_sets
from contrastlens.schema import Column
from contrastlens.schema.conforming import read_value
from contrastlens.schema.derived import Derived, Tag
from contrastlens.schema.frames import listing, map_columns
from contrastlens.schema.kinds import measured_kinds

Style = Literal["thresholds", "intervals"]

NO_CUT = "MDLP found no cut that alone separates the classes"
_MOST_CATEGORIES = 100
_MOST_RANKS = 12  # past this, only the steps of an order that separate the classes are bounds
_MOST_BINS = 1000


@dataclass(frozen=True)
class ColumnPlan:
    """How one column becomes items. ``left_out`` says why, if it does not."""

    name: str
    kind: str
    conditions: tuple[Condition, ...] = ()
    cuts: tuple[Value, ...] = ()
    left_out: str | None = None
    remark: str | None = None
    derived: Derived | None = None

    @classmethod
    def for_item(cls, item: Condition) -> "ColumnPlan":
        """An empty plan for the column that lists this item."""
        if item.derived is None or isinstance(item.derived, Tag):
            return cls(item.inputs[0], item.sources[0].kind)
        return cls(item.column, "text" if item.derived.levels else "number", derived=item.derived)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.derived.inputs if self.derived else (self.name,)

    @property
    def is_measured(self) -> bool:
        return self.kind in measured_kinds()

    def with_item(self, item: Condition) -> "ColumnPlan":
        items = tuple(dict.fromkeys([*self.conditions, item]))
        remark = None if self.remark == NO_CUT else self.remark
        return replace(self, conditions=items, left_out=None, remark=remark)


@dataclass(frozen=True)
class Planner:
    """The settings of a Binarizer that decide the items of a usable column."""

    SETTINGS: ClassVar = (
        *("negation", "numeric", "method", "n_bins", "forced_levels", "rare_share"),
        *("sets", "round_cuts"),
    )

    negation: bool
    numeric: Style
    method: Method
    n_bins: int
    forced_levels: int
    rare_share: float
    sets: bool
    round_cuts: bool
    own_cuts: Mapping[str, str | Sequence[Value]]

    def __post_init__(self) -> None:
        if not 0 <= self.rare_share < 1:
            raise InputError(f"rare_share must be from 0 to below 1, not {self.rare_share!r}.")
        _check_choice("method", self.method, get_args(Method))
        _check_choice("numeric", self.numeric, get_args(Style))
        _check_bins(self.n_bins)

    def plan_all(self, features: Features, rows: Rows) -> list[ColumnPlan]:
        """The tags of one column share a plan."""
        plans: dict[str, ColumnPlan] = {}
        for plan in map_columns(lambda it: self._plan(it, rows), list(features), len(rows.classes)):
            items = (*plans[plan.name].conditions, *plan.conditions) if plan.name in plans else ()
            plans[plan.name] = replace(plan, conditions=_blanks_last(items)) if items else plan
        return list(plans.values())

    def _plan(self, feature: Feature, rows: Rows) -> ColumnPlan:
        plan = ColumnPlan.for_item(feature.condition("missing"))
        cuts, remark = (), None
        if feature.is_categorical:
            if plan.name in self.own_cuts:
                raise InputError(f"Column {plan.name!r} holds text, so it cannot be cut.")
            items, remark = self._category_items(feature, rows)
        elif plan.name not in self.own_cuts and (flags := _flag_values(feature, rows)):
            # A flag reads best as "x = 1", and may matter only together with other columns.
            items = [feature.condition("=", value) for value in flags]
        else:
            cuts, remark = self._cut(feature, rows)
            items = self._cut_items(feature, cuts)
        items += self._blank_items(feature, rows)
        return replace(plan, conditions=tuple(items), cuts=cuts, remark=remark)

    def _category_items(self, feature: Feature, rows: Rows) -> tuple[list[Condition], str | None]:
        if isinstance(feature.derived, Tag):
            return [feature.among([it]) for it in ["yes", "no"][: 1 + self.negation]], None
        if feature.is_ordered and self.numeric == "thresholds":
            # As with numbers, two bounds make any range, so each pattern has one spelling.
            seen, _ = _pool_categories(feature, rows, 0)
            unranked = [feature.among([it]) for it in seen if it not in feature.order]
            return _bounds(feature, rows) + unranked, None
        if not self.sets:
            feature = replace(feature, scale=None)
        common, rare = _pool_categories(feature, rows, self.rare_share)
        items = [feature.condition("=", value) for value in common]
        if rare:
            pool = feature.scale.arranged(rare) if feature.scale else tuple(rare)
            items.append(feature.condition("in", pool))
        if self.negation and len(items) > 2:
            items += [
                replace(item, operator="!=" if item.operator == "=" else "not in") for item in items
            ]
            if self.sets and len(common) < len(rare):
                items[-1] = feature.among(common)
        if self.sets and rows.is_labelled and not feature.is_ordered:
            items += self._set_items(feature, rows, {*common, *rare})
        remark = f"{len(rare):,} rare values are pooled into one item" if rare else None
        return list(dict.fromkeys(items)), remark

    def _set_items(self, feature: Feature, rows: Rows, seen: set[str]) -> list[Condition]:
        sets = sorted(
            sorted(side)
            for members in category_sets(feature, rows.classes, rows.weights)
            for side in (members, seen.difference(members))
        )
        if len(seen) < len(feature.levels):  # "not in" should not name what these rows lack
            cells = feature.cells.cat.set_categories([it for it in feature.levels if it in seen])
            feature = replace(feature, cells=cells)
        return [feature.among(members, negation=self.negation) for members in sets]

    def _cut_items(self, feature: Feature, cuts: Sequence[Value]) -> list[Condition]:
        if self.numeric == "thresholds" or not cuts:
            return [side(cut) for cut in cuts for side in (feature.at_most, feature.above)]
        inner = list(pairwise(cuts))
        items = [feature.at_most(cuts[0])]
        items += [feature.condition("between", bounds) for bounds in inner]
        items.append(feature.above(cuts[-1]))
        if self.negation and inner:
            items.append(feature.above(cuts[0]))
            items += [feature.condition("outside", bounds) for bounds in inner]
            items.append(feature.at_most(cuts[-1]))
        return items

    def _blank_items(self, feature: Feature, rows: Rows) -> list[Condition]:
        is_about_dates = feature.derived and not isinstance(feature.derived, Tag)
        if is_about_dates or not (cells := _counted(feature, rows)).hasnans:
            return []
        is_telling = self.negation and cells.nunique() > 1  # with one value, "x = v" says it
        return [feature.blank(), feature.not_blank()][: 1 + is_telling]

    def _cut(self, feature: Feature, rows: Rows) -> tuple[Any, str | None]:
        choice = self.own_cuts.get(feature.name, self.method)
        if not isinstance(choice, str):
            return _read_cuts(choice, feature), None
        method, _, own_bins = choice.partition(":")
        _check_choice(f"The method for column {feature.name!r}", method, get_args(Method))
        if method == "mdlp" and not rows.is_labelled:
            raise InputError(
                "MDLP requires y to be passed, but the target y is None; pass the class labels, "
                "or choose the method 'frequency' or 'width'."
            )
        n_bins = _check_bins(own_bins or self.n_bins)
        tally = Tally.of(feature.cells, rows.classes, rows.weights)
        cuts = tally.cuts(cast(Method, method), n_bins, self.forced_levels)
        if method != "mdlp":
            return cuts, None
        most = f"MDLP stopped at its {MOST_MDLP_CUTS} strongest cuts"
        remark = {0: NO_CUT, MOST_MDLP_CUTS: most}.get(len(cuts))
        return round_cuts(tally, cuts) if self.round_cuts else cuts, remark


def _blanks_last(items: Sequence[Condition]) -> tuple[Condition, ...]:
    return tuple(sorted(dict.fromkeys(items), key=lambda item: not item.values))


def _counted(feature: Feature, rows: Rows) -> pd.Series:
    is_all = rows.weights is None or rows.weights.all()
    return feature.cells if is_all else feature.cells[np.asarray(rows.weights) > 0]


def _flag_values(feature: Feature, rows: Rows) -> list[float]:
    """The values of a column of numbers that has only one or two, and otherwise none."""
    if feature.kind != "number":
        return []
    numbers = _counted(feature, rows).to_numpy()
    ends = sorted({float(it.reduce(numbers, initial=np.nan)) for it in (np.fmin, np.fmax)})
    is_flag = np.isfinite(ends).all() and not ((numbers > ends[0]) & (numbers < ends[-1])).any()
    return ends if is_flag else []


def _pool_categories(
    feature: Feature, rows: Rows, rare_share: float
) -> tuple[list[str], list[str]]:
    """The common and the rare categories.

    A category is rare only if it is rare in every class: one that marks a small class is just
    what the search is for.
    """
    counts = count_by_class(feature.codes, len(feature.levels), rows.classes, rows.weights)
    is_seen, sizes = counts.any(axis=1), rows.class_sizes
    levels = np.array(feature.levels, dtype=object)[is_seen]
    share = (counts[is_seen] / np.where(sizes > 0, sizes, 1)).max(axis=1)
    is_rare = share < rare_share
    if rare_share > 0:
        is_rare[np.argsort(-share, kind="stable")[_MOST_CATEGORIES:]] = True
    if is_rare.sum() < 2 or is_rare.all():
        is_rare[:] = False  # a pool of one or of all says nothing
    return levels[~is_rare].tolist(), levels[is_rare].tolist()


def _bounds(feature: Feature, rows: Rows) -> list[Condition]:
    bounds = feature.bounds()
    if len(feature.order) <= _MOST_RANKS:
        return bounds
    ranks = pd.Index(feature.order).get_indexer(pd.Index(feature.levels))
    cells = pd.Series(np.append(ranks, -1)[feature.codes], dtype=float).replace(-1, np.nan)
    tally = Tally.of(cells, rows.classes, rows.weights)
    cuts: list[Any] = [*tally.cuts("mdlp", 0), *tally.cuts("frequency", 4)]
    return [bounds[2 * step + side] for step in sorted(set(map(int, cuts))) for side in (0, 1)]


def _read_cuts(given: Sequence[Value], feature: Feature) -> tuple[Value, ...]:
    column = Column("", "number") if feature.derived else feature.sources[0]
    purpose = f"a cut for column {feature.name!r}"
    cuts: set[Any] = {read_value(cut, column, purpose) for cut in given}
    return tuple(sorted(cuts))


def _check_bins(n_bins: int | str) -> int:
    if not str(n_bins).isdecimal() or not 2 <= int(n_bins) <= _MOST_BINS:
        raise InputError(f"The number of bins must be from 2 to {_MOST_BINS}, not {n_bins!r}.")
    return int(n_bins)


def _check_choice(what: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{what} must be one of {listing(choices)}, not {value!r}.")
