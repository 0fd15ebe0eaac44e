"""A model as plain data, for the script of the report's "try it" form.

Whatever has few values is tested here by the library itself, and the script only looks the result
up. It compares numbers alone, with dates, times and durations as microseconds on the wall clock.
"""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from contrastlens.items.conditions import Condition, describe_briefly
from contrastlens.model.estimator import RuleModel
from contrastlens.model.explaining.background import RuleTally, SplitRule, tally_lines
from contrastlens.model.explaining.dummies import Dummies
from contrastlens.model.explaining.phrases import OUTSIDE, as_value, show, show_briefly
from contrastlens.model.explaining.reasons import MOST_REASONS
from contrastlens.model.explaining.shapley import Share, head_starts
from contrastlens.model.explaining.subjects import (
    ends_of,
    families_in_use,
    standings,
    subject_of,
    tags_in,
    tags_of,
    with_whole_families,
)
from contrastlens.model.explaining.yardsticks import Chance, Quantity, Yardstick, yardsticks_of
from contrastlens.model.scorecard import Rule, Scorecard
from contrastlens.names import PlainNames
from contrastlens.schema import Column
from contrastlens.schema.derived import Tag
from contrastlens.schema.parsing.units import is_currency, with_unit
from contrastlens.schema.texts import blank_values

Data = dict[str, Any]

_MICROSECOND = datetime.timedelta(microseconds=1)
_SECONDS_IN = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


def form_data(
    model: RuleModel, X: pd.DataFrame | None, names: PlainNames, leading: Sequence[str] = ()
) -> Data:
    """The form starts from the middle values of X, and offers the ``leading`` columns first."""
    form, sticks = _Form(model, X, names, leading), yardsticks_of(model, names)
    cards = list(map(form.card, model.scorecards_, sticks))
    return {
        "fields": form.fields,
        "tests": [form.test(condition) for condition in form.tests],
        "subjects": list(form.subjects.values()),
        "cards": cards,
        "byRule": model.fitted_.background is None,
        "within": list(map(form.tests.index, form.within)),
        "outside": OUTSIDE,
        "mostReasons": MOST_REASONS,
        "scale": sticks[0].scale,
        **_outcome(sticks[0]),
    }


def _outcome(stick: Yardstick) -> Data:
    if isinstance(stick, Quantity):
        amount, symbol = stick.amount, stick.amount.unit.symbol
        written = {"pattern": with_unit("#", symbol), "isCurrency": is_currency(symbol)}
        return {
            "amount": {
                "low": amount.low,
                "high": amount.high,
                "decimals": stick.decimals,
                **vars(amount.unit),
                **written,
            }
        }
    assert isinstance(stick, Chance)
    outcome = stick.words.classes
    verdicts = list(map(stick.words.predicts, range(len(outcome.labels))))
    return {"verdicts": verdicts, "positive": outcome.positive, "threshold": stick.threshold}


class _Form:
    """Numbers the fields, tests and subjects, so that no name of the user's becomes a key."""

    def __init__(
        self,
        model: RuleModel,
        X: pd.DataFrame | None,
        names: PlainNames,
        leading: Sequence[str],
    ) -> None:
        self._names, self._background = names, model.fitted_.background
        self._columns = {column.name: column for column in model.columns_}
        families = families_in_use(model)
        self._families = {name: family for family in families for name in family.columns}
        rules = model.fitted_.stages[-1].rules
        self.within = [it for it in model.within_ if self._is_asked_for(it)]
        tests = [part for rule in rules for part in rule.conditions]
        self.tests = list(dict.fromkeys([*tests, *self.within]))
        self.subjects: dict[object, Data] = {}
        typed = None if X is None else with_whole_families(model.conform(X)[0], X, families)
        self.fields: list[Data] = []
        self._field_of: dict[str, int] = {}
        for name in [*leading, *self._columns]:
            if name not in self._field_of:
                family = self._families.get(name)
                members = family.columns if family else [name]
                self._field_of |= dict.fromkeys(members, len(self.fields))
                field = _level_field(family, typed) if family else self._field(name, typed)
                self.fields.append(field | {"title": names.column(family.name if family else name)})

    def card(self, card: Scorecard, stick: Yardstick) -> Data:
        start = float(stick.starts[stick.card])
        gains = head_starts(card, self._background, start) if self._background else {}
        rules = [self._rule(rule, gains) for rule in card.rules]
        texts = {"title": stick.title, "closing": stick.closing_text}
        return {"base": card.base, "start": start, "rules": rules, **texts}

    def test(self, condition: Condition) -> Data:
        name, derived = condition.inputs[0], condition.derived
        column, kind = self._columns[name], derived.name_of_kind if derived else "value"
        test: Data = {"reads": kind, "fields": [self._field_of[it] for it in condition.inputs]}

        def on(values: Sequence[Any]) -> list[bool]:
            return list(condition.holds(pd.DataFrame({name: column.series(values)})).tolist())

        if family := self._families.get(name):
            *table, blank = on([*(family.cells(it)[name] for it in family.choices), None])
        elif derived and derived.levels:
            *table, blank = condition.matches(pd.Series([*derived.levels, None])).tolist()
            if isinstance(derived, Tag):
                test["tag"] = self.fields[self._field_of[name]]["options"].index(derived.tag)
        elif column.editor == "choice":
            *table, blank = on([*column.values, None])
        else:
            cuts = [_number(value) for value in condition.values]
            return test | {"operator": condition.operator, "cuts": cuts}
        return test | {"table": table, "blank": blank}

    def _is_asked_for(self, condition: Condition) -> bool:
        if not set(condition.inputs) <= self._columns.keys():
            return False
        return bool(condition.derived) or all(
            map(self._columns[condition.column].holds, condition.values)
        )

    def _field(self, name: str, typed: pd.DataFrame | None) -> Data:
        column = self._columns[name]
        start = _middle(column, None if typed is None else typed[name])
        if column.editor == "choice":
            options = list(column.values)
            index = options.index(start) if start in options else 0
            return {"editor": "choice", "options": list(map(show, options)), "start": index}
        if column.editor == "tags":
            tested = tags_of(it for it in self.tests if name in it.inputs)
            held = tags_in(column, start)
            has = [tag in held for tag in tested]
            return {"editor": "tags", "options": tested, "start": has}
        return _typed_field(column, start)

    def _rule(self, rule: Rule, gains: Mapping[Share, float]) -> Data:
        data: Data = {"weight": rule.weight, "tests": list(map(self.tests.index, rule.conditions))}
        if self._background is None:
            return data | {"text": describe_briefly(rule.conditions, self._names)}
        tallies = self._background.tallies[rule.conditions]
        subjects = [self._subject(rule, name) for name in tallies[0].split.columns]
        data["gains"] = [gains[rule, name] for name in tallies[0].split.columns]
        return data | {"subjects": subjects, "tallies": list(map(self._tally, tallies))}

    def _subject(self, rule: Rule, name: str) -> int:
        assert self._background
        subject = subject_of(rule, name, self._background)
        fields = list(dict.fromkeys(self._field_of[it] for it in subject.columns))
        kind = "number" if subject.span else self._columns[name].kind
        ends = ends_of(self._columns[name]) if subject.marks and not subject.span else []
        marks = [*subject.marks, *ends]
        if ends and (column := self._columns[name]).zone:  # the form's times are in no zone
            seen = np.clip(marks, ends[0], ends[1]).tolist()
            offsets = [round(_number(column.from_number(it)) / 1e6 - it) for it in seen]
            marks = np.add(marks, offsets).tolist()
        marks = [it if kind == "number" else round(it * 1e6) for it in marks]
        standing = {"marks": marks, "standings": standings(kind)}
        title = subject.title(self._names)
        self.subjects.setdefault(subject, {"title": title, "fields": fields, **standing})
        return list(self.subjects).index(subject)

    def _tally(self, tally: RuleTally) -> Data:
        split = tally.split
        theirs = split.dated(is_own=False)
        spans = [
            {
                "test": self.tests.index(span),
                "days": [theirs.index(it) if it in theirs else None for it in span.inputs],
            }
            for span in split.spans
        ]
        columns = [self._own_tests(split, name) for name in split.columns]
        return {"columns": columns, "spans": spans, "lines": tally_lines(tally)}

    def _own_tests(self, split: SplitRule, name: str) -> list[int] | None:
        tests = split.tests(name, is_own=True)
        return None if tests is None else list(map(self.tests.index, tests))


def _level_field(family: Dummies, typed: pd.DataFrame | None) -> Data:
    sizes = [
        int((typed[name] == family.on).sum()) if typed is not None and name in typed else 0
        for name in family.columns
    ]
    options = list(map(family.level, family.choices))
    return {"editor": "choice", "options": options, "start": sizes.index(max(sizes))}


def _typed_field(column: Column, start: Any) -> Data:
    """A box to type in. ``scale`` turns a number in it into the unit of the cuts."""
    field: Data = {
        "editor": "number",
        "scale": None,
        "unit": column.unit * (column.kind == "number"),
    }
    low: Any = column.low
    high: Any = column.high

    def spell(value: Any) -> str:
        if value is None:
            return ""
        if column.kind == "date":
            text = str(value.tz_localize(None).isoformat(timespec="seconds"))
            return text[:10] if field["editor"] == "date" else text
        if column.kind == "time":
            return str(value.isoformat(timespec="seconds"))
        return show_briefly(round(_number(value) / field["scale"], 2) if field["scale"] else value)

    if column.kind == "date":
        field["editor"] = "date" if column.step == _SECONDS_IN["days"] else "datetime-local"
        field["unit"] = column.zone
    elif column.kind == "time":
        field["editor"] = "time"
    elif column.kind == "duration":
        longest = 0 if high is None else max(abs(low), abs(high)).total_seconds()
        unit = next((it for it, size in _SECONDS_IN.items() if longest >= 3 * size), "seconds")
        field |= {"scale": _SECONDS_IN[unit] * 1_000_000, "unit": unit}
    seen = "" if high is None else f"{spell(low)} to {spell(high)}".replace("T", " ")
    blanks = blank_values(column.blanks, column.measured, second=bool(column.day_first))
    numbers = [_number(it) for it in pd.Series(column.measured.array(blanks)).dropna().tolist()]
    field["pattern"] = f"# {field['unit']}" if field["scale"] else column.with_unit("#")
    return field | {"start": spell(start), "seen": seen, "blanks": numbers}


def _middle(column: Column, cells: pd.Series | None) -> Any:
    """The commonest category, or the median."""
    if cells is None or (present := cells.dropna()).empty:
        return column.low
    if column.editor in ("choice", "tags"):
        return as_value(present.value_counts().index[0])
    return as_value(present.sort_values().iloc[len(present) // 2])


def _number(value: Any) -> float:
    if isinstance(value, pd.Timestamp):
        value = value.tz_localize(None).to_pydatetime(warn=False) - datetime.datetime(1970, 1, 1)
    elif isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    return value // _MICROSECOND if isinstance(value, datetime.timedelta) else float(value)
