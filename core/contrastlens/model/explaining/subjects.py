"""What a reason speaks of: a column, a variable spelled by dummies, or the days between dates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.items.conditions import Condition, Value, format_value
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.background import Background, KindMatcher
from contrastlens.model.explaining.dummies import Dummies
from contrastlens.model.explaining.phrases import say
from contrastlens.model.explaining.shapley import card_parts, head_starts
from contrastlens.model.explaining.yardsticks import Yardstick
from contrastlens.model.scorecard import Floats, Rule
from contrastlens.names import PlainNames
from contrastlens.schema import Column
from contrastlens.schema.derived import Derived, Tag, Weekday
from contrastlens.schema.frames import as_frame
from contrastlens.schema.spelling import truth_of
from contrastlens.wording import listed

_MOST_NAMED = 2  # absent tags or levels that a clause names
_ENDS = {"date": ("earliest", "latest"), "duration": ("shortest", "longest")}


@dataclass(frozen=True)
class Subject:
    """``columns`` are input columns: one, or a family of dummies, or two dates."""

    name: str
    columns: tuple[str, ...]
    dummies: Dummies | None = None
    span: Derived | None = None
    marks: Sequence[float] = field(default=(), compare=False)
    conditions: list[Condition] = field(default_factory=list, compare=False)

    def title(self, names: PlainNames) -> str:
        return self.span.title(names.column) if self.span else names.column(self.name)

    def clause(
        self, row: Mapping[str, Value | None], columns: Mapping[str, Column], names: PlainNames
    ) -> str:
        """Such as "tenure is 1, among the lowest tenth"."""
        if self.dummies:
            return f"{self.title(names)} is {level_in_words(self.dummies, row)}"
        values: list[Any] = [row[name] for name in self.columns]
        if any(value is None for value in values):
            return f"{self.title(names)} is blank"
        if self.span:
            days = (values[1].date() - values[0].date()).days
            return f"{self.title(names)} is {days:,}{self._standing(days)}"
        column = columns[self.name]
        standing = self._standing(column.to_number(values[0]), column) if self.marks else ""
        return f"{self.title(names)} is {self._with_asides(values[0], column)}{standing}"

    def _standing(self, number: float, column: Column | None = None) -> str:
        if not self.marks:
            return ""
        passed = [number <= it for it in self.marks[:2]]
        passed += [number >= it for it in self.marks[:1:-1]]
        passed += [number == it for it in ends_of(column)]
        phrases = standings(column.kind if column else "number")
        return phrases[passed.index(True)] if any(passed) else ""

    def _with_asides(self, value: Any, column: Column) -> str:
        """The value, and what the rules see in it: its weekday, or the tags that it lacks."""
        if column.editor == "tags":
            held = tags_in(column, value)
            lacking = [tag for tag in tags_of(self.conditions) if tag not in held]
            aside = f" (no {listed(lacking, 'or')})" * (0 < len(lacking) <= _MOST_NAMED)
            return say(", ".join(held)) + aside
        if any(isinstance(it.derived, Weekday) for it in self.conditions):
            return f"{say(value)} (a {value.day_name()})"
        return column.with_unit(say(value))


class SubjectParts:
    """What each subject does to some rows through each of its rules, from the scores ``starts``."""

    def __init__(
        self, model: RuleModel, background: Background, typed: pd.DataFrame, starts: Floats
    ) -> None:
        subjects: dict[Subject, Subject] = {}
        rows = KindMatcher(typed)
        self._scores = rows.scores(model.scorecards_)
        self._parts: list[tuple[int, Subject, Rule, Floats]] = []
        for index, card in enumerate(model.scorecards_):
            gains = head_starts(card, background, starts[index])
            for rule, name, part in card_parts(card, background, rows):
                subject = subject_of(rule, name, background)
                subject = subjects.setdefault(subject, subject)
                subject.conditions.extend(it for it in rule.conditions if name in it.inputs)
                self._parts.append((index, subject, rule, part + gains[rule, name]))

    def on(self, yardstick: Yardstick) -> dict[Subject, dict[Rule, Floats]]:
        """A row's parts add up to the way from the yardstick's start to the row's place."""
        slopes = yardstick.slopes(self._scores)
        parts: dict[Subject, dict[Rule, Floats]] = {}
        for index, subject, rule, part in self._parts:
            by_rule = parts.setdefault(subject, {})
            by_rule[rule] = by_rule.get(rule, 0) + slopes[:, index] * part
        return parts


def subject_of(rule: Rule, name: str, background: Background) -> Subject:
    """What a column stands for in a rule."""
    for family in background.dummies:
        if name in family.columns:
            return Subject(family.name, family.columns, family)
    for it in rule.conditions:
        if name in it.inputs and len(it.inputs) > 1:
            marks = background.marks.get(it.column, ())
            return Subject(it.column, it.inputs, span=it.derived, marks=marks)
    return Subject(name, (name,), marks=background.marks.get(name, ()))


def standings(kind: str) -> list[str]:
    """What follows a value up to the first two marks, from the last two, and at either end."""
    ends = _ENDS.get("date" if kind == "time" else kind, ("lowest", "highest"))
    outer = [f", among the {end} {part}" for end in ends for part in ("tenth", "third")]
    return [*outer, *(f", the {end} value" for end in ends)]


def ends_of(column: Column | None) -> list[float]:
    if column is None or column.low is None or column.high is None:
        return []
    return [column.to_number(column.low), column.to_number(column.high)]


def total(by_rule: Mapping[Rule, Floats]) -> Floats:
    return np.asarray(sum(by_rule.values()))


def tags_of(conditions: Iterable[Condition]) -> list[str]:
    return list(dict.fromkeys(it.derived.tag for it in conditions if isinstance(it.derived, Tag)))


def tags_in(column: Column, cell: Any) -> list[str]:
    """A cell's tags, in the case that they had in training."""
    known = {str(tag).lower(): str(tag) for tag in column.values}
    return [] if cell is None else [known.get(tag.lower(), tag) for tag in column.split(cell)]


def level_in_words(family: Dummies, row: Mapping[str, Value | None]) -> str:
    possible = family.possible(row)
    if len(possible) == 1:
        return family.level(None) if possible[0] is None else say(family.level(possible[0]))
    if possible:
        ruled_out = [say(family.level(it)) for it in family.columns if it not in possible]
        return f"not {listed(ruled_out, 'or', _MOST_NAMED + 1)}"
    lit = [say(family.level(name)) for name in family.columns if row.get(name) == family.on]
    return listed(lit) or "blank"


def families_in_use(model: RuleModel) -> list[Dummies]:
    background, used = model.fitted_.background, {column.name for column in model.columns_}
    return [it for it in background.dummies if used & set(it.columns)] if background else []


def with_whole_families(typed: pd.DataFrame, X: Any, families: Sequence[Dummies]) -> pd.DataFrame:
    """Adds the dummies that no rule tests, where X has them, since they too say the level."""
    raw, added = as_frame(X), {}
    for family in families:
        meanings = {True: family.on, False: family.off, None: None}
        for name in raw.columns.intersection(list(family.columns)).difference(typed.columns):
            codes, distinct = pd.factorize(raw[name], use_na_sentinel=False)
            read = pd.Series([meanings[truth_of(format_value(it))] for it in distinct])
            added[name] = read.to_numpy()[codes]
    return typed.assign(**added) if added else typed
