"""What a reason speaks of: a column, a variable spelled by dummies, or the days between dates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.items.conditions import Condition, Value, format_value
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.explaining.background import Background, Rows
from contrastlens.model.explaining.dummies import Dummies
from contrastlens.model.explaining.phrases import say
from contrastlens.model.explaining.shapley import card_parts
from contrastlens.model.scorecard import Floats, Rule, Scorecard
from contrastlens.names import PlainNames
from contrastlens.schema import Column
from contrastlens.schema.derived import Derived, Tag, Weekday
from contrastlens.schema.frames import as_frame
from contrastlens.schema.spelling import truth_of
from contrastlens.wording import listed

_MOST_NAMED = 2  # absent tags or levels that a clause names


@dataclass(frozen=True)
class Subject:
    """``columns`` are input columns: one, or a family of dummies, or two dates."""

    name: str
    columns: tuple[str, ...]
    dummies: Dummies | None = None
    span: Derived | None = None
    conditions: list[Condition] = field(default_factory=list, compare=False)

    def title(self, names: PlainNames) -> str:
        return self.span.title(names.column) if self.span else names.column(self.name)

    def clause(
        self, row: Mapping[str, Value | None], columns: Mapping[str, Column], names: PlainNames
    ) -> str:
        """Such as "tenure is 1"."""
        if self.dummies:
            return f"{self.title(names)} is {level_in_words(self.dummies, row)}"
        values: list[Any] = [row[name] for name in self.columns]
        if any(value is None for value in values):
            return f"{self.title(names)} is blank"
        if self.span:
            return f"{self.title(names)} is {(values[1].date() - values[0].date()).days:,}"
        return f"{self.title(names)} is {self._with_asides(values[0], columns[self.name])}"

    def _with_asides(self, value: Any, column: Column) -> str:
        """The value, and what the rules see in it: its weekday, or the tags that it lacks."""
        if column.editor == "tags":
            held = tags_in(column, value)
            lacking = [tag for tag in tags_of(self.conditions) if tag not in held]
            aside = f" (no {listed(lacking, 'or')})" * (0 < len(lacking) <= _MOST_NAMED)
            return say(", ".join(held)) + aside
        if any(isinstance(it.derived, Weekday) for it in self.conditions):
            return f"{say(value)} (a {value.day_name()})"
        return say(value)


def subject_parts(
    card: Scorecard, background: Background, typed: pd.DataFrame
) -> dict[Subject, dict[Rule, Floats]]:
    """For each subject, the log-odds that it gives each row through each of its rules."""
    families = {name: family for family in background.dummies for name in family.columns}
    subjects: dict[Subject, Subject] = {}
    parts: dict[Subject, dict[Rule, Floats]] = {}
    for rule, name, part in card_parts(card, background, Rows(typed)):
        subject = subject_of(rule, name, families)
        tests = (it for it in rule.conditions if name in it.inputs)
        subjects.setdefault(subject, subject).conditions.extend(tests)
        by_rule = parts.setdefault(subject, {})
        by_rule[rule] = by_rule.get(rule, 0) + part
    return parts


def subject_of(rule: Rule, name: str, families: Mapping[str, Dummies]) -> Subject:
    """What a column stands for in a rule. ``families`` has each dummy's own."""
    if family := families.get(name):
        return Subject(family.name, family.columns, family)
    for part in rule.conditions:
        if name in part.inputs and len(part.inputs) > 1:
            return Subject(part.column, part.inputs, span=part.derived)
    return Subject(name, (name,))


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


def families_in_use(model: RuleClassifier) -> list[Dummies]:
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
