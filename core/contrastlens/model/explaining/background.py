"""What a model keeps of its training rows in order to compare a row with them: no single row.

A reason asks how a rule fares when some columns come from the row and the others from a training
row. For that it is enough to know how many training rows pass each combination of the rule's
columns. A condition on the days between two dates needs the training rows by day as well.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from contrastlens.items.conditions import Condition, restore_value
from contrastlens.items.matrix import unpack
from contrastlens.model.explaining.dummies import Dummies, find_dummies
from contrastlens.model.scorecard import Floats, Matcher, Stage
from contrastlens.schema.frames import kind_of
from contrastlens.schema.kinds import measured_kinds

MARKS = (0.1, 1 / 3, 2 / 3, 0.9)  # the quantiles that tell a low value from a high one

Conditions = tuple[Condition, ...]
Flags = NDArray[np.int64]  # one bit for each column of a rule


@dataclass(frozen=True)
class SplitRule:
    """A rule, with its linked columns divided between the explained row and a training row.

    Columns are linked when one condition reads two. Most rules have none, and so only one split.
    """

    conditions: Conditions
    own: frozenset[str]  # the linked columns that come from the explained row

    @classmethod
    def all_of(cls, conditions: Conditions) -> Iterator["SplitRule"]:
        linked = cls(conditions, frozenset()).linked
        for size in range(len(linked) + 1):
            yield from (cls(conditions, frozenset(own)) for own in combinations(linked, size))

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return _columns_of(self.conditions)

    @cached_property
    def linked(self) -> tuple[str, ...]:
        return _columns_of(part for part in self.conditions if len(part.inputs) > 1)

    @cached_property
    def spans(self) -> Conditions:
        """The conditions that read one date from each row."""
        return tuple(
            part for part in self.conditions if len({it in self.own for it in part.inputs}) > 1
        )

    def tests(self, name: str, is_own: bool) -> Conditions | None:
        """What one side alone must pass in a column. None if the other side supplies it."""
        if name in self.linked and (name in self.own) != is_own:
            return None
        return tuple(it for it in self.conditions if name in it.inputs and it not in self.spans)

    def dated(self, is_own: bool) -> tuple[str, ...]:
        """The columns of ``spans`` on one side."""
        return tuple(name for name in _columns_of(self.spans) if (name in self.own) == is_own)


@dataclass(frozen=True, eq=False)
class Kinds:
    """The distinct ways in which rows meet a split rule."""

    passed: Flags
    days: Floats  # kinds by dated columns, in days since 1970; NaN for a blank


class KindMatcher(Matcher):
    """Sorts the rows of a typed frame by how they meet a rule."""

    def kinds(self, split: SplitRule, is_own: bool) -> tuple[Kinds, NDArray[np.intp]]:
        """The kinds of row on one side of a split, and each row's kind."""
        size = np.min_scalar_type((1 << len(split.columns)) - 1)
        passed = np.zeros(len(self._typed), dtype=size)
        for bit, name in enumerate(split.columns):
            if (tests := split.tests(name, is_own)) is not None:
                holds = np.ones(len(passed), dtype=bool)
                for bits in self.passing(tests):
                    holds &= unpack(bits, len(passed))
                passed |= holds * size.type(1 << bit)
        days = [_day_numbers(self._typed[name]) for name in split.dated(is_own)]
        codes, first = number_alike([passed, *days])
        by_kind = np.array([day[first] for day in days]).reshape(len(days), len(first)).T
        return Kinds(passed[first].astype(np.int64), by_kind), codes


@dataclass(frozen=True, eq=False)
class RuleTally:
    """The training rows of each kind, for one split of one rule."""

    split: SplitRule
    kinds: Kinds
    rows: Floats


@dataclass(frozen=True, eq=False)
class Background:
    """The tallies of every rule, the families of dummies, and the ``MARKS`` of what rules cut."""

    tallies: Mapping[Conditions, tuple[RuleTally, ...]]
    dummies: tuple[Dummies, ...]
    marks: Mapping[str, list[float]]  # a file of format 2 has none

    @classmethod
    def count(
        cls, typed: pd.DataFrame, stages: Iterable[Stage], counts: NDArray[Any] | None = None
    ) -> Self:
        """``counts`` says how many rows each row of ``typed`` stands for."""
        rows = KindMatcher(typed)

        def tally(split: SplitRule) -> RuleTally:
            kinds, codes = rows.kinds(split, is_own=False)
            return RuleTally(split, kinds, np.bincount(codes, counts).astype(float))

        tallies = {rule: tuple(map(tally, SplitRule.all_of(rule))) for rule in _rules_of(stages)}
        tested = {it.column: it for rule in tallies for it in rule if it.values}
        marks = {name: _marks(it.cells_in(typed), counts) for name, it in tested.items()}
        return cls(tallies, find_dummies(typed), {name: it for name, it in marks.items() if it})

    def share(self, conditions: Conditions) -> float:
        """The share of the training rows that match a rule."""
        whole = self.tallies[conditions][0]
        matches = whole.kinds.passed == (1 << len(whole.split.columns)) - 1
        return float(whole.rows[matches].sum() / whole.rows.sum())

    def to_dict(self, stages: Iterable[Stage]) -> dict[str, Any]:
        """Plain data for JSON, with the rules in the order in which the stages first name them."""
        return {
            "tallies": [list(map(tally_lines, self.tallies[rule])) for rule in _rules_of(stages)],
            "dummies": [dict(vars(family)) for family in self.dummies],
            "marks": self.marks,
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], stages: Iterable[Stage]) -> Self:
        tallies = {
            rule: tuple(
                _restore(*pair) for pair in zip(SplitRule.all_of(rule), stored, strict=True)
            )
            for rule, stored in zip(_rules_of(stages), data["tallies"], strict=True)
        }
        dummies = tuple(
            Dummies(
                str(it["name"]),
                tuple(map(str, it["columns"])),
                restore_value(it["on"]),
                restore_value(it["off"]),
                bool(it["is_complete"]),
            )
            for it in data["dummies"]
        )
        marks = {name: list(map(float, it)) for name, it in data.get("marks", {}).items()}
        if any(len(it) != len(MARKS) or not np.isfinite(it).all() for it in marks.values()):
            raise ValueError("These are no quantiles.")
        return cls(tallies, dummies, marks)


def _marks(cells: pd.Series, counts: NDArray[Any] | None) -> list[float]:
    """Empty for categories, and for two values, of which neither is low or high."""
    if (kind := measured_kinds().get(kind_of(cells))) is None:
        return []
    is_known = np.isfinite(numbers := kind.to_numbers(cells))
    distinct, codes = np.unique(numbers[is_known], return_inverse=True)
    if len(distinct) < 3:
        return []
    # A value is in a tenth or third only if all the rows that share it are.
    rows = np.bincount(codes, None if counts is None else counts[is_known])
    up_to, beyond = rows.cumsum(), np.ptp(distinct)
    low = np.interp(MARKS[:2], up_to / rows.sum(), distinct, left=distinct[0] - beyond)
    high = np.interp(MARKS[2:], (up_to - rows) / rows.sum(), distinct, right=distinct[-1] + beyond)
    return list(np.nan_to_num([*low, *high]).tolist())


def tally_lines(tally: RuleTally) -> list[list[float | None]]:
    """For each kind: its rows, the bits of the columns that it passes, and its days."""
    lines = zip(
        tally.rows.tolist(), tally.kinds.passed.tolist(), tally.kinds.days.tolist(), strict=True
    )
    return [[_plain(rows), passed, *map(_plain, days)] for rows, passed, days in lines]


def _restore(split: SplitRule, lines: Sequence[Sequence[Any]]) -> RuleTally:
    width = len(split.dated(is_own=False))
    rows = np.array([line[0] for line in lines], dtype=float)
    passed = np.array([line[1] for line in lines], dtype=np.int64)
    days = np.array([line[2:] for line in lines], dtype=float).reshape(len(lines), width)
    if not (0 < rows.sum() < np.inf and rows.min() >= 0) or (passed >> len(split.columns)).any():
        raise ValueError("These are no counts of rows.")
    return RuleTally(split, Kinds(passed, days), rows)


def _plain(number: float) -> float | None:
    return None if np.isnan(number) else int(number) if number.is_integer() else number


def _rules_of(stages: Iterable[Stage]) -> list[Conditions]:
    return list(dict.fromkeys(rule.conditions for stage in stages for rule in stage.rules))


def _columns_of(conditions: Iterable[Condition]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for part in conditions for name in part.inputs))


def _day_numbers(dates: pd.Series) -> Floats:
    days = dates.dt.tz_localize(None).to_numpy().astype("datetime64[D]")
    return np.where(np.isnat(days), np.nan, days.astype(np.int64))


def number_alike(columns: Sequence[NDArray[Any]]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """A code for each row that equal rows share, in sorted order, and one row for each code."""
    codes = pd.factorize(columns[0], sort=True)[0]
    for column in columns[1:]:
        own, distinct = pd.factorize(column, sort=True, use_na_sentinel=False)
        codes = pd.factorize(codes * len(distinct) + own, sort=True)[0]
    examples = np.zeros(codes.max(initial=-1) + 1, dtype=np.intp)
    examples[codes] = np.arange(len(codes))
    return codes, examples
